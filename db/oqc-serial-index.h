/* Narrows a search for a text within serial numbers down to a few batches of them. The tables are
 * those of db/migrations/005.sql. */
#pragma once

#include "db/oqc-store-private.h"

/* The FROM and WHERE for the serial numbers of batch ?1. */
#define OQC_TRIED_BATCH_SQL " FROM attempts WHERE rowid BETWEEN ?1 * 256 + 1 AND ?1 * 256 + 256"
#define OQC_LISTED_BATCH_SQL                                                                       \
  " FROM serial_batches CROSS JOIN lot_serials AS list USING (lot_id)"                             \
  " WHERE listed = 1 AND batch = ?1 AND position BETWEEN start AND start + 255"

typedef enum
{
  OQC_SERIALS_TRIED,
  OQC_SERIALS_LISTED,
} OqcSerialsOf;

/* Within the transaction that stored a record of @kind. */
gboolean oqc_serial_index_update (OqcStore *store, const char *kind, const char *lot_id,
                                  GError **error);
/* For a database that had no index. */
gboolean oqc_serial_index_fill (OqcStore *store, GError **error);

/* Sets @out_enough to end the visit. */
typedef gboolean (*OqcBatchFunc) (gpointer data, gint64 batch, gboolean *out_enough,
                                  GError **error);

/* Within a transaction, visits each batch that may have @text in a serial number, in any case of
 * ASCII letters, newest first. */
gboolean oqc_serial_index_visit (OqcStore *store, OqcSerialsOf of, const char *text,
                                 OqcBatchFunc func, gpointer data, GError **error);
