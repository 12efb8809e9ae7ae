/* A user's file as rows of trimmed cells, before any of them has a meaning. For oqc-sheet.c. */
#pragma once

#include <glib.h>

#define OQC_GRID_MOST_ROWS 2000000
#define OQC_GRID_MOST_COLUMNS 1024
#define OQC_GRID_MOST_CELLS 20000000
#define OQC_GRID_LONGEST_ROW 1048576
#define OQC_GRID_LONGEST_CELL 131072

typedef struct
{
  guint line;  /* where it starts, from 1 */
  guint first; /* in cells */
  guint width; /* up to its last cell that is not empty; at least 1 */
  gboolean follows_blank;
} OqcGridRow;

typedef struct
{
  GArray *rows; /* of OqcGridRow, without the blank ones */
  GPtrArray *cells;
  GStringChunk *texts;
  char delimiter;
  /* The cells are the bytes of an unknown code page. None has a delimiter or a quote inside a
   * character, so the rows and all ASCII cells are right. */
  gboolean undecoded;
} OqcGrid;

/* The code pages that are tried and suggested; ends with NULL. */
extern const char *const oqc_grid_code_pages[];

/* @bytes are the content of @path. @encoding is nullable; a byte-order mark overrules it. */
OqcGrid *oqc_grid_parse (const GString *bytes, const char *path, const char *encoding,
                         GError **error);
void oqc_grid_free (OqcGrid *self);

const OqcGridRow *oqc_grid_get_row (const OqcGrid *self, guint row);
/* Returns: "" beyond the row's end. */
const char *oqc_grid_get_cell (const OqcGrid *self, guint row, guint column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcGrid, oqc_grid_free)
