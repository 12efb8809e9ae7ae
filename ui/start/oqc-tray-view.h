/* A tray from above, with the numbers of the units drawn in their pockets. */
#pragma once

#include "app/model/oqc-briefing.h"

#include <gtk/gtk.h>

#define OQC_TYPE_TRAY_VIEW (oqc_tray_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcTrayView, oqc_tray_view, OQC, TRAY_VIEW, GtkWidget)

void oqc_tray_view_show (OqcTrayView *self, const OqcLot *lot, const OqcPickGroup *tray);
