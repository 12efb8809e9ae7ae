#include "app/station/oqc-label.h"

#include "app/oqc-app-error.h"

static gboolean
check (const char *label, const char *what, GError **error)
{
  if (label == NULL)
    return oqc_app_refuse (error, "%s is not UTF-8 text; type it again in a UTF-8 locale", what);
  if (*label == '\0')
    return oqc_app_refuse (error, "%s is empty; give one", what);
  if (g_utf8_strlen (label, -1) > OQC_LABEL_MAX_CHARS)
    return oqc_app_refuse (error, "%s is over %d characters long; shorten it", what,
                           OQC_LABEL_MAX_CHARS);
  for (const char *at = label; *at != '\0'; at = g_utf8_next_char (at))
    if (g_unichar_iscntrl (g_utf8_get_char (at)))
      return oqc_app_refuse (error, "%s has a tab, line break or control character; remove it",
                             what);
  return TRUE;
}

char *
oqc_label_clean (const char *text, const char *what, GError **error)
{
  const char *given = text != NULL ? text : "";
  g_autofree char *label = g_utf8_validate (given, -1, NULL)
                               ? g_strstrip (g_utf8_normalize (given, -1, G_NORMALIZE_NFC))
                               : NULL;

  return check (label, what, error) ? g_steal_pointer (&label) : NULL;
}
