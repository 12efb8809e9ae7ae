#include "app/report/oqc-document.h"
#include "app/report/oqc-table.h"

#define COLUMNS 96

/* Goes on from @column, and starts further lines at @indent. */
static void
append_wrapped (GString *out, const char *text, guint column, guint indent)
{
  g_auto (GStrv) words = g_strsplit (text, " ", -1);

  for (GStrv word = words; *word != NULL; word++)
    {
      guint width = oqc_table_measure (*word);

      if (word != words && column + 1 + width > COLUMNS)
        {
          g_string_append_printf (out, "\n%*s", indent, "");
          column = indent;
        }
      else if (word != words)
        {
          g_string_append_c (out, ' ');
          column++;
        }
      g_string_append (out, *word);
      column += width;
    }
  g_string_append_c (out, '\n');
}

static void
append_facts (GString *out, const OqcBlock *block)
{
  guint widest = 0;

  for (guint i = 0; i < block->cells->len; i += 2)
    widest = MAX (widest, oqc_table_measure (oqc_block_get_cell (block, i)->text));
  for (guint i = 0; i < block->cells->len; i += 2)
    {
      const char *name = oqc_block_get_cell (block, i)->text;

      g_string_append_printf (out, "  %s%*s", name, widest + 2 - oqc_table_measure (name), "");
      append_wrapped (out, oqc_block_get_cell (block, i + 1)->text, widest + 4, widest + 4);
    }
}

static void
append_table (GString *out, const OqcBlock *block)
{
  g_autoptr (OqcTable) table = oqc_table_new (block->alignment);

  for (guint i = 0; i < block->cells->len; i++)
    oqc_table_add (table, "%s", oqc_block_get_cell (block, i)->text);
  oqc_table_append_to (table, out, "  ");
}

static void
append_block (GString *out, const OqcDocument *self, const OqcBlock *block)
{
  static const char *const fields[] = OQC_SIGNATURE_FIELDS;
  guint label_width = oqc_table_measure (block->label) + 2;

  switch (block->kind)
    {
    case OQC_BLOCK_VERDICT:
      g_string_append_printf (out, "%s: %s\n", self->subject, block->label);
      append_wrapped (out, block->text, 0, 0);
      break;
    case OQC_BLOCK_ALERT:
      g_string_append_printf (out, "%s: ", block->label);
      append_wrapped (out, block->text, label_width, 2);
      break;
    case OQC_BLOCK_HEADING:
      g_string_append_printf (out, "%s\n", block->text);
      break;
    case OQC_BLOCK_NOTE:
      append_wrapped (g_string_append (out, "  "), block->text, 2, 2);
      break;
    case OQC_BLOCK_FACTS:
      append_facts (out, block);
      break;
    case OQC_BLOCK_TABLE:
      append_table (out, block);
      break;
    case OQC_BLOCK_SIGNATURE:
      for (guint i = 0; i < block->cells->len; i++)
        {
          g_string_append_printf (out, "\n%-14s", oqc_block_get_cell (block, i)->text);
          for (gsize j = 0; j < G_N_ELEMENTS (fields); j++)
            g_string_append_printf (out, "  %s __________________", fields[j]);
          g_string_append_c (out, '\n');
        }
      break;
    case OQC_BLOCK_FIGURE:
      g_string_append_printf (out, "  %s. ", block->label);
      append_wrapped (out, block->text, label_width + 2, 4);
      break;
    }
}

char *
oqc_document_to_text (const OqcDocument *self)
{
  GString *out = g_string_new (NULL);
  OqcBlockKind last = OQC_BLOCK_HEADING;

  for (guint i = 0; i < self->blocks->len; i++)
    {
      const OqcBlock *block = self->blocks->pdata[i];

      if (block->kind == OQC_BLOCK_FIGURE && !block->narrow)
        continue;
      if (last != OQC_BLOCK_HEADING && block->kind != OQC_BLOCK_ALERT
          && (block->kind != last || last == OQC_BLOCK_TABLE))
        g_string_append_c (out, '\n');
      append_block (out, self, block);
      last = block->kind;
    }
  return g_string_free (out, FALSE);
}
