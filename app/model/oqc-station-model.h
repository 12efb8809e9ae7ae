/* The state of the station, for a window to watch. Main context only; no call blocks. A request
 * that does not suit the moment is ignored. What a getter returns is borrowed until the next
 * signal.
 *
 * Properties: "busy", while it signs in, or opens a lot or the list; "simulated", if the bench is.
 * Signals: "changed", when the section, the stage or what belongs to it has; "closed", when all is
 * put away; "held-open", when it did not close because a module may be powered. */
#pragma once

#include "app/model/bench/oqc-bench-model.h"
#include "app/model/oqc-lot-draft.h"
#include "app/model/oqc-unit-model.h"

typedef struct _OqcSyncModel OqcSyncModel;

/* What the command line asked for. Each pointer is nullable. */
typedef struct
{
  char *db_path;
  char *fixture;
  char *trace_path;
  char *lot_name; /* to resume */
  char *part;
  GStrv faults; /* "K:FAULT", for each lot that is inspected */
  gboolean demo;
  gboolean kiosk;
} OqcStationOptions;

typedef enum
{
  OQC_SECTION_INSPECT,
  OQC_SECTION_REVIEW,
  OQC_SECTION_BENCH,
  OQC_SECTION_LAB,
} OqcSection;

/* Where the Inspect section stands. */
typedef enum
{
  OQC_STATION_STARTING,
  OQC_STATION_NO_FIXTURE,
  OQC_STATION_BLOCKED,     /* the records, the fixture file or the trace cannot be opened */
  OQC_STATION_LOT_BLOCKED, /* they can, but this lot cannot be inspected */
  OQC_STATION_SIGNING_IN,
  OQC_STATION_CHOOSING,
  OQC_STATION_DRAFTING, /* a new lot */
  OQC_STATION_BRIEFING,
  OQC_STATION_INSPECTING,
} OqcStationStage;

#define OQC_TYPE_STATION_MODEL (oqc_station_model_get_type ())
G_DECLARE_FINAL_TYPE (OqcStationModel, oqc_station_model, OQC, STATION_MODEL, GObject)

/* Begins to open what @options names; they must outlive the model. Returns: (transfer full) */
OqcStationModel *oqc_station_model_new (const OqcStationOptions *options);

/* Opens everything afresh, and comes back to the same lot. */
void oqc_station_model_retry (OqcStationModel *self);
/* The same, also while busy, and with nothing to show meanwhile. */
void oqc_station_model_start_over (OqcStationModel *self);
/* For this run only. */
void oqc_station_model_try_virtual_bench (OqcStationModel *self);
/* @fixture is a file or "virtual". It leaves the lot, and is remembered once it could be read. */
void oqc_station_model_choose_fixture (OqcStationModel *self, const char *fixture);

/* Ignored while a unit runs. The Bench section has the devices to itself, and is left only once
 * the module is powered down; if that fails, the first request to leave is dropped. */
void oqc_station_model_set_section (OqcStationModel *self, OqcSection section);
OqcSection oqc_station_model_get_section (OqcStationModel *self);

void oqc_station_model_change_operator (OqcStationModel *self);
void oqc_station_model_sign_in (OqcStationModel *self, const char *name_or_badge);
/* Takes back oqc_station_model_change_operator(). */
void oqc_station_model_keep_operator (OqcStationModel *self);

/* Leaves the lot, which stays open, for the list of lots. */
void oqc_station_model_choose_lot (OqcStationModel *self);
/* Resumes the lot called @name, or begins to draft it if there is none. */
void oqc_station_model_enter_lot (OqcStationModel *self, const char *name);
/* Opens the lot that is being drafted. */
void oqc_station_model_open_lot (OqcStationModel *self, const OqcLotEntry *entry);

/* Between units: calls the briefing up again. */
void oqc_station_model_show_briefing (OqcStationModel *self);
/* Records the room as typed, unless both are "", and goes on to the units if nothing is in the
 * way. */
void oqc_station_model_confirm_briefing (OqcStationModel *self, const char *temperature,
                                         const char *humidity);

/* Stops a running unit, waits for its record, closes everything and emits "closed". If that unit
 * ends in trouble, which somebody has to read, the station stays open unless @insist. So it does,
 * once, while a module may be powered. */
void oqc_station_model_close (OqcStationModel *self, gboolean insist);
/* For a program that has to end without its main context. Blocks until a running unit is powered
 * down and stored, and emits nothing. Afterwards only the last words may be asked for. */
void oqc_station_model_abandon (OqcStationModel *self);
/* Returns: (nullable): after "closed", the trouble that nobody had the chance to read. */
const char *oqc_station_model_get_last_words (OqcStationModel *self);

OqcStationStage oqc_station_model_get_stage (OqcStationModel *self);
gboolean oqc_station_model_is_simulated (OqcStationModel *self);
gboolean oqc_station_model_is_virtual (OqcStationModel *self);
/* Returns: (nullable): the fixture's file, or "virtual". */
const char *oqc_station_model_get_fixture (OqcStationModel *self);
/* Returns: "" until a fixture has been read. */
const char *oqc_station_model_get_bench_name (OqcStationModel *self);
/* Returns: (nullable): why the station is blocked, or why what was entered was refused. */
const OqcNotice *oqc_station_model_get_problem (OqcStationModel *self);

/* Returns: (nullable): the detail of that. */
const char *oqc_station_model_get_refusal (OqcStationModel *self);
/* Returns: (nullable): who is signed in. */
const char *oqc_station_model_get_operator (OqcStationModel *self);

/* These serve while choosing and drafting. */
/* Returns: (nullable): the name of the lot that is being drafted. */
const char *oqc_station_model_get_new_name (OqcStationModel *self);
/* Returns: (element-type OqcLotSummary): this station's open lots, newest first. */
const GPtrArray *oqc_station_model_get_open_lots (OqcStationModel *self);
/* Returns: the part numbers, NULL-terminated; the one from the options comes first, or else one
 * that the socket takes. */
const char *const *oqc_station_model_get_parts (OqcStationModel *self);
OqcLotDraft *oqc_station_model_get_draft (OqcStationModel *self);

/* These serve from the briefing on. */
/* Returns: (nullable): as last committed. */
const OqcLot *oqc_station_model_get_lot (OqcStationModel *self);
/* Returns: (nullable) (element-type OqcObstacle): NULL if the lot can be inspected. It may be empty
 * for a lot that is on hold or discontinued. */
const GPtrArray *oqc_station_model_get_obstacles (OqcStationModel *self);
/* Returns: (nullable): the class that is discontinued, if that is in the way. */
const char *oqc_station_model_get_suspended_class (OqcStationModel *self);
/* Returns: (nullable): what the bench leaves out. */
const char *oqc_station_model_get_untested (OqcStationModel *self);

const OqcStationOptions *oqc_station_model_get_options (OqcStationModel *self);
OqcBenchModel *oqc_station_model_get_bench (OqcStationModel *self);
OqcSyncModel *oqc_station_model_get_sync (OqcStationModel *self);
/* Returns: the same object all along; it has a lot while inspecting. */
OqcUnitModel *oqc_station_model_get_unit (OqcStationModel *self);
