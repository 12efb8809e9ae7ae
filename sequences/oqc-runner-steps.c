/* What each kind of step does. */
#include "sequences/oqc-runner-private.h"

#include "hw/config/oqc-quantity.h"
#include "sequences/oqc-line-check.h"

#include <math.h>

double
oqc_runner_get_tolerance (const OqcStep *step)
{
  return isnan (step->max) ? step->min : step->max - (isnan (step->min) ? 0 : step->min);
}

char *
oqc_runner_find_obstacle (OqcInterlock *interlock, const OqcProfile *profile, const OqcStep *step)
{
  double volts = step->kind == OQC_STEP_POWER ? profile->module.rails[step->rail].nominal_v : 1;

  if (oqc_step_is_optical (step))
    return oqc_runner_find_light_obstacle (interlock, profile, step);
  if (step->kind == OQC_STEP_LINES)
    return g_strdup (oqc_line_check_find_obstacle (interlock, profile, step->only_advises));
  if (step->unit == NULL)
    return NULL;
  return oqc_interlock_find_obstacle (interlock, step->rail,
                                      step->kind == OQC_STEP_VOLTAGE ? OQC_VOLTAGE : OQC_CURRENT,
                                      step->min / volts, step->max / volts);
}

gboolean
oqc_runner_fall_asleep (OqcRunner *self, const OqcStep *step, GError **error)
{
  if (self->asleep)
    return TRUE;
  self->asleep = TRUE;
  self->has_light = FALSE;
  return oqc_interlock_run_and_preview (self->interlock, OQC_SEQUENCE_SLEEP,
                                        oqc_runner_list_sleep_currents (self, step),
                                        self->cancellable, error);
}

static gboolean
loses_picture (const GArray *actions)
{
  for (guint i = 0; i < actions->len; i++)
    {
      OqcActionKind kind = g_array_index (actions, OqcAction, i).kind;

      if (kind == OQC_ACTION_CLEAR || kind == OQC_ACTION_RESET)
        return TRUE;
    }
  return FALSE;
}

static gboolean
wake (OqcRunner *self, GError **error)
{
  GArray *const *sequences = self->profile->module.sequences;

  if (!self->asleep)
    return TRUE;
  self->asleep = self->has_light = FALSE;
  if (loses_picture (sequences[OQC_SEQUENCE_SLEEP]) || loses_picture (sequences[OQC_SEQUENCE_WAKE]))
    self->shown = NULL;
  return oqc_interlock_begin_waking (self->interlock, self->cancellable, error);
}

static gboolean
send_commands (OqcRunner *self, GBytes *commands, GError **error)
{
  return commands == NULL
         || oqc_interlock_act (self->interlock,
                               &(OqcAction){ OQC_ACTION_SEND, .commands = commands },
                               self->cancellable, error);
}

static gboolean
set_up (OqcRunner *self, const OqcStep *step, GError **error)
{
  const OqcStep *last = self->set_up_for;
  /* A wake sequence may initialise the controller again, which undoes them. */
  gboolean wakes = self->asleep && (!step->asleep || g_strcmp0 (self->shown, step->pattern) != 0);

  if (last == NULL ? step->before == NULL
                   : step->before != NULL && g_bytes_equal (last->before, step->before) && !wakes)
    return TRUE;
  self->set_up_for = step->before != NULL ? step : NULL;
  self->shown = NULL;
  return wake (self, error) && send_commands (self, last != NULL ? last->after : NULL, error)
         && send_commands (self, step->before, error);
}

gboolean
oqc_runner_show (OqcRunner *self, const char *pattern, const OqcFrame *frame, GError **error)
{
  if (g_strcmp0 (self->shown, pattern) == 0)
    return TRUE;
  if (!wake (self, error))
    return FALSE;
  self->shown = pattern;
  self->has_light = FALSE;
  return oqc_interlock_show (self->interlock, frame, error);
}

