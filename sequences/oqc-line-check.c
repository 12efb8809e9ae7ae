#include "sequences/oqc-line-check.h"

#include "sequences/oqc-line-search.h"

#include <math.h>

#define LONGEST_ADVICE_NS (3 * OQC_S)
/* Of the rail's current limit: what a glass draws all on, where no step of the profile says. */
#define ASSUMED_SHARE 0.3

static const char too_few_lines[] = "the glass has too few lines to compare";
static const char too_coarse[] = "the display rail has no meter that can resolve one line";
static const char too_slow[] = "the meter is too slow to check the lines of every unit";

static const OqcLineSet no_lines = { OQC_AXIS_ROWS, OQC_FRAME_MAX_SIDE, 1 };

typedef struct
{
  OqcInterlock *interlock;
  const OqcProfile *profile;
  GCancellable *cancellable;
  OqcFrame *frame; /* as the RAM has it */
  OqcLineSet lit;
} Check;

static double
expect_all_on_current (const OqcProfile *profile)
{
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];

      if (step->kind == OQC_STEP_CURRENT && step->rail == OQC_RAIL_DISPLAY && !step->asleep
          && step->before == NULL && g_str_equal (step->pattern, "all-on"))
        return (fmax (step->min, 0) + step->max) / 2;
    }
  return ASSUMED_SHARE * profile->module.rails[OQC_RAIL_DISPLAY].current_limit_a;
}

const char *
oqc_line_check_find_obstacle (OqcInterlock *interlock, const OqcProfile *profile,
                              gboolean only_advises)
{
  const OqcFormat *format = &profile->module.window.format;
  double all_on_a = expect_all_on_current (profile);

  if (MIN (format->width, format->height) < OQC_FEWEST_LINES)
    return too_few_lines;
  /* A group is a fifth of the glass; a third leaves room for a short and the dark current. */
  if (!oqc_line_is_resolved (
          all_on_a / MAX (format->width, format->height),
          oqc_interlock_foresee_current_error (interlock, OQC_RAIL_DISPLAY, all_on_a / 3)))
    return too_coarse;
  return only_advises
                 && OQC_LINE_SEARCH_READINGS * oqc_interlock_get_meter_lag_ns (interlock)
                        > LONGEST_ADVICE_NS
             ? too_slow
             : NULL;
}

static gboolean
has_line (const OqcLineSet *set, OqcAxis axis, guint index)
{
  return set->axis == axis && index >= set->first && (index - set->first) % set->stride == 0;
}

static OqcRectangle
cover_lines (const OqcFormat *format, OqcAxis axis, guint first, guint count)
{
  return axis == OQC_AXIS_ROWS ? (OqcRectangle){ 0, first, format->width, count }
                               : (OqcRectangle){ first, 0, count, format->height };
}

static guint
count_lines (const OqcFormat *format, OqcAxis axis)
{
  return axis == OQC_AXIS_ROWS ? format->height : format->width;
}

static void
draw (OqcFrame *frame, const OqcLineSet *set, guint8 level)
{
  const OqcFormat *format = oqc_frame_get_format (frame);

  for (guint i = set->first; i < count_lines (format, set->axis); i += set->stride)
    {
      OqcRectangle line = cover_lines (format, set->axis, i, 1);

      oqc_frame_fill (frame, &line, level);
    }
}

/* Returns: (transfer full) (element-type OqcRectangle): each run of lines that only one set has. */
static GArray *
list_changes (const OqcFormat *format, const OqcLineSet *one, const OqcLineSet *other)
{
  GArray *parts = g_array_new (FALSE, FALSE, sizeof (OqcRectangle));

  for (OqcAxis axis = 0; axis < OQC_N_AXES; axis++)
    for (guint i = 0, run = 0; i <= count_lines (format, axis); i++)
      if (i < count_lines (format, axis) && has_line (one, axis, i) != has_line (other, axis, i))
        run++;
      else if (run > 0)
        {
          OqcRectangle part = cover_lines (format, axis, i - run, run);

          g_array_append_val (parts, part);
          run = 0;
        }
  return parts;
}

static gboolean
light (Check *self, const OqcLineSet *set, GError **error)
{
  g_autoptr (GArray) parts = list_changes (oqc_frame_get_format (self->frame), &self->lit, set);

  draw (self->frame, &self->lit, 0);
  draw (self->frame, set, oqc_frame_get_full_level (self->frame));
  self->lit = *set;
  return parts->len == 0 || oqc_interlock_show_parts (self->interlock, self->frame, parts, error);
}

/* With the rail's limit for its own, every reading is on the one range that cannot overload. So
 * the meter's gain, offset and burden are alike in all, and cancel. */
static gboolean
read_set (gpointer data, const OqcLineSet *set, OqcReading *out, GError **error)
{
  Check *self = data;
  const OqcProfile *profile = self->profile;
  const OqcAction settle = { OQC_ACTION_WAIT, .wait_ns = profile->line_check.settle_ns };
  double sum = 0;

  if (!light (self, set, error)
      || !oqc_interlock_act (self->interlock, &settle, self->cancellable, error))
    return FALSE;
  for (guint i = 0; i < profile->line_check.n_readings; i++)
    {
      if (!oqc_interlock_measure (self->interlock, OQC_RAIL_DISPLAY, OQC_CURRENT,
                                  profile->module.rails[OQC_RAIL_DISPLAY].current_limit_a, out,
                                  error))
        return FALSE;
      sum += out->value;
    }
  out->value = sum / profile->line_check.n_readings;
  return TRUE;
}

gboolean
oqc_line_check_run (OqcInterlock *interlock, const OqcProfile *profile, OqcLineAdvice *out,
                    GCancellable *cancellable, GError **error)
{
  const OqcFormat *format = &profile->module.window.format;
  g_autoptr (OqcFrame) frame = oqc_frame_new (format);
  Check self = { interlock, profile, cancellable, frame, no_lines };

  return oqc_line_search (format, read_set, &self, out, error) && light (&self, &no_lines, error);
}
