/* What the switching rules are applied to. */
#include "db/oqc-store-private.h"

/* A standing that nothing was added to is stored again after so many verdicts of other histories.
 */
#define MOST_VERDICTS_TO_SKIP 1000

/* While a void has it open again, a lot counts with its last verdict. It keeps the place of its
 * first one unless it has turned out worse, which no order given in between may hide. */
#define LOTS_SQL(lots)                                                                             \
  "SELECT iif(counted.defectives > first.defectives, counted.verdict_id, first.verdict_id) AS id," \
  "  (SELECT title FROM lot_titles WHERE id = lot.id) AS title, severity, sample_size, accept,"    \
  "  reject, counted.inspected, counted.defectives, NULL AS person, NULL AS reason, NULL AS at,"   \
  "  NULL AS seen"                                                                                 \
  " FROM " lots " CROSS JOIN lot_classes AS plan ON plan.lot_id = lot.id"                          \
  "  JOIN verdict_classes AS first ON first.position = plan.position AND first.verdict_id ="       \
  "   (SELECT id FROM verdicts WHERE lot_id = lot.id ORDER BY rowid)"                              \
  "  JOIN verdict_classes AS counted ON counted.position = plan.position"                          \
  "   AND counted.verdict_id = (SELECT id FROM verdicts"                                           \
  "    WHERE lot_id = lot.id AND verdict <> 'open' ORDER BY rowid DESC)"                           \
  " WHERE part = ?1 AND supplier IN (SELECT value FROM json_each(?2)) AND class = ?4"              \
  "  AND in_history AND ?5 >= 0"                                                                   \
  "  AND coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lot.id)) = ?3"

#define ORDERS_SQL                                                                                 \
  "SELECT id, NULL, value, 0, 0, 0, 0, 0, person, reason, happened_at, seen FROM events"           \
  " WHERE kind = 'severity' AND part = ?1 AND supplier IN (SELECT value FROM json_each(?2))"       \
  "  AND simulated = ?3 AND subject = ?4"

/* In the order of the links, which no change of a clock can upset. */
#define HISTORY_SQL(entries)                                                                       \
  "WITH entries AS MATERIALIZED (SELECT entry.*, station_id, link, moment"                         \
  " FROM (" entries ") AS entry LEFT JOIN chain ON record_id = id)"                                \
  " SELECT iif(title IS NULL, EXISTS (SELECT 1 FROM entries AS other"                              \
  "   WHERE other.station_id <> entry.station_id AND other.moment <= entry.moment"                 \
  "    AND (other.defectives > 0 OR other.title IS NULL) AND other.link >"                         \
  "     coalesce(json_extract(entry.seen, '$.\"' || other.station_id || '\"'), 0)), 0),"           \
  "  title, severity, sample_size, accept, reject, inspected, defectives, person, reason, at,"     \
  "  moment FROM entries AS entry ORDER BY moment, station_id, link"

#define WHOLE_SQL HISTORY_SQL (LOTS_SQL ("lots AS lot") " UNION ALL " ORDERS_SQL)
#define NEWER_SQL                                                                                  \
  HISTORY_SQL (LOTS_SQL ("(SELECT lot_id AS decided FROM verdicts WHERE rowid > ?5)"               \
                         " CROSS JOIN lots AS lot ON lot.id = decided"))
#define COLUMN_MOMENT 11

typedef struct
{
  OqcStore *store;
  const OqcHistoryKey *key;
  char *spellings; /* a JSON array */
  char *name;      /* of its row in standings */
  gint64 last_verdict, moment;
  GBytes *state; /* NULL unless it goes on from a standing */
} Replay;

static void
replay_clear (Replay *self)
{
  g_free (self->spellings);
  g_free (self->name);
  g_clear_pointer (&self->state, g_bytes_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Replay, replay_clear)

static gboolean
name_history (Replay *self, GError **error)
{
  const OqcHistoryKey *key = self->key;
  gboolean ok = TRUE;

  self->spellings = g_strdup ("[]");
  for (const char *const *name = key->spellings; ok && *name != NULL; name++)
    {
      g_autofree char *so_far = self->spellings;

      ok = oqc_sql_read_text (self->store, &self->spellings, error,
                              "SELECT json_insert(?, '$[#]', ?)", "ss", so_far, *name);
    }
  return ok
         && oqc_sql_read_text (self->store, &self->name, error,
                               "SELECT json_array(?, json(?), ?, ?, ?)", "ssuss", key->part,
                               self->spellings, key->simulated, key->defect_class, key->rules);
}

/* A standing that was edited is then not used, so it cannot lighten a severity. */
static char *
hash_standing (const Replay *self)
{
  g_autofree char *head = g_strdup_printf ("%s %" G_GINT64_FORMAT " %" G_GINT64_FORMAT, self->name,
                                           self->last_verdict, self->moment);

  return g_compute_hmac_for_string (G_CHECKSUM_SHA256, g_bytes_get_data (self->state, NULL),
                                    g_bytes_get_size (self->state), head, -1);
}

static gboolean
load_standing (Replay *self, GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self->store, error,
                     "SELECT last_verdict, moment, state, digest FROM standings WHERE history = ?",
                     "s", self->name);
  gboolean ok = TRUE;

  while (oqc_sql_next (self->store, row, &ok, error))
    {
      const void *state = sqlite3_column_blob (row, 2);

      self->last_verdict = sqlite3_column_int64 (row, 0);
      self->moment = sqlite3_column_int64 (row, 1);
      self->state = g_bytes_new (state, sqlite3_column_bytes (row, 2));

      g_autofree char *digest = hash_standing (self);

      if (!g_str_equal (digest, oqc_sql_text (row, 3)))
        g_clear_pointer (&self->state, g_bytes_unref);
    }
  return ok;
}

