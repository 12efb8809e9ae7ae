/* Where the operator opens a new lot or resumes one. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_LOT_PAGE (oqc_lot_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotPage, oqc_lot_page, OQC, LOT_PAGE, GtkBox)

/* @station must outlive the page. */
void oqc_lot_page_watch (OqcLotPage *self, OqcStationModel *station);
