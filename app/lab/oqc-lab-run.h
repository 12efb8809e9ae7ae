/* A run of the reliability lab as the database has it: a test, or the values that a script
 * recorded. Read-only once loaded. Times of day are UTC as ISO 8601 text, durations are in
 * seconds, readings in SI units, and a number that is absent is NAN. */
#pragma once

#include "app/station/oqc-records.h"
#include "app/statistics/oqc-lifetime.h"
#include "sequences/oqc-lab-test.h"

typedef enum
{
  OQC_LAB_RUNNING,
  OQC_LAB_WAITING,     /* for a technician */
  OQC_LAB_PAUSED,      /* its program ended in order */
  OQC_LAB_STOPPED,     /* somebody asked for it, and only a person resumes it */
  OQC_LAB_TROUBLE,     /* of the equipment */
  OQC_LAB_INTERRUPTED, /* its program died */
  OQC_LAB_ENDED,
  OQC_LAB_SCRIPT,
} OqcLabState;

typedef enum
{
  OQC_LAB_OPEN,
  OQC_LAB_PASS,
  OQC_LAB_FAIL,
  OQC_LAB_INCOMPLETE, /* nothing failed, but the test was not done in full */
} OqcLabVerdict;

typedef enum
{
  OQC_LAB_STAGE_BASELINE,
  OQC_LAB_STAGE_EXPOSURE,
  OQC_LAB_STAGE_RECOVERY,
  OQC_LAB_STAGE_FINAL,
} OqcLabStage;

typedef enum
{
  OQC_LAB_READOUT_BASELINE,
  OQC_LAB_READOUT_TIMED,
  OQC_LAB_READOUT_FINAL,
} OqcLabReadoutKind;

typedef enum
{
  /* As the first five OqcLabState. "Running" names the fixture and its instruments. */
  OQC_LAB_EVENT_RUNNING,
  OQC_LAB_EVENT_WAITING,
  OQC_LAB_EVENT_PAUSED,
  OQC_LAB_EVENT_STOPPED,
  OQC_LAB_EVENT_TROUBLE,

  OQC_LAB_EVENT_GAP,           /* no program watched for @seconds, by the system clock */
  OQC_LAB_EVENT_EXCURSION,     /* the air left its tolerance */
  OQC_LAB_EVENT_RETURN,        /* and is back, after @seconds */
  OQC_LAB_EVENT_SLOW_TRANSIT,  /* it took @seconds */
  OQC_LAB_EVENT_SAMPLE_FAILED, /* during the exposure or its final check; it stays off */
  OQC_LAB_EVENT_SHORTFALL,     /* why the run cannot pass */
  OQC_LAB_EVENT_STEP_DONE,     /* an instruction of a manual test */
  OQC_LAB_EVENT_CONFIRMED,     /* a technician's reading of a manual chamber */
  OQC_LAB_EVENT_STOP_ASKED,
  OQC_LAB_EVENT_READING_WANTED, /* of a manual chamber; the run goes on meanwhile */
  OQC_LAB_EVENT_HOLDING,        /* it has come */
} OqcLabEventKind;

/* These words are stored, and are part of the JSON and CSV. By the enums; NULL-terminated. */
extern const char *const oqc_lab_state_names[],
    *const oqc_lab_verdict_names[], *const oqc_lab_stage_names[], *const oqc_lab_readout_names[],
                                                                      *const oqc_lab_event_names[];

/* One line of the list of runs. */
typedef struct
{
  char *id, *name, *part;
  char *test_name, *title; /* NULL for a script's */
  char *started_at;
  gboolean simulated;
  OqcLabState state;
  gboolean
      is_attended; /* a program has it: it is running, or waits for a manual chamber's reading */
  gboolean is_foreign; /* another station's */
  char *given_name;    /* where another station has used that too, its name is NAME@STATION */
  OqcLabVerdict verdict;
  double exposure_s, planned_s; /* both 0 for a manual test */
} OqcLabSummary;

/* Whether another station has a run of the same given name. */
gboolean oqc_lab_summary_clashes (const OqcLabSummary *self);

