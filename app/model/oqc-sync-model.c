/* A worker looks at the database, without the network, and each sync has a thread of its own. So a
 * silent server holds up neither the line nor the count of the backlog. */
#include "app/model/oqc-sync-model.h"

#include "app/model/oqc-worker.h"

#define LOOK_MS 1000
#define REST_PER_LOOK 20 /* a long backlog takes long to count, and is counted less often */
#define SYNC_MS 30000
#define PARTING_US 500000 /* libpq's look-up of a host's name cannot be cancelled */

typedef struct
{
  OqcSyncModel *model;
  char *service;
  GCancellable *cancellable;
  GAsyncQueue *ended; /* gets one item, once the thread has closed the database */
  OqcSyncResult result;
  GError *error;
} Run;

struct _OqcSyncModel
{
  GObject parent_instance;
  char *db_path;
  OqcWorker *worker; /* from the start to the stop */
  guint timer;       /* 0 while it looks */
  Run *run;          /* nullable */
  gint64 due_us;     /* of the next sync, on the monotonic clock */
  OqcSyncNews news;
};

G_DEFINE_FINAL_TYPE (OqcSyncModel, oqc_sync_model, G_TYPE_OBJECT)

typedef struct
{
  OqcSyncModel *model;
  gint64 n_received; /* when the clashes were last read, or -1 */
  OqcSyncStatus status;
  GPtrArray *clashes; /* NULL if they are as before */
  gint64 took_ms;
  Run *ended; /* nullable: the sync whose outcome is to be told together with this status */
} Look;

static void look (OqcSyncModel *self, Run *ended);

static void
free_run (Run *run)
{
  oqc_sync_result_clear (&run->result);
  g_clear_error (&run->error);
  g_async_queue_unref (run->ended);
  g_object_unref (run->cancellable);
  g_object_unref (run->model);
  g_free (run->service);
  g_free (run);
}

static void
finish_run (gpointer data)
{
  Run *run = data;

  if (run->model->worker != NULL)
    look (run->model, run);
  else
    free_run (run);
}

static gpointer
run_sync (gpointer data)
{
  Run *run = data;
  OqcRecords *records = oqc_records_open_as_is (run->model->db_path, &run->error);

  if (records != NULL)
    {
      oqc_sync_run (oqc_records_get_store (records),
                    &(OqcSyncRequest){ .service = run->service, .never_joins = TRUE },
                    run->cancellable, &run->result, &run->error);
      oqc_records_free (records);
    }
  g_async_queue_push (run->ended, run);
  oqc_worker_post (finish_run, run);
  return NULL;
}

static void
sync_if_due (OqcSyncModel *self)
{
  const OqcSyncStatus *status = &self->news.status;

  if (self->worker == NULL || self->run != NULL || status->service == NULL || status->is_backup
      || g_get_monotonic_time () < self->due_us)
    return;
  self->due_us = g_get_monotonic_time () + SYNC_MS * G_TIME_SPAN_MILLISECOND;
  self->run = g_new (Run, 1);
  *self->run = (Run){ g_object_ref (self), g_strdup (status->service), g_cancellable_new (),
                      g_async_queue_new () };
  self->news.is_running = TRUE;
  g_thread_unref (g_thread_new ("sync", run_sync, self->run));
}

static void
add_clash (gpointer clashes, const OqcClashRow *row)
{
  g_ptr_array_add (clashes, g_strdup (row->title));
}

static gboolean
read_status (Look *job, OqcStore *store, GError **error)
{
  if (!oqc_sync_read_status (store, &job->status, error))
    return FALSE;
  if (job->status.n_received == job->n_received)
    return TRUE;
  job->clashes = g_ptr_array_new_with_free_func (g_free);
  return oqc_sync_read_clashes (store, add_clash, job->clashes, error);
}

static gboolean
run_look (gpointer data, OqcBackend *backend, GError **error)
{
  Look *job = data;
  gint64 start_us = g_get_monotonic_time ();
  gboolean is_new = backend->records == NULL;

  /* One that was taken away is not made anew. */
  if (is_new && !oqc_records_exist (job->model->db_path))
    return TRUE;
  if (is_new)
    backend->records = oqc_records_open_as_is (job->model->db_path, error);
  if (backend->records == NULL)
    return FALSE;

  OqcStore *store = oqc_records_get_store (backend->records);
  gboolean ok = read_status (job, store, error);

  job->took_ms = (g_get_monotonic_time () - start_us) / G_TIME_SPAN_MILLISECOND;
  /* Left open, a read-only connection would keep the program's later ones read-only too. */
  if (!ok || (is_new && !oqc_store_check_writable (store, NULL)))
    oqc_backend_close (backend);
  return ok;
}

