/* The attention check's question. It knows the dots only as the virtual module shows them. */
#pragma once

#include "app/model/oqc-unit-model.h"

#include <gtk/gtk.h>

#define OQC_TYPE_COUNT_VIEW (oqc_count_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcCountView, oqc_count_view, OQC, COUNT_VIEW, GtkBox)

void oqc_count_view_show (OqcCountView *self, OqcUnitModel *unit);
