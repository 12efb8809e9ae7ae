#include "app/report/oqc-pages-blocks.h"

#include <cairo-pdf.h>
#include <gio/gio.h>
#include <math.h>

/* A4, in points. */
#define PAGE_WIDTH 595.276
#define PAGE_HEIGHT 841.89
#define LEFT ((PAGE_WIDTH - OQC_DOCUMENT_WIDTH) / 2)
#define TOP 58.0
#define BODY_HEIGHT 730.0
#define RUNNING_SIZE 7.0

static OqcPages *
set_first_page (const OqcDocument *self, cairo_t *cr, double width, double height)
{
  OqcPages *page = oqc_pages_new (cr, width, height);

  oqc_pages_write (page, &(OqcSpan){ self->title, 0, width, 17, TRUE }, 1, NULL, NULL);
  oqc_pages_write (page, &(OqcSpan){ self->subject, 0, width, 12 }, 1, NULL, NULL);
  page->y += 9;
  oqc_pages_add_blocks (page, self->blocks, 0, self->n_first_page);
  return page;
}

/* What is signed is one page, so its type shrinks until all of it fits. */
static double
find_first_page_scale (const OqcDocument *self)
{
  double scale = 1;

  while (TRUE)
    {
      g_autoptr (OqcPages) trial =
          set_first_page (self, NULL, OQC_DOCUMENT_WIDTH / scale, INFINITY);

      if (trial->y * scale <= BODY_HEIGHT)
        return scale;
      scale *= fmin (0.98, sqrt (BODY_HEIGHT / (trial->y * scale)));
    }
}

static void
draw_margins (const OqcDocument *self, cairo_t *cr, guint number, guint n_pages)
{
  g_autoptr (PangoLayout) layout = oqc_type_new_layout ();
  g_autofree char *count = g_strdup_printf ("Page %u of %u", number, n_pages);
  double right = LEFT + OQC_DOCUMENT_WIDTH, foot = TOP + BODY_HEIGHT + 24, head = TOP - 16;

  cairo_set_source_rgb (cr, 0, 0, 0);
  oqc_type_set_font (layout, 9, TRUE);

  double room = OQC_DOCUMENT_WIDTH - oqc_type_set_text (layout, self->mark, 0) - 12;

  oqc_type_show_line (cr, layout, 0, right, head, 1);
  cairo_set_source_rgb (cr, OQC_MUTED_GREY, OQC_MUTED_GREY, OQC_MUTED_GREY);
  oqc_type_set_font (layout, RUNNING_SIZE, FALSE);
  oqc_type_set_text (layout, number > 1 ? self->subject : "", room);
  for (int i = 0, n_lines = pango_layout_get_line_count (layout); i < n_lines; i++)
    oqc_type_show_line (cr, layout, i, LEFT, head - (n_lines - 1 - i) * RUNNING_SIZE * OQC_LEADING,
                        0);
  oqc_type_set_text (layout, self->footer, 0);
  oqc_type_show_line (cr, layout, 0, LEFT, foot, 0);
  oqc_type_set_text (layout, count, 0);
  oqc_type_show_line (cr, layout, 0, right, foot, 1);
  cairo_rectangle (cr, LEFT, foot - 11, OQC_DOCUMENT_WIDTH, 0.4);
  cairo_fill (cr);
}

typedef struct
{
  const OqcDocument *document;
  guint n_pages;
} Margins;

static void
end_later_page (OqcPages *pages, gconstpointer data)
{
  const Margins *margins = data;

  cairo_save (pages->cr);
  cairo_identity_matrix (pages->cr);
  draw_margins (margins->document, pages->cr, pages->n_turned + 2, margins->n_pages);
  cairo_restore (pages->cr);
  cairo_show_page (pages->cr);
}

static void
draw_pages (const OqcDocument *self, cairo_t *cr)
{
  g_autoptr (OqcPages) trial = oqc_pages_new (NULL, OQC_DOCUMENT_WIDTH, BODY_HEIGHT);
  g_autoptr (OqcPages) rest = oqc_pages_new (cr, OQC_DOCUMENT_WIDTH, BODY_HEIGHT);
  double scale = find_first_page_scale (self);

  /* Every page says how many there are. */
  oqc_pages_add_blocks (trial, self->blocks, self->n_first_page, self->blocks->len);

  Margins margins = { self, trial->n_turned + 2 };

  cairo_translate (cr, LEFT, TOP);
  cairo_scale (cr, scale, scale);
  oqc_pages_free (set_first_page (self, cr, OQC_DOCUMENT_WIDTH / scale, BODY_HEIGHT / scale));
  cairo_identity_matrix (cr);
  draw_margins (self, cr, 1, margins.n_pages);
  cairo_show_page (cr);

  cairo_translate (cr, LEFT, TOP);
  rest->end_page = end_later_page;
  rest->data = &margins;
  oqc_pages_add_blocks (rest, self->blocks, self->n_first_page, self->blocks->len);
  oqc_pages_turn (rest);
}

static cairo_status_t
append_bytes (void *bytes, const unsigned char *data, unsigned int length)
{
  g_byte_array_append (bytes, data, length);
  return CAIRO_STATUS_SUCCESS;
}

GBytes *
oqc_document_to_pdf (const OqcDocument *self, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  g_autofree char *title = g_strdup_printf ("%s: %s", self->title, self->subject);
  cairo_surface_t *surface =
      cairo_pdf_surface_create_for_stream (append_bytes, bytes, PAGE_WIDTH, PAGE_HEIGHT);
  cairo_t *cr = cairo_create (surface);

  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_TITLE, title);
  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "OQC Station " OQC_VERSION);
  draw_pages (self, cr);
  cairo_surface_finish (surface);

  cairo_status_t status = cairo_status (cr) != CAIRO_STATUS_SUCCESS
                              ? cairo_status (cr)
                              : cairo_surface_status (surface);

  cairo_destroy (cr);
  cairo_surface_destroy (surface);
  if (status == CAIRO_STATUS_SUCCESS)
    return g_byte_array_free_to_bytes (g_steal_pointer (&bytes));
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
               "cannot draw the PDF: %s; write the report as HTML instead",
               cairo_status_to_string (status));
  return NULL;
}
