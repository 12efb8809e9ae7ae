/* The ways out, each of which waits until no module is powered. */
#include "app/model/oqc-station-model-private.h"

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

  g_signal_emit_by_name (self, "closed");
}

static void
close_now (OqcStationModel *self)
{
  static const OqcJobFuncs funcs = { run_closing, finish_closing };

  self->closing = CLOSING_NOW;
  oqc_unit_model_leave_lot (self->unit);
  oqc_worker_submit (self->worker, &funcs, g_object_ref (self));
  oqc_sync_model_stop (self->sync);
}

#define STILL_POWERED "The module may still be powered: switch the supply off by hand. "

/* Returns: (transfer full) (nullable): what somebody has to know of the last unit. */
static char *
describe_trouble (OqcUnitModel *unit)
{
  const OqcNotice *notice = oqc_unit_model_get_notice (unit);
  gboolean unsafe = oqc_unit_model_get_power (unit) != OQC_POWER_OFF;

  if (!unsafe && notice->kind != OQC_NOTICE_TROUBLE)
    return NULL;
  return g_strconcat (unsafe ? STILL_POWERED : "", notice->detail, NULL);
}

/* Returns: (transfer full) (nullable): the same of the Bench section. */
static char *
describe_bench_trouble (OqcBenchModel *bench)
{
  if (!oqc_bench_model_is_unsafe (bench))
    return NULL;
  return g_strconcat (STILL_POWERED, oqc_bench_model_get_problem (bench), NULL);
}

/* Returns: (transfer full) (nullable): a warning, if a power-down has failed. */
static char *
describe_doubt (OqcStationModel *self)
{
  if (oqc_unit_model_get_lot (self->unit) == NULL)
    return describe_bench_trouble (self->bench);
  return oqc_unit_model_get_power (self->unit) != OQC_POWER_OFF ? describe_trouble (self->unit)
                                                                : NULL;
}

/* Takes @trouble, which is nullable. */
static void
go_on_closing (OqcStationModel *self, char *trouble)
{
  if (trouble != NULL && !self->insists && !self->has_warned)
    {
      g_autofree char *doubt = describe_doubt (self);

      self->closing = CLOSING_NOT;
      self->has_warned = doubt != NULL;
      g_free (trouble);
      if (self->has_warned)
        g_signal_emit_by_name (self, "held-open");
      return;
    }
  self->last_words = trouble;
  close_now (self);
}

void
oqc_station_model_on_unit_ended (OqcStationModel *self)
{
  self->has_warned = FALSE;
  if (self->closing == CLOSING_ONCE_SAFE)
    go_on_closing (self, describe_trouble (self->unit));
}

void
oqc_station_model_on_bench_ended (OqcStationModel *self)
{
  self->has_warned = FALSE;
  if (oqc_bench_model_is_unsafe (self->bench))
    self->wanted_section = self->section;
  if (self->closing == CLOSING_ONCE_SAFE)
    go_on_closing (self, describe_bench_trouble (self->bench));
  else
    oqc_station_model_set_section (self, self->wanted_section);
}

void
oqc_station_model_abandon (OqcStationModel *self)
{
  oqc_unit_model_abandon (self->unit);
  if (oqc_unit_model_get_lot (self->unit) != NULL)
    self->last_words = describe_trouble (self->unit);
  else
    {
      oqc_bench_model_abandon (self->bench);
      self->last_words = describe_bench_trouble (self->bench);
    }
  oqc_sync_model_stop (self->sync);
  g_clear_pointer (&self->worker, oqc_worker_free);
}

void
oqc_station_model_close (OqcStationModel *self, gboolean insist)
{
  self->insists |= insist;
  if (self->closing != CLOSING_NOT)
    return;
  if (!oqc_unit_model_is_running (self->unit) && !oqc_bench_model_is_live (self->bench))
    {
      go_on_closing (self, describe_doubt (self));
      return;
    }
  self->closing = CLOSING_ONCE_SAFE;
  oqc_unit_model_stop (self->unit);
  oqc_bench_model_stop (self->bench);
}

const char *
oqc_station_model_get_last_words (OqcStationModel *self)
{
  return self->last_words;
}
