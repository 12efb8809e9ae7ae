/* The steps that read light: luminance, colour and contrast. */
#include "sequences/oqc-runner-private.h"

#include <math.h>

static double
find_light_error (const OqcStep *step, const OqcLightAccuracy *accuracy, double value)
{
  return step->kind == OQC_STEP_LUMINANCE  ? value * accuracy->luminance_error
         : step->kind == OQC_STEP_CONTRAST ? value * 2 * accuracy->luminance_error
                                           : accuracy->colour_error;
}

char *
oqc_runner_find_light_obstacle (OqcInterlock *interlock, const OqcProfile *profile,
                                const OqcStep *step)
{
  OqcLightAccuracy accuracy = { 0 };

  if (oqc_interlock_get_light_meter (interlock, &accuracy) == NULL)
    return g_strdup ("the fixture has no light meter");
  if (find_light_error (step, &accuracy, oqc_runner_get_tolerance (step))
      > oqc_runner_get_tolerance (step) / 4)
    return g_strdup ("the light meter's error is over a quarter of the tolerance");

  /* The dark glass of the dimmest good module has to be above the meter's floor. */
  for (guint i = 0; step->kind == OQC_STEP_CONTRAST && i < profile->steps->len; i++)
    {
      const OqcStep *other = profile->steps->pdata[i];

      if (other->kind == OQC_STEP_LUMINANCE && g_str_equal (other->pattern, step->pattern)
          && other->before == NULL && other->min / accuracy.darkest < step->min)
        return g_strdup ("the light meter cannot read a glass as dark as that");
    }
  return NULL;
}

static gboolean
read_light (OqcRunner *self, const OqcStep *step, gboolean dark, OqcLight *out, GError **error)
{
  if (oqc_interlock_get_fixture (self->interlock)->light.typed_name == NULL)
    return oqc_interlock_measure_light (self->interlock, out, self->cancellable, error);

  g_autoptr (OqcWatchdog) watchdog = oqc_runner_start_watchdog (self);
  gboolean answered = self->inspector->enter_light (self->inspector->data, step, dark, out,
                                                    oqc_watchdog_get_cancellable (watchdog), error);

  self->unattended = !answered && oqc_watchdog_has_expired (watchdog);
  return answered;
}

static gboolean
read_room (OqcRunner *self, const OqcStep *step, OqcLight *out, GError **error)
{
  return oqc_runner_fall_asleep (self, step, error) && read_light (self, step, TRUE, out, error);
}

static gboolean
is_readable (const OqcLight *light, double darkest)
{
  return !light->too_dark && light->luminance >= darkest;
}

/* Shade can only lower the lit reading, but on these two it would flatter the ratio. */
gboolean
oqc_runner_read_dark_ahead (OqcRunner *self, const OqcStep *step, GError **error)
{
  g_autoptr (OqcFrame) black = oqc_frame_new (oqc_frame_get_format (step->frame));
  OqcLightAccuracy accuracy = { 0 };

  oqc_interlock_get_light_meter (self->interlock, &accuracy);
  self->has_dark =
      oqc_runner_prepare (self, &(OqcStep){ .pattern = OQC_DARK_PATTERN, .frame = black }, error)
      && read_light (self, step, TRUE, &self->dark, error)
      && (!is_readable (&self->dark, accuracy.darkest)
          || read_room (self, step, &self->room, error));
  return self->has_dark;
}

/* Fails if what the sleeping glass reflects is as much as the @excess that would fail the module.
 */
static gboolean
check_room_is_dark (const OqcLight *room, double excess, GError **error)
{
  if (room->too_dark || room->luminance < excess)
    return TRUE;
  g_set_error_literal (
      error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
      "room light on the glass hides its contrast; shade the module and the light meter");
  return FALSE;
}

/* A glass too dark for the meter gives a ratio that is at least this. */
static gboolean
measure_contrast (OqcRunner *self, const OqcStep *step, double lit, double darkest,
                  OqcStepResult *result, GError **error)
{
  g_autoptr (OqcFrame) black = oqc_frame_new (oqc_frame_get_format (step->frame));
  /* What was read ahead does not hold under a step's own conditions. */
  gboolean is_read = self->has_dark && step->before == NULL && !step->asleep;
  OqcLight dark = self->dark, room = self->room;

  if (!is_read
      && (!oqc_runner_show (self, OQC_DARK_PATTERN, black, error)
          || !read_light (self, step, TRUE, &dark, error)))
    return FALSE;
  if (is_readable (&dark, darkest))
    {
      result->value = lit / dark.luminance;
      return result->value >= step->min
             || ((is_read || read_room (self, step, &room, error))
                 && check_room_is_dark (&room, dark.luminance - lit / step->min, error));
    }
  result->value = lit / darkest >= step->min ? lit / darkest : NAN;
  result->note = g_strdup (isnan (result->value)
                               ? "too dim for the light meter to tell"
                               : "at least this: the dark glass is below the light meter's floor");
  return TRUE;
}

gboolean
oqc_runner_measure_light (OqcRunner *self, const OqcStep *step, OqcStepResult *result,
                          GError **error)
{
  OqcLightAccuracy accuracy = { 0 };
  const char *meter = oqc_interlock_get_light_meter (self->interlock, &accuracy);
  gboolean typed = oqc_interlock_get_fixture (self->interlock)->light.typed_name != NULL;

  if (typed && self->inspector->enter_light == NULL)
    {
      result->note = g_strdup ("nobody was asked for the reading");
      return TRUE;
    }
  if (!self->has_light)
    {
      if (!read_light (self, step, FALSE, &self->light, error))
        return FALSE;
      self->has_light = TRUE;
    }
  result->instrument = g_strconcat (meter, typed ? " (typed in)" : NULL, NULL);

  /* A dead glass and a capped lens look alike. The patterns will tell; until then nothing passes.
   */
  if (self->light.too_dark)
    result->note =
        g_strdup ("the light meter sees nothing; if the glass is lit, uncap the meter and aim it");
  else if (step->kind == OQC_STEP_LUMINANCE)
    result->value = self->light.luminance;
  else if (step->kind != OQC_STEP_CONTRAST)
    result->value = step->kind == OQC_STEP_CIE_X ? self->light.x : self->light.y;
  else if (!measure_contrast (self, step, self->light.luminance, accuracy.darkest, result, error))
    return FALSE;

  if (isnan (result->value))
    return TRUE;
  result->uncertainty = find_light_error (step, &accuracy, result->value);
  return oqc_runner_judge_value (self, step, result, error);
}
