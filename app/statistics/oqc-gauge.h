/* Gauge repeatability and reproducibility of a crossed, balanced study, by ANOVA. */
#pragma once

#include <glib.h>

/* The interaction is pooled into repeatability when its p is at least this. */
#define OQC_GAUGE_POOLING_P 0.05
/* The study variation of a source, in its sigmas. */
#define OQC_GAUGE_STUDY_SIGMAS 6

typedef struct
{
  guint df;
  double ss, ms, f, p; /* NAN where undefined */
} OqcAnovaRow;

typedef enum
{
  OQC_GAUGE_GRR,
  OQC_GAUGE_REPEATABILITY,
  OQC_GAUGE_REPRODUCIBILITY, /* the next two together */
  OQC_GAUGE_OPERATOR,
  OQC_GAUGE_INTERACTION,
  OQC_GAUGE_PART,
  OQC_GAUGE_TOTAL,
  OQC_GAUGE_N_SOURCES,
} OqcGaugeSource;

typedef struct
{
  double variance, sigma;        /* an estimate below 0 is 0 */
  double contribution;           /* % of the total variance */
  double of_study, of_tolerance; /* % of the total sigma, and of the tolerance */
} OqcGaugeComponent;

typedef struct
{
  guint n_parts, n_operators, n_trials;
  OqcAnovaRow parts, operators, interaction, error; /* before any pooling */
  gboolean pooled;
  OqcGaugeComponent components[OQC_GAUGE_N_SOURCES];
  double ndc; /* distinct categories, truncated but at least 1; NAN if the gauge does not vary */
} OqcGaugeStudy;

/* @values is indexed [part][operator][trial], with at least two parts and two trials.
 * @tolerance is the upper limit less the lower one, or NAN. */
OqcGaugeStudy oqc_gauge_analyze (const double *values, guint n_parts, guint n_operators,
                                 guint n_trials, double tolerance);

/* Returns: the probability that an F ratio exceeds @f. */
double oqc_gauge_find_f_tail (double f, double df_above, double df_below);
