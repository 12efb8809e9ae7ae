/* Turns a profile's steps into readings, findings and an outcome. */
#pragma once

#include "hw/fixture/oqc-interlock.h"
#include "sequences/oqc-inspector.h"

/* Cosmetic steps, power-up, the other steps, power-down; the last on every way out. @waived is
 * nullable, and has for the name of each step that is left as "not tested" the note that says why.
 * Returns: (transfer full): never NULL. Trouble with the bench is the outcome "error". */
OqcRun *oqc_runner_run (OqcInterlock *interlock, const OqcProfile *profile, GHashTable *waived,
                        const OqcInspector *inspector, GCancellable *cancellable);

/* Does one step, which is not cosmetic, on a powered module, and leaves that awake with the step's
 * picture. Nobody judges a pattern. Power down after an error. Returns: (transfer full) */
OqcStepResult *oqc_runner_run_step (OqcInterlock *interlock, const OqcProfile *profile,
                                    const OqcStep *step, GCancellable *cancellable, GError **error);

/* An optional step with an obstacle is "not tested", and the unit can pass; with any other it
 * cannot. Returns: (transfer full) (nullable): why the bench cannot judge @step, or NULL if it can.
 */
char *oqc_runner_find_obstacle (OqcInterlock *interlock, const OqcProfile *profile,
                                const OqcStep *step);
