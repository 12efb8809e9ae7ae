#include "sequences/oqc-line-sums.h"

#include <math.h>
#include <stdlib.h>

/* In lines. A closer look only costs time, so it is taken from just under half of one. */
#define SUSPECT_EXCESS 0.45
#define UNEXPLAINED_EXCESS 0.75
#define FAULTY_EXCESS 0.5

guint
oqc_line_set_count (const OqcLineSet *self, guint n_lines)
{
  return self->first < n_lines ? (n_lines - self->first - 1) / self->stride + 1 : 0;
}

static int
compare (const void *a, const void *b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

static double
get_dark (const OqcLineSurvey *self)
{
  return (self->dark_before + self->dark_after) / 2;
}

double
oqc_line_survey_get_line (const OqcLineSurvey *self, guint rank)
{
  double lines[OQC_LINE_GROUPS];

  for (guint group = 0; group < OQC_LINE_GROUPS; group++)
    lines[group] = (self->groups[group] - get_dark (self))
                   / oqc_line_set_count (&(OqcLineSet){ .first = group, .stride = OQC_LINE_GROUPS },
                                         self->n_lines);
  qsort (lines, OQC_LINE_GROUPS, sizeof *lines, compare);
  return lines[rank];
}

double
oqc_line_survey_get_excess (const OqcLineSurvey *self, const OqcLineSet *set, double amperes,
                            double line_a)
{
  return (amperes - get_dark (self)) / line_a - oqc_line_set_count (set, self->n_lines);
}

gboolean
oqc_line_excess_is_suspect (double excess)
{
  return fabs (excess) > SUSPECT_EXCESS;
}

gboolean
oqc_line_survey_is_explained (const OqcLineSurvey *self, OqcAxis axis, const OqcLineAdvice *advice,
                              double line_a)
{
  for (guint group = 0; group < OQC_LINE_GROUPS; group++)
    {
      double excess = oqc_line_survey_get_excess (
          self, &(OqcLineSet){ axis, group, OQC_LINE_GROUPS }, self->groups[group], line_a);

      for (guint i = 0; i < advice->n_suspects; i++)
        if (advice->suspects[i].axis == axis
            && advice->suspects[i].index % OQC_LINE_GROUPS == group)
          excess += advice->suspects[i].state == OQC_LINE_DEAD ? 1 : -1;
      if (fabs (excess) > UNEXPLAINED_EXCESS)
        return FALSE;
    }
  return TRUE;
}

gboolean
oqc_line_is_resolved (double line_a, double error_a)
{
  return line_a > 0 && error_a <= 2 * FAULTY_EXCESS * line_a / 4;
}

OqcLineState
oqc_line_trial_judge (const OqcLineTrial *self, double line_a)
{
  double good[] = { self->neighbours[0] - self->dark, self->neighbours[1] - self->dark, line_a };

  qsort (good, G_N_ELEMENTS (good), sizeof *good, compare);

  /* Between two dead neighbours there is only the rest of the glass to go by. */
  double usual = fabs (good[1] / line_a - 1) < FAULTY_EXCESS ? good[1] : line_a;

  if (fmax (self->own[0], self->own[1]) - self->dark < (1 - FAULTY_EXCESS) * usual)
    return OQC_LINE_DEAD;
  return fmin (self->own[0], self->own[1]) - self->dark > (1 + FAULTY_EXCESS) * usual
             ? OQC_LINE_HEAVY
             : OQC_LINE_GOOD;
}
