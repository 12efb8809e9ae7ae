/* SPI in mode 0: SCLK on D0, MOSI on D1. Nothing can be read back. */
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
spi_idle (OqcBus *self)
{
  oqc_mpsse_set_clock (self->mpsse, self->spec.clock_hz, FALSE);
  set_lines (self, oqc_bus_get_outputs (self->spec.kind, &self->pins), self->pins.chip_select);
}

static void
deselect (OqcBus *self)
{
  oqc_mpsse_hold (self->mpsse, SELECT_NS);
  set_lines (self, self->pins.chip_select, self->pins.chip_select);
}

static void
spi4_write (OqcBus *self, gboolean data, const guint8 *bytes, gsize length)
{
  set_lines (self, self->pins.chip_select | self->pins.data_command,
             data ? self->pins.data_command : 0);
  oqc_mpsse_write_bytes (self->mpsse, bytes, length);
  deselect (self);
}

/* Words of nine bits, the D/C bit first, packed end to end. A padding clock would start a word. */
static void
spi3_write (OqcBus *self, gboolean data, const guint8 *bytes, gsize length)
{
  gsize n_bits = 9 * length;
  g_autofree guint8 *packed = g_malloc0 (n_bits / 8 + 2);

  for (gsize i = 0; i < length; i++)
    {
      guint aligned = ((data ? 0x100 : 0) | bytes[i]) << (7 - 9 * i % 8);

      packed[9 * i / 8] |= aligned >> 8;
      packed[9 * i / 8 + 1] |= aligned & 0xFF;
    }
  set_lines (self, self->pins.chip_select, 0);
  oqc_mpsse_write_bytes (self->mpsse, packed, n_bits / 8);
  oqc_mpsse_write_bits (self->mpsse, packed[n_bits / 8], n_bits % 8);
  deselect (self);
}

const OqcBusProtocol oqc_bus_spi4 = { spi_idle, spi4_write };
const OqcBusProtocol oqc_bus_spi3 = { spi_idle, spi3_write };
