/* A unit from the cosmetic check to power-down, through the real drivers on the virtual bench. */
#include "pattern-library/oqc-pattern.h"
#include "tests/oqc-test-rig.h"

typedef struct
{
  OqcVirtualSetup setup;
  double most_ma; /* the datasheet's limit with all pixels on */
} Socket;

static const Socket sockets[] = {
  { { TW, "i2c", "external" }, 15 },     { { TW, "i2c", "pump" }, 28 },
  { { N042, "i2c", "external" }, 10 },   { { N042, "i2c", "pump" }, 25 },
  { { N042, "spi4", "external" }, 10 },  { { N042, "spi4", "pump" }, 25 },
  { { RB, "i2c", "external" }, 30 },     { { RB, "spi4", "external" }, 30 },
  { { RB, "8080", "external" }, 30 },    { { RB, "6800", "external" }, 30 },
  { { RGS, "i2c", "external" }, 34 },    { { RGS, "spi4", "external" }, 34 },
  { { RGS, "8080", "external" }, 34 },   { { RGS, "6800", "external" }, 34 },
  { { AOC, "spi3", "external" }, 33.8 }, { { AOC, "spi4", "external" }, 33.8 },
  { { AOC, "8080", "external" }, 33.8 }, { { AOC, "6800", "external" }, 33.8 },
};

/* Across what is unverified about the hardware. */
static void
test_good_units_pass (gconstpointer socket)
{
  for (guint variant = 0; variant < 2; variant++)
    {
      OqcVirtualSetup setup = ((const Socket *) socket)->setup;

      setup.pin_command_ns = variant == 0 ? 50 : 500;
      setup.supply_pulls_down = variant == 1;

      g_autoptr (TestRig) rig = test_rig_open (&setup);

      g_assert_true (oqc_virtual_bench_seat (rig->bench, NULL, 10 + variant, NULL));

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

      g_assert_cmpstr (run->reason, ==, "");
      for (guint i = 0; i < run->steps->len; i++)
        g_assert_cmpint (((OqcStepResult *) run->steps->pdata[i])->status, ==, OQC_STATUS_PASS);
      test_rig_assert_safe (rig);
    }
}

static void
test_faults_fail_under_their_names (gconstpointer socket)
{
  const char *const cases[][2] = {
    { "no-display", "*no-display" },
    { "missing-row=5", "missing-line" },
    { "missing-column=70", "missing-line" },
    { "bright-line", "*bright-line" },
    { "pixel-short", "pixel-short*" },
    { "dark-pixel=3,15", "dark-pixel" },
    { "wrong-display", "*wrong-display" },
    { "non-uniform", "*non-uniform" },
    { "icc=40", "*high-current" },
    { "icc=1", "no-display*" },
    { "icc=300", "short-circuit" },
    { "sleep-leak=50", "sleep-current" },
    { "sleep-leak=9000", "*sleep-current" },
    { "vcc-short", "short-circuit" },
    { "absent", "no-response" },
    { "flaw=crack", "crack" },
    { "dim", "low-luminance*" },
    { "tint", "wrong-colour*" },
  };
  g_autoptr (TestRig) rig = test_rig_open (socket);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_test_message ("%s", cases[i][0]);
      test_rig_seat (rig, cases[i][0]);
      test_rig_assert_unit (rig, cases[i][1]);
    }
  if (oqc_bus_kind_is_parallel (rig->profile->module.bus.kind))
    {
      test_rig_seat (rig, "ram-bit");
      test_rig_assert_unit (rig, "*ram-fault*");
    }
}

static void
test_just_inside_and_just_outside (gconstpointer data)
{
  const Socket *socket = data;
  g_autoptr (TestRig) rig = test_rig_open (&socket->setup);
  const char *step = rig->profile->module.uses_pump ? "ibat" : "icc";

  for (int outside = FALSE; outside <= TRUE; outside++)
    {
      g_autofree char *fault =
          g_strdup_printf ("icc=%.3f", socket->most_ma * (outside ? 1.005 : 0.995));

      test_rig_seat (rig, fault);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

      g_test_message ("%s: %s", fault, run->reason);
      g_assert_cmpint (test_find_step (run, step)->status, ==,
                       outside ? OQC_STATUS_FAIL : OQC_STATUS_PASS);
      g_assert_cmpint (run->outcome, ==, outside ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS);

      test_rig_seat (rig, outside ? "sleep-leak=10.2" : "sleep-leak=9.8");
      test_rig_assert_unit (rig, outside ? "sleep-current" : NULL);
    }
}

