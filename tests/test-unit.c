/* A unit from the cosmetic check to power-down, through the real drivers on the virtual bench. */
#include "pattern-library/oqc-pattern.h"
#include "tests/oqc-test-rig.h"

static const OqcVirtualSetup sockets[] = {
  { TW, "i2c", "external" },
  { TW, "i2c", "pump" },
  { RB, "spi4", "external" },
};

static TestRig *
open_socket (const OqcVirtualSetup *setup)
{
  TestRig *rig = test_rig_new (setup);

  test_rig_connect (rig);
  return rig;
}

static char *
list_defects (const OqcRun *run)
{
  GString *names = g_string_new (NULL);

  for (guint i = 0; i < run->findings->len; i++)
    g_string_append_printf (names, "%s%s", i > 0 ? " " : "",
                            ((OqcFinding *) run->findings->pdata[i])->defect);
  return g_string_free (names, FALSE);
}

/* Across what is unverified about the hardware. */
static void
test_good_units_pass (gconstpointer socket)
{
  for (guint variant = 0; variant < 4; variant++)
    {
      OqcVirtualSetup setup = *(const OqcVirtualSetup *) socket;

      setup.pin_command_ns = variant & 1 ? 50 : 500;
      setup.supply_pulls_down = variant >= 2;

      g_autoptr (TestRig) rig = open_socket (&setup);

      for (guint32 seed = 1; seed <= 2; seed++)
        {
          g_assert_true (oqc_virtual_bench_seat (rig->bench, NULL, variant * 2 + seed, NULL));

          g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

          g_assert_cmpstr (run->reason, ==, "");
          g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
          test_rig_assert_safe (rig);
        }
    }
}

static void
test_faults_fail_under_their_names (gconstpointer socket)
{
  const char *const cases[][2] = {
    { "no-display", "*no-display" },
    { "missing-row=5", "missing-line" },
    { "missing-column=95", "missing-line" },
    { "bright-line", "bright-line" },
    { "pixel-short", "pixel-short" },
    { "dark-pixel=3,15", "dark-pixel" },
    { "wrong-display", "wrong-display" },
    { "non-uniform", "non-uniform" },
    { "icc=40", "high-current" },
    { "icc=1", "no-display*" },
    { "icc=200", "short-circuit" },
    { "sleep-leak=50", "sleep-current" },
    { "sleep-leak=9000", "*sleep-current" },
    { "vcc-short", "short-circuit" },
    { "absent", "no-response" },
    { "flaw=crack", "crack" },
  };
  g_autoptr (TestRig) rig = open_socket (socket);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      test_rig_seat (rig, cases[i][0]);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);
      g_autofree char *defects = list_defects (run);

      g_test_message ("%s: %s", cases[i][0], run->reason);
      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_FAIL);
      test_assert_like (defects, cases[i][1]);
      g_assert_cmpint (run->seems_absent, ==, g_str_equal (cases[i][0], "absent"));
      test_rig_assert_safe (rig);
    }
}

