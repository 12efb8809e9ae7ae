#include "app/report/oqc-plain-text.h"

gboolean
oqc_plain_text_excludes (gunichar character)
{
  return g_unichar_iscntrl (character) || (character >= 0x2028 && character <= 0x202e)
         || (character >= 0x2066 && character <= 0x2069);
}

static char *
make_plain (const char *text, gboolean keeps_lines)
{
  g_autofree char *valid = g_utf8_make_valid (text != NULL ? text : "", -1);
  GString *plain = g_string_new (NULL);

  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar character = g_utf8_get_char (at);
      gboolean is_layout = *at == '\n' || *at == '\t' || (*at == '\r' && at[1] == '\n');
      gboolean stays = (keeps_lines && is_layout) || !oqc_plain_text_excludes (character);

      g_string_append_unichar (plain, stays ? character : ' ');
    }
  return g_string_free (plain, FALSE);
}

char *
oqc_plain_text_dup_line (const char *text)
{
  return make_plain (text, FALSE);
}

char *
oqc_plain_text_dup_lines (const char *text)
{
  return make_plain (text, TRUE);
}
