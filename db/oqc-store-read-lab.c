#include "db/oqc-store-lab.h"
#include "db/oqc-store-private.h"

#define TEXT(column) oqc_sql_text (row, column)
#define REAL(column) oqc_sql_double (row, column)
#define COUNT(column) ((guint) sqlite3_column_int64 (row, column))

gboolean
oqc_store_read_lab_runs (OqcStore *self, const char *name, const OqcLabVisitor *visitor,
                         gpointer data, GError **error)
{
  g_autofree char *id = NULL;

  if (name != NULL && !oqc_store_find_named (self, OQC_NAMED_RUN, name, &id, error))
    return FALSE;
  if (name != NULL && id == NULL)
    return TRUE;

  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT id, (SELECT title FROM run_titles WHERE id = r.id), part,"
      " (SELECT text FROM profiles WHERE id = profile_id AND ?1 NOT NULL),"
      " r.bus, r.supply, r.test, r.title, r.planned_s, test_text, r.operator, fixture_file,"
      " r.simulated, seed, virtual_chamber, virtual_faults, r.started_at, software, station,"
      " verdict, reason, decided_at, coalesce(exposure_s, 0),"
      " (SELECT kind FROM lab_events WHERE run_id = r.id"
      "   AND kind IN ('running', 'paused', 'stopped', 'waiting', 'trouble',"
      "     'reading-wanted', 'holding')"
      "   ORDER BY number DESC LIMIT 1),"
      " (SELECT wear FROM lab_wear WHERE run_id = r.id), station_id <> ?2, name"
      " FROM lab_runs AS r JOIN qa_lab_runs ON run_id = id WHERE ?1 IS NULL OR id = ?1"
      " ORDER BY r.started_at DESC, id DESC",
      "ss", id, self->station_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->run (data,
                  &(OqcLabRunRow){
                      TEXT (0),        TEXT (1),        { TEXT (2), TEXT (3), TEXT (4), TEXT (5) },
                      TEXT (6),        TEXT (7),        REAL (8),
                      TEXT (9),        TEXT (10),       TEXT (11),
                      COUNT (12) != 0, COUNT (13),      TEXT (14),
                      TEXT (15),       TEXT (16),       TEXT (17),
                      TEXT (18),       TEXT (19),       TEXT (20),
                      TEXT (21),       REAL (22),       TEXT (23),
                      TEXT (24),       COUNT (25) != 0, TEXT (26) });
  return ok;
}

static gboolean
read_samples (OqcStore *self, const char *run_id, const OqcLabVisitor *visitor, gpointer data,
              GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (self, error,
                       "SELECT serial, verdict, reason FROM lab_samples"
                       " LEFT JOIN lab_sample_verdicts USING (run_id, position)"
                       " WHERE run_id = ? ORDER BY position",
                       "s", run_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->sample (data, &(OqcLabSampleRow){ TEXT (0), TEXT (1), TEXT (2) });
  return ok;
}

static gboolean
read_log (OqcStore *self, const char *run_id, gboolean whole, const OqcLabVisitor *visitor,
          gpointer data, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT elapsed_s, exposure_s, stage, phase, phase_s, confirmed_s, target_c, target_rh,"
      " temperature_c, humidity_rh, lowest_c, highest_c, within, logged_at FROM lab_log"
      " WHERE run_id = ?1"
      " AND number >= iif(?2, 0, (SELECT max(number) FROM lab_log WHERE run_id = ?1))"
      " ORDER BY number",
      "su", run_id, whole);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->log (data, &(OqcLabLogRow){ REAL (0), REAL (1), TEXT (2), COUNT (3), REAL (4),
                                         REAL (5), REAL (6), REAL (7), REAL (8), REAL (9),
                                         REAL (10), REAL (11), COUNT (12) != 0, TEXT (13) });
  return ok;
}

gboolean
oqc_store_read_lab_events (OqcStore *self, const char *run_id, guint after,
                           const OqcLabVisitor *visitor, gpointer data, GError **error)
{
  sqlite3_stmt *row = oqc_sql_reuse (
      self, error,
      "SELECT elapsed_s, exposure_s, kind, text, sample, seconds, temperature_c, humidity_rh,"
      " person, happened_at, number FROM lab_events WHERE run_id = ? AND number > ?"
      " ORDER BY number",
      "su", run_id, after);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->event (data,
                    &(OqcLabEventRow){ REAL (0), REAL (1), TEXT (2), TEXT (3), COUNT (4), REAL (5),
                                       REAL (6), REAL (7), TEXT (8), TEXT (9), COUNT (10) });
  return ok;
}

static gboolean
read_readouts (OqcStore *self, const char *run_id, const OqcLabVisitor *visitor, gpointer data,
               GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT sample, kind, number, elapsed_s, exposure_s, temperature_c, humidity_rh, outcome,"
      " reason, current_a, luminance, person, taken_at, id FROM lab_readouts WHERE run_id = ?"
      " ORDER BY sample, kind <> 'baseline', kind = 'final', number",
      "s", run_id);
  gboolean ok = TRUE;

  while (ok && oqc_sql_next (self, row, &ok, error))
    {
      visitor->readout (data, &(OqcLabReadoutRow){ COUNT (0), TEXT (1), COUNT (2), REAL (3),
                                                   REAL (4), REAL (5), REAL (6), TEXT (7), TEXT (8),
                                                   REAL (9), REAL (10), TEXT (11), TEXT (12) });
      ok = oqc_store_read_steps (self, OQC_STEPS_OF_READOUT, TEXT (13), visitor->step, data, error);
    }
  return ok;
}

static gboolean
read_values (OqcStore *self, const char *run_id, const OqcLabVisitor *visitor, gpointer data,
             GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      self, error,
      "SELECT name, value, unit, recorded_at FROM lab_values WHERE run_id = ? ORDER BY number", "s",
      run_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    visitor->value (data, &(OqcLabValueRow){ TEXT (0), REAL (1), TEXT (2), TEXT (3) });
  return ok;
}

gboolean
oqc_store_read_lab_rows (OqcStore *self, const char *run_id, gboolean whole_log,
                         const OqcLabVisitor *visitor, gpointer data, GError **error)
{
  return read_samples (self, run_id, visitor, data, error)
         && read_log (self, run_id, whole_log, visitor, data, error)
         && oqc_store_read_lab_events (self, run_id, 0, visitor, data, error)
         && read_readouts (self, run_id, visitor, data, error)
         && read_values (self, run_id, visitor, data, error);
}
