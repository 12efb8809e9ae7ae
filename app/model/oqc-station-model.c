#include "app/model/oqc-station-model.h"

#include "app/bench/oqc-bench-choice.h"
#include "app/model/oqc-station-model-private.h"
#include "app/model/oqc-stored-text.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"

G_DEFINE_FINAL_TYPE (OqcStationModel, oqc_station_model, G_TYPE_OBJECT)

enum
{
  PROP_BUSY = 1,
  PROP_SIMULATED,
  N_PROPS,
};

static GParamSpec *properties[N_PROPS];
static guint changed_signal;

void
oqc_station_model_set_busy (OqcStationModel *self, gboolean busy)
{
  self->busy = busy;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_BUSY]);
}

void
oqc_station_model_take_problem (OqcStationModel *self, OqcNotice *problem)
{
  g_clear_pointer (&self->problem, oqc_notice_free);
  self->problem = problem;
}

void
oqc_station_model_refuse (OqcStationModel *self, const char *why)
{
  oqc_station_model_take_problem (self, oqc_notice_new (OQC_NOTICE_TROUBLE, "", why, ""));
}

static void
set_problem (OqcStationModel *self, const GError *error)
{
  static const char *const headings[] = {
    [OQC_OPENING_RECORDS] = N_ ("The records cannot be opened"),
    [OQC_OPENING_FIXTURE] = N_ ("The fixture cannot be used"),
    [OQC_OPENING_TRACE] = N_ ("The trace cannot be written"),
    [OQC_OPENING_LOOK_UP] = N_ ("The lot cannot be opened"),
    [OQC_OPENING_NEW_LOT] = N_ ("The lot cannot be opened"),
    [OQC_OPENING_INSPECTION] = N_ ("The inspection cannot start"),
  };
  OqcOpeningStep step = self->opening.reached;

  if (g_error_matches (error, OQC_APP_ERROR, OQC_APP_ERROR_NO_FIXTURE))
    {
      self->stage = OQC_STATION_NO_FIXTURE;
      oqc_station_model_take_problem (
          self, oqc_notice_new (OQC_NOTICE_READY, _ ("No bench is set up"),
                                _ ("Set up the adapter and the instruments on your desk, "
                                   "or try the station without them."),
                                _ ("The virtual bench needs no hardware. Whatever it "
                                   "measures is marked as simulated.")));
      return;
    }

  const char *heading =
      self->found.is_stuck ? _ ("MAY BE POWERED: SWITCH THE SUPPLY OFF") : _ (headings[step]);
  g_autofree char *cause = oqc_stored_text_from_error (error);

  oqc_station_model_take_problem (self, oqc_notice_new (OQC_NOTICE_TROUBLE, heading, cause, ""));
  if (step <= OQC_OPENING_TRACE)
    self->stage = OQC_STATION_BLOCKED;
  /* What was refused stays on the screen, to be corrected. */
  else if (step == OQC_OPENING_LOOK_UP)
    {
      oqc_opening_leave_lot (&self->opening);
      self->stage = OQC_STATION_CHOOSING;
    }
  else if (self->found.new_name != NULL)
    g_clear_pointer (&self->opening.entry, oqc_lot_entry_free);
  else
    self->stage = OQC_STATION_LOT_BLOCKED;
}

static OqcStationStage
find_stage (OqcStationModel *self)
{
  const OqcLot *lot = self->found.lot;

  if (lot == NULL)
    return self->found.new_name != NULL ? OQC_STATION_DRAFTING : OQC_STATION_CHOOSING;
  return self->opening.briefed || lot->next_sample == 0 ? OQC_STATION_INSPECTING
                                                        : OQC_STATION_BRIEFING;
}

static gboolean
run_opening (gpointer data, OqcBackend *backend, GError **error)
{
  OqcStationModel *self = data;

  return oqc_opening_walk (&self->opening, backend, error);
}

static void
take_findings (OqcStationModel *self, const GError *error)
{
  OqcFindings *found = &self->found;

  oqc_findings_clear (found);
  *found = self->opening.found;
  self->opening.found = (OqcFindings){ 0 };
  g_free (self->operator_name);
  self->operator_name = g_strdup (self->opening.operator_name);

  oqc_station_model_take_problem (self, NULL);
  self->stage = self->opening.stops_at_bench ? OQC_STATION_STARTING : find_stage (self);
  if (error != NULL)
    set_problem (self, error);
  else if (found->refusal != NULL)
    oqc_station_model_refuse (self, found->refusal);
  if (self->opening.makes_safe)
    oqc_bench_model_set_reached (self->bench, found->is_safe);
  if (found->is_stuck)
    oqc_bench_model_set_unsafe (self->bench, TRUE);
  if (found->lot != NULL && found->obstacles == NULL)
    oqc_unit_model_set_lot (self->unit, found->lot, self->operator_name, found->untested);
}

