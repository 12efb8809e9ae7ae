/* The commands that power modules: test, inspect and demo. */
#include "app/bench/oqc-bench-choice.h"
#include "app/cli/oqc-cli.h"
#include "app/cli/oqc-prompt.h"
#include "app/cli/oqc-signals.h"
#include "app/report/oqc-report-text.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-picks.h"
#include "app/station/oqc-virtual-inspector.h"

#define DEMO_MODULE "TW-OL069S1"
#define DEMO_LOT_SIZE 810
#define DEMO_OPERATOR "virtual inspector"

/* Fields are freed from the last to the first. */
typedef struct
{
  const OqcOptions *options;
  GCancellable *cancellable;
  OqcJudge judge;
  OqcEquipment *equipment;
  OqcRecords *records;
  OqcInspection *inspection;
  OqcPrompt *prompt;
} Job;

static void
job_clear (Job *job)
{
  g_clear_pointer (&job->prompt, oqc_prompt_free);
  g_clear_pointer (&job->inspection, oqc_inspection_free);
  g_clear_pointer (&job->records, oqc_records_free);
  g_clear_pointer (&job->equipment, oqc_equipment_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

typedef enum
{
  WORK_ALONE,
  WORK_NEW_LOT,
  WORK_OPEN_LOT,
} Work;

static gboolean
start_job (Job *job, const char *fixture, Work work, GError **error)
{
  const OqcOptions *options = job->options;

  job->cancellable = oqc_signals_catch ();
  job->equipment = oqc_cli_open_equipment (options, fixture, work != WORK_ALONE, error);
  if (job->equipment == NULL
      || !oqc_cli_choose_judge (options, job->equipment, work == WORK_ALONE, &job->judge, error))
    return FALSE;
  job->records = work == WORK_OPEN_LOT ? oqc_cli_open_to_amend (options, error)
                                       : oqc_records_open (options->db, error);
  return job->records != NULL;
}

static OqcInspector
make_inspector (Job *job, OqcProfile *profile)
{
  if (job->judge == OQC_JUDGE_PROMPT)
    {
      job->prompt = oqc_prompt_new (profile);
      return oqc_prompt_get_inspector (job->prompt);
    }
  return job->judge == OQC_JUDGE_VIRTUAL ? oqc_virtual_inspector_new (job->equipment)
                                         : (OqcInspector){ 0 };
}

static OqcExit
print_unit (const OqcOptions *options, const OqcUnit *unit, const OqcProfile *profile)
{
  if (options->json)
    {
      JsonObject *result = oqc_lot_json_unit (unit);

      oqc_lot_json_set_profile (result, profile);
      oqc_cli_print_json (result);
    }
  else
    oqc_cli_print (oqc_report_text_unit (unit, profile));
  for (guint i = 0; i < unit->instruments->len; i++)
    {
      const OqcInstrumentUse *use = unit->instruments->pdata[i];

      if (use->overdue)
        g_printerr ("oqc: the calibration of %s was due on %s\n", use->identity, use->due);
    }
  if (unit->run->outcome == OQC_OUTCOME_ERROR)
    g_printerr ("oqc: %s\n", unit->run->reason);
  return oqc_exit_from_outcome (unit->run->outcome);
}

static OqcExit
run_test (const OqcOptions *options, GError **error)
{
  g_auto (Job) job = { options };
  g_autoptr (OqcProfile) profile =
      start_job (&job, options->fixture, WORK_ALONE, error) ? oqc_equipment_load_profile (
          job.equipment, options->module, options->bus, options->supply, error)
                                                            : NULL;

  if (profile == NULL)
    return OQC_EXIT_USAGE;

  OqcInspector inspector = make_inspector (&job, profile);
  OqcUnitRequest request = { options->serial, options->operator_name };
  g_autoptr (OqcUnit) unit = oqc_inspection_run_alone (
      job.records, job.equipment, profile, &request, &inspector, job.cancellable, error);

  return unit != NULL ? print_unit (options, unit, profile) : OQC_EXIT_TROUBLE;
}

/* The virtual inspector has no scanner. Where no unit is picked, it goes down the lot's list. */
static const char *
find_unused_serial (const OqcLot *lot)
{
  g_autoptr (GHashTable) used = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      if (unit->counts && unit->serial != NULL)
        g_hash_table_add (used, g_ascii_strdown (unit->serial, -1));
    }
  for (guint i = 0; g_str_equal (lot->standard, OQC_STANDARD_ALL) && i < lot->serials->len; i++)
    {
      g_autofree char *serial = g_ascii_strdown (lot->serials->pdata[i], -1);

      if (!g_hash_table_contains (used, serial))
        return lot->serials->pdata[i];
    }
  return "";
}

/* Returns: (transfer full): the serial number, "" for none, or NULL to stop. */
static char *
wait_for_module (Job *job)
{
  const OqcLot *lot = oqc_inspection_get_lot (job->inspection);
  g_autofree char *pick =
      job->prompt != NULL ? oqc_picks_describe_sample (lot, lot->next_sample) : NULL;
  g_autofree char *question = g_strdup_printf (
      "\nUnit %u of %u%s%s: seat the module, then scan it or press Enter (q stops): ",
      lot->next_sample, lot->sample_size, pick != NULL ? ", " : "", pick != NULL ? pick : "");

  if (g_cancellable_is_cancelled (job->cancellable))
    return NULL;
  if (job->prompt != NULL)
    return oqc_prompt_ask (job->prompt, question, job->cancellable);
  return g_strdup (find_unused_serial (lot));
}

/* Returns: FALSE if it ended on an error, of a unit or in @error. */
static gboolean
inspect_until_decided (Job *job, GError **error)
{
  OqcInspector inspector = make_inspector (job, oqc_inspection_get_lot (job->inspection)->profile);

  while (oqc_inspection_get_lot (job->inspection)->next_sample != 0)
    {
      g_autofree char *serial = wait_for_module (job);
      gboolean person_present = job->prompt != NULL && oqc_prompt_is_interactive ();
      g_autoptr (GError) cause = NULL;

      if (serial == NULL)
        break;

      OqcUnitRequest request = { serial, job->options->operator_name };
      g_autoptr (OqcUnit) unit = NULL;

      if (oqc_prompt_is_pass (serial))
        oqc_app_refuse (&cause,
                        "'%s' came where a serial number was due; scan the module, or press Enter",
                        serial);
      else
        unit = oqc_inspection_run_unit (job->inspection, &request, &inspector, job->cancellable,
                                        &cause);
      if (unit == NULL && !person_present)
        {
          g_propagate_error (error, g_steal_pointer (&cause));
          return FALSE;
        }

      g_autofree char *line = unit != NULL ? oqc_report_text_unit_line (unit)
                                           : g_strconcat (cause->message, "\n", NULL);

      g_printerr ("%s", line);
      /* With nobody there to mend anything, a step left undone would be so for ever. */
      if (unit != NULL
          && (unit->run->outcome == OQC_OUTCOME_ABORTED
              || (unit->run->outcome == OQC_OUTCOME_INCOMPLETE && !unit->run->seems_absent
                  && !person_present)))
        break;
      if (unit != NULL && unit->run->outcome == OQC_OUTCOME_ERROR && !person_present)
        return FALSE;
    }
  return TRUE;
}

static OqcExit
inspect_and_print (Job *job, char *(*format) (const OqcLot *), GError **error)
{
  g_autofree char *untested = oqc_equipment_describe_untested (job->equipment);

  if (untested != NULL)
    g_printerr ("%s\n", untested);

  gboolean untroubled = inspect_until_decided (job, error);
  const OqcLot *lot = oqc_inspection_get_lot (job->inspection);

  if (job->options->json)
    oqc_cli_print_json (oqc_lot_json_lot (lot));
  else
    {
      g_printerr ("\n");
      oqc_cli_print (format (lot));
    }
  return untroubled ? oqc_exit_from_lot (lot) : OQC_EXIT_TROUBLE;
}

static OqcExit
retest (Job *job, guint sample, GError **error)
{
  g_autoptr (OqcProfile) profile =
      oqc_profile_ref (oqc_inspection_get_lot (job->inspection)->profile);
  OqcInspector inspector = make_inspector (job, profile);
  OqcUnitRequest request = { .operator_name = job->options->operator_name,
                             .retest_sample = sample };
  g_autoptr (OqcUnit) unit =
      oqc_inspection_run_unit (job->inspection, &request, &inspector, job->cancellable, error);

  return unit != NULL ? print_unit (job->options, unit, profile) : OQC_EXIT_TROUBLE;
}

static OqcExit
run_inspect (const OqcOptions *options, GError **error)
{
  g_auto (Job) job = { options };
  guint retest_sample = 0;

  if (!oqc_cli_parse_count (options->retest, "--retest", 1, &retest_sample, error)
      || !start_job (&job, options->fixture, WORK_OPEN_LOT, error))
    return OQC_EXIT_USAGE;
  job.inspection = oqc_inspection_new (job.records, job.equipment, options->arguments[0], error);
  if (job.inspection == NULL)
    return OQC_EXIT_TROUBLE;
  return retest_sample > 0 ? retest (&job, retest_sample, error)
                           : inspect_and_print (&job, oqc_report_text_summary, error);
}

/* Checked before the lot is opened, so that a mistake leaves no empty lot behind. */
static gboolean
check_demo (Job *job, const OqcLotRequest *request, GError **error)
{
  g_autoptr (OqcLot) draft = oqc_intake_preview_lot (job->records, request, error);
  guint last_faulty = oqc_equipment_get_last_faulty_sample (job->equipment);

  if (draft == NULL)
    return FALSE;
  if (last_faulty > draft->sample_size)
    return oqc_app_refuse (error,
                           "unit %u has a fault, but only %u are drawn; give it a lower number",
                           last_faulty, draft->sample_size);
  return oqc_equipment_connect (job->equipment, request->profile, error);
}

static OqcExit
run_demo (const OqcOptions *options, GError **error)
{
  g_auto (Job) job = { options };
  OqcLotRequest request = {
    .name = options->lot,
    .size = DEMO_LOT_SIZE,
    .operator_name = DEMO_OPERATOR,
    .supplier = options->supplier,
    .standard = options->standard,
    .simulated = TRUE,
    .seed = 1,
  };

  if (options->fixture != NULL && !g_str_equal (options->fixture, OQC_VIRTUAL_FIXTURE))
    {
      oqc_app_refuse (error, "the demo always runs on the virtual bench; leave --fixture out");
      return OQC_EXIT_USAGE;
    }
  if (!oqc_cli_parse_count (options->lot_size, "--lot-size", 1, &request.size, error)
      || !oqc_cli_parse_count (options->seed, "--seed", 0, &request.seed, error)
      || !start_job (&job, OQC_VIRTUAL_FIXTURE, WORK_NEW_LOT, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcProfile) profile = request.profile =
      oqc_profile_load (options->module != NULL ? options->module : DEMO_MODULE, options->bus,
                        options->supply, error);
  g_autoptr (OqcLot) lot = profile != NULL && check_demo (&job, &request, error)
                               ? oqc_intake_open_lot (job.records, &request, error)
                               : NULL;

  if (lot != NULL)
    job.inspection = oqc_inspection_new (job.records, job.equipment, lot->name, error);
  return job.inspection != NULL ? inspect_and_print (&job, oqc_report_text_lot, error)
                                : OQC_EXIT_TROUBLE;
}

const OqcCommand oqc_inspect_commands[] = {
  { "demo", "", "Inspect a whole lot on the virtual bench, and print its report",
    "module bus supply lot lot-size supplier standard seed fault fixture trace", "", run_demo },
  { "test", "", "Test one unit, outside any lot",
    "module bus supply judge fault serial operator fixture trace", "module", run_test },
  { "inspect", "LOT", "Inspect the next units, until the lot is decided",
    "judge fault operator retest fixture trace", "", run_inspect },
  { NULL },
};
