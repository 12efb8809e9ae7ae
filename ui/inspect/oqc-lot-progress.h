/* A lot's verdict so far, and its count in each class. */
#pragma once

#include "app/station/oqc-lot.h"

#include <adwaita.h>

#define OQC_TYPE_LOT_PROGRESS (oqc_lot_progress_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotProgress, oqc_lot_progress, OQC, LOT_PROGRESS, GtkBox)

void oqc_lot_progress_show (OqcLotProgress *self, const OqcLot *lot);
