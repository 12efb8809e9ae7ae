#include "app/bench/oqc-bench-choice.h"

#include "app/files/oqc-settings-file.h"
#include "app/oqc-app-error.h"
#include "hw/config/oqc-text-file.h"

#define FILE_NAME "bench-choice.ini"
#define GROUP "bench"
#define FILE_KEY "fixture"
#define VIRTUAL_KEY "window-is-virtual"

static char *
find (const char *given, gboolean for_window, GError **error)
{
  const char *from_environment = g_getenv ("OQC_FIXTURE");

  if (given != NULL || (from_environment != NULL && *from_environment != '\0'))
    return g_strdup (given != NULL ? given : from_environment);

  g_autoptr (GKeyFile) choice = oqc_settings_file_load (FILE_NAME, error);
  g_autofree char *usual = oqc_text_file_build_config_path ("fixture.ini");

  if (choice == NULL)
    return NULL;
  if (for_window && g_key_file_get_boolean (choice, GROUP, VIRTUAL_KEY, NULL))
    return g_strdup (OQC_VIRTUAL_FIXTURE);

  g_autofree char *chosen = g_key_file_get_string (choice, GROUP, FILE_KEY, NULL);

  /* As a path, so that not even a file edited by hand makes the command line virtual. */
  if (chosen != NULL)
    return g_canonicalize_filename (chosen, NULL);
  if (g_file_test (usual, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&usual);
  g_set_error (error, OQC_APP_ERROR, OQC_APP_ERROR_NO_FIXTURE,
               "no fixture is set up; describe your bench in %s (see docs/fixture.md) or give "
               "--fixture FILE, or try the station with --fixture virtual",
               usual);
  return NULL;
}

char *
oqc_bench_choice_find (const char *given, GError **error)
{
  return find (given, FALSE, error);
}

char *
oqc_bench_choice_find_for_window (const char *given, GError **error)
{
  return find (given, TRUE, error);
}

gboolean
oqc_bench_choice_remember (const char *fixture, GError **error)
{
  g_autoptr (GKeyFile) choice = oqc_settings_file_load (FILE_NAME, NULL);
  g_autofree char *path = g_canonicalize_filename (fixture, NULL);
  gboolean is_virtual = g_str_equal (fixture, OQC_VIRTUAL_FIXTURE);

  if (!g_utf8_validate (path, -1, NULL))
    return oqc_app_refuse (error, "the name of the fixture file is not UTF-8 text; rename it");
  /* Choosing afresh is how a damaged file is mended. */
  if (choice == NULL)
    choice = g_key_file_new ();
  g_key_file_set_boolean (choice, GROUP, VIRTUAL_KEY, is_virtual);
  if (!is_virtual)
    g_key_file_set_string (choice, GROUP, FILE_KEY, path);
  return oqc_settings_file_save (FILE_NAME, choice, error);
}
