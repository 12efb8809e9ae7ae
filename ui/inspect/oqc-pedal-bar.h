/* The stop button, and one for each pedal that says what it does now. */
#pragma once

#include "app/model/oqc-unit-model.h"

#include <gtk/gtk.h>

#define OQC_TYPE_PEDAL_BAR (oqc_pedal_bar_get_type ())
G_DECLARE_FINAL_TYPE (OqcPedalBar, oqc_pedal_bar, OQC, PEDAL_BAR, GtkBox)

void oqc_pedal_bar_show (OqcPedalBar *self, OqcUnitModel *unit);
