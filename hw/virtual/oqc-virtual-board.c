#include "hw/virtual/oqc-virtual-board.h"

#define PORT_PINS 0xFFFFU
#define DATA_OUT_PIN (1U << 1)
#define DATA_IN_PIN (1U << 2)
#define RES_PIN (1U << 5)

struct _OqcVirtualBoard
{
  const OqcVirtualWiring *wiring;
  const OqcVirtualSocket *socket;
  OqcVirtualMonitor *monitor;
  OqcVirtualCircuit *circuit;
  OqcVirtualBranch *branch;
  OqcVirtualModule *module;
  gint64 circuit_due_ns;
  OqcBusTroubles troubles;

  /* The wires as tables, since every edge goes through them. */
  guint8 lines_of_pins[256];
  guint8 lines_touching_pins[256];
  guint pulled_up_lines, open_drain_lines;
  guint data_pins; /* of a parallel bus; their lines have the same bits */

  guint32 levels, driven;    /* what the adapter asks for */
  guint32 held, held_levels; /* the pins on which something stronger overrules it */
  guint32 pins;              /* the outcome, on the adapter's side */
  gboolean usb_lost;
  gboolean calm; /* the translator is on, the module is powered and nothing is traced */
  gboolean back_feeding, contending;

  OqcVirtualTraceFunc trace;
  gpointer trace_data;
  guint traced;
};

static gboolean
is_translating (OqcVirtualBoard *self)
{
  return (self->pins & OQC_TRANSLATOR_PIN) != 0;
}

/* Returns: the rail that feeds the translator's module side and the pull-ups there. */
static OqcPowerPin
get_signal_rail (OqcVirtualBoard *self)
{
  return oqc_virtual_socket_has_io_rail (self->socket) ? OQC_PIN_IO : OQC_PIN_LOGIC;
}

/* The adapter pulls every input up, but on some the board pulls down harder. */
static inline guint32
resolve_pins (OqcVirtualBoard *self, guint32 levels, guint32 driven)
{
  guint32 pins = (levels & driven) | ~(driven | self->wiring->pulled_down);

  return (pins & ~self->held) | self->held_levels;
}

static inline guint
get_translated_lines (OqcVirtualBoard *self)
{
  guint lines = self->lines_of_pins[self->pins & 0xFF];

  return lines & OQC_LINE_RELEASED ? lines : lines | (self->pins & self->data_pins);
}

static void
trace_lines (OqcVirtualBoard *self, gint64 time_ns, guint lines)
{
  const OqcVirtualBus *bus = self->module->bus;
  gboolean signals_up = oqc_virtual_branch_is_up (self->branch, get_signal_rail (self));
  guint signals = oqc_virtual_branch_is_up (self->branch, OQC_PIN_LOGIC)
                  | oqc_virtual_branch_is_up (self->branch, OQC_PIN_DISPLAY) << 1;
  guint bit = 2;

  if (self->socket->part->io_min_volts > 0)
    signals |= (guint) signals_up << bit++;
  lines = signals_up ? (lines | bus->held_high) & ~bus->held_low : 0;
  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++, bit++)
    signals |= (guint) ((lines & wire->line) != 0) << bit;
  if (signals != self->traced)
    self->trace (self->trace_data, time_ns, signals);
  self->traced = signals;
}

static void
check_direction (OqcVirtualBoard *self, gint64 time_ns, guint lines)
{
  gboolean contending = (lines & OQC_LINE_RELEASED) && (self->driven & self->data_pins);

  if (contending && !self->contending)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_BUS_CONTENTION, time_ns,
                                "The adapter drove the data pins while the data-direction line was "
                                "high; make them inputs first.");
  self->contending = contending;
}

