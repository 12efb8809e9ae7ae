#pragma once

#include "sequences/oqc-runner.h"
#include "sequences/oqc-watchdog.h"

typedef struct
{
  OqcInterlock *interlock;
  const OqcProfile *profile;
  const OqcInspector *inspector;
  GCancellable *cancellable;
  OqcRun *run;
  GHashTable *waived;

  gboolean standing_by, powered, asleep;
  gboolean is_seated;        /* FALSE while the socket may be empty */
  const OqcStep *set_up_for; /* the step whose "before" commands are in force */
  const char *shown;         /* the pattern in RAM */
  OqcLight light;            /* the latest of a lit glass */
  gboolean has_light;        /* nothing has changed since */
  OqcLight dark, room;       /* of the black picture, and of the sleeping glass */
  gboolean has_dark;         /* both were read ahead; the room only if the dark glass showed */
  OqcReading current;        /* the latest */
  const OqcStep *current_of; /* the step that read it, until another step is done */

  gboolean seen_enough; /* a pattern has shown a grave defect: more would show it again */
  gboolean any_found;   /* there is, or has been, a finding */
  gboolean halted;      /* a fault of the module, or a wrong count of dots, ends the test */
  gboolean unattended;  /* it was stopped because nobody answered */

  gboolean *done;          /* for each step */
  const OqcStep *previous; /* the latest pattern whose answer stands */
  gboolean going_back;     /* the inspector has asked for that one again */
  guint dots_before;       /* the step that the attention check is due at; G_MAXUINT if it is not */

  const OqcStep *to_present; /* the pattern whose question is put as soon as it is on the glass */
  const OqcStep *presented;  /* the step whose question has been put, and not yet judged */
} OqcRunner;

const char *oqc_runner_get_gravest_class (const OqcRunner *self);

/* Returns: (nullable): the reason. */
const char *oqc_runner_find_waiver (const OqcRunner *self, const OqcStep *step);
/* Returns: (nullable): the last step that will be done. */
const OqcStep *oqc_runner_find_last_step (const OqcRunner *self);
/* Returns: (nullable): the later pattern step during which the reading at @index is taken. */
const OqcStep *oqc_runner_find_host (const OqcRunner *self, guint index);
/* TRUE for a contrast step that will be done, until the dark glass has been read ahead. */
gboolean oqc_runner_lacks_dark (const OqcRunner *self, const OqcStep *step);
/* Returns: a bit for the rail of each sleep current that is read in one go, from @first on. */
guint oqc_runner_list_sleep_currents (const OqcRunner *self, const OqcStep *first);
/* Returns: a bit for the rail of each current that tells a module from an empty socket. */
guint oqc_runner_list_absence_currents (const OqcRunner *self);
/* After a power-up that has previewed those: TRUE if the socket is certainly not empty. */
gboolean oqc_runner_sees_module (const OqcRunner *self);
/* Puts the findings in the order of the profile's steps, whenever those were done. */
void oqc_runner_sort_findings (OqcRunner *self);
/* Tells the meter what it has to read next, now that @step is due. */
void oqc_runner_prepare_meter (const OqcRunner *self, const OqcStep *step);

/* Brings the module into the step's conditions and does the step. It sets the result's status and
 * adds findings, unless it fails. */
gboolean oqc_runner_perform (OqcRunner *self, const OqcStep *step, OqcStepResult *result,
                             GError **error);
/* Shows the dots and has them counted; sets the result's status unless it fails. */
gboolean oqc_runner_check_attention (OqcRunner *self, OqcStepResult *result, GError **error);

/* Sets the run's outcome and reason. @error: (nullable): what ended the test. */
void oqc_runner_decide (OqcRunner *self, const GError *error);

/* What the steps share. */

double oqc_runner_get_tolerance (const OqcStep *step);
/* Brings the module into the step's conditions. */
gboolean oqc_runner_prepare (OqcRunner *self, const OqcStep *step, GError **error);
/* @step is the one that needs it so. */
gboolean oqc_runner_fall_asleep (OqcRunner *self, const OqcStep *step, GError **error);
/* Wakes the module for a new pattern, as some controllers take no pixels while asleep. */
gboolean oqc_runner_show (OqcRunner *self, const char *pattern, const OqcFrame *frame,
                          GError **error);
/* Sets the status from the result's value, and adds the finding of one out of limits. */
gboolean oqc_runner_judge_value (OqcRunner *self, const OqcStep *step, OqcStepResult *result,
                                 GError **error);
/* Returns: (transfer full): what ends the wait for an answer while the module is powered. */
OqcWatchdog *oqc_runner_start_watchdog (OqcRunner *self);

/* Returns: (transfer full) (nullable): see oqc_runner_find_obstacle(). */
char *oqc_runner_find_light_obstacle (OqcInterlock *interlock, const OqcProfile *profile,
                                      const OqcStep *step);
gboolean oqc_runner_measure_light (OqcRunner *self, const OqcStep *step, OqcStepResult *result,
                                   GError **error);
/* For a contrast step that waits for a look: takes the readings that nobody may shade. */
gboolean oqc_runner_read_dark_ahead (OqcRunner *self, const OqcStep *step, GError **error);
