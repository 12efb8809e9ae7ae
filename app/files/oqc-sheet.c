#include "app/files/oqc-sheet.h"

#include "app/files/oqc-numeral.h"
#include "app/files/oqc-sheet-header.h"
#include "app/oqc-app-error.h"
#include "hw/config/oqc-text-file.h"

#include <math.h>
#include <string.h>

#define MAX_BYTES ((gsize) 128 << 20)
#define LONGEST_NAME 400
#define MOST_SHOWN_CHARS 60
#define SUMMARY_NAMES "total|totals|grand total|sum|average|mean|summe|合计|总计|合計|總計|平均"

typedef struct
{
  int cell; /* in the grid's rows; -1 if the file lacks it */
  char *heading;
  gboolean mark_is_sought;
  char mark; /* the decimal one; 0 if the column does not show it */
} Column;

struct _OqcSheet
{
  char *path;
  OqcGrid *grid;
  int header;   /* a row of the grid, or -1 */
  GArray *rows; /* of guint: the grid's rows that hold data */
  GArray *columns;
  char given_mark;
  gboolean mark_is_sought;
  char mark; /* of the first column that shows one */
};

static Column *
get_column (const OqcSheet *self, guint column)
{
  g_assert (column < self->columns->len);
  return &g_array_index (self->columns, Column, column);
}

static guint
get_grid_row (const OqcSheet *self, guint row)
{
  g_assert (row < self->rows->len);
  return g_array_index (self->rows, guint, row);
}

static const char *
get_cell (const OqcSheet *self, guint row, guint column)
{
  int cell = get_column (self, column)->cell;

  return cell >= 0 ? oqc_grid_get_cell (self->grid, get_grid_row (self, row), cell) : "";
}

/* Returns: (transfer full): @text fit for one line of a message. */
static char *
show (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *out = g_string_new (NULL);
  const char *at = valid;

  for (guint i = 0; *at != '\0' && i < MOST_SHOWN_CHARS; i++, at = g_utf8_next_char (at))
    g_string_append_unichar (out,
                             g_unichar_iscntrl (g_utf8_get_char (at)) ? ' ' : g_utf8_get_char (at));
  return g_string_free (g_string_append (out, *at != '\0' ? "…" : ""), FALSE);
}

static void
add_column (OqcSheet *self, int cell, const char *fallback)
{
  const char *heading =
      cell >= 0 && self->header >= 0 ? oqc_grid_get_cell (self->grid, self->header, cell) : "";
  Column column = {
    .cell = cell,
    .heading = *heading != '\0'   ? show (heading)
               : fallback != NULL ? g_strndup (fallback, strcspn (fallback, "|"))
                                  : g_strdup_printf ("column %d", cell + 1),
  };

  g_array_append_val (self->columns, column);
}

static OqcSheet *
open_sheet (const char *path, const char *encoding, const OqcSheetColumn *columns, guint n_columns,
            GError **error)
{
  g_autoptr (GString) bytes = oqc_text_file_read_at_most (path, MAX_BYTES, error);
  g_autoptr (OqcGrid) grid = bytes != NULL ? oqc_grid_parse (bytes, path, encoding, error) : NULL;
  const char *code_page = grid != NULL && grid->undecoded
                              ? oqc_sheet_header_find_code_page (grid, columns, n_columns)
                              : NULL;

  if (code_page != NULL)
    {
      oqc_grid_free (grid);
      grid = oqc_grid_parse (bytes, path, code_page, error);
    }
  if (grid == NULL)
    return NULL;
  if (grid->rows->len == 0)
    {
      oqc_app_refuse (error, "%s is empty; check that it is the right file", path);
      return NULL;
    }

  OqcSheet *self = g_new0 (OqcSheet, 1);

  self->path = g_filename_display_name (path);
  self->header = columns != NULL ? oqc_sheet_header_find_by_names (grid, columns, n_columns)
                                 : oqc_sheet_header_find_by_shape (grid);
  self->grid = g_steal_pointer (&grid);
  self->rows = g_array_new (FALSE, FALSE, sizeof (guint));
  self->columns = g_array_new (FALSE, FALSE, sizeof (Column));
  return self;
}

static guint
get_width (const OqcSheet *self)
{
  return self->header >= 0 ? oqc_grid_get_row (self->grid, self->header)->width : 1;
}

