#include "app/report/oqc-lot-json.h"

#include "app/report/oqc-lot-facts.h"
#include "app/trend/oqc-figures.h"

JsonObject *
oqc_lot_json_plan (const OqcPlan *plan)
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
oqc_lot_json_classes (const GArray *tallies, gboolean with_counts)
{
  JsonObject *classes = json_object_new ();

  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);
      JsonObject *object = oqc_lot_json_plan (&tally->plan);

      oqc_report_json_set_text (object, "level", tally->level);
      oqc_report_json_set_text (object, "aql", tally->aql);
      oqc_report_json_set_text (object, "severity", oqc_severity_to_string (tally->severity));
      oqc_report_json_set_text (object, "why", tally->why);
      if (with_counts)
        {
          json_object_set_int_member (object, "inspected", tally->inspected);
          json_object_set_int_member (object, "defectives", tally->defectives);
        }
      json_object_set_object_member (classes, tally->name, object);
    }
  return classes;
}

JsonObject *
oqc_lot_json_step (const OqcStepResult *step)
{
  JsonObject *object = json_object_new ();
  OqcLineAdvice advice;

  oqc_report_json_set_text (object, "name", step->name);
  oqc_report_json_set_text (object, "title", step->title);
  oqc_report_json_set_text (object, "status", oqc_status_to_string (step->status));
  if (step->unit != NULL)
    {
      oqc_report_json_set_number (object, "value", step->value);
      oqc_report_json_set_text (object, "unit", step->unit);
      oqc_report_json_set_number (object, "min", step->min);
      oqc_report_json_set_number (object, "max", step->max);
      oqc_report_json_set_number (object, "uncertainty", step->uncertainty);
      oqc_report_json_set_text (object, "instrument", step->instrument);
    }
  if (oqc_line_advice_load (step, &advice))
    oqc_lot_json_set_suspects (object, &advice);
  oqc_report_json_set_text (object, "note", step->note);
  return object;
}

void
oqc_lot_json_set_suspects (JsonObject *object, const OqcLineAdvice *advice)
{
  JsonArray *lists[OQC_N_AXES] = { NULL };

  lists[OQC_AXIS_ROWS] = oqc_report_json_add_list (object, "rows");
  lists[OQC_AXIS_COLUMNS] = oqc_report_json_add_list (object, "columns");
  for (guint i = 0; i < advice->n_suspects; i++)
    json_array_add_int_element (lists[advice->suspects[i].axis], advice->suspects[i].index);
}

JsonArray *
oqc_lot_json_findings (const GPtrArray *findings)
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
oqc_lot_json_event (const OqcEvent *event)
{
  JsonObject *object = json_object_new ();
  g_autofree char *description = oqc_event_describe (event);

  oqc_report_json_set_text (object, "kind", oqc_event_kind_to_string (event->kind));
  oqc_report_json_set_text (object, "at", event->at);
  oqc_report_json_set_text (object, "person", event->person);
  json_object_set_boolean_member (object, "signed_in", event->signed_in);
  oqc_report_json_set_text (object, "reason", event->reason);
  oqc_report_json_set_text (object, "subject", event->subject);
  oqc_report_json_set_text (object, "value", event->value);
  oqc_report_json_set_text (object, "lot", event->lot_name);
  oqc_report_json_set_text (object, "description", description);
  return object;
}

JsonObject *
oqc_lot_json_pick (const OqcPick *pick)
{
  const struct
  {
    const char *name;
    guint value;
  } numbers[] = {
    { "sample", pick->sample },   { "position", pick->position },   { "box", pick->place.box },
    { "tray", pick->place.tray }, { "pocket", pick->place.pocket },
  };
  JsonObject *object = json_object_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    if (numbers[i].value > 0)
      json_object_set_int_member (object, numbers[i].name, numbers[i].value);
    else
      json_object_set_null_member (object, numbers[i].name);
  oqc_report_json_set_text (object, "serial", pick->serial);
  return object;
}

