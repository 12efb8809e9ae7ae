#include "app/statistics/oqc-spread.h"

#include <math.h>

#define MOST_TABULATED 25
#define STEP 0.125
#define N_STEPS 129 /* from -8 to 8 sigmas */

typedef struct
{
  double d2, d3;
} RangeMoments;

/* With F the normal distribution, the sample straddles x < y with the probability
 * 1 - F(y)^n - (1 - F(x))^n + (F(y) - F(x))^n. Its integral along x = y is E(R), and over the half
 * plane E(R²) / 2. */
static RangeMoments
integrate_range (guint n)
{
  double below[N_STEPS], all_below[N_STEPS], all_above[N_STEPS];
  double first = 0;
  double second = 0;

  for (int i = 0; i < N_STEPS; i++)
    {
      below[i] = erfc (((N_STEPS - 1) / 2.0 - i) * STEP / G_SQRT2) / 2;
      all_below[i] = pow (below[i], n);
      all_above[i] = pow (1 - below[i], n);
      first += (1 - all_below[i] - all_above[i]) * STEP;
      for (int j = 0; j < i; j++)
        second += (1 - all_below[i] - all_above[j] + pow (below[i] - below[j], n)) * STEP * STEP;
    }
  /* The trapezoid's edge on the diagonal, and its Euler-Maclaurin correction. */
  second += first * STEP / 2 - STEP * STEP / 12;
  return (RangeMoments){ first, sqrt (2 * second - first * first) };
}

static RangeMoments
get_range_moments (guint n)
{
  static GMutex mutex;
  static GHashTable *known;

  g_mutex_lock (&mutex);
  if (known == NULL)
    known = g_hash_table_new (NULL, NULL);

  RangeMoments *moments = g_hash_table_lookup (known, GUINT_TO_POINTER (n));

  if (moments == NULL)
    {
      moments = g_new (RangeMoments, 1);
      *moments = integrate_range (n);
      g_hash_table_insert (known, GUINT_TO_POINTER (n), moments);
    }
  g_mutex_unlock (&mutex);
  return *moments;
}

double
oqc_spread_get_d2 (guint n)
{
  double d2 = get_range_moments (n).d2;

  return n <= MOST_TABULATED ? round (d2 * 1000) / 1000 : d2;
}

double
oqc_spread_get_d3 (guint n)
{
  return get_range_moments (n).d3;
}

/* Welford's method: equal values give a sigma of exactly 0, and a large offset costs no digits. */
OqcSummary
oqc_spread_summarize (const double *values, gsize n_values)
{
  OqcSummary summary = { .min = NAN, .max = NAN };
  double squares = 0;

  for (gsize i = 0; i < n_values; i++)
    if (!isnan (values[i]))
      {
        double step = values[i] - summary.mean;

        summary.mean += step / ++summary.n;
        squares += step * (values[i] - summary.mean);
        summary.min = summary.min < values[i] ? summary.min : values[i];
        summary.max = summary.max > values[i] ? summary.max : values[i];
      }
  summary.mean = summary.n > 0 ? summary.mean : NAN;
  summary.sigma = summary.n > 1 ? sqrt (squares / (summary.n - 1)) : NAN;
  return summary;
}

double
oqc_spread_from_moving_ranges (const double *values, gsize n_values)
{
  double sum = 0;
  guint count = 0;

  for (gsize i = 1; i < n_values; i++)
    if (!isnan (values[i] - values[i - 1]))
      {
        sum += fabs (values[i] - values[i - 1]);
        count++;
      }
  return count > 0 ? sum / count / oqc_spread_get_d2 (2) : NAN;
}

double
oqc_spread_from_subgroups (const double *values, const guint *sizes, gsize n_subgroups)
{
  double sum = 0;
  double weights = 0;

  for (gsize i = 0; i < n_subgroups; values += sizes[i++])
    {
      OqcSummary subgroup = oqc_spread_summarize (values, sizes[i]);

      if (subgroup.n < 2)
        continue;

      double d2 = oqc_spread_get_d2 (subgroup.n);
      double weight = pow (d2 / oqc_spread_get_d3 (subgroup.n), 2);

      sum += weight * (subgroup.max - subgroup.min) / d2;
      weights += weight;
    }
  return weights > 0 ? sum / weights : NAN;
}