static gboolean
store_standing (Replay *self, gboolean has_grown, const OqcHistoryVisitor *visitor, gpointer data,
                GError **error)
{
  gint64 before = self->last_verdict;

  if (sqlite3_txn_state (self->store->db, "main") != SQLITE_TXN_WRITE)
    return TRUE;
  if (!oqc_sql_read_number (self->store, &self->last_verdict, error,
                            "SELECT max(rowid) FROM verdicts", ""))
    return FALSE;
  if (!has_grown && self->last_verdict - before < MOST_VERDICTS_TO_SKIP)
    return TRUE;
  g_clear_pointer (&self->state, g_bytes_unref);
  self->state = visitor->save (data);

  g_autofree char *digest = hash_standing (self);

  return oqc_sql_run (self->store, error, "REPLACE INTO standings VALUES (?, ?, ?, ?, ?)", "sllbs",
                      self->name, self->last_verdict, self->moment, self->state, digest);
}

static sqlite3_stmt *
select_entries (Replay *self, const char *sql, GError **error)
{
  return oqc_sql_reuse (self->store, error, sql, "ssusl", self->key->part, self->spellings,
                        self->key->simulated, self->key->defect_class, self->last_verdict);
}

static void
visit_entry (sqlite3_stmt *row, const OqcHistoryVisitor *visitor, gpointer data)
{
  if (oqc_sql_text (row, 1) != NULL)
    visitor->lot (data, oqc_sql_text (row, 1),
                  &(OqcClassRow){ .severity = oqc_sql_text (row, 2),
                                  .sample_size = sqlite3_column_int (row, 3),
                                  .accept = sqlite3_column_int (row, 4),
                                  .reject = sqlite3_column_int64 (row, 5) },
                  &(OqcCountRow){ sqlite3_column_int (row, 6), sqlite3_column_int (row, 7) });
  else
    visitor->order (data, &(OqcEventRow){ .value = oqc_sql_text (row, 2),
                                          .person = oqc_sql_text (row, 8),
                                          .reason = oqc_sql_text (row, 9),
                                          .at = oqc_sql_text (row, 10),
                                          .is_blind = sqlite3_column_int (row, 0) });
}

static gboolean
replay (Replay *self, const OqcHistoryVisitor *visitor, gpointer data, GError **error)
{
  sqlite3_stmt *row = NULL;
  gboolean ok = TRUE, has_row = FALSE, goes_on = self->state != NULL;

  if (goes_on)
    {
      row = select_entries (self, NEWER_SQL, error);
      has_row = oqc_sql_next (self->store, row, &ok, error);
      /* A lot from another station may belong further back. */
      goes_on = (!has_row || sqlite3_column_int64 (row, COLUMN_MOMENT) > self->moment)
                && visitor->resume (data, self->state);
    }
  if (ok && !goes_on)
    {
      sqlite3_reset (row);
      self->last_verdict = self->moment = 0;
      row = select_entries (self, WHOLE_SQL, error);
      has_row = oqc_sql_next (self->store, row, &ok, error);
    }

  gboolean has_grown = has_row;

  for (; has_row; has_row = oqc_sql_next (self->store, row, &ok, error))
    {
      self->moment = sqlite3_column_int64 (row, COLUMN_MOMENT);
      visit_entry (row, visitor, data);
    }
  return ok && store_standing (self, has_grown, visitor, data, error);
}

gboolean
oqc_store_read_history (OqcStore *self, const OqcHistoryKey *key, const OqcHistoryVisitor *visitor,
                        gpointer data, GError **error)
{
  g_auto (Replay) state = { self, key };

  return oqc_store_begin_reading (self, error)
         && oqc_store_end (self,
                           name_history (&state, error) && load_standing (&state, error)
                               && replay (&state, visitor, data, error),
                           error);
}

gboolean
oqc_store_read_sources (OqcStore *self, OqcSourceFunc func, gpointer data, GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self, error,
                     "SELECT part, supplier, simulated FROM sources WHERE lots > 0"
                     " UNION SELECT part, supplier, simulated FROM events WHERE kind = 'severity'"
                     " ORDER BY 3, 1, 2",
                     "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data, &(OqcHistoryKey){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                  sqlite3_column_int (row, 2) });
  return ok;
}
