/* Narrows a search for a text within serial numbers down to a few batches of them. The tables are
 * those of db/migrations/005.sql. */
#pragma once

#include "db/oqc-store-private.h"

/* Each is a FROM and a WHERE, for the serial numbers of batch ?1 or those after the mark ?1. */
#define OQC_TRIED_BATCH_SQL " FROM attempts WHERE rowid BETWEEN ?1 * 256 + 1 AND ?1 * 256 + 256"
#define OQC_LISTED_BATCH_SQL                                                                       \
  " FROM serial_batches CROSS JOIN lot_serials AS list USING (lot_id)"                             \
  " WHERE batch = ?1 AND position BETWEEN start AND start + 255"
#define OQC_TRIED_REST_SQL " FROM attempts WHERE rowid > ?1"
#define OQC_LISTED_REST_SQL                                                                        \
  " FROM lots NOT INDEXED CROSS JOIN lot_serials AS list ON lot_id = id WHERE lots.rowid > ?1"

/* The least number for a batch of a list that was opened in the second of the column "at". */
#define OQC_FIRST_LISTED_BATCH_SQL "max(coalesce(unixepoch(at), 0), 0) << 16"

typedef enum
{
  OQC_SERIALS_TRIED,
  OQC_SERIALS_LISTED,
} OqcSerialsOf;

/* A list after the mark may also be in the index, in part. */
gboolean oqc_serial_index_read_mark (OqcStore *store, OqcSerialsOf of, gint64 *out, GError **error);

/* Sets @out_enough to end the visit. */
typedef gboolean (*OqcBatchFunc) (gpointer data, gint64 batch, gboolean *out_enough,
                                  GError **error);

/* Within the transaction that read @mark, visits each batch that may have @text in a serial number,
 * in any case of ASCII letters, newest first. */
gboolean oqc_serial_index_visit (OqcStore *store, OqcSerialsOf of, gint64 mark, const char *text,
                                 OqcBatchFunc func, gpointer data, GError **error);
