/* The commands that need only a profile: modules, module check, pattern and grade. */
#include "app/cli/oqc-cli.h"
#include "app/report/oqc-table.h"
#include "app/station/oqc-picture.h"
#include "hw/config/oqc-text-file.h"
#include "hw/fixture/oqc-power-rules.h"
#include "pattern-library/oqc-pattern.h"

static JsonArray *
list_to_json (GStrv items)
{
  JsonArray *array = json_array_new ();

  for (GStrv item = items; *item != NULL; item++)
    json_array_add_string_element (array, *item);
  return array;
}

static void
add_module (const OqcProfile *profile, OqcTable *table, JsonArray *array)
{
  const OqcFormat *format = &profile->module.window.format;
  JsonObject *object = json_object_new ();

  oqc_table_add_texts (table, profile->part, profile->module.controller->name, NULL);
  oqc_table_add (table, "%ux%u", format->width, format->height);
  oqc_table_take (table, g_strjoinv (", ", profile->buses));
  oqc_table_take (table, g_strjoinv (", ", profile->supplies));
  oqc_table_add (table, "%s", profile->description);

  json_object_set_string_member (object, "module", profile->part);
  json_object_set_string_member (object, "description", profile->description);
  oqc_report_json_set_text (object, "notice", profile->notice);
  json_object_set_string_member (object, "controller", profile->module.controller->name);
  json_object_set_int_member (object, "width", format->width);
  json_object_set_int_member (object, "height", format->height);
  json_object_set_array_member (object, "buses", list_to_json (profile->buses));
  json_object_set_array_member (object, "supplies", list_to_json (profile->supplies));
  json_array_add_object_element (array, object);
}

static OqcExit
run_modules (const OqcOptions *options, GError **error)
{
  g_auto (GStrv) parts = oqc_profile_list_parts ();
  g_autoptr (OqcTable) table = oqc_table_new ("llllll");
  g_autoptr (JsonObject) result = json_object_new ();
  JsonArray *modules = json_array_new ();
  OqcExit status = OQC_EXIT_DONE;

  json_object_set_array_member (result, "modules", modules);
  oqc_table_add_texts (table, "Part", "Controller", "Pixels", "Buses", "Supplies", "", NULL);
  for (GStrv part = parts; *part != NULL; part++)
    {
      g_autoptr (GError) mistake = NULL;
      g_autoptr (OqcProfile) profile = oqc_profile_load (*part, NULL, NULL, &mistake);

      if (profile != NULL)
        add_module (profile, table, modules);
      else
        {
          g_printerr ("oqc: %s\n", mistake->message);
          status = OQC_EXIT_USAGE;
        }
    }

  if (options->json)
    oqc_cli_print_json (g_steal_pointer (&result));
  else
    oqc_cli_print (oqc_table_dup_text (table));
  return status;
}

static OqcExit
run_module_check (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcProfile) profile = oqc_profile_load_file (options->arguments[0], error);
  g_autoptr (GArray) plans =
      profile != NULL ? oqc_lot_plan_classes (profile, NULL, 1000, OQC_SEVERITY_NORMAL, error)
                      : NULL;

  if (plans == NULL || !oqc_power_rules_check_wake (&profile->module, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcTable) table = oqc_table_new ("llllll");
  g_autoptr (JsonArray) modules = json_array_new ();
  g_autofree char *folder = oqc_text_file_build_config_path ("modules");

  add_module (profile, table, modules);
  if (options->json)
    oqc_cli_print_json (json_object_ref (json_array_get_object_element (modules, 0)));
  else
    {
      oqc_cli_print (oqc_table_dup_text (table));
      oqc_cli_print (
          strchr (profile->part, '/') != NULL
              ? g_strdup ("The profile is sound, but the station cannot find it: its file is named "
                          "after its part, which has a '/'. Write another sign there.\n")
              : g_strdup_printf ("The profile is sound. The station looks for it as %s/%s.ini\n",
                                 folder, profile->part));
    }
  return OQC_EXIT_DONE;
}

