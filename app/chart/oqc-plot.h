/* What the kinds of chart share: scales, axes, labels and strokes. Private to app/chart/. */
#pragma once

#include "app/chart/oqc-chart.h"
#include "app/chart/oqc-type.h"
#include "app/oqc-i18n.h"

typedef struct
{
  double from, to; /* values */
  double step;     /* between ticks */
  double factor;   /* from a value to the number shown */
  char unit[16];   /* as shown, with its prefix */
} OqcPlotScale;

typedef struct
{
  cairo_t *cr;
  PangoLayout *layout;
  const OqcInk *ink;
  double em;
  double width, height;
  double left, top, right, bottom; /* of the area within the axes */
  OqcPlotScale x, y;
} OqcPlot;

/* Each kind of chart is a struct that begins with this. */
struct _OqcChart
{
  void (*draw) (const OqcChart *self, OqcPlot *plot);
  GArray *items;
  GStringChunk *texts;
};

typedef enum
{
  OQC_STROKE_SOLID,
  OQC_STROKE_DASHED,
  OQC_STROKE_DOTTED,
  OQC_N_STROKES,
} OqcStroke;

/* Returns: (transfer full): @size bytes, with a copy of @items. */
gpointer oqc_chart_alloc (gsize size, void (*draw) (const OqcChart *, OqcPlot *),
                          gconstpointer items, guint item_size, guint n_items);
/* Returns: (transfer none) (nullable): a plain copy of @text that lives as long as the chart. */
const char *oqc_chart_keep_text (OqcChart *self, const char *text);

/* Covers @from to @to with at most about @n_ticks round numbers. */
OqcPlotScale oqc_plot_scale_make (double from, double to, double n_ticks, const char *unit);
/* The same from 0 to at least @most, in whole numbers. */
OqcPlotScale oqc_plot_scale_make_count (guint most, double n_ticks);

double oqc_plot_x (const OqcPlot *self, double value);
double oqc_plot_y (const OqcPlot *self, double value);

/* Draws the y scale's grid and numbers, and moves the left edge to make room for them. */
void oqc_plot_draw_y_axis (OqcPlot *self);
/* Draws the x scale's ticks and numbers, and under them @title if it is not NULL. */
void oqc_plot_draw_x_axis (OqcPlot *self, const char *title);

/* Returns: (transfer none): @text, which is marked with N_(), in the ink's language. */
const char *oqc_plot_word (const OqcPlot *self, const char *text);

/* Strokes the current path. @weight is 1 for an ordinary line. */
void oqc_plot_stroke (OqcPlot *self, OqcColour colour, double weight, OqcStroke stroke);
void oqc_plot_add_line (OqcPlot *self, double x1, double y1, double x2, double y2);
void oqc_plot_draw_dot (OqcPlot *self, double x, double y, double radius);
void oqc_plot_draw_bar (OqcPlot *self, double x, double y, double width, double height,
                        OqcColour colour);
/* Draws one line, centred on @y and cut to @room unless that is 0. @align is 0 to start at @x,
 * 1 to end there. */
void oqc_plot_draw_text (OqcPlot *self, const char *text, double x, double y, double align,
                         double room);
