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
  g_autoptr (GBytes) blink = g_bytes_new_static ("\x81\xAF\xAF\xAE", 4);
  const OqcAction actions[] = {
    logic_on,
    logic_off,
    display_on,
    display_on,
    display_off,
    reset,
    { OQC_ACTION_CLEAR },
    { OQC_ACTION_SEND, .commands = light },
    { OQC_ACTION_SEND, .commands = darken },
    { OQC_ACTION_SEND, .commands = blink },
  };
  const char *const parts[] = { TW, RB };

  for (gsize part = 0; part < G_N_ELEMENTS (parts); part++)
    {
      g_autoptr (TestRig) rig = test_rig_open (parts[part], NULL);
      guint n_refused = 0, n_lit = 0;

      for (guint i = 0; i < 600; i++)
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
  g_assert_null (oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, &error));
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
  g_autoptr (TestRig) rig = test_rig_open (RB, NULL);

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
  g_autoptr (TestRig) rig = test_rig_open (TW, NULL);

  test_rig_seat (rig, "icc=40");

  g_autoptr (OqcRun) run = run_and_strike (rig, 8, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_FAIL);
}

static void
test_trouble_at_every_step (gconstpointer trouble)
{
  gboolean is_modules = g_str_equal (trouble, "module-nack");

  for (guint step = 0; step < 14; step++)
    {
      g_autoptr (TestRig) rig = test_rig_open (TW, NULL);
      g_autoptr (OqcRun) run = run_and_strike (rig, step, trouble);

      g_test_message ("step %u: %s", step, run->reason);
      g_assert_cmpint (run->outcome, ==, is_modules ? OQC_OUTCOME_FAIL : OQC_OUTCOME_ERROR);
      g_assert_cmpint (plan.power, ==, OQC_POWER_OFF);
      /* Without the adapter nothing can darken the display or isolate its lines first. */
      if (!g_str_equal (trouble, "adapter-unplugged"))
        test_rig_assert_safe (rig);

      test_rig_set_trouble (rig, trouble, FALSE);
      test_rig_connect (rig);

      g_autoptr (OqcRun) next = test_rig_run (rig, NULL, NULL);

      g_assert_cmpstr (next->reason, ==, "");
    }
}

static void
test_no_rail_without_its_current_limit (void)
{
  g_autoptr (TestRig) rig = test_rig_open (RB, NULL);

  test_rig_set_trouble (rig, "supply-ignores-limit", TRUE);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
  test_assert_like (run->reason, "*current limit of 20 mA but holds 3 A*");
  test_rig_assert_safe (rig);
}

static void
test_a_dead_switch_is_not_a_bad_module (void)
{
  g_autoptr (TestRig) rig = test_rig_open (RB, NULL);

  test_rig_set_trouble (rig, "display-switch-stuck-open", TRUE);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
  test_assert_like (run->reason, "*VCC is at * instead of 14.5 V to 15.5 V; check*switch*");
  test_rig_assert_safe (rig);
}

static void
test_a_welded_switch_is_waited_out (void)
{
  g_autoptr (TestRig) rig = test_rig_open (RB, NULL);

  test_rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  oqc_run_free (test_rig_run (rig, NULL, NULL));
  test_rig_assert_safe (rig);
}

static void
test_with_no_path_left_the_operator_is_told (void)
{
  g_autoptr (TestRig) rig = test_rig_open (RB, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  test_rig_set_trouble (rig, "adapter-unplugged", TRUE);
  test_rig_set_trouble (rig, "supply-silent", TRUE);
  g_assert_false (oqc_interlock_power_down (rig->interlock, &error));
  g_assert_true (oqc_interlock_is_powered (rig->interlock));
  test_assert_like (error->message, "*switch the supply off by hand*");

  /* The lit module is what a crash would leave, and the next start has to find it. */
  g_clear_pointer (&rig->interlock, oqc_interlock_free);
  test_rig_set_trouble (rig, "adapter-unplugged", FALSE);
  test_rig_set_trouble (rig, "supply-silent", FALSE);

  g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

  g_assert_cmpuint (g_strv_length (rails), ==, 2);
  test_rig_connect (rig);
  test_rig_assert_safe (rig);
}

int
main (int argc, char **argv)
{
  static const char *const troubles[] = { "adapter-unplugged", "supply-silent", "supply-garbled",
                                          "meter-silent",      "meter-late",    "meter-garbled",
                                          "meter-overload",    "module-nack" };

  g_test_init (&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func ("/interlock/random-requests", test_random_requests_break_no_rule);
  g_test_add_func ("/interlock/absolute-maxima",
                   test_absolute_maxima_hold_whatever_the_profile_says);
  g_test_add_func ("/interlock/abort", test_abort_at_every_step);
  g_test_add_func ("/interlock/abort-after-fail", test_abort_does_not_take_back_a_failed_reading);
  g_test_add_func ("/interlock/current-limit", test_no_rail_without_its_current_limit);
  g_test_add_func ("/interlock/dead-switch", test_a_dead_switch_is_not_a_bad_module);
  g_test_add_func ("/interlock/welded-switch", test_a_welded_switch_is_waited_out);
  g_test_add_func ("/interlock/no-path-left", test_with_no_path_left_the_operator_is_told);
  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      g_autofree char *path = g_strconcat ("/interlock/trouble/", troubles[i], NULL);

      g_test_add_data_func (path, troubles[i], test_trouble_at_every_step);
    }
  return g_test_run ();
}
