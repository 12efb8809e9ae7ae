/* Comparing the records with their hash chain. */
#pragma once

#include "db/oqc-store.h"

/* It owns nothing, and lasts only for the call. */
typedef struct
{
  const char *what; /* "changed", "removed" or "added"; "damaged" for the file itself */
  const char *table;
  const char *id;     /* of the record; of a link, its number or a range of them */
  int position;       /* -1 where rows have none */
  const char *detail; /* nullable: "lot L1, unit 3, try 1, step icc" */
} OqcDamage;

typedef void (*OqcDamageFunc) (gpointer data, const OqcDamage *damage);

/* Checks the file, the chain and every record; with @lot_id only that lot's or lab run's records.
 * @out_n_links: (optional): how many were checked. */
gboolean oqc_store_verify (OqcStore *self, const char *lot_id, OqcDamageFunc func, gpointer data,
                           guint *out_n_links, GError **error);

/* @out: (transfer full) (nullable): the digest of the lot's latest link, or with a NULL @lot_id the
 * station's. */
gboolean oqc_store_read_digest (OqcStore *self, const char *lot_id, char **out, GError **error);
/* This station's records that neither its backup nor the server had, when it was restored. */
gboolean oqc_store_count_unrestored (OqcStore *self, gint64 *out, GError **error);
/* @out_lot: (transfer full): NULL if no link's digest begins with @digits, else the name of its lot
 * or "". */
gboolean oqc_store_find_digest (OqcStore *self, const char *digits, char **out_lot, GError **error);
