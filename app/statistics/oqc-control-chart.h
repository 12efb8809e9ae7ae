/* Shewhart charts with three-sigma limits. What too few points cannot give is NAN. */
#pragma once

#include <glib.h>

/* Limits from fewer points are provisional. */
#define OQC_CONTROL_ENOUGH_POINTS 20

typedef enum
{
  OQC_POINT_BASELINE, /* phase 1: sets the limits, and is judged against them */
  OQC_POINT_LATER,    /* phase 2: only judged */
  OQC_POINT_EXCLUDED, /* neither */
} OqcPointRole;

/* Nelson's rules 1, 2, 3, 5 and 6. Each marks the point that completes its pattern. All but the
 * first need a symmetric statistic: they skip ranges, and p where under 5 defectives are expected.
 */
typedef enum
{
  OQC_SIGNAL_BEYOND_LIMITS,
  OQC_SIGNAL_SHIFT,
  OQC_SIGNAL_TREND,
  OQC_SIGNAL_TWO_OF_THREE,
  OQC_SIGNAL_FOUR_OF_FIVE,
  OQC_N_SIGNALS,
} OqcSignal;

/* "beyond-limits" */
const char *oqc_signal_get_name (OqcSignal signal);
/* "beyond the limits" */
const char *oqc_signal_get_wording (OqcSignal signal);

typedef struct
{
  double value; /* NAN for the first moving range, and for the range of one value */
  double center, lcl, ucl;
  guint size;
  guint8 role;    /* OqcPointRole */
  guint8 signals; /* 1 << OqcSignal */
} OqcControlPoint;

typedef enum
{
  OQC_CONTROL_INDIVIDUALS,
  OQC_CONTROL_MOVING_RANGES,
  OQC_CONTROL_MEANS,
  OQC_CONTROL_RANGES,
  OQC_CONTROL_FRACTIONS,
} OqcControlKind;

typedef struct
{
  OqcControlKind kind;
  double center, lcl, ucl; /* NAN where they differ from point to point, with the size */
  double sigma;            /* of single values; NAN for fractions */
  GArray *points;          /* of OqcControlPoint, one for each value or subgroup */
  guint n_dropped;         /* earlier points, which it has counted but not kept */
  guint n_signalling;      /* points with any signal */
  guint n_beyond;
} OqcControlChart;

/* In each, @roles (nullable: all baseline) has an OqcPointRole for each point. */

void oqc_control_chart_imr (const double *values, const guint8 *roles, gsize n_values,
                            OqcControlChart *individuals, OqcControlChart *moving_ranges);
/* The same with only the latest @n_kept points, as all would cost more than all else. */
void oqc_control_chart_imr_latest (const double *values, gsize n_values, gsize n_kept,
                                   OqcControlChart *individuals, OqcControlChart *moving_ranges);
/* @values has the subgroups one after another; no size is 0. */
void oqc_control_chart_xbar_r (const double *values, const guint *sizes, const guint8 *roles,
                               gsize n_subgroups, OqcControlChart *means, OqcControlChart *ranges);
void oqc_control_chart_p (const guint *defectives, const guint *sizes, const guint8 *roles,
                          gsize n_samples, OqcControlChart *fractions);
/* Frees the points, and keeps the rest. */
void oqc_control_chart_clear (OqcControlChart *self);

const OqcControlPoint *oqc_control_chart_get_point (const OqcControlChart *self, guint index);

/* Returns: (transfer full): @values with NAN for all that are not baseline. @sizes is nullable. */
double *oqc_control_chart_dup_baseline (const double *values, const guint *sizes,
                                        const guint8 *roles, gsize n_points);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcControlChart, oqc_control_chart_clear)
