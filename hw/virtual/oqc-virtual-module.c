#include "hw/virtual/oqc-virtual-module.h"

#include <math.h>

/* The RGS15128128WR000's limit is only 6 % above its typical current. */
#define CURRENT_SPREAD 0.04
#define PUMP_SPREAD 0.01
/* A new picture reaches the glass, and so the current, within a frame. */
#define FRAME_NS (10 * OQC_MS)
#define IO_AMPS 0.5e-6
#define DEAD_PANEL_AMPS 30e-6
/* Of the logic current, what a regulator or an enabled pump takes with the display off. */
#define STANDBY_SHARE 0.4
#define IDLE_PUMP_AMPS 150e-6
/* Of the all-on current, what a running pump takes for itself; and how much more each lit pixel
 * costs it at full load than at none. */
#define PUMP_OWN_SHARE 0.03
#define PUMP_LOSS 0.1
#define DARK_SPREAD 0.1
/* The most by which a glass that has just been lit draws less, and how it gets over that. */
#define COLD_SHARE 0.015
#define WARMING_NS (4 * OQC_S)
#define WARM_NS (6 * WARMING_NS)
#define WARMING_STEP_NS (1 * OQC_S)
/* Of the panel's current, what the ripple of the supply or the pump leaves in one line cycle. */
#define SUPPLY_RIPPLE 0.001
#define PUMP_RIPPLE 0.003
#define SHORT_OHMS 1.0
/* A smaller change of the air is not worth solving the circuit anew. */
#define NOTICED_KELVIN 1.0

static OqcSink
get_sink (const OqcVirtualFeed *feed)
{
  return (OqcSink){ 0, 0.55 * feed->min_volts, 0.9 * feed->min_volts };
}

static inline gboolean
is_scanning (OqcVirtualModule *self)
{
  const OqcVirtualChip *chip = self->chip;

  return chip->display_on && !chip->core_stopped
         && (chip->pump_enabled || !oqc_virtual_socket_has_pump (self->socket));
}

static double
get_supply_share (OqcVirtualModule *self)
{
  OqcSink panel = get_sink (self->socket->feed);
  double share = oqc_sink_get_share (&panel, self->display_volts);

  /* A pump set too low starves the drivers as a low external VCC would. */
  if (oqc_virtual_socket_has_pump (self->socket))
    {
      OqcSink drivers = get_sink (&self->socket->part->feeds[0]);

      share *= oqc_sink_get_share (&drivers, self->pump_volts * self->chip->pump_share);
    }
  return share;
}

/* Call it before the picture is lost. */
static void
stop_shining (OqcVirtualModule *self)
{
  if (!self->shining)
    return;
  self->shining = FALSE;
  g_clear_pointer (&self->last_light, oqc_frame_unref);
  self->last_light =
      oqc_virtual_glass_render (self->glass, self->chip, oqc_virtual_wear_get_light (&self->wear));
}

static guint
get_power_state (const OqcVirtualChip *chip)
{
  return chip->display_on | chip->pump_enabled << 1 | chip->regulator_on << 2;
}

static void
check_first_byte (OqcVirtualModule *self, gint64 time_ns)
{
  const OqcVirtualChipClass *class = self->chip->class;

  if (!self->was_reset)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_RESET_TIMING, time_ns,
                                "The %s got a command with no reset since power-on; pulse RES# low "
                                "first.",
                                class->name);
  if (time_ns - self->powered_ns < class->logic_to_command_ns)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_FIRST_COMMAND_DELAY, time_ns,
                                "The first command came %d ms after %s was up; the %s needs %d ms.",
                                (int) ((time_ns - self->powered_ns) / OQC_MS),
                                self->socket->part->logic_pin, class->name,
                                (int) (class->logic_to_command_ns / OQC_MS));
}

static inline void
check_ready (OqcVirtualModule *self, gint64 time_ns)
{
  const OqcVirtualChipClass *class = self->chip->class;

  if (G_UNLIKELY (!self->commanded))
    check_first_byte (self, time_ns);
  self->commanded = TRUE;
  if (G_UNLIKELY (time_ns - self->regulator_ns < class->regulator_to_command_ns))
    oqc_virtual_monitor_report (
        self->monitor, OQC_RULE_FIRST_COMMAND_DELAY, time_ns,
        "A byte came %d us after AB 01 started the regulator; the %s needs %d us.",
        (int) ((time_ns - self->regulator_ns) / OQC_US), class->name,
        (int) (class->regulator_to_command_ns / OQC_US));
}

