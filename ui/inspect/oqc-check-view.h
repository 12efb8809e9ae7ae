/* A cosmetic or pattern check: what should be seen, what to look for and, after a fail, which
 * defects there are to choose from. Or the picture that a light meter is to be aimed at. */
#pragma once

#include "app/model/oqc-unit-model.h"
#include "ui/inspect/oqc-defect-list.h"

#include <adwaita.h>

#define OQC_TYPE_CHECK_VIEW (oqc_check_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcCheckView, oqc_check_view, OQC, CHECK_VIEW, GtkBox)

/* Only while @unit has a check. */
void oqc_check_view_show (OqcCheckView *self, OqcUnitModel *unit);
/* Returns: (transfer none) */
OqcDefectList *oqc_check_view_get_defects (OqcCheckView *self);
