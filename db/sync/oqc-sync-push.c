/* The outbox, and sending from it. */
#include "db/sync/oqc-sync-private.h"

#include <math.h>

#define CLOCK_SLACK_US (60 * G_TIME_SPAN_SECOND)
#define LINKS_LISTED_AT_ONCE 5000
#define BATCH_BYTES (4 << 20)

/* A lot's links are all in one state, so that they leave in their order. */
static gboolean
list_some (OqcStore *store, gint64 *out_n_left, GError **error)
{
  return oqc_sql_run (store, error,
                      "UPDATE outbox SET state = coalesce((SELECT state FROM own_links"
                      "  WHERE link = outbox.link), state) WHERE state IN ('unsettled', 'altered')",
                      "")
         && oqc_sql_run (store, error,
                         "INSERT OR IGNORE INTO outbox SELECT link, state FROM own_links"
                         " WHERE link > (SELECT listed FROM this_station)"
                         "  AND link <= (SELECT listed + ? FROM this_station)",
                         "u", LINKS_LISTED_AT_ONCE)
         && oqc_sql_read_number (store, out_n_left, error,
                                 "SELECT links - listed - ? FROM this_station", "u",
                                 LINKS_LISTED_AT_ONCE)
         && oqc_sql_run (store, error,
                         "UPDATE this_station SET listed = min(links, listed + ?)"
                         " WHERE listed < links",
                         "u", LINKS_LISTED_AT_ONCE);
}

gboolean
oqc_outbox_fill (OqcStore *store, GError **error)
{
  gboolean ok = TRUE;

  for (gint64 n_left = 1; ok && n_left > 0;)
    ok = oqc_store_begin (store, error)
         && oqc_store_end (store, list_some (store, &n_left, error), error);
  return ok;
}

gboolean
oqc_outbox_reset (OqcStore *store, GError **error)
{
  return oqc_store_begin (store, error)
         && oqc_store_end (
             store,
             oqc_sql_run (store, error, "UPDATE this_station SET listed = 0", "")
                 && oqc_cursor_save (store, store->station_id, &(OqcCursor){ 0 }, error),
             error);
}

/* Only links that nobody else has can be moved. They keep their order, after all that is sound. */
static gboolean
move_moments (OqcStore *store, gint64 last_sent, gint64 now, GError **error)
{
  gint64 first = 0, base = 0;

  return oqc_sql_read_number (store, &first, error,
                              "SELECT min(link) FROM chain WHERE station_id = ? AND link > ?"
                              " AND moment > ?",
                              "sll", store->station_id, last_sent, now + CLOCK_SLACK_US)
         && (first == 0
             || (oqc_sql_read_number (
                     store, &base, error,
                     "SELECT max(?3, coalesce(max((SELECT moment FROM chain WHERE station_id = id"
                     "  AND link < iif(id = ?1, ?2, 1 << 62) ORDER BY link DESC)), 0)) FROM "
                     "stations",
                     "sll", store->station_id, first, now)
                 && oqc_sql_run (store, error, "DROP TRIGGER IF EXISTS chain_no_update", "")
                 && oqc_sql_run (
                     store, error,
                     "UPDATE chain SET moment = ?3 + step FROM (SELECT rowid AS place,"
                     "  dense_rank() OVER (ORDER BY moment) AS step FROM chain"
                     "  WHERE station_id = ?1 AND link >= ?2) WHERE chain.rowid = place",
                     "sll", store->station_id, first, base)
                 && oqc_chain_guard_tables (store, error)
                 && oqc_sql_run (store, error,
                                 "UPDATE this_station SET moment = (SELECT moment FROM chain"
                                 " WHERE station_id = id ORDER BY link DESC)",
                                 "")
                 && oqc_sql_run (store, error, "DELETE FROM standings", "")));
}