static guint8
fetch_byte (gpointer receiver, gint64 time_ns, gboolean is_data)
{
  OqcVirtualModule *self = receiver;

  check_ready (self, time_ns);
  return oqc_virtual_chip_read (self->chip, time_ns, is_data);
}

G_NO_INLINE static void
receive_command (OqcVirtualModule *self, gint64 time_ns, gboolean is_data, guint8 byte)
{
  guint power_state = get_power_state (self->chip);
  gboolean was_scanning = is_scanning (self);
  gboolean was_stopped = self->chip->core_stopped;

  oqc_virtual_chip_write (self->chip, time_ns, is_data, byte);

  if (get_power_state (self->chip) != power_state)
    {
      if (!is_scanning (self))
        stop_shining (self);
      else if (!was_scanning)
        self->light_ns = time_ns + self->chip->class->on_to_light_ns;
      if (was_stopped && !self->chip->core_stopped)
        self->regulator_ns = time_ns;
      self->loads_due_ns = time_ns;
    }
  else if (was_scanning)
    self->loads_due_ns = MIN (self->loads_due_ns, time_ns + FRAME_NS);
}

static void
receive_byte (gpointer receiver, gint64 time_ns, gboolean is_data, guint8 byte)
{
  OqcVirtualModule *self = receiver;

  check_ready (self, time_ns);
  if (!is_data || self->chip->command_length > 0)
    {
      receive_command (self, time_ns, is_data, byte);
      return;
    }
  if (time_ns + FRAME_NS < self->loads_due_ns && is_scanning (self))
    self->loads_due_ns = time_ns + FRAME_NS;
  oqc_virtual_chip_write_pixels (self->chip, time_ns, byte);
}

guint
oqc_virtual_module_pour (OqcVirtualModule *self, gint64 time_ns, const guint8 *bytes, guint length)
{
  OqcVirtualBus *bus = self->bus;
  guint8 unpacked[OQC_LONGEST_RUN];
  guint n_pixel_bytes = length;

  if (bus->deaf || !oqc_virtual_chip_can_pour (self->chip)
      || time_ns - self->regulator_ns < self->chip->class->regulator_to_command_ns)
    return 0;
  if (bus->class->unpack != NULL)
    length = bus->class->unpack (bus, bytes, length, unpacked, &n_pixel_bytes);
  oqc_virtual_chip_pour (self->chip, bus->class->unpack != NULL ? unpacked : bytes, n_pixel_bytes);
  return length;
}

static double
draw_spread (GRand *noise, double spread)
{
  return 1 + g_rand_double_range (noise, -spread, spread);
}

/* Every datasheet's init shows RAM from row 0. The middle colour is green, which 65k writes whole.
 */
static guint8 *
pick_visible_cell (OqcVirtualModule *self)
{
  const OqcVirtualPart *part = self->socket->part;
  int x = g_rand_int_range (self->noise, 0, part->width);
  int y = g_rand_int_range (self->noise, 0, part->height);

  return &self->chip->ram[part->chip->colours / 2][y][part->first_segment + part->segment_step * x];
}

/* From a generator of its own, so that the seed's other spreads do not depend on these. */
static void
spread_panel (OqcVirtualModule *self, guint32 seed)
{
  g_autoptr (GRand) spread = g_rand_new_with_seed (seed ^ 0x4C494E45);
  double own_share = oqc_virtual_socket_has_pump (self->socket) ? PUMP_OWN_SHARE : 0;

  self->dark_share = self->socket->part->dark_share + own_share;
  /* A stated current is exact, and so are its shares. */
  if (self->faults->all_on_amps >= 0)
    return;
  self->dark_share *= draw_spread (spread, DARK_SPREAD);
  self->cold_share = g_rand_double_range (spread, COLD_SHARE / 3, COLD_SHARE);
  self->ripple = oqc_virtual_socket_has_pump (self->socket) ? PUMP_RIPPLE : SUPPLY_RIPPLE;
  oqc_virtual_glass_spread_lines (self->glass, spread);
}

