#include "app/report/oqc-pages.h"

#include <math.h>

OqcPages *
oqc_pages_new (cairo_t *cr, double width, double height)
{
  OqcPages *self = g_new (OqcPages, 1);
  cairo_surface_t *nowhere = cairo_image_surface_create (CAIRO_FORMAT_A8, 0, 0);

  *self = (OqcPages){ cr != NULL ? cairo_reference (cr) : cairo_create (nowhere),
                      oqc_type_new_layout (), width, height };
  cairo_surface_destroy (nowhere);
  return self;
}

void
oqc_pages_free (OqcPages *self)
{
  cairo_destroy (self->cr);
  g_object_unref (self->layout);
  g_free (self);
}

void
oqc_pages_turn (OqcPages *self)
{
  if (self->end_page != NULL)
    self->end_page (self, self->data);
  self->n_turned++;
  self->y = 0;
}

gboolean
oqc_pages_need (OqcPages *self, double height)
{
  gboolean turns = self->y > 0 && self->y + height > self->height;

  if (turns)
    oqc_pages_turn (self);
  return turns;
}

/* Returns: how many lines it takes. */
static int
set_span (PangoLayout *layout, const OqcSpan *span)
{
  oqc_type_set_font (layout, span->size, span->bold);
  oqc_type_set_text (layout, span->text, span->width);
  return pango_layout_get_line_count (layout);
}

/* Lines keep one pitch, whatever fonts they mix. */
static void
show_lines (OqcPages *self, const OqcSpan *span, int first, int end, double y)
{
  for (int i = first; i < end; i++)
    oqc_type_show_line (self->cr, self->layout, i, span->x + (span->right ? span->width : 0),
                        y + span->size * (1.02 + (i - first) * OQC_LEADING), span->right ? 1 : 0);
}

double
oqc_pages_measure (OqcPages *self, const OqcSpan *spans, guint n_spans)
{
  double height = 0;

  for (guint i = 0; i < n_spans; i++)
    height = fmax (height, set_span (self->layout, &spans[i]) * spans[i].size * OQC_LEADING);
  return height;
}

void
oqc_pages_write (OqcPages *self, const OqcSpan *spans, guint n_spans, OqcPagesFunc on_turn,
                 gconstpointer data)
{
  double pitch = spans[0].size * OQC_LEADING;

  for (int first = 0, n_lines = 1; first < n_lines;)
    {
      if (oqc_pages_need (self, pitch) && on_turn != NULL)
        on_turn (self, data);

      int end = first + (int) CLAMP ((self->height - self->y) / pitch + 1e-6, 1, G_MAXINT / 2);

      for (guint i = 0; i < n_spans; i++)
        {
          int count = set_span (self->layout, &spans[i]);

          cairo_set_source_rgb (self->cr, spans[i].grey, spans[i].grey, spans[i].grey);
          show_lines (self, &spans[i], first, MIN (count, end), self->y);
          n_lines = MAX (n_lines, count);
        }
      self->y += (MIN (n_lines, end) - first) * pitch;
      first = end;
    }
}

double
oqc_pages_place (OqcPages *self, const OqcSpan *span, double y)
{
  int n_lines = set_span (self->layout, span);

  show_lines (self, span, 0, n_lines, y);
  return n_lines * span->size * OQC_LEADING;
}

void
oqc_pages_fill (OqcPages *self, double x, double y, double width, double height, double grey)
{
  cairo_set_source_rgb (self->cr, grey, grey, grey);
  cairo_rectangle (self->cr, x, y, width, height);
  cairo_fill (self->cr);
}
