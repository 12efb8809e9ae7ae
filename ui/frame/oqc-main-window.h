/* The station's window: it shows the page that suits the model's section and stage. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_MAIN_WINDOW (oqc_main_window_get_type ())
G_DECLARE_FINAL_TYPE (OqcMainWindow, oqc_main_window, OQC, MAIN_WINDOW, AdwApplicationWindow)

/* The window asks @station to close, and goes when it has; @station must outlive it.
 * Returns: (transfer none) */
GtkWindow *oqc_main_window_new (GtkApplication *application, OqcStationModel *station);
/* Puts a new window in the place of @self, as the language has changed.
 * Returns: (transfer none): the new one. */
OqcMainWindow *oqc_main_window_rebuild (OqcMainWindow *self);
/* Shows @text until it is dismissed. */
void oqc_main_window_tell (OqcMainWindow *self, const char *text);
