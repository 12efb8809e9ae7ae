/* Building a lot from its rows. */
#include "app/station/oqc-records-private.h"

#include "app/station/oqc-history.h"
#include "app/station/oqc-tables.h"
#include "db/oqc-store-verify.h"

typedef struct
{
  OqcLot *lot; /* NULL for a unit outside any */
  GPtrArray *units;
  GError *error;
  OqcProfile *profile; /* of that unit */
} Loader;

static OqcUnit *
last_unit (Loader *loader)
{
  return loader->units->pdata[loader->units->len - 1];
}

static void
load_lot (gpointer data, const OqcLotRow *row)
{
  Loader *loader = data;
  OqcLot *lot = loader->lot;

  lot->id = oqc_lot_keep_text (lot, row->id);
  lot->name = oqc_lot_keep_text (lot, row->name);
  lot->given_name = oqc_lot_keep_text (lot, row->given_name);
  lot->is_foreign = row->is_foreign;
  lot->supplier = oqc_lot_keep_text (lot, row->supplier);
  lot->operator_name = oqc_lot_keep_text (lot, row->operator_name);
  lot->station_name = oqc_lot_keep_text (lot, row->station_name != NULL ? row->station_name : "");
  lot->opened_at = oqc_lot_keep_text (lot, row->opened_at);
  lot->standard = oqc_lot_keep_text (lot, row->standard);
  lot->resubmits = oqc_lot_keep_text (lot, row->resubmits);
  lot->resubmits_size = row->resubmits_size;
  lot->size = row->size;
  lot->seed = row->seed;
  lot->in_history = row->in_history;
  lot->settled = row->settled;
  lot->simulated = row->simulated;
  if (lot->profile == NULL)
    lot->profile = oqc_profile_new_from_text (row->profile.text, row->profile.bus,
                                              row->profile.supply, &loader->error);
}

static void
load_serial (gpointer data, const char *serial)
{
  OqcLot *lot = ((Loader *) data)->lot;

  g_ptr_array_add (lot->serials, (gpointer) oqc_lot_keep_text (lot, serial));
}

static void
load_conditions (gpointer data, const OqcConditionsRow *row)
{
  OqcLot *lot = ((Loader *) data)->lot;
  OqcConditions reading = { oqc_lot_keep_text (lot, row->id),
                            oqc_lot_keep_text (lot, row->operator_name),
                            oqc_lot_keep_text (lot, row->at), row->temperature_c,
                            row->humidity_rh };

  g_array_append_val (lot->conditions, reading);
}

static void
load_verdict (gpointer data, const OqcVerdictRow *row)
{
  oqc_lot_add_decision (((Loader *) data)->lot, oqc_verdict_from_string (row->verdict),
                        row->decided_at);
}

static void
load_event (gpointer data, const OqcEventRow *row)
{
  oqc_records_collect_event (((Loader *) data)->lot->events, row);
}

static void
load_former_event (gpointer data, const OqcEventRow *row)
{
  if (row->stands && oqc_event_kind_from_string (row->kind) == OQC_EVENT_HOLD)
    oqc_records_collect_event (((Loader *) data)->lot->former_holds, row);
}

static void
load_class (gpointer data, const OqcClassRow *row)
{
  OqcLot *lot = ((Loader *) data)->lot;
  OqcTally tally = {
    .name = g_strdup (row->name),
    .level = g_strdup (row->level),
    .aql = g_strdup (row->aql),
    .why = g_strdup (row->why),
    .plan = { row->code_letter[0],
              row->sample_size,
              row->accept,
              row->reject,
              { g_intern_string (row->table_name) } },
  };

  if (row->table_digest != NULL)
    g_strlcpy (tally.plan.table.digest, row->table_digest, sizeof tally.plan.table.digest);
  oqc_severity_from_string (row->severity, &tally.severity, NULL);
  g_array_append_val (lot->tallies, tally);
  lot->plan_is_fixed = TRUE;
}

static OqcEvent *
find_void (const OqcLot *lot, const char *attempt_id)
{
  for (guint i = 0; i < lot->events->len; i++)
    if (g_strcmp0 (((OqcEvent *) lot->events->pdata[i])->attempt_id, attempt_id) == 0)
      return oqc_event_ref (lot->events->pdata[i]);
  return NULL;
}

static void
load_attempt (gpointer data, const OqcAttemptRow *attempt, const OqcResultRow *result)
{
  Loader *loader = data;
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
  g_ptr_array_add (loader->units, unit);
  if (loader->lot != NULL)
    unit->voided = find_void (loader->lot, attempt->id);
  else
    loader->profile = oqc_profile_new_from_text (attempt->profile.text, attempt->profile.bus,
                                                 attempt->profile.supply, &loader->error);
}

static void
load_instrument (gpointer data, const OqcInstrumentRow *row)
{
  OqcInstrumentUse *use = oqc_instrument_list_add (last_unit (data)->instruments, row->role,
                                                   row->identity, row->serial);

  use->due = g_strdup (row->due);
  use->overdue = row->overdue;
}

static void
load_step (gpointer data, const OqcStepRow *row)
{
  g_ptr_array_add (last_unit (data)->run->steps, oqc_step_result_new_from_row (row));
}

