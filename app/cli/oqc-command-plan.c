#include "app/cli/oqc-cli.h"
#include "app/report/oqc-report-text.h"
#include "app/sampling/oqc-risk.h"
#include "app/station/oqc-tables.h"

typedef struct
{
  guint size;
  OqcSeverity severity;
  gboolean isolated;
} Request;

static gboolean
plan_module (const OqcOptions *options, const Request *request, GError **error)
{
  g_autoptr (OqcProfile) profile = oqc_profile_load (options->module, NULL, NULL, error);
  g_autoptr (GArray) tallies = profile != NULL
                                   ? oqc_lot_plan_classes (profile, options->standard,
                                                           request->size, request->severity, error)
                                   : NULL;

  if (tallies == NULL)
    return FALSE;
  for (guint i = 0; i < tallies->len; i++)
    if (!oqc_tables_apply_checks (options->db, &g_array_index (tallies, OqcTally, i).plan, error))
      return FALSE;

  g_autoptr (JsonObject) result = json_object_new ();
  JsonObject *classes = oqc_lot_json_classes (tallies, FALSE);
  g_autofree OqcRisk *risks = g_new (OqcRisk, tallies->len);

  json_object_set_string_member (result, "module", profile->part);
  json_object_set_int_member (result, "lot_size", request->size);
  json_object_set_object_member (result, "classes", classes);
  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);

      risks[i] =
          oqc_risk_assess (tally->name, &tally->plan, tally->aql, request->size, request->isolated);
      oqc_risk_add_to_json (&risks[i], json_object_get_object_member (classes, tally->name));
    }
  if (options->json)
    oqc_cli_print_json (g_steal_pointer (&result));
  else
    {
      oqc_cli_print (oqc_report_text_plan (tallies));
      oqc_cli_print (oqc_risk_dup_text (risks, tallies->len));
    }
  return TRUE;
}

static gboolean
plan_standard (const OqcOptions *options, const Request *request, GError **error)
{
  OqcPlan plan = { 0 };

  if (!oqc_sampling_find_plan (options->standard, options->level != NULL ? options->level : "II",
                               options->aql, request->size, request->severity, &plan, error)
      || !oqc_tables_apply_checks (options->db, &plan, error))
    return FALSE;

  OqcRisk risk = oqc_risk_assess ("", &plan, options->aql, request->size, request->isolated);

  if (options->json)
    {
      JsonObject *result = oqc_lot_json_plan (&plan);

      oqc_risk_add_to_json (&risk, result);
      oqc_cli_print_json (result);
      return TRUE;
    }
  oqc_cli_print (
      plan.code_letter == '-'
          ? g_strdup_printf ("Test every unit, %u in all", plan.sample_size)
          : g_strdup_printf ("Code letter %c: draw %u units", plan.code_letter, plan.sample_size));
  oqc_cli_print (g_strdup_printf ("; accept at %u, reject at %u.\n", plan.accept, plan.reject));
  if (plan.unverified)
    oqc_cli_print (g_strconcat (oqc_plan_get_doubt (&plan), "\n", NULL));
  oqc_cli_print (oqc_risk_dup_text (&risk, 1));
  return TRUE;
}

/* Refuses options that would have no effect. */
static gboolean
check_choice (const OqcOptions *options, GError **error)
{
  const char *standard =
      options->standard != NULL ? oqc_standard_from_string (options->standard, error) : "";
  gboolean every_unit = g_strcmp0 (standard, OQC_STANDARD_ALL) == 0;

  if (standard == NULL)
    return FALSE;
  if (options->module != NULL ? (options->standard != NULL && !every_unit) || options->aql != NULL
                                    || options->level != NULL
                              : options->standard == NULL)
    return oqc_app_refuse (error, "'oqc plan' needs either --module PART, alone or with --standard "
                                  "100, or --standard with its --level and --aql");
  if (every_unit && (options->level != NULL || options->severity != NULL))
    return oqc_app_refuse (error,
                           "--standard 100 tests every unit; leave out --level and --severity");
  return TRUE;
}

static OqcExit
run_plan (const OqcOptions *options, GError **error)
{
  Request request = { 0, OQC_SEVERITY_NORMAL, oqc_options_get_flag (options, "isolated") };

  if (!check_choice (options, error)
      || !oqc_cli_parse_count (options->lot_size, "--lot-size", 1, &request.size, error)
      || (options->severity != NULL
          && !oqc_severity_from_string (options->severity, &request.severity, error))
      || !(options->module != NULL ? plan_module : plan_standard) (options, &request, error))
    return OQC_EXIT_USAGE;
  return OQC_EXIT_DONE;
}

static const OqcOwnOption plan_options[] = {
  { "isolated", OQC_OPTION_FLAG, NULL, "Give the risks for this one lot, not for a run of lots" },
  { NULL },
};

const OqcCommand oqc_plan_commands[] = {
  { "plan", "", "Show the sampling plan for a lot, and its risks",
    "module lot-size severity standard level aql isolated", "lot-size", run_plan, plan_options },
  { NULL },
};
