#include "app/model/oqc-unit-model-private.h"

#include "app/oqc-i18n.h"

#define LONGEST_LAST_CALL_MS 2000

G_DEFINE_FINAL_TYPE (OqcUnitModel, oqc_unit_model, G_TYPE_OBJECT)

static guint changed_signal, ended_signal;

static void
take_notice (OqcUnitModel *self, OqcNotice *notice)
{
  g_clear_pointer (&self->notice, oqc_notice_free);
  self->notice = notice;
}

static void
show_work (OqcUnitModel *self, const char *heading, const char *detail)
{
  if (!self->stopping)
    take_notice (self, oqc_notice_new (OQC_NOTICE_WORKING, heading, detail, ""));
}

static void
forget_view (OqcUnitModel *self)
{
  g_clear_pointer (&self->glass, oqc_frame_unref);
  g_clear_pointer (&self->flaws, g_free);
}

static void
begin_unit (OqcUnitModel *self, const char *serial)
{
  g_free (self->serial);
  self->serial = g_strstrip (g_strdup (serial));
  self->sample = self->lot->next_sample;
  self->unattended = FALSE;
  g_hash_table_remove_all (self->results);
  g_ptr_array_set_size (self->findings, 0);
  g_hash_table_remove_all (self->recorded);
  g_clear_pointer (&self->unrecorded, g_free);
  g_clear_pointer (&self->verdict_id, g_free);
  forget_view (self);
}

static void
take_lot (OqcUnitModel *self, OqcLot *lot)
{
  oqc_lot_ref (lot);
  g_clear_pointer (&self->lot, oqc_lot_unref);
  self->lot = lot;
}

static void
keep_result (OqcUnitModel *self, OqcStepResult *result)
{
  g_hash_table_replace (self->results, result->name, oqc_step_result_ref (result));
}

void
oqc_unit_model_emit_changed (OqcUnitModel *self)
{
  g_signal_emit (self, changed_signal, 0);
}

gboolean
oqc_unit_model_is_visual (const OqcStep *step)
{
  return step->kind == OQC_STEP_COSMETIC || step->kind == OQC_STEP_PATTERN;
}

static void
on_step_started (OqcUnitModel *self, const OqcStep *step)
{
  /* No step starts before the bench has been made safe. */
  if (self->power == OQC_POWER_UNKNOWN)
    self->power = OQC_POWER_OFF;
  /* It may be one whose answer has been taken back. */
  g_hash_table_remove (self->results, step->name);
  for (guint i = self->findings->len; i-- > 0;)
    if (g_str_equal (((OqcFinding *) self->findings->pdata[i])->step, step->name))
      g_ptr_array_remove_index (self->findings, i);
  /* A reading that is taken while the operator looks leaves the question on the screen. */
  if (!oqc_unit_model_is_visual (step) && self->phase == OQC_PHASE_WORKING)
    {
      self->check = NULL;
      show_work (self, _ ("Measuring"), oqc_translate (step->title));
    }
}

static void
on_question (OqcUnitModel *self, const OqcUnitEvent *event)
{
  static const OqcPhase phases[] = {
    [OQC_QUESTION_LOOK] = OQC_PHASE_LOOKING,        [OQC_QUESTION_LIGHT] = OQC_PHASE_READING,
    [OQC_QUESTION_DARK] = OQC_PHASE_READING,        [OQC_QUESTION_DOTS] = OQC_PHASE_COUNTING,
    [OQC_QUESTION_LAST_CALL] = OQC_PHASE_LAST_CALL,
  };

  if (self->stopping)
    return;
  forget_view (self);
  self->check = event->step;
  self->question = event->question;
  self->glass = event->glass != NULL ? oqc_frame_ref (event->glass) : NULL;
  self->flaws = g_strdup (event->flaws);
  self->may_go_back = event->may_go_back;
  self->count = 0;
  self->phase = phases[event->question];
  if (self->phase == OQC_PHASE_COUNTING)
    show_work (self, _ ("Attention check"), "");
  if (self->phase == OQC_PHASE_LAST_CALL)
    {
      show_work (self, _ ("All checks are answered"),
                 _ ("Step back now to see the last pattern again."));
      oqc_unit_model_start_wait (self,
                                 MIN (self->settings->look_time_ms * 3 / 2, LONGEST_LAST_CALL_MS));
    }
  else if (self->phase != OQC_PHASE_READING)
    oqc_unit_model_start_wait (self, self->settings->look_time_ms);
}

