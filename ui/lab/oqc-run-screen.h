/* One lab run as it now stands, with the buttons that stop it and export its report. */
#pragma once

#include "app/model/oqc-station-model.h"
#include "ui/review/oqc-review-view.h"

/* Choose a run before it is shown. Whoever is signed in at @station signs a stop. */
OqcReviewView *oqc_run_screen_new (OqcStationModel *station);
void oqc_run_screen_choose (OqcReviewView *view, const char *run_id);
/* Shows what has been stored since. */
void oqc_run_screen_poll (OqcReviewView *view);
