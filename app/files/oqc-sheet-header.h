/* Finding the header among a grid's first rows. For oqc-sheet.c. */
#pragma once

#include "app/files/oqc-grid.h"
#include "app/files/oqc-sheet.h"

/* Returns: how well @heading fits @names, 0 being best; -1 if it does not. */
int oqc_sheet_header_rank (const char *heading, const char *names);
/* Returns: the cell of @row that fits @names best, or -1. @out_twin (nullable) gets another that
 *   fits as well, or -1. */
int oqc_sheet_header_find_cell (const OqcGrid *grid, guint row, const char *names, int *out_twin);

/* Returns: the row that names most of @columns, or -1 if none names any. */
int oqc_sheet_header_find_by_names (const OqcGrid *grid, const OqcSheetColumn *columns,
                                    guint n_columns);
/* Returns: the row of words above the numbers, or -1. */
int oqc_sheet_header_find_by_shape (const OqcGrid *grid);

/* Returns: whether @row holds only the like of "mA", "[mm]" and "-". */
gboolean oqc_sheet_header_is_units (const OqcGrid *grid, guint row);

/* For an undecoded grid. Returns: (nullable): the code page in which a heading that is not ASCII
 *   becomes one of the names. */
const char *oqc_sheet_header_find_code_page (const OqcGrid *grid, const OqcSheetColumn *columns,
                                             guint n_columns);
