/* Several sockets on one supply and one meter, with the virtual bench's monitor as judge. */
#include "tests/oqc-test-rack.h"

#include "app/bench/oqc-bench-check.h"
#include "hw/config/oqc-text-file.h"

static void
test_limits_are_checked_on_connecting (void)
{
  static const struct
  {
    double limit_a;
    const char *message;
  } cases[] = {
    { 0.05, "virtual:*: the switches might limit a good module's VCC; set them to 60 mA*" },
    { 0.12, "virtual:*: for VCC of 8 sockets, * cannot give 15 V at 1.1* A on channel 2*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig =
          test_rig_new (&(OqcVirtualSetup){ RB, .supply_model = "E36312A", .n_sockets = 8 });
      g_autoptr (GError) error = NULL;

      rig->fixture->rails[OQC_RAIL_DISPLAY].switch_limit_a = cases[i].limit_a;
      connect_all (rig, &error);
      g_assert_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID);
      test_assert_like (error->message, cases[i].message);
    }
}

static void
test_the_limiter_leaves_a_good_module_its_voltage (void)
{
  g_autoptr (TestRig) rig =
      light_rack (&(OqcVirtualSetup){ TW, "i2c", "pump", .n_sockets = 2 }, 1, "icc=27.9");
  OqcReading loaded, idle;

  g_assert_true (
      oqc_interlock_measure (rig->interlock, OQC_RAIL_DISPLAY, OQC_VOLTAGE, 0, &loaded, NULL));
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_SLEEP, NULL, NULL));
  g_assert_true (
      oqc_interlock_measure (rig->interlock, OQC_RAIL_DISPLAY, OQC_VOLTAGE, 0, &idle, NULL));
  g_assert_cmpfloat_with_epsilon (idle.value - loaded.value, 0.035, 0.003);
  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);
  /* The meter's 5 ohm alone would leave room for this. */
  g_autofree char *obstacle =
      oqc_interlock_find_obstacle (rig->interlock, OQC_RAIL_DISPLAY, OQC_CURRENT, 0, 0.036);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
  g_assert_nonnull (obstacle);
  test_assert_like (obstacle, "*would pull VBAT under its minimum*");
}

static void
test_a_leak_that_pulls_its_pin_low_is_the_modules (void)
{
  g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 1, NULL);
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "2:logic-rail-leak", TRUE);
  assert_shines (rig, 2);
  rig->profile->module.rails[OQC_RAIL_LOGIC].min_v = 2.77;
  assert_shines (rig, 1);
  oqc_interlock_confirm_rails (get (rig, 2), &error);
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_OVERCURRENT);
  test_assert_like (error->message, "VCI draws 12* mA, which pulls it down to 2.7* V");
  g_clear_error (&error);

  /* No such current explains a dead pin, and a good module's explains nothing. */
  test_rig_set_trouble (rig, "2:logic-voltage-relay-dead", TRUE);
  oqc_interlock_confirm_rails (get (rig, 2), &error);
  assert_bench_fault (&error, "VCI is at *");
  oqc_interlock_diagnose_rail (get (rig, 1), OQC_RAIL_LOGIC, 2.769, &error);
  assert_bench_fault (&error, "VCI is at *");
}

static void
test_a_unit_runs_between_lit_neighbours (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (unlike_racks); i++)
    {
      g_autoptr (TestRig) rig = open_rack (&unlike_racks[i], 1, NULL);

      light (get (rig, 2), rig->profile);
      light (get (rig, 3), rig->profile);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);
      g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

      g_assert_cmpstr (run->reason, ==, "");
      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
      g_assert_cmpstr (rails[0], ==, "2:logic");
      assert_shines (rig, 2);
      assert_shines (rig, 3);
      g_clear_pointer (&rig->interlock, oqc_interlock_free);
      test_rig_assert_safe (rig);
    }
}

static void
assert_shorted (TestRig *rig, guint socket, GError **error)
{
  g_assert_error (*error, OQC_HW_ERROR, OQC_HW_ERROR_OVERCURRENT);
  g_clear_error (error);
  oqc_interlock_power_down (get (rig, socket), error);
  g_assert_no_error (*error);
}

