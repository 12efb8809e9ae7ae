/* The steps of a try and those of a lab readout, which have the same columns. */
#include "db/oqc-store-private.h"

#include <string.h>

#define COLUMNS "name, title, status, unit, value, min, max, uncertainty, instrument, note"
#define INSERT(table, owner) "INSERT INTO " table " (" owner ", position, " COLUMNS ") VALUES"
#define SELECT(table, owner)                                                                       \
  "SELECT " COLUMNS " FROM " table " WHERE " owner " = ? ORDER BY position"

static const struct
{
  const char *insert, *select;
} statements[] = {
  [OQC_STEPS_OF_ATTEMPT] = { INSERT ("steps", "attempt_id"), SELECT ("steps", "attempt_id") },
  [OQC_STEPS_OF_READOUT] = { INSERT ("lab_steps", "readout_id"),
                             SELECT ("lab_steps", "readout_id") },
};

/* In one statement, as SQLite prepares the table's checks anew for each. */
gboolean
oqc_store_add_steps (OqcStore *self, OqcStepsOf of, const char *owner_id, const OqcStepRow *rows,
                     gsize n_rows, GError **error)
{
  static const char types[] = "sussssddddss";
  g_autoptr (GString) sql = g_string_new (statements[of].insert);

  if (n_rows == 0)
    return TRUE;
  for (guint i = 0; i < n_rows; i++)
    g_string_append (g_string_append_c (sql, i > 0 ? ',' : ' '), "(?,?,?,?,?,?,?,?,?,?,?,?)");

  sqlite3_stmt *insert = oqc_sql_reuse (self, error, sql->str, "");
  gboolean ok = insert != NULL;

  for (guint i = 0; ok && i < n_rows; i++)
    {
      const OqcStepRow *row = &rows[i];

      ok = oqc_sql_bind (self, error, insert, (int) (1 + i * strlen (types)), types, owner_id, i,
                         row->name, row->title, row->status, row->unit, row->value, row->min,
                         row->max, row->uncertainty, row->instrument, row->note);
    }
  oqc_sql_next (self, insert, &ok, error);
  sqlite3_reset (insert);
  return ok;
}

gboolean
oqc_store_read_steps (OqcStore *self, OqcStepsOf of, const char *owner_id,
                      void (*func) (gpointer data, const OqcStepRow *row), gpointer data,
                      GError **error)
{
  sqlite3_stmt *row = oqc_sql_reuse (self, error, statements[of].select, "s", owner_id);
  gboolean ok = TRUE;

  while (oqc_sql_next (self, row, &ok, error))
    func (data,
          &(OqcStepRow){ oqc_sql_text (row, 0), oqc_sql_text (row, 1), oqc_sql_text (row, 2),
                         oqc_sql_text (row, 3), oqc_sql_double (row, 4), oqc_sql_double (row, 5),
                         oqc_sql_double (row, 6), oqc_sql_double (row, 7), oqc_sql_text (row, 8),
                         oqc_sql_text (row, 9) });
  return ok;
}
