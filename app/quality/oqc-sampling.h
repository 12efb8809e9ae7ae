/* Single sampling, by MIL-STD-105E and MIL-STD-1916, and the plan that tests every unit. */
#pragma once

#include "app/quality/oqc-site-table.h"

typedef enum
{
  OQC_SEVERITY_NORMAL,
  OQC_SEVERITY_TIGHTENED,
  OQC_SEVERITY_REDUCED,
} OqcSeverity;

#define OQC_STANDARD_105E "105e"
#define OQC_STANDARD_1916 "1916"
#define OQC_STANDARD_ALL "100"

typedef struct
{
  char code_letter;  /* from Table I, before any arrow; '-' where every unit is tested */
  guint sample_size; /* after the arrows, and never more than the lot */
  guint accept, reject;
  OqcTableId table;    /* of figures that have to be checked, if it rests on one */
  gboolean unverified; /* no engineer has recorded checking them */
} OqcPlan;

const char *oqc_severity_to_string (OqcSeverity severity);
gboolean oqc_severity_from_string (const char *text, OqcSeverity *out, GError **error);

/* With @standard "105e", @level is "S-1" to "S-4", "I", "II" or "III", and @aql such as "0.65".
 * With "1916", @level is "I" to "VII", and @aql is NULL.
 * With "100", @aql is the percentage of defectives that a lot may have, or NULL for none. */
gboolean oqc_sampling_find_plan (const char *standard, const char *level, const char *aql,
                                 guint lot_size, OqcSeverity severity, OqcPlan *out,
                                 GError **error);

/* Returns: (transfer none) (nullable): one of the OQC_STANDARD_ names. */
const char *oqc_standard_from_string (const char *text, GError **error);
/* Returns: "MIL-STD-105E, single sampling". */
const char *oqc_standard_describe (const char *standard);
/* Returns: (nullable): the sentence that a report has to carry while the plan is unverified. */
const char *oqc_plan_get_doubt (const OqcPlan *plan);
