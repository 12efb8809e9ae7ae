/* Whatever is asked and whatever breaks, the module goes down in order and does not pass. */
#include "tests/oqc-test-rig.h"

static const OqcAction logic_on = { OQC_ACTION_RAIL_ON, OQC_RAIL_LOGIC };
static const OqcAction logic_off = { OQC_ACTION_RAIL_OFF, OQC_RAIL_LOGIC };
static const OqcAction display_on = { OQC_ACTION_RAIL_ON, OQC_RAIL_DISPLAY };
static const OqcAction display_off = { OQC_ACTION_RAIL_OFF, OQC_RAIL_DISPLAY };
static const OqcAction reset = { OQC_ACTION_RESET };

/* Asks for anything in any order and with no waits. The bench's monitor is the judge. */
static void
test_random_requests_break_no_rule (void)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (1306);
  g_autoptr (GBytes) light = g_bytes_new_static ("\xAF", 1);
  g_autoptr (GBytes) darken = g_bytes_new_static ("\xAE", 1);
  g_autoptr (GBytes) blink = g_bytes_new_static ("\xAF\xAE", 2);
  g_autoptr (GBytes) lock = g_bytes_new_static ("\xFD\x16", 2);
  g_autoptr (GBytes) unlock = g_bytes_new_static ("\xFD\x12", 2);
  const OqcAction actions[] = {
    logic_on,
    logic_off,
    { OQC_ACTION_RAIL_ON, OQC_RAIL_IO },
    { OQC_ACTION_RAIL_OFF, OQC_RAIL_IO },
    display_on,
    display_on,
    display_off,
    reset,
    { OQC_ACTION_CLEAR },
    { OQC_ACTION_SEND, .commands = light },
    { OQC_ACTION_SEND, .commands = darken },
    { OQC_ACTION_SEND, .commands = blink },
    { OQC_ACTION_SEND, .commands = lock },
    { OQC_ACTION_SEND, .commands = unlock },
  };
  const char *const parts[] = { TW, RB, AOC };

  for (gsize part = 0; part < G_N_ELEMENTS (parts); part++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ parts[part] });
      guint n_refused = 0, n_lit = 0;

      for (guint i = 0; i < 1000; i++)
        {
          const OqcAction *action = &actions[g_rand_int_range (dice, 0, G_N_ELEMENTS (actions))];
          g_autoptr (GError) error = NULL;

          if (oqc_interlock_act (rig->interlock, action, NULL, &error))
            n_lit += action->commands == light;
          else
            {
              g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INTERLOCK);
              n_refused++;
            }
        }
      g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
      g_assert_cmpuint (n_refused, >, 50);
      g_assert_cmpuint (n_lit, >, 5);
      test_rig_assert_safe (rig);
    }
}

static void
test_absolute_maxima_hold_whatever_the_profile_says (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW, .supply = "pump" });
  OqcRailSpec *vbat = &rig->profile->module.rails[OQC_RAIL_DISPLAY];
  g_autoptr (GError) error = NULL;

  vbat->nominal_v = 7.25;
  vbat->max_v = vbat->absolute_max_v = 8;
  g_assert_null (oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INTERLOCK);
  test_rig_assert_safe (rig);
}

static struct
{
  guint steps_left;
  const char *trouble; /* NULL to cancel instead */
  GCancellable *cancellable;
  OqcPowerState power;
} plan;

static void
strike (gpointer rig, const OqcStep *step)
{
  if (plan.steps_left-- != 0)
    return;
  if (plan.trouble != NULL)
    test_rig_set_trouble (rig, plan.trouble, TRUE);
  else
    g_cancellable_cancel (plan.cancellable);
}

static void
note_power (gpointer rig, OqcPowerState state)
{
  plan.power = state;
  if (state == OQC_POWER_OFF)
    test_rig_assert_rails_off (rig);
}

static OqcRun *
run_and_strike (TestRig *rig, guint step, const char *trouble)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();

  plan.steps_left = step;
  plan.trouble = trouble;
  plan.cancellable = cancellable;
  plan.power = OQC_POWER_OFF;
  return test_rig_run (rig, &(OqcInspector){ .step_started = strike, .power_changed = note_power },
                       cancellable);
}

