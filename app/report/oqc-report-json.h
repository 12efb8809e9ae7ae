/* Results as JSON for programs. Fields are only ever added: docs/command-line.md lists them. */
#pragma once

#include "app/station/oqc-picks.h"
#include "sequences/oqc-line-advice.h"

#include <json-glib/json-glib.h>

/* Each returns (transfer full). */
JsonObject *oqc_report_json_plan (const OqcPlan *plan);
/* @tallies is a list of OqcTally. */
JsonObject *oqc_report_json_classes (const GArray *tallies, gboolean with_counts);
JsonObject *oqc_report_json_lot (const OqcLot *lot);
/* @lots is a list of OqcLotSummary. */
JsonObject *oqc_report_json_lots (const GPtrArray *lots);
JsonObject *oqc_report_json_unit (const OqcUnit *unit);
JsonObject *oqc_report_json_step (const OqcStepResult *step);
JsonObject *oqc_report_json_event (const OqcEvent *event);
JsonObject *oqc_report_json_pick (const OqcPick *pick);
/* @findings is a list of OqcFinding. */
JsonArray *oqc_report_json_findings (const GPtrArray *findings);

/* A NULL @text is null. */
void oqc_report_json_set_text (JsonObject *object, const char *name, const char *text);
/* Takes @member, which may be NULL. */
void oqc_report_json_set_object (JsonObject *object, const char *name, JsonObject *member);
/* Return: (transfer none): a new, empty member or element. */
JsonArray *oqc_report_json_add_list (JsonObject *object, const char *name);
JsonObject *oqc_report_json_add_entry (JsonArray *list);
/* Sets the members that name a profile: module, bus, supply and notice. */
void oqc_report_json_set_profile (JsonObject *object, const OqcProfile *profile);

/* Takes @object. Returns: (transfer full): indented, and ending in a line break. */
char *oqc_report_json_to_text (JsonObject *object);
/* In place of json_to_string(), which has faults. Returns: (transfer full) */
char *oqc_report_json_write (JsonNode *node, gboolean indented);
/* Sets "rows" and "columns". */
void oqc_report_json_set_suspects (JsonObject *object, const OqcLineAdvice *advice);
