/* A session: taking a run up where it stands, its stages, and leaving it safe. */
#include "app/bench/oqc-bench-choice.h"
#include "app/lab/oqc-lab-session.h"

#include "app/station/oqc-unit.h"
#include "pattern-library/oqc-pattern.h"

static gboolean
enter (OqcLabSession *self, OqcLabStage stage, guint phase, GError **error)
{
  /* Only the final check stays in the air of the stage before it. */
  self->within &= stage == OQC_LAB_STAGE_FINAL;
  self->stage = stage;
  self->phase = phase;
  self->phase_ns = self->confirmed_ns = 0;
  return oqc_lab_log_point (self, error);
}

static gboolean
await_room (OqcLabSession *self, GError **error)
{
  return self->test->kind == OQC_LAB_MANUAL || (self->within && self->air.is_room)
         || oqc_lab_hold (self, 0, error);
}

static gboolean
take_baseline (OqcLabSession *self, GError **error)
{
  gboolean is_lifetime = self->test->kind == OQC_LAB_LIFETIME;

  return await_room (self, error) && oqc_lab_check_samples (self, OQC_LAB_READOUT_BASELINE, error)
         && (self->test->kind == OQC_LAB_MANUAL
             || oqc_lab_ask (
                 self, FALSE,
                 g_strdup_printf ("See that the samples are in the chamber%s, and close it",
                                  is_lifetime ? " with the light meter on sample 1" : ""),
                 error))
         && enter (self, OQC_LAB_STAGE_EXPOSURE, 0, error)
         && (!self->pace->until_exposure
             || oqc_lab_halt (self, OQC_LAB_EVENT_PAUSED, g_strdup ("Paused after the baseline"),
                              error));
}

static gboolean
follow_instruction (OqcLabSession *self, GError **error)
{
  const char *instruction = self->test->instructions[self->phase];

  if (!oqc_lab_ask (self, TRUE, g_strdup (instruction), error))
    return FALSE;
  /* With its event, so that no crash has a carton dropped twice. */
  self->phase++;
  return oqc_lab_log_event (self, OQC_LAB_EVENT_STEP_DONE, 0, NAN,
                            g_strconcat ("Done: ", instruction, NULL), error);
}

static gboolean
expose (OqcLabSession *self, GError **error)
{
  const OqcLabTest *test = self->test;
  guint n_phases = oqc_lab_test_count_phases (test);

  while (test->kind == OQC_LAB_MANUAL && self->phase < n_phases)
    if (!follow_instruction (self, error))
      return FALSE;
  while (test->kind != OQC_LAB_MANUAL)
    {
      if (!oqc_lab_hold (self, test->duration_ns, error) || !oqc_lab_power_down (self, error))
        return FALSE;
      if (!oqc_lab_has_survivor (self))
        return oqc_lab_log_point (self, error);
      if (self->phase + 1 >= n_phases)
        break;
      if (!enter (self, OQC_LAB_STAGE_EXPOSURE, self->phase + 1, error))
        return FALSE;
    }
  return enter (self, OQC_LAB_STAGE_RECOVERY, 0, error);
}

static gboolean
recover (OqcLabSession *self, GError **error)
{
  return (self->test->recovery_ns == 0 || oqc_lab_hold (self, self->test->recovery_ns, error))
         && enter (self, OQC_LAB_STAGE_FINAL, 0, error);
}

static gboolean
work (OqcLabSession *self, GError **error)
{
  if ((self->stage == OQC_LAB_STAGE_BASELINE && !take_baseline (self, error))
      || (self->stage == OQC_LAB_STAGE_EXPOSURE && oqc_lab_has_survivor (self)
          && !expose (self, error))
      || (self->stage == OQC_LAB_STAGE_RECOVERY && !recover (self, error))
      || (self->stage == OQC_LAB_STAGE_FINAL
          && !(await_room (self, error)
               && oqc_lab_check_samples (self, OQC_LAB_READOUT_FINAL, error))))
    return FALSE;
  return oqc_lab_store_verdict (self->records, self->run->summary.name, NULL, error);
}

