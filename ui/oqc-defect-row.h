/* A defect of the catalogue, with its class and criteria, which can be ticked. */
#pragma once

#include "sequences/oqc-defect.h"

#include <adwaita.h>

#define OQC_TYPE_DEFECT_ROW (oqc_defect_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcDefectRow, oqc_defect_row, OQC, DEFECT_ROW, GtkButton)

/* @key is what ticks it, or NULL. Clears the tick. */
void oqc_defect_row_show (OqcDefectRow *self, const OqcDefect *defect, const char *key);
void oqc_defect_row_toggle (OqcDefectRow *self);
/* Returns: (transfer none) (nullable): the defect's name if it is ticked. */
const char *oqc_defect_row_get_ticked (OqcDefectRow *self);
