/* What keeps a unit short, as counts and as times on the modelled clock. */
#include "tests/oqc-test-rig.h"

#include "hw/host/oqc-trace-host.h"

#include <string.h>

static void
test_a_frame_takes_little_more_than_its_bits (void)
{
  static const struct
  {
    const char *module, *bus;
    double wire_ns, most_ratio;
    guint most_transfers;
  } frames[] = {
    { TW, "i2c", 192 * 9 * 2500.0, 1.25, 6 },   { RGS, "i2c", 8192 * 9 * 2500.0, 1.25, 60 },
    { RGS, "spi4", 8192 * 8 * 160.0, 1.1, 4 },  { AOC, "spi4", 24576 * 8 * 220.0, 1.1, 4 },
    { AOC, "spi3", 24576 * 9 * 220.0, 1.1, 4 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (frames); i++)
    {
      g_autoptr (TestRig) rig =
          test_rig_open (&(OqcVirtualSetup){ frames[i].module, frames[i].bus });
      guint n_transfers = 0;
      double ratio = test_rig_time_frame (rig, &n_transfers) / frames[i].wire_ns;

      g_assert_cmpfloat (ratio, >, 1);
      g_assert_cmpfloat (ratio, <=, frames[i].most_ratio);
      g_assert_cmpuint (n_transfers, <=, frames[i].most_transfers);
    }
}

static guint
count_in (const char *text, const char *word)
{
  g_auto (GStrv) pieces = g_strsplit (text, word, -1);

  return g_strv_length (pieces) - 1;
}

static void
test_the_supply_is_set_once_and_read_back_each_time (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  char *trace = NULL;
  gsize length = 0;
  FILE *log = open_memstream (&trace, &length);

  rig->host = oqc_trace_host_new (rig->host, log);
  test_rig_connect (rig);
  test_rig_assert_unit (rig, NULL);
  g_assert_cmpuint (count_in (trace, ":SOUR:VOLT "), ==, 2);

  gsize second = length;

  test_rig_assert_unit (rig, NULL);
  g_assert_cmpuint (count_in (trace + second, ":SOUR:VOLT "), ==, 0);
  g_assert_cmpuint (count_in (trace + second, ":VOLT?\\n"), ==, 4);
  g_assert_cmpuint (count_in (trace + second, ":CURR?\\n"), ==, 4);
  g_assert_cmpuint (count_in (trace + second, ":OUTP:OVP:VAL "), ==, 2);
  g_assert_cmpuint (count_in (trace + second, ",OFF\\n") - count_in (trace + second, ":OUTP:OCP "),
                    ==, 2);

  /* Both coarse readings of the sleep currents come before the first fine one. */
  const char *fine = strstr (trace + second, "CONF:CURR:DC 0.0001");
  g_autofree char *on_that_range = g_strndup (fine, strstr (fine + 1, "CONF:") - fine);

  g_assert_cmpuint (count_in (on_that_range, "READ?"), ==, 2);

  g_clear_pointer (&rig->interlock, oqc_interlock_free);
  fclose (log);
  free (trace);
}

static void
test_a_supply_that_no_longer_holds_its_setting_is_set_again (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });

  test_rig_assert_unit (rig, NULL);
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_true (
      oqc_interlock_set_voltage (rig->interlock, OQC_RAIL_DISPLAY, 7.45, &(OqcReading){ 0 }, NULL));
  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
  g_assert_cmpfloat_with_epsilon (test_find_step (run, "vcc")->value, 7.25, 0.02);
}

static GString *events;

static void
note_present (gpointer rig, const OqcStep *step, gboolean may_go_back)
{
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (((TestRig *) rig)->bench);

  g_assert_cmpuint (oqc_frame_count_lit (light), ==,
                    step->frame != NULL ? oqc_frame_count_lit (step->frame) : 0);
  g_string_append_printf (events, " <%s", step->name);
}

static void
note_done (gpointer rig, const OqcStep *step, OqcStepResult *result)
{
  g_string_append_printf (events, " %s", step->name);
}

