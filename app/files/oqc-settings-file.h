/* Key files that the programs themselves write, in the user's folder of settings. */
#pragma once

#include <glib.h>

/* Returns: (transfer full): an empty one if there is no file called @name. */
GKeyFile *oqc_settings_file_load (const char *name, GError **error);
/* Replaces the file whole or not at all. */
gboolean oqc_settings_file_save (const char *name, GKeyFile *settings, GError **error);
