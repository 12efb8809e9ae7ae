/* What a fixture file may say, of a bench, a rack and a chamber. */
#include "hw/chamber/oqc-chamber.h"
#include "hw/config/oqc-text-file.h"
#include "hw/fixture/oqc-fixture.h"
#include "tests/oqc-test-rig.h"

#include <math.h>

static void
test_broken_fixtures_name_line_and_remedy (void)
{
  const char *sound =
      "[fixture]\nformat = 1\nname = A\n[socket]\nbus = i2c\nsupply = pump\n"
      "[adapter]\nchip = FT232H\nserial = 1\n[supply]\nserial = 2\n[signals]\nres = D5\n"
      "[rail logic]\nchannel = 1\n[rail display]\nchannel = 2\n";
  const char *const cases[][3] = {
    { "channel = 2", "channel = 1", "f:17: *also feeds the logic rail*" },
    { "channel = 2", "switch = C1", "f:16: [rail display] channel has no value*" },
    { "= 2\n[s", "= 2\nport = /dev/ttyS0\naddress = a\n[s", "f:13: *no 'port' beside it*" },
    { "res = D5", "res = D5\ntranslator = D5", "f:14: *already used as 'res'*" },
    { "res = D5", "res = D1", "f:13: *clock or data*" },
    { "res = D5", "res = D5\ntranslator = D4", "f:14: *until the station starts*" },
    { "res = D5", "res = C8", "f:13: *write a pin*" },
    { "res = D5", "res = control.C0", "f:13: *add [adapter control]*" },
    { "res = D5", "res = D5\ntranslater = D6", "f:14: *translater has no effect*" },
    { "channel = 2", "channel = 2\ncurrent-relay = C1", "f:16: *no meter*" },
    { "FT232H", "FT232H\nchannel = B", "f:9: *an FT232H has no MPSSE*" },
    { "FT232H", "FT4232H\nchannel = C", "f:9: *use A or B" },
    { "FT232H", "FT4232H\n[signals]\ntranslator = C0\n[adapter]", "f:10: *only D0 to D7*" },
    { "i2c\nsupply = pump\n[adapter]\nchip = FT232H",
      "8080\nsupply = pump\n[adapter]\nchip = FT4232H", "f:5: *takes 13 pins*" },
    { "[supply]", "[adapter control]\nserial = 1\n[supply]", "f:11: *same channel*" },
    { "name = A", "name = A\nunattended-time = 5", "f:4: *like 5 min*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GString) text = g_string_new (sound);
      g_autoptr (GError) error = NULL;

      g_assert_cmpuint (g_string_replace (text, cases[i][0], cases[i][1], 1), ==, 1);
      g_assert_null (oqc_fixture_new_from_text ("f", text->str, &error));
      g_assert_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID);
      test_assert_like (error->message, cases[i][2]);
    }
}

static void
test_broken_racks (void)
{
  static const char *const cases[][3] = {
    { "serial = VIRTUAL-FT232H-S3", "serial = VIRTUAL-FT232H-S2",
      "*[adapter 3] serial names the same channel as [adapter 2]*" },
    { "-S2\nchannel = A", "-S2\nchannel = B", "*[adapter 2] channel is B, where * no MPSSE*" },
    { "[adapter 2]", "[adapter 4]", "*[adapter 3] is out of turn*" },
    { "[adapter 3]", "[adapter 9]", "*[adapter 9] is out of turn*" },
    { "switch = C1", "switch = C0", "*already used*" },
    { "switch = C1\n", "", "*[rail display] switch is missing; a rack needs it*" },
    { "switch-limit = 20 mA\n", "", "*[rail logic] switch-limit is missing*" },
    { "switch-limit = 80 mA", "switch-limit = 450 mA", "*more than the datasheets' 500 mA*" },
    { "voltage-relay = C2\n", "", "*[rail logic] voltage-relay is missing*" },
    { "current-relay = C6\n", "", "*[rail display] current-relay is missing*" },
    { "test-loads = D7\n", "", "*[signals] test-loads is missing*" },
  };
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ RB, .n_sockets = 3 });

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *good = oqc_virtual_bench_dup_fixture_text (rig->bench);
      g_autoptr (GString) text = g_string_new (good);
      g_autoptr (GError) error = NULL;

      g_assert_cmpuint (g_string_replace (text, cases[i][0], cases[i][1], 0), ==, 1);
      g_assert_null (oqc_fixture_new_from_text ("rack.ini", text->str, &error));
      test_assert_like (error->message, cases[i][2]);
    }
}

static void
test_the_rack_of_the_manual (void)
{
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "..", "docs", "rack.md", NULL);
  g_autofree char *page = oqc_text_file_read (path, NULL);
  const char *start = strstr (page, "    [fixture]");
  g_autofree char *text = g_strndup (start, strstr (start, "\nWith an") - start);
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcFixture) fixture = oqc_fixture_new_from_text ("rack.md", text, &error);

  g_assert_no_error (error);
  g_assert_cmpuint (fixture->n_sockets, ==, 4);
  g_assert_cmpstr (oqc_fixture_get_adapter (fixture, 4, OQC_ADAPTER_BUS)->serial, ==, "FT7A02");
  g_assert_cmpuint (oqc_fixture_get_adapter (fixture, 4, OQC_ADAPTER_BUS)->channel, ==, 1);
}

