/* The lab's commands that need no bench: list, status and confirm. */
#include "app/cli/oqc-cli-lab.h"
#include "app/report/oqc-lab-facts.h"
#include "app/report/oqc-lab-json.h"
#include "app/report/oqc-table.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

static void
add_fact (OqcTable *table, const char *name, char *value)
{
  oqc_table_add (table, "%s", name);
  oqc_table_add (table, "%s", value);
  g_free (value);
}

static char *
describe_exposure (const OqcLabSummary *run)
{
  g_autofree char *done = oqc_quantity_format_time (run->exposure_s);
  g_autofree char *planned = oqc_quantity_format_time (run->planned_s);

  return run->planned_s > 0 ? g_strdup_printf ("%s of %s", done, planned) : g_strdup ("-");
}

static void
add_progress (OqcTable *table, const OqcLabRun *run)
{
  const OqcLabPoint *now = &run->now;
  const OqcLabEvent *halt = oqc_lab_run_get_halt (run);
  g_autofree char *air = oqc_quantity_format_air (now->temperature_c, now->humidity_rh);
  g_autofree char *target = oqc_quantity_format_air (now->target_c, now->target_rh);

  add_fact (table, "State",
            g_strdup_printf ("%s, at the %s", oqc_lab_state_names[run->summary.state],
                             now->stage == OQC_LAB_STAGE_FINAL ? "final check"
                                                               : oqc_lab_stage_names[now->stage]));
  if (halt != NULL)
    add_fact (table, "Why", g_strdup (halt->text));
  if (!isnan (now->temperature_c))
    add_fact (table, "Air", g_strdup_printf ("%s at %s; wanted: %s", air, now->at, target));
  if (oqc_lab_run_get_time_left_s (run) > 0)
    add_fact (table, "Time left", oqc_quantity_format_time (oqc_lab_run_get_time_left_s (run)));
}

static void
add_sample (OqcTable *table, const OqcLabSample *sample)
{
  g_autofree char *name = g_strdup_printf ("Sample %u", sample->number);
  g_autofree char *half = oqc_lab_format_hours (sample->lifetime.half);
  g_autofree char *low = oqc_lab_format_hours (sample->lifetime.low);
  g_autofree char *high = oqc_lab_format_hours (sample->lifetime.high);

  add_fact (table, name,
            sample->reason != NULL
                ? g_strdup_printf ("%s. %s", oqc_lab_verdict_names[sample->verdict], sample->reason)
            : sample->failure != NULL
                ? g_strdup (sample->failure->text)
                : g_strdup_printf ("readouts so far: %u", sample->readouts->len));
  if (isfinite (sample->lifetime.half))
    add_fact (table, "",
              g_strdup_printf ("EXTRAPOLATED time to half luminance: %s (95 %% interval: %s to %s)",
                               half, low, high));
}

static char *
describe_run (const OqcLabRun *run)
{
  const OqcLabSummary *summary = &run->summary;
  g_autoptr (OqcTable) table = oqc_table_new ("ll");
  GString *out = g_string_new (NULL);

  g_string_printf (out, "Run %s: %s of %s%s\n", summary->name,
                   summary->title != NULL ? summary->title : "A script's values", summary->part,
                   summary->simulated ? " (SIMULATED)" : "");
  if (run->altered)
    g_string_append (out, "ITS RECORDS WERE ALTERED outside the station; run 'oqc db verify'.\n");
  if (run->test != NULL)
    add_fact (table, "Test", oqc_lab_test_describe (run->test));
  if (summary->planned_s > 0)
    add_fact (table, "Exposure", describe_exposure (summary));
  if (summary->state < OQC_LAB_ENDED)
    add_progress (table, run);
  for (guint i = 0; i < run->samples->len; i++)
    add_sample (table, run->samples->pdata[i]);
  if (run->values->len > 0)
    add_fact (table, "Values",
              g_strdup_printf ("%u; 'oqc lab report' lists them", run->values->len));
  oqc_table_append_to (table, out, "  ");

  g_autofree char *word = g_ascii_strup (oqc_lab_verdict_names[summary->verdict], -1);
  g_autofree char *command = oqc_lab_run_dup_next_command (run);

  if (summary->state == OQC_LAB_ENDED)
    g_string_append_printf (out, "%s. %s.\n", word, run->reason);
  else if (summary->state != OQC_LAB_SCRIPT && !summary->is_attended)
    g_string_append_printf (out, "To go on: %s\n", command);
  else if (summary->state == OQC_LAB_WAITING)
    g_string_append_printf (out, "To answer: %s\n", command);
  return g_string_free (out, FALSE);
}

