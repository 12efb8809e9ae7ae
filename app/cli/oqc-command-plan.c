#include "app/cli/oqc-cli.h"
#include "app/report/oqc-report-text.h"

static gboolean
plan_module (const OqcOptions *options, guint size, OqcSeverity severity, GError **error)
{
  g_autoptr (OqcProfile) profile = oqc_profile_load (options->module, NULL, NULL, error);
  g_autoptr (GArray) tallies =
      profile != NULL ? oqc_lot_plan_classes (profile, size, severity, error) : NULL;

  if (tallies == NULL)
    return FALSE;
  if (!options->json)
    {
      oqc_cli_print (oqc_report_text_plan (tallies));
      return TRUE;
    }

  JsonObject *result = json_object_new ();

  json_object_set_string_member (result, "module", profile->part);
  json_object_set_int_member (result, "lot_size", size);
  json_object_set_object_member (result, "classes", oqc_report_json_classes (tallies, FALSE));
  oqc_cli_print_json (result);
  return TRUE;
}

static gboolean
plan_standard (const OqcOptions *options, guint size, OqcSeverity severity, GError **error)
{
  OqcPlan plan = { 0 };

  if (!oqc_sampling_find_plan (options->standard, options->level != NULL ? options->level : "II",
                               options->aql, size, severity, &plan, error))
    return FALSE;
  if (options->json)
    oqc_cli_print_json (oqc_report_json_plan (&plan));
  else
    oqc_cli_print (
        g_strdup_printf ("Code letter %c: draw %u units; accept at %u, reject at %u.\n%s",
                         plan.code_letter, plan.sample_size, plan.accept, plan.reject,
                         plan.unverified ? OQC_REPORT_UNVERIFIED_NOTICE : ""));
  return TRUE;
}

static OqcExit
run_plan (const OqcOptions *options, GError **error)
{
  gboolean by_module = options->module != NULL;
  OqcSeverity severity = OQC_SEVERITY_NORMAL;
  guint size = 0;

  if (by_module ? options->standard != NULL || options->aql != NULL || options->level != NULL
                : options->standard == NULL)
    oqc_app_refuse (
        error, "'oqc plan' needs either --module PART, or --standard with its --level and --aql");
  else if (oqc_cli_parse_count (options->lot_size, "--lot-size", 1, &size, error)
           && (options->severity == NULL
               || oqc_severity_from_string (options->severity, &severity, error))
           && (by_module ? plan_module : plan_standard) (options, size, severity, error))
    return OQC_EXIT_DONE;
  return OQC_EXIT_USAGE;
}

const OqcCommand oqc_plan_commands[] = {
  { "plan", "", "Show the sampling plan for a lot", "module lot-size severity standard level aql",
    "lot-size", run_plan },
  { NULL },
};
