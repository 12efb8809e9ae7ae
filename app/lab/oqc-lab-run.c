#include "app/lab/oqc-lab-run.h"

#include "app/oqc-app-error.h"
#include "app/station/oqc-label.h"
#include "app/station/oqc-row-forms.h"
#include "db/oqc-store-lab.h"
#include "db/oqc-store-verify.h"
#include "hw/host/oqc-host.h"

#include <math.h>

const char *const oqc_lab_state_names[] = {
  "running", "waiting", "paused", "stopped", "trouble", "interrupted", "ended", "script", NULL,
};
const char *const oqc_lab_verdict_names[] = { "open", "pass", "fail", "incomplete", NULL };
const char *const oqc_lab_stage_names[] = { "baseline", "exposure", "recovery", "final", NULL };
const char *const oqc_lab_readout_names[] = { "baseline", "timed", "final", NULL };
const char *const oqc_lab_event_names[] = {
  "running",   "waiting",    "paused",         "stopped",       "trouble",   "gap",
  "excursion", "return",     "slow-transit",   "sample-failed", "shortfall", "step-done",
  "confirmed", "stop-asked", "reading-wanted", "holding",       NULL,
};

/* Returns: 0 for NULL, and for a word that is not there. */
static guint
find_word (const char *const *words, const char *word)
{
  for (guint i = 0; words[i] != NULL; i++)
    if (g_strcmp0 (words[i], word) == 0)
      return i;
  return 0;
}

static void
summary_clear (OqcLabSummary *self)
{
  g_free (self->id);
  g_free (self->name);
  g_free (self->part);
  g_free (self->test_name);
  g_free (self->title);
  g_free (self->started_at);
  g_free (self->given_name);
}

static void
summary_free (gpointer self)
{
  summary_clear (self);
  g_free (self);
}

static void
event_free (gpointer data)
{
  OqcLabEvent *self = data;

  g_free (self->at);
  g_free (self->text);
  g_free (self->person);
  g_free (self);
}

static void
readout_free (gpointer data)
{
  OqcLabReadout *self = data;

  g_free (self->at);
  g_free (self->reason);
  g_free (self->person);
  g_ptr_array_unref (self->steps);
  g_free (self);
}

static void
sample_free (gpointer data)
{
  OqcLabSample *self = data;

  g_free (self->serial);
  g_free (self->reason);
  g_ptr_array_unref (self->readouts);
  g_free (self);
}

static void
value_free (gpointer data)
{
  OqcLabValue *self = data;

  g_free (self->name);
  g_free (self->unit);
  g_free (self->at);
  g_free (self);
}

static void
run_clear (gpointer data)
{
  OqcLabRun *self = data;

  summary_clear (&self->summary);
  g_clear_pointer (&self->profile, oqc_profile_unref);
  g_clear_pointer (&self->test, oqc_lab_test_unref);
  g_free (self->operator_name);
  g_free (self->station_name);
  g_free (self->software);
  g_free (self->reason);
  g_free (self->decided_at);
  g_array_unref (self->log);
  g_ptr_array_unref (self->samples);
  g_ptr_array_unref (self->events);
  g_ptr_array_unref (self->values);
  g_free (self->digest);
  g_free (self->fixture_file);
  g_free (self->virtual_chamber);
  g_free (self->virtual_faults);
  g_free (self->wear);
}

void
oqc_lab_run_unref (OqcLabRun *self)
{
  g_atomic_rc_box_release_full (self, run_clear);
}

typedef struct
{
  OqcStore *store;
  GPtrArray *summaries;
  OqcLabRun *run;
  OqcLabReadout *readout; /* nullable: the one whose steps come next */
  GError *error;
} Loader;

static OqcLabState
find_state (const OqcLabRunRow *row, gboolean is_attended)
{
  OqcLabEventKind last = find_word (oqc_lab_event_names, row->last_event);

  if (row->test == NULL)
    return OQC_LAB_SCRIPT;
  if (row->verdict != NULL)
    return OQC_LAB_ENDED;
  if (is_attended)
    return last == OQC_LAB_EVENT_READING_WANTED ? OQC_LAB_WAITING : OQC_LAB_RUNNING;
  return last > OQC_LAB_EVENT_RUNNING && last <= OQC_LAB_EVENT_TROUBLE ? (OqcLabState) last
                                                                       : OQC_LAB_INTERRUPTED;
}

