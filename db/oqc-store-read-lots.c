#include "db/oqc-store-private.h"

#define LOT_COLUMNS                                                                                \
  "lot.id, lot.title, lot.operator, lot.opened_at, lot.part, lot.bus, lot.supply, lot.size,"       \
  " lot.seed, lot.is_simulated, lot.verdict, lot.disposition, lot.supplier, lot.standard,"         \
  " (SELECT title FROM lot_titles WHERE id = lot.resubmits), lot.in_history,"                      \
  " (SELECT name FROM stations WHERE id = lot.station_id),"                                        \
  " (SELECT size FROM lots WHERE id = lot.resubmits),"                                             \
  " lot.station_id <> (SELECT id FROM this_station), lot.name"

#define ATTEMPT_COLUMNS                                                                            \
  "attempts.id, sample, try, serial, operator, fixture, started_at, simulated, outcome, reason,"   \
  " finished_at, seems_absent, lot_id"

/* `line` has lot ?1, the lot that it resubmits, and so on. */
#define WITH_LINE                                                                                  \
  "WITH RECURSIVE line (lot) AS (SELECT ?1"                                                        \
  " UNION SELECT resubmits FROM line JOIN lots ON id = lot)"

static OqcLotRow
lot_from (sqlite3_stmt *row)
{
  return (OqcLotRow){
    .id = oqc_sql_text (row, 0),
    .name = oqc_sql_text (row, 1),
    .operator_name = oqc_sql_text (row, 2),
    .opened_at = oqc_sql_text (row, 3),
    .profile.part = oqc_sql_text (row, 4),
    .profile.bus = oqc_sql_text (row, 5),
    .profile.supply = oqc_sql_text (row, 6),
    .size = sqlite3_column_int64 (row, 7),
    .seed = sqlite3_column_int64 (row, 8),
    .settled = sqlite3_column_type (row, 9) != SQLITE_NULL,
    .simulated = sqlite3_column_int (row, 9),
    .verdict = oqc_sql_text (row, 10),
    .disposition = oqc_sql_text (row, 11),
    .supplier = oqc_sql_text (row, 12),
    .standard = oqc_sql_text (row, 13),
    .resubmits = oqc_sql_text (row, 14),
    .in_history = sqlite3_column_int (row, 15),
    .station_name = oqc_sql_text (row, 16),
    .resubmits_size = sqlite3_column_int64 (row, 17),
    .is_foreign = sqlite3_column_int (row, 18),
    .given_name = oqc_sql_text (row, 19),
  };
}

static gboolean
read_serials (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
              GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error, "SELECT serial FROM lot_serials WHERE lot_id = ? ORDER BY position", "s",
      lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->serial (data, oqc_sql_text (row, 0));
  return ok;
}

static gboolean
read_conditions (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
                 GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (self, error,
                       "SELECT operator, temperature_c, humidity_rh, id, recorded_at"
                       " FROM conditions WHERE lot_id = ? ORDER BY rowid",
                       "s", lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->conditions (data, &(OqcConditionsRow){ oqc_sql_text (row, 0), oqc_sql_double (row, 1),
                                                    oqc_sql_double (row, 2), oqc_sql_text (row, 3),
                                                    oqc_sql_text (row, 4) });
  return ok;
}

static gboolean
read_verdicts (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
               GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT attempt_id, verdict, decided_at FROM verdicts WHERE lot_id = ? ORDER BY rowid", "s",
      lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->verdict (data, &(OqcVerdictRow){ lot_id, oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                              oqc_sql_text (row, 2) });
  return ok;
}

static gboolean
read_former_events (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
                    GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self, error, WITH_LINE " SELECT lot FROM line WHERE lot <> ?1", "s", lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    ok = oqc_store_read_events (self, &(OqcEventRow){ .lot_id = oqc_sql_text (row, 0) },
                                visitor->former_event, data, error);
  sqlite3_reset (row);
  return ok;
}

static gboolean
read_classes (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
              GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT class, level, aql, severity, why, code_letter, sample_size, accept, reject,"
      " table_name, table_digest FROM lot_classes WHERE lot_id = ? ORDER BY position",
      "s", lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->lot_class (
        data, &(OqcClassRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1), oqc_sql_text (row, 2),
                              oqc_sql_text (row, 3), oqc_sql_text (row, 4), oqc_sql_text (row, 5),
                              sqlite3_column_int64 (row, 6), sqlite3_column_int64 (row, 7),
                              sqlite3_column_int64 (row, 8), oqc_sql_text (row, 9),
                              oqc_sql_text (row, 10) });
  return ok;
}

static gboolean
read_instruments (OqcStore *self, const char *attempt_id, const OqcRowVisitor *visitor,
                  gpointer data, GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self, error,
                     "SELECT role, identity, serial, due, overdue FROM attempt_instruments"
                     " WHERE attempt_id = ? ORDER BY position",
                     "s", attempt_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->instrument (data, &(OqcInstrumentRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                                    oqc_sql_text (row, 2), oqc_sql_text (row, 3),
                                                    sqlite3_column_int64 (row, 4) });
  return ok;
}

static gboolean
read_findings (OqcStore *self, const char *attempt_id, const OqcRowVisitor *visitor, gpointer data,
               GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self, error,
                     "SELECT step, defect, title, class, detail, x, y, note, position IN"
                     " (SELECT finding FROM photos WHERE attempt_id = ?1)"
                     " FROM findings WHERE attempt_id = ?1"
                     " ORDER BY position",
                     "s", attempt_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->finding (
        data, &(OqcFindingRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1), oqc_sql_text (row, 2),
                                oqc_sql_text (row, 3), oqc_sql_text (row, 4),
                                sqlite3_column_type (row, 5) != SQLITE_NULL,
                                sqlite3_column_int (row, 5), sqlite3_column_int (row, 6),
                                oqc_sql_text (row, 7), sqlite3_column_int (row, 8) });
  return ok;
}

