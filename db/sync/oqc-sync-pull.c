/* Taking in one station's records, each only if it is whole and that station's to make. */
#include "db/sync/oqc-sync-private.h"

/* Up to the end of one of the station's transactions. */
#define LINKS_SQL                                                                                  \
  "SELECT link, kind, record_id, lot_id, marks, content, digest, moment, previous, record, trail"  \
  " FROM oqc.chain WHERE sender = $1 AND record > $2 AND record < coalesce((SELECT record"         \
  "  FROM oqc.chain WHERE sender = $1 AND record > $3 AND moment <> (SELECT moment FROM oqc.chain" \
  "   WHERE sender = $1 AND record = $3) ORDER BY record LIMIT 1), 1e18::bigint) ORDER BY record"

enum
{
  COLUMN_MOMENT = 7,
  COLUMN_RECORD = 9,
  COLUMN_TRAIL = 10,
};

/* One table's rows of the batch, in the order of their records. */
typedef struct
{
  PGresult *rows; /* the first column is the record's number */
  int next;
  char *insert;
} Table;

typedef struct
{
  OqcSync *sync;
  OqcStore *store;
  const OqcSender *sender;
  gboolean is_own;
  PGresult *links;
  GHashTable *tables; /* from an OqcMember to its Table */
  const char *obstacle;
} Batch;

static void
table_free (gpointer data)
{
  Table *table = data;

  PQclear (table->rows);
  g_free (table->insert);
  g_free (table);
}

static void
batch_clear (Batch *self)
{
  PQclear (self->links);
  g_hash_table_unref (self->tables);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Batch, batch_clear)

static OqcChainLink
get_link (const Batch *self, int row)
{
  const PGresult *links = self->links;

  return (OqcChainLink){ self->sender->station_id,
                         oqc_server_number (links, row, 0),
                         oqc_server_text (links, row, 1),
                         oqc_server_text (links, row, 2),
                         oqc_server_text (links, row, 3),
                         oqc_server_text (links, row, 4),
                         oqc_server_text (links, row, 5),
                         oqc_server_text (links, row, 6),
                         oqc_server_number (links, row, COLUMN_MOMENT),
                         oqc_server_text (links, row, 8) };
}

static gboolean
fetch_table (Batch *self, const OqcMember *member, GError **error)
{
  g_autoptr (GString) select = g_string_new ("SELECT record");
  g_autoptr (GString) marks = g_string_new (NULL);
  sqlite3_stmt *columns = oqc_chain_select_rows (self->store, member, "", error);

  if (columns == NULL)
    return FALSE;
  for (int i = 0; i < sqlite3_column_count (columns); i++)
    {
      g_string_append_printf (select, ", \"%s\"", sqlite3_column_name (columns, i));
      g_string_append (marks, i == 0 ? "?" : ", ?");
    }
  g_string_append_printf (select,
                          " FROM oqc.%s WHERE sender = $1 AND record BETWEEN $2 AND $3"
                          " ORDER BY record%s",
                          member->table, member->has_position ? ", position" : "");

  Table *table = g_new0 (Table, 1);

  g_hash_table_insert (self->tables, (gpointer) member, table);
  /* Many stations have the same profile. */
  table->insert = g_strdup_printf ("INSERT %s INTO %s VALUES (%s)",
                                   g_str_equal (member->table, "profiles") ? "OR IGNORE" : "",
                                   member->table, marks->str);
  table->rows =
      oqc_server_ask (self->sync->server, error, select->str, self->sender->id,
                      PQgetvalue (self->links, 0, COLUMN_RECORD),
                      PQgetvalue (self->links, PQntuples (self->links) - 1, COLUMN_RECORD), NULL);
  return table->rows != NULL;
}

/* @out: (transfer full): NULL if that link is not here. */
static gboolean
read_digest (const Batch *self, gint64 number, char **out, GError **error)
{
  return oqc_sql_read_text (self->store, out, error,
                            "SELECT digest FROM chain WHERE station_id = ? AND link = ?", "sl",
                            self->sender->station_id, number);
}

static gboolean
fetch_missing (Batch *self, GError **error)
{
  gboolean ok = TRUE;

  for (int i = 0; ok && i < PQntuples (self->links); i++)
    {
      OqcChainLink link = get_link (self, i);
      const OqcRecordKind *kind = oqc_chain_find_kind (link.kind);
      g_autofree char *digest = NULL;

      if (kind == NULL || !oqc_sync_shares_kind (kind)
          || g_hash_table_contains (self->tables, kind->members))
        continue;
      ok = read_digest (self, link.number, &digest, error);
      for (const OqcMember *member = kind->members; ok && digest == NULL && member->table != NULL;
           member++)
        ok = fetch_table (self, member, error);
    }
  return ok;
}

static gboolean
stop (Batch *self, const char *obstacle)
{
  self->obstacle = obstacle;
  return FALSE;
}

