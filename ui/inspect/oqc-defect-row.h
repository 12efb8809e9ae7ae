/* A defect with its drawing: of the catalogue, or as found. */
#pragma once

#include "app/model/oqc-flaw-sheet.h"

#include <gtk/gtk.h>

#define OQC_TYPE_DEFECT_ROW (oqc_defect_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcDefectRow, oqc_defect_row, OQC, DEFECT_ROW, GtkButton)

/* @key is nullable. @count is how often it has been picked. A @brief row has no criteria. */
void oqc_defect_row_show (OqcDefectRow *self, const OqcDefect *defect, const char *key, guint count,
                          gboolean brief);
void oqc_defect_row_show_flaw (OqcDefectRow *self, const OqcFlaw *flaw, gboolean selected);
