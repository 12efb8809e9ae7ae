/* One step by itself, for someone who drives the module by hand. */
#include "sequences/oqc-runner-private.h"

/* Undoes the step's own conditions, and puts back its picture, which a contrast step has darkened,
 * and a wake sequence may have cleared. */
static gboolean
tidy_up (OqcRunner *self, const OqcStep *step, GError **error)
{
  return (!self->asleep
          || oqc_interlock_run (self->interlock, OQC_SEQUENCE_WAKE, self->cancellable, error))
         && (step->after == NULL
             || oqc_interlock_act (self->interlock,
                                   &(OqcAction){ OQC_ACTION_SEND, .commands = step->after },
                                   self->cancellable, error))
         && ((step->kind != OQC_STEP_CONTRAST && !self->asleep)
             || oqc_interlock_show (self->interlock, step->frame, error));
}

OqcStepResult *
oqc_runner_run_step (OqcInterlock *interlock, const OqcProfile *profile, const OqcStep *step,
                     GCancellable *cancellable, GError **error)
{
  static const OqcInspector nobody = { 0 };
  g_autoptr (OqcRun) run = oqc_run_new ();
  g_autoptr (OqcStepResult) result = oqc_step_result_new (step->name, step->title);
  OqcRunner self = { interlock,
                     profile,
                     &nobody,
                     cancellable,
                     run,
                     .powered = TRUE,
                     .asleep = !oqc_interlock_get_model (interlock)->lit };

  /* A rail that has failed makes a good module look bad, and a low current look good. */
  if (!oqc_runner_perform (&self, step, result, error)
      || (step->kind != OQC_STEP_PATTERN && !oqc_interlock_confirm_rails (interlock, error))
      || !tidy_up (&self, step, error))
    return NULL;
  if (run->findings->len > 0 && result->note == NULL)
    result->note = g_strdup (((OqcFinding *) run->findings->pdata[0])->detail);
  return g_steal_pointer (&result);
}
