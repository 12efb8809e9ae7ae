/* The controllers' serial interfaces. With three wires, D/C# is a ninth bit ahead of each byte. */
#include "hw/virtual/oqc-virtual-bus.h"

typedef struct
{
  OqcVirtualBus bus;
  OqcSpiTimes times;
  gboolean three_wire;
  int safe_half_period; /* a clock this slow keeps every one of the times */
  guint shift, bits;
  gint64 rose_ns, fell_ns, data_ns, dc_ns, selected_ns, byte_ns;
} Spi;

static int
get_safe_half_period (const OqcSpiTimes *times)
{
  const int needs[] = { times->clock_level, times->data_setup, times->data_hold, times->dc_setup,
                        times->cs_setup };
  int most = (times->period + 1) / 2;

  for (guint i = 0; i < G_N_ELEMENTS (needs); i++)
    most = MAX (most, needs[i]);
  return most;
}

static void
spi_reset (OqcVirtualBus *bus)
{
  Spi *self = (Spi *) bus;

  self->times = bus->chip_class->spi;
  self->three_wire = bus->class == &oqc_virtual_spi3;
  if (self->three_wire)
    self->times.cs_hold = self->times.three_wire_cs_hold;
  self->safe_half_period = get_safe_half_period (&self->times);
  self->bits = 0;
  self->rose_ns = self->fell_ns = self->data_ns = self->dc_ns = OQC_LONG_AGO;
  self->selected_ns = self->byte_ns = OQC_LONG_AGO;
}

static void
deliver (Spi *self, gint64 time_ns, guint word)
{
  OqcVirtualBus *bus = &self->bus;
  gboolean is_data = (self->three_wire ? word & 0x100 : bus->lines & OQC_LINE_DC) != 0;

  self->byte_ns = time_ns;
  if (!bus->deaf)
    bus->receive (bus->receiver, time_ns, is_data, word);
}

static void
clock_rose (Spi *self, gint64 time_ns)
{
  OqcVirtualBus *bus = &self->bus;

  oqc_virtual_bus_require (bus, "clock period", self->rose_ns, time_ns, self->times.period);
  oqc_virtual_bus_require (bus, "clock low time", self->fell_ns, time_ns, self->times.clock_level);
  oqc_virtual_bus_require (bus, "data set-up time", self->data_ns, time_ns, self->times.data_setup);
  oqc_virtual_bus_require (bus, "CS# set-up time", self->selected_ns, time_ns,
                           self->times.cs_setup);
  self->rose_ns = time_ns;

  /* A level that changes with the edge comes too late. */
  self->shift = self->shift << 1 | ((bus->lines & OQC_LINE_DATA) != 0);
  if (++self->bits < (self->three_wire ? 9 : 8))
    return;
  oqc_virtual_bus_require (bus, "D/C# set-up time", self->dc_ns, time_ns, self->times.dc_setup);
  self->bits = 0;
  deliver (self, time_ns, self->shift);
}

static void
control_changed (Spi *self, gint64 time_ns, guint changed, guint lines)
{
  OqcVirtualBus *bus = &self->bus;

  if (changed & OQC_LINE_DC)
    {
      oqc_virtual_bus_require (bus, "D/C# hold time", self->byte_ns, time_ns, self->times.dc_hold);
      self->dc_ns = time_ns;
    }
  if (changed & lines & OQC_LINE_CS)
    {
      oqc_virtual_bus_require (bus, "CS# hold time", self->rose_ns, time_ns, self->times.cs_hold);
      self->bits = 0;
    }
  if (changed & ~lines & OQC_LINE_CS)
    self->selected_ns = time_ns;
}

