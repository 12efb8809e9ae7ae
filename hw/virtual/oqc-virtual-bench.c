#include "hw/virtual/oqc-virtual-bench.h"

#include "hw/virtual/oqc-virtual-bench-private.h"
#include "hw/virtual/oqc-virtual-ftdi.h"
#include "hw/virtual/oqc-virtual-instruments.h"

#define DEFAULT_PIN_COMMAND_NS 150
#define DISPLAY_SWITCH (1U << (OQC_CONTROL_SWITCH + OQC_PIN_DISPLAY))

G_DEFINE_QUARK (oqc_virtual_error, oqc_virtual_error)

enum
{
  ADAPTER,
  SUPPLY,
  METER,
  N_DEVICES
};

struct _OqcVirtualBench
{
  OqcVirtualSocket socket;
  OqcVirtualMonitor *monitor;
  OqcVirtualBoard *board;
  OqcVirtualCircuit *circuit;
  OqcVirtualUsb *devices[N_DEVICES + 1];
  gint64 now_ns;

  OqcInstrumentTroubles supply_troubles, meter_troubles;
  gboolean switch_stuck_open, switch_stuck_closed, module_deaf;
};

static OqcVirtualModule *
get_module (OqcVirtualBench *self)
{
  return oqc_virtual_board_get_module (self->board);
}

OqcVirtualBench *
oqc_virtual_bench_new (const OqcVirtualSetup *setup, GError **error)
{
  OqcVirtualSocket socket;
  OqcVirtualBench *self;

  if (!oqc_virtual_socket_init (&socket, setup, error))
    return NULL;

  self = g_new0 (OqcVirtualBench, 1);
  self->socket = socket;
  self->monitor = oqc_virtual_monitor_new ();
  self->board = oqc_virtual_board_new (&self->socket, self->monitor);
  self->circuit = oqc_virtual_board_get_circuit (self->board);
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    oqc_virtual_circuit_get_output (self->circuit, i)->pulls_down = setup->supply_pulls_down;
  oqc_virtual_bench_seat (self, NULL, setup->seed, NULL);

  self->devices[ADAPTER] = oqc_virtual_ft232h_new (
      self->board, setup->pin_command_ns != 0 ? setup->pin_command_ns : DEFAULT_PIN_COMMAND_NS);
  self->devices[SUPPLY] =
      oqc_virtual_tmc_new (&oqc_virtual_dp832, self->circuit, &self->supply_troubles, setup->seed);
  self->devices[METER] =
      oqc_virtual_tmc_new (&oqc_virtual_34461a, self->circuit, &self->meter_troubles, setup->seed);
  return self;
}

void
oqc_virtual_bench_free (OqcVirtualBench *self)
{
  for (guint i = 0; i < N_DEVICES; i++)
    self->devices[i]->class->free (self->devices[i]);
  oqc_virtual_board_free (self->board);
  oqc_virtual_monitor_free (self->monitor);
  g_free (self);
}

OqcVirtualUsb *const *
oqc_virtual_bench_get_devices (OqcVirtualBench *self)
{
  return self->devices;
}

gint64
oqc_virtual_bench_get_time (OqcVirtualBench *self)
{
  return self->now_ns;
}

void
oqc_virtual_bench_advance (OqcVirtualBench *self, gint64 time_ns)
{
  while (self->now_ns < time_ns)
    {
      gint64 next_ns = time_ns;

      for (guint i = SUPPLY; i < N_DEVICES; i++)
        next_ns = MIN (next_ns, self->devices[i]->class->get_due (self->devices[i]));
      self->now_ns = MAX (next_ns, self->now_ns + 1);

      /* The adapter's edges lie before this moment, and the instruments act at it. */
      self->devices[ADAPTER]->class->run (self->devices[ADAPTER], self->now_ns);
      oqc_virtual_circuit_advance (self->circuit, self->now_ns);
      for (guint i = SUPPLY; i < N_DEVICES; i++)
        self->devices[i]->class->run (self->devices[i], self->now_ns);
    }
}

char *
oqc_virtual_bench_dup_fixture_text (OqcVirtualBench *self)
{
  GString *text = g_string_new ("[fixture]\nformat = 1\nname = Virtual bench\n");

  g_string_append_printf (text, "\n[socket]\nmodules = %s\nbus = %s\nsupply = %s\n",
                          self->socket.part->name, self->socket.bus->name, self->socket.feed->name);
  g_string_append_printf (text, "\n[adapter]\nserial = %s\n",
                          self->devices[ADAPTER]->identity->serial);
  g_string_append_printf (text, "\n[supply]\nserial = %s\n",
                          self->devices[SUPPLY]->identity->serial);
  g_string_append_printf (text, "\n[meter]\nserial = %s\nrelay-time = 5 ms\n",
                          self->devices[METER]->identity->serial);
  oqc_virtual_board_describe (self->board, text);
  return g_string_free (text, FALSE);
}

