/* A lot and its units as they stand in the records. Both are read-only and reference counted, so
 * threads may share them. Times are UTC, as ISO 8601 text. */
#pragma once

#include "app/quality/oqc-tally.h"
#include "sequences/oqc-run.h"

/* One try at one unit. */
typedef struct
{
  char *id;
  guint sample;     /* from 1 in the order drawn; 0 outside a lot */
  guint try_number; /* from 1 */
  char *serial;     /* nullable */
  char *operator_name;
  char *fixture; /* its name */
  char *started_at, *finished_at;
  gboolean simulated;
  gboolean counts; /* it is the unit's first pass or fail */
  OqcRun *run;
} OqcUnit;

typedef struct
{
  char *id;
  char *name;
  char *operator_name;
  char *opened_at;
  char *decided_at; /* NULL while open */
  guint size;
  guint32 seed;
  gboolean settled; /* it is known whether it is simulated; else its first try settles that */
  gboolean simulated;
  OqcProfile *profile; /* as it was when the lot was opened */

  GArray *tallies; /* of OqcTally, the gravest class first */
  OqcVerdict verdict;
  GPtrArray *units;  /* of OqcUnit: every finished try; a unit's are in order */
  guint sample_size; /* how many units to draw */
  guint next_sample; /* the unit to inspect next; 0 once the lot is decided */
} OqcLot;

/* A line of the list of lots. */
typedef struct
{
  char *name;
  char *part;
  char *operator_name;
  char *opened_at;
  guint size;
  gboolean simulated;
  OqcVerdict verdict;
} OqcLotSummary;

OqcUnit *oqc_unit_new (void);
OqcUnit *oqc_unit_ref (OqcUnit *self);
void oqc_unit_unref (OqcUnit *self);

OqcLot *oqc_lot_new (void);
OqcLot *oqc_lot_ref (OqcLot *self);
void oqc_lot_unref (OqcLot *self);

/* Returns: (transfer full) (element-type OqcTally): the plan of each class of @profile. */
GArray *oqc_lot_plan_classes (const OqcProfile *profile, guint size, OqcSeverity severity,
                              GError **error);

/* Returns: (transfer full): @self as it stands after one more try. Sets unit->counts. */
OqcLot *oqc_lot_new_with_unit (const OqcLot *self, OqcUnit *unit);
/* Only for a lot that is still being built: adds a try, and sets unit->counts. */
void oqc_lot_add_unit (OqcLot *self, OqcUnit *unit);

/* Sets the verdict, the sample size and the next sample from the tallies and the units. */
void oqc_lot_update (OqcLot *self);

/* Returns: (transfer none) (nullable): the try whose verdict counts for @sample. */
const OqcUnit *oqc_lot_find_counted (const OqcLot *self, guint sample);
/* Returns: (transfer none) (nullable): the try after which @sample was to be reseated. */
const OqcUnit *oqc_lot_find_reseat (const OqcLot *self, guint sample);
/* @out_why: (optional) (transfer none): the reason that one of them gives.
 * Returns: on how many counted units the profile's step at @position was "not tested". */
guint oqc_lot_count_untested (const OqcLot *self, guint position, const char **out_why);
/* Returns: (transfer full): one sentence on why the lot has its verdict. */
char *oqc_lot_explain_verdict (const OqcLot *self);

void oqc_lot_summary_free (OqcLotSummary *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcUnit, oqc_unit_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcLot, oqc_lot_unref)
