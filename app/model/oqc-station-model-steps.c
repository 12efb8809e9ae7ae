/* The steps to a first unit: signing in, entering a lot, and the briefing. */
#include "app/model/oqc-briefing.h"
#include "app/model/oqc-station-model-private.h"
#include "app/oqc-i18n.h"

static gboolean
is_free_at (OqcStationModel *self, OqcStationStage stage)
{
  return oqc_station_model_is_free (self) && oqc_station_model_get_stage (self) == stage;
}

static void
set_changes_operator (OqcStationModel *self, gboolean changes)
{
  if (!oqc_station_model_is_free (self) || self->stage < OQC_STATION_CHOOSING)
    return;
  self->changes_operator = changes;
  oqc_station_model_take_problem (self, NULL);
  g_signal_emit_by_name (self, "changed");
}

void
oqc_station_model_change_operator (OqcStationModel *self)
{
  set_changes_operator (self, TRUE);
}

void
oqc_station_model_keep_operator (OqcStationModel *self)
{
  set_changes_operator (self, FALSE);
}

typedef struct
{
  OqcStationModel *self;
  char *typed, *name;
} SignInJob;

static gboolean
run_sign_in (gpointer data, OqcBackend *backend, GError **error)
{
  SignInJob *job = data;

  job->name = oqc_people_identify (backend->records, job->typed, error);
  return job->name != NULL;
}

static void
finish_sign_in (gpointer data, const GError *error)
{
  g_autofree SignInJob *job = data;
  g_autoptr (OqcStationModel) self = job->self;

  g_free (job->typed);
  if (error == NULL)
    {
      g_free (self->opening.operator_name);
      self->opening.operator_name = job->name;
      self->opening.briefed = self->changes_operator = FALSE;
      self->is_stale = TRUE;
    }
  if (oqc_station_model_end_job (self) && error != NULL)
    {
      oqc_station_model_refuse (self, error->message);
      g_signal_emit_by_name (self, "changed");
    }
}

void
oqc_station_model_sign_in (OqcStationModel *self, const char *name_or_badge)
{
  static const OqcJobFuncs funcs = { run_sign_in, finish_sign_in };
  SignInJob *job;

  if (!is_free_at (self, OQC_STATION_SIGNING_IN))
    return;
  job = g_new (SignInJob, 1);
  *job = (SignInJob){ g_object_ref (self), g_strdup (name_or_badge) };
  oqc_station_model_set_busy (self, TRUE);
  oqc_worker_submit (self->worker, &funcs, job);
}

void
oqc_station_model_choose_lot (OqcStationModel *self)
{
  if (!oqc_station_model_is_free (self))
    return;
  oqc_opening_leave_lot (&self->opening);
  oqc_station_model_retry (self);
}

void
oqc_station_model_enter_lot (OqcStationModel *self, const char *name)
{
  if (!is_free_at (self, OQC_STATION_CHOOSING))
    return;
  oqc_opening_leave_lot (&self->opening);
  self->opening.lot_name = g_strdup (name);
  self->opening.may_be_new = TRUE;
  oqc_station_model_retry (self);
}

void
oqc_station_model_open_lot (OqcStationModel *self, const OqcLotEntry *entry)
{
  if (!is_free_at (self, OQC_STATION_DRAFTING))
    return;
  self->opening.entry = oqc_lot_entry_copy (entry);
  oqc_station_model_retry (self);
}

static void
set_briefed (OqcStationModel *self, gboolean briefed)
{
  self->opening.briefed = briefed;
  self->stage = briefed ? OQC_STATION_INSPECTING : OQC_STATION_BRIEFING;
  oqc_station_model_take_problem (self, NULL);
  g_signal_emit_by_name (self, "changed");
}

void
oqc_station_model_show_briefing (OqcStationModel *self)
{
  if (is_free_at (self, OQC_STATION_INSPECTING))
    set_briefed (self, FALSE);
}

void
oqc_station_model_confirm_briefing (OqcStationModel *self, const char *temperature,
                                    const char *humidity)
{
  if (!is_free_at (self, OQC_STATION_BRIEFING))
    return;
  if (*temperature != '\0' || *humidity != '\0')
    {
      g_free (self->opening.temperature);
      g_free (self->opening.humidity);
      self->opening.temperature = g_strdup (temperature);
      self->opening.humidity = g_strdup (humidity);
      /* Clearing an obstacle is not yet the word to start. */
      self->opening.briefed = self->found.obstacles == NULL;
      oqc_station_model_retry (self);
    }
  else if (self->found.obstacles != NULL)
    oqc_station_model_retry (self);
  else if (oqc_briefing_wants_conditions (oqc_station_model_get_lot (self)))
    {
      oqc_station_model_refuse (self, _ ("Type the room's temperature and humidity first."));
      g_signal_emit_by_name (self, "changed");
    }
  else
    set_briefed (self, TRUE);
}
