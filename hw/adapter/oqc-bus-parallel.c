/* The 8080 and 6800 buses, made of pin commands: data on C0 to C7, the other lines on D pins. */
#include "hw/adapter/oqc-bus-private.h"

#include <math.h>

/* Each is above every controller's figure, with room for the translator. */
#define ADDRESS_NS 100
#define READ_STROBE_NS 250
#define READ_REST_NS 150

static gboolean
is_8080 (const OqcBus *self)
{
  return self->spec.kind == OQC_BUS_8080;
}

/* 8080 pulls WR# or RD# low; 6800 pulses E high, and R/W# says which way. */
static void
strobe (OqcBus *self, gboolean reading, gboolean active, gint64 for_ns)
{
  guint16 pin = is_8080 (self) && !reading ? self->pins.write : self->pins.read;

  oqc_mpsse_drive_for (self->mpsse, pin, active != is_8080 (self) ? pin : 0, for_ns);
}

static void
parallel_idle (OqcBus *self)
{
  const OqcBusPins *pins = &self->pins;

  oqc_mpsse_drive_for (self->mpsse, oqc_bus_get_outputs (self->spec.kind, pins),
                       pins->chip_select | (is_8080 (self) ? pins->write | pins->read : 0),
                       ADDRESS_NS);
}

static void
select_module (OqcBus *self, gboolean data, gboolean reading)
{
  const OqcBusPins *pins = &self->pins;

  oqc_mpsse_drive_for (
      self->mpsse, pins->data_command | pins->write,
      (data ? pins->data_command : 0) | (is_8080 (self) || reading ? pins->write : 0), ADDRESS_NS);
  oqc_mpsse_drive_for (self->mpsse, pins->chip_select, 0, ADDRESS_NS);
}

static void
deselect_module (OqcBus *self)
{
  oqc_mpsse_drive_for (self->mpsse, self->pins.chip_select, self->pins.chip_select, ADDRESS_NS);
}

static void
parallel_write (OqcBus *self, gboolean data, const guint8 *bytes, gsize length)
{
  gint64 cycle_ns = ceil (1e9 / self->spec.clock_hz - 1e-6);
  /* In whole commands, so that only the cycle is rounded up, and not each of its three parts. */
  gint64 command_ns = oqc_mpsse_get_pin_command_ns (self->mpsse);
  gint64 n_commands = MAX ((cycle_ns + command_ns - 1) / command_ns, 3);
  gint64 setup_ns = MAX (n_commands / 6, 1) * command_ns, strobe_ns = n_commands / 2 * command_ns;

  select_module (self, data, FALSE);
  if (length > 0)
    {
      gsize mark = oqc_mpsse_get_mark (self->mpsse);

      oqc_mpsse_drive_for (self->mpsse, OQC_MPSSE_HIGH_BYTE, bytes[0] << 8, setup_ns);
      strobe (self, FALSE, TRUE, strobe_ns);
      strobe (self, FALSE, FALSE, cycle_ns - setup_ns - strobe_ns);
      oqc_mpsse_repeat (self->mpsse, mark, bytes + 1, length - 1);
    }
  deselect_module (self);
}

/* The adapter lets go of the data lines before the translator turns round, and takes them back
 * after it has, so that nothing ever drives against anything. */
static void
parallel_read (OqcBus *self, gsize length)
{
  guint16 direction = self->pins.data_direction;
  gint64 rest_ns = MAX (READ_REST_NS, ceil (1e9 / self->spec.clock_hz) - READ_STROBE_NS);

  oqc_mpsse_release (self->mpsse, OQC_MPSSE_HIGH_BYTE);
  oqc_mpsse_drive (self->mpsse, direction, direction);
  select_module (self, TRUE, TRUE);
  for (gsize i = 0; i < length; i++)
    {
      strobe (self, TRUE, TRUE, READ_STROBE_NS);
      oqc_mpsse_read_high_byte (self->mpsse);
      strobe (self, TRUE, FALSE, rest_ns);
    }
  deselect_module (self);
  oqc_mpsse_drive_for (self->mpsse, direction, 0, ADDRESS_NS);
  parallel_idle (self);
}

const OqcBusProtocol oqc_bus_parallel = { parallel_idle, parallel_write, .read = parallel_read };
