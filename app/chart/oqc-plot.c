#include "app/chart/oqc-plot.h"

#include <math.h>

static void
choose_unit (OqcPlotScale *self, const char *unit)
{
  static const char *const prefixes[] = { "", "m", "µ", "n" };
  double largest = fmax (fabs (self->from), fabs (self->to));
  gboolean takes_prefix =
      g_str_equal (unit, "V") || g_str_equal (unit, "A") || g_str_equal (unit, "W");
  gsize prefix = 0;

  self->factor = g_str_equal (unit, "%") ? 100 : 1;
  for (; takes_prefix && largest * self->factor < 1 && prefix + 1 < G_N_ELEMENTS (prefixes);
       prefix++)
    self->factor *= 1000;
  g_snprintf (self->unit, sizeof self->unit, "%s%s", prefixes[prefix],
              g_str_equal (unit, "cd/m2") ? "cd/m²" : unit);
}

OqcPlotScale
oqc_plot_scale_make (double from, double to, double n_ticks, const char *unit)
{
  OqcPlotScale self = { isfinite (from) ? from : 0, isfinite (to) ? to : 1 };

  if (self.to - self.from <= fabs (self.to) * 1e-9)
    {
      double margin = self.to != 0 ? fabs (self.to) / 20 : 1;

      self.from -= margin;
      self.to += margin;
    }

  double least = (self.to - self.from) / fmax (n_ticks, 1);
  double decade = pow (10, floor (log10 (least)));
  double ratio = least / decade - 1e-9;

  self.step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  choose_unit (&self, unit);
  return self;
}

OqcPlotScale
oqc_plot_scale_make_count (guint most, double n_ticks)
{
  OqcPlotScale self = oqc_plot_scale_make (0, MAX (most, 1), n_ticks, "");

  self.step = fmax (self.step, 1);
  self.to = ceil (self.to / self.step) * self.step;
  return self;
}

/* Returns: FALSE past the last tick. */
static gboolean
get_tick (const OqcPlotScale *self, guint index, double *out_value,
          char out_text[G_ASCII_DTOSTR_BUF_SIZE])
{
  int decimals = CLAMP ((int) ceil (-log10 (self->step * self->factor) - 1e-9), 0, 9);
  char format[8];

  /* Adding 0 turns -0 into 0. */
  *out_value = (ceil (self->from / self->step - 1e-9) + index) * self->step + 0.0;
  g_snprintf (format, sizeof format, "%%.%df", decimals);
  g_ascii_formatd (out_text, G_ASCII_DTOSTR_BUF_SIZE, fabs (*out_value) < 1e7 ? format : "%.3g",
                   *out_value * self->factor);
  return *out_value <= self->to + self->step * 1e-9;
}

double
oqc_plot_x (const OqcPlot *self, double value)
{
  return self->left
         + (value - self->x.from) / (self->x.to - self->x.from) * (self->right - self->left);
}

double
oqc_plot_y (const OqcPlot *self, double value)
{
  return self->bottom
         - (value - self->y.from) / (self->y.to - self->y.from) * (self->bottom - self->top);
}

void
oqc_plot_draw_y_axis (OqcPlot *self)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  double value = 0, widest = self->em;

  for (guint i = 0; get_tick (&self->y, i, &value, text); i++)
    widest = fmax (widest, oqc_type_set_text (self->layout, text, 0));
  self->left += widest + self->em * 0.6;
  for (guint i = 0; get_tick (&self->y, i, &value, text); i++)
    {
      double y = oqc_plot_y (self, value);

      oqc_plot_add_line (self, self->left, y, self->right, y);
      oqc_plot_stroke (self, self->ink->grid, 0.6, OQC_STROKE_SOLID);
      oqc_plot_draw_text (self, text, self->left - self->em * 0.5, y, 1, 0);
    }
}

void
oqc_plot_draw_x_axis (OqcPlot *self, const char *title)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  double value = 0, free_from = 0;

  oqc_plot_add_line (self, self->left, self->bottom, self->right, self->bottom);
  oqc_plot_stroke (self, self->ink->text, 0.8, OQC_STROKE_SOLID);
  for (guint i = 0; get_tick (&self->x, i, &value, text); i++)
    {
      double x = oqc_plot_x (self, value);
      double half = oqc_type_set_text (self->layout, text, 0) / 2;

      oqc_plot_add_line (self, x, self->bottom, x, self->bottom + self->em * 0.35);
      oqc_plot_stroke (self, self->ink->text, 0.8, OQC_STROKE_SOLID);
      if (x - half < free_from || x + half > self->width)
        continue;
      oqc_plot_draw_text (self, text, x, self->bottom + self->em * 1.1, 0.5, 0);
      free_from = x + half + self->em / 2;
    }
  if (title != NULL)
    oqc_plot_draw_text (self, title, (self->left + self->right) / 2, self->bottom + self->em * 2.4,
                        0.5, self->right - self->left);
}

const char *
oqc_plot_word (const OqcPlot *self, const char *text)
{
  return self->ink->translate != NULL ? self->ink->translate (text) : text;
}

static void
set_colour (OqcPlot *self, OqcColour colour)
{
  cairo_set_source_rgb (self->cr, colour.red, colour.green, colour.blue);
}

void
oqc_plot_stroke (OqcPlot *self, OqcColour colour, double weight, OqcStroke stroke)
{
  double dashes[] = { self->em * (stroke == OQC_STROKE_DASHED ? 0.6 : 0.15), self->em * 0.3 };

  set_colour (self, colour);
  cairo_set_line_width (self->cr, weight * self->em / 10);
  cairo_set_dash (self->cr, dashes, stroke == OQC_STROKE_SOLID ? 0 : 2, 0);
  cairo_stroke (self->cr);
}

void
oqc_plot_add_line (OqcPlot *self, double x1, double y1, double x2, double y2)
{
  cairo_move_to (self->cr, x1, y1);
  cairo_line_to (self->cr, x2, y2);
}

void
oqc_plot_draw_dot (OqcPlot *self, double x, double y, double radius)
{
  set_colour (self, self->ink->text);
  cairo_arc (self->cr, x, y, radius, 0, 2 * G_PI);
  cairo_fill (self->cr);
}

void
oqc_plot_draw_bar (OqcPlot *self, double x, double y, double width, double height, OqcColour colour)
{
  cairo_rectangle (self->cr, x, y, width, height);
  set_colour (self, colour);
  cairo_fill_preserve (self->cr);
  oqc_plot_stroke (self, self->ink->text, 0.5, OQC_STROKE_SOLID);
}

void
oqc_plot_draw_text (OqcPlot *self, const char *text, double x, double y, double align, double room)
{
  oqc_type_set_text (self->layout, text, room);
  set_colour (self, self->ink->text);
  oqc_type_show_line (self->cr, self->layout, 0, x, y + self->em * 0.36, align);
}
