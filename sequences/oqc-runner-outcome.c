/* What a unit's findings and steps come to. */
#include "sequences/oqc-runner-private.h"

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

void
oqc_runner_decide (OqcRunner *self, const GError *error)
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
  /* Nor does a lesser defect count, as the unit would then pass for the graver classes. */
  else if (oqc_run_missed_attention (run))
    {
      const OqcStepResult *dots = run->steps->pdata[run->steps->len - 1];
      g_autofree char *reason = g_strdup_printf ("The attention check was missed (%s)", dots->note);

      oqc_run_set_outcome (run, OQC_OUTCOME_INCOMPLETE, reason);
    }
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
