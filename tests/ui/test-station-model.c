/* The station model from sign-in to briefing, its Bench section and its settings; no display. */
#include "app/bench/oqc-bench-choice.h"
#include "app/model/oqc-briefing.h"
#include "app/model/oqc-language.h"
#include "app/model/oqc-preferences.h"
#include "app/model/oqc-station-model.h"
#include "app/model/review/oqc-approval.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-history.h"
#include "hw/config/oqc-text-file.h"

#include <glib/gstdio.h>
#include <locale.h>

#define PART "RB132-2896GSWHG01"

typedef struct
{
  OqcStationOptions options;
  OqcStationModel *station;
  OqcBenchModel *bench;
} Rig;

#define WAIT_UNTIL(condition)                                                                      \
  while (!(condition))                                                                             \
  g_main_context_iteration (NULL, TRUE)

static gboolean
is_busy (Rig *rig)
{
  gboolean busy;

  g_object_get (rig->station, "busy", &busy, NULL);
  return busy;
}

static OqcStationStage
settle (Rig *rig)
{
  WAIT_UNTIL (!is_busy (rig));
  return oqc_station_model_get_stage (rig->station);
}

static void
set_flag (gboolean *flag)
{
  *flag = TRUE;
}

static void
wait_for_signal (gpointer object, const char *signal)
{
  gboolean seen = FALSE;
  gulong handler = g_signal_connect_swapped (object, signal, G_CALLBACK (set_flag), &seen);

  WAIT_UNTIL (seen);
  g_signal_handler_disconnect (object, handler);
}

/* Removes @path, and all that is in it. */
static void
wipe (const char *path)
{
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);

  for (const char *name; folder != NULL && (name = g_dir_read_name (folder)) != NULL;)
    {
      g_autofree char *child = g_build_filename (path, name, NULL);

      wipe (child);
    }
  g_remove (path);
}

static void
set_up (Rig *rig, gconstpointer fixture)
{
  rig->options.fixture = (char *) fixture;
  rig->station = oqc_station_model_new (&rig->options);
  rig->bench = oqc_station_model_get_bench (rig->station);
  settle (rig);
}

static void
tear_down (Rig *rig, gconstpointer fixture)
{
  oqc_station_model_close (rig->station, TRUE);
  wait_for_signal (rig->station, "closed");
  g_assert_null (oqc_station_model_get_last_words (rig->station));
  g_assert_cmpint (oqc_bench_model_get_power (rig->bench), ==, OQC_POWER_OFF);
  g_assert_finalize_object (rig->station);
  wipe (g_get_user_data_dir ());
}

static void
draft (Rig *rig, const char *name)
{
  oqc_station_model_sign_in (rig->station, "QA");
  settle (rig);
  oqc_station_model_choose_lot (rig->station);
  g_assert_cmpint (settle (rig), ==, OQC_STATION_CHOOSING);
  oqc_station_model_enter_lot (rig->station, name);
  g_assert_cmpint (settle (rig), ==, OQC_STATION_DRAFTING);
}

static const OqcLot *
open_lot (Rig *rig, const char *name, const OqcLotEntry *entry)
{
  draft (rig, name);
  oqc_station_model_open_lot (rig->station, entry);
  g_assert_cmpint (settle (rig), ==, OQC_STATION_BRIEFING);
  return oqc_station_model_get_lot (rig->station);
}

static OqcLot *
preview (Rig *rig, const OqcLotEntry *entry)
{
  OqcLotDraft *lot_draft = oqc_station_model_get_draft (rig->station);

  oqc_lot_draft_update (lot_draft, entry);
  wait_for_signal (lot_draft, "changed");
  return oqc_lot_draft_get_preview (lot_draft);
}

static OqcStationStage
confirm (Rig *rig, const char *temperature, const char *humidity)
{
  oqc_station_model_confirm_briefing (rig->station, temperature, humidity);
  return settle (rig);
}

