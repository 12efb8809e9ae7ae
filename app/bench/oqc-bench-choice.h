/* Which fixture is in use. A file chosen in the window is also the command line's. The virtual
 * bench, once chosen, is only the window's, where a banner says so. */
#pragma once

#include <glib.h>

#define OQC_VIRTUAL_FIXTURE "virtual"

/* Returns: (transfer full): @given unless it is NULL, else $OQC_FIXTURE, else the chosen file, else
 *   fixture.ini among the user's settings, else NULL with OQC_APP_ERROR_NO_FIXTURE. */
char *oqc_bench_choice_find (const char *given, GError **error);
/* The same, but the virtual bench, if it was chosen, comes before the files. */
char *oqc_bench_choice_find_for_window (const char *given, GError **error);

/* @fixture is a file, or "virtual". */
gboolean oqc_bench_choice_remember (const char *fixture, GError **error);
