/* Pixels may fill the wait after a module is woken. Nothing else may cut it short. */
#include "tests/oqc-test-rig.h"

#include <string.h>

/* The SSD1351's time from AF to light. */
#define TO_LIGHT_NS (200 * OQC_MS)

static gint64
now_ns (TestRig *rig)
{
  return rig->host->now_ns (rig->host);
}

static TestRig *
open_asleep (void)
{
  TestRig *rig = test_rig_open (&(OqcVirtualSetup){ AOC, "8080" });

  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  /* The light meter's first reading is slow enough to outlast the wait by itself. */
  g_assert_true (oqc_interlock_measure_light (rig->interlock, &(OqcLight){ 0 }, NULL, NULL));
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_SLEEP, NULL, NULL));
  return rig;
}

static gboolean
wait_no_time (OqcInterlock *interlock)
{
  return oqc_interlock_act (interlock, &(OqcAction){ OQC_ACTION_WAIT }, NULL, NULL);
}

static gboolean
send_no_op (OqcInterlock *interlock)
{
  g_autoptr (GBytes) no_op = g_bytes_new_static ("\xE3", 1);

  return oqc_interlock_send_raw (interlock, no_op, NULL, NULL);
}

static gboolean
read_current (OqcInterlock *interlock)
{
  OqcReading reading = { 0 };

  return oqc_interlock_measure (interlock, OQC_RAIL_DISPLAY, OQC_CURRENT, 0.03, &reading, NULL)
         && reading.value > 0.02;
}

static gboolean
read_light (OqcInterlock *interlock)
{
  OqcLight light = { 0 };

  return oqc_interlock_measure_light (interlock, &light, NULL, NULL) && light.luminance > 80;
}

static gboolean
confirm_rails (OqcInterlock *interlock)
{
  return oqc_interlock_confirm_rails (interlock, NULL);
}

static void
test_only_pixels_go_ahead (void)
{
  static gboolean (*const others[]) (OqcInterlock *) = { wait_no_time, send_no_op, read_current,
                                                         read_light, confirm_rails };

  for (gsize i = 0; i < G_N_ELEMENTS (others); i++)
    {
      g_autoptr (TestRig) rig = open_asleep ();
      g_autoptr (OqcFrame) black = oqc_frame_new (&rig->profile->module.window.format);
      g_autoptr (OqcFrame) white = oqc_frame_new_inverse (black);

      g_assert_true (oqc_interlock_begin_waking (rig->interlock, NULL, NULL));

      gint64 woken_ns = now_ns (rig);

      g_assert_true (oqc_interlock_show (rig->interlock, white, NULL));
      g_assert_cmpint (now_ns (rig) - woken_ns, <, TO_LIGHT_NS / 10);
      g_assert_true (others[i](rig->interlock));
      g_assert_cmpint (now_ns (rig) - woken_ns, >=, TO_LIGHT_NS);
      g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
      test_rig_assert_safe (rig);
    }
}

static gint64
time_power_down (gboolean is_waking)
{
  g_autoptr (TestRig) rig = open_asleep ();

  g_assert_true (oqc_interlock_begin_waking (rig->interlock, NULL, NULL));
  g_assert_true (is_waking || wait_no_time (rig->interlock));

  gint64 start_ns = now_ns (rig);

  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
  test_rig_assert_safe (rig);
  return now_ns (rig) - start_ns;
}

static void
test_a_power_down_does_not_wait (void)
{
  g_assert_cmpint (time_power_down (TRUE), <, time_power_down (FALSE) + TO_LIGHT_NS / 10);
}

static void
test_a_wait_after_another_command_is_kept (void)
{
  g_autoptr (TestRig) rig = open_asleep ();
  GArray *wake = rig->profile->module.sequences[OQC_SEQUENCE_WAKE];
  OqcAction regulator_on = g_array_index (wake, OqcAction, 0);
  gint64 start_ns = now_ns (rig);

  g_bytes_ref (regulator_on.commands);
  g_array_insert_val (wake, wake->len - 1, regulator_on);
  g_assert_true (oqc_interlock_begin_waking (rig->interlock, NULL, NULL));
  g_assert_cmpint (now_ns (rig) - start_ns, >=, TO_LIGHT_NS);
}

