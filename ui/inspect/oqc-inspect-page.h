/* Where a lot is inspected, unit by unit. */
#pragma once

#include "app/model/oqc-station-model.h"
#include "ui/inspect/oqc-key-guard.h"

#include <adwaita.h>

#define OQC_TYPE_INSPECT_PAGE (oqc_inspect_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcInspectPage, oqc_inspect_page, OQC, INSPECT_PAGE, GtkBox)

/* @station must outlive the page. */
void oqc_inspect_page_watch (OqcInspectPage *self, OqcStationModel *station);
/* Returns: TRUE if the page has used the key; the others are for the entry that has the focus. */
gboolean oqc_inspect_page_handle_key (OqcInspectPage *self, guint keyval, GdkModifierType modifiers,
                                      guint32 time_ms, gboolean is_repeat);
