/* Good and faulty units, as the glass and the meter show them. */
#include "hw/virtual/oqc-virtual-chip.h"
#include "tests/virtual/rig.h"

typedef struct
{
  const char *name, *module, *supply;
  double display_volts, all_on_amps, logic_amps, logic_sleep_amps, pump_volts;
} Socket;

static const Socket sockets[] = {
  { "tw-external", TW, "external", 7.25, 10e-3, 180e-6, 1e-6 },
  { "tw-pump", TW, "pump", 3.8, 20e-3, 180e-6, 1e-6, 7.4 },
  { "n042-external", N042, "external", 9, 5e-3, 180e-6, 1e-6 },
  { "n042-pump", N042, "pump", 3.8, 22e-3, 180e-6, 1e-6, 9 },
  { "rb132", RB, "external", 15, 25e-3, 95e-6, 1e-6 },
  { "rgs", RGS, "external", 15, 32e-3, 95e-6, 1e-6 },
  { "aoc", AOC, "external", 12, 27e-3, 320e-6, 10e-6 },
};

static void
get_light_range (Rig *rig, guint *least, guint *most)
{
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (rig->bench);

  *least = 255;
  *most = 0;
  for (guint y = 0; y < rig->height; y++)
    for (guint x = 0; x < rig->width; x++)
      {
        *least = MIN (*least, oqc_frame_get (light, x, y, 0));
        *most = MAX (*most, oqc_frame_get (light, x, y, 0));
      }
}

static void
test_good_unit (gconstpointer data)
{
  const Socket *socket = data;
  g_autoptr (Rig) rig = rig_new_running (socket->module, socket->supply, NULL);
  guint least, most;

  rig_assert_rails_on (rig, rig->io_rail ? "logic vddio vcc" : "logic vcc");
  g_assert_cmpuint (rig_count_differences (rig, picture_all_off), ==, 0);
  rig_show (rig, picture_scatter);
  g_assert_cmpuint (rig_count_differences (rig, picture_scatter), ==, 0);
  rig_show (rig, picture_checkerboard);
  assert_near (rig_measure_display (rig), 0.52 * socket->all_on_amps, 0.08);

  rig_show (rig, picture_all_on);
  get_light_range (rig, &least, &most);
  assert_near (most, 240, 0.03);
  assert_near (least, most, 0.03);
  assert_near (rig_measure_display (rig), socket->all_on_amps, 0.05);
  assert_near (rig_measure (rig, C_LOGIC_AMPS, "CURR 1e-3"), socket->logic_amps, 0.05);
  assert_near (rig_measure (rig, C_LOGIC_VOLTS, "VOLT 10"), 2.8, 0.005);
  assert_near (rig_measure (rig, C_DISPLAY_VOLTS, "VOLT 100"), socket->display_volts, 0.005);
  if (rig->pump)
    g_assert_cmpfloat_with_epsilon (rig_measure (rig, C_PUMP_VOLTS, "VOLT 10"), socket->pump_volts,
                                    0.12);

  rig_sleep (rig);
  assert_near (rig_measure (rig, C_LOGIC_AMPS, "CURR 1e-4"), socket->logic_sleep_amps, 0.07);
  assert_near (rig_measure (rig, C_DISPLAY_AMPS, "CURR 1e-4"), 2e-6, 0.07);

  rig_power_down (rig);
  rig_assert_rails_on (rig, "");
  g_assert_true (oqc_virtual_bench_seat (rig->bench, NULL, 2, NULL));
  rig_assert_violations (rig, "");
}

static void
test_regulator_left_on_is_not_asleep (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);

  rig_command (rig, BYTES (0xAE));
  g_assert_cmpfloat (rig_measure (rig, C_LOGIC_AMPS, "CURR 1e-4"), >, 5e-6);
}

static void
test_pump_left_on_is_not_asleep (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, "pump", NULL);

  rig_command (rig, BYTES (0xAE));
  g_assert_cmpfloat (rig_measure (rig, C_DISPLAY_AMPS, "CURR 1e-3"), >, 10e-6);
}

static void
test_no_light_without_the_pump (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, "pump", NULL);

  rig_show (rig, picture_all_on);
  rig_command (rig, BYTES (0x8D, 0x10));
  g_assert_cmpuint (rig_count_differences (rig, picture_all_off), ==, 0);
}

