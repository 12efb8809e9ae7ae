#include "app/report/oqc-report-json.h"

#include <math.h>

void
oqc_report_json_set_text (JsonObject *object, const char *name, const char *text)
{
  if (text != NULL)
    json_object_set_string_member (object, name, text);
  else
    json_object_set_null_member (object, name);
}

static void
set_number (JsonObject *object, const char *name, double value)
{
  if (isfinite (value))
    json_object_set_double_member (object, name, value);
  else
    json_object_set_null_member (object, name);
}

JsonObject *
oqc_report_json_plan (const OqcPlan *plan)
{
  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "code_letter", (char[]){ plan->code_letter, '\0' });
  json_object_set_int_member (object, "sample_size", plan->sample_size);
  json_object_set_int_member (object, "accept", plan->accept);
  json_object_set_int_member (object, "reject", plan->reject);
  if (plan->unverified)
    json_object_set_boolean_member (object, "unverified", TRUE);
  return object;
}

JsonObject *
oqc_report_json_classes (const GArray *tallies, gboolean with_counts)
{
  JsonObject *classes = json_object_new ();

  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);
      JsonObject *object = oqc_report_json_plan (&tally->plan);

      oqc_report_json_set_text (object, "level", tally->level);
      oqc_report_json_set_text (object, "aql", tally->aql);
      oqc_report_json_set_text (object, "severity", oqc_severity_to_string (tally->severity));
      if (with_counts)
        {
          json_object_set_int_member (object, "inspected", tally->inspected);
          json_object_set_int_member (object, "defectives", tally->defectives);
        }
      json_object_set_object_member (classes, tally->name, object);
    }
  return classes;
}

static JsonObject *
describe_step (const OqcStepResult *step)
{
  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "name", step->name);
  oqc_report_json_set_text (object, "title", step->title);
  oqc_report_json_set_text (object, "status", oqc_status_to_string (step->status));
  if (step->unit != NULL)
    {
      set_number (object, "value", step->value);
      oqc_report_json_set_text (object, "unit", step->unit);
      set_number (object, "min", step->min);
      set_number (object, "max", step->max);
      set_number (object, "uncertainty", step->uncertainty);
      oqc_report_json_set_text (object, "instrument", step->instrument);
    }
  oqc_report_json_set_text (object, "note", step->note);
  return object;
}

JsonArray *
oqc_report_json_findings (const GPtrArray *findings)
{
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < findings->len; i++)
    {
      const OqcFinding *finding = findings->pdata[i];
      JsonObject *object = json_object_new ();

      oqc_report_json_set_text (object, "step", finding->step);
      oqc_report_json_set_text (object, "defect", finding->defect);
      oqc_report_json_set_text (object, "title", finding->title);
      oqc_report_json_set_text (object, "class", finding->defect_class);
      oqc_report_json_set_text (object, "detail", finding->detail);
      oqc_report_json_set_text (object, "note", finding->evidence.note);
      json_object_set_boolean_member (object, "has_photo", finding->evidence.has_photo);
      if (finding->evidence.place.known)
        {
          json_object_set_int_member (object, "x", finding->evidence.place.x);
          json_object_set_int_member (object, "y", finding->evidence.place.y);
        }
      else
        {
          json_object_set_null_member (object, "x");
          json_object_set_null_member (object, "y");
        }
      json_array_add_object_element (array, object);
    }
  return array;
}

JsonObject *
oqc_report_json_unit (const OqcUnit *unit)
{
  JsonObject *object = json_object_new ();
  JsonArray *steps = json_array_new ();

  oqc_report_json_set_text (object, "id", unit->id);
  if (unit->sample > 0)
    {
      json_object_set_int_member (object, "sample", unit->sample);
      json_object_set_int_member (object, "try", unit->try_number);
      json_object_set_boolean_member (object, "counts", unit->counts);
    }
  oqc_report_json_set_text (object, "serial", unit->serial);
  oqc_report_json_set_text (object, "outcome", oqc_outcome_to_string (unit->run->outcome));
  oqc_report_json_set_text (object, "reason", unit->run->reason);
  json_object_set_boolean_member (object, "simulated", unit->simulated);
  oqc_report_json_set_text (object, "operator", unit->operator_name);
  oqc_report_json_set_text (object, "fixture", unit->fixture);
  oqc_report_json_set_text (object, "started_at", unit->started_at);
  oqc_report_json_set_text (object, "finished_at", unit->finished_at);
  json_object_set_array_member (object, "findings", oqc_report_json_findings (unit->run->findings));
  for (guint i = 0; i < unit->run->steps->len; i++)
    json_array_add_object_element (steps, describe_step (unit->run->steps->pdata[i]));
  json_object_set_array_member (object, "steps", steps);
  return object;
}

void
oqc_report_json_set_profile (JsonObject *object, const OqcProfile *profile)
{
  oqc_report_json_set_text (object, "module", profile->part);
  oqc_report_json_set_text (object, "bus", profile->bus);
  oqc_report_json_set_text (object, "supply", profile->supply);
  oqc_report_json_set_text (object, "notice", profile->notice);
}

static JsonObject *
describe_summary (const OqcLotSummary *lot)
{
  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "lot", lot->name);
  oqc_report_json_set_text (object, "verdict", oqc_verdict_to_string (lot->verdict));
  json_object_set_boolean_member (object, "simulated", lot->simulated);
  oqc_report_json_set_text (object, "module", lot->part);
  json_object_set_int_member (object, "lot_size", lot->size);
  oqc_report_json_set_text (object, "operator", lot->operator_name);
  oqc_report_json_set_text (object, "opened_at", lot->opened_at);
  return object;
}

static JsonArray *
list_untested (const OqcLot *lot)
{
  JsonArray *names = json_array_new ();

  for (guint i = 0; i < lot->profile->steps->len; i++)
    if (oqc_lot_count_untested (lot, i, NULL) > 0)
      json_array_add_string_element (names, ((OqcStep *) lot->profile->steps->pdata[i])->name);
  return names;
}

JsonObject *
oqc_report_json_lot (const OqcLot *lot)
{
  OqcLotSummary *summary = oqc_lot_summarize (lot);
  JsonObject *object = describe_summary (summary);
  JsonArray *units = json_array_new ();
  g_autofree char *why = oqc_lot_explain_verdict (lot);

  oqc_lot_summary_free (summary);
  oqc_report_json_set_text (object, "decided_at", lot->decided_at);
  oqc_report_json_set_text (object, "reason", why);
  oqc_report_json_set_text (object, "id", lot->id);
  oqc_report_json_set_profile (object, lot->profile);
  oqc_report_json_set_text (object, "standard", lot->profile->standard);
  json_object_set_array_member (object, "not_tested", list_untested (lot));
  json_object_set_object_member (object, "classes", oqc_report_json_classes (lot->tallies, TRUE));
  for (guint i = 0; i < lot->units->len; i++)
    json_array_add_object_element (units, oqc_report_json_unit (lot->units->pdata[i]));
  json_object_set_array_member (object, "units", units);
  return object;
}

JsonObject *
oqc_report_json_lots (const GPtrArray *lots)
{
  JsonObject *object = json_object_new ();
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < lots->len; i++)
    json_array_add_object_element (array, describe_summary (lots->pdata[i]));
  json_object_set_array_member (object, "lots", array);
  return object;
}

char *
oqc_report_json_to_text (JsonObject *object)
{
  g_autoptr (JsonNode) node = json_node_new (JSON_NODE_OBJECT);

  json_node_take_object (node, object);

  g_autofree char *text = json_to_string (node, TRUE);

  return g_strconcat (text, "\n", NULL);
}
