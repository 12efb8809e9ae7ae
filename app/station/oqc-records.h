/* The station's records: lots and units in and out of the database. One thread at a time. */
#pragma once

#include "app/station/oqc-lot.h"
#include "db/oqc-lot-selection.h"

typedef struct _OqcRecords OqcRecords;
typedef struct _OqcStore OqcStore;

/* @path may be NULL for $OQC_DB, else the user's data folder. Creates the database if need be, and
 * closes as aborted the tries of a station that died.
 * Returns: (transfer full) */
OqcRecords *oqc_records_open (const char *path, GError **error);
/* The same without closing any try, whose result the plant's server may have. */
OqcRecords *oqc_records_open_as_is (const char *path, GError **error);
/* The same for a program that only looks things up: a file that is not there is an error. */
OqcRecords *oqc_records_open_existing (const char *path, GError **error);
/* The same for one that answers for a station without records too: a named file that is not there
 * reads as empty, and is not made. @out_missing: (transfer none): its name then, else NULL. */
OqcRecords *oqc_records_open_to_read (const char *path, const char **out_missing, GError **error);
void oqc_records_free (OqcRecords *self);
gboolean oqc_records_exist (const char *path);
/* To a new file, while other programs go on working. */
gboolean oqc_records_back_up (OqcRecords *self, const char *path, GError **error);

/* For the other parts of app/. Returns: (transfer none) */
OqcStore *oqc_records_get_store (OqcRecords *self);

/* Returns: (transfer full) */
OqcLot *oqc_records_load_lot (OqcRecords *self, const char *name, GError **error);
/* A finished try outside any lot, and the profile that judged it. Both are (transfer full). */
OqcUnit *oqc_records_load_lone_unit (OqcRecords *self, const char *unit_id,
                                     OqcProfile **out_profile, GError **error);
/* For the @index-th finding of a unit, if its evidence has_photo. Returns: (transfer full): a JPEG.
 */
GBytes *oqc_records_load_photo (OqcRecords *self, const char *unit_id, guint index, GError **error);
/* Returns: (transfer full) (element-type OqcLotSummary): newest first. */
GPtrArray *oqc_records_list_lots (OqcRecords *self, const OqcLotSelection *page, GError **error);
/* Returns: (transfer full) (element-type OqcEvent): the whole audit trail, oldest first. */
GPtrArray *oqc_records_list_events (OqcRecords *self, GError **error);
/* The same newest first, and only for as long as @func returns TRUE. */
typedef gboolean (*OqcEventVisit) (gpointer data, const OqcEvent *event);
gboolean oqc_records_visit_events (OqcRecords *self, OqcEventVisit func, gpointer data,
                                   GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcRecords, oqc_records_free)