static void
drop_question (OqcUnitModel *self)
{
  if (self->sheet != NULL)
    self->unrecorded = oqc_flaw_sheet_list (self->sheet, FALSE);
  self->check = NULL;
  oqc_unit_model_withdraw_question (self);
}

static void
begin_stopping (OqcUnitModel *self)
{
  show_work (self, _ ("Stopping"), _ ("Leave the module in until the power is off."));
  self->stopping = TRUE;
  drop_question (self);
}

static void
on_power_changed (OqcUnitModel *self, OqcPowerState power)
{
  self->power = power;
  /* A reading may end the unit while the operator looks. */
  drop_question (self);
  show_work (self, power == OQC_POWER_ON ? _ ("Powering up") : _ ("Saving"), "");
}

static void
on_ended (OqcUnitModel *self, const OqcUnitEvent *event)
{
  self->job = NULL;
  self->stopping = FALSE;
  self->check = NULL;
  oqc_unit_model_withdraw_question (self);
  oqc_unit_model_start_wait (self, MIN (self->settings->look_time_ms, LONGEST_LAST_CALL_MS));
  take_lot (self, event->lot);
  if (event->unit == NULL)
    {
      take_notice (self, oqc_notice_new_for_unit_error (event->error, event->refusal));
      return;
    }
  for (guint i = 0; i < event->unit->run->steps->len; i++)
    keep_result (self, g_ptr_array_index (event->unit->run->steps, i));
  self->verdict_id = g_strdup (event->unit->id);
  take_notice (self, oqc_notice_new_for_unit (self->lot, event->unit, self->unattended));
  oqc_notice_add_unrecorded (self->notice, self->unrecorded);
}

static void
on_event (GObject *object, const OqcUnitEvent *event)
{
  OqcUnitModel *self = OQC_UNIT_MODEL (object);

  switch (event->kind)
    {
    case OQC_UNIT_EVENT_POWER:
      on_power_changed (self, event->power);
      break;
    case OQC_UNIT_EVENT_STEP_STARTED:
      on_step_started (self, event->step);
      break;
    case OQC_UNIT_EVENT_QUESTION:
      on_question (self, event);
      break;
    case OQC_UNIT_EVENT_UNATTENDED:
      self->unattended = TRUE;
      begin_stopping (self);
      break;
    case OQC_UNIT_EVENT_STEP_DONE:
      keep_result (self, event->result);
      break;
    case OQC_UNIT_EVENT_ENDED:
      on_ended (self, event);
      break;
    }
  oqc_unit_model_emit_changed (self);
  if (event->kind == OQC_UNIT_EVENT_ENDED)
    g_signal_emit (self, ended_signal, 0);
}

static gboolean
is_verdict_voided (OqcUnitModel *self)
{
  for (guint i = 0; i < self->lot->units->len; i++)
    {
      const OqcUnit *unit = g_ptr_array_index (self->lot->units, i);

      if (unit->voided != NULL && g_strcmp0 (unit->id, self->verdict_id) == 0)
        return TRUE;
    }
  return FALSE;
}

static void
show_ready (OqcUnitModel *self)
{
  begin_unit (self, "");
  take_notice (self, oqc_notice_new_for_lot (self->lot, self->untested));
}

static void
on_lot_seen (gpointer data, OqcLot *lot)
{
  OqcUnitModel *self = data;
  gboolean was_held = oqc_unit_model_get_hold (self) != NULL;

  if (self->job != NULL || !g_str_equal (lot->id, self->lot->id) || oqc_lot_is_as (lot, self->lot))
    return;
  take_lot (self, lot);
  if (self->notice->kind == OQC_NOTICE_READY || is_verdict_voided (self)
      || (was_held && self->notice->kind == OQC_NOTICE_REFUSED))
    show_ready (self);
  oqc_unit_model_emit_changed (self);
}

