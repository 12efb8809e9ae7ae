#include "app/chart/oqc-plot.h"
#include "app/report/oqc-plain-text.h"

#include <cairo-svg.h>
#include <string.h>

const OqcInk oqc_ink_paper = {
  .text = { 0.1, 0.1, 0.1 },
  .grid = { 0.85, 0.85, 0.85 },
  .fill = { 0.72, 0.8, 0.89 },
  .alarm = { 0.62, 0.08, 0.08 },
  .font_size = 7,
};

gpointer
oqc_chart_alloc (gsize size, void (*draw) (const OqcChart *, OqcPlot *), gconstpointer items,
                 guint item_size, guint n_items)
{
  OqcChart *self = g_malloc0 (size);

  self->draw = draw;
  self->items = g_array_append_vals (g_array_new (FALSE, FALSE, item_size), items, n_items);
  self->texts = g_string_chunk_new (256);
  return self;
}

const char *
oqc_chart_keep_text (OqcChart *self, const char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_line (text);

  return text != NULL ? g_string_chunk_insert (self->texts, plain) : NULL;
}

void
oqc_chart_free (OqcChart *self)
{
  g_array_unref (self->items);
  g_string_chunk_free (self->texts);
  g_free (self);
}

void
oqc_chart_draw (const OqcChart *self, cairo_t *cr, double width, double height, const OqcInk *ink)
{
  g_autoptr (PangoLayout) layout = oqc_type_new_layout ();
  OqcPlot plot = {
    cr, layout, ink, ink->font_size, width, height, .right = width, .bottom = height
  };

  oqc_type_set_font (layout, ink->font_size, FALSE);
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_MIDDLE);
  pango_layout_set_single_paragraph_mode (layout, TRUE);
  cairo_save (cr);
  cairo_new_path (cr);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  if (self->items->len > 0)
    self->draw (self, &plot);
  else
    oqc_plot_draw_text (&plot, oqc_plot_word (&plot, N_ ("No data")), width / 2, height / 2, 0.5,
                        0);
  cairo_restore (cr);
}

static cairo_status_t
append_bytes (void *text, const unsigned char *data, unsigned int length)
{
  g_string_append_len (text, (const char *) data, length);
  return CAIRO_STATUS_SUCCESS;
}

char *
oqc_chart_to_svg (const OqcChart *self, double width, double height, const OqcInk *ink,
                  const char *id_prefix)
{
  static const char *const before_ids[] = { " id=\"", "href=\"#", "url(#" };
  g_autoptr (GString) svg = g_string_new (NULL);
  cairo_surface_t *surface = cairo_svg_surface_create_for_stream (append_bytes, svg, width, height);
  cairo_t *cr = cairo_create (surface);

  oqc_chart_draw (self, cr, width, height, ink);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);

  /* Cairo writes text as outlines, so these patterns cannot be part of a label. */
  for (gsize i = 0; i < G_N_ELEMENTS (before_ids); i++)
    {
      g_autofree char *prefixed = g_strconcat (before_ids[i], id_prefix, NULL);

      g_string_replace (svg, before_ids[i], prefixed, 0);
    }
  return g_strdup (strstr (svg->str, "<svg"));
}
