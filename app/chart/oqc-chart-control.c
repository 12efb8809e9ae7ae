#include "app/chart/oqc-plot.h"

#include <math.h>

typedef struct
{
  OqcChart chart; /* of OqcChartPoint */
  const char *unit;
} ControlChart;

/* A level steps between the points. Its name goes at its end, but no lower than @lowest.
 * Returns: how low the next name above may go. */
static double
draw_level (OqcPlot *plot, const GArray *points, glong member, const char *name, double lowest)
{
  gboolean is_centre = member == G_STRUCT_OFFSET (OqcChartPoint, centre);
  double y = NAN;

  for (guint i = 0; i < points->len; i++)
    {
      y = oqc_plot_y (plot,
                      G_STRUCT_MEMBER (double, &g_array_index (points, OqcChartPoint, i), member));
      if (!isfinite (y))
        {
          cairo_new_sub_path (plot->cr);
          continue;
        }
      cairo_line_to (plot->cr, oqc_plot_x (plot, i + 0.5), y);
      cairo_line_to (plot->cr, oqc_plot_x (plot, i + 1.5), y);
    }
  oqc_plot_stroke (plot, is_centre ? plot->ink->text : plot->ink->alarm, is_centre ? 0.8 : 1.4,
                   is_centre ? OQC_STROKE_SOLID : OQC_STROKE_DASHED);
  if (!isfinite (y))
    return lowest;
  y = fmin (y, lowest);
  oqc_plot_draw_text (plot, name, plot->right + plot->em / 2, y, 0, 0);
  return y - plot->em * 1.1;
}

static void
draw_points (OqcPlot *plot, const OqcChartPoint *points, guint n_points)
{
  double radius =
      CLAMP ((plot->right - plot->left) / n_points / 3, plot->em * 0.1, plot->em * 0.25);
  double reach = plot->em * 0.55;

  for (guint i = 0; i < n_points; i++)
    if (isfinite (points[i].value))
      cairo_line_to (plot->cr, oqc_plot_x (plot, i + 1), oqc_plot_y (plot, points[i].value));
    else
      cairo_new_sub_path (plot->cr);
  oqc_plot_stroke (plot, plot->ink->text, 0.8, OQC_STROKE_SOLID);
  for (guint i = 0; i < n_points; i++)
    {
      double x = oqc_plot_x (plot, i + 1), y = oqc_plot_y (plot, points[i].value);

      if (!isfinite (y))
        continue;
      oqc_plot_draw_dot (plot, x, y, radius);
      if (points[i].signal)
        cairo_rectangle (plot->cr, x - reach, y - reach, 2 * reach, 2 * reach);
      oqc_plot_stroke (plot, plot->ink->alarm, 1.8, OQC_STROKE_SOLID);
    }
}

static void
draw_labels (OqcPlot *plot, const OqcChartPoint *points, guint n_points)
{
  double widest = 0, pitch = (plot->right - plot->left) / n_points;

  for (guint i = 0; i < n_points; i++)
    widest = fmax (widest, oqc_type_set_text (plot->layout, points[i].label, 0));
  widest = fmin (widest + 1, plot->em * 10);
  oqc_plot_add_line (plot, plot->left, plot->bottom, plot->right, plot->bottom);
  oqc_plot_stroke (plot, plot->ink->text, 0.8, OQC_STROKE_SOLID);
  for (guint i = 0; i < n_points; i += (guint) fmax (ceil ((widest + plot->em) / pitch), 1))
    {
      double x = oqc_plot_x (plot, i + 1);

      if (x < widest / 2 || x > plot->width - widest / 2)
        continue;
      oqc_plot_add_line (plot, x, plot->bottom, x, plot->bottom + plot->em * 0.35);
      oqc_plot_stroke (plot, plot->ink->text, 0.8, OQC_STROKE_SOLID);
      oqc_plot_draw_text (plot, points[i].label, x, plot->bottom + plot->em * 1.1, 0.5, widest);
    }
}

static void
draw (const OqcChart *chart, OqcPlot *plot)
{
  const OqcChartPoint *points = (const OqcChartPoint *) chart->items->data;
  guint n_points = chart->items->len;
  double low = NAN, high = NAN;

  for (guint i = 0; i < n_points; i++)
    {
      low = fmin (fmin (low, points[i].value), fmin (points[i].lower, points[i].centre));
      high = fmax (fmax (high, points[i].value), fmax (points[i].upper, points[i].centre));
    }
  plot->top = plot->em * 2;
  plot->right -= plot->em * 3;
  plot->bottom -= plot->em * 1.9;
  plot->y = oqc_plot_scale_make (low - (high - low) / 12, high + (high - low) / 12,
                                 (plot->bottom - plot->top) / plot->em / 2.5,
                                 ((const ControlChart *) chart)->unit);
  plot->x = (OqcPlotScale){ 0.5, n_points + 0.5 };
  oqc_plot_draw_text (plot, plot->y.unit, 0, plot->em * 0.7, 0, 0);
  oqc_plot_draw_y_axis (plot);
  draw_labels (plot, points, n_points);

  double lowest =
      draw_level (plot, chart->items, G_STRUCT_OFFSET (OqcChartPoint, lower), "LCL", plot->bottom);

  lowest = draw_level (plot, chart->items, G_STRUCT_OFFSET (OqcChartPoint, centre), "CL", lowest);
  draw_level (plot, chart->items, G_STRUCT_OFFSET (OqcChartPoint, upper), "UCL", lowest);
  draw_points (plot, points, n_points);
}

OqcChart *
oqc_chart_new_control (const OqcChartPoint *points, guint n_points, const char *unit)
{
  ControlChart *self = oqc_chart_alloc (sizeof *self, draw, points, sizeof *points, n_points);

  for (guint i = 0; i < n_points; i++)
    {
      g_autofree char *number = g_strdup_printf ("%u", i + 1);

      g_array_index (self->chart.items, OqcChartPoint, i).label =
          oqc_chart_keep_text (&self->chart, points[i].label != NULL ? points[i].label : number);
    }
  self->unit = oqc_chart_keep_text (&self->chart, unit);
  return &self->chart;
}
