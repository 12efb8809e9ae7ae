/* A run in process, with things done to the chamber at chosen hours. */
#include "app/lab/oqc-lab.h"
#include "app/station/oqc-virtual-inspector.h"
#include "db/oqc-store-lab.h"
#include "tests/oqc-test-rig.h"

#include <malloc.h>
#include <math.h>
#include <sqlite3.h>

#define HOUR 3600.0

typedef struct _Lab Lab;

struct _Lab
{
  OqcRecords *records;
  OqcEquipment *equipment;
  double at_s; /* of exposure */
  const char *trouble;
  gboolean overheats; /* someone turns the chamber up */
  guint n_readings, bad_reading;
  gsize bytes[2];
};

static void
lab_clear (Lab *lab)
{
  oqc_equipment_free (lab->equipment);
  oqc_records_free (lab->records);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Lab, lab_clear)

static void
start_request (Lab *lab, OqcLabRequest request)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcProfile) profile = oqc_profile_load (TW, NULL, NULL, NULL);

  request.name = "R";
  request.profile = profile;
  request.fixture_file = "virtual";
  lab->records = oqc_records_open (test_make_path ("lab.db"), NULL);
  lab->equipment = oqc_equipment_new ("virtual", NULL);
  g_free (oqc_lab_start (lab->records, lab->equipment, &request, &error));
  g_assert_no_error (error);
}

static void
start (Lab *lab, const char *test, const char *chamber, guint n_samples)
{
  start_request (lab, (OqcLabRequest){ .test = test, .n_samples = n_samples, .chamber = chamber });
}

/* A test of the lab's own, with these @settings. */
static void
start_own (Lab *lab, const char *settings)
{
  const char *path = test_make_path ("own.ini");
  g_autofree char *text =
      g_strconcat ("[lab]\nformat = 1\n[lab-test t]\ntitle = T\n", settings, NULL);

  g_assert_true (g_file_set_contents (path, text, -1, NULL));
  start_request (lab, (OqcLabRequest){ .test = "t", .test_file = path });
}

/* What AddressSanitizer has handed out, where it replaces the allocator. */
size_t __sanitizer_get_current_allocated_bytes (void) __attribute__ ((weak)); /* NOLINT */

static void
logged (gpointer data, const OqcLabPoint *point)
{
  Lab *lab = data;

  gsize bytes = __sanitizer_get_current_allocated_bytes != NULL
                    ? __sanitizer_get_current_allocated_bytes ()
                    : mallinfo2 ().uordblks;

  /* SQLite's cache grows, but only to its own limit. */
  g_assert_cmpint (sqlite3_memory_used (), <, 4 << 20);
  if (point->stage == OQC_LAB_STAGE_EXPOSURE)
    lab->bytes[point->exposure_s > 30 * HOUR] = bytes - sqlite3_memory_used ();
  if (lab->overheats && point->exposure_s > 0)
    oqc_equipment_turn_dial (lab->equipment, &(OqcClimate){ 120, NAN });
  if (lab->trouble != NULL && point->exposure_s >= lab->at_s)
    g_assert_true (
        oqc_equipment_cause_trouble (lab->equipment, g_steal_pointer (&lab->trouble), NULL));
}

static gboolean
read_chamber (gpointer data, const OqcClimate *target, gboolean is_wanted, OqcClimate *out)
{
  Lab *lab = data;

  *out = oqc_equipment_read_dial (lab->equipment);
  if (!is_wanted || fabs (out->temperature_c - target->temperature_c) > 1
      || fabs (out->humidity_rh - target->humidity_rh) > 2)
    return FALSE;
  /* The first of the two is doubted. */
  lab->n_readings++;
  if (lab->n_readings == lab->bad_reading || lab->n_readings == lab->bad_reading + 1)
    *out = (OqcClimate){ 50, 90 };
  return TRUE;
}

static OqcLabRun *
go_on (Lab *lab, const char *name, GError **error)
{
  OqcTechnician technician = { name,
                               oqc_virtual_inspector_new (lab->equipment),
                               .read_chamber = read_chamber,
                               .is_virtual = TRUE,
                               .logged = logged,
                               .data = lab };

  return oqc_lab_go_on (lab->records, lab->equipment, "R", &technician, &(OqcLabPace){ 0 }, NULL,
                        error);
}

static guint
count_events (const OqcLabRun *run, OqcLabEventKind kind)
{
  guint count = 0;

  for (guint i = 0; i < run->events->len; i++)
    count += ((OqcLabEvent *) run->events->pdata[i])->kind == kind;
  return count;
}

typedef struct
{
  const char *chamber, *trouble, *message;
  OqcLabState state;
  guint n_excursions;
} Mishap;

