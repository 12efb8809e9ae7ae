#include "db/oqc-store-export.h"

#include "db/oqc-store-private.h"

#include <math.h>

static void
fill_cells (sqlite3_stmt *row, OqcExportCell *cells)
{
  for (int i = 0; i < sqlite3_column_count (row); i++)
    {
      gboolean is_text = sqlite3_column_type (row, i) == SQLITE_TEXT;

      cells[i].text = is_text ? oqc_sql_text (row, i) : NULL;
      cells[i].number = is_text ? NAN : oqc_sql_double (row, i);
    }
}

gboolean
oqc_store_export (OqcStore *self, const OqcExportSelection *selection, OqcExportCellsFunc func,
                  gpointer data, GError **error)
{
  g_autofree char *sql = g_strdup_printf ("SELECT * FROM %s WHERE lot_id = ?", selection->view);
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (self, error, sql, "");
  g_autoptr (sqlite3_stmt) lot =
      row == NULL
          ? NULL
          : oqc_sql_prepare (self, error,
                             "SELECT id FROM lot_states WHERE (?1 IS NULL OR part = ?1)"
                             " AND (?2 IS NULL OR supplier = ?2) AND opened_at >= coalesce(?3, '')"
                             " AND opened_at < coalesce(?4, 'z') AND coalesce(is_simulated, 0) = ?5"
                             " ORDER BY opened_at, id",
                             "ssssu", selection->part, selection->supplier, selection->since,
                             selection->before, selection->simulated);

  if (lot == NULL)
    return FALSE;

  guint n_cells = sqlite3_column_count (row);
  g_autofree OqcExportCell *cells = g_new (OqcExportCell, n_cells);

  for (guint i = 0; i < n_cells; i++)
    cells[i] = (OqcExportCell){ g_intern_string (sqlite3_column_name (row, (int) i)), NULL, NAN };

  gboolean ok = func (data, cells, n_cells);

  while (oqc_sql_next (self, lot, &ok, error))
    {
      sqlite3_bind_value (row, 1, sqlite3_column_value (lot, 0));
      while (oqc_sql_next (self, row, &ok, error))
        {
          fill_cells (row, cells);
          ok = func (data, cells, n_cells);
        }
      sqlite3_reset (row);
    }
  return ok;
}
