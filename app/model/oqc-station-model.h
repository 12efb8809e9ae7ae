/* The state of the station, for a window to watch. Main context only; no call blocks. A request
 * that does not suit the moment is ignored. What a getter returns is borrowed until the next
 * signal.
 *
 * Properties: "busy", while a lot or the list is being opened; "simulated", if the bench is.
 * Signals: "changed", when the stage or what belongs to it has; "closed", when all is put away. */
#pragma once

#include "app/model/oqc-lot-draft.h"
#include "app/model/oqc-unit-model.h"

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
} OqcStationOptions;

typedef enum
{
  OQC_STATION_STARTING,
  OQC_STATION_NO_FIXTURE,
  OQC_STATION_BLOCKED,     /* the records, the fixture file or the trace cannot be opened */
  OQC_STATION_LOT_BLOCKED, /* they can, but this lot cannot be inspected */
  OQC_STATION_CHOOSING,
  OQC_STATION_INSPECTING,
} OqcStationStage;

#define OQC_TYPE_STATION_MODEL (oqc_station_model_get_type ())
G_DECLARE_FINAL_TYPE (OqcStationModel, oqc_station_model, OQC, STATION_MODEL, GObject)

/* Begins to open what @options names; they must outlive the model. Returns: (transfer full) */
OqcStationModel *oqc_station_model_new (const OqcStationOptions *options);

void oqc_station_model_retry (OqcStationModel *self);
void oqc_station_model_use_virtual_bench (OqcStationModel *self);
/* Leaves the lot, which stays open, for the list of lots. */
void oqc_station_model_choose_lot (OqcStationModel *self);
void oqc_station_model_open_lot (OqcStationModel *self, const OqcLotEntry *entry,
                                 const char *operator_name);
/* An empty @operator_name is whoever opened the lot. */
void oqc_station_model_resume_lot (OqcStationModel *self, const char *name,
                                   const char *operator_name);

/* Stops a running unit, waits for its record, closes everything and emits "closed". If that unit
 * ends in trouble, which somebody has to read, the station stays open unless @insist. */
void oqc_station_model_close (OqcStationModel *self, gboolean insist);
/* For a program that has to end without its main context. Blocks until a running unit is powered
 * down and stored, and emits nothing. Afterwards only the last words may be asked for. */
void oqc_station_model_abandon (OqcStationModel *self);
/* Returns: (nullable): after "closed", the trouble that nobody had the chance to read. */
const char *oqc_station_model_get_last_words (OqcStationModel *self);

OqcStationStage oqc_station_model_get_stage (OqcStationModel *self);
gboolean oqc_station_model_is_virtual (OqcStationModel *self);
/* Returns: "" until a fixture has been read. */
const char *oqc_station_model_get_bench_name (OqcStationModel *self);
/* Returns: (nullable): why the station is blocked or, while choosing, why a lot was refused. */
const OqcNotice *oqc_station_model_get_problem (OqcStationModel *self);

/* These three serve while choosing. */
/* Returns: (element-type OqcLotSummary): the lots without a verdict, newest first. */
const GPtrArray *oqc_station_model_get_open_lots (OqcStationModel *self);
/* Returns: the part numbers, NULL-terminated; the one from the options comes first, or else one
 * that the socket takes. */
const char *const *oqc_station_model_get_parts (OqcStationModel *self);
OqcLotDraft *oqc_station_model_get_draft (OqcStationModel *self);

/* Returns: the same object all along; it has a lot while inspecting. */
OqcUnitModel *oqc_station_model_get_unit (OqcStationModel *self);
