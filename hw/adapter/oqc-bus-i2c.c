/* I2C: SCL on D0, SDA on D1 and D2. The engine cannot stop on a NACK, so a
 * whole batch goes out and every acknowledge bit is checked afterwards. */
#include "hw/adapter/oqc-bus-private.h"

#define SCL OQC_MPSSE_CLOCK
#define SDA OQC_MPSSE_DATA_OUT

#define CONTROL_COMMANDS 0x00
#define CONTROL_DATA 0x40

/* Fast mode's least times, each plus the 300 ns that an edge may take. */
#define START_STOP_NS (600 + 300)
#define CLOCK_LOW_NS (1300 + 300)
#define BUS_FREE_NS (1300 + 300)

/* Only the FT232H has open-drain pins. On the others SDA is an input whenever it is to be high, but
 * for the bits of a byte, when nothing else drives it. */
static void
release_data (OqcBus *self)
{
  if (self->open_drain)
    oqc_mpsse_drive (self->mpsse, SDA, SDA);
  else
    oqc_mpsse_release (self->mpsse, SDA);
}

/* With SDA low. */
static void
set_clock_line (OqcBus *self, gboolean high, gint64 hold_ns)
{
  oqc_mpsse_drive_for (self->mpsse, SCL | SDA, high ? SCL : 0, hold_ns);
}

static void
i2c_idle (OqcBus *self)
{
  /* Three phases keep the data steady on both edges of the clock. */
  oqc_mpsse_set_clock (self->mpsse, self->spec.clock_hz, TRUE);
  self->open_drain = oqc_mpsse_set_open_drain (self->mpsse, SCL | SDA | OQC_MPSSE_DATA_IN);

  /* The data line first: rising while the clock is low, it is neither a START nor a STOP. */
  release_data (self);
  oqc_mpsse_hold (self->mpsse, START_STOP_NS);
  oqc_mpsse_drive_for (self->mpsse, SCL, SCL, BUS_FREE_NS);
}

static void
write_byte (OqcBus *self, guint8 byte)
{
  if (!self->open_drain)
    oqc_mpsse_drive (self->mpsse, SDA, byte & 0x80 ? SDA : 0);
  oqc_mpsse_write_bytes (self->mpsse, &byte, 1);
  release_data (self);
  oqc_mpsse_read_bit (self->mpsse);
}

static void
i2c_write (OqcBus *self, gboolean data, const guint8 *bytes, gsize length)
{
  set_clock_line (self, TRUE, START_STOP_NS);
  set_clock_line (self, FALSE, CLOCK_LOW_NS);

  write_byte (self, self->spec.address << 1);
  write_byte (self, data ? CONTROL_DATA : CONTROL_COMMANDS);
  for (gsize i = 0; i < length; i++)
    write_byte (self, bytes[i]);

  set_clock_line (self, FALSE, CLOCK_LOW_NS);
  set_clock_line (self, TRUE, START_STOP_NS);
  release_data (self);
  oqc_mpsse_hold (self->mpsse, BUS_FREE_NS);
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

/* With SDA not joined to D2, or a line that does not rise, every module would fail. The order of
 * the changes makes neither a START nor a STOP. */
static gboolean
i2c_check_lines (OqcBus *self, GError **error)
{
  g_autoptr (GBytes) replies = NULL;

  set_clock_line (self, FALSE, CLOCK_LOW_NS);
  oqc_mpsse_read_low_byte (self->mpsse);
  i2c_idle (self);
  oqc_mpsse_read_low_byte (self->mpsse);
  if (!oqc_mpsse_flush (self->mpsse, &replies, error))
    return FALSE;

  const guint8 *pins = g_bytes_get_data (replies, NULL);
  const guint8 idle = SCL | OQC_MPSSE_DATA_IN;

  if (pins[0] & OQC_MPSSE_DATA_IN)
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_BUS_LINE,
                         "the adapter does not see its own SDA; join its pins D1 and D2");
  else if ((pins[1] & idle) != idle)
    g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BUS_LINE,
                 "%s stays low at the adapter; look for a short to ground, and at its pull-up",
                 pins[1] & SCL ? "SDA" : "SCL");
  else
    return TRUE;
  return FALSE;
}

const OqcBusProtocol oqc_bus_i2c = { i2c_idle, i2c_write, i2c_check,
                                     .check_lines = i2c_check_lines };
