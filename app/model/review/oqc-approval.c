#include "app/model/review/oqc-approval.h"

#include "app/model/oqc-wording.h"
#include "app/model/oqc-worker.h"

struct _OqcApproval
{
  GObject parent_instance;
  OqcWorker *worker;
  char *db_path;
  OqcEngineerAction *action;
  OqcApprovalStage stage;
  gboolean has_engineer;
  char *problem;
  OqcField field;
};

G_DEFINE_FINAL_TYPE (OqcApproval, oqc_approval, G_TYPE_OBJECT)

typedef struct
{
  OqcApproval *approval;
  gboolean acts; /* else it looks for an engineer, and acts only if nothing is to be asked */
  OqcPassword *answers[OQC_N_FIELDS];
  gboolean has_engineer;
  OqcField field;
} Job;

static gboolean
look_for_engineer (Job *job, OqcRecords *records, GError **error)
{
  g_autoptr (GPtrArray) people = oqc_people_list (records, error);

  if (people != NULL)
    job->has_engineer = oqc_people_has_engineer (people);
  return people != NULL;
}

static gboolean
asks_nothing (const Job *job)
{
  for (OqcField field = 0; field < OQC_N_FIELDS; field++)
    if (oqc_engineer_action_asks (job->approval->action, field, job->has_engineer))
      return FALSE;
  return TRUE;
}

static gboolean
run_job (gpointer data, OqcBackend *backend, GError **error)
{
  Job *job = data;

  if (backend->records == NULL)
    backend->records = oqc_records_open (job->approval->db_path, error);
  if (backend->records == NULL)
    return FALSE;
  if (!job->acts)
    {
      if (!look_for_engineer (job, backend->records, error))
        return FALSE;
      job->acts = asks_nothing (job);
      if (!job->acts)
        return TRUE;
    }
  if (oqc_engineer_action_perform (job->approval->action, backend->records, job->has_engineer,
                                   (const char *const *) job->answers, &job->field, error))
    return TRUE;
  /* The first engineer may have been added, here or elsewhere. */
  look_for_engineer (job, backend->records, NULL);
  return FALSE;
}

static void
finish_job (gpointer data, const GError *error)
{
  g_autofree Job *job = data;
  g_autoptr (OqcApproval) self = job->approval;

  for (guint i = 0; i < OQC_N_FIELDS; i++)
    g_clear_pointer (&job->answers[i], oqc_password_free);
  self->has_engineer = job->has_engineer;
  self->field = job->field;
  self->problem = oqc_wording_problem (error);
  self->stage = job->acts && error == NULL ? OQC_APPROVAL_DONE : OQC_APPROVAL_ASKING;
  g_signal_emit_by_name (self, "changed");
}

static void
start_job (OqcApproval *self, const char *const *answers)
{
  static const OqcJobFuncs funcs = { run_job, finish_job };
  Job *job = g_new (Job, 1);

  *job = (Job){ g_object_ref (self), answers != NULL, { NULL }, self->has_engineer, OQC_N_FIELDS };
  for (guint i = 0; answers != NULL && i < OQC_N_FIELDS; i++)
    job->answers[i] = g_strdup (answers[i]);
  oqc_worker_submit (self->worker, &funcs, job);
}

OqcApproval *
oqc_approval_new (const char *db_path, const OqcEngineerAction *action)
{
  OqcApproval *self = g_object_new (OQC_TYPE_APPROVAL, NULL);

  self->db_path = g_strdup (db_path);
  self->action = oqc_engineer_action_copy (action);
  start_job (self, NULL);
  return self;
}

OqcApprovalStage
oqc_approval_get_stage (OqcApproval *self)
{
  return self->stage;
}

gboolean
oqc_approval_asks (OqcApproval *self, OqcField field)
{
  return oqc_engineer_action_asks (self->action, field, self->has_engineer);
}

const char *
oqc_approval_get_problem (OqcApproval *self, OqcField *out_field)
{
  *out_field = self->field;
  return self->problem;
}

void
oqc_approval_submit (OqcApproval *self, const char *const *answers)
{
  if (self->stage != OQC_APPROVAL_ASKING)
    return;
  self->stage = OQC_APPROVAL_WORKING;
  g_clear_pointer (&self->problem, g_free);
  start_job (self, answers);
  g_signal_emit_by_name (self, "changed");
}

static void
oqc_approval_finalize (GObject *object)
{
  OqcApproval *self = OQC_APPROVAL (object);

  oqc_worker_free (self->worker);
  oqc_engineer_action_free (self->action);
  g_free (self->db_path);
  g_free (self->problem);
  G_OBJECT_CLASS (oqc_approval_parent_class)->finalize (object);
}

static void
oqc_approval_class_init (OqcApprovalClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_approval_finalize;
  g_signal_new ("changed", OQC_TYPE_APPROVAL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                0);
}

static void
oqc_approval_init (OqcApproval *self)
{
  self->worker = oqc_worker_new ();
  self->has_engineer = TRUE;
  self->field = OQC_N_FIELDS;
}