/* Even with no time to settle, this waits for a glass that is still waking to light. */
static gboolean
settle (OqcRunner *self, const OqcStep *step, GError **error)
{
  return oqc_interlock_act (self->interlock,
                            &(OqcAction){ OQC_ACTION_WAIT, .wait_ns = step->settle_ns },
                            self->cancellable, error);
}

gboolean
oqc_runner_prepare (OqcRunner *self, const OqcStep *step, GError **error)
{
  /* The RAM's test writes its own pictures, and needs no light. */
  gboolean is_ram = step->kind == OQC_STEP_RAM;

  return set_up (self, step, error) && (step->asleep || wake (self, error))
         && (is_ram || oqc_runner_show (self, step->pattern, step->frame, error))
         && (!step->asleep || oqc_runner_fall_asleep (self, step, error))
         && ((is_ram && step->settle_ns == 0) || settle (self, step, error));
}

static void
present_pattern (OqcRunner *self)
{
  const OqcInspector *inspector = self->inspector;

  if (self->to_present == NULL || g_strcmp0 (self->to_present->pattern, self->shown) != 0)
    return;
  self->presented = g_steal_pointer (&self->to_present);
  if (inspector->step_started != NULL)
    inspector->step_started (inspector->data, self->presented);
  inspector->present (inspector->data, self->presented, self->previous != NULL);
}

static void
add_finding (OqcRunner *self, const OqcStep *step, const OqcDefect *defect, OqcStepResult *result,
             char *detail)
{
  g_ptr_array_add (self->run->findings, oqc_finding_new (defect, step->name, detail));
  result->status = OQC_STATUS_FAIL;
  g_free (detail);
}

static gboolean
refuse_reading (const OqcStep *step, const OqcStepResult *result, const char *why, GError **error)
{
  g_autofree char *value = oqc_quantity_format (result->value, step->unit);

  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_RAIL, "the reading of %s %s", value, why);
  return FALSE;
}

gboolean
oqc_runner_judge_value (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  gboolean too_low = result->value < step->min;
  gboolean is_current = step->kind == OQC_STEP_CURRENT || step->kind == OQC_STEP_POWER;

  if (is_current
      && result->value < -(oqc_runner_get_tolerance (step) / 10 + 2 * result->uncertainty))
    return refuse_reading (
        step, result,
        "is negative; look for swapped meter leads, or something else that feeds the rail", error);
  if (!too_low && !(result->value > step->max))
    {
      if (is_current && result->uncertainty > oqc_runner_get_tolerance (step) / 4)
        return refuse_reading (step, result,
                               "is too coarse to pass; use a meter with a smaller burden", error);
      result->status = OQC_STATUS_PASS;
      return TRUE;
    }
  if (step->kind == OQC_STEP_VOLTAGE && step->rail < OQC_N_FED_RAILS)
    return oqc_interlock_diagnose_rail (self->interlock, step->rail, result->value, error);
  if (too_low && is_current
      && !oqc_interlock_confirm_current_path (self->interlock, step->rail, error))
    return FALSE;

  g_autofree char *value = oqc_quantity_format (result->value, step->unit);
  g_autofree char *limits = oqc_quantity_format_limits (step->min, step->max, step->unit);

  if (too_low && step->detects_absence)
    {
      self->run->seems_absent =
          !oqc_run_has_defect (self->run, oqc_runner_get_gravest_class (self));
      self->halted = TRUE;
    }
  add_finding (self, step, too_low ? step->below : step->above, result,
               g_strdup_printf ("%s is %s, and should be %s", step->title, value, limits));
  return TRUE;
}

/* A power takes its current from the step just before, if that has read the same one. */
static gboolean
has_current (const OqcStep *step, const OqcStep *before)
{
  return step->kind == OQC_STEP_POWER && before != NULL && before->rail == step->rail
         && before->asleep == step->asleep && step->settle_ns == 0
         && g_str_equal (before->pattern, step->pattern)
         && (before->before != NULL && step->before != NULL
                 ? g_bytes_equal (before->before, step->before)
                 : before->before == step->before);
}