static void
load_finding (gpointer data, const OqcFindingRow *row)
{
  OqcFinding *finding = g_new (OqcFinding, 1);

  *finding = (OqcFinding){ g_strdup (row->step), g_strdup (row->defect), g_strdup (row->title),
                           g_strdup (row->defect_class), g_strdup (row->detail) };
  finding->evidence =
      (OqcEvidence){ { row->has_place, row->x, row->y }, g_strdup (row->note), row->has_photo };
  g_ptr_array_add (last_unit (data)->run->findings, finding);
}

static const OqcRowVisitor visitor = { load_lot,     load_serial,  load_conditions,
                                       load_verdict, load_event,   load_former_event,
                                       load_class,   load_attempt, load_instrument,
                                       load_step,    load_finding };

static void
note_damage (gpointer lot, const OqcDamage *damage)
{
  ((OqcLot *) lot)->altered = TRUE;
}

gboolean
oqc_records_note_links (OqcRecords *self, OqcLot *lot, GError **error)
{
  g_autofree char *digest = NULL, *stamp = NULL;
  gboolean ok = oqc_store_read_digest (self->store, lot->id, &digest, error)
                && oqc_store_read_lot_stamp (self->store, lot->id, &stamp, error);

  lot->digest = oqc_lot_keep_text (lot, digest != NULL ? digest : "");
  lot->stamp = oqc_lot_keep_text (lot, stamp);
  return ok;
}

static gboolean
complete_lot (OqcRecords *self, OqcLot *lot, gboolean simulated, GError **error)
{
  gboolean ok =
      oqc_store_verify (self->store, lot->id, note_damage, lot, NULL, error)
      && oqc_records_note_links (self, lot, error)
      && (lot->plan_is_fixed
          || oqc_history_plan_lot (self, lot, lot->settled ? lot->simulated : simulated, error));

  for (guint i = 0; ok && i < lot->tallies->len; i++)
    ok = oqc_tables_update_plan (self, &g_array_index (lot->tallies, OqcTally, i).plan, error);
  return ok;
}

static gboolean
read_lot (OqcRecords *self, const char *name, gboolean simulated, OqcLot *lot, GError **error)
{
  g_autoptr (GPtrArray) units = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref);
  Loader loader = { lot, units };

  if (!oqc_store_read_lot (self->store, name, &visitor, &loader, error))
    {
      g_clear_error (&loader.error);
      return FALSE;
    }
  if (lot->id == NULL)
    return oqc_app_refuse (error, "there is no lot '%s'; 'oqc lot list' shows them", name);
  if (loader.error != NULL)
    {
      g_propagate_error (error, loader.error);
      return FALSE;
    }
  if (!complete_lot (self, lot, simulated, error))
    return FALSE;
  oqc_lot_update (lot);
  for (guint i = 0; i < units->len; i++)
    oqc_lot_add_unit (lot, units->pdata[i]);
  return TRUE;
}

/* @profile is the lot's, or NULL to read it. */
static OqcLot *
load (OqcRecords *self, const char *name, OqcProfile *profile, gboolean simulated, GError **error)
{
  g_autoptr (OqcLot) lot = oqc_lot_new ();

  lot->profile = profile != NULL ? oqc_profile_ref (profile) : NULL;
  if (!oqc_store_begin_reading (self->store, error)
      || !oqc_store_end (self->store, read_lot (self, name, simulated, lot, error), error))
    return NULL;
  return g_steal_pointer (&lot);
}

OqcLot *
oqc_records_load_lot (OqcRecords *self, const char *name, GError **error)
{
  g_autofree char *clean_name = oqc_label_clean_title (name, "the lot's name", error);

  return clean_name != NULL ? load (self, clean_name, NULL, FALSE, error) : NULL;
}

OqcUnit *
oqc_records_load_lone_unit (OqcRecords *self, const char *unit_id, OqcProfile **out_profile,
                            GError **error)
{
  g_autoptr (GPtrArray) units = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref);
  Loader loader = { NULL, units };
  gboolean ok = oqc_store_read_lone_attempt (self->store, unit_id, &visitor, &loader, error);
  g_autoptr (OqcProfile) profile = loader.profile;
  g_autoptr (GError) cause = loader.error;

  if (!ok)
    return NULL;
  if (cause != NULL)
    g_propagate_error (error, g_steal_pointer (&cause));
  else if (profile == NULL)
    oqc_app_refuse (error, "that test is not in these records; search for the unit again");
  else
    {
      *out_profile = g_steal_pointer (&profile);
      return oqc_unit_ref (units->pdata[0]);
    }
  return NULL;
}

GBytes *
oqc_records_load_photo (OqcRecords *self, const char *unit_id, guint index, GError **error)
{
  GBytes *photo = NULL;

  if (oqc_store_read_photo (self->store, unit_id, index, &photo, error) && photo == NULL)
    oqc_app_refuse (error, "finding %u of that unit has no photo", index + 1);
  return photo;
}

gboolean
oqc_records_refresh_lot (OqcRecords *self, OqcLot **lot, gboolean simulated, GError **error)
{
  g_autofree char *stamp = NULL;

  if (!oqc_store_read_lot_stamp (self->store, (*lot)->id, &stamp, error))
    return FALSE;
  if ((*lot)->plan_is_fixed && g_strcmp0 (stamp, (*lot)->stamp) == 0)
    return TRUE;

  OqcLot *fresh = load (self, (*lot)->name, (*lot)->profile, simulated, error);

  if (fresh == NULL)
    return FALSE;
  oqc_lot_unref (*lot);
  *lot = fresh;
  return TRUE;
}
