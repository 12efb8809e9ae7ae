/* Bringing a bench up: fixture scan and fixture check. */
#include "app/bench/oqc-bench-check.h"
#include "app/bench/oqc-scan.h"
#include "app/cli/oqc-cli.h"
#include "app/cli/oqc-signals.h"
#include "app/report/oqc-table.h"

#define DRAFT "fixture.ini"

static void
print_devices (const OqcOptions *options, const GPtrArray *devices, const char *written)
{
  g_autoptr (OqcTable) table = oqc_table_new ("llll");
  g_autoptr (JsonObject) result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_array_member (result, "devices", array);
  oqc_report_json_set_text (result, "written", written);
  oqc_table_add_texts (table, "Role", "Model", "Serial", "", NULL);
  for (guint i = 0; i < devices->len; i++)
    {
      const OqcFoundDevice *device = devices->pdata[i];
      JsonObject *object = json_object_new ();
      const char *remark = device->problem != NULL ? device->problem : device->port;

      oqc_table_add_texts (table, oqc_role_to_string (device->role), device->model,
                           device->serial != NULL ? device->serial : "-",
                           remark != NULL ? remark : "", NULL);
      oqc_report_json_set_text (object, "role", oqc_role_to_string (device->role));
      oqc_report_json_set_text (object, "model", device->model);
      oqc_report_json_set_text (object, "serial", device->serial);
      oqc_report_json_set_text (object, "port", device->port);
      oqc_report_json_set_text (object, "problem", device->problem);
      json_array_add_object_element (array, object);
    }
  if (options->json)
    oqc_cli_print_json (g_steal_pointer (&result));
  else if (devices->len > 0)
    oqc_cli_print (oqc_table_dup_text (table));
  else
    oqc_cli_print (g_strdup (
        "Nothing was found. Plug the adapter and the instruments in, and switch them on.\n"));
}

static OqcExit
run_fixture_scan (const OqcOptions *options, GError **error)
{
  const char *path = options->output != NULL ? options->output : DRAFT;
  g_autoptr (OqcProfile) profile =
      options->module != NULL
          ? oqc_profile_load (options->module, options->bus, options->supply, error)
          : NULL;

  if (options->module != NULL && profile == NULL)
    return OQC_EXIT_USAGE;

  g_autoptr (GPtrArray) devices =
      oqc_equipment_scan (options->fixture, profile, options->trace, error);

  if (devices == NULL)
    return OQC_EXIT_TROUBLE;

  g_autoptr (GError) cause = NULL;
  g_autofree char *text = oqc_scan_draft_fixture (
      devices, profile, profile != NULL && (options->bus != NULL || profile->buses[1] == NULL),
      profile != NULL && (options->supply != NULL || profile->supplies[1] == NULL));
  gboolean written = devices->len > 0 && oqc_scan_write_draft (path, text, &cause);

  print_devices (options, devices, written ? path : NULL);
  if (written)
    g_printerr ("Wrote %s. Compare it with your board and fill in any empty value, then run 'oqc "
                "fixture check --fixture %s --module PART'.\n",
                path, path);
  else if (g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_EXISTS) && options->output == NULL)
    g_printerr ("%s is there already, and was left alone; -o names another file.\n", path);
  else if (cause != NULL)
    g_set_error (error, cause->domain, cause->code, "%s; give -o a new file that you may write",
                 cause->message);
  return OQC_EXIT_DONE;
}

/* Returns: how many failed. */
static guint
print_checks (const OqcOptions *options, const GPtrArray *checks, gboolean finished,
              gboolean simulated)
{
  static const char *const words[] = { "pass", "fail", "not-done" };
  g_autoptr (OqcTable) table = oqc_table_new ("lll");
  g_autoptr (JsonObject) result = json_object_new ();
  JsonArray *array = json_array_new ();
  guint n_failed = 0;

  for (guint i = 0; i < checks->len; i++)
    {
      const OqcCheck *check = checks->pdata[i];
      JsonObject *object = json_object_new ();

      n_failed += check->status == OQC_CHECK_FAILED;
      oqc_table_add_texts (table, check->status == OQC_CHECK_FAILED ? "FAIL" : words[check->status],
                           check->title, check->detail, NULL);
      oqc_report_json_set_text (object, "title", check->title);
      oqc_report_json_set_text (object, "status", words[check->status]);
      oqc_report_json_set_text (object, "detail", check->detail);
      json_array_add_object_element (array, object);
    }
  json_object_set_boolean_member (result, "ok", finished && n_failed == 0);
  json_object_set_boolean_member (result, "simulated", simulated);
  json_object_set_array_member (result, "checks", array);
  if (options->json)
    oqc_cli_print_json (g_steal_pointer (&result));
  else
    {
      oqc_cli_print (oqc_table_dup_text (table));
      oqc_cli_print (g_strdup_printf ("\n%s%s\n",
                                      finished && n_failed == 0
                                          ? "The fixture is ready."
                                          : "The fixture is NOT ready: mend that, and check again.",
                                      simulated ? " (Simulated.)" : ""));
    }
  return n_failed;
}

static OqcExit
run_fixture_check (const OqcOptions *options, GError **error)
{
  GCancellable *cancellable = oqc_signals_catch ();
  g_autoptr (OqcEquipment) equipment =
      oqc_cli_open_equipment (options, options->fixture, FALSE, error);
  g_autoptr (OqcProfile) profile =
      equipment != NULL ? oqc_equipment_load_profile (equipment, options->module, options->bus,
                                                      options->supply, error)
                        : NULL;
  g_autoptr (GPtrArray) checks = oqc_check_list_new ();
  guint socket = 1;

  if (profile == NULL
      || !oqc_cli_parse_count (oqc_options_get_text (options, "socket"), "--socket", 1, &socket,
                               error)
      || !oqc_equipment_use_sockets (equipment, socket, error))
    return OQC_EXIT_USAGE;

  gboolean finished = oqc_bench_check (equipment, profile, socket, checks, cancellable, error);

  return print_checks (options, checks, finished, oqc_equipment_is_simulated (equipment)) > 0
             ? OQC_EXIT_FAILED
             : OQC_EXIT_DONE;
}

static const OqcOwnOption own_options[] = {
  { "socket", OQC_OPTION_TEXT, "K", "The socket of a rack; 1 by default" },
  { NULL },
};

const OqcCommand oqc_fixture_commands[] = {
  { "fixture scan", "", "List what is plugged in, and write a first fixture.ini",
    "module bus supply output fixture trace", "", run_fixture_scan },
  { "fixture check", "", "Test the fixture wire by wire, with its socket empty",
    "module bus supply socket fixture trace", "module", run_fixture_check, own_options },
  { NULL },
};
