/* The chamber drivers against their twins, on the modelled clock. */
#include "app/station/oqc-equipment.h"
#include "hw/host/oqc-trace-host.h"
#include "tests/oqc-test-rig.h"

#include <math.h>

#define MINUTE (60 * OQC_S)

static const char *const models[] = { "espec", "espec-serial", "f4", "f4t", "f4t-serial" };

typedef struct
{
  TestRig *rig;
  OqcChamber *chamber;
} Lab;

static void
lab_clear (Lab *self)
{
  g_clear_pointer (&self->chamber, oqc_chamber_free);
  g_clear_pointer (&self->rig, test_rig_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Lab, lab_clear)

static Lab
lab_open (const char *model)
{
  g_autoptr (GError) error = NULL;
  Lab self = { test_rig_new (&(OqcVirtualSetup){ .module = TW, .chamber = model }) };

  /* The chamber goes beyond what any module may bear. */
  test_rig_seat (self.rig, "absent");
  self.chamber = oqc_chamber_open (self.rig->host, &self.rig->fixture->chamber, &error);
  g_assert_no_error (error);
  return self;
}

static void
set (Lab *self, double temperature_c, double humidity_rh)
{
  g_autoptr (GError) error = NULL;

  oqc_chamber_set (self->chamber, &(OqcClimate){ temperature_c, humidity_rh }, &error);
  g_assert_no_error (error);
}

static void
assert_refused (Lab *self, double temperature_c, double humidity_rh, const char *pattern)
{
  g_autoptr (GError) error = NULL;

  g_assert_false (
      oqc_chamber_set (self->chamber, &(OqcClimate){ temperature_c, humidity_rh }, &error));
  test_assert_like (error->message, pattern);
}

/* Also checks the reading against the chamber's own display. */
static OqcChamberState
read_after (Lab *self, gint64 minutes)
{
  g_autoptr (GError) error = NULL;
  OqcChamberState state;
  OqcClimate shown;

  self->rig->host->sleep_ns (self->rig->host, minutes * MINUTE);
  oqc_chamber_read (self->chamber, &state, &error);
  g_assert_no_error (error);
  oqc_virtual_bench_read_dial (self->rig->bench, &shown.temperature_c, &shown.humidity_rh);
  if (!isnan (state.measured.temperature_c))
    g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, shown.temperature_c, 1);
  if (!isnan (state.measured.humidity_rh))
    g_assert_cmpfloat_with_epsilon (state.measured.humidity_rh, shown.humidity_rh, 1.5);
  return state;
}

static void
assert_temperature_after (Lab *self, gint64 minutes, double expected_c, double within)
{
  double measured_c = read_after (self, minutes).measured.temperature_c;

  g_assert_cmpfloat_with_epsilon (measured_c, expected_c, within);
}

static void
test_cycle (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberState state = read_after (&lab, 0);

  test_assert_like (oqc_chamber_get_identity (lab.chamber), "* VIRTUAL-CHAMBER");
  g_assert_false (state.running);
  g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, 23, 0.06);

  set (&lab, 60.5, 90);
  assert_temperature_after (&lab, 4, 43, 1.5);
  state = read_after (&lab, 40);
  g_assert_true (state.running);
  g_assert_cmpstr (state.alarm, ==, "");
  g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, 60.5, 0.3);
  g_assert_cmpfloat_with_epsilon (state.measured.humidity_rh, 90, 1.5);

  set (&lab, -40, NAN);
  assert_temperature_after (&lab, 10, 30.5, 1.5);
  assert_temperature_after (&lab, 40, -40, 0.3);

  /* Too hot for the humidifier. */
  set (&lab, 120, 50);
  g_assert_cmpfloat (read_after (&lab, 90).measured.humidity_rh, <, 5);

  g_assert_true (oqc_chamber_can_stop (lab.chamber));
  g_assert_true (oqc_chamber_stop (lab.chamber, NULL));
  state = read_after (&lab, 300);
  g_assert_false (state.running);
  g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, 23, 0.1);
  g_assert_cmpfloat_with_epsilon (state.measured.humidity_rh, 50, 1);
  test_rig_assert_safe (lab.rig);
}

static void
test_fahrenheit (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberSpec *spec = &lab.rig->fixture->chamber;

  /* A Watlow is asked, even if it is changed in the middle of a run. */
  test_rig_set_trouble (lab.rig, "chamber-fahrenheit", TRUE);
  spec->fahrenheit = spec->kind == OQC_CHAMBER_ESPEC;
  assert_temperature_after (&lab, 0, 23, 0.1);
  set (&lab, -30.3, NAN);
  assert_temperature_after (&lab, 60, -30.3, 0.3);
  set (&lab, 150, NAN);
  assert_refused (&lab, 150.5, NAN, "*from -70 to 150 °C, not 150.5;*");
}