/* Defaults must not stand in for a broken file, which may ask for more care than they do. */
static gboolean
load_settings (OqcUnitModel *self)
{
  g_autoptr (GError) error = NULL;
  OqcCycleSettings *settings = oqc_cycle_settings_load (&error);

  if (settings == NULL)
    {
      take_notice (self, oqc_notice_new (OQC_NOTICE_TROUBLE, _ ("The settings cannot be read"),
                                         error->message,
                                         _ ("Correct that file or remove it, then press Enter.")));
      return FALSE;
    }
  oqc_cycle_settings_free (self->settings);
  self->settings = settings;
  return TRUE;
}

void
oqc_unit_model_set_lot (OqcUnitModel *self, OqcLot *lot, const char *operator_name,
                        const char *untested)
{
  g_return_if_fail (self->job == NULL);

  take_lot (self, lot);
  g_free (self->operator_name);
  self->operator_name = g_strdup (operator_name != NULL ? operator_name : lot->operator_name);
  self->power = OQC_POWER_OFF;
  g_free (self->untested);
  self->untested = g_strdup (untested);
  g_clear_pointer (&self->watch, oqc_lot_watch_stop);
  self->watch = oqc_lot_watch_start (self->worker, on_lot_seen, self);
  show_ready (self);
  load_settings (self);
  oqc_unit_model_emit_changed (self);
}

void
oqc_unit_model_leave_lot (OqcUnitModel *self)
{
  g_return_if_fail (self->job == NULL);

  oqc_unit_model_withdraw_question (self);
  g_clear_pointer (&self->watch, oqc_lot_watch_stop);
  g_clear_pointer (&self->lot, oqc_lot_unref);
}

void
oqc_unit_model_start (OqcUnitModel *self, const char *serial, const char *fault)
{
  OqcUnitRequest request = { .operator_name = self->operator_name };

  if (self->job != NULL || self->lot == NULL || self->lot->next_sample == 0)
    return;
  if (load_settings (self))
    {
      gboolean checked = (guint) g_random_int_range (0, 100) < self->settings->attention_percent;

      begin_unit (self, serial);
      request.serial = self->serial;
      request.serial_pattern = self->settings->serial_pattern;
      show_work (self, _ ("Starting"), "");
      self->job = oqc_unit_job_submit (self->worker, self->lot, &request,
                                       checked ? OQC_ATTENTION_ANYWHERE : OQC_ATTENTION_NONE, fault,
                                       on_event, G_OBJECT (self));
      oqc_unit_model_withdraw_question (self);
    }
  oqc_unit_model_emit_changed (self);
}

void
oqc_unit_model_stop (OqcUnitModel *self)
{
  if (self->job == NULL || self->stopping)
    return;
  begin_stopping (self);
  oqc_unit_job_cancel (self->job);
  oqc_unit_model_emit_changed (self);
}

void
oqc_unit_model_abandon (OqcUnitModel *self)
{
  OqcUnitEvent end;

  if (self->job == NULL)
    return;
  oqc_unit_job_cancel (self->job);
  oqc_worker_wait (self->worker);
  end = oqc_unit_job_peek_end (self->job);
  /* A doubt left by the unit before stands, unless this one got as far as the bench. */
  if (end.unit != NULL || self->power != OQC_POWER_UNKNOWN)
    self->power = end.power;
  on_ended (self, &end);
}

const OqcLot *
oqc_unit_model_get_lot (OqcUnitModel *self)
{
  return self->lot;
}

gboolean
oqc_unit_model_is_running (OqcUnitModel *self)
{
  return self->job != NULL;
}

OqcPhase
oqc_unit_model_get_phase (OqcUnitModel *self)
{
  return self->phase;
}

const OqcCycleSettings *
oqc_unit_model_get_settings (OqcUnitModel *self)
{
  return self->settings;
}

