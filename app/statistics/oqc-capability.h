/* How a process fits its limits. Whatever is undefined is NAN: an index whose limit is NAN, and
 * every index when there are under two values or they do not vary. */
#pragma once

#include <glib.h>

typedef struct
{
  guint n;
  double mean, min, max;
  double sigma_within, sigma_overall;
  double lsl, usl;
  double cp, cpl, cpu, cpk; /* by the within sigma; with one limit, Cpk is that side's */
  double pp, ppl, ppu, ppk; /* by the overall sigma */
  guint n_below, n_above;   /* values outside the limits */
  double expected_ppm;      /* outside them, if normal with the overall sigma */
} OqcCapability;

/* @values are in the order measured, as the within sigma comes from their moving ranges. Those
 * that are NAN are left out. */
OqcCapability oqc_capability_from_individuals (const double *values, gsize n_values, double lsl,
                                               double usl);
/* @values has the subgroups one after another; the within sigma comes from their ranges. */
OqcCapability oqc_capability_from_subgroups (const double *values, const guint *sizes,
                                             gsize n_subgroups, double lsl, double usl);
