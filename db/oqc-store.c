#include "db/oqc-file-locks.h"
#include "db/oqc-store-private.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static void
finalize_statement (gpointer statement)
{
  sqlite3_finalize (statement);
}

static gboolean
read_station_id (OqcStore *self, GError **error)
{
  g_clear_pointer (&self->station_id, g_free);
  return oqc_sql_read_text (self, &self->station_id, error, "SELECT id FROM this_station", "");
}

/* Reading a write-protected database leaves its log behind with the same protection, which would
 * outlast the database's own. */
static void
unprotect_log (const char *path)
{
  static const char *const endings[] = { "-wal", "-shm" };
  struct stat status;

  for (gsize i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *name = g_strconcat (path, endings[i], NULL);

      if (access (name, W_OK) != 0 && errno == EACCES && stat (path, &status) == 0)
        chmod (name, status.st_mode & 0666);
    }
}

OqcStore *
oqc_store_open (const char *path, GError **error)
{
  oqc_file_locks_secure ();

  g_autoptr (OqcStore) self = g_new0 (OqcStore, 1);

  /* Absolute, so that no name means "in memory" or is taken for a URI. */
  self->path = path != NULL ? g_canonicalize_filename (path, NULL) : g_strdup (":memory:");
  self->claims_fd = -1;
  self->statements = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, finalize_statement);

  int result = sqlite3_open_v2 (self->path, &self->db,
                                SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_EXRESCODE
                                    | SQLITE_OPEN_NOMUTEX,
                                NULL);

  if (result != SQLITE_OK)
    {
      oqc_sql_fail (self, result, error);
      return NULL;
    }
  self->read_only = path == NULL || sqlite3_db_readonly (self->db, "main") != 0;
  if (!self->read_only)
    unprotect_log (sqlite3_db_filename (self->db, "main"));
  self->claims_path = g_strconcat (sqlite3_db_filename (self->db, "main"), "-claims", NULL);
  sqlite3_busy_timeout (self->db, OQC_BUSY_TIMEOUT_MS);
  return oqc_store_migrate (self, error) && read_station_id (self, error) ? g_steal_pointer (&self)
                                                                          : NULL;
}

void
oqc_store_free (OqcStore *self)
{
  g_hash_table_unref (self->statements);
  sqlite3_close (self->db);
  if (self->claims_fd >= 0)
    close (self->claims_fd);
  g_free (self->station_id);
  g_free (self->profile_text);
  g_free (self->profile_id);
  g_free (self->claims_path);
  g_free (self->path);
  g_free (self);
}

gboolean
oqc_store_check_writable (OqcStore *self, GError **error)
{
  return !self->read_only || oqc_sql_run (self, error, "DELETE FROM open_attempts WHERE 0", "");
}

char *
oqc_store_new_id (void)
{
  guint64 ms = g_get_real_time () / 1000;
  guint16 random[5];

  sqlite3_randomness (sizeof random, random);
  return g_strdup_printf ("%08x-%04x-7%03x-%04x-%04x%04x%04x", (guint32) (ms >> 16), (guint16) ms,
                          random[0] & 0x0FFF, 0x8000 | (random[1] & 0x3FFF), random[2], random[3],
                          random[4]);
}

char *
oqc_store_new_time (void)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  int year, month, day;

  g_date_time_get_ymd (now, &year, &month, &day);
  return g_strdup_printf ("%04d-%02d-%02dT%02d:%02d:%02d.%03dZ", year, month, day,
                          g_date_time_get_hour (now), g_date_time_get_minute (now),
                          g_date_time_get_second (now), g_date_time_get_microsecond (now) / 1000);
}
