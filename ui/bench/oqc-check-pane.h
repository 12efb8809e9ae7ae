/* The fixture check, with its advice. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_CHECK_PANE (oqc_check_pane_get_type ())
G_DECLARE_FINAL_TYPE (OqcCheckPane, oqc_check_pane, OQC, CHECK_PANE, GtkBox)

/* @station must outlive the widget. */
void oqc_check_pane_watch (OqcCheckPane *self, OqcStationModel *station);
