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
power_up (OqcRunner *self, GError **error)
{
  self->powered = TRUE;
  announce_power (self, OQC_POWER_ON);
  if (oqc_interlock_run (self->interlock, OQC_SEQUENCE_UP, self->cancellable, error))
    return TRUE;
  if (!blame_module (self, POWER_UP_STEP, error))
    g_prefix_error (error, "Powering up: ");
  return FALSE;
}

static const char *
find_waiver (OqcRunner *self, const OqcStep *step)
{
  return self->waived != NULL ? g_hash_table_lookup (self->waived, step->name) : NULL;
}

/* Returns: (nullable): the last step that will be done. */
static const OqcStep *
find_last_step (OqcRunner *self)
{
  for (guint i = self->profile->steps->len; i-- > 0;)
    {
      const OqcStep *step = self->profile->steps->pdata[i];
      g_autofree char *obstacle = oqc_runner_find_obstacle (self->interlock, self->profile, step);

      if (obstacle == NULL && find_waiver (self, step) == NULL)
        return step;
    }
  return NULL;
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
  gboolean is_last = step == find_last_step (self);
  gboolean in_doubt =
      result->status == OQC_STATUS_FAIL || (is_last && oqc_step_get_stage (step) == OQC_STAGE_MEASURED);

  if (!in_doubt || oqc_interlock_confirm_rails (self->interlock, error))
    return TRUE;
  g_ptr_array_set_size (self->run->findings, n_findings);
  self->halted = self->run->seems_absent = FALSE;
  return FALSE;
}

static void
run_step (OqcRunner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  const OqcInspector *inspector = self->inspector;

  if (find_waiver (self, step) != NULL)
    {
      result->status = OQC_STATUS_NOT_TESTED;
      result->note = g_strdup (find_waiver (self, step));
      if (inspector->step_done != NULL)
        inspector->step_done (inspector->data, step, result);
      return;
    }
  if (step->kind == OQC_STEP_PATTERN && self->seen_enough)
    {
      result->note = g_strdup ("an earlier pattern failed the unit");
      return;
    }
  if (step->kind != OQC_STEP_COSMETIC && !self->powered && !power_up (self, error))
    return;

  if (inspector->step_started != NULL)
    inspector->step_started (inspector->data, step);
  if (!perform_and_confirm (self, step, result, error)
      && !g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    {
      result->note = g_strdup ((*error)->message);
      result->status = blame_module (self, step->name, error) ? OQC_STATUS_FAIL : OQC_STATUS_ERROR;
      g_prefix_error (error, "%s: ", step->title);
    }
  if (inspector->step_done != NULL)
    inspector->step_done (inspector->data, step, result);
}

static void
power_down (OqcRunner *self, GError **error)
{
  g_autoptr (GError) trouble = NULL;

  if (!self->powered)
    return;
  oqc_interlock_power_down (self->interlock, &trouble);

  gboolean stuck = oqc_interlock_is_powered (self->interlock);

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

static char *
describe_defects (const OqcRun *run)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < run->findings->len; i++)
    if (((OqcFinding *) run->findings->pdata[i])->defect_class != NULL)
      {
        g_autofree char *description = oqc_finding_describe (run->findings->pdata[i]);

        g_string_append_printf (text, "%s%s", text->len > 0 ? "; " : "", description);
      }
  return g_string_free (text, FALSE);
}

static char *
describe_undone (const OqcRun *run)
{
  GString *text = g_string_new (NULL);
  const char *first_note = NULL;

  for (guint i = 0; i < run->steps->len; i++)
    {
      const OqcStepResult *result = run->steps->pdata[i];

      if (result->status == OQC_STATUS_PASS || result->status == OQC_STATUS_NOT_TESTED)
        continue;
      g_string_append_printf (text, "%s%s", text->len > 0 ? ", " : "Not done: ", result->name);
      if (first_note == NULL)
        first_note = result->note;
    }
  if (first_note != NULL)
    g_string_append_printf (text, " (%s)", first_note);
  return g_string_free (text, FALSE);
}

static void
decide (OqcRunner *self, const GError *error)
{
  OqcRun *run = self->run;
  gboolean stopped = g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_autofree char *defects = describe_defects (run);
  g_autofree char *undone = describe_undone (run);

  if (error != NULL && !stopped)
    oqc_run_set_outcome (run, OQC_OUTCOME_ERROR, error->message);
  /* Stopping does not take back a grave defect that has been found. */
  else if (stopped && !oqc_run_has_defect (run, oqc_runner_get_gravest_class (self)))
    oqc_run_set_outcome (run, OQC_OUTCOME_ABORTED,
                         self->unattended
                             ? "Nobody answered in time, so the module was powered down"
                             : "Stopped before the end");
  else if (*defects != '\0')
    oqc_run_set_outcome (run, OQC_OUTCOME_FAIL, defects);
  else if (*undone != '\0')
    oqc_run_set_outcome (run, OQC_OUTCOME_INCOMPLETE, undone);
  else
    oqc_run_set_outcome (run, OQC_OUTCOME_PASS, "");
  run->seems_absent &= run->outcome == OQC_OUTCOME_FAIL;

  /* The try does not count, but whoever reads the report should see what it had found. */
  if (run->outcome != OQC_OUTCOME_FAIL && *defects != '\0')
    {
      g_autofree char *reason = g_strconcat (run->reason, ". Found until then: ", defects, NULL);

      oqc_run_set_outcome (run, run->outcome, reason);
    }
}

OqcRun *
oqc_runner_run (OqcInterlock *interlock, const OqcProfile *profile, GHashTable *waived, const OqcInspector *inspector,
                GCancellable *cancellable)
{
  OqcRunner self = { interlock, profile, inspector, cancellable, oqc_run_new (), waived };
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];
      OqcStepResult *result = oqc_step_result_new (step->name, step->title);

      result->unit = g_strdup (step->unit);
      result->min = step->min;
      result->max = step->max;
      g_ptr_array_add (self.run->steps, result);
      if (error == NULL && !self.halted)
        run_step (&self, step, result, &error);
    }
  power_down (&self, &error);
  decide (&self, error);
  return self.run;
}
