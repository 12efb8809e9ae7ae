/* Sharing records with the plant's PostgreSQL server; docs/sync.md gives the method. These block,
 * and may be cancelled or killed anywhere. None holds the database's write lock while it waits for
 * the network. */
#pragma once

#include "db/oqc-store.h"

#include <gio/gio.h>

#define OQC_SYNC_ERROR (oqc_sync_error_quark ())
GQuark oqc_sync_error_quark (void);

typedef enum
{
  OQC_SYNC_ERROR_SERVICE,     /* that is no name of a service */
  OQC_SYNC_ERROR_UNREACHABLE, /* trying again later may do */
  OQC_SYNC_ERROR_REFUSED,     /* somebody has to set something right */
} OqcSyncError;

typedef struct
{
  const char *service;  /* of libpq; NULL for the one last used, else $PGSERVICE, else "oqc" */
  gboolean simulated;   /* send simulated records too */
  gboolean restore;     /* take back what the server has of this station, and its database lacks */
  gboolean never_joins; /* a database that leaves meanwhile stays without a server */
} OqcSyncRequest;

/* A clock that is further out is worth a warning. */
#define OQC_SYNC_CLOCK_TOLERANCE_S 60

typedef struct
{
  gint64 n_sent, n_received; /* records */
  double clock_ahead_s;      /* of this computer, against the server */
  GPtrArray *problems;       /* of text: why some records were left; nullable until it has run */
} OqcSyncResult;

/* Makes the tables, views and roles, or brings them up to date. */
gboolean oqc_sync_init_server (const char *service, GCancellable *cancellable, GError **error);

/* Sends what the server lacks, and receives what @store lacks.
 * @out, zeroed before, says how far it got, also if it fails. */
gboolean oqc_sync_run (OqcStore *store, const OqcSyncRequest *request, GCancellable *cancellable,
                       OqcSyncResult *out, GError **error);
void oqc_sync_result_clear (OqcSyncResult *self);

/* Forgets the server. All records stay. */
gboolean oqc_sync_leave (OqcStore *store, GError **error);

typedef struct
{
  char *service;      /* NULL if this database has no server; its counts are then 0 */
  char *synced_at;    /* nullable: when a sync last left nothing undone */
  gboolean is_backup; /* it takes no records until it is restored */
  gint64 n_waiting;   /* real records that the server lacks */
  gint64 n_kept;      /* simulated ones, and those of lots that may yet turn out so */
  gint64 n_stations;  /* whose records are here */
  gint64 n_received;  /* other stations' records */
  gint64 n_decisions; /* verdicts and events, of all stations */
} OqcSyncStatus;

/* Without the network. @out is zeroed before. */
gboolean oqc_sync_read_status (OqcStore *store, OqcSyncStatus *out, GError **error);
void oqc_sync_status_clear (OqcSyncStatus *self);

/* A lot or lab run whose name another station has used too. It lasts only for the call. */
typedef struct
{
  const char *kind; /* "lot" or "run" */
  const char *name, *title, *station_name;
} OqcClashRow;

gboolean oqc_sync_read_clashes (OqcStore *store,
                                void (*func) (gpointer data, const OqcClashRow *row), gpointer data,
                                GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcSyncResult, oqc_sync_result_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcSyncStatus, oqc_sync_status_clear)
