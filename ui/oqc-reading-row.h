/* One measurement: its value against its limits. */
#pragma once

#include "sequences/oqc-run.h"

#include <adwaita.h>

#define OQC_TYPE_READING_ROW (oqc_reading_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcReadingRow, oqc_reading_row, OQC, READING_ROW, GtkBox)

/* @result is NULL until the step is done. On @one_line only a failure shows its limits. */
void oqc_reading_row_show (OqcReadingRow *self, const OqcStep *step, const OqcStepResult *result,
                           gboolean waived, gboolean one_line);
