/* What the runner makes of a step back and of a count of dots, on the virtual bench. */
#include "app/station/oqc-virtual-inspector.h"
#include "tests/oqc-test-rig.h"

static struct
{
  const char *keys; /* one for each question: p passes, b goes back, d sees a dark pixel, s stops */
  const char *cosmetic_flaw;
  int miscount;
  GString *asked;
} script;

static char
next_key (const char *question)
{
  g_string_append_printf (script.asked, "%s ", question);
  return *script.keys != '\0' ? *script.keys++ : 'p';
}

static gboolean
judge (gpointer data, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
       GError **error)
{
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (((TestRig *) data)->bench);

  if (step->kind == OQC_STEP_COSMETIC)
    {
      g_assert_false (answer->may_go_back);
      oqc_answer_add_all (answer, (const char *const[]){ script.cosmetic_flaw, NULL });
      return TRUE;
    }

  char key = next_key (step->name);

  /* Also when it is asked for again, the picture is on the glass. */
  g_assert_null (oqc_virtual_inspector_compare (step->frame, light));
  g_assert_cmpint (answer->may_go_back, ==, !g_str_equal (step->name, "all-on"));
  if (key == 's')
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "stopped");
      return FALSE;
    }
  answer->go_back = key == 'b';
  if (key == 'd')
    oqc_answer_add (answer, "dark-pixel");
  return TRUE;
}

static gboolean
last_call (gpointer data, gboolean *out_go_back, GCancellable *cancellable, GError **error)
{
  *out_go_back = next_key ("end") == 'b';
  return TRUE;
}

static gboolean
is_lit (const OqcFrame *frame, int x, int y)
{
  return x >= 0 && y >= 0 && (oqc_frame_get_rgb (frame, x, y) & 0xFF) > 60;
}

/* By their top left corners, so two that touch are not two. */
static guint
count_squares (const OqcFrame *frame)
{
  const OqcFormat *format = oqc_frame_get_format (frame);
  guint count = 0;

  for (int y = 0; y < (int) format->height; y++)
    for (int x = 0; x < (int) format->width; x++)
      count += is_lit (frame, x, y) && !is_lit (frame, x - 1, y) && !is_lit (frame, x, y - 1)
               && !is_lit (frame, x - 1, y - 1);
  return count;
}

static gboolean
count_dots (gpointer data, guint *out_count, GCancellable *cancellable, GError **error)
{
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (((TestRig *) data)->bench);

  g_string_append (script.asked, "dots ");
  *out_count = count_squares (light) + script.miscount;
  return TRUE;
}

/* @asked is a pattern for the questions in their order. */
static OqcRun *
play (const char *keys, OqcAttention attention, const char *asked, OqcOutcome outcome)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });
  g_autoptr (GString) questions = script.asked = g_string_new (NULL);
  OqcInspector inspector = {
    .judge = judge, .count_dots = count_dots, .attention = attention, .last_call = last_call
  };

  script.keys = keys;
  test_rig_seat (rig, NULL);

  OqcRun *run = test_rig_run (rig, &inspector, NULL);

  test_assert_like (questions->str, asked);
  g_assert_cmpstr (oqc_outcome_to_string (run->outcome), ==, oqc_outcome_to_string (outcome));
  test_rig_assert_safe (rig);
  return run;
}

static void
test_pass_is_taken_back (void)
{
  g_autoptr (OqcRun) run =
      play ("ppbbd", OQC_ATTENTION_NONE, "all-on all-off checkerboard all-off all-on end ",
            OQC_OUTCOME_FAIL);

  g_assert_cmpint (test_find_step (run, "all-on")->status, ==, OQC_STATUS_FAIL);
  g_assert_cmpint (test_find_step (run, "all-off")->status, ==, OQC_STATUS_NOT_RUN);
  g_assert_cmpint (test_find_step (run, "icc")->status, ==, OQC_STATUS_PASS);
}

static GCancellable *stop;

static void
present_and_stop (gpointer data, const OqcStep *step, gboolean may_go_back)
{
  if (step->kind == OQC_STEP_PATTERN)
    g_cancellable_cancel (stop);
}

static void
withdraw (gpointer data, OqcAnswer *answer)
{
  oqc_answer_add (answer, "dark-pixel");
}

