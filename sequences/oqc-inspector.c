#include "sequences/oqc-inspector.h"

#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

#define BRIGHTEST 100000

gboolean
oqc_inspector_parse_light (const char *text, gboolean dark, OqcLight *out, GError **error)
{
  g_auto (GStrv) words = oqc_config_split (text, " \t;");
  guint n_words = g_strv_length (words);

  *out = (OqcLight){ .x = NAN, .y = NAN };

  gboolean valid = n_words > 0 && oqc_quantity_parse_number (words[0], &out->luminance)
                   && out->luminance >= 0 && out->luminance <= BRIGHTEST;

  out->too_dark = out->luminance == 0;
  if (valid && n_words == 3)
    valid = oqc_quantity_parse_number (words[1], &out->x)
            && oqc_quantity_parse_number (words[2], &out->y) && out->x > 0 && out->y > 0
            && out->x + out->y < 1.01;
  else
    valid = valid && n_words == 1 && (dark || out->too_dark);
  if (!valid)
    g_set_error_literal (
        error, OQC_FLAW_ERROR, OQC_FLAW_ERROR_INVALID,
        dark ? "type the luminance in cd/m², like 0.02, or 0 if it is too dark to read"
             : "type the luminance in cd/m², x and y, like 152 0.31 0.34, or 0 if it is too dark "
               "to read");
  return valid;
}
