/* The audit trail and the accounts. */
#include "db/oqc-store-private.h"

/* What can lighten a rule says what its station knew of the others. ?2 is that, and ?3 the kind. */
#define SEEN                                                                                       \
  "(SELECT nullif(json_group_object(id, (SELECT max(link) FROM chain"                              \
  "  WHERE station_id = stations.id)), '{}') FROM stations"                                        \
  " WHERE id <> ?2 AND ?3 IN ('lift-hold', 'concession', 'severity'))"

/* The same on every station. */
#define EVENT_ORDER(direction)                                                                     \
  " ORDER BY (SELECT moment FROM chain WHERE record_id = events.id) " direction                    \
  ", station_id " direction ", rowid " direction

gboolean
oqc_store_add_event (OqcStore *self, const OqcEventRow *row, GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  return oqc_store_begin (self, error)
         && oqc_store_end (
             self,
             oqc_sql_run (
                 self, error,
                 "INSERT INTO events (id, station_id, kind, person, signed_in, reason,"
                 " subject, value, lot_id, attempt_id, part, supplier, simulated,"
                 " happened_at, seen) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, " SEEN ")",
                 "ssssusssssss?s", id, self->station_id, row->kind, row->person, row->signed_in,
                 row->reason != NULL ? row->reason : "", row->subject, row->value, row->lot_id,
                 row->attempt_id, row->part, row->supplier,
                 row->part != NULL ? (guint) row->simulated : G_MAXUINT, now)
                 && oqc_chain_append (self, "event", id, row->lot_id, error),
             error);
}

/* ?1 is this station. */
#define EVENTS_SQL                                                                                 \
  "SELECT kind, person, signed_in, reason, subject, value, lot_id, attempt_id, part, supplier,"    \
  " simulated, happened_at, (SELECT title FROM lot_titles WHERE id = lot_id), station_id <> ?1,"   \
  " EXISTS (SELECT 1 FROM standing_holds WHERE id = events.id)"                                    \
  "  OR EXISTS (SELECT 1 FROM standing_concessions WHERE id = events.id) FROM events"

static OqcEventRow
get_event (sqlite3_stmt *row)
{
  return (OqcEventRow){
    oqc_sql_text (row, 0),  oqc_sql_text (row, 1),        sqlite3_column_int (row, 2),
    oqc_sql_text (row, 3),  oqc_sql_text (row, 4),        oqc_sql_text (row, 5),
    oqc_sql_text (row, 6),  oqc_sql_text (row, 7),        oqc_sql_text (row, 8),
    oqc_sql_text (row, 9),  sqlite3_column_int (row, 10), oqc_sql_text (row, 11),
    oqc_sql_text (row, 12), sqlite3_column_int (row, 13), sqlite3_column_int (row, 14)
  };
}

gboolean
oqc_store_read_events (OqcStore *self, const OqcEventRow *like, OqcEventFunc func, gpointer data,
                       GError **error)
{
  /* Only the conditions that are wanted, so that an index serves. */
  g_autofree char *sql = g_strdup_printf (EVENTS_SQL " WHERE %s AND %s AND %s" EVENT_ORDER ("ASC"),
                                          like->lot_id != NULL ? "lot_id = ?4" : "?4 IS NULL",
                                          like->kind != NULL ? "kind = ?2" : "?2 IS NULL",
                                          like->subject != NULL ? "subject = ?3" : "?3 IS NULL");
  sqlite3_stmt *row = oqc_sql_reuse (self, error, sql, "ssss", self->station_id, like->kind,
                                     like->subject, like->lot_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    {
      OqcEventRow event = get_event (row);

      func (data, &event);
    }
  return ok;
}

gboolean
oqc_store_read_latest_events (OqcStore *self,
                              gboolean (*func) (gpointer data, const OqcEventRow *row),
                              gpointer data, GError **error)
{
  /* Only the keys are sorted, and a row is read when it is wanted. */
  g_autoptr (sqlite3_stmt) key =
      oqc_sql_prepare (self, error, "SELECT rowid FROM events" EVENT_ORDER ("DESC"), "");
  gboolean ok = TRUE, goes_on = TRUE;

  while (goes_on && oqc_sql_next (self, key, &ok, error))
    {
      sqlite3_stmt *row = oqc_sql_reuse (self, error, EVENTS_SQL " WHERE rowid = ?2", "sl",
                                         self->station_id, sqlite3_column_int64 (key, 0));

      if (oqc_sql_next (self, row, &ok, error))
        {
          OqcEventRow event = get_event (row);

          goes_on = func (data, &event);
        }
      sqlite3_reset (row);
    }
  return ok;
}

gboolean
oqc_store_add_person (OqcStore *self, const OqcPersonRow *row, GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  return oqc_store_begin (self, error)
         && oqc_store_end (self,
                           oqc_sql_run (self, error,
                                        "INSERT INTO people (id, station_id, name, role, badge,"
                                        " password_hash, active, changed_at)"
                                        " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                                        "ssssssus", id, self->station_id, row->name,
                                        row->is_engineer ? "engineer" : "operator", row->badge,
                                        row->password_hash, row->active, now)
                               && oqc_chain_append (self, "person", id, NULL, error),
                           error);
}

gboolean
oqc_store_read_people (OqcStore *self, OqcPersonFunc func, gpointer data, GError **error)
{
  /* Beside max(), SQLite takes the other columns from the row that has it. */
  sqlite3_stmt *row = oqc_sql_reuse (
      self, error,
      "SELECT name, badge, password_hash, role = 'engineer', active, max(rowid) FROM people"
      " GROUP BY name ORDER BY name",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data,
          &(OqcPersonRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1), oqc_sql_text (row, 2),
                           sqlite3_column_int (row, 3), sqlite3_column_int (row, 4) });
  return ok;
}

gboolean
oqc_store_read_instruments (OqcStore *self, OqcInstrumentFunc func, gpointer data, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT max(role), max(identity), serial, (SELECT value FROM events"
      "  WHERE kind = 'calibration' AND subject = serial" EVENT_ORDER (
          "DESC") ")"
                  " FROM (SELECT role, identity, serial FROM instruments"
                  "  UNION ALL SELECT NULL, NULL, subject FROM events WHERE kind = 'calibration')"
                  " GROUP BY serial COLLATE NOCASE",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data, &(OqcInstrumentRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                     oqc_sql_text (row, 2), oqc_sql_text (row, 3) });
  return ok;
}