static OqcExit
run_pattern (const OqcOptions *options, GError **error)
{
  const char *name = options->arguments[0];
  g_autoptr (OqcProfile) profile = oqc_profile_load (options->module, NULL, NULL, error);
  g_autoptr (OqcFrame) frame =
      profile != NULL ? oqc_picture_make (name, &profile->module.window.format, error) : NULL;
  g_autofree char *path =
      options->output != NULL ? g_strdup (options->output) : g_strconcat (name, ".png", NULL);

  if (frame == NULL)
    return OQC_EXIT_USAGE;
  if (!oqc_pattern_is_file (path) || (options->output == NULL && oqc_pattern_is_file (name)))
    {
      oqc_app_refuse (error, "give -o the name of the picture to write, ending in .png");
      return OQC_EXIT_USAGE;
    }
  if (!oqc_frame_save_png (frame, path, error))
    return OQC_EXIT_TROUBLE;

  const OqcFormat *format = oqc_frame_get_format (frame);
  g_autofree char *shown = g_filename_display_name (path);

  if (!options->json)
    {
      oqc_cli_print (g_strdup_printf ("Wrote %s: %ux%u, with %u pixels lit.\n", shown,
                                      format->width, format->height, oqc_frame_count_lit (frame)));
      return OQC_EXIT_DONE;
    }

  JsonObject *result = json_object_new ();

  json_object_set_string_member (result, "written", shown);
  json_object_set_int_member (result, "width", format->width);
  json_object_set_int_member (result, "height", format->height);
  json_object_set_int_member (result, "lit", oqc_frame_count_lit (frame));
  oqc_cli_print_json (result);
  return OQC_EXIT_DONE;
}

static JsonObject *
defect_to_json (const OqcDefect *defect)
{
  JsonObject *object = json_object_new ();
  g_autofree char *form = oqc_defect_dup_form (defect);
  g_auto (GStrv) rules = oqc_defect_list_rules (defect);

  oqc_report_json_set_text (object, "defect", defect->name);
  oqc_report_json_set_text (object, "title", defect->title);
  oqc_report_json_set_text (object, "class", defect->defect_class);
  oqc_report_json_set_text (object, "stage", oqc_stage_to_string (defect->stage));
  oqc_report_json_set_text (object, "criteria", defect->criteria);
  oqc_report_json_set_text (object, "form", form);
  json_object_set_array_member (object, "sizes", list_to_json (defect->sizes));
  json_object_set_array_member (object, "rules", list_to_json (rules));
  return object;
}

static void
print_catalogue_json (const OqcProfile *profile)
{
  JsonObject *result = json_object_new ();
  JsonArray *defects = json_array_new ();

  for (guint i = 0; i < profile->defects->len; i++)
    json_array_add_object_element (defects, defect_to_json (profile->defects->pdata[i]));
  json_object_set_string_member (result, "module", profile->part);
  json_object_set_array_member (result, "defects", defects);
  oqc_cli_print_json (result);
}

static void
append_stage (GString *out, const OqcProfile *profile, OqcStage stage, const char *heading)
{
  g_autoptr (OqcTable) table = oqc_table_new ("lll");

  for (guint i = 0; i < profile->defects->len; i++)
    {
      const OqcDefect *defect = profile->defects->pdata[i];
      g_auto (GStrv) rules = oqc_defect_list_rules (defect);

      if (defect->stage != stage)
        continue;
      oqc_table_take (table, oqc_defect_dup_form (defect));
      oqc_table_add_texts (table,
                           defect->defect_class != NULL ? defect->defect_class : "acceptable",
                           defect->title, NULL);
      if (rules[0] == NULL && defect->criteria != NULL)
        {
          oqc_table_add_texts (table, "", "", NULL);
          oqc_table_add (table, "  %s", defect->criteria);
        }
      for (GStrv rule = rules; *rule != NULL; rule++)
        {
          oqc_table_add_texts (table, "", "", NULL);
          oqc_table_add (table, "  %s", *rule);
        }
    }
  g_string_append_printf (out, "\n%s\n", heading);
  oqc_table_append_to (table, out, "  ");
}

