#include "sequences/oqc-line-search.h"

#include <math.h>

/* Enough to name OQC_MOST_SUSPECTS lines. */
#define MOST_READINGS 160
/* The next line may be the other half of a short. */
#define NEIGHBOUR_DISTANCE 2

static const char too_faint[] =
    "the glass draws too little current for this meter to resolve one line";
static const char unsteady[] = "the current is too unsteady to resolve one line";
static const char too_many[] = "the glass has too many uneven lines to name them all";
static const char unexplained[] = "the current is uneven in a way that no single line explains";

typedef struct
{
  OqcLineReadFunc read;
  gpointer data;
  OqcLineAdvice *advice;
  guint n_readings;
  guint n_at_dark; /* how many there had been after the survey's last dark one */
  double error_a;  /* the largest uncertainty so far */

  OqcAxis axis;
  OqcLineSurvey survey;
  double line_a; /* what a good line is taken to draw */
} Search;

static gboolean
read_set (Search *self, guint first, guint stride, double *out, GError **error)
{
  OqcReading reading = { 0 };

  if (!self->read (self->data, &(OqcLineSet){ self->axis, first, stride }, &reading, error))
    return FALSE;
  self->n_readings++;
  self->error_a = fmax (self->error_a, reading.uncertainty);
  *out = reading.value;
  return TRUE;
}

static gboolean
read_line (Search *self, guint index, double *out, GError **error)
{
  return read_set (self, index, OQC_FRAME_MAX_SIDE, out, error);
}

static gboolean
read_dark (Search *self, double *out, GError **error)
{
  return read_line (self, OQC_FRAME_MAX_SIDE, out, error);
}

static gboolean
confirm (Search *self, guint index, GError **error)
{
  guint before =
      index >= NEIGHBOUR_DISTANCE ? index - NEIGHBOUR_DISTANCE : index + 2 * NEIGHBOUR_DISTANCE;
  guint after = index + NEIGHBOUR_DISTANCE < self->survey.n_lines ? index + NEIGHBOUR_DISTANCE
                                                                  : index - 2 * NEIGHBOUR_DISTANCE;
  OqcLineTrial trial = { 0 };

  if (oqc_line_advice_get_state (self->advice, self->axis, index) != OQC_LINE_GOOD)
    return TRUE;
  if (!read_line (self, before, &trial.neighbours[0], error)
      || !read_line (self, index, &trial.own[0], error) || !read_dark (self, &trial.dark, error)
      || !read_line (self, index, &trial.own[1], error)
      || !read_line (self, after, &trial.neighbours[1], error))
    return FALSE;

  OqcSuspect suspect = { self->axis, index, oqc_line_trial_judge (&trial, self->line_a) };

  if (suspect.state != OQC_LINE_GOOD && !oqc_line_advice_add (self->advice, suspect))
    self->advice->doubt = too_many;
  return TRUE;
}

/* Halves a set that draws @amperes, as long as that is suspect. Each half takes every other line,
 * so that both lie over the same glass. */
static gboolean
narrow (Search *self, guint first, guint stride, double amperes, GError **error)
{
  const OqcLineSet set = { self->axis, first, stride };

  if (!oqc_line_excess_is_suspect (
          oqc_line_survey_get_excess (&self->survey, &set, amperes, self->line_a)))
    return TRUE;
  if (self->n_readings > MOST_READINGS || self->advice->doubt == too_many)
    {
      self->advice->doubt = too_many;
      return TRUE;
    }
  if (oqc_line_set_count (&set, self->survey.n_lines) == 1)
    return confirm (self, first, error);

  double halves[2] = { 0 };

  return read_set (self, first, 2 * stride, &halves[0], error)
         && read_set (self, first + stride, 2 * stride, &halves[1], error)
         && narrow (self, first, 2 * stride, halves[0], error)
         && narrow (self, first + stride, 2 * stride, halves[1], error);
}

static gboolean
take_survey (Search *self, GError **error)
{
  OqcLineSurvey *survey = &self->survey;

  /* The rows' last reading serves for the columns' first, unless narrowing down has taken time. */
  survey->dark_before = survey->dark_after;
  if ((self->n_readings == 0 || self->n_readings > self->n_at_dark)
      && !read_dark (self, &survey->dark_before, error))
    return FALSE;
  for (guint group = 0; group < OQC_LINE_GROUPS; group++)
    if (!read_set (self, group, OQC_LINE_GROUPS, &survey->groups[group], error))
      return FALSE;
  self->n_at_dark = self->n_readings + 1;
  return read_dark (self, &survey->dark_after, error);
}

/* Returns: (nullable): why the survey is of no use. */
static const char *
find_flaw (const Search *self)
{
  const OqcLineSurvey *survey = &self->survey;
  double line_a = oqc_line_survey_get_line (survey, OQC_LINE_GROUPS / 2);

  if (!oqc_line_is_resolved (line_a, self->error_a))
    return too_faint;
  return oqc_line_is_resolved (line_a, fabs (survey->dark_after - survey->dark_before)) ? NULL
                                                                                        : unsteady;
}

static gboolean
search_axis (Search *self, GError **error)
{
  /* Where most groups lack a line, the median is no good group, and the highest is. */
  static const guint ranks[] = { OQC_LINE_GROUPS / 2, OQC_LINE_GROUPS - 1 };

  if (!take_survey (self, error))
    return FALSE;

  const char *flaw = find_flaw (self);

  for (gsize i = 0; flaw == NULL && i < G_N_ELEMENTS (ranks); i++)
    {
      self->line_a = oqc_line_survey_get_line (&self->survey, ranks[i]);
      for (guint group = 0; group < OQC_LINE_GROUPS; group++)
        if (!narrow (self, group, OQC_LINE_GROUPS, self->survey.groups[group], error))
          return FALSE;
      if (oqc_line_survey_is_explained (&self->survey, self->axis, self->advice, self->line_a))
        return TRUE;
    }
  if (self->advice->doubt == NULL)
    self->advice->doubt = flaw != NULL ? flaw : unexplained;
  return TRUE;
}

gboolean
oqc_line_search (const OqcFormat *format, OqcLineReadFunc read, gpointer data, OqcLineAdvice *out,
                 GError **error)
{
  Search self = { read, data, out };

  g_return_val_if_fail (MIN (format->width, format->height) >= OQC_FEWEST_LINES, FALSE);
  *out = (OqcLineAdvice){ 0 };
  for (self.axis = 0; self.axis < OQC_N_AXES; self.axis++)
    {
      self.survey.n_lines = self.axis == OQC_AXIS_ROWS ? format->height : format->width;
      if (!search_axis (&self, error))
        return FALSE;
    }
  return TRUE;
}
