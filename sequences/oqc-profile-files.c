/* Where profiles are found: in the user's folder, and built into the program. */
#include "sequences/oqc-profile-private.h"

#include "sequences/oqc-modules.h"

#include <string.h>

#define SHIPPED_FOLDER "/oqc/modules/"
#define SUFFIX ".ini"
#define DEEPEST_EXTENDS 8
#define MOST_PICTURES_MIB 16

static void
add_part (GPtrArray *parts, const char *file_name)
{
  g_ptr_array_add (parts, g_strndup (file_name, oqc_text_file_find_stem_length (file_name)));
}

static GPtrArray *
list_shipped (void)
{
  GPtrArray *parts = g_ptr_array_new_with_free_func (g_free);
  g_auto (GStrv) file_names =
      g_resource_enumerate_children (oqc_modules_get_resource (), SHIPPED_FOLDER, 0, NULL);

  for (GStrv file_name = file_names; *file_name != NULL; file_name++)
    add_part (parts, *file_name);
  return parts;
}

static GPtrArray *
list_users (GError **error)
{
  g_auto (GStrv) paths = oqc_text_file_list_config ("modules", error);
  GPtrArray *parts = paths != NULL ? g_ptr_array_new_with_free_func (g_free) : NULL;

  for (GStrv path = paths; path != NULL && *path != NULL; path++)
    add_part (parts, strrchr (*path, '/') + 1);
  return parts;
}

static const char *
find_part (const GPtrArray *parts, const char *part)
{
  for (guint i = 0; i < parts->len; i++)
    if (g_ascii_strcasecmp (parts->pdata[i], part) == 0)
      return parts->pdata[i];
  return NULL;
}

static int
compare_parts (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GStrv
oqc_profile_list_parts (void)
{
  g_autoptr (GPtrArray) users = list_users (NULL);
  GPtrArray *parts = list_shipped ();

  for (guint i = 0; users != NULL && i < users->len; i++)
    if (find_part (parts, users->pdata[i]) == NULL)
      g_ptr_array_add (parts, g_strdup (users->pdata[i]));
  g_ptr_array_sort (parts, compare_parts);
  g_ptr_array_add (parts, NULL);
  return (GStrv) g_ptr_array_free (parts, FALSE);
}

typedef struct
{
  char *file_name;
  char *text;
  gboolean shipped;
} Source;

static void
source_clear (gpointer source)
{
  g_free (((Source *) source)->file_name);
  g_free (((Source *) source)->text);
}

char *
oqc_profile_name_picture_section (const char *file_name)
{
  g_autofree char *escaped = g_uri_escape_string (file_name, NULL, FALSE);

  return g_strconcat ("picture ", escaped, NULL);
}

/* A lot has to keep the pictures that judged it, so they become part of the profile's text. One
 * that cannot be read is left out, and the step that wants it says so, with its line. */
static gboolean
append_pictures (GString *text, const char *path, GError **error)
{
  g_autoptr (GRegex) regex = g_regex_new (
      "^[^\\S\\n]*pattern[^\\S\\n]*=[^\\S\\n]*+(.*?\\.png)([^\\S\\n]++#\\s.*)?[^\\S\\n]*+$",
      G_REGEX_MULTILINE | G_REGEX_CASELESS, 0, NULL);
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autofree char *folder = g_path_get_dirname (absolute);
  g_autofree char *original = g_strdup (text->str);
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  gsize total = 0;

  for (g_regex_match (regex, original, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *name = g_match_info_fetch (match, 1);
      g_autofree char *picture = g_canonicalize_filename (name, folder);
      g_autofree char *section = oqc_profile_name_picture_section (name);
      g_autofree char *heading = g_strdup_printf ("\n[%s]\n" OQC_CONFIG_PICTURE_START, section);
      g_autoptr (GString) png =
          g_hash_table_add (seen, g_strdup (name)) && strstr (original, heading) == NULL
              ? oqc_text_file_read_bytes (picture, NULL)
              : NULL;

      if (png == NULL)
        continue;
      total += png->len;
      if (total > (gsize) MOST_PICTURES_MIB << 20)
        {
          g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
                       "the pictures of %s are over %d MiB in all; use fewer or smaller ones", path,
                       MOST_PICTURES_MIB);
          return FALSE;
        }

      g_autofree char *encoded = g_base64_encode ((const guchar *) png->str, png->len);

      g_string_append_printf (text, "%s%s\n", heading, encoded);
    }
  return TRUE;
}

static gboolean
read_source (const char *path, Source *out, GError **error)
{
  g_autofree char *read = oqc_config_read_file (path, error);
  g_autoptr (GString) text = g_string_new (read);

  if (read == NULL || !append_pictures (text, path, error))
    return FALSE;
  out->file_name = g_strdup (path);
  out->text = g_string_free (g_steal_pointer (&text), FALSE);
  return TRUE;
}

/* A file that is for @part under another name would be passed over, and its limits with it. */
static gboolean
check_not_for (const char *path, const char *part, GError **error)
{
  g_autofree char *text = oqc_config_read_file (path, NULL);
  g_autoptr (OqcConfig) config = oqc_config_new ();

  oqc_config_add_text (config, path, text != NULL ? text : "", FALSE);
  if (g_ascii_strcasecmp (oqc_config_get_text_or (config, "module", "part", ""), part) != 0)
    return TRUE;
  oqc_config_fail (config, "module", "part",
                   "differs from the file's name; rename the file %s" SUFFIX ", or move it away",
                   part);
  return oqc_config_check (config, error);
}

/* @part is only ever compared with names that exist, so it cannot lead out of the folder. */
static gboolean
find_source (const char *part, gboolean shipped_only, Source *out, GError **error)
{
  g_autofree char *folder = oqc_text_file_build_config_path ("modules");
  g_auto (GStrv) paths = oqc_text_file_list_config ("modules", error);
  g_autoptr (GPtrArray) shipped = list_shipped ();
  const char *users = NULL;

  if (paths == NULL)
    return FALSE;
  for (GStrv path = paths; !shipped_only && *path != NULL; path++)
    {
      const char *file_name = strrchr (*path, '/') + 1;

      if (users == NULL && oqc_text_file_find_stem_length (file_name) == strlen (part)
          && g_ascii_strncasecmp (file_name, part, strlen (part)) == 0)
        users = *path;
      else if (!check_not_for (*path, part, error))
        return FALSE;
    }
  if (users != NULL)
    return read_source (users, out, error);
  if (find_part (shipped, part) != NULL)
    {
      out->file_name = g_strconcat (find_part (shipped, part), SUFFIX, NULL);

      g_autofree char *path = g_strconcat (SHIPPED_FOLDER, out->file_name, NULL);
      g_autoptr (GBytes) bytes =
          g_resource_lookup_data (oqc_modules_get_resource (), path, 0, NULL);

      out->text = g_strdup (g_bytes_get_data (bytes, NULL));
      out->shipped = TRUE;
      return TRUE;
    }

  g_auto (GStrv) parts = oqc_profile_list_parts ();
  g_autofree char *known = g_strjoinv (", ", parts);

  g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
               "there is no profile for '%s'; use one of %s, or add one to %s", part, known,
               folder);
  return FALSE;
}

