/* What to know and to confirm before a lot's first unit. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_BRIEFING_PAGE (oqc_briefing_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcBriefingPage, oqc_briefing_page, OQC, BRIEFING_PAGE, GtkBox)

/* @station must outlive the widget. */
void oqc_briefing_page_watch (OqcBriefingPage *self, OqcStationModel *station);
