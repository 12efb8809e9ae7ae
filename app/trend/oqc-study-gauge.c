/* Sorts a table's rows into the cells of a gauge study. */
#include "app/oqc-app-error.h"
#include "app/trend/oqc-study-private.h"

#include <math.h>

typedef struct
{
  GPtrArray *labels; /* of each row */
  GArray *indices;   /* of guint: each row's place in names */
  GPtrArray *names;  /* the distinct labels */
} Factor;

static void
clear_factor (Factor *self)
{
  g_clear_pointer (&self->labels, g_ptr_array_unref);
  g_clear_pointer (&self->indices, g_array_unref);
  g_clear_pointer (&self->names, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Factor, clear_factor)

static gboolean
read_factor (OqcStudyInput *input, OqcStudyUse use, Factor *self, GError **error)
{
  g_autoptr (GHashTable) places = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  self->labels = oqc_study_read_labels (input, use, error);
  self->indices = g_array_new (FALSE, FALSE, sizeof (guint));
  self->names = g_ptr_array_new ();
  for (guint i = 0; self->labels != NULL && i < self->labels->len; i++)
    {
      g_autofree char *key = g_utf8_casefold (self->labels->pdata[i], -1);
      guint place = GPOINTER_TO_UINT (g_hash_table_lookup (places, key));

      if (place == 0)
        {
          g_ptr_array_add (self->names, self->labels->pdata[i]);
          place = self->names->len;
          g_hash_table_insert (places, g_steal_pointer (&key), GUINT_TO_POINTER (place));
        }
      g_array_append_val (self->indices, (guint){ place - 1 });
    }
  return self->labels != NULL;
}

typedef struct
{
  guint64 cell; /* part × operators + operator */
  guint trial, row;
} Entry;

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  const Entry *one = a;
  const Entry *other = b;

  if (one->cell != other->cell)
    return one->cell < other->cell ? -1 : 1;
  return (int) one->trial - (int) other->trial;
}

static char *
name_cell (const Factor *parts, const Factor *people, guint64 cell)
{
  const char *person = people->names->pdata[cell % people->names->len];

  return g_strdup_printf ("part %s%s%s",
                          (const char *) parts->names->pdata[cell / people->names->len],
                          *person != '\0' ? " by " : "", person);
}

/* Fills @values cell by cell. Returns: how many each has, or 0. */
static guint
read_cells (OqcStudyInput *self, const Factor *parts, const Factor *people, const GArray *entries,
            GArray *values, GError **error)
{
  const Entry *entry = (const Entry *) entries->data;
  const Entry *end = entry + entries->len;
  guint n_trials = 0;

  for (guint64 cell = 0; cell < (guint64) parts->names->len * people->names->len; cell++)
    {
      g_autofree char *name = name_cell (parts, people, cell);
      g_autofree char *first = name_cell (parts, people, 0);
      guint before = values->len;

      for (; entry < end && entry->cell == cell; entry++)
        {
          if (self->columns[OQC_STUDY_TRIAL] >= 0 && entry + 1 < end
              && compare_entries (entry, entry + 1) == 0)
            return oqc_sheet_refuse (self->sheet, entry[1].row, error,
                                     "this trial of %s is also in line %u; correct one of them",
                                     name, oqc_sheet_get_line (self->sheet, entry->row));
          if (!oqc_study_read_values (self, entry->row, values, error))
            return 0;
        }
      if (cell == 0)
        n_trials = values->len;
      else if (values->len - before != n_trials)
        return oqc_app_refuse (error,
                               "%s: the readings number %u for %s, but %u for %s; every operator "
                               "must measure every part equally often",
                               self->request->path, n_trials, first, values->len - before, name);
    }
  if (n_trials < 2 || parts->names->len < 2)
    return oqc_app_refuse (error,
                           "%s is too small for a gauge study; each operator must measure at least "
                           "two parts, each at least twice",
                           self->request->path);
  return n_trials;
}

gboolean
oqc_study_run_gauge (OqcStudyInput *self, GError **error)
{
  g_auto (Factor) parts = { 0 };
  g_auto (Factor) people = { 0 };
  g_auto (Factor) trials = { 0 };
  g_autoptr (GArray) entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  OqcStudy *study = self->study;

  if (!read_factor (self, OQC_STUDY_PART, &parts, error)
      || !read_factor (self, OQC_STUDY_APPRAISER, &people, error)
      || !read_factor (self, OQC_STUDY_TRIAL, &trials, error))
    return FALSE;
  for (guint i = 0; i < self->rows->len; i++)
    {
      Entry entry = {
        .cell = (guint64) g_array_index (parts.indices, guint, i) * people.names->len
                + g_array_index (people.indices, guint, i),
        .trial = g_array_index (trials.indices, guint, i),
        .row = g_array_index (self->rows, guint, i),
      };

      g_array_append_val (entries, entry);
    }
  g_array_sort (entries, compare_entries);

  guint n_trials = read_cells (self, &parts, &people, entries, values, error);

  if (n_trials == 0)
    return FALSE;
  study->gauge = oqc_gauge_analyze ((const double *) values->data, parts.names->len,
                                    people.names->len, n_trials, study->usl - study->lsl);
  if (people.names->len == 1)
    oqc_study_add_note (study, "With one operator, the study cannot show reproducibility.");
  if (study->gauge.error.ss == 0)
    oqc_study_add_note (study, "The trials agree exactly; the gauge may be too coarse to judge.");
  if (isnan (study->lsl) != isnan (study->usl))
    oqc_study_add_note (study, "The share of the tolerance needs both --lsl and --usl.");
  return TRUE;
}