static void
test_room_is_confirmed (Rig *rig, gconstpointer fixture)
{
  g_assert_cmpint (settle (rig), ==, OQC_STATION_SIGNING_IN);
  open_lot (rig, " L1 ", &(OqcLotEntry){ PART, .size = "400" });
  g_assert_cmpint (confirm (rig, "", ""), ==, OQC_STATION_BRIEFING);
  g_assert_cmpint (confirm (rig, "SN-17", "50"), ==, OQC_STATION_BRIEFING);
  g_assert_nonnull (oqc_station_model_get_refusal (rig->station));

  g_assert_cmpint (confirm (rig, "35", "50"), ==, OQC_STATION_BRIEFING);
  g_assert_cmpuint (oqc_station_model_get_obstacles (rig->station)->len, ==, 1);
  g_assert_null (oqc_unit_model_get_lot (oqc_station_model_get_unit (rig->station)));
  g_assert_cmpint (confirm (rig, "", ""), ==, OQC_STATION_BRIEFING);

  g_assert_cmpint (confirm (rig, "23,5", "50"), ==, OQC_STATION_BRIEFING);
  g_assert_null (oqc_station_model_get_obstacles (rig->station));
  g_assert_cmpint (confirm (rig, "", ""), ==, OQC_STATION_INSPECTING);
  g_assert_cmpuint (oqc_station_model_get_lot (rig->station)->conditions->len, ==, 2);

  /* Whoever takes over is briefed too, on the same lot. */
  oqc_station_model_change_operator (rig->station);
  oqc_station_model_sign_in (rig->station, "Night");
  g_assert_cmpint (settle (rig), ==, OQC_STATION_BRIEFING);
  g_assert_cmpstr (oqc_station_model_get_lot (rig->station)->name, ==, "L1");
  g_assert_cmpint (confirm (rig, "23", "50"), ==, OQC_STATION_INSPECTING);

  OqcUnitModel *unit = oqc_station_model_get_unit (rig->station);

  oqc_unit_model_start (unit, "", NULL);
  while (oqc_unit_model_get_check (unit) == NULL)
    g_main_context_iteration (NULL, TRUE);
  oqc_unit_model_stop (unit);
  while (oqc_unit_model_is_running (unit))
    g_main_context_iteration (NULL, TRUE);

  const OqcUnit *tried = oqc_unit_model_get_lot (unit)->units->pdata[0];

  g_assert_cmpstr (tried->operator_name, ==, "Night");
}

static void
order (const OqcLot *lot, OqcRegime regime)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcRecords) records = oqc_records_open (NULL, &error);
  g_autoptr (OqcEngineer) engineer = NULL;

  oqc_people_change (
      records, NULL,
      &(OqcAccountChange){ "Mei", .password = "correct horse", .is_new = TRUE, .promote = TRUE },
      NULL);
  engineer = oqc_people_sign_in (records, "Mei", "correct horse", &error);
  g_assert_no_error (error);
  oqc_history_order (records, engineer, &(OqcSource){ lot->profile, lot->supplier, TRUE }, "major",
                     regime, "Audit", &error);
  g_assert_no_error (error);
}

static void
test_draft_has_the_true_severity (Rig *rig, gconstpointer fixture)
{
  OqcLotEntry entry = { PART, .size = "400", .supplier = "Acme" };
  g_autoptr (OqcLot) first = oqc_lot_ref ((OqcLot *) open_lot (rig, "L1", &entry));
  g_autofree char *words = NULL;

  order (first, OQC_REGIME_TIGHTENED);
  draft (rig, "L2");
  words = oqc_briefing_describe_severity (preview (rig, &entry));
  g_assert_true (g_pattern_match_simple (
      "For major defects: Tightened*Mei*\nFor minor defects: Normal*", words));

  order (first, OQC_REGIME_DISCONTINUED);
  preview (rig, &entry);
  g_assert_cmpstr (oqc_lot_draft_get_suspended_class (oqc_station_model_get_draft (rig->station)),
                   ==, "major");
  oqc_station_model_open_lot (rig->station, &entry);
  g_assert_cmpint (settle (rig), ==, OQC_STATION_DRAFTING);

  oqc_station_model_choose_lot (rig->station);
  settle (rig);
  oqc_station_model_enter_lot (rig->station, "L1");
  g_assert_cmpint (settle (rig), ==, OQC_STATION_BRIEFING);
  g_assert_cmpstr (oqc_station_model_get_suspended_class (rig->station), ==, "major");
  g_assert_cmpint (confirm (rig, "23", "50"), ==, OQC_STATION_BRIEFING);
}

