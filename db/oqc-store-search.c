#include "db/oqc-store-search.h"

#include "db/oqc-store-private.h"

/* The hits are cut down in the indexes of serials, before anything is joined to them. */
#define HITS_SQL(matches)                                                                          \
  "WITH tried AS MATERIALIZED (SELECT id FROM attempts WHERE rowid IN"                             \
  "  (SELECT rowid FROM attempts WHERE serial IS NOT NULL AND " matches                            \
  "   ORDER BY serial = ?1 DESC, rowid DESC LIMIT ?3)),"                                           \
  " listed AS MATERIALIZED (SELECT lot_id, serial FROM lot_serials AS list"                        \
  "  WHERE " matches " AND NOT EXISTS (SELECT 1 FROM attempts"                                     \
  "   JOIN results ON attempt_id = id WHERE serial = list.serial AND +lot_id = list.lot_id)"       \
  "  ORDER BY serial = ?1 DESC, lot_id DESC LIMIT ?3)"                                             \
  " SELECT serial, part, (SELECT title FROM lot_titles WHERE id = lot_id), sample, outcome,"       \
  "  started_at AS at, counts, voided, simulated, serial = ?1 AS is_equal, try_id"                 \
  "  FROM tried CROSS JOIN qa_units ON try_id = tried.id"                                          \
  " UNION ALL SELECT serial, part, title, NULL, NULL, opened_at, 0, 0, is_simulated, serial = ?1," \
  "  NULL FROM listed CROSS JOIN lot_states ON id = lot_id"                                        \
  " ORDER BY is_equal DESC, at DESC, serial LIMIT ?3"

gboolean
oqc_store_find_serials (OqcStore *self, const char *text, guint most,
                        void (*func) (gpointer data, const OqcSerialHitRow *row), gpointer data,
                        GError **error)
{
  g_autoptr (GString) pattern = g_string_new (text);
  g_autofree char *beyond = g_strconcat (text, "\xFF", NULL);
  gint64 is_whole = FALSE;

  g_string_replace (pattern, "\\", "\\\\", 0);
  g_string_replace (pattern, "%", "\\%", 0);
  g_string_replace (pattern, "_", "\\_", 0);
  g_string_append_c (g_string_prepend_c (pattern, '%'), '%');
  if (!oqc_sql_read_number (self, &is_whole, error,
                            "SELECT 1 FROM attempts WHERE serial = ?1"
                            " UNION ALL SELECT 1 FROM lot_serials WHERE serial = ?1",
                            "s", text))
    return FALSE;

  sqlite3_stmt *row = oqc_sql_reuse (self, error,
                                     is_whole ? HITS_SQL ("serial >= ?1 AND serial < ?2")
                                              : HITS_SQL ("serial LIKE ?2 ESCAPE '\\'"),
                                     "ssu", text, is_whole ? beyond : pattern->str, most);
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
