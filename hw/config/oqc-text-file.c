#include "hw/config/oqc-text-file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PIPE_PATIENCE_S 2

G_DEFINE_QUARK (oqc_config_error, oqc_config_error)

/* A pipe's writer may take its time, but there has to be one.
 * Returns: 0 or an errno; EFBIG past @max_bytes, and EPIPE without a writer. */
static int
read_to_end (int fd, gsize max_bytes, GString *bytes)
{
  struct stat status;

  if (fstat (fd, &status) == 0 && S_ISREG (status.st_mode) && (guint64) status.st_size > max_bytes)
    return EFBIG;
  for (;;)
    {
      char block[16384];
      int ready = poll (&(struct pollfd){ fd, POLLIN }, 1, PIPE_PATIENCE_S * 1000);
      gssize count = ready >= 0 ? read (fd, block, sizeof block) : -1;

      if (count == 0)
        return ready == 0 && bytes->len == 0 ? EPIPE : 0;
      if (count < 0 && errno != EAGAIN)
        return errno;
      if (count > 0 && bytes->len + count > max_bytes)
        return EFBIG;
      g_string_append_len (bytes, block, MAX (count, 0));
    }
}

/* Not g_file_get_contents(), which has no bound. */
GString *
oqc_text_file_read_at_most (const char *path, gsize max_bytes, GError **error)
{
  g_autoptr (GString) bytes = g_string_new (NULL);
  int fd = open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  int cause = fd < 0 ? errno : read_to_end (fd, max_bytes, bytes);

  if (fd >= 0)
    close (fd);
  if (cause == 0)
    return g_steal_pointer (&bytes);
  if (cause == EFBIG)
    g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                 "%s is larger than %zu MiB; check that it is the right file", path,
                 max_bytes >> 20);
  else if (cause == EPIPE)
    g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                 "%s is a pipe that no program opened within %d s; start its writer first, or "
                 "name a file",
                 path, PIPE_PATIENCE_S);
  else
    g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                 "cannot read %s: %s; check the file's name and permissions", path,
                 g_strerror (cause));
  return NULL;
}

GString *
oqc_text_file_read_bytes (const char *path, GError **error)
{
  return oqc_text_file_read_at_most (path, OQC_TEXT_FILE_MAX_BYTES, error);
}

static gboolean
starts_with (const GString *bytes, const char *mark, gsize length)
{
  return bytes->len >= length && memcmp (bytes->str, mark, length) == 0;
}

const char *
oqc_text_file_find_encoding (const GString *bytes)
{
  gsize length = MIN (bytes->len, 4096);
  gsize zeros[2] = { 0 };

  if (starts_with (bytes, "\xef\xbb\xbf", 3))
    return "UTF-8";
  if (starts_with (bytes, "\x84\x31\x95\x33", 4))
    return "GB18030";
  if (starts_with (bytes, "\xff\xfe\0\0", 4) || starts_with (bytes, "\0\0\xfe\xff", 4))
    return "UTF-32";
  if (starts_with (bytes, "\xff\xfe", 2) || starts_with (bytes, "\xfe\xff", 2))
    return "UTF-16";

  /* Without a mark, UTF-16 shows by the zero half of each digit and line break. */
  for (gsize i = 0; i < length; i++)
    zeros[i % 2] += bytes->str[i] == '\0';
  if (zeros[1] > length / 16 && zeros[1] > 4 * zeros[0])
    return "UTF-16LE";
  if (zeros[0] > length / 16 && zeros[0] > 4 * zeros[1])
    return "UTF-16BE";
  return NULL;
}

guint
oqc_text_file_find_line (const char *text, const char *at)
{
  guint line = 1;

  for (; text < at; text++)
    line += text[0] == '\n' || (text[0] == '\r' && text[1] != '\n');
  return line;
}

guint
oqc_text_file_convert (GString *bytes, const char *encoding)
{
  gsize good = 0;
  gsize length = 0;
  g_autofree char *text =
      g_convert (bytes->str, bytes->len, "UTF-8", encoding, &good, &length, NULL);

  if (text != NULL && good == bytes->len)
    {
      g_string_append_len (g_string_truncate (bytes, 0), text, length);
      return 0;
    }

  g_autofree char *start = g_convert (bytes->str, good, "UTF-8", encoding, NULL, &length, NULL);

  return start != NULL ? oqc_text_file_find_line (start, start + length) : 1;
}

void
oqc_text_file_tidy (GString *text)
{
  gsize length = 0;
  gsize from = 0;

  while (g_str_has_prefix (text->str + from, "\xef\xbb\xbf"))
    from += 3;
  for (; from < text->len; from++)
    if (text->str[from] != '\r')
      text->str[length++] = text->str[from];
    else if (!g_str_has_prefix (text->str + from, "\r\n")
             && !g_str_has_prefix (text->str + from, "\r\r\n"))
      text->str[length++] = '\n';
  /* DOS programs end a file with Ctrl+Z. */
  g_string_truncate (text, length > 0 && text->str[length - 1] == '\x1a' ? length - 1 : length);
}

/* Notepad's "ANSI" is a code page that the file does not name. No such page has #, a space or a
 * line break inside a character, so comments can be found, and their text does not matter. */
