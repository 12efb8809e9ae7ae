/* One sync from beginning to end, and how a database stands. */
#include "db/sync/oqc-sync-private.h"

#define CLAIM "sync"
#define CLAIM_TRIES 300
#define CLAIM_PAUSE_US 100000

static gboolean
load_cursor (OqcStore *store, const char *station_id, OqcCursor *out, GError **error)
{
  sqlite3_stmt *row = oqc_sql_reuse (
      store, error, "SELECT records, trail FROM senders WHERE station_id = ?", "s", station_id);
  gboolean ok = TRUE;

  *out = (OqcCursor){ 0 };
  while (oqc_sql_next (store, row, &ok, error))
    {
      out->n_records = sqlite3_column_int64 (row, 0);
      g_strlcpy (out->trail, oqc_sql_text (row, 1), sizeof out->trail);
    }
  return ok;
}

gboolean
oqc_cursor_save (OqcStore *store, const char *station_id, const OqcCursor *cursor, GError **error)
{
  return oqc_sql_run (store, error, "REPLACE INTO senders VALUES (?, ?, ?)", "sls", station_id,
                      cursor->n_records, cursor->trail);
}

void
oqc_cursor_advance (OqcCursor *self, const char *digest)
{
  g_autofree char *both = g_strconcat (self->trail, digest, NULL);
  g_autofree char *trail = g_compute_checksum_for_string (G_CHECKSUM_SHA256, both, -1);

  self->n_records++;
  g_strlcpy (self->trail, trail, sizeof self->trail);
}

static OqcSender
get_sender (const PGresult *senders, int row)
{
  return (OqcSender){ PQgetvalue (senders, row, 0), PQgetvalue (senders, row, 1),
                      PQgetvalue (senders, row, 2), oqc_server_number (senders, row, 3) };
}

/* If the server is not as it was, the cursor starts again, and what is here already is skipped. */
static gboolean
find_cursor (OqcSync *self, const OqcSender *sender, const char *head_trail, OqcCursor *out,
             gboolean *out_starts_again, GError **error)
{
  if (!load_cursor (self->store, sender->station_id, out, error))
    return FALSE;

  g_autofree char *number = g_strdup_printf ("%" G_GINT64_FORMAT, out->n_records);
  g_autoptr (PGresult) row = NULL;
  const char *trail = out->n_records == sender->n_records ? head_trail : "";

  if (out->n_records > 0 && out->n_records < sender->n_records)
    {
      row = oqc_server_ask (self->server, error,
                            "SELECT max(trail) FROM oqc.chain WHERE sender = $1 AND record = $2",
                            sender->id, number, NULL);
      if (row == NULL)
        return FALSE;
      trail = PQgetvalue (row, 0, 0);
    }
  *out_starts_again = !g_str_equal (trail, out->trail);
  if (*out_starts_again)
    *out = (OqcCursor){ 0 };
  return TRUE;
}

/* Puts a station's cursor back to the first decision that was passed over, if its lot has come. */
static gboolean
go_back_for_awaited (OqcStore *store, gboolean *out_went_back, GError **error)
{
  gint64 has_come = FALSE;

  if (!oqc_sql_read_number (store, &has_come, error,
                            "SELECT 1 FROM awaited CROSS JOIN lots ON id = lot_id", ""))
    return FALSE;
  *out_went_back = has_come != 0;
  return !has_come
         || (oqc_store_begin (store, error)
             && oqc_store_end (
                 store,
                 oqc_sql_run (
                     store, error,
                     "REPLACE INTO senders SELECT awaited.station_id, min(awaited.records),"
                     " awaited.trail FROM awaited CROSS JOIN lots ON id = lot_id"
                     " JOIN senders ON senders.station_id = awaited.station_id"
                     " WHERE awaited.records < senders.records GROUP BY 1",
                     "")
                     && oqc_sql_run (store, error,
                                     "DELETE FROM awaited WHERE lot_id IN (SELECT id FROM lots)",
                                     ""),
                 error));
}

static gboolean
pull_one (OqcSync *self, const PGresult *senders, int row, GPtrArray *obstacles, GError **error)
{
  OqcSender sender = get_sender (senders, row);
  OqcCursor cursor;
  gboolean starts_again = FALSE;
  char *obstacle = NULL;
  gboolean ok =
      find_cursor (self, &sender, PQgetvalue (senders, row, 4), &cursor, &starts_again, error)
      && oqc_sync_pull (self, &sender, &cursor, &obstacle, error);

  if (obstacle != NULL)
    g_ptr_array_add (obstacles, obstacle);
  return ok;
}

