/* Results as text for people. Each returns (transfer full) whole lines of UTF-8. */
#pragma once

#include "app/station/oqc-lot.h"

/* What the first page of the report says. */
char *oqc_report_text_summary (const OqcLot *lot);
/* The summary, then defects, measurements, retests and voids. */
char *oqc_report_text_lot (const OqcLot *lot);
/* @lots is a list of OqcLotSummary. */
char *oqc_report_text_lots (const GPtrArray *lots);
char *oqc_report_text_unit (const OqcUnit *unit, const OqcProfile *profile);
/* One line: which unit, its outcome and why. */
char *oqc_report_text_unit_line (const OqcUnit *unit);
/* @tallies is a list of OqcTally. */
char *oqc_report_text_plan (const GArray *tallies);
