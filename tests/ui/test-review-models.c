/* The review's models, without a display. */
#include "app/model/lab/oqc-lab-words.h"
#include "app/model/review/oqc-approval.h"
#include "app/model/review/oqc-dossier.h"
#include "app/model/review/oqc-export.h"
#include "app/model/review/oqc-review-lists.h"
#include "app/model/review/oqc-trend-board.h"
#include "app/model/review/oqc-upkeep.h"
#include "app/report/oqc-lot-facts.h"
#include "app/station/oqc-inspection.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-virtual-inspector.h"
#include "db/oqc-serial-index.h"
#include "db/oqc-store.h"
#include "tests/oqc-test-rig.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define PART "TW-OL069S1"
#define PASSWORD "correct horse"
#define ARGUMENTS(...) ((const char *[]){ __VA_ARGS__, NULL })

static char *
dup_db_path (void)
{
  test_make_path ("review.db-claims");
  return g_strdup (test_make_path ("review.db"));
}

/* Opens the lot unless it is there, and inspects it to its verdict. @fault is nullable. */
static void
inspect (OqcLotRequest request, const char *fault)
{
  g_autofree char *path = dup_db_path ();
  g_autoptr (OqcRecords) records = oqc_records_open (path, NULL);
  g_autoptr (OqcEquipment) bench = oqc_equipment_new ("virtual", NULL);
  g_autoptr (OqcProfile) profile =
      oqc_intake_choose_profile (&request, bench, PART, NULL, NULL, NULL);
  OqcInspector inspector = oqc_virtual_inspector_new (bench);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (profile);
  request.operator_name = "Jun";

  G_GNUC_UNUSED g_autoptr (OqcLot) lot = oqc_intake_open_lot (records, &request, NULL);
  g_autoptr (OqcInspection) inspection = oqc_inspection_new (records, bench, request.name, &error);

  g_assert_no_error (error);
  g_assert_true (fault == NULL || oqc_equipment_plant_numbered_fault (bench, fault, NULL));
  while (oqc_inspection_get_lot (inspection)->verdict == OQC_VERDICT_OPEN)
    {
      g_autoptr (OqcUnit) unit =
          oqc_inspection_run_unit (inspection, &(OqcUnitRequest){ NULL }, &inspector, NULL, &error);

      g_assert_no_error (error);
      g_assert_nonnull (unit);
    }
}

static OqcQuery *
new_query (const OqcQueryKind *kind)
{
  g_autofree char *path = dup_db_path ();

  return oqc_query_new (path, kind);
}

static gpointer
ask (OqcQuery *query, const char *const *arguments)
{
  oqc_query_run (query, arguments);
  while (oqc_query_is_busy (query))
    g_main_context_iteration (NULL, TRUE);
  return oqc_query_get_answer (query);
}

static void
assert_column (const OqcListing *listing, guint column, const char *expected)
{
  g_autoptr (GString) texts = g_string_new (NULL);

  for (guint i = 0; i < listing->rows->len; i++)
    g_string_append_printf (texts, "%s;", oqc_list_row_get_text (listing->rows->pdata[i], column));
  g_assert_cmpstr (texts->str, ==, expected);
}

/* Returns: (transfer full) (nullable): the problem. What @given leaves out is "". */
static char *
sign (const OqcEngineerAction *action, const char *const *given)
{
  g_autofree char *path = dup_db_path ();
  g_autoptr (OqcApproval) approval = oqc_approval_new (path, action);
  const char *answers[OQC_N_FIELDS];
  OqcField field;

  for (guint i = 0; i < OQC_N_FIELDS; i++)
    answers[i] = given[i] != NULL ? given[i] : "";
  while (oqc_approval_get_stage (approval) == OQC_APPROVAL_OPENING)
    g_main_context_iteration (NULL, TRUE);
  oqc_approval_submit (approval, answers);
  while (oqc_approval_get_stage (approval) == OQC_APPROVAL_WORKING)
    g_main_context_iteration (NULL, TRUE);
  g_assert_cmpint (oqc_approval_get_stage (approval) == OQC_APPROVAL_DONE, ==,
                   oqc_approval_get_problem (approval, &field) == NULL);
  return g_strdup (oqc_approval_get_problem (approval, &field));
}

static const char *const signature[OQC_N_FIELDS] = {
  [OQC_FIELD_PERSON] = "Mei",
  [OQC_FIELD_PASSWORD] = PASSWORD,
  [OQC_FIELD_PASSWORD_AGAIN] = PASSWORD,
  [OQC_FIELD_REASON] = "why",
  [OQC_FIELD_DUE] = "2031-03-31",
};