/* One station's record may need another's, so they go round again while that helps. */
static gboolean
pull_all (OqcSync *self, const PGresult *senders, int own_row, GPtrArray *obstacles, GError **error)
{
  gboolean again = FALSE, ok = go_back_for_awaited (self->store, &again, error);

  for (again = TRUE; ok && again;)
    {
      gint64 n_before = self->result->n_received;

      g_ptr_array_set_size (obstacles, 0);
      for (int i = 0; ok && i < PQntuples (senders); i++)
        if (i != own_row || self->request->restore)
          ok = pull_one (self, senders, i, obstacles, error);
      ok = ok && go_back_for_awaited (self->store, &again, error);
      again |= obstacles->len > 0 && self->result->n_received > n_before;
    }
  return ok;
}

static gboolean
fill_outbox (OqcSync *self, const OqcSender *own, const char *trail, GError **error)
{
  OqcCursor cursor;
  gboolean starts_again = FALSE;

  return find_cursor (self, own, trail, &cursor, &starts_again, error)
         && (!starts_again || oqc_outbox_reset (self->store, error))
         && oqc_outbox_fill (self->store, error);
}

/* A send whose answer was lost has left the server ahead, and is crossed off first. */
static gboolean
push_own (OqcSync *self, const OqcSender *own, GError **error)
{
  OqcCursor cursor;
  char *obstacle = NULL;

  if (!load_cursor (self->store, own->station_id, &cursor, error)
      || !oqc_sync_pull (self, own, &cursor, &obstacle, error))
    return FALSE;
  if (obstacle != NULL)
    {
      g_ptr_array_add (self->result->problems, obstacle);
      return TRUE;
    }
  return oqc_sql_run (self->store, error, "UPDATE this_station SET is_backup = 0 WHERE is_backup",
                      "")
         && oqc_sync_push (self, &cursor, error);
}

static gboolean
exchange (OqcSync *self, GError **error)
{
  g_autoptr (GPtrArray) obstacles = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (PGresult) senders = oqc_server_ask (
      self->server, error,
      "SELECT id, station_id, format('%s (login %s)', (SELECT name FROM oqc.stations"
      "  WHERE sender = s.id), login), records, trail FROM oqc.senders AS s ORDER BY id",
      NULL);
  OqcSender own = { NULL, self->store->station_id };
  int own_row = -1;

  if (senders == NULL)
    return FALSE;
  for (int i = 0; i < PQntuples (senders); i++)
    if (g_str_equal (PQgetvalue (senders, i, 1), own.station_id))
      own = get_sender (senders, own_row = i);

  /* Sending comes first, as it is what puts records in safety. */
  if (!fill_outbox (self, &own, own_row >= 0 ? PQgetvalue (senders, own_row, 4) : "", error)
      || (self->request->restore && !pull_all (self, senders, own_row, obstacles, error))
      || !push_own (self, &own, error)
      || (!self->request->restore && !pull_all (self, senders, own_row, obstacles, error)))
    return FALSE;
  for (guint i = 0; i < obstacles->len; i++)
    if (!g_ptr_array_find_with_equal_func (self->result->problems, obstacles->pdata[i], g_str_equal,
                                           NULL))
      g_ptr_array_add (self->result->problems, g_strdup (obstacles->pdata[i]));

  g_autofree char *now = oqc_store_new_time ();

  return self->result->problems->len > 0
         || oqc_sql_run (self->store, error,
                         "UPDATE this_station SET synced_at = ? WHERE service IS NOT NULL", "s",
                         now);
}

/* Also compares the clocks. */
static gboolean
check_login (OqcSync *self, GError **error)
{
  g_autoptr (PGresult) row =
      oqc_server_ask (self->server, error,
                      "SELECT (extract(epoch FROM clock_timestamp()) * 1e6)::bigint, (SELECT login"
                      " FROM oqc.senders WHERE station_id = $1 AND login <> session_user)",
                      self->store->station_id, NULL);

  if (row == NULL)
    return FALSE;
  self->result->clock_ahead_s =
      (double) (g_get_real_time () - oqc_server_number (row, 0, 0)) / G_USEC_PER_SEC;
  if (oqc_server_text (row, 0, 1) != NULL)
    g_set_error (error, OQC_SYNC_ERROR, OQC_SYNC_ERROR_REFUSED,
                 "this database syncs under the login %s; use a service with that user, or for a "
                 "new station a new database",
                 oqc_server_text (row, 0, 1));
  return oqc_server_text (row, 0, 1) == NULL;
}

/* The window may be at it just now. */
static gboolean
claim (OqcStore *store, GCancellable *cancellable, GError **error)
{
  for (guint i = 0; i < CLAIM_TRIES; i++)
    {
      g_autoptr (GError) cause = NULL;

      if (oqc_store_claim (store, CLAIM, &cause))
        return TRUE;
      if (!g_error_matches (cause, OQC_DB_ERROR, OQC_DB_ERROR_CLAIMED))
        {
          g_propagate_error (error, g_steal_pointer (&cause));
          return FALSE;
        }
      if (g_cancellable_set_error_if_cancelled (cancellable, error))
        return FALSE;
      g_usleep (CLAIM_PAUSE_US);
    }
  g_set_error_literal (error, OQC_DB_ERROR, OQC_DB_ERROR_CLAIMED,
                       "another program is syncing this database; try again when it has done");
  return FALSE;
}

