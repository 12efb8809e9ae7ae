/* Where profiles are found: in the user's folder, and built into the program. */
#include "sequences/oqc-profile-private.h"

#include "sequences/oqc-modules.h"

#include <string.h>

#define SHIPPED_FOLDER "/oqc/modules/"
#define SUFFIX ".ini"
#define DEEPEST_EXTENDS 8

static void
add_part (GPtrArray *parts, const char *file_name)
{
  gsize length = strlen (file_name);

  if (length > strlen (SUFFIX) && *file_name != '.' && g_str_has_suffix (file_name, SUFFIX))
    g_ptr_array_add (parts, g_strndup (file_name, length - strlen (SUFFIX)));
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

/* A folder that cannot be read is an error: the shipped limits must not stand in for the site's. */
static GPtrArray *
list_users (const char *folder, GError **error)
{
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) cause = NULL;
  g_autoptr (GDir) dir = g_dir_open (folder, 0, &cause);

  if (dir == NULL && g_file_test (folder, G_FILE_TEST_EXISTS))
    {
      g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
                   "%s; make the folder of profiles readable", cause->message);
      return NULL;
    }
  for (const char *name = NULL; dir != NULL && (name = g_dir_read_name (dir)) != NULL;)
    add_part (parts, name);
  return g_steal_pointer (&parts);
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
  g_autofree char *folder = oqc_text_file_build_config_path ("modules");
  g_autoptr (GPtrArray) users = list_users (folder, NULL);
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

/* @part is only ever compared with names that exist, so it cannot lead out of the folder. */
static gboolean
find_source (const char *part, gboolean shipped_only, Source *out, GError **error)
{
  g_autofree char *folder = oqc_text_file_build_config_path ("modules");
  g_autoptr (GPtrArray) users = list_users (folder, error);
  g_autoptr (GPtrArray) shipped = list_shipped ();

  if (users == NULL)
    return FALSE;
  if (!shipped_only && find_part (users, part) != NULL)
    {
      out->file_name = g_strconcat (folder, "/", find_part (users, part), SUFFIX, NULL);
      out->text = oqc_text_file_read (out->file_name, error);
      return out->text != NULL;
    }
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

/* Appends the source of @part to @sources. Returns: (transfer full): what it extends, or "". */
static char *
add_source (GArray *sources, const char *part, gboolean shipped_only, GError **error)
{
  guint index = sources->len;
  Source *source = &g_array_index (g_array_set_size (sources, index + 1), Source, index);
  g_autoptr (OqcConfig) alone = oqc_config_new ();

  if (!find_source (part, shipped_only, source, error))
    return NULL;
  oqc_config_add_text (alone, source->file_name, source->text, FALSE);
  if (g_ascii_strcasecmp (oqc_config_get_text (alone, "module", "part"), part) != 0)
    oqc_config_fail (alone, "module", "part", "differs from the file's name; make them the same");
  if (sources->len == DEEPEST_EXTENDS && oqc_config_has (alone, "module", "extends"))
    oqc_config_fail (alone, "module", "extends",
                     "goes round in a circle; extend a shipped profile");
  return oqc_config_check (alone, error)
             ? g_strdup (oqc_config_get_text_or (alone, "module", "extends", ""))
             : NULL;
}

char *
oqc_profile_add_files (OqcConfig *config, const char *part, GError **error)
{
  g_autoptr (GArray) sources = g_array_new (FALSE, TRUE, sizeof (Source));
  g_autofree char *wanted = g_strdup (part);
  gboolean shipped_only = FALSE;

  g_array_set_clear_func (sources, source_clear);
  do
    {
      g_autofree char *child = g_steal_pointer (&wanted);

      wanted = add_source (sources, child, shipped_only, error);
      if (wanted == NULL)
        return NULL;
      /* A user's file may stand in for the shipped one of its name, and extend it. */
      shipped_only = g_ascii_strcasecmp (wanted, child) == 0;
    }
  while (*wanted != '\0');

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