/* @read_last: (nullable): the step whose current is still self->current. */
static gboolean
measure_rail (OqcRunner *self, const OqcStep *step, const OqcStep *read_last, OqcStepResult *result,
              GError **error)
{
  OqcReading factor = { .value = 1 }, reading = self->current;

  if (step->kind == OQC_STEP_POWER
      && !oqc_interlock_measure (self->interlock, step->rail, OQC_VOLTAGE, 0, &factor, error))
    return FALSE;
  if (!has_current (step, read_last)
      && !oqc_interlock_measure (self->interlock, step->rail,
                                 step->kind == OQC_STEP_VOLTAGE ? OQC_VOLTAGE : OQC_CURRENT,
                                 step->max / MAX (factor.value, 1), &reading, error))
    return FALSE;
  if (step->kind == OQC_STEP_CURRENT)
    {
      self->current = reading;
      self->current_of = step;
    }
  result->value = reading.value * factor.value;
  result->uncertainty =
      reading.uncertainty * fabs (factor.value) + factor.uncertainty * fabs (reading.value);
  result->instrument = g_strdup (reading.instrument);
  return oqc_runner_judge_value (self, step, result, error);
}

OqcWatchdog *
oqc_runner_start_watchdog (OqcRunner *self)
{
  return oqc_watchdog_new (
      self->cancellable,
      self->powered ? oqc_interlock_get_fixture (self->interlock)->unattended_ns : 0);
}

/* The pattern and its inverse take every bit both ways. */
static gboolean
test_ram (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  g_autoptr (OqcFrame) inverse = oqc_frame_new_inverse (step->frame);
  guint n_wrong = 0, n_wrong_inverse = 0;

  self->shown = step->pattern;
  self->has_light = FALSE;
  if (!oqc_interlock_test_ram (self->interlock, inverse, &n_wrong_inverse, error)
      || !oqc_interlock_test_ram (self->interlock, step->frame, &n_wrong, error))
    return FALSE;
  result->status = OQC_STATUS_PASS;
  if (n_wrong + n_wrong_inverse > 0)
    add_finding (self, step, step->above, result,
                 g_strdup_printf ("bytes read back wrong: %u", n_wrong + n_wrong_inverse));
  return TRUE;
}

static gboolean
check_lines (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  OqcLineAdvice advice = { 0 };

  if (!oqc_line_check_run (self->interlock, self->profile, &advice, self->cancellable, error))
    return FALSE;
  oqc_line_advice_store (&advice, step->only_advises, result);
  if (result->status == OQC_STATUS_FAIL)
    add_finding (self, step, step->above, result, g_strdup (result->note));
  return TRUE;
}

/* FALSE for a finding of a pattern that has been called back, which may yet be withdrawn. */
static gboolean
is_settled (OqcRunner *self, const OqcFinding *finding)
{
  for (guint i = 0; i < self->profile->steps->len; i++)
    if (g_str_equal (((OqcStep *) self->profile->steps->pdata[i])->name, finding->step))
      return self->done[i];
  return TRUE;
}

/* A lesser defect, such as one dark pixel, shows in pattern after pattern, and is still one defect.
 */
static void
drop_repeats (OqcRunner *self, guint first_new)
{
  GPtrArray *findings = self->run->findings;

  for (guint i = findings->len; i-- > first_new;)
    for (guint j = 0; j < first_new; j++)
      {
        const OqcFinding *earlier = findings->pdata[j], *later = findings->pdata[i];

        if (is_settled (self, earlier) && g_str_equal (earlier->defect, later->defect)
            && g_str_equal (earlier->detail, later->detail)
            && !oqc_evidence_adds_to (&later->evidence, &earlier->evidence))
          {
            g_ptr_array_remove_index (findings, i);
            break;
          }
      }
}