static void
forget_outcome (OqcSyncNews *news)
{
  oqc_sync_result_clear (&news->result);
  news->result = (OqcSyncResult){ 0 };
  g_clear_error (&news->error);
}

static void
take_outcome (OqcSyncModel *self, Run *run)
{
  self->run = NULL;
  self->news.is_running = FALSE;
  /* Another program that is syncing does the same work. */
  if (g_cancellable_is_cancelled (run->cancellable)
      || g_error_matches (run->error, OQC_DB_ERROR, OQC_DB_ERROR_CLAIMED))
    return;
  forget_outcome (&self->news);
  self->news.result = run->result;
  self->news.error = g_steal_pointer (&run->error);
  run->result = (OqcSyncResult){ 0 };
}

static void
take_status (OqcSyncModel *self, Look *job)
{
  g_auto (OqcSyncStatus) old = self->news.status;
  const OqcSyncStatus *now = &self->news.status;
  gboolean was_known = self->news.clashes != NULL;

  self->news.status = job->status;
  job->status = (OqcSyncStatus){ 0 };
  if (g_strcmp0 (old.service, now->service) != 0)
    {
      forget_outcome (&self->news);
      if (self->run != NULL)
        g_cancellable_cancel (self->run->cancellable);
      self->due_us = 0;
    }
  if (old.n_decisions != now->n_decisions || old.is_backup != now->is_backup)
    self->due_us = 0;
  if (job->clashes != NULL)
    {
      g_clear_pointer (&self->news.clashes, g_ptr_array_unref);
      self->news.clashes = g_steal_pointer (&job->clashes);
    }
  if (was_known && old.n_received != now->n_received)
    g_signal_emit_by_name (self, "received");
}

static void
on_timer (gpointer data)
{
  OqcSyncModel *self = data;

  self->timer = 0;
  look (self, NULL);
}

/* A database that cannot be read is left for the line or the next sync to tell of. */
static void
finish_look (gpointer data, const GError *error)
{
  g_autofree Look *job = data;
  g_autoptr (OqcSyncModel) self = job->model;

  if (self->worker != NULL)
    {
      if (job->ended != NULL)
        take_outcome (self, job->ended);
      else
        self->timer = g_timeout_add_once (
            error != NULL ? SYNC_MS
                          : (guint) CLAMP (job->took_ms * REST_PER_LOOK, LOOK_MS, SYNC_MS),
            on_timer, self);
      if (error == NULL)
        take_status (self, job);
      sync_if_due (self);
      g_signal_emit_by_name (self, "changed");
    }
  g_clear_pointer (&job->ended, free_run);
  g_clear_pointer (&job->clashes, g_ptr_array_unref);
  oqc_sync_status_clear (&job->status);
}

static void
look (OqcSyncModel *self, Run *ended)
{
  static const OqcJobFuncs funcs = { run_look, finish_look };
  Look *job = g_new (Look, 1);

  *job = (Look){ g_object_ref (self),
                 self->news.clashes != NULL ? self->news.status.n_received : -1, .ended = ended };
  oqc_worker_submit (self->worker, &funcs, job);
}

OqcSyncModel *
oqc_sync_model_new (void)
{
  return g_object_new (OQC_TYPE_SYNC_MODEL, NULL);
}

void
oqc_sync_model_start (OqcSyncModel *self, const char *db_path)
{
  if (self->worker != NULL)
    return;
  self->db_path = g_strdup (db_path);
  self->worker = oqc_worker_new ();
  look (self, NULL);
}

void
oqc_sync_model_stop (OqcSyncModel *self)
{
  Run *run = g_steal_pointer (&self->run);

  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->worker, oqc_worker_free);
  if (run == NULL)
    return;
  g_cancellable_cancel (run->cancellable);
  g_async_queue_timeout_pop (run->ended, PARTING_US);
}

void
oqc_sync_model_sync_now (OqcSyncModel *self)
{
  self->due_us = 0;
  sync_if_due (self);
  g_signal_emit_by_name (self, "changed");
}

const OqcSyncNews *
oqc_sync_model_get_news (OqcSyncModel *self)
{
  return &self->news;
}

static void
oqc_sync_model_finalize (GObject *object)
{
  OqcSyncModel *self = OQC_SYNC_MODEL (object);

  forget_outcome (&self->news);
  oqc_sync_status_clear (&self->news.status);
  g_clear_pointer (&self->news.clashes, g_ptr_array_unref);
  g_free (self->db_path);
  G_OBJECT_CLASS (oqc_sync_model_parent_class)->finalize (object);
}

static void
oqc_sync_model_class_init (OqcSyncModelClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_sync_model_finalize;
  g_signal_new ("changed", OQC_TYPE_SYNC_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                0);
  g_signal_new ("received", OQC_TYPE_SYNC_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
}

static void
oqc_sync_model_init (OqcSyncModel *self)
{
}
