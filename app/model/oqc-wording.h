/* Records put into words for the operator. Every result is plain text and (transfer full). */
#pragma once

#include "app/station/oqc-lot.h"
#include "sequences/oqc-line-advice.h"

/* Returns: @text as valid UTF-8 with a capital first letter, as error messages lack one. */
char *oqc_wording_capitalize (const char *text);
/* Returns: (nullable): the message of @error, translated and with a capital; NULL for NULL. */
char *oqc_wording_problem (const GError *error);

/* Returns: how many units to draw, and a line on each class of @tallies. */
char *oqc_wording_plan (const GArray *tallies, guint lot_size);
/* Returns: (nullable): a warning, if a plan of @tallies is from a table that nobody has checked. */
char *oqc_wording_plan_doubt (const GArray *tallies);
/* Returns: "AQL 0.65 · Ac 1 · Re 2", with the level where the standard has no AQL. */
char *oqc_wording_tally_plan (const OqcTally *tally);
/* Returns: "RB132 · spi4 · external supply". */
char *oqc_wording_module (const OqcProfile *profile);
/* Returns: "RB132 · 400 units · Mei · 2025-03-01 14:05", in local time. */
char *oqc_wording_lot_summary (const OqcLotSummary *lot);

/* Returns: "12.35 mA", "not tested", or a dash if @result is NULL or has no value. */
char *oqc_wording_reading (const OqcStep *step, const OqcStepResult *result);
/* Returns: "4 mA to 15 mA". An end without a limit is NAN. */
char *oqc_wording_range (double lowest, double highest, const char *unit);
char *oqc_wording_limits (const OqcStep *step);
/* Returns: (nullable): a sentence that points the operator at the suspect lines. */
char *oqc_wording_suspects (const OqcLineAdvice *advice);
/* Returns: (transfer none) (nullable): the engineer's waiver of the step of that name. */
const OqcEvent *oqc_wording_find_waiver (const OqcLot *lot, const char *step);
/* Returns: (nullable): a sentence on the steps of @run that were not tested: those that were
 * @waived, or the others. */
char *oqc_wording_untested (const OqcLot *lot, const OqcRun *run, gboolean waived);
/* Returns: (nullable): a sentence on the flaws of @run that are @withdrawn, or else on those
 * that the rules let go. */
char *oqc_wording_let_go (const OqcRun *run, gboolean withdrawn);
/* For a finding that has just been graded. Returns: "Defect (minor)", or why it is none. */
char *oqc_wording_ruling (const OqcFinding *finding);
/* Returns: a line on each kind of defect that @run has. */
char *oqc_wording_defects (const OqcRun *run);

/* Returns: a line like "Scratch: width 0.2 mm, length 1.5 mm" for each FLAW text of @flaws. */
char *oqc_wording_flaws (const OqcProfile *profile, const char *const *flaws);
/* Returns: (transfer none): "width" for "w", or @symbol itself. */
const char *oqc_wording_get_size_name (const char *symbol);

/* Returns: (nullable): which unit is next, and where to pick it from. */
char *oqc_wording_next_unit (const OqcLot *lot);
/* Returns: why a decided @lot has its verdict. */
char *oqc_wording_lot_verdict (const OqcLot *lot);
/* Returns: (nullable): why the next unit is not what the operator would expect. */
char *oqc_wording_lot_news (const OqcLot *lot);
