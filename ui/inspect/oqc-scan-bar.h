/* Takes the serial number that starts a unit and, on the virtual bench, a fault for it. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_SCAN_BAR (oqc_scan_bar_get_type ())
G_DECLARE_FINAL_TYPE (OqcScanBar, oqc_scan_bar, OQC, SCAN_BAR, GtkBox)

/* @station must outlive the bar. */
void oqc_scan_bar_watch (OqcScanBar *self, OqcStationModel *station);
/* Puts the cursor in the serial number, so that a scan replaces it. */
void oqc_scan_bar_focus (OqcScanBar *self);
void oqc_scan_bar_clear (OqcScanBar *self);
/* Chooses the next fault, or with a @step of -1 the one before. */
void oqc_scan_bar_step_fault (OqcScanBar *self, int step);
void oqc_scan_bar_show (OqcScanBar *self, const OqcLot *lot);
void oqc_scan_bar_start (OqcScanBar *self);
/* Returns: TRUE if a pedal's key is more likely meant to correct the serial number. */
gboolean oqc_scan_bar_is_editing (OqcScanBar *self, guint keyval);
