#include "app/oqc-app-error.h"
#include "app/station/oqc-lot.h"
#include "tests/oqc-test-rig.h"

#include <string.h>

static char *
describe_plan (const char *level, const char *aql, guint size, OqcSeverity severity)
{
  g_autoptr (GError) error = NULL;
  OqcPlan plan = { 0 };

  oqc_sampling_find_plan ("105e", level, aql, size, severity, &plan, &error);
  g_assert_no_error (error);
  return g_strdup_printf ("%c %u/%u/%u", plan.code_letter, plan.sample_size, plan.accept,
                          plan.reject);
}

static void
test_level_two_normal (void)
{
  const struct
  {
    guint size;
    const char *major, *minor;
  } cases[] = {
    { 2, "A 2/0/1", "A 2/0/1" },
    { 15, "B 15/0/1", "B 13/0/1" },
    { 150, "F 20/0/1", "F 13/0/1" },
    { 151, "G 20/0/1", "G 50/1/2" },
    { 400, "H 80/1/2", "H 50/1/2" },
    { 501, "J 80/1/2", "J 80/2/3" },
    { 1200, "J 80/1/2", "J 80/2/3" },
    { 1201, "K 125/2/3", "K 125/3/4" },
    { 500001, "Q 1250/14/15", "Q 1250/21/22" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *major = describe_plan ("II", "0.65", cases[i].size, OQC_SEVERITY_NORMAL);
      g_autofree char *minor = describe_plan ("II", "1.0", cases[i].size, OQC_SEVERITY_NORMAL);

      g_assert_cmpstr (major, ==, cases[i].major);
      g_assert_cmpstr (minor, ==, cases[i].minor);
    }
}

/* Returns: the rows of a reference table, as lists of cells; NULL if the table is not there. */
static GPtrArray *
read_reference (const char *name)
{
  g_autofree char *path =
      g_test_build_filename (G_TEST_DIST, "../../shared/reference/sampling", name, NULL);
  g_autofree char *text = NULL;

  if (!g_file_get_contents (path, &text, NULL, NULL))
    return NULL;

  g_auto (GStrv) lines = g_strsplit (g_strstrip (text), "\n", -1);
  GPtrArray *rows = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);

  for (GStrv line = lines; *line != NULL; line++)
    g_ptr_array_add (rows, g_strsplit (g_strstrip (*line), ",", -1));
  return rows;
}

static guint
check_letter (const GPtrArray *plans, const char *level, guint size, const char *letter)
{
  guint n_checked = 0;

  for (guint i = 1; i < plans->len; i++)
    {
      GStrv cells = plans->pdata[i];
      OqcSeverity severity = 0;

      if (!g_str_equal (cells[1], letter))
        continue;
      g_assert_true (oqc_severity_from_string (cells[0], &severity, NULL));

      guint drawn = MIN (g_ascii_strtoull (cells[3], NULL, 10), size);
      g_autofree char *found = describe_plan (level, cells[2], size, severity);
      g_autofree char *actual = g_strjoin (" ", cells[0], cells[2], found, NULL);
      g_autofree char *expected = g_strdup_printf ("%s %s %s %u/%s/%s", cells[0], cells[2], letter,
                                                   drawn, cells[4], cells[5]);

      g_assert_cmpstr (actual, ==, expected);
      n_checked++;
    }
  return n_checked;
}

static void
test_every_cell_against_the_reference (void)
{
  g_autoptr (GPtrArray) letters = read_reference ("mil-std-105e-code-letters.csv");
  g_autoptr (GPtrArray) plans = read_reference ("mil-std-105e-single.csv");
  guint n_checked = 0;

  if (letters == NULL || plans == NULL)
    {
      g_test_skip ("the reference tables are not beside the checkout");
      return;
    }
  for (guint row = 1; row < letters->len; row++)
    for (guint level = 2; level < 9; level++)
      for (guint end = 0; end < 2; end++)
        {
          GStrv cells = letters->pdata[row];
          guint size = *cells[end] != '\0' ? g_ascii_strtoull (cells[end], NULL, 10) : G_MAXINT;

          n_checked += check_letter (plans, ((GStrv) letters->pdata[0])[level], size, cells[level]);
        }
  g_assert_cmpuint (n_checked, ==, 15 * 7 * 2 * 3 * 26);
}

