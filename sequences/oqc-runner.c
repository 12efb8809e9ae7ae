#include "sequences/oqc-runner-private.h"

#define POWER_UP_STEP "power-up"
#define POWER_DOWN_STEP "power-down"

const char *
oqc_runner_get_gravest_class (const OqcRunner *self)
{
  return ((OqcClassSpec *) self->profile->classes->pdata[0])->name;
}

static void
announce_power (OqcRunner *self, OqcPowerState state)
{
  if (self->inspector->power_changed != NULL)
    self->inspector->power_changed (self->inspector->data, state);
}

/* Turns an error that is the module's into a finding. Returns: TRUE if it was. */
static gboolean
blame_module (OqcRunner *self, const char *step, GError **error)
{
  g_autoptr (GError) rail = NULL;

  if (g_error_matches (*error, OQC_HW_ERROR, OQC_HW_ERROR_NO_ACK)
      && !oqc_interlock_confirm_rails (self->interlock, &rail))
    {
      g_error_free (*error);
      *error = g_steal_pointer (&rail);
    }
  if (!oqc_hw_error_is_module (*error))
    return FALSE;

  gboolean silent = (*error)->code == OQC_HW_ERROR_NO_ACK;

  if (!self->halted)
    {
      self->run->seems_absent =
          silent && !oqc_run_has_defect (self->run, oqc_runner_get_gravest_class (self));
      g_ptr_array_add (self->run->findings, oqc_finding_new (silent ? self->profile->no_response
                                                                    : self->profile->overcurrent,
                                                             step, (*error)->message));
    }
  self->halted = TRUE;
  g_clear_error (error);
  return TRUE;
}

static gboolean
leaves_ram_dark (const GArray *actions)
{
  gboolean dark = FALSE;

  for (guint i = 0; i < actions->len; i++)
    {
      OqcActionKind kind = g_array_index (actions, OqcAction, i).kind;

      dark = kind == OQC_ACTION_CLEAR || (dark && kind != OQC_ACTION_RESET);
    }
  return dark;
}

static void
power_up (OqcRunner *self, GError **error)
{
  self->powered = TRUE;
  if (leaves_ram_dark (self->profile->module.sequences[OQC_SEQUENCE_UP]))
    self->shown = OQC_DARK_PATTERN;
  announce_power (self, OQC_POWER_ON);
  if (oqc_interlock_run_and_preview (self->interlock, OQC_SEQUENCE_UP,
                                     oqc_runner_list_absence_currents (self), self->cancellable,
                                     error))
    self->is_seated = oqc_runner_sees_module (self);
  else if (!blame_module (self, POWER_UP_STEP, error))
    g_prefix_error (error, "Powering up: ");
}

/* The supply gets ready while the inspector looks at a module that has no power yet. */
static gboolean
stand_by (OqcRunner *self, const OqcStep *step, GError **error)
{
  const OqcInspector *inspector = self->inspector;

  if (inspector->present != NULL)
    {
      self->presented = step;
      inspector->present (inspector->data, step, FALSE);
    }
  self->standing_by = TRUE;
  if (oqc_interlock_stand_by (self->interlock, error))
    return TRUE;
  g_prefix_error (error, "Powering up: ");
  return FALSE;
}

static gboolean
is_found_again (const OqcFinding *earlier, const GPtrArray *findings, guint first_new)
{
  for (guint i = first_new; i < findings->len; i++)
    {
      const OqcFinding *later = findings->pdata[i];

      if (g_str_equal (earlier->defect, later->defect)
          && g_str_equal (earlier->detail, later->detail)
          && (later->evidence.has_photo
              || !oqc_evidence_adds_to (&earlier->evidence, &later->evidence)))
        return TRUE;
    }
  return FALSE;
}

/* Once a pattern is answered again, what its earlier answer found is either repeated or withdrawn.
 */
static void
settle_earlier_answer (GPtrArray *findings, const OqcStep *step, guint first_new)
{
  for (guint i = first_new; i-- > 0;)
    {
      OqcFinding *earlier = findings->pdata[i];

      if (!g_str_equal (earlier->step, step->name) || oqc_finding_is_withdrawn (earlier))
        continue;
      if (is_found_again (earlier, findings, first_new))
        {
          g_ptr_array_remove_index (findings, i);
          first_new--;
        }
      else
        oqc_finding_withdraw (earlier);
    }
}

/* A rail that has failed makes a good module look bad, so a finding stands only if the rails do. It
 * also makes a current look low, which a later pattern shows up, but nothing after the last step.
 */
static gboolean
perform_and_confirm (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  guint n_findings = self->run->findings->len;

  if (!oqc_runner_perform (self, step, result, error))
    return FALSE;
  gboolean is_last = step == oqc_runner_find_last_step (self);
  gboolean in_doubt = result->status == OQC_STATUS_FAIL
                      || (is_last && oqc_step_get_stage (step) == OQC_STAGE_MEASURED);

  if (!in_doubt || oqc_interlock_confirm_rails (self->interlock, error))
    {
      if (step->kind == OQC_STEP_PATTERN && !self->going_back)
        settle_earlier_answer (self->run->findings, step, n_findings);
      return TRUE;
    }
  g_ptr_array_set_size (self->run->findings, n_findings);
  self->halted = self->run->seems_absent = FALSE;
  return FALSE;
}