static void
assert_events (const OqcVirtualSetup *setup, gboolean light_while_looking, const char *fault,
               const char *pattern)
{
  g_autoptr (TestRig) rig = test_rig_open (setup);
  g_autoptr (GString) text = events = g_string_new (NULL);

  rig->fixture->light.while_looking = light_while_looking;
  test_rig_seat (rig, fault);

  g_autoptr (OqcRun) run =
      test_rig_run (rig, &(OqcInspector){ .present = note_present, .step_done = note_done }, NULL);

  test_assert_like (text->str, pattern);
  test_rig_assert_safe (rig);
  for (guint i = 0; i < run->steps->len; i++)
    g_assert_cmpstr (((OqcStepResult *) run->steps->pdata[i])->name, ==,
                     ((OqcStep *) rig->profile->steps->pdata[i])->name);
}

static void
test_readings_are_taken_while_the_operator_looks (void)
{
  assert_events (
      &(OqcVirtualSetup){ TW, .light_meter = "none" }, FALSE, NULL,
      " <cosmetic cosmetic line-check * icc-sleep <all-on idd vdd vcc icc all-on all-off *");
  assert_events (&(OqcVirtualSetup){ RGS, .light_meter = "none" }, FALSE, NULL,
                 "* icc-sleep <all-on ici vci vcc icc power all-on all-off *");
}

static void
test_light_is_read_apart_unless_the_fixture_allows (void)
{
  assert_events (&(OqcVirtualSetup){ RGS }, FALSE, NULL,
                 "* line-check vcc luminance white-x white-y contrast * <all-on ici vci icc *");
  assert_events (&(OqcVirtualSetup){ RGS }, TRUE, NULL,
                 "* icc-sleep <all-on * vcc * luminance white-x white-y contrast all-on all-off *");
}

static const char *const *readings; /* those still to come */

static gboolean
note_light (gpointer data, const OqcStep *step, gboolean dark, OqcLight *out,
            GCancellable *cancellable, GError **error)
{
  TestRig *rig = data;
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (rig->bench);

  g_string_append (events, oqc_frame_count_lit (light) > 0                 ? " lit"
                           : oqc_interlock_get_model (rig->interlock)->lit ? " dark"
                                                                           : " room");
  return oqc_inspector_parse_light (*readings++, dark, out, error);
}

/* Typed readings stand in for a meter, as the bench has no room light. */
static void
test_the_dark_glass_is_never_read_during_a_look (void)
{
  /* The reason, the events, and the readings in their order. */
  const char *const cases[][5] = {
    { "", " <cosmetic dark <all-on lit", "0", "90 0.27 0.29" },
    { "", " <cosmetic dark room <all-on lit", "0.04", "0.04", "90 0.27 0.29" },
    { "Contrast too low*1800*", " <cosmetic dark room <all-on lit", "0.05", "0", "90 0.27 0.29" },
    { "Contrast, at least: room light*", " <cosmetic dark room <all-on lit", "0.05", "0.02",
      "90 0.27 0.29" },
    { "Contrast, at least: *", " <cosmetic dark", "no reading" },
  };
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ RGS, .light_meter = "none" });

  rig->fixture->light.typed_name = g_strdup ("CS-100A");
  rig->fixture->light.accuracy = (OqcLightAccuracy){ 0.05, 0.005, 0.01 };
  rig->fixture->light.while_looking = TRUE;
  test_rig_connect (rig);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GString) text = events = g_string_new (NULL);

      readings = cases[i] + 2;

      g_autoptr (OqcRun) run = test_rig_run (
          rig, &(OqcInspector){ .present = note_present, .enter_light = note_light }, NULL);

      test_assert_like (run->reason, cases[i][0]);
      g_assert_cmpstr (text->str, ==, cases[i][1]);
      test_rig_assert_safe (rig);
    }
}

static void
note_start (gpointer rig, const OqcStep *step)
{
  g_string_append_printf (events, " %s", step->name);
}

static void
test_the_dark_glass_is_read_just_before_the_look (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RGS, "8080" });
  g_autoptr (GString) text = events = g_string_new (NULL);

  rig->fixture->light.while_looking = TRUE;

  g_autoptr (OqcRun) run = test_rig_run (
      rig, &(OqcInspector){ .present = note_present, .step_started = note_start }, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
  test_assert_like (text->str, "* icc-sleep ram contrast ici all-on <all-on * contrast all-off *");
}

