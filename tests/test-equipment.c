/* Every adapter, supply, meter, light meter and transport, each against its twin. */
#include "hw/config/oqc-text-file.h"
#include "tests/oqc-test-rig.h"

#include <math.h>

static const char *const transports[] = { "usb", "tcp", "serial" };

static void
assert_judges_rightly (const OqcVirtualSetup *setup)
{
  const char *const cases[][2] = {
    { NULL, NULL },
    { "sleep-leak=9.5", NULL },
    { "sleep-leak=10.5", "sleep-current" },
    { "icc=40", "*high-current" },
    { "vcc-short", "short-circuit" },
    { "absent", "no-response" },
  };
  g_autoptr (TestRig) rig = test_rig_open (setup);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      test_rig_seat (rig, cases[i][0]);
      test_rig_assert_unit (rig, cases[i][1]);
    }
}

static void
test_supply (gconstpointer model)
{
  for (gsize i = 0; i < G_N_ELEMENTS (transports); i++)
    assert_judges_rightly (&(OqcVirtualSetup){ N042, .supply = i == 1 ? "pump" : "external",
                                               .supply_model = model,
                                               .supply_transport = transports[i] });
  assert_judges_rightly (
      &(OqcVirtualSetup){ AOC, .supply_model = model, .supply_pulls_down = TRUE });
}

static void
test_meter (gconstpointer model)
{
  for (gsize i = 0; i < G_N_ELEMENTS (transports); i++)
    assert_judges_rightly (&(OqcVirtualSetup){ N042, .supply = i == 1 ? "pump" : "external",
                                               .meter_model = model,
                                               .meter_transport = transports[i] });
  assert_judges_rightly (&(OqcVirtualSetup){ RGS, .meter_model = model });
}

static void
test_adapter (gconstpointer chip)
{
  assert_judges_rightly (&(OqcVirtualSetup){ TW, .supply = "pump", .adapter = chip });
  assert_judges_rightly (&(OqcVirtualSetup){ RB, "i2c", .adapter = chip, .pin_command_ns = 50 });
  assert_judges_rightly (&(OqcVirtualSetup){ AOC, "spi3", .adapter = chip });
  if (!g_str_equal (chip, "FT4232H"))
    assert_judges_rightly (&(OqcVirtualSetup){ RB, "6800", .adapter = chip });
}

/* A reply that was given up on stays in a stream, and must not answer the next question. */
static void
test_a_late_reply_on_a_stream (void)
{
  for (gsize i = 1; i < G_N_ELEMENTS (transports); i++)
    {
      g_autoptr (TestRig) rig =
          test_rig_open (&(OqcVirtualSetup){ RB, .meter_transport = transports[i] });
      OqcReading reading = { 0 };

      g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
      test_rig_set_trouble (rig, "meter-late", TRUE);
      g_assert_false (
          oqc_interlock_measure (rig->interlock, OQC_RAIL_DISPLAY, OQC_VOLTAGE, 0, &reading, NULL));
      rig->host->sleep_ns (rig->host, 60 * OQC_S);
      g_assert_true (
          oqc_interlock_measure (rig->interlock, OQC_RAIL_LOGIC, OQC_VOLTAGE, 0, &reading, NULL));
      g_assert_cmpfloat_with_epsilon (reading.value, 2.8, 0.05);

      /* The same with the very first question. */
      g_clear_pointer (&rig->interlock, oqc_interlock_free);
      test_rig_set_trouble (rig, "meter-late", TRUE);
      test_rig_connect (rig);
      test_rig_assert_unit (rig, NULL);
    }
}

static OqcTmcPipe *(*open_pipe) (OqcHost *, const char *, GError **);
static gboolean (*read_pipe) (OqcTmcPipe *, guint8 *, gsize, gsize *, guint, GError **);

/* The sleep currents are the only readings of about a microampere. */
static gboolean
read_reversed (OqcTmcPipe *pipe, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
               GError **error)
{
  gboolean done = read_pipe (pipe, data, size, out_length, timeout_ms, error);

  if (done && *out_length > 12 && data[12] == '+' && memmem (data, *out_length, "E-06", 4) != NULL)
    data[12] = '-';
  return done;
}

static OqcTmcPipe *
open_reversed (OqcHost *host, const char *serial, GError **error)
{
  OqcTmcPipe *pipe = open_pipe (host, serial, error);

  read_pipe = pipe->bulk_in;
  pipe->bulk_in = read_reversed;
  return pipe;
}

