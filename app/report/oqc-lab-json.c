#include "app/report/oqc-lab-json.h"

#include "app/report/oqc-lab-facts.h"
#include "app/report/oqc-lot-json.h"
#include "hw/host/oqc-host.h"

#include <math.h>

JsonObject *
oqc_lab_json_summary (const OqcLabSummary *summary)
{
  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "run", summary->name);
  oqc_report_json_set_text (object, "part", summary->part);
  oqc_report_json_set_text (object, "test", summary->test_name);
  oqc_report_json_set_text (object, "title", summary->title);
  oqc_report_json_set_text (object, "state", oqc_lab_state_names[summary->state]);
  oqc_report_json_set_text (object, "verdict", oqc_lab_verdict_names[summary->verdict]);
  json_object_set_boolean_member (object, "simulated", summary->simulated);
  oqc_report_json_set_number (object, "exposure_s", summary->exposure_s);
  oqc_report_json_set_number (object, "planned_s", summary->planned_s);
  oqc_report_json_set_text (object, "started_at", summary->started_at);
  oqc_report_json_set_text (object, "id", summary->id);
  return object;
}

static JsonObject *
describe_plan (const OqcLabTest *test)
{
  JsonObject *object = json_object_new ();
  g_autofree char *conditions = oqc_lab_test_describe (test);
  g_autofree char *criteria = oqc_lab_test_describe_criteria (test);

  oqc_report_json_set_text (object, "kind", oqc_lab_kind_names[test->kind]);
  oqc_report_json_set_text (object, "conditions", conditions);
  oqc_report_json_set_text (object, "criteria", criteria);
  oqc_report_json_set_text (object, "source", test->source);
  json_object_set_int_member (object, "samples", test->samples);
  json_object_set_int_member (object, "phases", oqc_lab_test_count_phases (test));
  json_object_set_boolean_member (object, "powered", oqc_lab_test_is_powered (test));
  oqc_report_json_set_number (object, "temperature_c", test->temperature_c);
  oqc_report_json_set_number (object, "cold_c", test->cold_c);
  oqc_report_json_set_number (object, "humidity_rh", test->humidity_rh);
  oqc_report_json_set_number (object, "tolerance_k", test->tolerance_k);
  oqc_report_json_set_number (object, "tolerance_rh", test->tolerance_rh);
  oqc_report_json_set_number (object, "recovery_s", (double) test->recovery_ns / OQC_S);
  oqc_report_json_set_number (object, "min_luminance", test->min_luminance);
  oqc_report_json_set_number (object, "current_within", test->current_within);
  return object;
}

static void
set_moment (JsonObject *object, const char *at, double elapsed_s, double exposure_s)
{
  oqc_report_json_set_text (object, "at", at);
  oqc_report_json_set_number (object, "elapsed_s", elapsed_s);
  oqc_report_json_set_number (object, "exposure_s", exposure_s);
}

static void
set_air (JsonObject *object, double temperature_c, double humidity_rh)
{
  oqc_report_json_set_number (object, "temperature_c", temperature_c);
  oqc_report_json_set_number (object, "humidity_rh", humidity_rh);
}

static JsonObject *
describe_point (const OqcLabPoint *point)
{
  JsonObject *object = json_object_new ();

  set_moment (object, point->at, point->elapsed_s, point->exposure_s);
  oqc_report_json_set_text (object, "stage", oqc_lab_stage_names[point->stage]);
  json_object_set_int_member (object, "phase", point->phase + 1);
  oqc_report_json_set_number (object, "target_c", point->target_c);
  oqc_report_json_set_number (object, "target_rh", point->target_rh);
  set_air (object, point->temperature_c, point->humidity_rh);
  oqc_report_json_set_number (object, "lowest_c", point->lowest_c);
  oqc_report_json_set_number (object, "highest_c", point->highest_c);
  json_object_set_boolean_member (object, "within", point->within);
  return object;
}

