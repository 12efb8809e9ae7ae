/* The SQLite database. docs/database.md describes the tables. One thread at a time; several
 * programs may have the file open. A write has reached the disk when its call returns. */
#pragma once

#include "db/oqc-rows.h"

#define OQC_DB_ERROR (oqc_db_error_quark ())
GQuark oqc_db_error_quark (void);

typedef enum
{
  OQC_DB_ERROR_FAILED,
  OQC_DB_ERROR_TOO_NEW,
  OQC_DB_ERROR_EXISTS,
  OQC_DB_ERROR_CLAIMED,
} OqcDbError;

typedef struct _OqcStore OqcStore;

/* Creates or migrates the database as need be. Returns: (transfer full) */
OqcStore *oqc_store_open (const char *path, GError **error);
void oqc_store_free (OqcStore *self);

/* Fails with OQC_DB_ERROR_EXISTS if the name is taken. */
gboolean oqc_store_add_lot (OqcStore *self, const OqcLotRow *lot, const OqcClassRow *classes,
                            gsize n_classes, GError **error);
/* Visits the lot, its classes, and each finished attempt followed by its steps and findings, all as
 * of one moment. Visits nothing if there is no such lot. */
gboolean oqc_store_read_lot (OqcStore *self, const char *name, const OqcRowVisitor *visitor,
                             gpointer data, GError **error);
/* Newest first, without profile_text. */
gboolean oqc_store_read_lots (OqcStore *self, const OqcRowVisitor *visitor, gpointer data,
                              GError **error);

/* A claim ends when it is released, or with the store or its process. */
gboolean oqc_store_claim (OqcStore *self, const char *id, GError **error);
void oqc_store_release (OqcStore *self, const char *id);

/* Stores and claims the attempt, and numbers it within its sample. */
gboolean oqc_store_begin_attempt (OqcStore *self, const OqcAttemptRow *attempt, guint *out_try,
                                  GError **error);
/* One transaction. Ends the claim even if it fails. */
gboolean oqc_store_finish_attempt (OqcStore *self, const OqcResultRows *result, GError **error);
/* Closes as aborted each attempt that has no result and that no living program has claimed. */
gboolean oqc_store_close_interrupted (OqcStore *self, GError **error);

/* Returns: (transfer full): a UUID, version 7: unique everywhere, and in order of time. */
char *oqc_store_new_id (void);
/* Returns: (transfer full): the time as it is stored: "2026-01-31T08:00:00.000Z". */
char *oqc_store_new_time (void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcStore, oqc_store_free)
