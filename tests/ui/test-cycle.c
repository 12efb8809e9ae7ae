/* The operator's cycle without a display: the unit's model on the virtual bench and a database. */
#include "app/model/oqc-unit-model.h"
#include "app/model/oqc-wording.h"
#include "app/station/oqc-decisions.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-picks.h"
#include "tests/oqc-test-rig.h"

#include <glib/gstdio.h>

#define PROFILE                                                                                    \
  "[module]\nformat = 1\npart = SHORT\nextends = " RB "\n[test]\nsteps = cosmetic ici icc "        \
  "all-on\n"
#define QUICK "[cycle]\nlook-time = 250 ms\n"
#define PASSWORD "long enough"

#define WAIT_UNTIL(condition)                                                                      \
  while (!(condition))                                                                             \
  g_main_context_iteration (NULL, TRUE)

static const char *profile_text = PROFILE;

typedef struct
{
  OqcWorker *worker;
  OqcUnitModel *unit;
  OqcRecords *elsewhere; /* as another program has them */
  const char *db, *settings;
  OqcLot *opened;
} Station;

static void
write_file (const char *path, const char *text)
{
  g_assert_true (g_file_set_contents (path, text, -1, NULL));
}

static gboolean
begin_inspection (gpointer data, OqcBackend *backend, GError **error)
{
  Station *self = data;

  backend->records = oqc_records_open (self->db, error);
  backend->equipment = oqc_equipment_new ("virtual", error);
  backend->inspection = oqc_inspection_new (backend->records, backend->equipment, "L", error);
  g_assert_no_error (*error);
  self->opened = oqc_inspection_get_lot (backend->inspection);
  return TRUE;
}

static void
show_lot (gpointer data, const GError *error)
{
  oqc_unit_model_set_lot (((Station *) data)->unit, ((Station *) data)->opened, NULL, NULL);
}

static Station *
station_new (const char *settings, OqcLotRequest request)
{
  static const OqcJobFuncs funcs = { begin_inspection, show_lot };
  Station *self = g_new0 (Station, 1);
  g_autoptr (GError) error = NULL;

  self->db = test_make_path ("db/station.db");
  self->settings = test_make_path ("cycle.ini");
  write_file (self->settings, settings);
  write_file (test_make_path ("modules/SHORT.ini"), profile_text);

  g_autoptr (OqcProfile) profile = oqc_profile_load ("SHORT", NULL, NULL, NULL);

  request.profile = profile;
  request.name = "L";
  request.operator_name = "QA";
  request.simulated = TRUE;
  self->elsewhere = oqc_records_open (self->db, NULL);

  g_autoptr (OqcLot) lot = oqc_intake_open_lot (self->elsewhere, &request, &error);

  g_assert_no_error (error);
  g_assert_cmpuint (lot->next_sample, ==, 1);
  self->worker = oqc_worker_new ();
  self->unit = oqc_unit_model_new (self->worker);
  oqc_worker_submit (self->worker, &funcs, self);
  WAIT_UNTIL (oqc_unit_model_get_lot (self->unit) != NULL);
  return self;
}

static void
station_free (Station *self)
{
  g_autofree char *folder = g_path_get_dirname (self->db);

  oqc_unit_model_leave_lot (self->unit);
  oqc_worker_free (self->worker);
  while (g_main_context_iteration (NULL, FALSE))
    ;
  g_object_unref (self->unit);
  oqc_records_free (self->elsewhere);

  g_autoptr (GDir) files = g_dir_open (folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name (files)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (!g_str_equal (path, self->db))
        g_remove (path);
    }
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Station, station_free)

static void
press (Station *self, OqcPhase phase, OqcPedal pedal)
{
  WAIT_UNTIL (!oqc_unit_model_is_running (self->unit)
              || (oqc_unit_model_get_phase (self->unit) == phase
                  && oqc_unit_model_takes (self->unit, pedal)));
  g_assert_cmpint (oqc_unit_model_get_phase (self->unit), ==, phase);
  oqc_unit_model_press (self->unit, pedal);
}

