#include "app/model/review/oqc-query.h"

#include "app/model/oqc-wording.h"
#include "app/model/oqc-worker.h"

/* A program that waits to write tries every 100 ms at least, so it gets in. */
#define PAUSE_BEFORE_TURN_MS 150

struct _OqcQuery
{
  GObject parent_instance;
  const OqcQueryKind *kind;
  char *db_path;
  OqcWorker *worker; /* from the first run on */
  GStrv arguments;
  int latest_run; /* atomic */
  gboolean busy;
  gpointer answer;
  char *problem;
  guint turn_timer;
  gboolean in_turn;
};

G_DEFINE_FINAL_TYPE (OqcQuery, oqc_query, G_TYPE_OBJECT)

typedef struct
{
  OqcQuery *query;
  int number;
  GStrv arguments;
  gpointer answer;
} Run;

typedef struct
{
  OqcQuery *query;
  gboolean wants_another;
} Turn;

static void plan_turn (OqcQuery *self);

static gboolean
take_turn (gpointer data, OqcBackend *backend, GError **error)
{
  Turn *turn = data;

  turn->wants_another = turn->query->kind->prepare_next (backend->records);
  return TRUE;
}

static void
finish_turn (gpointer data, const GError *error)
{
  g_autofree Turn *turn = data;
  g_autoptr (OqcQuery) self = turn->query;

  self->in_turn = FALSE;
  if (turn->wants_another)
    plan_turn (self);
}

static void
submit_turn (gpointer data)
{
  static const OqcJobFuncs funcs = { take_turn, finish_turn };
  OqcQuery *self = data;
  Turn *turn = g_new0 (Turn, 1);

  turn->query = g_object_ref (self);
  self->turn_timer = 0;
  self->in_turn = TRUE;
  oqc_worker_submit (self->worker, &funcs, turn);
}

static void
plan_turn (OqcQuery *self)
{
  if (self->turn_timer == 0 && !self->in_turn)
    self->turn_timer = g_timeout_add_once (PAUSE_BEFORE_TURN_MS, submit_turn, self);
}

static gboolean
is_latest (const Run *run)
{
  return run->number == g_atomic_int_get (&run->query->latest_run);
}

static gboolean
load (gpointer data, OqcBackend *backend, GError **error)
{
  Run *run = data;

  if (!is_latest (run))
    return TRUE;
  if (backend->records == NULL)
    backend->records = oqc_records_open (run->query->db_path, error);
  if (backend->records != NULL)
    run->answer =
        run->query->kind->load (backend->records, (const char *const *) run->arguments, error);
  return run->answer != NULL;
}

static void
finish (gpointer data, const GError *error)
{
  g_autofree Run *run = data;
  g_autoptr (OqcQuery) self = run->query;
  gpointer unwanted = run->answer;

  if (is_latest (run))
    {
      unwanted = self->answer;
      self->answer = run->answer;
      self->busy = FALSE;
      g_free (self->problem);
      self->problem = oqc_wording_problem (error);
      if (self->answer != NULL && self->kind->prepare_next != NULL)
        plan_turn (self);
      g_signal_emit_by_name (self, "changed");
    }
  if (unwanted != NULL)
    self->kind->free (unwanted);
  g_strfreev (run->arguments);
}

OqcQuery *
oqc_query_new (const char *db_path, const OqcQueryKind *kind)
{
  OqcQuery *self = g_object_new (OQC_TYPE_QUERY, NULL);

  self->db_path = g_strdup (db_path);
  self->kind = kind;
  return self;
}

void
oqc_query_run (OqcQuery *self, const char *const *arguments)
{
  static const OqcJobFuncs funcs = { load, finish };
  Run *run = g_new (Run, 1);

  *run = (Run){ g_object_ref (self), g_atomic_int_add (&self->latest_run, 1) + 1,
                g_strdupv (arguments != NULL ? (GStrv) arguments : self->arguments) };
  g_strfreev (self->arguments);
  self->arguments = g_strdupv (run->arguments);
  self->busy = TRUE;
  if (self->worker == NULL)
    self->worker = oqc_worker_new ();
  oqc_worker_submit (self->worker, &funcs, run);
  g_signal_emit_by_name (self, "changed");
}

void
oqc_query_set_subject (OqcQuery *self, const char *subject)
{
  g_return_if_fail (self->arguments[0] != NULL);

  g_free (self->arguments[0]);
  self->arguments[0] = g_strdup (subject);
}

gboolean
oqc_query_is_busy (OqcQuery *self)
{
  return self->busy;
}

gpointer
oqc_query_get_answer (OqcQuery *self)
{
  return self->answer;
}

const char *
oqc_query_get_problem (OqcQuery *self)
{
  return self->problem;
}

static void
oqc_query_finalize (GObject *object)
{
  OqcQuery *self = OQC_QUERY (object);

  g_clear_handle_id (&self->turn_timer, g_source_remove);
  g_clear_pointer (&self->worker, oqc_worker_free);
  g_clear_pointer (&self->answer, self->kind->free);
  g_strfreev (self->arguments);
  g_free (self->db_path);
  g_free (self->problem);
  G_OBJECT_CLASS (oqc_query_parent_class)->finalize (object);
}

static void
oqc_query_class_init (OqcQueryClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_query_finalize;
  g_signal_new ("changed", OQC_TYPE_QUERY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
oqc_query_init (OqcQuery *self)
{
  self->arguments = g_new0 (char *, 1);
}
