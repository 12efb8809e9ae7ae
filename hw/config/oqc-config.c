#include "hw/config/oqc-config.h"

#include "hw/config/oqc-quantity.h"

#include <math.h>
#include <string.h>

#define LONGEST_TIME_S 60

/* Where a key stands; with the key "", where a section does. GKeyFile does not say. */
typedef struct
{
  char *section, *key;
  char *value;
  const char *file_name; /* interned */
  guint file_number;     /* two files may have one name */
  guint line;
  gboolean unread;
  gboolean overrides; /* an earlier one of the same section and key */
} Entry;

struct _OqcConfig
{
  GPtrArray *entries; /* in file order */
  GHashTable *latest; /* "section\nkey" to the Entry in force */
  GStrv variants;
  const char *file_name; /* of the latest */
  guint n_files;
  GError *error;
};

static void
entry_free (Entry *entry)
{
  g_free (entry->section);
  g_free (entry->key);
  g_free (entry->value);
  g_free (entry);
}

char *
oqc_config_read_file (const char *path, GError **error)
{
  g_autofree char *text = oqc_text_file_read (path, error);
  guint line = 1, n_settings = 0;

  for (const char *at = text; text != NULL && *at != '\0'; line++)
    {
      gsize length = strcspn (at, "\n");

      if (length > OQC_CONFIG_LONGEST_LINE && !g_str_has_prefix (at, OQC_CONFIG_PICTURE_START))
        {
          g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
                       "%s:%u: the line is over %d bytes long; shorten it", path, line,
                       OQC_CONFIG_LONGEST_LINE);
          return NULL;
        }
      n_settings += strchr ("#\n", at[strspn (at, " \t")]) == NULL;
      if (n_settings > OQC_CONFIG_MOST_SETTINGS)
        {
          g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
                       "%s has over %d sections and keys; check that it is the right file", path,
                       OQC_CONFIG_MOST_SETTINGS);
          return NULL;
        }
      at += length + (at[length] != '\0');
    }
  return g_steal_pointer (&text);
}

OqcConfig *
oqc_config_new (void)
{
  OqcConfig *self = g_new0 (OqcConfig, 1);

  self->entries = g_ptr_array_new_with_free_func ((GDestroyNotify) entry_free);
  self->latest = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->variants = g_new0 (char *, 1);
  return self;
}

void
oqc_config_free (OqcConfig *self)
{
  g_hash_table_unref (self->latest);
  g_ptr_array_unref (self->entries);
  g_strfreev (self->variants);
  g_clear_error (&self->error);
  g_free (self);
}

static void
fail_at (OqcConfig *self, const char *file_name, guint line, const char *message)
{
  if (self->error != NULL)
    return;
  self->error = line > 0 ? g_error_new (OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID, "%s:%u: %s",
                                        file_name, line, message)
                         : g_error_new (OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID, "%s: %s",
                                        file_name, message);
}

/* Letter case does not matter in a key or a section's first word. It does in the rest: mA or MA. */
static char *
make_path (const char *section, const char *key)
{
  char *path = g_strconcat (section, "\n", key, NULL);
  gsize kind_length = strcspn (section, " "), section_length = strlen (section);

  for (gsize i = 0; path[i] != '\0'; i++)
    if (i < kind_length || i > section_length)
      path[i] = g_ascii_tolower (path[i]);
  return path;
}

static Entry *
find_exactly (OqcConfig *self, const char *section, const char *key)
{
  g_autofree char *path = make_path (section, key);

  return g_hash_table_lookup (self->latest, path);
}

static Entry *
find (OqcConfig *self, const char *section, const char *key)
{
  for (GStrv variant = self->variants; *variant != NULL; variant++)
    {
      g_autofree char *special = g_strconcat (section, " @", *variant, NULL);
      Entry *entry = find_exactly (self, special, key);

      if (entry != NULL)
        return entry;
    }
  return find_exactly (self, section, key);
}

