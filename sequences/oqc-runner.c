#include "sequences/oqc-runner.h"

#include "hw/config/oqc-quantity.h"

#define POWER_UP_STEP "power-up"
#define POWER_DOWN_STEP "power-down"

typedef struct
{
  OqcInterlock *interlock;
  const OqcProfile *profile;
  const OqcInspector *inspector;
  GCancellable *cancellable;
  OqcRun *run;

  gboolean powered, asleep;
  const char *shown;    /* the pattern in RAM */
  gboolean seen_enough; /* a pattern has shown a grave defect: more would show it again */
  gboolean halted;      /* the module is at fault in a way that ends its test */
} Runner;

static OqcMeasurand
measurand_of (const OqcStep *step)
{
  return step->kind == OQC_STEP_VOLTAGE ? OQC_VOLTAGE : OQC_CURRENT;
}

char *
oqc_runner_find_obstacle (OqcInterlock *interlock, const OqcStep *step)
{
  return step->unit == NULL ? NULL
                            : oqc_interlock_find_obstacle (
                                interlock, step->rail, measurand_of (step), step->min, step->max);
}

static const char *
gravest_class (const Runner *self)
{
  return ((OqcClassSpec *) self->profile->classes->pdata[0])->name;
}

static void
announce_power (Runner *self, OqcPowerState state)
{
  if (self->inspector->power_changed != NULL)
    self->inspector->power_changed (self->inspector->data, state);
}

/* Turns an error that is the module's into a finding. Returns: TRUE if it was. */
static gboolean
blame_module (Runner *self, const char *step, GError **error)
{
  if (!oqc_hw_error_is_module (*error))
    return FALSE;

  gboolean silent = (*error)->code == OQC_HW_ERROR_NO_ACK;

  if (!self->halted)
    {
      self->run->seems_absent = silent && !oqc_run_has_defect (self->run, gravest_class (self));
      g_ptr_array_add (self->run->findings, oqc_finding_new (silent ? self->profile->no_response
                                                                    : self->profile->overcurrent,
                                                             step, (*error)->message));
    }
  self->halted = TRUE;
  g_clear_error (error);
  return TRUE;
}

static gboolean
power_up (Runner *self, GError **error)
{
  self->powered = TRUE;
  announce_power (self, OQC_POWER_ON);
  if (oqc_interlock_run (self->interlock, OQC_SEQUENCE_UP, self->cancellable, error))
    return TRUE;
  if (!blame_module (self, POWER_UP_STEP, error))
    g_prefix_error (error, "Powering up: ");
  return FALSE;
}

static gboolean
set_asleep (Runner *self, gboolean asleep, GError **error)
{
  if (self->asleep == asleep)
    return TRUE;
  self->asleep = asleep;
  return oqc_interlock_run (self->interlock, asleep ? OQC_SEQUENCE_SLEEP : OQC_SEQUENCE_WAKE,
                            self->cancellable, error);
}

/* Brings the module into the step's conditions. */
static gboolean
prepare (Runner *self, const OqcStep *step, GError **error)
{
  /* Some controllers take no pixels while asleep. */
  if (g_strcmp0 (self->shown, step->pattern) != 0
      && !(set_asleep (self, FALSE, error)
           && oqc_interlock_show (self->interlock, step->frame, error)))
    return FALSE;
  self->shown = step->pattern;
  return set_asleep (self, step->asleep, error)
         && oqc_interlock_act (self->interlock,
                               &(OqcAction){ OQC_ACTION_WAIT, .wait_ns = step->settle_ns },
                               self->cancellable, error);
}

static gboolean
measure (Runner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  OqcReading reading = { 0 };

  if (!oqc_interlock_measure (self->interlock, step->rail, measurand_of (step), step->max, &reading,
                              error))
    return FALSE;
  result->value = reading.value;
  result->uncertainty = reading.uncertainty;
  result->instrument = g_strdup (reading.instrument);

  gboolean too_low = reading.value < step->min;

  if (!too_low && reading.value <= step->max)
    {
      result->status = OQC_STATUS_PASS;
      return TRUE;
    }
  if (step->above == NULL)
    return oqc_interlock_diagnose_rail (self->interlock, step->rail, reading.value, error);

  g_autofree char *value = oqc_quantity_format (reading.value, step->unit);
  g_autofree char *limits = oqc_quantity_format_limits (step->min, step->max, step->unit);
  g_autofree char *detail =
      g_strdup_printf ("%s is %s, and should be %s", step->title, value, limits);

  if (too_low && step->detects_absence)
    {
      self->run->seems_absent = !oqc_run_has_defect (self->run, gravest_class (self));
      self->halted = TRUE;
    }
  g_ptr_array_add (self->run->findings,
                   oqc_finding_new (too_low ? step->below : step->above, step->name, detail));
  result->status = OQC_STATUS_FAIL;
  return TRUE;
}

