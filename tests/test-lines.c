/* The line check: its search on a glass of plain sums, and the whole of it on the virtual bench. */
#include "sequences/oqc-line-check.h"
#include "sequences/oqc-line-search.h"
#include "tests/oqc-test-rig.h"

#define WIDTH 37
#define HEIGHT 64
#define CLEAN "no suspect line*"

/* Each line draws 100 uA times its weight. */
typedef struct
{
  double weights[OQC_N_AXES][HEIGHT];
  double drift; /* of all, with each reading */
  double jump_a, error_a;
  guint n_readings;
} Glass;

static Glass
make_glass (void)
{
  Glass glass = { .drift = 0.0005, .error_a = 5e-6 };

  for (guint i = 0; i < OQC_N_AXES * HEIGHT; i++)
    glass.weights[i / HEIGHT][i % HEIGHT] = 1 + 0.01 * (i * 7 % 11) - 0.05;
  return glass;
}

static gboolean
read_glass (gpointer data, const OqcLineSet *set, OqcReading *out, GError **error)
{
  Glass *glass = data;
  double amperes = 1e-3 + (glass->n_readings > 0 ? glass->jump_a : 0);

  for (guint i = set->first; i < (set->axis == OQC_AXIS_ROWS ? HEIGHT : WIDTH); i += set->stride)
    amperes += 100e-6 * glass->weights[set->axis][i];
  *out = (OqcReading){ amperes * (1 + glass->drift * glass->n_readings++), glass->error_a };
  return TRUE;
}

static void
assert_search (Glass *glass, const char *pattern)
{
  OqcLineAdvice advice = { 0 };

  glass->n_readings = 0;
  g_assert_true (
      oqc_line_search (&(OqcFormat){ WIDTH, HEIGHT, 1, 1 }, read_glass, glass, &advice, NULL));

  g_autofree char *text = oqc_line_advice_describe (&advice);

  test_assert_like (text, pattern);
}

static void
test_every_line (void)
{
  Glass good = make_glass ();

  assert_search (&good, CLEAN);
  g_assert_cmpuint (good.n_readings, ==, OQC_LINE_SEARCH_READINGS);
  for (guint i = 0; i < HEIGHT + WIDTH; i++)
    {
      OqcAxis axis = i < HEIGHT ? OQC_AXIS_ROWS : OQC_AXIS_COLUMNS;
      const char *word = i < HEIGHT ? "row" : "column";
      guint line = i % HEIGHT;
      g_autofree char *dead = g_strdup_printf ("%s %u is dark or stuck on", word, line);
      g_autofree char *shorted =
          g_strdup_printf ("%s %u seems shorted; %s %u seems shorted", word, line - 1, word, line);
      Glass glass = make_glass ();

      glass.weights[axis][line] = 0;
      assert_search (&glass, dead);
      if (line == 0)
        continue;
      glass.weights[axis][line - 1] = glass.weights[axis][line] = 2;
      assert_search (&glass, shorted);
    }
}

static void
test_several_lines (void)
{
  Glass glass = make_glass ();

  glass.weights[OQC_AXIS_ROWS][9] = glass.weights[OQC_AXIS_ROWS][10] = 0;
  glass.weights[OQC_AXIS_ROWS][11] = glass.weights[OQC_AXIS_COLUMNS][36] = 0;
  assert_search (&glass, "row 9 is*; row 10 is*; row 11 is*; column 36 is dark or stuck on");
  for (guint i = 0; i < HEIGHT; i += OQC_LINE_GROUPS)
    glass.weights[OQC_AXIS_ROWS][i] = 0;
  assert_search (&glass, "row *; the glass has too many uneven lines to name them all");
}

static void
test_doubts (void)
{
  Glass coarse = make_glass (), unsteady = make_glass (), uneven = make_glass ();

  coarse.weights[OQC_AXIS_ROWS][3] = 0;
  coarse.error_a = 30e-6;
  assert_search (&coarse, "the glass draws too little current*");
  unsteady.jump_a = 40e-6;
  assert_search (&unsteady, "the current is too unsteady*");
  for (guint i = 0; i < HEIGHT; i += OQC_LINE_GROUPS)
    uneven.weights[OQC_AXIS_ROWS][i] *= 0.9;
  assert_search (&uneven, "the current is uneven*");
}

static void
test_trial (void)
{
  g_assert_cmpint (oqc_line_trial_judge (&(OqcLineTrial){ 1, { 1, 1 }, { 2, 2 } }, 1), ==,
                   OQC_LINE_DEAD);
  g_assert_cmpint (oqc_line_trial_judge (&(OqcLineTrial){ 1, { 1, 2 }, { 2, 2 } }, 1), ==,
                   OQC_LINE_GOOD);
  g_assert_cmpint (oqc_line_trial_judge (&(OqcLineTrial){ 1, { 3, 2 }, { 2, 2 } }, 1), ==,
                   OQC_LINE_GOOD);
  g_assert_cmpint (oqc_line_trial_judge (&(OqcLineTrial){ 1, { 2, 2 }, { 1, 1 } }, 1), ==,
                   OQC_LINE_GOOD);
}

/* Returns: the modelled time that the check took. */
static gint64
assert_check (TestRig *rig, const char *fault, const char *pattern)
{
  OqcLineAdvice advice = { 0 };

  test_rig_seat (rig, fault);
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));

  gint64 start_ns = rig->host->now_ns (rig->host);

  g_assert_true (oqc_line_check_run (rig->interlock, rig->profile, &advice, NULL, NULL));

  gint64 taken_ns = rig->host->now_ns (rig->host) - start_ns;
  g_autofree char *text = oqc_line_advice_describe (&advice);
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (rig->bench);

  test_assert_like (text, pattern);
  g_assert_true (fault != NULL || oqc_frame_count_lit (light) == 0);
  g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
  test_rig_assert_safe (rig);
  return taken_ns;
}

