#include "sequences/oqc-watchdog.h"

struct _OqcWatchdog
{
  GCancellable *parent, *child;
  gulong handler;
  guint64 limit_us;
  GAsyncQueue *stop;
  GThread *thread;
  gint expired;
};

static void
cancel_child (GCancellable *parent, gpointer child)
{
  g_cancellable_cancel (child);
}

static gpointer
keep_watch (gpointer data)
{
  OqcWatchdog *self = data;

  if (g_async_queue_timeout_pop (self->stop, self->limit_us) == NULL)
    {
      g_atomic_int_set (&self->expired, TRUE);
      g_cancellable_cancel (self->child);
    }
  return NULL;
}

OqcWatchdog *
oqc_watchdog_new (GCancellable *parent, gint64 limit_ns)
{
  OqcWatchdog *self = g_new (OqcWatchdog, 1);

  *self = (OqcWatchdog){ parent, g_cancellable_new (), .limit_us = limit_ns / 1000,
                         .stop = g_async_queue_new () };
  if (parent != NULL)
    self->handler = g_cancellable_connect (parent, G_CALLBACK (cancel_child), self->child, NULL);
  if (limit_ns > 0)
    self->thread = g_thread_new ("watchdog", keep_watch, self);
  return self;
}

void
oqc_watchdog_free (OqcWatchdog *self)
{
  g_async_queue_push (self->stop, self);
  g_clear_pointer (&self->thread, g_thread_join);
  g_cancellable_disconnect (self->parent, self->handler);
  g_async_queue_unref (self->stop);
  g_object_unref (self->child);
  g_free (self);
}

GCancellable *
oqc_watchdog_get_cancellable (OqcWatchdog *self)
{
  return self->child;
}

gboolean
oqc_watchdog_has_expired (OqcWatchdog *self)
{
  return g_atomic_int_get (&self->expired);
}