static const OqcNotice *
expect (Station *self, const char *heading)
{
  WAIT_UNTIL (!oqc_unit_model_is_running (self->unit));
  g_assert_cmpstr (oqc_unit_model_get_notice (self->unit)->heading, ==, heading);
  return oqc_unit_model_get_notice (self->unit);
}

static void
pass_checks (Station *self, const char *serial)
{
  oqc_unit_model_start (self->unit, serial, NULL);
  press (self, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  press (self, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
}

static void
expect_refusal (Station *self, const char *serial, const char *heading)
{
  oqc_unit_model_start (self->unit, serial, NULL);
  g_assert_cmpint (expect (self, heading)->kind, ==, OQC_NOTICE_REFUSED);
}

static void
assert_text (char *text, const char *pattern)
{
  test_assert_like (text, pattern);
  g_free (text);
}

static void
test_no_pass_before_its_time (void)
{
  g_autoptr (Station) station =
      station_new ("[cycle]\nlook-time = 30 s\n", (OqcLotRequest){ .size = 2 });
  OqcUnitModel *unit = station->unit;

  oqc_unit_model_start (unit, "", NULL);
  WAIT_UNTIL (oqc_unit_model_get_phase (unit) == OQC_PHASE_LOOKING);
  /* The second half of a double press. */
  for (guint pedal = 0; pedal < OQC_N_PEDALS; pedal++)
    oqc_unit_model_press (unit, pedal);
  WAIT_UNTIL (oqc_unit_model_takes (unit, OQC_PEDAL_FAIL)
              || oqc_unit_model_get_phase (unit) != OQC_PHASE_LOOKING);
  oqc_unit_model_press (unit, OQC_PEDAL_PASS);
  g_assert_cmpint (oqc_unit_model_get_phase (unit), ==, OQC_PHASE_LOOKING);
  g_assert_cmpfloat (oqc_unit_model_get_waited (unit), <, 1);

  /* Nor by way of a flaw that is no defect. */
  oqc_unit_model_press (unit, OQC_PEDAL_FAIL);
  oqc_flaw_sheet_pick (oqc_unit_model_get_sheet (unit), 9);
  g_assert_false (oqc_flaw_sheet_has_defect (oqc_unit_model_get_sheet (unit)));
  g_assert_false (oqc_unit_model_takes (unit, OQC_PEDAL_FAIL));
  oqc_unit_model_stop (unit);
  test_assert_like (expect (station, "Stopped")->caveats, "Ticked, but NOT recorded: ?*.");
}

static void
test_pass_pedal_leaves_an_empty_sheet (void)
{
  g_autoptr (Station) station = station_new (QUICK, (OqcLotRequest){ .size = 2 });
  OqcUnitModel *unit = station->unit;

  oqc_unit_model_start (unit, "", NULL);
  WAIT_UNTIL (oqc_unit_model_takes (unit, OQC_PEDAL_PASS));
  oqc_unit_model_press (unit, OQC_PEDAL_FAIL);
  oqc_flaw_sheet_pick (oqc_unit_model_get_sheet (unit), 0);
  g_assert_false (oqc_unit_model_takes (unit, OQC_PEDAL_PASS));
  oqc_flaw_sheet_remove (oqc_unit_model_get_sheet (unit));
  oqc_unit_model_press (unit, OQC_PEDAL_PASS);
  oqc_unit_model_press (unit, OQC_PEDAL_PASS);
  g_assert_cmpint (oqc_unit_model_get_phase (unit), ==, OQC_PHASE_LOOKING);
  g_assert_cmpfloat (oqc_unit_model_get_waited (unit), <, 1);
  oqc_unit_model_stop (unit);
  g_assert_cmpstr (expect (station, "Stopped")->caveats, ==, "");
}

static void
check_question (OqcUnitModel *unit, gpointer n_patterns)
{
  const OqcStep *check = oqc_unit_model_get_check (unit);

  g_assert_true (oqc_unit_model_get_phase (unit) != OQC_PHASE_LOOKING || check != NULL);
  *(guint *) n_patterns += check != NULL && check->kind == OQC_STEP_PATTERN;
}

static void
test_reading_ends_the_unit_while_the_operator_looks (void)
{
  profile_text = "[module]\npart = SHORT\nextends = " TW
                 "\n[test @external]\nsteps = cosmetic icc all-on all-off\n";

  g_autoptr (Station) self = station_new (QUICK, (OqcLotRequest){ .size = 8 });
  guint n_patterns = 0;
  gulong handler =
      g_signal_connect (self->unit, "changed", G_CALLBACK (check_question), &n_patterns);

  profile_text = PROFILE;
  oqc_unit_model_start (self->unit, "", "trouble=meter-silent");
  press (self, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  WAIT_UNTIL (!oqc_unit_model_is_running (self->unit));
  g_signal_handler_disconnect (self->unit, handler);
  g_assert_cmpuint (n_patterns, >, 0);
}

static void
test_serials_are_caught (void)
{
  g_autoptr (Station) station =
      station_new (QUICK "serial-pattern = SN\\d{2}|X\n", (OqcLotRequest){ .size = 3 });

  expect_refusal (station, "SN123", "That is no serial number");
  expect_refusal (station, "AX", "That is no serial number");
  pass_checks (station, "sn12");
  expect (station, "PASS");
  expect_refusal (station, "SN12", "Already inspected");
  g_assert_cmpuint (oqc_unit_model_get_lot (station->unit)->units->len, ==, 1);

  write_file (station->settings, "[cycle]\nserial-pattern = (\n");
  oqc_unit_model_start (station->unit, "SN13", NULL);
  test_assert_like (expect (station, "The settings cannot be read")->detail, "*cycle.ini:2: *");
}

static void
test_listed_serials (void)
{
  g_autoptr (Station) station =
      station_new (QUICK, (OqcLotRequest){ .serials = (const char *const[]){ "A", "B", NULL } });
  const OqcLot *lot = oqc_unit_model_get_lot (station->unit);
  g_autofree char *second = oqc_picks_describe_sample (lot, 2);

  assert_text (oqc_wording_next_unit (lot),
               g_str_equal (second, "A") ? "Next is unit 1: B" : "Next is unit 1: A");
  expect_refusal (station, "C", "Not of this lot");
  expect_refusal (station, second, "Another module is next");
}

static void
add_scratch (OqcFlawSheet *sheet, const char *width, const char *length, const char *ruling)
{
  oqc_flaw_sheet_pick (sheet, 0);
  oqc_flaw_sheet_set_size (sheet, 0, width);
  g_assert_false (oqc_flaw_sheet_is_complete (sheet));
  oqc_flaw_sheet_set_size (sheet, 1, "0,0");
  g_assert_false (oqc_flaw_sheet_is_complete (sheet));
  oqc_flaw_sheet_set_size (sheet, 1, length);
  assert_text (oqc_wording_ruling (oqc_flaw_sheet_get_selected (sheet)->finding), ruling);
}

static void
test_flaws_that_the_rules_let_go (void)
{
  g_autoptr (Station) station = station_new (QUICK, (OqcLotRequest){ .size = 2 });
  g_autoptr (GBytes) photo = g_bytes_new_static ("\xFF\xD8\0\xFF", 4);

  oqc_unit_model_start (station->unit, "", NULL);
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_FAIL);

  OqcFlawSheet *sheet = oqc_unit_model_get_sheet (station->unit);

  add_scratch (sheet, "0.1", "9", "No defect: the rule ignores it");
  add_scratch (sheet, "0,2", " 2 ", "No defect: within the number allowed");
  add_scratch (sheet, "0.2", "1", "Defect (minor): more than the number allowed");
  oqc_flaw_sheet_select_next (sheet, -1);
  oqc_flaw_sheet_remove (sheet);
  g_assert_false (oqc_flaw_sheet_has_defect (sheet));
  oqc_flaw_sheet_mark (sheet, 500, -3);
  oqc_flaw_sheet_set_note (sheet, " <b>'x'\n");
  oqc_flaw_sheet_set_photo (sheet, oqc_flaw_sheet_get_selected (sheet)->id, photo);
  press (station, OQC_PHASE_PICKING, OQC_PEDAL_FAIL);
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  test_assert_like (expect (station, "PASS")->caveats, "Seen, and within the rules: Scratch*");

  g_autoptr (OqcLot) lot = oqc_records_load_lot (station->elsewhere, "L", NULL);
  const OqcUnit *unit = lot->units->pdata[0];
  const OqcFinding *finding = unit->run->findings->pdata[1];
  g_autoptr (GBytes) stored = oqc_records_load_photo (station->elsewhere, unit->id, 1, NULL);

  g_assert_false (lot->altered);
  assert_text (oqc_finding_describe (finding),
               "* (acceptable) at x 127, y 0: w=0.2,l=1 mm*[note: <b>'x']");
  g_assert_true (finding->evidence.has_photo && finding->evidence.photo == NULL);
  g_assert_true (g_bytes_equal (stored, photo));
  g_assert_null (oqc_records_load_photo (station->elsewhere, unit->id, 0, NULL));
}

static void
test_missed_count_is_asked_again (void)
{
  g_autoptr (Station) station =
      station_new (QUICK "attention-check = 100\n", (OqcLotRequest){ .size = 2 });

  for (guint i = 1; i <= 2; i++)
    {
      pass_checks (station, "");
      press (station, OQC_PHASE_COUNTING, OQC_PEDAL_BACK);
      g_assert_cmpuint (oqc_unit_model_get_count (station->unit), ==, OQC_MOST_DOTS);
      g_assert_null (oqc_unit_model_get_check (station->unit));
      press (station, OQC_PHASE_COUNTING, OQC_PEDAL_FAIL);
      press (station, OQC_PHASE_COUNTING, OQC_PEDAL_PASS);
      expect (station, "That was not the number of dots");
      write_file (station->settings, QUICK);
    }

  g_autoptr (OqcLot) lot = oqc_records_load_lot (station->elsewhere, "L", NULL);

  g_assert_cmpuint (lot->next_sample, ==, 1);
  g_assert_true (oqc_run_missed_attention (((OqcUnit *) lot->units->pdata[1])->run));
}

/* From the signal, so that the last call cannot run out first. */
static void
step_back_at_last_call (OqcUnitModel *unit)
{
  if (oqc_unit_model_get_phase (unit) != OQC_PHASE_LAST_CALL
      || !oqc_unit_model_takes (unit, OQC_PEDAL_BACK))
    return;
  g_signal_handlers_disconnect_by_func (unit, step_back_at_last_call, NULL);
  oqc_unit_model_press (unit, OQC_PEDAL_BACK);
}

static void
test_last_pattern_can_be_called_back (void)
{
  g_autoptr (Station) station = station_new (QUICK, (OqcLotRequest){ .size = 2 });

  g_signal_connect (station->unit, "changed", G_CALLBACK (step_back_at_last_call), NULL);
  pass_checks (station, "");
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_FAIL);
  g_assert_null (oqc_unit_model_get_result (station->unit, 3));
  oqc_flaw_sheet_pick (oqc_unit_model_get_sheet (station->unit), 1);
  press (station, OQC_PHASE_PICKING, OQC_PEDAL_FAIL);
  g_assert_cmpstr (expect (station, "FAIL")->detail, ==, "Missing line (major)");
}

static void
refuse_fail_at_last_call (OqcUnitModel *unit)
{
  if (oqc_unit_model_get_phase (unit) == OQC_PHASE_LAST_CALL)
    g_assert_false (oqc_unit_model_takes (unit, OQC_PEDAL_FAIL));
}

static void
record_and_step_back (Station *self)
{
  oqc_unit_model_start (self->unit, "", NULL);
  press (self, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  press (self, OQC_PHASE_LOOKING, OQC_PEDAL_FAIL);
  oqc_flaw_sheet_pick (oqc_unit_model_get_sheet (self->unit), 1);

  gulong refusal =
      g_signal_connect (self->unit, "changed", G_CALLBACK (refuse_fail_at_last_call), NULL);

  g_signal_connect (self->unit, "changed", G_CALLBACK (step_back_at_last_call), NULL);
  press (self, OQC_PHASE_PICKING, OQC_PEDAL_FAIL);
  WAIT_UNTIL (oqc_unit_model_get_phase (self->unit) == OQC_PHASE_LOOKING
              || !oqc_unit_model_is_running (self->unit));
  g_signal_handler_disconnect (self->unit, refusal);
  assert_text (oqc_unit_model_list_recorded (self->unit), "Missing line");
}

static void
test_only_a_pass_withdraws_a_defect (void)
{
  g_autoptr (Station) station =
      station_new (QUICK, (OqcLotRequest){ .size = 3, .standard = "100" });

  record_and_step_back (station);
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  g_assert_cmpstr (expect (station, "PASS")->caveats, ==,
                   "Recorded, then withdrawn: Missing line.");

  g_autoptr (OqcLot) lot = oqc_records_load_lot (station->elsewhere, "L", NULL);

  assert_text (oqc_finding_describe (((OqcUnit *) lot->units->pdata[0])->run->findings->pdata[0]),
               "Missing line (withdrawn)");

  record_and_step_back (station);
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_FAIL);
  oqc_unit_model_stop (station->unit);
  g_assert_cmpstr (expect (station, "FAIL")->caveats, ==, "");

  record_and_step_back (station);
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_FAIL);
  oqc_flaw_sheet_pick (oqc_unit_model_get_sheet (station->unit), 2);
  press (station, OQC_PHASE_PICKING, OQC_PEDAL_FAIL);
  test_assert_like (expect (station, "FAIL")->detail, "Missing line (major)\n?*");
}