/* Unless the test was stopped, the step has failed or is in error. */
static void
note_error (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  if (g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  result->note = g_strdup ((*error)->message);
  result->status = blame_module (self, step->name, error) ? OQC_STATUS_FAIL : OQC_STATUS_ERROR;
  g_prefix_error (error, "%s: ", step->title);
}

static void
run_step (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  const OqcInspector *inspector = self->inspector;

  if (oqc_runner_find_waiver (self, step) != NULL)
    {
      result->status = OQC_STATUS_NOT_TESTED;
      result->note = g_strdup (oqc_runner_find_waiver (self, step));
      if (inspector->step_done != NULL)
        inspector->step_done (inspector->data, step, result);
      return;
    }
  if (step->kind == OQC_STEP_PATTERN && self->seen_enough)
    {
      result->note = g_strdup ("an earlier pattern failed the unit");
      return;
    }
  oqc_runner_prepare_meter (self, step);
  if (inspector->step_started != NULL && step != self->presented)
    inspector->step_started (inspector->data, step);
  if (!self->powered && inspector->judge != NULL && !g_cancellable_is_cancelled (self->cancellable)
      && !stand_by (self, step, error))
    return;
  if (!perform_and_confirm (self, step, result, error))
    note_error (self, step, result, error);
  if (inspector->step_done != NULL && !self->going_back)
    inspector->step_done (inspector->data, step, result);
}

static OqcStepResult *
new_result (const OqcStep *step)
{
  OqcStepResult *result = oqc_step_result_new (step->name, step->title);

  result->unit = g_strdup (step->unit);
  result->min = step->min;
  result->max = step->max;
  return result;
}

/* Asks for the latest pattern's answer again; its findings stand until that is given. A reading is
 * never taken again, as the first one counts.
 * Returns: the step to go on from. */
static guint
take_back (OqcRunner *self)
{
  GPtrArray *steps = self->profile->steps;
  guint target = 0;

  self->going_back = FALSE;
  if (self->previous == NULL || !g_ptr_array_find (steps, self->previous, &target))
    return 0;
  self->previous = NULL;
  self->seen_enough = FALSE;
  for (guint i = 0; i < steps->len; i++)
    {
      const OqcStep *step = steps->pdata[i];
      OqcStepResult *result = self->run->steps->pdata[i];

      if (step->kind == OQC_STEP_PATTERN && i >= target)
        {
          oqc_step_result_unref (result);
          self->run->steps->pdata[i] = new_result (step);
          self->done[i] = FALSE;
        }
      else if (step->kind == OQC_STEP_PATTERN && result->status != OQC_STATUS_NOT_TESTED)
        self->previous = step;
    }
  ((OqcStepResult *) self->run->steps->pdata[target])->note =
      g_strdup ("an earlier answer was taken back");
  return target;
}

static guint
choose_moment_for_dots (OqcRunner *self)
{
  const GPtrArray *steps = self->profile->steps;
  guint chosen = steps->len, n_patterns = 0;

  if (self->inspector->count_dots == NULL || self->inspector->attention == OQC_ATTENTION_NONE)
    return G_MAXUINT;
  for (guint i = 0; self->inspector->attention == OQC_ATTENTION_ANYWHERE && i < steps->len; i++)
    if (((OqcStep *) steps->pdata[i])->kind == OQC_STEP_PATTERN
        && g_random_int_range (0, ++n_patterns) == 0)
      chosen = i + 1;
  return chosen;
}

/* A unit with a grave defect cannot pass, and its glass may not be able to show the dots. */
static void
check_attention (OqcRunner *self, GError **error)
{
  self->dots_before = G_MAXUINT;
  if (oqc_run_has_defect (self->run, oqc_runner_get_gravest_class (self)))
    return;

  OqcStepResult *result = oqc_step_result_new (OQC_ATTENTION_STEP, "Attention check");

  g_ptr_array_add (self->run->steps, result);
  if (oqc_runner_check_attention (self, result, error))
    self->halted = result->status != OQC_STATUS_PASS;
  else if (!blame_module (self, OQC_ATTENTION_STEP, error))
    g_prefix_error (error, "Attention check: ");
}

static void
keep_findings (OqcRunner *self, GError **error)
{
  const OqcInspector *inspector = self->inspector;

  self->any_found |= self->run->findings->len > 0;
  if (self->any_found && *error == NULL && inspector->keep_findings != NULL)
    inspector->keep_findings (inspector->keeper, self->run->findings, error);
}

static void
run_and_keep (OqcRunner *self, guint index, GError **error)
{
  run_step (self, self->profile->steps->pdata[index], self->run->steps->pdata[index], error);
  self->done[index] = !self->going_back;
  keep_findings (self, error);
}

/* A defect that was recorded stays, also if the unit ended before it was asked for. */
static void
keep_early_answer (OqcRunner *self)
{
  const OqcStep *step = self->presented;

  if (step == NULL || self->inspector->withdraw == NULL)
    return;

  g_autoptr (OqcAnswer) answer = oqc_answer_new ();

  self->inspector->withdraw (self->inspector->data, answer);
  oqc_answer_grade (answer, self->profile->defects, oqc_step_get_stage (step), step->name,
                    self->run->findings, NULL);
}

static void
read_dark_ahead (OqcRunner *self, guint index, GError **error)
{
  const OqcInspector *inspector = self->inspector;
  const OqcStep *step = self->profile->steps->pdata[index];
  OqcStepResult *result = self->run->steps->pdata[index];

  if (inspector->step_started != NULL)
    inspector->step_started (inspector->data, step);
  if (oqc_runner_read_dark_ahead (self, step, error))
    return;
  note_error (self, step, result, error);
  if (inspector->step_done != NULL)
    inspector->step_done (inspector->data, step, result);
  keep_findings (self, error);
}

/* The readings that have waited for this step are taken while the inspector looks at it. */
static void
run_with_readings (OqcRunner *self, guint index, GError **error)
{
  const OqcStep *step = self->profile->steps->pdata[index];

  /* Just before the look, whose lit reading then shows that the meter saw the glass. */
  for (guint i = 0; step->kind == OQC_STEP_PATTERN && i < index && *error == NULL && !self->halted;
       i++)
    if (!self->done[i] && oqc_runner_lacks_dark (self, self->profile->steps->pdata[i]))
      read_dark_ahead (self, i, error);
  self->to_present = self->inspector->present != NULL && !self->seen_enough ? step : NULL;
  for (guint i = 0; i < index && *error == NULL && !self->halted; i++)
    if (!self->done[i] && oqc_runner_find_host (self, i) == step)
      run_and_keep (self, i, error);
  self->to_present = NULL;
  if (*error == NULL && !self->halted)
    run_and_keep (self, index, error);
}

static gboolean
needs_power (OqcRunner *self, const OqcStep *step)
{
  return step->kind != OQC_STEP_COSMETIC && oqc_runner_find_waiver (self, step) == NULL;
}

static void
run_steps (OqcRunner *self, GError **error)
{
  const OqcInspector *inspector = self->inspector;
  const GPtrArray *steps = self->profile->steps;

  for (guint i = 0; i <= steps->len && *error == NULL && !self->halted;)
    {
      if (i >= self->dots_before && self->previous != NULL)
        {
          check_attention (self, error);
          continue;
        }
      if (i < steps->len && !self->powered && needs_power (self, steps->pdata[i]))
        {
          power_up (self, error);
          keep_findings (self, error);
          continue;
        }
      if (i < steps->len && !self->done[i] && oqc_runner_find_host (self, i) == NULL)
        run_with_readings (self, i, error);
      else if (i == steps->len && self->previous != NULL && inspector->last_call != NULL)
        inspector->last_call (inspector->data, &self->going_back, self->cancellable, error);
      i = self->going_back ? take_back (self) : i + 1;
    }
}

static void
power_down (OqcRunner *self, GError **error)
{
  g_autoptr (GError) trouble = NULL;

  if (!self->powered && !self->standing_by)
    return;
  oqc_interlock_power_down (self->interlock, &trouble);

  gboolean stuck = oqc_interlock_is_powered (self->interlock);

  /* That also takes down a question that is still up. */
  if (self->powered || stuck || self->presented != NULL)
    announce_power (self, stuck ? OQC_POWER_UNKNOWN : OQC_POWER_OFF);
  if (trouble == NULL || blame_module (self, POWER_DOWN_STEP, &trouble))
    return;

  /* The first error is the cause, and what followed from it matters only if power is still on. */
  if (*error == NULL || g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    g_prefix_error (&trouble, "Powering down: ");
  else if (stuck)
    g_prefix_error (&trouble, "%s.\nPowering down: ", (*error)->message);
  else
    return;
  g_clear_error (error);
  *error = g_steal_pointer (&trouble);
}

OqcRun *
oqc_runner_run (OqcInterlock *interlock, const OqcProfile *profile, GHashTable *waived,
                const OqcInspector *inspector, GCancellable *cancellable)
{
  OqcRunner self = { interlock, profile, inspector, cancellable, oqc_run_new (), waived };
  g_autofree gboolean *done = g_new0 (gboolean, profile->steps->len);
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < profile->steps->len; i++)
    g_ptr_array_add (self.run->steps, new_result (profile->steps->pdata[i]));
  self.done = done;
  self.dots_before = choose_moment_for_dots (&self);
  run_steps (&self, &error);
  power_down (&self, &error);
  keep_early_answer (&self);
  oqc_runner_sort_findings (&self);
  oqc_runner_decide (&self, error);
  return self.run;
}
