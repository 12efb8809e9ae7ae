/* Lays out a widget's only child at an even width. A homogeneous box of two then has no odd pixel
 * to give to one side, which could show its picture a whole scale larger than the other. */
#pragma once

#include <gtk/gtk.h>

/* For gtk_widget_set_layout_manager(), which takes it. */
GtkLayoutManager *oqc_even_layout_new (void);
