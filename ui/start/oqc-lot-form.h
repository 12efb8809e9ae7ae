/* The form for a new lot, with the plan that it would get. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_LOT_FORM (oqc_lot_form_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotForm, oqc_lot_form, OQC, LOT_FORM, GtkBox)

/* @station must outlive the widget. */
void oqc_lot_form_watch (OqcLotForm *self, OqcStationModel *station);