static void
take_up (OqcLabSession *self)
{
  const OqcLabRun *run = self->run;

  self->test = run->test;
  self->n_samples = MIN (run->samples->len, OQC_MOST_SOCKETS);
  self->stage = run->now.stage;
  self->phase = run->now.phase;
  self->phase_ns = llround (run->now.phase_s * OQC_S);
  self->confirmed_ns = llround (run->now.confirmed_s * OQC_S);
  /* Nobody timed a transit that a gap fell into, so it is done again, from the dwell before. */
  if (oqc_lab_is_in_transit (self))
    {
      self->phase--;
      self->phase_ns = self->confirmed_ns = OQC_LAB_ARRIVED_NS;
    }
  if (run->events->len > 0)
    self->last_event = ((OqcLabEvent *) run->events->pdata[run->events->len - 1])->number;
  for (guint i = 0; i < self->n_samples; i++)
    {
      const OqcLabSample *sample = run->samples->pdata[i];
      OqcLabSeat *seat = &self->seats[i];

      *seat =
          (OqcLabSeat){ sample->failure != NULL, sample->baseline != NULL, sample->final != NULL };
      for (guint j = 0; j < sample->readouts->len; j++)
        {
          const OqcLabReadout *readout = sample->readouts->pdata[j];

          seat->n_baselines += readout->kind == OQC_LAB_READOUT_BASELINE;
          seat->n_timed += readout->kind == OQC_LAB_READOUT_TIMED;
          seat->failed |=
              readout->kind == OQC_LAB_READOUT_TIMED && readout->outcome == OQC_OUTCOME_FAIL;
        }
      seat->next_due = seat->n_timed;
    }
  oqc_lab_rewind_readouts (self);
}

/* Also by an order that its last session did not live to see. */
static gboolean
was_stopped (const OqcLabRun *run)
{
  for (guint i = run->events->len; i-- > 0;)
    {
      OqcLabEventKind kind = ((OqcLabEvent *) run->events->pdata[i])->kind;

      if (kind == OQC_LAB_EVENT_STOPPED || kind == OQC_LAB_EVENT_STOP_ASKED)
        return TRUE;
      if (kind == OQC_LAB_EVENT_RUNNING)
        break;
    }
  return FALSE;
}

/* Returns: (transfer full): claimed, and as it stands under that claim. */
static OqcLabRun *
claim (OqcRecords *records, const char *name, GError **error)
{
  OqcStore *store = oqc_records_get_store (records);

  if (!oqc_store_begin (store, error))
    return NULL;

  g_autoptr (OqcLabRun) run = oqc_lab_load_open (records, name, error);
  gboolean ok = run != NULL
                && (!run->summary.is_attended
                    || oqc_app_refuse (error, "another program is running %s; see 'oqc lab status'",
                                       run->summary.name))
                && oqc_store_claim (store, run->summary.id, error);

  return oqc_store_end (store, ok, error) ? g_steal_pointer (&run) : NULL;
}

static gboolean
connect_bench (OqcLabSession *self, GError **error)
{
  const OqcLabRun *run = self->run;
  gboolean was_virtual = g_strcmp0 (run->fixture_file, OQC_VIRTUAL_FIXTURE) == 0;

  if (run->summary.simulated != oqc_equipment_is_simulated (self->equipment)
      || was_virtual != oqc_equipment_is_virtual (self->equipment))
    return oqc_app_refuse (error, "the run %s began on %s; resume it there", run->summary.name,
                           was_virtual              ? "--fixture virtual"
                           : run->summary.simulated ? "oqc-bench"
                                                    : "real equipment");
  if (!oqc_lab_check_sockets (self->equipment, self->test, self->n_samples, error)
      || !oqc_lab_connect (self->equipment, run->profile, self->n_samples, run->virtual_chamber,
                           run->virtual_faults, run->seed, error))
    return FALSE;
  oqc_equipment_restore_wear (self->equipment, run->wear);
  self->clock_origin_ns =
      oqc_equipment_now_ns (self->equipment) - llround (run->now.elapsed_s * OQC_S);
  if (oqc_lab_test_is_powered (self->test))
    {
      self->frames[0] =
          oqc_pattern_draw (self->test->pattern, &run->profile->module.window.format, error);
      if (self->frames[0] == NULL)
        return FALSE;
      self->frames[1] = oqc_frame_new_inverse (self->frames[0]);
    }
  return self->test->kind == OQC_LAB_MANUAL
         || oqc_lab_find_chamber (self->equipment, &self->chamber, error);
}