gboolean
oqc_virtual_bench_seat (OqcVirtualBench *self, const char *const *faults, guint32 seed,
                        GError **error)
{
  OqcVirtualFaults *parsed = oqc_virtual_faults_parse (faults, self->socket.part, error);

  if (parsed == NULL)
    return FALSE;
  oqc_virtual_board_seat (self->board, self->now_ns,
                          oqc_virtual_module_new (&self->socket, parsed, seed, self->monitor));
  get_module (self)->bus->deaf = self->module_deaf;
  return TRUE;
}

static void
apply_troubles (OqcVirtualBench *self)
{
  for (guint i = 0; i < N_DEVICES; i++)
    if (self->devices[i]->unplugged)
      self->devices[i]->owner = NULL;
  get_module (self)->bus->deaf = self->module_deaf;
  oqc_virtual_circuit_set_stuck (self->circuit, self->switch_stuck_open ? DISPLAY_SWITCH : 0,
                                 self->switch_stuck_closed ? DISPLAY_SWITCH : 0);
}

gboolean
oqc_virtual_bench_set_trouble (OqcVirtualBench *self, const char *trouble, gboolean active,
                               GError **error)
{
  const struct
  {
    const char *name;
    gboolean *flag;
  } troubles[] = {
    { "adapter-unplugged", &self->devices[ADAPTER]->unplugged },
    { "adapter-denied", &self->devices[ADAPTER]->denied },
    { "supply-unplugged", &self->devices[SUPPLY]->unplugged },
    { "supply-silent", &self->supply_troubles.silent },
    { "supply-garbled", &self->supply_troubles.garbled },
    { "supply-ignores-limit", &self->supply_troubles.ignores_limit },
    { "meter-unplugged", &self->devices[METER]->unplugged },
    { "meter-silent", &self->meter_troubles.silent },
    { "meter-late", &self->meter_troubles.late },
    { "meter-garbled", &self->meter_troubles.garbled },
    { "meter-overload", &self->meter_troubles.overload },
    { "display-switch-stuck-open", &self->switch_stuck_open },
    { "display-switch-stuck-closed", &self->switch_stuck_closed },
    { "module-nack", &self->module_deaf },
  };
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      if (g_str_equal (trouble, troubles[i].name))
        {
          *troubles[i].flag = active;
          apply_troubles (self);
          return TRUE;
        }
      g_string_append_printf (names, "%s%s", i > 0 ? ", " : "", troubles[i].name);
    }
  g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID,
               "the virtual bench has no trouble '%s'; choose from: %s", trouble, names->str);
  return FALSE;
}

OqcFrame *
oqc_virtual_bench_look (OqcVirtualBench *self)
{
  return oqc_virtual_module_look (get_module (self));
}

OqcFrame *
oqc_virtual_bench_look_back (OqcVirtualBench *self)
{
  return oqc_virtual_module_look_back (get_module (self));
}

const char *const *
oqc_virtual_bench_get_flaws (OqcVirtualBench *self)
{
  return (const char *const *) get_module (self)->faults->flaws->pdata;
}

const GPtrArray *
oqc_virtual_bench_get_violations (OqcVirtualBench *self)
{
  return oqc_virtual_monitor_get_violations (self->monitor);
}

GStrv
oqc_virtual_bench_dup_rails_on (OqcVirtualBench *self)
{
  g_autoptr (GStrvBuilder) rails = g_strv_builder_new ();

  if (oqc_virtual_circuit_is_fed (self->circuit, OQC_PIN_LOGIC))
    g_strv_builder_add (rails, "logic");
  if (oqc_virtual_circuit_is_fed (self->circuit, OQC_PIN_DISPLAY))
    g_strv_builder_add (rails, "vcc");
  return g_strv_builder_end (rails);
}

guint64
oqc_virtual_bench_get_usb_transfers (OqcVirtualBench *self)
{
  guint64 transfers = 0;

  for (guint i = 0; i < N_DEVICES; i++)
    transfers += self->devices[i]->transfers;
  return transfers;
}

GStrv
oqc_virtual_bench_trace (OqcVirtualBench *self, OqcVirtualTraceFunc func, gpointer user_data,
                         gint64 *out_tick_ns)
{
  *out_tick_ns = self->socket.bus->trace_tick_ns;
  return oqc_virtual_board_trace (self->board, func, user_data);
}
