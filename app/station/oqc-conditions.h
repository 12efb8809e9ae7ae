/* The room that a lot is inspected in. */
#pragma once

#include "sequences/oqc-profile.h"

/* A reading of the room. */
typedef struct
{
  const char *id, *operator_name, *at;
  double temperature_c, humidity_rh;
} OqcConditions;

/* TRUE unless @reading is outside the datasheet's inspection conditions. */
gboolean oqc_conditions_are_met (const OqcConditions *reading, const OqcProfile *profile);
/* Returns: (transfer full): "23 °C, 55 % RH". */
char *oqc_conditions_describe (const OqcConditions *reading);
/* Returns: (transfer full) (nullable): "18 to 28 °C, 40 to 70 % RH"; NULL if it sets none. */
char *oqc_conditions_describe_required (const OqcProfile *profile);