static void
test_every_pick_is_on_the_map_once (Rig *rig, gconstpointer fixture)
{
  const OqcLot *lot = open_lot (rig, "L1", &(OqcLotEntry){ PART, .size = "35017" });
  g_autoptr (GPtrArray) trays = oqc_briefing_group_picks (lot);
  g_autoptr (GHashTable) titles = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GHashTable) samples = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < trays->len; i++)
    {
      const OqcPickGroup *tray = trays->pdata[i];

      g_assert_true (g_hash_table_add (titles, tray->title));
      for (guint j = 0; j < tray->picks->len; j++)
        {
          const OqcPick *pick = &g_array_index (tray->picks, OqcPick, j);
          guint before = pick->position - 1;
          g_autofree char *title =
              g_strdup_printf ("Box %u, tray %u", before / 600 + 1, before % 600 / 40 + 1);

          g_assert_cmpstr (tray->title, ==, title);
          g_assert_cmpuint (tray->n_pockets, ==, before < 35000 ? 40 : 17);
          g_assert_true (g_hash_table_add (samples, GUINT_TO_POINTER (pick->sample)));
        }
    }
  g_assert_cmpuint (g_hash_table_size (samples), ==, 500);
}

static void
test_serials_and_testing_all (Rig *rig, gconstpointer fixture)
{
  g_autofree char *path = g_build_filename (g_get_user_data_dir (), "serials.csv", NULL);
  OqcLotEntry entry = { PART, .size = "", .serials_path = path };
  g_autoptr (GPtrArray) listed = NULL, none = NULL;

  g_assert_null (preview (rig, &entry));
  g_assert_true (g_file_set_contents (path, "S-1\nS-2\nS-3\n", -1, NULL));
  listed = oqc_briefing_group_picks (open_lot (rig, "L1", &entry));
  g_assert_cmpuint (listed->len, ==, 3);
  g_assert_true (g_str_has_prefix (((OqcPickGroup *) listed->pdata[1])->summary, "Unit 2: S-"));

  none = oqc_briefing_group_picks (
      open_lot (rig, "L2", &(OqcLotEntry){ PART, .size = "400", .tests_all = TRUE }));
  g_assert_cmpuint (none->len, ==, 0);
  g_assert_cmpuint (oqc_station_model_get_lot (rig->station)->sample_size, ==, 400);
}

static void
test_sections_wait_for_the_power (Rig *rig, gconstpointer fixture)
{
  OqcUnitModel *unit = oqc_station_model_get_unit (rig->station);

  open_lot (rig, "L1", &(OqcLotEntry){ PART, .size = "400" });
  confirm (rig, "23", "50");
  oqc_unit_model_start (unit, "", NULL);
  oqc_station_model_set_section (rig->station, OQC_SECTION_BENCH);
  oqc_unit_model_stop (unit);
  WAIT_UNTIL (!oqc_unit_model_is_running (unit));
  g_assert_cmpint (oqc_station_model_get_section (rig->station), ==, OQC_SECTION_INSPECT);

  oqc_station_model_set_section (rig->station, OQC_SECTION_BENCH);
  wait_for_signal (rig->bench, "surveyed");
  g_assert_null (oqc_unit_model_get_lot (unit));
  oqc_bench_model_check (rig->bench, PART);
  wait_for_signal (rig->bench, "ended");
  g_assert_cmpuint (oqc_bench_model_get_checks (rig->bench)->len, >, 5);

  /* The check has not left the virtual socket empty. */
  oqc_bench_model_power_up (rig->bench, PART);
  wait_for_signal (rig->bench, "measured");
  oqc_bench_model_show (rig->bench, 0);
  wait_for_signal (rig->bench, "measured");
  g_assert_true (g_regex_match_simple (
      "^[12]\\d[.\\d]* mA",
      oqc_bench_model_get_gauges (rig->bench)->values[OQC_GAUGE_DISPLAY_CURRENT], 0, 0));

  oqc_station_model_set_section (rig->station, OQC_SECTION_INSPECT);
  g_assert_cmpint (oqc_station_model_get_section (rig->station), ==, OQC_SECTION_BENCH);
  g_assert_cmpint (oqc_bench_model_get_power (rig->bench), ==, OQC_POWER_ON);
  wait_for_signal (rig->bench, "ended");
  g_assert_cmpint (oqc_station_model_get_section (rig->station), ==, OQC_SECTION_INSPECT);
  g_assert_cmpint (settle (rig), ==, OQC_STATION_INSPECTING);

  /* Closing finds it powered. */
  oqc_station_model_set_section (rig->station, OQC_SECTION_BENCH);
  oqc_bench_model_power_up (rig->bench, PART);
}

