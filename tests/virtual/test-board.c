/* The wiring for each adapter, the test loads, the USB-loss guard and the board's troubles. */
#include "tests/virtual/rig.h"

#include <string.h>

static const OqcVirtualSetup *const wirings[] = {
  &(const OqcVirtualSetup){ TW, "i2c", "pump", .adapter = "FT232H" },
  &(const OqcVirtualSetup){ N042, "spi4", "pump", .adapter = "FT4232H" },
  &(const OqcVirtualSetup){ RGS, "6800", .adapter = "FT2232H" },
  &(const OqcVirtualSetup){ AOC, "8080", .adapter = "FT232H" },
  &(const OqcVirtualSetup){ AOC, "spi3", .adapter = "FT2232H" },
  &(const OqcVirtualSetup){ AOC, "spi4", .adapter = "FT4232H" },
};

static guint8
exchange (Rig *rig, const guint8 *bytes, gsize length)
{
  guint8 reply;

  rig_send (rig, bytes, length);
  rig_receive (rig, &reply, 1);
  return reply;
}

static void
test_guard (gconstpointer setup)
{
  g_autoptr (Rig) rig = rig_new_faulty (setup, NULL);

  rig_show (rig, picture_all_on);
  g_assert_cmpuint (rig_count_differences (rig, picture_all_on), ==, 0);
  g_assert_cmpfloat (rig_measure (rig, C_DISPLAY_AMPS, "CURR 0.1"), >, 15e-3);
  assert_near (rig_measure (rig, C_LOGIC_VOLTS, "VOLT 10"), 2.8, 0.01);

  rig_set_trouble (rig, "adapter-unplugged", TRUE);
  g_assert_false (rig->port->write (rig->port, BYTES (0x87), NULL));
  g_assert_false (rig->control->write (rig->control, BYTES (0x87), NULL));
  g_assert_cmpuint (rig_count_differences (rig, picture_all_off), ==, 0);
  rig_wait_ms (rig, 790);
  rig_assert_rails_on (rig, rig->io_rail ? "logic vddio" : "logic");
  rig_wait_ms (rig, 20);
  rig_assert_rails_on (rig, "logic");
  rig_wait_ms (rig, 780);
  rig_assert_rails_on (rig, "logic");
  rig_wait_ms (rig, 20);
  rig_assert_rails_on (rig, "");

  /* It comes back as a UART, whose outputs must not move anything. */
  rig_wait_ms (rig, 500);
  rig_set_trouble (rig, "adapter-unplugged", FALSE);
  rig_wait_ms (rig, 100);
  rig_assert_rails_on (rig, "");
  g_assert_true (oqc_virtual_bench_seat (rig->bench, NULL, 2, NULL));
  rig_assert_violations (rig, "");
}

static void
test_held_powered (gconstpointer setup)
{
  g_autoptr (Rig) rig = rig_new (setup);

  oqc_virtual_bench_hold_powered (rig->bench);
  rig_set_d (rig, rig_get_idle_pins (rig));
  rig_set_c (rig, C_LOGIC_VOLTS | C_DISPLAY_VOLTS);
  rig_init (rig);
  rig_show (rig, picture_scatter);
  rig_display_on (rig);
  g_assert_cmpuint (rig_count_differences (rig, picture_scatter), ==, 0);
  rig_assert_violations (rig, "");
}

static void
test_chips (void)
{
  static const struct
  {
    const char *name;
    guint16 product, release;
    guint channels, fifo_size;
  } chips[] = { { "FT2232H", 0x6010, 0x0700, 2, 4096 }, { "FT4232H", 0x6011, 0x0800, 4, 2048 } };

  for (guint i = 0; i < G_N_ELEMENTS (chips); i++)
    {
      g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB, .adapter = chips[i].name });
      g_autoptr (GPtrArray) devices = rig->host->list_devices (rig->host);
      const OqcDevice *device = devices->pdata[0];
      g_autoptr (OqcFtdiPort) last =
          rig->host->open_ftdi (rig->host, device->serial, chips[i].channels - 1, NULL);
      guint8 bytes[2 * 4096];

      g_assert_cmphex (device->product, ==, chips[i].product);
      g_assert_cmphex (device->bcd_device, ==, chips[i].release);
      g_assert_cmpint (((const OqcDevice *) devices->pdata[1])->kind, ==, OQC_DEVICE_USBTMC);
      g_assert_nonnull (last);
      g_assert_null (rig->host->open_ftdi (rig->host, device->serial, 0, NULL));
      g_assert_null (rig->host->open_ftdi (rig->host, device->serial, chips[i].channels, NULL));

      /* With no open drain, the masks run as opcodes. */
      rig_send (rig, BYTES (0x9E, 0x07, 0x00, 0x87));
      rig_receive (rig, bytes, 6);
      g_assert_cmpmem (bytes, 6, "\xFA\x9E\xFA\x07\xFA\x00", 6);

      memset (bytes, 0x81, sizeof bytes);
      rig_send (rig, bytes, 2 * chips[i].fifo_size);
      g_assert_false (rig->port->write (rig->port, bytes, 1, NULL));
    }
}

static void
assert_fixture_has (const OqcVirtualSetup *setup, const char *part)
{
  g_autoptr (OqcVirtualBench) bench = oqc_virtual_bench_new (setup, NULL);
  g_autofree char *text = oqc_virtual_bench_dup_fixture_text (bench);

  g_test_message ("%s", part);
  g_assert_nonnull (strstr (text, part));
}

