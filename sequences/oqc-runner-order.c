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
  /* On I2C, an empty socket has shown at the first byte. */
  if (step->asleep || step->before != NULL
      || (step->detects_absence && self->profile->module.bus.kind != OQC_BUS_I2C))
    return FALSE;
  /* The display rail's voltage is what shows an overload, which must not stay lit. */
  if (step->kind == OQC_STEP_VOLTAGE)
    return step->rail != OQC_RAIL_DISPLAY;
  /* Not the light: whoever looks may be in front of the meter. */
  return step->kind == OQC_STEP_CURRENT || step->kind == OQC_STEP_POWER;
}

const OqcStep *
oqc_runner_find_host (const OqcRunner *self, guint index)
{
  const GPtrArray *steps = self->profile->steps;
  const OqcStep *reading = steps->pdata[index];

  if (!can_wait (self, reading))
    return NULL;
  for (guint i = index + 1; i < steps->len; i++)
    {
      const OqcStep *step = steps->pdata[i];

      /* Not the last, as only a later step shows up a rail that failed before a low current. */
      if (step->kind == OQC_STEP_PATTERN && g_str_equal (step->pattern, reading->pattern)
          && step->before == NULL && !step->asleep && step->settle_ns == 0
          && will_be_done (self, step) && step != oqc_runner_find_last_step (self))
        return step;
    }
  return NULL;
}

static gboolean
is_plain_sleep_current (const OqcStep *step)
{
  return step->kind == OQC_STEP_CURRENT && step->asleep && step->before == NULL;
}

const OqcStep *
oqc_runner_find_paired_current (const OqcRunner *self, const OqcStep *step)
{
  GPtrArray *steps = self->profile->steps;
  guint index = 0;

  /* A step that is run by itself has no next one. */
  if (self->done == NULL || !g_ptr_array_find (steps, step, &index) || index + 1 == steps->len)
    return NULL;

  const OqcStep *next = steps->pdata[index + 1];

  return is_plain_sleep_current (step) && is_plain_sleep_current (next) && next->rail != step->rail
                 && next->settle_ns == 0 && g_str_equal (next->pattern, step->pattern)
                 && will_be_done (self, next)
             ? next
             : NULL;
}

void
oqc_runner_prepare_meter (const OqcRunner *self, const OqcStep *step)
{
  if (step->kind == OQC_STEP_CURRENT || step->kind == OQC_STEP_LINES)
    oqc_interlock_expect_reading (self->interlock, step->rail, OQC_CURRENT);
  else if (step->kind == OQC_STEP_VOLTAGE || step->kind == OQC_STEP_POWER)
    oqc_interlock_expect_reading (self->interlock, step->rail, OQC_VOLTAGE);
  /* For the power-down. */
  else if (step->kind == OQC_STEP_PATTERN)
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
