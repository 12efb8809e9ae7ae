/* The power stage of one supply channel, whatever the instrument around it. */
#pragma once

#include "hw/virtual/oqc-virtual-monitor.h"

typedef struct
{
  double level;
  gboolean armed, tripped;
  gboolean at_limit; /* it has no level, and trips on the channel's current limit */
  double delay_seconds, exceeded_seconds;
} OqcProtection;

typedef struct
{
  /* The instrument sets these, and then calls oqc_virtual_circuit_disturb(). */
  gboolean on;
  double set_volts, set_amps;
  double volts_error, limit_error;
  OqcProtection over_voltage, over_current;
  gboolean pulls_down;
  double rise_seconds; /* the time constant; 0 for the usual one */

  /* At the terminals. */
  double volts, amps;
  gboolean limiting;

  double regulated_volts; /* on its way to set_volts */
} OqcVirtualOutput;

/* A voltage behind a resistance, up to a current. */
typedef struct
{
  double volts, ohms, max_amps;
  double seconds; /* for which it holds */
} OqcVirtualSource;

/* Returns: the output as a load sees it over the next @seconds. */
OqcVirtualSource oqc_virtual_output_get_source (const OqcVirtualOutput *self, double seconds);
/* Ends that step with @amps drawn. @load_volts counts only if they are the source's most. */
void oqc_virtual_output_settle (OqcVirtualOutput *self, const OqcVirtualSource *source, double amps,
                                double load_volts);

/* Whether it is set to give power; and whether it is set to hold its terminal at ground. */
gboolean oqc_virtual_output_is_live (const OqcVirtualOutput *self);
gboolean oqc_virtual_output_is_grounding (const OqcVirtualOutput *self);
