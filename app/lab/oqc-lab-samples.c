/* The modules during a powered exposure. */
#include "app/lab/oqc-lab-session.h"

#include "sequences/oqc-runner.h"

#define WATCH_EVERY_NS (5 * OQC_MINUTE)

typedef gboolean (*SampleFunc) (OqcLabSession *self, guint sample, OqcInterlock *socket,
                                GError **error);

gboolean
oqc_lab_has_survivor (const OqcLabSession *self)
{
  for (guint i = 0; i < self->n_samples; i++)
    if (!self->seats[i].failed)
      return TRUE;
  return FALSE;
}

gboolean
oqc_lab_power_down (OqcLabSession *self, GError **error)
{
  g_autoptr (GError) trouble = NULL;
  gboolean is_down = TRUE;

  self->powered = FALSE;
  if (oqc_interlock_power_down_all (oqc_equipment_get_interlock (self->equipment), &trouble))
    return TRUE;
  for (guint i = 1; i <= oqc_lab_count_sockets (self->equipment, self->n_samples); i++)
    is_down &= !oqc_interlock_is_powered (oqc_equipment_get_socket (self->equipment, i));
  /* A module's own fault on the way down is for its final check to find. */
  if (is_down && oqc_hw_error_is_module (trouble))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&trouble));
  return FALSE;
}

static gboolean
switch_off (OqcLabSession *self, guint sample, OqcInterlock *socket, const char *cause,
            GError **error)
{
  g_autoptr (GError) trouble = NULL;

  oqc_interlock_power_down (socket, &trouble);
  self->seats[sample - 1].failed = TRUE;
  if (!oqc_lab_log_event (
          self, OQC_LAB_EVENT_SAMPLE_FAILED, sample, NAN,
          g_strdup_printf ("Sample %u failed, and stays switched off: %s", sample, cause), error))
    return FALSE;
  if (!oqc_interlock_is_powered (socket))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&trouble));
  return FALSE;
}

static gboolean
for_each_survivor (OqcLabSession *self, SampleFunc func, GError **error)
{
  for (guint sample = 1; sample <= self->n_samples; sample++)
    {
      OqcInterlock *socket = oqc_equipment_get_socket (self->equipment, sample);
      g_autoptr (GError) cause = NULL;
      g_autoptr (GError) rail = NULL;

      if (self->seats[sample - 1].failed || func (self, sample, socket, &cause))
        continue;
      /* A module without its rails is silent too, and may be a good one. */
      if (g_error_matches (cause, OQC_HW_ERROR, OQC_HW_ERROR_NO_ACK)
          && !oqc_interlock_confirm_rails (socket, &rail))
        {
          g_error_free (cause);
          cause = g_steal_pointer (&rail);
        }
      if (!oqc_hw_error_is_module (cause))
        {
          g_propagate_prefixed_error (error, g_steal_pointer (&cause), "socket %u: ", sample);
          return FALSE;
        }
      if (!switch_off (self, sample, socket, cause->message, error))
        return FALSE;
    }
  return TRUE;
}

static gboolean
show_pattern (OqcLabSession *self, OqcInterlock *socket, GError **error)
{
  return oqc_interlock_show (socket, self->frames[self->n_refreshes % 2], error);
}

static gboolean
power_up (OqcLabSession *self, guint sample, OqcInterlock *socket, GError **error)
{
  return oqc_interlock_run (socket, OQC_SEQUENCE_UP, self->cancellable, error)
         && show_pattern (self, socket, error);
}

static gboolean
watch (OqcLabSession *self, guint sample, OqcInterlock *socket, GError **error)
{
  return oqc_interlock_confirm_rails (socket, error);
}

