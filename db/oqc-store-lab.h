/* The reliability lab's tables. Rows own nothing; what is absent is NULL or NAN.
 * db/migrations/002.sql explains the columns. */
#pragma once

#include "db/oqc-store.h"

typedef struct
{
  const char *id, *name;
  OqcProfileRow profile;
  const char *test, *title;
  double planned_s;
  const char *test_text, *operator_name, *fixture_file;
  gboolean simulated;
  guint32 seed;
  const char *virtual_chamber, *virtual_faults;
  /* Read only. */
  const char *started_at, *software, *station_name;
  const char *verdict, *reason, *decided_at;
  double exposure_s;
  const char *last_event; /* its kind */
  const char *wear;
  gboolean is_foreign;    /* another station's */
  const char *given_name; /* where that clashes, name is NAME@STATION */
} OqcLabRunRow;

typedef struct
{
  const char *serial, *verdict, *reason;
} OqcLabSampleRow;

typedef struct
{
  double elapsed_s, exposure_s;
  const char *stage;
  guint phase;
  double phase_s, confirmed_s;
  double target_c, target_rh, temperature_c, humidity_rh, lowest_c, highest_c;
  gboolean within;
  const char *at; /* read only */
} OqcLabLogRow;

typedef struct
{
  double elapsed_s, exposure_s;
  const char *kind, *text;
  guint sample; /* 0 for none */
  double seconds, temperature_c, humidity_rh;
  const char *person;
  const char *at; /* read only, as is the next */
  guint number;
} OqcLabEventRow;

typedef struct
{
  guint sample;
  const char *kind;
  guint number;
  double elapsed_s, exposure_s, temperature_c, humidity_rh;
  const char *outcome, *reason;
  double current_a, luminance;
  const char *person;
  const char *at;          /* read only */
  const OqcStepRow *steps; /* write only */
  gsize n_steps;
} OqcLabReadoutRow;

typedef struct
{
  const char *name;
  double value;
  const char *unit;
  const char *at; /* read only */
} OqcLabValueRow;

/* @serials has @n_samples entries, each nullable. */
gboolean oqc_store_add_lab_run (OqcStore *self, const OqcLabRunRow *row, const char *const *serials,
                                guint n_samples, GError **error);
/* @wear is nullable. */
gboolean oqc_store_add_lab_log (OqcStore *self, const char *run_id, const OqcLabLogRow *row,
                                const char *wear, GError **error);
gboolean oqc_store_add_lab_event (OqcStore *self, const char *run_id, const OqcLabEventRow *row,
                                  GError **error);
gboolean oqc_store_add_lab_readout (OqcStore *self, const char *run_id, const OqcLabReadoutRow *row,
                                    GError **error);
gboolean oqc_store_add_lab_value (OqcStore *self, const char *run_id, const OqcLabValueRow *row,
                                  GError **error);
gboolean oqc_store_add_lab_verdict (OqcStore *self, const char *run_id, const char *verdict,
                                    const char *reason, const OqcLabSampleRow *samples,
                                    guint n_samples, GError **error);

/* Each of these is called with the rows in their order. */
typedef struct
{
  void (*run) (gpointer data, const OqcLabRunRow *row);
  void (*sample) (gpointer data, const OqcLabSampleRow *row);
  void (*log) (gpointer data, const OqcLabLogRow *row);
  void (*event) (gpointer data, const OqcLabEventRow *row);
  void (*readout) (gpointer data, const OqcLabReadoutRow *row);
  void (*step) (gpointer data, const OqcStepRow *row); /* of the readout before it */
  void (*value) (gpointer data, const OqcLabValueRow *row);
} OqcLabVisitor;

/* Newest first: the one of @name, or with NULL all, and those without their profile's text. */
gboolean oqc_store_read_lab_runs (OqcStore *self, const char *name, const OqcLabVisitor *visitor,
                                  gpointer data, GError **error);
/* All that belongs to a run; of the log only the latest row, unless @whole_log. */
gboolean oqc_store_read_lab_rows (OqcStore *self, const char *run_id, gboolean whole_log,
                                  const OqcLabVisitor *visitor, gpointer data, GError **error);
/* Those numbered above @after. */
gboolean oqc_store_read_lab_events (OqcStore *self, const char *run_id, guint after,
                                    const OqcLabVisitor *visitor, gpointer data, GError **error);