/* Returns: (nullable): NULL for NULL. */
static JsonObject *
describe_event (const OqcLabEvent *event)
{
  if (event == NULL)
    return NULL;

  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "kind", oqc_lab_event_names[event->kind]);
  set_moment (object, event->at, event->elapsed_s, event->exposure_s);
  oqc_report_json_set_text (object, "text", event->text);
  if (event->sample > 0)
    json_object_set_int_member (object, "sample", event->sample);
  else
    json_object_set_null_member (object, "sample");
  oqc_report_json_set_number (object, "seconds", event->seconds);
  set_air (object, event->temperature_c, event->humidity_rh);
  oqc_report_json_set_text (object, "person", event->person);
  return object;
}

/* Returns: (nullable): NULL for NULL. */
static JsonObject *
describe_readout (const OqcLabSample *sample, const OqcLabReadout *readout)
{
  if (readout == NULL)
    return NULL;

  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "kind", oqc_lab_readout_names[readout->kind]);
  json_object_set_int_member (object, "number", readout->number);
  set_moment (object, readout->at, readout->elapsed_s, readout->exposure_s);
  set_air (object, readout->temperature_c, readout->humidity_rh);
  oqc_report_json_set_text (object, "outcome", oqc_outcome_to_string (readout->outcome));
  oqc_report_json_set_text (object, "reason", readout->reason);
  oqc_report_json_set_number (object, "current_a", readout->current_a);
  oqc_report_json_set_number (object, "current_share",
                              oqc_lab_sample_get_share (sample, readout, OQC_LAB_CURRENT));
  oqc_report_json_set_number (object, "luminance_cd_m2", readout->luminance);
  oqc_report_json_set_number (object, "luminance_share",
                              oqc_lab_sample_get_share (sample, readout, OQC_LAB_LUMINANCE));
  oqc_report_json_set_text (object, "person", readout->person);

  JsonArray *steps = oqc_report_json_add_list (object, "steps");

  for (guint i = 0; i < readout->steps->len; i++)
    json_array_add_object_element (steps, oqc_lot_json_step (readout->steps->pdata[i]));
  return object;
}

/* Returns: (nullable): NULL if nothing was there to fit. */
static JsonObject *
describe_lifetime (const OqcLabSample *sample)
{
  const OqcLifetime *lifetime = &sample->lifetime;

  if (lifetime->n_points == 0)
    return NULL;

  JsonObject *object = json_object_new ();
  double observed_s = oqc_lab_sample_get_observed_s (sample);

  json_object_set_boolean_member (object, "extrapolated", TRUE);
  json_object_set_int_member (object, "points", lifetime->n_points);
  oqc_report_json_set_number (object, "observed_s", observed_s);
  oqc_report_json_set_number (object, "half_s", lifetime->half);
  oqc_report_json_set_number (object, "low_s", lifetime->low);
  oqc_report_json_set_number (object, "high_s", lifetime->high);
  oqc_report_json_set_number (object, "times_observed", lifetime->half / observed_s);
  oqc_report_json_set_number (object, "initial_cd_m2", lifetime->initial);
  oqc_report_json_set_number (object, "shape", lifetime->shape);
  return object;
}

static void
set_sample (JsonObject *object, const OqcLabSample *sample)
{
  json_object_set_int_member (object, "sample", sample->number);
  oqc_report_json_set_text (object, "serial", sample->serial);
  oqc_report_json_set_text (object, "verdict", oqc_lab_verdict_names[sample->verdict]);
  oqc_report_json_set_text (object, "reason", sample->reason);
  oqc_report_json_set_object (object, "failure", describe_event (sample->failure));
  oqc_report_json_set_object (object, "lifetime", describe_lifetime (sample));
  oqc_report_json_set_object (object, "baseline", describe_readout (sample, sample->baseline));
  oqc_report_json_set_object (object, "final", describe_readout (sample, sample->final));

  JsonArray *readouts = oqc_report_json_add_list (object, "readouts");

  for (guint i = 0; i < sample->readouts->len; i++)
    json_array_add_object_element (readouts, describe_readout (sample, sample->readouts->pdata[i]));
}

