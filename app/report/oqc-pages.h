/* Text and rows that flow down a column and on to further pages. Lengths are in points. */
#pragma once

#include "app/chart/oqc-type.h"

#define OQC_LEADING 1.36

typedef struct _OqcPages OqcPages;
typedef void (*OqcPagesFunc) (OqcPages *pages, gconstpointer data);

struct _OqcPages
{
  cairo_t *cr; /* with the origin at the top left of the column */
  PangoLayout *layout;
  double width, height;
  double y;
  guint n_turned;
  OqcPagesFunc end_page; /* nullable: called with @data before each turn */
  gconstpointer data;
};

typedef struct
{
  const char *text;
  double x, width;
  double size;
  gboolean bold, right;
  double grey; /* 0 for black */
} OqcSpan;

/* Without @cr it only measures. @height may be INFINITY. */
OqcPages *oqc_pages_new (cairo_t *cr, double width, double height);
void oqc_pages_free (OqcPages *self);

void oqc_pages_turn (OqcPages *self);
/* Turns the page unless @height is left on it, or it is empty. Returns: whether it did. */
gboolean oqc_pages_need (OqcPages *self, double height);

/* Returns: the height of the tallest of @spans. */
double oqc_pages_measure (OqcPages *self, const OqcSpan *spans, guint n_spans);
/* Sets @spans side by side, in one size, and moves down past them. What does not fit the page goes
 * on on the next, after @on_turn (nullable) has been called with @data. */
void oqc_pages_write (OqcPages *self, const OqcSpan *spans, guint n_spans, OqcPagesFunc on_turn,
                      gconstpointer data);
/* Sets @span from @y down, in the current colour. Returns: its height. */
double oqc_pages_place (OqcPages *self, const OqcSpan *span, double y);
void oqc_pages_fill (OqcPages *self, double x, double y, double width, double height, double grey);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcPages, oqc_pages_free)