const OqcEvent *
oqc_unit_model_get_hold (OqcUnitModel *self)
{
  const OqcEvent *cause = NULL;

  return oqc_lot_get_disposition (self->lot, &cause) == OQC_DISPOSITION_ON_HOLD ? cause : NULL;
}

OqcFlawSheet *
oqc_unit_model_get_sheet (OqcUnitModel *self)
{
  return self->sheet;
}

guint
oqc_unit_model_get_count (OqcUnitModel *self)
{
  return self->count;
}

gboolean
oqc_unit_model_wants_light (OqcUnitModel *self)
{
  return self->phase == OQC_PHASE_READING;
}

OqcPowerState
oqc_unit_model_get_power (OqcUnitModel *self)
{
  return self->power;
}

guint
oqc_unit_model_get_sample (OqcUnitModel *self)
{
  return self->sample;
}

const char *
oqc_unit_model_get_serial (OqcUnitModel *self)
{
  return self->serial;
}

const OqcStepResult *
oqc_unit_model_get_result (OqcUnitModel *self, guint index)
{
  const OqcStep *step = g_ptr_array_index (self->lot->profile->steps, index);

  return g_hash_table_lookup (self->results, step->name);
}

OqcLineAdvice
oqc_unit_model_get_line_advice (OqcUnitModel *self)
{
  const GPtrArray *steps = self->lot->profile->steps;
  OqcLineAdvice advice = { 0 };

  for (guint i = 0; i < steps->len && advice.n_suspects == 0; i++)
    if (((const OqcStep *) steps->pdata[i])->kind == OQC_STEP_LINES)
      oqc_line_advice_load (oqc_unit_model_get_result (self, i), &advice);
  return advice;
}

const OqcStep *
oqc_unit_model_get_check (OqcUnitModel *self)
{
  return self->check;
}

OqcQuestion
oqc_unit_model_get_question (OqcUnitModel *self)
{
  return self->question;
}

const OqcNotice *
oqc_unit_model_get_notice (OqcUnitModel *self)
{
  return self->notice;
}

OqcFrame *
oqc_unit_model_get_glass (OqcUnitModel *self)
{
  return self->glass;
}

const char *
oqc_unit_model_get_flaws (OqcUnitModel *self)
{
  return self->flaws;
}

static void
oqc_unit_model_finalize (GObject *object)
{
  OqcUnitModel *self = OQC_UNIT_MODEL (object);

  oqc_unit_model_withdraw_question (self);
  forget_view (self);
  take_notice (self, NULL);
  g_clear_pointer (&self->watch, oqc_lot_watch_stop);
  oqc_cycle_settings_free (self->settings);
  g_hash_table_unref (self->recorded);
  g_free (self->unrecorded);
  g_ptr_array_unref (self->findings);
  g_free (self->untested);
  g_free (self->verdict_id);
  g_clear_pointer (&self->lot, oqc_lot_unref);
  g_hash_table_unref (self->results);
  g_free (self->operator_name);
  g_free (self->serial);
  G_OBJECT_CLASS (oqc_unit_model_parent_class)->finalize (object);
}

static void
oqc_unit_model_class_init (OqcUnitModelClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_unit_model_finalize;
  changed_signal = g_signal_new ("changed", OQC_TYPE_UNIT_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  ended_signal = g_signal_new ("ended", OQC_TYPE_UNIT_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
}

static void
oqc_unit_model_init (OqcUnitModel *self)
{
  self->settings = oqc_cycle_settings_new ();
  self->findings = oqc_finding_list_new ();
  self->recorded = g_hash_table_new_full (NULL, NULL, NULL, g_object_unref);
  self->results =
      g_hash_table_new_full (g_str_hash, g_str_equal, NULL, (GDestroyNotify) oqc_step_result_unref);
}

OqcUnitModel *
oqc_unit_model_new (OqcWorker *worker)
{
  OqcUnitModel *self = g_object_new (OQC_TYPE_UNIT_MODEL, NULL);

  self->worker = worker;
  return self;
}