OqcExit
oqc_cli_print_lab_run (const OqcOptions *options, const OqcLabRun *run)
{
  OqcLabVerdict verdict = run->summary.verdict;

  oqc_cli_print_result (options, oqc_lab_json_run (run, FALSE), describe_run (run));
  return run->altered                                   ? OQC_EXIT_TROUBLE
         : verdict == OQC_LAB_PASS || run->test == NULL ? OQC_EXIT_DONE
         : verdict == OQC_LAB_FAIL                      ? OQC_EXIT_FAILED
                                                        : OQC_EXIT_NO_VERDICT;
}

OqcExit
oqc_cli_show_lab_run (const OqcOptions *options, OqcRecords *records, const char *name,
                      GError **error)
{
  g_autoptr (OqcLabRun) run = oqc_lab_run_load (records, name, OQC_LAB_LOAD_CHECKED, error);

  return run != NULL ? oqc_cli_print_lab_run (options, run) : OQC_EXIT_USAGE;
}

static OqcExit
list_runs (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);
  g_autoptr (GPtrArray) runs = records != NULL ? oqc_lab_list_runs (records, NULL, error) : NULL;

  if (runs == NULL)
    return OQC_EXIT_TROUBLE;

  g_autoptr (OqcTable) table = oqc_table_new ("llllll");
  GString *out = g_string_new (runs->len == 0 ? "There are no runs. 'oqc lab list --module PART' "
                                                "lists the tests that can be started.\n"
                                              : NULL);
  JsonObject *result = json_object_new ();
  JsonArray *list = json_array_new ();

  add_fact (table, "Run", g_strdup ("Part"));
  add_fact (table, "Test", g_strdup ("Exposure"));
  add_fact (table, "State", g_strdup (""));
  for (guint i = 0; i < runs->len; i++)
    {
      const OqcLabSummary *run = runs->pdata[i];

      json_array_add_object_element (list, oqc_lab_json_summary (run));
      add_fact (table, run->name, g_strdup (run->part));
      add_fact (table, run->test_name != NULL ? run->test_name : "-", describe_exposure (run));
      add_fact (table,
                run->state == OQC_LAB_ENDED ? oqc_lab_verdict_names[run->verdict]
                                            : oqc_lab_state_names[run->state],
                g_strdup (run->simulated ? "simulated" : ""));
    }
  if (runs->len > 0)
    oqc_table_append_to (table, out, "");
  json_object_set_array_member (result, "runs", list);
  oqc_cli_print_result (options, result, g_string_free (out, FALSE));
  return OQC_EXIT_DONE;
}