static void
add_entry (OqcConfig *self, const char *section, const char *key, char *value, guint line,
           gboolean strict)
{
  Entry *earlier = find_exactly (self, section, key);
  Entry *entry = g_new (Entry, 1);

  *entry =
      (Entry){ g_strdup (section),    g_strdup (key), value, self->file_name, self->n_files, line,
               strict && *key != '\0' };
  if (earlier != NULL && entry->unread && earlier->file_number == self->n_files)
    {
      g_autofree char *message = g_strdup_printf (
          "'%s' stands twice in [%s], first on line %u; remove one", key, section, earlier->line);

      fail_at (self, self->file_name, line, message);
    }
  entry->overrides = earlier != NULL;
  if (earlier != NULL)
    earlier->unread = FALSE;
  g_ptr_array_add (self->entries, entry);
  g_hash_table_insert (self->latest, make_path (section, key), entry);
}

/* GKeyFile reads one line at a time here, under the current section, to keep the line's number. */
static gboolean
add_line (OqcConfig *self, char **section, const char *text, guint line, gboolean strict)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  gboolean is_section = *text == '[';
  g_autofree char *data = g_strconcat (is_section ? "" : "[_]\n", text, NULL);

  if (!g_key_file_load_from_data (file, data, -1, G_KEY_FILE_KEEP_TRANSLATIONS, NULL))
    return FALSE;
  if (is_section)
    {
      g_autofree char *name = g_key_file_get_start_group (file);
      g_auto (GStrv) words = oqc_config_split (name != NULL ? name : "", " \t");

      g_free (*section);
      *section = g_strjoinv (" ", words);
      add_entry (self, *section, "", g_strdup (""), line, strict);
      return TRUE;
    }

  g_auto (GStrv) keys = g_key_file_get_keys (file, "_", NULL, NULL);

  if (*section == NULL || keys[0] == NULL)
    return FALSE;
  add_entry (self, *section, keys[0], g_key_file_get_value (file, "_", keys[0], NULL), line,
             strict);
  return TRUE;
}

/* After a value a comment has space on both sides of its sign, so "RES#" and "Bench #2" are text.
 */
static char *
cut_comment (char *line)
{
  for (char *sign = strchr (line, '#'); sign != NULL; sign = strchr (sign + 1, '#'))
    if (sign > line && g_ascii_isspace (sign[-1]) && g_ascii_isspace (sign[1]))
      {
        *sign = '\0';
        break;
      }
  return line;
}

void
oqc_config_add_text (OqcConfig *self, const char *file_name, const char *text, gboolean strict)
{
  g_auto (GStrv) lines = g_strsplit_set (text, "\n", -1);
  g_autofree char *section = NULL;

  self->file_name = g_intern_string (file_name);
  self->n_files++;
  for (guint i = 0; lines[i] != NULL; i++)
    {
      const char *line = g_strstrip (cut_comment (lines[i]));

      if (*line != '\0' && *line != '#' && !add_line (self, &section, line, i + 1, strict))
        fail_at (self, file_name, i + 1,
                 "cannot read this line; write [section], key = value under a section, or "
                 "# comment");
    }
}

void
oqc_config_set_variants (OqcConfig *self, const char *const *variants)
{
  g_strfreev (self->variants);
  self->variants = g_strdupv ((GStrv) variants);
}

gboolean
oqc_config_has (OqcConfig *self, const char *section, const char *key)
{
  return oqc_config_get_text_or (self, section, key, NULL) != NULL;
}

gboolean
oqc_config_is_overridden (OqcConfig *self, const char *section, const char *key)
{
  const Entry *entry = find (self, section, key), *general = find_exactly (self, section, key);

  return entry != NULL && (entry->overrides || (general != NULL && general != entry));
}

gboolean
oqc_config_has_section (OqcConfig *self, const char *section)
{
  return find (self, section, "") != NULL;
}

