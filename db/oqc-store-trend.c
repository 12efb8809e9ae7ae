#include "db/oqc-store-trend.h"

#include "db/oqc-store-pack.h"

#include <string.h>

/* Without the packs, which sorting would copy. */
#define LOTS_SQL                                                                                   \
  "SELECT id, title, part, supplier, supply, verdict, resubmits IS NOT NULL, is_simulated"         \
  " FROM lot_states AS lot WHERE (?1 IS NULL OR part = ?1) AND (?2 IS NULL OR supplier = ?2)"      \
  "  AND (?3 IS NULL OR station_id IN (SELECT id FROM stations WHERE name = ?3 COLLATE NOCASE))"   \
  " ORDER BY (SELECT started_at FROM attempts WHERE lot_id = lot.id ORDER BY sample, try LIMIT "   \
  "1),"                                                                                            \
  "  opened_at, id"

typedef struct
{
  const OqcTrendSelection *selection;
  const OqcTrendVisitor *visitor;
  gpointer data;
} Walk;

/* A pack taken apart. The arrays point into its variants. */
typedef struct
{
  GVariant *parts[6];
  const OqcPackedUnit *units;
  const char **times;
  OqcTrendReadingRow *kinds;
  const guint32 *kind_numbers;
  const double *values;
  gsize n_units, n_kinds, n_readings;
} Lot;

static void
lot_clear (Lot *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (self->parts); i++)
    g_variant_unref (self->parts[i]);
  g_free (self->times);
  g_free (self->kinds);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Lot, lot_clear)

static Lot
unpack (GVariant *pack)
{
  Lot lot = { 0 };
  gsize n_times = 0, n_values = 0;

  g_variant_get_data (pack); /* so that the parts are views of it, and their texts last */
  for (gsize i = 0; i < G_N_ELEMENTS (lot.parts); i++)
    lot.parts[i] = g_variant_get_child_value (pack, i);
  lot.units = g_variant_get_fixed_array (lot.parts[0], &lot.n_units, sizeof *lot.units);
  lot.times = g_variant_get_strv (lot.parts[1], &n_times);
  lot.n_kinds = g_variant_n_children (lot.parts[2]);
  lot.kinds = g_new0 (OqcTrendReadingRow, lot.n_kinds);
  for (gsize i = 0; i < lot.n_kinds; i++)
    {
      OqcTrendReadingRow *kind = &lot.kinds[i];

      kind->kind = i;
      g_variant_get_child (lot.parts[2], i, "(&s&s&sdd)", &kind->step, &kind->title, &kind->unit,
                           &kind->min, &kind->max);
    }
  lot.kind_numbers = g_variant_get_fixed_array (lot.parts[3], &lot.n_readings, sizeof (guint32));
  lot.values = g_variant_get_fixed_array (lot.parts[4], &n_values, sizeof (double));
  lot.n_units = MIN (lot.n_units, n_times);
  lot.n_readings = MIN (lot.n_readings, n_values);
  return lot;
}

static gboolean
is_selected (const OqcTrendSelection *selection, const char *time)
{
  return (selection->since == NULL || strcmp (time, selection->since) >= 0)
         && (selection->before == NULL || strcmp (time, selection->before) < 0);
}

static void
visit_unit (const Walk *self, Lot *lot, gsize index, gsize first_reading, gsize first_defect)
{
  const OqcPackedUnit *unit = &lot->units[index];

  self->visitor->unit (&(OqcTrendUnitRow){ unit->sample, unit->passed_first != 0,
                                           unit->passed_last != 0, lot->times[index] },
                       self->data);
  for (gsize i = first_reading; i < MIN (first_reading + unit->n_readings, lot->n_readings); i++)
    if (lot->kind_numbers[i] < lot->n_kinds)
      {
        OqcTrendReadingRow *reading = &lot->kinds[lot->kind_numbers[i]];

        reading->value = lot->values[i];
        self->visitor->reading (reading, self->data);
      }
  for (gsize i = first_defect;
       i < first_defect + unit->n_defects && i < g_variant_n_children (lot->parts[5]); i++)
    {
      OqcTrendDefectRow defect;

      g_variant_get_child (lot->parts[5], i, "(&s&s&s)", &defect.name, &defect.title,
                           &defect.defect_class);
      self->visitor->defect (&defect, self->data);
    }
}

/* Returns: TRUE if only selection->simulated keeps the lot out. */
static gboolean
visit_lot (const Walk *self, sqlite3_stmt *row, GVariant *pack)
{
  g_auto (Lot) lot = unpack (pack);
  OqcTrendLotRow about = {
    oqc_sql_text (row, 1), oqc_sql_text (row, 2), oqc_sql_text (row, 3),
    oqc_sql_text (row, 4), oqc_sql_text (row, 5), sqlite3_column_int (row, 6)
  };
  gsize n_readings = 0, n_defects = 0, n_selected = 0;

  for (gsize i = 0; i < lot.n_units; i++)
    {
      if (is_selected (self->selection, lot.times[i]))
        {
          if (!sqlite3_column_int (row, 7) != !self->selection->simulated)
            return TRUE;
          if (n_selected++ == 0)
            self->visitor->lot (&about, self->data);
          if (!about.is_resubmission)
            visit_unit (self, &lot, i, n_readings, n_defects);
        }
      n_readings += lot.units[i].n_readings;
      n_defects += lot.units[i].n_defects;
    }
  return FALSE;
}

/* Returns: (transfer full) */
static GVariant *
get_pack (OqcStore *self, const char *lot_id, GError **error)
{
  sqlite3_stmt *row = oqc_sql_reuse (
      self, error,
      "SELECT pack FROM lot_packs JOIN lot_links USING (lot_id, links) WHERE lot_id = ?", "s",
      lot_id);
  gboolean ok = TRUE;
  GVariant *pack = oqc_sql_next (self, row, &ok, error) ? oqc_pack_load (row, 0) : NULL;

  sqlite3_reset (row);
  return pack != NULL || !ok ? pack : oqc_pack_build (self, lot_id, error);
}

gboolean
oqc_store_visit_trend (OqcStore *self, const OqcTrendSelection *selection,
                       const OqcTrendVisitor *visitor, gpointer data, guint *out_n_others,
                       GError **error)
{
  /* While this statement is open, the others see the same snapshot. */
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (self, error, LOTS_SQL, "sss", selection->part,
                                                  selection->supplier, selection->station);
  gboolean ok = TRUE;

  *out_n_others = 0;
  while (oqc_sql_next (self, row, &ok, error))
    {
      g_autoptr (GVariant) pack = get_pack (self, oqc_sql_text (row, 0), error);

      ok = pack != NULL;
      *out_n_others += ok && visit_lot (&(Walk){ selection, visitor, data }, row, pack);
    }
  return ok;
}
