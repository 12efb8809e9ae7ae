/* For bench_lines.py: puts seeded units through the line check, with the real drivers on the
 * virtual bench.
 *
 *     oqc-try-lines MODULE BUS SUPPLY METER
 *
 * reads lines of "SEED [FAULT]", and answers each with the modelled nanoseconds that the check took
 * and what it said. */
#include "sequences/oqc-line-check.h"
#include "tests/oqc-test-rig.h"

#include <stdio.h>

static void
try_unit (TestRig *rig, guint32 seed, const char *fault)
{
  g_autoptr (GError) error = NULL;
  OqcLineAdvice advice = { 0 };

  oqc_virtual_bench_seat (rig->bench, (const char *const[]){ fault, NULL }, seed, &error);
  g_assert_no_error (error);
  oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, &error);
  g_assert_no_error (error);

  gint64 start_ns = rig->host->now_ns (rig->host);

  oqc_line_check_run (rig->interlock, rig->profile, &advice, NULL, &error);
  g_assert_no_error (error);

  g_autofree char *text = oqc_line_advice_describe (&advice);

  g_print ("%" G_GINT64_FORMAT " %s\n", rig->host->now_ns (rig->host) - start_ns, text);
  oqc_interlock_power_down (rig->interlock, &error);
  g_assert_no_error (error);
  test_rig_assert_safe (rig);
}

int
main (int argc, char **argv)
{
  char line[100];

  g_return_val_if_fail (argc == 5, 2);

  g_autoptr (TestRig) rig =
      test_rig_open (&(OqcVirtualSetup){ argv[1], argv[2], argv[3], .meter_model = argv[4] });
  const char *obstacle = oqc_line_check_find_obstacle (rig->interlock, rig->profile, FALSE);

  while (fgets (line, sizeof line, stdin) != NULL)
    {
      g_auto (GStrv) words = g_strsplit (g_strstrip (line), " ", 2);

      if (obstacle != NULL)
        g_print ("0 %s\n", obstacle);
      else if (words[0] != NULL)
        try_unit (rig, g_ascii_strtoull (words[0], NULL, 10), words[1]);
    }
  return 0;
}
