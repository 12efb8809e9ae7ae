/* The modules that the bench can model, as their datasheets describe them. */
#pragma once

#include "hw/virtual/oqc-virtual-bus.h"

/* One way to feed the display rail. */
typedef struct
{
  const char *name; /* "external" or "pump" */
  const char *pin;
  double min_volts, absolute_max_volts;
  double all_on_amps, sleep_amps; /* typical */
  double pump_volts;              /* 0 without the pump */
} OqcVirtualFeed;

typedef struct
{
  const char *name;
  const OqcVirtualChipClass *chip;
  const OqcVirtualBusClass *buses[5]; /* the default first; ends with NULL */
  OqcVirtualFeed feeds[3];            /* likewise */

  /* The glass, and the SEG pin and scan line of its top left pixel. */
  guint width, height;
  int first_segment, segment_step;
  int first_line, line_step;
  OqcComLayout com_layout;
  /* What oqc_virtual_chip_get_drive() gives for a full pixel under the datasheet's init. */
  double rated_drive;

  const char *logic_pin;
  double logic_min_volts, logic_absolute_max_volts;
  double logic_amps, logic_sleep_amps; /* typical */
  gint64 vcc_to_display_on_ns, vcc_down_to_logic_off_ns;
} OqcVirtualPart;

/* A socket board: one part, strapped for one bus and one feed. */
typedef struct
{
  const OqcVirtualPart *part;
  const OqcVirtualBusClass *bus;
  const OqcVirtualFeed *feed;
} OqcVirtualSocket;

gboolean oqc_virtual_socket_init (OqcVirtualSocket *self, const OqcVirtualSetup *setup,
                                  GError **error);

static inline gboolean
oqc_virtual_socket_has_pump (const OqcVirtualSocket *self)
{
  return self->feed->pump_volts > 0;
}
