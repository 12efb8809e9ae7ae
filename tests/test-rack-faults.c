/* A rack's own switches, relays and meter fail, and no module is harmed or blamed. */
#include "tests/oqc-test-rack.h"

static void
test_a_welded_switch_is_found_before_it_does_harm (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&unlike_racks[0]);
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "3:display-switch-stuck-closed", TRUE);
  g_assert_null (oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, &error));
  test_assert_like (error->message, "socket 3: the switch of VCC does not open*");
  test_rig_assert_safe (rig);
}

static void
raise_logic (TestRig *rig, guint socket)
{
  g_assert_true (oqc_interlock_act (
      get (rig, socket), &(OqcAction){ OQC_ACTION_RAIL_ON, OQC_RAIL_LOGIC }, NULL, NULL));
  g_assert_true (
      oqc_interlock_act (get (rig, socket), &(OqcAction){ OQC_ACTION_RESET }, NULL, NULL));
}

static void
test_a_switch_that_welds_after_connecting_is_found_too (void)
{
  g_autoptr (TestRig) rig = open_rack (&unlike_racks[0], 1, NULL);
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "3:display-switch-stuck-closed", TRUE);
  oqc_interlock_run (get (rig, 1), OQC_SEQUENCE_UP, NULL, &error);
  assert_bench_fault (&error, "socket 3: the switch of VCC does not open*");
  assert_all_go_down (rig);
}

static void
test_a_live_pin_is_not_a_bridge (void)
{
  static const struct
  {
    gboolean has_logic, goes_on;
  } cases[] = { { FALSE, TRUE }, { TRUE, TRUE }, { TRUE, FALSE } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig = open_rack (&unlike_racks[0], 1, NULL);
      g_autoptr (GError) error = NULL;

      light (get (rig, 1), rig->profile);
      if (cases[i].has_logic)
        raise_logic (rig, 3);
      test_rig_set_trouble (rig, "3:display-switch-stuck-closed", TRUE);
      if (cases[i].goes_on)
        {
          oqc_interlock_run (get (rig, 3), OQC_SEQUENCE_UP, NULL, &error);
          assert_bench_fault (&error, "the switch of VCC does not open*");
        }
      oqc_interlock_power_down (get (rig, 3), &error);
      assert_bench_fault (&error, "the module stays powered until*");
      g_assert_true (oqc_interlock_is_powered (get (rig, 3)));

      g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

      g_assert_cmpint (g_strv_contains ((const char *const *) rails, "3:logic"), ==,
                       cases[i].has_logic);
      g_assert_true (oqc_interlock_power_down_all (rig->interlock, NULL));
      test_rig_assert_rails_off (rig);
      g_assert_cmpuint (count_violations (rig, 3, "*"), ==, cases[i].has_logic ? 0 : 1);
    }
}

static void
gather_signals (gpointer seen, gint64 time_ns, guint signals)
{
  *(guint *) seen |= signals;
}

static void
test_a_driven_switch_is_found_before_its_rail_is_up (void)
{
  static const char *const cases[][2] = {
    { "display-switch-driven", "socket 1: the switch of VCC does not open*" },
    { "logic-switch-driven", "socket 1: the switch of VCI does not open*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      guint seen = 0;
      gint64 tick_ns;
      g_autoptr (TestRig) rig = test_rig_new (&unlike_racks[0]);
      g_auto (GStrv) names = oqc_virtual_bench_trace (rig->bench, gather_signals, &seen, &tick_ns);
      g_autoptr (GError) error = NULL;

      test_rig_set_trouble (rig, cases[i][0], TRUE);
      connect_all (rig, &error);
      assert_bench_fault (&error, cases[i][1]);
      g_assert_cmpstr (names[1], ==, "vcc");
      g_assert_cmphex (seen, ==, 0);
      test_rig_assert_rails_off (rig);
    }
}

static void
test_open_sockets_are_read_as_a_channel_comes_on (void)
{
  g_autoptr (TestRig) rig = open_rack (&unlike_racks[0], 1, NULL);
  g_autoptr (GError) error = NULL;

  raise_logic (rig, 1);
  raise_logic (rig, 3);
  test_rig_set_trouble (rig, "3:display-switch-driven", TRUE);
  oqc_interlock_run (get (rig, 1), OQC_SEQUENCE_UP, NULL, &error);
  assert_bench_fault (&error, "socket 3: the switch of VCC does not open*");

  g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

  g_assert_false (g_strv_contains ((const char *const *) rails, "3:vcc"));
  g_assert_true (oqc_interlock_power_down (get (rig, 3), NULL));
  assert_all_go_down (rig);
}

static void
test_a_welded_relay_joins_no_rails (void)
{
  static const char *const troubles[] = { "2:display-voltage-relay-welded",
                                          "2:logic-voltage-relay-welded" };

  for (guint i = 0; i < 3 * G_N_ELEMENTS (troubles); i++)
    {
      g_autoptr (TestRig) rig = light_rack (&unlike_racks[i % 3], 1, NULL);
      g_autoptr (GError) error = NULL;
      OqcReading reading;

      test_rig_set_trouble (rig, troubles[i / 3], TRUE);
      if (i % 2 == 0)
        oqc_interlock_confirm_rails (get (rig, 1), &error);
      else
        oqc_interlock_measure (get (rig, 1), OQC_RAIL_DISPLAY, OQC_CURRENT, 0.04, &reading, &error);
      assert_bench_fault (&error, WELDED_RELAY);
      oqc_interlock_power_down_all (rig->interlock, &error);
      assert_bench_fault (&error, WELDED_RELAY);
      test_rig_assert_safe (rig);
    }
}

static void
test_a_relay_that_welds_in_a_reading_is_not_a_bridge (void)
{
  g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 1, NULL);
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "2:display-voltage-relay-welded", TRUE);
  oqc_interlock_diagnose_rail (get (rig, 1), OQC_RAIL_LOGIC, 3.9, &error);
  assert_bench_fault (&error, WELDED_RELAY);
}

