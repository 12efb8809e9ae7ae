#include "app/report/oqc-pages-blocks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TEXT_SIZE 8.5
#define TABLE_SIZE 7.5
#define GAP 6.0
#define CELL_PAD_X 4.0
#define CELL_PAD_Y 2.0
#define NAME_WIDTH 96.0
#define SIGNATURE_PITCH 38.0
/* A row up to this height is never split between pages. */
#define MOST_UNBROKEN 160.0

/* Within a square of 40. The three differ in outline too, for a copy in black and white. */
static void
draw_sign (cairo_t *cr, OqcVerdict verdict)
{
  if (verdict == OQC_VERDICT_OPEN)
    {
      cairo_move_to (cr, 20, 2);
      cairo_line_to (cr, 38, 20);
      cairo_line_to (cr, 20, 38);
      cairo_line_to (cr, 2, 20);
      cairo_close_path (cr);
      cairo_move_to (cr, 12, 20);
      cairo_line_to (cr, 28, 20);
      cairo_set_line_width (cr, 2.5);
      cairo_stroke (cr);
      return;
    }
  if (verdict == OQC_VERDICT_ACCEPTED)
    {
      cairo_arc (cr, 20, 20, 20, 0, 2 * G_PI);
      cairo_fill (cr);
      cairo_move_to (cr, 10, 21);
      cairo_line_to (cr, 17, 28);
      cairo_line_to (cr, 30, 13);
    }
  else
    {
      cairo_rectangle (cr, 0, 0, 40, 40);
      cairo_fill (cr);
      cairo_move_to (cr, 11, 11);
      cairo_line_to (cr, 29, 29);
      cairo_move_to (cr, 29, 11);
      cairo_line_to (cr, 11, 29);
    }
  cairo_set_source_rgb (cr, 1, 1, 1);
  cairo_set_line_width (cr, 4.5);
  cairo_stroke (cr);
}

static void
add_verdict (OqcPages *self, const OqcBlock *block)
{
  static const OqcColour colours[] = {
    [OQC_VERDICT_OPEN] = { 0.33, 0.33, 0.33 },
    [OQC_VERDICT_ACCEPTED] = { 0.07, 0.38, 0.18 },
    [OQC_VERDICT_REJECTED] = { 0.62, 0.08, 0.08 },
  };
  const OqcColour *colour = &colours[block->verdict];
  OqcSpan word = { block->label, 66, self->width - 76, 22, TRUE };
  OqcSpan why = { block->text, word.x, word.width, TEXT_SIZE };
  double top = self->y, dash = 5;

  cairo_set_source_rgb (self->cr, 0, 0, 0);

  double height = 45 + oqc_pages_place (self, &why, top + 36);

  cairo_set_source_rgb (self->cr, colour->red, colour->green, colour->blue);
  oqc_pages_place (self, &word, top + 6);
  cairo_save (self->cr);
  cairo_rectangle (self->cr, 0.75, top, self->width - 1.5, height);
  cairo_set_line_width (self->cr, 1.5);
  cairo_set_dash (self->cr, &dash, block->verdict == OQC_VERDICT_OPEN ? 1 : 0, 0);
  cairo_stroke (self->cr);
  cairo_set_dash (self->cr, NULL, 0, 0);
  cairo_translate (self->cr, 13, top + height / 2 - 20);
  draw_sign (self->cr, block->verdict);
  cairo_restore (self->cr);
  self->y += height + GAP;
}

static void
add_alert (OqcPages *self, const OqcBlock *block)
{
  const OqcSpan spans[] = {
    { block->label, 13, NAME_WIDTH - 17, TEXT_SIZE, TRUE },
    { block->text, NAME_WIDTH, self->width - NAME_WIDTH - 8, TEXT_SIZE },
  };
  double height = oqc_pages_measure (self, spans, 2) + 10;

  oqc_pages_need (self, height);
  oqc_pages_fill (self, 0, self->y, self->width, height, 0.94);
  oqc_pages_fill (self, 0, self->y, 6, height, 0);
  cairo_rectangle (self->cr, 0.35, self->y, self->width - 0.7, height);
  cairo_set_line_width (self->cr, 0.7);
  cairo_stroke (self->cr);
  self->y += 5;
  oqc_pages_write (self, spans, 2, NULL, NULL);
  self->y += 5 + GAP;
}

static void
add_heading (OqcPages *self, const OqcBlock *block, const OqcBlock *next)
{
  oqc_pages_need (self, 35 + (next != NULL && next->chart != NULL ? next->height + 45 : 50));
  if (self->y > 0)
    self->y += GAP;
  oqc_pages_write (self, &(OqcSpan){ block->text, 0, self->width, 10.5, TRUE }, 1, NULL, NULL);
  oqc_pages_fill (self, 0, self->y + 1, self->width, 0.7, 0);
  self->y += GAP;
}

