/* MIL-STD-105E single sampling. */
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
} OqcPlan;

const char *oqc_severity_to_string (OqcSeverity severity);
gboolean oqc_severity_from_string (const char *text, OqcSeverity *out, GError **error);

/* @standard is "105e", @level "S-1" to "S-4", "I", "II" or "III", and @aql such as "0.65". */
gboolean oqc_sampling_find_plan (const char *standard, const char *level, const char *aql,
                                 guint lot_size, OqcSeverity severity, OqcPlan *out,
                                 GError **error);