static void
assert_refused (const OqcEngineerAction *action, OqcField field, const char *answer,
                const char *words)
{
  const char *answers[OQC_N_FIELDS];

  memcpy (answers, signature, sizeof answers);
  answers[field] = answer;

  g_autofree char *problem = sign (action, answers);

  g_assert_nonnull (problem);
  g_assert_nonnull (strstr (problem, words));
}

static void
assert_signed (OqcEngineerAction action)
{
  g_autofree char *problem = sign (&action, signature);

  g_assert_cmpstr (problem, ==, NULL);
}

static void
test_sign_in (void)
{
  const OqcEngineerAction action = { OQC_DEED_CALIBRATE, .subject = "DMM-1" };
  g_autoptr (OqcQuery) trail = new_query (&oqc_events_query);

  assert_refused (&action, OQC_FIELD_PASSWORD_AGAIN, "correct hose", "differ");
  assert_refused (&action, OQC_FIELD_REASON, " ", "reason");
  assert_column (ask (trail, NULL), 2, "");
  assert_signed (action);
  assert_refused (&action, OQC_FIELD_PASSWORD, "", "Type the password");
  assert_refused (
      &(OqcEngineerAction){ OQC_DEED_CHECK_TABLE, .subject = OQC_TABLE_1916, .digest = "0" },
      OQC_FIELD_REASON, "why", "has changed");
  for (guint i = 0; i < 3; i++)
    assert_refused (&action, OQC_FIELD_PASSWORD, "guess", "not the password");
  assert_column (ask (trail, NULL), 2,
                 "Failed to sign in;Failed to sign in;Failed to sign in;"
                 "Recorded the calibration of DMM-1, next due 2031-03-31;"
                 "Account Mei: added as an engineer;");
}

/* What is offered is taken, and what is not offered would be refused. */
static void
test_offers (void)
{
  static const OqcDeed path[] = { OQC_DEED_HOLD, OQC_DEED_LIFT_HOLD, OQC_DEED_RESUBMIT };
  static const OqcDeed all[] = { OQC_DEED_HOLD, OQC_DEED_LIFT_HOLD, OQC_DEED_CONCEDE,
                                 OQC_DEED_RESUBMIT };
  g_autoptr (OqcQuery) query = new_query (&oqc_lot_dossier_query);

  inspect ((OqcLotRequest){ "A", .size = 3 }, "1:missing-row=3");
  for (gsize step = 0; step <= G_N_ELEMENTS (path); step++)
    {
      const OqcLot *lot = ((OqcLotDossier *) ask (query, ARGUMENTS ("A")))->lot;
      gboolean is_last = step == G_N_ELEMENTS (path);

      for (gsize i = 0; i < G_N_ELEMENTS (all); i++)
        if (!oqc_dossier_offers (lot, all[i]))
          assert_refused (&(OqcEngineerAction){ all[i], "A" }, OQC_FIELD_REASON, "why", "Lot A ");
      g_assert_cmpint (oqc_dossier_offers_void (lot, lot->units->pdata[0]), ==, !is_last);
      if (is_last)
        break;
      g_assert_true (oqc_dossier_offers (lot, path[step]));
      assert_signed ((OqcEngineerAction){ path[step], "A" });
    }
  g_assert_true (oqc_dossier_offers (((OqcLotDossier *) ask (query, ARGUMENTS ("A-R1")))->lot,
                                     OQC_DEED_WAIVE));
  g_assert_null (ask (query, ARGUMENTS ("B")));
  g_assert_nonnull (oqc_query_get_problem (query));
}

static void
test_serials (void)
{
  g_autoptr (OqcQuery) query = new_query (&oqc_serials_query);
  g_autoptr (OqcQuery) lots = new_query (&oqc_lots_query);

  inspect ((OqcLotRequest){ "A", .serials = ARGUMENTS ("S1", "T2") }, NULL);
  inspect ((OqcLotRequest){ "B", .serials = ARGUMENTS ("S10", "S%0") }, "1:missing-row=3");
  /* The answer to an earlier run never shows. */
  oqc_query_run (query, ARGUMENTS ("S"));
  assert_column (ask (query, ARGUMENTS (" s1 ")), 0, "S1;S10;");
  assert_column (ask (query, ARGUMENTS ("%")), 0, "S%0;");
  assert_column (ask (query, ARGUMENTS ("0")), 3, "Fail;Not inspected;");
  assert_column (ask (query, ARGUMENTS ("0")), 4, "Simulated;Simulated;");
  assert_column (ask (lots, ARGUMENTS ("")), 2, "Simulated;Simulated;");
  assert_column (ask (query, ARGUMENTS ("_")), 0, "");
  assert_column (ask (query, ARGUMENTS ("")), 0, "");
}

