/* The one reader of users' tables; docs/files.md says what it takes.
 *
 * Rows count from 0, below the header and without the blank ones. Errors are input errors, and
 * start with "file:line". A command that reads a sheet offers --encoding, which they mention. */
#pragma once

#include <glib.h>

typedef struct _OqcSheet OqcSheet;

typedef struct
{
  /* "size|lot size|quantity|数量", the best first. Case, spaces, punctuation and a closing
   * "(pcs)" do not matter. */
  const char *names;
  gboolean required;
} OqcSheetColumn;

#define OQC_SHEET_ENCODING_HELP "The file's code page, such as windows-1252, gb18030 or big5"

/* Each takes a nullable @encoding, and refuses a file without rows. */

/* A column's number is its index in @columns. */
OqcSheet *oqc_sheet_read (const char *path, const char *encoding, const OqcSheetColumn *columns,
                          guint n_columns, GError **error);
/* One column, 0: that which has one of @names, or the only one of a file without a header. */
OqcSheet *oqc_sheet_read_list (const char *path, const char *encoding, const char *names,
                               GError **error);
/* All the columns of a table of numbers, whatever their names. */
OqcSheet *oqc_sheet_read_all (const char *path, const char *encoding, GError **error);
void oqc_sheet_free (OqcSheet *self);

/* For a file whose numbers do not show it: '.' or ','. */
void oqc_sheet_set_decimal_mark (OqcSheet *self, char mark);

guint oqc_sheet_get_n_rows (const OqcSheet *self);
guint oqc_sheet_get_n_columns (const OqcSheet *self);
gboolean oqc_sheet_has_header (const OqcSheet *self);
/* Returns: (transfer none): as the file has it, or "column 3". */
const char *oqc_sheet_get_heading (const OqcSheet *self, guint column);
/* @names as in OqcSheetColumn. Returns: the column, or -1. */
int oqc_sheet_find_column (const OqcSheet *self, const char *names);

/* The cells of an optional column that the file lacks are empty. */
gboolean oqc_sheet_is_empty (const OqcSheet *self, guint row, guint column);
gboolean oqc_sheet_is_number (const OqcSheet *self, guint row, guint column);
/* Returns: (transfer none): trimmed UTF-8, "" if empty; NULL if the cell's code page is unknown,
 *   a spreadsheet has ruined it, or it is too long for a name. */
const char *oqc_sheet_get_text (const OqcSheet *self, guint row, guint column, GError **error);
/* These two refuse an empty cell. */
gboolean oqc_sheet_get_count (const OqcSheet *self, guint row, guint column, guint min, guint *out,
                              GError **error);
gboolean oqc_sheet_get_number (OqcSheet *self, guint row, guint column, double *out,
                               GError **error);

guint oqc_sheet_get_line (const OqcSheet *self, guint row);
/* Puts "file:line: " before the message of @error. Returns: FALSE */
gboolean oqc_sheet_prefix_error (const OqcSheet *self, guint row, GError **error);
/* Sets an input error that starts with "file:line: ". Returns: FALSE */
gboolean oqc_sheet_refuse (const OqcSheet *self, guint row, GError **error, const char *format, ...)
    G_GNUC_PRINTF (4, 5);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcSheet, oqc_sheet_free)