static void
test_abort_at_every_step (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });

  for (guint step = 0; step < rig->profile->steps->len; step++)
    {
      g_autoptr (OqcRun) run = run_and_strike (rig, step, NULL);

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ABORTED);
      g_assert_cmpint (plan.power, ==, OQC_POWER_OFF);
      test_rig_assert_safe (rig);
    }
}

static void
test_abort_does_not_take_back_a_failed_reading (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });

  test_rig_seat (rig, "icc=40");

  g_autoptr (OqcRun) run = run_and_strike (rig, rig->profile->steps->len - 2, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_FAIL);
}

/* One for each kind of rail, bus and adapter. */
static const OqcVirtualSetup unlike_sockets[] = {
  { TW, "i2c", "pump" },
  { RB, "spi4", "external" },
  { AOC, "8080", "external" },
};

static void
strike_once (const OqcVirtualSetup *setup, guint step, const char *trouble)
{
  g_autoptr (TestRig) rig = test_rig_open (setup);
  g_autoptr (OqcRun) run = run_and_strike (rig, step, trouble);

  g_test_message ("%s, step %u: %s", setup->module, step, run->reason);
  g_assert_cmpint (run->outcome, ==,
                   g_str_equal (trouble, "module-nack") ? OQC_OUTCOME_FAIL : OQC_OUTCOME_ERROR);
  g_assert_cmpint (plan.power, ==, OQC_POWER_OFF);

  /* With its pins stuck, nothing can darken the display or isolate its lines first, or discharge
   * a pump's output. The supplied rails still go in order. */
  const GPtrArray *violations = oqc_virtual_bench_get_violations (rig->bench);

  for (guint i = 0; g_str_equal (trouble, "adapter-hung") && i < violations->len; i++)
    g_assert_true (
        rig->profile->module.uses_pump
        || !g_str_has_prefix (((OqcViolation *) violations->pdata[i])->kind, "logic-off"));
  if (!g_str_equal (trouble, "adapter-hung"))
    test_rig_assert_safe (rig);

  test_rig_set_trouble (rig, trouble, FALSE);
  test_rig_connect (rig);

  g_autoptr (OqcRun) next = test_rig_run (rig, NULL, NULL);

  g_assert_cmpstr (next->reason, ==, "");
}

static void
test_trouble_at_every_step (gconstpointer trouble)
{
  /* Only I2C has an acknowledge. */
  gsize n_sockets = g_str_equal (trouble, "module-nack") ? 1 : G_N_ELEMENTS (unlike_sockets);

  for (const OqcVirtualSetup *setup = unlike_sockets; setup < unlike_sockets + n_sockets; setup++)
    {
      g_autoptr (OqcProfile) profile =
          oqc_profile_load (setup->module, setup->bus, setup->supply, NULL);

      /* The colour module has many steps alike, and each takes long. */
      for (guint step = 0; step < profile->steps->len;
           step += g_str_equal (setup->module, AOC) ? 8 : 1)
        if (test_takes_round ())
          strike_once (setup, step, trouble);
    }
}

static struct
{
  OqcFtdiPort *(*open) (OqcHost *, const char *, guint, GError **);
  gboolean (*write) (OqcFtdiPort *, const guint8 *, gsize, GError **);
  int writes_left;
} flaky;

static gboolean
write_flakily (OqcFtdiPort *port, const guint8 *data, gsize length, GError **error)
{
  if (flaky.writes_left-- != 0)
    return flaky.write (port, data, length, error);
  g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_IO, "a glitch");
  return FALSE;
}

static OqcFtdiPort *
open_flaky (OqcHost *host, const char *serial, guint channel, GError **error)
{
  OqcFtdiPort *port = flaky.open (host, serial, channel, error);

  flaky.write = port->write;
  port->write = write_flakily;
  return port;
}

static void
test_each_transfer_failing_once (void)
{
  for (int failing = 0;; failing++)
    if (test_takes_round ())
      {
        g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ N042, "spi4", "pump" });

        flaky.open = rig->host->open_ftdi;
        flaky.writes_left = -1;
        rig->host->open_ftdi = open_flaky;
        test_rig_connect (rig);
        flaky.writes_left = failing;

        g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

        g_test_message ("write %d: %s", failing, run->reason);
        test_rig_assert_safe (rig);
        g_assert_cmpint (run->outcome, ==,
                         flaky.writes_left < 0 ? OQC_OUTCOME_ERROR : OQC_OUTCOME_PASS);
        if (flaky.writes_left >= 0)
          {
            g_assert_cmpint (failing, >, 40);
            return;
          }
      }
}

