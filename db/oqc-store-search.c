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
            "SELECT lot_id, serial FROM lot_serials AS list"                                       \
            " WHERE serial >= ?1 AND serial < ?3" NOT_TRIED_SQL                                    \
            " ORDER BY serial = ?1 DESC, lot_id DESC LIMIT ?2")

#define GATHERED_SQL                                                                               \
  HITS_SQL ("SELECT value FROM json_each(?3)",                                                     \
            "SELECT DISTINCT lot_id, serial FROM json_each(?4) CROSS JOIN lot_serials"             \
            " ON lot_id = value ->> 0 AND position = value ->> 1")

/* Each hit's key, as JSON. */
#define TRIED_KEYS_SQL(from)                                                                       \
  "SELECT rowid" from " AND serial LIKE ?2 ESCAPE '\\'"                                            \
  " AND EXISTS (SELECT 1 FROM results WHERE attempt_id = id) ORDER BY rowid DESC LIMIT ?3"
#define LISTED_KEYS_SQL(from)                                                                      \
  "SELECT json_array(lot_id, position)" from " AND serial LIKE ?2 ESCAPE '\\'" NOT_TRIED_SQL       \
  " ORDER BY lot_id DESC, position LIMIT ?3"

/* Where there are enough tries, no list that is older than all of them is read. */
#define FIRST_BATCH_SQL                                                                            \
  "SELECT " OQC_FIRST_LISTED_BATCH_SQL " FROM (SELECT min(started_at) AS at, count(*) AS n"        \
  " FROM attempts WHERE rowid IN (SELECT value FROM json_each(?1))) WHERE n >= ?2"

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
  const char *text, *pattern;
  guint most;
  gboolean uses_index;
  GString *keys[2]; /* by OqcSerialsOf: JSON arrays that have those of the newest hits */

  OqcSerialsOf of;
  guint n_wanted;
  gint64 first_batch; /* that could still have one */
} Gathering;

static gboolean
add_keys (Gathering *self, const char *sql, gint64 where, GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self->store, error, sql, "lsu", where, self->pattern, self->n_wanted);
  gboolean ok = TRUE;

  for (GString *keys = self->keys[self->of]; oqc_sql_next (self->store, row, &ok, error);
       self->n_wanted--)
    g_string_append_printf (keys, "%s%s", keys->len > 1 ? "," : "", oqc_sql_text (row, 0));
  return ok;
}

static gboolean
gather_batch (gpointer data, gint64 batch, gboolean *out_enough, GError **error)
{
  Gathering *self = data;
  gboolean is_too_old = batch < self->first_batch;
  gboolean ok = is_too_old || add_keys (self, keys_sql[self->of].of_batch, batch, error);

  *out_enough = is_too_old || self->n_wanted == 0;
  return ok;
}

static gboolean
gather_of (Gathering *self, OqcSerialsOf of, GError **error)
{
  gint64 mark = 0;

  self->of = of;
  self->n_wanted = self->most;
  g_string_assign (self->keys[of], "[");
  if ((self->uses_index && !oqc_serial_index_read_mark (self->store, of, &mark, error))
      || !add_keys (self, keys_sql[of].of_rest, mark, error))
    return FALSE;
  /* A list that has only just come from another station may be older than those in the index. */
  if (of == OQC_SERIALS_LISTED)
    self->n_wanted = self->most;
  if (self->uses_index
      && !oqc_serial_index_visit (self->store, of, mark, self->text, gather_batch, self, error))
    return FALSE;
  g_string_append_c (self->keys[of], ']');
  return TRUE;
}

static gboolean
gather (Gathering *self, gboolean uses_index, GError **error)
{
  self->uses_index = uses_index;
  self->first_batch = 0;
  if (!oqc_store_begin_reading (self->store, error))
    return FALSE;

  gboolean ok = gather_of (self, OQC_SERIALS_TRIED, error)
                && oqc_sql_read_number (self->store, &self->first_batch, error, FIRST_BATCH_SQL,
                                        "su", self->keys[OQC_SERIALS_TRIED]->str, self->most)
                && gather_of (self, OQC_SERIALS_LISTED, error);

  return oqc_store_end (self->store, ok, error);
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
find_parts (OqcStore *self, const char *text, guint most, OqcSerialHitFunc func, gpointer data,
            GError **error)
{
  g_autoptr (GString) pattern = g_string_new (text);
  g_autoptr (GString) tried = g_string_new (NULL);
  g_autoptr (GString) listed = g_string_new (NULL);

  g_string_replace (pattern, "\\", "\\\\", 0);
  g_string_replace (pattern, "%", "\\%", 0);
  g_string_replace (pattern, "_", "\\_", 0);
  g_string_append_c (g_string_prepend_c (pattern, '%'), '%');

  Gathering gathering = { self, text, pattern->str, most, .keys = { tried, listed } };

  /* The index may be damaged, and a read-only database of schema 4 has none. */
  return (gather (&gathering, TRUE, NULL) || gather (&gathering, FALSE, error))
         && visit_hits (
             self,
             oqc_sql_reuse (self, error, GATHERED_SQL, "suss", text, most, tried->str, listed->str),
             func, data, error);
}

gboolean
oqc_store_find_serials (OqcStore *self, const char *text, guint most, OqcSerialHitFunc func,
                        gpointer data, GError **error)
{
  g_autofree char *beyond = g_strconcat (text, "\xFF", NULL);
  gint64 is_whole = FALSE;

  if (!oqc_sql_read_number (self, &is_whole, error,
                            "SELECT 1 FROM attempts WHERE serial = ?1"
                            " UNION ALL SELECT 1 FROM lot_serials WHERE serial = ?1",
                            "s", text))
    return FALSE;
  return is_whole
             ? visit_hits (self,
                           oqc_sql_reuse (self, error, BEGINNING_SQL, "sus", text, most, beyond),
                           func, data, error)
             : find_parts (self, text, most, func, data, error);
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
