/* The defects that a check looks for, to read or to pick from. */
#pragma once

#include "app/model/oqc-flaw-sheet.h"

#include <gtk/gtk.h>

#define OQC_TYPE_DEFECT_LIST (oqc_defect_list_get_type ())
G_DECLARE_FINAL_TYPE (OqcDefectList, oqc_defect_list, OQC, DEFECT_LIST, GtkBox)

/* With a @sheet, which is nullable, they can be picked. */
void oqc_defect_list_show (OqcDefectList *self, const OqcProfile *profile, OqcStage stage,
                           OqcFlawSheet *sheet);
void oqc_defect_list_pick (OqcDefectList *self, guint index);
/* @direction is 1 or -1. */
void oqc_defect_list_scroll (OqcDefectList *self, int direction);
