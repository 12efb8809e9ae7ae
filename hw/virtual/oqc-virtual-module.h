/* One unit in the socket, seen from its pins: a bus, a controller and a glass. An empty socket is a
 * module too, which draws nothing and answers nothing. */
#pragma once

#include "hw/virtual/oqc-virtual-glass.h"
#include "hw/virtual/oqc-virtual-wear.h"

/* A current sink that draws nothing up to from_volts and all of amps from full_volts on. */
typedef struct
{
  double amps, from_volts, full_volts;
} OqcSink;

/* What the module asks of its rails. */
typedef struct
{
  OqcSink logic, io, leak, panel;
  double ripple_amps;   /* the most that the panel's current is off, over one line cycle */
  double short_siemens; /* from the display pin to ground */
  double logic_short_siemens;
  double pump_volts; /* 0 while the pump stands */
} OqcLoads;

typedef struct
{
  /* Others read these; they are open because each edge on the bus needs them. */
  const OqcVirtualSocket *socket;
  OqcVirtualFaults *faults;
  OqcVirtualBus *bus;
  OqcVirtualChip *chip;
  gboolean powered;
  gboolean listening; /* powered, and out of reset */
  gboolean was_reset; /* since it got power */
  gint64 reset_rose_ns;
  gint64 loads_due_ns; /* when the loads last taken go out of date */

  OqcVirtualMonitor *monitor;
  OqcVirtualGlass *glass;
  OqcVirtualWear wear;
  double loads_celsius; /* the air when the loads were last taken */
  GRand *noise;
  double logic_spread, all_on_amps, sleep_amps, pump_volts;
  double dark_share, cold_share, ripple;
  double display_volts;
  gboolean commanded, shining;
  gint64 powered_ns, reset_fell_ns, regulator_ns, light_ns;
  OqcFrame *last_light;
} OqcVirtualModule;

/* @socket must outlive it. @faults: (transfer full) */
OqcVirtualModule *oqc_virtual_module_new (const OqcVirtualSocket *socket, OqcVirtualFaults *faults,
                                          guint32 seed, OqcVirtualMonitor *monitor);
void oqc_virtual_module_free (OqcVirtualModule *self);

/* @io_volts counts only where VDDIO is a rail of its own. */
void oqc_virtual_module_set_rails (OqcVirtualModule *self, gint64 time_ns, double logic_volts,
                                   double io_volts, double display_volts);
void oqc_virtual_module_set_lines (OqcVirtualModule *self, gint64 time_ns, guint lines);
/* For the bytes of an OqcVirtualRun. Returns: how many it has taken, all of them pixels. */
guint oqc_virtual_module_pour (OqcVirtualModule *self, gint64 time_ns, const guint8 *bytes,
                               guint length);
/* The air around it from @time_ns on; @humidity is in %. */
void oqc_virtual_module_set_air (OqcVirtualModule *self, gint64 time_ns, double celsius,
                                 double humidity);
/* @word is from oqc_virtual_wear_save(). */
void oqc_virtual_module_restore_wear (OqcVirtualModule *self, const char *word);
/* Also moves loads_due_ns on. */
OqcLoads oqc_virtual_module_take_loads (OqcVirtualModule *self, gint64 time_ns);

/* Returns: (transfer full): the light now. */
OqcFrame *oqc_virtual_module_look (OqcVirtualModule *self);
/* Returns: what a luminance meter aimed at the middle of the glass sees now. */
OqcVirtualLight oqc_virtual_module_measure_light (OqcVirtualModule *self);
/* Returns: (transfer full): the light at the last moment that the display was on. */
OqcFrame *oqc_virtual_module_look_back (OqcVirtualModule *self);

/* Returns: from 0 to 1, how much of its current @self draws at @volts. */
static inline double
oqc_sink_get_share (const OqcSink *self, double volts)
{
  if (volts >= self->full_volts)
    return 1;
  return MAX (0, (volts - self->from_volts) / (self->full_volts - self->from_volts));
}

/* Returns: the voltage above which a rail with this operating minimum counts as up. */
static inline double
oqc_rail_get_up_volts (double min_volts)
{
  return 0.95 * min_volts;
}
