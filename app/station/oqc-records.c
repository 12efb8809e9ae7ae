#include "app/station/oqc-records.h"

#include "app/oqc-app-error.h"
#include "app/station/oqc-label.h"
#include "db/oqc-store.h"

#define DEMO_PREFIX "DEMO-"

struct _OqcRecords
{
  OqcStore *store;
};

static char *
choose_path (const char *path, GError **error)
{
  const char *from_environment = g_getenv ("OQC_DB");

  if (path != NULL && *path == '\0')
    {
      oqc_app_refuse (error, "the database's file name is empty; give one, or leave --db out");
      return NULL;
    }
  if (path != NULL || (from_environment != NULL && *from_environment != '\0'))
    return g_strdup (path != NULL ? path : from_environment);

  g_autofree char *folder = g_build_filename (g_get_user_data_dir (), "oqc-station", NULL);

  /* If this fails, opening the database says so. */
  g_mkdir_with_parents (folder, 0777);
  return g_build_filename (folder, "oqc.db", NULL);
}

OqcRecords *
oqc_records_open (const char *path, GError **error)
{
  g_autofree char *chosen = choose_path (path, error);
  g_autoptr (OqcStore) store = chosen != NULL ? oqc_store_open (chosen, error) : NULL;

  if (store == NULL || !oqc_store_close_interrupted (store, error))
    return NULL;

  OqcRecords *self = g_new (OqcRecords, 1);

  self->store = g_steal_pointer (&store);
  return self;
}

void
oqc_records_free (OqcRecords *self)
{
  oqc_store_free (self->store);
  g_free (self);
}

typedef struct
{
  OqcLot *lot;
  GPtrArray *units;
  GError *error;
} Loader;

static OqcRun *
last_run (Loader *loader)
{
  return ((OqcUnit *) loader->units->pdata[loader->units->len - 1])->run;
}

static void
load_lot (gpointer data, const OqcLotRow *row)
{
  Loader *loader = data;
  OqcLot *lot = loader->lot;

  lot->id = g_strdup (row->id);
  lot->name = g_strdup (row->name);
  lot->operator_name = g_strdup (row->operator_name);
  lot->opened_at = g_strdup (row->opened_at);
  lot->decided_at = g_strdup (row->decided_at);
  lot->size = row->size;
  lot->seed = row->seed;
  lot->settled = row->settled;
  lot->simulated = row->simulated;
  lot->profile = oqc_profile_new_from_text (row->profile.text, row->profile.bus,
                                            row->profile.supply, &loader->error);
}

static void
load_class (gpointer data, const OqcClassRow *row)
{
  OqcTally tally = {
    .name = g_strdup (row->name),
    .level = g_strdup (row->level),
    .aql = g_strdup (row->aql),
    .plan = { row->code_letter[0], row->sample_size, row->accept, row->reject, row->unverified },
  };

  oqc_severity_from_string (row->severity, &tally.severity, NULL);
  g_array_append_val (((Loader *) data)->lot->tallies, tally);
}

static void
load_attempt (gpointer data, const OqcAttemptRow *attempt, const OqcResultRow *result)
{
  OqcUnit *unit = oqc_unit_new ();

  unit->id = g_strdup (attempt->id);
  unit->sample = attempt->sample;
  unit->try_number = attempt->try_number;
  unit->serial = g_strdup (attempt->serial);
  unit->operator_name = g_strdup (attempt->operator_name);
  unit->fixture = g_strdup (attempt->fixture);
  unit->started_at = g_strdup (attempt->started_at);
  unit->finished_at = g_strdup (result->finished_at);
  unit->simulated = attempt->simulated;
  unit->run = oqc_run_new ();
  unit->run->seems_absent = result->seems_absent;
  oqc_run_set_outcome (unit->run, oqc_outcome_from_string (result->outcome), result->reason);
  g_ptr_array_add (((Loader *) data)->units, unit);
}