static void
test_unfed_vcc_follows_the_logic_rail (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_set_supply (rig);
  rig_logic_on (rig);
  g_assert_cmpfloat_with_epsilon (rig_measure (rig, C_DISPLAY_VOLTS, "VOLT 10"), 2.3, 0.2);
}

static void
test_noise_lights_after_the_delay (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });

  rig_set_supply (rig);
  rig_logic_on (rig);
  rig_reset (rig);
  rig_init (rig);
  rig_vcc_on (rig);
  rig_command (rig, BYTES (0xAF));
  rig_wait_ms (rig, 195);
  g_assert_cmpuint (rig_count_differences (rig, picture_all_off), ==, 0);
  rig_wait_ms (rig, 10);
  g_assert_cmpuint (rig_count_differences (rig, picture_all_off), >, 128 * 96 / 2);
  g_assert_cmpuint (rig_count_differences (rig, picture_all_on), >, 0);
}

static guint
picture_ramp (guint x, guint y)
{
  return x % 16;
}

static void
test_greys_follow_table_and_contrast (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);
  g_autoptr (OqcFrame) rated = NULL;
  g_autoptr (OqcFrame) dimmed = NULL;

  rig_show (rig, picture_ramp);
  rated = oqc_virtual_bench_look (rig->bench);
  assert_near (oqc_frame_get (rated, 4, 0, 0), 240.0 * 0x0B / 0x3F, 0.05);
  assert_near (oqc_frame_get (rated, 9, 0, 0), 240.0 * 0x20 / 0x3F, 0.05);

  rig_command (rig, BYTES (0x81, 0x70));
  dimmed = oqc_virtual_bench_look (rig->bench);
  assert_near (oqc_frame_get (dimmed, 15, 0, 0), 120, 0.05);
}

static guint
picture_scatter_turned (guint x, guint y)
{
  return picture_scatter (127 - x, 95 - y);
}

static void
test_remap_turns_the_picture (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);

  rig_command (rig, BYTES (0xA0, 0x42, 0xA2, 0x60));
  rig_show (rig, picture_scatter);
  g_assert_cmpuint (rig_count_differences (rig, picture_scatter_turned), ==, 0);
}

static guint
picture_window (guint x, guint y)
{
  return (x == 10 && y == 0) || (x == 11 && y == 1) || (x == 10 && y == 10);
}

static void
test_horizontal_addressing_wraps_in_its_window (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, NULL, NULL);

  rig_command (rig, BYTES (0x20, 0x00, 0x21, 10, 11, 0x22, 0, 1));
  rig_data (rig, BYTES (0xFF, 0x02, 0x04, 0x00, 0x01));
  g_assert_cmpuint (rig_count_differences (rig, picture_window), ==, 0);
}

static void
test_wrong_com_layout_garbles (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, NULL, NULL);

  rig_show (rig, picture_scatter);
  rig_command (rig, BYTES (0xDA, 0x12));
  g_assert_cmpuint (rig_count_differences (rig, picture_scatter), >, 300);
}

/* From the example tables of the controllers' manuals. */
static void
test_row_mapping (void)
{
  static const struct
  {
    OqcScan scan;
    int line_and_row[5][2];
  } vectors[] = {
    { { 64, 56, 8, 0, FALSE }, { { 0, 8 }, { 47, 55 }, { 48, -1 }, { 55, -1 }, { 56, 0 } } },
    { { 64, 48, 8, 16, TRUE }, { { 0, -1 }, { 7, -1 }, { 8, 63 }, { 55, 16 }, { 56, -1 } } },
    { { 128, 90, 40, 0, FALSE }, { { 0, 40 }, { 49, 89 }, { 50, -1 }, { 87, -1 }, { 88, 0 } } },
    { { 128, 128, 0, 120, TRUE },
      { { 119, 0 }, { 118, 1 }, { 120, 127 }, { 0, 119 }, { 127, 120 } } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (vectors); i++)
    for (guint j = 0; j < G_N_ELEMENTS (vectors[i].line_and_row); j++)
      g_assert_cmpint (oqc_scan_get_row (&vectors[i].scan, vectors[i].line_and_row[j][0]), ==,
                       vectors[i].line_and_row[j][1]);

  g_assert_cmpuint (oqc_com_layout_get_pin ((OqcComLayout){ FALSE, FALSE }, 64, 5), ==, 5);
  g_assert_cmpuint (oqc_com_layout_get_pin ((OqcComLayout){ FALSE, TRUE }, 64, 5), ==, 37);
  g_assert_cmpuint (oqc_com_layout_get_pin ((OqcComLayout){ TRUE, FALSE }, 64, 5), ==, 34);
  g_assert_cmpuint (oqc_com_layout_get_pin ((OqcComLayout){ TRUE, TRUE }, 64, 5), ==, 2);
}

static guint
picture_holed (guint x, guint y)
{
  return y != 5 && x != 70 && !(x == 3 && y == 14);
}

static void
test_dead_pixels (gconstpointer data)
{
  const Socket *socket = data;
  const char *faults[] = { "missing-row=5", "missing-column=70", "dark-pixel=3,14", NULL };
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ socket->module, NULL, socket->supply });

  g_assert_true (oqc_virtual_bench_seat (rig->bench, faults, 1, NULL));
  rig_power_up (rig);
  rig_show (rig, picture_all_on);
  g_assert_cmpuint (rig_count_differences (rig, picture_holed), ==, 0);
}