static void
test_a_negative_current_is_not_under_its_limit (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });

  open_pipe = rig->host->open_tmc;
  rig->host->open_tmc = open_reversed;
  test_rig_connect (rig);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
  test_assert_like (run->reason, "*asleep: *is negative*");
}

static gboolean is_falling;

/* The first reading of next to no current is the logic rail's, as the module falls asleep. */
static gboolean
read_still_falling (OqcTmcPipe *pipe, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
                    GError **error)
{
  gboolean done = read_pipe (pipe, data, size, out_length, timeout_ms, error);
  guint8 *power = done ? memmem (data, *out_length, "E-06", 4) : NULL;

  if (is_falling && power != NULL)
    {
      power[3] = '3';
      is_falling = FALSE;
    }
  return done;
}

static OqcTmcPipe *
open_still_falling (OqcHost *host, const char *serial, GError **error)
{
  OqcTmcPipe *pipe = open_reversed (host, serial, error);

  pipe->bulk_in = read_still_falling;
  return pipe;
}

static void
test_a_current_that_falls_slowly_ends_on_its_finest_range (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });

  open_pipe = rig->host->open_tmc;
  rig->host->open_tmc = open_still_falling;
  is_falling = TRUE;
  test_rig_drop_line_check (rig);
  test_rig_connect (rig);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_false (is_falling);
  g_assert_cmpstr (run->reason, ==, "");
  g_assert_cmpfloat (test_find_step (run, "idd-sleep")->uncertainty, <, 50e-9);
}

static GError *
fail_to_open (TestRig *rig)
{
  GError *error = NULL;

  g_assert_null (oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, &error));
  test_rig_assert_safe (rig);
  return error;
}

static void
test_fifteen_volts_on_a_six_volt_channel (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ RB, .supply_model = "E36312A" });

  rig->fixture->rails[OQC_RAIL_LOGIC].channel = 2;
  rig->fixture->rails[OQC_RAIL_DISPLAY].channel = 1;

  g_autoptr (GError) error = fail_to_open (rig);

  g_assert_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID);
  test_assert_like (error->message,
                    "virtual:*: for VCC, *E36312A* cannot give 15 V * on channel 1;*");
}

static void
test_another_instrument_at_the_address (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW, .supply_transport = "tcp" });

  g_free (rig->fixture->supply.serial);
  rig->fixture->supply.serial = g_strdup ("DP8C1");

  g_autoptr (GError) error = fail_to_open (rig);

  test_assert_like (error->message, "supply DP8C1: not found: in its place is the DP832 VIRTUAL*");
}

static void
write_dialect (const char *rest)
{
  g_autofree char *text = g_strconcat (
      "[instrument]\nformat = 1\nkind = meter\nmakers = keysight technologies\nmodels = 34461A\n"
      "[voltage-range 100V]\nerror = 0.01 % + 1 mV\n"
      "[current-range 1mA]\nerror = 1 % + 2 uA\nresistance = 110 ohm\n"
      "[current-range 100mA]\nerror = 1 % + 5 uA\nresistance = 5 ohm\n"
      "[commands]\nread-voltage = READ?\nread-current = READ?\n"
      "set-voltage-range = CONF:VOLT:DC {value}\n",
      rest, NULL);

  g_assert_true (g_file_set_contents (test_make_path ("instruments/mine.ini"), text, -1, NULL));
}

static void
test_a_users_dialect (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });

  write_dialect ("set-current-range = CONF:CURR:DC\n");

  g_autoptr (GError) error = fail_to_open (rig);

  test_assert_like (error->message, "*mine.ini:18: [commands] set-current-range lacks {value}*");

  write_dialect ("set-current-range = CONF:CURR:DC {value}\n");
  test_rig_connect (rig);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  /* 2 uA of error is within a quarter of 10 uA, and not of 5 uA. */
  test_assert_like (run->reason, "Not done: idd-sleep (not measurable*");
}

static void
test_light_that_cannot_be_measured_is_not_tested (void)
{
  const char *const meters[] = { "none", "PR-655", "PR-670" };

  for (guint i = 0; i < G_N_ELEMENTS (meters); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RGS, .light_meter = meters[i] });
      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);
      const OqcStepResult *luminance = test_find_step (run, "luminance");

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
      g_assert_cmpint (luminance->status, ==, i > 0 ? OQC_STATUS_PASS : OQC_STATUS_NOT_TESTED);
      /* In footlamberts it would be 26. */
      g_assert_true (i > 0 ? fabs (luminance->value - 90) < 9 : isnan (luminance->value));
      g_assert_cmpint (test_find_step (run, "contrast")->status, ==,
                       i > 1 ? OQC_STATUS_PASS : OQC_STATUS_NOT_TESTED);
    }
}