/* A clock that is or was ahead would take every station's moments with it. */
static gboolean
correct_moments (OqcSync *self, GError **error)
{
  gint64 now = g_get_real_time () - llround (self->result->clock_ahead_s * G_USEC_PER_SEC);
  gint64 latest = 0;

  if (!oqc_sql_read_number (self->store, &latest, error, "SELECT moment FROM this_station", ""))
    return FALSE;
  if (latest <= now + CLOCK_SLACK_US)
    return TRUE;

  g_autoptr (PGresult) sent = oqc_server_ask (self->server, error,
                                              "SELECT max(link) FROM oqc.chain WHERE sender ="
                                              " (SELECT id FROM oqc.senders WHERE station_id = $1)",
                                              self->store->station_id, NULL);

  return sent != NULL && oqc_store_begin (self->store, error)
         && oqc_store_end (self->store,
                           move_moments (self->store, oqc_server_number (sent, 0, 0), now, error),
                           error);
}

typedef struct
{
  GHashTable *tables; /* from a table's name to a GString of its rows, each after a comma */
  gsize n_bytes;
  GArray *links; /* of gint64 */
  OqcCursor cursor;
  gint64 altered_link; /* 0 if it met none */
} Batch;

static void
free_string (gpointer string)
{
  g_string_free (string, TRUE);
}

static void
batch_clear (Batch *self)
{
  g_hash_table_unref (self->tables);
  g_array_unref (self->links);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Batch, batch_clear)

static gboolean
add_rows (OqcStore *store, Batch *batch, const char *table, sqlite3_stmt *row, GError **error)
{
  gboolean ok = TRUE;

  while (oqc_sql_next (store, row, &ok, error))
    {
      GString *json = g_hash_table_lookup (batch->tables, table);

      if (json == NULL)
        g_hash_table_insert (batch->tables, (gpointer) table, json = g_string_new (NULL));

      gsize before = json->len;

      g_string_append_printf (json, ",{\"record\":%" G_GINT64_FORMAT, batch->cursor.n_records);
      oqc_wire_append_row (json, row);
      g_string_append_c (json, '}');
      batch->n_bytes += json->len - before;
    }
  return ok;
}

static gboolean
add_record (OqcStore *store, Batch *batch, const OqcChainLink *link, GError **error)
{
  gboolean ok = TRUE;

  oqc_cursor_advance (&batch->cursor, link->digest);
  g_array_append_vals (batch->links, &link->number, 1);
  for (const OqcMember *member = oqc_chain_find_kind (link->kind)->members;
       ok && member->table != NULL; member++)
    ok = add_rows (store, batch, member->table,
                   oqc_chain_select_rows (store, member, link->record_id, error), error);
  return ok
         && add_rows (store, batch, "chain",
                      oqc_sql_reuse (store, error,
                                     "SELECT station_id, link, kind, record_id, lot_id, marks,"
                                     " content, digest, moment, ? AS previous, ? AS trail"
                                     " FROM chain WHERE station_id = ? AND link = ?",
                                     "sssl", link->previous, batch->cursor.trail, link->station_id,
                                     link->number),
                      error);
}

/* It ends between two transactions of the station, so that nobody gets half of one. */
static gboolean
gather (OqcSync *self, Batch *batch, GError **error)
{
  OqcStore *store = self->store;
  g_autoptr (sqlite3_stmt) next = oqc_sql_prepare (
      store, error,
      "SELECT link FROM outbox WHERE state = 'ready'"
      " UNION ALL SELECT link FROM outbox WHERE state = 'simulated' AND ? ORDER BY 1",
      "u", self->request->simulated);
  gint64 moment = 0;
  gboolean ok = TRUE, is_done = FALSE;

  while (!is_done && oqc_sql_next (store, next, &ok, error))
    {
      gint64 number = sqlite3_column_int64 (next, 0);
      sqlite3_stmt *row = oqc_sql_reuse (
          store, error, "SELECT " OQC_LINK_COLUMNS " FROM chain WHERE station_id = ? AND link = ?",
          "sl", store->station_id, number);
      OqcChainLink link =
          oqc_sql_next (store, row, &ok, error) ? oqc_chain_read_link (row) : (OqcChainLink){ 0 };
      gboolean is_whole = FALSE;

      is_done = link.moment != moment
                && (batch->links->len >= OQC_BATCH_RECORDS || batch->n_bytes >= BATCH_BYTES);
      moment = link.moment;
      if (ok && !is_done)
        {
          ok = oqc_chain_check_link (store, &link, &is_whole, error)
               && (!is_whole || add_record (store, batch, &link, error));
          batch->altered_link = is_whole ? 0 : number;
          is_done = !is_whole;
        }
      sqlite3_reset (row);
    }
  return ok;
}

