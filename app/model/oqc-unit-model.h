/* The unit in the socket, from its scan to its verdict, and the lot that it is from. Main context
 * only. A request that does not suit the moment is ignored. What a getter returns is borrowed until
 * the next signal.
 *
 * Signals: "changed", after any change; "ended", once a unit is over, whatever became of it. */
#pragma once

#include "app/model/oqc-cycle-settings.h"
#include "app/model/oqc-flaw-sheet.h"
#include "app/model/oqc-notice.h"
#include "app/model/oqc-unit-job.h"
#include "sequences/oqc-line-advice.h"

/* What the station is waiting for. */
typedef enum
{
  OQC_PHASE_IDLE,      /* the next unit */
  OQC_PHASE_WORKING,   /* the bench or the database */
  OQC_PHASE_LOOKING,   /* the answer to a check */
  OQC_PHASE_PICKING,   /* the flaws of a check, on its sheet */
  OQC_PHASE_READING,   /* a light meter's reading */
  OQC_PHASE_COUNTING,  /* the number of dots on the glass */
  OQC_PHASE_LAST_CALL, /* a moment, in which the last pattern can be called back */
} OqcPhase;

#define OQC_TYPE_UNIT_MODEL (oqc_unit_model_get_type ())
G_DECLARE_FINAL_TYPE (OqcUnitModel, oqc_unit_model, OQC, UNIT_MODEL, GObject)

/* @worker must outlive the model. Returns: (transfer full) */
OqcUnitModel *oqc_unit_model_new (OqcWorker *worker);
/* Starts over with the @lot that the worker has just begun to inspect. @operator_name may be NULL
 * for whoever opened the lot. @untested is nullable: what the bench leaves out. */
void oqc_unit_model_set_lot (OqcUnitModel *self, OqcLot *lot, const char *operator_name,
                             const char *untested);
/* Between units only. After it nothing starts, and only the lot and the state may be asked for. */
void oqc_unit_model_leave_lot (OqcUnitModel *self);

/* @serial may be empty. @fault is NULL, or a FAULT text for this one try on the virtual bench. */
void oqc_unit_model_start (OqcUnitModel *self, const char *serial, const char *fault);
/* What the pedals, and the buttons for them, do while a unit runs:
 *
 *               pass            fail               back
 *   looking     passes          opens the sheet    shows the pattern before again
 *   picking     drops it, empty records the sheet  drops the sheet
 *   counting    gives the count one dot more       one fewer
 *   last call   nothing         as back, if that   shows the last pattern again
 *                               pattern had passed */
void oqc_unit_model_press (OqcUnitModel *self, OqcPedal pedal);
void oqc_unit_model_set_count (OqcUnitModel *self, guint count);
/* Answers the question for a light meter's reading, unless @text is none.
 * Returns: (transfer full) (nullable): what is wrong with it; the question then stands. */
char *oqc_unit_model_enter_light (OqcUnitModel *self, const char *text);
/* Powers down and stores the unit as aborted. */
void oqc_unit_model_stop (OqcUnitModel *self);
/* The same, but it blocks until then and emits nothing. The main context must not run again. */
void oqc_unit_model_abandon (OqcUnitModel *self);

/* Returns: (nullable): the lot as last committed, also by another program. */
const OqcLot *oqc_unit_model_get_lot (OqcUnitModel *self);
gboolean oqc_unit_model_is_running (OqcUnitModel *self);
OqcPhase oqc_unit_model_get_phase (OqcUnitModel *self);
/* Returns: whether that pedal would do anything now. Between units: whether the verdict has stood
 * long enough for the pass pedal to start the next. */
gboolean oqc_unit_model_takes (OqcUnitModel *self, OqcPedal pedal);
/* Returns: how much of the time on the glass, or of the last call, has gone by; 0 to 1. It grows
 * without a signal. */
double oqc_unit_model_get_waited (OqcUnitModel *self);
const OqcCycleSettings *oqc_unit_model_get_settings (OqcUnitModel *self);
/* Returns: (nullable): the hold that is on the lot. */
const OqcEvent *oqc_unit_model_get_hold (OqcUnitModel *self);
gboolean oqc_unit_model_wants_light (OqcUnitModel *self);
OqcPowerState oqc_unit_model_get_power (OqcUnitModel *self);

/* These describe the running unit, or between units the last one. */

/* Returns: its number in the sample; 0 if the lot is decided and none was tried. */
guint oqc_unit_model_get_sample (OqcUnitModel *self);
/* Returns: "" if it has none. */
const char *oqc_unit_model_get_serial (OqcUnitModel *self);
/* Returns: (nullable): the result of the profile's @index-th step, once it is done. */
const OqcStepResult *oqc_unit_model_get_result (OqcUnitModel *self, guint index);
/* Returns: the lines that its line check suspects; none before that, or without one. */
OqcLineAdvice oqc_unit_model_get_line_advice (OqcUnitModel *self);
/* Returns: (nullable): the step that the operator is being asked about. */
const OqcStep *oqc_unit_model_get_check (OqcUnitModel *self);
OqcQuestion oqc_unit_model_get_question (OqcUnitModel *self);
/* Returns: (nullable): while picking. Its changes are the model's. */
OqcFlawSheet *oqc_unit_model_get_sheet (OqcUnitModel *self);
/* Returns: (transfer full) (nullable): the flaws that an earlier answer to this check recorded, and
 * that passing it would withdraw. */
char *oqc_unit_model_list_recorded (OqcUnitModel *self);
/* Returns: the dots counted so far. */
guint oqc_unit_model_get_count (OqcUnitModel *self);
/* Returns: what to show while there is no check. A verdict comes only after its commit. */
const OqcNotice *oqc_unit_model_get_notice (OqcUnitModel *self);

/* Returns: TRUE for a step that the operator judges by eye, and FALSE for a reading. */
gboolean oqc_unit_model_is_visual (const OqcStep *step);

/* Return: (nullable): on the virtual bench, the modelled glass and the module's flaws in words. */
OqcFrame *oqc_unit_model_get_glass (OqcUnitModel *self);
const char *oqc_unit_model_get_flaws (OqcUnitModel *self);