static gboolean
visit_attempts (OqcStore *self, sqlite3_stmt *row, const OqcRowVisitor *visitor, gpointer data,
                GError **error)
{
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    {
      OqcAttemptRow attempt = {
        .id = oqc_sql_text (row, 0),
        .lot_id = oqc_sql_text (row, 12),
        .sample = sqlite3_column_int (row, 1),
        .try_number = sqlite3_column_int (row, 2),
        .serial = oqc_sql_text (row, 3),
        .operator_name = oqc_sql_text (row, 4),
        .fixture = oqc_sql_text (row, 5),
        .started_at = oqc_sql_text (row, 6),
        .simulated = sqlite3_column_int (row, 7),
      };

      if (attempt.lot_id == NULL)
        attempt.profile = (OqcProfileRow){ oqc_sql_text (row, 13), oqc_sql_text (row, 14),
                                           oqc_sql_text (row, 15), oqc_sql_text (row, 16) };
      visitor->attempt (data, &attempt,
                        &(OqcResultRow){ oqc_sql_text (row, 8), oqc_sql_text (row, 9),
                                         oqc_sql_text (row, 10), sqlite3_column_int (row, 11) });
      ok = read_instruments (self, attempt.id, visitor, data, error)
           && oqc_store_read_steps (self, OQC_STEPS_OF_ATTEMPT, attempt.id, visitor->step, data,
                                    error)
           && read_findings (self, attempt.id, visitor, data, error);
    }
  return ok;
}

/* In order of sample and try, which no change of the clock can upset. */
static gboolean
read_attempts (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
               GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT " ATTEMPT_COLUMNS
      " FROM attempts JOIN results ON attempt_id = id WHERE lot_id = ? ORDER BY sample, try",
      "s", lot_id);

  return visit_attempts (self, row, visitor, data, error);
}

gboolean
oqc_store_read_lone_attempt (OqcStore *self, const char *id, const OqcRowVisitor *visitor,
                             gpointer data, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT " ATTEMPT_COLUMNS ", part, text, bus, supply"
      " FROM attempts JOIN results ON attempt_id = attempts.id"
      " JOIN profiles ON profiles.id = profile_id WHERE attempts.id = ? AND lot_id IS NULL",
      "s", id);

  return visit_attempts (self, row, visitor, data, error);
}

gboolean
oqc_store_read_lot (OqcStore *self, const char *name, const OqcRowVisitor *visitor, gpointer data,
                    GError **error)
{
  g_autofree char *id = NULL;

  if (!oqc_store_find_named (self, OQC_NAMED_LOT, name, &id, error))
    return FALSE;

  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT " LOT_COLUMNS ", profiles.text"
      " FROM lot_states AS lot JOIN profiles ON profiles.id = profile_id WHERE lot.id = ?",
      "s", id);
  gboolean ok = TRUE;

  if (!oqc_sql_next (self, row, &ok, error))
    return ok;

  /* While this statement stands on its row, the others read the same snapshot. */
  OqcLotRow lot = lot_from (row);

  lot.profile.text = oqc_sql_text (row, 20);
  visitor->lot (data, &lot);
  return read_serials (self, lot.id, visitor, data, error)
         && read_conditions (self, lot.id, visitor, data, error)
         && read_verdicts (self, lot.id, visitor, data, error)
         && oqc_store_read_events (self, &(OqcEventRow){ .lot_id = lot.id }, visitor->event, data,
                                   error)
         && read_former_events (self, lot.id, visitor, data, error)
         && read_classes (self, lot.id, visitor, data, error)
         && read_attempts (self, lot.id, visitor, data, error);
}

gboolean
oqc_store_read_lot_stamp (OqcStore *self, const char *lot_id, char **out, GError **error)
{
  /* The digest alone would miss a record from another station that is not the latest. Each unit
   * asks, and most lots need no recursion. */
  return oqc_sql_read_text (
      self, out, error,
      "SELECT printf('%s %d %s',"
      " (SELECT digest FROM chain WHERE lot_id = ?1 ORDER BY moment DESC, link DESC),"
      " iif(resubmits IS NULL, (SELECT links FROM lot_links WHERE lot_id = ?1),"
      "  (" WITH_LINE " SELECT sum(links) FROM line CROSS JOIN lot_links ON lot_id = lot)),"
      " (SELECT title FROM lot_titles WHERE id = ?1)) FROM lots WHERE id = ?1",
      "s", lot_id);
}

gboolean
oqc_store_read_lots (OqcStore *self, const OqcLotSelection *page, const OqcRowVisitor *visitor,
                     gpointer data, GError **error)
{
  g_autofree char *after = NULL;

  if (page->after != NULL
      && !oqc_store_find_named (self, OQC_NAMED_LOT, page->after, &after, error))
    return FALSE;
  if (page->after != NULL && after == NULL)
    return TRUE;

  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT " LOT_COLUMNS " FROM lot_states AS lot"
      " WHERE lot.opened_at <= coalesce((SELECT opened_at FROM lots WHERE id = ?1), 'z')"
      "  AND (?1 IS NULL OR (lot.opened_at, lot.id) < (SELECT opened_at, id FROM lots WHERE id = "
      "?1))"
      "  AND (NOT ?2 OR verdict = 'open')"
      " ORDER BY lot.opened_at DESC, lot.id DESC LIMIT iif(?3, ?3, -1)",
      "suu", after, page->only_open, page->most);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    {
      OqcLotRow lot = lot_from (row);

      visitor->lot (data, &lot);
    }
  return ok;
}
