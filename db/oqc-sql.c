#include "db/oqc-store-private.h"

#include <math.h>

G_DEFINE_QUARK (oqc_db_error, oqc_db_error)

static const char *
find_remedy (int result)
{
  switch (result & 0xFF)
    {
    case SQLITE_CANTOPEN:
      return "check that its folder exists and that you may write there, or choose another file "
             "with --db";
    case SQLITE_READONLY:
    case SQLITE_PERM:
      return "make the file and its folder writable, or choose another file with --db";
    case SQLITE_FULL:
      return "free some space on its disk";
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return "another program is holding it; close that one and try again";
    case SQLITE_NOTADB:
      return "check that it is the right file";
    case SQLITE_CORRUPT:
      return "keep the file, and go on from a backup";
    default:
      return "check its disk and the free space there, then try again";
    }
}

gboolean
oqc_sql_fail (OqcStore *store, int result, GError **error)
{
  g_set_error (error, OQC_DB_ERROR,
               (result & 0xFF) == SQLITE_CONSTRAINT ? OQC_DB_ERROR_CONSTRAINT : OQC_DB_ERROR_FAILED,
               "database %s: %s; %s", store->path,
               store->db != NULL ? sqlite3_errmsg (store->db) : sqlite3_errstr (result),
               find_remedy (result));
  return FALSE;
}

static gboolean
bind_arguments (OqcStore *store, GError **error, sqlite3_stmt *statement, int first,
                const char *types, va_list arguments)
{
  int result = SQLITE_OK;

  for (int i = 0; result == SQLITE_OK && types[i] != '\0'; i++)
    {
      if (types[i] == 's')
        result = sqlite3_bind_text (statement, first + i, va_arg (arguments, const char *), -1,
                                    SQLITE_STATIC);
      else if (types[i] == 'b')
        {
          GBytes *bytes = va_arg (arguments, GBytes *);

          result = sqlite3_bind_blob64 (statement, first + i, g_bytes_get_data (bytes, NULL),
                                        g_bytes_get_size (bytes), SQLITE_STATIC);
        }
      else if (types[i] == 'l')
        result = sqlite3_bind_int64 (statement, first + i, va_arg (arguments, gint64));
      else if (types[i] == 'd') /* SQLite stores a NAN as NULL */
        result = sqlite3_bind_double (statement, first + i, va_arg (arguments, double));
      else
        {
          guint value = va_arg (arguments, guint);

          if (types[i] == 'u' || value != G_MAXUINT)
            result = sqlite3_bind_int64 (statement, first + i, value);
        }
    }
  return result == SQLITE_OK || oqc_sql_fail (store, result, error);
}

static sqlite3_stmt *
compile (OqcStore *store, GError **error, const char *sql)
{
  sqlite3_stmt *statement = NULL;
  int result = sqlite3_prepare_v2 (store->db, sql, -1, &statement, NULL);

  return result == SQLITE_OK || oqc_sql_fail (store, result, error) ? statement : NULL;
}

static sqlite3_stmt *
reuse (OqcStore *store, GError **error, const char *sql, const char *types, va_list arguments)
{
  sqlite3_stmt *statement = g_hash_table_lookup (store->statements, sql);

  if (statement == NULL)
    {
      statement = compile (store, error, sql);
      if (statement == NULL)
        return NULL;
      g_hash_table_insert (store->statements, g_strdup (sql), statement);
    }
  sqlite3_reset (statement);
  sqlite3_clear_bindings (statement);
  return bind_arguments (store, error, statement, 1, types, arguments) ? statement : NULL;
}

sqlite3_stmt *
oqc_sql_reuse (OqcStore *store, GError **error, const char *sql, const char *types, ...)
{
  va_list arguments;

  va_start (arguments, types);
  sqlite3_stmt *statement = reuse (store, error, sql, types, arguments);
  va_end (arguments);
  return statement;
}