/* As in files that were joined, or printed in pages. */
static gboolean
repeats_header (const OqcSheet *self, guint row)
{
  for (guint i = 0; self->header >= 0 && i < get_width (self); i++)
    if (g_ascii_strcasecmp (oqc_grid_get_cell (self->grid, row, i),
                            oqc_grid_get_cell (self->grid, self->header, i))
        != 0)
      return FALSE;
  return self->header >= 0;
}

static gboolean
check_no_summary (const OqcSheet *self, GError **error)
{
  for (guint row = self->rows->len - MIN (self->rows->len - 1, 5); row < self->rows->len; row++)
    {
      const char *first = "";

      for (guint i = 0; *first == '\0'; i++)
        first = oqc_grid_get_cell (self->grid, get_grid_row (self, row), i);

      g_autofree char *word = g_strndup (first, strcspn (first, ":"));

      if (oqc_sheet_header_rank (word, SUMMARY_NAMES) >= 0)
        return oqc_sheet_refuse (
            self, row, error, "the row \"%s\" sums up the others and is not data; delete it", word);
    }
  return TRUE;
}

static gboolean
collect_rows (OqcSheet *self, gboolean may_have_units, GError **error)
{
  guint first = self->header + 1;

  if (may_have_units && self->header >= 0 && first < self->grid->rows->len)
    first += oqc_sheet_header_is_units (self->grid, first);
  for (guint row = first; row < self->grid->rows->len; row++)
    {
      guint width = oqc_grid_get_row (self->grid, row)->width;

      if (repeats_header (self, row))
        continue;
      g_array_append_val (self->rows, row);
      if (width > get_width (self) && self->header < 0)
        return oqc_sheet_refuse (self, self->rows->len - 1, error,
                                 "there are %u columns and no header; add a first row that names "
                                 "them",
                                 width);
      if (width > get_width (self))
        return oqc_sheet_refuse (self, self->rows->len - 1, error,
                                 "this row has %u cells, but the header in line %u has %u; name "
                                 "every column, and put quotes around a cell that holds a '%c'",
                                 width, oqc_grid_get_row (self->grid, self->header)->line,
                                 get_width (self), self->grid->delimiter);
    }
  if (self->rows->len == 0)
    return oqc_app_refuse (error, "%s has no rows below line %u; check that it is the right file",
                           self->path, oqc_grid_get_row (self->grid, self->header)->line);
  return check_no_summary (self, error);
}

static gboolean
add_named_column (OqcSheet *self, const OqcSheetColumn *wanted, GError **error)
{
  guint line = oqc_grid_get_row (self->grid, MAX (self->header, 0))->line;
  int twin = -1;
  int cell = self->header >= 0
                 ? oqc_sheet_header_find_cell (self->grid, self->header, wanted->names, &twin)
                 : -1;

  add_column (self, cell, wanted->names);

  const char *heading = get_column (self, self->columns->len - 1)->heading;

  if (twin >= 0)
    return oqc_app_refuse (error, "%s:%u: columns %d and %d are both \"%s\"; rename one",
                           self->path, line, cell + 1, twin + 1, heading);
  if (cell < 0 && wanted->required)
    return oqc_app_refuse (error, "%s:%u: no column is headed \"%s\"; give one that heading%s",
                           self->path, line, heading,
                           self->grid->undecoded ? ", or name the code page with --encoding" : "");
  return TRUE;
}

OqcSheet *
oqc_sheet_read (const char *path, const char *encoding, const OqcSheetColumn *columns,
                guint n_columns, GError **error)
{
  g_autoptr (OqcSheet) self = open_sheet (path, encoding, columns, n_columns, error);

  for (guint i = 0; self != NULL && i < n_columns; i++)
    if (!add_named_column (self, &columns[i], error))
      return NULL;
  return self != NULL && collect_rows (self, FALSE, error) ? g_steal_pointer (&self) : NULL;
}

OqcSheet *
oqc_sheet_read_list (const char *path, const char *encoding, const char *names, GError **error)
{
  const OqcSheetColumn column = { names, TRUE };
  g_autoptr (OqcSheet) self = open_sheet (path, encoding, &column, 1, error);

  if (self == NULL)
    return NULL;
  if (self->header < 0 && oqc_grid_get_row (self->grid, self->grid->rows->len - 1)->width == 1)
    add_column (self, 0, names);
  else if (!add_named_column (self, &column, error))
    return NULL;
  return collect_rows (self, FALSE, error) ? g_steal_pointer (&self) : NULL;
}

