/* Storing a lot, its plan, its room conditions and its verdicts. */
#include "db/oqc-store-private.h"

#include <string.h>

gboolean
oqc_store_add_lot (OqcStore *self, const OqcLotRow *lot, GError **error)
{
  g_autofree char *profile_id = NULL;
  g_autofree char *resubmits = NULL;

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok = (lot->resubmits == NULL
                 || oqc_store_find_named (self, OQC_NAMED_LOT, lot->resubmits, &resubmits, error))
                && oqc_store_add_profile (self, &lot->profile, &profile_id, error)
                && oqc_sql_run (
                    self, error,
                    "INSERT INTO lots (id, station_id, name, part, supplier, standard, resubmits,"
                    " in_history, profile_id, bus, supply, size, seed, operator, simulated,"
                    " opened_at) VALUES (?, ?, ?, ?, ?, ?, ?,"
                    " ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    "sssssssusssuus?s", lot->id, self->station_id, lot->name, lot->profile.part,
                    lot->supplier, lot->standard, resubmits, lot->in_history, profile_id,
                    lot->profile.bus, lot->profile.supply, lot->size, lot->seed, lot->operator_name,
                    lot->settled ? (guint) lot->simulated : G_MAXUINT, lot->opened_at);

  for (guint i = 0; ok && lot->serials != NULL && lot->serials[i] != NULL; i++)
    ok = oqc_sql_run (self, error, "INSERT INTO lot_serials VALUES (?, ?, ?)", "sus", lot->id, i,
                      lot->serials[i]);
  return oqc_store_end (self, ok && oqc_chain_append (self, "lot", lot->id, lot->id, error), error);
}

gboolean
oqc_store_has_lot (OqcStore *self, const char *name, gboolean *out, GError **error)
{
  g_autofree char *id = NULL;
  gboolean ok =
      oqc_sql_read_text (self, &id, error,
                         strchr (name, '@') == NULL
                             ? "SELECT id FROM lots WHERE name = ?"
                             : "SELECT id FROM lot_titles WHERE ? COLLATE NOCASE IN (name, title)",
                         "s", name);

  *out = id != NULL;
  return ok;
}

gboolean
oqc_store_add_plan (OqcStore *self, const char *lot_id, const OqcClassRow *classes, gsize n_classes,
                    GError **error)
{
  gboolean ok = TRUE;

  if (!oqc_store_begin (self, error))
    return FALSE;
  for (const OqcClassRow *row = classes; ok && row < classes + n_classes; row++)
    ok = oqc_sql_run (self, error,
                      "INSERT INTO lot_classes (lot_id, position, class, level, aql, severity, why,"
                      " code_letter, sample_size, accept, reject, table_name, table_digest)"
                      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      "sussssssuuuss", lot_id, (guint) (row - classes), row->name, row->level,
                      row->aql, row->severity, row->why, row->code_letter, row->sample_size,
                      row->accept, row->reject, row->table_name, row->table_digest);
  return oqc_store_end (self, ok && oqc_chain_append (self, "plan", lot_id, lot_id, error), error);
}

gboolean
oqc_store_add_conditions (OqcStore *self, const char *lot_id, const OqcConditionsRow *row,
                          GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok =
      oqc_sql_run (self, error,
                   "INSERT INTO conditions (id, station_id, lot_id, temperature_c, humidity_rh,"
                   " operator, recorded_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
                   "sssddss", id, self->station_id, lot_id, row->temperature_c, row->humidity_rh,
                   row->operator_name, now);

  return oqc_store_end (self, ok && oqc_chain_append (self, "conditions", id, lot_id, error),
                        error);
}

gboolean
oqc_store_add_verdict (OqcStore *self, const OqcVerdictRow *row, GError **error)
{
  g_autofree char *id = oqc_store_new_id ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok = oqc_sql_run (self, error,
                             "INSERT INTO verdicts (id, station_id, lot_id, attempt_id, verdict,"
                             " decided_at) VALUES (?, ?, ?, ?, ?, ?)",
                             "ssssss", id, self->station_id, row->lot_id, row->attempt_id,
                             row->verdict, row->decided_at);

  for (guint i = 0; ok && i < row->n_counts; i++)
    ok = oqc_sql_run (self, error, "INSERT INTO verdict_classes VALUES (?, ?, ?, ?)", "suuu", id, i,
                      row->counts[i].inspected, row->counts[i].defectives);
  return oqc_store_end (self, ok && oqc_chain_append (self, "verdict", id, row->lot_id, error),
                        error);
}
