#include "app/statistics/oqc-gauge.h"

#include "app/statistics/oqc-spread.h"

#include <math.h>

/* The regularized incomplete beta function, by its hypergeometric series, whose terms are all
 * positive. It converges fast below the distribution's mean. */
static double
sum_beta (double x, double a, double b)
{
  double term = 1;
  double sum = 0;

  for (guint n = 0; term > sum * 1e-16; n++)
    {
      sum += term;
      term *= x * (a + b + n) / (a + 1 + n);
    }
  return sum / a * exp (a * log (x) + b * log1p (-x) + lgamma (a + b) - lgamma (a) - lgamma (b));
}

double
oqc_gauge_find_f_tail (double f, double df_above, double df_below)
{
  double a = df_below / 2;
  double b = df_above / 2;
  double x = a / (a + b * f);

  return x < (a + 1) / (a + b + 2) ? sum_beta (x, a, b) : 1 - sum_beta (1 - x, b, a);
}

static void
add_squares (OqcGaugeStudy *self, const double *values)
{
  guint n_cells = self->n_parts * self->n_operators;
  OqcSummary all = oqc_spread_summarize (values, n_cells * self->n_trials);
  g_autofree double *cells = g_new0 (double, n_cells);
  g_autofree double *parts = g_new0 (double, self->n_parts);
  g_autofree double *operators = g_new0 (double, self->n_operators);

  for (guint i = 0; i < n_cells; i++)
    {
      OqcSummary cell = oqc_spread_summarize (values + i * self->n_trials, self->n_trials);

      cells[i] = cell.mean - all.mean;
      parts[i / self->n_operators] += cells[i] / self->n_operators;
      operators[i % self->n_operators] += cells[i] / self->n_parts;
      self->error.ss += cell.sigma * cell.sigma * (self->n_trials - 1);
    }
  for (guint i = 0; i < n_cells; i++)
    {
      double part = parts[i / self->n_operators];
      double person = operators[i % self->n_operators];

      self->parts.ss += self->n_trials * part * part;
      self->operators.ss += self->n_trials * person * person;
      self->interaction.ss += self->n_trials * pow (cells[i] - part - person, 2);
    }

  /* Rounding must not look like an effect when the readings repeat exactly. */
  double noise = pow (1e-13 * fmax (fabs (all.min), fabs (all.max)), 2) * all.n;

  self->operators.ss = self->operators.ss > noise ? self->operators.ss : 0;
  self->interaction.ss = self->interaction.ss > noise ? self->interaction.ss : 0;
}

static void
complete_row (OqcAnovaRow *row, guint df, const OqcAnovaRow *against)
{
  row->df = df;
  row->ms = df > 0 ? row->ss / df : NAN;
  row->f = against != NULL ? row->ms / against->ms : NAN;
  row->p =
      against != NULL && !isnan (row->f) ? oqc_gauge_find_f_tail (row->f, df, against->df) : NAN;
}

static void
find_variances (OqcGaugeStudy *self, double *variances)
{
  double repeatability = self->error.ms;

  self->pooled = !(self->interaction.p < OQC_GAUGE_POOLING_P);
  if (self->pooled)
    repeatability =
        (self->error.ss + self->interaction.ss) / (self->error.df + self->interaction.df);

  double floor_ms = self->pooled ? repeatability : self->interaction.ms;

  /* fmax() also turns the NAN of a single operator into 0. */
  variances[OQC_GAUGE_REPEATABILITY] = repeatability;
  variances[OQC_GAUGE_INTERACTION] = fmax (0, (floor_ms - repeatability) / self->n_trials);
  variances[OQC_GAUGE_OPERATOR] =
      fmax (0, (self->operators.ms - floor_ms) / (self->n_parts * self->n_trials));
  variances[OQC_GAUGE_PART] =
      fmax (0, (self->parts.ms - floor_ms) / (self->n_operators * self->n_trials));
  variances[OQC_GAUGE_REPRODUCIBILITY] =
      variances[OQC_GAUGE_OPERATOR] + variances[OQC_GAUGE_INTERACTION];
  variances[OQC_GAUGE_GRR] = repeatability + variances[OQC_GAUGE_REPRODUCIBILITY];
  variances[OQC_GAUGE_TOTAL] = variances[OQC_GAUGE_GRR] + variances[OQC_GAUGE_PART];
}

OqcGaugeStudy
oqc_gauge_analyze (const double *values, guint n_parts, guint n_operators, guint n_trials,
                   double tolerance)
{
  OqcGaugeStudy self = { .n_parts = n_parts, .n_operators = n_operators, .n_trials = n_trials };
  double variances[OQC_GAUGE_N_SOURCES];

  g_assert (n_parts >= 2 && n_operators >= 1 && n_trials >= 2);
  add_squares (&self, values);
  complete_row (&self.error, n_parts * n_operators * (n_trials - 1), NULL);
  complete_row (&self.interaction, (n_parts - 1) * (n_operators - 1), &self.error);
  complete_row (&self.operators, n_operators - 1, &self.interaction);
  complete_row (&self.parts, n_parts - 1, n_operators > 1 ? &self.interaction : &self.error);
  find_variances (&self, variances);

  for (int i = 0; i < OQC_GAUGE_N_SOURCES; i++)
    self.components[i] = (OqcGaugeComponent){
      .variance = variances[i],
      .sigma = sqrt (variances[i]),
      .contribution = 100 * variances[i] / variances[OQC_GAUGE_TOTAL],
      .of_study = 100 * sqrt (variances[i] / variances[OQC_GAUGE_TOTAL]),
      .of_tolerance = 100 * OQC_GAUGE_STUDY_SIGMAS * sqrt (variances[i]) / tolerance,
    };
  self.ndc =
      variances[OQC_GAUGE_GRR] > 0
          ? fmax (1, floor (1.41 * sqrt (variances[OQC_GAUGE_PART] / variances[OQC_GAUGE_GRR])))
          : NAN;
  return self;
}