OqcSheet *
oqc_sheet_read_all (const char *path, const char *encoding, GError **error)
{
  g_autoptr (OqcSheet) self = open_sheet (path, encoding, NULL, 0, error);

  for (guint i = 0; self != NULL && i < get_width (self); i++)
    add_column (self, i, NULL);
  return self != NULL && collect_rows (self, TRUE, error) ? g_steal_pointer (&self) : NULL;
}

void
oqc_sheet_free (OqcSheet *self)
{
  for (guint i = 0; i < self->columns->len; i++)
    g_free (get_column (self, i)->heading);
  g_array_unref (self->columns);
  g_array_unref (self->rows);
  oqc_grid_free (self->grid);
  g_free (self->path);
  g_free (self);
}

void
oqc_sheet_set_decimal_mark (OqcSheet *self, char mark)
{
  self->given_mark = mark;
}

guint
oqc_sheet_get_n_rows (const OqcSheet *self)
{
  return self->rows->len;
}

guint
oqc_sheet_get_n_columns (const OqcSheet *self)
{
  return self->columns->len;
}

gboolean
oqc_sheet_has_header (const OqcSheet *self)
{
  return self->header >= 0;
}

const char *
oqc_sheet_get_heading (const OqcSheet *self, guint column)
{
  return get_column (self, column)->heading;
}

int
oqc_sheet_find_column (const OqcSheet *self, const char *names)
{
  int best_rank = G_MAXINT;
  int best = -1;

  for (guint i = 0; i < self->columns->len; i++)
    {
      int rank = oqc_sheet_header_rank (get_column (self, i)->heading, names);

      if (rank >= 0 && rank < best_rank && get_column (self, i)->cell >= 0)
        {
          best_rank = rank;
          best = i;
        }
    }
  return best;
}

gboolean
oqc_sheet_is_empty (const OqcSheet *self, guint row, guint column)
{
  return *get_cell (self, row, column) == '\0';
}

gboolean
oqc_sheet_is_number (const OqcSheet *self, guint row, guint column)
{
  return oqc_numeral_is_number (get_cell (self, row, column));
}

static gboolean
refuse_cell (const OqcSheet *self, guint row, guint column, const char *fault, GError **error)
{
  g_autofree char *shown = show (get_cell (self, row, column));
  const char *heading = oqc_sheet_get_heading (self, column);

  if (*shown == '\0')
    return oqc_sheet_refuse (self, row, error, "\"%s\" is empty; fill it in", heading);
  return oqc_sheet_refuse (self, row, error, "\"%s\" in the column \"%s\" %s", shown, heading,
                           fault);
}

static gboolean
check_decoded (const OqcSheet *self, guint row, guint column, GError **error)
{
  const char *cell = get_cell (self, row, column);

  if (!self->grid->undecoded || g_str_is_ascii (cell))
    return TRUE;

  g_autoptr (GString) readings = g_string_new (NULL);

  for (const char *const *page = oqc_grid_code_pages; *page != NULL; page++)
    {
      g_autofree char *text = g_convert (cell, -1, "UTF-8", *page, NULL, NULL, NULL);
      g_autofree char *shown = text != NULL ? show (text) : NULL;

      if (shown != NULL)
        g_string_append_printf (readings, "\n  --encoding %-12s  reads \"%s\"", *page, shown);
    }
  return oqc_sheet_refuse (self, row, error,
                           "the file is not UTF-8, and does not say which code page \"%s\" is in; "
                           "save it as CSV UTF-8, or name the code page with --encoding%s",
                           oqc_sheet_get_heading (self, column), readings->str);
}

/* 1.23457E+11 */
static gboolean
is_rounded_by_spreadsheet (const char *cell)
{
  const char *exponent = strstr (cell, "E+");

  return exponent != NULL && g_ascii_strtoull (exponent + 2, NULL, 10) >= 5
         && oqc_numeral_is_number (cell);
}

