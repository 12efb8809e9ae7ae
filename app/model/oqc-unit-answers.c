/* When the unit's model takes an answer, and what it makes of it. */
#include "app/model/oqc-unit-model-private.h"

#include "app/oqc-i18n.h"

void
oqc_unit_model_withdraw_question (OqcUnitModel *self)
{
  self->phase = self->job != NULL ? OQC_PHASE_WORKING : OQC_PHASE_IDLE;
  g_clear_object (&self->sheet);
  g_clear_handle_id (&self->bounce_timer, g_source_remove);
  g_clear_handle_id (&self->wait_timer, g_source_remove);
}

/* Takes over @answer. */
static void
give_answer (OqcUnitModel *self, OqcAnswer *answer)
{
  oqc_unit_model_withdraw_question (self);
  oqc_unit_job_answer (self->job, answer);
}

static void
on_bounce_over (gpointer data)
{
  OQC_UNIT_MODEL (data)->bounce_timer = 0;
  oqc_unit_model_emit_changed (data);
}

static void
on_wait_over (gpointer data)
{
  OqcUnitModel *self = data;

  self->wait_timer = 0;
  if (self->phase == OQC_PHASE_LAST_CALL)
    give_answer (self, NULL);
  oqc_unit_model_emit_changed (self);
}

static void
start_bounce (OqcUnitModel *self)
{
  g_clear_handle_id (&self->bounce_timer, g_source_remove);
  self->bounce_timer = g_timeout_add_once (OQC_LOOK_TIME_MIN_MS, on_bounce_over, self);
}

void
oqc_unit_model_start_wait (OqcUnitModel *self, guint wait_ms)
{
  start_bounce (self);
  g_clear_handle_id (&self->wait_timer, g_source_remove);
  self->wait_start_us = g_get_monotonic_time ();
  self->wait_us = (gint64) wait_ms * 1000;
  self->wait_timer = g_timeout_add_once (wait_ms, on_wait_over, self);
}

double
oqc_unit_model_get_waited (OqcUnitModel *self)
{
  return self->wait_timer == 0
             ? 1
             : MIN (0.999,
                    (double) (g_get_monotonic_time () - self->wait_start_us) / self->wait_us);
}

gboolean
oqc_unit_model_takes (OqcUnitModel *self, OqcPedal pedal)
{
  gboolean settled = self->bounce_timer == 0, waited = settled && self->wait_timer == 0;

  switch (self->phase)
    {
    case OQC_PHASE_IDLE:
      return pedal == OQC_PEDAL_PASS && waited;
    case OQC_PHASE_LOOKING:
      return pedal == OQC_PEDAL_PASS ? waited
                                     : settled && (pedal == OQC_PEDAL_FAIL || self->may_go_back);
    case OQC_PHASE_PICKING:
      if (pedal == OQC_PEDAL_PASS)
        return oqc_flaw_sheet_get_flaws (self->sheet)->len == 0;
      /* A sheet passes the check for whatever is not on it, so it too has to wait. */
      return pedal == OQC_PEDAL_BACK || (waited && oqc_flaw_sheet_is_complete (self->sheet));
    case OQC_PHASE_COUNTING:
      return pedal == OQC_PEDAL_PASS ? waited : settled;
    case OQC_PHASE_LAST_CALL:
      /* The pedal that has just recorded a flaw must not lead to its withdrawal. */
      return settled
             && (pedal == OQC_PEDAL_BACK
                 || (pedal == OQC_PEDAL_FAIL && !self->last_pattern_flawed));
    case OQC_PHASE_WORKING:
    case OQC_PHASE_READING:
      break;
    }
  return FALSE;
}

static void
step_back (OqcUnitModel *self)
{
  OqcAnswer *answer = oqc_answer_new ();

  answer->go_back = TRUE;
  give_answer (self, answer);
}

