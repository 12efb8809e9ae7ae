/* The defects of one stage: to read, or to tick by key or touch.
 *
 * Signals: "changed", when a tick has. */
#pragma once

#include "sequences/oqc-profile.h"

#include <adwaita.h>

#define OQC_TYPE_DEFECT_LIST (oqc_defect_list_get_type ())
G_DECLARE_FINAL_TYPE (OqcDefectList, oqc_defect_list, OQC, DEFECT_LIST, GtkBox)

/* Clears the ticks. */
void oqc_defect_list_show (OqcDefectList *self, const OqcProfile *profile, OqcStage stage,
                           gboolean tickable);
/* Ignores an @index past the end. */
void oqc_defect_list_toggle (OqcDefectList *self, guint index);
/* Moves a list that does not fit by half a page: up with -1, down with 1. */
void oqc_defect_list_scroll (OqcDefectList *self, int direction);
/* Returns: (transfer full): the names of the ticked defects. */
GStrv oqc_defect_list_dup_ticked (OqcDefectList *self);