static gboolean
stop_as_altered (Batch *self)
{
  return stop (self, "does not match its chain; compare the server with that station's database");
}

static gboolean
insert_rows (Batch *self, const OqcMember *member, const OqcChainLink *link, gint64 record,
             GError **error)
{
  Table *table = g_hash_table_lookup (self->tables, member);
  gboolean ok = table != NULL || stop_as_altered (self);

  for (; ok && table->next < PQntuples (table->rows); table->next++)
    {
      gint64 owner = oqc_server_number (table->rows, table->next, 0);
      int key = PQfnumber (table->rows, member->key);

      if (owner > record)
        break;
      if (owner < record)
        continue;
      if (g_strcmp0 (oqc_server_text (table->rows, table->next, key), link->record_id) != 0)
        return stop_as_altered (self);

      sqlite3_stmt *insert = oqc_sql_reuse (self->store, error, table->insert, "");

      if (insert != NULL)
        oqc_wire_bind_row (insert, table->rows, table->next);
      oqc_sql_next (self->store, insert, &ok, error);
      sqlite3_reset (insert);
    }
  return ok;
}

/* Any station may hold, lift, concede or waive; all else about a lot is for the one that opened it.
 */
static gboolean
check_author (Batch *self, const OqcRecordKind *kind, const OqcChainLink *link, GError **error)
{
  g_autofree char *text = NULL;

  if (kind->maker == NULL)
    {
      if (!oqc_sql_read_text (self->store, &text, error, "SELECT text FROM profiles WHERE id = ?",
                              "s", link->record_id))
        return FALSE;

      g_autofree char *id =
          g_compute_checksum_for_string (G_CHECKSUM_SHA256, text != NULL ? text : "", -1);

      return g_str_equal (id, link->record_id) || stop_as_altered (self);
    }

  g_autofree char *sql = g_strdup_printf (
      "WITH record (station, lot) AS (%s) SELECT 'yes' FROM record WHERE station = ?2 AND lot IS ?3"
      " AND (coalesce((SELECT station_id FROM lots WHERE id = ?3),"
      "   (SELECT station_id FROM lab_runs WHERE id = ?3), ?2) = ?2"
      "  OR ?4 = 'event' AND (SELECT kind <> 'resubmit' AND attempt_id IS NULL FROM events"
      "   WHERE id = ?1))",
      kind->maker);

  return oqc_sql_read_text (self->store, &text, error, sql, "ssss", link->record_id,
                            link->station_id, link->lot_id, kind->name)
         && (text != NULL
             || stop (self, "is about something that is not that station's; ask whoever runs it"));
}

/* A try that was in hand when the station's database was lost is closed like any other. */
static gboolean
note_restored (Batch *self, const OqcChainLink *link, GError **error)
{
  const char *sql = g_str_equal (link->kind, "attempt") ? "INSERT INTO open_attempts VALUES (?)"
                    : g_str_equal (link->kind, "result")
                        ? "DELETE FROM open_attempts WHERE attempt_id = ?"
                        : NULL;

  return (sql == NULL || oqc_sql_run (self->store, error, sql, "s", link->record_id))
         && oqc_sql_run (self->store, error, "UPDATE this_station SET listed = links", "");
}

static gboolean
add_record (Batch *self, const OqcChainLink *link, gint64 record, GError **error)
{
  const OqcRecordKind *kind = oqc_chain_find_kind (link->kind);
  g_autofree char *previous = NULL;
  gboolean is_whole = FALSE;

  if (kind == NULL || link->record_id == NULL)
    return stop_as_altered (self);
  for (const OqcMember *member = kind->members; member->table != NULL; member++)
    if (!insert_rows (self, member, link, record, error))
      return FALSE;
  if (!oqc_chain_check_link (self->store, link, &is_whole, error)
      || !read_digest (self, link->number - 1, &previous, error))
    return FALSE;
  if (!is_whole || (previous != NULL && g_strcmp0 (previous, link->previous) != 0))
    return stop_as_altered (self);
  return check_author (self, kind, link, error)
         && oqc_chain_add_link (self->store, link,
                                previous == NULL && link->number > 1 ? link->previous : NULL, error)
         && (!self->is_own || note_restored (self, link, error));
}

/* A desk's decision may be about a lot that is not here yet, or that the server has lost. It is
 * passed over until that lot comes, so that it holds up nothing else. */
static gboolean
await_lot (Batch *self, const OqcChainLink *link, const OqcCursor *before, gboolean *out_waits,
           GError **error)
{
  gint64 has_lot = FALSE;

  if (self->is_own || link->lot_id == NULL || g_strcmp0 (link->kind, "event") != 0)
    return TRUE;
  if (!oqc_sql_read_number (self->store, &has_lot, error, "SELECT 1 FROM lots WHERE id = ?", "s",
                            link->lot_id))
    return FALSE;
  *out_waits =
      !has_lot
      && oqc_sql_run (self->store, error,
                      "INSERT INTO awaited VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING", "ssls",
                      link->station_id, link->lot_id, before->n_records, before->trail);
  return has_lot || *out_waits;
}

