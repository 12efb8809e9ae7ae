/* Luminance, colour and the currents that go with them, against the datasheets' typical values. */
#include "tests/virtual/rig.h"

#define COLOUR_TOLERANCE 0.007

typedef struct
{
  const char *module;
  double luminance, x, y;
} White;

static const White whites[] = {
  { TW, 150, 0.32, 0.35 }, { N042, 430, 0.32, 0.35 }, { RB, 100, 0.28, 0.32 },
  { RGS, 90, 0.27, 0.29 }, { AOC, 100, 0.30, 0.33 },
};

static void
assert_colour (Rig *rig, double x, double y)
{
  OqcVirtualLight light = oqc_virtual_bench_measure_light (rig->bench);

  g_assert_cmpfloat_with_epsilon (light.x, x, COLOUR_TOLERANCE);
  g_assert_cmpfloat_with_epsilon (light.y, y, COLOUR_TOLERANCE);
}

static Rig *
new_lit (const char *module, const char *fault)
{
  Rig *rig = rig_new_running (module, NULL, fault);

  rig_show (rig, picture_all_on);
  return rig;
}

static void
test_white (gconstpointer data)
{
  const White *white = data;
  g_autoptr (Rig) rig = rig_new_running (white->module, NULL, NULL);

  g_assert_cmpfloat (rig_get_luminance (rig), <, 0.01);
  rig_show (rig, picture_checkerboard);
  assert_near (rig_get_luminance (rig), white->luminance / 2, 0.02);
  rig_show (rig, picture_all_on);
  assert_near (rig_get_luminance (rig), white->luminance, 0.02);
  assert_colour (rig, white->x, white->y);
  rig_sleep (rig);
  g_assert_cmpfloat (rig_get_luminance (rig), <, 0.01);
}

static void
test_optical_faults (gconstpointer data)
{
  const White *white = data;
  g_autoptr (Rig) good = new_lit (white->module, NULL);
  g_autoptr (Rig) dim = new_lit (white->module, "dim");
  g_autoptr (Rig) tinted = new_lit (white->module, "tint");
  g_autoptr (Rig) uneven = new_lit (white->module, "non-uniform");

  assert_near (rig_get_luminance (dim), white->luminance / 2, 0.02);
  assert_near (rig_measure_display (dim), rig_measure_display (good), 0.001);
  assert_colour (dim, white->x, white->y);
  assert_near (rig_get_luminance (tinted), white->luminance, 0.02);
  assert_colour (tinted, white->x + 0.08, white->y - 0.08);
  assert_near (rig_get_luminance (uneven), white->luminance, 0.02);
}

static void
test_stuck_bit_shows (gconstpointer data)
{
  g_autoptr (Rig) rig = new_lit (((const White *) data)->module, "ram-bit");
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (rig->bench);
  guint darker = 0;

  for (guint y = 0; y < rig->height; y++)
    for (guint x = 0; x < rig->width; x++)
      darker += oqc_frame_get (light, x, y, rig_is (rig, AOC) ? 1 : 0) < 130;
  g_assert_cmpuint (darker, ==, 1);
}

static void
test_primaries (void)
{
  static const struct
  {
    guint16 rgb565;
    double x, y;
  } primaries[] = { { 0xF800, 0.64, 0.34 }, { 0x07E0, 0.31, 0.62 }, { 0x001F, 0.14, 0.16 } };
  g_autoptr (Rig) rig = rig_new_running (AOC, NULL, NULL);

  for (guint i = 0; i < G_N_ELEMENTS (primaries); i++)
    {
      g_autoptr (OqcFrame) light = NULL;

      rig_show_colour (rig, picture_all_on, primaries[i].rgb565);
      assert_colour (rig, primaries[i].x, primaries[i].y);
      light = oqc_virtual_bench_look (rig->bench);
      for (guint channel = 0; channel < 3; channel++)
        g_assert_cmpfloat_with_epsilon (oqc_frame_get (light, 5, 5, channel),
                                        channel == i ? 240 : 0, 8);
    }

  /* Without the colour swap, red comes out blue. */
  rig_command (rig, BYTES (0xA0, 0x70));
  rig_show_colour (rig, picture_all_on, primaries[0].rgb565);
  assert_colour (rig, primaries[2].x, primaries[2].y);
}

static guint
picture_tenth (guint x, guint y)
{
  return (y * 128 + x) % 10 == 0 ? 15 : 0;
}

static guint
picture_three_tenths (guint x, guint y)
{
  return (y * 128 + x) % 10 < 3 ? 15 : 0;
}

/* The unit's spread scales its currents alike, but for the dark current's own and the warm-up. */
static void
test_colour_currents (void)
{
  g_autoptr (Rig) rig = new_lit (AOC, NULL);
  double spread = rig_measure_display (rig) / 27.0e-3;

  rig_show (rig, picture_checkerboard);
  assert_near (rig_measure_display (rig), 13.9e-3 * spread, 0.015);
  rig_show (rig, picture_three_tenths);
  assert_near (rig_measure_display (rig), 8.6e-3 * spread, 0.02);
}

static void
test_standby (void)
{
  g_autoptr (Rig) rig = new_lit (RGS, NULL);
  double spread = rig_measure_display (rig) / 32e-3;

  rig_command (rig, BYTES (0x81, 0x9B));
  assert_near (rig_get_luminance (rig), 100, 0.02);
  rig_command (rig, BYTES (0x81, 0x14));
  assert_near (rig_get_luminance (rig), 20, 0.02);
  rig_show (rig, picture_tenth);
  assert_near (rig_measure_display (rig), 3e-3 * spread, 0.1);
}

static void
test_reference_current_and_pump_levels (void)
{
  g_autoptr (Rig) rig = rig_new_running (N042, "pump", NULL);

  rig_show (rig, picture_all_on);
  rig_command (rig, BYTES (0x8D, 0x14));
  rig_discharge (rig, C_PUMP_VOLTS);
  assert_near (rig_measure (rig, C_PUMP_VOLTS, "VOLT 10"), 7.5, 0.015);
  rig_command (rig, BYTES (0x8D, 0x94));
  assert_near (rig_measure (rig, C_PUMP_VOLTS, "VOLT 10"), 8.5, 0.015);

  rig_command (rig, BYTES (0xAD, 0x10));
  assert_near (rig_get_luminance (rig), 430.0 * 150 / 240, 0.02);
  rig_command (rig, BYTES (0xAD, 0x00));
  g_assert_cmpfloat (rig_get_luminance (rig), <, 20);
}

static void
add_for_each_module (const char *name, GTestDataFunc test)
{
  for (guint i = 0; i < G_N_ELEMENTS (whites); i++)
    {
      g_autofree char *path = g_strjoin ("/", name, whites[i].module, NULL);

      g_test_add_data_func (path, &whites[i], test);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_for_each_module ("/white", test_white);
  add_for_each_module ("/fault/optical", test_optical_faults);
  add_for_each_module ("/fault/ram-bit", test_stuck_bit_shows);
  g_test_add_func ("/colour/primaries", test_primaries);
  g_test_add_func ("/colour/currents", test_colour_currents);
  g_test_add_func ("/standby", test_standby);
  g_test_add_func ("/ssd1315", test_reference_current_and_pump_levels);
  return g_test_run ();
}