static void
test_a_shorted_module_is_powered_down (Rig *rig, gconstpointer fixture)
{
  static char *faults[] = { "1:vcc-short", NULL };

  rig->options.faults = faults;
  oqc_station_model_set_section (rig->station, OQC_SECTION_BENCH);
  wait_for_signal (rig->bench, "surveyed");
  oqc_bench_model_power_up (rig->bench, PART);
  wait_for_signal (rig->bench, "ended");
  g_assert_nonnull (oqc_bench_model_get_problem (rig->bench));
  g_assert_cmpint (oqc_bench_model_get_power (rig->bench), ==, OQC_POWER_OFF);
}

static void
test_doubt_holds_up_a_close (Rig *rig, gconstpointer fixture)
{
  gboolean was_held = FALSE;

  g_signal_connect_swapped (rig->station, "held-open", G_CALLBACK (set_flag), &was_held);
  oqc_bench_model_set_unsafe (rig->bench, TRUE);
  oqc_station_model_close (rig->station, FALSE);
  g_assert_true (was_held);
  oqc_station_model_close (rig->station, FALSE);
  wait_for_signal (rig->station, "closed");
  g_assert_nonnull (strstr (oqc_station_model_get_last_words (rig->station), "still be powered"));
  g_assert_finalize_object (rig->station);
  wipe (g_get_user_data_dir ());
}

static void
test_only_the_window_remembers_virtual (Rig *rig, gconstpointer fixture)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *for_window = NULL, *for_both = NULL;

  g_assert_cmpint (settle (rig), ==, OQC_STATION_NO_FIXTURE);
  g_assert_cmpint (oqc_bench_model_get_power (rig->bench), ==, OQC_POWER_UNKNOWN);
  oqc_station_model_try_virtual_bench (rig->station);
  g_assert_cmpint (settle (rig), ==, OQC_STATION_SIGNING_IN);
  oqc_station_model_choose_fixture (rig->station, "no-such-file.ini");
  g_assert_cmpint (settle (rig), ==, OQC_STATION_BLOCKED);
  g_assert_cmpint (oqc_bench_model_get_power (rig->bench), ==, OQC_POWER_UNKNOWN);
  g_assert_false (oqc_station_model_is_simulated (rig->station));
  g_assert_null (oqc_bench_choice_find_for_window (NULL, NULL));

  oqc_station_model_choose_fixture (rig->station, "virtual");
  settle (rig);
  for_window = oqc_bench_choice_find_for_window (NULL, NULL);
  g_assert_cmpstr (for_window, ==, "virtual");
  g_assert_null (oqc_bench_choice_find (NULL, &error));
  g_assert_error (error, OQC_APP_ERROR, OQC_APP_ERROR_NO_FIXTURE);

  g_assert_true (oqc_bench_choice_remember ("/benches/7.ini", NULL));
  for_both = oqc_bench_choice_find_for_window (NULL, NULL);
  g_assert_cmpstr (for_both, ==, "/benches/7.ini");
}

static void
test_safeguards_are_free_without_an_engineer (void)
{
  g_autoptr (OqcCycleSettings) wanted = oqc_cycle_settings_new ();
  g_autoptr (OqcCycleSettings) saved = NULL;
  g_autoptr (OqcApproval) approval = NULL;

  wanted->attention_percent = 7;
  approval = oqc_approval_new (NULL, &(OqcEngineerAction){ OQC_DEED_SET_CYCLE, .cycle = wanted });
  wait_for_signal (approval, "changed");
  g_assert_cmpint (oqc_approval_get_stage (approval), ==, OQC_APPROVAL_DONE);
  saved = oqc_cycle_settings_load (NULL);
  g_assert_cmpuint (saved->attention_percent, ==, 7);
}

