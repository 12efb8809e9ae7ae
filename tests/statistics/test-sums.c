/* Against values that follow from formulas, or from small cases worked by hand. */
#include "app/statistics/oqc-capability.h"
#include "app/statistics/oqc-control-chart.h"
#include "app/statistics/oqc-gauge.h"
#include "app/statistics/oqc-lifetime.h"
#include "app/statistics/oqc-spread.h"

#include <math.h>

#define assert_near(a, b) g_assert_cmpfloat_with_epsilon (a, b, 1e-6)

static double
draw_normal (GRand *dice)
{
  double radius = sqrt (-2 * log (1 - g_rand_double (dice)));

  return radius * cos (2 * G_PI * g_rand_double (dice));
}

static void
test_range_constants (void)
{
  g_assert_cmpfloat (oqc_spread_get_d2 (2), ==, 1.128);
  g_assert_cmpfloat (oqc_spread_get_d2 (5), ==, 2.326);
  assert_near (oqc_spread_get_d3 (2), sqrt (2 - 4 / G_PI));
  assert_near (oqc_spread_get_d3 (3), sqrt (2 + (3 * sqrt (3) - 9) / G_PI));
}

/* No table reaches the size of a lot's sample, so simulate. */
static void
test_large_subgroups (void)
{
  enum
  {
    SIZE = 200,
    COUNT = 500
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (7);
  g_autofree double *values = g_new (double, SIZE *COUNT);
  guint sizes[COUNT];

  for (guint i = 0; i < SIZE * COUNT; i++)
    {
      values[i] = 3 * draw_normal (random);
      sizes[i / SIZE] = SIZE;
    }
  g_assert_cmpfloat_with_epsilon (oqc_spread_from_subgroups (values, sizes, COUNT), 3, 0.05);
}

static void
test_capability (void)
{
  const double values[] = { 1, 3, NAN, 7, 5 };
  OqcCapability both = oqc_capability_from_individuals (values, 5, 2, 16);
  OqcCapability upper = oqc_capability_from_individuals (values, 5, NAN, 7);
  OqcCapability flat = oqc_capability_from_individuals ((double[]){ 0.1, 0.1, 0.1 }, 3, 0, 1);

  assert_near (both.sigma_within, 2 / 1.128);
  assert_near (both.sigma_overall, sqrt (20.0 / 3));
  assert_near (both.cp, 14 * 1.128 / 12);
  assert_near (both.cpk, 2 * 1.128 / 6);
  assert_near (both.ppk, 2 / sqrt (60));
  g_assert_cmpuint (both.n_below, ==, 1);
  assert_near (upper.cpk, 3 * 1.128 / 6);
  g_assert_true (isnan (upper.cp) && isnan (upper.cpl) && upper.n_above == 0);
  g_assert_true (flat.sigma_overall == 0 && isnan (flat.cpk) && isnan (flat.ppk));
  g_assert_true (isnan (oqc_capability_from_individuals (values, 1, 0, 9).cpk));
  g_assert_true (isnan (oqc_capability_from_individuals (NULL, 0, 0, 9).mean));
  g_assert_cmpfloat_with_epsilon (
      oqc_capability_from_individuals ((double[]){ -1, 0, 1 }, 3, -3, 3).expected_ppm, 2699.8, 0.1);
}

/* After a baseline with mean 0 and sigma 1, only the last of @later may signal, and only so. */
static void
check_rule (const double *later, gsize n_later, guint signals)
{
  for (int side = -1; side <= 1; side += 2)
    {
      double values[16] = { 0.564, -0.564, 0 };
      guint8 roles[16] = { OQC_POINT_BASELINE, OQC_POINT_BASELINE, OQC_POINT_LATER };
      g_auto (OqcControlChart) chart = { 0 };
      g_auto (OqcControlChart) ranges = { 0 };

      for (gsize i = 0; i < n_later; i++)
        {
          values[3 + i] = side * later[i];
          roles[3 + i] = OQC_POINT_LATER;
        }
      oqc_control_chart_imr (values, roles, 3 + n_later, &chart, &ranges);
      assert_near (chart.ucl, 3);
      g_assert_cmpuint (oqc_control_chart_get_point (&chart, 2 + n_later)->signals, ==, signals);
      g_assert_cmpuint (chart.n_signalling, ==, signals != 0);
    }
}

#define CHECK_RULE(signals, ...)                                                                   \
  check_rule ((double[]){ __VA_ARGS__ }, G_N_ELEMENTS (((double[]){ __VA_ARGS__ })), signals)

static void
test_run_rules (void)
{
  CHECK_RULE (1 << OQC_SIGNAL_BEYOND_LIMITS, 3.01);
  CHECK_RULE (0, 2.99);
  CHECK_RULE (1 << OQC_SIGNAL_SHIFT, .1, .1, .1, .1, .1, .1, .1, .1, .1);
  CHECK_RULE (0, .1, .1, .1, .1, 0, .1, .1, .1, .1, .1);
  CHECK_RULE (1 << OQC_SIGNAL_TREND, -.9, -.5, -.1, .1, .5, .9);
  CHECK_RULE (0, -.9, -.5, -.1, -.1, .5, .9);
  CHECK_RULE (1 << OQC_SIGNAL_TWO_OF_THREE, 2.1, 0, 2.1);
  CHECK_RULE (0, 2.1, -2.1, 0, 2.1);
  CHECK_RULE (1 << OQC_SIGNAL_FOUR_OF_FIVE, 1.1, 1.1, 0, 1.1, 1.1);
  CHECK_RULE (0, 1.1, 1.1, 0, 0, 1.1, 1.1);
}

static void
test_excluded_point (void)
{
  const guint8 roles[] = { 0, 0, OQC_POINT_EXCLUDED, 0, 0 };
  g_auto (OqcControlChart) chart = { 0 };
  g_auto (OqcControlChart) ranges = { 0 };

  oqc_control_chart_imr ((double[]){ 1, 3, 99, 7, 5 }, roles, 5, &chart, &ranges);
  assert_near (chart.center, 4);
  assert_near (ranges.center, 2);
  g_assert_cmpuint (chart.n_beyond + ranges.n_beyond, ==, 0);
}

static void
test_varying_sizes (void)
{
  g_auto (OqcControlChart) p = { 0 };
  g_auto (OqcControlChart) means = { 0 };
  g_auto (OqcControlChart) ranges = { 0 };

  oqc_control_chart_p ((guint[]){ 20, 30 }, (guint[]){ 100, 400 }, NULL, 2, &p);
  assert_near (p.center, 0.1);
  assert_near (oqc_control_chart_get_point (&p, 0)->ucl, 0.19);
  assert_near (oqc_control_chart_get_point (&p, 1)->lcl, 0.055);
  g_assert_true (isnan (p.ucl) && p.n_beyond == 1);

  oqc_control_chart_xbar_r ((double[]){ 0, 1.128, 5 }, (guint[]){ 2, 1 }, NULL, 2, &means, &ranges);
  assert_near (means.center, 6.128 / 3);
  assert_near (oqc_control_chart_get_point (&means, 0)->ucl, means.center + 3 / G_SQRT2);
  assert_near (oqc_control_chart_get_point (&means, 1)->ucl, means.center + 3);
  g_assert_true (isnan (oqc_control_chart_get_point (&ranges, 1)->value));
}

/* Most samples of a good process have no defective, and that is no shift. */
static void
test_rare_defectives (void)
{
  guint defectives[20] = { 1 };
  guint sizes[20];
  g_auto (OqcControlChart) p = { 0 };

  for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++)
    sizes[i] = 80;
  oqc_control_chart_p (defectives, sizes, NULL, 20, &p);
  g_assert_cmpuint (oqc_control_chart_get_point (&p, 19)->signals, ==, 0);
}