static OqcFixture *
parse_chamber (const char *section, GError **error)
{
  g_autoptr (OqcVirtualBench) bench = oqc_virtual_bench_new (&(OqcVirtualSetup){ 0 }, NULL);
  g_autofree char *rest = oqc_virtual_bench_dup_fixture_text (bench);
  g_autofree char *text = g_strconcat ("[chamber]\n", section, "\n", rest, NULL);

  return oqc_fixture_new_from_text ("f.ini", text, error);
}

#define F4T "model = F4T\nserial = 7\naddress = 127.0.0.1\n"

static void
test_sensor_registers (void)
{
  static const struct
  {
    const char *section;
    guint temperature, humidity;
    const char *refusal; /* by the F4T's twin */
  } cases[] = {
    { "model = f4\nserial = 7\naddress = 127.0.0.1\nhumidity = yes", 101, 105 },
    { F4T "humidity = yes", 27588, 28908, "*at register 27588,*set 'sensor-slot'*" },
    { F4T "humidity = yes\nsensor-slot = 2\nhumidity-sensor-slot = 6", 28028, 29788,
      "*at register 29788,*set 'humidity-sensor-slot'*" },
    { F4T "humidity = yes\nsensor-slot = 2\nhumidity-error-when = 999 is 1", 28028, 999,
      "*at register 999,*set 'humidity-error-when'*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (OqcFixture) fixture = parse_chamber (cases[i].section, NULL);

      g_assert_cmpuint (fixture->chamber.sensor_error.address, ==, cases[i].temperature);
      g_assert_cmpuint (fixture->chamber.humidity_error.address, ==, cases[i].humidity);
      if (cases[i].refusal == NULL)
        continue;

      g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ .module = TW, .chamber = "f4t" });
      g_autoptr (OqcChamber) chamber = oqc_chamber_open (rig->host, &rig->fixture->chamber, NULL);
      g_autoptr (GError) error = NULL;

      rig->fixture->chamber.sensor_error = fixture->chamber.sensor_error;
      rig->fixture->chamber.humidity_error = fixture->chamber.humidity_error;
      g_assert_false (oqc_chamber_set (chamber, &(OqcClimate){ 60, NAN }, &error));
      test_assert_like (error->message, cases[i].refusal);
    }
}

static void
test_chamber_settings (void)
{
  static const char *const mistakes[][2] = {
    { "model = oven", "f.ini:2:*" },
    { "model = espec\nserial = 7", "*does not say where the chamber is;*" },
    { "model = manual\nport = /dev/ttyUSB92", "f.ini:3:*" },
    { F4T "alarm-when = 201 is 1, 213", "f.ini:5:*has '213'; write a register and a value*" },
    { F4T "running-when = 70000 is 1", "*write a register and a value*" },
    { F4T "running-when = 1 is not", "*write a register and a value*" },
    { F4T "running-when = 1 is 2 or", "*write a register and a value*" },
    { F4T "running-when = 1 is 2 3", "*write a register and a value*" },
    { F4T "running-when = 1 is 1 or 2 or 3 or 4 or 5 or 6 or 7 or 8 or 9", "*up to 8 values*" },
    { F4T "sensor-slot = 7", "f.ini:5:*" },
    { F4T "sensor-slot = 2\nsensor-error-when = never", "*keep one of them*" },
    { F4T "humidity = yes\nsensor-slot = 4", "*both sensors in one slot;*" },
    { F4T "humidity-error-when = never", "*needs 'humidity = yes'*" },
    { F4T "run-event = 9", "f.ini:5:*" },
    { F4T "run-key = 1", "*needs running-when*" },
    { F4T "humidity-event = 1", "*needs 'humidity = yes'*" },
    { F4T "humidity = yes\nhumidity-event = 1\nrun-event = 1", "*is also the run-event;*" },
    { F4T "temperature-unit = F", "f.ini:5:*" },
  };
  g_autoptr (OqcFixture) f4t = parse_chamber (
      F4T "alarm-when = 11250 is 28, 1356 is not 61 or 88 or 12\nsensor-error-when = never", NULL);
  g_autoptr (OqcFixture) espec =
      parse_chamber ("model = espec\nserial = 7\naddress = 127.0.0.1\ntemperature-unit = F", NULL);
  const OqcRegisterTest *alarm = &f4t->chamber.alarms[1];

  g_assert_cmpuint (f4t->chamber.connection.tcp_port, ==, 502);
  g_assert_true (alarm->address == 1356 && alarm->negated);
  g_assert_cmpmem (alarm->values, alarm->n_values * sizeof (guint16), ((guint16[]){ 61, 88, 12 }),
                   3 * sizeof (guint16));
  g_assert_false (f4t->chamber.sensor_error.given);
  g_assert_cmpuint (espec->chamber.connection.tcp_port, ==, 10001);
  g_assert_true (espec->chamber.fahrenheit);
  for (gsize i = 0; i < G_N_ELEMENTS (mistakes); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_null (parse_chamber (mistakes[i][0], &error));
      test_assert_like (error->message, mistakes[i][1]);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/fixture/broken", test_broken_fixtures_name_line_and_remedy);
  g_test_add_func ("/fixture/rack/broken", test_broken_racks);
  g_test_add_func ("/fixture/rack/manual", test_the_rack_of_the_manual);
  g_test_add_func ("/fixture/chamber/sensor-registers", test_sensor_registers);
  g_test_add_func ("/fixture/chamber/settings", test_chamber_settings);
  return g_test_run ();
}
