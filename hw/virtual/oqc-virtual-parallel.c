/* The controllers' 8-bit parallel interfaces. The two differ in which levels make an access, and in
 * a few times; those given here are the same in every datasheet. */
#include "hw/virtual/oqc-virtual-bus.h"

#define WRITE_CYCLE_NS 300
#define WRITE_PULSE_NS 60
#define PAUSE_NS 60
#define DATA_SETUP_NS 40
#define ACCESS_NS 140
#define FLOATING 0xFF
#define FIRST_DATA_BIT 8
#define ACCESS_LINES (OQC_LINE_CS | OQC_LINE_WR | OQC_LINE_RD | OQC_LINE_RELEASED)

typedef enum
{
  ACCESS_NONE,
  ACCESS_WRITE,
  ACCESS_READ,
} Access;

typedef struct
{
  OqcVirtualBus bus;
  const OqcParallelTimes *times;
  guint address_lines; /* those that must stand still during an access */
  Access access, last_access;
  gint64 began_ns, ended_ns, address_ns, data_ns, written_ns, read_ns;
} Parallel;

static void
reset (Parallel *self, const OqcParallelTimes *times, guint address_lines)
{
  self->bus.held_low = self->bus.held_high = 0;
  self->times = times;
  self->address_lines = address_lines;
  self->access = self->last_access = ACCESS_NONE;
  self->began_ns = self->ended_ns = self->address_ns = self->data_ns = OQC_LONG_AGO;
  self->written_ns = self->read_ns = OQC_LONG_AGO;
}

static void
report_contention (Parallel *self, gint64 time_ns)
{
  oqc_virtual_monitor_report (self->bus.monitor, OQC_RULE_BUS_CONTENTION, time_ns,
                              "The %s and the translator drove the data lines at once; keep the "
                              "data-direction line high from before a read until %d ns after it.",
                              self->bus.chip_class->name, self->times->output_disable);
}

static void
begin_access (Parallel *self, gint64 time_ns, guint lines)
{
  OqcVirtualBus *bus = &self->bus;

  oqc_virtual_bus_require (bus, "cycle time", self->began_ns, time_ns,
                           self->last_access == ACCESS_READ ? self->times->read_cycle
                                                            : WRITE_CYCLE_NS);
  oqc_virtual_bus_require (bus, "pause between strobes", self->ended_ns, time_ns, PAUSE_NS);
  oqc_virtual_bus_require (bus, "address set-up time", self->address_ns, time_ns,
                           self->times->address_setup);
  self->began_ns = time_ns;
  if (self->access != ACCESS_READ || bus->deaf)
    return;

  if (!(lines & OQC_LINE_RELEASED))
    report_contention (self, time_ns);
  bus->held_high = bus->fetch (bus->receiver, time_ns, (lines & OQC_LINE_DC) != 0)
                   << FIRST_DATA_BIT;
  bus->held_low = OQC_LINES_PARALLEL & ~bus->held_high;
}

/* A level that changes with the edge comes too late, so this takes the lines as they were. */
static void
end_access (Parallel *self, gint64 time_ns)
{
  OqcVirtualBus *bus = &self->bus;

  self->ended_ns = time_ns;
  self->last_access = self->access;
  if (self->access == ACCESS_READ)
    {
      oqc_virtual_bus_require (bus, "read pulse", self->began_ns, time_ns, self->times->read_pulse);
      bus->held_low = bus->held_high = 0;
      self->read_ns = time_ns;
      return;
    }

  oqc_virtual_bus_require (bus, "write pulse", self->began_ns, time_ns, WRITE_PULSE_NS);
  oqc_virtual_bus_require (bus, "data set-up time",
                           bus->lines & OQC_LINE_RELEASED ? time_ns : self->data_ns, time_ns,
                           DATA_SETUP_NS);
  self->written_ns = time_ns;
  if (!bus->deaf)
    bus->receive (bus->receiver, time_ns, (bus->lines & OQC_LINE_DC) != 0,
                  bus->lines >> FIRST_DATA_BIT);
}

static inline void
follow_edge (Parallel *self, gint64 time_ns, guint lines, Access access)
{
  OqcVirtualBus *bus = &self->bus;
  guint changed = lines ^ bus->lines;
  Access before = self->access;

  if (access != before && before != ACCESS_NONE)
    end_access (self, time_ns);
  self->access = access;

  if (G_UNLIKELY (changed & (self->address_lines | OQC_LINE_CS | OQC_LINE_RELEASED)))
    {
      if (changed & self->address_lines)
        self->address_ns = time_ns;
      if ((changed & self->address_lines) && access == before && access != ACCESS_NONE)
        oqc_virtual_monitor_report (bus->monitor, OQC_RULE_BUS_TIMING, time_ns,
                                    "D/C# moved during a strobe; set it before the strobe begins.");
      if (changed & lines & OQC_LINE_CS)
        oqc_virtual_bus_require (bus, "CS# hold time", self->ended_ns, time_ns,
                                 self->times->cs_hold);
      if ((changed & ~lines & OQC_LINE_RELEASED)
          && (access == ACCESS_READ || time_ns - self->read_ns < self->times->output_disable))
        report_contention (self, time_ns);
    }
  if (changed & (OQC_LINES_PARALLEL | OQC_LINE_RELEASED))
    {
      oqc_virtual_bus_require (bus, "data hold time", self->written_ns, time_ns,
                               self->times->data_hold);
      self->data_ns = time_ns;
    }

  if (access != before && access != ACCESS_NONE)
    begin_access (self, time_ns, lines);
  bus->lines = lines;
}

