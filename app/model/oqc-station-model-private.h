/* What the files of the station model share. */
#pragma once

#include "app/model/oqc-opening.h"
#include "app/model/oqc-sync-model.h"

typedef enum
{
  CLOSING_NOT,
  CLOSING_ONCE_SAFE,
  CLOSING_NOW,
} Closing;

struct _OqcStationModel
{
  GObject parent_instance;
  const OqcStationOptions *options;
  char *fixture; /* nullable */
  OqcWorker *worker;
  OqcLotDraft *draft;
  OqcUnitModel *unit;
  OqcBenchModel *bench;
  OqcSyncModel *sync;

  OqcOpening opening; /* the worker's while busy */
  gboolean busy;
  gboolean is_stale; /* the section or the fixture changed while busy */
  gboolean has_new_choice;

  OqcSection section, wanted_section;
  OqcStationStage stage; /* never SIGNING_IN, which lies over another */
  gboolean changes_operator;
  OqcNotice *problem;
  OqcFindings found;
  char *operator_name;

  Closing closing;
  gboolean insists;
  gboolean has_warned; /* a close was held up for the present doubt about the power */
  char *last_words;
};

/* TRUE if it is not busy or closing, and no module is under test or powered. */
gboolean oqc_station_model_is_free (OqcStationModel *self);
void oqc_station_model_set_busy (OqcStationModel *self, gboolean busy);
/* After the job that made it busy. Returns: FALSE if that job's result is of no more use. */
gboolean oqc_station_model_end_job (OqcStationModel *self);

/* These two emit nothing. @problem is nullable. */
void oqc_station_model_take_problem (OqcStationModel *self, OqcNotice *problem);
void oqc_station_model_refuse (OqcStationModel *self, const char *why);

void oqc_station_model_on_unit_ended (OqcStationModel *self);
void oqc_station_model_on_bench_ended (OqcStationModel *self);
