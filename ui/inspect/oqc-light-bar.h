/* Where the reading of a light meter that is not connected is typed in. */
#pragma once

#include "app/model/oqc-unit-model.h"

#include <adwaita.h>

#define OQC_TYPE_LIGHT_BAR (oqc_light_bar_get_type ())
G_DECLARE_FINAL_TYPE (OqcLightBar, oqc_light_bar, OQC, LIGHT_BAR, GtkBox)

/* Starts afresh on the reading that @unit wants, and takes the focus. @unit must outlive the bar.
 */
void oqc_light_bar_ask (OqcLightBar *self, OqcUnitModel *unit);
