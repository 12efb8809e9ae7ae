/* A lab run put into words for whoever watches it. All is translated plain text. */
#pragma once

#include "app/lab/oqc-lab-run.h"
#include "app/model/review/oqc-review-words.h"

/* The verdict of a run that has ended; else its state. */
OqcWord oqc_lab_words_state (const OqcLabSummary *run);
OqcWord oqc_lab_words_sample (const OqcLabSample *sample);
/* TRUE if the air is known, and out of tolerance. */
gboolean oqc_lab_is_astray (const OqcLabPoint *point);

/* The rest is (transfer full). */

/* Returns: "RGS15128128WR000 · Damp heat". */
char *oqc_lab_words_subject (const OqcLabSummary *run);
/* Returns: what the run is doing, why it is halted, or the reason for its verdict. */
char *oqc_lab_words_situation (const OqcLabRun *run);
/* Returns: (nullable): what a person has to do for it to go on. */
char *oqc_lab_words_advice (const OqcLabRun *run);
/* Returns: "103 h of 240 h", or the same of instructions. */
char *oqc_lab_words_progress (const OqcLabRun *run);
char *oqc_lab_words_time_left (const OqcLabRun *run);
/* Return: "65.2 °C, 90 % RH", or a dash; and the same of its target, or "". */
char *oqc_lab_words_air (const OqcLabPoint *point);
char *oqc_lab_words_target (const OqcLabPoint *point);
/* Returns: (nullable): why it failed, or its latest readings against its baseline. */
char *oqc_lab_words_sample_news (const OqcLabSample *sample);
/* Returns: (nullable): the time to half luminance, as an extrapolation. */
char *oqc_lab_words_lifetime (const OqcLabSample *sample);
char *oqc_lab_words_event (const OqcLabEvent *event);
