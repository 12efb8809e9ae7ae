#include "app/statistics/oqc-capability.h"

#include "app/statistics/oqc-spread.h"

#include <math.h>

static double
count_three_sigmas (double distance, double sigma)
{
  return sigma > 0 ? distance / (3 * sigma) : NAN;
}

static double
find_tail (double index)
{
  return isnan (index) ? 0 : erfc (3 * index / G_SQRT2) / 2;
}

static OqcCapability
compute (const double *values, gsize n_values, double sigma_within, double lsl, double usl)
{
  OqcSummary all = oqc_spread_summarize (values, n_values);
  OqcCapability self = {
    .n = all.n,
    .mean = all.mean,
    .min = all.min,
    .max = all.max,
    .sigma_within = sigma_within,
    .sigma_overall = all.sigma,
    .lsl = lsl,
    .usl = usl,
    .cp = count_three_sigmas ((usl - lsl) / 2, sigma_within),
    .cpl = count_three_sigmas (all.mean - lsl, sigma_within),
    .cpu = count_three_sigmas (usl - all.mean, sigma_within),
    .pp = count_three_sigmas ((usl - lsl) / 2, all.sigma),
    .ppl = count_three_sigmas (all.mean - lsl, all.sigma),
    .ppu = count_three_sigmas (usl - all.mean, all.sigma),
  };

  /* fmin() passes over a NAN. */
  self.cpk = fmin (self.cpl, self.cpu);
  self.ppk = fmin (self.ppl, self.ppu);
  self.expected_ppm = isnan (self.ppk) ? NAN : 1e6 * (find_tail (self.ppl) + find_tail (self.ppu));
  for (gsize i = 0; i < n_values; i++)
    {
      self.n_below += values[i] < lsl;
      self.n_above += values[i] > usl;
    }
  return self;
}

OqcCapability
oqc_capability_from_individuals (const double *values, gsize n_values, double lsl, double usl)
{
  return compute (values, n_values, oqc_spread_from_moving_ranges (values, n_values), lsl, usl);
}

OqcCapability
oqc_capability_from_subgroups (const double *values, const guint *sizes, gsize n_subgroups,
                               double lsl, double usl)
{
  gsize n_values = 0;

  for (gsize i = 0; i < n_subgroups; i++)
    n_values += sizes[i];
  return compute (values, n_values, oqc_spread_from_subgroups (values, sizes, n_subgroups), lsl,
                  usl);
}
