/* Setting plain text with Pango, to the same measure at any scale and on any surface. */
#pragma once

#include <pango/pangocairo.h>

/* Returns: (transfer full): it wraps at words where it can, and adds no hyphen to a name. */
PangoLayout *oqc_type_new_layout (void);
/* @size is in the units of the drawing. */
void oqc_type_set_font (PangoLayout *layout, double size, gboolean bold);
/* Sets @text, to be wrapped at @width unless that is 0. Returns: the width that it takes. */
double oqc_type_set_text (PangoLayout *layout, const char *text, double width);
/* Draws one line with its baseline at @y. @align is 0 to start at @x, 1 to end there. */
void oqc_type_show_line (cairo_t *cr, PangoLayout *layout, int line, double x, double y,
                         double align);
