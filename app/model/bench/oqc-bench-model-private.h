/* What the files of the bench model share. */
#pragma once

#include "app/model/bench/oqc-bench-model.h"

struct _OqcBenchModel
{
  GObject parent_instance;
  OqcWorker *worker;
  OqcSurvey survey;
  GPtrArray *checks;
  char *problem;

  OqcBenchActivity activity;
  gboolean is_unsafe;    /* a power-down failed, and no later one has reached the devices */
  gboolean is_reached;   /* the last try to make the bench safe got to its devices */
  GCancellable *stopped; /* while live */

  /* While a module is powered by hand. */
  OqcProfile *profile;
  GPtrArray *patterns;
  const OqcStep *shown;
  OqcGauges gauges;
  guint patience_ms; /* 0 for no limit */
  guint measure_timer, unattended_timer;

  /* The worker's, until a power-down has run. */
  struct
  {
    gboolean was_reached;
    GError *error;
  } down;
};

typedef struct
{
  OqcBenchModel *self;
  GCancellable *stopped; /* nullable */
  char *subject;         /* a part or a fixture */
  OqcLotEntry *socket;
  OqcProfile *profile;
  const OqcStep *step; /* of that */

  OqcSurvey survey;
  GPtrArray *checks;
  OqcGauges gauges;
  gint64 patience_ns;
} OqcBenchJob;

/* @subject is nullable. Returns: (transfer full) */
OqcBenchJob *oqc_bench_job_new (OqcBenchModel *self, const char *subject);
void oqc_bench_job_free (OqcBenchJob *job);

/* @problem is nullable. Emits nothing. */
void oqc_bench_model_set_problem (OqcBenchModel *self, const char *problem);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcBenchJob, oqc_bench_job_free)
