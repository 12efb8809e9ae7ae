/* Channels that come on ahead of their rails, and settings that are not sent again, harm no module.
 */
#include "tests/oqc-test-rig.h"

#include <string.h>

static const OqcVirtualSetup sockets[] = {
  { TW, "i2c", "pump" },
  { N042, "spi4", "external" },
  { RB, "spi4", "external" },
  { AOC, "spi4", "external" },
};

/* With both switches welded, a channel that is on shows as a rail that is. */
static void
assert_channels_off (TestRig *rig)
{
  test_rig_assert_safe (rig);
  test_rig_set_trouble (rig, "logic-switch-stuck-closed", TRUE);
  test_rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  test_rig_assert_rails_off (rig);
}

static gboolean
stop_at_once (gpointer rig, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
              GError **error)
{
  test_rig_assert_rails_off (rig);
  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "stopped");
  return FALSE;
}

static void
refuse_announcement (gpointer rig, OqcPowerState state)
{
  g_error ("power state %d was announced", state);
}

static void
test_a_stop_at_the_cosmetic_check_leaves_no_channel_on (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ AOC });
  g_autoptr (OqcRun) run = test_rig_run (
      rig, &(OqcInspector){ stop_at_once, .power_changed = refuse_announcement }, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ABORTED);
  assert_channels_off (rig);
}

static void
present (gpointer rig, const OqcStep *step, gboolean may_go_back)
{
}

static void
withdraw_with_a_crack (gpointer rig, OqcAnswer *answer)
{
  oqc_answer_add (answer, "crack");
}

static void
test_a_welded_logic_switch_ends_the_cosmetic_check (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&sockets[i]);

      test_rig_set_trouble (rig, "logic-switch-stuck-closed", TRUE);

      g_autoptr (OqcRun) run =
          test_rig_run (rig, &(OqcInspector){ stop_at_once, present, withdraw_with_a_crack }, NULL);

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
      test_assert_like (run->reason,
                        "Powering up: the switch of V* does not open*until then: Crack*");
      assert_channels_off (rig);
    }
}

static void
power_up_and_down (TestRig *rig)
{
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
}

/* Returns: whether VCC reaches the module before its initialisation. */
static gboolean
gets_vcc_early (TestRig *rig)
{
  const OqcAction until_init[] = {
    { OQC_ACTION_RAIL_ON, OQC_RAIL_LOGIC },
    { OQC_ACTION_RESET },
    { OQC_ACTION_WAIT, .wait_ns = 300 * OQC_MS },
    { OQC_ACTION_WAIT },
  };
  GArray **sequence = &rig->profile->module.sequences[OQC_SEQUENCE_UP];
  GArray *whole = *sequence;

  *sequence = g_array_new (FALSE, FALSE, sizeof (OqcAction));
  g_array_append_vals (*sequence, until_init, G_N_ELEMENTS (until_init));
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  g_array_unref (*sequence);
  *sequence = whole;

  g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
  return g_strv_contains ((const char *const *) rails, "vcc");
}

static void
test_only_a_switch_that_was_seen_to_open_is_relied_on (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });

  test_rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  g_assert_false (gets_vcc_early (rig));
  power_up_and_down (rig);
  g_assert_false (gets_vcc_early (rig));

  /* One that sticks between two units gets by once. */
  test_rig_set_trouble (rig, "display-switch-stuck-closed", FALSE);
  power_up_and_down (rig);
  test_rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  g_assert_true (gets_vcc_early (rig));
  g_assert_false (gets_vcc_early (rig));
  test_rig_assert_safe (rig);
}

static struct
{
  gint64 (*now_ns) (OqcHost *);
  gint64 at_ns;
  GCancellable *cancellable;
} stop;

static gint64
tell_time_and_stop (OqcHost *host)
{
  if (stop.now_ns (host) >= stop.at_ns)
    g_cancellable_cancel (stop.cancellable);
  return stop.now_ns (host);
}

/* Returns: FALSE if the power-up was over by then. */
static gboolean
stop_power_up (const OqcVirtualSetup *setup, gint64 after_ns)
{
  g_autoptr (GCancellable) cancellable = stop.cancellable = g_cancellable_new ();
  g_autoptr (TestRig) rig = test_rig_open (setup);

  power_up_and_down (rig);
  test_rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  g_assert_true (oqc_interlock_stand_by (rig->interlock, NULL));
  stop.now_ns = rig->host->now_ns;
  stop.at_ns = stop.now_ns (rig->host) + after_ns;
  rig->host->now_ns = tell_time_and_stop;

  gboolean is_up = oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, cancellable, NULL);

  /* Whatever the state, this must not leave VCC on by itself. */
  oqc_interlock_act (rig->interlock, &(OqcAction){ OQC_ACTION_RAIL_OFF, OQC_RAIL_IO }, NULL, NULL);
  oqc_interlock_act (rig->interlock, &(OqcAction){ OQC_ACTION_RAIL_OFF, OQC_RAIL_LOGIC }, NULL,
                     NULL);
  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
  assert_channels_off (rig);
  return !is_up;
}

