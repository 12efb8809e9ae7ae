/* The window's menu: language, appearance, full screen, shortcuts and about. */
#pragma once

#include "ui/frame/oqc-main-window.h"

/* Adds the actions to @window, and gives it the appearance that is remembered. In a @kiosk it is
 * always full screen. */
void oqc_main_menu_install (OqcMainWindow *window, GtkMenuButton *button, gboolean kiosk);
/* Off while a module is powered: what they open would take the stop key away from it. */
void oqc_main_menu_set_enabled (OqcMainWindow *window, gboolean enabled);
