#pragma once

#include "app/files/oqc-sheet.h"
#include "app/trend/oqc-study.h"

/* A study being read. */
typedef struct
{
  const OqcStudyRequest *request;
  OqcStudy *study;
  OqcSheet *sheet;
  gboolean is_lot_report;
  GStringChunk *texts;
  GArray *rows;                  /* of guint: those that take part */
  GArray *values;                /* of guint: the columns */
  int columns[OQC_STUDY_N_USES]; /* -1 for those not used */
  guint subgroup_size;           /* 0 if a column gives it */
} OqcStudyInput;

/* Fills the rows, the columns and the study's limits. */
gboolean oqc_study_choose_columns (OqcStudyInput *self, GError **error);
gboolean oqc_study_run_gauge (OqcStudyInput *self, GError **error);

void oqc_study_add_note (OqcStudy *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* An empty cell has the text above it, as under a merged cell.
 * Returns: (transfer container): a text for each of the rows; all "" if @use has no column. */
GPtrArray *oqc_study_read_labels (OqcStudyInput *self, OqcStudyUse use, GError **error);
/* Appends those of @row that are not empty to @out, an array of doubles. */
gboolean oqc_study_read_values (OqcStudyInput *self, guint row, GArray *out, GError **error);
