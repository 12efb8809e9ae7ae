#pragma once

#include "hw/virtual/oqc-virtual-mpsse.h"

#define THIRDS_PER_NS 3
#define THIRDS_PER_60_MHZ_PERIOD 50

enum
{
  PIN_CLOCK = 1 << 0,
  PIN_OUT = 1 << 1,
  PIN_IN = 1 << 2,
  PIN_TMS = 1 << 3,
  PIN_WAIT = 1 << 5,
  UART_OUTPUTS = 1 << 0 | 1 << 2 | 1 << 4, /* TXD, RTS# and DTR#, all high when idle */
};

/* The fields of an opcode below 80. */
enum
{
  SHIFT_OUT_FALLING = 0x01,
  SHIFT_BITS = 0x02,
  SHIFT_IN_FALLING = 0x04,
  SHIFT_LSB_FIRST = 0x08,
  SHIFT_WRITE = 0x10,
  SHIFT_READ = 0x20,
  SHIFT_TMS = 0x40,
  NOT_A_SHIFT = 0x80,
};

static inline gint64
get_phase (OqcVirtualMpsse *self)
{
  return (gint64) (self->divisor + 1) * THIRDS_PER_60_MHZ_PERIOD * (self->fast_base ? 1 : 5);
}

/* The short cuts, which are only for speed. Each offers the board bytes in place of edges, of those
 * that can begin by @until, in thirds of a nanosecond. */

/* For the shift that is under way, as on SPI. Returns: whether the board took any. */
gboolean oqc_virtual_mpsse_take_bursts (OqcVirtualMpsse *self, gint64 until);
/* For a byte on a three-phase clock, but for its last bit. Returns: how many bits it took. */
guint oqc_virtual_mpsse_take_lead_in (OqcVirtualMpsse *self, guint8 data);
/* For the next commands, if they send bytes on open-drain I2C and read each one's acknowledge.
 * Returns: whether it took any. */
gboolean oqc_virtual_mpsse_take_i2c_bytes (OqcVirtualMpsse *self, gint64 until);
/* Writing to a parallel bus repeats a few commands: a byte on C0 to C7, then a pulse on D0 to D7.
 * Returns: how many of the @length bytes of commands it has used up. */
guint oqc_virtual_mpsse_take_strobes (OqcVirtualMpsse *self, const guint8 *bytes, guint length,
                                      gint64 until);
