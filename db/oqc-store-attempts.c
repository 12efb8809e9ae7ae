#include "db/oqc-store-private.h"

#define FINDING_COLUMNS "attempt_id, position, step, defect, title, class, detail, x, y, note"
#define INSERT_FINDING(table)                                                                      \
  "INSERT INTO " table " (" FINDING_COLUMNS ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
#define INTERRUPTED_REASON "The station stopped before this unit was finished"

static gboolean
find_next_try (OqcStore *self, const OqcAttemptRow *attempt, guint *out, GError **error)
{
  gint64 n_earlier = 0;
  gboolean ok = oqc_sql_read_number (
      self, &n_earlier, error, "SELECT count(*) FROM attempts WHERE lot_id = ? AND sample = ?",
      "su", attempt->lot_id, attempt->sample);

  *out = n_earlier + 1;
  return ok;
}

gboolean
oqc_store_begin_attempt (OqcStore *self, const OqcAttemptRow *attempt, guint *out_try,
                         GError **error)
{
  g_autofree char *profile_id = NULL;

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok =
      oqc_store_add_profile (self, &attempt->profile, &profile_id, error)
      && find_next_try (self, attempt, out_try, error)
      && oqc_sql_run (self, error,
                      "INSERT INTO attempts (id, station_id, lot_id, sample, try, serial,"
                      " operator, profile_id, bus, supply, fixture, software, simulated,"
                      " started_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      "sss?usssssssus", attempt->id, self->station_id, attempt->lot_id,
                      attempt->lot_id != NULL ? attempt->sample : G_MAXUINT, *out_try,
                      attempt->serial, attempt->operator_name, profile_id, attempt->profile.bus,
                      attempt->profile.supply, attempt->fixture, OQC_VERSION, attempt->simulated,
                      attempt->started_at)
      && oqc_sql_run (self, error, "INSERT INTO open_attempts VALUES (?)", "s", attempt->id);

  for (guint i = 0; ok && i < attempt->n_instruments; i++)
    {
      const OqcInstrumentRow *row = &attempt->instruments[i];

      ok = oqc_sql_run (self, error,
                        "INSERT INTO attempt_instruments (attempt_id, position, role, identity,"
                        " serial, due, overdue) VALUES (?, ?, ?, ?, ?, ?, ?)",
                        "sussssu", attempt->id, i, row->role, row->identity, row->serial, row->due,
                        row->overdue);
    }
  return oqc_store_end (
      self, ok && oqc_chain_append (self, "attempt", attempt->id, attempt->lot_id, error), error);
}

static gboolean
add_result (OqcStore *self, const char *attempt_id, const OqcResultRow *row, GError **error)
{
  return oqc_sql_run (self, error,
                      "INSERT INTO results (attempt_id, outcome, reason, seems_absent, finished_at)"
                      " VALUES (?, ?, ?, ?, ?)",
                      "sssus", attempt_id, row->outcome, row->reason, row->seems_absent,
                      row->finished_at);
}

static gboolean
insert_finding (OqcStore *self, const char *sql, const char *attempt_id, guint position,
                const OqcFindingRow *row, GError **error)
{
  return oqc_sql_run (self, error, sql, "susssss??s", attempt_id, position, row->step, row->defect,
                      row->title, row->defect_class, row->detail,
                      row->has_place ? row->x : G_MAXUINT, row->has_place ? row->y : G_MAXUINT,
                      row->note);
}

gboolean
oqc_store_keep_findings (OqcStore *self, const char *attempt_id, const OqcFindingRow *rows,
                         gsize n_rows, GError **error)
{
  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok =
      oqc_sql_run (self, error, "DELETE FROM open_findings WHERE attempt_id = ?", "s", attempt_id);

  for (guint i = 0; ok && i < n_rows; i++)
    ok = insert_finding (self, INSERT_FINDING ("open_findings"), attempt_id, i, &rows[i], error);
  return oqc_store_end (self, ok, error);
}