/* Passes the adapter's pins to the module, with every check. */
static void
update_lines (OqcVirtualBoard *self, gint64 time_ns)
{
  OqcVirtualModule *module = self->module;
  OqcPowerPin rail = get_signal_rail (self);
  gboolean translating = is_translating (self);
  /* A module that has shorted its logic rail has not been switched off. */
  gboolean has_power = (module->powered || module->faults->logic_short)
                       && oqc_virtual_branch_is_fed (self->branch, rail);
  guint lines = translating ? get_translated_lines (self) : self->pulled_up_lines;
  guint forced = self->lines_touching_pins[self->pins & self->driven & 0xFF];
  gboolean back_feeding = translating && !has_power && !module->faults->absent
                          && (lines & ~OQC_LINE_RELEASED & (forced | ~self->open_drain_lines)) != 0;

  if (back_feeding && !self->back_feeding)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_SIGNAL_UNPOWERED, time_ns,
                                "A signal was driven high while %s was off; enable the translator "
                                "only while the logic rail is up.",
                                rail == OQC_PIN_IO ? "VCI or VDDIO"
                                                   : self->socket->part->logic_pin);
  self->back_feeding = back_feeding;
  check_direction (self, time_ns, lines);
  self->calm = translating && has_power && self->trace == NULL;

  module->bus->forced_high = forced;
  if (lines != module->bus->lines)
    oqc_virtual_module_set_lines (module, time_ns, lines);
  if (self->trace != NULL)
    trace_lines (self, time_ns, lines);
}

static void
circuit_stepped (gpointer user_data, gint64 time_ns)
{
  OqcVirtualBoard *self = user_data;

  self->circuit_due_ns = oqc_virtual_branch_get_due (self->branch);
  update_lines (self, time_ns);
}

static void
tabulate_wires (OqcVirtualBoard *self)
{
  guint cut_off = self->troubles.sda_loop_open ? DATA_IN_PIN : 0;

  for (guint pins = 0; pins < G_N_ELEMENTS (self->lines_of_pins); pins++)
    {
      guint lines = self->data_pins != 0 && (pins & OQC_DIRECTION_PIN) ? OQC_LINE_RELEASED : 0;
      guint touching = 0;

      for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++)
        {
          guint joined = wire->pins & ~cut_off;

          lines |= (pins & joined) == joined ? wire->line : 0;
          touching |= pins & joined ? wire->line : 0;
        }
      self->lines_of_pins[pins] = lines;
      self->lines_touching_pins[pins] = touching;
    }
}

OqcVirtualBoard *
oqc_virtual_board_new (const OqcVirtualWiring *wiring, OqcVirtualCircuit *circuit,
                       OqcVirtualMonitor *monitor)
{
  OqcVirtualBoard *self = g_new0 (OqcVirtualBoard, 1);

  self->wiring = wiring;
  self->socket = wiring->socket;
  self->monitor = monitor;
  self->circuit = circuit;
  self->branch = oqc_virtual_circuit_add_branch (circuit, monitor, circuit_stepped, self);
  for (OqcPowerPin pin = 0; pin < OQC_N_FED_PINS; pin++)
    if (wiring->switch_limit_amps[pin] > 0)
      oqc_virtual_branch_fit_limiter (self->branch, pin, wiring->switch_limit_amps[pin]);
  self->pins = resolve_pins (self, 0, 0);

  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++)
    {
      self->pulled_up_lines |= wire->pulled_up ? wire->line : 0;
      self->open_drain_lines |= wire->open_drain ? wire->line : 0;
      self->data_pins |= wire->line & OQC_LINES_PARALLEL;
    }
  tabulate_wires (self);
  return self;
}

void
oqc_virtual_board_free (OqcVirtualBoard *self)
{
  g_clear_pointer (&self->module, oqc_virtual_module_free);
  g_free (self);
}

OqcVirtualBranch *
oqc_virtual_board_get_branch (OqcVirtualBoard *self)
{
  return self->branch;
}

OqcVirtualModule *
oqc_virtual_board_get_module (OqcVirtualBoard *self)
{
  return self->module;
}

OqcVirtualLight
oqc_virtual_board_measure_light (OqcVirtualBoard *self)
{
  return oqc_virtual_module_measure_light (self->module);
}

void
oqc_virtual_board_seat (OqcVirtualBoard *self, gint64 time_ns, OqcVirtualModule *module)
{
  gboolean live = FALSE;

  for (OqcPowerPin pin = 0; pin < OQC_N_PINS; pin++)
    live |= oqc_virtual_branch_is_up (self->branch, pin)
            || (pin < OQC_N_FED_PINS && oqc_virtual_branch_is_fed (self->branch, pin));
  if (live)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_HOT_SWAP, time_ns,
                                "The module was swapped with a rail still up; switch every rail "
                                "off and discharge it first.");

  g_clear_pointer (&self->module, oqc_virtual_module_free);
  self->module = module;
  module->bus->deaf = self->troubles.module_deaf;
  oqc_virtual_branch_set_module (self->branch, module);
}