static gboolean
take_link (Batch *self, int row, OqcCursor *cursor, gint64 *n_added, GError **error)
{
  OqcChainLink link = get_link (self, row);
  OqcCursor before = *cursor;
  g_autofree char *digest = NULL;
  gboolean waits = FALSE;

  oqc_cursor_advance (cursor, link.digest != NULL ? link.digest : "");
  if (cursor->n_records != oqc_server_number (self->links, row, COLUMN_RECORD)
      || g_strcmp0 (cursor->trail, oqc_server_text (self->links, row, COLUMN_TRAIL)) != 0)
    return stop (self, "is missing or out of its place; restore the server from a backup");
  if (!read_digest (self, link.number, &digest, error))
    return FALSE;
  if (digest != NULL && g_strcmp0 (digest, link.digest) != 0)
    return stop (self, "is not the one in this database: two copies of that station's database "
                       "have been used; see 'Two copies' in the manual's page on sync");
  if (digest == NULL && self->is_own && !self->sync->request->restore)
    return stop (self, "is not in this database, which must be an older copy; if it replaces the "
                       "station's database, run 'oqc sync --restore'");
  if (!await_lot (self, &link, &before, &waits, error) || waits)
    return waits;
  *n_added += digest == NULL;
  return (digest != NULL || add_record (self, &link, cursor->n_records, error))
         && (!self->is_own
             || oqc_sql_run (self->store, error, "DELETE FROM outbox WHERE link = ?", "l",
                             link.number));
}

/* What the station stored in one transaction, from *@row on, goes in whole or not at all.
 * Returns: TRUE also at an obstacle. */
static gboolean
take_transaction (Batch *self, int *row, OqcCursor *cursor, gint64 *n_added, GError **error)
{
  gint64 moment = oqc_server_number (self->links, *row, COLUMN_MOMENT);
  g_autoptr (GError) cause = NULL;
  OqcCursor after = *cursor;
  gint64 n_new = 0;
  gboolean ok = oqc_sql_run (self->store, &cause, "SAVEPOINT pull", "");

  for (; ok && *row < PQntuples (self->links)
         && oqc_server_number (self->links, *row, COLUMN_MOMENT) == moment;
       ++*row)
    ok = take_link (self, *row, &after, &n_new, &cause);
  if (g_error_matches (cause, OQC_DB_ERROR, OQC_DB_ERROR_CONSTRAINT))
    self->obstacle = "does not fit the records here; run 'oqc db verify' on both stations";
  else if (cause != NULL)
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }
  if (ok)
    {
      *cursor = after;
      *n_added += n_new;
    }
  return (ok || oqc_sql_run (self->store, error, "ROLLBACK TO pull", ""))
         && oqc_sql_run (self->store, error, "RELEASE pull", "");
}

static gboolean
take_batch (Batch *self, OqcCursor *cursor, GError **error)
{
  gint64 n_added = 0;
  gboolean ok = TRUE;

  if (!oqc_store_begin (self->store, error))
    return FALSE;
  for (int row = 0; ok && self->obstacle == NULL && row < PQntuples (self->links);)
    ok = take_transaction (self, &row, cursor, &n_added, error);
  ok = oqc_store_end (self->store,
                      ok && oqc_cursor_save (self->store, self->sender->station_id, cursor, error),
                      error);
  self->sync->result->n_received += ok ? n_added : 0;
  return ok;
}

gboolean
oqc_sync_pull (OqcSync *self, const OqcSender *sender, OqcCursor *cursor, char **out_obstacle,
               GError **error)
{
  *out_obstacle = NULL;
  while (*out_obstacle == NULL && cursor->n_records < sender->n_records)
    {
      g_autofree char *after = g_strdup_printf ("%" G_GINT64_FORMAT, cursor->n_records);
      g_autofree char *up_to =
          g_strdup_printf ("%" G_GINT64_FORMAT, cursor->n_records + OQC_BATCH_RECORDS);
      g_auto (Batch) batch = {
        self,
        self->store,
        sender,
        g_str_equal (sender->station_id, self->store->station_id),
        oqc_server_ask (self->server, error, LINKS_SQL, sender->id, after, up_to, NULL),
        g_hash_table_new_full (NULL, NULL, NULL, table_free),
      };

      if (batch.links == NULL || !fetch_missing (&batch, error)
          || !take_batch (&batch, cursor, error))
        return FALSE;
      if (PQntuples (batch.links) == 0)
        batch.obstacle = "is missing; restore the server from a backup";
      if (batch.obstacle != NULL)
        *out_obstacle =
            g_strdup_printf ("the server's record %" G_GINT64_FORMAT " of station %s %s",
                             cursor->n_records + 1, sender->name, batch.obstacle);
    }
  return TRUE;
}
