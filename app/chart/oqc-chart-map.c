#include "app/chart/oqc-plot.h"

#include <math.h>

#define PATCHES_ACROSS 16
#define FEW_MARKS 40 /* more are drawn smaller */

typedef struct
{
  OqcChart chart; /* of OqcMapMark */
  guint width, height;
} MapChart;

/* Shades each square patch that has several marks, the fullest the darkest. */
static void
draw_patches (const MapChart *self, OqcPlot *plot, double zoom)
{
  guint side = MAX ((MAX (self->width, self->height) + PATCHES_ACROSS - 1) / PATCHES_ACROSS, 1);
  guint counts[PATCHES_ACROSS][PATCHES_ACROSS] = { { 0 } }, most = 0;
  OqcColour shade = plot->ink->fill;

  for (guint i = 0; i < self->chart.items->len; i++)
    {
      const OqcMapMark *mark = &g_array_index (self->chart.items, OqcMapMark, i);
      guint count = ++counts[mark->y / side][mark->x / side];

      most = MAX (most, count);
    }
  for (guint y = 0; y < self->height; y += side)
    for (guint x = 0; x < self->width; x += side)
      if (counts[y / side][x / side] > 1)
        {
          guint count = counts[y / side][x / side];

          cairo_set_source_rgba (plot->cr, shade.red, shade.green, shade.blue,
                                 (double) count / most);
          cairo_rectangle (plot->cr, plot->left + x * zoom, plot->top + y * zoom,
                           MIN (side, self->width - x) * zoom, MIN (side, self->height - y) * zoom);
          cairo_fill (plot->cr);
        }
}

static void
draw_marks (const GArray *marks, OqcPlot *plot, double zoom)
{
  double reach = plot->em * (marks->len > FEW_MARKS ? 0.2 : 0.4);

  for (guint i = 0; i < marks->len; i++)
    {
      const OqcMapMark *mark = &g_array_index (marks, OqcMapMark, i);
      double x = plot->left + (mark->x + 0.5) * zoom, y = plot->top + (mark->y + 0.5) * zoom;

      if (mark->grave)
        {
          oqc_plot_add_line (plot, x - reach, y - reach, x + reach, y + reach);
          oqc_plot_add_line (plot, x - reach, y + reach, x + reach, y - reach);
        }
      else
        cairo_arc (plot->cr, x, y, reach, 0, 2 * G_PI);
      oqc_plot_stroke (plot, mark->grave ? plot->ink->alarm : plot->ink->text,
                       marks->len > FEW_MARKS ? 1 : 1.8, OQC_STROKE_SOLID);
    }
}

static void
draw (const OqcChart *chart, OqcPlot *plot)
{
  const MapChart *self = (const MapChart *) chart;
  double em = plot->em;
  double zoom =
      fmin ((plot->width - 3.5 * em) / self->width, (plot->height - 2.2 * em) / self->height);
  g_autofree char *last_column = g_strdup_printf ("%u", self->width - 1);
  g_autofree char *last_row = g_strdup_printf ("%u", self->height - 1);

  if (zoom <= 0)
    return;
  plot->left = (plot->width - self->width * zoom) / 2 + em;
  plot->top = (plot->height - self->height * zoom) / 2 + em / 2;
  plot->right = plot->left + self->width * zoom;
  plot->bottom = plot->top + self->height * zoom;
  draw_patches (self, plot, zoom);
  for (guint quarter = 1; quarter < 4; quarter++)
    {
      double x = plot->left + self->width * zoom * quarter / 4;
      double y = plot->top + self->height * zoom * quarter / 4;

      oqc_plot_add_line (plot, x, plot->top, x, plot->bottom);
      oqc_plot_add_line (plot, plot->left, y, plot->right, y);
    }
  oqc_plot_stroke (plot, plot->ink->grid, 0.8, OQC_STROKE_SOLID);
  cairo_rectangle (plot->cr, plot->left, plot->top, self->width * zoom, self->height * zoom);
  oqc_plot_stroke (plot, plot->ink->text, 1.2, OQC_STROKE_SOLID);
  oqc_plot_draw_text (plot, "0", plot->left - em / 2, plot->top - em * 0.8, 1, 0);
  oqc_plot_draw_text (plot, last_column, plot->right, plot->top - em * 0.8, 1, 0);
  oqc_plot_draw_text (plot, last_row, plot->left - em / 2, plot->bottom - em / 2, 1, 0);
  cairo_new_path (plot->cr);
  draw_marks (chart->items, plot, zoom);
}

OqcChart *
oqc_chart_new_map (const OqcMapMark *marks, guint n_marks, guint width, guint height)
{
  MapChart *self = oqc_chart_alloc (sizeof *self, draw, NULL, sizeof *marks, 0);

  self->width = width;
  self->height = height;
  for (guint i = 0; i < n_marks; i++)
    if (marks[i].x < width && marks[i].y < height)
      g_array_append_val (self->chart.items, marks[i]);
  return &self->chart;
}
