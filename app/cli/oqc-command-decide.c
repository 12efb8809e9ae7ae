/* Decisions about a lot: hold, concession, void and waiver. */
#include "app/cli/oqc-sign-in.h"
#include "app/station/oqc-decisions.h"

static OqcExit
show_lot (const OqcOptions *options, OqcRecords *records, gboolean decided, GError **error)
{
  g_autoptr (OqcLot) lot =
      decided ? oqc_records_load_lot (records, options->arguments[0], error) : NULL;

  if (lot == NULL)
    return OQC_EXIT_TROUBLE;
  oqc_cli_print_lot (options, lot);
  return OQC_EXIT_DONE;
}

static OqcExit
run_hold (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_amend (options, error);
  gboolean ok = records != NULL
                && oqc_decisions_hold (records, options->operator_name, options->arguments[0],
                                       options->reason, error);

  return show_lot (options, records, ok, error);
}

static OqcExit
run_lift_hold (const OqcOptions *options, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };
  gboolean ok = oqc_sign_in_start (&in, options, error)
                && oqc_decisions_lift_hold (in.records, in.engineer, options->arguments[0],
                                            options->reason, error);

  return show_lot (options, in.records, ok, error);
}

static OqcExit
run_concede (const OqcOptions *options, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };
  gboolean ok = oqc_sign_in_start (&in, options, error)
                && oqc_decisions_concede (in.records, in.engineer, options->arguments[0],
                                          options->reason, error);

  return show_lot (options, in.records, ok, error);
}

static OqcExit
run_void (const OqcOptions *options, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };
  guint sample = 0, try_number = 0;
  gboolean ok =
      oqc_cli_parse_count (oqc_options_get_text (options, "unit"), "--unit", 1, &sample, error)
      && oqc_cli_parse_count (oqc_options_get_text (options, "try"), "--try", 1, &try_number, error)
      && oqc_sign_in_start (&in, options, error)
      && oqc_decisions_void (in.records, in.engineer, options->arguments[0], sample, try_number,
                             options->reason, error);

  return show_lot (options, in.records, ok, error);
}

static void
add_waivers (GArray *waivers, OqcWaiverKind kind, GStrv subjects)
{
  for (; subjects != NULL && *subjects != NULL; subjects++)
    g_array_append_vals (waivers, &(OqcWaiver){ kind, *subjects }, 1);
}

static OqcExit
run_waive (const OqcOptions *options, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };
  g_autoptr (GArray) waivers = g_array_new (FALSE, FALSE, sizeof (OqcWaiver));

  add_waivers (waivers, OQC_WAIVER_STEP, oqc_options_get_texts (options, "step"));
  add_waivers (waivers, OQC_WAIVER_CALIBRATION, oqc_options_get_texts (options, "instrument"));
  if (oqc_options_get_flag (options, "conditions"))
    g_array_append_vals (waivers, &(OqcWaiver){ OQC_WAIVER_CONDITIONS }, 1);

  gboolean ok = (waivers->len > 0
                 || oqc_app_refuse (
                     error, "'oqc waive' needs --step NAME, --instrument SERIAL or --conditions"))
                && oqc_sign_in_start (&in, options, error)
                && oqc_decisions_waive (in.records, in.engineer, options->arguments[0], waivers,
                                        options->reason, error);

  return show_lot (options, in.records, ok, error);
}

static const OqcOwnOption own[] = {
  { "unit", OQC_OPTION_TEXT, "N", "The unit's number in the sample" },
  { "try", OQC_OPTION_TEXT, "N", "Which of its tries; by default the one that counts" },
  { "step", OQC_OPTION_TEXTS, "NAME", "A step to leave out; the report lists it as not tested" },
  { "instrument", OQC_OPTION_TEXTS, "SERIAL", "An instrument to use though it is overdue" },
  { "conditions", OQC_OPTION_FLAG, NULL,
    "Inspect though the room is outside the datasheet's conditions" },
  { NULL },
};

const OqcCommand oqc_decide_commands[] = {
  { "lot hold", "LOT", "Put a lot on hold", "operator reason", "operator reason", run_hold },
  { "lot lift-hold", "LOT", "Lift the hold (engineer)", "engineer reason", "engineer reason",
    run_lift_hold },
  { "lot concede", "LOT", "Release a rejected lot by concession (engineer)", "engineer reason",
    "engineer reason", run_concede },
  { "void", "LOT", "Take a unit's result out of the count (engineer)", "unit try engineer reason",
    "unit engineer reason", run_void, own },
  { "waive", "LOT", "Waive a step, a calibration or the room conditions (engineer)",
    "step instrument conditions engineer reason", "engineer reason", run_waive, own },
  { NULL },
};
