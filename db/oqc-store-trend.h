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
  guint sample;
  gboolean passed_first, passed_last;
  const char *started_at;
} OqcTrendUnitRow;

typedef struct
{
  const char *step, *title, *unit;
  double value, min, max;
  guint kind; /* from 0; within a lot, readings of one kind differ only in their value */
} OqcTrendReadingRow;

typedef struct
{
  const char *name, *title, *defect_class;
} OqcTrendDefectRow;

/* Each lot comes before its units, and each unit before the readings and the distinct defects of
 * its first verdict. A resubmission comes without units. Rows last only for the call. */
typedef struct
{
  void (*lot) (const OqcTrendLotRow *row, gpointer data);
  void (*unit) (const OqcTrendUnitRow *row, gpointer data);
  void (*reading) (const OqcTrendReadingRow *row, gpointer data);
  void (*defect) (const OqcTrendDefectRow *row, gpointer data);
} OqcTrendVisitor;

/* Visits the lots that have a selected unit, in the order in which their inspections began, as one
 * snapshot. @out_n_others: the lots that only selection->simulated keeps out. */
gboolean oqc_store_visit_trend (OqcStore *self, const OqcTrendSelection *selection,
                                const OqcTrendVisitor *visitor, gpointer data, guint *out_n_others,
                                GError **error);
