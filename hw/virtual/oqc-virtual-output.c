#include "hw/virtual/oqc-virtual-output.h"

#include <math.h>

/* Time constants: within 1 % after about 50 ms rising and 400 ms falling. */
#define RISE_SECONDS 0.010
#define FALL_SECONDS 0.090
#define OUTPUT_FARADS 100e-6
#define OUTPUT_OHMS 0.01
#define BLEED_OHMS (FALL_SECONDS / OUTPUT_FARADS)
#define PULL_DOWN_OHMS 20.0
#define LIVE_VOLTS 0.5

OqcVirtualSource
oqc_virtual_output_get_source (const OqcVirtualOutput *self, double seconds)
{
  double target = MAX (0, self->set_volts + self->volts_error);
  double gap = self->regulated_volts - target;
  double capacitor = OUTPUT_FARADS / seconds;
  double rise_seconds = self->rise_seconds > 0 ? self->rise_seconds : RISE_SECONDS;
  double ohms;

  if (self->on)
    return (OqcVirtualSource){ target
                                   + gap * exp (-seconds / (gap < 0 ? rise_seconds : FALL_SECONDS)),
                               OUTPUT_OHMS, self->set_amps + self->limit_error, seconds };

  ohms = 1 / (capacitor + 1 / (self->pulls_down ? PULL_DOWN_OHMS : BLEED_OHMS));
  return (OqcVirtualSource){ self->volts * capacitor * ohms, ohms, INFINITY, seconds };
}

static gboolean
protection_trips (OqcProtection *self, double value, gboolean limiting, double seconds)
{
  gboolean exceeded = self->armed && (self->at_limit ? limiting : value > self->level);

  self->exceeded_seconds = exceeded ? self->exceeded_seconds + seconds : 0;
  if (!exceeded || self->exceeded_seconds < self->delay_seconds)
    return FALSE;
  self->tripped = TRUE;
  self->exceeded_seconds = 0;
  return TRUE;
}

void
oqc_virtual_output_settle (OqcVirtualOutput *self, const OqcVirtualSource *source, double amps,
                           double load_volts)
{
  self->amps = amps;
  self->limiting = amps >= source->max_amps;
  self->volts = self->limiting ? load_volts : source->volts - amps * source->ohms;
  self->regulated_volts = self->on ? source->volts : self->volts;

  if (self->on
      && (protection_trips (&self->over_voltage, self->volts, FALSE, source->seconds)
          || protection_trips (&self->over_current, self->amps, self->limiting, source->seconds)))
    self->on = FALSE;
}

gboolean
oqc_virtual_output_is_live (const OqcVirtualOutput *self)
{
  return self->on && self->set_volts >= LIVE_VOLTS;
}

gboolean
oqc_virtual_output_is_grounding (const OqcVirtualOutput *self)
{
  return self->on ? self->set_volts < LIVE_VOLTS : self->pulls_down;
}
