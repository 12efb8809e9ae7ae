#pragma once

#include "app/model/oqc-lot-watch.h"
#include "app/model/oqc-unit-model.h"

struct _OqcUnitModel
{
  GObject parent_instance;
  OqcWorker *worker;
  OqcLot *lot;
  char *operator_name;
  char *untested;
  OqcLotWatch *watch;
  OqcCycleSettings *settings;
  OqcPowerState power;

  OqcUnitJob *job; /* while a unit runs */
  gboolean stopping, unattended;
  OqcPhase phase;
  gboolean may_go_back;
  guint bounce_timer; /* while a press may be the second of a double one */
  guint wait_timer;   /* for the time on the glass, the last call or a verdict */
  gint64 wait_start_us, wait_us;

  guint sample;
  char *serial;
  GHashTable *results; /* step name to OqcStepResult */
  const OqcStep *check;
  OqcQuestion question;
  OqcFlawSheet *sheet;
  GHashTable *recorded; /* step to the OqcFlawSheet that was its answer */
  gboolean last_pattern_flawed;
  char *unrecorded;    /* the flaws that were on the sheet when the unit was stopped */
  GPtrArray *findings; /* of the checks answered, since allowances hold for the whole unit */
  guint count;
  char *verdict_id; /* the try whose verdict is shown */
  OqcNotice *notice;
  OqcFrame *glass;
  char *flaws;
};

void oqc_unit_model_emit_changed (OqcUnitModel *self);
void oqc_unit_model_withdraw_question (OqcUnitModel *self);
/* The pass pedal waits for @wait_ms, and the others until a double press is over. */
void oqc_unit_model_start_wait (OqcUnitModel *self, guint wait_ms);
