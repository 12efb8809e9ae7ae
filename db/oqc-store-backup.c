/* Copies of the database, each of one moment, while other programs go on writing. */
#include "db/oqc-store-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

static gboolean
fail (OqcStore *self, const char *path, const char *cause, GError **error)
{
  g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_FAILED,
               "cannot copy the database %s to %s: %s; check that there is room, and that you may "
               "write there",
               self->path, path, cause);
  return FALSE;
}

/* Through a connection of its own, as one that is in a transaction cannot be copied.
 * @out: (transfer full): also after a failure. */
static int
copy (OqcStore *self, const char *path, sqlite3 **out)
{
  sqlite3 *source = NULL;
  int result = sqlite3_open_v2 (self->path, &source, SQLITE_OPEN_READONLY, NULL);

  if (result == SQLITE_OK)
    result = sqlite3_open (path, out);
  if (result == SQLITE_OK)
    {
      sqlite3_backup *backup = sqlite3_backup_init (*out, "main", source, "main");

      sqlite3_busy_timeout (source, OQC_BUSY_TIMEOUT_MS);
      result = backup != NULL ? sqlite3_backup_step (backup, -1) : sqlite3_errcode (*out);
      sqlite3_backup_finish (backup);
    }
  sqlite3_close (source);
  return result == SQLITE_DONE ? SQLITE_OK : result;
}

gboolean
oqc_store_work_on_copy (OqcStore *self, GError **error)
{
  sqlite3 *temporary = NULL;
  int result = copy (self, "", &temporary);

  g_hash_table_remove_all (self->statements);
  sqlite3_close (result == SQLITE_OK ? self->db : temporary);
  if (result != SQLITE_OK)
    return fail (self, "the temporary folder", sqlite3_errstr (result), error);
  self->db = temporary;
  return TRUE;
}

gboolean
oqc_store_refuse_backup (OqcStore *self, GError **error)
{
  g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_FAILED,
               "database %s is a backup, and the plant's server may have later records of its "
               "station; if it replaces that station's database, run 'oqc sync --restore' first",
               self->path);
  return FALSE;
}

/* Two databases that both added to one station's chain could never be merged. */
static int
mark_as_backup (sqlite3 *backup)
{
  return sqlite3_table_column_metadata (backup, NULL, "this_station", "is_backup", NULL, NULL, NULL,
                                        NULL, NULL)
                 != SQLITE_OK
             ? SQLITE_OK
             : sqlite3_exec (backup, "UPDATE this_station SET is_backup = service NOT NULL", NULL,
                             NULL, NULL);
}

static void
sync_folder (const char *path)
{
  g_autofree char *name = g_path_get_dirname (path);
  int folder = open (name, O_RDONLY | O_CLOEXEC);

  if (folder < 0)
    return;
  g_fsync (folder);
  g_close (folder, NULL);
}

gboolean
oqc_store_back_up (OqcStore *self, const char *path, GError **error)
{
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autofree char *partial = g_strconcat (absolute, ".partial-XXXXXX", NULL);
  GStatBuf status = { 0 };
  /* It has the password hashes too, so no more people may read it than may read the database. */
  int file =
      g_stat (self->path, &status) == 0
          ? g_mkstemp_full (partial, O_RDWR | O_CLOEXEC, ((int) status.st_mode & 0666) | 0600)
          : -1;

  if (file < 0)
    return fail (self, path, g_strerror (errno), error);
  g_close (file, NULL);

  sqlite3 *backup = NULL;
  int result = copy (self, partial, &backup);

  /* Without a log beside it, it can be read on media that cannot be written. */
  if (result == SQLITE_OK)
    result = sqlite3_exec (backup, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
  if (result == SQLITE_OK)
    result = mark_as_backup (backup);
  sqlite3_close (backup);
  if (result == SQLITE_OK && g_rename (partial, absolute) == 0)
    {
      sync_folder (absolute);
      return TRUE;
    }
  fail (self, path, result != SQLITE_OK ? sqlite3_errstr (result) : g_strerror (errno), error);
  g_remove (partial);
  return FALSE;
}