/* The datasheets advise sending the settings and the picture again, in case noise changed them. */
static gboolean
refresh (OqcLabSession *self, guint sample, OqcInterlock *socket, GError **error)
{
  const GArray *actions = self->run->profile->module.sequences[OQC_SEQUENCE_UP];

  for (guint i = 0; i < actions->len; i++)
    {
      const OqcAction *action = &g_array_index (actions, OqcAction, i);

      if ((action->kind == OQC_ACTION_SEND || action->kind == OQC_ACTION_WAIT)
          && !oqc_interlock_act (socket, action, self->cancellable, error))
        return FALSE;
    }
  return show_pattern (self, socket, error);
}

/* The first is at the start of the exposure, and the last at its end. */
static gint64
find_due (const OqcLabSession *self, guint sample)
{
  const OqcLabSeat *seat = &self->seats[sample - 1];
  gint64 due_ns = seat->next_due * self->test->readout_ns;

  if (seat->failed
      || (seat->next_due > 0 && due_ns - self->test->readout_ns >= self->test->duration_ns))
    return G_MAXINT64;
  return MIN (due_ns, self->test->duration_ns);
}

void
oqc_lab_rewind_readouts (OqcLabSession *self)
{
  if (self->stage != OQC_LAB_STAGE_EXPOSURE || !oqc_lab_test_is_powered (self->test)
      || self->phase_ns == self->test->duration_ns)
    return;
  for (guint i = 0; i < self->n_samples; i++)
    self->seats[i].next_due =
        MIN (self->seats[i].next_due, self->phase_ns / self->test->readout_ns + 1);
}

gint64
oqc_lab_find_next_readout (const OqcLabSession *self)
{
  gint64 due_ns = G_MAXINT64;

  for (guint sample = 1; sample <= self->n_samples; sample++)
    due_ns = MIN (due_ns, find_due (self, sample));
  return due_ns;
}

static OqcStepResult *
prepare (OqcLabSession *self, OqcInterlock *socket, const OqcStep *step, OqcRun *readout,
         GError **error)
{
  OqcStepResult *result = oqc_step_result_new (step->name, step->title);

  g_ptr_array_add (readout->steps, result);
  result->unit = g_strdup (step->unit);
  result->status = OQC_STATUS_PASS;
  return oqc_interlock_show (socket, step->frame, error)
                 && oqc_interlock_act (socket,
                                       &(OqcAction){ OQC_ACTION_WAIT, .wait_ns = step->settle_ns },
                                       self->cancellable, error)
             ? result
             : NULL;
}

/* A module that is dark only in the chamber's air would pass its final check. */
static gboolean
read_current (OqcLabSession *self, OqcInterlock *socket, OqcRun *readout, GError **error)
{
  const OqcStep *step = oqc_lab_find_current_step (self->run->profile);
  g_autofree char *obstacle =
      step != NULL ? oqc_runner_find_obstacle (socket, self->run->profile, step) : NULL;
  OqcReading reading = { 0 };

  if (step == NULL || obstacle != NULL)
    return TRUE;

  OqcStepResult *result = prepare (self, socket, step, readout, error);

  if (result == NULL
      || !oqc_interlock_measure (socket, step->rail, OQC_CURRENT, step->max, &reading, error))
    return FALSE;
  result->min = step->min;
  result->value = reading.value;
  result->uncertainty = reading.uncertainty;
  result->instrument = g_strdup (reading.instrument);
  if (!(reading.value < step->min))
    return TRUE;

  g_autofree char *value = oqc_quantity_format (reading.value, step->unit);
  g_autofree char *reason = g_strdup_printf ("it draws only %s with all pixels on", value);

  result->status = OQC_STATUS_FAIL;
  oqc_run_set_outcome (readout, OQC_OUTCOME_FAIL, reason);
  return oqc_interlock_confirm_rails (socket, error)
         && oqc_interlock_confirm_current_path (socket, step->rail, error);
}