static gboolean
add_finding (OqcStore *self, const char *attempt_id, guint position, const OqcFindingRow *row,
             GError **error)
{
  return insert_finding (self, INSERT_FINDING ("findings"), attempt_id, position, row, error)
         && (row->photo == NULL
             || oqc_sql_run (self, error,
                             "INSERT INTO photos (attempt_id, position, finding, jpeg)"
                             " SELECT ?1, count(*), ?2, ?3 FROM photos WHERE attempt_id = ?1",
                             "sub", attempt_id, position, row->photo));
}

gboolean
oqc_store_read_photo (OqcStore *self, const char *attempt_id, guint finding, GBytes **out,
                      GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (self, error, "SELECT jpeg FROM photos WHERE attempt_id = ? AND finding = ?",
                       "su", attempt_id, finding);
  gboolean ok = TRUE;

  *out = oqc_sql_next (self, row, &ok, error)
             ? g_bytes_new (sqlite3_column_blob (row, 0), sqlite3_column_bytes (row, 0))
             : NULL;
  return ok;
}

static gboolean
finish (OqcStore *self, const OqcResultRows *result, gboolean interrupted, GError **error)
{
  g_autofree char *lot_id = NULL;

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok = oqc_sql_read_text (self, &lot_id, error, "SELECT lot_id FROM attempts WHERE id = ?",
                                   "s", result->attempt_id)
                && add_result (self, result->attempt_id, &result->result, error)
                && oqc_store_add_steps (self, OQC_STEPS_OF_ATTEMPT, result->attempt_id,
                                        result->steps, result->n_steps, error);

  for (guint i = 0; ok && i < result->n_findings; i++)
    ok = add_finding (self, result->attempt_id, i, &result->findings[i], error);
  if (ok && interrupted)
    ok = oqc_sql_run (self, error,
                      "INSERT INTO findings (" FINDING_COLUMNS ") SELECT " FINDING_COLUMNS
                      " FROM open_findings WHERE attempt_id = ?",
                      "s", result->attempt_id);
  ok = ok
       && oqc_sql_run (self, error, "DELETE FROM open_attempts WHERE attempt_id = ?", "s",
                       result->attempt_id)
       && oqc_chain_append (self, "result", result->attempt_id, lot_id, error);
  return oqc_store_end (self, ok, error);
}

gboolean
oqc_store_finish_attempt (OqcStore *self, const OqcResultRows *result, GError **error)
{
  return finish (self, result, FALSE, error);
}

/* Returns: (transfer full): the open attempts that nobody is working on. */
static GPtrArray *
list_unclaimed (OqcStore *self, GError **error)
{
  g_autoptr (GPtrArray) ids = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error, "SELECT attempt_id FROM open_attempts, this_station WHERE NOT is_backup", "");
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    if (oqc_store_claim (self, oqc_sql_text (row, 0), NULL))
      {
        g_ptr_array_add (ids, g_strdup (oqc_sql_text (row, 0)));
        oqc_store_release (self, oqc_sql_text (row, 0));
      }
  return ok ? g_steal_pointer (&ids) : NULL;
}

gboolean
oqc_store_close_interrupted (OqcStore *self, GError **error)
{
  g_autoptr (GPtrArray) ids = list_unclaimed (self, error);

  if (ids == NULL)
    return FALSE;
  if (ids->len == 0 || self->read_only)
    return TRUE;

  if (!oqc_store_begin (self, error))
    return FALSE;

  /* Look again under the write lock: one of them may have finished in between. */
  g_autofree char *now = oqc_store_new_time ();
  g_autoptr (GPtrArray) still_open = list_unclaimed (self, error);
  gboolean ok = still_open != NULL;

  for (guint i = 0; ok && i < still_open->len; i++)
    ok = finish (self,
                 &(OqcResultRows){ still_open->pdata[i], { "aborted", INTERRUPTED_REASON, now } },
                 TRUE, error);
  return oqc_store_end (self, ok, error);
}
