/* What the files of db/sync/ share. */
#pragma once

#include "db/oqc-chain-private.h"
#include "db/sync/oqc-server.h"

/* Raise it when a record's tables change, or anything in server-*.sql does. */
#define OQC_SERVER_VERSION 1
/* About so many records go in one transaction, which keeps the line's wait for it short. */
#define OQC_BATCH_RECORDS 200

typedef struct
{
  OqcStore *store;
  OqcServer *server;
  const OqcSyncRequest *request;
  OqcSyncResult *result;
} OqcSync;

/* How far a station's records on the server are known here. The trail is a digest of them all, in
 * their order there, so it tells when the server has been restored or replaced. */
typedef struct
{
  gint64 n_records;
  char trail[33];
} OqcCursor;

/* A station, as the server has it. It owns nothing. */
typedef struct
{
  const char *id; /* the server's number for it */
  const char *station_id, *name;
  gint64 n_records;
} OqcSender;

gboolean oqc_cursor_save (OqcStore *store, const char *station_id, const OqcCursor *cursor,
                          GError **error);
void oqc_cursor_advance (OqcCursor *self, const char *digest);

/* Returns: (transfer none): @service, or if that is NULL the usual one. */
const char *oqc_sync_choose_service (const char *service);
gboolean oqc_sync_check_version (OqcServer *server, GError **error);
/* Accounts are not shared. */
gboolean oqc_sync_shares_kind (const OqcRecordKind *kind);

/* Puts this station's new links in the outbox. */
gboolean oqc_outbox_fill (OqcStore *store, GError **error);
/* Takes it that the server has none of them. */
gboolean oqc_outbox_reset (OqcStore *store, GError **error);
gboolean oqc_sync_push (OqcSync *self, OqcCursor *cursor, GError **error);

/* Takes in @sender's records after @cursor, as far as it can. Of this station's own it takes in
 * none unless it is to restore, and only crosses them off the outbox.
 * @out_obstacle: (transfer full): why it stopped early, or NULL. */
gboolean oqc_sync_pull (OqcSync *self, const OqcSender *sender, OqcCursor *cursor,
                        char **out_obstacle, GError **error);

/* Adds the row that @row stands on, as members of a JSON object that already has one. */
void oqc_wire_append_row (GString *json, sqlite3_stmt *row);
/* Binds each column of a server's row after the first to @insert. */
void oqc_wire_bind_row (sqlite3_stmt *insert, const PGresult *rows, int row);