static void
load_step (gpointer data, const OqcStepRow *row)
{
  OqcStepResult *step = oqc_step_result_new (row->name, row->title);

  step->status = oqc_status_from_string (row->status);
  step->unit = g_strdup (row->unit);
  step->value = row->value;
  step->min = row->min;
  step->max = row->max;
  step->uncertainty = row->uncertainty;
  step->instrument = g_strdup (row->instrument);
  step->note = g_strdup (row->note);
  g_ptr_array_add (last_run (data)->steps, step);
}

static void
load_finding (gpointer data, const OqcFindingRow *row)
{
  OqcFinding *finding = g_new (OqcFinding, 1);

  *finding = (OqcFinding){ g_strdup (row->step), g_strdup (row->defect), g_strdup (row->title),
                           g_strdup (row->defect_class), g_strdup (row->detail) };
  g_ptr_array_add (last_run (data)->findings, finding);
}

OqcLot *
oqc_records_load_lot (OqcRecords *self, const char *name, GError **error)
{
  static const OqcRowVisitor visitor = { load_lot, load_class, load_attempt, load_step,
                                         load_finding };
  g_autofree char *clean_name = oqc_label_clean (name, "the lot's name", error);
  g_autoptr (OqcLot) lot = oqc_lot_new ();
  g_autoptr (GPtrArray) units = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref);
  Loader loader = { lot, units };

  if (clean_name == NULL || !oqc_store_read_lot (self->store, clean_name, &visitor, &loader, error))
    {
      g_clear_error (&loader.error);
      return NULL;
    }
  if (lot->id == NULL)
    oqc_app_refuse (&loader.error, "there is no lot '%s'; 'oqc lot list' shows them", clean_name);
  if (loader.error != NULL)
    {
      g_propagate_error (error, loader.error);
      return NULL;
    }

  oqc_lot_update (lot);
  for (guint i = 0; i < units->len; i++)
    oqc_lot_add_unit (lot, units->pdata[i]);
  return g_steal_pointer (&lot);
}

static void
add_summary (gpointer summaries, const OqcLotRow *row)
{
  OqcLotSummary *summary = g_new (OqcLotSummary, 1);

  *summary = (OqcLotSummary){
    .name = g_strdup (row->name),
    .part = g_strdup (row->profile.part),
    .operator_name = g_strdup (row->operator_name),
    .opened_at = g_strdup (row->opened_at),
    .size = row->size,
    .simulated = row->simulated,
    .verdict = oqc_verdict_from_string (row->verdict),
  };
  g_ptr_array_add (summaries, summary);
}

GPtrArray *
oqc_records_list_lots (OqcRecords *self, GError **error)
{
  g_autoptr (GPtrArray) lots =
      g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_lot_summary_free);

  return oqc_store_read_lots (self->store, &(OqcRowVisitor){ add_summary }, lots, error)
             ? g_steal_pointer (&lots)
             : NULL;
}

static OqcProfileRow
profile_row (const OqcProfile *profile)
{
  return (OqcProfileRow){ profile->part, profile->text, profile->bus, profile->supply };
}

static gboolean
add_lot (OqcRecords *self, const OqcLotRequest *request, const char *name,
         const char *operator_name, const GArray *tallies, GError **error)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();
  g_autofree OqcClassRow *classes = g_new (OqcClassRow, tallies->len);
  OqcLotRow lot = {
    .id = id,
    .name = name,
    .operator_name = operator_name,
    .opened_at = now,
    .profile = profile_row (request->profile),
    .size = request->size,
    .seed = request->seed,
    .settled = request->simulated || request->real,
    .simulated = request->simulated,
  };

  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);

      classes[i] = (OqcClassRow){ tally->name,
                                  tally->level,
                                  tally->aql,
                                  oqc_severity_to_string (tally->severity),
                                  g_intern_string ((char[]){ tally->plan.code_letter, '\0' }),
                                  tally->plan.sample_size,
                                  tally->plan.accept,
                                  tally->plan.reject,
                                  tally->plan.unverified };
    }
  return oqc_store_add_lot (self->store, &lot, classes, tallies->len, error);
}

