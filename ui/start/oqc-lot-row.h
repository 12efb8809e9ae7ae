/* A line in a list of lots. */
#pragma once

#include "app/station/oqc-lot.h"

#include <adwaita.h>

#define OQC_TYPE_LOT_ROW (oqc_lot_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotRow, oqc_lot_row, OQC, LOT_ROW, GtkButton)

void oqc_lot_row_show (OqcLotRow *self, const OqcLotSummary *lot);
/* Returns: (transfer none) */
const char *oqc_lot_row_get_lot_name (OqcLotRow *self);
