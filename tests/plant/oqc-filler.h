/* Made-up lots that are stored as if they were real, for tests and benchmarks. They go through the
 * station's own rules and store; only the readings are one virtual unit's, with noise. A lot has 47
 * units on average, and a few have a defect. */
#pragma once

#include "app/station/oqc-records-private.h"

typedef struct _Filler Filler;

Filler *filler_new (void);
void filler_free (Filler *self);

/* @number chooses its part, supplier and size, in a cycle of 20. Returns: (transfer full) */
OqcLot *filler_open_lot (Filler *self, OqcRecords *records, const char *name, guint number,
                         GError **error);
/* Returns: (transfer full): the next unit of that lot, with its run, and not yet stored. */
OqcUnit *filler_make_unit (Filler *self, const OqcLot *lot);
/* Stores the units that *@lot still lacks. */
gboolean filler_finish_lot (Filler *self, OqcRecords *records, OqcLot **lot, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Filler, filler_free)
