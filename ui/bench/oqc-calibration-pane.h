/* The instruments' calibration dates. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_CALIBRATION_PANE (oqc_calibration_pane_get_type ())
G_DECLARE_FINAL_TYPE (OqcCalibrationPane, oqc_calibration_pane, OQC, CALIBRATION_PANE, GtkBox)

/* @station must outlive the widget. */
void oqc_calibration_pane_watch (OqcCalibrationPane *self, OqcStationModel *station);