static void
test_defect_recorded_during_readings_survives_a_stop (void)
{
  g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ RB });
  g_autoptr (GCancellable) cancellable = stop = g_cancellable_new ();
  g_autoptr (OqcRun) run = test_rig_run (
      rig, &(OqcInspector){ .present = present_and_stop, .withdraw = withdraw }, cancellable);

  g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_FAIL);
  test_rig_assert_safe (rig);
}

static void
test_fail_is_taken_back (void)
{
  g_autoptr (OqcRun) run =
      play ("pdb", OQC_ATTENTION_NONE, "all-on all-off end all-off checkerboard * orientation end ",
            OQC_OUTCOME_PASS);

  g_assert_cmpuint (run->findings->len, ==, 1);
  g_assert_cmpstr (oqc_finding_get_standing (run->findings->pdata[0]), ==, "withdrawn");
  g_assert_cmpstr (test_find_step (run, "all-off")->note, ==, "an earlier answer was taken back");
}

static void
test_defect_stands_until_answered_again (void)
{
  static const char *const cases[][2] = {
    { "pdbs", "all-on all-off end all-off " },
    { "pdbbs", "all-on all-off end all-off all-on " },
    { "pdbd", "all-on all-off end all-off end " },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (OqcRun) run =
          play (cases[i][0], OQC_ATTENTION_NONE, cases[i][1], OQC_OUTCOME_FAIL);

      g_assert_cmpuint (run->findings->len, ==, 1);
      g_assert_cmpstr (oqc_finding_get_standing (run->findings->pdata[0]), ==, "major");
    }
}

static void
test_last_pattern_is_taken_back (void)
{
  oqc_run_free (play ("ppppppppbd", OQC_ATTENTION_LAST, "* orientation dots end orientation end ",
                      OQC_OUTCOME_FAIL));
}

static void
test_right_count_passes (void)
{
  g_autoptr (OqcRun) run =
      play ("", OQC_ATTENTION_ANYWHERE, "all-on *dots *end ", OQC_OUTCOME_PASS);

  g_assert_cmpint (test_find_step (run, OQC_ATTENTION_STEP)->status, ==, OQC_STATUS_PASS);
}

static void
test_wrong_count_gives_no_verdict (void)
{
  const char *const flaws[] = { "crack", NULL };

  script.miscount = 1;
  for (guint i = 0; i < G_N_ELEMENTS (flaws); i++)
    {
      script.cosmetic_flaw = flaws[i];

      g_autoptr (OqcRun) run =
          play ("", OQC_ATTENTION_LAST, "* orientation dots ", OQC_OUTCOME_INCOMPLETE);

      g_assert_true (oqc_run_missed_attention (run));
      test_assert_like (run->reason, "The attention check was missed (dots shown: ?, counted: ?)*");
    }
  /* A module with a grave defect is not asked to show any. */
  oqc_run_free (play ("d", OQC_ATTENTION_LAST, "all-on end ", OQC_OUTCOME_FAIL));
  script.miscount = 0;
}

static void
test_dots_can_be_told_apart (void)
{
  const OqcFormat formats[] = {
    { 72, 40, 1, 1 }, { 96, 16, 1, 1 }, { 128, 128, 4, 1 }, { 128, 96, 6, 3 }
  };
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  guint counts_seen = 0, count = 0;

  for (guint i = 0; i < 200; i++)
    {
      g_autoptr (OqcFrame) frame =
          oqc_attention_draw_dots (&formats[i % G_N_ELEMENTS (formats)], dice, &count);

      g_assert_cmpuint (count_squares (frame), ==, count);
      counts_seen |= 1U << count;
    }
  g_assert_cmphex (counts_seen, ==, (1U << (OQC_MOST_DOTS + 1)) - 2);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/answers/back/pass", test_pass_is_taken_back);
  g_test_add_func ("/answers/back/fail", test_fail_is_taken_back);
  g_test_add_func ("/answers/back/stands", test_defect_stands_until_answered_again);
  g_test_add_func ("/answers/back/last", test_last_pattern_is_taken_back);
  g_test_add_func ("/answers/dots/right", test_right_count_passes);
  g_test_add_func ("/answers/dots/wrong", test_wrong_count_gives_no_verdict);
  g_test_add_func ("/answers/dots/apart", test_dots_can_be_told_apart);
  g_test_add_func ("/answers/stop-during-readings",
                   test_defect_recorded_during_readings_survives_a_stop);
  return g_test_run ();
}
