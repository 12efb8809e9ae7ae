/* Switching, and the tables that it and the plans rest on. */
#include "app/cli/oqc-sign-in.h"
#include "app/station/oqc-history.h"
#include "app/station/oqc-tables.h"

static JsonObject *
standings_to_json (const GPtrArray *standings)
{
  JsonObject *result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_array_member (result, "standings", array);
  for (guint i = 0; i < standings->len; i++)
    {
      const OqcStanding *standing = standings->pdata[i];
      JsonObject *object = json_object_new ();

      json_object_set_string_member (object, "module", standing->part);
      json_object_set_string_member (object, "supplier", standing->supplier);
      json_object_set_boolean_member (object, "simulated", standing->simulated);
      json_object_set_string_member (object, "class", standing->defect_class);
      json_object_set_string_member (object, "severity", oqc_regime_to_string (standing->regime));
      json_object_set_string_member (object, "why", standing->why);
      oqc_report_json_set_text (object, "offered",
                                standing->offer != NULL ? oqc_regime_to_string (standing->offered)
                                                        : NULL);
      oqc_report_json_set_text (object, "offer", standing->offer);
      json_array_add_object_element (array, object);
    }
  return result;
}

static char *
standings_to_text (const GPtrArray *standings)
{
  GString *out =
      g_string_new (standings->len == 0 ? "No lots yet, so every part starts on normal.\n" : NULL);
  g_autofree char *heading = NULL;

  for (guint i = 0; i < standings->len; i++)
    {
      const OqcStanding *standing = standings->pdata[i];
      char *next = g_strdup_printf ("%s, %s%s%s", standing->part,
                                    *standing->supplier != '\0' ? "from " : "no supplier named",
                                    standing->supplier, standing->simulated ? " (simulated)" : "");

      if (g_strcmp0 (heading, next) != 0)
        g_string_append_printf (out, "%s%s\n", heading != NULL ? "\n" : "", next);
      g_free (heading);
      heading = next;
      g_string_append_printf (out, "  %s: %s\n", standing->defect_class, standing->why);
      if (standing->offer != NULL)
        g_string_append_printf (out, "    %s\n", standing->offer);
    }
  return g_string_free (out, FALSE);
}

/* @source is NULL for all. */
static OqcExit
print_standings (const OqcOptions *options, OqcRecords *records, const OqcSource *source,
                 GError **error)
{
  g_autoptr (GPtrArray) standings = source != NULL ? oqc_history_assess (records, source, error)
                                                   : oqc_history_assess_all (records, error);

  if (standings == NULL)
    return OQC_EXIT_TROUBLE;
  if (options->json)
    oqc_cli_print_json (standings_to_json (standings));
  else
    oqc_cli_print (standings_to_text (standings));
  return OQC_EXIT_DONE;
}

/* With a @regime, it is ordered first. */
static OqcExit
run_on_source (const OqcOptions *options, const OqcRegime *regime, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };

  in.records = regime != NULL ? oqc_cli_open_to_amend (options, error)
                              : oqc_cli_open_to_read (options, error);

  g_autoptr (OqcProfile) profile =
      in.records != NULL ? oqc_history_load_profile (in.records, options->module, error) : NULL;
  OqcSource source = { profile, options->supplier, oqc_options_get_flag (options, "simulated") };

  if (profile == NULL
      || (regime != NULL
          && !(oqc_sign_in_ask (&in, options, error)
               && oqc_history_order (in.records, in.engineer, &source,
                                     oqc_options_get_text (options, "class"), *regime,
                                     options->reason, error))))
    return OQC_EXIT_TROUBLE;
  return print_standings (options, in.records, &source, error);
}

static OqcExit
run_severity_show (const OqcOptions *options, GError **error)
{
  if (options->module != NULL)
    return run_on_source (options, NULL, error);
  if (options->supplier != NULL || oqc_options_get_flag (options, "simulated"))
    {
      oqc_app_refuse (error, "--supplier and --simulated go with --module PART; without all three, "
                             "every history is shown");
      return OQC_EXIT_USAGE;
    }

  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);

  return records != NULL ? print_standings (options, records, NULL, error) : OQC_EXIT_TROUBLE;
}

static OqcExit
run_severity_set (const OqcOptions *options, GError **error)
{
  OqcRegime regime = OQC_REGIME_NORMAL;

  return oqc_regime_from_string (options->arguments[0], &regime, error)
             ? run_on_source (options, &regime, error)
             : OQC_EXIT_USAGE;
}

