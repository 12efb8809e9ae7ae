/* Recognising a database, and bringing it up to this version. To change the schema, add the next
 * file to db/migrations and raise SCHEMA_VERSION; a released migration is never edited. */
#include "db/oqc-store-private.h"

#include "db/oqc-migrations.h"

#define SCHEMA_VERSION 5
#define FIRST_VERSION_WITH_PACKS 4
/* From this one on, the migrations add nothing that a reader needs. */
#define FIRST_VERSION_READ_AS_IT_IS 4
#define APPLICATION_ID 0x4F514353 /* "OQCS" */
#define WAL_TRIES 50

static gboolean
execute (OqcStore *self, const char *script, GError **error)
{
  int result = sqlite3_exec (self->db, script, NULL, NULL, NULL);

  return result == SQLITE_OK || oqc_sql_fail (self, result, error);
}

static gboolean
read_header (OqcStore *self, gint64 *version, gint64 *application, gint64 *n_tables, GError **error)
{
  return oqc_sql_read_number (self, version, error, "PRAGMA user_version", "")
         && oqc_sql_read_number (self, application, error, "PRAGMA application_id", "")
         && (*version != 0
             || oqc_sql_read_number (self, n_tables, error, "SELECT count(*) FROM sqlite_schema",
                                     ""));
}

static gboolean
read_version (OqcStore *self, guint *out, GError **error)
{
  gint64 version = 0, application = 0, n_tables = 0;

  /* In one reading, as another program may be creating the database. */
  if (!oqc_store_begin_reading (self, error)
      || !oqc_store_end (self, read_header (self, &version, &application, &n_tables, error), error))
    return FALSE;
  *out = version;
  if ((version != 0 || n_tables > 0) && application != APPLICATION_ID)
    g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_FAILED,
                 "database %s belongs to another program; choose another file with --db",
                 self->path);
  else if (*out > SCHEMA_VERSION)
    g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_TOO_NEW,
                 "database %s has schema version %u, and this program knows up to %d; update OQC "
                 "Station",
                 self->path, *out, SCHEMA_VERSION);
  else
    return TRUE;
  return FALSE;
}

gboolean
oqc_store_check_unchanged (OqcStore *self, GError **error)
{
  int has_moved = FALSE;
  guint version = 0;

  sqlite3_file_control (self->db, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
  if (!has_moved)
    return read_version (self, &version, error);
  g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_FAILED,
               "database %s: it was moved or deleted while in use; put it back, or start this "
               "program again",
               self->path);
  return FALSE;
}

static gboolean
use_wal (OqcStore *self, GError **error)
{
  int result = SQLITE_BUSY;

  /* Changing the journal does not wait for other programs, as statements do. */
  for (guint i = 0; i < WAL_TRIES && (result & 0xFF) == SQLITE_BUSY; i++)
    {
      sqlite3_sleep (i > 0 ? 100 : 0);
      result = sqlite3_exec (self->db, "PRAGMA journal_mode = WAL", NULL, NULL, NULL);
    }
  return result == SQLITE_OK || oqc_sql_fail (self, result, error);
}

static gboolean
apply_migration (OqcStore *self, guint version, GError **error)
{
  g_autofree char *path = g_strdup_printf ("/oqc/migrations/%03u.sql", version);
  g_autoptr (GBytes) script =
      g_resource_lookup_data (oqc_migrations_get_resource (), path, 0, error);
  g_autofree char *stamp = g_strdup_printf ("PRAGMA user_version = %u; PRAGMA application_id = %d",
                                            version, APPLICATION_ID);

  return script != NULL && execute (self, g_bytes_get_data (script, NULL), error)
         && execute (self, stamp, error);
}

static gboolean
name_station (OqcStore *self, GError **error)
{
  g_autofree char *now = oqc_store_new_time ();
  const char *id = self->station_id = oqc_store_new_id ();

  return oqc_sql_run (self, error, "INSERT INTO stations VALUES (?, ?, ?)", "sss", id,
                      g_get_host_name (), now)
         && oqc_sql_run (self, error, "INSERT INTO this_station (only_row, id) VALUES (1, ?)", "s",
                         id)
         && oqc_chain_append (self, "station", id, NULL, error);
}

/* Under the write lock, so that the copy lacks nothing. */
static gboolean
back_up (OqcStore *self, guint version, GError **error)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree char *time = g_date_time_format (now, "%Y%m%dT%H%M%SZ");
  g_autofree char *path = g_strdup_printf ("%s.v%u-%s.bak", self->path, version, time);

  if (oqc_store_back_up (self, path, error))
    return TRUE;
  g_prefix_error (error,
                  "a database of an earlier version is backed up before it is changed, but ");
  return FALSE;
}

gboolean
oqc_store_migrate (OqcStore *self, GError **error)
{
  guint version = 0;

  if (!read_version (self, &version, error)
      || !execute (self, "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON", error))
    return FALSE;
  if (!self->read_only && !use_wal (self, error))
    return FALSE;
  if (version == SCHEMA_VERSION || (self->read_only && version >= FIRST_VERSION_READ_AS_IT_IS))
    return TRUE;

  if ((self->read_only && version > 0 && !oqc_store_work_on_copy (self, error))
      || !oqc_store_begin (self, error))
    return FALSE;

  /* Another program may have got there first. */
  gboolean ok = read_version (self, &version, error)
                && (version == 0 || version == SCHEMA_VERSION || self->read_only
                    || back_up (self, version, error));

  for (guint next = version + 1; ok && next <= SCHEMA_VERSION; next++)
    ok = apply_migration (self, next, error);
  ok = ok && (version >= FIRST_VERSION_WITH_PACKS || oqc_pack_all (self, error))
       && oqc_chain_guard_tables (self, error) && (version > 0 || name_station (self, error));
  return oqc_store_end (self, ok, error)
         && (!self->read_only || execute (self, "PRAGMA query_only = ON", error));
}