static void
update_pins (OqcVirtualBoard *self, gint64 time_ns)
{
  guint32 pins = resolve_pins (self, self->levels, self->usb_lost ? 0 : self->driven);
  gboolean controls_changed = ((pins ^ self->pins) & self->wiring->control_pins) != 0;

  if (controls_changed || time_ns >= MIN (self->circuit_due_ns, self->module->loads_due_ns))
    oqc_virtual_circuit_advance (self->circuit, time_ns);
  self->pins = pins;
  update_lines (self, time_ns);
  if (controls_changed)
    oqc_virtual_branch_set_controls (self->branch,
                                     oqc_virtual_wiring_get_controls (self->wiring, pins));
}

void
oqc_virtual_board_drive (OqcVirtualBoard *self, OqcPort port, gint64 time_ns, guint levels,
                         guint driven)
{
  OqcVirtualModule *module = self->module;
  guint shift = port == OQC_PORT_CONTROL ? OQC_PINS_PER_PORT : 0;
  guint32 was_driven = self->driven;
  guint32 pins;

  if (G_UNLIKELY (port == OQC_PORT_NONE))
    return;
  self->levels = (self->levels & ~(PORT_PINS << shift)) | levels << shift;
  self->driven = (self->driven & ~(PORT_PINS << shift)) | driven << shift;
  pins = resolve_pins (self, self->levels, self->driven);

  if (G_UNLIKELY (!self->calm || port != OQC_PORT_BUS
                  || ((pins ^ self->pins) & self->wiring->pulled_down) != 0
                  || ((was_driven ^ self->driven) & self->data_pins) != 0
                  || time_ns >= self->circuit_due_ns || time_ns >= module->loads_due_ns))
    {
      update_pins (self, time_ns);
      return;
    }
  module->bus->forced_high = self->lines_touching_pins[pins & driven & 0xFF];
  if (pins == self->pins)
    return;
  self->pins = pins;
  if (G_LIKELY (module->listening && (pins & RES_PIN)))
    module->bus->class->edge (module->bus, time_ns, get_translated_lines (self));
  else
    oqc_virtual_module_set_lines (module, time_ns, get_translated_lines (self));
}

/* TRUE if nothing but the bus has to know of the edges until @end_ns. */
static inline gboolean
is_undisturbed (OqcVirtualBoard *self, OqcPort port, gint64 end_ns)
{
  return self->calm && port == OQC_PORT_BUS && self->module->listening
         && end_ns < MIN (self->circuit_due_ns, self->module->loads_due_ns);
}

/* TRUE if nothing on the adapter's side keeps SDA from following D1. */
static inline gboolean
is_sda_free (OqcVirtualBoard *self)
{
  return !(self->held & DATA_OUT_PIN) && (self->pins & DATA_IN_PIN);
}

gboolean
oqc_virtual_board_lead_in (OqcVirtualBoard *self, OqcPort port, const OqcVirtualBurst *burst)
{
  OqcVirtualBus *bus = self->module->bus;

  return is_undisturbed (self, port, burst->end_ns) && bus->class->lead_in != NULL
         && is_sda_free (self) && bus->class->lead_in (bus, burst);
}

gboolean
oqc_virtual_board_i2c_byte (OqcVirtualBoard *self, OqcPort port, const OqcI2cByte *byte)
{
  OqcVirtualBus *bus = self->module->bus;

  return is_undisturbed (self, port, byte->ack_fall_ns) && bus->class->i2c_byte != NULL
         && is_sda_free (self) && !self->troubles.sda_loop_open && bus->class->i2c_byte (bus, byte);
}

gboolean
oqc_virtual_board_strobe (OqcVirtualBoard *self, OqcPort port, const OqcStrobe *strobe)
{
  OqcVirtualBus *bus = self->module->bus;
  guint pins = self->pins & 0xFF;

  if (!is_undisturbed (self, port, strobe->end_ns) || bus->class->strobe == NULL
      || (strobe->pins & (self->wiring->pulled_down | self->held))
      || !bus->class->strobe (bus, strobe,
                              self->lines_of_pins[pins] ^ self->lines_of_pins[pins ^ strobe->pins]))
    return FALSE;
  self->levels = (self->levels & ~self->data_pins) | strobe->byte << 8;
  self->pins = (self->pins & ~self->data_pins) | strobe->byte << 8;
  return TRUE;
}

