#include "app/model/oqc-station-model.h"

#include "app/model/oqc-opening.h"
#include "app/oqc-app-error.h"

typedef enum
{
  CLOSING_NOT,
  CLOSING_AFTER_UNIT,
  CLOSING_NOW,
} Closing;

struct _OqcStationModel
{
  GObject parent_instance;
  const OqcStationOptions *options;
  const char *fixture;
  OqcWorker *worker;
  OqcLotDraft *draft;
  OqcUnitModel *unit;

  OqcOpening *opening; /* the latest; it is the worker's while busy */
  gboolean busy;

  OqcStationStage stage;
  OqcNotice *problem;
  GPtrArray *open_lots;
  GStrv parts;
  char *bench_name;
  gboolean is_virtual, is_simulated;

  Closing closing;
  gboolean insists;
  char *last_words;
};

G_DEFINE_FINAL_TYPE (OqcStationModel, oqc_station_model, G_TYPE_OBJECT)

enum
{
  PROP_BUSY = 1,
  PROP_SIMULATED,
  N_PROPS,
};

static GParamSpec *properties[N_PROPS];
static guint changed_signal, closed_signal;

static void
set_busy (OqcStationModel *self, gboolean busy)
{
  self->busy = busy;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_BUSY]);
}

static void
forget_findings (OqcStationModel *self)
{
  g_clear_pointer (&self->problem, oqc_notice_free);
  g_clear_pointer (&self->open_lots, g_ptr_array_unref);
  g_clear_pointer (&self->parts, g_strfreev);
  g_clear_pointer (&self->bench_name, g_free);
}

static void
set_problem (OqcStationModel *self, const GError *error)
{
  static const char *const headings[] = {
    [OQC_OPENING_RECORDS] = "The records cannot be opened",
    [OQC_OPENING_FIXTURE] = "The fixture cannot be used",
    [OQC_OPENING_TRACE] = "The trace cannot be written",
    [OQC_OPENING_NEW_LOT] = "The lot cannot be opened",
    [OQC_OPENING_INSPECTION] = "The inspection cannot start",
  };
  OqcOpeningStep step = self->opening->reached;

  if (g_error_matches (error, OQC_APP_ERROR, OQC_APP_ERROR_NO_FIXTURE))
    {
      self->stage = OQC_STATION_NO_FIXTURE;
      self->problem = oqc_notice_new (OQC_NOTICE_READY, "No bench is set up", error->message,
                                      "The virtual bench needs no hardware. Whatever it "
                                      "measures is marked as simulated.");
      return;
    }

  self->problem = oqc_notice_new (OQC_NOTICE_TROUBLE, headings[step], error->message, "");
  if (step <= OQC_OPENING_TRACE)
    self->stage = OQC_STATION_BLOCKED;
  /* A refused form stays on the screen, to be corrected. */
  else if (step != OQC_OPENING_NEW_LOT || self->stage != OQC_STATION_CHOOSING)
    self->stage = OQC_STATION_LOT_BLOCKED;
}

static gboolean
run_opening (gpointer data, OqcBackend *backend, GError **error)
{
  OqcStationModel *self = data;

  return oqc_opening_walk (self->opening, backend, error);
}

static void
finish_opening (gpointer data, const GError *error)
{
  g_autoptr (OqcStationModel) self = data;
  OqcOpening *opening = self->opening;

  if (self->closing != CLOSING_NOT)
    return;
  forget_findings (self);
  self->open_lots = g_steal_pointer (&opening->open_lots);
  self->parts = g_steal_pointer (&opening->parts);
  self->bench_name = g_steal_pointer (&opening->bench_name);
  self->is_virtual = opening->is_virtual;
  self->is_simulated = opening->is_simulated;

  if (error != NULL)
    set_problem (self, error);
  else
    self->stage = opening->lot != NULL ? OQC_STATION_INSPECTING : OQC_STATION_CHOOSING;
  if (opening->lot != NULL)
    oqc_unit_model_set_lot (self->unit, opening->lot, opening->operator_name, opening->untested);

  set_busy (self, FALSE);
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_SIMULATED]);
  g_signal_emit (self, changed_signal, 0);
}

static gboolean
is_free (OqcStationModel *self)
{
  return !self->busy && self->closing == CLOSING_NOT && !oqc_unit_model_is_running (self->unit);
}

void
oqc_station_model_retry (OqcStationModel *self)
{
  static const OqcJobFuncs funcs = { run_opening, finish_opening };

  if (!is_free (self))
    return;
  oqc_unit_model_leave_lot (self->unit);
  self->opening->fixture = self->fixture;
  set_busy (self, TRUE);
  oqc_worker_submit (self->worker, &funcs, g_object_ref (self));
}

/* Takes over @opening. */
static void
set_out (OqcStationModel *self, OqcOpening *opening)
{
  if (!is_free (self))
    {
      oqc_opening_free (opening);
      return;
    }
  g_clear_pointer (&self->opening, oqc_opening_free);
  self->opening = opening;
  oqc_station_model_retry (self);
}

void
oqc_station_model_use_virtual_bench (OqcStationModel *self)
{
  if (!is_free (self))
    return;
  self->fixture = "virtual";
  oqc_station_model_retry (self);
}

void
oqc_station_model_choose_lot (OqcStationModel *self)
{
  set_out (self, oqc_opening_new (self->options));
}

