/* The controllers' I2C slave, with SA0 low. Times are those of the module datasheets. */
#include "hw/virtual/oqc-virtual-bus.h"

#define ADDRESS 0x3C
#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA 0x40

#define PERIOD_NS 2500
#define CONDITION_NS 600
#define DATA_HOLD_NS 300
#define DATA_SETUP_NS 100
#define IDLE_NS 1300
/* The datasheets leave these two to the fast-mode standard. */
#define CLOCK_HIGH_NS 600
#define CLOCK_LOW_NS 1300

typedef enum
{
  EXPECT_START,
  EXPECT_ADDRESS,
  EXPECT_CONTROL,
  EXPECT_PAYLOAD,
} Expect;

typedef struct
{
  OqcVirtualBus bus;
  Expect expect;
  guint8 control;
  guint8 shift;
  guint clocks; /* of this byte; the ninth is the ACK */
  gint64 rose_ns, fell_ns, data_ns, start_ns, stop_ns;
} I2c;

static void
i2c_reset (OqcVirtualBus *bus)
{
  I2c *self = (I2c *) bus;

  bus->held_low = 0;
  self->expect = EXPECT_START;
  self->clocks = 0;
  self->rose_ns = self->fell_ns = self->data_ns = self->start_ns = self->stop_ns = OQC_LONG_AGO;
}

/* Returns: whether to acknowledge it. */
static gboolean
take_byte (I2c *self, gint64 time_ns)
{
  OqcVirtualBus *bus = &self->bus;

  switch (bus->deaf ? EXPECT_START : self->expect)
    {
    case EXPECT_ADDRESS:
      if (self->shift >> 1 != ADDRESS)
        break;
      /* A read is acknowledged, but the manuals define no data for it. */
      self->expect = self->shift & 1 ? EXPECT_START : EXPECT_CONTROL;
      return TRUE;
    case EXPECT_CONTROL:
      if (self->shift & ~(CONTROL_ONE_BYTE | CONTROL_DATA))
        oqc_virtual_monitor_report (bus->monitor, OQC_RULE_UNDEFINED_COMMAND, time_ns,
                                    "The I2C control byte was %02X; it must be 00, 40, 80 or C0.",
                                    self->shift);
      self->control = self->shift;
      self->expect = EXPECT_PAYLOAD;
      return TRUE;
    case EXPECT_PAYLOAD:
      bus->receive (bus->receiver, time_ns, (self->control & CONTROL_DATA) != 0, self->shift);
      if (self->control & CONTROL_ONE_BYTE)
        self->expect = EXPECT_CONTROL;
      return TRUE;
    default:
      break;
    }
  self->expect = EXPECT_START;
  return FALSE;
}

static void
clock_rose (I2c *self, gint64 time_ns, guint lines)
{
  OqcVirtualBus *bus = &self->bus;

  if (self->expect != EXPECT_START)
    {
      oqc_virtual_bus_require (bus, "clock period", self->rose_ns, time_ns, PERIOD_NS);
      oqc_virtual_bus_require (bus, "clock low time", self->fell_ns, time_ns, CLOCK_LOW_NS);
      oqc_virtual_bus_require (bus, "data set-up time", self->data_ns, time_ns, DATA_SETUP_NS);
    }
  if (bus->held_low & bus->forced_high & lines)
    oqc_virtual_monitor_report (bus->monitor, OQC_RULE_BUS_CONTENTION, time_ns,
                                "SDA was driven high against the module's ACK; release it.");
  self->rose_ns = time_ns;
  self->shift = self->shift << 1 | ((lines & OQC_LINE_DATA) != 0);
  self->clocks++;
}

static void
clock_fell (I2c *self, gint64 time_ns)
{
  OqcVirtualBus *bus = &self->bus;

  if (self->expect != EXPECT_START)
    {
      oqc_virtual_bus_require (bus, "clock high time", self->rose_ns, time_ns, CLOCK_HIGH_NS);
      oqc_virtual_bus_require (bus, "START hold time", self->start_ns, time_ns, CONDITION_NS);
    }
  self->fell_ns = time_ns;
  if (self->clocks == 8 && take_byte (self, time_ns))
    bus->held_low = OQC_LINE_DATA;
  if (self->clocks == 9)
    {
      bus->held_low = 0;
      self->clocks = 0;
    }
}

