#include "app/station/oqc-picture.h"

#include "hw/config/oqc-text-file.h"
#include "pattern-library/oqc-pattern.h"

OqcFrame *
oqc_picture_make (const char *name, const OqcFormat *format, GError **error)
{
  if (!oqc_pattern_is_file (name))
    return oqc_pattern_draw (name, format, error);

  g_autoptr (GString) png = oqc_text_file_read_bytes (name, error);

  if (png == NULL)
    return NULL;

  OqcFrame *frame = oqc_frame_new_from_png ((const guint8 *) png->str, png->len, format, error);

  g_prefix_error (error, "%s: ", name);
  return frame;
}