gboolean
oqc_virtual_board_burst (OqcVirtualBoard *self, OqcPort port, const OqcVirtualBurst *burst)
{
  OqcVirtualBus *bus = self->module->bus;
  guint32 last_level = burst->byte & 1 ? DATA_OUT_PIN : 0;

  if (!is_undisturbed (self, port, burst->end_ns) || bus->class->burst == NULL
      || !bus->class->burst (bus, burst))
    return FALSE;
  self->levels = (self->levels & ~DATA_OUT_PIN) | last_level;
  self->pins = (self->pins & ~DATA_OUT_PIN) | last_level;
  return TRUE;
}

guint
oqc_virtual_board_pour (OqcVirtualBoard *self, const OqcVirtualRun *run)
{
  gint64 calm_ns = MIN (self->circuit_due_ns, self->module->loads_due_ns) - run->start_ns;
  /* The byte after them has to be undisturbed too. */
  gint64 length = MIN (run->length, calm_ns / run->period_ns - 2);

  return length > 0 ? oqc_virtual_module_pour (self->module, run->start_ns, run->bytes, length) : 0;
}

guint8
oqc_virtual_board_sense_d (OqcVirtualBoard *self, OqcPort port)
{
  guint pins = self->pins;
  guint sda_pins = self->troubles.sda_loop_open ? DATA_OUT_PIN : DATA_OUT_PIN | DATA_IN_PIN;

  if (port != OQC_PORT_BUS)
    return pins >> OQC_PINS_PER_PORT;
  if (self->open_drain_lines != 0
      && ((pins & sda_pins) != sda_pins
          || (is_translating (self) && (self->module->bus->held_low & OQC_LINE_DATA))))
    pins &= ~sda_pins;
  return pins;
}

guint8
oqc_virtual_board_sense_c (OqcVirtualBoard *self, OqcPort port, gint64 time_ns)
{
  OqcVirtualBus *bus = self->module->bus;

  if (port != OQC_PORT_BUS)
    return self->pins >> (OQC_PINS_PER_PORT + 8);
  if (is_translating (self) && (bus->lines & OQC_LINE_RELEASED))
    return bus->class->sample (bus, time_ns);
  return self->pins >> 8;
}

void
oqc_virtual_board_note_stray_bytes (OqcVirtualBoard *self, OqcPort port, gint64 time_ns)
{
  if (port != OQC_PORT_NONE && is_translating (self))
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_NOT_MPSSE, time_ns,
                                "The adapter got bytes outside MPSSE mode with the translator "
                                "enabled; set bit mode 02 first.");
}

void
oqc_virtual_board_set_usb_power (OqcVirtualBoard *self, gint64 time_ns, gboolean on)
{
  oqc_virtual_circuit_advance (self->circuit, time_ns);
  oqc_virtual_branch_set_usb_power (self->branch, on);
  self->usb_lost = !on;
  update_pins (self, time_ns);
}

void
oqc_virtual_board_set_troubles (OqcVirtualBoard *self, gint64 time_ns,
                                const OqcBusTroubles *troubles)
{
  self->troubles = *troubles;
  self->module->bus->deaf = troubles->module_deaf;
  self->held = (self->held & ~DATA_OUT_PIN) | (troubles->sda_stuck_low ? DATA_OUT_PIN : 0);
  tabulate_wires (self);
  update_pins (self, time_ns);
}

void
oqc_virtual_board_hold (OqcVirtualBoard *self, gint64 time_ns, guint controls, gboolean running)
{
  const OqcVirtualWiring *wiring = self->wiring;

  self->held |= wiring->control_pins | OQC_TRANSLATOR_PIN | RES_PIN;
  self->held_levels = wiring->active_low | (running ? OQC_TRANSLATOR_PIN | RES_PIN : 0);
  for (guint i = 0; i < OQC_N_CONTROLS; i++)
    if (controls >> i & 1)
      self->held_levels ^= wiring->pin_of_control[i];
  update_pins (self, time_ns);
}

GStrv
oqc_virtual_board_trace (OqcVirtualBoard *self, OqcVirtualTraceFunc func, gpointer user_data)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  self->trace = func;
  self->trace_data = user_data;
  self->calm = FALSE;

  g_strv_builder_add_many (names, "logic", "vcc", NULL);
  if (self->socket->part->io_min_volts > 0)
    g_strv_builder_add (names, "vddio");
  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++)
    g_strv_builder_add (names, wire->name);
  return g_strv_builder_end (names);
}
