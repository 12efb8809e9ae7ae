/* Single sampling, by MIL-STD-105E and MIL-STD-1916. */
#pragma once

#include <glib.h>

typedef enum
{
  OQC_SEVERITY_NORMAL,
  OQC_SEVERITY_TIGHTENED,
  OQC_SEVERITY_REDUCED,
} OqcSeverity;

typedef struct
{
  char code_letter;  /* from Table I, before any arrow */
  guint sample_size; /* after the arrows, and never more than the lot */
  guint accept, reject;
  gboolean unverified; /* nobody has checked its table against the standard */
} OqcPlan;

const char *oqc_severity_to_string (OqcSeverity severity);
gboolean oqc_severity_from_string (const char *text, OqcSeverity *out, GError **error);

/* With @standard "105e", @level is "S-1" to "S-4", "I", "II" or "III", and @aql such as "0.65".
 * With "1916", @level is "I" to "VII", and @aql is NULL. */
gboolean oqc_sampling_find_plan (const char *standard, const char *level, const char *aql,
                                 guint lot_size, OqcSeverity severity, OqcPlan *out,
                                 GError **error);
