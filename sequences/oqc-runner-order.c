/* Which steps will be done, and which of them can share their time. */
#include "sequences/oqc-runner-private.h"

const char *
oqc_runner_find_waiver (const OqcRunner *self, const OqcStep *step)
{
  return self->waived != NULL ? g_hash_table_lookup (self->waived, step->name) : NULL;
}

static gboolean
will_be_done (const OqcRunner *self, const OqcStep *step)
{
  g_autofree char *obstacle = oqc_runner_find_obstacle (self->interlock, self->profile, step);

  return obstacle == NULL && oqc_runner_find_waiver (self, step) == NULL;
}

const OqcStep *
oqc_runner_find_last_step (const OqcRunner *self)
{
  for (guint i = self->profile->steps->len; i-- > 0;)
    if (will_be_done (self, self->profile->steps->pdata[i]))
      return self->profile->steps->pdata[i];
  return NULL;
}

static gboolean
can_wait (const OqcRunner *self, const OqcStep *step)
{
  if (step->asleep || step->before != NULL || (step->detects_absence && !self->is_seated))
    return FALSE;
  if (oqc_step_is_optical (step))
    return oqc_interlock_get_fixture (self->interlock)->light.while_looking;
  return step->kind == OQC_STEP_VOLTAGE || step->kind == OQC_STEP_CURRENT
         || step->kind == OQC_STEP_POWER;
}

/* Returns: the index of the first later pattern step that the reading could go with, or 0. */
static guint
find_same_pattern (const OqcRunner *self, guint index)
{
  const GPtrArray *steps = self->profile->steps;
  const OqcStep *reading = steps->pdata[index];

  for (guint i = index + 1; can_wait (self, reading) && i < steps->len; i++)
    {
      const OqcStep *step = steps->pdata[i];

      /* Not the last, as only a later step shows up a rail that failed before a low current. */
      if (step->kind == OQC_STEP_PATTERN && g_str_equal (step->pattern, reading->pattern)
          && step->before == NULL && !step->asleep && step->settle_ns == 0
          && will_be_done (self, step) && step != oqc_runner_find_last_step (self))
        return i;
    }
  return 0;
}

/* Whether the step keeps the glass lit for longer than a reading of the meter takes. */
static gboolean
lingers (const OqcRunner *self, guint index)
{
  const OqcStep *step = self->profile->steps->pdata[index];

  return (step->kind == OQC_STEP_PATTERN || step->kind == OQC_STEP_LINES
          || (oqc_step_is_optical (step) && find_same_pattern (self, index) == 0)
          || (step->settle_ns > 0 && !step->asleep))
         && will_be_done (self, step);
}

const OqcStep *
oqc_runner_find_host (const OqcRunner *self, guint index)
{
  const GPtrArray *steps = self->profile->steps;
  const OqcStep *reading = steps->pdata[index];
  gboolean shows_overload = reading->kind == OQC_STEP_VOLTAGE && reading->rail == OQC_RAIL_DISPLAY;
  guint host = find_same_pattern (self, index);

  for (guint i = index + 1; shows_overload && i < host; i++)
    if (lingers (self, i))
      return NULL;
  return host > 0 ? steps->pdata[host] : NULL;
}

gboolean
oqc_runner_lacks_dark (const OqcRunner *self, const OqcStep *step)
{
  return step->kind == OQC_STEP_CONTRAST && !self->has_dark && will_be_done (self, step);
}

guint
oqc_runner_list_sleep_currents (const OqcRunner *self, const OqcStep *first)
{
  GPtrArray *steps = self->profile->steps;
  guint index = 0, rails = 0;

  /* A step that is run by itself has no next one. */
  if (self->done == NULL || !g_ptr_array_find (steps, first, &index))
    return 0;
  for (guint i = index; i < steps->len; i++)
    {
      const OqcStep *step = steps->pdata[i];

      if (step->kind != OQC_STEP_CURRENT || !step->asleep || step->before != NULL
          || step->settle_ns > 0 || !g_str_equal (step->pattern, first->pattern))
        break;
      if (will_be_done (self, step))
        rails |= 1U << step->rail;
    }
  return rails;
}

guint
oqc_runner_list_absence_currents (const OqcRunner *self)
{
  guint rails = 0;

  /* A slow meter's reading would not fit into the wait. */
  if (oqc_interlock_get_meter_lag_ns (self->interlock) > 0)
    return 0;
  for (guint i = 0; i < self->profile->steps->len; i++)
    {
      const OqcStep *step = self->profile->steps->pdata[i];

      if (step->kind == OQC_STEP_CURRENT && step->detects_absence && will_be_done (self, step))
        rails |= 1U << step->rail;
    }
  return rails;
}

gboolean
oqc_runner_sees_module (const OqcRunner *self)
{
  /* On I2C, an empty socket has shown at the first byte. */
  gboolean seen = self->profile->module.bus.kind == OQC_BUS_I2C;

  for (guint i = 0; i < self->profile->steps->len; i++)
    {
      const OqcStep *step = self->profile->steps->pdata[i];
      const OqcReading *drawn = step->kind == OQC_STEP_CURRENT && step->detects_absence
                                    ? oqc_interlock_get_preview (self->interlock, step->rail)
                                    : NULL;

      seen |= drawn != NULL && drawn->value - drawn->uncertainty >= step->min;
    }
  return seen;
}

void
oqc_runner_prepare_meter (const OqcRunner *self, const OqcStep *step)
{
  if (step->kind == OQC_STEP_CURRENT || step->kind == OQC_STEP_LINES)
    oqc_interlock_expect_reading (self->interlock, step->rail, OQC_CURRENT);
  else if (step->kind == OQC_STEP_VOLTAGE || step->kind == OQC_STEP_POWER)
    oqc_interlock_expect_reading (self->interlock, step->rail, OQC_VOLTAGE);
  /* For the power-down. */
  else if (step == oqc_runner_find_last_step (self))
    oqc_interlock_expect_reading (self->interlock, OQC_RAIL_DISPLAY, OQC_VOLTAGE);
}

/* What belongs to no step has ended the test, and so comes last. */
static int
find_rank (const GPtrArray *steps, const OqcFinding *finding)
{
  guint i = 0;

  while (i < steps->len && !g_str_equal (((OqcStep *) steps->pdata[i])->name, finding->step))
    i++;
  return i;
}

static int
compare_findings (gconstpointer one, gconstpointer other, gpointer steps)
{
  return find_rank (steps, *(OqcFinding *const *) one)
         - find_rank (steps, *(OqcFinding *const *) other);
}

void
oqc_runner_sort_findings (OqcRunner *self)
{
  g_ptr_array_sort_with_data (self->run->findings, compare_findings, self->profile->steps);
}
