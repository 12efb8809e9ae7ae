/* The line check's statistics. Currents are in A, and all functions are pure. */
#pragma once

#include "sequences/oqc-line-advice.h"

/* Odd, so that each group has as many odd lines as even ones. A short raises two groups, and the
 * median of five is then still a good one. */
#define OQC_LINE_GROUPS 5

/* Every stride-th line from the first. With a first that is off the glass it is none. */
typedef struct
{
  OqcAxis axis;
  guint first, stride;
} OqcLineSet;

/* The readings of one axis: group G has the lines G, G + OQC_LINE_GROUPS and so on. */
typedef struct
{
  guint n_lines;
  double dark_before, dark_after;
  double groups[OQC_LINE_GROUPS];
} OqcLineSurvey;

/* One line, read twice, in turn with a neighbour on each side. */
typedef struct
{
  double dark;
  double own[2], neighbours[2];
} OqcLineTrial;

guint oqc_line_set_count (const OqcLineSet *self, guint n_lines);

/* Returns: one line's current in the group of this @rank, from 0 for the group that draws least. */
double oqc_line_survey_get_line (const OqcLineSurvey *self, guint rank);
/* Returns: by how many lines of @line_a the reading @amperes of @set is over what it should be. */
double oqc_line_survey_get_excess (const OqcLineSurvey *self, const OqcLineSet *set, double amperes,
                                   double line_a);
/* TRUE if that is more than the spread of good lines explains. */
gboolean oqc_line_excess_is_suspect (double excess);
/* TRUE if, with the suspects of @advice allowed for, no group is off by most of a line. */
gboolean oqc_line_survey_is_explained (const OqcLineSurvey *self, OqcAxis axis,
                                       const OqcLineAdvice *advice, double line_a);

/* A line is told by half of its current either way, and an error may be a quarter of that band. */
gboolean oqc_line_is_resolved (double line_a, double error_a);

/* @line_a outvotes a neighbour that is faulty too. Both readings have to agree. */
OqcLineState oqc_line_trial_judge (const OqcLineTrial *self, double line_a);
