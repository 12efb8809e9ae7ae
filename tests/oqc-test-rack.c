#include "tests/oqc-test-rack.h"

#include "pattern-library/oqc-pattern.h"

const OqcVirtualSetup unlike_racks[] = {
  { RB, .n_sockets = 3 },
  { N042, "i2c", "pump", .adapter = "FT4232H", .supply_model = "E36312A", .n_sockets = 3 },
  { AOC, "8080", .supply_pulls_down = TRUE, .meter_model = "DM3058", .n_sockets = 3 },
};

OqcInterlock *
get (TestRig *rig, guint socket)
{
  return oqc_interlock_get_socket (rig->interlock, socket);
}

void
connect_all (TestRig *rig, GError **error)
{
  rig->interlock = oqc_interlock_open (rig->host, rig->fixture, &rig->profile->module,
                                       rig->fixture->n_sockets, error);
}

TestRig *
open_rack (const OqcVirtualSetup *setup, guint faulty_socket, const char *fault)
{
  TestRig *rig = test_rig_new (setup);
  g_autoptr (GError) error = NULL;

  g_assert_true (oqc_virtual_bench_seat_socket (rig->bench, faulty_socket,
                                                (const char *const[]){ fault, NULL }, 1, NULL));
  connect_all (rig, &error);
  g_assert_no_error (error);
  return rig;
}

void
light (OqcInterlock *interlock, const OqcProfile *profile)
{
  g_autoptr (OqcFrame) frame = oqc_pattern_draw ("all-on", &profile->module.window.format, NULL);
  g_autoptr (GError) error = NULL;

  if (oqc_interlock_run (interlock, OQC_SEQUENCE_UP, NULL, &error))
    oqc_interlock_show (interlock, frame, &error);
  g_assert_no_error (error);
}

TestRig *
light_rack (const OqcVirtualSetup *setup, guint faulty_socket, const char *fault)
{
  TestRig *rig = open_rack (setup, faulty_socket, fault);

  for (guint socket = 1; socket <= setup->n_sockets; socket++)
    light (get (rig, socket), rig->profile);
  return rig;
}

void
assert_shines (TestRig *rig, guint socket)
{
  g_autoptr (GError) error = NULL;

  oqc_interlock_confirm_rails (get (rig, socket), &error);
  g_assert_no_error (error);
  oqc_virtual_bench_turn_to (rig->bench, socket);
  g_assert_cmpfloat (oqc_virtual_bench_measure_light (rig->bench).luminance, >, 20);
}

void
assert_all_go_down (TestRig *rig)
{
  g_autoptr (GError) error = NULL;

  oqc_interlock_power_down_all (rig->interlock, &error);
  g_assert_no_error (error);
  test_rig_assert_safe (rig);
}

guint
count_violations (TestRig *rig, guint socket, const char *kind)
{
  const GPtrArray *violations = oqc_virtual_bench_get_violations (rig->bench);
  g_autofree char *prefix = g_strdup_printf ("Socket %u: ", socket);
  guint count = 0;

  for (guint i = 0; i < violations->len; i++)
    {
      const OqcViolation *violation = violations->pdata[i];

      g_assert_cmpint (g_str_has_prefix (violation->detail, prefix), ==,
                       violation->socket == socket);
      count += violation->socket == socket && g_pattern_match_simple (kind, violation->kind);
    }
  return count;
}

void
assert_bench_fault (GError **error, const char *pattern)
{
  g_assert_error (*error, OQC_HW_ERROR, OQC_HW_ERROR_RAIL);
  test_assert_like ((*error)->message, pattern);
  g_clear_error (error);
}
