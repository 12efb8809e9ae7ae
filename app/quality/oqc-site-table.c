#include "app/quality/oqc-site-table.h"

#include "app/oqc-app-error.h"
#include "app/quality/oqc-sampling-private.h"
#include "app/quality/oqc-tables.h"
#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"

#define N_LETTERS 5
#define N_COLUMNS 9
#define MOST_RANGES 32

typedef struct
{
  double aql;
  int limits[MOST_RANGES];
} Column;

struct _OqcSiteTable
{
  OqcTableId id;
  char *path, *text;
  gboolean is_sites;
  GString *figures;

  int sample_sizes[N_LETTERS][N_COLUMNS];

  int starts[MOST_RANGES + 1];
  guint n_ranges;
  GArray *columns;
};

const char *const oqc_site_table_names[] = { OQC_TABLE_1916, OQC_TABLE_105E_LIMITS, NULL };

/* Reads whole numbers, and * as too few units. Returns: how many; 0 if they are not that. */
static guint
read_figures (OqcSiteTable *self, OqcConfig *config, const char *section, const char *key, int *out,
              guint most)
{
  g_auto (GStrv) cells = oqc_config_get_list (config, section, key, " \t");
  guint count = g_strv_length (cells);

  g_string_append_printf (self->figures, "\n%s %s", section, key);
  for (guint i = 0; i < count; i++)
    {
      gint64 figure = OQC_LIMIT_TOO_FEW_UNITS;

      if (i == most
          || (!g_str_equal (cells[i], "*")
              && !g_ascii_string_to_signed (cells[i], 10, 0, G_MAXINT, &figure, NULL)))
        return 0;
      out[i] = figure;
      g_string_append_printf (self->figures, " %d", out[i]);
    }
  return count;
}

static gboolean
is_sorted (const int *figures, guint count, int direction)
{
  for (guint i = 1; i < count; i++)
    if (((gint64) figures[i] - figures[i - 1]) * direction < 0)
      return FALSE;
  return TRUE;
}

static void
read_sample_sizes (OqcSiteTable *self, OqcConfig *config)
{
  for (int i = 0; i < N_LETTERS; i++)
    {
      const char key[] = { 'A' + i, '\0' };
      int *row = self->sample_sizes[i];

      if (read_figures (self, config, "sample-sizes", key, row, N_COLUMNS) != N_COLUMNS
          || !is_sorted (row, N_COLUMNS, -1) || row[N_COLUMNS - 1] < 1)
        oqc_config_fail (config, "sample-sizes", key,
                         "needs %d whole numbers that never rise, from level T down to R",
                         N_COLUMNS);
    }
}

static void
read_limits (OqcSiteTable *self, OqcConfig *config)
{
  g_auto (GStrv) aqls = oqc_config_list_sections (config, "aql");
  guint n_starts = read_figures (self, config, "table", "units", self->starts, MOST_RANGES + 1);

  if (n_starts < 2 || !is_sorted (self->starts, n_starts, 1) || self->starts[0] < 1)
    oqc_config_fail (config, "table", "units", "needs 2 to %d rising whole numbers",
                     MOST_RANGES + 1);
  self->n_ranges = MAX (n_starts, 1) - 1;

  for (GStrv aql = aqls; *aql != NULL; aql++)
    {
      g_autofree char *section = g_strconcat ("aql ", *aql, NULL);
      Column column = { 0 };

      if (!oqc_quantity_parse_number (*aql, &column.aql))
        oqc_config_fail (config, section, NULL, "names no AQL; write it like [aql 0.65]");
      if (read_figures (self, config, section, "limits", column.limits, MOST_RANGES)
              != self->n_ranges
          || !is_sorted (column.limits, self->n_ranges, 1))
        oqc_config_fail (config, section, "limits",
                         "needs a * or a whole number for each of the %u ranges, never falling",
                         self->n_ranges);
      g_array_append_val (self->columns, column);
    }
}