OqcVirtualModule *
oqc_virtual_module_new (const OqcVirtualSocket *socket, OqcVirtualFaults *faults, guint32 seed,
                        OqcVirtualMonitor *monitor)
{
  OqcVirtualModule *self = g_new0 (OqcVirtualModule, 1);
  const OqcVirtualFeed *feed = socket->feed;

  self->socket = socket;
  self->faults = faults;
  self->monitor = monitor;
  self->regulator_ns = OQC_LONG_AGO;
  self->noise = g_rand_new_with_seed (seed);
  self->chip = oqc_virtual_chip_new (socket->part->chip, monitor);
  self->glass = oqc_virtual_glass_new (socket->part, faults, self->noise);
  oqc_virtual_wear_init (&self->wear, socket->part, faults, seed);
  spread_panel (self, seed);

  self->bus = g_malloc0 (socket->bus->size);
  *self->bus =
      (OqcVirtualBus){ socket->bus, socket->part->chip, monitor, receive_byte, fetch_byte, self };
  socket->bus->reset (self->bus);

  self->logic_spread = draw_spread (self->noise, CURRENT_SPREAD);
  self->all_on_amps = feed->all_on_amps * draw_spread (self->noise, CURRENT_SPREAD);
  self->sleep_amps = feed->sleep_amps * draw_spread (self->noise, CURRENT_SPREAD);
  self->pump_volts = feed->pump_volts * draw_spread (self->noise, PUMP_SPREAD);
  if (faults->ram_bit)
    self->chip->stuck_cell = pick_visible_cell (self);
  if (faults->all_on_amps >= 0)
    self->all_on_amps = faults->all_on_amps;
  if (faults->sleep_amps >= 0)
    self->sleep_amps = faults->sleep_amps;
  return self;
}

void
oqc_virtual_module_free (OqcVirtualModule *self)
{
  g_clear_pointer (&self->last_light, oqc_frame_unref);
  oqc_virtual_glass_free (self->glass);
  oqc_virtual_faults_free (self->faults);
  g_rand_free (self->noise);
  g_free (self->chip);
  g_free (self->bus);
  g_free (self);
}

static void
enter_reset (OqcVirtualModule *self, gint64 time_ns)
{
  stop_shining (self);
  oqc_virtual_chip_reset (self->chip);
  self->bus->class->reset (self->bus);
  self->listening = FALSE;
  self->reset_fell_ns = time_ns;
  self->loads_due_ns = time_ns;
}

static void
leave_reset (OqcVirtualModule *self, gint64 time_ns)
{
  const OqcVirtualChipClass *class = self->chip->class;
  gint64 earliest_ns = class->logic_to_reset_ns + class->reset_low_ns;

  if (time_ns - self->powered_ns < earliest_ns)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_RESET_TIMING, time_ns,
                                "RES# rose %d us after %s was up; keep it low for %d us.",
                                (int) ((time_ns - self->powered_ns) / OQC_US),
                                self->socket->part->logic_pin, (int) (earliest_ns / OQC_US));
  else if (time_ns - self->reset_fell_ns < class->reset_low_ns)
    oqc_virtual_monitor_report (
        self->monitor, OQC_RULE_RESET_WIDTH, time_ns, "RES# was low for %d ns; the %s needs %d ns.",
        (int) (time_ns - self->reset_fell_ns), class->name, (int) class->reset_low_ns);
  self->was_reset = TRUE;
  self->reset_rose_ns = time_ns;
  self->listening = TRUE;
}

void
oqc_virtual_module_set_rails (OqcVirtualModule *self, gint64 time_ns, double logic_volts,
                              double io_volts, double display_volts)
{
  const OqcVirtualPart *part = self->socket->part;
  gboolean powered =
      !self->faults->absent && logic_volts >= oqc_rail_get_up_volts (part->logic_min_volts)
      && (self->socket->io_tied || io_volts >= oqc_rail_get_up_volts (part->io_min_volts));

  oqc_virtual_wear_advance (&self->wear, time_ns, self->shining);
  if (powered != self->powered)
    {
      enter_reset (self, time_ns);
      self->powered = powered;
      self->powered_ns = time_ns;
      self->was_reset = self->commanded = FALSE;
      self->listening = powered && (self->bus->lines & OQC_LINE_RES);
      if (powered)
        oqc_virtual_chip_power_on (self->chip, self->noise);
      oqc_virtual_wear_check_air (&self->wear, powered, self->monitor);
    }

  self->display_volts = display_volts;
  if (is_scanning (self) && time_ns >= self->light_ns && get_supply_share (self) > 0)
    self->shining = TRUE;
  else
    stop_shining (self);
}

void
oqc_virtual_module_set_lines (OqcVirtualModule *self, gint64 time_ns, guint lines)
{
  if (G_LIKELY (self->listening && (lines & OQC_LINE_RES)))
    {
      self->bus->class->edge (self->bus, time_ns, lines);
      return;
    }

  if (self->listening)
    enter_reset (self, time_ns);
  else if (self->powered && (lines & OQC_LINE_RES))
    leave_reset (self, time_ns);
  self->bus->lines = lines;
}

