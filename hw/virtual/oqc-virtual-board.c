#include "hw/virtual/oqc-virtual-board.h"

#define TRANSLATOR_PIN 6
#define FIRST_CONTROL_PIN 8
#define CONTROL_PINS (((1U << OQC_N_CONTROLS) - 1) << FIRST_CONTROL_PIN)
/* The adapter pulls every input up, but on these the board pulls down harder. */
#define PULLED_DOWN_PINS (CONTROL_PINS | 1U << TRANSLATOR_PIN)
#define ALL_PINS 0xFFFFU

struct _OqcVirtualBoard
{
  const OqcVirtualSocket *socket;
  OqcVirtualMonitor *monitor;
  OqcVirtualCircuit *circuit;
  OqcVirtualModule *module;
  gint64 circuit_due_ns;

  /* The wires as tables, since every edge goes through them. */
  guint8 lines_of_pins[256];
  guint8 lines_touching_pins[256];
  guint pulled_up_lines, open_drain_lines;

  guint pins;    /* levels on the adapter's side */
  guint forced;  /* the pins that it drives high */
  gboolean calm; /* the translator is on, the module is powered and nothing is traced */
  gboolean back_feeding;

  OqcVirtualTraceFunc trace;
  gpointer trace_data;
  guint traced;
};

static gboolean
is_translating (OqcVirtualBoard *self)
{
  return self->pins >> TRANSLATOR_PIN & 1;
}

static void
trace_lines (OqcVirtualBoard *self, gint64 time_ns, guint lines)
{
  gboolean logic = oqc_virtual_circuit_is_up (self->circuit, OQC_PIN_LOGIC);
  guint signals = logic | oqc_virtual_circuit_is_up (self->circuit, OQC_PIN_DISPLAY) << 1;
  guint bit = 2;

  /* The translator's module side and the pull-ups are only as high as the logic rail. */
  lines = logic ? lines & ~self->module->bus->held_low : 0;
  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++, bit++)
    signals |= (guint) ((lines & wire->line) != 0) << bit;
  if (signals != self->traced)
    self->trace (self->trace_data, time_ns, signals);
  self->traced = signals;
}

/* Passes the adapter's pins to the module, with every check. */
static void
update_lines (OqcVirtualBoard *self, gint64 time_ns)
{
  OqcVirtualModule *module = self->module;
  gboolean translating = is_translating (self);
  gboolean has_power = module->powered && oqc_virtual_circuit_is_fed (self->circuit, OQC_PIN_LOGIC);
  guint lines = translating ? self->lines_of_pins[self->pins & 0xFF] : self->pulled_up_lines;
  guint forced = self->lines_touching_pins[self->forced & 0xFF];
  gboolean back_feeding = translating && !has_power && !module->faults->absent
                          && (lines & (forced | ~self->open_drain_lines)) != 0;

  if (back_feeding && !self->back_feeding)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_SIGNAL_UNPOWERED, time_ns,
                                "A signal was driven high while %s was off; enable the translator "
                                "only while the logic rail is up.",
                                self->socket->part->logic_pin);
  self->back_feeding = back_feeding;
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

  self->circuit_due_ns = oqc_virtual_circuit_get_due (self->circuit);
  update_lines (self, time_ns);
}

OqcVirtualBoard *
oqc_virtual_board_new (const OqcVirtualSocket *socket, OqcVirtualMonitor *monitor)
{
  OqcVirtualBoard *self = g_new0 (OqcVirtualBoard, 1);

  self->socket = socket;
  self->monitor = monitor;
  self->circuit = oqc_virtual_circuit_new (monitor, circuit_stepped, self);
  self->pins = ALL_PINS & ~PULLED_DOWN_PINS;

  for (const OqcWire *wire = socket->bus->wires; wire->name != NULL; wire++)
    {
      self->pulled_up_lines |= wire->pulled_up ? wire->line : 0;
      self->open_drain_lines |= wire->open_drain ? wire->line : 0;
      for (guint pins = 0; pins < G_N_ELEMENTS (self->lines_of_pins); pins++)
        {
          self->lines_of_pins[pins] |= (pins & wire->pins) == wire->pins ? wire->line : 0;
          self->lines_touching_pins[pins] |= pins & wire->pins ? wire->line : 0;
        }
    }
  return self;
}

void
oqc_virtual_board_free (OqcVirtualBoard *self)
{
  g_clear_pointer (&self->module, oqc_virtual_module_free);
  oqc_virtual_circuit_free (self->circuit);
  g_free (self);
}

OqcVirtualCircuit *
oqc_virtual_board_get_circuit (OqcVirtualBoard *self)
{
  return self->circuit;
}