static void
test_mil_std_1916 (void)
{
  const struct
  {
    const char *level;
    guint size;
    char letter;
    guint by_severity[3];
  } cases[] = {
    { "III", 544, 'A', { 32, 80, 12 } },   { "III", 545, 'B', { 40, 96, 16 } },
    { "II", 288, 'A', { 12, 32, 5 } },     { "II", 289, 'B', { 16, 40, 6 } },
    { "III", 3073, 'E', { 80, 192, 32 } }, { "VII", 30720, 'D', { 2560, 6144, 1024 } },
    { "I", 10, 'A', { 5, 10, 3 } },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    for (OqcSeverity severity = 0; severity < 3; severity++)
      {
        OqcPlan plan = { 0 };

        g_assert_true (oqc_sampling_find_plan ("1916", cases[i].level, NULL, cases[i].size,
                                               severity, &plan, NULL));
        g_assert_cmpint (plan.code_letter, ==, cases[i].letter);
        g_assert_cmpuint (plan.sample_size, ==, cases[i].by_severity[severity]);
        g_assert_true (plan.accept == 0 && plan.reject == 1 && plan.unverified);
      }
}

static void
test_bad_requests (void)
{
  const char *const cases[][3] = {
    { "2859", "II", "0.65" },
    { "105e", "IV", "0.65" },
    { "105e", "II", "0.7" },
    { "105e", "II", "" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_false (oqc_sampling_find_plan (cases[i][0], cases[i][1], cases[i][2], 100,
                                              OQC_SEVERITY_NORMAL, &(OqcPlan){ 0 }, &error));
      g_assert_error (error, OQC_APP_ERROR, OQC_APP_ERROR_INVALID);
    }
}

static OqcLot *
new_lot (guint size)
{
  OqcLot *lot = oqc_lot_new ();

  lot->profile = oqc_profile_load ("TW-OL069S1", NULL, NULL, NULL);
  g_array_unref (lot->tallies);
  lot->tallies = oqc_lot_plan_classes (lot->profile, NULL, size, OQC_SEVERITY_NORMAL, NULL);
  oqc_lot_update (lot);
  return lot;
}

/* @defects has M for each major defect and m for each minor one. */
static void
add_try (OqcLot *lot, guint sample, OqcOutcome outcome, const char *defects)
{
  g_autoptr (OqcUnit) unit = oqc_unit_new ();

  unit->sample = sample;
  unit->run = oqc_run_new ();
  unit->run->outcome = outcome;
  for (const char *kind = defects; *kind != '\0'; kind++)
    g_ptr_array_add (unit->run->findings,
                     oqc_finding_new (oqc_defect_find (lot->profile->defects,
                                                       *kind == 'M' ? "missing-line" : "crack"),
                                      "", ""));
  oqc_lot_add_unit (lot, unit);
}

static void
test_each_class_counts_its_own_first_units (void)
{
  g_autoptr (OqcLot) lot = new_lot (400);
  const OqcTally *major = &g_array_index (lot->tallies, OqcTally, 0);
  const OqcTally *minor = &g_array_index (lot->tallies, OqcTally, 1);

  for (guint sample = 1; sample <= 80; sample++)
    {
      const char *defects = sample == 50 ? "MMmm" : sample > 50 ? "m" : "";

      g_assert_cmpint (lot->verdict, ==, OQC_VERDICT_OPEN);
      add_try (lot, sample, *defects != '\0' ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS, defects);
    }
  g_assert_cmpuint (major->inspected, ==, 80);
  g_assert_cmpuint (major->defectives, ==, 1);
  g_assert_cmpuint (minor->inspected, ==, 50);
  g_assert_cmpuint (minor->defectives, ==, 1);
  g_assert_cmpint (lot->verdict, ==, OQC_VERDICT_ACCEPTED);
}

/* Against a plain count of first verdicts, with errors, aborts and retests mixed in. */
static void
test_random_histories (void)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (105);
  guint n_verdicts[3] = { 0 };

  for (guint round = 0; round < 200; round++)
    {
      g_autoptr (OqcLot) lot = new_lot (400);
      guint judged = 0, majors = 0, minors = 0;

      while (lot->verdict == OQC_VERDICT_OPEN)
        {
          guint roll = g_rand_int_range (dice, 0, 200);
          const char *defects = roll < 2 ? "M" : roll < 4 ? "m" : roll < 5 ? "Mm" : "";

          if (roll >= 180)
            add_try (lot, judged + 1, roll % 2 ? OQC_OUTCOME_ERROR : OQC_OUTCOME_ABORTED, "m");
          else if (roll >= 170)
            add_try (lot, judged + 1, OQC_OUTCOME_INCOMPLETE, "M");
          else if (roll >= 150 && judged > 0)
            add_try (lot, g_rand_int_range (dice, 1, judged + 1),
                     roll % 2 ? OQC_OUTCOME_PASS : OQC_OUTCOME_FAIL, roll % 2 ? "" : "Mm");
          else
            {
              add_try (lot, ++judged, *defects != '\0' ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS,
                       defects);
              majors += strchr (defects, 'M') != NULL;
              minors += strchr (defects, 'm') != NULL && judged <= 50;
            }
          g_assert_cmpint (lot->verdict, ==,
                           majors >= 2 || minors >= 2 ? OQC_VERDICT_REJECTED
                           : judged == 80             ? OQC_VERDICT_ACCEPTED
                                                      : OQC_VERDICT_OPEN);
        }
      n_verdicts[lot->verdict]++;
    }
  g_assert_cmpuint (MIN (n_verdicts[OQC_VERDICT_ACCEPTED], n_verdicts[OQC_VERDICT_REJECTED]), >,
                    20);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/sampling/level-two-normal", test_level_two_normal);
  g_test_add_func ("/sampling/reference", test_every_cell_against_the_reference);
  g_test_add_func ("/sampling/1916", test_mil_std_1916);
  g_test_add_func ("/sampling/bad-requests", test_bad_requests);
  g_test_add_func ("/lot/own-first-units", test_each_class_counts_its_own_first_units);
  g_test_add_func ("/lot/random-histories", test_random_histories);
  return g_test_run ();
}
