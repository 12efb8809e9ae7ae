/* Where an operator gives a name or a badge. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_SIGN_IN_PAGE (oqc_sign_in_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcSignInPage, oqc_sign_in_page, OQC, SIGN_IN_PAGE, GtkBox)

/* @station must outlive the widget. */
void oqc_sign_in_page_watch (OqcSignInPage *self, OqcStationModel *station);