static void
test_f_tail (void)
{
  for (int i = -3; i <= 6; i++)
    {
      double f = pow (3, i);

      assert_near (oqc_gauge_find_f_tail (f, 2, 60), pow (1 + f / 30, -30));
      assert_near (oqc_gauge_find_f_tail (f, 1, 1), 1 - 2 / G_PI * atan (sqrt (f)));
    }
  assert_near (oqc_gauge_find_f_tail (1, 5000, 5000), 0.5);
  assert_near (oqc_gauge_find_f_tail (0, 3, 4), 1);
  assert_near (oqc_gauge_find_f_tail (INFINITY, 3, 4), 0);
}

/* Effects of ±10, ±3 and ±2, and errors of ±1: mean squares of 800, 72, 32 and 2. */
static void
test_gauge_keeps_interaction (void)
{
  const double values[] = { 14, 16, 4, 6, -10, -8, -12, -10 };
  OqcGaugeStudy gauge = oqc_gauge_analyze (values, 2, 2, 2, 60);

  g_assert_false (gauge.pooled);
  assert_near (gauge.interaction.f, 16);
  assert_near (gauge.components[OQC_GAUGE_REPEATABILITY].variance, 2);
  assert_near (gauge.components[OQC_GAUGE_INTERACTION].variance, 15);
  assert_near (gauge.components[OQC_GAUGE_OPERATOR].variance, 10);
  assert_near (gauge.components[OQC_GAUGE_PART].variance, 192);
  assert_near (gauge.components[OQC_GAUGE_GRR].of_tolerance, 10 * sqrt (27));
  assert_near (gauge.ndc, 3);
}