static void
test_glass_is_pixel_exact (gconstpointer socket)
{
  const char *const patterns[] = { "orientation", "border",       "row=1",         "column=2",
                                   "lit=30",      "vertical-odd", "horizontal-odd" };
  g_autoptr (TestRig) rig = test_rig_open (socket);
  const OqcFormat *format = &rig->profile->module.window.format;

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));

  g_autoptr (OqcFrame) cleared = oqc_virtual_bench_look (rig->bench);

  g_assert_cmpuint (oqc_frame_count_lit (cleared), ==, 0);
  for (gsize i = 0; i < G_N_ELEMENTS (patterns); i++)
    {
      g_autoptr (OqcFrame) frame = oqc_pattern_draw (patterns[i], format, NULL);

      g_assert_true (oqc_interlock_show (rig->interlock, frame, NULL));

      g_autoptr (OqcFrame) light = oqc_virtual_bench_look (rig->bench);

      for (guint y = 0; y < format->height; y++)
        for (guint x = 0; x < format->width; x++)
          for (guint channel = 0; channel < format->channels; channel++)
            g_assert_cmpint (oqc_frame_get (light, x, y, channel) > 0, ==,
                             oqc_frame_get (frame, x, y, channel) > 0);
    }
}

static void
test_a_frame_is_a_few_transfers (gconstpointer socket)
{
  g_autoptr (TestRig) rig = test_rig_open (socket);
  const OqcModuleSpec *module = &rig->profile->module;
  g_autoptr (OqcFrame) frame = oqc_pattern_draw ("all-on", &module->window.format, NULL);
  /* A large frame's acknowledges overfill the adapter's FIFO, and a parallel one takes many
   * commands. */
  gboolean is_long = module->window.format.depth > 1 && module->bus.kind != OQC_BUS_SPI3
                     && module->bus.kind != OQC_BUS_SPI4;

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));

  guint64 before = oqc_virtual_bench_get_usb_transfers (rig->bench);

  g_assert_true (oqc_interlock_show (rig->interlock, frame, NULL));
  g_assert_cmpuint (oqc_virtual_bench_get_usb_transfers (rig->bench) - before, <=,
                    is_long ? 60 : 4);
}

static void
test_nobody_looking_cannot_pass (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });
  g_autoptr (OqcRun) run =
      oqc_runner_run (rig->interlock, rig->profile, NULL, &(OqcInspector){ 0 }, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_INCOMPLETE);
  test_assert_like (run->reason, "Not done: cosmetic, all-on*orientation (nobody*");
}

static void
test_a_supply_alone_judges_no_current (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&sockets[0].setup);

  g_clear_pointer (&rig->fixture->meter.serial, g_free);
  test_rig_connect (rig);

  g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_INCOMPLETE);
  test_assert_like (run->reason, "Not done: idd, icc, idd-sleep, icc-sleep (*");
  test_assert_like (test_find_step (run, "idd")->note,
                    "not measurable: the supply's read-back may be off by 5 mA*");
  test_rig_assert_safe (rig);
}

int
main (int argc, char **argv)
{
  const struct
  {
    const char *name;
    GTestDataFunc test;
  } for_each_socket[] = {
    { "good", test_good_units_pass },
    { "faults", test_faults_fail_under_their_names },
    { "limits", test_just_inside_and_just_outside },
    { "glass", test_glass_is_pixel_exact },
    { "transfers", test_a_frame_is_a_few_transfers },
  };

  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (for_each_socket); i++)
    for (const Socket *socket = sockets; socket < sockets + G_N_ELEMENTS (sockets); socket++)
      {
        g_autofree char *path =
            g_strjoin ("/", "/unit", for_each_socket[i].name, socket->setup.module,
                       socket->setup.bus, socket->setup.supply, NULL);

        if (i == 0 || test_takes_round ())
          g_test_add_data_func (path, socket, for_each_socket[i].test);
      }

  g_test_add_func ("/unit/nobody-looking", test_nobody_looking_cannot_pass);
  g_test_add_func ("/unit/supply-alone", test_a_supply_alone_judges_no_current);
  return g_test_run ();
}