static void
test_a_short_stays_in_its_socket (gconstpointer fault)
{
  for (gsize i = 0; i < G_N_ELEMENTS (unlike_racks); i++)
    {
      g_autoptr (TestRig) rig = light_rack (&unlike_racks[i], 2, fault);
      g_autoptr (GError) error = NULL;
      OqcReading reading;

      assert_shines (rig, 2);
      rig->host->sleep_ns (rig->host, 61 * MINUTE_NS);
      assert_shines (rig, 1);
      oqc_interlock_measure (get (rig, 2), OQC_RAIL_DISPLAY, OQC_CURRENT, 0.04, &reading, &error);
      g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_OVERCURRENT);
      g_clear_error (&error);
      oqc_interlock_confirm_rails (get (rig, 2), &error);
      assert_shorted (rig, 2, &error);

      oqc_interlock_run (get (rig, 2), OQC_SEQUENCE_UP, NULL, &error);
      assert_shorted (rig, 2, &error);
      assert_shines (rig, 1);
      assert_shines (rig, 3);
      assert_all_go_down (rig);
    }
}

static void
test_a_bridge_stays_in_its_socket (void)
{
  g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 1, NULL);
  g_autoptr (GError) error = NULL;
  OqcReading logic = { 0 };

  test_rig_set_trouble (rig, "2:rails-bridged", TRUE);
  /* The clamp holds the logic rail, and the translator on it. */
  g_assert_false (
      oqc_interlock_measure (get (rig, 2), OQC_RAIL_LOGIC, OQC_VOLTAGE, 0, &logic, NULL));
  g_assert_cmpfloat_with_epsilon (logic.value, 3.85, 0.1);
  g_assert_false (oqc_interlock_confirm_rails (get (rig, 2), &error));
  g_assert_cmpstr (error->message, ==, "VCC is bridged to VCI");
  assert_shorted (rig, 2, &error);
  assert_shines (rig, 1);
  assert_shines (rig, 3);
  g_assert_cmpuint (count_violations (rig, 1, "*") + count_violations (rig, 3, "*"), ==, 0);
}

static void
test_the_supply_bears_seven_shorts (void)
{
  g_autoptr (TestRig) rig =
      open_rack (&(OqcVirtualSetup){ TW, .supply_model = "E36312A", .n_sockets = 8 }, 1, NULL);

  for (guint socket = 2; socket <= 8; socket++)
    g_assert_true (oqc_virtual_bench_seat_socket (
        rig->bench, socket, (const char *const[]){ "short-after=1", "logic-short-after=2", NULL },
        socket, NULL));
  for (guint socket = 1; socket <= 8; socket++)
    light (get (rig, socket), rig->profile);
  rig->host->sleep_ns (rig->host, 121 * MINUTE_NS);
  assert_shines (rig, 1);
  g_clear_pointer (&rig->interlock, oqc_interlock_free);
  test_rig_assert_safe (rig);
}

static void
test_wrong_limits_harm_the_neighbours (void)
{
  /* A fault, the trouble or NULL if the file understates the limit, and what the neighbours get. */
  static const char *const cases[][3] = {
    { "logic-short-after=1", "2:logic-switch-unlimited", "vcc-without-logic" },
    { "short-after=1", "2:display-switch-unlimited", "brown-out" },
    { "short-after=1", NULL, "brown-out" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig = open_rack (&unlike_racks[0], 2, cases[i][0]);
      g_autoptr (GError) error = NULL;

      if (cases[i][1] != NULL)
        test_rig_set_trouble (rig, cases[i][1], TRUE);
      else
        rig->fixture->rails[OQC_RAIL_DISPLAY].switch_limit_a = 0.028;
      for (guint socket = 1; socket <= 3; socket++)
        light (get (rig, socket), rig->profile);
      g_assert_cmpuint (count_violations (rig, 1, "*"), ==, 0);
      rig->host->sleep_ns (rig->host, 61 * MINUTE_NS);
      g_assert_cmpuint (count_violations (rig, 1, cases[i][2]), ==, 1);
      g_assert_cmpuint (count_violations (rig, 3, cases[i][2]), ==, 1);

      oqc_interlock_confirm_rails (get (rig, 1), &error);
      g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_RAIL);
      test_assert_like (error->message, "*for every socket*does not limit*");
    }
}