static OqcLabSummary
summarize (OqcStore *store, const OqcLabRunRow *row)
{
  OqcLabEventKind last = find_word (oqc_lab_event_names, row->last_event);
  /* Of another station's run there is only its last word to go by. */
  gboolean is_attended =
      row->verdict == NULL
      && (row->is_foreign
              ? row->test != NULL && (last == OQC_LAB_EVENT_RUNNING || last > OQC_LAB_EVENT_TROUBLE)
              : oqc_store_is_claimed (store, row->id));

  return (OqcLabSummary){
    .id = g_strdup (row->id),
    .name = g_strdup (row->name),
    .part = g_strdup (row->profile.part),
    .test_name = g_strdup (row->test),
    .title = g_strdup (row->title),
    .started_at = g_strdup (row->started_at),
    .simulated = row->simulated,
    .state = find_state (row, is_attended),
    .is_attended = is_attended,
    .is_foreign = row->is_foreign,
    .given_name = g_strdup (row->given_name),
    .verdict = find_word (oqc_lab_verdict_names, row->verdict),
    .exposure_s = row->exposure_s,
    .planned_s = row->test != NULL ? row->planned_s : 0,
  };
}

static void
take_summary (gpointer data, const OqcLabRunRow *row)
{
  Loader *loader = data;
  OqcLabSummary summary = summarize (loader->store, row);

  g_ptr_array_add (loader->summaries, g_memdup2 (&summary, sizeof summary));
}

GPtrArray *
oqc_lab_list_runs (OqcRecords *records, const char *name, GError **error)
{
  g_autoptr (GPtrArray) summaries = g_ptr_array_new_with_free_func (summary_free);
  Loader loader = { oqc_records_get_store (records), summaries };

  return oqc_store_read_lab_runs (loader.store, name, &(OqcLabVisitor){ take_summary }, &loader,
                                  error)
             ? g_steal_pointer (&summaries)
             : NULL;
}

static void
take_run (gpointer data, const OqcLabRunRow *row)
{
  Loader *loader = data;
  OqcLabRun *self = loader->run;

  if (self->summary.id != NULL)
    return;
  self->summary = summarize (loader->store, row);
  self->operator_name = g_strdup (row->operator_name);
  self->station_name = g_strdup (row->station_name);
  self->software = g_strdup (row->software);
  self->reason = g_strdup (row->reason);
  self->decided_at = g_strdup (row->decided_at);
  self->fixture_file = g_strdup (row->fixture_file);
  self->virtual_chamber = g_strdup (row->virtual_chamber);
  self->virtual_faults = g_strdup (row->virtual_faults);
  self->wear = g_strdup (row->wear);
  self->seed = row->seed;
  self->profile = oqc_profile_new_from_text (row->profile.text, row->profile.bus,
                                             row->profile.supply, &loader->error);
  if (self->profile == NULL || row->test == NULL)
    return;

  g_autoptr (GPtrArray) tests =
      row->test_text != NULL
          ? oqc_lab_tests_parse ("the stored test", row->test_text, &loader->error)
          : g_ptr_array_ref (self->profile->lab_tests);

  if (tests != NULL)
    self->test = oqc_lab_tests_find (tests, row->test, &loader->error);
}

static void
take_sample (gpointer data, const OqcLabSampleRow *row)
{
  OqcLabRun *run = ((Loader *) data)->run;
  OqcLabSample *self = g_new (OqcLabSample, 1);

  *self = (OqcLabSample){
    .number = run->samples->len + 1,
    .serial = g_strdup (row->serial),
    .readouts = g_ptr_array_new_with_free_func (readout_free),
    .verdict = find_word (oqc_lab_verdict_names, row->verdict),
    .reason = g_strdup (row->reason),
    .lifetime = oqc_lifetime_estimate (NULL, NULL, 0),
  };
  g_ptr_array_add (run->samples, self);
}

/* Returns: (nullable): NULL also where an altered row names one that is not there. */
static OqcLabSample *
find_sample (OqcLabRun *run, guint number)
{
  return number >= 1 && number <= run->samples->len ? run->samples->pdata[number - 1] : NULL;
}