static void
add_facts (OqcPages *self, const OqcBlock *block)
{
  double second = self->width * 0.6, second_name = 58;
  const double narrow[] = { 0, NAME_WIDTH, second, second + second_name, self->width + 8 };
  const double wide[] = { 0, NAME_WIDTH, self->width + 8 };
  const double *edges = block->narrow ? narrow : wide;
  guint per_row = block->narrow ? 4 : 2;

  for (guint first = 0; first < block->cells->len; first += per_row)
    {
      guint count = MIN (per_row, block->cells->len - first);
      OqcSpan spans[4];

      for (guint i = 0; i < count; i++)
        {
          const OqcCell *cell = oqc_block_get_cell (block, first + i);

          spans[i] = (OqcSpan){ cell->text, edges[i],     edges[i + 1] - edges[i] - 8,
                                TEXT_SIZE,  cell->strong, .grey = i % 2 == 0 ? OQC_MUTED_GREY : 0 };
        }
      oqc_pages_write (self, spans, count, NULL, NULL);
      self->y += 2.5;
    }
  self->y += GAP - 2.5;
}

typedef struct
{
  const OqcBlock *block;
  guint n_columns;
  double *widths;
  double slack; /* between the columns */
} Table;

/* Widens the columns evenly, each up to what it @wants, while there is room. Returns: the rest. */
static double
widen_columns (Table *table, const double *wants, double room)
{
  for (guint round = 0; round < table->n_columns; round++)
    {
      guint n_wanting = 0;

      for (guint i = 0; i < table->n_columns; i++)
        n_wanting += table->widths[i] < wants[i];

      double share = room / MAX (n_wanting, 1);

      for (guint i = 0; i < table->n_columns; i++)
        {
          double width = fmax (table->widths[i], fmin (wants[i], table->widths[i] + share));

          room -= width - table->widths[i];
          table->widths[i] = width;
        }
    }
  return room;
}