static gboolean
ask_inspector (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  g_autoptr (OqcAnswer) answer = oqc_answer_new ();
  GPtrArray *findings = self->run->findings;
  guint first_new = findings->len;

  if (self->inspector->judge == NULL)
    {
      result->note = g_strdup ("nobody was asked to look");
      return TRUE;
    }

  g_autoptr (OqcWatchdog) watchdog = oqc_runner_start_watchdog (self);

  self->presented = NULL;
  answer->may_go_back = self->previous != NULL;
  if (!self->inspector->judge (self->inspector->data, step, answer,
                               oqc_watchdog_get_cancellable (watchdog), error))
    {
      self->unattended = oqc_watchdog_has_expired (watchdog);
      return FALSE;
    }

  if (answer->go_back)
    {
      self->going_back = TRUE;
      return TRUE;
    }
  /* This step's earlier answer must not use up what is allowed of its new one. */
  for (guint i = 0; i < first_new; i++)
    if (g_str_equal (((OqcFinding *) findings->pdata[i])->step, step->name))
      ((OqcFinding *) findings->pdata[i])->allowance = 0;
  if (!oqc_answer_grade (answer, self->profile->defects, oqc_step_get_stage (step), step->name,
                         findings, error))
    return FALSE;

  result->status = OQC_STATUS_PASS;
  for (guint i = first_new; i < findings->len; i++)
    {
      const char *its_class = ((OqcFinding *) findings->pdata[i])->defect_class;

      if (its_class != NULL)
        result->status = OQC_STATUS_FAIL;
      if (step->kind == OQC_STEP_PATTERN
          && g_strcmp0 (its_class, oqc_runner_get_gravest_class (self)) == 0)
        self->seen_enough = TRUE;
    }
  drop_repeats (self, first_new);
  if (step->kind == OQC_STEP_PATTERN)
    self->previous = step;
  return TRUE;
}

gboolean
oqc_runner_check_attention (OqcRunner *self, OqcStepResult *result, GError **error)
{
  g_autoptr (GRand) dice = g_rand_new ();
  guint shown = 0, counted = 0;
  g_autoptr (OqcFrame) dots =
      oqc_attention_draw_dots (oqc_frame_get_format (self->previous->frame), dice, &shown);

  if (!oqc_runner_prepare (self, &(OqcStep){ .pattern = OQC_ATTENTION_STEP, .frame = dots }, error))
    return FALSE;

  g_autoptr (OqcWatchdog) watchdog = oqc_runner_start_watchdog (self);

  if (!self->inspector->count_dots (self->inspector->data, &counted,
                                    oqc_watchdog_get_cancellable (watchdog), error))
    {
      self->unattended = oqc_watchdog_has_expired (watchdog);
      return FALSE;
    }
  /* Nobody can count the dots on a glass whose rail has failed. */
  if (counted != shown && !oqc_interlock_confirm_rails (self->interlock, error))
    return FALSE;
  result->status = counted == shown ? OQC_STATUS_PASS : OQC_STATUS_FAIL;
  result->note = g_strdup_printf ("dots shown: %u, counted: %u", shown, counted);
  return TRUE;
}

gboolean
oqc_runner_perform (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  g_autofree char *obstacle = oqc_runner_find_obstacle (self->interlock, self->profile, step);
  const OqcStep *read_last = g_steal_pointer (&self->current_of);

  if (g_cancellable_set_error_if_cancelled (self->cancellable, error))
    return FALSE;
  if (obstacle != NULL)
    {
      gboolean optional = oqc_step_is_optional (step);

      result->status = optional ? OQC_STATUS_NOT_TESTED : OQC_STATUS_NOT_RUN;
      result->note = g_strconcat (optional ? "" : "not measurable: ", obstacle, NULL);
      return TRUE;
    }
  if (step->kind != OQC_STEP_COSMETIC && !oqc_runner_prepare (self, step, error))
    return FALSE;
  present_pattern (self);
  if (step->kind == OQC_STEP_LINES)
    return check_lines (self, step, result, error);
  if (step->kind == OQC_STEP_RAM)
    return test_ram (self, step, result, error);
  if (oqc_step_is_optical (step))
    return oqc_runner_measure_light (self, step, result, error);
  return step->unit != NULL ? measure_rail (self, step, read_last, result, error)
                            : ask_inspector (self, step, result, error);
}
