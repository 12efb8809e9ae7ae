#include "tests/oqc-test-rig.h"

#include "app/station/oqc-virtual-inspector.h"

#include <glib/gstdio.h>
#include <stdlib.h>

static void
remove_settings (void)
{
  g_rmdir (g_get_user_config_dir ());
}

/* G_TEST_OPTION_ISOLATE_DIRS would do, but leaks in GLib 2.74. */
void
test_init (int *argc, char ***argv)
{
  g_autofree char *folder = g_dir_make_tmp ("oqc-test-XXXXXX", NULL);

  g_setenv ("XDG_CONFIG_HOME", folder, TRUE);
  atexit (remove_settings);
  g_test_init (argc, argv, NULL);
}

gboolean
test_takes_round (void)
{
  static guint32 state = 1306;

  state = state * 1664525 + 1013904223;
  return g_getenv ("OQC_TEST_THIN") == NULL || state >> 30 == 0;
}

/* With the folders that were made for it, once they are empty. */
static void
remove_file (gpointer data)
{
  g_autofree char *path = data;

  while (strlen (path) > strlen (g_get_user_config_dir ()) && g_remove (path) == 0)
    *strrchr (path, '/') = '\0';
}

const char *
test_make_path (const char *name)
{
  char *path = g_build_filename (g_get_user_config_dir (), "oqc-station", name, NULL);
  g_autofree char *folder = g_path_get_dirname (path);

  g_mkdir_with_parents (folder, 0700);
  g_test_queue_destroy (remove_file, path);
  return path;
}

TestRig *
test_rig_new (const OqcVirtualSetup *setup)
{
  TestRig *self = g_new0 (TestRig, 1);
  g_autoptr (GError) error = NULL;

  self->profile = oqc_profile_load (setup->module, setup->bus, setup->supply, &error);
  g_assert_no_error (error);
  self->bench = oqc_virtual_bench_new (setup, &error);
  g_assert_no_error (error);

  g_autofree char *text = oqc_virtual_bench_dup_fixture_text (self->bench);

  self->fixture = oqc_fixture_new_from_text ("virtual", text, &error);
  g_assert_no_error (error);
  self->host = oqc_virtual_bench_new_host (self->bench);
  return self;
}

TestRig *
test_rig_open (const OqcVirtualSetup *setup)
{
  TestRig *self = test_rig_new (setup);

  test_rig_connect (self);
  return self;
}

void
test_rig_free (TestRig *self)
{
  g_clear_pointer (&self->interlock, oqc_interlock_free);
  oqc_host_free (self->host);
  oqc_fixture_free (self->fixture);
  oqc_virtual_bench_free (self->bench);
  oqc_profile_unref (self->profile);
  g_free (self);
}

void
test_rig_connect (TestRig *self)
{
  g_autoptr (GError) error = NULL;

  g_clear_pointer (&self->interlock, oqc_interlock_free);
  self->interlock =
      oqc_interlock_open (self->host, self->fixture, &self->profile->module, 1, &error);
  g_assert_no_error (error);
}

void
test_rig_drop_line_check (TestRig *self)
{
  for (guint i = self->profile->steps->len; i-- > 0;)
    if (((OqcStep *) self->profile->steps->pdata[i])->kind == OQC_STEP_LINES)
      g_ptr_array_remove_index (self->profile->steps, i);
}

void
test_rig_seat (TestRig *self, const char *fault)
{
  g_autoptr (GError) error = NULL;

  oqc_virtual_bench_seat (self->bench, (const char *const[]){ fault, NULL }, 1, &error);
  g_assert_no_error (error);
}

void
test_rig_set_trouble (TestRig *self, const char *trouble, gboolean active)
{
  g_autoptr (GError) error = NULL;

  oqc_virtual_bench_set_trouble (self->bench, trouble, active, &error);
  g_assert_no_error (error);
}

static gboolean
judge (gpointer data, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
       GError **error)
{
  TestRig *self = data;
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (self->bench);

  if (step->kind == OQC_STEP_COSMETIC)
    {
      g_assert_cmpuint (oqc_frame_count_lit (light), ==, 0);
      oqc_answer_add_all (answer, oqc_virtual_bench_get_flaws (self->bench));
    }
  else if (oqc_virtual_inspector_compare (step->frame, light) != NULL)
    oqc_answer_add (answer, oqc_virtual_inspector_compare (step->frame, light));
  return TRUE;
}

OqcRun *
test_rig_run (TestRig *self, const OqcInspector *inspector, GCancellable *cancellable)
{
  OqcInspector complete = inspector != NULL ? *inspector : (OqcInspector){ 0 };

  if (complete.judge == NULL)
    complete.judge = judge;
  complete.data = self;
  return oqc_runner_run (self->interlock, self->profile, NULL, &complete, cancellable);
}

gint64
test_rig_time_frame (TestRig *self, guint *out_n_transfers)
{
  g_autoptr (OqcFrame) frame = oqc_frame_new (&self->profile->module.window.format);

  g_assert_true (oqc_interlock_run (self->interlock, OQC_SEQUENCE_UP, NULL, NULL));

  guint64 n_before = oqc_virtual_bench_get_usb_transfers (self->bench);
  gint64 start_ns = self->host->now_ns (self->host);

  g_assert_true (oqc_interlock_show (self->interlock, frame, NULL));

  gint64 taken_ns = self->host->now_ns (self->host) - start_ns;

  *out_n_transfers = oqc_virtual_bench_get_usb_transfers (self->bench) - n_before;
  g_assert_true (oqc_interlock_power_down (self->interlock, NULL));
  test_rig_assert_safe (self);
  return taken_ns;
}

void
test_rig_assert_rails_off (TestRig *self)
{
  g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (self->bench);

  g_assert_cmpstr (rails[0], ==, NULL);
}

void
test_rig_assert_safe (TestRig *self)
{
  const GPtrArray *violations = oqc_virtual_bench_get_violations (self->bench);

  if (violations->len > 0)
    g_error ("violation %s: %s", ((OqcViolation *) violations->pdata[0])->kind,
             ((OqcViolation *) violations->pdata[0])->detail);
  test_rig_assert_rails_off (self);
}

void
test_rig_assert_unit (TestRig *self, const char *defects)
{
  g_autoptr (OqcRun) run = test_rig_run (self, NULL, NULL);
  g_autoptr (GString) names = g_string_new (NULL);

  g_test_message ("%s: %s", oqc_outcome_to_string (run->outcome), run->reason);
  for (guint i = 0; i < run->findings->len; i++)
    g_string_append_printf (names, "%s%s", i > 0 ? " " : "",
                            ((OqcFinding *) run->findings->pdata[i])->defect);
  g_assert_cmpint (run->outcome, ==, defects != NULL ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS);
  test_assert_like (names->str, defects != NULL ? defects : "");
  g_assert_cmpint (run->seems_absent, ==, g_strcmp0 (defects, "no-response") == 0);
  test_rig_assert_safe (self);
}

const OqcStepResult *
test_find_step (const OqcRun *run, const char *name)
{
  for (guint i = 0; i < run->steps->len; i++)
    if (g_str_equal (((OqcStepResult *) run->steps->pdata[i])->name, name))
      return run->steps->pdata[i];
  g_assert_not_reached ();
}

void
test_assert_like (const char *text, const char *pattern)
{
  if (!g_pattern_match_simple (pattern, text))
    g_error ("'%s' is not like '%s'", text, pattern);
}