/* Only the system clock can tell how long it was, and nothing is counted by it. */
static gboolean
log_gap (OqcLabSession *self, GError **error)
{
  static const char *const causes[] = {
    [OQC_LAB_WAITING] = "it waited for a technician",
    [OQC_LAB_PAUSED] = "it was paused",
    [OQC_LAB_STOPPED] = "it was stopped",
    [OQC_LAB_TROUBLE] = "trouble with the equipment",
    [OQC_LAB_INTERRUPTED] = "its program was killed, or the computer lost power",
  };
  g_autoptr (GDateTime) then = g_date_time_new_from_iso8601 (self->run->now.at, NULL);

  if (then == NULL)
    return TRUE;

  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  double seconds = (double) g_date_time_difference (now, then) / G_TIME_SPAN_SECOND;
  g_autofree char *time = seconds >= 0 ? oqc_quantity_format_time (seconds)
                                       : g_strdup ("an unknown time (the system clock went back)");

  return oqc_lab_log_event (
      self, OQC_LAB_EVENT_GAP, 0, seconds >= 0 ? seconds : NAN,
      g_strdup_printf ("Not watched for %s, after: %s", time, causes[self->run->summary.state]),
      error);
}

static gboolean
log_start (OqcLabSession *self, GError **error)
{
  g_autoptr (GPtrArray) instruments = oqc_instrument_list_new ();
  GString *text = g_string_new (NULL);

  oqc_equipment_list_instruments (self->equipment, instruments);
  g_string_printf (text, "Running on %s", oqc_equipment_get_name (self->equipment));
  for (guint i = 0; i < instruments->len; i++)
    g_string_append_printf (text, "%s%s", i == 0 ? ", with " : "; ",
                            ((OqcInstrumentUse *) instruments->pdata[i])->identity);
  if (self->test->kind != OQC_LAB_MANUAL)
    g_string_append_printf (text, "; %s",
                            self->chamber != NULL ? oqc_chamber_get_identity (self->chamber)
                                                  : "a manual chamber");
  return oqc_lab_log_event (self, OQC_LAB_EVENT_RUNNING, 0, NAN, g_string_free (text, FALSE),
                            error);
}

/* After a pause or trouble the chamber stays as it is, so that a reboot is no thermal cycle. */
static void
leave_chamber (OqcLabSession *self, const GError *cause)
{
  OqcClimate room = oqc_lab_get_air (self->run, OQC_LAB_STAGE_BASELINE, 0).target;
  gboolean was_asked = self->halt == OQC_LAB_EVENT_STOPPED
                       && g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_autoptr (GError) trouble = NULL;

  if (self->chamber == NULL || (cause != NULL && !was_asked))
    return;
  if (!(cause == NULL && self->air.is_room ? oqc_chamber_stop (self->chamber, &trouble)
                                           : oqc_chamber_set (self->chamber, &room, &trouble)))
    oqc_lab_tell (self, g_strdup_printf ("Stop the chamber by hand: %s", trouble->message));
  else if (cause != NULL || !self->air.is_room || !oqc_chamber_can_stop (self->chamber))
    oqc_lab_tell (self, g_strdup ("The chamber is going to room temperature; stop it there"));
}

