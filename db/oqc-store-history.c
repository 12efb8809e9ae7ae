/* What the switching rules are applied to. */
#include "db/oqc-store-private.h"

gboolean
oqc_store_read_history (OqcStore *self, const OqcHistoryKey *key, const OqcHistoryVisitor *visitor,
                        gpointer data, GError **error)
{
  /* In the chain's order, which no change of the clock can upset. While a void has it open again, a
   * lot counts with its last verdict. It keeps the place of its first one unless it has turned out
   * worse, which no order given in between may hide. */
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT (SELECT link FROM chain WHERE record_id ="
      "   iif(counted.defectives > first.defectives, counted.verdict_id, first.verdict_id)) AS "
      "place,"
      "  name, severity, sample_size, accept, reject, counted.inspected, counted.defectives,"
      "  NULL, NULL, NULL"
      " FROM lots AS lot JOIN lot_classes AS plan ON plan.lot_id = lot.id"
      "  JOIN verdict_classes AS first ON first.position = plan.position AND first.verdict_id ="
      "   (SELECT id FROM verdicts WHERE lot_id = lot.id ORDER BY rowid)"
      "  JOIN verdict_classes AS counted ON counted.position = plan.position AND "
      "counted.verdict_id ="
      "   (SELECT id FROM verdicts WHERE lot_id = lot.id AND verdict <> 'open' ORDER BY rowid DESC)"
      " WHERE part = ?1 AND supplier = ?2 AND class = ?4 AND in_history"
      "  AND coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lot.id)) = ?3"
      " UNION ALL SELECT (SELECT link FROM chain WHERE record_id = id),"
      "  NULL, value, 0, 0, 0, 0, 0, person, reason, happened_at FROM events"
      " WHERE kind = 'severity' AND part = ?1 AND supplier = ?2 AND simulated = ?3 AND subject = ?4"
      " ORDER BY place",
      "ssus", key->part, key->supplier, key->simulated, key->defect_class);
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
                                            .at = oqc_sql_text (row, 10) });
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
