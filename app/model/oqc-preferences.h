/* What the window remembers of itself: window.ini in the user's folder of settings. */
#pragma once

#include <glib.h>

/* Returns: (transfer none): the one of @choices that is remembered under @key; the first if none
 * is, or the file cannot be read. */
const char *oqc_preferences_get (const char *key, const char *const *choices);
/* Leaves the other keys as they are, whichever window wrote them. */
gboolean oqc_preferences_set (const char *key, const char *value, GError **error);
