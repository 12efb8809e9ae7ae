/* A thread on which models touch the database, profiles and hardware. Only the station model's
 * opens the bench. */
#pragma once

#include "app/station/oqc-inspection.h"

typedef struct _OqcWorker OqcWorker;

/* What only the worker's thread may touch. Each is NULL until a job opens it. */
typedef struct
{
  OqcRecords *records;
  OqcEquipment *equipment;
  OqcInspection *inspection;
} OqcBackend;

typedef struct
{
  /* On the worker's thread. */
  gboolean (*run) (gpointer job, OqcBackend *backend, GError **error);
  /* Afterwards, in the main context. @error is NULL if run() succeeded. It frees @job. */
  void (*finish) (gpointer job, const GError *error);
} OqcJobFuncs;

/* Returns: (transfer full) */
OqcWorker *oqc_worker_new (void);
/* Waits for the jobs that are left, and closes the backend. */
void oqc_worker_free (OqcWorker *self);

/* Jobs run, and finish, in the order submitted. @funcs must be static. */
void oqc_worker_submit (OqcWorker *self, const OqcJobFuncs *funcs, gpointer job);
/* Blocks until every job has run. They still finish in the main context. */
void oqc_worker_wait (OqcWorker *self);
/* From a running job: calls @func in the main context, in order and before the job finishes. */
void oqc_worker_post (GSourceOnceFunc func, gpointer data);

/* Releases the lot and closes the bench, but keeps the records open. */
void oqc_backend_release_bench (OqcBackend *self);
void oqc_backend_close (OqcBackend *self);
