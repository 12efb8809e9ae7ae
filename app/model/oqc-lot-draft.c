#include "app/model/oqc-lot-draft.h"

#include "app/files/oqc-serial-list.h"
#include "app/model/oqc-briefing.h"
#include "app/model/oqc-wording.h"
#include "app/oqc-app-error.h"

struct _OqcLotDraft
{
  GObject parent_instance;
  OqcWorker *worker;
  int n_updates; /* atomic: the worker skips all but the latest */
  OqcProfile *profile;
  OqcLot *preview;
  char *suspended_class;
  char *problem;
};

G_DEFINE_FINAL_TYPE (OqcLotDraft, oqc_lot_draft, G_TYPE_OBJECT)

static guint changed_signal;

typedef struct
{
  OqcLotDraft *self;
  OqcLotEntry *entry;
  guint number;

  OqcLotOrder order;
  OqcLot *preview;
  char *suspended_class;
} PreviewJob;

OqcLotEntry *
oqc_lot_entry_copy (const OqcLotEntry *self)
{
  OqcLotEntry *copy = g_new (OqcLotEntry, 1);

  *copy = (OqcLotEntry){
    g_strdup (self->part), g_strdup (self->bus),      g_strdup (self->supply),
    g_strdup (self->size), g_strdup (self->supplier), g_strdup (self->serials_path),
    self->tests_all
  };
  return copy;
}

void
oqc_lot_entry_free (OqcLotEntry *copy)
{
  const char *texts[] = { copy->part, copy->bus,      copy->supply,
                          copy->size, copy->supplier, copy->serials_path };

  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    g_free ((char *) texts[i]);
  g_free (copy);
}

static gboolean
has_serials (const OqcLotEntry *entry)
{
  return entry->serials_path != NULL && *entry->serials_path != '\0';
}

gboolean
oqc_lot_order_read (OqcLotOrder *self, const OqcLotEntry *entry, OqcEquipment *equipment,
                    GError **error)
{
  g_autofree char *digits = g_strstrip (g_strdup (entry->size));
  guint64 size = 0;

  if (oqc_intake_choose_profile (&self->request, equipment, entry->part, entry->bus, entry->supply,
                                 error)
      == NULL)
    return FALSE;
  if ((*digits != '\0' || !has_serials (entry))
      && !g_ascii_string_to_unsigned (digits, 10, 0, G_MAXINT, &size, NULL))
    return oqc_app_refuse (error, "give the lot size as a number of units, such as 400");
  if (has_serials (entry))
    self->serials = oqc_serial_list_read (entry->serials_path, NULL, error);

  self->request.size = size;
  self->request.serials = (const char *const *) self->serials;
  self->request.supplier = entry->supplier;
  self->request.standard = entry->tests_all ? OQC_STANDARD_ALL : NULL;
  return self->serials != NULL || !has_serials (entry);
}

void
oqc_lot_order_clear (OqcLotOrder *self)
{
  g_clear_pointer (&self->request.profile, oqc_profile_unref);
  g_clear_pointer (&self->serials, g_strfreev);
}

static gboolean
is_latest (const PreviewJob *job)
{
  return job->number == (guint) g_atomic_int_get (&job->self->n_updates);
}

static gboolean
run_preview (gpointer data, OqcBackend *backend, GError **error)
{
  PreviewJob *job = data;
  const OqcLotEntry *entry = job->entry;

  if (!is_latest (job) || backend->equipment == NULL)
    return TRUE;
  if (*entry->size == '\0' && !has_serials (entry))
    return oqc_intake_choose_profile (&job->order.request, backend->equipment, entry->part,
                                      entry->bus, entry->supply, error)
           != NULL;
  if (oqc_lot_order_read (&job->order, entry, backend->equipment, error))
    job->preview = oqc_intake_preview_lot (backend->records, &job->order.request, error);
  if (job->preview != NULL && job->preview->discontinued != NULL)
    job->suspended_class =
        oqc_briefing_find_suspended_class (backend->records, job->preview, job->preview->simulated);
  return job->preview != NULL;
}

static void
forget_preview (OqcLotDraft *self)
{
  g_clear_pointer (&self->profile, oqc_profile_unref);
  g_clear_pointer (&self->preview, oqc_lot_unref);
  g_clear_pointer (&self->suspended_class, g_free);
  g_clear_pointer (&self->problem, g_free);
}

static void
finish_preview (gpointer data, const GError *error)
{
  g_autofree PreviewJob *job = data;
  g_autoptr (OqcLotDraft) self = job->self;

  if (is_latest (job))
    {
      forget_preview (self);
      self->profile = g_steal_pointer (&job->order.request.profile);
      self->preview = g_steal_pointer (&job->preview);
      self->suspended_class = g_steal_pointer (&job->suspended_class);
      self->problem = error != NULL ? oqc_wording_capitalize (error->message) : NULL;
      g_signal_emit (self, changed_signal, 0);
    }
  g_clear_pointer (&job->preview, oqc_lot_unref);
  g_free (job->suspended_class);
  oqc_lot_order_clear (&job->order);
  oqc_lot_entry_free (job->entry);
}

void
oqc_lot_draft_update (OqcLotDraft *self, const OqcLotEntry *entry)
{
  static const OqcJobFuncs funcs = { run_preview, finish_preview };
  PreviewJob *job = g_new0 (PreviewJob, 1);

  job->self = g_object_ref (self);
  job->entry = oqc_lot_entry_copy (entry);
  job->number = g_atomic_int_add (&self->n_updates, 1) + 1;
  oqc_worker_submit (self->worker, &funcs, job);
}

const OqcProfile *
oqc_lot_draft_get_profile (OqcLotDraft *self)
{
  return self->profile;
}

OqcLot *
oqc_lot_draft_get_preview (OqcLotDraft *self)
{
  return self->preview;
}

const char *
oqc_lot_draft_get_suspended_class (OqcLotDraft *self)
{
  return self->suspended_class;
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
