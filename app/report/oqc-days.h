/* A span of local days, as the user typed it. */
#pragma once

#include <glib.h>

/* @from and @to are like "2026-03-31", and both included. Each may be NULL, and its out stays so.
 * @out_since, @out_before: (transfer full): UTC, to compare with stored times. */
gboolean oqc_days_parse (const char *from, const char *to, char **out_since, char **out_before,
                         GError **error);
