/* Why the station cannot go on, and the ways forward. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_PROBLEM_PAGE (oqc_problem_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcProblemPage, oqc_problem_page, OQC, PROBLEM_PAGE, GtkBox)

/* @station must outlive the page. */
void oqc_problem_page_watch (OqcProblemPage *self, OqcStationModel *station);
