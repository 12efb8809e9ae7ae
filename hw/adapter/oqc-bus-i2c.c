/* I2C on open-drain pins: SCL on D0, SDA on D1 and D2. The engine cannot stop on a NACK, so a
 * whole batch goes out and every acknowledge bit is checked afterwards. */
#include "hw/adapter/oqc-bus-private.h"

#define SCL OQC_MPSSE_CLOCK
#define SDA OQC_MPSSE_DATA_OUT

#define CONTROL_COMMANDS 0x00
#define CONTROL_PIXELS 0x40

/* Fast mode's least times, each plus the 300 ns that an edge may take. */
#define START_STOP_NS (600 + 300)
#define CLOCK_LOW_NS (1300 + 300)
#define BUS_FREE_NS (1300 + 300)

static void
set_lines (OqcBus *self, guint16 high, gint64 hold_ns)
{
  oqc_mpsse_drive (self->mpsse, SCL | SDA, high);
  oqc_mpsse_hold (self->mpsse, hold_ns);
}

static void
i2c_idle (OqcBus *self)
{
  /* Three phases keep the data steady on both edges of the clock. */
  oqc_mpsse_set_clock (self->mpsse, self->spec.clock_hz, TRUE);
  oqc_mpsse_set_open_drain (self->mpsse, SCL | SDA | OQC_MPSSE_DATA_IN);

  /* The data line first: rising while the clock is low, it is neither a START nor a STOP. */
  oqc_mpsse_drive (self->mpsse, SDA, SDA);
  oqc_mpsse_hold (self->mpsse, START_STOP_NS);
  set_lines (self, SCL | SDA, BUS_FREE_NS);
}

static void
write_byte (OqcBus *self, guint8 byte)
{
  oqc_mpsse_write_bytes (self->mpsse, &byte, 1);
  oqc_mpsse_drive (self->mpsse, SDA, SDA);
  oqc_mpsse_read_bit (self->mpsse);
}

static void
i2c_write (OqcBus *self, gboolean pixels, const guint8 *bytes, gsize length)
{
  set_lines (self, SCL, START_STOP_NS);
  set_lines (self, 0, CLOCK_LOW_NS);

  write_byte (self, self->spec.address << 1);
  write_byte (self, pixels ? CONTROL_PIXELS : CONTROL_COMMANDS);
  for (gsize i = 0; i < length; i++)
    write_byte (self, bytes[i]);

  set_lines (self, 0, CLOCK_LOW_NS);
  set_lines (self, SCL, START_STOP_NS);
  set_lines (self, SCL | SDA, BUS_FREE_NS);
}

static gboolean
i2c_check (OqcBus *self, const guint8 *replies, gsize length, GError **error)
{
  for (gsize i = 0; i < length; i++)
    if (replies[i] & 1)
      {
        g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NO_ACK,
                     "no I2C acknowledge from address %02X, at byte %zu of %zu", self->spec.address,
                     i + 1, length);
        return FALSE;
      }
  return TRUE;
}

const OqcBusProtocol oqc_bus_i2c = { i2c_idle, i2c_write, i2c_check };
