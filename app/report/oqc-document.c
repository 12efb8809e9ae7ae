#include "app/report/oqc-document.h"

#include "app/report/oqc-plain-text.h"

static void
cell_clear (gpointer data)
{
  g_free (((OqcCell *) data)->text);
}

static void
block_free (gpointer data)
{
  OqcBlock *self = data;

  g_free (self->label);
  g_free (self->text);
  g_free (self->alignment);
  g_array_unref (self->cells);
  g_clear_pointer (&self->chart, oqc_chart_free);
  g_free (self);
}

OqcDocument *
oqc_document_new (const char *title, const char *subject, const char *mark, const char *footer)
{
  OqcDocument *self = g_new (OqcDocument, 1);

  *self = (OqcDocument){ oqc_plain_text_dup_line (title), oqc_plain_text_dup_line (subject),
                         oqc_plain_text_dup_line (mark), oqc_plain_text_dup_line (footer),
                         g_ptr_array_new_with_free_func (block_free) };
  return self;
}

void
oqc_document_free (OqcDocument *self)
{
  g_free (self->title);
  g_free (self->subject);
  g_free (self->mark);
  g_free (self->footer);
  g_ptr_array_unref (self->blocks);
  g_free (self);
}

OqcBlock *
oqc_document_add (OqcDocument *self, OqcBlockKind kind, const char *label, const char *text)
{
  OqcBlock *block = g_new (OqcBlock, 1);

  *block = (OqcBlock){ kind, oqc_plain_text_dup_line (label), oqc_plain_text_dup_line (text),
                       .cells = g_array_new (FALSE, FALSE, sizeof (OqcCell)) };
  g_array_set_clear_func (block->cells, cell_clear);
  g_ptr_array_add (self->blocks, block);
  return block;
}

OqcBlock *
oqc_document_add_facts (OqcDocument *self)
{
  OqcBlock *block = oqc_document_add (self, OQC_BLOCK_FACTS, NULL, NULL);

  block->alignment = g_strdup ("ll");
  return block;
}

OqcBlock *
oqc_document_add_table (OqcDocument *self, const char *alignment, ...)
{
  OqcBlock *block = oqc_document_add (self, OQC_BLOCK_TABLE, NULL, NULL);
  va_list arguments;

  block->alignment = g_strdup (alignment);
  va_start (arguments, alignment);
  for (const char *text = NULL; (text = va_arg (arguments, const char *)) != NULL;)
    oqc_block_add (block, text);
  va_end (arguments);
  return block;
}

OqcBlock *
oqc_document_add_figure (OqcDocument *self, OqcChart *chart, double height, const char *title,
                         const char *caption)
{
  OqcBlock *block = oqc_document_add (self, OQC_BLOCK_FIGURE, title, caption);

  block->chart = chart;
  block->height = height;
  return block;
}

void
oqc_document_add_heading (OqcDocument *self, const char *text)
{
  oqc_document_add (self, OQC_BLOCK_HEADING, NULL, text);
}

void
oqc_document_add_note (OqcDocument *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);

  g_autofree char *text = g_strdup_vprintf (format, arguments);

  va_end (arguments);
  oqc_document_add (self, OQC_BLOCK_NOTE, NULL, text);
}

void
oqc_block_add (OqcBlock *self, const char *text)
{
  OqcCell cell = { oqc_plain_text_dup_line (text) };

  g_array_append_val (self->cells, cell);
}

void
oqc_block_take (OqcBlock *self, char *text)
{
  oqc_block_add (self, text);
  g_free (text);
}

void
oqc_block_printf (OqcBlock *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  oqc_block_take (self, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

void
oqc_block_add_fact (OqcBlock *self, const char *name, const char *format, ...)
{
  va_list arguments;

  oqc_block_add (self, name);
  va_start (arguments, format);
  oqc_block_take (self, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

void
oqc_block_set_strong (OqcBlock *self, gboolean strong)
{
  g_array_index (self->cells, OqcCell, self->cells->len - 1).strong = strong;
}

const OqcCell *
oqc_block_get_cell (const OqcBlock *self, guint index)
{
  return &g_array_index (self->cells, OqcCell, index);
}

double
oqc_block_get_figure_width (const OqcBlock *self)
{
  return self->narrow ? (OQC_DOCUMENT_WIDTH - OQC_DOCUMENT_GUTTER) / 2 : OQC_DOCUMENT_WIDTH;
}