static void
test_fixture_text (void)
{
  const OqcVirtualSetup parallel = { AOC, "8080" }, quad = { AOC, .adapter = "FT4232H" };

  assert_fixture_has (&parallel,
                      "[adapter control]\nchip = FT2232H\nserial = VIRTUAL-FT2232H\nchannel = B\n");
  assert_fixture_has (
      &parallel,
      "wr = D0\nrd = D1\ntranslator = D6\ndata-direction = D7\ntest-loads = control.D7\n");
  assert_fixture_has (&parallel,
                      "[rail io]\nchannel = 3\nswitch = control.C7\nvoltage-relay = control.C4\n");
  assert_fixture_has (
      &quad, "switch = control.D3\nvoltage-relay = control.D6\ncurrent-relay = !control.D4\n");
  assert_fixture_has (&quad, "[rail io]\ntied-to-logic = yes\n");
  assert_fixture_has (&(OqcVirtualSetup){ AOC, .io_tied = TRUE }, "tied-to-logic");
  assert_fixture_has (&(OqcVirtualSetup){ AOC, "spi3" }, "cs = D3\ntranslator");
  assert_fixture_has (&(OqcVirtualSetup){ RB, "6800", .adapter = "FT232H" },
                      "serial = VIRTUAL-FT232H-2\nchannel = A\n");
  g_assert_null (
      oqc_virtual_bench_new (&(OqcVirtualSetup){ RB, "8080", .adapter = "FT4232H" }, NULL));
}

static Rig *
new_empty_socket (const char *trouble)
{
  Rig *rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_seat (rig, "absent");
  if (trouble != NULL)
    rig_set_trouble (rig, trouble, TRUE);
  rig_set_supply (rig);
  return rig;
}

static void
test_rail_troubles (void)
{
  static const struct
  {
    const char *trouble;
    guint8 switches, relay;
    gboolean loads;
    double good, bad;
  } cases[] = {
    { "logic-switch-stuck-open", C_LOGIC, C_LOGIC_VOLTS, FALSE, 2.8, 0 },
    { "logic-switch-stuck-closed", 0, C_LOGIC_VOLTS, FALSE, 0, 2.8 },
    { "logic-voltage-relay-dead", C_LOGIC, C_LOGIC_VOLTS, FALSE, 2.8, 0 },
    { "display-voltage-relay-dead", C_DISPLAY, C_DISPLAY_VOLTS, FALSE, 7.25, 0 },
    { "logic-current-relay-dead", C_LOGIC, C_LOGIC_AMPS, TRUE, 2.8 / 22e3, 0 },
    { "display-current-relay-dead", C_DISPLAY, C_DISPLAY_AMPS, TRUE, 7.25 / 22e3, 0 },
    { "meter-fuse-blown", C_DISPLAY, C_DISPLAY_AMPS, TRUE, 7.25 / 22e3, 0 },
    { "display-rail-leak", C_DISPLAY, C_DISPLAY_AMPS, FALSE, 0, 5e-6 },
    { "display-rail-short", C_DISPLAY, C_DISPLAY_VOLTS, FALSE, 7.25, 0.1 },
    { "rails-bridged", C_LOGIC, C_DISPLAY_VOLTS, FALSE, 0, 2.8 },
    { "rails-bridged", C_LOGIC | C_DISPLAY, C_LOGIC_VOLTS, FALSE, 2.8, 7.25 },
  };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (cases); i++)
    {
      gboolean troubled = i % 2;
      g_autoptr (Rig) rig = new_empty_socket (troubled ? cases[i / 2].trouble : NULL);
      gboolean amps = cases[i / 2].relay >= C_LOGIC_AMPS;

      g_test_message ("%s %s", troubled ? "with" : "without", cases[i / 2].trouble);
      rig_send (rig, BYTES (0x80, cases[i / 2].loads ? D_LOADS : 0, D_LOADS));
      rig_set_c (rig, cases[i / 2].switches);
      rig_wait_ms (rig, 50);
      g_assert_cmpfloat_with_epsilon (
          rig_measure (rig, cases[i / 2].relay, amps ? "CURR 1e-3" : "VOLT 10"),
          troubled ? cases[i / 2].bad : cases[i / 2].good, amps ? 2.5e-6 : 0.02);
    }
}

static void
test_sda_troubles (void)
{
  static const struct
  {
    const char *trouble;
    gboolean released_reads_high, low_reads_high;
  } cases[] = { { NULL, TRUE, FALSE },
                { "sda-stuck-low", FALSE, FALSE },
                { "sda-loop-open", TRUE, TRUE } };
  g_autoptr (Rig) spi = rig_new (&(OqcVirtualSetup){ RB });

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (Rig) rig = new_empty_socket (cases[i].trouble);

      g_assert_cmpint (exchange (rig, BYTES (0x80, 0, 0, 0x81, 0x87)) >> 2 & 1, ==,
                       cases[i].released_reads_high);
      g_assert_cmpint (exchange (rig, BYTES (0x80, 0, D_DATA, 0x81, 0x87)) >> 2 & 1, ==,
                       cases[i].low_reads_high);
    }
  g_assert_false (oqc_virtual_bench_set_trouble (spi->bench, "sda-stuck-low", TRUE, NULL));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (wirings); i++)
    {
      const OqcVirtualSetup *each = wirings[i];
      g_autofree char *guard = g_strjoin ("/", "/guard", each->adapter, each->module, NULL);
      g_autofree char *held = g_strjoin ("/", "/held-powered", each->adapter, each->module, NULL);

      g_test_add_data_func (guard, each, test_guard);
      g_test_add_data_func (held, each, test_held_powered);
    }
  g_test_add_func ("/chips", test_chips);
  g_test_add_func ("/fixture-text", test_fixture_text);
  g_test_add_func ("/troubles/rails", test_rail_troubles);
  g_test_add_func ("/troubles/sda", test_sda_troubles);
  return g_test_run ();
}
