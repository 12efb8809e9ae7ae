/* Each power pin is one capacitor, solved by the backward Euler method, which is stable at any step
 * length. */
#include "hw/virtual/oqc-virtual-branch.h"

#include <math.h>

#define PIN_FARADS 5e-6
#define SWITCH_OHMS 0.2
#define SWITCH_VOLTS_PER_SECOND 5e3
#define RELAY_OPERATE_NS (3 * OQC_MS)
#define RELAY_RELEASE_NS (4 * OQC_MS)
#define RELAY_LOAD_OHMS 22e3
#define TEST_LOAD_OHMS 22e3
#define GUARD_IO_NS (800 * OQC_MS)
#define GUARD_LOGIC_NS (1600 * OQC_MS)
#define BOARD_SHORT_OHMS 1.0
#define DIODE_VOLTS 0.45
#define DIODE_OHMS 1e3
#define PUMP_OHMS 50.0
#define PUMP_MAX_AMPS 6e-3
#define RESTING_VOLTS_PER_SECOND 1e-7

/* A rack's parts, each as poor as docs/rack.md allows. */
#define LIMITER_SPREAD 0.15
#define LIMITER_DROP_VOLTS 0.1
#define GATE_THRESHOLD_VOLTS 1.0
#define GATE_SIEMENS 1.0
#define CLAMP_VOLTS 3.8
#define CLAMP_OHMS 1.0
#define JOINED_OHMS 2.0

#define SWITCHES (((1U << OQC_N_FED_PINS) - 1) << OQC_CONTROL_SWITCH)
#define METER_RELAYS (((1U << OQC_CONTROL_TEST_LOADS) - 1) & ~SWITCHES)

static const OqcSink board_leak = { 5e-6, 0, 1.0 };
static const OqcSink logic_leak = { 12e-3, 0, 1.0 };

OqcVirtualBranch *
oqc_virtual_branch_new (OqcTrunk *trunk, guint socket, OqcVirtualMonitor *monitor,
                        OqcBranchFunc stepped, gpointer user_data)
{
  OqcVirtualBranch *self = g_new0 (OqcVirtualBranch, 1);

  self->trunk = trunk;
  self->socket = socket;
  self->monitor = monitor;
  self->rules = oqc_virtual_power_rules_new (monitor);
  self->stepped = stepped;
  self->user_data = user_data;
  for (OqcPowerPin pin = 0; pin < OQC_N_FED_PINS; pin++)
    {
      self->limit_amps[pin] = INFINITY;
      self->switch_ohms[pin] = SWITCH_OHMS;
    }
  return self;
}

void
oqc_virtual_branch_fit_limiter (OqcVirtualBranch *self, OqcPowerPin pin, double amps)
{
  self->in_rack = TRUE;
  /* No two limit alike. */
  self->limit_amps[pin] = amps * (self->socket % 2 == 0 ? 1 + LIMITER_SPREAD : 1 - LIMITER_SPREAD);
  self->switch_ohms[pin] = LIMITER_DROP_VOLTS / amps;
}

void
oqc_virtual_branch_free (OqcVirtualBranch *self)
{
  g_free (self->rules);
  g_free (self);
}

static gboolean
is_closed (const OqcVirtualBranch *self, guint control, OqcPowerPin pin)
{
  return self->closed >> (control + pin) & 1;
}

/* The current that leaves a pin, as a straight line: siemens x volts + amps. */
typedef struct
{
  double siemens, amps;
} Drain;

static void
drain_add_sink (Drain *self, const OqcSink *sink, double volts)
{
  double siemens = sink->amps / (sink->full_volts - sink->from_volts);

  if (volts >= sink->full_volts)
    self->amps += sink->amps;
  else if (volts >= sink->from_volts)
    {
      self->siemens += siemens;
      self->amps -= siemens * sink->from_volts;
    }
}