static gboolean
read_text (OqcSiteTable *self, GError **error)
{
  g_autofree char *file_name = g_strconcat (self->id.name, ".ini", NULL);
  g_autofree char *resource = g_strconcat ("/oqc/tables/", file_name, NULL);
  g_autoptr (GBytes) shipped =
      g_resource_lookup_data (oqc_tables_get_resource (), resource, 0, NULL);

  self->path = oqc_text_file_build_config_path (file_name);
  self->is_sites = g_file_test (self->path, G_FILE_TEST_EXISTS);

  g_autofree char *from_notepad = g_strconcat (self->path, ".txt", NULL);

  if (!self->is_sites && g_file_test (from_notepad, G_FILE_TEST_EXISTS))
    {
      g_free (self->path);
      self->path = g_steal_pointer (&from_notepad);
      self->is_sites = TRUE;
    }
  self->text = self->is_sites ? oqc_config_read_file (self->path, error)
                              : g_strdup (g_bytes_get_data (shipped, NULL));
  return self->text != NULL;
}

/* Returns: (transfer full): a table that has its text, and no figures yet. */
static OqcSiteTable *
open_table (const char *name, GError **error)
{
  g_autoptr (OqcSiteTable) self = g_new0 (OqcSiteTable, 1);
  int known = oqc_sampling_find_name (oqc_site_table_names, name);

  self->figures = g_string_new (NULL);
  self->columns = g_array_new (FALSE, FALSE, sizeof (Column));
  if (known < 0)
    {
      oqc_app_refuse (
          error, "there is no table '%s'; use " OQC_TABLE_1916 " or " OQC_TABLE_105E_LIMITS, name);
      return NULL;
    }
  self->id.name = oqc_site_table_names[known];
  return read_text (self, error) ? g_steal_pointer (&self) : NULL;
}

static gboolean
parse (OqcSiteTable *self, GError **error)
{
  g_autoptr (OqcConfig) config = oqc_config_new ();
  g_autofree char *file_name = g_strconcat (self->id.name, ".ini", NULL);

  oqc_config_add_text (config, self->is_sites ? self->path : file_name, self->text, TRUE);
  oqc_config_require_format (config, "table", 1);
  (g_str_equal (self->id.name, OQC_TABLE_1916) ? read_sample_sizes : read_limits) (self, config);

  g_autofree char *digest =
      g_compute_checksum_for_string (G_CHECKSUM_SHA256, self->figures->str, -1);

  g_strlcpy (self->id.digest, digest, sizeof self->id.digest);
  return oqc_config_finish (config, error);
}

gboolean
oqc_site_table_reload (OqcSiteTable **table, const char *name, GError **error)
{
  g_autoptr (OqcSiteTable) fresh = open_table (name, error);
  const OqcSiteTable *old = *table;

  if (fresh == NULL)
    return FALSE;
  if (old != NULL && old->is_sites == fresh->is_sites && g_str_equal (old->path, fresh->path)
      && g_str_equal (old->text, fresh->text))
    return TRUE;
  if (!parse (fresh, error))
    return FALSE;
  g_clear_pointer (table, oqc_site_table_free);
  *table = g_steal_pointer (&fresh);
  return TRUE;
}

OqcSiteTable *
oqc_site_table_load (const char *name, GError **error)
{
  OqcSiteTable *self = NULL;

  oqc_site_table_reload (&self, name, error);
  return self;
}

void
oqc_site_table_free (OqcSiteTable *self)
{
  g_free (self->path);
  g_free (self->text);
  g_string_free (self->figures, TRUE);
  g_array_unref (self->columns);
  g_free (self);
}

OqcTableId
oqc_site_table_get_id (const OqcSiteTable *self)
{
  return self->id;
}

const char *
oqc_site_table_get_text (const OqcSiteTable *self)
{
  return self->text;
}

const char *
oqc_site_table_get_path (const OqcSiteTable *self)
{
  return self->path;
}

gboolean
oqc_site_table_is_sites (const OqcSiteTable *self)
{
  return self->is_sites;
}

guint
oqc_site_table_get_sample_size (const OqcSiteTable *self, guint letter, guint column)
{
  return self->sample_sizes[letter][column];
}

int
oqc_site_table_get_limit (const OqcSiteTable *self, const char *aql, guint n_units)
{
  for (guint i = 0; i < self->columns->len; i++)
    {
      const Column *column = &g_array_index (self->columns, Column, i);

      if (column->aql != g_ascii_strtod (aql, NULL))
        continue;
      if (n_units < (guint) self->starts[0])
        return OQC_LIMIT_TOO_FEW_UNITS;
      for (guint range = 0; range < self->n_ranges; range++)
        if (n_units < (guint) self->starts[range + 1])
          return column->limits[range];
    }
  return OQC_LIMIT_UNKNOWN;
}
