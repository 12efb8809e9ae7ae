/* The choice of fixture, what is plugged in, and a first fixture file for that. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_FIXTURE_PANE (oqc_fixture_pane_get_type ())
G_DECLARE_FINAL_TYPE (OqcFixturePane, oqc_fixture_pane, OQC, FIXTURE_PANE, GtkBox)

/* @station must outlive the widget. */
void oqc_fixture_pane_watch (OqcFixturePane *self, OqcStationModel *station);