static void
test_a_contrast_out_of_reach_reads_no_dark_glass (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RGS, .light_meter = "PR-655" });

  rig->fixture->light.while_looking = TRUE;
  test_rig_set_trouble (rig, "light-meter-silent", TRUE);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  test_assert_like (run->reason, "Luminance: light meter*");
}

static void
test_only_a_connected_light_meter_can_read_during_a_look (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW, .light_meter = "none" });
  g_autofree char *text = oqc_virtual_bench_dup_fixture_text (rig->bench);
  g_autofree char *connected = g_strconcat (
      text, "[light-meter]\nserial = 1\nport = /dev/ttyACM0\nwhile-looking = yes\n", NULL);
  g_autofree char *typed =
      g_strconcat (text, "[light-meter]\ntyped = CS-100A\nwhile-looking = yes\n", NULL);
  g_autoptr (OqcFixture) fixture = oqc_fixture_new_from_text ("f", connected, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_true (fixture->light.while_looking);
  g_assert_null (oqc_fixture_new_from_text ("f", typed, &error));
  test_assert_like (error->message, "*while-looking needs a connected meter*");
}

static void
test_nobody_is_asked_to_look_at_an_empty_socket (void)
{
  assert_events (&(OqcVirtualSetup){ AOC }, FALSE, "absent", " <cosmetic cosmetic line-check ici");
}

static void
test_a_power_is_of_the_current_before_it (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RGS });
  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpfloat_with_epsilon (
      test_find_step (run, "power")->value / test_find_step (run, "icc")->value, 15, 0.02);
  g_assert_cmpfloat_with_epsilon (test_find_step (run, "power-standby")->value
                                      / test_find_step (run, "icc-standby")->value,
                                  15, 0.02);

  /* Not of another picture's. */
  for (guint i = rig->profile->steps->len; i-- > 0;)
    if (g_str_equal (((OqcStep *) rig->profile->steps->pdata[i])->name, "icc-standby"))
      g_ptr_array_insert (rig->profile->steps, i + 1,
                          g_ptr_array_steal_index (rig->profile->steps, i + 2));

  g_autoptr (OqcRun) other = test_rig_run (rig, NULL, NULL);

  g_assert_cmpfloat_with_epsilon (test_find_step (other, "power-standby")->value,
                                  test_find_step (run, "power-standby")->value, 1e-3);
}

static void
test_a_failed_pattern_loses_no_reading (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ AOC });

  test_rig_seat (rig, "missing-row=5");

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (test_find_step (run, "blue")->status, ==, OQC_STATUS_NOT_RUN);
  g_assert_cmpint (test_find_step (run, "blue-y")->status, ==, OQC_STATUS_PASS);
}

static TestRig *
open_parallel (const char *bus, guint stated_ns, guint real_ns)
{
  TestRig *rig = test_rig_new (&(OqcVirtualSetup){ RB, bus, .pin_command_ns = real_ns });

  rig->fixture->adapters[OQC_ADAPTER_BUS].spec.pin_command_ns = stated_ns;
  test_rig_connect (rig);
  test_rig_drop_line_check (rig);
  return rig;
}

static void
test_a_parallel_write_just_keeps_its_cycle (gconstpointer bus)
{
  /* The pin-command-time, and the commands that make 300 ns. */
  static const guint cases[][2] = { { 50, 6 }, { 60, 5 }, { 75, 4 }, { 99, 4 }, { 100, 3 } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      guint stated_ns = cases[i][0], n_transfers = 0;
      g_autoptr (TestRig) slow = open_parallel (bus, stated_ns, 500);
      g_autoptr (TestRig) exact = open_parallel (bus, stated_ns, stated_ns);

      g_assert_cmpint (test_rig_time_frame (slow, &n_transfers) / 6144 / 500, ==, cases[i][1]);
      test_rig_assert_unit (exact, NULL);
    }

  g_autoptr (TestRig) hasty = open_parallel (bus, 100, 99);
  g_autoptr (OqcRun) run = test_rig_run (hasty, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
  g_assert_cmpuint (oqc_virtual_bench_get_violations (hasty->bench)->len, >, 0);
}

static void
ignore_edge (gpointer user_data, gint64 time_ns, guint signals)
{
}

/* Returns: (transfer full): all that a unit's readings, time and violations come to. */
static char *
describe_unit (const OqcVirtualSetup *setup, double clock_factor, gboolean edge_by_edge)
{
  g_autoptr (TestRig) rig = test_rig_new (setup);
  GString *text = g_string_new (NULL);
  gint64 tick_ns = 0;

  if (edge_by_edge)
    g_strfreev (oqc_virtual_bench_trace (rig->bench, ignore_edge, NULL, &tick_ns));
  rig->profile->module.bus.clock_hz *= clock_factor;
  test_rig_connect (rig);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);
  const GPtrArray *violations = oqc_virtual_bench_get_violations (rig->bench);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
  g_assert_cmpint (violations->len > 0, ==, clock_factor > 1);
  g_string_append_printf (text, "%" G_GINT64_FORMAT, rig->host->now_ns (rig->host));
  for (guint i = 0; i < run->steps->len; i++)
    g_string_append_printf (text, " %.6g", ((OqcStepResult *) run->steps->pdata[i])->value);
  for (guint i = 0; i < violations->len; i++)
    {
      const OqcViolation *violation = violations->pdata[i];

      g_string_append_printf (text, " %" G_GINT64_FORMAT " %s", violation->time_ns,
                              violation->detail);
    }
  return g_string_free (text, FALSE);
}