static void
test_refusals (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);

  set (&lab, 40, NAN);
  assert_refused (&lab, -71, NAN, "chamber VIRTUAL-CHAMBER: it allows a temperature from -70 to*");
  assert_refused (&lab, NAN, NAN, "*it allows a temperature from*");
  assert_refused (&lab, 85, 101, "*humidity from 0 to 100 %RH, not 101;*");
  test_rig_set_trouble (lab.rig, "chamber-locked", TRUE);
  assert_refused (&lab, 85, NAN,
                  lab.rig->fixture->chamber.kind == OQC_CHAMBER_ESPEC
                      ? "*protected against remote settings*"
                      : "*temperature was set to 85, but reads back as 40;*");
  test_rig_set_trouble (lab.rig, "chamber-in-program", TRUE);
  g_assert_false (oqc_chamber_stop (lab.chamber, NULL));
  test_rig_set_trouble (lab.rig, "chamber-locked", FALSE);
  g_assert_false (read_after (&lab, 0).running);
  assert_refused (&lab, 85, NAN, "*a program of its own*");
  assert_temperature_after (&lab, 60, 40, 0.3);
  test_rig_assert_safe (lab.rig);
}

static void
test_alarms (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberState state;

  set (&lab, 85, NAN);
  read_after (&lab, 30);
  test_rig_set_trouble (lab.rig, "chamber-door-open", TRUE);
  state = read_after (&lab, 10);
  g_assert_true (state.running && state.alarm[0] == '\0');
  g_assert_cmpfloat (state.measured.temperature_c, <, 35);
  test_rig_set_trouble (lab.rig, "chamber-door-open", FALSE);
  assert_temperature_after (&lab, 30, 85, 0.3);

  test_rig_set_trouble (lab.rig, "chamber-sensor-open", TRUE);
  state = read_after (&lab, 0);
  g_assert_true (isnan (state.measured.temperature_c));
  test_assert_like (state.alarm, "*sensor*");
  test_rig_set_trouble (lab.rig, "chamber-sensor-open", FALSE);

  test_rig_set_trouble (lab.rig, "chamber-alarm", TRUE);
  state = read_after (&lab, 30);
  g_assert_cmpstr (state.alarm, !=, "");
  g_assert_cmpfloat (state.measured.temperature_c, <, 60);
  assert_refused (&lab, 60, NAN, "*it has an alarm (*");
  g_assert_true (oqc_chamber_stop (lab.chamber, NULL));
  test_rig_set_trouble (lab.rig, "chamber-alarm", FALSE);
  state = read_after (&lab, 0);
  g_assert_true (!state.running && state.alarm[0] == '\0');
}

static void
test_humidity_sensor (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberState state;

  set (&lab, 60, 90);
  g_assert_false (isnan (read_after (&lab, 60).measured.humidity_rh));
  test_rig_set_trouble (lab.rig, "chamber-humidity-sensor-open", TRUE);
  state = read_after (&lab, 0);
  g_assert_true (isnan (state.measured.humidity_rh));
  g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, 60, 0.3);
  g_assert_cmpstr (state.alarm, ==, "");
}

static void
test_alarm_of_several_values (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);

  /* Alarm 1 has one quiet state before the start, and another after it. */
  g_assert_cmpstr (read_after (&lab, 0).alarm, ==, "");
  set (&lab, 60, NAN);
  g_assert_cmpstr (read_after (&lab, 0).alarm, ==, "");
  test_rig_set_trouble (lab.rig, "chamber-alarm", TRUE);
  assert_refused (&lab, 60, NAN, "*(alarm register 1356 is 7)*");
}

static void
test_lost_link (gconstpointer model)
{
  static const struct
  {
    const char *trouble;
    OqcHwError code;
  } cases[] = {
    { "chamber-silent", OQC_HW_ERROR_TIMEOUT },
    { "chamber-unplugged", OQC_HW_ERROR_NOT_FOUND },
    { "chamber-garbled", OQC_HW_ERROR_BAD_REPLY },
  };
  g_auto (Lab) lab = lab_open (model);

  set (&lab, 70, NAN);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      OqcChamberState state;

      test_rig_set_trouble (lab.rig, cases[i].trouble, TRUE);
      g_assert_false (oqc_chamber_read (lab.chamber, &state, &error));
      g_assert_error (error, OQC_HW_ERROR, (int) cases[i].code);
      g_assert_true (isnan (state.measured.temperature_c) && !state.running);
      test_rig_set_trouble (lab.rig, cases[i].trouble, FALSE);
      assert_temperature_after (&lab, 20, 70, 0.3);
    }
  test_rig_assert_safe (lab.rig);
}