static void
test_the_regulator_gets_its_time_whatever_is_asked (void)
{
  /* What starts it, and what follows at once; NULL for a picture. */
  static const char *const cases[][2] = { { "\xAB\x01\xAF", "\xE3" },
                                          { "\xAB\x01", "\xAF" },
                                          { "\xE3\xAB\x01", NULL },
                                          { "\xFD\x16\xAB\x01\xFD\x12\xAB\x01\xAF", NULL } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig = open_asleep ();
      g_autoptr (OqcFrame) black = oqc_frame_new (&rig->profile->module.window.format);

      for (gsize j = 0; j < 2 && cases[i][j] != NULL; j++)
        {
          g_autoptr (GBytes) commands = g_bytes_new_static (cases[i][j], strlen (cases[i][j]));

          g_assert_true (oqc_interlock_act (
              rig->interlock, &(OqcAction){ OQC_ACTION_SEND, .commands = commands }, NULL, NULL));
        }
      g_assert_true (oqc_interlock_show (rig->interlock, black, NULL));
      g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
      test_rig_assert_safe (rig);
    }
}

static gint64 slept_ns, ram_tested_ns;

static void
note_time (gpointer rig, const OqcStep *step, OqcStepResult *result)
{
  if (step->asleep)
    slept_ns = now_ns (rig);
  if (step->kind == OQC_STEP_RAM)
    ram_tested_ns = now_ns (rig);
}

static void
test_the_ram_is_tested_meanwhile (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ AOC, "6800" });
  g_autoptr (OqcRun) run = test_rig_run (rig, &(OqcInspector){ .step_done = note_time }, NULL);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_PASS);
  g_assert_cmpint (ram_tested_ns, >, slept_ns);
  g_assert_cmpint (ram_tested_ns - slept_ns, <, TO_LIGHT_NS);
  test_rig_assert_safe (rig);
}

static guint n_slept_inverted;

static void
look_back (gpointer data, const OqcStep *step, OqcStepResult *result)
{
  g_autoptr (OqcFrame) glass = oqc_virtual_bench_look_back (((TestRig *) data)->bench);

  n_slept_inverted += step->asleep && oqc_frame_get (glass, 0, 0, 0) == 0;
}

/* The second step's picture takes a wake, which here undoes the inversion that both ask for. */
static void
test_conditions_are_set_again_between_two_sleeps (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });
  OqcAction *wake = (OqcAction *) rig->profile->module.sequences[OQC_SEQUENCE_WAKE]->data;

  g_bytes_unref (wake->commands);
  wake->commands = g_bytes_new_static ("\xA6\xAF", 2);
  for (guint i = 0; i < rig->profile->steps->len; i++)
    {
      OqcStep *step = rig->profile->steps->pdata[i];

      if (!step->asleep)
        continue;
      step->before = g_bytes_new_static ("\xA7", 1);
      step->after = g_bytes_new_static ("\xA6", 1);
      g_free (step->pattern);
      step->pattern = g_strdup (step->name);
    }
  oqc_run_free (test_rig_run (rig, &(OqcInspector){ .step_done = look_back }, NULL));
  g_assert_cmpuint (n_slept_inverted, ==, 2);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/waking/pixels", test_only_pixels_go_ahead);
  g_test_add_func ("/waking/power-down", test_a_power_down_does_not_wait);
  g_test_add_func ("/waking/other-wait", test_a_wait_after_another_command_is_kept);
  g_test_add_func ("/waking/regulator", test_the_regulator_gets_its_time_whatever_is_asked);
  g_test_add_func ("/waking/ram", test_the_ram_is_tested_meanwhile);
  g_test_add_func ("/waking/two-sleeps", test_conditions_are_set_again_between_two_sleeps);
  return g_test_run ();
}
