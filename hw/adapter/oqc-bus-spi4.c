/* 4-wire SPI in mode 0: SCLK on D0, MOSI on D1. Nothing can be read back. */
#include "hw/adapter/oqc-bus-private.h"

/* Above the set-up and hold times of CS# and D/C# on every controller. */
#define SELECT_NS 100

static void
set_lines (OqcBus *self, guint16 pins, guint16 levels)
{
  oqc_mpsse_drive (self->mpsse, pins, levels);
  oqc_mpsse_hold (self->mpsse, SELECT_NS);
}

static void
spi4_idle (OqcBus *self)
{
  oqc_mpsse_set_clock (self->mpsse, self->spec.clock_hz, FALSE);
  oqc_mpsse_set_open_drain (self->mpsse, 0);
  set_lines (self, oqc_bus_get_outputs (&self->pins), self->pins.chip_select);
}

static void
spi4_write (OqcBus *self, gboolean pixels, const guint8 *bytes, gsize length)
{
  set_lines (self, self->pins.chip_select | self->pins.data_command,
             pixels ? self->pins.data_command : 0);
  oqc_mpsse_write_bytes (self->mpsse, bytes, length);
  oqc_mpsse_hold (self->mpsse, SELECT_NS);
  set_lines (self, self->pins.chip_select, self->pins.chip_select);
}

const OqcBusProtocol oqc_bus_spi4 = { spi4_idle, spi4_write };
