/* Reading many lots at once, for trends. */
#pragma once

#include "db/oqc-store.h"

/* NULL matches all. The station and the times are those of a unit's first verdict. */
typedef struct
{
  const char *part, *supplier, *station;
  const char *since, *before; /* UTC, in ISO 8601 */
  gboolean simulated;
} OqcTrendSelection;

typedef struct
{
  const char *name, *part, *supplier, *supply, *verdict;
  gboolean is_resubmission;
} OqcTrendLotRow;

typedef struct
{
  gboolean passed_first, passed_last;
  const char *started_at;
} OqcTrendUnitRow;

typedef struct
{
  const char *step, *title, *unit;
  double min, max;
  guint n_values; /* at least 1 */
  const double *values;
  const guint32 *samples; /* the unit of each */
} OqcTrendReadingsRow;

typedef struct
{
  const char *name, *title, *defect_class;
} OqcTrendDefectRow;

/* Each lot comes before its units, and each unit before the distinct defects of its first verdict.
 * Then come the readings of those verdicts, a row for each kind. A resubmission comes without
 * units. Rows last only for the call. */
typedef struct
{
  void (*lot) (const OqcTrendLotRow *row, gpointer data);
  void (*unit) (const OqcTrendUnitRow *row, gpointer data);
  void (*readings) (const OqcTrendReadingsRow *row, gpointer data);
  void (*defect) (const OqcTrendDefectRow *row, gpointer data);
} OqcTrendVisitor;

/* Visits the lots that have a selected unit, in the order in which their inspections began, as one
 * snapshot. @out_n_others: the lots that only selection->simulated keeps out. */
gboolean oqc_store_visit_trend (OqcStore *self, const OqcTrendSelection *selection,
                                const OqcTrendVisitor *visitor, gpointer data, guint *out_n_others,
                                GError **error);

typedef struct
{
  const char *part, *supplier, *station;
  gboolean simulated;
} OqcOriginRow;

/* Each of these that has a lot with a unit tried, the latest first. */
gboolean oqc_store_read_origins (OqcStore *self,
                                 void (*func) (gpointer data, const OqcOriginRow *row),
                                 gpointer data, GError **error);

typedef struct
{
  const char *part;
  const char *supplier, *station; /* NULL matches all */
  const char *first_at, *last_at; /* both included */
  gboolean simulated;
} OqcPlaceSelection;

typedef struct
{
  guint x, y;
  const char *defect_class;
} OqcPlaceRow;

/* The marked defects of the verdicts that count, without those of resubmitted lots. */
gboolean oqc_store_read_places (OqcStore *self, const OqcPlaceSelection *selection,
                                void (*func) (gpointer data, const OqcPlaceRow *row), gpointer data,
                                GError **error);
