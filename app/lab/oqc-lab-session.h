/* One program's spell of work on a run. Private to app/lab/oqc-lab-*.c. */
#pragma once

#include "app/lab/oqc-lab-air.h"
#include "app/lab/oqc-lab.h"
#include "app/oqc-app-error.h"
#include "db/oqc-store-lab.h"
#include "hw/config/oqc-quantity.h"
#include "hw/fixture/oqc-interlock.h"

#include <math.h>

#define OQC_MINUTE (60 * OQC_S)
/* The least phase_ns of a dwell whose transit has been timed. */
#define OQC_LAB_ARRIVED_NS 1

typedef struct
{
  gboolean failed, has_baseline, has_final;
  guint n_baselines, n_timed;
  guint next_due; /* in intervals between readouts */
} OqcLabSeat;

/* Nothing in it grows with the length of the run. */
typedef struct
{
  OqcRecords *records;
  OqcEquipment *equipment;
  const OqcTechnician *technician;
  const OqcLabPace *pace;
  GCancellable *cancellable;

  OqcLabRun *run; /* as it was when the session began */
  const OqcLabTest *test;
  guint n_samples;
  OqcLabSeat seats[OQC_MOST_SOCKETS];
  OqcLabEventKind halt; /* why the session fails; trouble unless it is set otherwise */

  OqcLabStage stage;
  guint phase;
  gint64 phase_ns, confirmed_ns;
  gint64 clock_origin_ns; /* the equipment's time at which the run's elapsed time was 0 */
  gint64 logged_ns;

  OqcChamber *chamber; /* NULL for a manual one */
  OqcLabAir air;
  gboolean humidity_is_set;
  OqcClimate measured;
  double lowest_c, highest_c;
  gboolean within;

  /* From other programs. */
  guint last_event;
  gint64 looked_us;
  gboolean has_reading, wants_reading;
  OqcClimate reading;
  OqcClimate doubted; /* the technician's last reading that was refused */

  OqcFrame *frames[2]; /* the pattern and its inverse */
  gboolean powered;
  gint64 n_refreshes, watched_ns;
} OqcLabSession;

static inline double
oqc_lab_seconds (gint64 time_ns)
{
  return (double) time_ns / OQC_S;
}

/* oqc-lab-journal.c: what a session stores, and what it is told. */

/* Takes @text. Returns: FALSE, with an error that the session stores as an event of @kind. */
gboolean oqc_lab_halt (OqcLabSession *self, OqcLabEventKind kind, char *text, GError **error);
/* Takes @text. */
void oqc_lab_tell (OqcLabSession *self, char *text);
gboolean oqc_lab_log_point (OqcLabSession *self, GError **error);
/* These two store a point with it, in one transaction. They take @text and nothing else. */
gboolean oqc_lab_log_event (OqcLabSession *self, OqcLabEventKind kind, guint sample, double seconds,
                            char *text, GError **error);
gboolean oqc_lab_log_readout (OqcLabSession *self, guint sample, OqcLabReadoutKind kind,
                              guint number, const OqcRun *result, GError **error);
/* Those of other programs. Fails at one to stop. */
gboolean oqc_lab_take_orders (OqcLabSession *self, GError **error);
/* Until @time_ns of the equipment's clock, or until a manual chamber's reading comes. */
gboolean oqc_lab_wait (OqcLabSession *self, gint64 time_ns, GError **error);
/* Takes @instruction. Unless it is @essential, a technician who is there but cannot be asked is
 * taken to have done it. */
gboolean oqc_lab_ask (OqcLabSession *self, gboolean essential, char *instruction, GError **error);

/* oqc-lab-air.c: the chamber. */

/* Fails if the fixture has none. @out is NULL for a manual one. */
gboolean oqc_lab_find_chamber (OqcEquipment *equipment, OqcChamber **out, GError **error);
OqcLabAir oqc_lab_get_air (const OqcLabRun *run, OqcLabStage stage, guint phase);
/* To that of the stage and phase. */
gboolean oqc_lab_set_air (OqcLabSession *self, GError **error);
/* Updates measured and within; a manual chamber only when there is a new reading, and then it sets
 * @out_is_new. Fails at an alarm, a lost link, and air that harms the modules. */
gboolean oqc_lab_read_air (OqcLabSession *self, gboolean *out_is_new, GError **error);

/* oqc-lab-hold.c */

/* Between two dwells of a shock that limits the time for it. */
gboolean oqc_lab_is_in_transit (const OqcLabSession *self);
/* Keeps the air of the stage until phase_ns, which grows only within tolerance, has reached
 * @duration_ns. */
gboolean oqc_lab_hold (OqcLabSession *self, gint64 duration_ns, GError **error);

/* oqc-lab-samples.c: the modules during a powered exposure. One that fails is switched off. */

gboolean oqc_lab_has_survivor (const OqcLabSession *self);
gboolean oqc_lab_power_down (OqcLabSession *self, GError **error);
/* Powers them up if need be, and does the watching, refreshing and readouts that are due. */
gboolean oqc_lab_tend_samples (OqcLabSession *self, GError **error);
/* After exposure has been voided, the readouts in it are due again. */
void oqc_lab_rewind_readouts (OqcLabSession *self);
/* Returns: the exposure at which the next readout is due; G_MAXINT64 after the last. */
gint64 oqc_lab_find_next_readout (const OqcLabSession *self);

/* oqc-lab-checks.c */

/* Return: (nullable): the steps that the criteria rest on. */
const OqcStep *oqc_lab_find_current_step (const OqcProfile *profile);
const OqcStep *oqc_lab_find_luminance_step (const OqcProfile *profile);
/* Returns: the sockets that @n_samples take; 1 where they have to take turns. */
guint oqc_lab_count_sockets (OqcEquipment *equipment, guint n_samples);
/* The baseline or the final check of each sample that lacks it. */
gboolean oqc_lab_check_samples (OqcLabSession *self, OqcLabReadoutKind kind, GError **error);

/* oqc-lab-start.c */

gboolean oqc_lab_check_sockets (OqcEquipment *equipment, const OqcLabTest *test, guint n_samples,
                                GError **error);
/* Sets the sockets, chamber and faults up, connects, and seats the virtual modules. */
gboolean oqc_lab_connect (OqcEquipment *equipment, OqcProfile *profile, guint n_samples,
                          const char *chamber, const char *faults, guint32 seed, GError **error);

/* oqc-lab-shortfalls.c */

/* While connected. Returns: (transfer full): sentences on why the run could not pass. */
GPtrArray *oqc_lab_list_shortfalls (OqcRecords *records, OqcEquipment *equipment,
                                    const OqcProfile *profile, const OqcLabTest *test,
                                    guint n_samples, gboolean has_judge, GError **error);
/* Returns: (transfer full) */
char *oqc_lab_explain_shortfalls (const GPtrArray *shortfalls);
/* Before a check: the bench, its calibration or the technician may have changed since the start. */
gboolean oqc_lab_review_bench (OqcLabSession *self, GError **error);

/* oqc-lab-verdict.c */

/* Refuses a run that has ended, and a script's. */
gboolean oqc_lab_check_open (const OqcLabSummary *run, GError **error);

/* Decides from what is stored. @abandoned is nullable: why the run ends before its time. */
gboolean oqc_lab_store_verdict (OqcRecords *records, const char *name, const char *abandoned,
                                GError **error);
/* Loads a test that has not ended, and whose records are whole. Returns: (transfer full) */
OqcLabRun *oqc_lab_load_open (OqcRecords *records, const char *name, GError **error);
