#include "app/files/oqc-settings-file.h"

#include "app/oqc-app-error.h"
#include "hw/config/oqc-config.h"

GKeyFile *
oqc_settings_file_load (const char *name, GError **error)
{
  g_autofree char *path = oqc_text_file_build_config_path (name);
  g_autoptr (GKeyFile) settings = g_key_file_new ();
  g_autoptr (GError) cause = NULL;

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&settings);

  g_autofree char *text = oqc_config_read_file (path, error);

  if (text == NULL)
    return NULL;
  if (g_key_file_load_from_data (settings, text, (gsize) -1, G_KEY_FILE_KEEP_COMMENTS, &cause))
    return g_steal_pointer (&settings);
  oqc_app_refuse (error, "cannot read the settings in %s: %s; mend the file, or delete it", path,
                  cause->message);
  return NULL;
}

gboolean
oqc_settings_file_save (const char *name, GKeyFile *settings, GError **error)
{
  g_autofree char *path = oqc_text_file_build_config_path (name);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (GError) cause = NULL;

  g_mkdir_with_parents (folder, 0777);
  return g_key_file_save_to_file (settings, path, &cause)
         || oqc_app_refuse (error, "cannot save the settings: %s; check that you may write in %s",
                            cause->message, folder);
}
