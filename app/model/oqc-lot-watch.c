#include "app/model/oqc-lot-watch.h"

#define INTERVAL_MS 1500

struct _OqcLotWatch
{
  OqcWorker *worker;
  OqcLotSeenFunc func; /* NULL once stopped */
  gpointer data;
  guint timer; /* 0 while the worker has the job */
  OqcLot *seen;
};

static void look (gpointer data);

static gboolean
run_look (gpointer data, OqcBackend *backend, GError **error)
{
  OqcLotWatch *self = data;

  /* A failure is left for the next unit, which meets it too and says so. */
  if (backend->inspection != NULL && oqc_inspection_refresh (backend->inspection, NULL))
    self->seen = oqc_lot_ref (oqc_inspection_get_lot (backend->inspection));
  return TRUE;
}

static void
finish_look (gpointer data, const GError *error)
{
  OqcLotWatch *self = data;
  g_autoptr (OqcLot) seen = g_steal_pointer (&self->seen);

  if (self->func == NULL)
    {
      g_free (self);
      return;
    }
  self->timer = g_timeout_add_once (INTERVAL_MS, look, self);
  if (seen != NULL)
    self->func (self->data, seen);
}

static void
look (gpointer data)
{
  static const OqcJobFuncs funcs = { run_look, finish_look };
  OqcLotWatch *self = data;

  self->timer = 0;
  oqc_worker_submit (self->worker, &funcs, self);
}

OqcLotWatch *
oqc_lot_watch_start (OqcWorker *worker, OqcLotSeenFunc func, gpointer data)
{
  OqcLotWatch *self = g_new (OqcLotWatch, 1);

  *self = (OqcLotWatch){ worker, func, data, g_timeout_add_once (INTERVAL_MS, look, self) };
  return self;
}

void
oqc_lot_watch_stop (OqcLotWatch *self)
{
  self->func = NULL;
  if (self->timer == 0)
    return;
  g_source_remove (self->timer);
  g_free (self);
}