/* With the rest of its lot, which must not look whole elsewhere without it, and the resubmissions.
 */
static gboolean
keep_altered (OqcSync *self, gint64 link, GError **error)
{
  g_ptr_array_add (self->result->problems,
                   g_strdup_printf ("record %" G_GINT64_FORMAT
                                    " of this station does not match its "
                                    "chain, and stays here with the rest of its lot; run 'oqc db "
                                    "verify'",
                                    link));
  return oqc_sql_run (
      self->store, error,
      "WITH RECURSIVE bad AS (SELECT * FROM chain WHERE station_id = ?1 AND link = ?2),"
      " line (lot) AS (SELECT lot_id FROM bad"
      "  UNION SELECT id FROM line JOIN lots ON resubmits = lot)"
      " UPDATE outbox SET state = 'altered' WHERE link = ?2 OR link IN ("
      "  SELECT link FROM chain WHERE +station_id = ?1 AND (lot_id IN line"
      "   OR record_id = (SELECT record_id FROM bad)))",
      "sl", self->store->station_id, link);
}

static gboolean
send (OqcSync *self, const Batch *batch, GError **error)
{
  g_autoptr (GString) json = g_string_sized_new (batch->n_bytes + 1024);
  g_autofree char *first =
      g_strdup_printf ("%" G_GINT64_FORMAT, batch->cursor.n_records - batch->links->len + 1);
  GHashTableIter tables;
  gpointer name = NULL, rows = NULL;

  for (g_hash_table_iter_init (&tables, batch->tables);
       g_hash_table_iter_next (&tables, &name, &rows);)
    {
      g_string_append_printf (json, "%c\"%s\":[", json->len > 0 ? ',' : '{', (const char *) name);
      g_string_append_c (g_string_append (json, ((GString *) rows)->str + 1), ']');
    }
  g_string_append_c (json, '}');

  g_autoptr (PGresult) done =
      oqc_server_ask (self->server, error, "SELECT oqc.add_records($1, $2, $3)",
                      self->store->station_id, first, json->str, NULL);

  return done != NULL;
}

static gboolean
cross_off (OqcStore *store, const Batch *batch, GError **error)
{
  gboolean ok = oqc_cursor_save (store, store->station_id, &batch->cursor, error);

  for (guint i = 0; ok && i < batch->links->len; i++)
    ok = oqc_sql_run (store, error, "DELETE FROM outbox WHERE link = ?", "l",
                      g_array_index (batch->links, gint64, i));
  return ok;
}

gboolean
oqc_sync_push (OqcSync *self, OqcCursor *cursor, GError **error)
{
  OqcStore *store = self->store;

  if (!correct_moments (self, error))
    return FALSE;
  for (;;)
    {
      g_auto (Batch) batch = { g_hash_table_new_full (g_str_hash, g_str_equal, NULL, free_string),
                               0, g_array_new (FALSE, FALSE, sizeof (gint64)), *cursor };

      if (!gather (self, &batch, error)
          || (batch.altered_link != 0 && !keep_altered (self, batch.altered_link, error)))
        return FALSE;
      if (batch.altered_link != 0)
        continue;
      if (batch.links->len == 0)
        return TRUE;
      if (!send (self, &batch, error) || !oqc_store_begin (store, error)
          || !oqc_store_end (store, cross_off (store, &batch, error), error))
        return FALSE;
      *cursor = batch.cursor;
      self->result->n_sent += batch.links->len;
    }
}