sqlite3_stmt *
oqc_sql_prepare (OqcStore *store, GError **error, const char *sql, const char *types, ...)
{
  va_list arguments;

  va_start (arguments, types);
  g_autoptr (sqlite3_stmt) statement = compile (store, error, sql);
  gboolean ok = statement != NULL && bind_arguments (store, error, statement, 1, types, arguments);
  va_end (arguments);
  return ok ? g_steal_pointer (&statement) : NULL;
}

gboolean
oqc_sql_bind (OqcStore *store, GError **error, sqlite3_stmt *statement, int first,
              const char *types, ...)
{
  va_list arguments;

  va_start (arguments, types);
  gboolean ok = bind_arguments (store, error, statement, first, types, arguments);
  va_end (arguments);
  return ok;
}

gboolean
oqc_sql_run (OqcStore *store, GError **error, const char *sql, const char *types, ...)
{
  va_list arguments;
  gboolean ok = TRUE;

  va_start (arguments, types);
  sqlite3_stmt *statement = reuse (store, error, sql, types, arguments);
  va_end (arguments);

  while (oqc_sql_next (store, statement, &ok, error))
    ;
  sqlite3_reset (statement);
  return ok;
}

gboolean
oqc_sql_read_text (OqcStore *store, char **out, GError **error, const char *sql, const char *types,
                   ...)
{
  va_list arguments;
  gboolean ok = TRUE;

  va_start (arguments, types);
  sqlite3_stmt *row = reuse (store, error, sql, types, arguments);
  va_end (arguments);

  *out = oqc_sql_next (store, row, &ok, error) ? g_strdup (oqc_sql_text (row, 0)) : NULL;
  sqlite3_reset (row);
  return ok;
}

gboolean
oqc_sql_read_number (OqcStore *store, gint64 *out, GError **error, const char *sql,
                     const char *types, ...)
{
  va_list arguments;
  gboolean ok = TRUE;

  va_start (arguments, types);
  sqlite3_stmt *row = reuse (store, error, sql, types, arguments);
  va_end (arguments);

  *out = oqc_sql_next (store, row, &ok, error) ? sqlite3_column_int64 (row, 0) : 0;
  sqlite3_reset (row);
  return ok;
}

gboolean
oqc_sql_next (OqcStore *store, sqlite3_stmt *statement, gboolean *ok, GError **error)
{
  if (statement == NULL || !*ok)
    return *ok = FALSE;

  int result = sqlite3_step (statement);

  if (result != SQLITE_ROW && result != SQLITE_DONE)
    *ok = oqc_sql_fail (store, result, error);
  return result == SQLITE_ROW;
}

const char *
oqc_sql_text (sqlite3_stmt *statement, int column)
{
  return (const char *) sqlite3_column_text (statement, column);
}

double
oqc_sql_double (sqlite3_stmt *statement, int column)
{
  return sqlite3_column_type (statement, column) == SQLITE_NULL
             ? NAN
             : sqlite3_column_double (statement, column);
}

static gboolean
begin (OqcStore *self, const char *sql, GError **error)
{
  if (self->depth == 0 && !oqc_sql_run (self, error, sql, ""))
    return FALSE;
  self->depth++;
  return TRUE;
}

gboolean
oqc_store_begin (OqcStore *self, GError **error)
{
  return begin (self, "BEGIN IMMEDIATE", error)
         && (self->depth > 1 || oqc_store_check_unchanged (self, error)
             || oqc_store_end (self, FALSE, NULL));
}

gboolean
oqc_store_begin_reading (OqcStore *self, GError **error)
{
  return begin (self, "BEGIN", error);
}

gboolean
oqc_store_end (OqcStore *self, gboolean ok, GError **error)
{
  if (--self->depth > 0)
    return ok;
  self->moment = 0;
  if (ok && oqc_sql_run (self, error, "COMMIT", ""))
    return TRUE;
  if (!sqlite3_get_autocommit (self->db))
    oqc_sql_run (self, NULL, "ROLLBACK", "");
  return FALSE;
}
