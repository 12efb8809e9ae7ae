#include "db/oqc-store-trend.h"

#include "db/oqc-store-private.h"

#define LOTS_SQL                                                                                   \
  "SELECT id, title, part, supplier, supply, verdict, resubmits IS NOT NULL, is_simulated "        \
  "FROM lot_states AS lot WHERE (?1 IS NULL OR part = ?1) AND (?2 IS NULL OR supplier = ?2) "      \
  "ORDER BY (SELECT started_at FROM attempts WHERE lot_id = lot.id ORDER BY sample, try LIMIT "    \
  "1), "                                                                                           \
  "opened_at"

#define UNITS_SQL                                                                                  \
  "SELECT try_id, sample, outcome = 'pass', coalesce("                                             \
  "  (SELECT outcome FROM qa_units AS later WHERE later.lot_id = unit.lot_id "                     \
  "    AND later.sample = unit.sample AND later.try > unit.try AND NOT later.voided "              \
  "    AND later.outcome IN ('pass', 'fail') ORDER BY later.try DESC LIMIT 1), "                   \
  "  outcome) = 'pass', started_at "                                                               \
  "FROM qa_units AS unit WHERE lot_id = ?1 AND (?2 IS NULL OR station = ?2 COLLATE NOCASE) "       \
  "AND (?3 IS NULL OR started_at >= ?3) AND (?4 IS NULL OR started_at < ?4) AND counts "           \
  "ORDER BY sample"

#define READINGS_SQL                                                                               \
  "SELECT name, title, unit, value, min, max FROM steps WHERE attempt_id = ?1 "                    \
  "AND unit IS NOT NULL AND value IS NOT NULL AND status IN ('pass', 'fail') ORDER BY position"

#define DEFECTS_SQL                                                                                \
  "SELECT defect, min(title), class FROM findings WHERE attempt_id = ?1 AND class IS NOT NULL "    \
  "GROUP BY defect, class"

typedef struct
{
  OqcStore *store;
  const OqcTrendVisitor *visitor;
  gpointer data;
  sqlite3_stmt *lots, *units, *readings, *defects;
  gboolean ok;
  GError **error;
} Walk;

static gboolean
next (Walk *self, sqlite3_stmt *statement)
{
  return self->ok && oqc_sql_next (self->store, statement, &self->ok, self->error);
}

/* Starts @child afresh for the id in the first column of @parent. */
static void
descend (sqlite3_stmt *parent, sqlite3_stmt *child)
{
  sqlite3_reset (child);
  sqlite3_bind_value (child, 1, sqlite3_column_value (parent, 0));
}

static void
visit_unit (Walk *self)
{
  OqcTrendUnitRow unit = {
    .sample = sqlite3_column_int (self->units, 1),
    .passed_first = sqlite3_column_int (self->units, 2),
    .passed_last = sqlite3_column_int (self->units, 3),
    .started_at = oqc_sql_text (self->units, 4),
  };

  self->visitor->unit (&unit, self->data);
  descend (self->units, self->readings);
  while (next (self, self->readings))
    {
      OqcTrendReadingRow reading = {
        .step = oqc_sql_text (self->readings, 0),
        .title = oqc_sql_text (self->readings, 1),
        .unit = oqc_sql_text (self->readings, 2),
        .value = oqc_sql_double (self->readings, 3),
        .min = oqc_sql_double (self->readings, 4),
        .max = oqc_sql_double (self->readings, 5),
      };

      self->visitor->reading (&reading, self->data);
    }
  descend (self->units, self->defects);
  while (!unit.passed_first && next (self, self->defects))
    {
      OqcTrendDefectRow defect = {
        .name = oqc_sql_text (self->defects, 0),
        .title = oqc_sql_text (self->defects, 1),
        .defect_class = oqc_sql_text (self->defects, 2),
      };

      self->visitor->defect (&defect, self->data);
    }
}

/* The statement of units stands on the lot's first. */
static void
visit_lot (Walk *self)
{
  OqcTrendLotRow lot = {
    .name = oqc_sql_text (self->lots, 1),
    .part = oqc_sql_text (self->lots, 2),
    .supplier = oqc_sql_text (self->lots, 3),
    .supply = oqc_sql_text (self->lots, 4),
    .verdict = oqc_sql_text (self->lots, 5),
    .is_resubmission = sqlite3_column_int (self->lots, 6),
  };

  self->visitor->lot (&lot, self->data);
  for (gboolean more = !lot.is_resubmission; more; more = next (self, self->units))
    visit_unit (self);
}

gboolean
oqc_store_visit_trend (OqcStore *self, const OqcTrendSelection *selection,
                       const OqcTrendVisitor *visitor, gpointer data, guint *out_n_others,
                       GError **error)
{
  /* While the statement of lots is open, the others see the same snapshot. */
  g_autoptr (sqlite3_stmt) lots =
      oqc_sql_prepare (self, error, LOTS_SQL, "ss", selection->part, selection->supplier);
  g_autoptr (sqlite3_stmt) units =
      lots != NULL ? oqc_sql_prepare (self, error, UNITS_SQL, "ssss", "", selection->station,
                                      selection->since, selection->before)
                   : NULL;
  g_autoptr (sqlite3_stmt) readings =
      units != NULL ? oqc_sql_prepare (self, error, READINGS_SQL, "") : NULL;
  g_autoptr (sqlite3_stmt) defects =
      readings != NULL ? oqc_sql_prepare (self, error, DEFECTS_SQL, "") : NULL;
  Walk walk = { self, visitor, data, lots, units, readings, defects, defects != NULL, error };

  *out_n_others = 0;
  while (next (&walk, lots))
    {
      descend (lots, units);
      if (!next (&walk, units))
        continue;
      if (sqlite3_column_int (lots, 7) == (selection->simulated ? 1 : 0))
        visit_lot (&walk);
      else
        ++*out_n_others;
    }
  return walk.ok;
}