static void
test_preferences (void)
{
  g_autofree char *path = oqc_text_file_build_config_path ("window.ini");

  g_assert_true (oqc_preferences_set ("language", "zh_TW", NULL));
  g_assert_true (oqc_preferences_set ("theme", "dark", NULL));
  g_assert_cmpstr (oqc_preferences_get ("language", oqc_language_names), ==, "zh_TW");
  g_assert_true (g_file_set_contents (path, "not a key file", -1, NULL));
  g_assert_cmpstr (oqc_preferences_get ("language", oqc_language_names), ==, "system");
  g_assert_false (oqc_preferences_set ("theme", "light", NULL));
}

static void
test_language (void)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *built = g_build_filename (g_getenv ("OQC_BUILD_DIR"), "ui", "po", NULL);

  g_assert_cmpstr (oqc_language_find ("zh_HK.UTF-8"), ==, "zh_TW");
  g_assert_cmpstr (oqc_language_find ("zh-Hans-HK"), ==, "zh_CN");
  g_assert_null (oqc_language_find (""));
  g_assert_null (oqc_language_find ("de"));
  /* The names under which newer versions of glibc would not translate. */
  g_assert_false (g_regex_match_simple ("^C(\\.|$)", setlocale (LC_MESSAGES, NULL), 0, 0));

  bindtextdomain (GETTEXT_PACKAGE, built);
  oqc_language_use ("zh_CN");
  g_assert_cmpstr (oqc_translate ("Virtual bench"), ==, "虚拟测试台");
  oqc_language_use ("zh_TW");
  g_assert_cmpstr (oqc_translate ("Virtual bench"), ==, "虛擬測試台");
  oqc_app_refuse (&error, "give the lot size as a number of units, such as 400");
  g_assert_false (g_str_is_ascii (error->message));
  oqc_language_use ("en");
  g_assert_cmpstr (oqc_translate ("Virtual bench"), ==, "Virtual bench");
}

int
main (int argc, char **argv)
{
  /* G_TEST_OPTION_ISOLATE_DIRS would leak in GLib 2.74. */
  g_autofree char *home = g_dir_make_tmp ("oqc-station-model-XXXXXX", NULL);
  g_autofree char *files = g_build_filename (home, "files", NULL);
  int status;

  g_assert_nonnull (home);
  g_setenv ("XDG_CONFIG_HOME", files, TRUE);
  g_setenv ("XDG_DATA_HOME", files, TRUE);
  g_unsetenv ("OQC_DB");
  g_unsetenv ("OQC_FIXTURE");
  oqc_language_init ();
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/start/room", Rig, "virtual", set_up, test_room_is_confirmed, tear_down);
  g_test_add ("/start/severity", Rig, "virtual", set_up, test_draft_has_the_true_severity,
              tear_down);
  g_test_add ("/start/map", Rig, "virtual", set_up, test_every_pick_is_on_the_map_once, tear_down);
  g_test_add ("/start/serials", Rig, "virtual", set_up, test_serials_and_testing_all, tear_down);
  g_test_add ("/bench/sections", Rig, "virtual", set_up, test_sections_wait_for_the_power,
              tear_down);
  g_test_add ("/bench/short", Rig, "virtual", set_up, test_a_shorted_module_is_powered_down,
              tear_down);
  g_test_add ("/bench/doubt", Rig, "virtual", set_up, test_doubt_holds_up_a_close, NULL);
  g_test_add ("/bench/choice", Rig, NULL, set_up, test_only_the_window_remembers_virtual,
              tear_down);
  g_test_add_func ("/settings/safeguards", test_safeguards_are_free_without_an_engineer);
  g_test_add_func ("/settings/preferences", test_preferences);
  g_test_add_func ("/settings/language", test_language);
  status = g_test_run ();
  wipe (home);
  return status;
}