static Drain
get_drain (OqcVirtualBranch *self, OqcPowerPin pin, double seconds)
{
  double volts = self->now.volts[pin];
  Drain drain = { PIN_FARADS / seconds, -PIN_FARADS / seconds * volts };

  if (is_closed (self, OQC_CONTROL_VOLTAGE_RELAY, pin))
    drain.siemens += 1 / RELAY_LOAD_OHMS;
  if (is_closed (self, OQC_CONTROL_TEST_LOADS, 0))
    drain.siemens += 1 / TEST_LOAD_OHMS;

  if (pin == OQC_PIN_LOGIC || pin == OQC_PIN_IO)
    drain_add_sink (&drain, pin == OQC_PIN_IO ? &self->loads.io : &self->loads.logic, volts);
  else
    drain_add_sink (&drain, &self->loads.leak, volts);
  if (pin == OQC_PIN_LOGIC)
    drain.siemens += self->loads.logic_short_siemens;
  if (pin == OQC_PIN_LOGIC && self->troubles.logic_leak)
    drain_add_sink (&drain, &logic_leak, volts);
  if (self->in_rack && (pin == OQC_PIN_LOGIC || pin == OQC_PIN_IO) && volts > CLAMP_VOLTS)
    {
      drain.siemens += 1 / CLAMP_OHMS;
      drain.amps -= CLAMP_VOLTS / CLAMP_OHMS;
    }
  if (pin == OQC_PIN_DISPLAY)
    {
      drain_add_sink (&drain, &self->loads.panel, volts);
      drain.siemens += self->loads.short_siemens;
      if (self->troubles.display_leak)
        drain_add_sink (&drain, &board_leak, volts);
      if (self->troubles.display_short)
        drain.siemens += 1 / BOARD_SHORT_OHMS;
    }
  return drain;
}

static double
get_limit_amps (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  return self->troubles.unlimited[pin] ? INFINITY : self->limit_amps[pin];
}

/* A P-channel MOSFET has only the rail itself for its gate drive; a welded one needs none. */
static double
get_channel_amps (const OqcVirtualBranch *self, OqcPowerPin pin, double feed_volts)
{
  if (!self->in_rack || self->troubles.stuck_closed[OQC_CONTROL_SWITCH + pin])
    return INFINITY;
  return (MAX (feed_volts, self->now.volts[pin]) - GATE_THRESHOLD_VOLTS) * GATE_SIEMENS;
}

void
oqc_virtual_branch_join (const OqcVirtualBranch *self)
{
  for (OqcPowerPin pin = 0; pin < OQC_N_PINS; pin++)
    if (is_closed (self, OQC_CONTROL_VOLTAGE_RELAY, pin))
      {
        self->trunk->n_joined++;
        if (pin < OQC_N_FED_PINS && oqc_virtual_branch_is_fed (self, pin))
          self->trunk->joined_volts =
              MAX (self->trunk->joined_volts, self->trunk->outputs[pin].volts);
      }
}

/* Whether a higher rail reaches the pin through two voltage relays. */
static gboolean
is_lifted (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  const OqcTrunk *trunk = self->trunk;

  return trunk->n_joined > 1 && is_closed (self, OQC_CONTROL_VOLTAGE_RELAY, pin)
         && trunk->joined_volts > (pin < OQC_N_FED_PINS && oqc_virtual_branch_is_fed (self, pin)
                                       ? trunk->outputs[pin].volts
                                       : 0);
}

/* Returns: the source as the pin sees it, with infinite resistance if there is no path. */
static OqcVirtualSource
get_source (OqcVirtualBranch *self, OqcPowerPin pin, const OqcVirtualSource *feeds, double seconds)
{
  OqcVirtualSource source = { 0, INFINITY, INFINITY };

  if (is_lifted (self, pin))
    source = (OqcVirtualSource){ self->trunk->joined_volts, JOINED_OHMS,
                                 self->limit_amps[OQC_PIN_DISPLAY] };
  else if (pin == OQC_PIN_PUMP)
    {
      double share = oqc_sink_get_share (&self->loads.panel, self->now.volts[OQC_PIN_DISPLAY]);

      /* A pump cannot draw its output down. */
      if (self->loads.pump_volts * share > self->now.volts[pin])
        source = (OqcVirtualSource){ self->loads.pump_volts * share, PUMP_OHMS, PUMP_MAX_AMPS };
    }
  else if (is_closed (self, OQC_CONTROL_SWITCH, pin)
           && get_channel_amps (self, pin, feeds[pin].volts) > 0)
    {
      source = feeds[pin];
      source.max_amps = MIN (source.max_amps, get_channel_amps (self, pin, source.volts));
      source.volts = MIN (source.volts, self->gate_volts[pin] + SWITCH_VOLTS_PER_SECOND * seconds);
      source.ohms += self->switch_ohms[pin];
      source.max_amps = MIN (source.max_amps, get_limit_amps (self, pin));
      if (is_closed (self, OQC_CONTROL_CURRENT_RELAY, pin))
        source.ohms +=
            self->trunk->now_ns < self->trunk->meter.open_until_ns || self->trunk->meter.fuse_blown
                ? INFINITY
                : self->trunk->meter.shunt_ohms;
    }
  return source;
}

