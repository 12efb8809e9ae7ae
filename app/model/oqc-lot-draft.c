#include "app/model/oqc-lot-draft.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-app-error.h"

struct _OqcLotDraft
{
  GObject parent_instance;
  OqcWorker *worker;
  guint n_pending;
  OqcProfile *profile;
  char *plan;
  char *problem;
};

G_DEFINE_FINAL_TYPE (OqcLotDraft, oqc_lot_draft, G_TYPE_OBJECT)

static guint changed_signal;

typedef struct
{
  OqcLotDraft *self;
  char *part, *bus, *supply, *size;

  OqcProfile *profile;
  char *plan;
} PreviewJob;

gboolean
oqc_lot_draft_parse_size (const char *text, guint *out, GError **error)
{
  g_autofree char *digits = g_strstrip (g_strdup (text));
  guint64 size;

  if (!g_ascii_string_to_unsigned (digits, 10, 0, G_MAXINT, &size, NULL))
    return oqc_app_refuse (error, "give the lot size as a number of units, such as 400");
  *out = size;
  return TRUE;
}

static gboolean
run_preview (gpointer data, OqcBackend *backend, GError **error)
{
  PreviewJob *job = data;
  g_autoptr (GArray) tallies = NULL;
  g_autofree char *plan = NULL, *doubt = NULL;
  guint size = 0;

  if (backend->equipment == NULL)
    return TRUE;
  job->profile =
      oqc_equipment_load_profile (backend->equipment, job->part, job->bus, job->supply, error);
  if (job->profile == NULL)
    return FALSE;
  if (*job->size == '\0')
    return TRUE;
  if (!oqc_lot_draft_parse_size (job->size, &size, error))
    return FALSE;
  tallies = oqc_lot_plan_classes (job->profile, NULL, size, OQC_SEVERITY_NORMAL, error);
  if (tallies == NULL)
    return FALSE;
  plan = oqc_wording_plan (tallies, size);
  doubt = oqc_wording_plan_doubt (tallies);
  job->plan = g_strjoin ("\n", plan, doubt, NULL);
  return TRUE;
}

static void
forget_preview (OqcLotDraft *self)
{
  g_clear_pointer (&self->profile, oqc_profile_unref);
  g_clear_pointer (&self->plan, g_free);
  g_clear_pointer (&self->problem, g_free);
}

static void
finish_preview (gpointer data, const GError *error)
{
  g_autofree PreviewJob *job = data;
  g_autoptr (OqcLotDraft) self = job->self;

  forget_preview (self);
  self->profile = job->profile;
  self->plan = job->plan;
  self->problem = error != NULL ? oqc_wording_capitalize (error->message) : NULL;
  if (--self->n_pending == 0)
    g_signal_emit (self, changed_signal, 0);

  g_free (job->part);
  g_free (job->bus);
  g_free (job->supply);
  g_free (job->size);
}

void
oqc_lot_draft_update (OqcLotDraft *self, const OqcLotEntry *entry)
{
  static const OqcJobFuncs funcs = { run_preview, finish_preview };
  PreviewJob *job = g_new0 (PreviewJob, 1);

  job->self = g_object_ref (self);
  job->part = g_strdup (entry->part);
  job->bus = g_strdup (entry->bus);
  job->supply = g_strdup (entry->supply);
  job->size = g_strdup (entry->size);
  self->n_pending++;
  oqc_worker_submit (self->worker, &funcs, job);
}

const OqcProfile *
oqc_lot_draft_get_profile (OqcLotDraft *self)
{
  return self->profile;
}

const char *
oqc_lot_draft_get_plan (OqcLotDraft *self)
{
  return self->plan;
}

const char *
oqc_lot_draft_get_problem (OqcLotDraft *self)
{
  return self->problem;
}

static void
oqc_lot_draft_finalize (GObject *object)
{
  forget_preview (OQC_LOT_DRAFT (object));
  G_OBJECT_CLASS (oqc_lot_draft_parent_class)->finalize (object);
}

static void
oqc_lot_draft_class_init (OqcLotDraftClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_lot_draft_finalize;
  changed_signal = g_signal_new ("changed", OQC_TYPE_LOT_DRAFT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
oqc_lot_draft_init (OqcLotDraft *self)
{
}

OqcLotDraft *
oqc_lot_draft_new (OqcWorker *worker)
{
  OqcLotDraft *self = g_object_new (OQC_TYPE_LOT_DRAFT, NULL);

  self->worker = worker;
  return self;
}
