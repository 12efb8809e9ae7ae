#include "db/oqc-store-lab.h"

#include "db/oqc-store-private.h"

/* The first five columns of a numbered row; bind its id, station, run and time. */
#define INSERT_NUMBERED(table, columns, marks)                                                     \
  "INSERT INTO " table " (id, station_id, run_id, number, " columns ") VALUES (?1, ?2, ?3,"        \
  " (SELECT coalesce(max(number), 0) + 1 FROM " table " WHERE run_id = ?3), ?4, " marks ")"

gboolean
oqc_store_add_lab_run (OqcStore *self, const OqcLabRunRow *row, const char *const *serials,
                       guint n_samples, GError **error)
{
  g_autofree char *profile_id = NULL;
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok =
      oqc_store_add_profile (self, &row->profile, &profile_id, error)
      && oqc_sql_run (self, error,
                      "INSERT INTO lab_runs (id, station_id, name, profile_id, bus, supply, test,"
                      " title, planned_s, test_text, operator, fixture_file, software, simulated,"
                      " seed, virtual_chamber, virtual_faults, started_at)"
                      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      "ssssssssdssssuusss", row->id, self->station_id, row->name, profile_id,
                      row->profile.bus, row->profile.supply, row->test, row->title, row->planned_s,
                      row->test_text, row->operator_name, row->fixture_file, OQC_VERSION,
                      row->simulated, row->seed, row->virtual_chamber, row->virtual_faults, now);

  for (guint i = 0; ok && i < n_samples; i++)
    ok = oqc_sql_run (self, error,
                      "INSERT INTO lab_samples (run_id, position, serial) VALUES (?, ?, ?)", "sus",
                      row->id, i, serials[i]);
  return oqc_store_end (self, ok && oqc_chain_append (self, "lab-run", row->id, row->id, error),
                        error);
}

gboolean
oqc_store_add_lab_log (OqcStore *self, const char *run_id, const OqcLabLogRow *row,
                       const char *wear, GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok =
      oqc_sql_run (self, error,
                   INSERT_NUMBERED ("lab_log",
                                    "logged_at, elapsed_s, exposure_s, stage, phase, phase_s,"
                                    " confirmed_s, target_c, target_rh, temperature_c, humidity_rh,"
                                    " lowest_c, highest_c, within",
                                    "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?"),
                   "ssssddsuddddddddu", id, self->station_id, run_id, now, row->elapsed_s,
                   row->exposure_s, row->stage, row->phase, row->phase_s, row->confirmed_s,
                   row->target_c, row->target_rh, row->temperature_c, row->humidity_rh,
                   row->lowest_c, row->highest_c, row->within)
      && (wear == NULL
          || oqc_sql_run (self, error, "REPLACE INTO lab_wear VALUES (?, ?)", "ss", run_id, wear));

  return oqc_store_end (self, ok && oqc_chain_append (self, "lab-log", id, run_id, error), error);
}

gboolean
oqc_store_add_lab_event (OqcStore *self, const char *run_id, const OqcLabEventRow *row,
                         GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok =
      oqc_sql_run (self, error,
                   INSERT_NUMBERED ("lab_events",
                                    "happened_at, elapsed_s, exposure_s, kind, text, sample,"
                                    " seconds, temperature_c, humidity_rh, person",
                                    "?, ?, ?, ?, nullif(?, 0), ?, ?, ?, ?"),
                   "ssssddssuddds", id, self->station_id, run_id, now, row->elapsed_s,
                   row->exposure_s, row->kind, row->text, row->sample, row->seconds,
                   row->temperature_c, row->humidity_rh, row->person);

  return oqc_store_end (self, ok && oqc_chain_append (self, "lab-event", id, run_id, error), error);
}

gboolean
oqc_store_add_lab_readout (OqcStore *self, const char *run_id, const OqcLabReadoutRow *row,
                           GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok = oqc_sql_run (
      self, error,
      "INSERT INTO lab_readouts (id, station_id, run_id, sample, kind, number, taken_at, elapsed_s,"
      " exposure_s, temperature_c, humidity_rh, outcome, reason, current_a, luminance, person)"
      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      "sssususddddssdds", id, self->station_id, run_id, row->sample, row->kind, row->number, now,
      row->elapsed_s, row->exposure_s, row->temperature_c, row->humidity_rh, row->outcome,
      row->reason, row->current_a, row->luminance, row->person);

  ok = ok && oqc_store_add_steps (self, OQC_STEPS_OF_READOUT, id, row->steps, row->n_steps, error);
  return oqc_store_end (self, ok && oqc_chain_append (self, "lab-readout", id, run_id, error),
                        error);
}

gboolean
oqc_store_add_lab_value (OqcStore *self, const char *run_id, const OqcLabValueRow *row,
                         GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok = oqc_sql_run (
      self, error, INSERT_NUMBERED ("lab_values", "recorded_at, name, value, unit", "?, ?, ?"),
      "sssssds", id, self->station_id, run_id, now, row->name, row->value, row->unit);

  return oqc_store_end (self, ok && oqc_chain_append (self, "lab-value", id, run_id, error), error);
}

gboolean
oqc_store_add_lab_verdict (OqcStore *self, const char *run_id, const char *verdict,
                           const char *reason, const OqcLabSampleRow *samples, guint n_samples,
                           GError **error)
{
  g_autofree char *now = oqc_store_new_time ();

  if (!oqc_store_begin (self, error))
    return FALSE;

  gboolean ok = oqc_sql_run (
      self, error,
      "INSERT INTO lab_verdicts (run_id, verdict, reason, decided_at) VALUES (?, ?, ?, ?)", "ssss",
      run_id, verdict, reason, now);

  for (guint i = 0; ok && i < n_samples; i++)
    ok = oqc_sql_run (
        self, error,
        "INSERT INTO lab_sample_verdicts (run_id, position, verdict, reason) VALUES (?, ?, ?, ?)",
        "suss", run_id, i, samples[i].verdict, samples[i].reason);
  return oqc_store_end (self, ok && oqc_chain_append (self, "lab-verdict", run_id, run_id, error),
                        error);
}
