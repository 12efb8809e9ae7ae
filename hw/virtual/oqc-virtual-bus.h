/* A controller's bus interface: it turns edges at the module's pins into bytes, and times them.
 * A bus embeds the struct as its first member and fills in a class. */
#pragma once

#include "hw/virtual/oqc-virtual-chip.h"

/* One-bit signals at the module's pins. */
enum
{
  OQC_LINE_CLOCK = 1 << 0,
  OQC_LINE_DATA = 1 << 1,
  OQC_LINE_CS = 1 << 2,
  OQC_LINE_DC = 1 << 3,
  OQC_LINE_RES = 1 << 4,
  OQC_LINE_WR = 1 << 5,        /* R/W# on a 6800 bus */
  OQC_LINE_RD = 1 << 6,        /* E on a 6800 bus */
  OQC_LINE_RELEASED = 1 << 7,  /* not a pin: the translator has let go of D0 to D7 */
  OQC_LINES_PARALLEL = 0xFF00, /* D0 to D7 */
};

/* How the reference fixture carries one line from the adapter to the socket. */
typedef struct
{
  const char *name;
  guint line;
  guint16 pins;        /* of the bus channel; several are joined */
  gboolean listed;     /* the fixture file names its pin, since the engine does not fix it */
  gboolean pulled_up;  /* to the logic rail */
  gboolean open_drain; /* it is meant to be released, not driven high */
} OqcWire;

/* Eight even clocks that idle low, with the bits of a byte on the data line, the highest first. */
typedef struct
{
  gint64 start_ns, end_ns;
  guint8 byte;
} OqcVirtualBurst;

/* A byte on a three-phase clock, and a ninth clock with the data line let go. */
typedef struct
{
  OqcVirtualBurst bits;
  gint64 last_fall_ns, ack_rise_ns, ack_fall_ns;
} OqcI2cByte;

/* A byte on the parallel lines, and then a pulse on some of D0 to D7. */
typedef struct
{
  gint64 data_ns, begin_ns, end_ns;
  guint8 byte;
  guint8 pins; /* those of the adapter that move for the pulse */
} OqcStrobe;

/* The middle of a run of bursts or strobes, all timed alike. The two before it were taken whole,
 * which shows that the timing keeps the rules; one more follows, which leaves the lines right. */
typedef struct
{
  gint64 start_ns, period_ns; /* the latter rounded up */
  const guint8 *bytes;
  guint length; /* at most OQC_LONGEST_RUN */
} OqcVirtualRun;

#define OQC_LONGEST_RUN 512

/* Of a byte on a three-phase clock, the bits that may come as a burst. */
#define OQC_LEAD_IN_BITS 7

typedef struct _OqcVirtualBus OqcVirtualBus;

typedef struct
{
  const char *name;
  gsize size;
  const OqcWire *wires; /* ends with a NULL name */
  gint64 trace_tick_ns; /* the coarsest power of ten that shows its fastest edges */

  /* Forgets any transfer and all earlier edges. */
  void (*reset) (OqcVirtualBus *self);
  /* @lines is what the adapter now asks for, and self->lines what it asked before. */
  void (*edge) (OqcVirtualBus *self, gint64 time_ns, guint lines);
  /* Optional, and only for speed: does what the burst's edges would. Returns: FALSE, with nothing
   * done, if any of them might break a rule. */
  gboolean (*burst) (OqcVirtualBus *self, const OqcVirtualBurst *burst);
  /* Likewise for the first OQC_LEAD_IN_BITS of a byte on a three-phase clock. It leaves the data
   * line as it found it, for the last bit to move. */
  gboolean (*lead_in) (OqcVirtualBus *self, const OqcVirtualBurst *burst);
  /* Likewise for a whole byte of pixels, which it acknowledges. */
  gboolean (*i2c_byte) (OqcVirtualBus *self, const OqcI2cByte *byte);
  /* Likewise for a byte on a parallel bus, whose pulse moves @pulsed_lines. */
  gboolean (*strobe) (OqcVirtualBus *self, const OqcStrobe *strobe, guint pulsed_lines);
  /* Optional: what a bus whose words need not be its bytes makes of a run. It puts the pixels'
   * bytes into @out, and stops before a command. Returns: how many of the @length bytes it has
   * used. */
  guint (*unpack) (OqcVirtualBus *self, const guint8 *bytes, guint length, guint8 *out,
                   guint *out_length);
  /* Parallel buses only. Returns: what the adapter reads from the data lines. */
  guint8 (*sample) (OqcVirtualBus *self, gint64 time_ns);
} OqcVirtualBusClass;

struct _OqcVirtualBus
{
  const OqcVirtualBusClass *class;
  const OqcVirtualChipClass *chip_class;
  OqcVirtualMonitor *monitor;
  void (*receive) (gpointer receiver, gint64 time_ns, gboolean is_data, guint8 byte);
  guint8 (*fetch) (gpointer receiver, gint64 time_ns, gboolean is_data);
  gpointer receiver;

  guint lines;
  guint forced_high;         /* the lines that the adapter drives high instead of releasing */
  guint held_low, held_high; /* by the module */
  gboolean deaf;             /* it takes and acknowledges nothing */
};

extern const OqcVirtualBusClass oqc_virtual_i2c;
extern const OqcVirtualBusClass oqc_virtual_spi4;
extern const OqcVirtualBusClass oqc_virtual_spi3;
extern const OqcVirtualBusClass oqc_virtual_8080;
extern const OqcVirtualBusClass oqc_virtual_6800;

static inline gboolean
oqc_virtual_bus_is_parallel (const OqcVirtualBusClass *class)
{
  return class->sample != NULL;
}

/* Reports @what if less than @minimum_ns has passed since @since_ns. */
static inline void
oqc_virtual_bus_require (OqcVirtualBus *self, const char *what, gint64 since_ns, gint64 time_ns,
                         gint64 minimum_ns)
{
  if (G_UNLIKELY (time_ns - since_ns < minimum_ns))
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_BUS_TIMING, time_ns,
                                "The %s %s was %d ns; the %s needs at least %d ns.",
                                self->class->name, what, (int) (time_ns - since_ns),
                                self->chip_class->name, (int) minimum_ns);
}
