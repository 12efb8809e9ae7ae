#include "ui/start/oqc-clearance.h"

#include "app/model/oqc-briefing.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-obstacles.h"
#include "ui/engineer/oqc-engineer-dialog.h"
#include "ui/oqc-widgets.h"

static OqcDeed
choose_deed (const OqcClearance *self)
{
  if (oqc_lot_get_disposition (self->lot, NULL) == OQC_DISPOSITION_ON_HOLD)
    return OQC_DEED_LIFT_HOLD;
  return self->suspended_class != NULL ? OQC_DEED_ORDER : OQC_DEED_WAIVE;
}

char *
oqc_clearance_describe (const OqcClearance *self)
{
  const GPtrArray *obstacles = self->obstacles;
  g_autofree char *stop = oqc_briefing_describe_stop (self->lot, self->suspended_class);
  GString *text = g_string_new (stop);

  for (guint i = 0; obstacles != NULL && i < obstacles->len; i++)
    g_string_append_printf (text, "%s%s", text->len > 0 ? "\n" : "",
                            ((const OqcObstacle *) obstacles->pdata[i])->text);
  return g_string_free (text, FALSE);
}

const char *
oqc_clearance_get_verb (const OqcClearance *self)
{
  OqcDeed deed = choose_deed (self);

  if (deed == OQC_DEED_WAIVE)
    return _ ("Waive for this lot (_engineer)…");
  return deed == OQC_DEED_LIFT_HOLD ? _ ("Lift the hold (_engineer)…")
                                    : _ ("Resume acceptance (_engineer)…");
}

static void
on_signed (gpointer station)
{
  oqc_station_model_retry (station);
}

void
oqc_clearance_ask (const OqcClearance *self, GtkWidget *parent, OqcStationModel *station)
{
  const OqcLot *lot = self->lot;
  const GPtrArray *obstacles = self->obstacles;
  g_autoptr (GArray) waivers = g_array_new (FALSE, FALSE, sizeof (OqcWaiver));
  OqcDeed deed = choose_deed (self);
  g_autofree char *detail = deed == OQC_DEED_WAIVE
                                ? oqc_clearance_describe (self)
                                : oqc_briefing_describe_stop (lot, self->suspended_class);
  OqcEngineerAction action = {
    .kind = deed,
    .lot_name = lot->name,
    .waivers = waivers,
    .part = lot->profile->part,
    .supplier = lot->supplier,
    .defect_class = self->suspended_class,
    .simulated = oqc_station_model_is_simulated (station),
    .regime = OQC_REGIME_TIGHTENED,
    .detail = detail,
  };

  for (guint i = 0; obstacles != NULL && i < obstacles->len; i++)
    {
      const OqcObstacle *obstacle = obstacles->pdata[i];
      OqcWaiver waiver = { obstacle->kind, obstacle->subject };

      g_array_append_val (waivers, waiver);
    }
  oqc_engineer_dialog_present (oqc_widget_get_window (parent),
                               oqc_station_model_get_options (station)->db_path, &action, on_signed,
                               station);
}
