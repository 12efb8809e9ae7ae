#include "app/station/oqc-label.h"

#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"

#include <string.h>

static gboolean
check (const char *label, const char *what, int most, GError **error)
{
  if (label == NULL)
    return oqc_app_refuse (error, "%s is not UTF-8 text; type it again in a UTF-8 locale", what);
  if (*label == '\0')
    return oqc_app_refuse (error, "%s is empty; give one", what);
  if (g_utf8_strlen (label, -1) > most)
    return oqc_app_refuse (error, "%s is over %d characters long; shorten it", what, most);
  for (const char *at = label; *at != '\0'; at = g_utf8_next_char (at))
    if (g_unichar_iscntrl (g_utf8_get_char (at)))
      return oqc_app_refuse (error, "%s has a tab, line break or control character; remove it",
                             what);
  return TRUE;
}

/* Also of the wide space that a Chinese keyboard types. */
static char *
trim (char *text)
{
  char *start = text, *end = text + strlen (text);

  while (g_unichar_isspace (g_utf8_get_char (start)))
    start = g_utf8_next_char (start);
  while (end > start && g_unichar_isspace (g_utf8_get_char (g_utf8_prev_char (end))))
    end = g_utf8_prev_char (end);
  *end = '\0';
  return memmove (text, start, end - start + 1);
}

/* Composing takes quadratic time, and makes one character of four at most. */
static char *
compose (const char *text, int most)
{
  g_autofree char *trimmed = trim (g_strdup (text));

  return g_utf8_strlen (trimmed, -1) > 4L * most ? g_steal_pointer (&trimmed)
                                                 : g_utf8_normalize (trimmed, -1, G_NORMALIZE_NFC);
}

static char *
clean (const char *text, const char *what, int most, GError **error)
{
  const char *given = text != NULL ? text : "";
  g_autofree char *label = g_utf8_validate (given, -1, NULL) ? compose (given, most) : NULL;

  return check (label, _ (what), most, error) ? g_steal_pointer (&label) : NULL;
}

char *
oqc_label_clean (const char *text, const char *what, GError **error)
{
  return clean (text, what, OQC_LABEL_MAX_CHARS, error);
}

char *
oqc_label_clean_title (const char *text, const char *what, GError **error)
{
  gboolean has_station = text != NULL && strchr (text, '@') != NULL;

  return clean (text, what, has_station ? OQC_REASON_MAX_CHARS : OQC_LABEL_MAX_CHARS, error);
}

char *
oqc_label_clean_reason (const char *text, GError **error)
{
  return clean (text, N_ ("the reason"), OQC_REASON_MAX_CHARS, error);
}

char *
oqc_label_quote (const char *name)
{
  return g_regex_match_simple ("\\A[\\w.-]+\\z", name, 0, 0) ? g_strdup (name)
                                                             : g_shell_quote (name);
}

char *
oqc_label_build_command (const char *command, const char *name, const char *options)
{
  g_autofree char *word = oqc_label_quote (name);

  return *name == '-' ? g_strdup_printf ("%s%s -- %s", command, options, word)
                      : g_strdup_printf ("%s %s%s", command, word, options);
}
