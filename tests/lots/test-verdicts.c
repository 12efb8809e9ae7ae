/* Random orders of units, retests, errors and voids, through the database, against a plain count.
 */
#include "app/station/oqc-decisions.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-integrity.h"
#include "app/station/oqc-records-private.h"
#include "tests/oqc-test-rig.h"

#define N_ROUNDS 60
#define MOST_MOVES 90

/* Small samples of different sizes, and Ac above 0: 8 units and 3 units, each with Re 2. */
static const char small_plan[] =
    "\n[class major]\nlevel = S-3\naql = 6.5\n[class minor]\nlevel = S-2\naql = 15\n";
#define LOT_SIZE 100
static const guint sample_sizes[] = { 8, 3 }, rejects[] = { 2, 2 };

typedef struct
{
  guint sample, try_number;
  gboolean judged, voided, defective[2];
} Try;

typedef struct
{
  GRand *dice;
  OqcRecords *station, *desk; /* two programs on one database */
  OqcEngineer *engineer;
  OqcLot *lot;
  GArray *tries;
  guint n_reopened;
} Game;

static const Try *
find_first (const Game *game, guint sample)
{
  for (const Try *try = (Try *) game->tries->data;
       try < (Try *) game->tries->data + game->tries->len; try++)
    if (try->sample == sample && try->judged && !try->voided)
      return try;
  return NULL;
}

static OqcVerdict
count_plainly (const Game *game)
{
  gboolean complete = TRUE;

  for (guint class = 0; class < 2; class ++)
    {
      guint defectives = 0;

      for (guint sample = 1; sample <= sample_sizes[class]; sample++)
        {
          const Try *first = find_first (game, sample);

          complete &= first != NULL;
          defectives += first != NULL && first->defective[class];
        }
      if (defectives >= rejects[class])
        return OQC_VERDICT_REJECTED;
    }
  return complete ? OQC_VERDICT_ACCEPTED : OQC_VERDICT_OPEN;
}

static void
void_any (Game *game)
{
  if (game->tries->len == 0)
    return;

  Try *try = &g_array_index (game->tries, Try, g_rand_int_range (game->dice, 0, game->tries->len));
  OqcVerdict before = count_plainly (game);
  gboolean done = oqc_decisions_void (game->desk, game->engineer, game->lot->name, try->sample,
                                      try->try_number, "by chance", NULL);

  g_assert_cmpint (done, ==,
                   (try->judged || try->defective[0] || try->defective[1]) && !try->voided);
  try->voided |= done;
  game->n_reopened += before != OQC_VERDICT_OPEN && count_plainly (game) == OQC_VERDICT_OPEN;
}

static void
test_unit (Game *game, guint sample)
{
  static const OqcOutcome no_verdicts[] = { OQC_OUTCOME_ERROR, OQC_OUTCOME_ABORTED,
                                            OQC_OUTCOME_INCOMPLETE };
  static const char *const defects[] = { "missing-line", "crack" };
  g_autoptr (OqcUnit) unit = oqc_unit_new ();
  Try try = { sample, .judged = g_rand_int_range (game->dice, 0, 5) > 0 };

  unit->sample = sample;
  unit->operator_name = g_strdup ("A");
  unit->fixture = g_strdup ("none");
  unit->simulated = TRUE;
  g_assert_true (
      oqc_records_begin_unit (game->station, &game->lot, game->lot->profile, unit, NULL));
  if (g_rand_int_range (game->dice, 0, 10) == 0)
    void_any (game);

  unit->run = oqc_run_new ();
  for (guint class = 0; class < 2; class ++)
    {
      try.defective[class] = g_rand_int_range (game->dice, 0, 6) == 0;
      if (try.defective[class])
        g_ptr_array_add (
            unit->run->findings,
            oqc_finding_new (oqc_defect_find (game->lot->profile->defects, defects[class]), "",
                             ""));
    }
  oqc_run_set_outcome (unit->run,
                       !try.judged ? no_verdicts[g_rand_int_range (game->dice, 0, 3)]
                       : unit->run->findings->len > 0 ? OQC_OUTCOME_FAIL
                                                      : OQC_OUTCOME_PASS,
                       "");
  g_assert_true (oqc_records_finish_unit (game->station, &game->lot, unit, NULL));
  try.try_number = unit->try_number;
  g_array_append_val (game->tries, try);
  g_assert_cmpint (game->lot->verdict, ==, count_plainly (game));
}

