/* Accounts. */
#include "app/cli/oqc-sign-in.h"
#include "app/report/oqc-table.h"

static OqcExit
print_people (const OqcOptions *options, OqcRecords *records, GError **error)
{
  g_autoptr (GPtrArray) people = oqc_people_list (records, error);

  if (people == NULL)
    return OQC_EXIT_TROUBLE;

  g_autoptr (OqcTable) table = oqc_table_new ("llll");
  JsonObject *result = json_object_new ();
  JsonArray *array = json_array_new ();

  json_object_set_array_member (result, "users", array);
  oqc_table_add_texts (table, "Name", "Role", "Badge", "", NULL);
  for (guint i = 0; i < people->len; i++)
    {
      const OqcPerson *person = people->pdata[i];
      const char *role = person->is_engineer ? "engineer" : "operator";
      JsonObject *object = json_object_new ();

      oqc_table_add_texts (table, person->name, role, person->badge != NULL ? person->badge : "-",
                           person->active ? "" : "disabled", NULL);
      json_object_set_string_member (object, "name", person->name);
      json_object_set_string_member (object, "role", role);
      oqc_report_json_set_text (object, "badge", person->badge);
      json_object_set_boolean_member (object, "active", person->active);
      json_array_add_object_element (array, object);
    }
  oqc_cli_print_result (
      options, result,
      people->len > 0
          ? oqc_table_dup_text (table)
          : g_strdup ("No accounts yet. Begin with 'oqc user add NAME --role engineer'.\n"));
  return OQC_EXIT_DONE;
}

static OqcExit
run_list (const OqcOptions *options, GError **error)
{
  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);

  return records != NULL ? print_people (options, records, error) : OQC_EXIT_TROUBLE;
}

static gboolean
sign_in_if_needed (OqcSignIn *in, const OqcOptions *options, GError **error)
{
  g_autoptr (GPtrArray) people = oqc_people_list (in->records, error);

  if (people == NULL || !oqc_people_has_engineer (people))
    return people != NULL;
  return options->engineer != NULL
             ? oqc_sign_in_ask (in, options, error)
             : oqc_app_refuse (error, "only an engineer can change accounts; add --engineer NAME");
}

static OqcExit
change_account (const OqcOptions *options, gboolean is_new, GError **error)
{
  g_auto (OqcSignIn) in = { NULL };
  g_autoptr (OqcPassword) password = NULL;
  const char *role = oqc_options_get_text (options, "role");
  gboolean asks_password =
      g_strcmp0 (role, "engineer") == 0 || oqc_options_get_flag (options, "password");
  OqcAccountChange change = {
    .name = options->arguments[0],
    .badge = oqc_options_get_text (options, "badge"),
    .is_new = is_new,
    .disable = oqc_options_get_flag (options, "disable"),
    .enable = oqc_options_get_flag (options, "enable"),
    .promote = g_strcmp0 (role, "engineer") == 0,
    .demote = g_strcmp0 (role, "operator") == 0,
  };

  if (role != NULL && !change.promote && !change.demote)
    {
      oqc_app_refuse (error, "--role is '%s'; use operator or engineer", role);
      return OQC_EXIT_USAGE;
    }
  in.records =
      is_new ? oqc_records_open (options->db, error) : oqc_cli_open_to_amend (options, error);
  if (in.records == NULL || !sign_in_if_needed (&in, options, error))
    return OQC_EXIT_USAGE;
  if (asks_password)
    change.password = password = oqc_sign_in_read_new_password (change.name, error);
  if ((asks_password && password == NULL)
      || !oqc_people_change (in.records, in.engineer, &change, error))
    return OQC_EXIT_USAGE;
  return print_people (options, in.records, error);
}

static OqcExit
run_add (const OqcOptions *options, GError **error)
{
  return change_account (options, TRUE, error);
}

static OqcExit
run_change (const OqcOptions *options, GError **error)
{
  return change_account (options, FALSE, error);
}

static const OqcOwnOption own[] = {
  { "role", OQC_OPTION_TEXT, "operator|engineer",
    "An engineer gets a password; a new account is an operator's by default" },
  { "badge", OQC_OPTION_TEXT, "CODE", "What the scanner reads from the badge; empty for none" },
  { "password", OQC_OPTION_FLAG, NULL, "Ask for an engineer's new password" },
  { "disable", OQC_OPTION_FLAG, NULL, "Refuse the name and the badge from now on" },
  { "enable", OQC_OPTION_FLAG, NULL, "Take them again" },
  { NULL },
};

const OqcCommand oqc_user_commands[] = {
  { "user list", "", "List the accounts", "", "", run_list },
  { "user add", "NAME", "Add an account (engineer, once there is one)", "role badge engineer", "",
    run_add, own },
  { "user change", "NAME", "Change a role, badge or password, or disable it (engineer)",
    "role badge password disable enable engineer", "", run_change, own },
  { NULL },
};
