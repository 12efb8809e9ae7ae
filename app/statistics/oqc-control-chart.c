#include "app/statistics/oqc-control-chart.h"

#include "app/statistics/oqc-spread.h"

#include <math.h>

#define SHIFT_POINTS 9
#define TREND_POINTS 6
#define LEAST_EXPECTED_COUNT 5

static const char *const signal_texts[OQC_N_SIGNALS][2] = {
  { "beyond-limits", "beyond the limits" },    { "shift", "9 in a row on one side" },
  { "trend", "6 in a row rising or falling" }, { "two-of-three", "2 of 3 beyond 2 sigma" },
  { "four-of-five", "4 of 5 beyond 1 sigma" },
};

const char *
oqc_signal_get_name (OqcSignal signal)
{
  return signal_texts[signal][0];
}

const char *
oqc_signal_get_wording (OqcSignal signal)
{
  return signal_texts[signal][1];
}

/* The latest distances from the center in sigmas, the newest first. */
typedef struct
{
  double of[5];
} Scores;

/* A chart being drawn, with what the run rules remember. */
typedef struct
{
  OqcControlChart *chart;
  const guint8 *roles;
  Scores scores;
  int on_one_side; /* negative below the center */
  int steps;       /* negative when falling */
  guint n_scores;
  gsize n_points;
} Plotter;

static Plotter
start (OqcControlChart *chart, OqcControlKind kind, double sigma, const guint8 *roles,
       gsize n_points)
{
  *chart = (OqcControlChart){
    .kind = kind,
    .center = NAN,
    .lcl = NAN,
    .ucl = NAN,
    .sigma = sigma,
    .points = g_array_sized_new (FALSE, FALSE, sizeof (OqcControlPoint), n_points),
  };
  return (Plotter){ .chart = chart, .roles = roles };
}

static OqcPointRole
get_role (const guint8 *roles, gsize index)
{
  return roles != NULL ? roles[index] : OQC_POINT_BASELINE;
}

static int
extend_run (int run, double direction)
{
  return direction > 0 ? MAX (run, 0) + 1 : direction < 0 ? MIN (run, 0) - 1 : 0;
}

/* The newest point must itself be one of them. */
static gboolean
has_cluster (const Plotter *self, guint least, guint among, double sigmas)
{
  double side = copysign (1, self->scores.of[0]);
  guint count = 0;

  for (guint i = 0; i < among; i++)
    count += side * self->scores.of[i] > sigmas;
  return fabs (self->scores.of[0]) > sigmas && count >= least;
}

static guint
apply_run_rules (Plotter *self, double score)
{
  self->steps = self->n_scores++ > 0 ? extend_run (self->steps, score - self->scores.of[0]) : 0;
  self->on_one_side = extend_run (self->on_one_side, score);
  self->scores = (Scores){ { score, self->scores.of[0], self->scores.of[1], self->scores.of[2],
                             self->scores.of[3] } };
  return (ABS (self->on_one_side) >= SHIFT_POINTS) << OQC_SIGNAL_SHIFT
         | (ABS (self->steps) >= TREND_POINTS - 1) << OQC_SIGNAL_TREND
         | has_cluster (self, 2, 3, 2) << OQC_SIGNAL_TWO_OF_THREE
         | has_cluster (self, 4, 5, 1) << OQC_SIGNAL_FOUR_OF_FIVE;
}

/* @sigma is that of the plotted statistic. */
static void
plot (Plotter *self, double value, guint size, double center, double sigma, gboolean is_symmetric)
{
  OqcControlChart *chart = self->chart;
  OqcControlPoint point = {
    .value = value,
    .center = center,
    .lcl = center - 3 * sigma,
    .ucl = center + 3 * sigma,
    .size = size,
    .role = get_role (self->roles, self->n_points),
  };

  if (chart->kind != OQC_CONTROL_INDIVIDUALS && chart->kind != OQC_CONTROL_MEANS && point.lcl < 0)
    point.lcl = 0;
  if (chart->kind == OQC_CONTROL_FRACTIONS && point.ucl > 1)
    point.ucl = 1;

  if (point.role != OQC_POINT_EXCLUDED && !isnan (value))
    {
      gboolean is_beyond = value < point.lcl || value > point.ucl;

      point.signals = is_beyond << OQC_SIGNAL_BEYOND_LIMITS;
      if (is_symmetric && sigma > 0)
        point.signals |= apply_run_rules (self, (value - center) / sigma);
      else if (self->n_scores > 0)
        *self = (Plotter){ .chart = chart, .roles = self->roles, .n_points = self->n_points };
      chart->n_beyond += is_beyond;
      chart->n_signalling += point.signals != 0;
    }

  gboolean is_first = self->n_points++ == 0;

  chart->center = is_first || chart->center == center ? center : NAN;
  chart->lcl = is_first || chart->lcl == point.lcl ? point.lcl : NAN;
  chart->ucl = is_first || chart->ucl == point.ucl ? point.ucl : NAN;
  if (self->n_points > chart->n_dropped)
    g_array_append_val (chart->points, point);
}