static int
compare_widths (const void *a, const void *b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

/* Room goes first to what most rows need, so that one long cell does not wrap a thousand others. */
static void
fit_columns (OqcPages *self, Table *table)
{
  guint n_columns = table->n_columns, n_rows = table->block->cells->len / n_columns;
  g_autofree double *cells = g_new (double, n_rows);
  g_autofree double *least = g_new (double, n_columns);
  g_autofree double *usual = g_new (double, n_columns);
  g_autofree double *most = g_new (double, n_columns);

  for (guint i = 0; i < n_columns; i++)
    {
      for (guint row = 0; row < n_rows; row++)
        {
          const OqcCell *cell = oqc_block_get_cell (table->block, row * n_columns + i);

          oqc_type_set_font (self->layout, TABLE_SIZE, cell->strong || row == 0);
          cells[row] = oqc_type_set_text (self->layout, cell->text, 0) + 2 * CELL_PAD_X + 0.5;
        }
      qsort (cells, n_rows, sizeof *cells, compare_widths);
      most[i] = cells[n_rows - 1];
      usual[i] = cells[n_rows * 9 / 10];
      least[i] = fmin (most[i], 72);
    }

  guint n_gaps = n_columns - (table->block->alignment[n_columns - 1] == 'r' ? 1 : 0);
  double room = widen_columns (table, least, self->width);

  room = widen_columns (table, usual, room);
  table->slack = widen_columns (table, most, room) / MAX (n_gaps, 1);
}

/* Returns: (transfer full) */
static OqcSpan *
list_spans (const Table *table, guint row)
{
  OqcSpan *spans = g_new (OqcSpan, table->n_columns);
  double x = 0;

  for (guint i = 0; i < table->n_columns; x += table->widths[i++] + table->slack)
    {
      const OqcCell *cell = oqc_block_get_cell (table->block, row * table->n_columns + i);

      spans[i] =
          (OqcSpan){ cell->text, x + CELL_PAD_X,           table->widths[i] - 2 * CELL_PAD_X,
                     TABLE_SIZE, cell->strong || row == 0, table->block->alignment[i] == 'r' };
    }
  return spans;
}

static void
add_header (OqcPages *self, gconstpointer data)
{
  const Table *table = data;
  g_autofree OqcSpan *spans = list_spans (table, 0);
  double height = oqc_pages_measure (self, spans, table->n_columns) + 2 * CELL_PAD_Y;

  oqc_pages_fill (self, 0, self->y, self->width, height, 0.92);
  self->y += CELL_PAD_Y;
  oqc_pages_write (self, spans, table->n_columns, NULL, NULL);
  self->y += 2 * CELL_PAD_Y;
}

static void
add_table (OqcPages *self, const OqcBlock *block)
{
  guint n_columns = strlen (block->alignment);
  g_autofree double *widths = g_new0 (double, n_columns);
  Table table = { block, n_columns, widths };

  fit_columns (self, &table);
  for (guint row = 1; row < block->cells->len / n_columns; row++)
    {
      g_autofree OqcSpan *spans = list_spans (&table, row);
      double height = oqc_pages_measure (self, spans, n_columns);

      if (oqc_pages_need (self, (height > MOST_UNBROKEN ? 30 : height) + (row == 1 ? 30 : 0))
          || row == 1)
        add_header (self, &table);
      oqc_pages_write (self, spans, n_columns, add_header, &table);
      oqc_pages_fill (self, 0, self->y + CELL_PAD_Y - 0.2, self->width, 0.4, 0.78);
      self->y += 2 * CELL_PAD_Y;
    }
  self->y += GAP;
}

/* One wide figure, or two narrow ones side by side. */
static void
add_figures (OqcPages *self, OqcBlock *const *blocks, guint count)
{
  double width = oqc_block_get_figure_width (blocks[0]);
  OqcSpan titles[2], captions[2];

  for (guint i = 0; i < count; i++)
    {
      titles[i] =
          (OqcSpan){ blocks[i]->label, i * (width + OQC_DOCUMENT_GUTTER), width, TEXT_SIZE, TRUE };
      captions[i] =
          (OqcSpan){ blocks[i]->text, titles[i].x, width, TABLE_SIZE, .grey = OQC_MUTED_GREY };
    }
  oqc_pages_need (self, oqc_pages_measure (self, titles, count) + blocks[0]->height + 4
                            + oqc_pages_measure (self, captions, count));
  oqc_pages_write (self, titles, count, NULL, NULL);
  for (guint i = 0; i < count; i++)
    {
      cairo_save (self->cr);
      cairo_translate (self->cr, titles[i].x, self->y + 2);
      oqc_chart_draw (blocks[i]->chart, self->cr, width, blocks[0]->height, &oqc_ink_paper);
      cairo_restore (self->cr);
    }
  self->y += blocks[0]->height + 4;
  oqc_pages_write (self, captions, count, NULL, NULL);
  self->y += GAP * 1.5;
}

static void
add_signature (OqcPages *self, const OqcBlock *block)
{
  static const char *const fields[] = OQC_SIGNATURE_FIELDS;
  static const double edges[] = { 0, 0.38, 0.78, 1 };
  double room = self->width - NAME_WIDTH + 12;

  if (isfinite (self->height))
    self->y = fmax (self->y, self->height - block->cells->len * SIGNATURE_PITCH);
  for (guint i = 0; i < block->cells->len; i++, self->y += SIGNATURE_PITCH)
    {
      double line = self->y + SIGNATURE_PITCH - 11;

      cairo_set_source_rgb (self->cr, 0, 0, 0);
      oqc_pages_place (
          self, &(OqcSpan){ oqc_block_get_cell (block, i)->text, 0, NAME_WIDTH, TEXT_SIZE, TRUE },
          line - 10);
      for (gsize j = 0; j < G_N_ELEMENTS (fields); j++)
        {
          OqcSpan field = { fields[j], NAME_WIDTH + room * edges[j],
                            room * (edges[j + 1] - edges[j]) - 12, 7 };

          oqc_pages_fill (self, field.x, line, field.width, 0.6, OQC_MUTED_GREY);
          oqc_pages_place (self, &field, line + 1);
        }
    }
}

void
oqc_pages_add_blocks (OqcPages *self, const GPtrArray *blocks, guint first, guint end)
{
  for (guint i = first; i < end; i++)
    {
      OqcBlock *block = blocks->pdata[i];
      OqcBlock *next = i + 1 < end ? blocks->pdata[i + 1] : NULL;
      gboolean pairs = block->narrow && next != NULL && next->chart != NULL && next->narrow;

      switch (block->kind)
        {
        case OQC_BLOCK_VERDICT:
          add_verdict (self, block);
          break;
        case OQC_BLOCK_ALERT:
          add_alert (self, block);
          break;
        case OQC_BLOCK_HEADING:
          add_heading (self, block, next);
          break;
        case OQC_BLOCK_NOTE:
          oqc_pages_need (self, 2 * TEXT_SIZE * OQC_LEADING);
          oqc_pages_write (self, &(OqcSpan){ block->text, 0, self->width, TEXT_SIZE }, 1, NULL,
                           NULL);
          self->y += GAP;
          break;
        case OQC_BLOCK_FACTS:
          add_facts (self, block);
          break;
        case OQC_BLOCK_TABLE:
          add_table (self, block);
          break;
        case OQC_BLOCK_FIGURE:
          add_figures (self, (OqcBlock *[]){ block, next }, pairs ? 2 : 1);
          i += pairs ? 1 : 0;
          break;
        case OQC_BLOCK_SIGNATURE:
          add_signature (self, block);
          break;
        }
    }
}