void
oqc_virtual_module_set_air (OqcVirtualModule *self, gint64 time_ns, double celsius, double humidity)
{
  oqc_virtual_wear_advance (&self->wear, time_ns, self->shining);
  oqc_virtual_wear_set_air (&self->wear, celsius, humidity);
  oqc_virtual_wear_check_air (&self->wear, self->powered, self->monitor);
  if (self->shining && fabs (celsius - self->loads_celsius) >= NOTICED_KELVIN)
    self->loads_due_ns = MIN (self->loads_due_ns, time_ns);
}

void
oqc_virtual_module_restore_wear (OqcVirtualModule *self, const char *word)
{
  oqc_virtual_wear_restore (&self->wear, word);
  self->loads_due_ns = MIN (self->loads_due_ns, self->wear.now_ns);
}

static double
get_logic_amps (OqcVirtualModule *self)
{
  const OqcVirtualPart *part = self->socket->part;
  const OqcVirtualChip *chip = self->chip;

  if (chip->display_on)
    return part->logic_amps;
  if (chip->regulator_on || chip->pump_enabled)
    return part->logic_amps * STANDBY_SHARE;
  return part->logic_sleep_amps;
}

/* Returns: the display rail's current beyond its leak. */
static double
get_panel_amps (OqcVirtualModule *self, gint64 time_ns)
{
  gboolean pump_idles = self->chip->pump_enabled && oqc_virtual_socket_has_pump (self->socket);
  double dark_share = self->dark_share;
  double warmth =
      1 - self->cold_share * exp (-MAX (time_ns - self->light_ns, 0) / (double) WARMING_NS);
  double load = 0;

  if (!is_scanning (self))
    return pump_idles ? IDLE_PUMP_AMPS : 0;
  if (self->faults->no_display && self->faults->all_on_amps < 0)
    return DEAD_PANEL_AMPS;
  if (time_ns >= self->light_ns)
    load = oqc_virtual_glass_get_load (self->glass, self->chip);
  oqc_virtual_wear_set_picture (&self->wear, load,
                                oqc_virtual_glass_get_full_drive (self->glass, self->chip));
  if (oqc_virtual_socket_has_pump (self->socket))
    load *= 1 + PUMP_LOSS * (load - 1);
  return MAX (0, self->all_on_amps * warmth * oqc_virtual_wear_get_current (&self->wear)
                         * (dark_share + (1 - dark_share) * load)
                     - self->sleep_amps);
}

OqcLoads
oqc_virtual_module_take_loads (OqcVirtualModule *self, gint64 time_ns)
{
  OqcLoads loads = { .logic = { 0, 0, 1.0 },
                     .io = { 0, 0, 1.0 },
                     .panel = get_sink (self->socket->feed) };

  loads.leak = (OqcSink){ 0, 0, loads.panel.full_volts };
  self->loads_celsius = self->wear.celsius;
  self->loads_due_ns = oqc_virtual_wear_update_faults (&self->wear);
  if (is_scanning (self) && time_ns < self->light_ns)
    self->loads_due_ns = MIN (self->loads_due_ns, self->light_ns);
  else if (is_scanning (self) && time_ns < self->light_ns + WARM_NS)
    self->loads_due_ns = MIN (self->loads_due_ns, time_ns + WARMING_STEP_NS);
  if (self->faults->absent)
    return loads;

  loads.logic.amps = get_logic_amps (self) * self->logic_spread;
  if (self->socket->part->io_min_volts > 0)
    (self->socket->io_tied ? &loads.logic : &loads.io)->amps += IO_AMPS;
  loads.leak.amps = self->sleep_amps;
  loads.panel.amps = get_panel_amps (self, time_ns);
  loads.ripple_amps = loads.panel.amps * self->ripple;
  loads.short_siemens = self->faults->vcc_short ? 1 / SHORT_OHMS : 0;
  loads.logic_short_siemens = self->faults->logic_short ? 1 / SHORT_OHMS : 0;
  loads.pump_volts = is_scanning (self) ? self->pump_volts * self->chip->pump_share : 0;
  return loads;
}

static double
get_light_share (OqcVirtualModule *self)
{
  return self->shining ? get_supply_share (self) * oqc_virtual_wear_get_light (&self->wear) : 0;
}

OqcFrame *
oqc_virtual_module_look (OqcVirtualModule *self)
{
  return oqc_virtual_glass_render (self->glass, self->chip, get_light_share (self));
}

OqcVirtualLight
oqc_virtual_module_measure_light (OqcVirtualModule *self)
{
  return oqc_virtual_glass_measure (self->glass, self->chip, get_light_share (self));
}

OqcFrame *
oqc_virtual_module_look_back (OqcVirtualModule *self)
{
  if (self->shining || self->last_light == NULL)
    return oqc_virtual_module_look (self);
  return oqc_frame_ref (self->last_light);
}
