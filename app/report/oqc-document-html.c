#include "app/report/oqc-document.h"
#include "app/report/oqc-report-style.h"

#include <string.h>

/* A cell longer than this may break within a word, lest it push the table off the page. */
#define LONG_CELL_BYTES 24

/* Escapes every argument. */
static void append (GString *out, const char *format, ...) G_GNUC_PRINTF (2, 3);

static void
append (GString *out, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);

  g_autofree char *markup = g_markup_vprintf_escaped (format, arguments);

  va_end (arguments);
  g_string_append (out, markup);
}

static void
append_verdict (GString *out, const OqcBlock *block)
{
  static const char *const signs[] = {
    [OQC_VERDICT_OPEN] = "<path d='M20 2 38 20 20 38 2 20ZM12 20h16' fill='none' "
                         "stroke='currentColor' stroke-width='2.5'/>",
    [OQC_VERDICT_ACCEPTED] = "<circle cx='20' cy='20' r='20' fill='currentColor'/><path d='M10 "
                             "21l7 7 13-15' fill='none' stroke='#fff' stroke-width='4.5'/>",
    [OQC_VERDICT_REJECTED] = "<rect width='40' height='40' fill='currentColor'/><path d='M11 11l18 "
                             "18m0-18L11 29' stroke='#fff' stroke-width='4.5'/>",
  };

  g_string_append_printf (
      out, "<div class='verdict %s'><svg viewBox='0 0 40 40' aria-hidden='true'>%s</svg>",
      oqc_verdict_to_string (block->verdict), signs[block->verdict]);
  append (out, "<div><b>%s</b><p>%s</p></div></div>\n", block->label, block->text);
}

static void
append_facts (GString *out, const OqcBlock *block)
{
  append (out, "<dl class='facts%s'>\n", block->narrow ? " narrow" : "");
  for (guint i = 0; i < block->cells->len; i += 2)
    {
      const OqcCell *value = oqc_block_get_cell (block, i + 1);

      append (out,
              value->strong ? "<dt>%s</dt><dd class='strong'>%s</dd>\n"
                            : "<dt>%s</dt><dd>%s</dd>\n",
              oqc_block_get_cell (block, i)->text, value->text);
    }
  append (out, "</dl>\n");
}

static void
append_table (GString *out, const OqcBlock *block)
{
  guint n_columns = strlen (block->alignment);

  g_assert (n_columns > 0);
  append (out, "<div class='scroll'><table class='data'><thead>\n");
  for (guint i = 0; i < block->cells->len; i++)
    {
      const OqcCell *cell = oqc_block_get_cell (block, i);
      const char *tag = i < n_columns ? "th" : "td";
      guint column = i % n_columns;

      g_string_append_printf (out, "%s<%s class='%c%s%s'>", column == 0 ? "<tr>" : "", tag,
                              block->alignment[column], cell->strong ? " strong" : "",
                              strlen (cell->text) > LONG_CELL_BYTES ? " long" : "");
      append (out, "%s</%s>", cell->text, tag);
      if (column == n_columns - 1)
        g_string_append (out, i < n_columns ? "</tr></thead><tbody>\n" : "</tr>\n");
    }
  append (out, "</tbody></table></div>\n");
}

static void
append_figure (GString *out, const OqcBlock *block, guint number)
{
  g_autofree char *prefix = g_strdup_printf ("f%u-", number);
  g_autofree char *svg = oqc_chart_to_svg (block->chart, oqc_block_get_figure_width (block),
                                           block->height, &oqc_ink_paper, prefix);

  append (out, "<figure class='%s'><b>%s</b><div role='img' aria-label='Chart: %s'>",
          block->narrow ? "narrow" : "wide", block->label, block->label);
  g_string_append (out, svg);
  append (out, "</div><figcaption>%s</figcaption></figure>\n", block->text);
}

static void
append_signature (GString *out, const OqcBlock *block)
{
  static const char *const fields[] = OQC_SIGNATURE_FIELDS;

  for (guint i = 0; i < block->cells->len; i++)
    {
      append (out, "<div class='signature'><b>%s</b>", oqc_block_get_cell (block, i)->text);
      for (gsize j = 0; j < G_N_ELEMENTS (fields); j++)
        append (out, "<span>%s</span>", fields[j]);
      append (out, "</div>\n");
    }
}

static void
append_block (GString *out, const OqcBlock *block, guint number)
{
  switch (block->kind)
    {
    case OQC_BLOCK_VERDICT:
      append_verdict (out, block);
      break;
    case OQC_BLOCK_ALERT:
      append (out, "<p class='alert'><b>%s</b> %s</p>\n", block->label, block->text);
      break;
    case OQC_BLOCK_HEADING:
      append (out, "<h2>%s</h2>\n", block->text);
      break;
    case OQC_BLOCK_NOTE:
      append (out, "<p>%s</p>\n", block->text);
      break;
    case OQC_BLOCK_FACTS:
      append_facts (out, block);
      break;
    case OQC_BLOCK_TABLE:
      append_table (out, block);
      break;
    case OQC_BLOCK_FIGURE:
      append_figure (out, block, number);
      break;
    case OQC_BLOCK_SIGNATURE:
      append_signature (out, block);
      break;
    }
}

char *
oqc_document_to_html (const OqcDocument *self)
{
  g_autoptr (GBytes) style =
      g_resource_lookup_data (oqc_report_style_get_resource (), "/oqc/report/report.css", 0, NULL);
  GString *out = g_string_new (NULL);

  append (out,
          "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
          "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
          "<title>%s: %s</title>\n<style>\n",
          self->title, self->subject);
  g_string_append (out, g_bytes_get_data (style, NULL));
  append (out,
          "</style>\n</head>\n<body>\n<table class='sheet' role='presentation'>\n"
          "<thead><tr><td><div class='running'><span>%s</span><b>%s</b></div></td></tr></thead>\n"
          "<tbody><tr><td><section>\n<h1>%s</h1>\n<p class='subject'>%s</p>\n",
          self->subject, self->mark, self->title, self->subject);
  for (guint i = 0; i < self->blocks->len; i++)
    {
      if (i == self->n_first_page)
        append (out, "</section>\n<section class='details'>\n");
      append_block (out, self->blocks->pdata[i], i);
    }
  append (out,
          "</section></td></tr></tbody>\n"
          "<tfoot><tr><td><div class='running'>%s</div></td></tr></tfoot>\n"
          "</table>\n</body>\n</html>\n",
          self->footer);
  return g_string_free (out, FALSE);
}