static void
test_a_lost_rail_is_not_a_bad_module (void)
{
  for (guint step = 1; step < 17; step++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });
      g_autoptr (OqcRun) run = run_and_strike (rig, step, "supply-output-drops");

      /* After the last reading the supply's own capacitor may see a good module through. */
      g_test_message ("step %u: %s", step, run->reason);
      g_assert_true (run->outcome == OQC_OUTCOME_ERROR
                     || (step > 8 && run->outcome == OQC_OUTCOME_PASS));
    }
}

static void
test_a_lost_rail_passes_no_sleep_current (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW, .supply_pulls_down = TRUE });

  g_ptr_array_set_size (rig->profile->steps, 10);

  g_autoptr (OqcRun) run = run_and_strike (rig, 9, "supply-output-drops");

  g_assert_cmpint (test_find_step (run, "idd-sleep")->status, ==, OQC_STATUS_ERROR);
}

static void
test_a_faulty_bench_lights_nothing (void)
{
  const char *const cases[][2] = {
    { "supply-tracking", "*channel 1 was given a voltage of 2.8 V but holds 15 V*tracking*" },
    { "logic-current-relay-dead", "*does not show the test load's current on VCI*" },
    { "logic-voltage-relay-welded", "*with every relay open*" },
    { "logic-switch-stuck-open", "*VCI is at*" },
    { "logic-voltage-relay-dead", "*VCI is at*" },
    { "display-voltage-relay-dead", "*VCC is at*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });

      test_rig_set_trouble (rig, cases[i][0], TRUE);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
      test_assert_like (run->reason, cases[i][1]);
      /* A welded relay is the second to be closed, whichever other one is. */
      if (g_str_has_suffix (cases[i][0], "welded"))
        test_rig_assert_rails_off (rig);
      else
        test_rig_assert_safe (rig);
    }
}

static void
test_a_bridge_never_gets_the_display_voltage (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (unlike_sockets); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&unlike_sockets[i]);

      test_rig_set_trouble (rig, "rails-bridged", TRUE);
      test_rig_assert_unit (rig, "short-circuit");
    }
}

static void
test_a_blind_meter_is_not_a_dark_module (void)
{
  const char *const troubles[] = { "meter-fuse-blown", "display-current-relay-dead",
                                   "sda-loop-open", "sda-stuck-low" };

  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });

      test_rig_set_trouble (rig, troubles[i], TRUE);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
      g_assert_cmpuint (run->findings->len, ==, 0);
      test_rig_assert_rails_off (rig);
    }
}

static gboolean
walk_away (gpointer rig, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
           GError **error)
{
  while (step->kind != OQC_STEP_COSMETIC
         && !g_cancellable_set_error_if_cancelled (cancellable, error))
    g_usleep (1000);
  return step->kind == OQC_STEP_COSMETIC;
}

static void
test_an_unattended_module_goes_down (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });

  rig->fixture->unattended_ns = 10 * OQC_MS;

  g_autoptr (OqcRun) run = test_rig_run (rig, &(OqcInspector){ walk_away }, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ABORTED);
  test_assert_like (run->reason, "Nobody answered in time*");
  test_rig_assert_safe (rig);
}

static void
test_no_rail_without_its_current_limit (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });

  test_rig_set_trouble (rig, "supply-ignores-limit", TRUE);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
  test_assert_like (run->reason, "*current limit of 20 mA but holds 3 A*");
  test_rig_assert_safe (rig);
}

static void
test_a_dead_switch_is_not_a_bad_module (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });

  test_rig_set_trouble (rig, "display-switch-stuck-open", TRUE);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
  test_assert_like (run->reason, "*VCC is at * instead of 14.5 V to 15.5 V; check*switch*");
  test_rig_assert_safe (rig);
}

static void
test_a_welded_switch_is_waited_out (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });

  test_rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  oqc_run_free (test_rig_run (rig, NULL, NULL));
  test_rig_assert_safe (rig);
}

