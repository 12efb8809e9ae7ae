/* What became of one try at one unit. */
#pragma once

#include "sequences/oqc-profile.h"

typedef enum
{
  OQC_OUTCOME_INCOMPLETE, /* nothing failed, but a step was not done */
  OQC_OUTCOME_PASS,
  OQC_OUTCOME_FAIL,
  OQC_OUTCOME_ERROR, /* of the equipment: it says nothing about the module */
  OQC_OUTCOME_ABORTED,
} OqcOutcome;

typedef enum
{
  OQC_STATUS_NOT_RUN,
  OQC_STATUS_PASS,
  OQC_STATUS_FAIL,
  OQC_STATUS_ERROR,
  OQC_STATUS_NOT_TESTED, /* waived, or optional and not measurable; the unit can still pass */
} OqcStatus;

/* Reference counted. Numbers are in SI units, and NAN where there is none. */
typedef struct
{
  char *name;
  char *title;
  OqcStatus status;
  char *unit; /* NULL if the step measures nothing */
  double value, min, max, uncertainty;
  char *instrument; /* nullable */
  char *note;       /* nullable: why it was not run, or what went wrong */
} OqcStepResult;

typedef struct
{
  OqcOutcome outcome;
  char *reason;          /* for people; "" for a pass */
  gboolean seems_absent; /* it failed as an empty socket would */
  GPtrArray
      *steps; /* of OqcStepResult, one for each step of the profile, then any attention check */
  GPtrArray *findings; /* of OqcFinding */
} OqcRun;

/* These words are stored, and are part of the JSON and CSV. */
const char *oqc_outcome_to_string (OqcOutcome outcome);
OqcOutcome oqc_outcome_from_string (const char *text);
const char *oqc_status_to_string (OqcStatus status);
OqcStatus oqc_status_from_string (const char *text);

/* Returns: (transfer full): not run, with no numbers. */
OqcStepResult *oqc_step_result_new (const char *name, const char *title);
OqcStepResult *oqc_step_result_ref (OqcStepResult *self);
void oqc_step_result_unref (OqcStepResult *self);

/* Returns: (transfer full): incomplete, with no steps or findings. */
OqcRun *oqc_run_new (void);
void oqc_run_free (OqcRun *self);
void oqc_run_set_outcome (OqcRun *self, OqcOutcome outcome, const char *reason);
/* @defect_class may be NULL for any class. */
gboolean oqc_run_has_defect (const OqcRun *self, const char *defect_class);
/* TRUE if the dots of its attention check were counted wrongly. */
gboolean oqc_run_missed_attention (const OqcRun *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcStepResult, oqc_step_result_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcRun, oqc_run_free)