static gboolean
ask_inspector (Runner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  g_autoptr (GStrvBuilder) answer = g_strv_builder_new ();
  GPtrArray *findings = self->run->findings;
  guint first_new = findings->len;

  if (self->inspector->judge == NULL)
    {
      result->note = g_strdup ("nobody was asked to look");
      return TRUE;
    }
  if (!self->inspector->judge (self->inspector->data, step, answer, self->cancellable, error))
    return FALSE;

  g_auto (GStrv) flaws = g_strv_builder_end (answer);

  if (!oqc_defect_grade (self->profile->defects, oqc_step_get_stage (step), step->name,
                         (const char *const *) flaws, findings, error))
    return FALSE;

  result->status = OQC_STATUS_PASS;
  for (guint i = first_new; i < findings->len; i++)
    {
      const char *its_class = ((OqcFinding *) findings->pdata[i])->defect_class;

      if (its_class != NULL)
        result->status = OQC_STATUS_FAIL;
      if (step->kind == OQC_STEP_PATTERN && g_strcmp0 (its_class, gravest_class (self)) == 0)
        self->seen_enough = TRUE;
    }
  return TRUE;
}

static gboolean
perform (Runner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  g_autofree char *obstacle = oqc_runner_find_obstacle (self->interlock, step);

  if (g_cancellable_set_error_if_cancelled (self->cancellable, error))
    return FALSE;
  if (obstacle != NULL)
    {
      result->note = g_strconcat ("not measurable: ", obstacle, NULL);
      return TRUE;
    }
  if (step->kind != OQC_STEP_COSMETIC && !prepare (self, step, error))
    return FALSE;
  return step->unit != NULL ? measure (self, step, result, error)
                            : ask_inspector (self, step, result, error);
}

static void
run_step (Runner *self, const OqcStep *step, OqcStepResult *result, GError **error)
{
  const OqcInspector *inspector = self->inspector;

  if (step->kind == OQC_STEP_PATTERN && self->seen_enough)
    {
      result->note = g_strdup ("an earlier pattern failed the unit");
      return;
    }
  if (step->kind != OQC_STEP_COSMETIC && !self->powered && !power_up (self, error))
    return;

  if (inspector->step_started != NULL)
    inspector->step_started (inspector->data, step);
  if (!perform (self, step, result, error)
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
power_down (Runner *self, GError **error)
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

  for (guint i = 0; i < run->steps->len; i++)
    {
      const OqcStepResult *result = run->steps->pdata[i];

      if (result->status != OQC_STATUS_PASS)
        g_string_append_printf (text, "%s%s", text->len > 0 ? ", " : "Not done: ", result->name);
    }
  return g_string_free (text, FALSE);
}

static void
decide (Runner *self, const GError *error)
{
  OqcRun *run = self->run;
  gboolean stopped = g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_autofree char *defects = describe_defects (run);
  g_autofree char *undone = describe_undone (run);

  if (error != NULL && !stopped)
    oqc_run_set_outcome (run, OQC_OUTCOME_ERROR, error->message);
  /* Stopping does not take back a grave defect that has been found. */
  else if (stopped && !oqc_run_has_defect (run, gravest_class (self)))
    oqc_run_set_outcome (run, OQC_OUTCOME_ABORTED, "Stopped before the end");
  else if (*defects != '\0')
    oqc_run_set_outcome (run, OQC_OUTCOME_FAIL, defects);
  else if (*undone != '\0')
    oqc_run_set_outcome (run, OQC_OUTCOME_INCOMPLETE, undone);
  else
    oqc_run_set_outcome (run, OQC_OUTCOME_PASS, "");
  run->seems_absent &= run->outcome == OQC_OUTCOME_FAIL;
}

OqcRun *
oqc_runner_run (OqcInterlock *interlock, const OqcProfile *profile, const OqcInspector *inspector,
                GCancellable *cancellable)
{
  Runner self = { interlock, profile, inspector, cancellable, oqc_run_new () };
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