static void
test_a_search_has_the_serials_indexed (void)
{
  g_autofree char *path = dup_db_path ();
  g_autoptr (OqcRecords) records = oqc_records_open (path, NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_load (PART, NULL, NULL, NULL);
  g_autoptr (OqcQuery) query = new_query (&oqc_serials_query);
  /* Enough for several turns. */
  g_auto (GStrv) serials = g_new0 (char *, 5001);
  gint64 n_indexed = 0;

  for (guint i = 0; i < 5000; i++)
    serials[i] = g_strdup_printf ("SN%08u", i);

  OqcLotRequest request = { "A", .profile = profile, .operator_name = "Jun",
                            .serials = (const char *const *) serials };
  g_autoptr (OqcLot) lot = oqc_intake_open_lot (records, &request, NULL);

  g_assert_nonnull (lot);
  assert_column (ask (query, ARGUMENTS ("4321")), 0, "SN00004321;");
  while (oqc_serial_index_read_mark (oqc_records_get_store (records), OQC_SERIALS_LISTED,
                                     &n_indexed, NULL)
         && n_indexed == 0)
    g_main_context_iteration (NULL, TRUE);
  g_assert_cmpint (n_indexed, ==, 1);
  assert_column (ask (query, ARGUMENTS ("4321")), 0, "SN00004321;");
}

static void
test_pages (void)
{
  g_autofree char *path = dup_db_path ();
  g_autoptr (OqcRecords) records = oqc_records_open (path, NULL);
  g_autoptr (OqcProfile) profile = oqc_profile_load (PART, NULL, NULL, NULL);
  g_autoptr (OqcQuery) lots = new_query (&oqc_lots_query);
  g_autoptr (OqcQuery) trail = new_query (&oqc_events_query);
  const OqcListing *page;

  g_assert_true (oqc_store_begin (oqc_records_get_store (records), NULL));
  for (guint i = 1; i <= OQC_LISTING_PAGE + 20; i++)
    {
      g_autofree char *name = g_strdup_printf ("L%u", i);
      OqcLotRequest request = { name, .profile = profile, .size = 2, .operator_name = "Jun",
                                .supplier = i == 2 ? "East" : "West" };
      g_autoptr (OqcLot) lot = oqc_intake_open_lot (records, &request, NULL);

      g_assert_nonnull (lot);
    }
  g_assert_true (oqc_store_end (oqc_records_get_store (records), TRUE, NULL));

  page = ask (lots, NULL);
  g_assert_cmpuint (page->rows->len, ==, OQC_LISTING_PAGE);
  g_assert_true (page->has_more);
  page = ask (lots, ARGUMENTS ("", "520"));
  g_assert_cmpuint (page->rows->len, ==, 520);
  g_assert_false (page->has_more);
  assert_column (ask (lots, ARGUMENTS ("pending EAST")), 0, "L2;");
  /* A scanned name is listed, however many newer ones contain it. */
  assert_column (ask (lots, ARGUMENTS ("l1", "2")), 0, "L199;L198;L1;");

  assert_signed ((OqcEngineerAction){ OQC_DEED_HOLD, "L1" });
  assert_signed ((OqcEngineerAction){ OQC_DEED_HOLD, "L2" });
  assert_signed ((OqcEngineerAction){ OQC_DEED_HOLD, "L3" });
  page = ask (trail, ARGUMENTS ("hold", "1"));
  assert_column (page, 4, "L3;");
  g_assert_true (page->has_more);
  /* The reading ends with the first that the page has no room for. */
  g_assert_cmpuint (page->n_offered, ==, 2);
  assert_column (ask (trail, ARGUMENTS ("mei l2", "1")), 4, "L2;");
}

static void
assert_marks (OqcQuery *query, const char *supplier, const char *caption)
{
  const OqcTrendBoard *board = ask (query, ARGUMENTS ("", supplier, "", "", "", ""));

  g_assert_true (g_str_has_prefix (board->map->caption, caption));
}

static void
test_map (void)
{
  g_autoptr (OqcQuery) query = new_query (&oqc_trend_board_query);
  const OqcTrendBoard *board = ask (query, ARGUMENTS ("", "", "", "", "", ""));

  g_assert_null (board->part);
  inspect ((OqcLotRequest){ "A", .size = 2, .supplier = "East" }, "1:dark-pixel=5,5");
  inspect ((OqcLotRequest){ "B", .size = 2, .supplier = "West" }, "2:dark-pixel=9,9");
  assert_marks (query, "", "Marked defects: 2.");
  assert_marks (query, "west", "Marked defects: 1.");
  board = ask (query, ARGUMENTS ("", "", "", "", "", ""));
  g_assert_nonnull (strstr (((OqcExhibit *) board->means->pdata[0])->caption, " of 2."));
  g_assert_nonnull (strstr (((OqcExhibit *) board->readings->pdata[0])->caption, " of 3."));

  assert_signed ((OqcEngineerAction){ OQC_DEED_RESUBMIT, "A" });
  inspect ((OqcLotRequest){ "A-R1" }, "1:dark-pixel=5,5");
  assert_signed ((OqcEngineerAction){ OQC_DEED_VOID, "B", 2 });
  inspect ((OqcLotRequest){ "B" }, NULL);
  assert_marks (query, "", "Marked defects: 1.");
  assert_marks (query, "West", "No defect");

  board = ask (query, ARGUMENTS (PART, "", "", OQC_BENCH_REAL, "", ""));
  g_assert_null (board->map);
  g_assert_cmpuint (board->other_lots, ==, 3);
  g_assert_null (ask (query, ARGUMENTS ("", "", "", "", "2026-03-02", "2026-03-01")));
}

/* They are the end of the whole chart, and its signals are counted all the same. */
static void
test_latest_readings (void)
{
  g_autofree char *path = dup_db_path ();
  g_autoptr (OqcRecords) records = oqc_records_open (path, NULL);
  OqcTrendFilter filter = { .simulated = TRUE, .latest_readings = 3 };

  inspect ((OqcLotRequest){ "A", .size = 5 }, NULL);
  inspect ((OqcLotRequest){ "B", .size = 2 }, NULL);

  g_autoptr (OqcTrend) trend = oqc_trend_load (records, &filter, NULL);
  const OqcTrendMeasurement *end =
      ((OqcTrendPart *) trend->parts->pdata[0])->measurements->pdata[0];

  filter.step = end->step;

  g_autoptr (OqcTrend) whole = oqc_trend_load (records, &filter, NULL);
  const OqcTrendMeasurement *all =
      ((OqcTrendPart *) whole->parts->pdata[0])->measurements->pdata[0];
  OqcExhibit *exhibit = oqc_exhibit_new_control ("", &end->by_unit[0], end->units, "A");

  g_assert_cmpuint (end->units->len, ==, 3);
  g_assert_cmpstr (end->units->pdata[0], ==, "A #5");
  g_assert_cmpstr (end->units->pdata[2], ==, "B #2");
  for (guint i = 0; i < 3; i++)
    g_assert_cmpfloat (oqc_control_chart_get_point (&end->by_unit[1], i)->value, ==,
                       oqc_control_chart_get_point (&all->by_unit[1], i + 4)->value);
  g_assert_nonnull (strstr (exhibit->caption, " of 7. The latest 3 are drawn"));
  oqc_exhibit_unref (exhibit);
}

static OqcListing *
list_names (const char *const *names)
{
  static const OqcColumn columns[] = { { "Name" }, { "Verdict" }, { NULL } };
  OqcListing *listing = oqc_listing_new (columns);

  for (; *names != NULL; names++)
    {
      oqc_listing_begin_row (listing, *names, 0);
      oqc_listing_add (listing, *names, NULL);
      oqc_listing_add (listing, "Open", NULL);
    }
  return listing;
}

static void
note_change (GString *changes, guint position, guint removed, guint added)
{
  g_string_append_printf (changes, "%u-%u+%u;", position, removed, added);
}

static void
test_listing (void)
{
  g_autoptr (OqcListing) before = list_names (ARGUMENTS ("l9", "L10", "批次Ä"));
  g_autoptr (OqcListing) after = list_names (ARGUMENTS ("l9", "new", "newer", "批次Ä"));
  g_autoptr (GListStore) store = g_list_store_new (OQC_TYPE_LIST_ROW);
  g_autoptr (GString) changes = g_string_new (NULL);
  g_autoptr (OqcListing) page = oqc_listing_new_page (NULL, ARGUMENTS ("ｏｐｅｎ　 次ä"));
  gpointer *rows = before->rows->pdata;

  g_assert_cmpint (oqc_list_row_compare (rows[0], rows[1], 0), <, 0);
  g_assert_true (oqc_listing_offer (page, ARGUMENTS ("批次Ä", "Open")));
  g_assert_false (oqc_listing_offer (page, ARGUMENTS ("L10", "Open")));

  g_signal_connect_swapped (store, "items-changed", G_CALLBACK (note_change), changes);
  oqc_listing_update_store (before, store);
  oqc_listing_update_store (after, store);
  oqc_listing_update_store (after, store);
  g_assert_cmpstr (changes->str, ==, "0-0+3;1-1+2;");
}

static void
add_finding (OqcUnit *unit, const char *defect, const char *defect_class)
{
  OqcFinding *finding = g_new0 (OqcFinding, 1);

  finding->defect = g_strdup (defect);
  finding->defect_class = g_strdup (defect_class);
  g_ptr_array_add (unit->run->findings, finding);
}

/* A unit counts once for each defect, and not for one that the rules let go. */
static void
test_defect_totals (void)
{
  g_autoptr (GPtrArray) units = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref);

  for (guint i = 0; i < 3; i++)
    {
      OqcUnit *unit = oqc_unit_new ();

      unit->run = oqc_run_new ();
      unit->counts = i < 2;
      add_finding (unit, "scratch", NULL);
      add_finding (unit, "spot", NULL);
      add_finding (unit, "spot", "minor");
      add_finding (unit, "spot", "minor");
      g_ptr_array_add (units, unit);
    }

  g_autoptr (GArray) totals = oqc_lot_list_defects (&(OqcLot){ .units = units });

  g_assert_cmpuint (totals->len, ==, 1);
  g_assert_cmpstr (g_array_index (totals, OqcDefectTotal, 0).first->defect, ==, "spot");
  g_assert_cmpuint (g_array_index (totals, OqcDefectTotal, 0).n_units, ==, 2);
}

