/* For a GtkGrid with text that wraps. Asked for its height at no particular width, GTK 4.18's grid
 * answers for its narrowest, where it should for its widest. The boxes around it then take that for
 * the least that it needs, and warn. The holder gives the right answer in its place. */
#pragma once

#include <gtk/gtk.h>

/* Returns: (transfer floating): a widget with @grid as its only child. */
GtkWidget *oqc_grid_holder_new (GtkWidget *grid);
