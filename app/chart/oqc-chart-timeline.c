#include "app/chart/oqc-plot.h"

#include <math.h>

/* Readings closer together than so many to an em are drawn as their lowest and highest. */
#define COLUMNS_PER_EM 8
#define MOST_DOTS 60
/* More would hide the readings, so those get only their triangles. */
#define MOST_GAP_LINES 12

typedef struct
{
  OqcChart chart; /* of OqcTimeMark */
  OqcTimeAxes axes;
} Timeline;

typedef struct
{
  const OqcTimeMark *marks;
  guint n_marks;
} Marks;

/* Series that end at one place share a label. */
typedef struct
{
  double time, value;
  gboolean failed;
  guint members; /* a bit for each series */
} Ending;

static void
fill (OqcPlot *plot, OqcColour colour, double alpha)
{
  cairo_set_source_rgba (plot->cr, colour.red, colour.green, colour.blue, alpha);
  cairo_fill (plot->cr);
}

/* One mark, or its likeness in the key, from (@x, @y) to @end, and from @top to @bottom. */
static void
draw_sign (OqcPlot *plot, OqcTimeRole role, double x, double y, double end, double top,
           double bottom)
{
  const OqcInk *ink = plot->ink;
  double reach = plot->em * 0.38;

  switch (role)
    {
    case OQC_TIME_EXCURSION:
      cairo_rectangle (plot->cr, x, top, fmax (end - x, reach / 2), bottom - top);
      fill (plot, ink->alarm, 0.16);
      cairo_rectangle (plot->cr, x, top, fmax (end - x, reach / 2), reach);
      fill (plot, ink->alarm, 1);
      break;
    case OQC_TIME_TARGET:
      if (isfinite (bottom - top))
        cairo_rectangle (plot->cr, x, top, end - x, bottom - top);
      fill (plot, ink->fill, 0.8);
      oqc_plot_add_line (plot, x, y, end, y);
      oqc_plot_stroke (plot, ink->text, 0.7, OQC_STROKE_DOTTED);
      break;
    case OQC_TIME_INTERVAL:
      cairo_rectangle (plot->cr, x, y - reach * 1.2, fmax (end - x, reach / 2), reach * 2.4);
      fill (plot, ink->fill, 1);
      break;
    case OQC_TIME_GAP:
      oqc_plot_add_line (plot, x, top, x, bottom);
      oqc_plot_stroke (plot, ink->text, 0.7, OQC_STROKE_DASHED);
      oqc_plot_add_line (plot, x - reach, top - reach, x + reach, top - reach);
      cairo_line_to (plot->cr, x, top + reach);
      fill (plot, ink->text, 1);
      break;
    case OQC_TIME_FIT:
    case OQC_TIME_LIMIT:
      oqc_plot_add_line (plot, x, y, end, y);
      oqc_plot_stroke (plot, role == OQC_TIME_FIT ? ink->text : ink->alarm, 1.4,
                       role == OQC_TIME_FIT ? OQC_STROKE_DOTTED : OQC_STROKE_DASHED);
      break;
    case OQC_TIME_CHECK:
      cairo_arc (plot->cr, x, y, reach, 0, 2 * G_PI);
      oqc_plot_stroke (plot, ink->text, 1.4, OQC_STROKE_SOLID);
      break;
    case OQC_TIME_FAILURE:
      oqc_plot_add_line (plot, x - reach, y - reach, x + reach, y + reach);
      oqc_plot_add_line (plot, x - reach, y + reach, x + reach, y - reach);
      oqc_plot_stroke (plot, ink->alarm, 2.2, OQC_STROKE_SOLID);
      break;
    default:
      break;
    }
}

static guint
count_role (Marks all, OqcTimeRole role)
{
  guint count = 0;

  for (guint i = 0; i < all.n_marks; i++)
    count += all.marks[i].role == role;
  return count;
}

/* It runs along the top from @start, and on in further lines. Returns: the last line's height. */
static double
draw_key (OqcPlot *plot, Marks all, double start)
{
  static const char *const names[OQC_N_TIME_ROLES] = {
    [OQC_TIME_EXCURSION] = N_ ("Excursion"),
    [OQC_TIME_TARGET] = N_ ("Target and tolerance"),
    [OQC_TIME_FIT] = N_ ("Fitted curve"),
    [OQC_TIME_INTERVAL] = N_ ("Interval"),
    [OQC_TIME_GAP] = N_ ("Gap"),
    [OQC_TIME_LIMIT] = N_ ("Limit"),
    [OQC_TIME_CHECK] = N_ ("Final check"),
    [OQC_TIME_FAILURE] = N_ ("Failed"),
  };
  double em = plot->em, x = start, y = em * 0.8;

  for (OqcTimeRole role = 0; role < OQC_N_TIME_ROLES; role++)
    {
      if (names[role] == NULL || count_role (all, role) == 0)
        continue;

      const char *name = oqc_plot_word (plot, names[role]);
      gboolean is_point = role == OQC_TIME_GAP || role >= OQC_TIME_CHECK;
      double sign = is_point ? em * 0.8 : em * 1.6;
      double width = sign + em * 0.4 + oqc_type_set_text (plot->layout, name, 0);

      if (x + width > plot->width)
        {
          x = 0;
          y += em * 1.4;
        }
      draw_sign (plot, role, is_point ? x + sign / 2 : x, y, x + sign,
                 y - (role == OQC_TIME_GAP ? em * 0.15 : em * 0.45), y + em * 0.45);
      oqc_plot_draw_text (plot, name, x + sign + em * 0.4, y, 0, 0);
      x += width + em * 1.3;
    }
  return y;
}

