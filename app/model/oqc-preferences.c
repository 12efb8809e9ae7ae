#include "app/model/oqc-preferences.h"

#include "app/files/oqc-settings-file.h"

#define FILE_NAME "window.ini"
#define GROUP "window"

const char *
oqc_preferences_get (const char *key, const char *const *choices)
{
  g_autoptr (GKeyFile) file = oqc_settings_file_load (FILE_NAME, NULL);
  g_autofree char *value = file != NULL ? g_key_file_get_string (file, GROUP, key, NULL) : NULL;

  for (const char *const *choice = choices; *choice != NULL; choice++)
    if (g_strcmp0 (*choice, value) == 0)
      return *choice;
  return choices[0];
}

gboolean
oqc_preferences_set (const char *key, const char *value, GError **error)
{
  g_autoptr (GKeyFile) file = oqc_settings_file_load (FILE_NAME, error);

  if (file == NULL)
    return FALSE;
  g_key_file_set_string (file, GROUP, key, value);
  return oqc_settings_file_save (FILE_NAME, file, error);
}
