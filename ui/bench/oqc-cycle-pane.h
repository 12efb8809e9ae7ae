/* The settings of the operator's cycle. It reads them whenever it is shown. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_CYCLE_PANE (oqc_cycle_pane_get_type ())
G_DECLARE_FINAL_TYPE (OqcCyclePane, oqc_cycle_pane, OQC, CYCLE_PANE, GtkBox)

void oqc_cycle_pane_watch (OqcCyclePane *self, OqcStationModel *station);
