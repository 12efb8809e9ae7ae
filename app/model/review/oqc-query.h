/* A question to the records, and its latest answer. Each has a worker and records of its own, so a
 * slow one holds up no other. Emits "changed". */
#pragma once

#include "app/station/oqc-records.h"

#include <glib-object.h>

typedef struct
{
  /* On the worker's thread. Returns: (transfer full): NULL on failure. */
  gpointer (*load) (OqcRecords *records, const char *const *arguments, GError **error);
  GDestroyNotify free;
  /* Nullable; likewise. After each answer, a short turn at work that makes later ones quicker.
   * Returns: TRUE for another turn. */
  gboolean (*prepare_next) (OqcRecords *records);
} OqcQueryKind;

#define OQC_TYPE_QUERY (oqc_query_get_type ())
G_DECLARE_FINAL_TYPE (OqcQuery, oqc_query, OQC, QUERY, GObject)

/* @db_path is as oqc_records_open() takes it. Returns: (transfer full) */
OqcQuery *oqc_query_new (const char *db_path, const OqcQueryKind *kind);

/* @arguments is NULL-terminated, or NULL for those of the last run. Earlier runs that have not been
 * answered are dropped. */
void oqc_query_run (OqcQuery *self, const char *const *arguments);

/* Replaces the first of the last run's arguments. */
void oqc_query_set_subject (OqcQuery *self, const char *subject);

gboolean oqc_query_is_busy (OqcQuery *self);
/* Returns: (transfer none) (nullable): NULL after a failure. It lasts until the next answer has
 *   been announced. */
gpointer oqc_query_get_answer (OqcQuery *self);
/* Returns: (transfer none) (nullable) */
const char *oqc_query_get_problem (OqcQuery *self);
