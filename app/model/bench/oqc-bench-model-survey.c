/* What is plugged in, and a first fixture file for it. Nothing here moves the power. */
#include "app/bench/oqc-bench-choice.h"
#include "app/model/bench/oqc-bench-model-private.h"

static gboolean
run_survey (gpointer data, OqcBackend *backend, GError **error)
{
  OqcBenchJob *job = data;

  return oqc_bench_job_survey (backend, job->subject, &job->survey, error);
}

static void
finish_survey (gpointer data, const GError *error)
{
  g_autoptr (OqcBenchJob) job = data;
  OqcBenchModel *self = job->self;

  oqc_survey_clear (&self->survey);
  self->survey = job->survey;
  job->survey = (OqcSurvey){ 0 };
  if (error != NULL)
    oqc_bench_model_set_problem (self, error->message);
  g_signal_emit_by_name (self, "surveyed");
  g_signal_emit_by_name (self, "changed");
}

static void
survey (OqcBenchModel *self, const char *fixture, gboolean is_virtual)
{
  static const OqcJobFuncs funcs = { run_survey, finish_survey };
  OqcBenchJob *job;

  if (oqc_bench_model_is_live (self))
    return;
  g_clear_pointer (&self->checks, g_ptr_array_unref);
  if (!self->is_unsafe)
    oqc_bench_model_set_problem (self, NULL);
  job = oqc_bench_job_new (self, fixture);
  job->survey.is_virtual = is_virtual;
  oqc_worker_submit (self->worker, &funcs, job);
}

void
oqc_bench_model_survey (OqcBenchModel *self, const char *fixture)
{
  survey (self, fixture, g_strcmp0 (fixture, OQC_VIRTUAL_FIXTURE) == 0);
}

void
oqc_bench_model_scan_computer (OqcBenchModel *self, const char *fixture)
{
  survey (self, fixture, FALSE);
}

static gboolean
run_writing (gpointer data, OqcBackend *backend, GError **error)
{
  OqcBenchJob *job = data;

  job->subject = oqc_bench_job_write_fixture (job->survey.devices, job->socket, error);
  return job->subject != NULL;
}

static void
finish_writing (gpointer data, const GError *error)
{
  g_autoptr (OqcBenchJob) job = data;

  oqc_bench_model_set_problem (job->self, error != NULL ? error->message : NULL);
  g_signal_emit_by_name (job->self, "changed");
  if (error == NULL)
    g_signal_emit_by_name (job->self, "written", job->subject);
}

void
oqc_bench_model_write_fixture (OqcBenchModel *self, const OqcLotEntry *socket)
{
  static const OqcJobFuncs funcs = { run_writing, finish_writing };
  OqcBenchJob *job;

  if (oqc_bench_model_is_live (self) || self->survey.devices == NULL || socket->part == NULL)
    return;
  job = oqc_bench_job_new (self, NULL);
  job->socket = oqc_lot_entry_copy (socket);
  job->survey.devices = g_ptr_array_ref (self->survey.devices);
  oqc_worker_submit (self->worker, &funcs, job);
}
