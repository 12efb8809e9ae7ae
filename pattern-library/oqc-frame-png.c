#include "pattern-library/oqc-frame.h"

#include "pattern-library/oqc-pattern.h"

#include <cairo.h>
#include <gio/gio.h>
#include <string.h>

/* The signature, and the start of the header chunk up to its width and height. */
#define PNG_START "\x89PNG\r\n\x1a\n\0\0\0\rIHDR"
#define PNG_START_BYTES 16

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

static cairo_status_t
take_bytes (void *stream, unsigned char *data, unsigned int length)
{
  gsize n_read = 0;

  g_input_stream_read_all (stream, data, length, &n_read, NULL, NULL);
  return n_read == length ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_READ_ERROR;
}

static void
set_from_rgb (OqcFrame *frame, guint x, guint y, guint32 rgb)
{
  const guint colours[] = { rgb >> 16 & 0xFF, rgb >> 8 & 0xFF, rgb & 0xFF };
  guint grey = (colours[0] * 299 + colours[1] * 587 + colours[2] * 114 + 500) / 1000;
  guint n_channels = oqc_frame_get_format (frame)->channels;

  for (guint channel = 0; channel < n_channels; channel++)
    oqc_frame_set (
        frame, x, y, channel,
        ((n_channels == 3 ? colours[channel] : grey) * oqc_frame_get_full_level (frame) + 127)
            / 255);
}

/* Before decoding, so that a huge picture takes no memory. */
static gboolean
check_size (const guint8 *png, const OqcFormat *format, GError **error)
{
  guint32 sides[2];

  memcpy (sides, png + PNG_START_BYTES, sizeof sides);
  if (GUINT32_FROM_BE (sides[0]) == format->width && GUINT32_FROM_BE (sides[1]) == format->height)
    return TRUE;
  g_set_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_PICTURE,
               "the picture is %ux%u; make it %ux%u, one pixel for each of the module's",
               GUINT32_FROM_BE (sides[0]), GUINT32_FROM_BE (sides[1]), format->width,
               format->height);
  return FALSE;
}

OqcFrame *
oqc_frame_new_from_png (const guint8 *png, gsize length, const OqcFormat *format, GError **error)
{
  gboolean is_png = length >= PNG_START_BYTES + 8 && memcmp (png, PNG_START, PNG_START_BYTES) == 0;

  if (is_png && !check_size (png, format, error))
    return NULL;

  g_autoptr (GInputStream) stream = g_memory_input_stream_new_from_data (png, length, NULL);
  g_autoptr (cairo_surface_t) picture =
      is_png ? cairo_image_surface_create_from_png_stream (take_bytes, stream) : NULL;

  if (picture == NULL || cairo_surface_status (picture) != CAIRO_STATUS_SUCCESS)
    {
      g_set_error_literal (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_PICTURE,
                           "the picture is not a whole PNG; save it again as PNG");
      return NULL;
    }

  /* Painting brings every kind of PNG to the one pixel format. */
  g_autofree guint32 *pixels = g_new0 (guint32, (gsize) format->width * format->height);
  g_autoptr (cairo_surface_t) black = cairo_image_surface_create_for_data (
      (guchar *) pixels, CAIRO_FORMAT_RGB24, format->width, format->height, format->width * 4);
  cairo_t *painter = cairo_create (black);
  OqcFrame *self = oqc_frame_new (format);

  cairo_set_source_surface (painter, picture, 0, 0);
  cairo_paint (painter);
  cairo_destroy (painter);
  cairo_surface_flush (black);
  for (guint y = 0; y < format->height; y++)
    for (guint x = 0; x < format->width; x++)
      set_from_rgb (self, x, y, pixels[y * format->width + x]);
  return self;
}