static void
test_a_failing_light_meter_is_an_error (void)
{
  const char *const troubles[] = { "light-meter-silent", "light-meter-garbled" };

  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });

      test_rig_set_trouble (rig, troubles[i], TRUE);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
      test_assert_like (run->reason, "Luminance: light meter VIRTUAL*");
      test_rig_assert_safe (rig);
    }
}

static void
test_a_garbled_light_meter_is_not_called_silent (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "light-meter-garbled", TRUE);
  g_assert_null (oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY);
  test_assert_like (error->message, "light meter VIRTUAL*answered PHOTO with*");
}

static const char *const *typed; /* what is still to be typed */

static gboolean
type_light (gpointer rig, const OqcStep *step, gboolean dark, OqcLight *out,
            GCancellable *cancellable, GError **error)
{
  return oqc_inspector_parse_light (*typed++, dark, out, error);
}

static void
test_typed_light (void)
{
  /* The reason, then the lit glass, the dark glass and the sleeping one. */
  const char *const cases[][4] = {
    { "", "70 0.23 0.33", "0.034" },
    { "Too dim*", "69.9 0.27 0.29", "0" },
    { "Colour out of limits*CIE x, white is 0.311*", "90 0.311 0.29", "0" },
    { "Contrast too low*1800*", "90 0.27 0.29", "0.05", "0" },
    { "Contrast, at least: room light*", "90 0.27 0.29", "0.05", "0.02" },
    { "Not done: luminance*uncap the meter*", "0" },
  };
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ RGS, .light_meter = "none" });

  rig->fixture->light.typed_name = g_strdup ("CS-100A");
  rig->fixture->light.accuracy = (OqcLightAccuracy){ 0.05, 0.005, 0.01 };
  test_rig_connect (rig);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      typed = cases[i] + 1;

      g_autoptr (OqcRun) run =
          test_rig_run (rig, &(OqcInspector){ .enter_light = type_light }, NULL);

      test_assert_like (run->reason, cases[i][0]);
    }

  g_autoptr (OqcRun) unasked = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (unasked->outcome, ==, OQC_OUTCOME_INCOMPLETE);
}

static void
test_typed_light_is_checked (void)
{
  const char *const mistakes[] = {
    "", "90", "90 0.3", "90 31 33", "90,5 0.3 0.3", "-1 0.3 0.3", "p"
  };

  for (gsize i = 0; i < G_N_ELEMENTS (mistakes); i++)
    g_assert_false (oqc_inspector_parse_light (mistakes[i], FALSE, &(OqcLight){ 0 }, NULL));
}

static void
add_each (const char *kind, GTestDataFunc test, const char *const *models)
{
  for (const char *const *model = models; *model != NULL; model++)
    {
      g_autofree char *path = g_strjoin ("/", "", kind, *model, NULL);

      g_test_add_data_func (path, *model, test);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  add_each ("supply", test_supply,
            (const char *const[]){ "DP832", "E36312A", "HMC8043", "SPD3303X", "2230", NULL });
  add_each (
      "meter", test_meter,
      (const char *const[]){ "34461A", "34465A", "DM3058", "DM3068", "SDM3055", "DMM6500", NULL });
  add_each ("adapter", test_adapter, (const char *const[]){ "FT232H", "FT2232H", "FT4232H", NULL });
  g_test_add_func ("/stream/late-reply", test_a_late_reply_on_a_stream);
  g_test_add_func ("/stream/wrong-instrument", test_another_instrument_at_the_address);
  g_test_add_func ("/supply/channel-too-small", test_fifteen_volts_on_a_six_volt_channel);
  g_test_add_func ("/meter/negative", test_a_negative_current_is_not_under_its_limit);
  g_test_add_func ("/meter/falling", test_a_current_that_falls_slowly_ends_on_its_finest_range);
  g_test_add_func ("/dialect/users", test_a_users_dialect);
  g_test_add_func ("/light/not-tested", test_light_that_cannot_be_measured_is_not_tested);
  g_test_add_func ("/light/failing", test_a_failing_light_meter_is_an_error);
  g_test_add_func ("/light/garbled-light-meter", test_a_garbled_light_meter_is_not_called_silent);
  g_test_add_func ("/light/typed", test_typed_light);
  g_test_add_func ("/light/typed-mistakes", test_typed_light_is_checked);
  return g_test_run ();
}