static gboolean
describe_table (OqcRecords *records, const char *name, GString *text, JsonArray *array,
                GError **error)
{
  g_autoptr (OqcSiteTable) table = oqc_site_table_load (name, error);
  OqcTableId id = table != NULL ? oqc_site_table_get_id (table) : (OqcTableId){ NULL };
  g_autoptr (OqcEvent) check = NULL;

  if (table == NULL || !oqc_tables_find_check (records, &id, &check, error))
    return FALSE;

  JsonObject *object = json_object_new ();
  g_autofree char *path = g_filename_display_name (oqc_site_table_get_path (table));

  json_object_set_string_member (object, "table", id.name);
  json_object_set_string_member (object, "figures", id.digest);
  oqc_report_json_set_text (object, "file", oqc_site_table_is_sites (table) ? path : NULL);
  oqc_report_json_set_text (object, "checked_by", check != NULL ? check->person : NULL);
  oqc_report_json_set_text (object, "checked_at", check != NULL ? check->at : NULL);
  json_array_add_object_element (array, object);

  if (check != NULL)
    g_string_append_printf (text, "%s: checked by %s on %.10s (%s)\n", id.name, check->person,
                            check->at, check->reason);
  else
    g_string_append_printf (text, "%s: UNVERIFIED\n", id.name);
  g_string_append_printf (text,
                          oqc_site_table_is_sites (table)
                              ? "  The figures are this site's, from %s\n"
                              : "  The figures are as shipped; a corrected copy goes to %s\n",
                          path);
  return TRUE;
}

static OqcExit
print_tables (const OqcOptions *options, OqcRecords *records, const char *const *names,
              GError **error)
{
  g_autoptr (JsonObject) result = json_object_new ();
  g_autoptr (GString) text = g_string_new (NULL);
  JsonArray *array = json_array_new ();

  json_object_set_array_member (result, "tables", array);
  for (; *names != NULL; names++)
    if (!describe_table (records, *names, text, array, error))
      return OQC_EXIT_TROUBLE;
  oqc_cli_print_result (options, g_steal_pointer (&result), g_strdup (text->str));
  return OQC_EXIT_DONE;
}

static OqcExit
run_table_list (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);

  return records != NULL ? print_tables (options, records, oqc_site_table_names, error)
                         : OQC_EXIT_TROUBLE;
}

static OqcExit
run_table_show (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcSiteTable) table = oqc_site_table_load (options->arguments[0], error);

  if (table == NULL)
    return OQC_EXIT_USAGE;

  JsonObject *result = json_object_new ();

  json_object_set_string_member (result, "table", oqc_site_table_get_id (table).name);
  json_object_set_string_member (result, "text", oqc_site_table_get_text (table));
  oqc_cli_print_result (options, result, g_strdup (oqc_site_table_get_text (table)));
  return OQC_EXIT_DONE;
}

static OqcExit
run_table_check (const OqcOptions *options, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };
  g_autoptr (OqcSiteTable) table = oqc_site_table_load (options->arguments[0], error);

  if (table == NULL || !oqc_sign_in_start (&in, options, error)
      || !oqc_tables_record_check (in.records, in.engineer, table, options->reason, error))
    return OQC_EXIT_TROUBLE;
  return print_tables (options, in.records, (const char *const *) options->arguments, error);
}

static const OqcOwnOption own[] = {
  { "class", OQC_OPTION_TEXT, "CLASS", "One class of defects, such as major; by default all" },
  { "simulated", OQC_OPTION_FLAG, NULL, "The history of the virtual bench's lots" },
  { NULL },
};

const OqcCommand oqc_severity_commands[] = {
  { "severity show", "", "Show what the switching rules give the next lot, and why",
    "module supplier simulated", "", run_severity_show, own },
  { "severity set", "SEVERITY", "Order normal, tightened, reduced or discontinued (engineer)",
    "module supplier simulated class engineer reason", "module engineer reason", run_severity_set,
    own },
  { "table list", "", "List the sampling tables that need checking", "", "", run_table_list },
  { "table show", "TABLE", "Print such a table, to compare or to correct", "", "", run_table_show },
  { "table check", "TABLE", "Record that it agrees with the printed standard (engineer)",
    "engineer reason", "engineer reason", run_table_check },
  { NULL },
};