/* The first logic reading charges that pin, and so gives it away; but not to a DM3058, which
 * reads too late. */
static void
test_a_welded_relay_on_a_dead_pin_is_found_before_vcc (void)
{
  for (gsize i = 0; i < 2; i++)
    {
      g_autoptr (TestRig) rig = open_rack (&unlike_racks[i], 1, NULL);
      g_autoptr (GError) error = NULL;

      test_rig_set_trouble (rig, "2:display-voltage-relay-welded", TRUE);
      oqc_interlock_run (get (rig, 1), OQC_SEQUENCE_UP, NULL, &error);
      assert_bench_fault (&error, WELDED_RELAY);
      g_assert_false (oqc_interlock_get_model (get (rig, 1))->rail_on[OQC_RAIL_DISPLAY]);
    }
}

static void
test_the_channel_goes_off_before_any_logic_rail (void)
{
  for (guint i = 0; i < 2 * G_N_ELEMENTS (unlike_racks); i++)
    {
      g_autoptr (TestRig) rig = light_rack (&unlike_racks[i / 2], 1, NULL);

      test_rig_set_trouble (rig, "1:display-switch-stuck-closed", TRUE);
      test_rig_set_trouble (rig, "meter-unplugged", TRUE);
      if (i % 2 == 1)
        {
          g_assert_false (oqc_interlock_power_down (rig->interlock, NULL));
          g_assert_true (oqc_interlock_is_powered (rig->interlock));
        }
      g_assert_false (oqc_interlock_power_down_all (rig->interlock, NULL));
      test_rig_assert_rails_off (rig);
      /* A supply that pulls down grounds the pin through that switch, whatever the station does. */
      g_assert_cmpuint (oqc_virtual_bench_get_violations (rig->bench)->len, ==,
                        count_violations (rig, 1, "power-pin-grounded"));
    }
}

/* On the modelled clock. */
static gint64
time_blind_power_down (guint n_sockets)
{
  g_autoptr (TestRig) rig = light_rack (&(OqcVirtualSetup){ TW, .n_sockets = n_sockets }, 1, NULL);
  g_autoptr (GError) error = NULL;
  gint64 start_ns = rig->host->now_ns (rig->host);

  test_rig_set_trouble (rig, "meter-silent", TRUE);
  oqc_interlock_power_down_all (rig->interlock, &error);
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT);
  test_rig_assert_safe (rig);
  return rig->host->now_ns (rig->host) - start_ns;
}

static void
test_a_silent_meter_is_waited_for_once (void)
{
  gint64 eight_ns = time_blind_power_down (8);

  g_test_message ("eight sockets: %d ms", (int) (eight_ns / OQC_MS));
  g_assert_cmpint (eight_ns, <, time_blind_power_down (2) + 500 * OQC_MS);
  g_assert_cmpint (eight_ns, <, 10 * OQC_S);
}

static void
test_a_switch_that_welds_later_keeps_its_logic_rail (void)
{
  g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 1, NULL);
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "1:display-switch-stuck-closed", TRUE);
  g_assert_false (oqc_interlock_power_down (rig->interlock, &error));
  test_assert_like (error->message, "the module stays powered until*stays at 15 V*");
  assert_shines (rig, 2);
  g_clear_pointer (&rig->interlock, oqc_interlock_free);
  test_rig_assert_safe (rig);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/rack/welded-switch", test_a_welded_switch_is_found_before_it_does_harm);
  g_test_add_func ("/rack/welded-later", test_a_switch_that_welds_later_keeps_its_logic_rail);
  g_test_add_func ("/rack/switch/after-connecting",
                   test_a_switch_that_welds_after_connecting_is_found_too);
  g_test_add_func ("/rack/switch/live-pin", test_a_live_pin_is_not_a_bridge);
  g_test_add_func ("/rack/switch/driven", test_a_driven_switch_is_found_before_its_rail_is_up);
  g_test_add_func ("/rack/switch/channel-on", test_open_sockets_are_read_as_a_channel_comes_on);
  g_test_add_func ("/rack/relay/welded", test_a_welded_relay_joins_no_rails);
  g_test_add_func ("/rack/relay/in-a-reading",
                   test_a_relay_that_welds_in_a_reading_is_not_a_bridge);
  g_test_add_func ("/rack/relay/dead-pin", test_a_welded_relay_on_a_dead_pin_is_found_before_vcc);
  g_test_add_func ("/rack/down/order", test_the_channel_goes_off_before_any_logic_rail);
  g_test_add_func ("/rack/down/silent-meter", test_a_silent_meter_is_waited_for_once);
  return g_test_run ();
}