static void
test_just_inside_and_just_outside (void)
{
  const struct
  {
    guint socket;
    const char *inside, *outside;
  } cases[] = {
    { 0, "icc=14.9", "icc=15.1" },
    { 0, "icc=4.1", "icc=3.9" },
    { 1, "icc=27.8", "icc=28.2" },
    { 2, "icc=29.8", "icc=30.2" },
    { 0, "sleep-leak=9.8", "sleep-leak=10.2" },
    { 1, "sleep-leak=9.8", "sleep-leak=10.2" },
    { 2, "sleep-leak=9.8", "sleep-leak=10.2" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    for (int outside = FALSE; outside <= TRUE; outside++)
      {
        g_autoptr (TestRig) rig = open_socket (&sockets[cases[i].socket]);

        test_rig_seat (rig, outside ? cases[i].outside : cases[i].inside);

        g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

        g_test_message ("%s: %s", cases[i].inside, run->reason);
        g_assert_cmpint (run->outcome, ==, outside ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS);
      }
}

static void
test_glass_is_pixel_exact (gconstpointer socket)
{
  const char *const patterns[] = { "orientation", "border",       "row=1",         "column=2",
                                   "lit=30",      "vertical-odd", "horizontal-odd" };
  g_autoptr (TestRig) rig = open_socket (socket);
  const OqcFormat *format = &rig->profile->module.window.format;

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));

  g_autoptr (OqcFrame) cleared = oqc_virtual_bench_look (rig->bench);

  g_assert_cmpuint (oqc_frame_count_lit (cleared), ==, 0);
  for (gsize i = 0; i < G_N_ELEMENTS (patterns); i++)
    {
      g_autoptr (OqcFrame) frame = oqc_pattern_draw (patterns[i], format, NULL);

      g_assert_true (oqc_interlock_show (rig->interlock, frame, NULL));

      g_autoptr (OqcFrame) light = oqc_virtual_bench_look (rig->bench);

      for (guint y = 0; y < format->height; y++)
        for (guint x = 0; x < format->width; x++)
          g_assert_cmpint (oqc_frame_get (light, x, y, 0) > 0, ==,
                           oqc_frame_get (frame, x, y, 0) > 0);
    }
}

static void
test_a_frame_is_a_few_transfers (gconstpointer socket)
{
  g_autoptr (TestRig) rig = open_socket (socket);
  g_autoptr (OqcFrame) frame =
      oqc_pattern_draw ("all-on", &rig->profile->module.window.format, NULL);

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));

  guint64 before = oqc_virtual_bench_get_usb_transfers (rig->bench);

  g_assert_true (oqc_interlock_show (rig->interlock, frame, NULL));
  g_assert_cmpuint (oqc_virtual_bench_get_usb_transfers (rig->bench) - before, <=, 4);
}

static void
test_nobody_looking_cannot_pass (void)
{
  g_autoptr (TestRig) rig = test_rig_open (TW, NULL);
  g_autoptr (OqcRun) run =
      oqc_runner_run (rig->interlock, rig->profile, &(OqcInspector){ 0 }, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_INCOMPLETE);
  test_assert_like (run->reason, "Not done: cosmetic, all-on*orientation");
}

static void
test_a_supply_alone_judges_no_current (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&sockets[0]);

  g_clear_pointer (&rig->fixture->meter.serial, g_free);
  test_rig_connect (rig);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_INCOMPLETE);
  g_assert_cmpstr (run->reason, ==, "Not done: idd, icc, idd-sleep, icc-sleep");
  test_assert_like (((OqcStepResult *) run->steps->pdata[1])->note,
                    "not measurable: the supply's read-back may be off by 5 mA*");
  test_rig_assert_safe (rig);
}

int
main (int argc, char **argv)
{
  const struct
  {
    const char *name;
    GTestDataFunc test;
  } for_each_socket[] = {
    { "good", test_good_units_pass },
    { "faults", test_faults_fail_under_their_names },
    { "glass", test_glass_is_pixel_exact },
    { "transfers", test_a_frame_is_a_few_transfers },
  };

  g_test_init (&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (for_each_socket); i++)
    for (const OqcVirtualSetup *socket = sockets; socket < sockets + G_N_ELEMENTS (sockets);
         socket++)
      {
        g_autofree char *path = g_strjoin ("/", "/unit", for_each_socket[i].name, socket->module,
                                           socket->bus, socket->supply, NULL);

        g_test_add_data_func (path, socket, for_each_socket[i].test);
      }
  g_test_add_func ("/unit/limits", test_just_inside_and_just_outside);
  g_test_add_func ("/unit/nobody-looking", test_nobody_looking_cannot_pass);
  g_test_add_func ("/unit/supply-alone", test_a_supply_alone_judges_no_current);
  return g_test_run ();
}
