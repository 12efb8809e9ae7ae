#include "hw/virtual/oqc-virtual-scpi-syntax.h"

#include <string.h>

#define MAX_SUFFIX 9999
#define MAX_CHANNEL 9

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

GStrv
oqc_virtual_scpi_split_arguments (const char *text)
{
  GPtrArray *arguments = g_ptr_array_new ();
  const char *start = text;
  gboolean bracketed = FALSE;

  for (const char *at = text; *text != '\0'; at++)
    {
      if (*at == '(' || *at == ')')
        bracketed = *at == '(';
      if (*at == '\0' || (*at == ',' && !bracketed))
        {
          g_ptr_array_add (arguments, g_strstrip (g_strndup (start, at - start)));
          start = at + 1;
        }
      if (*at == '\0')
        break;
    }
  g_ptr_array_add (arguments, NULL);
  return (GStrv) g_ptr_array_free (arguments, FALSE);
}

GArray *
oqc_virtual_scpi_parse_channel_list (const char *text)
{
  g_autoptr (GArray) channels = g_array_new (FALSE, FALSE, sizeof (int));
  const char *at = text + strlen ("(");

  do
    {
      char *end;
      gint64 first = g_ascii_strtoll (at + 1, &end, 10);
      gint64 last = *end == ':' ? g_ascii_strtoll (end + 1, &end, 10) : first;

      if (first < 1 || last < first || last > MAX_CHANNEL)
        return NULL;
      for (int channel = first; channel <= last; channel++)
        g_array_append_val (channels, channel);
      at = end;
    }
  while (*at == ',');
  return g_str_equal (at, ")") ? g_steal_pointer (&channels) : NULL;
}