/* The run at one moment. elapsed_s leaves the gaps out, and never goes back. */
typedef struct
{
  double elapsed_s, exposure_s;
  OqcLabStage stage;
  guint phase; /* from 0; see oqc_lab_test_count_phases() */
  double phase_s, confirmed_s;
  double target_c, target_rh, temperature_c, humidity_rh;
  double lowest_c, highest_c; /* since the point before */
  gboolean within;            /* tolerance */
  char at[28];
} OqcLabPoint;

typedef struct
{
  OqcLabEventKind kind;
  guint number;
  char *at;
  double elapsed_s, exposure_s;
  char *text;   /* the whole of it, for people */
  guint sample; /* 0 for none */
  double seconds, temperature_c, humidity_rh;
  char *person; /* nullable */
} OqcLabEvent;

typedef struct
{
  OqcLabReadoutKind kind;
  guint number; /* from 1, within its sample and kind */
  char *at;
  double elapsed_s, exposure_s, temperature_c, humidity_rh;
  OqcOutcome outcome; /* a baseline's is that of a new module; the others' say if it functions */
  char *reason;
  double current_a, luminance; /* of the display rail and the glass, all on */
  char *person;                /* nullable */
  GPtrArray *steps;            /* of OqcStepResult, with the limits of a new module */
} OqcLabReadout;

typedef struct
{
  guint number;        /* from 1 */
  char *serial;        /* nullable */
  GPtrArray *readouts; /* of OqcLabReadout, in order */
  /* Borrowed and nullable. A baseline that failed is only in the list: its module was replaced. */
  const OqcLabReadout *baseline, *final;
  const OqcLabEvent *failure;
  OqcLabVerdict verdict;
  char *reason;         /* nullable while it is open */
  OqcLifetime lifetime; /* only of a lifetime test; an extrapolation, which decides nothing */
} OqcLabSample;

typedef struct
{
  char *name, *unit, *at;
  double value;
} OqcLabValue;

typedef struct
{
  OqcLabSummary summary;
  OqcProfile *profile;
  OqcLabTest *test; /* NULL for a script's */
  char *operator_name, *station_name, *software;
  char *reason, *decided_at; /* of the verdict; NULL while it is open */

  OqcLabPoint now;    /* the latest point; all 0 or NAN before the first */
  GArray *log;        /* of OqcLabPoint; only the latest, unless OQC_LAB_LOAD_LOG */
  GPtrArray *samples; /* of OqcLabSample */
  GPtrArray *events;  /* of OqcLabEvent */
  GPtrArray *values;  /* of OqcLabValue */

  /* With OQC_LAB_LOAD_CHECKED. */
  gboolean altered; /* its records are not as the station wrote them, so trust no verdict */
  char *digest;     /* of its latest link in the chain */

  /* To resume with; each is nullable. */
  char *fixture_file, *virtual_chamber, *virtual_faults, *wear;
  guint32 seed;
} OqcLabRun;

typedef enum
{
  OQC_LAB_LOAD_BRIEF = 0,
  OQC_LAB_LOAD_LOG = 1 << 0,
  OQC_LAB_LOAD_CHECKED = 1 << 1,
} OqcLabLoadFlags;

/* Returns: (transfer full) */
OqcLabRun *oqc_lab_run_load (OqcRecords *records, const char *name, OqcLabLoadFlags flags,
                             GError **error);
void oqc_lab_run_unref (OqcLabRun *self);

/* @name is NULL for all. Returns: (transfer full) (element-type OqcLabSummary): newest first. */
GPtrArray *oqc_lab_list_runs (OqcRecords *records, const char *name, GError **error);

/* Returns: from 0 to 1. */
double oqc_lab_run_get_progress (const OqcLabRun *self);
/* Returns: the exposure and recovery that are still to come, and for a shock its transits at the
 * pace so far; NAN for a manual test or a script's. */
double oqc_lab_run_get_time_left_s (const OqcLabRun *self);
/* Returns: (transfer none) (nullable): the event that says why it is not running. */
const OqcLabEvent *oqc_lab_run_get_halt (const OqcLabRun *self);

/* Returns: (transfer full): what to type in a shell, for a run that waits or has halted. */
char *oqc_lab_run_dup_next_command (const OqcLabRun *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcLabRun, oqc_lab_run_unref)
