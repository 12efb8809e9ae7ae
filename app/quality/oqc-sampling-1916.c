#include "app/quality/oqc-sampling-private.h"

#include "app/oqc-app-error.h"

#define N_LETTERS 5

static const char *const level_names[] = { "VII", "VI", "V", "IV", "III", "II", "I", NULL };

/* Table I is one diagonal: the letter moves on with each range of lots, and with each level. */
static const guint largest_lots[] = { 170,  288,  544,   960,   1632,     3072,
                                      5440, 9216, 17408, 30720, G_MAXUINT };

gboolean
oqc_sampling_1916 (const char *level, guint lot_size, OqcSeverity severity, OqcPlan *out,
                   GError **error)
{
  int level_index = oqc_sampling_find_name (level_names, level);
  int range = 0;

  if (level_index < 0)
    return oqc_app_refuse (error, "MIL-STD-1916 has no verification level '%s'; use I to VII",
                           level);

  g_autoptr (OqcSiteTable) table = oqc_site_table_load (OQC_TABLE_1916, error);

  if (table == NULL)
    return FALSE;
  while (lot_size > largest_lots[range])
    range++;

  /* The letter stays with the level; tightened reads one column towards T, reduced one towards R.
   */
  int letter = CLAMP (range + level_index - 6, 0, N_LETTERS - 1);
  int column =
      1 + level_index + (severity == OQC_SEVERITY_REDUCED) - (severity == OQC_SEVERITY_TIGHTENED);

  *out = (OqcPlan){ 'A' + letter,
                    oqc_site_table_get_sample_size (table, letter, column),
                    .accept = 0,
                    .reject = 1,
                    .table = oqc_site_table_get_id (table),
                    .unverified = TRUE };
  return TRUE;
}
