/* Reading a view for users row by row, however long it is. */
#pragma once

#include "db/oqc-store.h"

/* NULL matches all. */
typedef struct
{
  const char *view; /* one of the qa_ views that have a lot_id; never a user's text */
  const char *part, *supplier;
  const char *since, *before; /* of the lot's opening: UTC, in ISO 8601 */
  gboolean simulated;
} OqcExportSelection;

typedef struct
{
  const char *column;
  const char *text; /* NULL for a number, and for nothing */
  double number;    /* NAN for a text, and for nothing */
} OqcExportCell;

/* The cells last only for the call. Returns: FALSE to stop. */
typedef gboolean (*OqcExportCellsFunc) (gpointer data, const OqcExportCell *cells, guint n_cells);

/* Calls @func with empty cells for the heading, and then for each row of each lot, oldest lot
 * first, as one snapshot. */
gboolean oqc_store_export (OqcStore *self, const OqcExportSelection *selection,
                           OqcExportCellsFunc func, gpointer data, GError **error);
