#include "app/files/oqc-sheet-header.h"

#include "app/files/oqc-numeral.h"

/* How far down a header is looked for, and how much of a heading counts. */
#define MOST_ROWS 50
#define HEADING_BYTES 128

static char *
fold (const char *text)
{
  if (g_str_is_ascii (text))
    return g_ascii_strdown (text, -1);

  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autofree char *plain = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);

  return g_utf8_casefold (plain, -1);
}

/* "Lot_Size (pcs)" is "lotsize". */
static char *
make_key (const char *heading)
{
  g_autofree char *start = g_strndup (heading, HEADING_BYTES);
  g_autofree char *folded = fold (start);
  GString *key = g_string_new (NULL);

  for (const char *at = folded; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);

      if ((c == '(' || c == '[') && key->len > 0)
        break;
      if (g_unichar_isalnum (c) || c == 0xFFFD || c == '%')
        g_string_append_unichar (key, c);
    }
  return g_string_free (key, FALSE);
}

int
oqc_sheet_header_rank (const char *heading, const char *names)
{
  g_autofree char *key = make_key (heading);
  g_auto (GStrv) list = g_strsplit (names, "|", -1);

  for (int i = 0; *heading != '\0' && list[i] != NULL; i++)
    {
      g_autofree char *wanted = make_key (list[i]);

      if (g_ascii_strcasecmp (heading, list[i]) == 0)
        return 2 * i;
      if (*key != '\0' && g_str_equal (key, wanted))
        return 2 * i + 1;
    }
  return -1;
}

int
oqc_sheet_header_find_cell (const OqcGrid *grid, guint row, const char *names, int *out_twin)
{
  int best_rank = G_MAXINT;
  int best = -1;
  int twin = -1;

  for (guint i = 0; i < oqc_grid_get_row (grid, row)->width; i++)
    {
      int rank = oqc_sheet_header_rank (oqc_grid_get_cell (grid, row, i), names);

      if (rank < 0)
        continue;
      if (rank / 2 == best_rank)
        twin = i;
      else if (rank / 2 < best_rank)
        {
          best_rank = rank / 2;
          best = i;
          twin = -1;
        }
    }
  if (out_twin != NULL)
    *out_twin = twin;
  return best;
}

int
oqc_sheet_header_find_by_names (const OqcGrid *grid, const OqcSheetColumn *columns, guint n_columns)
{
  guint best_score = 0;
  int best = -1;

  for (guint row = 0; row < MIN (grid->rows->len, MOST_ROWS); row++)
    {
      guint score = 0;

      for (guint i = 0; i < n_columns; i++)
        if (oqc_sheet_header_find_cell (grid, row, columns[i].names, NULL) >= 0)
          score += columns[i].required ? n_columns : 1;
      /* The title "Serial numbers" may stand right above the heading "Serial". */
      if (score > best_score || (score > 0 && score == best_score && best + 1 == (int) row))
        {
          best_score = score;
          best = row;
        }
    }
  return best;
}

gboolean
oqc_sheet_header_is_units (const OqcGrid *grid, guint row)
{
  for (guint i = 0; i < oqc_grid_get_row (grid, row)->width; i++)
    {
      g_autofree char *cell = g_utf8_make_valid (oqc_grid_get_cell (grid, row, i), -1);

      if (!g_regex_match_simple ("^(|-|\\(\\D.*\\)|\\[\\D.*\\]|[nuµμmck]?([AVWmsg]|Hz)|%|°C|"
                                 "cd/m[2²]|pcs)$",
                                 cell, 0, 0))
        return FALSE;
    }
  return TRUE;
}

int
oqc_sheet_header_find_by_shape (const OqcGrid *grid)
{
  guint best_words = 0;
  gboolean best_has_rows = FALSE;
  int first_as_wide = -1;
  int best = -1;

  for (guint row = 0; row < MIN (grid->rows->len, MOST_ROWS); row++)
    {
      const OqcGridRow *shape = oqc_grid_get_row (grid, row);
      guint words = 0;
      guint numbers = 0;

      if (best >= 0 && oqc_sheet_header_is_units (grid, row))
        continue;

      for (guint i = 0; i < shape->width; i++)
        if (oqc_numeral_is_number (oqc_grid_get_cell (grid, row, i)))
          numbers++;
        else
          words += *oqc_grid_get_cell (grid, row, i) != '\0';

      /* "Lot,12" may still belong to the title, and "Part,1,2,3" heads numbered trials. */
      if (best < 0 && numbers > 0 && words > 0 && row + 1 < grid->rows->len
          && !oqc_numeral_is_number (oqc_grid_get_cell (grid, row, 0))
          && oqc_numeral_is_number (oqc_grid_get_cell (grid, row + 1, 0)))
        return row;
      if (numbers >= 2
          || (numbers == 1 && oqc_numeral_is_number (oqc_grid_get_cell (grid, row, 0))))
        return best;
      if (numbers > 0)
        best_has_rows = TRUE;
      else if (words > best_words
               || (words == best_words && (shape->follows_blank || !best_has_rows)))
        {
          first_as_wide = words > best_words || shape->follows_blank ? (int) row : first_as_wide;
          best_words = words;
          best_has_rows = FALSE;
          best = row;
        }
    }
  /* A table of passes and fails has no numbers to show where it starts. */
  return best_has_rows ? best : first_as_wide;
}

static gboolean
is_name_in (const char *cell, const char *code_page, const OqcSheetColumn *columns, guint n_columns)
{
  g_autofree char *text = g_convert (cell, -1, "UTF-8", code_page, NULL, NULL, NULL);
  g_autofree char *key = text != NULL ? make_key (text) : NULL;

  for (guint i = 0; key != NULL && !g_str_is_ascii (key) && i < n_columns; i++)
    if (oqc_sheet_header_rank (text, columns[i].names) >= 0)
      return TRUE;
  return FALSE;
}

const char *
oqc_sheet_header_find_code_page (const OqcGrid *grid, const OqcSheetColumn *columns,
                                 guint n_columns)
{
  for (guint row = 0; row < MIN (grid->rows->len, MOST_ROWS); row++)
    for (guint i = 0; i < oqc_grid_get_row (grid, row)->width; i++)
      for (const char *const *page = oqc_grid_code_pages; *page != NULL; page++)
        if (is_name_in (oqc_grid_get_cell (grid, row, i), *page, columns, n_columns))
          return *page;
  return NULL;
}
