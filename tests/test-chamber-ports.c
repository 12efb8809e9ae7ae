/* The chamber drivers through real ports: this program runs itself under oqc-bench. */
#include "hw/chamber/oqc-chamber.h"
#include "hw/fixture/oqc-fixture.h"
#include "hw/host/oqc-system-host.h"
#include "tests/oqc-test-rig.h"

#define UNDER_BENCH "--under-bench"

static const char *const models[] = { "espec", "espec-serial", "f4", "f4t", "f4t-serial" };

static int
run_under_bench (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcHost) host = oqc_system_host_new ();
  g_autoptr (OqcFixture) fixture = oqc_fixture_load (g_getenv ("OQC_FIXTURE"), NULL);
  g_autoptr (OqcChamber) chamber = oqc_chamber_open (host, &fixture->chamber, &error);
  OqcChamberState state = { 0 };

  if (chamber != NULL && oqc_chamber_set (chamber, &(OqcClimate){ -10.5, 60 }, &error)
      && oqc_chamber_read (chamber, &state, &error))
    oqc_chamber_stop (chamber, &error);
  g_assert_no_error (error);
  g_assert_true (state.running);
  g_assert_cmpfloat_with_epsilon (state.measured.temperature_c, 20, 3.5);
  return 0;
}

/* All at once, since they mostly wait. */
static void
test_real_ports (void)
{
  g_autofree char *bench = g_test_build_filename (G_TEST_BUILT, "../hw/virtual/oqc-bench", NULL);
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  GSubprocess *runs[G_N_ELEMENTS (models)];

  for (gsize i = 0; i < G_N_ELEMENTS (models); i++)
    runs[i] = g_subprocess_new (G_SUBPROCESS_FLAGS_STDERR_PIPE, NULL, bench, "--chamber", models[i],
                                "--", program, UNDER_BENCH, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (models); i++)
    {
      g_autoptr (GSubprocess) run = runs[i];
      g_autofree char *complaints = NULL;

      g_assert_true (g_subprocess_communicate_utf8 (run, NULL, NULL, NULL, &complaints, NULL));
      g_assert_cmpstr (complaints, ==, "");
      g_assert_true (g_subprocess_get_successful (run));
    }
}

int
main (int argc, char **argv)
{
  if (argc == 2 && g_str_equal (argv[1], UNDER_BENCH))
    return run_under_bench ();
  test_init (&argc, &argv);
  g_test_add_func ("/chamber/real-ports", test_real_ports);
  return g_test_run ();
}
