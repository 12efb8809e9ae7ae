/* Text and rows that flow down a column and on to further pages. Lengths are in points. */
#pragma once

#include "app/chart/oqc-type.h"

#define OQC_LEADING 1.36

typedef struct
{
  cairo_t *cr; /* of the current page, with the origin at the top left of the column */
  PangoLayout *layout;
  GPtrArray *sheets; /* of cairo_surface_t: recordings, for the page count is known only last */
  double width, height;
  double y;
} OqcPages;

typedef struct
{
  const char *text;
  double x, width;
  double size;
  gboolean bold, right;
  double grey; /* 0 for black */
} OqcSpan;

/* @height may be INFINITY. */
OqcPages *oqc_pages_new (double width, double height);
void oqc_pages_free (OqcPages *self);

void oqc_pages_turn (OqcPages *self);
/* Turns the page unless @height is left on it, or it is empty. Returns: whether it did. */
gboolean oqc_pages_need (OqcPages *self, double height);

/* Returns: the height of the tallest of @spans. */
double oqc_pages_measure (OqcPages *self, const OqcSpan *spans, guint n_spans);
/* Sets @spans side by side, in one size, and moves down past them. What does not fit the page goes
 * on on the next, after @on_turn (nullable) has been called with @data. */
void oqc_pages_write (OqcPages *self, const OqcSpan *spans, guint n_spans,
                      void (*on_turn) (OqcPages *, gconstpointer), gconstpointer data);
/* Sets @span from @y down, in the current colour. Returns: its height. */
double oqc_pages_place (OqcPages *self, const OqcSpan *span, double y);
void oqc_pages_fill (OqcPages *self, double x, double y, double width, double height, double grey);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcPages, oqc_pages_free)
