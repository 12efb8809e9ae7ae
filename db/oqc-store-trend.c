#include "db/oqc-store-trend.h"

#include "db/oqc-store-pack.h"

#include <string.h>

/* Without the packs, which sorting would copy. */
#define LOTS_SQL                                                                                   \
  "SELECT id, title, part, supplier, supply, verdict, resubmits IS NOT NULL, is_simulated"         \
  " FROM lot_states AS lot WHERE (?1 IS NULL OR part = ?1) AND (?2 IS NULL OR supplier = ?2)"      \
  "  AND (?3 IS NULL OR station_id IN (SELECT id FROM stations WHERE name = ?3 COLLATE NOCASE))"   \
  " ORDER BY (SELECT started_at FROM attempts WHERE lot_id = lot.id"                               \
  "  ORDER BY sample, try LIMIT 1), opened_at, id"

typedef struct
{
  const OqcTrendSelection *selection;
  const OqcTrendVisitor *visitor;
  gpointer data;

  /* The kinds of reading of the last lot, which most lots of a part share. */
  GBytes *packed_kinds;
  OqcTrendReadingsRow *kinds; /* their texts lie in those bytes */
  gsize n_kinds;
} Walk;

static void
walk_clear (Walk *self)
{
  g_clear_pointer (&self->packed_kinds, g_bytes_unref);
  g_clear_pointer (&self->kinds, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Walk, walk_clear)

/* A pack taken apart. The arrays point into its variants. */
typedef struct
{
  GVariant *parts[OQC_N_PACK_PARTS];
  const OqcPackedUnit *units;
  const char **times;
  const guint32 *kind_numbers;
  const double *values;
  gsize n_units, n_readings, n_defects;
} Lot;

static void
lot_clear (Lot *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (self->parts); i++)
    g_variant_unref (self->parts[i]);
  g_free (self->times);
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
  lot.units =
      g_variant_get_fixed_array (lot.parts[OQC_PACK_UNITS], &lot.n_units, sizeof *lot.units);
  lot.times = g_variant_get_strv (lot.parts[OQC_PACK_TIMES], &n_times);
  lot.kind_numbers = g_variant_get_fixed_array (lot.parts[OQC_PACK_KIND_NUMBERS], &lot.n_readings,
                                                sizeof (guint32));
  lot.values = g_variant_get_fixed_array (lot.parts[OQC_PACK_VALUES], &n_values, sizeof (double));
  lot.n_units = MIN (lot.n_units, n_times);
  lot.n_readings = MIN (lot.n_readings, n_values);
  lot.n_defects = g_variant_n_children (lot.parts[OQC_PACK_DEFECTS]);
  return lot;
}

static void
learn_kinds (Walk *self, GVariant *kinds)
{
  g_autoptr (GBytes) packed = g_variant_get_data_as_bytes (kinds);

  if (self->packed_kinds != NULL && g_bytes_equal (packed, self->packed_kinds))
    return;
  walk_clear (self);
  self->packed_kinds = g_steal_pointer (&packed);
  self->n_kinds = g_variant_n_children (kinds);
  self->kinds = g_new0 (OqcTrendReadingsRow, self->n_kinds);
  for (gsize i = 0; i < self->n_kinds; i++)
    {
      OqcTrendReadingsRow *kind = &self->kinds[i];

      g_variant_get_child (kinds, i, "(&s&s&sdd)", &kind->step, &kind->title, &kind->unit,
                           &kind->min, &kind->max);
    }
}

/* @owners has the sample of each reading, or 0 to leave it out. */
static void
visit_readings (Walk *self, const Lot *lot, const guint32 *owners)
{
  learn_kinds (self, lot->parts[OQC_PACK_KINDS]);

  g_autofree double *values = g_new (double, lot->n_readings);
  g_autofree guint32 *samples = g_new (guint32, lot->n_readings);
  g_autofree gsize *places = g_new0 (gsize, self->n_kinds + 1);

  /* A counting sort by kind: each kind's place goes from the start of its readings to their end. */
  for (gsize i = 0; i < lot->n_readings; i++)
    if (owners[i] != 0 && lot->kind_numbers[i] < self->n_kinds)
      places[lot->kind_numbers[i] + 1]++;
  for (gsize kind = 1; kind < self->n_kinds; kind++)
    places[kind] += places[kind - 1];
  for (gsize i = 0; i < lot->n_readings; i++)
    if (owners[i] != 0 && lot->kind_numbers[i] < self->n_kinds)
      {
        gsize place = places[lot->kind_numbers[i]]++;

        values[place] = lot->values[i];
        samples[place] = owners[i];
      }
  for (gsize kind = 0, start = 0; kind < self->n_kinds; start = places[kind++])
    if (places[kind] > start)
      {
        OqcTrendReadingsRow row = self->kinds[kind];

        row.n_values = places[kind] - start;
        row.values = values + start;
        row.samples = samples + start;
        self->visitor->readings (&row, self->data);
      }
}