static void
test_a_welded_display_switch_breaks_no_rule_wherever_the_power_up_stops (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      gint64 after_ns = 0;

      while (!test_takes_round () || stop_power_up (&sockets[i], after_ns))
        after_ns += (i % 2 == 0 ? 10 : 70) * OQC_MS;
      g_assert_cmpint (after_ns, >, 500 * OQC_MS);
    }
}

static void
test_a_failure_with_the_display_channel_rising_is_the_one_reported (void)
{
  static const char *const transports[] = { "usb", "tcp" };

  for (gsize i = 0; i < G_N_ELEMENTS (transports); i++)
    {
      g_autoptr (TestRig) rig =
          test_rig_open (&(OqcVirtualSetup){ RB, .supply_transport = transports[i] });
      g_autoptr (GError) error = NULL;

      power_up_and_down (rig);
      test_rig_set_trouble (rig, "logic-current-relay-dead", TRUE);
      g_assert_false (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, &error));
      test_assert_like (error->message, "*does not show the test load's current*");
      g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
      assert_channels_off (rig);
    }
}

static struct
{
  OqcTmcPipe *(*open) (OqcHost *, const char *, GError **);
  const char *serial, *command;
  OqcTmcPipe *pipe;
} panel;

static OqcTmcPipe *
open_and_keep (OqcHost *host, const char *serial, GError **error)
{
  OqcTmcPipe *pipe = panel.open (host, serial, error);

  if (g_str_equal (serial, panel.serial))
    panel.pipe = pipe;
  return pipe;
}

static void
connect_with_panel (TestRig *rig, const char *serial, const char *command)
{
  panel.open = rig->host->open_tmc;
  panel.serial = serial;
  panel.command = command;
  rig->host->open_tmc = open_and_keep;
  test_rig_connect (rig);
}

/* Somebody changes a setting, as a command behind the driver's back does. */
static void
touch_panel (void)
{
  gsize length = strlen (panel.command);
  guint8 transfer[60] = { 1, 1, 0xFE, 0, length, [8] = 1 };

  g_strlcpy ((char *) transfer + 12, panel.command, sizeof transfer - 12);
  g_assert_true (panel.pipe->bulk_out (panel.pipe, transfer, 12 + (length + 3) / 4 * 4, 99, NULL));
}

static gboolean
look_and_touch_panel (gpointer data, const OqcStep *step, OqcAnswer *answer,
                      GCancellable *cancellable, GError **error)
{
  TestRig *rig = data;

  if (step->kind == OQC_STEP_COSMETIC)
    touch_panel ();
  rig->host->sleep_ns (rig->host, 1 * OQC_S);
  return TRUE;
}

static void
test_a_setting_that_is_changed_during_the_cosmetic_check (void)
{
  static const char *const cases[][3] = {
    { "VIRTUAL-DP832", ":SOUR1:VOLT 3.9\n", "*channel 1 *voltage of 2.8 V but holds 3.9 V*" },
    { "VIRTUAL-DP832", ":SOUR1:CURR 3\n", "*channel 1 *current limit of 20 mA but holds 3 A*" },
    { "VIRTUAL-DP832", ":SOUR2:VOLT 15\n", "*channel 2 *voltage of 7.25 V but holds 15 V*" },
    { "VIRTUAL-DP832", ":OUTP CH1,OFF\n", "*VDD is at *check supply channel 1*" },
    { "VIRTUAL-34461A", "CONF:CURR:DC 0.0001\n", "" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });

      connect_with_panel (rig, cases[i][0], cases[i][1]);

      g_autoptr (OqcRun) run = test_rig_run (rig, &(OqcInspector){ look_and_touch_panel }, NULL);

      test_assert_like (run->reason, cases[i][2]);
      g_assert_cmpuint (run->findings->len, ==, 0);
      assert_channels_off (rig);
    }
}

static void
test_a_channel_that_has_stood_by_for_long_is_read_again (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW, .supply_pulls_down = TRUE });
  g_autoptr (GError) error = NULL;

  connect_with_panel (rig, "VIRTUAL-DP832", ":OUTP CH1,OFF\n");
  g_assert_true (oqc_interlock_stand_by (rig->interlock, NULL));
  touch_panel ();
  test_rig_set_trouble (rig, "meter-unplugged", TRUE);
  rig->host->sleep_ns (rig->host, 11 * OQC_S);

  /* Only the supply can have told. */
  g_assert_false (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, &error));
  test_assert_like (error->message, "VDD is at *check supply channel 1*");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/stand-by/stop", test_a_stop_at_the_cosmetic_check_leaves_no_channel_on);
  g_test_add_func ("/stand-by/welded-logic", test_a_welded_logic_switch_ends_the_cosmetic_check);
  g_test_add_func ("/stand-by/proven", test_only_a_switch_that_was_seen_to_open_is_relied_on);
  g_test_add_func ("/stand-by/long", test_a_channel_that_has_stood_by_for_long_is_read_again);
  g_test_add_func ("/stand-by/welded-display",
                   test_a_welded_display_switch_breaks_no_rule_wherever_the_power_up_stops);
  g_test_add_func ("/stand-by/rising",
                   test_a_failure_with_the_display_channel_rising_is_the_one_reported);
  g_test_add_func ("/stand-by/panel", test_a_setting_that_is_changed_during_the_cosmetic_check);
  return g_test_run ();
}
