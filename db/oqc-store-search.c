#include "db/oqc-store-search.h"

#include "db/oqc-serial-index.h"

#define NOT_TRIED_SQL                                                                              \
  " AND NOT EXISTS (SELECT 1 FROM attempts JOIN results ON attempt_id = id"                        \
  "  WHERE serial = list.serial AND +lot_id = list.lot_id)"

/* The hits are cut down to ?2 before anything is joined to them. */
#define HITS_SQL(tried, listed)                                                                    \
  "WITH tried AS MATERIALIZED (SELECT id FROM attempts WHERE rowid IN (" tried ")),"               \
  " listed (lot_id, serial) AS MATERIALIZED (" listed ")"                                          \
  " SELECT serial, part, (SELECT title FROM lot_titles WHERE id = lot_id), sample, outcome,"       \
  "  started_at AS at, counts, voided, simulated, serial = ?1 AS is_equal, try_id"                 \
  "  FROM tried CROSS JOIN qa_units ON try_id = tried.id"                                          \
  " UNION ALL SELECT serial, part, title, NULL, NULL, opened_at, 0, 0, is_simulated, serial = ?1," \
  "  NULL FROM listed CROSS JOIN lot_states ON id = lot_id"                                        \
  " ORDER BY is_equal DESC, at DESC, serial LIMIT ?2"

#define BEGINNING_SQL                                                                              \
  HITS_SQL ("SELECT rowid FROM attempts WHERE serial >= ?1 AND serial < ?3"                        \
            " ORDER BY serial = ?1 DESC, rowid DESC LIMIT ?2",                                     \
            "SELECT lot_id, serial FROM lot_serials AS list WHERE serial >= ?1 AND serial < "      \
            "?3" NOT_TRIED_SQL " ORDER BY serial = ?1 DESC, lot_id DESC LIMIT ?2")

#define GATHERED_SQL                                                                               \
  HITS_SQL ("SELECT value FROM json_each(?3)",                                                     \
            "SELECT DISTINCT lot_id, serial FROM json_each(?4) CROSS JOIN lot_serials"             \
            " ON lot_id = value ->> 0 AND position = value ->> 1")

/* Each hit's key, as JSON. */
#define TRIED_KEYS_SQL(from)                                                                       \
  "SELECT rowid" from " AND serial LIKE ?2 ESCAPE '\\' ORDER BY rowid DESC LIMIT ?3"
#define LISTED_KEYS_SQL(from)                                                                      \
  "SELECT json_array(lot_id, position)" from " AND serial LIKE ?2 ESCAPE '\\'" NOT_TRIED_SQL       \
  " ORDER BY lot_id DESC, position LIMIT ?3"

static const struct
{
  const char *of_batch, *of_rest;
} keys_sql[] = {
  [OQC_SERIALS_TRIED] = { TRIED_KEYS_SQL (OQC_TRIED_BATCH_SQL),
                          TRIED_KEYS_SQL (OQC_TRIED_REST_SQL) },
  [OQC_SERIALS_LISTED] = { LISTED_KEYS_SQL (OQC_LISTED_BATCH_SQL),
                           LISTED_KEYS_SQL (OQC_LISTED_REST_SQL) },
};

typedef struct
{
  OqcStore *store;
  OqcSerialsOf of;
  const char *pattern;
  guint n_wanted;
  GString *keys;
} Gathering;

static gboolean
add_keys (Gathering *self, const char *sql, gint64 where, GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self->store, error, sql, "lsu", where, self->pattern, self->n_wanted);
  gboolean ok = TRUE;

  for (; oqc_sql_next (self->store, row, &ok, error); self->n_wanted--)
    g_string_append_printf (self->keys, "%s%s", self->keys->len > 0 ? "," : "",
                            oqc_sql_text (row, 0));
  return ok;
}

static gboolean
gather_batch (gpointer data, gint64 batch, gboolean *out_enough, GError **error)
{
  Gathering *self = data;
  gboolean ok = add_keys (self, keys_sql[self->of].of_batch, batch, error);

  *out_enough = self->n_wanted == 0;
  return ok;
}