/* Appends the source at @path, or else of *@part, to @sources, and moves @part on to what it
 * extends, or to NULL. A user's file may stand in for the shipped one of its name, and extend that.
 */
static gboolean
add_source (GArray *sources, const char *path, char **part, gboolean *shipped_only, GError **error)
{
  guint index = sources->len;
  Source *source = &g_array_index (g_array_set_size (sources, index + 1), Source, index);
  g_autoptr (OqcConfig) alone = oqc_config_new ();

  if (!(path != NULL ? read_source (path, source, error)
                     : find_source (*part, *shipped_only, source, error)))
    return FALSE;
  oqc_config_add_text (alone, source->file_name, source->text, FALSE);

  const char *own = oqc_config_get_text (alone, "module", "part");
  const char *extended = oqc_config_get_text_or (alone, "module", "extends", NULL);

  if (path == NULL && g_ascii_strcasecmp (own, *part) != 0)
    oqc_config_fail (alone, "module", "part", "differs from the file's name; make them the same");
  if (sources->len == DEEPEST_EXTENDS && extended != NULL)
    oqc_config_fail (alone, "module", "extends",
                     "goes round in a circle, or through over %d files; extend a shipped profile",
                     DEEPEST_EXTENDS);
  *shipped_only = extended != NULL && g_ascii_strcasecmp (extended, own) == 0;
  g_free (*part);
  *part = g_strdup (extended);
  return oqc_config_check (alone, error);
}

char *
oqc_profile_add_files (OqcConfig *config, const char *part, const char *path, GError **error)
{
  g_autoptr (GArray) sources = g_array_new (FALSE, TRUE, sizeof (Source));
  g_autofree char *wanted = g_strdup (part);
  gboolean shipped_only = FALSE;

  g_array_set_clear_func (sources, source_clear);
  for (; path != NULL || wanted != NULL; path = NULL)
    if (!add_source (sources, path, &wanted, &shipped_only, error))
      return NULL;

  GString *joined = g_string_new (NULL);

  for (guint i = sources->len; i-- > 0;)
    {
      const Source *source = &g_array_index (sources, Source, i);

      /* A profile that extends a shipped one may leave some of its steps unused. */
      oqc_config_add_text (config, source->file_name, source->text, i == 0 || !source->shipped);
      g_string_append_printf (joined, "%s%s", source->text, i > 0 ? "\n" : "");
    }
  return g_string_free (joined, FALSE);
}