static void
mask_comments (GString *text)
{
  gboolean in_comment = FALSE;
  gboolean line_is_blank = TRUE;

  for (char *at = text->str; *at != '\0'; at++)
    {
      if (*at == '#' && (line_is_blank || (g_ascii_isspace (at[-1]) && g_ascii_isspace (at[1]))))
        in_comment = TRUE;
      else if (*at == '\n')
        in_comment = FALSE;
      else if (in_comment && (guchar) *at >= 0x80)
        *at = '?';
      line_is_blank = *at == '\n' || (line_is_blank && g_ascii_isspace (*at));
    }
}

/* After a number, these are unmistakable in Windows-1252, GBK and Big5. Appends the one at @at
 * to @out. Returns: its length in @text, or 0. */
static gsize
decode_unit (const GString *text, gsize at, GString *out)
{
  static const char *const units[][2] = {
    { "\260C", "°C" }, { "\241\343C", "°C" }, { "\242XC", "°C" },    { "\241\346", "°C" },
    { "\242J", "°C" }, { "\265A", "µA" },     { "\246\314A", "µA" }, { "\243gA", "µA" },
    { "\265s", "µs" }, { "\246\314s", "µs" }, { "\243gs", "µs" },
  };
  gsize number_end = at > 0 && text->str[at - 1] == ' ' ? at - 1 : at;

  if (number_end == 0 || !g_ascii_isdigit (text->str[number_end - 1]))
    return 0;
  for (gsize i = 0; i < G_N_ELEMENTS (units); i++)
    if (g_str_has_prefix (text->str + at, units[i][0]))
      {
        g_string_append (out, units[i][1]);
        return strlen (units[i][0]);
      }
  return 0;
}

/* What happens to be valid UTF-8 in such a file is still in the code page.
 * Returns: 0, or the first line that cannot be read without knowing the page. */
static guint
decode_ansi (GString *text)
{
  g_autoptr (GString) decoded = g_string_sized_new (text->len);

  mask_comments (text);
  for (gsize at = 0, length = 0; at < text->len; at += length)
    {
      gboolean is_ascii = text->str[at] != '\0' && (guchar) text->str[at] < 0x80;

      if (is_ascii)
        g_string_append_c (decoded, text->str[at]);
      length = is_ascii ? 1 : decode_unit (text, at, decoded);
      if (length == 0)
        return oqc_text_file_find_line (text->str, text->str + at);
    }
  g_string_assign (text, decoded->str);
  return 0;
}

/* Text from a web page or a Chinese keyboard has spaces that only look like the usual one. In one
 * pass: g_string_replace() moves all the rest for each. */
static char *
make_spaces_plain (const char *text)
{
  GString *plain = g_string_new (NULL);

  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);

      g_string_append_unichar (plain, c == 0x00A0 || c == 0x3000 ? ' ' : c);
    }
  return g_string_free (plain, FALSE);
}

char *
oqc_text_file_read (const char *path, GError **error)
{
  g_autoptr (GString) text = oqc_text_file_read_bytes (path, error);

  if (text == NULL)
    return NULL;

  const char *encoding = oqc_text_file_find_encoding (text);
  guint bad_line = encoding != NULL ? oqc_text_file_convert (text, encoding) : 0;

  oqc_text_file_tidy (text);
  if (bad_line == 0 && !g_utf8_validate_len (text->str, text->len, NULL))
    bad_line = decode_ansi (text);
  if (bad_line > 0)
    {
      g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
                   "%s:%u: this is not UTF-8 text; save the file with the encoding UTF-8", path,
                   bad_line);
      return NULL;
    }
  return make_spaces_plain (text->str);
}

char *
oqc_text_file_build_config_path (const char *name)
{
  return g_build_filename (g_get_user_config_dir (), "oqc-station", name, NULL);
}

gsize
oqc_text_file_find_stem_length (const char *file_name)
{
  g_autofree char *lower = g_ascii_strdown (file_name, -1);

  return g_str_has_suffix (lower, ".ini")       ? strlen (lower) - strlen (".ini")
         : g_str_has_suffix (lower, ".ini.txt") ? strlen (lower) - strlen (".ini.txt")
                                                : 0;
}

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GStrv
oqc_text_file_list_config (const char *name, GError **error)
{
  g_autofree char *folder = oqc_text_file_build_config_path (name);
  g_autoptr (GError) cause = NULL;
  g_autoptr (GDir) dir = g_dir_open (folder, 0, &cause);

  if (dir == NULL && g_file_test (folder, G_FILE_TEST_EXISTS))
    {
      g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                   "%s; make it a folder that you may read", cause->message);
      return NULL;
    }

  GPtrArray *paths = g_ptr_array_new ();

  for (const char *file = NULL; dir != NULL && (file = g_dir_read_name (dir)) != NULL;)
    if (*file != '.' && oqc_text_file_find_stem_length (file) > 0)
      g_ptr_array_add (paths, g_build_filename (folder, file, NULL));
  g_ptr_array_sort (paths, compare_paths);
  g_ptr_array_add (paths, NULL);
  return (GStrv) g_ptr_array_free (paths, FALSE);
}
