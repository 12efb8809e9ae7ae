#include "app/model/oqc-worker.h"

struct _OqcWorker
{
  GThreadPool *thread;
  OqcBackend backend;
};

typedef struct
{
  const OqcJobFuncs *funcs;
  gpointer job;
  GError *error;
} Ticket;

typedef struct
{
  GSourceOnceFunc func;
  gpointer data;
} Message;

void
oqc_backend_release_bench (OqcBackend *self)
{
  g_clear_pointer (&self->inspection, oqc_inspection_free);
  g_clear_pointer (&self->equipment, oqc_equipment_free);
}

void
oqc_backend_close (OqcBackend *self)
{
  oqc_backend_release_bench (self);
  g_clear_pointer (&self->records, oqc_records_free);
}

static gboolean
deliver (gpointer data)
{
  Message *message = data;

  message->func (message->data);
  return G_SOURCE_REMOVE;
}

void
oqc_worker_post (GSourceOnceFunc func, gpointer data)
{
  Message *message = g_new (Message, 1);

  *message = (Message){ func, data };
  /* Ahead of drawing, so that a slow screen cannot hold back "powered, do not remove". */
  g_idle_add_full (G_PRIORITY_DEFAULT, deliver, message, g_free);
}

static void
finish_ticket (gpointer data)
{
  g_autofree Ticket *ticket = data;

  ticket->funcs->finish (ticket->job, ticket->error);
  g_clear_error (&ticket->error);
}

static void
run_ticket (gpointer data, gpointer backend)
{
  Ticket *ticket = data;

  ticket->funcs->run (ticket->job, backend, &ticket->error);
  oqc_worker_post (finish_ticket, ticket);
}

OqcWorker *
oqc_worker_new (void)
{
  OqcWorker *self = g_new0 (OqcWorker, 1);

  self->thread = g_thread_pool_new (run_ticket, &self->backend, 1, TRUE, NULL);
  return self;
}

void
oqc_worker_free (OqcWorker *self)
{
  g_thread_pool_free (self->thread, FALSE, TRUE);
  oqc_backend_close (&self->backend);
  g_free (self);
}

static gboolean
run_marker (gpointer reached, OqcBackend *backend, GError **error)
{
  g_async_queue_push (reached, backend);
  return TRUE;
}

static void
finish_marker (gpointer reached, const GError *error)
{
  g_async_queue_unref (reached);
}

void
oqc_worker_wait (OqcWorker *self)
{
  static const OqcJobFuncs funcs = { run_marker, finish_marker };
  g_autoptr (GAsyncQueue) reached = g_async_queue_new ();

  oqc_worker_submit (self, &funcs, g_async_queue_ref (reached));
  g_async_queue_pop (reached);
}

void
oqc_worker_submit (OqcWorker *self, const OqcJobFuncs *funcs, gpointer job)
{
  Ticket *ticket = g_new (Ticket, 1);

  *ticket = (Ticket){ funcs, job, NULL };
  g_thread_pool_push (self->thread, ticket, NULL);
}
