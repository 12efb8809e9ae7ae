/* One defect class of a lot: how far its sample has got, and its defectives against Ac and Re. */
#pragma once

#include "app/quality/oqc-tally.h"

#include <adwaita.h>

#define OQC_TYPE_TALLY_ROW (oqc_tally_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcTallyRow, oqc_tally_row, OQC, TALLY_ROW, GtkBox)

void oqc_tally_row_show (OqcTallyRow *self, const OqcTally *tally);