static void
take_point (gpointer data, const OqcLabLogRow *row)
{
  OqcLabRun *run = ((Loader *) data)->run;

  run->now =
      (OqcLabPoint){ row->elapsed_s,   row->exposure_s, find_word (oqc_lab_stage_names, row->stage),
                     row->phase,       row->phase_s,    row->confirmed_s,
                     row->target_c,    row->target_rh,  row->temperature_c,
                     row->humidity_rh, row->lowest_c,   row->highest_c,
                     row->within };
  g_strlcpy (run->now.at, row->at, sizeof run->now.at);
  g_array_append_val (run->log, run->now);
}

static void
take_event (gpointer data, const OqcLabEventRow *row)
{
  OqcLabRun *run = ((Loader *) data)->run;
  OqcLabSample *sample = find_sample (run, row->sample);
  OqcLabEvent *self = g_new (OqcLabEvent, 1);

  *self = (OqcLabEvent){ find_word (oqc_lab_event_names, row->kind),
                         row->number,
                         g_strdup (row->at),
                         row->elapsed_s,
                         row->exposure_s,
                         g_strdup (row->text),
                         row->sample,
                         row->seconds,
                         row->temperature_c,
                         row->humidity_rh,
                         g_strdup (row->person) };
  g_ptr_array_add (run->events, self);
  if (self->kind == OQC_LAB_EVENT_SAMPLE_FAILED && sample != NULL)
    sample->failure = self;
}

static void
take_readout (gpointer data, const OqcLabReadoutRow *row)
{
  Loader *loader = data;
  OqcLabSample *sample = find_sample (loader->run, row->sample);
  OqcLabReadout *self = loader->readout = sample != NULL ? g_new (OqcLabReadout, 1) : NULL;

  if (self == NULL)
    return;
  *self =
      (OqcLabReadout){ find_word (oqc_lab_readout_names, row->kind),
                       row->number,
                       g_strdup (row->at),
                       row->elapsed_s,
                       row->exposure_s,
                       row->temperature_c,
                       row->humidity_rh,
                       oqc_outcome_from_string (row->outcome),
                       g_strdup (row->reason),
                       row->current_a,
                       row->luminance,
                       g_strdup (row->person),
                       g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_step_result_unref) };
  g_ptr_array_add (sample->readouts, self);
  if (self->kind == OQC_LAB_READOUT_BASELINE && self->outcome != OQC_OUTCOME_FAIL)
    sample->baseline = self;
  else if (self->kind == OQC_LAB_READOUT_FINAL)
    sample->final = self;
}

static void
take_step (gpointer data, const OqcStepRow *row)
{
  OqcLabReadout *readout = ((Loader *) data)->readout;

  if (readout != NULL)
    g_ptr_array_add (readout->steps, oqc_step_result_new_from_row (row));
}

static void
take_value (gpointer data, const OqcLabValueRow *row)
{
  OqcLabValue value = { g_strdup (row->name), g_strdup (row->unit), g_strdup (row->at),
                        row->value };

  g_ptr_array_add (((Loader *) data)->run->values, g_memdup2 (&value, sizeof value));
}

static void
note_damage (gpointer run, const OqcDamage *damage)
{
  ((OqcLabRun *) run)->altered = TRUE;
}

/* From the timed readouts alone, as they were all taken in the same air and with the same aim. */
static void
estimate_lifetime (gpointer data, gpointer unused)
{
  OqcLabSample *sample = data;
  g_autofree double *times = g_new (double, sample->readouts->len);
  g_autofree double *light = g_new (double, sample->readouts->len);
  gsize count = 0;

  for (guint i = 0; i < sample->readouts->len; i++)
    {
      const OqcLabReadout *readout = sample->readouts->pdata[i];

      if (readout->kind == OQC_LAB_READOUT_TIMED && readout->luminance > 0)
        {
          times[count] = readout->exposure_s;
          light[count++] = readout->luminance;
        }
    }
  sample->lifetime = oqc_lifetime_estimate (times, light, count);
}

