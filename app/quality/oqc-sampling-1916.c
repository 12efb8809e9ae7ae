#include "app/quality/oqc-sampling-private.h"

#include "app/oqc-app-error.h"
#include "app/oqc-tables.h"
#include "hw/config/oqc-config.h"

#define TABLE "mil-std-1916.ini"
#define N_LETTERS 5
#define N_COLUMNS 9

static const char *const level_names[] = { "VII", "VI", "V", "IV", "III", "II", "I", NULL };

/* Table I is one diagonal: the letter moves on with each range of lots, and with each level. */
static const guint largest_lots[] = { 170,  288,  544,   960,   1632,     3072,
                                      5440, 9216, 17408, 30720, G_MAXUINT };

static gboolean
add_table (OqcConfig *config, GError **error)
{
  g_autofree char *path = oqc_text_file_build_config_path (TABLE);
  g_autoptr (GBytes) shipped =
      g_resource_lookup_data (oqc_tables_get_resource (), "/oqc/tables/" TABLE, 0, NULL);
  gboolean is_sites = g_file_test (path, G_FILE_TEST_EXISTS);
  g_autofree char *text =
      is_sites ? oqc_text_file_read (path, error) : g_strdup (g_bytes_get_data (shipped, NULL));

  if (text != NULL)
    oqc_config_add_text (config, is_sites ? path : TABLE, text, TRUE);
  return text != NULL;
}

static void
read_row (OqcConfig *config, char letter, guint *sizes)
{
  const char key[] = { letter, '\0' };
  g_auto (GStrv) cells = oqc_config_get_list (config, "sample-sizes", key, " \t");
  gboolean valid = g_strv_length (cells) == N_COLUMNS;

  for (guint i = 0; valid && i < N_COLUMNS; i++)
    {
      guint64 size = 0;

      valid = g_ascii_string_to_unsigned (cells[i], 10, 1, i > 0 ? sizes[i - 1] : G_MAXINT, &size,
                                          NULL);
      sizes[i] = size;
    }
  if (!valid)
    oqc_config_fail (config, "sample-sizes", key,
                     "needs %d whole numbers that never rise, from level T down to R", N_COLUMNS);
}

gboolean
oqc_sampling_1916 (const char *level, guint lot_size, OqcSeverity severity, OqcPlan *out,
                   GError **error)
{
  int level_index = oqc_sampling_find_name (level_names, level);
  g_autoptr (OqcConfig) config = oqc_config_new ();
  guint sizes[N_LETTERS][N_COLUMNS] = { { 0 } };
  int range = 0;

  if (level_index < 0)
    return oqc_app_refuse (error, "MIL-STD-1916 has no verification level '%s'; use I to VII",
                           level);
  if (!add_table (config, error))
    return FALSE;
  oqc_config_require_format (config, "table", 1);
  for (int i = 0; i < N_LETTERS; i++)
    read_row (config, 'A' + i, sizes[i]);

  gboolean checked = oqc_config_has (config, "table", "checked-by");

  if (!oqc_config_finish (config, error))
    return FALSE;

  while (lot_size > largest_lots[range])
    range++;

  /* The letter stays with the level; tightened reads one column towards T, reduced one towards R.
   */
  int letter = CLAMP (range + level_index - 6, 0, N_LETTERS - 1);
  int column =
      1 + level_index + (severity == OQC_SEVERITY_REDUCED) - (severity == OQC_SEVERITY_TIGHTENED);

  *out = (OqcPlan){ 'A' + letter, sizes[letter][column], .accept = 0, .reject = 1,
                    .unverified = !checked };
  return TRUE;
}
