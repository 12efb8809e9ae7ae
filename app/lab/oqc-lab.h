/* Running a reliability test. All that a run knows is in the database, so any program can go on
 * with it, and others can watch or stop it. docs/lab.md has the rules. */
#pragma once

#include "app/lab/oqc-lab-run.h"
#include "app/station/oqc-equipment.h"
#include "hw/chamber/oqc-chamber.h"

/* What is NULL or 0 takes its default. */
typedef struct
{
  const char *name; /* the next free LAB-n */
  OqcProfile *profile;
  const char *test;
  const char *test_file; /* the lab's own tests, instead of the profile's */
  guint n_samples;       /* as many as there are serials, else as the test asks for */
  const char *const *serials;
  const char *operator_name;
  const char *fixture_file; /* as it was chosen, or "virtual" */
  gboolean nobody_looks;
  gboolean partial; /* start even if it cannot pass */

  /* For the virtual bench. */
  guint32 seed;
  const char *chamber;
  const char *const *faults; /* each "K:FAULT" */
} OqcLabRequest;

/* Whoever attends a run. Each function may be NULL, and is called on the run's thread. */
typedef struct
{
  const char *name; /* NULL if nobody is there: the run then waits where it needs a check */
  OqcInspector inspector;
  /* Blocks until it has been done. Fails with G_IO_ERROR_CANCELLED to pause the run. */
  gboolean (*ask) (gpointer data, const char *instruction, GCancellable *cancellable,
                   GError **error);
  /* Again and again with a manual chamber, so it must not block. Returns: TRUE for a reading. */
  gboolean (*read_chamber) (gpointer data, const OqcClimate *target, gboolean is_wanted,
                            OqcClimate *out);
  gboolean is_virtual; /* the modelled clock need not wait for this one */

  /* Of what has been stored. */
  void (*tell) (gpointer data, const char *text);
  void (*logged) (gpointer data, const OqcLabPoint *point);
  gpointer data;
} OqcTechnician;

typedef struct
{
  gboolean partial;        /* go on even where it could then not pass */
  gboolean until_exposure; /* pause after the baseline */
  double speed; /* of the modelled clock, against the real one; 0 for as fast as it goes */
} OqcLabPace;

/* The tests of the lab's own file, if @test_file is not NULL, else of @profile.
 * Returns: (transfer full) (element-type OqcLabTest) */
GPtrArray *oqc_lab_list_tests (const OqcProfile *profile, const char *test_file, GError **error);

/* Checks the request against the ratings and the bench, and stores the run. Powers nothing.
 * Returns: (transfer full): the run's name. */
char *oqc_lab_start (OqcRecords *records, OqcEquipment *equipment, const OqcLabRequest *request,
                     GError **error);

/* Goes on from where the run stands, until it ends or has to halt; the modules are then powered
 * down. A halt that needs no repair, such as a cancel, is no error: the run's state tells.
 * Returns: (transfer full): the run as it then stands. */
OqcLabRun *oqc_lab_go_on (OqcRecords *records, OqcEquipment *equipment, const char *name,
                          const OqcTechnician *technician, const OqcLabPace *pace,
                          GCancellable *cancellable, GError **error);

/* For a run that no program attends: powers down what a crash left on, and sends the chamber to
 * room temperature if it still holds the run's air. */
gboolean oqc_lab_make_safe (OqcRecords *records, OqcEquipment *equipment, const char *name,
                            const OqcTechnician *technician, GError **error);

/* @person is a name or a badge, or NULL for the user's login name.
 * Returns: (transfer full): the name to record. */
char *oqc_lab_identify (OqcRecords *records, const char *person, GError **error);

/* These three may be called from any program. @person is NULL for the user's login name. */

/* A running run sees it within seconds. Only a person resumes it afterwards. */
gboolean oqc_lab_ask_stop (OqcRecords *records, const char *run_name, const char *person,
                           GError **error);
/* Gives a running run what its manual chamber shows; one out of tolerance only if @is_sure. */
gboolean oqc_lab_confirm (OqcRecords *records, const char *run_name, const OqcClimate *reading,
                          gboolean is_sure, const char *person, GError **error);
/* Ends a run that is not running, with the verdict that it has earned: never a pass. */
gboolean oqc_lab_abandon (OqcRecords *records, const char *run_name, const char *person,
                          const char *reason, GError **error);