static gboolean
read_rows (Loader *loader, const char *name, OqcLabLoadFlags flags, GError **error)
{
  static const OqcLabVisitor visitor = { take_run,     take_sample, take_point, take_event,
                                         take_readout, take_step,   take_value };
  OqcLabRun *self = loader->run;
  gboolean ok = oqc_store_read_lab_runs (loader->store, name, &visitor, loader, error);

  if (loader->error != NULL)
    g_propagate_error (ok ? error : NULL, loader->error);
  if (!ok || loader->error != NULL)
    return FALSE;
  if (self->summary.id == NULL)
    return oqc_app_refuse (error, "there is no run '%s'; 'oqc lab list' shows them", name);
  return oqc_store_read_lab_rows (loader->store, self->summary.id, (flags & OQC_LAB_LOAD_LOG) != 0,
                                  &visitor, loader, error)
         && ((flags & OQC_LAB_LOAD_CHECKED) == 0
             || (oqc_store_verify (loader->store, self->summary.id, note_damage, self, NULL, error)
                 && oqc_store_read_digest (loader->store, self->summary.id, &self->digest, error)));
}

OqcLabRun *
oqc_lab_run_load (OqcRecords *records, const char *name, OqcLabLoadFlags flags, GError **error)
{
  g_autoptr (OqcLabRun) self = g_atomic_rc_box_new0 (OqcLabRun);
  g_autofree char *clean = oqc_label_clean_title (name, "the run's name", error);
  Loader loader = { oqc_records_get_store (records), .run = self };

  self->now = (OqcLabPoint){ .target_c = NAN, NAN, NAN, NAN, NAN, NAN };
  self->log = g_array_new (FALSE, FALSE, sizeof (OqcLabPoint));
  self->samples = g_ptr_array_new_with_free_func (sample_free);
  self->events = g_ptr_array_new_with_free_func (event_free);
  self->values = g_ptr_array_new_with_free_func (value_free);
  if (clean == NULL || !oqc_store_begin_reading (loader.store, error)
      || !oqc_store_end (loader.store, read_rows (&loader, clean, flags, error), error))
    return NULL;
  if (self->test != NULL && self->test->kind == OQC_LAB_LIFETIME)
    g_ptr_array_foreach (self->samples, estimate_lifetime, NULL);
  return g_steal_pointer (&self);
}

double
oqc_lab_run_get_progress (const OqcLabRun *self)
{
  if (self->test == NULL)
    return 0;
  if (self->now.stage > OQC_LAB_STAGE_EXPOSURE)
    return 1;
  return self->test->kind == OQC_LAB_MANUAL
             ? (double) self->now.phase / oqc_lab_test_count_phases (self->test)
             : self->summary.exposure_s / self->summary.planned_s;
}

double
oqc_lab_run_get_time_left_s (const OqcLabRun *self)
{
  const OqcLabPoint *now = &self->now;

  if (self->test == NULL || self->test->kind == OQC_LAB_MANUAL)
    return NAN;

  double recovery_s = (double) self->test->recovery_ns / OQC_S;

  if (self->summary.state == OQC_LAB_ENDED || now->stage == OQC_LAB_STAGE_FINAL)
    return 0;
  if (now->stage == OQC_LAB_STAGE_RECOVERY)
    return recovery_s - now->phase_s;

  double transit_s = now->phase > 0 ? (now->elapsed_s - now->exposure_s) / (now->phase + 1) : 0;

  return self->summary.planned_s - now->exposure_s + recovery_s
         + transit_s * (oqc_lab_test_count_phases (self->test) - 1 - now->phase);
}

const OqcLabEvent *
oqc_lab_run_get_halt (const OqcLabRun *self)
{
  for (guint i = self->events->len; self->summary.state != OQC_LAB_RUNNING && i-- > 0;)
    {
      const OqcLabEvent *event = self->events->pdata[i];

      if (event->kind == OQC_LAB_EVENT_READING_WANTED && self->summary.is_attended)
        return event;
      if (event->kind <= OQC_LAB_EVENT_TROUBLE)
        return (OqcLabState) event->kind == self->summary.state ? event : NULL;
    }
  return NULL;
}

char *
oqc_lab_run_dup_next_command (const OqcLabRun *self)
{
  return self->summary.is_attended
             ? oqc_label_build_command ("oqc lab confirm", self->summary.name,
                                        " --temperature C [--humidity RH]")
             : oqc_label_build_command ("oqc lab resume", self->summary.name, "");
}

gboolean
oqc_lab_summary_clashes (const OqcLabSummary *self)
{
  return g_strcmp0 (self->name, self->given_name) != 0;
}