static void
set_instrument (JsonObject *object, const OqcInstrumentUse *use)
{
  oqc_report_json_set_text (object, "role", use->role);
  oqc_report_json_set_text (object, "identity", use->identity);
  oqc_report_json_set_text (object, "serial", use->serial);
  oqc_report_json_set_text (object, "due", use->due);
  json_object_set_boolean_member (object, "overdue", use->overdue);
}

JsonObject *
oqc_lot_json_unit (const OqcUnit *unit)
{
  JsonObject *object = json_object_new ();
  JsonArray *steps = json_array_new ();

  oqc_report_json_set_text (object, "id", unit->id);
  if (unit->sample > 0)
    {
      json_object_set_int_member (object, "sample", unit->sample);
      json_object_set_int_member (object, "try", unit->try_number);
      json_object_set_boolean_member (object, "counts", unit->counts);
      oqc_report_json_set_object (object, "voided",
                                  unit->voided != NULL ? oqc_lot_json_event (unit->voided) : NULL);
    }
  oqc_report_json_set_text (object, "serial", unit->serial);
  oqc_report_json_set_text (object, "outcome", oqc_outcome_to_string (unit->run->outcome));
  oqc_report_json_set_text (object, "reason", unit->run->reason);
  json_object_set_boolean_member (object, "simulated", unit->simulated);
  oqc_report_json_set_text (object, "operator", unit->operator_name);
  oqc_report_json_set_text (object, "fixture", unit->fixture);
  oqc_report_json_set_text (object, "started_at", unit->started_at);
  oqc_report_json_set_text (object, "finished_at", unit->finished_at);
  json_object_set_array_member (object, "findings", oqc_lot_json_findings (unit->run->findings));
  for (guint i = 0; i < unit->run->steps->len; i++)
    json_array_add_object_element (steps, oqc_lot_json_step (unit->run->steps->pdata[i]));
  json_object_set_array_member (object, "steps", steps);

  JsonArray *instruments = oqc_report_json_add_list (object, "instruments");

  for (guint i = 0; i < unit->instruments->len; i++)
    set_instrument (oqc_report_json_add_entry (instruments), unit->instruments->pdata[i]);
  return object;
}

void
oqc_lot_json_set_profile (JsonObject *object, const OqcProfile *profile)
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
  oqc_report_json_set_text (object, "disposition", oqc_disposition_to_string (lot->disposition));
  json_object_set_boolean_member (object, "may_ship", oqc_disposition_may_ship (lot->disposition));
  json_object_set_boolean_member (object, "simulated", lot->simulated);
  oqc_report_json_set_text (object, "module", lot->part);
  oqc_report_json_set_text (object, "supplier", lot->supplier);
  json_object_set_int_member (object, "lot_size", lot->size);
  oqc_report_json_set_text (object, "operator", lot->operator_name);
  oqc_report_json_set_text (object, "opened_at", lot->opened_at);
  oqc_report_json_set_text (object, "station", lot->station_name);
  json_object_set_boolean_member (object, "name_clash", lot->clashes);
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

static void
set_history (JsonObject *object, const OqcLot *lot)
{
  JsonArray *conditions = oqc_report_json_add_list (object, "conditions"),
            *decisions = oqc_report_json_add_list (object, "decisions");
  JsonArray *waivers = oqc_report_json_add_list (object, "waivers"),
            *voids = oqc_report_json_add_list (object, "voids");
  JsonArray *events = oqc_report_json_add_list (object, "events");

  for (guint i = 0; i < lot->conditions->len; i++)
    {
      const OqcConditions *reading = &g_array_index (lot->conditions, OqcConditions, i);
      JsonObject *entry = oqc_report_json_add_entry (conditions);

      oqc_report_json_set_text (entry, "at", reading->at);
      oqc_report_json_set_text (entry, "operator", reading->operator_name);
      oqc_report_json_set_number (entry, "temperature_c", reading->temperature_c);
      oqc_report_json_set_number (entry, "humidity_rh", reading->humidity_rh);
      json_object_set_boolean_member (entry, "met", oqc_conditions_are_met (reading, lot->profile));
    }
  for (guint i = 0; i < lot->decisions->len; i++)
    {
      const OqcDecision *decision = &g_array_index (lot->decisions, OqcDecision, i);
      JsonObject *entry = oqc_report_json_add_entry (decisions);

      oqc_report_json_set_text (entry, "verdict", oqc_verdict_to_string (decision->verdict));
      oqc_report_json_set_text (entry, "at", decision->at);
    }
  for (guint i = 0; i < lot->events->len; i++)
    {
      const OqcEvent *event = lot->events->pdata[i];

      json_array_add_object_element (events, oqc_lot_json_event (event));
      if (oqc_event_is_waiver (event) || event->kind == OQC_EVENT_VOID)
        json_array_add_object_element (event->kind == OQC_EVENT_VOID ? voids : waivers,
                                       oqc_lot_json_event (event));
    }
}