GStrv
oqc_config_list_sections (OqcConfig *self, const char *kind)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  g_autoptr (GHashTable) listed = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < self->entries->len; i++)
    {
      const Entry *entry = self->entries->pdata[i];
      g_auto (GStrv) words = *entry->key == '\0' ? g_strsplit (entry->section, " ", 3) : NULL;

      if (words != NULL && words[0] != NULL && words[1] != NULL
          && g_ascii_strcasecmp (words[0], kind) == 0
          && g_hash_table_add (listed, g_strdup (words[1])))
        g_ptr_array_add (names, g_strdup (words[1]));
    }
  return (GStrv) g_ptr_array_free (g_steal_pointer (&names), FALSE);
}

const char *
oqc_config_get_text_or (OqcConfig *self, const char *section, const char *key, const char *fallback)
{
  Entry *entry = find (self, section, key);

  if (entry == NULL)
    return fallback;
  entry->unread = FALSE;
  return *entry->value != '\0' ? entry->value : fallback;
}

const char *
oqc_config_get_text (OqcConfig *self, const char *section, const char *key)
{
  const char *text = oqc_config_get_text_or (self, section, key, "");

  if (*text == '\0')
    oqc_config_fail (self, section, key, "has no value; give it one");
  return text;
}

GStrv
oqc_config_split (const char *text, const char *separators)
{
  g_auto (GStrv) items = g_strsplit_set (text, separators, -1);
  g_autoptr (GStrvBuilder) kept = g_strv_builder_new ();

  for (GStrv item = items; *item != NULL; item++)
    if (*g_strstrip (*item) != '\0')
      g_strv_builder_add (kept, *item);
  return g_strv_builder_end (kept);
}

GStrv
oqc_config_get_list (OqcConfig *self, const char *section, const char *key, const char *separators)
{
  GStrv items = oqc_config_split (oqc_config_get_text (self, section, key), separators);

  if (items[0] == NULL)
    oqc_config_fail (self, section, key, "lists nothing; give at least one item");
  return items;
}

guint
oqc_config_get_uint (OqcConfig *self, const char *section, const char *key, guint min, guint max)
{
  const char *text = oqc_config_get_text (self, section, key);
  guint64 value = min;

  if (g_ascii_string_to_unsigned (text, 10, min, max, &value, NULL))
    return value;
  oqc_config_fail (self, section, key, "is '%s'; write a whole number from %u to %u", text, min,
                   max);
  return min;
}

double
oqc_config_get_quantity (OqcConfig *self, const char *section, const char *key, const char *unit)
{
  const char *text = oqc_config_get_text (self, section, key);
  double value = 0;

  if (oqc_quantity_parse (text, unit, &value) && value >= 0)
    return value;
  oqc_config_fail (self, section, key,
                   "is '%s'; write a number that is not negative%s, like 2.5 %s", text,
                   *unit != '\0' ? " and its unit" : "", unit);
  return 0;
}

double
oqc_config_get_quantity_or (OqcConfig *self, const char *section, const char *key, const char *unit,
                            double fallback)
{
  return oqc_config_has (self, section, key) ? oqc_config_get_quantity (self, section, key, unit)
                                             : fallback;
}

gint64
oqc_config_get_time_or (OqcConfig *self, const char *section, const char *key, gint64 fallback_ns)
{
  double seconds = oqc_config_get_quantity_or (self, section, key, "s", fallback_ns / 1e9);

  if (seconds <= LONGEST_TIME_S)
    return llround (seconds * 1e9);
  oqc_config_fail (self, section, key, "is too long; write at most %d s", LONGEST_TIME_S);
  return fallback_ns;
}

guint
oqc_config_get_choice (OqcConfig *self, const char *section, const char *key,
                       const char *const *choices)
{
  const char *text = oqc_config_get_text (self, section, key);
  g_autofree char *known = g_strjoinv (", ", (GStrv) choices);

  for (guint i = 0; choices[i] != NULL; i++)
    if (g_ascii_strcasecmp (text, choices[i]) == 0)
      return i;
  oqc_config_fail (self, section, key, "is '%s'; write one of %s", text, known);
  return 0;
}