/* Leaves what a crash would: a lit module, and nobody holding the devices. */
static TestRig *
strand_a_lit_module (const OqcVirtualSetup *setup)
{
  TestRig *rig = test_rig_open (setup);
  g_autoptr (GError) error = NULL;

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  test_rig_set_trouble (rig, "adapter-hung", TRUE);
  test_rig_set_trouble (rig, "supply-silent", TRUE);
  g_assert_false (oqc_interlock_power_down (rig->interlock, &error));
  g_assert_true (oqc_interlock_is_powered (rig->interlock));
  test_assert_like (error->message, "*switch the supply off by hand*");

  g_clear_pointer (&rig->interlock, oqc_interlock_free);
  test_rig_set_trouble (rig, "adapter-hung", FALSE);
  test_rig_set_trouble (rig, "supply-silent", FALSE);

  g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

  g_assert_cmpuint (g_strv_length (rails), >=, 2);
  return rig;
}

static void
test_a_busy_instrument_does_not_hold_up_making_safe (void)
{
  g_autoptr (TestRig) rig = strand_a_lit_module (&unlike_sockets[1]);
  g_autoptr (OqcTmcPipe) taken = rig->host->open_tmc (rig->host, rig->fixture->meter.serial, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (taken);
  g_assert_null (oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BUSY);
  test_rig_assert_safe (rig);
}

static void
test_the_next_start_makes_safe (void)
{
  const char *const missing[] = { NULL, "supply-unplugged", "meter-unplugged" };

  for (gsize i = 0; i < G_N_ELEMENTS (unlike_sockets) * G_N_ELEMENTS (missing); i++)
    {
      g_autoptr (TestRig) rig = strand_a_lit_module (&unlike_sockets[i / G_N_ELEMENTS (missing)]);
      const char *trouble = missing[i % G_N_ELEMENTS (missing)];

      if (trouble != NULL)
        test_rig_set_trouble (rig, trouble, TRUE);
      rig->interlock = oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, NULL);
      g_assert_true ((rig->interlock == NULL) == (trouble != NULL));
      test_rig_assert_safe (rig);
    }
}

int
main (int argc, char **argv)
{
  static const char *const troubles[] = { "adapter-unplugged", "adapter-hung",   "supply-unplugged",
                                          "supply-silent",     "supply-garbled", "meter-unplugged",
                                          "meter-silent",      "meter-late",     "meter-garbled",
                                          "meter-overload",    "module-nack" };

  test_init (&argc, &argv);
  g_test_add_func ("/interlock/random-requests", test_random_requests_break_no_rule);
  g_test_add_func ("/interlock/absolute-maxima",
                   test_absolute_maxima_hold_whatever_the_profile_says);
  g_test_add_func ("/interlock/abort", test_abort_at_every_step);
  g_test_add_func ("/interlock/abort-after-fail", test_abort_does_not_take_back_a_failed_reading);
  g_test_add_func ("/interlock/current-limit", test_no_rail_without_its_current_limit);
  g_test_add_func ("/interlock/dead-switch", test_a_dead_switch_is_not_a_bad_module);
  g_test_add_func ("/interlock/welded-switch", test_a_welded_switch_is_waited_out);
  g_test_add_func ("/interlock/next-start", test_the_next_start_makes_safe);
  g_test_add_func ("/interlock/next-start-busy",
                   test_a_busy_instrument_does_not_hold_up_making_safe);
  g_test_add_func ("/interlock/one-transfer", test_each_transfer_failing_once);
  g_test_add_func ("/interlock/lost-rail", test_a_lost_rail_is_not_a_bad_module);
  g_test_add_func ("/interlock/lost-rail-asleep", test_a_lost_rail_passes_no_sleep_current);
  g_test_add_func ("/interlock/faulty-bench", test_a_faulty_bench_lights_nothing);
  g_test_add_func ("/interlock/bridge", test_a_bridge_never_gets_the_display_voltage);
  g_test_add_func ("/interlock/blind-meter", test_a_blind_meter_is_not_a_dark_module);
  g_test_add_func ("/interlock/unattended", test_an_unattended_module_goes_down);
  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      g_autofree char *path = g_strconcat ("/interlock/trouble/", troubles[i], NULL);

      g_test_add_data_func (path, troubles[i], test_trouble_at_every_step);
    }
  return g_test_run ();
}