static void
data_changed (I2c *self, gint64 time_ns, gboolean clock_high, gboolean data_high)
{
  OqcVirtualBus *bus = &self->bus;

  if (bus->held_low)
    return;
  self->data_ns = time_ns;

  if (!clock_high)
    {
      if (self->expect != EXPECT_START)
        oqc_virtual_bus_require (bus, "data hold time", self->fell_ns, time_ns, DATA_HOLD_NS);
    }
  else if (data_high)
    {
      if (self->expect != EXPECT_START)
        oqc_virtual_bus_require (bus, "STOP set-up time", self->rose_ns, time_ns, CONDITION_NS);
      self->stop_ns = time_ns;
      self->expect = EXPECT_START;
    }
  else
    {
      oqc_virtual_bus_require (bus, "START set-up time", self->rose_ns, time_ns, CONDITION_NS);
      oqc_virtual_bus_require (bus, "idle time", self->stop_ns, time_ns, IDLE_NS);
      self->start_ns = time_ns;
      self->rose_ns = OQC_LONG_AGO;
      self->expect = EXPECT_ADDRESS;
      self->clocks = 0;
    }
}

static void
i2c_edge (OqcVirtualBus *bus, gint64 time_ns, guint lines)
{
  I2c *self = (I2c *) bus;
  guint changed = lines ^ bus->lines;

  /* Data that moves together with the clock counts as moving while it is low, with no margin. */
  if (changed & ~lines & OQC_LINE_CLOCK)
    clock_fell (self, time_ns);
  if (changed & OQC_LINE_DATA)
    data_changed (self, time_ns, (lines & bus->lines & OQC_LINE_CLOCK) != 0,
                  (lines & OQC_LINE_DATA) != 0);
  if (changed & lines & OQC_LINE_CLOCK)
    clock_rose (self, time_ns, lines);
  bus->lines = lines;
}

/* A bit is three phases: the data moves, the clock is high, and the data is held. A third of the
 * least period keeps every other time within a byte. */
static inline gboolean
can_begin_byte (I2c *self, gint64 start_ns, gint64 period_ns)
{
  gint64 rise_ns = start_ns + period_ns / 3;

  return self->expect == EXPECT_PAYLOAD && self->clocks == 0 && !(self->bus.lines & OQC_LINE_CLOCK)
         && period_ns >= PERIOD_NS && rise_ns - self->rose_ns >= PERIOD_NS
         && rise_ns - self->fell_ns >= CLOCK_LOW_NS && start_ns - self->fell_ns >= DATA_HOLD_NS;
}

static gboolean
i2c_byte (OqcVirtualBus *bus, const OqcI2cByte *byte)
{
  I2c *self = (I2c *) bus;

  if (bus->deaf || self->control != CONTROL_DATA || (bus->forced_high & OQC_LINE_DATA)
      || !can_begin_byte (self, byte->bits.start_ns, (byte->bits.end_ns - byte->bits.start_ns) / 8))
    return FALSE;
  bus->receive (bus->receiver, byte->last_fall_ns, TRUE, byte->bits.byte);
  self->data_ns = byte->bits.end_ns;
  self->rose_ns = byte->ack_rise_ns;
  self->fell_ns = byte->ack_fall_ns;
  return TRUE;
}

static gboolean
i2c_lead_in (OqcVirtualBus *bus, const OqcVirtualBurst *burst)
{
  I2c *self = (I2c *) bus;
  gint64 period_ns = (burst->end_ns - burst->start_ns) / OQC_LEAD_IN_BITS, phase_ns = period_ns / 3;

  if (!can_begin_byte (self, burst->start_ns, period_ns))
    return FALSE;

  self->data_ns = burst->end_ns - period_ns;
  self->rose_ns = self->data_ns + phase_ns;
  self->fell_ns = self->rose_ns + phase_ns;
  self->shift = burst->byte >> (8 - OQC_LEAD_IN_BITS);
  self->clocks = OQC_LEAD_IN_BITS;
  return TRUE;
}

static const OqcWire i2c_wires[] = {
  { "res", OQC_LINE_RES, 1 << 5, .listed = TRUE },
  { "scl", OQC_LINE_CLOCK, 1 << 0, .pulled_up = TRUE, .open_drain = TRUE },
  { "sda", OQC_LINE_DATA, 1 << 1 | 1 << 2, .pulled_up = TRUE, .open_drain = TRUE },
  { NULL },
};

const OqcVirtualBusClass oqc_virtual_i2c = {
  .name = "i2c",
  .size = sizeof (I2c),
  .wires = i2c_wires,
  .trace_tick_ns = 100,
  .reset = i2c_reset,
  .edge = i2c_edge,
  .lead_in = i2c_lead_in,
  .i2c_byte = i2c_byte,
};
