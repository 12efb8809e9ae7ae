#include "app/report/oqc-table.h"
#include "app/trend/oqc-figures.h"

#include <math.h>

static const char *const chart_titles[] = { "Individuals", "Moving range", "Xbar", "Range", "p" };

OqcScale
oqc_scale_choose (double typical, double sigma, int digits, const char *unit)
{
  static const char *const prefixes[] = { "", "m", "µ", "n" };
  static const char *const prefixed_units[] = { "A", "V", "W", "s", NULL };
  OqcScale self = { 1, 0, "", unit != NULL ? unit : "" };
  double size = fmax (fabs (typical), sigma);
  double finest = sigma > 0 ? sigma : size > 0 ? size / 10 : 1;

  for (gsize i = 1; i < G_N_ELEMENTS (prefixes) && g_strv_contains (prefixed_units, self.unit)
                    && size > 0 && size * self.factor < 1;
       i++)
    {
      self.factor *= 1000;
      self.prefix = prefixes[i];
    }
  if (g_str_equal (self.unit, "cd/m2"))
    self.unit = "cd/m²";
  self.decimals = MAX (0, digits - 1 - (int) floor (log10 (finest * self.factor)));
  if (self.decimals > 12 || size > 1e12)
    self.decimals = -1;
  return self;
}

char *
oqc_scale_format (OqcScale self, double value)
{
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  char format[16];
  double scaled = value * self.factor;

  if (!isfinite (value))
    return g_strdup ("-");
  g_snprintf (format, sizeof format, "%%.%df", self.decimals);
  g_ascii_formatd (number, sizeof number,
                   self.decimals < 0 || fabs (scaled) > 1e15 ? "%.7g" : format, scaled);
  return g_strconcat (number, *self.unit != '\0' ? " " : "", self.prefix, self.unit, NULL);
}

/* Returns: (transfer full): the line at @offset in the points; its span if it moves. */
static char *
format_line (const OqcControlChart *chart, gsize offset, OqcScale scale)
{
  double low = NAN;
  double high = NAN;

  for (guint i = 0; i < chart->points->len; i++)
    {
      double value = G_STRUCT_MEMBER (double, oqc_control_chart_get_point (chart, i), offset);

      low = fmin (low, value);
      high = fmax (high, value);
    }

  g_autofree char *from = oqc_scale_format (scale, low);
  g_autofree char *to = oqc_scale_format (scale, high);

  return g_str_equal (from, to) ? g_strdup (to) : g_strdup_printf ("%s to %s", from, to);
}

void
oqc_figures_append_limits (GString *out, const OqcControlChart *const *charts, guint n_charts,
                           OqcScale scale)
{
  g_autoptr (OqcTable) table = oqc_table_new ("lrrrrr");

  oqc_table_add_texts (table, "Chart", "LCL", "Center", "UCL", "Beyond", "Signals", NULL);
  for (guint i = 0; i < n_charts; i++)
    {
      const OqcControlChart *chart = charts[i];

      oqc_table_add_texts (table, chart_titles[chart->kind], NULL);
      oqc_table_take (table, format_line (chart, offsetof (OqcControlPoint, lcl), scale));
      oqc_table_take (table, format_line (chart, offsetof (OqcControlPoint, center), scale));
      oqc_table_take (table, format_line (chart, offsetof (OqcControlPoint, ucl), scale));
      oqc_table_add (table, "%u", chart->n_beyond);
      oqc_table_add (table, "%u", chart->n_signalling);
    }
  oqc_table_append_to (table, out, "  ");
}

static char *
word_signals (const OqcControlPoint *point)
{
  GString *out = g_string_new (NULL);

  for (int signal = 0; signal < OQC_N_SIGNALS; signal++)
    if (point->signals & 1U << signal)
      g_string_append_printf (out, "%s%s", out->len > 0 ? "; " : "",
                              signal != OQC_SIGNAL_BEYOND_LIMITS ? oqc_signal_get_wording (signal)
                              : point->value > point->ucl        ? "above the UCL"
                                                                 : "below the LCL");
  return g_string_free (out, FALSE);
}

void
oqc_figures_append_signals (GString *out, const OqcControlChart *charts, guint n_charts,
                            const GPtrArray *labels, const char *heading, OqcScale scale,
                            guint most)
{
  g_autoptr (OqcTable) table = oqc_table_new ("llrl");
  guint total = 0;
  guint seen = 0;

  for (guint i = 0; i < n_charts; i++)
    total += charts[i].n_signalling;
  if (total == 0)
    return;

  oqc_table_add_texts (table, heading, "Chart", "Value", "Signal", NULL);
  for (guint i = 0; i < labels->len; i++)
    for (const OqcControlChart *chart = charts; chart < charts + n_charts; chart++)
      {
        const OqcControlPoint *point = oqc_control_chart_get_point (chart, i);

        if (point->signals == 0 || total - seen++ > most)
          continue;
        oqc_table_add_texts (table, labels->pdata[i], chart_titles[chart->kind], NULL);
        oqc_table_take (table, oqc_scale_format (scale, point->value));
        oqc_table_take (table, word_signals (point));
      }
  g_string_append_c (out, '\n');
  if (total > most)
    g_string_append_printf (out, "  The latest %u of %u signals; --json has them all:\n", most,
                            total);
  oqc_table_append_to (table, out, "  ");
}

static void
add_indices (OqcTable *table, const char *title, char *sigma, const char *letter,
             const double indices[4])
{
  static const char *const endings[] = { "p", "pl", "pu", "pk" };

  oqc_table_add_texts (table, title, NULL);
  oqc_table_take (table, sigma);
  for (gsize i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *index = oqc_scale_format ((OqcScale){ 1, 3, "", "" }, indices[i]);

      if (isnan (indices[i]))
        oqc_table_add_texts (table, "", NULL);
      else
        oqc_table_add (table, "%s%s %s", letter, endings[i], index);
    }
}

void
oqc_figures_append_capability (GString *out, const OqcCapability *c, OqcScale scale)
{
  g_autoptr (OqcTable) table = oqc_table_new ("lrllll");
  g_autofree char *mean = oqc_scale_format (scale, c->mean);
  g_autofree char *min = oqc_scale_format (scale, c->min);
  g_autofree char *max = oqc_scale_format (scale, c->max);
  g_autofree char *lsl = isnan (c->lsl) ? g_strdup ("none") : oqc_scale_format (scale, c->lsl);
  g_autofree char *usl = isnan (c->usl) ? g_strdup ("none") : oqc_scale_format (scale, c->usl);
  g_autofree char *ppm = oqc_scale_format ((OqcScale){ 1, 1, "", "ppm" }, c->expected_ppm);

  g_string_append_printf (out, "  n = %u, mean %s, from %s to %s\n", c->n, mean, min, max);
  if (!isnan (c->lsl) || !isnan (c->usl))
    g_string_append_printf (out, "  LSL %s, USL %s; outside them: %u%s%s\n", lsl, usl,
                            c->n_below + c->n_above,
                            isnan (c->expected_ppm) ? "" : "; expected if normal: ",
                            isnan (c->expected_ppm) ? "" : ppm);
  add_indices (table, "Within sigma", oqc_scale_format (scale, c->sigma_within), "C",
               (const double[]){ c->cp, c->cpl, c->cpu, c->cpk });
  add_indices (table, "Overall sigma", oqc_scale_format (scale, c->sigma_overall), "P",
               (const double[]){ c->pp, c->ppl, c->ppu, c->ppk });
  oqc_table_append_to (table, out, "  ");
}