static void
print_catalogue (const OqcProfile *profile)
{
  GString *out = g_string_new (NULL);

  g_string_printf (out,
                   "Defects of %s. Sizes are in mm, and d = (a + b) / 2. The first rule that fits "
                   "applies.\n",
                   profile->part);
  append_stage (out, profile, OQC_STAGE_COSMETIC, "With the display off");
  append_stage (out, profile, OQC_STAGE_PATTERN, "With the display on");
  append_stage (out, profile, OQC_STAGE_MEASURED, "Found by the station");
  oqc_cli_print (g_string_free (out, FALSE));
}

static void
print_findings_json (const GPtrArray *findings, OqcOutcome outcome)
{
  JsonObject *result = json_object_new ();
  JsonArray *array = oqc_lot_json_findings (findings);

  for (guint i = 0; i < findings->len; i++)
    json_object_set_string_member (
        json_array_get_object_element (array, i), "ruling",
        oqc_ruling_to_string (((OqcFinding *) findings->pdata[i])->ruling));
  json_object_set_string_member (result, "outcome", oqc_outcome_to_string (outcome));
  json_object_set_array_member (result, "findings", array);
  oqc_cli_print_json (result);
}

static void
print_findings (const GPtrArray *findings, OqcOutcome outcome)
{
  for (guint i = 0; i < findings->len; i++)
    {
      g_autofree char *description = oqc_finding_describe (findings->pdata[i]);

      oqc_cli_print (g_strconcat (description, "\n", NULL));
    }
  oqc_cli_print (g_strdup (outcome == OQC_OUTCOME_PASS ? "PASS\n" : "FAIL\n"));
}

static OqcExit
run_grade (const OqcOptions *options, GError **error)
{
  const char *const *flaws = (const char *const *) options->arguments;
  gboolean list = oqc_options_get_flag (options, "list");
  g_autoptr (OqcProfile) profile = oqc_profile_load (options->module, NULL, NULL, error);
  g_autoptr (OqcRun) run = oqc_run_new ();

  if (profile == NULL)
    return OQC_EXIT_USAGE;
  if (list == (flaws[0] != NULL))
    {
      oqc_app_refuse (error, "'oqc grade' needs FLAW..., or else --list to see what they can be");
      return OQC_EXIT_USAGE;
    }
  if (list)
    {
      (options->json ? print_catalogue_json : print_catalogue) (profile);
      return OQC_EXIT_DONE;
    }
  if (!oqc_defect_check_measured (profile->defects, flaws, error)
      || !oqc_defect_grade (profile->defects, OQC_STAGE_COSMETIC, "cosmetic", flaws, run->findings,
                            error))
    return OQC_EXIT_USAGE;

  OqcOutcome outcome = oqc_run_has_defect (run, NULL) ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS;

  (options->json ? print_findings_json : print_findings) (run->findings, outcome);
  return oqc_exit_from_outcome (outcome);
}

static const OqcOwnOption grade_options[] = {
  { "list", OQC_OPTION_FLAG, NULL, "List the part's defects, with their rules" },
  { NULL },
};

const OqcCommand oqc_module_commands[] = {
  { "modules", "", "List the module profiles", "", "", run_modules },
  { "grade", "[FLAW]...", "Grade one unit's cosmetic flaws, such as scratch:w=0.2,l=1.5",
    "module list", "module", run_grade, grade_options },
  { "module check", "FILE", "Check a module profile", "", "", run_module_check },
  { "pattern", "PATTERN", "Write a pattern as PNG, as a module would get it", "module output",
    "module", run_pattern },
  { NULL },
};