/* Takes @cause, which is NULL if the run has ended. Returns: FALSE if something needs repair. */
static gboolean
leave (OqcLabSession *self, GError *cause, GError **error)
{
  g_autoptr (GError) why = cause;
  g_autoptr (GError) trouble = NULL;
  gboolean is_orderly = why == NULL || g_error_matches (why, G_IO_ERROR, G_IO_ERROR_CANCELLED);

  self->wants_reading = FALSE;
  oqc_lab_power_down (self, &trouble);

  /* An order to stop may have come while a prompt waited. */
  g_autoptr (GError) order = NULL;

  if (why != NULL && is_orderly && !oqc_lab_take_orders (self, &order)
      && self->halt == OQC_LAB_EVENT_STOPPED)
    {
      g_error_free (why);
      why = g_steal_pointer (&order);
    }
  leave_chamber (self, why);
  if (trouble != NULL)
    {
      if (!is_orderly)
        g_prefix_error (&trouble, "%s.\nPowering down, ", why->message);
      g_clear_error (&why);
      why = g_steal_pointer (&trouble);
      is_orderly = FALSE;
      self->halt = self->halt == OQC_LAB_EVENT_STOPPED ? self->halt : OQC_LAB_EVENT_TROUBLE;
    }
  if (why == NULL)
    return TRUE;

  gboolean is_pause = is_orderly && self->halt == OQC_LAB_EVENT_TROUBLE;
  char *text = g_strdup (is_pause ? "Paused" : why->message);

  *text = g_ascii_toupper (*text);
  if (!oqc_lab_log_event (self, is_pause ? OQC_LAB_EVENT_PAUSED : self->halt, 0, NAN, text,
                          is_orderly ? error : NULL)
      && is_orderly)
    return FALSE;
  if (!is_orderly)
    g_propagate_error (error, g_steal_pointer (&why));
  return is_orderly;
}

static gboolean
attend (OqcLabSession *self, GError **error)
{
  GError *cause = NULL;

  take_up (self);
  /* A bench that is not there leaves no row, however often a service tries again. */
  if (!connect_bench (self, error))
    return FALSE;
  if (self->technician->name == NULL && was_stopped (self->run))
    return TRUE;
  if (log_gap (self, &cause) && log_start (self, &cause))
    work (self, &cause);
  return leave (self, cause, error);
}

static gboolean
make_safe (OqcLabSession *self, GError **error)
{
  const OqcLabPoint *last = &self->run->now;
  OqcChamberState state = { 0 };

  take_up (self);
  if (!connect_bench (self, error)
      || (self->chamber != NULL && !oqc_chamber_read (self->chamber, &state, error)))
    return FALSE;
  /* By now somebody else may be using it. */
  if (state.running
      && fabs (state.measured.temperature_c - last->target_c) <= self->test->tolerance_k)
    leave_chamber (self, NULL);
  else if (self->test->kind != OQC_LAB_MANUAL)
    oqc_lab_tell (self, g_strdup ("The chamber is left as it is"));
  return TRUE;
}

static gboolean
open_session (OqcRecords *records, OqcEquipment *equipment, const char *name,
              const OqcTechnician *technician, const OqcLabPace *pace, GCancellable *cancellable,
              gboolean (*task) (OqcLabSession *self, GError **error), GError **error)
{
  g_autoptr (OqcLabRun) run = claim (records, name, error);
  OqcLabSession self = {
    .records = records,
    .equipment = equipment,
    .technician = technician,
    .pace = pace,
    .cancellable = cancellable,
    .run = run,
    .halt = OQC_LAB_EVENT_TROUBLE,
    .air.target = { NAN, NAN },
    .measured = { NAN, NAN },
    .doubted = { NAN, NAN },
    .lowest_c = NAN,
    .highest_c = NAN,
  };

  if (run == NULL)
    return FALSE;

  gboolean ok = task (&self, error);

  for (gsize i = 0; i < G_N_ELEMENTS (self.frames); i++)
    g_clear_pointer (&self.frames[i], oqc_frame_unref);
  oqc_store_release (oqc_records_get_store (records), run->summary.id);
  return ok;
}

OqcLabRun *
oqc_lab_go_on (OqcRecords *records, OqcEquipment *equipment, const char *name,
               const OqcTechnician *technician, const OqcLabPace *pace, GCancellable *cancellable,
               GError **error)
{
  return open_session (records, equipment, name, technician, pace, cancellable, attend, error)
             ? oqc_lab_run_load (records, name, OQC_LAB_LOAD_BRIEF, error)
             : NULL;
}

gboolean
oqc_lab_make_safe (OqcRecords *records, OqcEquipment *equipment, const char *name,
                   const OqcTechnician *technician, GError **error)
{
  return open_session (records, equipment, name, technician, &(OqcLabPace){ 0 }, NULL, make_safe,
                       error);
}
