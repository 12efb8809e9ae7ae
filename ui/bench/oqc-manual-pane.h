/* Power and patterns by hand, with live readings. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_MANUAL_PANE (oqc_manual_pane_get_type ())
G_DECLARE_FINAL_TYPE (OqcManualPane, oqc_manual_pane, OQC, MANUAL_PANE, GtkBox)

/* @station must outlive the widget. */
void oqc_manual_pane_watch (OqcManualPane *self, OqcStationModel *station);
