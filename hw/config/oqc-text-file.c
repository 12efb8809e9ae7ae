#include "hw/config/oqc-text-file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

G_DEFINE_QUARK (oqc_config_error, oqc_config_error)

/* Not g_file_get_contents(), which has no bound. */
GString *
oqc_text_file_read_bytes (const char *path, GError **error)
{
  g_autoptr (GString) bytes = g_string_sized_new (OQC_TEXT_FILE_MAX_BYTES + 1);
  FILE *file = fopen (path, "rbe");
  int cause = file == NULL ? errno : 0;

  if (file != NULL)
    {
      g_string_set_size (bytes, fread (bytes->str, 1, OQC_TEXT_FILE_MAX_BYTES + 1, file));
      cause = ferror (file) ? errno : 0;
      fclose (file);
    }
  if (cause != 0)
    {
      g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                   "cannot read %s: %s; check the file's name and permissions", path,
                   g_strerror (cause));
      return NULL;
    }
  if (bytes->len > OQC_TEXT_FILE_MAX_BYTES)
    {
      g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                   "%s is larger than 1 MiB; check that it is the right file", path);
      return NULL;
    }
  return g_steal_pointer (&bytes);
}

static void
decode_utf16 (GString *bytes)
{
  gsize length = 0;
  g_autofree char *text = NULL;

  if (g_str_has_prefix (bytes->str, "\xff\xfe") || g_str_has_prefix (bytes->str, "\xfe\xff"))
    text = g_convert (bytes->str, bytes->len, "UTF-8", "UTF-16", NULL, &length, NULL);
  if (text != NULL)
    g_string_append_len (g_string_truncate (bytes, 0), text, length);
}

char *
oqc_text_file_read (const char *path, GError **error)
{
  g_autoptr (GString) text = oqc_text_file_read_bytes (path, error);
  const char *bad = NULL;

  if (text == NULL)
    return NULL;
  decode_utf16 (text);
  if (!g_utf8_validate_len (text->str, text->len, &bad))
    {
      guint line = 1;

      for (const char *at = text->str; at < bad; at++)
        line += *at == '\n';
      g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
                   "%s:%u: this is not UTF-8 text; save the file with the encoding UTF-8", path,
                   line);
      return NULL;
    }

  /* Text from a web page or a Chinese keyboard has spaces that only look like the usual one. */
  g_string_replace (text, "\u00A0", " ", 0);
  g_string_replace (text, "\u3000", " ", 0);

  GString *clean = g_string_sized_new (text->len);

  for (const char *at = text->str + (g_str_has_prefix (text->str, "\xef\xbb\xbf") ? 3 : 0);
       *at != '\0'; at++)
    if (at[0] != '\r' || at[1] != '\n')
      g_string_append_c (clean, *at == '\r' ? '\n' : *at);
  return g_string_free (clean, FALSE);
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