gboolean
oqc_config_get_flag (OqcConfig *self, const char *section, const char *key)
{
  static const char *const answers[] = { "no", "yes", NULL };

  return oqc_config_has (self, section, key) && oqc_config_get_choice (self, section, key, answers);
}

void
oqc_config_require_format (OqcConfig *self, const char *section, guint newest)
{
  guint format = oqc_config_get_uint (self, section, "format", 1, 999);

  if (format > newest)
    oqc_config_fail (self, section, "format",
                     "is %u, and this version reads up to %u; update OQC Station", format, newest);
}

void
oqc_config_fail (OqcConfig *self, const char *section, const char *key, const char *format, ...)
{
  const Entry *entry = key != NULL ? find (self, section, key) : NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *complaint = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  if (entry == NULL)
    entry = find (self, section, "");

  g_autofree char *message =
      g_strdup_printf ("[%s] %s%s%s", entry != NULL ? entry->section : section,
                       key != NULL ? key : "", key != NULL ? " " : "", complaint);

  fail_at (self, entry != NULL ? entry->file_name : self->file_name,
           entry != NULL ? entry->line : 0, message);
}

char *
oqc_config_locate (OqcConfig *self, const char *section, const char *key)
{
  const Entry *entry = find (self, section, key);

  return entry != NULL ? g_strdup_printf ("%s:%u", entry->file_name, entry->line)
                       : g_strdup (self->file_name);
}

gboolean
oqc_config_is_ok (OqcConfig *self)
{
  return self->error == NULL;
}

gboolean
oqc_config_check (OqcConfig *self, GError **error)
{
  if (self->error != NULL)
    g_propagate_error (error, g_error_copy (self->error));
  return self->error == NULL;
}

static char *
explain_unread (OqcConfig *self, const Entry *entry)
{
  g_autofree char *special = g_strconcat (entry->section, " @", NULL);

  for (guint i = 0; i < self->entries->len; i++)
    {
      const Entry *other = self->entries->pdata[i];

      if (g_str_has_prefix (other->section, special)
          && g_ascii_strcasecmp (other->key, entry->key) == 0)
        return g_strdup_printf ("[%s] %s has no effect, as [%s] comes before it; write it there",
                                entry->section, entry->key, other->section);
    }
  return g_strdup_printf (
      "[%s] %s has no effect here; check the spelling of key and section, or remove it",
      entry->section, entry->key);
}

gboolean
oqc_config_finish (OqcConfig *self, GError **error)
{
  for (guint i = 0; i < self->entries->len && self->error == NULL; i++)
    {
      const Entry *entry = self->entries->pdata[i];
      g_autofree char *message = entry->unread ? explain_unread (self, entry) : NULL;

      if (message != NULL)
        fail_at (self, entry->file_name, entry->line, message);
    }
  return oqc_config_check (self, error);
}

const OqcConfigScale oqc_celsius = { "°C", "C", -100, 200 };

double
oqc_config_get_scaled (OqcConfig *self, const char *section, const char *key,
                       const OqcConfigScale *scale)
{
  const char *text = oqc_config_get_text_or (self, section, key, "none");
  double value = NAN;

  if (g_ascii_strcasecmp (text, "none") == 0)
    return NAN;

  /* Datasheets, and so what is pasted from them, have the typographic minus. */
  g_autofree char *plain =
      g_str_has_prefix (text, "−") ? g_strconcat ("-", text + strlen ("−"), NULL) : g_strdup (text);

  if (!(oqc_quantity_parse (plain, scale->unit, &value)
        || oqc_quantity_parse (plain, scale->other_spelling, &value))
      || value < scale->least || value > scale->most)
    {
      g_autofree char *least = oqc_quantity_format_number (scale->least);

      oqc_config_fail (self, section, key, "is '%s'; write it like '%.0f %s', from %s to %.0f",
                       text, MIN (25, scale->most / 2), scale->unit, least, scale->most);
    }
  return value;
}
