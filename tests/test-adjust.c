/* Setting a rail to another voltage than the profile's, as the console does. */
#include "app/station/oqc-equipment.h"
#include "hw/fixture/oqc-interlock.h"
#include "tests/oqc-test-rig.h"

static void
test_tied_rails (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ AOC, .io_tied = TRUE });
  g_autoptr (GError) error = NULL;
  OqcReading reading = { 0 };

  g_assert_false (oqc_interlock_set_voltage (rig->interlock, OQC_RAIL_LOGIC, 3, &reading, NULL));
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_true (oqc_interlock_set_voltage (rig->interlock, OQC_RAIL_LOGIC, 2.4, &reading, NULL));
  g_assert_false (oqc_interlock_set_voltage (rig->interlock, OQC_RAIL_IO, 1.8, &reading, &error));
  test_assert_like (error->message, "the fixture ties VDDIO to VCI*");
  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
  test_rig_assert_safe (rig);
}

/* VCC falls only to the logic rail, so the next start has to learn where that is. */
static void
test_crash_at_another_voltage (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });
  OqcReading reading = { 0 };

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_true (oqc_interlock_set_voltage (rig->interlock, OQC_RAIL_LOGIC, 3.5, &reading, NULL));
  test_rig_set_trouble (rig, "adapter-hung", TRUE);
  test_rig_set_trouble (rig, "supply-silent", TRUE);
  g_clear_pointer (&rig->interlock, oqc_interlock_free);
  test_rig_set_trouble (rig, "adapter-hung", FALSE);
  test_rig_set_trouble (rig, "supply-silent", FALSE);

  gint64 start_ns = rig->host->now_ns (rig->host);

  test_rig_connect (rig);
  g_assert_cmpint (rig->host->now_ns (rig->host) - start_ns, <, 5 * OQC_S);
  test_rig_assert_safe (rig);
  test_rig_assert_unit (rig, NULL);
}

/* VCC is down at the logic rail as it is set, and would never reach the profile's voltage. */
static void
test_power_down_at_another_voltage (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });

  /* From the shipped 2.8 V, the step would hide in a diode's drop. */
  rig->profile->module.rails[OQC_RAIL_LOGIC].nominal_v = 1.8;
  test_rig_connect (rig);
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_true (
      oqc_interlock_set_voltage (rig->interlock, OQC_RAIL_LOGIC, 3.3, &(OqcReading){ 0 }, NULL));

  gint64 start_ns = rig->host->now_ns (rig->host);

  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
  g_assert_cmpint (rig->host->now_ns (rig->host) - start_ns, <, 5 * OQC_S);
  test_rig_assert_safe (rig);
}

static void
test_shared_channel (void)
{
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new ("virtual", NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_load (TW, NULL, NULL, NULL);
  g_autoptr (GError) error = NULL;
  OqcReading reading = { 0 };

  g_assert_true (oqc_equipment_use_sockets (equipment, 2, NULL));
  g_assert_true (oqc_equipment_connect (equipment, profile, NULL));

  OqcInterlock *first = oqc_equipment_get_socket (equipment, 1);
  OqcInterlock *second = oqc_equipment_get_socket (equipment, 2);

  g_assert_true (oqc_interlock_run (first, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_true (oqc_interlock_run (second, OQC_SEQUENCE_UP, NULL, NULL));
  g_assert_false (oqc_interlock_set_voltage (first, OQC_RAIL_DISPLAY, 7.4, &reading, &error));
  test_assert_like (error->message, "another powered socket shares*");
  g_assert_true (oqc_interlock_power_down (second, NULL));
  g_assert_true (oqc_interlock_set_voltage (first, OQC_RAIL_DISPLAY, 7.4, &reading, NULL));
  g_assert_cmpfloat_with_epsilon (reading.value, 7.4, 0.037);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/adjust/tied-rails", test_tied_rails);
  g_test_add_func ("/adjust/crash", test_crash_at_another_voltage);
  g_test_add_func ("/adjust/power-down", test_power_down_at_another_voltage);
  g_test_add_func ("/adjust/shared-channel", test_shared_channel);
  return g_test_run ();
}