static void
test_modules (void)
{
  static const OqcVirtualSetup setups[] = {
    { TW, NULL, "pump" }, { N042 }, { RB }, { RGS }, { AOC }
  };
  g_autoptr (TestRig) slowest = test_rig_open (&(OqcVirtualSetup){ RGS, "i2c" });

  g_assert_cmpint (assert_check (slowest, NULL, CLEAN), <, 3 * OQC_S);
  for (gsize i = 0; i < G_N_ELEMENTS (setups); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&setups[i]);

      assert_check (rig, "missing-row=13", "row 13 is dark or stuck on");
      assert_check (rig, "bright-column=71", "column 71 is dark or stuck on");
      if (i > 0)
        continue;
      assert_check (rig, "shorted-rows=14", "row 14 seems shorted; row 15 seems shorted");
      assert_check (rig, "shorted-columns=0", "column 0 seems shorted; column 1 seems shorted");
      assert_check (rig, "sharing-rows=3", CLEAN);
      assert_check (rig, "pixel-short", CLEAN);
    }
}

/* Returns: (transfer full): a rig whose profile has these keys for its line check. */
static TestRig *
new_rig (const char *keys, const char *meter)
{
  TestRig *rig = test_rig_new (&(OqcVirtualSetup){ TW, .meter_model = meter });
  g_autoptr (OqcProfile) shipped = rig->profile;
  g_autofree char *text = g_strconcat (shipped->text, "\n[step line-check]\n", keys, "\n", NULL);

  rig->profile = oqc_profile_new_from_text (text, NULL, NULL, NULL);
  test_rig_connect (rig);
  return rig;
}

static gboolean
pass_anything (gpointer data, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
               GError **error)
{
  return TRUE;
}

static void
assert_unit (TestRig *rig, const char *fault, OqcOutcome outcome, OqcStatus status,
             const char *note)
{
  test_rig_seat (rig, fault);

  g_autoptr (OqcRun) run = test_rig_run (rig, &(OqcInspector){ .judge = pass_anything }, NULL);
  const OqcStepResult *result = test_find_step (run, "line-check");

  g_assert_cmpint (run->outcome, ==, outcome);
  g_assert_cmpint (result->status, ==, status);
  test_assert_like (result->note, note);
  g_assert_true (outcome == OQC_OUTCOME_FAIL || run->findings->len == 0);
  test_rig_assert_safe (rig);
}

static void
test_modes (void)
{
  g_autoptr (TestRig) advising = new_rig ("", NULL);
  g_autoptr (TestRig) failing = new_rig ("mode = fail\nreadings = 2", NULL);
  g_autoptr (TestRig) off = new_rig ("mode = off", NULL);

  assert_unit (advising, "missing-row=5", OQC_OUTCOME_PASS, OQC_STATUS_PASS, "advice: row 5 is*");
  assert_unit (advising, "no-display", OQC_OUTCOME_FAIL, OQC_STATUS_NOT_TESTED, "*too little*");
  assert_unit (failing, NULL, OQC_OUTCOME_PASS, OQC_STATUS_PASS, CLEAN);
  assert_unit (failing, "missing-row=5", OQC_OUTCOME_FAIL, OQC_STATUS_FAIL, "row 5 is*");
  assert_unit (failing, "no-display", OQC_OUTCOME_FAIL, OQC_STATUS_NOT_RUN, "*too little*");
  g_assert_cmpuint (off->profile->steps->len, ==, advising->profile->steps->len - 1);
  g_assert_cmpint (assert_check (failing, NULL, CLEAN), >, 1.5 * assert_check (off, NULL, CLEAN));
}

/* Returns: (transfer full): a rig on which only the supply reads the display's current. */
static TestRig *
new_coarse_rig (const char *keys)
{
  TestRig *rig = new_rig (keys, NULL);

  for (guint i = rig->profile->steps->len; i-- > 0;)
    {
      const OqcStep *step = rig->profile->steps->pdata[i];

      if (step->kind == OQC_STEP_CURRENT && step->rail == OQC_RAIL_DISPLAY)
        g_ptr_array_remove_index (rig->profile->steps, i);
    }
  rig->fixture->rails[OQC_RAIL_DISPLAY].relays[OQC_CURRENT].pin = 0;
  return rig;
}

static void
test_obstacles (void)
{
  g_autoptr (TestRig) advising = new_coarse_rig ("");
  g_autoptr (TestRig) failing = new_coarse_rig ("mode = fail");
  g_autoptr (TestRig) slow = new_rig ("", "DM3068");
  g_autoptr (TestRig) patient = new_rig ("mode = fail", "DM3068");

  assert_unit (advising, NULL, OQC_OUTCOME_PASS, OQC_STATUS_NOT_TESTED, "*no meter that can*");
  assert_unit (failing, NULL, OQC_OUTCOME_INCOMPLETE, OQC_STATUS_NOT_RUN, "not measurable: *");
  assert_unit (slow, NULL, OQC_OUTCOME_PASS, OQC_STATUS_NOT_TESTED, "the meter is too slow*");
  assert_unit (patient, "missing-column=95", OQC_OUTCOME_FAIL, OQC_STATUS_FAIL, "column 95 is*");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/lines/every-line", test_every_line);
  g_test_add_func ("/lines/several-lines", test_several_lines);
  g_test_add_func ("/lines/doubts", test_doubts);
  g_test_add_func ("/lines/trial", test_trial);
  g_test_add_func ("/lines/modules", test_modules);
  g_test_add_func ("/lines/modes", test_modes);
  g_test_add_func ("/lines/obstacles", test_obstacles);
  return g_test_run ();
}