static void
solve_pin (OqcBranchState *solution, OqcPowerPin pin, const OqcVirtualSource *source, Drain drain)
{
  double volts = (source->volts / source->ohms - drain.amps) / (drain.siemens + 1 / source->ohms);
  double amps = (source->volts - volts) / source->ohms;

  if (amps >= source->max_amps)
    {
      amps = source->max_amps;
      volts = (amps - drain.amps) / drain.siemens;
    }
  solution->volts[pin] = MAX (0, volts);
  solution->amps[pin] = amps;
}

/* Makes one node of the logic and display pins. Two outputs may then meet, and one that is on
 * cannot sink current, so the balance is found by bisection. */
static void
solve_bridged (OqcVirtualBranch *self, const OqcVirtualSource *feeds, double seconds)
{
  OqcBranchState *solution = &self->next;
  double low = 0, high = 64;

  while (high - low > 1e-12)
    {
      double volts = (low + high) / 2;
      double surplus = 0;

      for (OqcPowerPin pin = OQC_PIN_LOGIC; pin <= OQC_PIN_DISPLAY; pin++)
        {
          OqcVirtualSource source = get_source (self, pin, feeds, seconds);
          Drain drain = get_drain (self, pin, seconds);
          double amps = MIN ((source.volts - volts) / source.ohms, source.max_amps);

          solution->volts[pin] = volts;
          solution->amps[pin] = self->trunk->outputs[pin].on ? MAX (amps, 0) : amps;
          surplus += solution->amps[pin] - drain.siemens * volts - drain.amps;
        }
      *(surplus > 0 ? &low : &high) = volts;
    }
}

void
oqc_virtual_branch_solve (OqcVirtualBranch *self, const OqcVirtualSource *feeds, double seconds)
{
  int vcc = oqc_virtual_socket_has_pump (self->module->socket) ? OQC_PIN_PUMP : OQC_PIN_DISPLAY;
  double anode_volts =
      self->module->faults->absent ? 0 : self->now.volts[OQC_PIN_LOGIC] - DIODE_VOLTS;
  OqcBranchState *solution = &self->next;
  double diode_amps = 0;

  /* The logic pin comes last, because it supplies what flows through the ESD diode. */
  for (int pin = OQC_N_PINS - 1; pin >= OQC_PIN_LOGIC; pin--)
    {
      OqcVirtualSource source = get_source (self, pin, feeds, seconds);
      Drain drain = get_drain (self, pin, seconds);

      if (pin == OQC_PIN_LOGIC)
        drain.amps += diode_amps;
      solve_pin (solution, pin, &source, drain);
      if (pin == vcc && solution->volts[pin] < anode_volts)
        {
          drain.siemens += 1 / DIODE_OHMS;
          drain.amps -= anode_volts / DIODE_OHMS;
          solve_pin (solution, pin, &source, drain);
          diode_amps = (anode_volts - solution->volts[pin]) / DIODE_OHMS;
        }
    }
  if (self->troubles.rails_bridged)
    solve_bridged (self, feeds, seconds);
}

gboolean
oqc_virtual_branch_is_small_step (const OqcVirtualBranch *self)
{
  for (OqcPowerPin pin = 0; pin < OQC_N_PINS; pin++)
    if (fabs (self->next.volts[pin] - self->now.volts[pin]) > 0.01 + 0.01 * self->now.volts[pin])
      return FALSE;
  return TRUE;
}

void
oqc_virtual_branch_commit (OqcVirtualBranch *self, double seconds)
{
  OqcMeterInput *meter = &self->trunk->meter;

  self->resting = !(self->closed & METER_RELAYS) && self->trunk->now_ns >= self->last_move_ns;
  for (OqcPowerPin pin = 0; pin < OQC_N_PINS; pin++)
    {
      self->resting &=
          fabs (self->next.volts[pin] - self->now.volts[pin]) <= RESTING_VOLTS_PER_SECOND * seconds;
      if (is_closed (self, OQC_CONTROL_VOLTAGE_RELAY, pin))
        meter->volt_seconds += self->next.volts[pin] * seconds / MAX (self->trunk->n_joined, 1);
    }
  for (OqcPowerPin pin = 0; pin < OQC_N_FED_PINS; pin++)
    {
      self->gate_volts[pin] += SWITCH_VOLTS_PER_SECOND * seconds;
      if (is_closed (self, OQC_CONTROL_CURRENT_RELAY, pin))
        meter->amp_seconds += self->next.amps[pin] * seconds;
    }
  if (is_closed (self, OQC_CONTROL_CURRENT_RELAY, OQC_PIN_DISPLAY) && self->module->shining)
    meter->ripple_amp_seconds += self->loads.ripple_amps * seconds;
  self->now = self->next;
}

