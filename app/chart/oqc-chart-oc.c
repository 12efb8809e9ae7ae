#include "app/chart/oqc-plot.h"

#include <math.h>

#define LAST_POINT (OQC_OC_CURVE_POINTS - 1)

typedef struct
{
  OqcChart chart; /* of OqcOcCurve */
  double worst_quality;
} OcChart;

static void
draw_curve (OqcPlot *plot, const OqcOcCurve *curve, OqcStroke stroke)
{
  double at = curve->aql / plot->x.to * LAST_POINT;

  for (guint i = 0; i <= LAST_POINT; i++)
    cairo_line_to (plot->cr, oqc_plot_x (plot, plot->x.to * i / LAST_POINT),
                   oqc_plot_y (plot, curve->accept[i]));
  oqc_plot_stroke (plot, plot->ink->text, 1.8, stroke);
  if (at >= 0 && at < LAST_POINT)
    {
      const double *before = &curve->accept[(guint) at];
      double accept = before[0] + (before[1] - before[0]) * (at - floor (at));

      oqc_plot_draw_dot (plot, oqc_plot_x (plot, curve->aql), oqc_plot_y (plot, accept),
                         plot->em * 0.36);
    }
}

static void
draw (const OqcChart *chart, OqcPlot *plot)
{
  double em = plot->em;

  plot->top = em * 2.2;
  plot->right -= em * 1.5;
  plot->bottom -= em * 3.1;
  plot->y = oqc_plot_scale_make (0, 1, (plot->bottom - plot->top) / em / 2.5, "%");
  oqc_plot_draw_text (plot, oqc_plot_word (plot, N_ ("Lots accepted, %")), 0, em * 0.7, 0, 0);
  oqc_plot_draw_y_axis (plot);
  plot->x = oqc_plot_scale_make (0, ((const OcChart *) chart)->worst_quality,
                                 (plot->right - plot->left) / em / 4, "%");
  oqc_plot_draw_x_axis (plot,
                        oqc_plot_word (plot, N_ ("Defective units in the lots submitted, %")));

  /* The key runs along the top, where no curve can be. */
  double x = em * 11, room = (plot->right - x) / chart->items->len;

  for (guint i = 0; i < chart->items->len; i++)
    {
      const OqcOcCurve *curve = &g_array_index (chart->items, OqcOcCurve, i);
      double start = x + room * i;

      draw_curve (plot, curve, i % OQC_N_STROKES);
      oqc_plot_add_line (plot, start, em * 0.7, start + em * 2.4, em * 0.7);
      oqc_plot_stroke (plot, plot->ink->text, 1.8, i % OQC_N_STROKES);
      oqc_plot_draw_text (plot, curve->label, start + em * 3, em * 0.7, 0,
                          fmax (room - em * 4, em));
    }
}

OqcChart *
oqc_chart_new_oc (const OqcOcCurve *curves, guint n_curves, double worst_quality)
{
  OcChart *self = oqc_chart_alloc (sizeof *self, draw, curves, sizeof *curves, n_curves);

  for (guint i = 0; i < n_curves; i++)
    g_array_index (self->chart.items, OqcOcCurve, i).label =
        oqc_chart_keep_text (&self->chart, curves[i].label);
  self->worst_quality = worst_quality;
  return &self->chart;
}
