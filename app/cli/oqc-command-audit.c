/* What an auditor asks for: calibration, the audit trail, and whether the records are whole. */
#include "app/cli/oqc-sign-in.h"
#include "app/report/oqc-table.h"
#include "app/station/oqc-calibration.h"
#include "app/station/oqc-integrity.h"

static OqcExit
print_instruments (const OqcOptions *options, OqcRecords *records, GError **error)
{
  g_autoptr (GPtrArray) instruments = oqc_calibration_list (records, error);

  if (instruments == NULL)
    return OQC_EXIT_TROUBLE;

  g_autoptr (OqcTable) table = oqc_table_new ("lll");
  JsonObject *result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_array_member (result, "instruments", array);
  oqc_table_add_texts (table, "Serial number", "Calibration due", "Instrument", NULL);
  for (guint i = 0; i < instruments->len; i++)
    {
      const OqcInstrumentUse *use = instruments->pdata[i];
      JsonObject *object = json_object_new ();

      oqc_table_add (table, "%s", use->serial);
      oqc_table_add (table, "%s%s", use->due != NULL ? use->due : "none on record",
                     use->overdue ? " OVERDUE" : "");
      oqc_table_add (table, "%s",
                     use->identity != NULL ? use->identity
                                           : "not used yet; is the serial number right?");
      oqc_report_json_set_text (object, "serial", use->serial);
      oqc_report_json_set_text (object, "role", use->role);
      oqc_report_json_set_text (object, "identity", use->identity);
      oqc_report_json_set_text (object, "due", use->due);
      json_object_set_boolean_member (object, "overdue", use->overdue);
      json_array_add_object_element (array, object);
    }
  oqc_cli_print_result (
      options, result,
      instruments->len > 0
          ? oqc_table_dup_text (table)
          : g_strdup ("No instruments yet. 'oqc fixture scan' shows their serial numbers.\n"));
  return OQC_EXIT_DONE;
}

static OqcExit
run_calibration_list (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);

  return records != NULL ? print_instruments (options, records, error) : OQC_EXIT_TROUBLE;
}

static OqcExit
run_calibration_set (const OqcOptions *options, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };

  if (!oqc_sign_in_start (&in, options, error)
      || !oqc_calibration_record (in.records, in.engineer, options->arguments[0],
                                  oqc_options_get_text (options, "due"), options->reason, error))
    return OQC_EXIT_TROUBLE;
  return print_instruments (options, in.records, error);
}

static void
add_event (const OqcEvent *event, OqcTable *table, JsonArray *array)
{
  g_autofree char *what = oqc_event_describe (event);

  oqc_table_add (table, "%.10s %.8s", event->at, event->at + MIN (strlen (event->at), 11));
  oqc_table_add (table, "%s%s", event->person, event->signed_in ? " (signed in)" : "");
  oqc_table_add (table, "%s", event->lot_name != NULL ? event->lot_name : "-");
  oqc_table_add (table, "%s%s%s", what, *event->reason != '\0' ? ": " : "", event->reason);

  json_array_add_object_element (array, oqc_lot_json_event (event));
}

static GPtrArray *
list_events (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_records_open_existing (options->db, error);

  if (records == NULL || options->arguments[0] == NULL)
    return records != NULL ? oqc_records_list_events (records, error) : NULL;

  g_autoptr (OqcLot) lot = oqc_records_load_lot (records, options->arguments[0], error);

  return lot != NULL ? g_ptr_array_ref (lot->events) : NULL;
}

static OqcExit
run_audit (const OqcOptions *options, GError **error)
{
  g_autoptr (GPtrArray) events = list_events (options, error);

  if (events == NULL)
    return OQC_EXIT_TROUBLE;

  g_autoptr (OqcTable) table = oqc_table_new ("llll");
  JsonObject *result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_array_member (result, "events", array);
  oqc_table_add_texts (table, "When (UTC)", "Who", "Lot", "What and why", NULL);
  for (guint i = 0; i < events->len; i++)
    add_event (events->pdata[i], table, array);
  oqc_cli_print_result (options, result,
                        events->len > 0 ? oqc_table_dup_text (table)
                                        : g_strdup ("The audit trail is empty.\n"));
  return OQC_EXIT_DONE;
}

