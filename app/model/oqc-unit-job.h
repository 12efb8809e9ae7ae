/* Runs one unit on the worker, as an inspector that passes everything on to the main context. */
#pragma once

#include "app/model/oqc-worker.h"

typedef struct _OqcUnitJob OqcUnitJob;

typedef enum
{
  OQC_QUESTION_LOOK,      /* a cosmetic or pattern check */
  OQC_QUESTION_LIGHT,     /* a light meter's reading of the step's picture, to be typed in */
  OQC_QUESTION_DARK,      /* the same of the dark glass */
  OQC_QUESTION_DOTS,      /* the attention check */
  OQC_QUESTION_LAST_CALL, /* whether to step back to the last pattern */
} OqcQuestion;

typedef enum
{
  OQC_UNIT_EVENT_POWER,
  OQC_UNIT_EVENT_STEP_STARTED,
  OQC_UNIT_EVENT_QUESTION,   /* the worker waits for one answer, or for cancellation */
  OQC_UNIT_EVENT_UNATTENDED, /* it has waited too long, and is stopping the unit */
  OQC_UNIT_EVENT_STEP_DONE,
  OQC_UNIT_EVENT_ENDED, /* the last event; the job is freed after it */
} OqcUnitEventKind;

/* Borrowed for the length of the call, except that @step lasts as long as the job. */
typedef struct
{
  OqcUnitEventKind kind;
  OqcPowerState power;   /* POWER; ENDED: off if it was never switched */
  const OqcStep *step;   /* STEP_STARTED; QUESTION, but NULL for the dots and the last call */
  OqcQuestion question;  /* QUESTION */
  gboolean may_go_back;  /* QUESTION */
  OqcFrame *glass;       /* QUESTION, on the virtual bench */
  char *flaws;           /* likewise; in words */
  OqcStepResult *result; /* STEP_DONE */
  OqcLot *lot;           /* ENDED */
  OqcUnit *unit;         /* ENDED: committed, or NULL with @error */
  const GError *error;
  OqcRefusal refusal; /* ENDED */
} OqcUnitEvent;

typedef void (*OqcUnitEventFunc) (GObject *listener, const OqcUnitEvent *event);

/* Runs the next unit of @lot, which the worker is inspecting. @fault is nullable, or from
 * oqc-fault-menu.h. Returns: (transfer none) */
OqcUnitJob *oqc_unit_job_submit (OqcWorker *worker, OqcLot *lot, const OqcUnitRequest *request,
                                 OqcAttention attention, const char *fault, OqcUnitEventFunc func,
                                 GObject *listener);
/* For a check or the last call. Takes over @look; NULL has nothing to say. */
void oqc_unit_job_answer (OqcUnitJob *self, OqcAnswer *look);
void oqc_unit_job_answer_count (OqcUnitJob *self, guint count);
void oqc_unit_job_answer_light (OqcUnitJob *self, const OqcLight *light);
void oqc_unit_job_cancel (OqcUnitJob *self);
/* Only once the worker has run the job. Returns: the ENDED event that it is going to send. */
OqcUnitEvent oqc_unit_job_peek_end (OqcUnitJob *self);
