#include "sequences/oqc-run.h"

#include "sequences/oqc-attention.h"

#include <math.h>

static const char *const outcome_names[] = {
  [OQC_OUTCOME_INCOMPLETE] = "incomplete",
  [OQC_OUTCOME_PASS] = "pass",
  [OQC_OUTCOME_FAIL] = "fail",
  [OQC_OUTCOME_ERROR] = "error",
  [OQC_OUTCOME_ABORTED] = "aborted",
  NULL,
};

static const char *const status_names[] = {
  [OQC_STATUS_NOT_RUN] = "not-run",
  [OQC_STATUS_PASS] = "pass",
  [OQC_STATUS_FAIL] = "fail",
  [OQC_STATUS_ERROR] = "error",
  [OQC_STATUS_NOT_TESTED] = "not-tested",
  NULL,
};

/* An unknown word gives 0, which in both tables is no verdict. */
static guint
find_name (const char *const *names, const char *text)
{
  for (guint i = 0; names[i] != NULL; i++)
    if (g_strcmp0 (names[i], text) == 0)
      return i;
  return 0;
}

const char *
oqc_outcome_to_string (OqcOutcome outcome)
{
  return outcome_names[outcome];
}

OqcOutcome
oqc_outcome_from_string (const char *text)
{
  return find_name (outcome_names, text);
}

const char *
oqc_status_to_string (OqcStatus status)
{
  return status_names[status];
}

OqcStatus
oqc_status_from_string (const char *text)
{
  return find_name (status_names, text);
}

OqcStepResult *
oqc_step_result_new (const char *name, const char *title)
{
  OqcStepResult *self = g_atomic_rc_box_new0 (OqcStepResult);

  self->name = g_strdup (name);
  self->title = g_strdup (title);
  self->value = self->min = self->max = self->uncertainty = NAN;
  return self;
}

OqcStepResult *
oqc_step_result_ref (OqcStepResult *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
step_result_clear (gpointer data)
{
  OqcStepResult *self = data;

  g_free (self->name);
  g_free (self->title);
  g_free (self->unit);
  g_free (self->instrument);
  g_free (self->note);
}

void
oqc_step_result_unref (OqcStepResult *self)
{
  g_atomic_rc_box_release_full (self, step_result_clear);
}

OqcRun *
oqc_run_new (void)
{
  OqcRun *self = g_new0 (OqcRun, 1);

  self->reason = g_strdup ("");
  self->steps = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_step_result_unref);
  self->findings = oqc_finding_list_new ();
  return self;
}

void
oqc_run_free (OqcRun *self)
{
  g_free (self->reason);
  g_ptr_array_unref (self->steps);
  g_ptr_array_unref (self->findings);
  g_free (self);
}

void
oqc_run_set_outcome (OqcRun *self, OqcOutcome outcome, const char *reason)
{
  char *copy = g_strdup (reason);

  g_free (self->reason);
  self->reason = copy;
  self->outcome = outcome;
}

gboolean
oqc_run_has_defect (const OqcRun *self, const char *defect_class)
{
  for (guint i = 0; i < self->findings->len; i++)
    {
      const char *its_class = ((OqcFinding *) self->findings->pdata[i])->defect_class;

      if (its_class != NULL && (defect_class == NULL || g_str_equal (its_class, defect_class)))
        return TRUE;
    }
  return FALSE;
}

gboolean
oqc_run_missed_attention (const OqcRun *self)
{
  const OqcStepResult *last =
      self->steps->len > 0 ? self->steps->pdata[self->steps->len - 1] : NULL;

  return last != NULL && g_str_equal (last->name, OQC_ATTENTION_STEP)
         && last->status == OQC_STATUS_FAIL;
}
