/* The server's schema. Its tables of records are made after a station's own, so the two agree. */
#include "db/sync/oqc-sync-private.h"

#include "db/oqc-migrations.h"

gboolean
oqc_sync_shares_kind (const OqcRecordKind *kind)
{
  return !g_str_equal (kind->name, "person");
}

/* @out is 0 for a server that is not set up. */
static gboolean
read_version (OqcServer *server, gint64 *out, GError **error)
{
  g_autoptr (PGresult) found = oqc_server_ask (
      server, error,
      "SELECT count(*) FROM pg_tables WHERE schemaname = 'oqc' AND tablename = 'version'", NULL);
  g_autoptr (PGresult) version = found == NULL
                                     ? NULL
                                     : oqc_server_ask (server, error,
                                                       oqc_server_number (found, 0, 0) > 0
                                                           ? "SELECT max(version) FROM oqc.version"
                                                           : "SELECT 0",
                                                       NULL);

  if (version == NULL)
    return FALSE;
  *out = oqc_server_number (version, 0, 0);
  if (*out > OQC_SERVER_VERSION)
    g_set_error_literal (error, OQC_SYNC_ERROR, OQC_SYNC_ERROR_REFUSED,
                         "the server was set up by a newer version; update OQC Station here");
  return *out <= OQC_SERVER_VERSION;
}

gboolean
oqc_sync_check_version (OqcServer *server, GError **error)
{
  gint64 version = 0;

  if (!read_version (server, &version, error))
    return FALSE;
  if (version < OQC_SERVER_VERSION)
    g_set_error_literal (error, OQC_SYNC_ERROR, OQC_SYNC_ERROR_REFUSED,
                         "the server is not set up for this version; whoever runs it has to run "
                         "'oqc sync init'");
  return version == OQC_SERVER_VERSION;
}

static gboolean
append_table (OqcStore *model, const OqcMember *member, GString *script, GError **error)
{
  g_autoptr (sqlite3_stmt) column = oqc_sql_prepare (
      model, error,
      /* What the views convert is checked, so that no row can make them fail. */
      "SELECT name, CASE WHEN type = 'INTEGER' THEN 'bigint' WHEN type = 'BLOB' THEN 'bytea'"
      "  WHEN type = 'REAL' THEN 'double precision' WHEN name GLOB '*_at' THEN 'oqc.time'"
      "  WHEN name = 'seen' THEN 'oqc.links'"
      "  WHEN name IN ('id', 'resubmits') OR name GLOB '*_id' THEN 'text COLLATE \"C\"'"
      "  ELSE 'text' END FROM pragma_table_info(?)",
      "s", member->table);
  gboolean ok = TRUE;

  g_string_append_printf (script,
                          "CREATE TABLE IF NOT EXISTS oqc.%s (sender integer, record bigint%s);\n"
                          "INSERT INTO oqc.record_tables VALUES ('%s') ON CONFLICT DO NOTHING;\n",
                          member->table,
                          member->has_position
                              ? ", position bigint, PRIMARY KEY (sender, record, position)"
                              : ", PRIMARY KEY (sender, record)",
                          member->table);
  while (oqc_sql_next (model, column, &ok, error))
    g_string_append_printf (script, "ALTER TABLE oqc.%s ADD COLUMN IF NOT EXISTS \"%s\" %s;\n",
                            member->table, oqc_sql_text (column, 0), oqc_sql_text (column, 1));
  return ok;
}

static gboolean
append_script (const char *name, GString *script, GError **error)
{
  g_autofree char *path = g_strconcat ("/oqc/migrations/", name, NULL);
  g_autoptr (GBytes) text = g_resource_lookup_data (oqc_migrations_get_resource (), path, 0, error);

  if (text != NULL)
    g_string_append (script, g_bytes_get_data (text, NULL));
  return text != NULL;
}

gboolean
oqc_sync_init_server (const char *service, GCancellable *cancellable, GError **error)
{
  g_autoptr (OqcServer) server =
      oqc_server_connect (oqc_sync_choose_service (service), cancellable, error);
  g_autoptr (OqcStore) model = server != NULL ? oqc_store_open (NULL, error) : NULL;
  g_autoptr (GString) script = g_string_new (NULL);
  gint64 version = 0;
  gboolean ok = model != NULL && read_version (server, &version, error)
                && append_script ("server-base.sql", script, error)
                && append_table (model, &(OqcMember){ "chain" }, script, error);

  for (const OqcRecordKind *kind = oqc_record_kinds; ok && kind->name != NULL; kind++)
    for (const OqcMember *member = kind->members; ok && member->table != NULL; member++)
      ok = !oqc_sync_shares_kind (kind) || append_table (model, member, script, error);
  if (!ok || !append_script ("server-views.sql", script, error)
      || !append_script ("server-rights.sql", script, error))
    return FALSE;
  g_string_append_printf (script, "INSERT INTO oqc.version VALUES (%d) ON CONFLICT DO NOTHING",
                          OQC_SERVER_VERSION);

  /* A script is one transaction. */
  g_autoptr (PGresult) done = oqc_server_ask (server, error, script->str, NULL);

  return done != NULL;
}
