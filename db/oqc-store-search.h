/* Looking things up across lots. Rows last only for the call. */
#pragma once

#include "db/oqc-store.h"

/* A try at a unit, or a place in a lot's list of serials where no unit of that lot was tried. */
typedef struct
{
  const char *serial, *part;
  const char *lot_name; /* NULL outside a lot */
  guint sample;         /* 0 outside a lot, and where there was no try */
  const char *outcome;  /* NULL where there was no try */
  const char *at;       /* when it was tried, or its lot opened */
  gboolean counts, voided, simulated;
  const char *try_id; /* NULL where there was no try */
} OqcSerialHitRow;

typedef void (*OqcSerialHitFunc) (gpointer data, const OqcSerialHitRow *row);

/* Visits at most @most whose serial contains @text, in any case of ASCII letters: those that equal
 * it first, and then the newest. If one equals it, only those that begin with it are sought. Of a
 * list that has too many, it gives the first in the list's order. */
gboolean oqc_store_find_serials (OqcStore *self, const char *text, guint most,
                                 OqcSerialHitFunc func, gpointer data, GError **error);

/* That search reads every serial number that is not yet in an index. This adds some more to it, in
 * a short transaction. While it sets @out_more, call it again after a pause in which other programs
 * can write. It leaves the work to another program that has begun it. */
gboolean oqc_store_index_serials (OqcStore *self, gboolean *out_more, GError **error);

/* Whether any lot is another station's. */
gboolean oqc_store_has_foreign_lots (OqcStore *self, gboolean *out, GError **error);