static void
spi_edge (OqcVirtualBus *bus, gint64 time_ns, guint lines)
{
  Spi *self = (Spi *) bus;
  guint changed = lines ^ bus->lines;

  if (G_UNLIKELY (changed & (OQC_LINE_CS | OQC_LINE_DC)))
    control_changed (self, time_ns, changed, lines);
  if (changed & OQC_LINE_DATA)
    {
      oqc_virtual_bus_require (bus, "data hold time", self->rose_ns, time_ns,
                               self->times.data_hold);
      self->data_ns = time_ns;
    }
  if ((changed & OQC_LINE_CLOCK) && !(lines & OQC_LINE_CS))
    {
      if (lines & OQC_LINE_CLOCK)
        clock_rose (self, time_ns);
      else
        {
          oqc_virtual_bus_require (bus, "clock high time", self->rose_ns, time_ns,
                                   self->times.clock_level);
          self->fell_ns = time_ns;
        }
    }
  bus->lines = lines;
}

static gboolean
spi_burst (OqcVirtualBus *bus, const OqcVirtualBurst *burst)
{
  Spi *self = (Spi *) bus;
  guint word_length = self->three_wire ? 9 : 8;
  gint64 half_ns = (burst->end_ns - burst->start_ns) / 16;

  if (half_ns < self->safe_half_period || burst->start_ns - self->rose_ns < self->safe_half_period
      || (bus->lines & (OQC_LINE_CS | OQC_LINE_CLOCK)))
    return FALSE;

  self->rose_ns = burst->end_ns - half_ns;
  self->fell_ns = burst->end_ns;
  self->data_ns = self->rose_ns - half_ns;
  bus->lines = (bus->lines & ~OQC_LINE_DATA) | (burst->byte & 1 ? OQC_LINE_DATA : 0);

  self->shift = self->shift << 8 | burst->byte;
  self->bits += 8;
  if (self->bits >= word_length)
    {
      self->bits -= word_length;
      deliver (self, self->rose_ns - 2 * half_ns * self->bits, self->shift >> self->bits);
    }
  return TRUE;
}

static guint
spi_unpack (OqcVirtualBus *bus, const guint8 *bytes, guint length, guint8 *out, guint *out_length)
{
  Spi *self = (Spi *) bus;
  guint word_length = self->three_wire ? 9 : 8, data_bit = self->three_wire ? 0x100 : 0;
  guint shift = self->shift, bits = self->bits, n_used = 0, n_words = 0;

  for (; n_used < length; n_used++)
    {
      guint longer = shift << 8 | bytes[n_used], n_bits = bits + 8;

      if (n_bits >= word_length)
        {
          n_bits -= word_length;
          if (~(longer >> n_bits) & data_bit)
            break;
          out[n_words++] = longer >> n_bits;
        }
      shift = longer;
      bits = n_bits;
    }
  self->shift = shift;
  self->bits = bits;
  *out_length = n_words;
  return n_used;
}

static const OqcWire spi4_wires[] = {
  { "res", OQC_LINE_RES, 1 << 5, .listed = TRUE },
  { "sclk", OQC_LINE_CLOCK, 1 << 0 },
  { "mosi", OQC_LINE_DATA, 1 << 1 },
  { "cs", OQC_LINE_CS, 1 << 3, .listed = TRUE, .pulled_up = TRUE },
  { "dc", OQC_LINE_DC, 1 << 4, .listed = TRUE },
  { NULL },
};

const OqcVirtualBusClass oqc_virtual_spi4 = {
  .name = "spi4",
  .size = sizeof (Spi),
  .wires = spi4_wires,
  .trace_tick_ns = 10,
  .reset = spi_reset,
  .edge = spi_edge,
  .burst = spi_burst,
  .unpack = spi_unpack,
};

static const OqcWire spi3_wires[] = {
  { "res", OQC_LINE_RES, 1 << 5, .listed = TRUE },
  { "sclk", OQC_LINE_CLOCK, 1 << 0 },
  { "mosi", OQC_LINE_DATA, 1 << 1 },
  { "cs", OQC_LINE_CS, 1 << 3, .listed = TRUE, .pulled_up = TRUE },
  { NULL },
};

const OqcVirtualBusClass oqc_virtual_spi3 = {
  .name = "spi3",
  .size = sizeof (Spi),
  .wires = spi3_wires,
  .trace_tick_ns = 10,
  .reset = spi_reset,
  .edge = spi_edge,
  .burst = spi_burst,
  .unpack = spi_unpack,
};