double *
oqc_control_chart_dup_baseline (const double *values, const guint *sizes, const guint8 *roles,
                                gsize n_points)
{
  GArray *baseline = g_array_new (FALSE, FALSE, sizeof (double));

  for (gsize i = 0; i < n_points; i++)
    for (guint j = 0; j < (sizes != NULL ? sizes[i] : 1); j++)
      {
        double value = get_role (roles, i) == OQC_POINT_BASELINE ? values[baseline->len] : NAN;

        g_array_append_val (baseline, value);
      }
  return (double *) g_array_free (baseline, FALSE);
}

static void
draw_imr (const double *values, const guint8 *roles, gsize n_values, gsize n_points,
          OqcControlChart *individuals, OqcControlChart *moving_ranges)
{
  g_autofree double *copy =
      roles != NULL ? oqc_control_chart_dup_baseline (values, NULL, roles, n_values) : NULL;
  const double *baseline = roles != NULL ? copy : values;
  double mean = oqc_spread_summarize (baseline, n_values).mean;
  double sigma = oqc_spread_from_moving_ranges (baseline, n_values);
  double mean_range = oqc_spread_get_d2 (2) * sigma;
  double range_sigma = oqc_spread_get_d3 (2) * sigma;
  Plotter upper = start (individuals, OQC_CONTROL_INDIVIDUALS, sigma, roles, n_points);
  Plotter lower = start (moving_ranges, OQC_CONTROL_MOVING_RANGES, sigma, roles, n_points);

  individuals->n_dropped = moving_ranges->n_dropped = n_values - n_points;
  for (gsize i = 0; i < n_values; i++)
    {
      gboolean has_range = i > 0 && get_role (roles, i - 1) != OQC_POINT_EXCLUDED;

      plot (&upper, values[i], 1, mean, sigma, TRUE);
      plot (&lower, has_range ? fabs (values[i] - values[i - 1]) : NAN, 2, mean_range, range_sigma,
            FALSE);
    }
}

void
oqc_control_chart_imr (const double *values, const guint8 *roles, gsize n_values,
                       OqcControlChart *individuals, OqcControlChart *moving_ranges)
{
  draw_imr (values, roles, n_values, n_values, individuals, moving_ranges);
}

void
oqc_control_chart_imr_latest (const double *values, gsize n_values, gsize n_kept,
                              OqcControlChart *individuals, OqcControlChart *moving_ranges)
{
  draw_imr (values, NULL, n_values, MIN (n_kept, n_values), individuals, moving_ranges);
}

void
oqc_control_chart_xbar_r (const double *values, const guint *sizes, const guint8 *roles,
                          gsize n_subgroups, OqcControlChart *means, OqcControlChart *ranges)
{
  g_autofree double *copy =
      roles != NULL ? oqc_control_chart_dup_baseline (values, sizes, roles, n_subgroups) : NULL;
  const double *baseline = roles != NULL ? copy : values;
  double sigma = oqc_spread_from_subgroups (baseline, sizes, n_subgroups);
  Plotter upper = start (means, OQC_CONTROL_MEANS, sigma, roles, n_subgroups);
  Plotter lower = start (ranges, OQC_CONTROL_RANGES, sigma, roles, n_subgroups);
  gsize n_values = 0;

  for (gsize i = 0; i < n_subgroups; i++)
    n_values += sizes[i];

  double mean = oqc_spread_summarize (baseline, n_values).mean;

  for (gsize i = 0; i < n_subgroups; values += sizes[i++])
    {
      OqcSummary subgroup = oqc_spread_summarize (values, sizes[i]);

      plot (&upper, subgroup.mean, subgroup.n, mean, sigma / sqrt (subgroup.n), TRUE);
      if (subgroup.n >= 2)
        plot (&lower, subgroup.max - subgroup.min, subgroup.n,
              oqc_spread_get_d2 (subgroup.n) * sigma, oqc_spread_get_d3 (subgroup.n) * sigma,
              FALSE);
      else
        plot (&lower, NAN, subgroup.n, NAN, NAN, FALSE);
    }
}

void
oqc_control_chart_p (const guint *defectives, const guint *sizes, const guint8 *roles,
                     gsize n_samples, OqcControlChart *fractions)
{
  Plotter plotter = start (fractions, OQC_CONTROL_FRACTIONS, NAN, roles, n_samples);
  double defective = 0;
  double inspected = 0;

  for (gsize i = 0; i < n_samples; i++)
    if (get_role (roles, i) == OQC_POINT_BASELINE)
      {
        defective += defectives[i];
        inspected += sizes[i];
      }

  double p = inspected > 0 ? defective / inspected : NAN;

  for (gsize i = 0; i < n_samples; i++)
    plot (&plotter, (double) defectives[i] / sizes[i], sizes[i], p, sqrt (p * (1 - p) / sizes[i]),
          sizes[i] * MIN (p, 1 - p) >= LEAST_EXPECTED_COUNT);
}

void
oqc_control_chart_clear (OqcControlChart *self)
{
  g_clear_pointer (&self->points, g_array_unref);
}

const OqcControlPoint *
oqc_control_chart_get_point (const OqcControlChart *self, guint index)
{
  return &g_array_index (self->points, OqcControlPoint, index);
}
