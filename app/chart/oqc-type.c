#include "app/chart/oqc-type.h"

#include <math.h>

/* Unless they are named, Chinese characters come out in their Japanese forms. */
#define FAMILIES "DejaVu Sans,WenQuanYi Micro Hei,Noto Sans CJK SC,sans-serif"

PangoLayout *
oqc_type_new_layout (void)
{
  PangoContext *context = pango_font_map_create_context (pango_cairo_font_map_get_default ());
  PangoAttrList *attributes = pango_attr_list_new ();
  cairo_font_options_t *options = cairo_font_options_create ();

  cairo_font_options_set_hint_metrics (options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_NONE);
  pango_cairo_context_set_font_options (context, options);
  cairo_font_options_destroy (options);
  pango_context_set_round_glyph_positions (context, FALSE);

  PangoLayout *layout = pango_layout_new (context);

  pango_attr_list_insert (attributes, pango_attr_insert_hyphens_new (FALSE));
  /* A search of the PDF has to find "fi" as two letters. */
  pango_attr_list_insert (attributes, pango_attr_font_features_new ("liga=0"));
  pango_layout_set_attributes (layout, attributes);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir (layout, FALSE);
  pango_attr_list_unref (attributes);
  g_object_unref (context);
  return layout;
}

void
oqc_type_set_font (PangoLayout *layout, double size, gboolean bold)
{
  PangoFontDescription *font = pango_font_description_new ();

  pango_font_description_set_family_static (font, FAMILIES);
  pango_font_description_set_weight (font, bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_font_description_set_absolute_size (font, size * PANGO_SCALE);
  pango_layout_set_font_description (layout, font);
  pango_font_description_free (font);
}

double
oqc_type_set_text (PangoLayout *layout, const char *text, double width)
{
  int taken = 0;

  pango_layout_set_width (layout, width > 0 ? (int) ceil (width * PANGO_SCALE) : -1);
  pango_layout_set_text (layout, text, -1);
  pango_layout_get_size (layout, &taken, NULL);
  return pango_units_to_double (taken);
}

void
oqc_type_show_line (cairo_t *cr, PangoLayout *layout, int line, double x, double y, double align)
{
  PangoLayoutLine *text = pango_layout_get_line_readonly (layout, line);
  PangoRectangle extents;

  pango_layout_line_get_extents (text, NULL, &extents);
  cairo_move_to (cr, x - align * pango_units_to_double (extents.width), y);
  pango_cairo_show_layout_line (cr, text);
  cairo_new_path (cr);
}
