/* Where the operator scans a lot, or picks an open one. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_LOT_PAGE (oqc_lot_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotPage, oqc_lot_page, OQC, LOT_PAGE, GtkBox)

/* @station must outlive the widget. */
void oqc_lot_page_watch (OqcLotPage *self, OqcStationModel *station);
