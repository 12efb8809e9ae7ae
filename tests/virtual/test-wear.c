/* Modules that age, against the datasheets' lifetimes and ratings. */
#include "tests/virtual/rig.h"

typedef struct
{
  const char *module;
  guint life_hours;
  double least_luminance, hottest_running;
} Rating;

static const Rating ratings[] = {
  { TW, 10000, 120, 85 }, { N042, 10000, 360, 85 }, { RB, 10000, 80, 70 },
  { RGS, 11000, 70, 70 }, { AOC, 10000, 80, 70 },
};

static void
wait_hours (Rig *rig, guint hours)
{
  for (guint i = 0; i < hours; i++)
    rig_wait_ms (rig, 3600 * 1000);
}

static Rig *
new_showing (const char *module, const char *fault, Picture picture)
{
  Rig *rig = rig_new_running (module, NULL, fault);

  rig_show (rig, picture);
  rig_wait_ms (rig, 20);
  return rig;
}

/* Returns: the share of its light that a unit has lost, back in room air. */
static double
expose (const char *fault, Picture picture, double celsius, double humidity, guint hours)
{
  g_autoptr (Rig) rig = new_showing (TW, fault, picture_all_on);
  double initial = rig_get_luminance (rig);

  rig_show (rig, picture);
  oqc_virtual_bench_set_climate (rig->bench, celsius, humidity);
  wait_hours (rig, hours);
  oqc_virtual_bench_set_climate (rig->bench, 23, 50);
  rig_show (rig, picture_all_on);
  return 1 - rig_get_luminance (rig) / initial;
}

static void
test_lifetime (gconstpointer data)
{
  const Rating *rating = data;
  g_autoptr (Rig) rig = new_showing (rating->module, "ages=10", picture_checkerboard);
  double initial;

  oqc_virtual_bench_set_climate (rig->bench, 25, 50);
  initial = rig_get_luminance (rig);
  wait_hours (rig, rating->life_hours * 11 / 100);
  g_assert_cmpfloat (rig_get_luminance (rig), >, initial / 2);
  wait_hours (rig, rating->life_hours * 4 / 100);
  g_assert_cmpfloat (rig_get_luminance (rig), <, initial / 2);
  rig_assert_violations (rig, "");
}

static void
test_ratings (gconstpointer data)
{
  const Rating *rating = data;
  g_autoptr (Rig) rig = new_showing (rating->module, NULL, picture_all_on);

  oqc_virtual_bench_set_climate (rig->bench, 70, 10);
  wait_hours (rig, 240);
  oqc_virtual_bench_set_climate (rig->bench, 23, 50);
  g_assert_cmpfloat (rig_get_luminance (rig), >, rating->least_luminance);

  oqc_virtual_bench_set_climate (rig->bench, -43, 0);
  oqc_virtual_bench_set_climate (rig->bench, rating->hottest_running + 3, 0);
  rig_assert_violations (rig, "");
  oqc_virtual_bench_set_climate (rig->bench, rating->hottest_running + 4, 0);
  rig_assert_first_detail (rig, "was powered at");
}

static void
test_storage_ratings (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ .module = RB });

  oqc_virtual_bench_set_climate (rig->bench, 88, 0);
  rig_assert_violations (rig, "");
  rig_power_up (rig);
  rig_assert_violations (rig, "operating-temperature");
  oqc_virtual_bench_set_climate (rig->bench, -44, 0);
  rig_assert_violations (rig, "operating-temperature storage-temperature");
}

static void
test_stresses (void)
{
  double room = expose (NULL, picture_checkerboard, 23, 50, 240);
  double hot = expose (NULL, picture_checkerboard, 70, 50, 240);
  double stored = expose (NULL, picture_all_off, 85, 50, 240);

  g_assert_cmpfloat (expose (NULL, picture_all_on, 23, 50, 1), <, 0.001);
  g_assert_cmpfloat (expose (NULL, picture_all_on, 23, 50, 240), >, 1.5 * room);
  g_assert_cmpfloat (hot, >, 2.5 * room);
  g_assert_cmpfloat_with_epsilon (hot, 0.08, 0.01);
  g_assert_cmpfloat (expose (NULL, picture_checkerboard, 70, 90, 240), >, 1.5 * hot);
  g_assert_cmpfloat_with_epsilon (stored, 0.01, 0.005);
  g_assert_cmpfloat_with_epsilon (expose ("ages=40", picture_checkerboard, 70, 50, 240), 0.77,
                                  0.04);
}

