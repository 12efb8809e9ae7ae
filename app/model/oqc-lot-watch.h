/* Looks every second or two for what another program has decided about the lot under inspection. */
#pragma once

#include "app/model/oqc-worker.h"

typedef struct _OqcLotWatch OqcLotWatch;

/* In the main context, whether or not @lot has changed. */
typedef void (*OqcLotSeenFunc) (gpointer data, OqcLot *lot);

/* @worker has begun an inspection. Returns: (transfer full) */
OqcLotWatch *oqc_lot_watch_start (OqcWorker *worker, OqcLotSeenFunc func, gpointer data);
/* Frees it; @func is not called again. */
void oqc_lot_watch_stop (OqcLotWatch *self);
