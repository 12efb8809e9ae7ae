/* A connection to PostgreSQL that can be cancelled, and that gives up on a silent server. */
#pragma once

#include "db/sync/oqc-sync.h"

#include <libpq-fe.h>

typedef struct _OqcServer OqcServer;

/* Everything else, passwords and TLS too, is libpq's to find. Returns: (transfer full) */
OqcServer *oqc_server_connect (const char *service, GCancellable *cancellable, GError **error);
void oqc_server_free (OqcServer *self);

/* Ends with the texts for $1 and so on, and NULL. Without any, @sql may be a script.
 * Returns: (transfer full): the last statement's rows. */
PGresult *oqc_server_ask (OqcServer *self, GError **error, const char *sql,
                          ...) G_GNUC_NULL_TERMINATED;

/* Returns: (transfer none): NULL for NULL. */
const char *oqc_server_text (const PGresult *rows, int row, int column);
gint64 oqc_server_number (const PGresult *rows, int row, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcServer, oqc_server_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (PGresult, PQclear)