static void
test_warmth_is_reversible (void)
{
  g_autoptr (Rig) rig = new_showing (TW, NULL, picture_all_on);
  double cold_amps = rig_measure_display (rig);

  rig_wait_ms (rig, 30000);

  double luminance = rig_get_luminance (rig), amps = rig_measure_display (rig);

  assert_near (cold_amps, amps * 0.99, 0.007);
  oqc_virtual_bench_set_climate (rig->bench, 73, 50);
  assert_near (rig_get_luminance (rig), luminance * 0.96, 0.002);
  assert_near (rig_measure_display (rig), amps * 1.015, 0.002);
  oqc_virtual_bench_set_climate (rig->bench, 23, 50);
  assert_near (rig_get_luminance (rig), luminance, 0.002);
  assert_near (rig_measure_display (rig), amps, 0.002);
}

static void
test_timed_faults (void)
{
  g_autoptr (Rig) drifting = new_showing (TW, "icc-drift=30", picture_all_on);
  g_autoptr (Rig) dying = new_showing (TW, "dies-after=2.5", picture_all_on);
  g_autoptr (Rig) shorting = new_showing (TW, "short-after=2.5", picture_all_on);
  g_autoptr (Rig) logic = new_showing (TW, "logic-short-after=2.5", picture_all_on);
  Rig *failing[] = { dying, shorting, logic };
  double amps = rig_measure_display (drifting);

  wait_hours (drifting, 200);
  assert_near (rig_measure_display (drifting), amps * 1.6, 0.01);
  for (guint i = 0; i < G_N_ELEMENTS (failing); i++)
    {
      wait_hours (failing[i], 2);
      g_assert_cmpfloat (rig_get_luminance (failing[i]), >, 140);
      wait_hours (failing[i], 1);
      g_assert_cmpfloat (rig_get_luminance (failing[i]), <, 0.01);
      rig_assert_violations (failing[i], "");
    }
  g_assert_cmpfloat (rig_measure_display (dying), <, 100e-6);
  g_assert_cmpfloat (rig_measure (shorting, C_DISPLAY_VOLTS, "VOLT 10"), <, 1);
  g_assert_cmpfloat (rig_measure (logic, C_LOGIC_VOLTS, "VOLT 10"), <, 1);
}

static void
test_restore (void)
{
  g_autoptr (Rig) worn = new_showing (TW, "icc-drift=30", picture_all_on);
  g_autoptr (Rig) resumed = new_showing (TW, "icc-drift=30", picture_all_on);
  g_autofree char *wear = NULL;

  wait_hours (worn, 500);
  rig_wait_ms (resumed, 30000);
  wear = oqc_virtual_bench_dup_wear (worn->bench);
  oqc_virtual_bench_restore_wear (resumed->bench, "1/nan");
  g_assert_cmpfloat (rig_get_luminance (resumed), >, 1.05 * rig_get_luminance (worn));
  oqc_virtual_bench_restore_wear (resumed->bench, wear);
  assert_near (rig_get_luminance (resumed), rig_get_luminance (worn), 1e-4);
  assert_near (rig_measure_display (resumed), rig_measure_display (worn), 0.003);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (ratings); i++)
    {
      g_autofree char *lifetime = g_strconcat ("/wear/lifetime/", ratings[i].module, NULL);
      g_autofree char *rated = g_strconcat ("/wear/ratings/", ratings[i].module, NULL);

      g_test_add_data_func (lifetime, &ratings[i], test_lifetime);
      g_test_add_data_func (rated, &ratings[i], test_ratings);
    }
  g_test_add_func ("/wear/storage-ratings", test_storage_ratings);
  g_test_add_func ("/wear/stresses", test_stresses);
  g_test_add_func ("/wear/warmth-is-reversible", test_warmth_is_reversible);
  g_test_add_func ("/wear/timed-faults", test_timed_faults);
  g_test_add_func ("/wear/restore", test_restore);
  return g_test_run ();
}
