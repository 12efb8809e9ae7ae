/* The station's records: lots and units in and out of the database. One thread at a time. */
#pragma once

#include "app/station/oqc-lot.h"

typedef struct _OqcRecords OqcRecords;

typedef struct
{
  const char *name; /* NULL for the next free DEMO-n, on a simulated lot */
  OqcProfile *profile;
  guint size;
  const char *operator_name;
  gboolean simulated, real; /* with neither, the lot's first try settles which it is */
  guint32 seed;             /* of the virtual bench's modules */
} OqcLotRequest;

/* @path may be NULL for $OQC_DB, else the user's data folder. Creates the database if need be, and
 * closes as aborted the tries of a station that died.
 * Returns: (transfer full) */
OqcRecords *oqc_records_open (const char *path, GError **error);
void oqc_records_free (OqcRecords *self);

/* Returns: (transfer full): a new lot; a name that is taken is refused. */
OqcLot *oqc_records_open_lot (OqcRecords *self, const OqcLotRequest *request, GError **error);
/* Returns: (transfer full) */
OqcLot *oqc_records_load_lot (OqcRecords *self, const char *name, GError **error);
/* Returns: (transfer full) (element-type OqcLotSummary): newest first. */
GPtrArray *oqc_records_list_lots (OqcRecords *self, GError **error);

/* The rest serves oqc-inspection.c. */

/* Keeps other programs from inspecting @lot, until it is released or this one ends. */
gboolean oqc_records_claim_lot (OqcRecords *self, const OqcLot *lot, GError **error);
void oqc_records_release_lot (OqcRecords *self, const OqcLot *lot);

/* Stores that a try has begun, and sets its id, number and start. @lot is NULL outside a lot. */
gboolean oqc_records_begin_unit (OqcRecords *self, const OqcLot *lot, const OqcProfile *profile,
                                 OqcUnit *unit, GError **error);
/* Durably stores unit->run, whole or not at all, and with it the lot's verdict if this unit decided
 * it. Then replaces *@lot, which is NULL outside a lot, with the lot as it now stands. */
gboolean oqc_records_finish_unit (OqcRecords *self, OqcLot **lot, OqcUnit *unit, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcRecords, oqc_records_free)