static OqcExit
list_tests (const OqcOptions *options, const char *file, GError **error)
{
  g_autoptr (OqcProfile) profile =
      options->module != NULL ? oqc_profile_load (options->module, NULL, NULL, error) : NULL;
  g_autoptr (GPtrArray) tests =
      profile != NULL || options->module == NULL ? oqc_lab_list_tests (profile, file, error) : NULL;

  if (tests == NULL)
    return OQC_EXIT_USAGE;

  GString *out = g_string_new (
      tests->len == 0 ? "There are no tests; docs/lab.md shows how to write one.\n" : NULL);
  JsonObject *result = json_object_new ();
  JsonArray *list = json_array_new ();

  for (guint i = 0; i < tests->len; i++)
    {
      const OqcLabTest *test = tests->pdata[i];
      g_autofree char *conditions = oqc_lab_test_describe (test);
      g_autofree char *criteria = oqc_lab_test_describe_criteria (test);
      JsonObject *row = json_object_new ();

      json_object_set_string_member (row, "test", test->name);
      json_object_set_string_member (row, "title", test->title);
      json_object_set_string_member (row, "kind", oqc_lab_kind_names[test->kind]);
      json_object_set_string_member (row, "conditions", conditions);
      json_object_set_string_member (row, "criteria", criteria);
      json_object_set_int_member (row, "samples", test->samples);
      json_object_set_double_member (row, "planned_s",
                                     (double) oqc_lab_test_get_exposure_ns (test) / OQC_S);
      json_object_set_string_member (row, "source", test->source);
      json_array_add_object_element (list, row);
      g_string_append_printf (out, "%s\n  %s; %u %s\n  %s\n", test->name, conditions, test->samples,
                              test->samples == 1 ? "sample" : "samples", criteria);
    }
  json_object_set_array_member (result, "tests", list);
  oqc_cli_print_result (options, result, g_string_free (out, FALSE));
  return OQC_EXIT_DONE;
}

static OqcExit
run_list (const OqcOptions *options, GError **error)
{
  const char *file = oqc_options_get_text (options, "file");

  return options->module != NULL || file != NULL ? list_tests (options, file, error)
                                                 : list_runs (options, error);
}

static OqcExit
run_status (const OqcOptions *options, GError **error)
{
  if (options->arguments[0] == NULL)
    return list_runs (options, error);

  g_autoptr (OqcRecords) records = oqc_records_open_existing (options->db, error);

  return records != NULL ? oqc_cli_show_lab_run (options, records, options->arguments[0], error)
                         : OQC_EXIT_TROUBLE;
}

static OqcExit
run_confirm (const OqcOptions *options, GError **error)
{
  const char *humidity = oqc_options_get_text (options, "humidity");
  OqcClimate reading = { NAN, NAN };

  if (!oqc_quantity_parse_number (oqc_options_get_text (options, "temperature"),
                                  &reading.temperature_c)
      || (humidity != NULL && !oqc_quantity_parse_number (humidity, &reading.humidity_rh)))
    return oqc_app_refuse (error,
                           "cannot read that; write it like --temperature 60.2 --humidity 89");

  g_autoptr (OqcRecords) records = oqc_records_open_existing (options->db, error);
  g_autofree char *air = oqc_quantity_format_air (reading.temperature_c, reading.humidity_rh);

  if (records == NULL
      || !oqc_lab_confirm (records, options->arguments[0], &reading,
                           oqc_options_get_flag (options, "sure"), options->operator_name, error))
    return OQC_EXIT_USAGE;

  JsonObject *result = json_object_new ();

  json_object_set_string_member (result, "confirmed", air);
  oqc_cli_print_result (options, result, g_strdup_printf ("Recorded: %s.\n", air));
  return OQC_EXIT_DONE;
}

static const OqcOwnOption own[] = {
  { "file", OQC_OPTION_TEXT, "FILE", "List the tests of this file of the lab's own" },
  { "temperature", OQC_OPTION_TEXT, "C", "What the chamber shows, in degrees Celsius" },
  { "humidity", OQC_OPTION_TEXT, "RH", "And its relative humidity, in percent" },
  { "sure", OQC_OPTION_FLAG, NULL, "Take a reading that is out of tolerance, and so voids time" },
  { NULL },
};

const OqcCommand oqc_lab_watch_commands[] = {
  { "lab list", "", "List the runs, or with --module its reliability tests", "module file", "",
    run_list, own },
  { "lab status", "[RUN]", "Show where a run stands", "", "", run_status, own },
  { "lab confirm", "RUN", "Tell a run what its manual chamber shows",
    "temperature humidity sure operator", "temperature", run_confirm, own },
  { NULL },
};