/* With the lines at rest for a write, and the pulse on the line that makes one. */
static inline gboolean
take_strobe (Parallel *self, const OqcStrobe *strobe)
{
  OqcVirtualBus *bus = &self->bus;

  if (self->last_access != ACCESS_WRITE || bus->deaf
      || strobe->data_ns - self->written_ns < self->times->data_hold
      || strobe->begin_ns - self->began_ns < WRITE_CYCLE_NS
      || strobe->begin_ns - self->ended_ns < PAUSE_NS
      || strobe->begin_ns - self->address_ns < self->times->address_setup
      || strobe->end_ns - strobe->begin_ns < WRITE_PULSE_NS
      || strobe->end_ns - strobe->data_ns < DATA_SETUP_NS)
    return FALSE;

  self->data_ns = strobe->data_ns;
  self->began_ns = strobe->begin_ns;
  self->ended_ns = self->written_ns = strobe->end_ns;
  bus->lines = (bus->lines & ~OQC_LINES_PARALLEL) | strobe->byte << FIRST_DATA_BIT;
  bus->receive (bus->receiver, strobe->end_ns, (bus->lines & OQC_LINE_DC) != 0, strobe->byte);
  return TRUE;
}

static gboolean
strobe_8080 (OqcVirtualBus *bus, const OqcStrobe *strobe, guint pulsed_lines)
{
  return pulsed_lines == OQC_LINE_WR && (bus->lines & ACCESS_LINES) == (OQC_LINE_WR | OQC_LINE_RD)
         && take_strobe ((Parallel *) bus, strobe);
}

static gboolean
strobe_6800 (OqcVirtualBus *bus, const OqcStrobe *strobe, guint pulsed_lines)
{
  return pulsed_lines == OQC_LINE_RD && (bus->lines & ACCESS_LINES) == 0
         && take_strobe ((Parallel *) bus, strobe);
}

static guint8
parallel_sample (OqcVirtualBus *bus, gint64 time_ns)
{
  Parallel *self = (Parallel *) bus;
  guint8 byte = bus->held_high >> FIRST_DATA_BIT;

  if (self->access != ACCESS_READ || bus->deaf)
    return FLOATING;
  oqc_virtual_bus_require (bus, "wait for read data", self->began_ns, time_ns, ACCESS_NS);
  return time_ns - self->began_ns < ACCESS_NS ? ~byte : byte;
}

static void
reset_8080 (OqcVirtualBus *bus)
{
  reset ((Parallel *) bus, &bus->chip_class->bus_8080, OQC_LINE_DC);
}

static void
edge_8080 (OqcVirtualBus *bus, gint64 time_ns, guint lines)
{
  const guint strobes = OQC_LINE_CS | OQC_LINE_WR | OQC_LINE_RD;
  Access access = ACCESS_NONE;

  if (!(lines & OQC_LINE_CS))
    access = !(lines & OQC_LINE_RD) ? ACCESS_READ : !(lines & OQC_LINE_WR) ? ACCESS_WRITE : access;
  if (G_UNLIKELY (!(lines & strobes) && (bus->lines & strobes)))
    oqc_virtual_monitor_report (bus->monitor, OQC_RULE_BUS_CONTENTION, time_ns,
                                "WR# and RD# were low together; keep each high while it is idle.");
  follow_edge ((Parallel *) bus, time_ns, lines, access);
}

static void
reset_6800 (OqcVirtualBus *bus)
{
  reset ((Parallel *) bus, &bus->chip_class->bus_6800, OQC_LINE_DC | OQC_LINE_WR);
}

static void
edge_6800 (OqcVirtualBus *bus, gint64 time_ns, guint lines)
{
  Access access = ACCESS_NONE;

  if ((lines & (OQC_LINE_CS | OQC_LINE_RD)) == OQC_LINE_RD)
    access = lines & OQC_LINE_WR ? ACCESS_READ : ACCESS_WRITE;
  follow_edge ((Parallel *) bus, time_ns, lines, access);
}

#define DATA_WIRE(bit)                                                                             \
  {                                                                                                \
    "d" #bit, 1 << (FIRST_DATA_BIT + (bit)), 1 << (FIRST_DATA_BIT + (bit))                         \
  }

static const OqcWire parallel_wires[] = {
  { "res", OQC_LINE_RES, 1 << 5, .listed = TRUE },
  { "cs", OQC_LINE_CS, 1 << 3, .listed = TRUE, .pulled_up = TRUE },
  { "dc", OQC_LINE_DC, 1 << 4, .listed = TRUE },
  { "wr", OQC_LINE_WR, 1 << 0, .listed = TRUE },
  { "rd", OQC_LINE_RD, 1 << 1, .listed = TRUE },
  DATA_WIRE (0),
  DATA_WIRE (1),
  DATA_WIRE (2),
  DATA_WIRE (3),
  DATA_WIRE (4),
  DATA_WIRE (5),
  DATA_WIRE (6),
  DATA_WIRE (7),
  { NULL },
};

const OqcVirtualBusClass oqc_virtual_8080 = {
  .name = "8080",
  .size = sizeof (Parallel),
  .wires = parallel_wires,
  .trace_tick_ns = 10,
  .reset = reset_8080,
  .edge = edge_8080,
  .strobe = strobe_8080,
  .sample = parallel_sample,
};

const OqcVirtualBusClass oqc_virtual_6800 = {
  .name = "6800",
  .size = sizeof (Parallel),
  .wires = parallel_wires,
  .trace_tick_ns = 10,
  .reset = reset_6800,
  .edge = edge_6800,
  .strobe = strobe_6800,
  .sample = parallel_sample,
};