static const Mishap mishaps[] = {
  { "espec", "chamber-alarm", "*alarm*", OQC_LAB_STOPPED },
  { "f4t", "chamber-alarm", "*alarm*", OQC_LAB_STOPPED },
  { "espec-serial", "chamber-silent", "*chamber*did not answer*", OQC_LAB_TROUBLE },
  { "f4", "chamber-silent", "*chamber*did not answer*", OQC_LAB_TROUBLE },
  { "espec", "chamber-door-open", "*has not reached*", OQC_LAB_STOPPED, 1 },
  { "f4", "chamber-humidity-sensor-open", "*has not reached*", OQC_LAB_STOPPED, 1 },
  { "espec", "meter-silent", "*meter*did not answer*", OQC_LAB_TROUBLE },
};

static void
test_mishap (gconstpointer data)
{
  const Mishap *mishap = data;
  g_auto (Lab) lab = { .at_s = 2 * HOUR, .trouble = mishap->trouble };
  g_autoptr (GError) error = NULL;

  start (&lab, "damp-heat", mishap->chamber, 2);
  g_assert_null (go_on (&lab, "Ann", &error));
  test_assert_like (error->message, mishap->message);
  for (guint socket = 1; socket <= 2; socket++)
    g_assert_false (oqc_interlock_is_powered (oqc_equipment_get_socket (lab.equipment, socket)));
  g_assert_true (oqc_equipment_check_violations (lab.equipment, NULL));

  g_autoptr (OqcLabRun) run = oqc_lab_run_load (lab.records, "R", OQC_LAB_LOAD_BRIEF, NULL);

  g_assert_cmpint (run->summary.state, ==, mishap->state);
  g_assert_cmpint (run->summary.verdict, ==, OQC_LAB_OPEN);
  g_assert_cmpfloat_with_epsilon (run->summary.exposure_s, 2.125 * HOUR, 0.125 * HOUR);
  g_assert_cmpuint (count_events (run, OQC_LAB_EVENT_EXCURSION), ==, mishap->n_excursions);
  g_assert_cmpuint (count_events (run, OQC_LAB_EVENT_SAMPLE_FAILED), ==, 0);
  if (!g_str_equal (mishap->chamber, "espec"))
    return;

  /* A service mends a lost link by trying again, but never restarts a chamber that has tripped. */
  g_autoptr (OqcLabRun) later = go_on (&lab, NULL, NULL);

  g_assert_cmpint (later->summary.state, ==,
                   mishap->state == OQC_LAB_STOPPED ? OQC_LAB_STOPPED : OQC_LAB_WAITING);
}

static void
test_overheating (gconstpointer chamber)
{
  g_auto (Lab) lab = { .overheats = TRUE };
  g_autoptr (GError) error = NULL;

  start (&lab, "damp-heat", chamber, 1);
  g_assert_null (go_on (&lab, "Ann", &error));
  test_assert_like (error->message, g_str_equal (chamber, "f4")
                                        ? "*storage rating, and was stopped;*"
                                        : "*storage rating: stop it;*");
}

/* The readings are of the room, the soak's start and its end, which is bad. */
static void
test_manual_chamber (void)
{
  g_auto (Lab) lab = { .bad_reading = 3 };

  start (&lab, "damp-heat", "manual", 1);

  g_autoptr (OqcLabRun) run = go_on (&lab, "Ann", NULL);

  g_assert_cmpint (run->summary.verdict, ==, OQC_LAB_PASS);
  g_assert_cmpfloat (run->summary.exposure_s, ==, 120 * HOUR);
  g_assert_cmpfloat (run->now.elapsed_s, >, 242 * HOUR);
  g_assert_cmpuint (count_events (run, OQC_LAB_EVENT_EXCURSION), ==, 1);
  g_assert_cmpuint (((OqcLabSample *) run->samples->pdata[0])->readouts->len, ==, 2 + 6 + 5);
}

static void
darken (gpointer data, const OqcLabPoint *point)
{
  Lab *lab = data;
  OqcInterlock *socket = oqc_equipment_get_interlock (lab->equipment);
  g_autoptr (GBytes) display_off = g_bytes_new ((const guint8[]){ 0xAE }, 1);

  if (lab->at_s == 0 || point->exposure_s < lab->at_s)
    return;
  lab->at_s = 0;
  g_assert_true (oqc_interlock_act (
      socket, &(OqcAction){ OQC_ACTION_SEND, .commands = display_off }, NULL, NULL));
}

/* Between the last refresh and the readout at 22 h. */
static void
test_a_glass_that_comes_back_neither_passes_nor_fails (void)
{
  g_auto (Lab) lab = { .at_s = 21 * HOUR };

  start_own (&lab, "kind = operation\ntemperature = 30 C\nduration = 22 h\n");

  g_autoptr (OqcLabRun) run =
      oqc_lab_go_on (lab.records, lab.equipment, "R",
                     &(OqcTechnician){ "Ann", oqc_virtual_inspector_new (lab.equipment),
                                       .logged = darken, .data = &lab },
                     &(OqcLabPace){ 0 }, NULL, NULL);

  g_assert_cmpint (run->summary.verdict, ==, OQC_LAB_INCOMPLETE);
  test_assert_like (run->reason, "*dark until it was powered again*");
}

