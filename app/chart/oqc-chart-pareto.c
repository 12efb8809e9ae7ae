#include "app/chart/oqc-plot.h"

#include <math.h>

static const char rest_label[] = N_ ("All others");

static const char *
get_label (const OqcPlot *plot, const OqcParetoBar *bar)
{
  return bar->label == rest_label ? oqc_plot_word (plot, rest_label) : bar->label;
}

/* The bars lie on their side, which leaves room for names of any length. */
static void
draw (const OqcChart *self, OqcPlot *plot)
{
  const OqcParetoBar *bars = (const OqcParetoBar *) self->items->data;
  guint n_bars = self->items->len, total = 0, sum = 0;
  double em = plot->em;

  for (guint i = 0; i < n_bars; i++)
    {
      total += bars[i].count;
      plot->left =
          fmax (plot->left, oqc_type_set_text (plot->layout, get_label (plot, &bars[i]), 0));
    }

  double label_room = fmin (plot->left + 1, plot->width * 0.42);

  plot->left = label_room + em * 0.7;
  plot->top = em * 1.6;
  plot->right -= em * 11.5;
  plot->bottom -= em * 1.9;
  plot->x = oqc_plot_scale_make_count (MAX (total, 4), (plot->right - plot->left) / em / 4);

  double pitch = (plot->bottom - plot->top) / n_bars;
  double thickness = fmin (pitch * 0.7, em * 2);

  oqc_plot_draw_text (plot, oqc_plot_word (plot, N_ ("Count")), plot->width - em * 7, em * 0.7, 1,
                      0);
  oqc_plot_draw_text (plot, oqc_plot_word (plot, N_ ("Cumulative")), plot->width, em * 0.7, 1, 0);
  for (guint i = 0; i < n_bars; i++)
    {
      double y = plot->top + pitch * (i + 0.5);
      double before = oqc_plot_x (plot, sum);

      sum += bars[i].count;

      g_autofree char *count = g_strdup_printf ("%u", bars[i].count);
      g_autofree char *share = g_strdup_printf ("%.0f %%", 100.0 * sum / total);

      oqc_plot_draw_text (plot, get_label (plot, &bars[i]), label_room, y, 1, label_room);
      oqc_plot_draw_text (plot, count, plot->width - em * 7, y, 1, 0);
      oqc_plot_draw_text (plot, share, plot->width, y, 1, 0);
      oqc_plot_draw_bar (plot, plot->left, y - thickness / 2,
                         oqc_plot_x (plot, bars[i].count) - plot->left, thickness,
                         bars[i].grave ? plot->ink->alarm : plot->ink->fill);
      if (i > 0)
        oqc_plot_add_line (plot, before, y - pitch, oqc_plot_x (plot, sum), y);
      oqc_plot_stroke (plot, plot->ink->text, 1, OQC_STROKE_SOLID);
      oqc_plot_draw_dot (plot, oqc_plot_x (plot, sum), y, em * 0.25);
    }
  oqc_plot_draw_x_axis (plot, NULL);
}

static int
compare_bars (gconstpointer a, gconstpointer b)
{
  const OqcParetoBar *first = a, *second = b;

  if (first->count != second->count)
    return first->count > second->count ? -1 : 1;
  return second->grave - first->grave;
}

OqcChart *
oqc_chart_new_pareto (const OqcParetoBar *bars, guint n_bars)
{
  OqcChart *self = oqc_chart_alloc (sizeof *self, draw, NULL, sizeof *bars, 0);

  for (guint i = 0; i < n_bars; i++)
    {
      OqcParetoBar bar = { oqc_chart_keep_text (self, bars[i].label), bars[i].count,
                           bars[i].grave };

      if (bar.count > 0)
        g_array_append_val (self->items, bar);
    }
  g_array_sort (self->items, compare_bars);
  if (self->items->len > OQC_PARETO_MOST_BARS)
    {
      OqcParetoBar *rest = &g_array_index (self->items, OqcParetoBar, OQC_PARETO_MOST_BARS - 1);

      for (guint i = OQC_PARETO_MOST_BARS; i < self->items->len; i++)
        rest->count += g_array_index (self->items, OqcParetoBar, i).count;
      *rest = (OqcParetoBar){ rest_label, rest->count, FALSE };
      g_array_set_size (self->items, OQC_PARETO_MOST_BARS);
    }
  return self;
}
