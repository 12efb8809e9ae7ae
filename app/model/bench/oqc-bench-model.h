/* The bench outside any lot: what is plugged in, the fixture check, and a module powered by hand.
 * Main context only; no call blocks. A request that does not suit the moment is ignored. What a
 * getter returns is borrowed until the next signal.
 *
 * Signals: "changed", after any change but of the readings; "measured", after those; "surveyed",
 * when the devices and instruments are listed; "written", with the path of a new fixture file;
 * "ended", once it is no longer live. */
#pragma once

#include "app/model/bench/oqc-bench-jobs.h"

typedef enum
{
  OQC_BENCH_IDLE,
  OQC_BENCH_CHECKING,
  OQC_BENCH_MANUAL,
  OQC_BENCH_STOPPING,
} OqcBenchActivity;

#define OQC_TYPE_BENCH_MODEL (oqc_bench_model_get_type ())
G_DECLARE_FINAL_TYPE (OqcBenchModel, oqc_bench_model, OQC, BENCH_MODEL, GObject)

/* @worker must outlive the model. Returns: (transfer full) */
OqcBenchModel *oqc_bench_model_new (OqcWorker *worker);

/* Starts over on the bench that the worker has just read. @fixture is nullable. */
void oqc_bench_model_survey (OqcBenchModel *self, const char *fixture);
/* The same with this computer's devices, which on the virtual bench are otherwise left alone. */
void oqc_bench_model_scan_computer (OqcBenchModel *self, const char *fixture);
/* For the devices that were found, and the part, bus and supply of @socket. */
void oqc_bench_model_write_fixture (OqcBenchModel *self, const OqcLotEntry *socket);
void oqc_bench_model_check (OqcBenchModel *self, const char *part);
void oqc_bench_model_power_up (OqcBenchModel *self, const char *part);
/* @index is into oqc_bench_model_get_patterns(). */
void oqc_bench_model_show (OqcBenchModel *self, guint index);
/* Ends the check, or powers down. */
void oqc_bench_model_stop (OqcBenchModel *self);
/* The same, but it blocks until then and emits nothing. The main context must not run again. */
void oqc_bench_model_abandon (OqcBenchModel *self);

/* Passes on what an inspection has learnt: that a power-down failed, or that the bench is safe. */
void oqc_bench_model_set_unsafe (OqcBenchModel *self, gboolean is_unsafe);
/* Passes on whether the devices were reached and made safe. Until then the power is unknown. */
void oqc_bench_model_set_reached (OqcBenchModel *self, gboolean is_reached);

OqcBenchActivity oqc_bench_model_get_activity (OqcBenchModel *self);
/* TRUE unless it is idle. */
gboolean oqc_bench_model_is_live (OqcBenchModel *self);
OqcPowerState oqc_bench_model_get_power (OqcBenchModel *self);
/* TRUE if the power is unknown because a power-down failed, and not just for want of a bench. */
gboolean oqc_bench_model_is_unsafe (OqcBenchModel *self);
/* Returns: (nullable): why the module was powered down, or could not be. */
const char *oqc_bench_model_get_problem (OqcBenchModel *self);

const OqcSurvey *oqc_bench_model_get_survey (OqcBenchModel *self);
/* Returns: (nullable) (element-type OqcCheck): of the last fixture check. */
const GPtrArray *oqc_bench_model_get_checks (OqcBenchModel *self);
/* Returns: (element-type OqcStep): what can be shown; empty unless a module is powered by hand. */
const GPtrArray *oqc_bench_model_get_patterns (OqcBenchModel *self);
/* Returns: (nullable): the one of those that is on the glass. */
const OqcStep *oqc_bench_model_get_shown (OqcBenchModel *self);
const OqcGauges *oqc_bench_model_get_gauges (OqcBenchModel *self);