gboolean
oqc_station_model_end_job (OqcStationModel *self)
{
  if (self->closing == CLOSING_NOW)
    return FALSE;
  oqc_station_model_set_busy (self, FALSE);
  if (!self->is_stale)
    return TRUE;
  oqc_station_model_retry (self);
  return FALSE;
}

static void
finish_opening (gpointer data, const GError *error)
{
  g_autoptr (OqcStationModel) self = data;

  if (!oqc_station_model_end_job (self))
    return;
  take_findings (self, error);
  if (self->opening.reached > OQC_OPENING_RECORDS)
    oqc_sync_model_start (self->sync, self->options->db_path);
  if (self->section == OQC_SECTION_BENCH)
    oqc_bench_model_survey (self->bench, self->found.fixture);
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_SIMULATED]);
  g_signal_emit (self, changed_signal, 0);
}

gboolean
oqc_station_model_is_free (OqcStationModel *self)
{
  return !self->busy && self->closing == CLOSING_NOT && !oqc_unit_model_is_running (self->unit)
         && !oqc_bench_model_is_live (self->bench);
}

void
oqc_station_model_retry (OqcStationModel *self)
{
  static const OqcJobFuncs funcs = { run_opening, finish_opening };

  if (!oqc_station_model_is_free (self))
    return;
  if (oqc_unit_model_get_lot (self->unit) != NULL)
    oqc_bench_model_set_unsafe (self->bench,
                                oqc_unit_model_get_power (self->unit) != OQC_POWER_OFF);
  oqc_unit_model_leave_lot (self->unit);
  g_free (self->opening.fixture);
  self->opening.fixture = g_strdup (self->fixture);
  self->opening.stops_at_bench = self->section == OQC_SECTION_BENCH;
  /* Another program may have had the bench since the Bench section last showed its power. */
  if (self->opening.stops_at_bench)
    oqc_bench_model_set_reached (self->bench, FALSE);
  self->opening.makes_safe = oqc_bench_model_get_power (self->bench) != OQC_POWER_OFF;
  if (self->has_new_choice)
    oqc_opening_leave_lot (&self->opening);
  self->opening.remembers_fixture |= self->has_new_choice;
  self->is_stale = self->has_new_choice = FALSE;
  oqc_station_model_set_busy (self, TRUE);
  oqc_worker_submit (self->worker, &funcs, g_object_ref (self));
}

static void
walk_when_free (OqcStationModel *self)
{
  self->is_stale = TRUE;
  oqc_station_model_retry (self);
}

void
oqc_station_model_start_over (OqcStationModel *self)
{
  if (oqc_unit_model_is_running (self->unit))
    return;
  self->stage = OQC_STATION_STARTING;
  walk_when_free (self);
}

static void
use_fixture (OqcStationModel *self, const char *fixture, gboolean is_choice)
{
  if (oqc_unit_model_is_running (self->unit) || oqc_bench_model_is_live (self->bench))
    return;
  g_free (self->fixture);
  self->fixture = g_strdup (fixture);
  self->has_new_choice = is_choice;
  oqc_bench_model_set_reached (self->bench, FALSE);
  walk_when_free (self);
}

void
oqc_station_model_try_virtual_bench (OqcStationModel *self)
{
  use_fixture (self, OQC_VIRTUAL_FIXTURE, FALSE);
}

void
oqc_station_model_choose_fixture (OqcStationModel *self, const char *fixture)
{
  g_autofree char *path = g_canonicalize_filename (fixture, NULL);

  use_fixture (self, g_str_equal (fixture, OQC_VIRTUAL_FIXTURE) ? OQC_VIRTUAL_FIXTURE : path, TRUE);
}

void
oqc_station_model_set_section (OqcStationModel *self, OqcSection section)
{
  OqcSection old = self->section;

  if (self->closing != CLOSING_NOT || oqc_unit_model_is_running (self->unit))
    return;
  self->wanted_section = section;
  if (section == old)
    return;
  if (oqc_bench_model_is_live (self->bench))
    {
      oqc_bench_model_stop (self->bench);
      return;
    }
  self->section = section;
  /* Coming back from Review, an engineer may have decided something about the lot. */
  if (section == OQC_SECTION_INSPECT || section == OQC_SECTION_BENCH || old == OQC_SECTION_BENCH)
    oqc_station_model_start_over (self);
  g_signal_emit (self, changed_signal, 0);
}

OqcSection
oqc_station_model_get_section (OqcStationModel *self)
{
  return self->section;
}

OqcStationStage
oqc_station_model_get_stage (OqcStationModel *self)
{
  gboolean wants_operator = self->changes_operator || self->operator_name == NULL;

  return self->stage >= OQC_STATION_CHOOSING && wants_operator ? OQC_STATION_SIGNING_IN
                                                               : self->stage;
}

gboolean
oqc_station_model_is_virtual (OqcStationModel *self)
{
  return self->found.is_virtual;
}

