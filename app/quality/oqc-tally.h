/* Counting defective units, class by class, towards a lot's verdict. */
#pragma once

#include "app/quality/oqc-sampling.h"

typedef enum
{
  OQC_VERDICT_OPEN,
  OQC_VERDICT_ACCEPTED,
  OQC_VERDICT_REJECTED,
} OqcVerdict;

typedef struct
{
  char *name; /* "major" */
  char *level;
  char *aql; /* NULL where the standard has none */
  OqcSeverity severity;
  char *why; /* nullable: a sentence on why it has that severity */
  OqcPlan plan;
  guint inspected, defectives;
} OqcTally;

const char *oqc_verdict_to_string (OqcVerdict verdict);
/* NULL, or a word that it does not know, is open. */
OqcVerdict oqc_verdict_from_string (const char *text);

/* Returns: (transfer full): an empty list of OqcTally that owns their texts. */
GArray *oqc_tally_list_new (void);
GArray *oqc_tally_list_copy (const GArray *tallies);

/* Counts the first verdict of the @sample-th unit drawn, from 1, if it is within the class's
 * sample. Call it once a unit. */
void oqc_tally_count (OqcTally *self, guint sample, gboolean defective);
OqcVerdict oqc_tally_get_verdict (const OqcTally *self);

/* Rejected as soon as one class is; accepted only when all are. */
OqcVerdict oqc_tally_list_get_verdict (const GArray *tallies);
/* Returns: how many units to draw: the largest sample of any class. */
guint oqc_tally_list_get_sample_size (const GArray *tallies);