static void
test_picture_faults (gconstpointer data)
{
  const Socket *socket = data;
  g_autoptr (Rig) line = rig_new_running (socket->module, socket->supply, "bright-line");
  g_autoptr (Rig) shorted = rig_new_running (socket->module, socket->supply, "pixel-short");
  g_autoptr (Rig) wrong = rig_new_running (socket->module, socket->supply, "wrong-display");
  g_autoptr (Rig) uneven = rig_new_running (socket->module, socket->supply, "non-uniform");
  guint least, most;

  g_assert_cmpuint (rig_count_differences (line, picture_all_off), ==, line->width);

  g_assert_cmpuint (rig_count_differences (shorted, picture_all_off), ==, 0);
  rig_show (shorted, picture_checkerboard);
  g_assert_cmpuint (rig_count_differences (shorted, picture_checkerboard), ==, 2);

  g_assert_cmpuint (rig_count_differences (wrong, picture_all_off), ==, 0);
  rig_show (wrong, picture_all_on);
  g_assert_cmpuint (rig_count_differences (wrong, picture_all_on), ==, 0);
  rig_show (wrong, picture_scatter);
  g_assert_cmpuint (rig_count_differences (wrong, picture_scatter), >,
                    wrong->width * wrong->height / 4);

  rig_show (uneven, picture_all_on);
  get_light_range (uneven, &least, &most);
  assert_near (least, 0.55 * most, 0.05);
}

static void
test_current_faults (gconstpointer data)
{
  const Socket *socket = data;
  g_autoptr (Rig) dark = rig_new_running (socket->module, socket->supply, "no-display");
  g_autoptr (Rig) hungry = rig_new_running (socket->module, socket->supply, "icc=40");
  g_autoptr (Rig) leaky = rig_new_running (socket->module, socket->supply, "sleep-leak=10.5");

  rig_show (dark, picture_all_on);
  g_assert_cmpuint (rig_count_differences (dark, picture_all_off), ==, 0);
  g_assert_cmpfloat (rig_measure_display (dark), <, 0.1e-3);
  assert_near (rig_measure (dark, C_LOGIC_AMPS, "CURR 1e-3"), socket->logic_amps, 0.05);

  rig_show (hungry, picture_all_on);
  assert_near (rig_measure_display (hungry), 40e-3, 0.001);
  rig_assert_violations (hungry, "");

  rig_sleep (leaky);
  assert_near (rig_measure (leaky, C_DISPLAY_AMPS, "CURR 1e-4"), 10.5e-6, 0.002);
}

static void
test_vcc_short (gconstpointer data)
{
  const Socket *socket = data;
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ socket->module, NULL, socket->supply });

  rig_seat (rig, "vcc-short");
  rig_set_supply (rig);
  rig_logic_on (rig);
  rig_reset (rig);
  g_assert_cmpstr (rig_ask (rig, rig->supply, ":OUTP:MODE? CH2"), ==, "CV");
  rig_vcc_on (rig);
  g_assert_cmpstr (rig_ask (rig, rig->supply, ":OUTP:MODE? CH2"), ==, "CC");
  g_assert_cmpfloat (rig_ask_number (rig, rig->supply, ":MEAS:VOLT? CH2"), <, 0.5);
  assert_near (rig_ask_number (rig, rig->supply, ":MEAS:CURR? CH2"), 0.1, 0.1);
  rig_power_down (rig);
  rig_assert_violations (rig, "");
}