/* What another program loads, and what the list of lots has stored, have to agree too. */
static void
assert_verdict (Game *game)
{
  g_assert_true (oqc_records_refresh_lot (game->station, &game->lot, TRUE, NULL));

  g_autoptr (GPtrArray) list = oqc_records_list_lots (game->desk, &(OqcLotSelection){ 0 }, NULL);
  const OqcLotSummary *summary = NULL;

  for (guint i = 0; i < list->len; i++)
    if (g_str_equal (((OqcLotSummary *) list->pdata[i])->name, game->lot->name))
      summary = list->pdata[i];
  g_assert_cmpint (game->lot->verdict, ==, count_plainly (game));
  g_assert_true (summary != NULL && summary->verdict == game->lot->verdict);
  g_assert_cmpint (game->lot->next_sample == 0, ==, game->lot->verdict != OQC_VERDICT_OPEN);
  g_assert_null (find_first (game, game->lot->next_sample));
}

static OqcVerdict
play (Game *game, OqcProfile *profile)
{
  OqcLotRequest request = { .profile = profile,
                            .size = LOT_SIZE,
                            .operator_name = "A",
                            .simulated = TRUE,
                            .outside_history = TRUE };

  game->lot = oqc_intake_open_lot (game->station, &request, NULL);
  g_array_set_size (game->tries, 0);
  for (guint class = 0; class < 2; class ++)
    {
      g_assert_cmpuint (g_array_index (game->lot->tallies, OqcTally, class).plan.sample_size, ==,
                        sample_sizes[class]);
      g_assert_cmpuint (g_array_index (game->lot->tallies, OqcTally, class).plan.reject, ==,
                        rejects[class]);
    }
  for (guint move = 0; move < MOST_MOVES
                       && (game->lot->next_sample != 0 || g_rand_int_range (game->dice, 0, 4) > 0);
       move++)
    {
      guint roll = g_rand_int_range (game->dice, 0, 10);

      if (roll < 2)
        void_any (game);
      else if (roll < 5 || game->lot->next_sample == 0) /* a retest, or a unit out of turn */
        test_unit (game, g_rand_int_range (game->dice, 1, sample_sizes[0] + 1));
      else
        test_unit (game, game->lot->next_sample);
      assert_verdict (game);
    }

  g_autoptr (OqcLot) played = g_steal_pointer (&game->lot);
  g_autoptr (OqcLot) loaded = oqc_records_load_lot (game->desk, played->name, NULL);

  g_assert_cmpint (loaded->verdict, ==, count_plainly (game));
  g_assert_cmpstr (loaded->digest, ==, played->digest);
  g_assert_false (loaded->altered);
  return loaded->verdict;
}

static void
test_no_order_accepts_wrongly (void)
{
  g_autoptr (OqcProfile) shipped = oqc_profile_load (TW, NULL, NULL, NULL);
  g_autofree char *text = g_strconcat (shipped->text, small_plan, NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_new_from_text (text, NULL, NULL, NULL);
  const char *path = test_make_path ("t.db");
  g_autoptr (OqcRecords) station = oqc_records_open (path, NULL);
  g_autoptr (OqcRecords) desk = oqc_records_open (path, NULL);
  g_autoptr (GRand) dice = g_rand_new_with_seed (1916);
  g_autoptr (GArray) tries = g_array_new (FALSE, FALSE, sizeof (Try));
  guint n_verdicts[3] = { 0 };

  test_make_path ("t.db-claims");
  g_assert_true (oqc_people_change (
      desk, NULL,
      &(OqcAccountChange){ "Mei", NULL, "long enough", .is_new = TRUE, .promote = TRUE }, NULL));

  g_autoptr (OqcEngineer) engineer = oqc_people_sign_in (desk, "Mei", "long enough", NULL);
  Game game = { dice, station, desk, engineer, .tries = tries };

  for (guint round = 0; round < N_ROUNDS; round++)
    n_verdicts[play (&game, profile)]++;
  g_assert_cmpuint (MIN (n_verdicts[OQC_VERDICT_ACCEPTED], n_verdicts[OQC_VERDICT_REJECTED]), >,
                    10);
  g_assert_cmpuint (game.n_reopened, >, 10);

  g_autoptr (OqcIntegrity) integrity = oqc_integrity_check (desk, NULL, NULL);

  g_assert_cmpuint (integrity->flaws->len, ==, 0);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/verdicts/no-order-accepts-wrongly", test_no_order_accepts_wrongly);
  return g_test_run ();
}
