#pragma once

#include "sequences/oqc-runner.h"

typedef struct
{
  OqcInterlock *interlock;
  const OqcProfile *profile;
  const OqcInspector *inspector;
  GCancellable *cancellable;
  OqcRun *run;
  GHashTable *waived;

  gboolean powered, asleep;
  const OqcStep *set_up_for; /* the step whose "before" commands are in force */
  const char *shown;         /* the pattern in RAM */
  OqcLight light;            /* of that pattern, if has_light */
  gboolean has_light;

  gboolean seen_enough; /* a pattern has shown a grave defect: more would show it again */
  gboolean halted;      /* a fault of the module, or a wrong count of dots, ends the test */
  gboolean unattended;  /* it was stopped because nobody answered */

  gboolean *done;          /* for each step */
  const OqcStep *previous; /* the latest pattern whose answer stands */
  gboolean going_back;     /* the inspector has asked for that one again */
  guint dots_before;       /* the step that the attention check is due at; G_MAXUINT if it is not */
} OqcRunner;

const char *oqc_runner_get_gravest_class (const OqcRunner *self);

/* Brings the module into the step's conditions and does the step. It sets the result's status and
 * adds findings, unless it fails. */
gboolean oqc_runner_perform (OqcRunner *self, const OqcStep *step, OqcStepResult *result,
                             GError **error);
/* Shows the dots and has them counted; sets the result's status unless it fails. */
gboolean oqc_runner_check_attention (OqcRunner *self, OqcStepResult *result, GError **error);