static void
test_gauge_edges (void)
{
  OqcGaugeStudy alone = oqc_gauge_analyze ((double[]){ 0, 2, 10, 12 }, 2, 1, 2, NAN);
  OqcGaugeStudy coarse =
      oqc_gauge_analyze ((double[]){ .1, .1, .1, .1, .7, .7, .7, .7 }, 2, 2, 2, NAN);

  assert_near (alone.components[OQC_GAUGE_GRR].variance, 2);
  assert_near (alone.components[OQC_GAUGE_PART].variance, 49);
  g_assert_true (coarse.components[OQC_GAUGE_GRR].variance == 0 && isnan (coarse.ndc));
}

static void
test_lifetime_interval_covers_the_truth (void)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (6);
  double hours[21], light[21];
  guint n_covered = 0;

  for (guint trial = 0; trial <= 200; trial++)
    {
      for (guint i = 0; i < G_N_ELEMENTS (hours); i++)
        {
          hours[i] = 50.0 * i;
          light[i] = 100 * exp2 (-pow (hours[i] / 12000, 0.7))
                     * (1 + (trial > 0 ? 0.003 * draw_normal (dice) : 0));
        }

      OqcLifetime life = oqc_lifetime_estimate (hours, light, G_N_ELEMENTS (hours));

      if (trial == 0)
        g_assert_cmpfloat_with_epsilon (life.half, 12000, 1);
      else
        n_covered += life.low <= 12000 && 12000 <= life.high;
    }
  g_test_message ("covered in %u of 200", n_covered);
  g_assert_cmpuint (n_covered, >=, 182);
  g_assert_cmpuint (n_covered, <=, 197);

  g_assert_true (isnan (oqc_lifetime_estimate (hours, light, 5).half));
  for (guint i = 0; i < G_N_ELEMENTS (hours); i++)
    light[i] = 100 + i;
  g_assert_true (isinf (oqc_lifetime_estimate (hours, light, G_N_ELEMENTS (hours)).half));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/sums/range-constants", test_range_constants);
  g_test_add_func ("/sums/large-subgroups", test_large_subgroups);
  g_test_add_func ("/sums/capability", test_capability);
  g_test_add_func ("/sums/run-rules", test_run_rules);
  g_test_add_func ("/sums/excluded-point", test_excluded_point);
  g_test_add_func ("/sums/varying-sizes", test_varying_sizes);
  g_test_add_func ("/sums/rare-defectives", test_rare_defectives);
  g_test_add_func ("/sums/f-tail", test_f_tail);
  g_test_add_func ("/sums/gauge-keeps-interaction", test_gauge_keeps_interaction);
  g_test_add_func ("/sums/gauge-edges", test_gauge_edges);
  g_test_add_func ("/sums/lifetime-interval", test_lifetime_interval_covers_the_truth);
  return g_test_run ();
}
