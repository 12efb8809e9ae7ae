/* The unit in the socket, from its scan to its verdict, and the lot that it is from. Main context
 * only. A request that does not suit the moment is ignored. What a getter returns is borrowed until
 * the next signal.
 *
 * Signals: "changed", after any change; "ended", once a unit is over, whatever became of it. */
#pragma once

#include "app/model/oqc-notice.h"
#include "app/model/oqc-worker.h"

#define OQC_TYPE_UNIT_MODEL (oqc_unit_model_get_type ())
G_DECLARE_FINAL_TYPE (OqcUnitModel, oqc_unit_model, OQC, UNIT_MODEL, GObject)

/* @worker must outlive the model. Returns: (transfer full) */
OqcUnitModel *oqc_unit_model_new (OqcWorker *worker);
/* Starts over with the @lot that the worker has just begun to inspect. @operator_name may be NULL
 * for whoever opened the lot. */
void oqc_unit_model_set_lot (OqcUnitModel *self, OqcLot *lot, const char *operator_name);
/* Between units only. After it nothing starts, and only the lot and the state may be asked for. */
void oqc_unit_model_leave_lot (OqcUnitModel *self);

/* @serial may be empty. @fault is NULL, or a FAULT text for this one try on the virtual bench. */
void oqc_unit_model_start (OqcUnitModel *self, const char *serial, const char *fault);
/* Answers the current check with the names of the @defects seen; none, or NULL, passes it. */
void oqc_unit_model_judge (OqcUnitModel *self, const char *const *defects);
/* Powers down and stores the unit as aborted. */
void oqc_unit_model_stop (OqcUnitModel *self);

/* Returns: (nullable): the lot as last committed. */
const OqcLot *oqc_unit_model_get_lot (OqcUnitModel *self);
const char *oqc_unit_model_get_operator (OqcUnitModel *self);
gboolean oqc_unit_model_is_running (OqcUnitModel *self);
gboolean oqc_unit_model_can_judge (OqcUnitModel *self);
OqcPowerState oqc_unit_model_get_power (OqcUnitModel *self);

/* These describe the running unit, or between units the last one. */

/* Returns: its number in the sample; 0 if the lot is decided and none was tried. */
guint oqc_unit_model_get_sample (OqcUnitModel *self);
/* Returns: "" if it has none. */
const char *oqc_unit_model_get_serial (OqcUnitModel *self);
/* Returns: (nullable): the result of the profile's @index-th step, once it is done. */
const OqcStepResult *oqc_unit_model_get_result (OqcUnitModel *self, guint index);
/* Returns: (nullable): the cosmetic or pattern step that the operator should be looking at. */
const OqcStep *oqc_unit_model_get_check (OqcUnitModel *self);
/* Returns: what to show while there is no check. A verdict comes only after its commit. */
const OqcNotice *oqc_unit_model_get_notice (OqcUnitModel *self);

/* Return: (nullable): on the virtual bench, the modelled glass and the module's flaws in words. */
OqcFrame *oqc_unit_model_get_glass (OqcUnitModel *self);
const char *oqc_unit_model_get_flaws (OqcUnitModel *self);
