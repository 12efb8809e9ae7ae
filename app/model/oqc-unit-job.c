#include "app/model/oqc-unit-job.h"

#include "app/model/oqc-fault-menu.h"
#include "app/model/oqc-wording.h"

struct _OqcUnitJob
{
  OqcUnitEventFunc func;
  GObject *listener;
  OqcLot *lot_before; /* keeps the steps of its profile alive */
  char *serial, *operator_name, *serial_pattern, *fault;
  char *trouble; /* to strike the virtual bench once the module is powered */
  OqcAttention attention;
  GCancellable *cancellable;
  GAsyncQueue *answers; /* of Answer */

  /* Set by the worker. */
  OqcEquipment *equipment;
  gboolean has_presented; /* the question that is asked next has been put already */
  OqcLot *lot_after;
  OqcUnit *unit;
  OqcPowerState power;
  GError *error;
  OqcRefusal refusal;
};

typedef struct
{
  OqcAnswer *look; /* nullable */
  guint count;
  OqcLight light;
} Answer;

static void
answer_free (Answer *answer)
{
  g_clear_pointer (&answer->look, oqc_answer_free);
  g_free (answer);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Answer, answer_free)

typedef struct
{
  OqcUnitJob *job;
  OqcUnitEvent event;
} Envelope;

static void
deliver (gpointer data)
{
  g_autofree Envelope *envelope = data;
  OqcUnitEvent *event = &envelope->event;

  envelope->job->func (envelope->job->listener, event);
  g_clear_pointer (&event->glass, oqc_frame_unref);
  g_clear_pointer (&event->result, oqc_step_result_unref);
  g_free (event->flaws);
}

/* Takes over what @event points to. */
static void
post (OqcUnitJob *self, OqcUnitEvent event)
{
  Envelope *envelope = g_new (Envelope, 1);

  *envelope = (Envelope){ self, event };
  oqc_worker_post (deliver, envelope);
}

static void
on_power_changed (gpointer data, OqcPowerState state)
{
  OqcUnitJob *self = data;

  self->power = state;
  post (self, (OqcUnitEvent){ .kind = OQC_UNIT_EVENT_POWER, .power = state });
}

static void
on_step_started (gpointer data, const OqcStep *step)
{
  OqcUnitJob *self = data;

  if (self->trouble != NULL && step->kind != OQC_STEP_COSMETIC)
    g_warn_if_fail (oqc_equipment_cause_trouble (self->equipment, self->trouble, NULL));
  post (data, (OqcUnitEvent){ .kind = OQC_UNIT_EVENT_STEP_STARTED, .step = step });
}

static void
on_step_done (gpointer data, const OqcStep *step, OqcStepResult *result)
{
  post (data,
        (OqcUnitEvent){ .kind = OQC_UNIT_EVENT_STEP_DONE, .result = oqc_step_result_ref (result) });
}

static void
wake_worker (GCancellable *cancellable, gpointer self)
{
  oqc_unit_job_answer (self, NULL);
}

static void
put_question (OqcUnitJob *self, OqcUnitEvent event)
{
  event.kind = OQC_UNIT_EVENT_QUESTION;
  if (oqc_equipment_is_virtual (self->equipment))
    {
      event.glass = oqc_equipment_look (self->equipment);
      event.flaws =
          oqc_wording_flaws (self->lot_before->profile, oqc_equipment_get_flaws (self->equipment));
    }
  post (self, event);
}

static void
present (gpointer data, const OqcStep *step, gboolean may_go_back)
{
  OqcUnitJob *self = data;

  self->has_presented = TRUE;
  put_question (
      self,
      (OqcUnitEvent){ .step = step, .question = OQC_QUESTION_LOOK, .may_go_back = may_go_back });
}

static void
take_look (Answer *answer, OqcAnswer *out)
{
  if (answer == NULL || answer->look == NULL)
    return;
  out->go_back = answer->look->go_back;
  g_ptr_array_extend_and_steal (out->sightings, g_ptr_array_ref (answer->look->sightings));
}

static void
withdraw (gpointer data, OqcAnswer *out)
{
  OqcUnitJob *self = data;
  g_autoptr (Answer) answer = g_async_queue_try_pop (self->answers);

  self->has_presented = FALSE;
  take_look (answer, out);
}

/* @cancellable follows the job's own, and also ends a wait that has gone on too long.
 * Returns: (transfer full) */
static Answer *
ask (OqcUnitJob *self, OqcUnitEvent event, GCancellable *cancellable, GError **error)
{
  g_autoptr (Answer) answer = NULL;
  gulong handler;

  if (!self->has_presented)
    put_question (self, event);
  self->has_presented = FALSE;

  handler = g_cancellable_connect (cancellable, G_CALLBACK (wake_worker), self, NULL);
  answer = g_async_queue_pop (self->answers);
  /* In this order, or a late wake-up would stay in the queue and pass the next check. */
  g_cancellable_disconnect (cancellable, handler);
  /* Defects that were recorded before a stop are taken, and the stop ends the next step. */
  if ((g_cancellable_is_cancelled (self->cancellable) && answer->look != NULL
       && answer->look->sightings->len > 0)
      || !g_cancellable_set_error_if_cancelled (cancellable, error))
    return g_steal_pointer (&answer);

  if (!g_cancellable_is_cancelled (self->cancellable))
    post (self, (OqcUnitEvent){ .kind = OQC_UNIT_EVENT_UNATTENDED });
  return NULL;
}