const char *
oqc_sync_choose_service (const char *service)
{
  const char *usual = g_getenv ("PGSERVICE");

  return service != NULL ? service : usual != NULL && *usual != '\0' ? usual : "oqc";
}

gboolean
oqc_sync_run (OqcStore *store, const OqcSyncRequest *request, GCancellable *cancellable,
              OqcSyncResult *out, GError **error)
{
  g_autofree char *last_service = NULL;
  gint64 is_backup = FALSE;

  out->problems = g_ptr_array_new_with_free_func (g_free);
  if (!oqc_sql_read_text (store, &last_service, error, "SELECT service FROM this_station", "")
      || !oqc_sql_read_number (store, &is_backup, error, "SELECT is_backup FROM this_station", "")
      || (is_backup && !request->restore && !oqc_store_refuse_backup (store, error)))
    return FALSE;

  const char *service =
      oqc_sync_choose_service (request->service != NULL ? request->service : last_service);
  g_autoptr (OqcServer) server = oqc_server_connect (service, cancellable, error);
  OqcSync self = { store, server, request, out };

  if (server == NULL || !oqc_sync_check_version (server, error) || !check_login (&self, error)
      || !claim (store, cancellable, error))
    return FALSE;

  gboolean ok =
      (request->never_joins
       || oqc_sql_run (store, error, "UPDATE this_station SET service = ?1 WHERE service IS NOT ?1",
                       "s", service))
      && exchange (&self, error);

  oqc_store_release (store, CLAIM);
  return ok;
}

void
oqc_sync_result_clear (OqcSyncResult *self)
{
  g_clear_pointer (&self->problems, g_ptr_array_unref);
}

gboolean
oqc_sync_leave (OqcStore *store, GError **error)
{
  return oqc_sql_run (
      store, error, "UPDATE this_station SET service = NULL, synced_at = NULL, is_backup = 0", "");
}

gboolean
oqc_sync_read_status (OqcStore *store, OqcSyncStatus *out, GError **error)
{
  sqlite3_stmt *row = oqc_sql_reuse (
      store, error,
      "WITH unsent AS (SELECT state FROM outbox WHERE state <> 'unsettled'"
      "  UNION ALL SELECT own_links.state FROM outbox CROSS JOIN own_links USING (link)"
      "   WHERE outbox.state = 'unsettled'"
      "  UNION ALL SELECT state FROM own_links WHERE link > (SELECT listed FROM this_station)"
      "   AND link NOT IN (SELECT link FROM outbox))"
      " SELECT service, synced_at, is_backup, (SELECT count(*) FROM stations),"
      "  iif(service IS NULL, 0, (SELECT count(*) FROM unsent WHERE state IN ('ready', "
      "'altered'))),"
      "  iif(service IS NULL, 0, (SELECT count(*) FROM unsent)),"
      "  (SELECT sum(records) FROM senders WHERE station_id <> this_station.id),"
      "  coalesce((SELECT max(rowid) FROM verdicts), 0) + coalesce((SELECT max(rowid) FROM "
      "events), 0)"
      " FROM this_station",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (store, row, &ok, error))
    *out = (OqcSyncStatus){
      .service = g_strdup (oqc_sql_text (row, 0)),
      .synced_at = g_strdup (oqc_sql_text (row, 1)),
      .is_backup = sqlite3_column_int (row, 2),
      .n_stations = sqlite3_column_int64 (row, 3),
      .n_waiting = sqlite3_column_int64 (row, 4),
      .n_kept = sqlite3_column_int64 (row, 5) - sqlite3_column_int64 (row, 4),
      .n_received = sqlite3_column_int64 (row, 6),
      .n_decisions = sqlite3_column_int64 (row, 7),
    };
  return ok;
}

void
oqc_sync_status_clear (OqcSyncStatus *self)
{
  g_clear_pointer (&self->service, g_free);
  g_clear_pointer (&self->synced_at, g_free);
}

gboolean
oqc_sync_read_clashes (OqcStore *store, void (*func) (gpointer data, const OqcClashRow *row),
                       gpointer data, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      store, error, "SELECT kind, name, title, station FROM qa_clashes ORDER BY kind, name, title",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (store, row, &ok, error))
    func (data, &(OqcClashRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1), oqc_sql_text (row, 2),
                                oqc_sql_text (row, 3) });
  return ok;
}
