/* Opening lots, and looking at them. */
#include "app/cli/oqc-cli.h"
#include "app/files/oqc-serial-list.h"
#include "app/files/oqc-sheet.h"
#include "app/report/oqc-report-text.h"
#include "app/report/oqc-table.h"
#include "app/station/oqc-decisions.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-picks.h"

/* A lot may be opened at a desk that has no fixture, and then @out stays NULL. */
static gboolean
find_bench (const OqcOptions *options, OqcEquipment **out, GError **error)
{
  g_autoptr (GError) cause = NULL;

  *out = oqc_equipment_new (options->fixture, &cause);
  if (*out != NULL || g_error_matches (cause, OQC_APP_ERROR, OQC_APP_ERROR_NO_FIXTURE))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&cause));
  return FALSE;
}

/* @serials: (transfer full): what @request borrows. */
static gboolean
read_request (const OqcOptions *options, OqcLotRequest *request, GStrv *serials, GError **error)
{
  const char *path = oqc_options_get_text (options, "serials");

  if (path != NULL)
    *serials = oqc_serial_list_read (path, oqc_options_get_text (options, "encoding"), error);
  request->serials = (const char *const *) *serials;
  request->operator_name = options->operator_name;
  request->supplier = options->supplier;
  request->standard = options->standard;
  request->temperature = oqc_options_get_text (options, "temperature");
  request->humidity = oqc_options_get_text (options, "humidity");
  request->seed = oqc_intake_new_seed ();
  return (path == NULL || *serials != NULL)
         && oqc_cli_parse_count (options->size, "--size", 1, &request->size, error)
         && oqc_cli_parse_count (options->seed, "--seed", 0, &request->seed, error);
}

static OqcExit
print_lot (const OqcOptions *options, const OqcLot *lot)
{
  if (lot == NULL)
    return OQC_EXIT_TROUBLE;
  oqc_cli_print_lot (options, lot);
  return OQC_EXIT_DONE;
}

static OqcExit
run_open (const OqcOptions *options, GError **error)
{
  OqcLotRequest request = { options->arguments[0] };
  g_autoptr (OqcEquipment) equipment = NULL;
  g_auto (GStrv) serials = NULL;

  if (!read_request (options, &request, &serials, error) || !find_bench (options, &equipment, error)
      || (request.size == 0 && serials == NULL
          && !oqc_app_refuse (error, "'oqc lot open' needs --size N, or --serials FILE")))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcProfile) profile = oqc_intake_choose_profile (&request, equipment, options->module,
                                                              options->bus, options->supply, error);
  g_autoptr (OqcRecords) records = profile != NULL ? oqc_records_open (options->db, error) : NULL;
  g_autoptr (OqcLot) lot = records != NULL ? oqc_intake_open_lot (records, &request, error) : NULL;

  return print_lot (options, lot);
}

static OqcExit
run_resubmit (const OqcOptions *options, GError **error)
{
  OqcLotRequest request = { oqc_options_get_text (options, "as") };
  g_auto (GStrv) serials = NULL;
  g_autoptr (OqcRecords) records = read_request (options, &request, &serials, error)
                                       ? oqc_cli_open_to_amend (options, error)
                                       : NULL;
  g_autoptr (OqcLot) lot = records != NULL ? oqc_intake_resubmit (records, options->arguments[0],
                                                                  &request, options->reason, error)
                                           : NULL;

  return print_lot (options, lot);
}

static OqcExit
print_lots (const OqcOptions *options, const GPtrArray *summaries)
{
  if (summaries == NULL)
    return OQC_EXIT_TROUBLE;
  if (options->json)
    oqc_cli_print_json (oqc_lot_json_lots (summaries));
  else
    oqc_cli_print (oqc_report_text_lots (summaries));
  return OQC_EXIT_DONE;
}

static OqcExit
run_import (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcEquipment) equipment = NULL;
  g_autoptr (OqcRecords) records =
      find_bench (options, &equipment, error) ? oqc_records_open (options->db, error) : NULL;
  g_autoptr (GPtrArray) lots = records != NULL
                                   ? oqc_intake_import (records, equipment, options->arguments[0],
                                                        oqc_options_get_text (options, "encoding"),
                                                        options->operator_name, error)
                                   : NULL;

  return print_lots (options, lots);
}

static OqcExit
run_list (const OqcOptions *options, GError **error)
{
  OqcLotSelection page = { .after = oqc_options_get_text (options, "after") };
  g_autoptr (OqcRecords) records =
      oqc_cli_parse_count (oqc_options_get_text (options, "limit"), "--limit", 1, &page.most, error)
          ? oqc_cli_open_to_read (options, error)
          : NULL;
  g_autoptr (OqcLot) last = records != NULL && page.after != NULL
                                ? oqc_records_load_lot (records, page.after, error)
                                : NULL;

  if (records == NULL || (page.after != NULL && last == NULL))
    return OQC_EXIT_USAGE;
  page.after = last != NULL ? last->name : NULL;

  g_autoptr (GPtrArray) lots = oqc_records_list_lots (records, &page, error);

  return print_lots (options, lots);
}

