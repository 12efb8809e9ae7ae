#include "app/chart/oqc-plot.h"

#include <math.h>

#define MOST_BINS 64

typedef struct
{
  OqcChart chart; /* of double */
  double min, max;
  const char *unit;
} Histogram;

typedef struct
{
  double start, width;
  guint counts[MOST_BINS + 4];
  guint n_bins, most;
} Bins;

/* The limits fall on edges, so that no bar holds both good and bad readings. */
static Bins
fill_bins (const Histogram *self)
{
  const GArray *values = self->chart.items;
  double least = INFINITY, most = -INFINITY;
  Bins bins = { 0 };

  for (guint i = 0; i < values->len; i++)
    {
      least = fmin (least, g_array_index (values, double, i));
      most = fmax (most, g_array_index (values, double, i));
    }

  double low = fmin (least, fmin (self->min, self->max));
  double high = fmax (most, fmax (self->min, self->max));
  double edge = isfinite (self->min) ? self->min : isfinite (self->max) ? self->max : least;
  double tolerance = self->max - self->min;

  bins.width = fmax ((most - least) / fmax (sqrt (values->len), 8), (high - low) / MOST_BINS);
  if (bins.width <= fabs (high) * 1e-9)
    bins.width = high != 0 ? fabs (high) / 100 : 1;
  if (tolerance >= bins.width)
    bins.width = tolerance / floor (tolerance / bins.width);
  bins.start = edge - ceil ((edge - low) / bins.width) * bins.width;
  bins.n_bins = MIN ((guint) ((high - bins.start) / bins.width) + 1, G_N_ELEMENTS (bins.counts));
  for (guint i = 0; i < values->len; i++)
    {
      double value = g_array_index (values, double, i);
      /* A reading on a limit is within it. */
      double nudge = value == self->max ? -1e-6 : value == self->min ? 1e-6 : 0;
      guint bin = CLAMP ((value - bins.start) / bins.width + nudge, 0, bins.n_bins - 1);

      bins.counts[bin]++;
      bins.most = MAX (bins.most, bins.counts[bin]);
    }
  return bins;
}

static void
draw_limit (OqcPlot *plot, double limit, const char *label, double align)
{
  if (!isfinite (limit))
    return;

  double x = oqc_plot_x (plot, limit);

  oqc_plot_add_line (plot, x, plot->top - plot->em * 0.3, x, plot->bottom);
  oqc_plot_stroke (plot, plot->ink->alarm, 1.4, OQC_STROKE_DASHED);
  oqc_plot_draw_text (plot, label, x, plot->top - plot->em, align, 0);
}

static void
draw (const OqcChart *chart, OqcPlot *plot)
{
  const Histogram *self = (const Histogram *) chart;
  Bins bins = fill_bins (self);
  double span = bins.n_bins * bins.width;
  double from = bins.start - span / 16;

  plot->top = plot->em * 1.7;
  plot->right -= plot->em;
  plot->bottom -= plot->em * 3.1;
  plot->y = oqc_plot_scale_make_count (bins.most, (plot->bottom - plot->top) / plot->em / 2);
  oqc_plot_draw_y_axis (plot);
  plot->x = oqc_plot_scale_make (from, bins.start + span + span / 16,
                                 (plot->right - plot->left) / plot->em / 3.2, self->unit);
  for (guint i = 0; i < bins.n_bins; i++)
    {
      double start = bins.start + i * bins.width, middle = start + bins.width / 2;
      double x = oqc_plot_x (plot, start);
      /* One stray reading among a thousand has to show. */
      double height = fmax (plot->bottom - oqc_plot_y (plot, bins.counts[i]), plot->em * 0.3);

      if (bins.counts[i] > 0)
        oqc_plot_draw_bar (
            plot, x, plot->bottom - height, oqc_plot_x (plot, start + bins.width) - x, height,
            middle < self->min || middle > self->max ? plot->ink->alarm : plot->ink->fill);
    }

  gboolean crowded = oqc_plot_x (plot, self->max) - oqc_plot_x (plot, self->min) < plot->em * 3;

  draw_limit (plot, self->min, oqc_plot_word (plot, N_ ("min")), crowded ? 1.1 : 0.5);
  draw_limit (plot, self->max, oqc_plot_word (plot, N_ ("max")), crowded ? -0.1 : 0.5);
  oqc_plot_draw_x_axis (plot, plot->x.unit);
}

OqcChart *
oqc_chart_new_histogram (const double *values, guint n_values, double min, double max,
                         const char *unit)
{
  Histogram *self = oqc_chart_alloc (sizeof *self, draw, NULL, sizeof *values, 0);

  for (guint i = 0; i < n_values; i++)
    if (isfinite (values[i]))
      g_array_append_vals (self->chart.items, &values[i], 1);
  self->min = min;
  self->max = max;
  self->unit = oqc_chart_keep_text (&self->chart, unit);
  return &self->chart;
}