static void
test_late_reply (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);

  set (&lab, 120, NAN);
  test_rig_set_trouble (lab.rig, "chamber-late", TRUE);
  /* The air is moving, so a reply that is one behind would differ from the display. */
  for (guint i = 0; i < 4; i++)
    g_assert_true (read_after (&lab, 2).running);
  test_rig_assert_safe (lab.rig);
}

static void
test_pacing (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberSpec *spec = &lab.rig->fixture->chamber;
  const GPtrArray *violations = oqc_virtual_bench_get_violations (lab.rig->bench);

  spec->query_pause_ns = spec->setting_pause_ns = 0;
  oqc_chamber_set (lab.chamber, &(OqcClimate){ 40, NAN }, NULL);
  g_assert_cmpuint (violations->len, >, 0);
  g_assert_cmpstr (((OqcViolation *) violations->pdata[0])->kind, ==, "chamber-pacing");
}

static void
test_without_humidity (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberState state;

  assert_refused (&lab, 60, 90, "*it has no humidity control;*");
  g_assert_false (read_after (&lab, 0).running);
  set (&lab, 60, NAN);
  state = read_after (&lab, 30);
  g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, 60, 0.3);
  g_assert_true (isnan (state.measured.humidity_rh));
}

static void
test_no_builders_settings (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);
  OqcChamberSpec *spec = &lab.rig->fixture->chamber;
  OqcChamberState state;

  /* From here on, like a chamber that is switched on by hand. */
  set (&lab, 60, 90);
  spec->run_event = spec->run_key = spec->humidity_event = 0;
  spec->running.given = spec->alarms[0].given = FALSE;

  set (&lab, 60, NAN);
  g_assert_cmpfloat (read_after (&lab, 60).measured.humidity_rh, <, 10);
  set (&lab, 60, 70);
  state = read_after (&lab, 60);
  g_assert_cmpfloat_with_epsilon (state.measured.humidity_rh, 70, 1.5);
  g_assert_false (oqc_chamber_can_stop (lab.chamber));
  g_assert_true (oqc_chamber_stop (lab.chamber, NULL));
  assert_temperature_after (&lab, 30, 23, 0.3);
  g_assert_true (read_after (&lab, 0).running);
}

static void
test_word_order (gconstpointer model)
{
  g_auto (Lab) lab = lab_open (model);

  oqc_chamber_free (lab.chamber);
  test_rig_set_trouble (lab.rig, "chamber-high-word-first", TRUE);
  lab.chamber = oqc_chamber_open (lab.rig->host, &lab.rig->fixture->chamber, NULL);
  set (&lab, -12.3, NAN);
  assert_temperature_after (&lab, 30, -12.3, 0.3);
}

static void
test_wrong_settings (void)
{
  static const struct
  {
    const char *twin;
    OqcChamberKind kind;
    guint unit_id, alarm_register;
    const char *message;
  } cases[] = {
    { "f4", OQC_CHAMBER_F4T, 1, 0, "*does not answer like an F4T;*" },
    { "f4t", OQC_CHAMBER_F4, 1, 0, "*at register 602, it refused (Illegal data address);*" },
    { "f4t-serial", OQC_CHAMBER_F4T, 1, 999, "*at register 999, it refused*set 'alarm-when'*" },
    { "f4t-cascade", OQC_CHAMBER_F4T, 1, 1356, "*F4T1A1AA1A17VRT tells of a cascade*" },
    { "f4t-dry", OQC_CHAMBER_F4T, 1, 1356, "*one loop only; remove 'humidity'*" },
    { "f4-dry", OQC_CHAMBER_F4, 1, 0, "*input 2 is a temperature;*" },
    { "f4", OQC_CHAMBER_F4, 2, 0, "*did not answer in time;*" },
    { "espec", OQC_CHAMBER_ESPEC, 1, 0, "*it refused ROM?*" },
    { "espec-serial", OQC_CHAMBER_ESPEC, 2, 0, "*at ROM?, it did not answer in time;*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig =
          test_rig_new (&(OqcVirtualSetup){ .module = TW, .chamber = cases[i].twin });
      OqcChamberSpec *spec = &rig->fixture->chamber;
      g_autoptr (GError) error = NULL;

      spec->kind = cases[i].kind;
      spec->unit_id = cases[i].unit_id;
      spec->has_humidity = TRUE;
      spec->alarms[0].address = cases[i].alarm_register;

      g_autoptr (OqcChamber) chamber = oqc_chamber_open (rig->host, spec, &error);

      g_assert_false (chamber != NULL
                      && oqc_chamber_read (chamber, &(OqcChamberState){ 0 }, &error));
      test_assert_like (error->message, cases[i].message);
    }
}

static void
test_trace (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ .module = TW, .chamber = "f4" });
  g_autofree char *text = NULL;
  size_t length = 0;
  FILE *log = open_memstream (&text, &length);
  OqcHost *host = oqc_trace_host_new (oqc_virtual_bench_new_host (rig->bench), log);
  OqcChamber *chamber = oqc_chamber_open (host, &rig->fixture->chamber, NULL);

  g_assert_true (oqc_chamber_read (chamber, &(OqcChamberState){ 0 }, NULL));
  oqc_chamber_free (chamber);
  oqc_host_free (host);
  fclose (log);
  /* Register 100 is asked for, and holds 230. */
  test_assert_like (text, "*ttyUSB92 > 01 03 00 64 00 01 C5 D5\n*ttyUSB92 < 01 03 02 00 E6 *");
}