static void
test_absent (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_seat (rig, "absent");
  rig_set_supply (rig);
  rig_logic_on (rig);
  rig_reset (rig);
  g_assert_false (rig_i2c (rig, BYTES (0x78)));
  g_assert_cmpfloat_with_epsilon (rig_measure (rig, C_LOGIC_AMPS, "CURR 1e-4"), 0, 0.05e-6);
}

static void
test_flaws_are_handed_out (void)
{
  const char *faults[] = { "flaw=crack", "icc=3", "flaw=spot:a=0.3,b=0.1", NULL };
  g_autoptr (OqcVirtualBench) bench = oqc_virtual_bench_new (&(OqcVirtualSetup){ 0 }, NULL);

  g_assert_null (oqc_virtual_bench_get_flaws (bench)[0]);
  g_assert_true (oqc_virtual_bench_seat (bench, faults, 1, NULL));
  g_assert_cmpstrv (oqc_virtual_bench_get_flaws (bench),
                    ((const char *[]){ "crack", "spot:a=0.3,b=0.1", NULL }));
}

static void
test_bad_input_is_refused (void)
{
  static const char *const faults[] = { "",
                                        "haunted",
                                        "missing-row=16",
                                        "missing-row=-1",
                                        "missing-row=",
                                        "missing-column=96",
                                        "dark-pixel=1",
                                        "dark-pixel=0,16",
                                        "dark-pixel=1,2,3",
                                        "icc=",
                                        "icc=-1",
                                        "icc=nan",
                                        "icc=4mA",
                                        "sleep-leak=1e9",
                                        "flaw=",
                                        "bright-line=3" };
  static const OqcVirtualSetup setups[] = { { "SH1106" }, { TW, "spi4" }, { RB, NULL, "pump" } };
  g_autoptr (OqcVirtualBench) bench = oqc_virtual_bench_new (&(OqcVirtualSetup){ TW }, NULL);
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++, g_clear_error (&error))
    {
      g_assert_false (
          oqc_virtual_bench_seat (bench, (const char *[]){ faults[i], NULL }, 1, &error));
      g_assert_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID);
    }
  for (guint i = 0; i < G_N_ELEMENTS (setups); i++, g_clear_error (&error))
    {
      g_assert_null (oqc_virtual_bench_new (&setups[i], &error));
      g_assert_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID);
    }
  g_assert_false (oqc_virtual_bench_set_trouble (bench, "haunted", TRUE, &error));
  g_assert_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID);
}

static void
add_for_each_socket (const char *name, GTestDataFunc test)
{
  for (guint i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      g_autofree char *path = g_strdup_printf ("%s/%s", name, sockets[i].name);

      g_test_add_data_func (path, &sockets[i], test);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_for_each_socket ("/good", test_good_unit);
  g_test_add_func ("/sleep/regulator-left-on", test_regulator_left_on_is_not_asleep);
  g_test_add_func ("/sleep/pump-left-on", test_pump_left_on_is_not_asleep);
  g_test_add_func ("/power/no-light-without-pump", test_no_light_without_the_pump);
  g_test_add_func ("/power/esd-diode", test_unfed_vcc_follows_the_logic_rail);
  g_test_add_func ("/glass/noise-after-delay", test_noise_lights_after_the_delay);
  g_test_add_func ("/glass/greys", test_greys_follow_table_and_contrast);
  g_test_add_func ("/glass/remap", test_remap_turns_the_picture);
  g_test_add_func ("/glass/window", test_horizontal_addressing_wraps_in_its_window);
  g_test_add_func ("/glass/com-layout", test_wrong_com_layout_garbles);
  g_test_add_func ("/glass/row-mapping", test_row_mapping);
  add_for_each_socket ("/fault/dead-pixels", test_dead_pixels);
  add_for_each_socket ("/fault/picture", test_picture_faults);
  add_for_each_socket ("/fault/current", test_current_faults);
  add_for_each_socket ("/fault/vcc-short", test_vcc_short);
  g_test_add_func ("/fault/absent", test_absent);
  g_test_add_func ("/fault/flaws", test_flaws_are_handed_out);
  g_test_add_func ("/bad-input", test_bad_input_is_refused);
  return g_test_run ();
}