/* Returns: (transfer full): a JSON array of keys, with those of the newest @most that contain
 * @text. */
static char *
gather (OqcStore *self, OqcSerialsOf of, const char *text, guint most, GError **error)
{
  g_autoptr (GString) pattern = g_string_new (text);
  g_autoptr (GString) keys = g_string_new (NULL);
  gint64 mark = 0;

  g_string_replace (pattern, "\\", "\\\\", 0);
  g_string_replace (pattern, "%", "\\%", 0);
  g_string_replace (pattern, "_", "\\_", 0);
  g_string_append_c (g_string_prepend_c (pattern, '%'), '%');

  Gathering gathering = { self, of, pattern->str, most, keys };

  if (!oqc_serial_index_read_mark (self, of, &mark, error)
      || !add_keys (&gathering, keys_sql[of].of_rest, mark, error))
    return NULL;
  /* A list that has only just come from another station may be older than those in the index. */
  if (of == OQC_SERIALS_LISTED)
    gathering.n_wanted = most;
  return oqc_serial_index_visit (self, of, text, gather_batch, &gathering, error)
             ? g_strdup_printf ("[%s]", keys->str)
             : NULL;
}

/* @row is NULL after an error. */
static gboolean
visit_hits (OqcStore *self, sqlite3_stmt *row, OqcSerialHitFunc func, gpointer data, GError **error)
{
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data, &(OqcSerialHitRow){
                    .serial = oqc_sql_text (row, 0),
                    .part = oqc_sql_text (row, 1),
                    .lot_name = oqc_sql_text (row, 2),
                    .sample = sqlite3_column_int (row, 3),
                    .outcome = oqc_sql_text (row, 4),
                    .at = oqc_sql_text (row, 5),
                    .counts = sqlite3_column_int (row, 6),
                    .voided = sqlite3_column_int (row, 7),
                    .simulated = sqlite3_column_int (row, 8),
                    .try_id = oqc_sql_text (row, 10),
                });
  return ok;
}

static gboolean
find_serials (OqcStore *self, const char *text, guint most, OqcSerialHitFunc func, gpointer data,
              GError **error)
{
  g_autofree char *beyond = g_strconcat (text, "\xFF", NULL);
  gint64 is_whole = FALSE;

  if (!oqc_sql_read_number (self, &is_whole, error,
                            "SELECT 1 FROM attempts WHERE serial = ?1"
                            " UNION ALL SELECT 1 FROM lot_serials WHERE serial = ?1",
                            "s", text))
    return FALSE;
  if (is_whole)
    return visit_hits (self, oqc_sql_reuse (self, error, BEGINNING_SQL, "sus", text, most, beyond),
                       func, data, error);

  g_autofree char *tried = gather (self, OQC_SERIALS_TRIED, text, most, error);
  g_autofree char *listed =
      tried != NULL ? gather (self, OQC_SERIALS_LISTED, text, most, error) : NULL;

  return listed != NULL
         && visit_hits (
             self, oqc_sql_reuse (self, error, GATHERED_SQL, "suss", text, most, tried, listed),
             func, data, error);
}

gboolean
oqc_store_find_serials (OqcStore *self, const char *text, guint most, OqcSerialHitFunc func,
                        gpointer data, GError **error)
{
  return oqc_store_begin_reading (self, error)
         && oqc_store_end (self, find_serials (self, text, most, func, data, error), error);
}

gboolean
oqc_store_has_foreign_lots (OqcStore *self, gboolean *out, GError **error)
{
  gint64 found = FALSE;
  /* The first condition spares a station that is alone the look at its lots. */
  gboolean ok = oqc_sql_read_number (self, &found, error,
                                     "SELECT 1 FROM lots WHERE EXISTS (SELECT 1 FROM stations"
                                     " WHERE id <> ?1) AND station_id <> ?1 LIMIT 1",
                                     "s", self->station_id);

  *out = found != 0;
  return ok;
}