static void
test_modules_feel_the_air (void)
{
  g_auto (Lab) lab = lab_open ("espec");
  const GPtrArray *violations = oqc_virtual_bench_get_violations (lab.rig->bench);

  test_rig_seat (lab.rig, NULL);
  set (&lab, 120, NAN);
  read_after (&lab, 5);
  g_assert_cmpuint (violations->len, ==, 0);
  read_after (&lab, 30);
  g_assert_cmpuint (violations->len, >, 0);
  g_assert_cmpstr (((OqcViolation *) violations->pdata[0])->kind, ==, "storage-temperature");
}

static void
test_equipment (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new ("virtual", NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_load (TW, NULL, NULL, NULL);

  g_assert_true (oqc_equipment_connect (equipment, profile, NULL));
  g_assert_cmpint (oqc_equipment_get_chamber_kind (equipment), ==, OQC_CHAMBER_ESPEC);
  test_assert_like (oqc_chamber_get_identity (oqc_equipment_open_chamber (equipment, NULL)),
                    "Espec P-300 *");
  oqc_equipment_disconnect (equipment);

  g_assert_false (oqc_equipment_choose_chamber (equipment, "oven", NULL));
  g_assert_true (oqc_equipment_choose_chamber (equipment, "manual", NULL));
  g_assert_true (oqc_equipment_connect (equipment, profile, NULL));
  g_assert_cmpint (oqc_equipment_get_chamber_kind (equipment), ==, OQC_CHAMBER_MANUAL);
  g_assert_null (oqc_equipment_open_chamber (equipment, &error));
  test_assert_like (error->message, "*is manual;*");

  oqc_equipment_turn_dial (equipment, &(OqcClimate){ 60, 90 });
  oqc_equipment_wait_until (equipment, oqc_equipment_now_ns (equipment) + 60 * MINUTE, NULL, NULL);

  OqcClimate shown = oqc_equipment_read_dial (equipment);

  g_assert_cmpfloat_with_epsilon (shown.temperature_c, 60, 0.3);
  g_assert_cmpfloat_with_epsilon (shown.humidity_rh, 90, 1);
}

static void
add (const char *model, const char *name, GTestDataFunc func)
{
  g_autofree char *path = g_strdup_printf ("/chamber/%s/%s", model, name);

  g_test_add_data_func (path, model, func);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (models); i++)
    {
      add (models[i], "cycle", test_cycle);
      add (models[i], "fahrenheit", test_fahrenheit);
      add (models[i], "refusals", test_refusals);
      add (models[i], "alarms", test_alarms);
      add (models[i], "humidity-sensor", test_humidity_sensor);
      add (models[i], "lost-link", test_lost_link);
      add (models[i], "late-reply", test_late_reply);
      if (!g_str_equal (models[i], "f4t"))
        add (models[i], "pacing", test_pacing);
    }
  add ("espec-dry", "without-humidity", test_without_humidity);
  add ("f4-dry", "without-humidity", test_without_humidity);
  add ("f4t-dry", "without-humidity", test_without_humidity);
  add ("f4t", "alarm-of-several-values", test_alarm_of_several_values);
  add ("f4", "no-builders-settings", test_no_builders_settings);
  add ("f4t", "no-builders-settings", test_no_builders_settings);
  add ("f4t", "word-order", test_word_order);
  g_test_add_func ("/chamber/wrong-settings", test_wrong_settings);
  g_test_add_func ("/chamber/trace", test_trace);
  g_test_add_func ("/chamber/modules-feel-the-air", test_modules_feel_the_air);
  g_test_add_func ("/chamber/equipment", test_equipment);
  return g_test_run ();
}
