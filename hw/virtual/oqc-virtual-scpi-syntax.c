#include "hw/virtual/oqc-virtual-scpi-syntax.h"

#include <string.h>

#define MAX_SUFFIX 9999

static gboolean
is_form_of (const char *text, gsize length, const char *keyword, gsize keyword_length)
{
  gsize short_length = 0;

  while (short_length < keyword_length && !g_ascii_islower (keyword[short_length]))
    short_length++;
  return (length == short_length || length == keyword_length)
         && g_ascii_strncasecmp (text, keyword, length) == 0;
}

gboolean
oqc_virtual_scpi_is_keyword (const char *text, const char *keyword)
{
  return text != NULL && is_form_of (text, strlen (text), keyword, strlen (keyword));
}

/* No command set has an optional node that is spelt like the node after it, so the first fit is the
 * only one. */
gboolean
oqc_virtual_scpi_match_header (const char *pattern, const char *header, int *out_suffix)
{
  int suffix = *out_suffix;

  while (*pattern != '\0')
    {
      gboolean optional = *pattern == '[';
      const char *keyword = pattern + optional + 1;
      gsize keyword_length = strcspn (keyword, "[]:#");
      gboolean numbered = keyword[keyword_length] == '#';
      const char *word = header + (*header == ':');
      gsize length = strcspn (word, numbered ? ":0123456789" : ":");
      gsize digits = strspn (word + length, "0123456789");

      if (*header == ':' && is_form_of (word, length, keyword, keyword_length))
        {
          if (digits > 0)
            suffix = MIN (g_ascii_strtoull (word + length, NULL, 10), MAX_SUFFIX);
          header = word + length + digits;
        }
      else if (!optional)
        return FALSE;
      pattern = keyword + keyword_length + numbered + optional;
    }
  if (*header != '\0')
    return FALSE;
  *out_suffix = suffix;
  return TRUE;
}
