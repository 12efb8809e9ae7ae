/* Charts, drawn the same way on paper, as SVG and on screen. No meaning rests on colour alone.
 * A chart copies the data that it is given. Values are in SI units, and @unit is a step's: "V",
 * "A", "W", "cd/m2", or "" for a plain number; "%" shows fractions as percentages. */
#pragma once

#include <cairo.h>
#include <glib.h>

typedef struct
{
  double red, green, blue;
} OqcColour;

typedef struct
{
  OqcColour text;                              /* also axes and lines */
  OqcColour grid;                              /* faint */
  OqcColour fill;                              /* of bars */
  OqcColour alarm;                             /* limits, and what is beyond them */
  double font_size;                            /* in the units of the drawing; margins follow it */
  const char *(*translate) (const char *text); /* nullable: for the chart's own words */
} OqcInk;

/* For white paper, in points. */
extern const OqcInk oqc_ink_paper;

typedef struct _OqcChart OqcChart;

/* @min and @max are the inclusive limits, NAN where there is none. */
OqcChart *oqc_chart_new_histogram (const double *values, guint n_values, double min, double max,
                                   const char *unit);

typedef struct
{
  const char *label;
  guint count;
  gboolean grave; /* drawn solid */
} OqcParetoBar;

/* Sorts the bars, and gathers those beyond the first OQC_PARETO_MOST_BARS - 1 into one. */
#define OQC_PARETO_MOST_BARS 12
OqcChart *oqc_chart_new_pareto (const OqcParetoBar *bars, guint n_bars);

#define OQC_OC_CURVE_POINTS 201
typedef struct
{
  const char *label;
  double accept[OQC_OC_CURVE_POINTS]; /* the chance, at even steps from 0 to the worst quality */
  double aql;                         /* a fraction, marked on the curve; NAN for none */
} OqcOcCurve;

OqcChart *oqc_chart_new_oc (const OqcOcCurve *curves, guint n_curves, double worst_quality);

typedef struct
{
  const char *label;           /* nullable: else its number, from 1 */
  double value;                /* NAN leaves a gap */
  double centre, lower, upper; /* NAN where there is none */
  gboolean signal;
} OqcChartPoint;

OqcChart *oqc_chart_new_control (const OqcChartPoint *points, guint n_points, const char *unit);

typedef struct
{
  guint x, y;     /* a pixel, from 0 at the top left */
  gboolean grave; /* drawn as a cross; else as a ring */
} OqcMapMark;

/* Places on a glass of @width by @height pixels. Those beyond it are left out. */
OqcChart *oqc_chart_new_map (const OqcMapMark *marks, guint n_marks, guint width, guint height);

typedef enum
{
  OQC_TIME_EXCURSION, /* from time to until */
  OQC_TIME_TARGET,    /* the same, at value, with a band from low to high unless those are NAN */
  OQC_TIME_FIT,       /* joined into a dotted curve */
  OQC_TIME_INTERVAL,  /* from time to until, at value; until may be INFINITY */
  OQC_TIME_GAP,       /* at time */
  OQC_TIME_LIMIT,     /* at value */
  OQC_TIME_READING,   /* joined to the one before in its series; NAN breaks the line */
  OQC_TIME_CHECK,     /* a reading that stands alone */
  OQC_TIME_FAILURE,   /* where a series ends */
  OQC_N_TIME_ROLES,
} OqcTimeRole;

#define OQC_TIME_MOST_SERIES 8

typedef struct
{
  OqcTimeRole role;
  guint series; /* its number is written at its end; 0 for none */
  double time, value;
  double until, low, high;
} OqcTimeMark;

typedef struct
{
  const char *x_title, *y_title; /* marked with N_(), and static; the second is nullable */
  const char *unit;              /* static too; shown if there is no y_title */
  double from, to;               /* the span of time */
  gboolean counts;               /* time goes in whole numbers */
} OqcTimeAxes;

/* The marks of each role and series are in order of time. However many readings there are, it draws
 * only what can be told apart, and keeps every peak. */
OqcChart *oqc_chart_new_timeline (const OqcTimeMark *marks, guint n_marks, const OqcTimeAxes *axes);

void oqc_chart_free (OqcChart *self);

/* Draws from the origin of @cr, and paints no background. */
void oqc_chart_draw (const OqcChart *self, cairo_t *cr, double width, double height,
                     const OqcInk *ink);
/* Returns: (transfer full): an <svg> element for a web page. Its ids all begin with @id_prefix. */
char *oqc_chart_to_svg (const OqcChart *self, double width, double height, const OqcInk *ink,
                        const char *id_prefix);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcChart, oqc_chart_free)
