/* What the switching rules are applied to. */
#include "db/oqc-store-private.h"

/* While a void has it open again, a lot counts with its last verdict. It keeps the place of its
 * first one unless it has turned out worse, which no order given in between may hide. */
#define LOTS_SQL                                                                                   \
  "SELECT iif(counted.defectives > first.defectives, counted.verdict_id, first.verdict_id) AS id," \
  "  (SELECT title FROM lot_titles WHERE id = lot.id) AS title, severity, sample_size, accept,"    \
  "  reject, counted.inspected, counted.defectives, NULL AS person, NULL AS reason, NULL AS at,"   \
  "  NULL AS seen"                                                                                 \
  " FROM lots AS lot JOIN lot_classes AS plan ON plan.lot_id = lot.id"                             \
  "  JOIN verdict_classes AS first ON first.position = plan.position AND first.verdict_id ="       \
  "   (SELECT id FROM verdicts WHERE lot_id = lot.id ORDER BY rowid)"                              \
  "  JOIN verdict_classes AS counted ON counted.position = plan.position"                          \
  "   AND counted.verdict_id = (SELECT id FROM verdicts"                                           \
  "    WHERE lot_id = lot.id AND verdict <> 'open' ORDER BY rowid DESC)"                           \
  " WHERE part = ?1 AND supplier IN (SELECT value FROM json_each(?2)) AND class = ?4"              \
  "  AND in_history"                                                                               \
  "  AND coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lot.id)) = ?3"

#define ORDERS_SQL                                                                                 \
  "SELECT id, NULL, value, 0, 0, 0, 0, 0, person, reason, happened_at, seen FROM events"           \
  " WHERE kind = 'severity' AND part = ?1 AND supplier IN (SELECT value FROM json_each(?2))"       \
  "  AND simulated = ?3 AND subject = ?4"

/* In the order of the links, which no change of a clock can upset. */
#define HISTORY_SQL                                                                                \
  "WITH entries AS MATERIALIZED (SELECT entry.*, station_id, link, moment"                         \
  " FROM (" LOTS_SQL " UNION ALL " ORDERS_SQL ") AS entry LEFT JOIN chain ON record_id = id)"      \
  " SELECT title IS NULL AND EXISTS (SELECT 1 FROM entries AS other"                               \
  "   WHERE other.station_id <> entry.station_id AND other.moment <= entry.moment"                 \
  "    AND (other.defectives > 0 OR other.title IS NULL)"                                          \
  "    AND other.link > coalesce(json_extract(entry.seen, '$.\"' || other.station_id || '\"'), "   \
  "0)),"                                                                                           \
  "  title, severity, sample_size, accept, reject, inspected, defectives, person, reason, at"      \
  " FROM entries AS entry ORDER BY moment, station_id, link"

/* @out: (transfer full): a JSON array. */
static gboolean
list_spellings (OqcStore *self, const OqcHistoryKey *key, char **out, GError **error)
{
  gboolean ok = TRUE;

  *out = g_strdup ("[]");
  for (const char *const *name = key->spellings; ok && *name != NULL; name++)
    {
      g_autofree char *so_far = *out;

      ok = oqc_sql_read_text (self, out, error, "SELECT json_insert(?, '$[#]', ?)", "ss", so_far,
                              *name);
    }
  return ok;
}

gboolean
oqc_store_read_history (OqcStore *self, const OqcHistoryKey *key, const OqcHistoryVisitor *visitor,
                        gpointer data, GError **error)
{
  g_autofree char *spellings = NULL;
  sqlite3_stmt *row = list_spellings (self, key, &spellings, error)
                          ? oqc_sql_reuse (self, error, HISTORY_SQL, "ssus", key->part, spellings,
                                           key->simulated, key->defect_class)
                          : NULL;
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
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
  return ok;
}

gboolean
oqc_store_read_sources (OqcStore *self, OqcSourceFunc func, gpointer data, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT part, supplier, coalesce(simulated,"
      "  (SELECT simulated FROM attempts WHERE lot_id = lots.id), 0) FROM lots WHERE in_history"
      " UNION SELECT part, supplier, simulated FROM events WHERE kind = 'severity'"
      " ORDER BY 3, 1, 2",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data, &(OqcHistoryKey){ oqc_sql_text (row, 0), oqc_sql_text (row, 1),
                                  sqlite3_column_int (row, 2) });
  return ok;
}

gboolean
oqc_store_read_suppliers (OqcStore *self, const char *part, GStrvBuilder *out, GError **error)
{
  /* From one name to the next in the index, without looking at their lots. */
  sqlite3_stmt *row = oqc_sql_reuse (
      self, error,
      "WITH RECURSIVE names (last) AS (SELECT min(supplier) FROM lots WHERE part = ?1 UNION ALL"
      "  SELECT (SELECT min(supplier) FROM lots WHERE part = ?1 AND supplier > last) FROM names"
      "  WHERE last NOT NULL)"
      " SELECT last FROM names WHERE last NOT NULL",
      "s", part);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    g_strv_builder_add (out, oqc_sql_text (row, 0));
  return ok;
}
