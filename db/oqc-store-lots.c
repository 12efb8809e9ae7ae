#include "db/oqc-store-private.h"

#define LOT_COLUMNS                                                                                \
  "lot.id, lot.name, lot.operator, lot.opened_at, lot.part, lot.bus, lot.supply, lot.size,"        \
  " lot.seed, lot.is_simulated, lot.verdict, lot.decided_at"

gboolean
oqc_store_add_lot (OqcStore *self, const OqcLotRow *lot, const OqcClassRow *classes,
                   gsize n_classes, GError **error)
{
  g_autofree char *profile_id = NULL;
  gboolean ok =
      oqc_sql_run (self, error, "BEGIN IMMEDIATE", "")
      && oqc_store_add_profile (self, &lot->profile, &profile_id, error)
      && oqc_sql_run (self, error,
                      "INSERT INTO lots (id, station_id, name, part, profile_id, bus, supply,"
                      " size, seed, operator, simulated, opened_at)"
                      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      "sssssssuus?s", lot->id, self->station_id, lot->name, lot->profile.part,
                      profile_id, lot->profile.bus, lot->profile.supply, lot->size, lot->seed,
                      lot->operator_name, lot->settled ? (guint) lot->simulated : G_MAXUINT,
                      lot->opened_at);

  for (guint i = 0; ok && i < n_classes; i++)
    ok = oqc_sql_run (self, error,
                      "INSERT INTO lot_classes (lot_id, position, class, level, aql, severity,"
                      " code_letter, sample_size, accept, reject, unverified)"
                      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      "susssssuuuu", lot->id, i, classes[i].name, classes[i].level, classes[i].aql,
                      classes[i].severity, classes[i].code_letter, classes[i].sample_size,
                      classes[i].accept, classes[i].reject, classes[i].unverified);
  return oqc_sql_end (self, ok, error);
}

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
    .decided_at = oqc_sql_text (row, 11),
  };
}

static gboolean
read_classes (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
              GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT class, level, aql, severity, code_letter, sample_size, accept, reject,"
      " unverified FROM lot_classes WHERE lot_id = ? ORDER BY position",
      "s", lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->lot_class (
        data, &(OqcClassRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1), oqc_sql_text (row, 2),
                              oqc_sql_text (row, 3), oqc_sql_text (row, 4),
                              sqlite3_column_int (row, 5), sqlite3_column_int (row, 6),
                              sqlite3_column_int (row, 7), sqlite3_column_int (row, 8) });
  return ok;
}

static gboolean
read_steps (OqcStore *self, const char *attempt_id, const OqcRowVisitor *visitor, gpointer data,
            GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT name, title, status, unit, value, min, max, uncertainty, instrument, note"
      " FROM steps WHERE attempt_id = ? ORDER BY position",
      "s", attempt_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->step (data, &(OqcStepRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                        oqc_sql_text (row, 2), oqc_sql_text (row, 3),
                                        oqc_sql_double (row, 4), oqc_sql_double (row, 5),
                                        oqc_sql_double (row, 6), oqc_sql_double (row, 7),
                                        oqc_sql_text (row, 8), oqc_sql_text (row, 9) });
  return ok;
}

static gboolean
read_findings (OqcStore *self, const char *attempt_id, const OqcRowVisitor *visitor, gpointer data,
               GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (self, error,
                                                  "SELECT step, defect, title, class, detail"
                                                  " FROM findings WHERE attempt_id = ?"
                                                  " ORDER BY position",
                                                  "s", attempt_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->finding (data, &(OqcFindingRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                              oqc_sql_text (row, 2), oqc_sql_text (row, 3),
                                              oqc_sql_text (row, 4) });
  return ok;
}

/* In order of sample and try, which no change of the clock can upset. */
static gboolean
read_attempts (OqcStore *self, const char *lot_id, const OqcRowVisitor *visitor, gpointer data,
               GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT id, sample, try, serial, operator, fixture, started_at, simulated,"
      " outcome, reason, finished_at, seems_absent"
      " FROM attempts JOIN results ON attempt_id = id WHERE lot_id = ? ORDER BY sample, try",
      "s", lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    {
      OqcAttemptRow attempt = {
        .id = oqc_sql_text (row, 0),
        .lot_id = lot_id,
        .sample = sqlite3_column_int (row, 1),
        .try_number = sqlite3_column_int (row, 2),
        .serial = oqc_sql_text (row, 3),
        .operator_name = oqc_sql_text (row, 4),
        .fixture = oqc_sql_text (row, 5),
        .started_at = oqc_sql_text (row, 6),
        .simulated = sqlite3_column_int (row, 7),
      };

      visitor->attempt (data, &attempt,
                        &(OqcResultRow){ oqc_sql_text (row, 8), oqc_sql_text (row, 9),
                                         oqc_sql_text (row, 10), sqlite3_column_int (row, 11) });
      ok = read_steps (self, attempt.id, visitor, data, error)
           && read_findings (self, attempt.id, visitor, data, error);
    }
  return ok;
}

gboolean
oqc_store_read_lot (OqcStore *self, const char *name, const OqcRowVisitor *visitor, gpointer data,
                    GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT " LOT_COLUMNS ", profiles.text"
      " FROM lot_states AS lot JOIN profiles ON profiles.id = profile_id WHERE lot.name = ?",
      "s", name);
  gboolean ok = TRUE;

  if (!oqc_sql_next (self, row, &ok, error))
    return ok;

  /* While this statement stands on its row, the others read the same snapshot. */
  OqcLotRow lot = lot_from (row);

  lot.profile.text = oqc_sql_text (row, 12);
  visitor->lot (data, &lot);
  return read_classes (self, lot.id, visitor, data, error)
         && read_attempts (self, lot.id, visitor, data, error);
}

gboolean
oqc_store_read_lots (OqcStore *self, const OqcRowVisitor *visitor, gpointer data, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT " LOT_COLUMNS " FROM lot_states AS lot ORDER BY lot.opened_at DESC, lot.id DESC", "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    {
      OqcLotRow lot = lot_from (row);

      visitor->lot (data, &lot);
    }
  return ok;
}
