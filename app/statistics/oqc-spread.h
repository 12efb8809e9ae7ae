/* Estimates of a process's mean and sigma. Values that are NAN are left out, and so is a moving
 * range that would span one. What too few values cannot give is NAN. */
#pragma once

#include <glib.h>

/* The mean and the standard deviation of the range of @n normal values, in sigmas; @n >= 2.
 * Up to 25, d2 is rounded to three decimals, as in the tables behind published limits. */
double oqc_spread_get_d2 (guint n);
double oqc_spread_get_d3 (guint n);

typedef struct
{
  guint n;
  double mean, min, max;
  double sigma; /* the sample's standard deviation, with n - 1 */
} OqcSummary;

OqcSummary oqc_spread_summarize (const double *values, gsize n_values);

/* The mean moving range, over d2. */
double oqc_spread_from_moving_ranges (const double *values, gsize n_values);
/* The mean of each subgroup's range over its d2, weighted by its precision where sizes differ.
 * @values has the subgroups one after another; those of one value tell nothing. */
double oqc_spread_from_subgroups (const double *values, const guint *sizes, gsize n_subgroups);
