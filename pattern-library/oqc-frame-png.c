#include "pattern-library/oqc-frame.h"

#include <cairo.h>
#include <gio/gio.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC (cairo_surface_t, cairo_surface_destroy)

static cairo_status_t
append_bytes (void *array, const unsigned char *data, unsigned int length)
{
  g_byte_array_append (array, data, length);
  return CAIRO_STATUS_SUCCESS;
}

gboolean
oqc_frame_save_png (const OqcFrame *self, const char *path, GError **error)
{
  const OqcFormat *format = oqc_frame_get_format (self);
  g_autofree guint32 *pixels = g_new (guint32, (gsize) format->width * format->height);
  g_autoptr (GByteArray) png = g_byte_array_new ();

  for (guint y = 0; y < format->height; y++)
    for (guint x = 0; x < format->width; x++)
      pixels[y * format->width + x] = oqc_frame_get_rgb (self, x, y);

  g_autoptr (cairo_surface_t) surface = cairo_image_surface_create_for_data (
      (guchar *) pixels, CAIRO_FORMAT_RGB24, format->width, format->height, format->width * 4);
  cairo_status_t status = cairo_surface_write_to_png_stream (surface, append_bytes, png);

  if (status != CAIRO_STATUS_SUCCESS)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, "cannot encode %s as PNG: %s", path,
                   cairo_status_to_string (status));
      return FALSE;
    }
  return g_file_set_contents (path, (const char *) png->data, png->len, error);
}