static void
set_results (JsonObject *object, const OqcLot *lot)
{
  g_autoptr (GArray) totals = oqc_lot_list_instruments (lot);
  g_autoptr (GArray) list = oqc_lot_list_measurements (lot);
  g_autoptr (GArray) picks = oqc_picks_list (lot);
  JsonArray *instruments = oqc_report_json_add_list (object, "instruments"),
            *measurements = oqc_report_json_add_list (object, "measurements");
  JsonArray *units = oqc_report_json_add_list (object, "units");

  for (guint i = 0; i < totals->len; i++)
    {
      JsonObject *entry = oqc_report_json_add_entry (instruments);

      set_instrument (entry, g_array_index (totals, OqcInstrumentTotal, i).use);
      json_object_set_int_member (entry, "tries",
                                  g_array_index (totals, OqcInstrumentTotal, i).n_tries);
    }
  for (guint i = 0; i < list->len; i++)
    {
      const OqcMeasurement *measurement = &g_array_index (list, OqcMeasurement, i);
      JsonObject *entry = oqc_figures_capability_to_json (&measurement->capability);

      oqc_report_json_set_text (entry, "name", measurement->step->name);
      oqc_report_json_set_text (entry, "title", measurement->step->title);
      oqc_report_json_set_text (entry, "unit", measurement->step->unit);
      json_array_add_object_element (measurements, entry);
    }
  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];
      JsonObject *entry = oqc_lot_json_unit (unit);
      gboolean picked = unit->sample > 0 && unit->sample <= picks->len;

      oqc_report_json_set_object (
          entry, "pick",
          picked ? oqc_lot_json_pick (&g_array_index (picks, OqcPick, unit->sample - 1)) : NULL);
      json_array_add_object_element (units, entry);
    }
}

JsonObject *
oqc_lot_json_lot (const OqcLot *lot)
{
  OqcLotSummary *summary = oqc_lot_summarize (lot);
  JsonObject *object = describe_summary (summary);
  g_autofree char *why = oqc_lot_explain_verdict (lot);

  oqc_lot_summary_free (summary);
  oqc_report_json_set_text (object, "decided_at", lot->decided_at);
  oqc_report_json_set_text (object, "reason", why);
  oqc_report_json_set_text (object, "id", lot->id);
  oqc_report_json_set_text (object, "given_name", lot->given_name);
  oqc_lot_json_set_profile (object, lot->profile);
  oqc_report_json_set_text (object, "standard", lot->standard);
  oqc_report_json_set_text (object, "resubmits", lot->resubmits);
  oqc_report_json_set_text (object, "discontinued", lot->discontinued);
  json_object_set_int_member (object, "seed", lot->seed);
  oqc_report_json_set_text (object, "digest", lot->digest);
  json_object_set_boolean_member (object, "may_ship", oqc_lot_may_ship (lot));
  json_object_set_boolean_member (object, "altered", lot->altered);
  json_object_set_array_member (object, "not_tested", list_untested (lot));
  json_object_set_object_member (object, "classes", oqc_lot_json_classes (lot->tallies, TRUE));
  set_history (object, lot);
  set_results (object, lot);
  return object;
}

JsonObject *
oqc_lot_json_lots (const GPtrArray *lots)
{
  JsonObject *object = json_object_new ();
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < lots->len; i++)
    json_array_add_object_element (array, describe_summary (lots->pdata[i]));
  json_object_set_array_member (object, "lots", array);
  return object;
}
