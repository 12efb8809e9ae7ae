/* What the Lab page asks the records, while another program may be writing them. */
#pragma once

#include "app/lab/oqc-lab-run.h"
#include "app/model/review/oqc-exhibit.h"
#include "app/model/review/oqc-query.h"

/* Answers with a list of OqcLabSummary, newest first. */
extern const OqcQueryKind oqc_lab_runs_query;

#define OQC_LAB_STAMP_SIZE 128

typedef struct
{
  char stamp[OQC_LAB_STAMP_SIZE]; /* changes whenever the run does */
  /* Both are NULL if the stamp is the one that was given. */
  OqcLabRun *run;      /* checked for altered records once it has a verdict */
  GPtrArray *exhibits; /* of OqcExhibit, each with a chart */
} OqcLabBoard;

/* Takes a run's id and the stamp of what is shown, or "". Answers with an OqcLabBoard. */
extern const OqcQueryKind oqc_lab_board_query;

/* Takes a run's name and, if it is known, a person's. Asks the run to stop; answers with its name.
 */
extern const OqcQueryKind oqc_lab_stop_query;