static void
test_a_bench_fault_is_not_a_short (void)
{
  static const char *const troubles[] = { "2:display-switch-stuck-open", "supply-output-drops",
                                          "2:display-voltage-relay-dead",
                                          "2:logic-voltage-relay-dead" };

  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      /* Beside a real short, which the supply's read-back cannot tell from this socket. */
      g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 1, "short-after=1");
      g_autoptr (GError) error = NULL;

      test_rig_set_trouble (rig, troubles[i], TRUE);
      rig->host->sleep_ns (rig->host, 61 * MINUTE_NS);
      oqc_interlock_confirm_rails (get (rig, 2), &error);
      g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_RAIL);
    }
}

/* The adapter holds its pins, and may hold a relay. */
static void
test_a_lost_adapter_brings_all_down_in_order (gconstpointer trouble)
{
  for (guint lost = 1; lost <= 3; lost++)
    {
      g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 1, NULL);
      g_autofree char *text = g_strdup_printf ("%u:%s", lost, (const char *) trouble);
      g_autoptr (GError) error = NULL;
      guint other = lost % 3 + 1;

      test_rig_set_trouble (rig, text, TRUE);
      g_assert_false (oqc_interlock_power_down (get (rig, lost), &error));
      test_assert_like (error->message, "the module stays powered until the other sockets are*");
      g_clear_error (&error);
      g_assert_false (oqc_interlock_confirm_rails (get (rig, other), &error));
      test_assert_like (error->message, "*its relay may still hold the meter*");
      g_clear_error (&error);

      g_assert_false (oqc_interlock_power_down_all (rig->interlock, &error));
      g_assert_true (g_str_has_prefix (error->message, "socket "));
      test_rig_assert_rails_off (rig);
      for (guint socket = 1; socket <= 3; socket++)
        {
          g_assert_false (oqc_interlock_is_powered (get (rig, socket)));
          g_assert_cmpuint (count_violations (rig, socket, socket == lost ? "logic-off*" : "*"), ==,
                            0);
        }
    }
}

static void
set_all_out_of_reach (TestRig *rig, gboolean active)
{
  static const char *const troubles[] = { "1:adapter-hung", "2:adapter-hung", "3:adapter-hung",
                                          "supply-silent" };

  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    test_rig_set_trouble (rig, troubles[i], active);
}

static void
test_the_next_start_makes_every_socket_safe (void)
{
  const char *const missing[] = { NULL, "supply-unplugged", "meter-unplugged" };

  for (gsize i = 0; i < G_N_ELEMENTS (unlike_racks) * G_N_ELEMENTS (missing); i++)
    {
      g_autoptr (TestRig) rig = light_rack (&unlike_racks[i / G_N_ELEMENTS (missing)], 1, NULL);
      const char *trouble = missing[i % G_N_ELEMENTS (missing)];

      set_all_out_of_reach (rig, TRUE);
      g_clear_pointer (&rig->interlock, oqc_interlock_free);
      set_all_out_of_reach (rig, FALSE);

      g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (rig->bench);

      g_assert_true (g_strv_contains ((const char *const *) rails, "3:vcc"));
      if (trouble != NULL)
        test_rig_set_trouble (rig, trouble, TRUE);
      rig->interlock = oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module, 1, NULL);
      g_assert_true ((rig->interlock == NULL) == (trouble != NULL));
      test_rig_assert_safe (rig);
    }
}

