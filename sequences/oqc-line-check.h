/* The line check on a module: names a missing or shorted line by the display's current.
 * docs/line-check.md has the method. */
#pragma once

#include "hw/fixture/oqc-interlock.h"
#include "sequences/oqc-line-advice.h"
#include "sequences/oqc-profile.h"

/* Returns: (nullable): why this bench cannot do it, or NULL if it can. Mere advice is not worth
 * waiting for, so with @only_advises a slow meter is an obstacle too. */
const char *oqc_line_check_find_obstacle (OqcInterlock *interlock, const OqcProfile *profile,
                                          gboolean only_advises);

/* Needs no obstacle, and a module that is awake and shows a dark picture; it leaves it so. Being
 * unable to tell is no error, but a doubt in @out. Power down after an error. */
gboolean oqc_line_check_run (OqcInterlock *interlock, const OqcProfile *profile, OqcLineAdvice *out,
                             GCancellable *cancellable, GError **error);