static double
place (const OqcPlot *plot, double time)
{
  return oqc_plot_x (plot, CLAMP (time, plot->x.from, plot->x.to));
}

static void
draw_signs (OqcPlot *plot, Marks all, OqcTimeRole role)
{
  gboolean is_crowded = role == OQC_TIME_GAP && count_role (all, role) > MOST_GAP_LINES;
  double bottom = is_crowded ? plot->top : plot->bottom;

  for (const OqcTimeMark *mark = all.marks; mark < all.marks + all.n_marks; mark++)
    {
      gboolean is_limit = role == OQC_TIME_LIMIT, is_target = role == OQC_TIME_TARGET;

      if (mark->role == role && isfinite (mark->value))
        draw_sign (plot, role, is_limit ? plot->left : place (plot, mark->time),
                   oqc_plot_y (plot, mark->value),
                   is_limit ? plot->right : place (plot, mark->until),
                   is_target ? oqc_plot_y (plot, mark->high) : plot->top,
                   is_target ? oqc_plot_y (plot, mark->low) : bottom);
    }
}

typedef struct
{
  double x, top, bottom, last; /* x is NAN while it is empty */
} Column;

static void
end_column (OqcPlot *plot, Column *column)
{
  if (!isnan (column->x) && column->top < column->bottom)
    {
      cairo_line_to (plot->cr, column->x, column->top);
      cairo_line_to (plot->cr, column->x, column->bottom);
      cairo_line_to (plot->cr, column->x, column->last);
    }
  column->x = NAN;
}

/* Returns: how many points the line has. */
static guint
add_line (OqcPlot *plot, Marks all, OqcTimeRole role, guint series)
{
  Column column = { NAN };
  guint count = 0;

  for (const OqcTimeMark *mark = all.marks; mark < all.marks + all.n_marks; mark++)
    {
      if (mark->role != role || mark->series != series)
        continue;

      double x = place (plot, mark->time), y = oqc_plot_y (plot, mark->value);

      count++;
      if (isfinite (y) && x - column.x < plot->em / COLUMNS_PER_EM)
        {
          column = (Column){ column.x, fmin (column.top, y), fmax (column.bottom, y), y };
          continue;
        }
      end_column (plot, &column);
      if (!isfinite (y))
        {
          cairo_new_sub_path (plot->cr);
          continue;
        }
      cairo_line_to (plot->cr, x, y);
      column = (Column){ x, y, y, y };
    }
  end_column (plot, &column);
  return count;
}

static void
draw_readings (OqcPlot *plot, Marks all)
{
  for (guint series = 0; series <= OQC_TIME_MOST_SERIES; series++)
    {
      guint count = add_line (plot, all, OQC_TIME_READING, series);

      oqc_plot_stroke (plot, plot->ink->text, 0.9, OQC_STROKE_SOLID);
      for (const OqcTimeMark *mark = all.marks;
           count <= MOST_DOTS && mark < all.marks + all.n_marks; mark++)
        if (mark->role == OQC_TIME_READING && mark->series == series && isfinite (mark->value))
          oqc_plot_draw_dot (plot, place (plot, mark->time), oqc_plot_y (plot, mark->value),
                             plot->em * 0.15);
    }
}

/* Returns: how many of @endings it filled. */
static guint
find_endings (const OqcPlot *plot, Marks all, Ending endings[OQC_TIME_MOST_SERIES])
{
  guint count = 0;

  for (guint series = 1; series <= OQC_TIME_MOST_SERIES; series++)
    {
      const OqcTimeMark *last = NULL;
      guint i = 0;

      for (const OqcTimeMark *mark = all.marks; mark < all.marks + all.n_marks; mark++)
        if (mark->role >= OQC_TIME_READING && mark->series == series && isfinite (mark->value))
          last = mark;
      if (last == NULL)
        continue;
      while (
          i < count
          && (fabs (oqc_plot_y (plot, endings[i].value) - oqc_plot_y (plot, last->value)) > plot->em
              || fabs (endings[i].time - last->time) > (plot->x.to - plot->x.from) / 25))
        i++;
      if (i == count)
        endings[count++] = (Ending){ last->time, last->value, last->role == OQC_TIME_FAILURE };
      endings[i].members |= 1U << series;
    }
  return count;
}