static gboolean
stop_at_last_call (gpointer data, gboolean *out_go_back, GCancellable *cancellable, GError **error)
{
  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "stopped");
  return FALSE;
}

/* Every pattern has passed by then, but a reading may be missing. */
static void
test_a_check_that_is_stopped_after_its_last_pattern_is_done_again (void)
{
  g_auto (Lab) lab = { 0 };

  start_own (&lab, "kind = manual\ninstructions = Knock\n");

  OqcTechnician technician = { "Ann", oqc_virtual_inspector_new (lab.equipment) };

  technician.inspector.last_call = stop_at_last_call;

  g_autoptr (OqcLabRun) run =
      oqc_lab_go_on (lab.records, lab.equipment, "R", &technician, &(OqcLabPace){ 0 }, NULL, NULL);

  g_assert_cmpuint (((OqcLabSample *) run->samples->pdata[0])->readouts->len, ==, 0);
  g_assert_cmpint (run->summary.state, ==, OQC_LAB_WAITING);
  g_assert_cmpstr (oqc_lab_run_get_halt (run)->text, ==, "The check of sample 1 was not finished");

  g_autoptr (OqcLabRun) later = go_on (&lab, "Ann", NULL);

  g_assert_nonnull (((OqcLabSample *) later->samples->pdata[0])->baseline);
}

/* A meter's offset, read twice, is 100 % of itself. */
static void
test_a_baseline_below_zero_meets_no_criterion (void)
{
  g_auto (Lab) lab = { 0 };

  start_own (&lab, "kind = manual\ninstructions = Knock\ncurrent-within = 50 %\n");

  g_autoptr (OqcLabRun) run = oqc_lab_run_load (lab.records, "R", OQC_LAB_LOAD_BRIEF, NULL);
  OqcStore *store = oqc_records_get_store (lab.records);
  OqcLabReadoutRow row = {
    .sample = 1, .number = 1, .outcome = "pass", .reason = "", .current_a = -1e-6
  };

  g_assert_true (oqc_store_begin (store, NULL));
  row.kind = "baseline";
  g_assert_true (oqc_store_add_lab_readout (store, run->summary.id, &row, NULL));
  row.kind = "final";
  g_assert_true (oqc_store_add_lab_readout (store, run->summary.id, &row, NULL));
  g_assert_true (oqc_store_end (store, TRUE, NULL));
  g_assert_true (oqc_lab_abandon (lab.records, "R", "Ann", "to have a verdict", NULL));

  g_autoptr (OqcLabRun) ended = oqc_lab_run_load (lab.records, "R", OQC_LAB_LOAD_BRIEF, NULL);
  const OqcLabSample *sample = ended->samples->pdata[0];

  g_assert_cmpstr (sample->reason, ==, "Its current was not measured both before and after");
  g_assert_cmpint (sample->verdict, ==, OQC_LAB_INCOMPLETE);
}

static void
test_memory_is_flat (void)
{
  g_auto (Lab) lab = { 0 };

  start (&lab, "high-temperature-operation", NULL, 1);

  g_autoptr (OqcLabRun) run = go_on (&lab, "Ann", NULL);

  g_test_message ("bytes at 30 h and at 240 h: %zu, %zu", lab.bytes[0], lab.bytes[1]);
  g_assert_cmpint (run->summary.verdict, ==, OQC_LAB_PASS);
  g_assert_cmpuint (lab.bytes[0], >, 0);
  g_assert_cmpuint (lab.bytes[1], <, lab.bytes[0] + 16384);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (mishaps); i++)
    {
      g_autofree char *path =
          g_strdup_printf ("/lab/%s/%s", mishaps[i].trouble, mishaps[i].chamber);

      g_test_add_data_func (path, &mishaps[i], test_mishap);
    }
  g_test_add_func ("/lab/manual-chamber", test_manual_chamber);
  g_test_add_func ("/lab/dark-for-a-while", test_a_glass_that_comes_back_neither_passes_nor_fails);
  g_test_add_func ("/lab/stopped-check",
                   test_a_check_that_is_stopped_after_its_last_pattern_is_done_again);
  g_test_add_func ("/lab/baseline-below-zero", test_a_baseline_below_zero_meets_no_criterion);
  g_test_add_func ("/lab/memory-is-flat", test_memory_is_flat);
  g_test_add_data_func ("/lab/overheating/stopped", "f4", test_overheating);
  g_test_add_data_func ("/lab/overheating/cannot-stop", "f4-hand-switch", test_overheating);
  return g_test_run ();
}