static void
set_events (JsonObject *object, const OqcLabRun *run)
{
  g_autoptr (GArray) list = oqc_lab_list_excursions (run);
  g_autoptr (GPtrArray) benches = oqc_lab_list_benches (run);
  JsonArray *instruments = oqc_report_json_add_list (object, "instruments");
  JsonArray *gaps = oqc_report_json_add_list (object, "gaps");
  JsonArray *excursions = oqc_report_json_add_list (object, "excursions");
  JsonArray *events = oqc_report_json_add_list (object, "events");

  for (guint i = 0; i < benches->len; i++)
    json_array_add_string_element (instruments, ((const OqcLabEvent *) benches->pdata[i])->text);
  for (guint i = 0; i < list->len; i++)
    {
      const OqcLabExcursion *excursion = &g_array_index (list, OqcLabExcursion, i);
      JsonObject *entry = describe_event (excursion->left);

      oqc_report_json_set_number (entry, "seconds",
                                  excursion->back != NULL ? excursion->back->seconds : NAN);
      json_array_add_object_element (excursions, entry);
    }
  for (guint i = 0; i < run->events->len; i++)
    {
      const OqcLabEvent *event = run->events->pdata[i];

      json_array_add_object_element (events, describe_event (event));
      if (event->kind == OQC_LAB_EVENT_GAP)
        json_array_add_object_element (gaps, describe_event (event));
    }
}

static void
set_value (JsonObject *object, const OqcLabValue *value)
{
  oqc_report_json_set_text (object, "at", value->at);
  oqc_report_json_set_text (object, "name", value->name);
  oqc_report_json_set_number (object, "value", value->value);
  oqc_report_json_set_text (object, "unit", value->unit);
}

JsonObject *
oqc_lab_json_run (const OqcLabRun *run, gboolean with_log)
{
  JsonObject *object = oqc_lab_json_summary (&run->summary);

  oqc_report_json_set_text (object, "reason", run->reason);
  oqc_report_json_set_text (object, "decided_at", run->decided_at);
  oqc_report_json_set_number (object, "progress",
                              run->test != NULL ? oqc_lab_run_get_progress (run) : NAN);
  oqc_report_json_set_number (object, "time_left_s", oqc_lab_run_get_time_left_s (run));
  oqc_report_json_set_object (object, "halt", describe_event (oqc_lab_run_get_halt (run)));
  oqc_report_json_set_object (object, "now", run->log->len > 0 ? describe_point (&run->now) : NULL);
  oqc_lot_json_set_profile (object, run->profile);
  oqc_report_json_set_text (object, "operator", run->operator_name);
  oqc_report_json_set_text (object, "station", run->station_name);
  oqc_report_json_set_text (object, "software", run->software);
  /* Unchecked records must not pass for unaltered ones. */
  if (run->digest != NULL || run->altered)
    {
      oqc_report_json_set_text (object, "digest", run->digest);
      json_object_set_boolean_member (object, "altered", run->altered);
    }
  oqc_report_json_set_object (object, "plan", run->test != NULL ? describe_plan (run->test) : NULL);

  JsonArray *samples = oqc_report_json_add_list (object, "samples");

  for (guint i = 0; i < run->samples->len; i++)
    set_sample (oqc_report_json_add_entry (samples), run->samples->pdata[i]);
  set_events (object, run);

  JsonArray *values = oqc_report_json_add_list (object, "values");

  for (guint i = 0; i < run->values->len; i++)
    set_value (oqc_report_json_add_entry (values), run->values->pdata[i]);

  JsonArray *log = with_log ? oqc_report_json_add_list (object, "log") : NULL;

  for (guint i = 0; log != NULL && i < run->log->len; i++)
    json_array_add_object_element (log, describe_point (&g_array_index (run->log, OqcLabPoint, i)));
  return object;
}