OqcVirtualModule *
oqc_virtual_board_get_module (OqcVirtualBoard *self)
{
  return self->module;
}

void
oqc_virtual_board_seat (OqcVirtualBoard *self, gint64 time_ns, OqcVirtualModule *module)
{
  gboolean live = FALSE;

  for (OqcPowerPin pin = 0; pin < OQC_N_PINS; pin++)
    live |= oqc_virtual_circuit_is_up (self->circuit, pin)
            || (pin < OQC_N_FED_PINS && oqc_virtual_circuit_is_fed (self->circuit, pin));
  if (live)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_HOT_SWAP, time_ns,
                                "The module was swapped with a rail still up; switch every rail "
                                "off and discharge it first.");

  g_clear_pointer (&self->module, oqc_virtual_module_free);
  self->module = module;
  oqc_virtual_circuit_set_module (self->circuit, module);
}

static void
drive_slowly (OqcVirtualBoard *self, gint64 time_ns, guint pins, guint forced)
{
  gboolean controls_changed = ((pins ^ self->pins) & CONTROL_PINS) != 0;

  if (controls_changed || time_ns >= MIN (self->circuit_due_ns, self->module->loads_due_ns))
    oqc_virtual_circuit_advance (self->circuit, time_ns);
  self->pins = pins;
  self->forced = forced;
  update_lines (self, time_ns);
  if (controls_changed)
    oqc_virtual_circuit_set_controls (self->circuit, (pins & CONTROL_PINS) >> FIRST_CONTROL_PIN);
}

void
oqc_virtual_board_drive (OqcVirtualBoard *self, gint64 time_ns, guint levels, guint driven)
{
  OqcVirtualModule *module = self->module;
  guint forced = levels & driven;
  guint pins = forced | (~driven & ALL_PINS & ~PULLED_DOWN_PINS);

  if (G_UNLIKELY (!self->calm || ((pins ^ self->pins) & PULLED_DOWN_PINS) != 0
                  || time_ns >= self->circuit_due_ns || time_ns >= module->loads_due_ns))
    {
      drive_slowly (self, time_ns, pins, forced);
      return;
    }
  self->pins = pins;
  self->forced = forced;
  module->bus->forced_high = self->lines_touching_pins[forced & 0xFF];
  oqc_virtual_module_set_lines (module, time_ns, self->lines_of_pins[pins & 0xFF]);
}

guint
oqc_virtual_board_sense (OqcVirtualBoard *self)
{
  guint held_low = is_translating (self) ? self->module->bus->held_low : 0;
  guint pins = self->pins;

  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++)
    if ((held_low & wire->line) || (self->pins & wire->pins) != wire->pins)
      pins &= ~(guint) wire->pins;
  return pins;
}

void
oqc_virtual_board_note_stray_bytes (OqcVirtualBoard *self, gint64 time_ns)
{
  if (is_translating (self))
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_NOT_MPSSE, time_ns,
                                "The adapter got bytes outside MPSSE mode with the translator "
                                "enabled; set bit mode 02 first.");
}

GStrv
oqc_virtual_board_trace (OqcVirtualBoard *self, OqcVirtualTraceFunc func, gpointer user_data)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  self->trace = func;
  self->trace_data = user_data;
  self->calm = FALSE;

  g_strv_builder_add_many (names, "logic", "vcc", NULL);
  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++)
    g_strv_builder_add (names, wire->name);
  return g_strv_builder_end (names);
}

void
oqc_virtual_board_describe (OqcVirtualBoard *self, GString *text)
{
  static const char *const rails[OQC_N_FED_PINS] = { "logic", "display" };

  g_string_append (text, "\n[signals]\n");
  for (const OqcWire *wire = self->socket->bus->wires; wire->name != NULL; wire++)
    if (wire->listed)
      g_string_append_printf (text, "%s = D%d\n", wire->name, g_bit_nth_lsf (wire->pins, -1));
  g_string_append_printf (text, "translator = D%d\n", TRANSLATOR_PIN);

  for (guint pin = 0; pin < OQC_N_FED_PINS; pin++)
    g_string_append_printf (text,
                            "\n[rail %s]\nchannel = %u\nswitch = C%u\nvoltage-relay = C%u\n"
                            "current-relay = C%u\ncapacitance = 5 uF\n",
                            rails[pin], pin + 1, OQC_CONTROL_SWITCH + pin,
                            OQC_CONTROL_VOLTAGE_RELAY + pin, OQC_CONTROL_CURRENT_RELAY + pin);
  if (oqc_virtual_socket_has_pump (self->socket))
    g_string_append_printf (text, "\n[rail pump]\nvoltage-relay = C%d\n",
                            OQC_CONTROL_VOLTAGE_RELAY + OQC_PIN_PUMP);
}
