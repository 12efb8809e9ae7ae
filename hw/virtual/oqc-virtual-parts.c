#include "hw/virtual/oqc-virtual-parts.h"

static const OqcVirtualPart tw_ol069s1 = {
  .name = "TW-OL069S1",
  .chip = &oqc_virtual_ssd1306,
  .buses = { &oqc_virtual_i2c },
  .feeds = { { "external", "VCC", 7.0, 7.25, 16.0, 10e-3, 2e-6 },
             { "pump", "VBAT", 3.3, 3.8, 4.3, 20e-3, 2e-6, .pump_volts = 7.4 } },
  .width = 96,
  .height = 16,
  .first_segment = 127,
  .segment_step = -1,
  .first_line = 15,
  .line_step = -1,
  .emitters = { { 0xAF / 256.0 * 50 / 54 / 16, 0.32, 0.35, 1 } },
  .luminance = 150,
  .dark_share = 0.04,
  .logic_pin = "VDD",
  .logic_min_volts = 1.65,
  .logic_absolute_max_volts = 4.0,
  .logic_amps = 180e-6,
  .logic_sleep_amps = 1e-6,
  .vcc_to_display_on_ns = 100 * OQC_MS,
  .vcc_down_to_logic_off_ns = 100 * OQC_MS,
};

static const OqcVirtualPart rb132_2896gswhg01 = {
  .name = "RB132-2896GSWHG01",
  .chip = &oqc_virtual_ssd1327,
  .buses = { &oqc_virtual_spi4 },
  .feeds = { { "external", "VCC", 14.5, 15.0, 19.0, 25e-3, 2e-6 } },
  .width = 128,
  .height = 96,
  .first_segment = 127,
  .segment_step = -1,
  .first_line = 127,
  .line_step = -1,
  .com_layout = { .alternating = TRUE },
  .emitters = { { 0xDF / 256.0 * 63 / 69 / 96, 0.28, 0.32, 1 } },
  .luminance = 100,
  .dark_share = 0.04,
  .logic_pin = "VCI",
  .logic_min_volts = 2.6,
  .logic_absolute_max_volts = 4.0,
  .logic_amps = 95e-6,
  .logic_sleep_amps = 1e-6,
  .vcc_to_display_on_ns = 100 * OQC_MS,
  .vcc_down_to_logic_off_ns = 100 * OQC_MS,
};

static const OqcVirtualPart *const parts[] = { &tw_ol069s1, &rb132_2896gswhg01 };

/* Empties @names. Returns: the index of @wanted in it, 0 if that is NULL, or -1 with @error set. */
static int
choose (GStrvBuilder *names, const char *wanted, const char *owner, const char *what,
        GError **error)
{
  g_auto (GStrv) choices = g_strv_builder_end (names);
  g_autofree char *list = NULL;

  for (int i = 0; choices[i] != NULL; i++)
    if (wanted == NULL || g_str_equal (choices[i], wanted))
      return i;

  list = g_strjoinv (", ", choices);
  g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID,
               "the virtual %s has no %s '%s'; choose from: %s", owner, what, wanted, list);
  return -1;
}

gboolean
oqc_virtual_socket_init (OqcVirtualSocket *self, const OqcVirtualSetup *setup, GError **error)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  const OqcVirtualPart *part;
  int index;

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    g_strv_builder_add (names, parts[i]->name);
  index = choose (names, setup->module, "bench", "module", error);
  if (index < 0 || index >= (int) G_N_ELEMENTS (parts))
    return FALSE;
  self->part = part = parts[index];

  for (guint i = 0; part->buses[i] != NULL; i++)
    g_strv_builder_add (names, part->buses[i]->name);
  index = choose (names, setup->bus, part->name, "bus", error);
  if (index < 0)
    return FALSE;
  self->bus = part->buses[index];

  for (guint i = 0; part->feeds[i].name != NULL; i++)
    g_strv_builder_add (names, part->feeds[i].name);
  index = choose (names, setup->supply, part->name, "supply", error);
  if (index < 0)
    return FALSE;
  self->feed = &part->feeds[index];
  self->io_tied = setup->io_tied;
  return TRUE;
}
