#include "app/cli/oqc-cli.h"

#include "app/report/oqc-plain-text.h"
#include "app/report/oqc-report-text.h"
#include "hw/oqc-hw-error.h"

#include <stdio.h>

void
oqc_cli_print (char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_lines (text);

  fputs (plain, stdout);
  g_free (text);
}

void
oqc_cli_print_json (JsonObject *object)
{
  oqc_cli_print (oqc_report_json_to_text (object));
}

void
oqc_cli_print_result (const OqcOptions *options, JsonObject *object, char *text)
{
  g_autofree char *for_people = text;
  g_autofree char *for_programs = oqc_report_json_to_text (object);

  oqc_cli_print (options->json ? g_steal_pointer (&for_programs) : g_steal_pointer (&for_people));
}

void
oqc_cli_print_lot (const OqcOptions *options, const OqcLot *lot)
{
  if (options->json)
    oqc_cli_print_json (oqc_lot_json_lot (lot));
  else
    oqc_cli_print (oqc_report_text_summary (lot));
}

OqcEquipment *
oqc_cli_open_equipment (const OqcOptions *options, const char *fixture, gboolean in_lot,
                        GError **error)
{
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new (fixture, error);

  if (equipment == NULL
      || (options->trace != NULL && !oqc_equipment_set_trace (equipment, options->trace, error)))
    return NULL;
  for (GStrv fault = options->faults; fault != NULL && *fault != NULL; fault++)
    if (!(in_lot ? oqc_equipment_plant_numbered_fault (equipment, *fault, error)
                 : oqc_equipment_plant_fault (equipment, 1, *fault, error)))
      return NULL;
  return g_steal_pointer (&equipment);
}

gboolean
oqc_cli_choose_judge (const OqcOptions *options, OqcEquipment *equipment, gboolean may_be_none,
                      OqcJudge *out, GError **error)
{
  const char *name = options->judge;
  gboolean is_virtual = oqc_equipment_is_virtual (equipment);

  if (name == NULL)
    *out = is_virtual ? OQC_JUDGE_VIRTUAL : OQC_JUDGE_PROMPT;
  else if (g_str_equal (name, "prompt"))
    *out = OQC_JUDGE_PROMPT;
  else if (g_str_equal (name, "virtual"))
    *out = OQC_JUDGE_VIRTUAL;
  else if (g_str_equal (name, "none") && may_be_none)
    *out = OQC_JUDGE_NONE;
  else
    return oqc_app_refuse (error, "--judge is '%s'; use %s", name,
                           may_be_none ? "prompt, virtual or none" : "prompt or virtual");
  return *out != OQC_JUDGE_VIRTUAL || is_virtual
         || oqc_app_refuse (error,
                            "the virtual inspector sees only the glass of --fixture virtual; "
                            "use --judge prompt");
}

#define NO_DATABASE "there is no database %s; check its name, or give another with --db"

OqcRecords *
oqc_cli_open_to_read (const OqcOptions *options, GError **error)
{
  const char *missing = NULL;
  OqcRecords *records = oqc_records_open_to_read (options->db, &missing, error);

  if (missing != NULL)
    g_printerr ("oqc: " NO_DATABASE "\n", missing);
  return records;
}

OqcRecords *
oqc_cli_open_to_amend (const OqcOptions *options, GError **error)
{
  const char *missing = NULL;
  g_autoptr (OqcRecords) records = oqc_records_open_to_read (options->db, &missing, error);

  return records != NULL && (missing == NULL || oqc_app_refuse (error, NO_DATABASE, missing))
             ? g_steal_pointer (&records)
             : NULL;
}

OqcLot *
oqc_cli_load_lot (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);

  return records != NULL ? oqc_records_load_lot (records, options->arguments[0], error) : NULL;
}

OqcExit
oqc_exit_from_error (const GError *error)
{
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return OQC_EXIT_NO_VERDICT;
  if (oqc_hw_error_is_module (error))
    return OQC_EXIT_FAILED;
  return oqc_app_error_is_input (error) ? OQC_EXIT_USAGE : OQC_EXIT_TROUBLE;
}

OqcExit
oqc_exit_from_lot (const OqcLot *lot)
{
  OqcVerdict verdict = lot->verdict;

  if (lot->altered)
    return OQC_EXIT_TROUBLE;
  return verdict == OQC_VERDICT_ACCEPTED   ? OQC_EXIT_DONE
         : verdict == OQC_VERDICT_REJECTED ? OQC_EXIT_FAILED
                                           : OQC_EXIT_NO_VERDICT;
}

OqcExit
oqc_exit_from_outcome (OqcOutcome outcome)
{
  return outcome == OQC_OUTCOME_PASS    ? OQC_EXIT_DONE
         : outcome == OQC_OUTCOME_FAIL  ? OQC_EXIT_FAILED
         : outcome == OQC_OUTCOME_ERROR ? OQC_EXIT_TROUBLE
                                        : OQC_EXIT_NO_VERDICT;
}