static JsonObject *
integrity_to_json (const OqcIntegrity *integrity)
{
  JsonObject *result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_boolean_member (result, "ok", integrity->flaws->len == 0);
  json_object_set_int_member (result, "records", integrity->n_records);
  json_object_set_int_member (result, "unrestored", integrity->n_unrestored);
  oqc_report_json_set_text (result, "digest", integrity->digest);
  json_object_set_array_member (result, "problems", array);
  for (guint i = 0; i < integrity->flaws->len; i++)
    {
      const OqcFlawedRow *flaw = integrity->flaws->pdata[i];
      JsonObject *object = json_object_new ();

      json_object_set_string_member (object, "what", flaw->what);
      json_object_set_string_member (object, "table", flaw->table);
      json_object_set_string_member (object, "id", flaw->id);
      if (flaw->position >= 0)
        json_object_set_int_member (object, "position", flaw->position);
      json_object_set_string_member (object, "text", flaw->text);
      json_array_add_object_element (array, object);
    }
  return result;
}

static char *
integrity_to_text (const OqcIntegrity *integrity)
{
  GString *out = g_string_new (NULL);
  const char *lot = integrity->digest_lot;

  for (guint i = 0; i < integrity->flaws->len; i++)
    g_string_append_printf (out, "%s\n", ((OqcFlawedRow *) integrity->flaws->pdata[i])->text);
  if (integrity->flaws->len > 0)
    g_string_append (out, "\nNOT INTACT. Keep this file as it is, and compare it with a backup.\n");
  else
    g_string_append_printf (out, "Intact: all %u records match their chain.\nLatest digest: %s\n",
                            integrity->n_records, integrity->digest);
  if (integrity->n_unrestored > 0)
    g_string_append_printf (out,
                            "This database was restored, without %" G_GINT64_FORMAT
                            " records that the server never had.\n",
                            integrity->n_unrestored);
  if (lot != NULL)
    g_string_append_printf (out, "The digest that you gave is in the chain%s%s.\n",
                            *lot != '\0' ? ", at a record of lot " : "", lot);
  return g_string_free (out, FALSE);
}

static OqcExit
run_verify (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_records_open_existing (options->db, error);
  g_autoptr (OqcIntegrity) integrity =
      records != NULL
          ? oqc_integrity_check (records, oqc_options_get_text (options, "digest"), error)
          : NULL;

  if (integrity == NULL)
    return OQC_EXIT_TROUBLE;
  oqc_cli_print_result (options, integrity_to_json (integrity), integrity_to_text (integrity));
  return integrity->flaws->len == 0 ? OQC_EXIT_DONE : OQC_EXIT_FAILED;
}

static OqcExit
run_backup (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_records_open_existing (options->db, error);
  g_autofree char *name = g_filename_display_name (options->arguments[0]);

  if (records == NULL || !oqc_records_back_up (records, options->arguments[0], error))
    return OQC_EXIT_TROUBLE;

  JsonObject *result = json_object_new ();

  json_object_set_string_member (result, "backup", name);
  oqc_cli_print_result (options, result, g_strdup_printf ("Backed up to %s.\n", name));
  return OQC_EXIT_DONE;
}

static const OqcOwnOption own[] = {
  { "due", OQC_OPTION_TEXT, "YYYY-MM-DD", "The last day on which its calibration is good" },
  { "digest", OQC_OPTION_TEXT, "HEX", "A digest from a report, which the chain has to contain" },
  { NULL },
};

const OqcCommand oqc_audit_commands[] = {
  { "calibration list", "", "List the instruments and their due dates", "", "",
    run_calibration_list },
  { "calibration set", "SERIAL", "Record an instrument's calibration (engineer)",
    "due engineer reason", "due engineer reason", run_calibration_set, own },
  { "audit", "[LOT]", "Show who decided what, and why", "", "", run_audit },
  { "db verify", "", "Name every record that was changed, removed or slipped in", "digest", "",
    run_verify, own },
  { "db backup", "FILE", "Copy the database to a new file, also while it is in use", "", "",
    run_backup },
  { NULL },
};