double
oqc_virtual_branch_get_input_volts (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  return self->next.volts[pin] + self->next.amps[pin] * self->switch_ohms[pin];
}

static void
wake (OqcVirtualBranch *self)
{
  self->resting = FALSE;
  self->trunk->step_ns = OQC_FIRST_STEP_NS;
}

static guint
get_wanted_contacts (OqcVirtualBranch *self)
{
  guint wanted = self->controls | (guint) self->usb_lost << OQC_CONTROL_TEST_LOADS;

  for (OqcPowerPin pin = 0; pin < OQC_N_FED_PINS; pin++)
    wanted |= (guint) self->troubles.driven[pin] << (OQC_CONTROL_SWITCH + pin);
  for (guint i = 0; i < OQC_N_CONTROLS; i++)
    {
      if (self->troubles.stuck_closed[i] || self->trunk->now_ns < self->guarded_until_ns[i])
        wanted |= 1U << i;
      if (self->troubles.stuck_open[i])
        wanted &= ~(1U << i);
    }
  return wanted;
}

static const char *
name_relay (int control)
{
  static const char *const names[] = { "logic voltage", "display voltage", "VDDIO voltage",
                                       "pump voltage",  "logic current",   "display current",
                                       "VDDIO current" };

  return names[control - OQC_CONTROL_VOLTAGE_RELAY];
}

static void
check_relays (OqcVirtualBranch *self, guint before)
{
  OqcTrunk *trunk = self->trunk;
  guint relays = self->closed & METER_RELAYS;
  guint others = trunk->metered & ~(1U << self->socket);

  trunk->metered = others | (guint) (relays != 0) << self->socket;
  if ((relays & ~before) == 0)
    return;
  if ((relays & (relays - 1)) != 0)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_TWO_RELAYS, trunk->now_ns,
                                "The %s and %s relays were closed at once; let one "
                                "release before the next operates.",
                                name_relay (g_bit_nth_lsf (relays, -1)),
                                name_relay (g_bit_nth_msf (relays, -1)));
  else if (others != 0)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_TWO_RELAYS, trunk->now_ns,
                                "The %s relay closed while socket %d had the meter; let one "
                                "release before the next operates.",
                                name_relay (g_bit_nth_lsf (relays, -1)),
                                g_bit_nth_lsf (others, -1));
}

static void
move_contacts (OqcVirtualBranch *self)
{
  guint wanted = get_wanted_contacts (self);
  guint before = self->closed;

  for (guint i = 0; wanted != before && i < OQC_N_CONTROLS; i++)
    if (self->trunk->now_ns >= self->moves_ns[i])
      self->closed = (self->closed & ~(1U << i)) | (wanted & 1U << i);
  if (self->closed == before)
    return;

  wake (self);
  for (OqcPowerPin pin = 0; pin < OQC_N_FED_PINS; pin++)
    if (!(before >> (OQC_CONTROL_SWITCH + pin) & 1))
      self->gate_volts[pin] = self->now.volts[pin];
  check_relays (self, before);
}

/* A socket that draws little is a victim of the supply's limit, and not its cause. */
static gboolean
causes_limiting (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  const OqcVirtualOutput *output = &self->trunk->outputs[pin];

  return self->now.amps[pin] >= get_limit_amps (self, pin)
         || (output->limiting && self->now.amps[pin] > output->amps / 2);
}

