#include "app/files/oqc-numeral.h"

#include "hw/config/oqc-quantity.h"

#include <string.h>

#define DIGITS "0123456789"
#define LONGEST_NUMERAL 128

/* Full-width digits, no-break spaces and typographic signs. */
static char *
convert_to_ascii (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autofree char *plain = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);
  GString *out = g_string_new (plain);

  /* NFKC would turn 10² into 102. */
  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char (at))
    if (g_unichar_type (g_utf8_get_char (at)) == G_UNICODE_OTHER_NUMBER)
      g_string_truncate (out, 0);
  g_string_replace (out, "\u2212", "-", 0);
  g_string_replace (out, "\u2019", "'", 0);
  return g_string_free (out, FALSE);
}

gboolean
oqc_numeral_parse (const char *text, char decimal_mark, double *out)
{
  if (strnlen (text, LONGEST_NUMERAL + 1) > LONGEST_NUMERAL)
    return FALSE;

  g_autofree char *copy = g_str_is_ascii (text) ? g_strdup (text) : convert_to_ascii (text);
  char *digits = copy + (*copy == '-' || *copy == '+');
  gsize leading = strspn (digits, DIGITS);
  char *at = digits + leading;
  char other_mark = decimal_mark == '.' ? ',' : '.';
  char grouping = *at;

  if (leading >= 1 && leading <= 3 && *digits != '0'
      && (grouping == other_mark || grouping == ' ' || grouping == '\''))
    for (; *at == grouping && strspn (at + 1, DIGITS) == 3 && g_ascii_tolower (at[4]) != 'e';
         at += 3)
      memmove (at, at + 1, strlen (at));
  if (strchr (at, other_mark) != NULL)
    return FALSE;
  if (*at == decimal_mark)
    *at = '.';
  return oqc_quantity_parse_number (copy, out);
}

gboolean
oqc_numeral_is_number (const char *text)
{
  double value = 0;

  return oqc_numeral_parse (text, '.', &value) || oqc_numeral_parse (text, ',', &value);
}

char
oqc_numeral_find_mark (const char *text)
{
  double value = 0;
  gboolean with_point = oqc_numeral_parse (text, '.', &value);
  gboolean with_comma = oqc_numeral_parse (text, ',', &value);

  return with_point == with_comma ? '\0' : with_point ? '.' : ',';
}
