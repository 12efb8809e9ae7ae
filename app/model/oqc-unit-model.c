#include "app/model/oqc-unit-model.h"

/* A press that comes sooner than this after a check appeared was meant for the one before. */
#define LOOK_TIME_MS 250

struct _OqcUnitModel
{
  GObject parent_instance;
  OqcWorker *worker;
  OqcLot *lot;
  char *operator_name;
  OqcPowerState power;

  OqcUnitJob *job; /* while a unit runs */
  gboolean stopping, unattended;
  gboolean can_judge;
  guint look_timer;

  guint sample;
  char *serial;
  GHashTable *results; /* step name to OqcStepResult */
  const OqcStep *check;
  OqcQuestion question;
  OqcNotice *notice;
  OqcFrame *glass;
  char *flaws;
};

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
withdraw_question (OqcUnitModel *self)
{
  self->can_judge = FALSE;
  g_clear_handle_id (&self->look_timer, g_source_remove);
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

static void
on_look_time_over (gpointer data)
{
  OqcUnitModel *self = data;

  self->look_timer = 0;
  self->can_judge = TRUE;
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
  if (!oqc_unit_model_is_visual (step))
    {
      self->check = NULL;
      show_work (self, "Measuring", step->title);
    }
}

static void
on_question (OqcUnitModel *self, const OqcUnitEvent *event)
{
  if (self->stopping)
    return;
  forget_view (self);
  self->check = event->step;
  self->question = event->question;
  self->glass = event->glass != NULL ? oqc_frame_ref (event->glass) : NULL;
  self->flaws = g_strdup (event->flaws);
  if (event->question == OQC_QUESTION_LOOK)
    self->look_timer = g_timeout_add_once (LOOK_TIME_MS, on_look_time_over, self);
}

static void
begin_stopping (OqcUnitModel *self)
{
  show_work (self, "Stopping", "Leave the module in until the power is off.");
  self->stopping = TRUE;
  self->check = NULL;
  withdraw_question (self);
}

static void
on_power_changed (OqcUnitModel *self, OqcPowerState power)
{
  self->power = power;
  self->check = NULL;
  show_work (self, power == OQC_POWER_ON ? "Powering up" : "Saving", "");
}

static void
on_ended (OqcUnitModel *self, const OqcUnitEvent *event)
{
  self->job = NULL;
  self->stopping = FALSE;
  self->check = NULL;
  withdraw_question (self);
  take_lot (self, event->lot);
  if (event->unit == NULL)
    {
      take_notice (self, oqc_notice_new_for_unit_error (event->error));
      return;
    }
  for (guint i = 0; i < event->unit->run->steps->len; i++)
    keep_result (self, g_ptr_array_index (event->unit->run->steps, i));
  take_notice (self, oqc_notice_new_for_unit (self->lot, event->unit, self->unattended));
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
  g_signal_emit (self, changed_signal, 0);
  if (event->kind == OQC_UNIT_EVENT_ENDED)
    g_signal_emit (self, ended_signal, 0);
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
  begin_unit (self, "");
  take_notice (self, oqc_notice_new_for_lot (lot, untested));
  g_signal_emit (self, changed_signal, 0);
}

void
oqc_unit_model_leave_lot (OqcUnitModel *self)
{
  g_return_if_fail (self->job == NULL);

  g_clear_pointer (&self->lot, oqc_lot_unref);
}

void
oqc_unit_model_start (OqcUnitModel *self, const char *serial, const char *fault)
{
  OqcUnitRequest request = { .operator_name = self->operator_name };

  if (self->job != NULL || self->lot == NULL || self->lot->next_sample == 0)
    return;
  begin_unit (self, serial);
  request.serial = self->serial;
  show_work (self, "Starting", "");
  self->job =
      oqc_unit_job_submit (self->worker, self->lot, &request, fault, on_event, G_OBJECT (self));
  g_signal_emit (self, changed_signal, 0);
}

void
oqc_unit_model_judge (OqcUnitModel *self, const char *const *defects)
{
  if (!self->can_judge)
    return;
  withdraw_question (self);
  oqc_unit_job_answer (self->job, defects);
  g_signal_emit (self, changed_signal, 0);
}

char *
oqc_unit_model_enter_light (OqcUnitModel *self, const char *text)
{
  g_autoptr (GError) error = NULL;
  OqcLight light;

  if (!oqc_unit_model_wants_light (self))
    return NULL;
  if (!oqc_inspector_parse_light (text, self->question == OQC_QUESTION_DARK, &light, &error))
    return g_strdup_printf ("That is not a reading: %s.", error->message);
  self->check = NULL;
  oqc_unit_job_answer_light (self->job, &light);
  g_signal_emit (self, changed_signal, 0);
  return NULL;
}

void
oqc_unit_model_stop (OqcUnitModel *self)
{
  if (self->job == NULL || self->stopping)
    return;
  begin_stopping (self);
  oqc_unit_job_cancel (self->job);
  g_signal_emit (self, changed_signal, 0);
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

const char *
oqc_unit_model_get_operator (OqcUnitModel *self)
{
  return self->operator_name;
}

gboolean
oqc_unit_model_is_running (OqcUnitModel *self)
{
  return self->job != NULL;
}

gboolean
oqc_unit_model_can_judge (OqcUnitModel *self)
{
  return self->can_judge;
}

gboolean
oqc_unit_model_wants_light (OqcUnitModel *self)
{
  return self->check != NULL && self->question != OQC_QUESTION_LOOK;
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

  forget_view (self);
  take_notice (self, NULL);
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