static OqcExit
run_show (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcLot) lot = oqc_cli_load_lot (options, error);

  if (print_lot (options, lot) != OQC_EXIT_DONE)
    return OQC_EXIT_TROUBLE;
  return oqc_exit_from_lot (lot);
}

static OqcExit
run_conditions (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_amend (options, error);

  if (records == NULL
      || !oqc_decisions_record_conditions (records, options->arguments[0], options->operator_name,
                                           oqc_options_get_text (options, "temperature"),
                                           oqc_options_get_text (options, "humidity"), error))
    return OQC_EXIT_TROUBLE;

  g_autoptr (OqcLot) lot = oqc_records_load_lot (records, options->arguments[0], error);

  return print_lot (options, lot);
}

static JsonObject *
picks_to_json (const OqcLot *lot, const GArray *picks)
{
  JsonObject *result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_string_member (result, "lot", lot->name);
  json_object_set_int_member (result, "seed", lot->seed);
  json_object_set_array_member (result, "picks", array);
  for (guint i = 0; i < picks->len; i++)
    json_array_add_object_element (array, oqc_lot_json_pick (&g_array_index (picks, OqcPick, i)));
  return result;
}

static int
compare_positions (gconstpointer a, gconstpointer b)
{
  return ((const OqcPick *) a)->position < ((const OqcPick *) b)->position ? -1 : 1;
}

/* In the order of the packing, so that each box is opened once. */
static char *
picks_to_text (const OqcLot *lot, GArray *picks)
{
  g_autoptr (OqcTable) table = oqc_table_new ("lr");
  GString *out = g_string_new (NULL);

  g_string_printf (out,
                   "Lot %s: take these %u of its %u units (seed %u).\nLay them out by unit number, "
                   "and inspect them in that order.\n\n",
                   lot->name, picks->len, lot->size, lot->seed);
  g_array_sort (picks, compare_positions);
  oqc_table_add_texts (table, lot->serials->len > 0 ? "Serial number" : "From", "Unit", NULL);
  for (guint i = 0; i < picks->len; i++)
    {
      oqc_table_take (table, oqc_pick_describe (&g_array_index (picks, OqcPick, i)));
      oqc_table_add (table, "%u", g_array_index (picks, OqcPick, i).sample);
    }
  oqc_table_append_to (table, out, "  ");
  if (!lot->plan_is_fixed)
    g_string_append (out, "\nIf the severity changes before the first unit is tested, this list "
                          "grows or shrinks;\nno unit changes its number.\n");
  return g_string_free (out, FALSE);
}

static OqcExit
run_picks (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcLot) lot = oqc_cli_load_lot (options, error);
  g_autoptr (GArray) picks = lot != NULL ? oqc_picks_list (lot) : NULL;

  if (picks == NULL)
    return OQC_EXIT_TROUBLE;
  if (options->json)
    oqc_cli_print_json (picks_to_json (lot, picks));
  else
    oqc_cli_print (picks->len > 0
                       ? picks_to_text (lot, picks)
                       : g_strdup_printf ("Lot %s: test every unit, in any order.\n", lot->name));
  return OQC_EXIT_DONE;
}

static const OqcOwnOption own[] = {
  { "serials", OQC_OPTION_TEXT, "FILE.csv",
    "Every serial number of the lot, to draw the sample from" },
  { "encoding", OQC_OPTION_TEXT, "NAME", OQC_SHEET_ENCODING_HELP },
  { "temperature", OQC_OPTION_TEXT, "C", "The room's, in degrees Celsius" },
  { "humidity", OQC_OPTION_TEXT, "RH", "The room's relative humidity, in percent" },
  { "limit", OQC_OPTION_TEXT, "N", "List at most so many" },
  { "after", OQC_OPTION_TEXT, "LOT", "List those that come after this one: the next page" },
  { "as", OQC_OPTION_TEXT, "LOT", "The new lot's name; by default the old one with -R1" },
  { NULL },
};

const OqcCommand oqc_lot_commands[] = {
  { "lot open", "LOT", "Open a lot",
    "module bus supply size operator supplier standard seed serials encoding temperature humidity "
    "fixture",
    "module operator", run_open, own },
  { "lot import", "FILE.csv", "Open every lot of a table, or none", "operator encoding fixture", "",
    run_import, own },
  { "lot list", "", "List the lots, newest first", "limit after", "", run_list, own },
  { "lot show", "LOT", "Show how a lot stands", "", "", run_show },
  { "lot picks", "LOT", "List the units to take from a lot", "", "", run_picks },
  { "lot conditions", "LOT", "Record the room's temperature and humidity",
    "temperature humidity operator", "temperature humidity operator", run_conditions, own },
  { "lot resubmit", "LOT", "Open a rejected lot again, after it was screened",
    "operator reason as size serials encoding standard seed temperature humidity",
    "operator reason", run_resubmit, own },
  { NULL },
};
