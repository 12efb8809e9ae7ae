/* The wiring of docs/fixture.md, as a fixture file. */
#include "app/bench/oqc-scan.h"

#include "hw/adapter/oqc-chip.h"

typedef struct
{
  const char *switches[OQC_N_FED_RAILS];
  const char *voltage_relays[OQC_N_RAILS];
  const char *current_relays[OQC_N_FED_RAILS];
  const char *test_loads;
} Wiring;

/* By rail: logic, io, display, pump. */
static const Wiring serial_bus = {
  { "C0", "C7", "C1" }, { "C2", "C4", "C3", "C4" }, { "C5", NULL, "C6" }, "D7"
};
static const Wiring parallel_bus = {
  { "control.C0", "control.C7", "control.C1" },
  { "control.C2", "control.C4", "control.C3", "control.C4" },
  { "control.C5", NULL, "control.C6" },
  "control.D7",
};
static const Wiring eight_pins = {
  { "control.D1", NULL, "control.D3" },
  { "control.D5", NULL, "control.D6", "control.D7" },
  { "!control.D2", NULL, "!control.D4" },
  "D7",
};

static const OqcFoundDevice *
find (const GPtrArray *devices, OqcRole role, guint skip)
{
  for (guint i = 0; i < devices->len; i++)
    {
      const OqcFoundDevice *device = devices->pdata[i];

      if (device->role == role && device->problem == NULL && skip-- == 0)
        return device;
    }
  return NULL;
}

static void
add_key (GString *out, const char *key, const char *value)
{
  g_string_append_printf (out, "%s =%s%s\n", key, value != NULL ? " " : "",
                          value != NULL ? value : "");
}

static void
add_adapter (GString *out, const char *section, const OqcFoundDevice *device, const char *channel)
{
  g_string_append_printf (out, "\n[%s]\n", section);
  add_key (out, "chip", device != NULL ? device->model : NULL);
  add_key (out, "serial", device != NULL ? device->serial : NULL);
  add_key (out, "channel", channel);
}

static void
add_instrument (GString *out, OqcRole role, const OqcFoundDevice *device)
{
  g_string_append_printf (
      out, "\n[%s]\n# %s\n", oqc_role_to_string (role),
      device != NULL ? device->model
                     : "None was found on USB. For TCP or a serial port, add address or port.");
  add_key (out, "serial", device != NULL ? device->serial : NULL);
  if (device != NULL && device->port != NULL)
    add_key (out, "port", device->port);
}

static void
add_signals (GString *out, OqcBusKind bus, const Wiring *wiring)
{
  g_string_append (out, "\n[signals]\nres = D5\ntranslator = D6\n");
  add_key (out, "test-loads", wiring->test_loads);
  if (bus != OQC_BUS_I2C)
    add_key (out, "cs", "D3");
  if (bus != OQC_BUS_I2C && bus != OQC_BUS_SPI3)
    add_key (out, "dc", "D4");
  if (oqc_bus_kind_is_parallel (bus))
    g_string_append (out, "wr = D0\nrd = D1\ndata-direction = D7\n");
}

static void
add_rail (GString *out, OqcRail rail, const Wiring *wiring, gboolean has_meter, guint n_channels)
{
  static const char *const channels[] = {
    [OQC_RAIL_LOGIC] = "1", [OQC_RAIL_IO] = "3", [OQC_RAIL_DISPLAY] = "2"
  };

  g_string_append_printf (out, "\n[rail %s]\n", oqc_rail_names[rail]);
  if (rail == OQC_RAIL_IO && (n_channels < 3 || wiring->switches[rail] == NULL))
    {
      add_key (out, "tied-to-logic", "yes");
      return;
    }
  if (rail < OQC_N_FED_RAILS)
    {
      add_key (out, "channel", channels[rail]);
      add_key (out, "switch", wiring->switches[rail]);
    }
  if (has_meter)
    add_key (out, "voltage-relay", wiring->voltage_relays[rail]);
  if (has_meter && rail < OQC_N_FED_RAILS && wiring->current_relays[rail] != NULL)
    add_key (out, "current-relay", wiring->current_relays[rail]);
}

char *
oqc_scan_draft_fixture (const GPtrArray *devices, const OqcProfile *profile, gboolean bus_known,
                        gboolean supply_known)
{
  const OqcFoundDevice *adapter = find (devices, OQC_ROLE_ADAPTER, 0);
  const OqcFoundDevice *supply = find (devices, OQC_ROLE_SUPPLY, 0);
  const OqcFoundDevice *meter = find (devices, OQC_ROLE_METER, 0);
  const OqcFoundDevice *light_meter = find (devices, OQC_ROLE_LIGHT_METER, 0);
  const OqcChip *chip = adapter != NULL ? oqc_chip_find (adapter->bcd_device) : &oqc_chips[0];
  OqcBusKind bus = profile != NULL ? profile->module.bus.kind : OQC_BUS_I2C;
  const Wiring *wiring = oqc_bus_kind_is_parallel (bus) ? &parallel_bus
                         : chip->pins == 0x00FF         ? &eight_pins
                                                        : &serial_bus;
  GString *out = g_string_new (
      "# The reference wiring of docs/fixture.md. Fill in what is empty, change what your board "
      "does\n"
      "# otherwise, then run 'oqc fixture check' with the socket empty.\n\n"
      "[fixture]\nformat = 1\nname = Bench 1\n\n[socket]\n"
      "# What the socket board is wired for. The wrong supply mode destroys a module.\n");

  add_key (out, "modules", profile != NULL ? profile->part : NULL);
  add_key (out, "bus", profile != NULL && bus_known ? profile->bus : NULL);
  add_key (out, "supply", profile != NULL && supply_known ? profile->supply : NULL);

  add_adapter (out, "adapter", adapter, "A");
  if (wiring == &parallel_bus)
    g_string_append (out, "# FTDI's sample code counts on this much or more. Remove it if a scope "
                          "shows write cycles under 300 ns.\npin-command-time = 100 ns\n");
  if (wiring != &serial_bus)
    add_adapter (out, "adapter control",
                 chip->n_channels > 1 ? adapter : find (devices, OQC_ROLE_ADAPTER, 1),
                 chip->n_channels > 1 ? "B" : "A");
  add_signals (out, bus, wiring);

  add_instrument (out, OQC_ROLE_SUPPLY, supply);
  if (meter != NULL)
    add_instrument (out, OQC_ROLE_METER, meter);
  if (light_meter != NULL)
    add_instrument (out, OQC_ROLE_LIGHT_METER, light_meter);

  for (OqcRail rail = 0; rail < OQC_N_RAILS; rail++)
    if (profile != NULL ? oqc_module_spec_has_rail (&profile->module, rail)
                        : rail == OQC_RAIL_LOGIC || rail == OQC_RAIL_DISPLAY)
      add_rail (out, rail, wiring, meter != NULL, supply != NULL ? supply->n_channels : 3);
  return g_string_free (out, FALSE);
}

gboolean
oqc_scan_write_draft (const char *path, const char *text, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFileOutputStream) stream = g_file_create (file, G_FILE_CREATE_NONE, NULL, error);

  return stream != NULL
         && g_output_stream_write_all (G_OUTPUT_STREAM (stream), text, strlen (text), NULL, NULL,
                                       error)
         && g_output_stream_close (G_OUTPUT_STREAM (stream), NULL, error);
}