/* With the sheet if one is open, and else with a pass. */
static void
answer_check (OqcUnitModel *self)
{
  if (self->check->kind == OQC_STEP_PATTERN)
    self->last_pattern_flawed = self->sheet != NULL;
  if (self->sheet != NULL)
    g_hash_table_replace (self->recorded, (gpointer) self->check, g_object_ref (self->sheet));
  else
    g_hash_table_remove (self->recorded, self->check);
  give_answer (self, self->sheet != NULL ? oqc_flaw_sheet_finish (self->sheet) : NULL);
}

char *
oqc_unit_model_list_recorded (OqcUnitModel *self)
{
  OqcFlawSheet *recorded = g_hash_table_lookup (self->recorded, self->check);

  return recorded != NULL && self->phase == OQC_PHASE_LOOKING ? oqc_flaw_sheet_list (recorded, TRUE)
                                                              : NULL;
}

static void
open_sheet (OqcUnitModel *self)
{
  OqcFlawSheet *recorded = g_hash_table_lookup (self->recorded, self->check);

  self->phase = OQC_PHASE_PICKING;
  self->sheet = oqc_flaw_sheet_new (self->lot->profile, self->check, self->findings);
  if (recorded != NULL)
    oqc_flaw_sheet_restore (self->sheet, recorded);
  g_signal_connect_object (self->sheet, "changed", G_CALLBACK (oqc_unit_model_emit_changed), self,
                           G_CONNECT_SWAPPED);
}

static void
drop_sheet (OqcUnitModel *self, OqcPedal pedal)
{
  self->phase = OQC_PHASE_LOOKING;
  g_clear_object (&self->sheet);
  /* Or a double press would pass the check, or go on to the pattern before. */
  if (pedal == OQC_PEDAL_PASS)
    oqc_unit_model_start_wait (self, self->settings->look_time_ms);
  else
    start_bounce (self);
}

static void
press_while_counting (OqcUnitModel *self, OqcPedal pedal)
{
  if (pedal == OQC_PEDAL_PASS)
    {
      oqc_unit_model_withdraw_question (self);
      oqc_unit_job_answer_count (self->job, self->count);
    }
  else /* Round and round, so that two pedals can mend a miscount. */
    self->count =
        (self->count + (pedal == OQC_PEDAL_FAIL ? 1 : OQC_MOST_DOTS)) % (OQC_MOST_DOTS + 1);
}

void
oqc_unit_model_press (OqcUnitModel *self, OqcPedal pedal)
{
  if (self->job == NULL || !oqc_unit_model_takes (self, pedal))
    return;
  if (self->phase == OQC_PHASE_COUNTING)
    press_while_counting (self, pedal);
  else if (self->phase == OQC_PHASE_PICKING && pedal != OQC_PEDAL_FAIL)
    drop_sheet (self, pedal);
  else if (self->phase == OQC_PHASE_LAST_CALL || pedal == OQC_PEDAL_BACK)
    step_back (self);
  else if (self->phase == OQC_PHASE_LOOKING && pedal == OQC_PEDAL_FAIL)
    open_sheet (self);
  else
    answer_check (self);
  oqc_unit_model_emit_changed (self);
}

void
oqc_unit_model_set_count (OqcUnitModel *self, guint count)
{
  if (self->phase != OQC_PHASE_COUNTING || count > OQC_MOST_DOTS)
    return;
  self->count = count;
  oqc_unit_model_emit_changed (self);
}

char *
oqc_unit_model_enter_light (OqcUnitModel *self, const char *text)
{
  OqcLight light;

  if (!oqc_unit_model_wants_light (self))
    return NULL;
  if (!oqc_inspector_parse_light (text, self->question == OQC_QUESTION_DARK, &light, NULL))
    return g_strdup (self->question == OQC_QUESTION_DARK
                         ? _ ("That is not a reading: type the luminance in cd/m², like 0.02, or 0 "
                              "if it is too dark to read.")
                         : _ ("That is not a reading: type the luminance in cd/m², x and y, like "
                              "152 0.31 0.34, or 0 if it is too dark to read."));
  self->check = NULL;
  oqc_unit_model_withdraw_question (self);
  oqc_unit_job_answer_light (self->job, &light);
  oqc_unit_model_emit_changed (self);
  return NULL;
}
