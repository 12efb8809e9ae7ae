/* The commands that need only the records: lot open, list and show. */
#include "app/cli/oqc-cli.h"
#include "app/report/oqc-report-text.h"

static void
print_summary (const OqcOptions *options, const OqcLot *lot)
{
  oqc_cli_print (options->json ? oqc_report_json_to_text (oqc_report_json_lot (lot))
                               : oqc_report_text_summary (lot));
}

/* A lot may be opened at a desk that has no fixture. With one, the lot is for that bench. */
static OqcProfile *
load_profile_for_bench (const OqcOptions *options, OqcLotRequest *request, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new (options->fixture, &cause);

  if (g_error_matches (cause, OQC_APP_ERROR, OQC_APP_ERROR_NO_FIXTURE))
    return oqc_profile_load (options->module, options->bus, options->supply, error);
  if (equipment == NULL)
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return NULL;
    }
  request->simulated = oqc_equipment_is_simulated (equipment);
  request->real = !request->simulated;
  return oqc_equipment_load_profile (equipment, options->module, options->bus, options->supply,
                                     error);
}

static OqcExit
run_lot_open (const OqcOptions *options, GError **error)
{
  OqcLotRequest request = {
    .name = options->arguments[0],
    .operator_name = options->operator_name,
    .seed = g_random_int (),
  };

  if (!oqc_cli_parse_count (options->size, "--size", 1, &request.size, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcProfile) profile = request.profile =
      load_profile_for_bench (options, &request, error);
  g_autoptr (OqcRecords) records = profile != NULL ? oqc_records_open (options->db, error) : NULL;
  g_autoptr (OqcLot) lot = records != NULL ? oqc_records_open_lot (records, &request, error) : NULL;

  if (lot == NULL)
    return OQC_EXIT_TROUBLE;
  print_summary (options, lot);
  return OQC_EXIT_DONE;
}

static OqcExit
run_lot_list (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_records_open (options->db, error);
  g_autoptr (GPtrArray) lots = records != NULL ? oqc_records_list_lots (records, error) : NULL;

  if (lots == NULL)
    return OQC_EXIT_TROUBLE;
  if (options->json)
    oqc_cli_print_json (oqc_report_json_lots (lots));
  else
    oqc_cli_print (oqc_report_text_lots (lots));
  return OQC_EXIT_DONE;
}

static OqcExit
run_lot_show (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcLot) lot = oqc_cli_load_lot (options, error);

  if (lot == NULL)
    return OQC_EXIT_TROUBLE;
  print_summary (options, lot);
  return oqc_exit_from_verdict (lot->verdict);
}

const OqcCommand oqc_lot_commands[] = {
  { "lot open", "LOT", "Open a lot", "module bus supply size operator fixture",
    "module size operator", run_lot_open },
  { "lot list", "", "List the lots, newest first", "", "", run_lot_list },
  { "lot show", "LOT", "Show how a lot stands", "", "", run_lot_show },
  { NULL },
};