const char *
oqc_sheet_get_text (const OqcSheet *self, guint row, guint column, GError **error)
{
  static const char *const failures[] = { "#N/A",  "#REF!",   "#VALUE!", "#NAME?",
                                          "#NUM!", "#DIV/0!", "#NULL!",  NULL };
  const char *cell = get_cell (self, row, column);

  if (!check_decoded (self, row, column, error))
    return NULL;
  if (strlen (cell) > LONGEST_NAME)
    refuse_cell (self, row, column, "is over " G_STRINGIFY (LONGEST_NAME) " bytes long; shorten it",
                 error);
  else if (is_rounded_by_spreadsheet (cell))
    refuse_cell (self, row, column,
                 "was rounded by a spreadsheet, and has lost digits; format the column as text, "
                 "and fill it again from the original",
                 error);
  else if (*cell == '#' && (g_strv_contains (failures, cell) || g_str_has_prefix (cell, "###")))
    refuse_cell (self, row, column, "is a spreadsheet's error, not a value; correct the cell",
                 error);
  else
    return cell;
  return NULL;
}

gboolean
oqc_sheet_get_count (const OqcSheet *self, guint row, guint column, guint min, guint *out,
                     GError **error)
{
  const char *cell = get_cell (self, row, column);
  double with_point = NAN;
  double with_comma = NAN;
  gboolean point_fits = oqc_numeral_parse (cell, '.', &with_point);
  gboolean comma_fits = oqc_numeral_parse (cell, ',', &with_comma);
  double value = point_fits ? with_point : comma_fits ? with_comma : NAN;

  if (point_fits && comma_fits && with_point != with_comma)
    {
      char usual_grouping = self->grid->delimiter == ';' ? '.' : ',';

      if (strchr (cell, usual_grouping) == NULL)
        return refuse_cell (self, row, column,
                            "may have decimals or thousands; write it in digits alone", error);
      value = MAX (with_point, with_comma);
    }
  if (!(value >= min && value <= G_MAXINT && value == floor (value)))
    {
      g_autofree char *fault =
          g_strdup_printf ("is not a whole number from %u to %d; correct it", min, G_MAXINT);

      return refuse_cell (self, row, column, fault, error);
    }
  *out = (guint) value;
  return TRUE;
}

static char
find_mark_in_column (OqcSheet *self, guint column)
{
  Column *found = get_column (self, column);

  for (guint row = 0; !found->mark_is_sought && found->mark == '\0' && row < self->rows->len; row++)
    if (strpbrk (get_cell (self, row, column), ".,") != NULL)
      found->mark = oqc_numeral_find_mark (get_cell (self, row, column));
  found->mark_is_sought = TRUE;
  return found->mark;
}

/* Only numbers like 74,030 leave it open. */
static char
find_mark (OqcSheet *self, guint column)
{
  Column *found = get_column (self, column);

  if (self->given_mark != '\0')
    return self->given_mark;
  if (find_mark_in_column (self, column) == '\0' && !self->mark_is_sought)
    {
      self->mark_is_sought = TRUE;
      for (guint i = 0; self->mark == '\0' && i < self->columns->len; i++)
        self->mark = find_mark_in_column (self, i);
    }
  return found->mark != '\0' ? found->mark : self->mark;
}

gboolean
oqc_sheet_get_number (OqcSheet *self, guint row, guint column, double *out, GError **error)
{
  const char *cell = get_cell (self, row, column);
  char mark = find_mark (self, column);

  if (mark == '\0' && strchr (cell, ',') != NULL && oqc_numeral_is_number (cell))
    {
      /* Spreadsheets turn to semicolons just where the comma is the decimal mark. */
      if (self->grid->delimiter != ';')
        return refuse_cell (self, row, column,
                            "may have decimals or thousands; give --decimal comma or --decimal "
                            "point",
                            error);
      mark = ',';
    }
  if (oqc_numeral_parse (cell, mark != '\0' ? mark : '.', out))
    return TRUE;
  return check_decoded (self, row, column, error)
         && refuse_cell (self, row, column,
                         !oqc_numeral_is_number (cell)
                             ? "is not a number; write it like -12.5, without a unit"
                         : mark == ',' ? "does not have the file's decimal comma; correct it"
                                       : "does not have the file's decimal point; correct it",
                         error);
}

guint
oqc_sheet_get_line (const OqcSheet *self, guint row)
{
  return oqc_grid_get_row (self->grid, get_grid_row (self, row))->line;
}

gboolean
oqc_sheet_prefix_error (const OqcSheet *self, guint row, GError **error)
{
  g_prefix_error (error, "%s:%u: ", self->path, oqc_sheet_get_line (self, row));
  return FALSE;
}

gboolean
oqc_sheet_refuse (const OqcSheet *self, guint row, GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *message = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  oqc_app_refuse (error, "%s", message);
  return oqc_sheet_prefix_error (self, row, error);
}
