/* libFuzzer changes bytes, and most such changes to a key file only make it unreadable. These
 * change one setting, and leave the rest as it is. */
#include "tests/fuzz/fuzz.h"

static const char *const odd_values[] = {
  "", "0", "1", "-1", "none", "yes", "no", ",", "|", "4294967295", "1e308", "1e-300", "王",
};

/* Returns: (transfer none): where the value starts; the line's end if it has none. */
static const char *
find_value (const char *line)
{
  const char *sign = strchr (line, '=');

  return sign != NULL ? sign + 1 + strspn (sign + 1, " ") : strchr (line, '\0');
}

static void
change_line (GString *line, const char *other, GRand *dice)
{
  gsize start = find_value (line->str) - line->str;
  const char *odd = odd_values[g_rand_int_range (dice, 0, G_N_ELEMENTS (odd_values))];
  gsize length = line->len - start;

  switch (g_rand_int_range (dice, 0, 7))
    {
    case 0:
      g_string_truncate (line, 0);
      break;
    case 1:
      g_string_append_printf (line, "\n%s", other);
      break;
    case 2:
      g_string_append (g_string_truncate (line, start), find_value (other));
      break;
    case 3:
      g_string_append (g_string_truncate (line, start), odd);
      break;
    case 4: /* The unit stays. */
      g_string_insert (g_string_erase (line, start, strcspn (line->str + start, " ")), start, odd);
      break;
    default:
      g_string_set_size (line, line->len + 32);
      g_string_truncate (
          line, start + LLVMFuzzerMutate ((guint8 *) line->str + start, length, length + 32));
    }
}

gsize
fuzz_mutate_setting (guint8 *data, gsize size, gsize max_size, guint seed)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (seed);
  g_autofree char *text = g_strndup ((const char *) data, size);
  g_auto (GStrv) lines = g_strsplit_set (text, "\n", -1);
  int n_lines = (int) g_strv_length (lines);

  if (n_lines < 2 || g_rand_int_range (dice, 0, 4) == 0)
    return LLVMFuzzerMutate (data, size, max_size);

  GStrv chosen = &lines[g_rand_int_range (dice, 0, n_lines)];
  GString *line = g_string_new (*chosen);

  change_line (line, lines[g_rand_int_range (dice, 0, n_lines)], dice);
  g_free (*chosen);
  *chosen = g_string_free (line, FALSE);

  g_autofree char *changed = g_strjoinv ("\n", lines);

  size = MIN (strlen (changed), max_size);
  memcpy (data, changed, size);
  return size;
}