/* Returns: (transfer full): "1–3, 5". */
static char *
name_members (guint members)
{
  GString *text = g_string_new (NULL);

  for (guint i = 1; i <= OQC_TIME_MOST_SERIES; i++)
    {
      gboolean follows = members >> (i - 1) & 1, goes_on = members >> (i + 1) & 1;

      if ((members >> i & 1) != 0 && !(follows && goes_on))
        g_string_append_printf (text, "%s%u", text->len == 0 ? "" : follows ? "–" : ", ", i);
    }
  return g_string_free (text, FALSE);
}

static void
draw_endings (OqcPlot *plot, const Ending *endings, guint count)
{
  for (guint i = 0; i < count; i++)
    {
      g_autofree char *name = name_members (endings[i].members);
      double x = place (plot, endings[i].time);
      /* The other lines go on to the right of one that failed. */
      double drop = endings[i].failed ? plot->em * 0.8 : 0;

      oqc_plot_draw_text (plot, name, x + plot->em * 0.7,
                          oqc_plot_y (plot, endings[i].value) + drop, 0, 0);
    }
}

static OqcPlotScale
make_y_scale (const OqcPlot *plot, Marks all, const char *unit)
{
  gboolean is_share = g_str_equal (unit, "%");
  double low = is_share ? 1 : NAN, high = low;

  for (const OqcTimeMark *mark = all.marks; mark < all.marks + all.n_marks; mark++)
    {
      gboolean has_band = mark->role == OQC_TIME_TARGET;

      if (mark->role == OQC_TIME_GAP || mark->role == OQC_TIME_EXCURSION)
        continue;
      low = fmin (low, fmin (mark->value, has_band ? mark->low : NAN));
      high = fmax (high, fmax (mark->value, has_band ? mark->high : NAN));
    }

  /* Noise about a steady share must not look like drift. */
  double margin = fmax ((high - low) / 10, is_share ? 0.03 : 0);

  return oqc_plot_scale_make (low - margin, high + margin,
                              (plot->bottom - plot->top) / plot->em / 1.7, unit);
}

static void
draw (const OqcChart *chart, OqcPlot *plot)
{
  const OqcTimeAxes *axes = &((const Timeline *) chart)->axes;
  Marks all = { (const OqcTimeMark *) chart->items->data, chart->items->len };
  const char *y_title = axes->y_title != NULL ? oqc_plot_word (plot, axes->y_title) : axes->unit;
  double em = plot->em, label_width = em * 0.6;
  Ending endings[OQC_TIME_MOST_SERIES];

  plot->top =
      draw_key (plot, all, oqc_type_set_text (plot->layout, y_title, 0) + em * 2) + em * 1.4;
  plot->bottom -= em * 3.1;
  plot->y = make_y_scale (plot, all, axes->unit);
  plot->x = oqc_plot_scale_make (axes->from, axes->to, plot->width / em / 4, "");
  if (axes->counts)
    plot->x.step = fmax (plot->x.step, 1);
  oqc_plot_draw_text (plot, axes->y_title != NULL ? y_title : plot->y.unit, 0, em * 0.8, 0, 0);

  guint n_endings = find_endings (plot, all, endings);

  for (guint i = 0; i < n_endings; i++)
    {
      g_autofree char *name = name_members (endings[i].members);

      label_width = fmax (label_width, oqc_type_set_text (plot->layout, name, 0));
    }
  plot->right -= label_width + em;
  oqc_plot_draw_y_axis (plot);
  oqc_plot_draw_x_axis (plot, oqc_plot_word (plot, axes->x_title));
  for (OqcTimeRole role = 0; role < OQC_N_TIME_ROLES; role++)
    if (role == OQC_TIME_READING)
      draw_readings (plot, all);
    else if (role != OQC_TIME_FIT)
      draw_signs (plot, all, role);
  add_line (plot, all, OQC_TIME_FIT, 0);
  oqc_plot_stroke (plot, plot->ink->text, 1.4, OQC_STROKE_DOTTED);
  draw_endings (plot, endings, n_endings);
}

OqcChart *
oqc_chart_new_timeline (const OqcTimeMark *marks, guint n_marks, const OqcTimeAxes *axes)
{
  Timeline *self = oqc_chart_alloc (sizeof *self, draw, marks, sizeof *marks, n_marks);

  self->axes = *axes;
  return &self->chart;
}