void
oqc_virtual_branch_publish (OqcVirtualBranch *self)
{
  const double *volts = self->now.volts;
  gint64 now_ns = self->trunk->now_ns;
  OqcPinState pins[OQC_N_PINS] = { [OQC_PIN_PUMP].volts = volts[OQC_PIN_PUMP] };

  self->published_ns = now_ns;
  move_contacts (self);
  oqc_virtual_module_set_rails (self->module, now_ns, volts[OQC_PIN_LOGIC], volts[OQC_PIN_IO],
                                volts[OQC_PIN_DISPLAY]);
  if (now_ns >= self->module->loads_due_ns)
    {
      self->loads = oqc_virtual_module_take_loads (self->module, now_ns);
      wake (self);
    }

  for (OqcPowerPin pin = 0; pin < OQC_N_FED_PINS; pin++)
    pins[pin] = (OqcPinState){
      .volts = volts[pin],
      .fed = oqc_virtual_branch_is_fed (self, pin),
      .grounded = is_closed (self, OQC_CONTROL_SWITCH, pin)
                  && oqc_virtual_output_is_grounding (&self->trunk->outputs[pin]),
      .limited = causes_limiting (self, pin),
      .limit_amps = MIN (self->trunk->outputs[pin].set_amps, get_limit_amps (self, pin)),
    };
  oqc_virtual_power_rules_observe (self->rules, now_ns, self->module, pins);
  self->stepped (self->user_data, now_ns);
}

gint64
oqc_virtual_branch_get_due (const OqcVirtualBranch *self)
{
  gint64 now_ns = self->trunk->now_ns;
  gint64 due_ns = self->resting ? OQC_NEVER : now_ns + self->trunk->step_ns;

  for (guint i = 0; self->last_move_ns > now_ns && i < OQC_N_CONTROLS; i++)
    {
      if (self->moves_ns[i] > now_ns)
        due_ns = MIN (due_ns, self->moves_ns[i]);
      if (self->guarded_until_ns[i] > now_ns)
        due_ns = MIN (due_ns, self->guarded_until_ns[i]);
    }
  if (!self->resting && self->trunk->meter.open_until_ns > now_ns)
    due_ns = MIN (due_ns, self->trunk->meter.open_until_ns);
  return due_ns;
}

void
oqc_virtual_branch_disturb (OqcVirtualBranch *self)
{
  wake (self);
  oqc_virtual_branch_publish (self);
}

/* It stays awake until then, so that no contact misses its moment. */
static gint64
plan_move (OqcVirtualBranch *self, gint64 delay_ns)
{
  gint64 time_ns = self->trunk->now_ns + delay_ns;

  self->resting = FALSE;
  self->last_move_ns = MAX (self->last_move_ns, time_ns);
  return time_ns;
}

void
oqc_virtual_branch_set_module (OqcVirtualBranch *self, OqcVirtualModule *module)
{
  self->module = module;
  oqc_virtual_branch_disturb (self);
}

void
oqc_virtual_branch_set_controls (OqcVirtualBranch *self, guint controls)
{
  guint moving = (controls ^ self->controls) & ~SWITCHES;

  for (guint i = 0; i < OQC_N_CONTROLS; i++)
    if (moving >> i & 1)
      self->moves_ns[i] = plan_move (self, controls >> i & 1 ? RELAY_OPERATE_NS : RELAY_RELEASE_NS);
  self->controls = controls;
  oqc_virtual_branch_publish (self);
}

void
oqc_virtual_branch_set_troubles (OqcVirtualBranch *self, const OqcBranchTroubles *troubles)
{
  self->troubles = *troubles;
  oqc_virtual_branch_disturb (self);
}

void
oqc_virtual_branch_set_usb_power (OqcVirtualBranch *self, gboolean on)
{
  gint64 *until_ns = self->guarded_until_ns;

  self->usb_lost = !on;
  if (!on && is_closed (self, OQC_CONTROL_SWITCH, OQC_PIN_IO))
    until_ns[OQC_CONTROL_SWITCH + OQC_PIN_IO] = plan_move (self, GUARD_IO_NS);
  /* The guard sees its work through, even if the 5 V come back. */
  if (!on && is_closed (self, OQC_CONTROL_SWITCH, OQC_PIN_LOGIC))
    until_ns[OQC_CONTROL_SWITCH + OQC_PIN_LOGIC] = until_ns[OQC_CONTROL_TEST_LOADS] =
        plan_move (self, GUARD_LOGIC_NS);
  oqc_virtual_branch_publish (self);
}

gboolean
oqc_virtual_branch_is_fed (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  return is_closed (self, OQC_CONTROL_SWITCH, pin)
         && oqc_virtual_output_is_live (&self->trunk->outputs[pin]);
}

gboolean
oqc_virtual_branch_is_up (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  return oqc_virtual_power_rules_is_up (self->rules, pin);
}
