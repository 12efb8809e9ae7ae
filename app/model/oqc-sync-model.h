/* Keeps a database that has joined a server in step with it, in the background. It sends nothing
 * simulated and restores nothing. Main context only.
 *
 * Signals: "changed"; "received", when other stations' records have come, by whatever program. */
#pragma once

#include "db/sync/oqc-sync.h"

/* What is known of the sync. */
typedef struct
{
  OqcSyncStatus status;
  GPtrArray *clashes; /* nullable; of text: the NAME@STATION of each lot and run that has one */
  gboolean is_running;
  /* Of the last sync that ended: */
  OqcSyncResult result; /* its problems are NULL until one has */
  GError *error;        /* nullable */
} OqcSyncNews;

#define OQC_TYPE_SYNC_MODEL (oqc_sync_model_get_type ())
G_DECLARE_FINAL_TYPE (OqcSyncModel, oqc_sync_model, OQC, SYNC_MODEL, GObject)

/* Returns: (transfer full) */
OqcSyncModel *oqc_sync_model_new (void);
/* Once the database at @db_path, as oqc_records_open() takes it, is there. Later calls do nothing.
 */
void oqc_sync_model_start (OqcSyncModel *self, const char *db_path);
/* For good; due before the last unref. It cancels a sync, and blocks for half a second at most if
 * that does not end. */
void oqc_sync_model_stop (OqcSyncModel *self);

/* At once, or after the one that is running. */
void oqc_sync_model_sync_now (OqcSyncModel *self);
/* Returns: borrowed until the next signal. */
const OqcSyncNews *oqc_sync_model_get_news (OqcSyncModel *self);