void
oqc_station_model_open_lot (OqcStationModel *self, const OqcLotEntry *entry,
                            const char *operator_name)
{
  OqcOpening *opening = oqc_opening_new (self->options);

  opening->lot_name = g_strstrip (g_strdup (entry->name));
  opening->operator_name = g_strstrip (g_strdup (operator_name));
  opening->part = g_strdup (entry->part);
  opening->bus = g_strdup (entry->bus);
  opening->supply = g_strdup (entry->supply);
  opening->size = g_strdup (entry->size);
  set_out (self, opening);
}

void
oqc_station_model_resume_lot (OqcStationModel *self, const char *name, const char *operator_name)
{
  OqcOpening *opening = oqc_opening_new (self->options);

  opening->lot_name = g_strdup (name);
  opening->operator_name = g_strstrip (g_strdup (operator_name));
  if (*opening->operator_name == '\0')
    g_clear_pointer (&opening->operator_name, g_free);
  set_out (self, opening);
}

static gboolean
run_closing (gpointer data, OqcBackend *backend, GError **error)
{
  oqc_backend_close (backend);
  return TRUE;
}

static void
finish_closing (gpointer data, const GError *error)
{
  g_autoptr (OqcStationModel) self = data;

  g_signal_emit (self, closed_signal, 0);
}

static void
close_now (OqcStationModel *self)
{
  static const OqcJobFuncs funcs = { run_closing, finish_closing };

  self->closing = CLOSING_NOW;
  oqc_unit_model_leave_lot (self->unit);
  oqc_worker_submit (self->worker, &funcs, g_object_ref (self));
}

/* Returns: (transfer full) (nullable): what somebody has to know of the last unit. */
static char *
describe_trouble (OqcUnitModel *unit)
{
  const OqcNotice *notice = oqc_unit_model_get_notice (unit);
  gboolean unsafe = oqc_unit_model_get_power (unit) != OQC_POWER_OFF;

  if (!unsafe && notice->kind != OQC_NOTICE_TROUBLE)
    return NULL;
  return g_strconcat (unsafe ? "The module may still be powered: switch the supply off by hand. "
                             : "",
                      notice->detail, NULL);
}

static void
on_unit_ended (OqcStationModel *self)
{
  g_autofree char *trouble = describe_trouble (self->unit);

  if (self->closing != CLOSING_AFTER_UNIT)
    return;
  if (trouble != NULL && !self->insists)
    {
      self->closing = CLOSING_NOT;
      return;
    }
  self->last_words = g_steal_pointer (&trouble);
  close_now (self);
}

void
oqc_station_model_abandon (OqcStationModel *self)
{
  oqc_unit_model_abandon (self->unit);
  if (oqc_unit_model_get_lot (self->unit) != NULL)
    self->last_words = describe_trouble (self->unit);
  g_clear_pointer (&self->worker, oqc_worker_free);
}

void
oqc_station_model_close (OqcStationModel *self, gboolean insist)
{
  self->insists |= insist;
  if (self->closing != CLOSING_NOT)
    return;
  if (!oqc_unit_model_is_running (self->unit))
    {
      close_now (self);
      return;
    }
  self->closing = CLOSING_AFTER_UNIT;
  oqc_unit_model_stop (self->unit);
}

const char *
oqc_station_model_get_last_words (OqcStationModel *self)
{
  return self->last_words;
}

OqcStationStage
oqc_station_model_get_stage (OqcStationModel *self)
{
  return self->stage;
}

gboolean
oqc_station_model_is_virtual (OqcStationModel *self)
{
  return self->is_virtual;
}

const char *
oqc_station_model_get_bench_name (OqcStationModel *self)
{
  return self->bench_name != NULL ? self->bench_name : "";
}

const OqcNotice *
oqc_station_model_get_problem (OqcStationModel *self)
{
  return self->problem;
}

const GPtrArray *
oqc_station_model_get_open_lots (OqcStationModel *self)
{
  return self->open_lots;
}

const char *const *
oqc_station_model_get_parts (OqcStationModel *self)
{
  return (const char *const *) self->parts;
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

  g_value_set_boolean (value, id == PROP_BUSY ? self->busy : self->is_simulated);
}

static void
oqc_station_model_finalize (GObject *object)
{
  OqcStationModel *self = OQC_STATION_MODEL (object);

  g_clear_pointer (&self->worker, oqc_worker_free);
  forget_findings (self);
  oqc_opening_free (self->opening);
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
  closed_signal = g_signal_new ("closed", OQC_TYPE_STATION_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void
oqc_station_model_init (OqcStationModel *self)
{
  self->worker = oqc_worker_new ();
  self->draft = oqc_lot_draft_new (self->worker);
  self->unit = oqc_unit_model_new (self->worker);
  g_signal_connect_object (self->unit, "ended", G_CALLBACK (on_unit_ended), self,
                           G_CONNECT_SWAPPED);
}

OqcStationModel *
oqc_station_model_new (const OqcStationOptions *options)
{
  OqcStationModel *self = g_object_new (OQC_TYPE_STATION_MODEL, NULL);

  self->options = options;
  self->fixture = options->demo ? "virtual" : options->fixture;
  set_out (self, oqc_opening_new_at_start (options));
  return self;
}