OqcLot *
oqc_records_open_lot (OqcRecords *self, const OqcLotRequest *request, GError **error)
{
  gboolean is_demo = request->name == NULL && request->simulated;
  g_autofree char *operator_name =
      oqc_label_clean (request->operator_name, "the operator's name", error);
  g_autoptr (GArray) tallies =
      operator_name != NULL
          ? oqc_lot_plan_classes (request->profile, request->size, OQC_SEVERITY_NORMAL, error)
          : NULL;

  for (guint number = 1; tallies != NULL; number++)
    {
      g_autofree char *name = is_demo ? g_strdup_printf (DEMO_PREFIX "%u", number)
                                      : oqc_label_clean (request->name, "the lot's name", error);
      g_autoptr (GError) cause = NULL;

      if (name == NULL)
        return NULL;
      if (add_lot (self, request, name, operator_name, tallies, &cause))
        return oqc_records_load_lot (self, name, error);
      if (!g_error_matches (cause, OQC_DB_ERROR, OQC_DB_ERROR_EXISTS))
        g_propagate_error (error, g_steal_pointer (&cause));
      else if (is_demo)
        continue;
      else
        oqc_app_refuse (error, "there is a lot '%s' already; resume it, or choose another name",
                        name);
      break;
    }
  return NULL;
}

gboolean
oqc_records_claim_lot (OqcRecords *self, const OqcLot *lot, GError **error)
{
  if (!oqc_store_claim (self->store, lot->id, error))
    {
      g_prefix_error (error, "lot %s: ", lot->name);
      return FALSE;
    }
  if (oqc_store_close_interrupted (self->store, error))
    return TRUE;
  oqc_records_release_lot (self, lot);
  return FALSE;
}

void
oqc_records_release_lot (OqcRecords *self, const OqcLot *lot)
{
  oqc_store_release (self->store, lot->id);
}

gboolean
oqc_records_begin_unit (OqcRecords *self, const OqcLot *lot, const OqcProfile *profile,
                        OqcUnit *unit, GError **error)
{
  unit->id = oqc_store_new_id ();
  unit->started_at = oqc_store_new_time ();

  OqcAttemptRow attempt = {
    .id = unit->id,
    .lot_id = lot != NULL ? lot->id : NULL,
    .sample = unit->sample,
    .serial = unit->serial,
    .operator_name = unit->operator_name,
    .fixture = unit->fixture,
    .started_at = unit->started_at,
    .profile = profile_row (profile),
    .simulated = unit->simulated,
  };

  return oqc_store_begin_attempt (self->store, &attempt, &unit->try_number, error);
}

gboolean
oqc_records_finish_unit (OqcRecords *self, OqcLot **lot, OqcUnit *unit, GError **error)
{
  const OqcRun *run = unit->run;
  g_autofree OqcStepRow *steps = g_new (OqcStepRow, run->steps->len);
  g_autofree OqcFindingRow *findings = g_new (OqcFindingRow, run->findings->len);

  unit->finished_at = oqc_store_new_time ();
  for (guint i = 0; i < run->steps->len; i++)
    {
      const OqcStepResult *step = run->steps->pdata[i];

      steps[i] = (OqcStepRow){ step->name, step->title,       oqc_status_to_string (step->status),
                               step->unit, step->value,       step->min,
                               step->max,  step->uncertainty, step->instrument,
                               step->note };
    }
  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = run->findings->pdata[i];

      findings[i] = (OqcFindingRow){ finding->step, finding->defect, finding->title,
                                     finding->defect_class, finding->detail };
    }

  g_autoptr (OqcLot) next = *lot != NULL ? oqc_lot_new_with_unit (*lot, unit) : NULL;
  gboolean decides = next != NULL && next->verdict != (*lot)->verdict;
  OqcResultRows rows = {
    .attempt_id = unit->id,
    .result = { oqc_outcome_to_string (run->outcome), run->reason, unit->finished_at,
                run->seems_absent },
    .steps = steps,
    .n_steps = run->steps->len,
    .findings = findings,
    .n_findings = run->findings->len,
    .lot_verdict = decides ? oqc_verdict_to_string (next->verdict) : NULL,
  };

  if (!oqc_store_finish_attempt (self->store, &rows, error))
    return FALSE;
  g_clear_pointer (lot, oqc_lot_unref);
  *lot = g_steal_pointer (&next);
  return TRUE;
}