static gboolean
is_selected (const OqcTrendSelection *selection, const char *time)
{
  return (selection->since == NULL || strcmp (time, selection->since) >= 0)
         && (selection->before == NULL || strcmp (time, selection->before) < 0);
}

static void
visit_unit (const Walk *self, const Lot *lot, gsize index, gsize first_defect)
{
  const OqcPackedUnit *unit = &lot->units[index];

  self->visitor->unit (
      &(OqcTrendUnitRow){ unit->passed_first != 0, unit->passed_last != 0, lot->times[index] },
      self->data);
  for (gsize i = first_defect; i < MIN (first_defect + unit->n_defects, lot->n_defects); i++)
    {
      OqcTrendDefectRow defect;

      g_variant_get_child (lot->parts[OQC_PACK_DEFECTS], i, "(&s&s&s)", &defect.name, &defect.title,
                           &defect.defect_class);
      self->visitor->defect (&defect, self->data);
    }
}

/* Returns: TRUE if only selection->simulated keeps the lot out. */
static gboolean
visit_lot (Walk *self, sqlite3_stmt *row, GVariant *pack)
{
  g_auto (Lot) lot = unpack (pack);
  g_autofree guint32 *owners = g_new0 (guint32, lot.n_readings);
  OqcTrendLotRow about = {
    oqc_sql_text (row, 1), oqc_sql_text (row, 2), oqc_sql_text (row, 3),
    oqc_sql_text (row, 4), oqc_sql_text (row, 5), sqlite3_column_int (row, 6)
  };
  gboolean is_other = !sqlite3_column_int (row, 7) != !self->selection->simulated;
  gsize reading = 0, defect = 0, n_selected = 0;

  for (gsize i = 0; i < lot.n_units; i++)
    {
      gsize end = MIN (reading + lot.units[i].n_readings, lot.n_readings);

      if (is_selected (self->selection, lot.times[i]))
        {
          if (is_other)
            return TRUE;
          if (n_selected++ == 0)
            self->visitor->lot (&about, self->data);
          if (about.is_resubmission)
            return FALSE;
          visit_unit (self, &lot, i, defect);
          while (reading < end)
            owners[reading++] = lot.units[i].sample;
        }
      reading = end;
      defect += lot.units[i].n_defects;
    }
  if (n_selected > 0)
    visit_readings (self, &lot, owners);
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
  g_auto (Walk) walk = { selection, visitor, data };
  gboolean ok = TRUE;

  *out_n_others = 0;
  while (oqc_sql_next (self, row, &ok, error))
    {
      g_autoptr (GVariant) pack = get_pack (self, oqc_sql_text (row, 0), error);

      ok = pack != NULL;
      *out_n_others += ok && visit_lot (&walk, row, pack);
    }
  return ok;
}

gboolean
oqc_store_read_origins (OqcStore *self, void (*func) (gpointer data, const OqcOriginRow *row),
                        gpointer data, GError **error)
{
  /* A lot with a verdict has had a try, and the verdicts are far fewer to look through. */
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT part, supplier, (SELECT name FROM stations WHERE id = station_id), is_simulated FROM"
      " (SELECT part, supplier, station_id, max(opened_at) AS latest, coalesce(simulated,"
      "   (SELECT simulated FROM attempts WHERE lot_id = lots.id)) AS is_simulated"
      "  FROM lots NOT INDEXED WHERE EXISTS (SELECT 1 FROM verdicts WHERE lot_id = lots.id)"
      "   OR EXISTS (SELECT 1 FROM attempts WHERE lot_id = lots.id)"
      "  GROUP BY 1, 2, 3, 5) ORDER BY latest DESC",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data, &(OqcOriginRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                 oqc_sql_text (row, 2), sqlite3_column_int (row, 3) });
  return ok;
}

gboolean
oqc_store_read_places (OqcStore *self, const OqcPlaceSelection *selection,
                       void (*func) (gpointer data, const OqcPlaceRow *row), gpointer data,
                       GError **error)
{
  /* In this order, other parts drop out before the costly question of whether a try counts. */
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT x, y, class FROM findings CROSS JOIN lots"
      "  ON lots.id = (SELECT lot_id FROM attempts WHERE id = findings.attempt_id)"
      "  CROSS JOIN qa_units AS unit ON try_id = attempt_id"
      " WHERE x IS NOT NULL AND class IS NOT NULL AND lots.part = ?1"
      "  AND (?2 IS NULL OR lots.supplier = ?2) AND (?3 IS NULL OR station = ?3 COLLATE NOCASE)"
      "  AND started_at BETWEEN ?4 AND ?5 AND unit.simulated = ?6 AND resubmits IS NULL AND counts",
      "sssssu", selection->part, selection->supplier, selection->station, selection->first_at,
      selection->last_at, selection->simulated);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data, &(OqcPlaceRow){ sqlite3_column_int (row, 0), sqlite3_column_int (row, 1),
                                oqc_sql_text (row, 2) });
  return ok;
}