/* A bench that is traced takes none of its short cuts. */
static void
test_the_short_cuts_of_the_bench_change_nothing (void)
{
  /* With a factor above 1, the clock is too fast. */
  static const struct
  {
    OqcVirtualSetup setup;
    double clock_factor;
  } cases[] = {
    { { N042, "i2c" }, 1 },
    { { N042, "i2c" }, 1.5 },
    { { N042, "i2c", .adapter = "FT2232H" }, 1 },
    { { N042, "i2c", .adapter = "FT2232H" }, 1.5 },
    { { N042, "spi4" }, 1 },
    { { N042, "spi4" }, 4 },
    { { RB, "8080", .pin_command_ns = 50 }, 1 },
    { { RB, "8080", .pin_command_ns = 50 }, 1.5 },
    { { RB, "6800", .pin_command_ns = 50 }, 1 },
    { { RB, "6800", .pin_command_ns = 50 }, 1.5 },
    { { AOC, "spi4" }, 1 },
    { { AOC, "spi3" }, 1 },
    { { AOC, "6800" }, 1 },
    { { AOC, "8080", .pin_command_ns = 50 }, 1.5 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *quick = describe_unit (&cases[i].setup, cases[i].clock_factor, FALSE);
      g_autofree char *slow = describe_unit (&cases[i].setup, cases[i].clock_factor, TRUE);

      g_assert_cmpstr (quick, ==, slow);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/cycle-time/frame", test_a_frame_takes_little_more_than_its_bits);
  g_test_add_func ("/cycle-time/set-once", test_the_supply_is_set_once_and_read_back_each_time);
  g_test_add_func ("/cycle-time/set-again",
                   test_a_supply_that_no_longer_holds_its_setting_is_set_again);
  g_test_add_func ("/cycle-time/while-looking", test_readings_are_taken_while_the_operator_looks);
  g_test_add_func ("/cycle-time/light", test_light_is_read_apart_unless_the_fixture_allows);
  g_test_add_func ("/cycle-time/dark", test_the_dark_glass_is_never_read_during_a_look);
  g_test_add_func ("/cycle-time/dark-late", test_the_dark_glass_is_read_just_before_the_look);
  g_test_add_func ("/cycle-time/no-dark", test_a_contrast_out_of_reach_reads_no_dark_glass);
  g_test_add_data_func ("/cycle-time/8080", "8080", test_a_parallel_write_just_keeps_its_cycle);
  g_test_add_data_func ("/cycle-time/6800", "6800", test_a_parallel_write_just_keeps_its_cycle);
  g_test_add_func ("/cycle-time/light-key",
                   test_only_a_connected_light_meter_can_read_during_a_look);
  g_test_add_func ("/cycle-time/empty", test_nobody_is_asked_to_look_at_an_empty_socket);
  g_test_add_func ("/cycle-time/power", test_a_power_is_of_the_current_before_it);
  g_test_add_func ("/cycle-time/failed-pattern", test_a_failed_pattern_loses_no_reading);
  g_test_add_func ("/cycle-time/short-cuts", test_the_short_cuts_of_the_bench_change_nothing);
  return g_test_run ();
}