static gboolean
judge (gpointer data, const OqcStep *step, OqcAnswer *out, GCancellable *cancellable,
       GError **error)
{
  OqcUnitEvent event = { .step = step,
                         .question = OQC_QUESTION_LOOK,
                         .may_go_back = out->may_go_back };
  g_autoptr (Answer) answer = ask (data, event, cancellable, error);

  take_look (answer, out);
  return answer != NULL;
}

static gboolean
count_dots (gpointer data, guint *out_count, GCancellable *cancellable, GError **error)
{
  g_autoptr (Answer) answer =
      ask (data, (OqcUnitEvent){ .question = OQC_QUESTION_DOTS }, cancellable, error);

  if (answer != NULL)
    *out_count = answer->count;
  return answer != NULL;
}

static gboolean
last_call (gpointer data, gboolean *out_go_back, GCancellable *cancellable, GError **error)
{
  OqcUnitEvent event = { .question = OQC_QUESTION_LAST_CALL, .may_go_back = TRUE };
  g_autoptr (Answer) answer = ask (data, event, cancellable, error);

  *out_go_back = answer != NULL && answer->look != NULL && answer->look->go_back;
  return answer != NULL;
}

static gboolean
enter_light (gpointer data, const OqcStep *step, gboolean dark, OqcLight *out,
             GCancellable *cancellable, GError **error)
{
  g_autoptr (Answer) answer = ask (
      data,
      (OqcUnitEvent){ .step = step, .question = dark ? OQC_QUESTION_DARK : OQC_QUESTION_LIGHT },
      cancellable, error);

  if (answer != NULL)
    *out = answer->light;
  return answer != NULL;
}

static gboolean
run_unit (gpointer data, OqcBackend *backend, GError **error)
{
  OqcUnitJob *self = data;
  const OqcInspector inspector = {
    .judge = judge,
    .present = present,
    .withdraw = withdraw,
    .enter_light = enter_light,
    .count_dots = count_dots,
    .attention = self->attention,
    .last_call = last_call,
    .power_changed = on_power_changed,
    .step_started = on_step_started,
    .step_done = on_step_done,
    .data = self,
  };
  guint sample = self->lot_before->next_sample;
  const OqcUnitRequest request = { .serial = self->serial,
                                   .operator_name = self->operator_name,
                                   .expected_sample = sample,
                                   .serial_pattern = self->serial_pattern };

  self->equipment = backend->equipment;
  if (self->fault == NULL
      || oqc_equipment_plant_fault (self->equipment, sample, self->fault, &self->error))
    self->unit = oqc_inspection_run_unit (backend->inspection, &request, &inspector,
                                          self->cancellable, &self->error);
  if (self->fault != NULL)
    oqc_equipment_clear_faults (self->equipment, sample);
  self->refusal = oqc_inspection_get_refusal (backend->inspection);
  self->lot_after = oqc_lot_ref (oqc_inspection_get_lot (backend->inspection));
  return TRUE;
}

OqcUnitEvent
oqc_unit_job_peek_end (OqcUnitJob *self)
{
  return (OqcUnitEvent){
    .kind = OQC_UNIT_EVENT_ENDED,
    .power = self->power,
    .lot = self->lot_after,
    .unit = self->unit,
    .error = self->error,
    .refusal = self->refusal,
  };
}

static void
finish_unit (gpointer data, const GError *error)
{
  g_autofree OqcUnitJob *self = data;
  const OqcUnitEvent event = oqc_unit_job_peek_end (self);

  self->func (self->listener, &event);

  g_object_unref (self->listener);
  g_object_unref (self->cancellable);
  g_async_queue_unref (self->answers);
  oqc_lot_unref (self->lot_before);
  oqc_lot_unref (self->lot_after);
  g_clear_pointer (&self->unit, oqc_unit_unref);
  g_clear_error (&self->error);
  g_free (self->serial);
  g_free (self->operator_name);
  g_free (self->serial_pattern);
  g_free (self->fault);
  g_free (self->trouble);
}

OqcUnitJob *
oqc_unit_job_submit (OqcWorker *worker, OqcLot *lot, const OqcUnitRequest *request,
                     OqcAttention attention, const char *fault, OqcUnitEventFunc func,
                     GObject *listener)
{
  static const OqcJobFuncs funcs = { run_unit, finish_unit };
  OqcUnitJob *self = g_new0 (OqcUnitJob, 1);

  self->func = func;
  self->listener = g_object_ref (listener);
  self->lot_before = oqc_lot_ref (lot);
  self->serial = g_strdup (request->serial);
  self->operator_name = g_strdup (request->operator_name);
  self->serial_pattern = g_strdup (request->serial_pattern);
  self->attention = attention;
  self->trouble = g_strdup (oqc_fault_menu_get_trouble (fault));
  self->fault = self->trouble == NULL ? g_strdup (fault) : NULL;
  self->cancellable = g_cancellable_new ();
  self->answers = g_async_queue_new_full ((GDestroyNotify) answer_free);
  oqc_worker_submit (worker, &funcs, self);
  return self;
}

void
oqc_unit_job_answer (OqcUnitJob *self, OqcAnswer *look)
{
  Answer *answer = g_new0 (Answer, 1);

  answer->look = look;
  g_async_queue_push (self->answers, answer);
}

void
oqc_unit_job_answer_count (OqcUnitJob *self, guint count)
{
  Answer *answer = g_new0 (Answer, 1);

  answer->count = count;
  g_async_queue_push (self->answers, answer);
}

void
oqc_unit_job_answer_light (OqcUnitJob *self, const OqcLight *light)
{
  Answer *answer = g_new0 (Answer, 1);

  answer->light = *light;
  g_async_queue_push (self->answers, answer);
}

void
oqc_unit_job_cancel (OqcUnitJob *self)
{
  g_cancellable_cancel (self->cancellable);
}
