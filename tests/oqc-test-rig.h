/* A profile, a virtual bench for it and the interlock between them. */
#pragma once

#include "hw/virtual/oqc-virtual-bench.h"
#include "sequences/oqc-runner.h"

#define TW "TW-OL069S1"
#define RB "RB132-2896GSWHG01"
#define RGS "RGS15128128WR000"
#define AOC "AOC12896A0-1.27W"
#define N042 "N042-7240TSWPG01-H16"

typedef struct
{
  OqcProfile *profile;
  OqcVirtualBench *bench;
  OqcFixture *fixture;
  OqcHost *host;
  OqcInterlock *interlock;
} TestRig;

/* g_test_init(), with an empty folder in place of the user's settings. */
void test_init (int *argc, char ***argv);
/* For each round of a sweep. Returns: TRUE; with $OQC_TEST_THIN, only for a seeded quarter of them.
 */
gboolean test_takes_round (void);
/* Returns: (transfer none): the path of @name in that folder. The file goes when the test ends. */
const char *test_make_path (const char *name);

/* Does not open the interlock, so that the fixture or the profile can still be changed. */
TestRig *test_rig_new (const OqcVirtualSetup *setup);
/* The same, with the interlock open. */
TestRig *test_rig_open (const OqcVirtualSetup *setup);
void test_rig_free (TestRig *self);

/* Closes the interlock if it is open, and opens it. */
void test_rig_connect (TestRig *self);
/* For tests that count or time the datasheet's own steps. */
void test_rig_drop_line_check (TestRig *self);
void test_rig_seat (TestRig *self, const char *fault);
void test_rig_set_trouble (TestRig *self, const char *trouble, gboolean active);
/* Runs a unit, by default with a judge who compares the glass with the picture. The callbacks of
 * @inspector, which may be NULL, get @self as their data. */
OqcRun *test_rig_run (TestRig *self, const OqcInspector *inspector, GCancellable *cancellable);

/* Powers up, shows one frame, and powers down. Returns: the modelled time of that frame. */
gint64 test_rig_time_frame (TestRig *self, guint *out_n_transfers);

void test_rig_assert_rails_off (TestRig *self);
/* No violation, and no rail on. */
void test_rig_assert_safe (TestRig *self);
/* Runs a unit. @defects is a pattern for the names of its defects, or NULL if it has to pass. */
void test_rig_assert_unit (TestRig *self, const char *defects);
const OqcStepResult *test_find_step (const OqcRun *run, const char *name);
void test_assert_like (const char *text, const char *pattern);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestRig, test_rig_free)
