/* The SQLite database. docs/database.md describes the tables. One thread at a time; several
 * programs may have the file open. A write has reached the disk when its call returns. A function
 * that is given rows must not call the one that gives them. */
#pragma once

#include "db/oqc-lot-selection.h"
#include "db/oqc-rows.h"

#define OQC_DB_ERROR (oqc_db_error_quark ())
GQuark oqc_db_error_quark (void);

typedef enum
{
  OQC_DB_ERROR_FAILED,
  OQC_DB_ERROR_TOO_NEW,
  OQC_DB_ERROR_CLAIMED,
  OQC_DB_ERROR_AMBIGUOUS,  /* several stations have used that name */
  OQC_DB_ERROR_CONSTRAINT, /* the rows do not fit those that are there */
} OqcDbError;

typedef struct _OqcStore OqcStore;

/* Creates or migrates the database as need be. With no @path it is an empty one that has no file,
 * and cannot be written. Returns: (transfer full) */
OqcStore *oqc_store_open (const char *path, GError **error);
void oqc_store_free (OqcStore *self);
/* One that was read-only when it was opened stays so. */
gboolean oqc_store_check_writable (OqcStore *self, GError **error);

/* @path is replaced only by a whole copy, of what has been committed. */
gboolean oqc_store_back_up (OqcStore *self, const char *path, GError **error);

/* What is done between a begin and its end sees one state of the database, and is stored whole or
 * not at all. They nest, but no writing begins within a reading. Only a begin that worked is ended.
 * Returns: for the end, @ok, or FALSE if the commit failed. */
gboolean oqc_store_begin (OqcStore *self, GError **error);
gboolean oqc_store_begin_reading (OqcStore *self, GError **error);
gboolean oqc_store_end (OqcStore *self, gboolean ok, GError **error);

gboolean oqc_store_add_lot (OqcStore *self, const OqcLotRow *lot, GError **error);
gboolean oqc_store_has_lot (OqcStore *self, const char *name, gboolean *out, GError **error);
/* @out: (transfer full): a text that changes whenever the lot does: with each record of it or of
 * those that it resubmits, and when a sync brings another lot of its name. */
gboolean oqc_store_read_lot_stamp (OqcStore *self, const char *lot_id, char **out, GError **error);
gboolean oqc_store_add_plan (OqcStore *self, const char *lot_id, const OqcClassRow *classes,
                             gsize n_classes, GError **error);
gboolean oqc_store_add_conditions (OqcStore *self, const char *lot_id, const OqcConditionsRow *row,
                                   GError **error);
gboolean oqc_store_add_verdict (OqcStore *self, const OqcVerdictRow *row, GError **error);
/* Visits, in the visitor's order, the lot and all that belongs to it; each finished attempt is
 * followed by its instruments, steps and findings. Visits nothing if there is no such lot. */
gboolean oqc_store_read_lot (OqcStore *self, const char *name, const OqcRowVisitor *visitor,
                             gpointer data, GError **error);
/* The same for one finished attempt outside any lot, whose row has its profile. */
gboolean oqc_store_read_lone_attempt (OqcStore *self, const char *id, const OqcRowVisitor *visitor,
                                      gpointer data, GError **error);
/* @finding is a position. @out: (transfer full): NULL if it has no photo. */
gboolean oqc_store_read_photo (OqcStore *self, const char *attempt_id, guint finding, GBytes **out,
                               GError **error);
/* Newest first, without the profile's text. */
gboolean oqc_store_read_lots (OqcStore *self, const OqcLotSelection *page,
                              const OqcRowVisitor *visitor, gpointer data, GError **error);

gboolean oqc_store_add_event (OqcStore *self, const OqcEventRow *row, GError **error);
/* Oldest first: those that have the lot_id, kind and subject of @like, as far as these are set. */
gboolean oqc_store_read_events (OqcStore *self, const OqcEventRow *like, OqcEventFunc func,
                                gpointer data, GError **error);
/* Newest first, for as long as @func returns TRUE. */
gboolean oqc_store_read_latest_events (OqcStore *self,
                                       gboolean (*func) (gpointer data, const OqcEventRow *row),
                                       gpointer data, GError **error);
gboolean oqc_store_add_person (OqcStore *self, const OqcPersonRow *row, GError **error);
/* Each account as it stands, by name. */
gboolean oqc_store_read_people (OqcStore *self, OqcPersonFunc func, gpointer data, GError **error);
/* Each instrument that was ever used or calibrated, with its latest due date. One that was never
 * used has no role or identity. */
gboolean oqc_store_read_instruments (OqcStore *self, OqcInstrumentFunc func, gpointer data,
                                     GError **error);

/* The decided first submissions and the engineers' orders, as they came. */
gboolean oqc_store_read_history (OqcStore *self, const OqcHistoryKey *key,
                                 const OqcHistoryVisitor *visitor, gpointer data, GError **error);
/* Each key, without a class, that has a lot or an order. */
gboolean oqc_store_read_sources (OqcStore *self, OqcSourceFunc func, gpointer data, GError **error);

/* @out: (transfer full): the text that judged the latest lot of @part; NULL if it has none. */
gboolean oqc_store_read_latest_profile (OqcStore *self, const char *part, char **out,
                                        GError **error);

/* A claim ends when it is released, or with the store or its process. */
gboolean oqc_store_claim (OqcStore *self, const char *id, GError **error);
void oqc_store_release (OqcStore *self, const char *id);
/* By any program, this one too. */
gboolean oqc_store_is_claimed (OqcStore *self, const char *id);

/* Stores the attempt, which the caller has claimed, and numbers it within its sample. */
gboolean oqc_store_begin_attempt (OqcStore *self, const OqcAttemptRow *attempt, guint *out_try,
                                  GError **error);

/* Replaces what the open attempt has found so far, but for photos. */
gboolean oqc_store_keep_findings (OqcStore *self, const char *attempt_id, const OqcFindingRow *rows,
                                  gsize n_rows, GError **error);
gboolean oqc_store_finish_attempt (OqcStore *self, const OqcResultRows *result, GError **error);
/* Closes as aborted each attempt that has no result and that no living program has claimed. */
gboolean oqc_store_close_interrupted (OqcStore *self, GError **error);

/* Returns: (transfer full): a UUID, version 7: unique everywhere, and in order of time. */
char *oqc_store_new_id (void);
/* Returns: (transfer full): the time as it is stored: "2026-01-31T08:00:00.000Z". */
char *oqc_store_new_time (void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcStore, oqc_store_free)
