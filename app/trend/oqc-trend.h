/* Yield, control charts, capability and defects across lots. Plain data, for any view to draw.
 *
 * A unit takes part with its first verdict that is not voided. Resubmitted lots were screened, so
 * they are only counted, and their units stay out. */
#pragma once

#include "app/station/oqc-records.h"
#include "app/statistics/oqc-capability.h"
#include "app/statistics/oqc-control-chart.h"

/* As the user typed it; NULL matches all. */
typedef struct
{
  const char *part, *supplier, *station;
  const char *from, *to; /* local days, both included: "2026-03-31" */
  const char *step;      /* only this measurement, and with each of its readings */
  gboolean simulated;
  guint latest_readings; /* without a step: how many of each measurement to keep */
} OqcTrendFilter;

typedef struct
{
  guint lots, accepted, rejected; /* first submissions; the others of them are open */
  guint resubmissions, resubmissions_accepted;
  guint units, passed_first, passed_last;
} OqcYield;

/* Fractions; NAN where there is nothing to divide by. */
double oqc_yield_get_first_pass (const OqcYield *self);
double oqc_yield_get_final (const OqcYield *self);
double oqc_yield_get_lot_acceptance (const OqcYield *self); /* of the decided lots */

typedef struct
{
  char *name; /* "" if the lots name none */
  OqcYield yield;
} OqcTrendSupplier;

/* One step, in one supply mode and under one pair of limits. */
typedef struct
{
  char *step, *title, *unit, *supply;
  OqcCapability capability;   /* within lots; for a single lot, from moving ranges */
  GPtrArray *lots;            /* the names of the points of by_lot */
  OqcControlChart by_lot[2];  /* Xbar and R */
  GPtrArray *units;           /* "LOT #12" for the points of by_unit; NULL if no reading is kept */
  OqcControlChart by_unit[2]; /* I and MR: totals and limits of all, points of those kept */
} OqcTrendMeasurement;

typedef struct
{
  char *name, *title, *defect_class;
  guint units;
  double share, cumulative; /* fractions of all in the list */
} OqcTrendDefect;

typedef struct
{
  char *name;
  OqcYield yield;
  GPtrArray *suppliers;    /* of OqcTrendSupplier */
  GPtrArray *lots;         /* the names of the points of p */
  OqcControlChart p;       /* units that failed at first */
  GPtrArray *measurements; /* of OqcTrendMeasurement */
  GPtrArray *defects;      /* of OqcTrendDefect, the most frequent first */
} OqcTrendPart;

typedef struct
{
  gboolean simulated;
  guint other_lots;         /* simulated ones left out of a real trend, or the reverse */
  char *first_at, *last_at; /* UTC; NULL without units */
  OqcYield yield;
  GPtrArray *parts; /* of OqcTrendPart, by name */
} OqcTrend;

/* Having no lots is no error. */
OqcTrend *oqc_trend_load (OqcRecords *records, const OqcTrendFilter *filter, GError **error);
void oqc_trend_free (OqcTrend *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcTrend, oqc_trend_free)