static void
test_sorting_goes_on_after_rejection (void)
{
  g_autoptr (Station) station =
      station_new (QUICK, (OqcLotRequest){ .size = 2, .standard = "100" });

  oqc_unit_model_start (station->unit, "", "vcc-short");
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  expect (station, "FAIL");
  assert_text (oqc_wording_lot_news (oqc_unit_model_get_lot (station->unit)),
               "The lot is rejected*");
  oqc_unit_model_start (station->unit, "", "absent");
  press (station, OQC_PHASE_LOOKING, OQC_PEDAL_PASS);
  expect (station, "Reseat the module");
  pass_checks (station, "");
  expect (station, "PASS");
  g_assert_null (oqc_wording_next_unit (oqc_unit_model_get_lot (station->unit)));
}

static void
test_decisions_made_elsewhere (void)
{
  g_autoptr (Station) station = station_new (QUICK, (OqcLotRequest){ .size = 3 });
  OqcRecords *records = station->elsewhere;
  OqcUnitModel *unit = station->unit;
  g_autoptr (GArray) waivers = g_array_new (FALSE, FALSE, sizeof (OqcWaiver));

  g_assert_true (oqc_people_change (
      records, NULL,
      &(OqcAccountChange){ "Eng", .password = PASSWORD, .is_new = TRUE, .promote = TRUE }, NULL));

  g_autoptr (OqcEngineer) engineer = oqc_people_sign_in (records, "Eng", PASSWORD, NULL);

  g_array_append_vals (waivers, &(OqcWaiver){ OQC_WAIVER_STEP, "icc" }, 1);
  g_assert_true (oqc_decisions_waive (records, engineer, "L", waivers, "no meter", NULL));
  pass_checks (station, "");
  test_assert_like (expect (station, "PASS")->caveats, "Waived by an engineer*: ICC, all on.");

  /* Unit 2 is in the socket, and must not be taken for unit 1. */
  g_assert_true (oqc_decisions_void (records, engineer, "L", 1, 0, "wrong lamp", NULL));
  expect_refusal (station, "", "Another module is next");
  assert_text (oqc_wording_lot_news (oqc_unit_model_get_lot (unit)),
               "Eng voided * 1 (wrong lamp)*");

  pass_checks (station, "");
  expect (station, "PASS");
  g_assert_true (oqc_decisions_void (records, engineer, "L", 1, 0, "again", NULL));
  g_assert_true (oqc_decisions_hold (records, "QA", "L", "wet box", NULL));
  WAIT_UNTIL (oqc_unit_model_get_hold (unit) != NULL);
  expect (station, "Ready for unit 1");
  expect_refusal (station, "", "Unit not started");
  g_assert_true (oqc_decisions_lift_hold (records, engineer, "L", "dry", NULL));
  WAIT_UNTIL (oqc_unit_model_get_hold (unit) == NULL);
  expect (station, "Ready for unit 1");
}