const char *
oqc_station_model_get_bench_name (OqcStationModel *self)
{
  return self->found.bench_name != NULL ? self->found.bench_name : "";
}

const OqcNotice *
oqc_station_model_get_problem (OqcStationModel *self)
{
  return self->problem;
}

const GPtrArray *
oqc_station_model_get_open_lots (OqcStationModel *self)
{
  return self->found.open_lots;
}

const char *const *
oqc_station_model_get_parts (OqcStationModel *self)
{
  return (const char *const *) self->found.parts;
}

const char *
oqc_station_model_get_fixture (OqcStationModel *self)
{
  return self->found.fixture;
}

gboolean
oqc_station_model_is_simulated (OqcStationModel *self)
{
  return self->found.is_simulated;
}

const char *
oqc_station_model_get_refusal (OqcStationModel *self)
{
  return self->problem != NULL ? self->problem->detail : NULL;
}

const char *
oqc_station_model_get_operator (OqcStationModel *self)
{
  return self->operator_name;
}

const char *
oqc_station_model_get_new_name (OqcStationModel *self)
{
  return self->found.new_name;
}

const GPtrArray *
oqc_station_model_get_obstacles (OqcStationModel *self)
{
  return self->found.obstacles;
}

const char *
oqc_station_model_get_suspended_class (OqcStationModel *self)
{
  return self->found.suspended_class;
}

const char *
oqc_station_model_get_untested (OqcStationModel *self)
{
  return self->found.untested;
}

const OqcStationOptions *
oqc_station_model_get_options (OqcStationModel *self)
{
  return self->options;
}

OqcBenchModel *
oqc_station_model_get_bench (OqcStationModel *self)
{
  return self->bench;
}

OqcSyncModel *
oqc_station_model_get_sync (OqcStationModel *self)
{
  return self->sync;
}

const OqcLot *
oqc_station_model_get_lot (OqcStationModel *self)
{
  const OqcLot *latest = oqc_unit_model_get_lot (self->unit);

  return latest != NULL ? latest : self->found.lot;
}

OqcLotDraft *
oqc_station_model_get_draft (OqcStationModel *self)
{
  return self->draft;
}

OqcUnitModel *
oqc_station_model_get_unit (OqcStationModel *self)
{
  return self->unit;
}

static void
oqc_station_model_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  OqcStationModel *self = OQC_STATION_MODEL (object);

  g_value_set_boolean (value, id == PROP_BUSY ? self->busy : self->found.is_simulated);
}

static void
oqc_station_model_finalize (GObject *object)
{
  OqcStationModel *self = OQC_STATION_MODEL (object);

  oqc_sync_model_stop (self->sync);
  g_object_unref (self->sync);
  g_clear_pointer (&self->worker, oqc_worker_free);
  oqc_station_model_take_problem (self, NULL);
  oqc_findings_clear (&self->found);
  oqc_opening_clear (&self->opening);
  g_free (self->fixture);
  g_free (self->operator_name);
  g_object_unref (self->bench);
  g_object_unref (self->draft);
  g_object_unref (self->unit);
  g_free (self->last_words);
  G_OBJECT_CLASS (oqc_station_model_parent_class)->finalize (object);
}

static void
oqc_station_model_class_init (OqcStationModelClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  object_class->get_property = oqc_station_model_get_property;
  object_class->finalize = oqc_station_model_finalize;

  properties[PROP_BUSY] = g_param_spec_boolean ("busy", NULL, NULL, FALSE, flags);
  properties[PROP_SIMULATED] = g_param_spec_boolean ("simulated", NULL, NULL, FALSE, flags);
  g_object_class_install_properties (object_class, N_PROPS, properties);

  changed_signal = g_signal_new ("changed", OQC_TYPE_STATION_MODEL, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("held-open", OQC_TYPE_STATION_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
  g_signal_new ("closed", OQC_TYPE_STATION_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
}

static void
oqc_station_model_init (OqcStationModel *self)
{
  self->worker = oqc_worker_new ();
  self->draft = oqc_lot_draft_new (self->worker);
  self->unit = oqc_unit_model_new (self->worker);
  self->bench = oqc_bench_model_new (self->worker);
  self->sync = oqc_sync_model_new ();
  g_signal_connect_object (self->bench, "ended", G_CALLBACK (oqc_station_model_on_bench_ended),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->bench, "written", G_CALLBACK (oqc_station_model_choose_fixture),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->unit, "ended", G_CALLBACK (oqc_station_model_on_unit_ended), self,
                           G_CONNECT_SWAPPED);
}

OqcStationModel *
oqc_station_model_new (const OqcStationOptions *options)
{
  OqcStationModel *self = g_object_new (OQC_TYPE_STATION_MODEL, NULL);

  self->options = options;
  self->fixture = g_strdup (options->demo ? OQC_VIRTUAL_FIXTURE : options->fixture);
  oqc_opening_init (&self->opening, options);
  oqc_station_model_retry (self);
  return self;
}
