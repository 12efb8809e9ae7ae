/* Lots and their parts as JSON. Fields are only ever added: docs/command-line.md lists them. */
#pragma once

#include "app/report/oqc-report-json.h"
#include "app/station/oqc-picks.h"
#include "sequences/oqc-line-advice.h"

/* Each returns (transfer full). */
JsonObject *oqc_lot_json_plan (const OqcPlan *plan);
/* @tallies is a list of OqcTally. */
JsonObject *oqc_lot_json_classes (const GArray *tallies, gboolean with_counts);
JsonObject *oqc_lot_json_lot (const OqcLot *lot);
/* @lots is a list of OqcLotSummary. */
JsonObject *oqc_lot_json_lots (const GPtrArray *lots);
JsonObject *oqc_lot_json_unit (const OqcUnit *unit);
JsonObject *oqc_lot_json_step (const OqcStepResult *step);
JsonObject *oqc_lot_json_event (const OqcEvent *event);
JsonObject *oqc_lot_json_pick (const OqcPick *pick);
/* @findings is a list of OqcFinding. */
JsonArray *oqc_lot_json_findings (const GPtrArray *findings);

/* Sets the members that name a profile: module, bus, supply and notice. */
void oqc_lot_json_set_profile (JsonObject *object, const OqcProfile *profile);
/* Sets "rows" and "columns". */
void oqc_lot_json_set_suspects (JsonObject *object, const OqcLineAdvice *advice);