static void
test_settings (void)
{
  static const char *const mistakes[][2] = {
    { "look-time = 10 ms", "*:2: *from 250 ms*" },
    { "pass-key = a", "*:2: *Page_Down*" },
    { "back-key = Left", "*:2: *Two pedals*" },
    { "attention-check = 101", "*:2: *100*" },
    { "suond = no", "*:2: *suond*" },
  };
  const char *path = test_make_path ("cycle.ini");
  OqcCycleSettings chosen = { 1750, { 3, 0, 5 }, FALSE, 20, "A\\d+;[#x]" };

  g_assert_true (oqc_cycle_settings_save (&chosen, NULL));

  g_autoptr (OqcCycleSettings) read = oqc_cycle_settings_load (NULL);

  g_assert_cmpstr (read->serial_pattern, ==, chosen.serial_pattern);
  g_assert_cmpmem (read, offsetof (OqcCycleSettings, serial_pattern), &chosen,
                   offsetof (OqcCycleSettings, serial_pattern));
  for (guint i = 0; i < G_N_ELEMENTS (mistakes); i++)
    {
      g_autofree char *text = g_strconcat ("[cycle]\n", mistakes[i][0], NULL);
      g_autoptr (GError) error = NULL;

      write_file (path, text);
      g_assert_null (oqc_cycle_settings_load (&error));
      test_assert_like (error->message, mistakes[i][1]);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/cycle/time-on-the-glass", test_no_pass_before_its_time);
  g_test_add_func ("/cycle/serials", test_serials_are_caught);
  g_test_add_func ("/cycle/listed-serials", test_listed_serials);
  g_test_add_func ("/cycle/flaws", test_flaws_that_the_rules_let_go);
  g_test_add_func ("/cycle/attention", test_missed_count_is_asked_again);
  g_test_add_func ("/cycle/last-call", test_last_pattern_can_be_called_back);
  g_test_add_func ("/cycle/withdrawal", test_only_a_pass_withdraws_a_defect);
  g_test_add_func ("/cycle/empty-sheet", test_pass_pedal_leaves_an_empty_sheet);
  g_test_add_func ("/cycle/sorting", test_sorting_goes_on_after_rejection);
  g_test_add_func ("/cycle/elsewhere", test_decisions_made_elsewhere);
  g_test_add_func ("/cycle/settings", test_settings);
  g_test_add_func ("/cycle/ended-while-looking",
                   test_reading_ends_the_unit_while_the_operator_looks);
  return g_test_run ();
}