static void
test_air (void)
{
  OqcLabPoint point = { .target_c = 23, .target_rh = NAN, .temperature_c = 23 };

  g_assert_false (oqc_lab_is_astray (&point));
  point.temperature_c = 30;
  g_assert_true (oqc_lab_is_astray (&point));
}

static void
test_file_name (void)
{
  g_autofree char *name = oqc_export_suggest_name ("../批/a:b", "pdf");

  g_assert_cmpstr (name, ==, "_._批_a_b.pdf");
}

/* Opens and closes the file, as a file chooser does. */
static gboolean
is_locked (const char *path)
{
  struct flock lock = { .l_type = F_WRLCK, .l_whence = SEEK_SET };
  int fd = open (path, O_RDONLY);

  g_assert_cmpint (fcntl (fd, F_OFD_GETLK, &lock), ==, 0);
  close (fd);
  return lock.l_type != F_UNLCK;
}

static void
test_locks (void)
{
  g_autofree char *path = dup_db_path ();
  g_autofree char *index_path = g_strconcat (path, "-shm", NULL);
  OqcRecords *first = oqc_records_open (path, NULL);
  OqcRecords *second = oqc_records_open (path, NULL);

  for (guint look = 0; look < 2; look++)
    g_assert_true (is_locked (path) && is_locked (index_path));
  oqc_records_free (first);
  g_assert_true (is_locked (path) && is_locked (index_path));
  oqc_records_free (second);
  g_assert_false (is_locked (path));
  g_assert_false (g_file_test (index_path, G_FILE_TEST_EXISTS));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/review/sign-in", test_sign_in);
  g_test_add_func ("/review/offers", test_offers);
  g_test_add_func ("/review/serials", test_serials);
  g_test_add_func ("/review/serial-index", test_a_search_has_the_serials_indexed);
  g_test_add_func ("/review/pages", test_pages);
  g_test_add_func ("/review/map", test_map);
  g_test_add_func ("/review/latest-readings", test_latest_readings);
  g_test_add_func ("/review/listing", test_listing);
  g_test_add_func ("/review/defect-totals", test_defect_totals);
  g_test_add_func ("/review/air", test_air);
  g_test_add_func ("/review/file-name", test_file_name);
  g_test_add_func ("/review/locks", test_locks);
  return g_test_run ();
}