static void
close_first_relay (TestRig *rig, OqcFtdiPort **port, const char *serial)
{
  static const guint8 c2_high[] = { 0x82, 0x04, 0xFF };

  *port = rig->host->open_ftdi (rig->host, serial, 0, NULL);
  g_assert_true ((*port)->set_bitmode (*port, 0, 2, NULL));
  g_assert_true ((*port)->write (*port, c2_high, sizeof c2_high, NULL));
  rig->host->sleep_ns (rig->host, 10 * OQC_MS);
}

static void
test_the_bench_sees_two_sockets_on_the_meter (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&unlike_racks[0]);
  g_autoptr (OqcFtdiPort) first = NULL;
  g_autoptr (OqcFtdiPort) third = NULL;

  close_first_relay (rig, &first, "VIRTUAL-FT232H");
  close_first_relay (rig, &third, "VIRTUAL-FT232H-S3");
  g_assert_cmpuint (count_violations (rig, 1, "*"), ==, 0);
  g_assert_cmpuint (count_violations (rig, 3, "two-relays"), ==, 1);
}

static void
test_a_long_run_goes_on_after_a_short (void)
{
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new ("virtual", NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_load (RGS, NULL, NULL, NULL);
  g_autoptr (GError) error = NULL;
  const guint hours = 4;
  guint shorted_in[OQC_MOST_SOCKETS + 1] = { 0 };

  g_assert_true (oqc_equipment_use_sockets (equipment, 8, NULL));
  g_assert_true (oqc_equipment_plant_numbered_fault (equipment, "5:logic-short-after=1.9", NULL));
  g_assert_true (oqc_equipment_plant_numbered_fault (equipment, "7:missing-row=5", NULL));
  g_assert_true (oqc_equipment_connect (equipment, profile, NULL));
  oqc_equipment_seat_all (equipment, 1);
  for (guint socket = 1; socket <= 8; socket++)
    light (oqc_equipment_get_socket (equipment, socket), profile);

  gint64 start_ns = oqc_equipment_now_ns (equipment);

  for (guint tick = 1; tick <= hours * 120; tick++)
    {
      g_assert_true (
          oqc_equipment_wait_until (equipment, start_ns + tick * (30 * OQC_S), NULL, NULL));
      for (guint socket = 1; tick % 20 == 0 && socket <= 8; socket++)
        if (!oqc_interlock_confirm_rails (oqc_equipment_get_socket (equipment, socket), &error))
          {
            g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_OVERCURRENT);
            g_clear_error (&error);
            shorted_in[socket] = tick / 2;
            g_assert_true (
                oqc_interlock_power_down (oqc_equipment_get_socket (equipment, socket), NULL));
          }
    }

  for (guint socket = 1; socket <= 8; socket++)
    {
      oqc_equipment_turn_to (equipment, socket);

      g_autoptr (OqcFrame) glass = oqc_equipment_look (equipment);

      g_assert_cmpuint (shorted_in[socket], ==, socket == 5 ? 120 : 0);
      g_assert_cmpuint (oqc_frame_count_lit (glass), ==,
                        socket == 5   ? 0
                        : socket == 7 ? 127 * 128
                                      : 128 * 128);
    }
  g_assert_true (oqc_interlock_power_down_all (oqc_equipment_get_interlock (equipment), NULL));
  oqc_equipment_check_violations (equipment, &error);
  g_assert_no_error (error);
}

static void
test_wear_is_kept_for_each_socket (void)
{
  g_autoptr (TestRig) rig = light_rack (&unlike_racks[0], 3, "ages=100");
  g_autoptr (TestRig) resumed = light_rack (&unlike_racks[0], 3, "ages=100");
  double light_left[4];

  oqc_virtual_bench_set_climate (rig->bench, 60, 50);
  rig->host->sleep_ns (rig->host, 1800 * MINUTE_NS);
  oqc_virtual_bench_set_climate (rig->bench, 23, 50);

  g_autofree char *wear = oqc_virtual_bench_dup_wear (rig->bench);

  for (guint socket = 1; socket <= 3; socket++)
    {
      oqc_virtual_bench_turn_to (resumed->bench, socket);
      light_left[socket] = 1 / oqc_virtual_bench_measure_light (resumed->bench).luminance;
    }
  oqc_virtual_bench_restore_wear (resumed->bench, wear);
  for (guint socket = 1; socket <= 3; socket++)
    {
      oqc_virtual_bench_turn_to (resumed->bench, socket);
      light_left[socket] *= oqc_virtual_bench_measure_light (resumed->bench).luminance;
    }
  g_assert_cmpfloat_with_epsilon (light_left[2], 0.97, 0.02);
  g_assert_cmpfloat (light_left[3], <, 0.5);
}