/* With nobody there to move it, the light meter follows the first sample of a lifetime test. */
static gboolean
read_luminance (OqcLabSession *self, OqcInterlock *socket, OqcRun *readout, GError **error)
{
  const OqcStep *step = oqc_lab_find_luminance_step (self->run->profile);
  OqcLightAccuracy accuracy = { 0 };
  const char *meter = oqc_interlock_get_light_meter (socket, &accuracy);
  OqcLight light = { 0 };

  if (step == NULL || meter == NULL || oqc_interlock_get_fixture (socket)->light.typed_name != NULL)
    return TRUE;
  oqc_equipment_turn_to (self->equipment, 1);

  OqcStepResult *result = prepare (self, socket, step, readout, error);

  if (result == NULL || !oqc_interlock_measure_light (socket, &light, self->cancellable, error))
    return FALSE;
  result->instrument = g_strdup (meter);
  if (light.too_dark)
    {
      result->status = OQC_STATUS_NOT_RUN;
      result->note = g_strdup ("the light meter sees nothing");
      oqc_lab_tell (self,
                    g_strdup ("The light meter sees nothing; uncap it, and aim it at sample 1"));
      return TRUE;
    }
  result->value = light.luminance;
  result->uncertainty = light.luminance * accuracy.luminance_error;
  return TRUE;
}

/* A dip of a rail resets the controller and leaves a good glass dark, so nobody can tell whose
 * fault it was if the glass comes back. */
static gboolean
try_again (OqcLabSession *self, guint sample, OqcInterlock *socket, OqcRun *readout, GError **error)
{
  g_ptr_array_set_size (readout->steps, 0);
  oqc_run_set_outcome (readout, OQC_OUTCOME_PASS, "");
  return oqc_interlock_power_down (socket, error) && power_up (self, sample, socket, error)
         && read_current (self, socket, readout, error)
         && (readout->outcome != OQC_OUTCOME_PASS
             || oqc_lab_log_event (
                 self, OQC_LAB_EVENT_SHORTFALL, sample, NAN,
                 g_strdup_printf ("Sample %u was dark until it was powered again, "
                                  "by its own fault or the bench's",
                                  sample),
                 error));
}

static gboolean
read_out (OqcLabSession *self, guint sample, OqcInterlock *socket, GError **error)
{
  if (find_due (self, sample) > self->phase_ns)
    return TRUE;

  g_autoptr (OqcRun) readout = oqc_run_new ();

  oqc_run_set_outcome (readout, OQC_OUTCOME_PASS, "");
  if (!read_current (self, socket, readout, error)
      || (readout->outcome != OQC_OUTCOME_PASS && !try_again (self, sample, socket, readout, error))
      || (self->test->kind == OQC_LAB_LIFETIME && sample == 1
          && !read_luminance (self, socket, readout, error))
      || !show_pattern (self, socket, error))
    return FALSE;
  self->seats[sample - 1].next_due++;
  return oqc_lab_log_readout (self, sample, OQC_LAB_READOUT_TIMED,
                              ++self->seats[sample - 1].n_timed, readout, error)
         && (readout->outcome == OQC_OUTCOME_PASS
             || switch_off (self, sample, socket, readout->reason, error));
}

gboolean
oqc_lab_tend_samples (OqcLabSession *self, GError **error)
{
  gint64 now_ns = oqc_equipment_now_ns (self->equipment);
  gint64 n_refreshes = self->phase_ns / self->test->refresh_ns;
  SampleFunc showing = !self->powered                     ? power_up
                       : n_refreshes != self->n_refreshes ? refresh
                                                          : NULL;
  gboolean reading = self->within && oqc_lab_find_next_readout (self) <= self->phase_ns;

  if (self->powered && (showing != NULL || reading || now_ns - self->watched_ns >= WATCH_EVERY_NS))
    {
      self->watched_ns = now_ns;
      if (!for_each_survivor (self, watch, error))
        return FALSE;
    }
  self->powered = TRUE;
  self->n_refreshes = n_refreshes;
  return (showing == NULL || for_each_survivor (self, showing, error))
         && (!reading || for_each_survivor (self, read_out, error))
         && oqc_equipment_check_violations (self->equipment, error);
}
