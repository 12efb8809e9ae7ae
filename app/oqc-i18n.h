/* Translation. Only the window chooses a language: the command line, the records and the reports
 * are in English, so nothing that is stored may pass through here. */
#pragma once

#define GETTEXT_PACKAGE "oqc-station"

#include <glib/gi18n-lib.h>

/* For what a profile says, such as a step's title or a defect's criteria.
 * Returns: (transfer none): @text itself if it is NULL, empty or has no translation. */
static inline const char *
oqc_translate (const char *text)
{
  return text != NULL && *text != '\0' ? g_dgettext (GETTEXT_PACKAGE, text) : text;
}

#define oqc_plural(one, several, count) g_dngettext (GETTEXT_PACKAGE, one, several, count)