static void
test_any_socket_can_be_checked (void)
{
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new ("virtual", NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_load (AOC, NULL, NULL, NULL);
  g_autoptr (GPtrArray) checks = oqc_check_list_new ();
  g_autoptr (GError) error = NULL;

  g_assert_false (oqc_equipment_use_sockets (equipment, 9, NULL));
  g_assert_true (oqc_equipment_use_sockets (equipment, 3, NULL));
  oqc_bench_check (equipment, profile, 3, checks, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (checks->len, >, 10);
  for (guint i = 0; i < checks->len; i++)
    g_assert_cmpint (((OqcCheck *) checks->pdata[i])->status, ==, OQC_CHECK_PASSED);
}

static void
test_the_check_names_a_welded_relay (void)
{
  g_autoptr (TestRig) rig = open_rack (&unlike_racks[2], 2, "absent");
  g_autoptr (GPtrArray) checks = oqc_check_list_new ();
  g_autoptr (GError) error = NULL;

  test_rig_set_trouble (rig, "2:logic-voltage-relay-welded", TRUE);
  oqc_fixture_check_run (get (rig, 2), (const double[]){ 1e-6, 1e-6, 1e-6 }, checks, NULL, &error);
  assert_bench_fault (&error, WELDED_RELAY "a voltage relay that sticks*");
  for (guint i = 0; i < checks->len; i++)
    g_assert_cmpint (((OqcCheck *) checks->pdata[i])->status, ==, OQC_CHECK_PASSED);
  test_rig_assert_rails_off (rig);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/rack/limits", test_limits_are_checked_on_connecting);
  g_test_add_func ("/rack/limiter/good-module", test_the_limiter_leaves_a_good_module_its_voltage);
  g_test_add_func ("/rack/limiter/leak", test_a_leak_that_pulls_its_pin_low_is_the_modules);
  g_test_add_func ("/rack/unit", test_a_unit_runs_between_lit_neighbours);
  g_test_add_data_func ("/rack/short/display", "short-after=1", test_a_short_stays_in_its_socket);
  g_test_add_data_func ("/rack/short/logic", "logic-short-after=1",
                        test_a_short_stays_in_its_socket);
  g_test_add_func ("/rack/short/bridge", test_a_bridge_stays_in_its_socket);
  g_test_add_func ("/rack/short/seven", test_the_supply_bears_seven_shorts);
  g_test_add_func ("/rack/wrong-limits", test_wrong_limits_harm_the_neighbours);
  g_test_add_func ("/rack/bench-fault", test_a_bench_fault_is_not_a_short);
  g_test_add_data_func ("/rack/adapter/hung", "adapter-hung",
                        test_a_lost_adapter_brings_all_down_in_order);
  g_test_add_data_func ("/rack/adapter/unplugged", "adapter-unplugged",
                        test_a_lost_adapter_brings_all_down_in_order);
  g_test_add_func ("/rack/crash", test_the_next_start_makes_every_socket_safe);
  g_test_add_func ("/rack/two-relays", test_the_bench_sees_two_sockets_on_the_meter);
  g_test_add_func ("/rack/long-run", test_a_long_run_goes_on_after_a_short);
  g_test_add_func ("/rack/wear", test_wear_is_kept_for_each_socket);
  g_test_add_func ("/rack/check", test_any_socket_can_be_checked);
  g_test_add_func ("/rack/relay/check", test_the_check_names_a_welded_relay);
  return g_test_run ();
}
