/* Records put into words for whoever reviews them. All is translated plain text. */
#pragma once

#include "app/quality/oqc-switching.h"
#include "app/station/oqc-lot.h"

/* A word, and the style class of its pill. Both are static. */
typedef struct
{
  const char *text, *style;
} OqcWord;

OqcWord oqc_review_words_verdict (OqcVerdict verdict);
OqcWord oqc_review_words_disposition (OqcDisposition disposition);
OqcWord oqc_review_words_outcome (OqcOutcome outcome);
/* @result may be NULL for a step that was not run. */
OqcWord oqc_review_words_step (const OqcStepResult *result);
OqcWord oqc_review_words_regime (OqcRegime regime);
/* Whether a try counts, is voided or is only kept beside the one that counts. */
OqcWord oqc_review_words_weight (gboolean counts, gboolean voided);
OqcWord oqc_review_words_bench (gboolean simulated);
/* Returns: a static sentence on whether @lot may ship. */
const char *oqc_review_words_explain_disposition (const OqcLot *lot);

/* The rest is (transfer full). */

/* Returns: "2026-03-01 14:05" in local time; "" for NULL. */
char *oqc_review_words_time (const char *stored);
/* Returns: "98.75 %", or a dash for NAN. */
char *oqc_review_words_percent (double fraction);
/* Returns: a Cpk or the like: "1.33", "> 99", or a dash for NAN. */
char *oqc_review_words_index (double index);
/* Returns: "12.35 mA", or a dash for NAN. */
char *oqc_review_words_value (double value, const char *unit);

/* Returns: a sentence on why @lot has its verdict. */
char *oqc_review_words_explain_verdict (const OqcLot *lot);
/* Returns: what was done, without who and why. */
char *oqc_review_words_event (const OqcEvent *event);
/* Returns: "Mei, 2026-03-01 14:05: bent pin". */
char *oqc_review_words_signature (const OqcEvent *event);
/* Returns: "Missing line (major)". @defect_class is NULL for a flaw that the rules let go. */
char *oqc_review_words_defect (const char *title, const char *defect_class);
/* Returns: the titles of the distinct defects of @run, or else its reason. */
char *oqc_review_words_findings (const OqcRun *run);
