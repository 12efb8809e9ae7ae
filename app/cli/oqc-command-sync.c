/* Sharing records with the plant's server. */
#include "app/cli/oqc-cli.h"
#include "app/cli/oqc-signals.h"
#include "app/report/oqc-lot-facts.h"
#include "db/sync/oqc-sync.h"

#include <math.h>

typedef struct
{
  JsonObject *json;
  GString *text;
} Answer;

static void
add_clash (gpointer data, const OqcClashRow *row)
{
  Answer *answer = data;
  JsonObject *object = json_object_new ();

  oqc_report_json_set_text (object, "kind", row->kind);
  oqc_report_json_set_text (object, "given_name", row->name);
  oqc_report_json_set_text (object, "name", row->title);
  oqc_report_json_set_text (object, "station", row->station_name);
  json_array_add_object_element (json_object_get_array_member (answer->json, "clashes"), object);
  g_string_append_printf (answer->text, "Name clash: %s %s of station %s goes by %s.\n", row->kind,
                          row->name, row->station_name, row->title);
}

static void
add_status (Answer *answer, const OqcSyncStatus *status)
{
  g_autofree char *time = oqc_report_format_time (status->synced_at);

  oqc_report_json_set_text (answer->json, "service", status->service);
  oqc_report_json_set_text (answer->json, "synced_at", status->synced_at);
  json_object_set_int_member (answer->json, "backlog", status->n_waiting);
  json_object_set_int_member (answer->json, "kept_home", status->n_kept);
  json_object_set_int_member (answer->json, "stations", status->n_stations);
  json_object_set_boolean_member (answer->json, "backup", status->is_backup);
  json_object_set_array_member (answer->json, "clashes", json_array_new ());
  if (status->service == NULL)
    {
      g_string_append (answer->text, "This database syncs with no server. 'oqc sync' joins one.\n");
      return;
    }
  g_string_append_printf (
      answer->text,
      "Service:         %s\nLast in step:    %s\nWaiting to go:   %" G_GINT64_FORMAT
      "\nStations:        %" G_GINT64_FORMAT "\n",
      status->service, status->synced_at != NULL ? time : "never", status->n_waiting,
      status->n_stations);
  if (status->n_kept > 0)
    g_string_append_printf (answer->text,
                            "Kept at home:    %" G_GINT64_FORMAT
                            " (simulated, or of a lot that has no bench yet)\n",
                            status->n_kept);
  if (status->is_backup)
    g_string_append (answer->text, "This is a backup. 'oqc sync --restore' puts it to work.\n");
}

/* Takes @answer, which may have a beginning. */
static gboolean
print_status (const OqcOptions *options, OqcRecords *records, Answer answer, GError **error)
{
  OqcStore *store = oqc_records_get_store (records);
  g_auto (OqcSyncStatus) status = { 0 };
  gboolean ok = oqc_sync_read_status (store, &status, error);

  add_status (&answer, &status);
  if (ok && oqc_sync_read_clashes (store, add_clash, &answer, error))
    {
      oqc_cli_print_result (options, answer.json, g_string_free (answer.text, FALSE));
      return TRUE;
    }
  json_object_unref (answer.json);
  g_string_free (answer.text, TRUE);
  return FALSE;
}

static Answer
describe_result (const OqcSyncResult *result)
{
  Answer answer = { json_object_new (), g_string_new (NULL) };
  JsonArray *problems = json_array_new ();

  json_object_set_boolean_member (answer.json, "ok", result->problems->len == 0);
  json_object_set_int_member (answer.json, "sent", result->n_sent);
  json_object_set_int_member (answer.json, "received", result->n_received);
  json_object_set_int_member (answer.json, "clock_ahead_s", llround (result->clock_ahead_s));
  json_object_set_array_member (answer.json, "problems", problems);
  for (guint i = 0; i < result->problems->len; i++)
    json_array_add_string_element (problems, result->problems->pdata[i]);
  g_string_printf (answer.text,
                   "Records sent: %" G_GINT64_FORMAT ", received: %" G_GINT64_FORMAT ".\n\n",
                   result->n_sent, result->n_received);
  return answer;
}

