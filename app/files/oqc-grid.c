#include "app/files/oqc-grid.h"

#include "app/files/oqc-numeral.h"
#include "app/oqc-app-error.h"
#include "hw/config/oqc-text-file.h"

#include <csv.h>
#include <string.h>

#define SAMPLE_BYTES 65536

const char *const oqc_grid_code_pages[] = { "windows-1252", "gb18030", "big5", NULL };

static gboolean
check_kind (const GString *bytes, const char *path, GError **error)
{
  static const char *const kinds[][2] = {
    { "PK\x03\x04", "a workbook (.xlsx or .ods) or a ZIP archive" },
    { "\xd0\xcf\x11\xe0", "an Excel workbook (.xls)" },
    { "%PDF-", "a PDF document" },
    { "{\\rtf", "an RTF document" },
    { "<?xml", "an XML document" },
    { "<html", "a web page" },
    { "<!doctype", "a web page" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    if (g_ascii_strncasecmp (bytes->str, kinds[i][0], strlen (kinds[i][0])) == 0)
      return oqc_app_refuse (error, "%s is %s, not a CSV file; save the table as CSV UTF-8", path,
                             kinds[i][1]);
  return TRUE;
}

static gboolean
decode (GString *text, const char *path, const char *given, GError **error)
{
  const char *marked = oqc_text_file_find_encoding (text);
  const char *encoding = marked != NULL ? marked : given;
  g_autofree char *probe =
      given != NULL ? g_convert ("", 0, "UTF-8", given, NULL, NULL, NULL) : NULL;

  if (given != NULL && (probe == NULL || *given == '\0'))
    return oqc_app_refuse (error,
                           "there is no encoding \"%s\"; give utf-8, windows-1252, gb18030, big5 "
                           "or another that 'iconv --list' names",
                           given);

  guint bad_line = encoding != NULL ? oqc_text_file_convert (text, encoding) : 0;

  if (bad_line > 0)
    return oqc_app_refuse (error, "%s:%u: this is not %s text; save the file as CSV UTF-8%s", path,
                           bad_line, encoding, marked != NULL ? "" : ", or correct --encoding");
  oqc_text_file_tidy (text);
  if (strlen (text->str) < text->len)
    return oqc_app_refuse (
        error, "%s:%u: this is binary data, not text; save the table as CSV UTF-8", path,
        oqc_text_file_find_line (text->str, text->str + strlen (text->str)));
  return TRUE;
}

/* Excel's first line "sep=;". It is blanked, so that lines keep their numbers. */
static char
take_declared_delimiter (GString *text)
{
  char *at = text->str + (text->str[0] == '"');

  if (g_ascii_strncasecmp (at, "sep=", 4) != 0 || (!g_ascii_ispunct (at[4]) && at[4] != '\t'))
    return '\0';

  char delimiter = at[4];

  g_string_erase (text, 0, strcspn (text->str, "\n"));
  return delimiter;
}

/* Returns: (transfer full): the first lines that are not blank, with quoted text masked. */
static GStrv
sample_lines (const GString *text)
{
  g_autofree char *sample = g_strndup (text->str, MIN (text->len, SAMPLE_BYTES));
  g_autoptr (GStrvBuilder) kept = g_strv_builder_new ();
  gboolean quoted = FALSE;

  for (char *at = sample; *at != '\0'; at++)
    if (*at == '"')
      quoted = !quoted && (at == sample || strchr (",;\t|\n\"", at[-1]) != NULL);
    else if (quoted)
      *at = 'q';

  g_auto (GStrv) lines = g_strsplit (sample, "\n", -1);

  for (GStrv line = lines; *line != NULL; line++)
    if ((*line)[strspn (*line, " \t,;")] != '\0' && (line[1] != NULL || text->len <= SAMPLE_BYTES))
      g_strv_builder_add (kept, *line);
  return g_strv_builder_end (kept);
}

static guint
count_char (const char *text, char wanted)
{
  guint count = 0;

  for (; *text != '\0'; text++)
    count += *text == wanted;
  return count;
}

static gboolean
is_in_every_line_alike (GStrv lines, char delimiter)
{
  guint count = lines[0] != NULL ? count_char (lines[0], delimiter) : 0;

  for (GStrv line = lines; *line != NULL; line++)
    if (count_char (*line, delimiter) != count)
      return FALSE;
  return count > 0;
}

/* Titles have none, so the count starts at the first line that has it. */
static gboolean
is_in_most_lines (GStrv lines, char delimiter)
{
  guint with = 0;
  guint without = 0;

  for (GStrv line = lines; *line != NULL; line++)
    if (strchr (*line, delimiter) != NULL)
      with++;
    else
      without += with > 0;
  return with >= 2 && with >= without;
}

/* One column of "49,6" under a heading that has no comma. */
static gboolean
is_column_of_decimal_commas (GStrv lines)
{
  const char *heading = NULL;
  gboolean has_comma = FALSE;

  for (GStrv line = lines; *line != NULL; line++)
    if (oqc_numeral_is_number (*line) && count_char (*line, ',') <= 1)
      has_comma |= strchr (*line, ',') != NULL;
    else if (!has_comma)
      heading = *line;
  return has_comma && heading != NULL && strchr (heading, ',') == NULL;
}

static char
find_delimiter (const GString *text)
{
  static const char delimiters[] = "\t;,|";
  g_auto (GStrv) lines = sample_lines (text);

  for (const char *at = delimiters; *at != '\0'; at++)
    if (is_in_every_line_alike (lines, *at))
      return *at;
  for (const char *at = delimiters; *at != '\0'; at++)
    if (*at == ',' && is_column_of_decimal_commas (lines))
      return '\t';
    else if (is_in_most_lines (lines, *at))
      return *at;
  return ',';
}

typedef struct
{
  OqcGrid *grid;
  OqcGridRow row;
  gboolean in_row;
  gsize longest_cell;
  guint widest_row;
} Splitter;

static gboolean
is_padding (gunichar c)
{
  return g_unichar_isspace (c) || c == 0xFEFF || c == 0x200B || c == 0x200E || c == 0x200F;
}

static void
trim (const char **start, const char **end, gboolean is_utf8)
{
  while (*start < *end
         && (is_utf8 ? is_padding (g_utf8_get_char (*start)) : g_ascii_isspace (**start)))
    *start = g_utf8_next_char (*start);
  while (*start < *end)
    {
      const char *last = is_utf8 ? g_utf8_prev_char (*end) : *end - 1;

      if (!(is_utf8 ? is_padding (g_utf8_get_char (last)) : g_ascii_isspace (*last)))
        break;
      *end = last;
    }
}

static void
add_cell (void *bytes, size_t length, void *data)
{
  Splitter *self = data;
  const char *start = length > 0 ? bytes : "";
  const char *end = start + length;

  trim (&start, &end, !self->grid->undecoded);
  /* The two ways to make a spreadsheet keep text as it is: ="0012" and '0012. */
  if (end - start >= 3 && start[0] == '=' && start[1] == '"' && end[-1] == '"')
    {
      start += 2;
      end--;
    }
  else if (end - start >= 2 && start[0] == '\'' && strchr ("=+-@0123456789", start[1]) != NULL)
    start++;

  g_ptr_array_add (self->grid->cells,
                   start < end ? g_string_chunk_insert_len (self->grid->texts, start, end - start)
                               : "");
  if (start < end)
    self->row.width = self->grid->cells->len - self->row.first;
  self->longest_cell = MAX (self->longest_cell, length);
  self->widest_row = MAX (self->widest_row, self->row.width);
}

static void
end_row (int terminator, void *data)
{
  Splitter *self = data;

  /* The fence around a table that was pasted from a chat or a wiki. */
  if (self->row.width == 1 && g_str_has_prefix (self->grid->cells->pdata[self->row.first], "```"))
    self->row.width = 0;
  g_ptr_array_set_size (self->grid->cells, self->row.first + self->row.width);
  if (self->row.width > 0)
    g_array_append_val (self->grid->rows, self->row);
  self->row =
      (OqcGridRow){ .first = self->grid->cells->len, .follows_blank = self->row.width == 0 };
  self->in_row = FALSE;
}

static gboolean
check_limits (const Splitter *self, const char *path, guint line, GError **error)
{
  const struct
  {
    gsize count, most;
    const char *what, *remedy;
  } limits[] = {
    { self->longest_cell, OQC_GRID_LONGEST_CELL, "bytes in a cell", "shorten it" },
    { self->widest_row, OQC_GRID_MOST_COLUMNS, "columns", "keep those that are needed" },
    { self->grid->rows->len, OQC_GRID_MOST_ROWS, "rows", "split the file" },
    { self->row.first, OQC_GRID_MOST_CELLS, "cells", "split the file, or keep fewer columns" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (limits); i++)
    if (limits[i].count > limits[i].most)
      return oqc_app_refuse (error, "%s:%u: there are over %zu %s; %s", path, line, limits[i].most,
                             limits[i].what, limits[i].remedy);
  return TRUE;
}

static gboolean
refuse_open_quote (const Splitter *self, const char *path, GError **error)
{
  return oqc_app_refuse (error, "%s:%u: a quote (\") opens here and is not closed; correct it",
                         path, self->row.line);
}

static gboolean
split_lines (Splitter *self, struct csv_parser *parser, const char *text, const char *path,
             GError **error)
{
  const char *row_start = text;
  guint line = 1;

  for (const char *at = text; *at != '\0'; line++)
    {
      gsize length = strcspn (at, "\n") + 1;

      if (!self->in_row)
        {
          self->row.line = line;
          row_start = at;
        }
      if (at + length - 1 - row_start > OQC_GRID_LONGEST_ROW)
        return self->in_row ? refuse_open_quote (self, path, error)
                            : oqc_app_refuse (error,
                                              "%s:%u: the line is over %d bytes long; check that "
                                              "it is the right file",
                                              path, line, OQC_GRID_LONGEST_ROW);
      /* A loose quote, as in 0.96" OLED, is text. But one that has swallowed a line break must
       * close properly, or rows would vanish into a cell. */
      csv_set_opts (parser, CSV_REPALL_NL | (self->in_row ? CSV_STRICT : 0));
      self->in_row = TRUE;
      if (csv_parse (parser, at, length, add_cell, end_row, self) != length)
        return refuse_open_quote (self, path, error);
      if (!check_limits (self, path, line, error))
        return FALSE;
      at += length;
    }
  return !self->in_row || refuse_open_quote (self, path, error);
}

static gboolean
split (OqcGrid *grid, const GString *text, const char *path, GError **error)
{
  struct csv_parser parser;

  csv_init (&parser, 0);
  csv_set_delim (&parser, grid->delimiter);
  csv_set_blk_size (&parser, 1 << 16);

  gboolean ok = split_lines (&(Splitter){ .grid = grid }, &parser, text->str, path, error);

  csv_free (&parser);
  return ok;
}

OqcGrid *
oqc_grid_parse (const GString *bytes, const char *path, const char *encoding, GError **error)
{
  g_autoptr (GString) text = g_string_new_len (bytes->str, bytes->len);
  g_autoptr (OqcGrid) self = g_new0 (OqcGrid, 1);

  self->rows = g_array_new (FALSE, FALSE, sizeof (OqcGridRow));
  self->cells = g_ptr_array_new ();
  self->texts = g_string_chunk_new (1 << 16);
  if (!check_kind (text, path, error) || !decode (text, path, encoding, error))
    return NULL;

  g_string_append_c (text, '\n');
  self->undecoded = !g_utf8_validate_len (text->str, text->len, NULL);
  self->delimiter = take_declared_delimiter (text);
  if (self->delimiter == '\0')
    self->delimiter = find_delimiter (text);
  return split (self, text, path, error) ? g_steal_pointer (&self) : NULL;
}

void
oqc_grid_free (OqcGrid *self)
{
  g_array_unref (self->rows);
  g_ptr_array_unref (self->cells);
  g_string_chunk_free (self->texts);
  g_free (self);
}

const OqcGridRow *
oqc_grid_get_row (const OqcGrid *self, guint row)
{
  return &g_array_index (self->rows, OqcGridRow, row);
}

const char *
oqc_grid_get_cell (const OqcGrid *self, guint row, guint column)
{
  const OqcGridRow *found = oqc_grid_get_row (self, row);

  return column < found->width ? self->cells->pdata[found->first + column] : "";
}
