#include "app/model/oqc-language.h"

#include "app/oqc-i18n.h"

#include <locale.h>

const char *const oqc_language_names[] = { "system", "en", "zh_CN", "zh_TW", NULL };

static const char *system_language = "en", *chosen = "system";

const char *
oqc_language_find (const char *text)
{
  static const char *const traditional[] = { "tw", "hk", "mo", "hant", NULL };
  g_autofree char *lower = g_ascii_strdown (text, -1);
  g_auto (GStrv) words = g_strsplit_set (lower, "_-.@", -1);

  if (g_str_equal (lower, "system"))
    return "system";
  if (g_strcmp0 (words[0], "en") == 0)
    return "en";
  if (g_strcmp0 (words[0], "zh") != 0)
    return NULL;
  return words[1] != NULL && g_strv_contains (traditional, words[1]) ? "zh_TW" : "zh_CN";
}

/* From the environment, so that LANG=zh_CN.UTF-8 counts also where that locale is not generated. */
static const char *
find_system_language (void)
{
  for (const char *const *name = g_get_language_names (); *name != NULL; name++)
    {
      const char *found = oqc_language_find (*name);

      if (found != NULL)
        return found;
    }
  return "en";
}

/* They are in a folder of the program's own, where the command line, which binds none, cannot come
 * upon them. */
static void
bind_catalogues (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname (program != NULL ? program : "/");
  g_autofree char *built = g_build_filename (folder, "po", NULL);
  g_autofree char *installed =
      g_build_filename (folder, "..", "share", GETTEXT_PACKAGE, "locale", NULL);

  if (g_file_test (built, G_FILE_TEST_IS_DIR))
    bindtextdomain (GETTEXT_PACKAGE, built);
  else
    bindtextdomain (GETTEXT_PACKAGE,
                    g_file_test (installed, G_FILE_TEST_IS_DIR) ? installed : OQC_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
}

/* gettext ignores $LANGUAGE in the C locale, and from glibc 2.39 also in C.UTF-8. It goes by the
 * name alone, and C_ZZ.UTF-8 loads C.UTF-8, as any locale falls back on the one without a country.
 */
static void
leave_c_locale (void)
{
  const char *name = setlocale (LC_MESSAGES, NULL);

  if (!g_str_equal (name, "C") && !g_str_has_prefix (name, "C."))
    return;
  if (setlocale (LC_MESSAGES, "C_ZZ.UTF-8") == NULL
      && setlocale (LC_MESSAGES, "en_US.UTF-8") == NULL)
    setlocale (LC_MESSAGES, "C.UTF-8");
}

void
oqc_language_init (void)
{
  system_language = find_system_language ();
  setlocale (LC_NUMERIC, "C");
  leave_c_locale ();
  bind_catalogues ();
  /* Later it is only replaced, which does not move the environment under another thread. */
  g_setenv ("LANGUAGE", "en", TRUE);
}

void
oqc_language_use (const char *name)
{
  chosen = g_intern_string (name);
  g_setenv ("LANGUAGE", g_str_equal (name, "system") ? system_language : name, TRUE);
  /* This makes gettext forget what it has looked up. */
  textdomain (textdomain (NULL));
}

const char *
oqc_language_get (void)
{
  return chosen;
}