static OqcExit
run_sync (const OqcOptions *options, GError **error)
{
  GCancellable *cancellable = oqc_signals_catch ();
  OqcSyncRequest request = { oqc_options_get_text (options, "service"),
                             oqc_options_get_flag (options, "simulated"),
                             oqc_options_get_flag (options, "restore") };
  g_autoptr (OqcRecords) records = oqc_records_open_as_is (options->db, error);
  g_auto (OqcSyncResult) result = { 0 };

  if (records == NULL
      || !oqc_sync_run (oqc_records_get_store (records), &request, cancellable, &result, error)
      || !print_status (options, records, describe_result (&result), error))
    return OQC_EXIT_TROUBLE;
  if (fabs (result.clock_ahead_s) > OQC_SYNC_CLOCK_TOLERANCE_S)
    g_printerr ("oqc: this computer's clock is %.0f s %s the server's, and dates its records so; "
                "set both by NTP\n",
                fabs (result.clock_ahead_s), result.clock_ahead_s > 0 ? "ahead of" : "behind");
  for (guint i = 0; i < result.problems->len; i++)
    g_printerr ("oqc: %s\n", (const char *) result.problems->pdata[i]);
  return result.problems->len == 0 ? OQC_EXIT_DONE : OQC_EXIT_TROUBLE;
}

static OqcExit
run_init (const OqcOptions *options, GError **error)
{
  if (!oqc_sync_init_server (oqc_options_get_text (options, "service"), oqc_signals_catch (),
                             error))
    return OQC_EXIT_TROUBLE;

  JsonObject *result = json_object_new ();

  json_object_set_boolean_member (result, "ok", TRUE);
  oqc_cli_print_result (
      options, result,
      g_strdup ("The server is ready, with its tables and views in the schema oqc.\n"
                "Give each station a login:  createuser --pwprompt -g oqc_station NAME\n"
                "and each BI tool one:       createuser --pwprompt -g oqc_reader NAME\n"));
  return OQC_EXIT_DONE;
}

static OqcExit
show (const OqcOptions *options, gboolean leave, GError **error)
{
  if (!oqc_records_exist (options->db))
    {
      oqc_app_refuse (error, "there is no database yet; check --db, or make one with 'oqc sync'");
      return OQC_EXIT_USAGE;
    }

  g_autoptr (OqcRecords) records = oqc_records_open_as_is (options->db, error);

  return records != NULL && (!leave || oqc_sync_leave (oqc_records_get_store (records), error))
                 && print_status (options, records,
                                  (Answer){ json_object_new (), g_string_new (NULL) }, error)
             ? OQC_EXIT_DONE
             : OQC_EXIT_TROUBLE;
}

static OqcExit
run_status (const OqcOptions *options, GError **error)
{
  return show (options, FALSE, error);
}

static OqcExit
run_leave (const OqcOptions *options, GError **error)
{
  return show (options, TRUE, error);
}

static const OqcOwnOption own[] = {
  { "service", OQC_OPTION_TEXT, "NAME",
    "A section of ~/.pg_service.conf; else the one last used, $PGSERVICE, or oqc" },
  { "simulated", OQC_OPTION_FLAG, NULL, "Send simulated records too, this once" },
  { "restore", OQC_OPTION_FLAG, NULL,
    "This database replaces a lost one: take back that station's later records" },
  { NULL },
};

/* The plain one comes last, as the first that fits is taken. */
const OqcCommand oqc_sync_commands[] = {
  { "sync init", "", "Set up the plant's PostgreSQL server, or update it", "service", "", run_init,
    own },
  { "sync status", "", "Show the backlog and name clashes, without the network", "", "",
    run_status },
  { "sync leave", "", "Stop syncing this database; its records stay", "", "", run_leave },
  { "sync", "", "Send this station's records to the server, and fetch the others'",
    "service simulated restore", "", run_sync, own },
  { NULL },
};
