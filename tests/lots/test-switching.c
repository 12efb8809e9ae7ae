#include "app/quality/oqc-switching.h"
#include "tests/oqc-test-rig.h"

/* A history is a letter for each lot: . accepted, x rejected, 1 accepted with one defective, ? cut
 * short by another class; or for an order N, T, R or D. The answer has the regime after each. */
static char *
replay (OqcSwitching *switching, const char *history, guint sample_size)
{
  static const char orders[] = "NTRD", regimes[] = "ntrd";
  GString *after = g_string_new (NULL);

  for (const char *at = history; *at != '\0'; at++)
    {
      OqcRegime regime = oqc_switching_get_regime (switching);
      guint accept = regime == OQC_REGIME_REDUCED ? 0 : 1;
      OqcTally tally = {
        .severity =
            regime == OQC_REGIME_DISCONTINUED ? OQC_SEVERITY_TIGHTENED : (OqcSeverity) regime,
        .plan = { .sample_size = sample_size, .accept = accept, .reject = 2 },
        .inspected = *at == '?' ? 1 : sample_size,
        .defectives = *at == 'x' ? 2 : *at == '1',
      };

      if (strchr (orders, *at) == NULL)
        oqc_switching_add_lot (switching, "L", &tally);
      else if (oqc_switching_check_order (switching, strchr (orders, *at) - orders, NULL))
        oqc_switching_add_order (switching, strchr (orders, *at) - orders, "Mei ordered", "why");
      g_string_append_c (after, regimes[oqc_switching_get_regime (switching)]);
    }
  return g_string_free (after, FALSE);
}

static void
assert_history (const char *aql, guint sample_size, const char *history, const char *expected)
{
  g_autoptr (OqcSiteTable) limits =
      aql != NULL ? oqc_site_table_load (OQC_TABLE_105E_LIMITS, NULL) : NULL;
  g_autoptr (OqcSwitching) switching = oqc_switching_new (aql, limits);
  g_autofree char *after = replay (switching, history, sample_size);

  g_assert_cmpstr (after, ==, expected);
}

static void
test_105e (void)
{
  static const char *const cases[][2] = {
    { "xx", "nt" },
    { "x...x", "nnnnt" },
    { "x....x.x", "nnnnnnnt" },
    { "x.??..x", "nnnnnnt" },
    { "xx.....x", "ntttttnn" },
    { "xx....x.....", "nttttttttttn" },
    { "xx....?.", "nttttttn" },
    { "xxx.x.x.x.x.N", "ntttttttttddd" },
    { "xxxxxx.....xxx", "ntttttttttnntt" },
    { "xxxxxxxRTN.....", "ntttttddttttttn" },
    { "............", "nnnnnnnnnnnn" },
    { ".........R.R", "nnnnnnnnnnnr" },
    { "..........R.1", "nnnnnnnnnnrrn" },
    { "..........Rxxx", "nnnnnnnnnnrnnt" },
    { "..........RNR", "nnnnnnnnnnrnn" },
    { "11........R", "nnnnnnnnnnr" },
    { "111.......R.R", "nnnnnnnnnnnnr" },
    { "xx..........R", "ntttttnnnnnnn" },
    { "T.N", "ttn" },
    { "TxN", "ttt" },
    { "DNT", "ddt" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_history ("0.65", 80, cases[i][0], cases[i][1]);
}

static void
test_limit_numbers (void)
{
  /* At AQL 0.65, 320 units are the fewest that have one. */
  assert_history ("0.65", 20, "...............R.R", "nnnnnnnnnnnnnnnnnr");
  assert_history ("0.65", 20, "1...............R.R", "nnnnnnnnnnnnnnnnnnr");
  assert_history ("1.0", 20, "..........R", "nnnnnnnnnnr");
  assert_history ("2.5", 80, "..........R", "nnnnnnnnnnn");
}

static void
test_1916 (void)
{
  assert_history (NULL, 32, "x...x......N", "nnnntttttttn");
  assert_history (NULL, 32, "xx....N", "ntttttt");
  assert_history (NULL, 32, "xxxxxxxxxDT", "nttttttttdt");
  assert_history (NULL, 2, ".........R.Rx", "nnnnnnnnnnnrn");
}

static void
test_a_lot_begun_before_tightening_earns_nothing (void)
{
  g_autoptr (OqcSiteTable) limits = oqc_site_table_load (OQC_TABLE_105E_LIMITS, NULL);
  g_autoptr (OqcSwitching) switching = oqc_switching_new ("0.65", limits);

  g_free (replay (switching, "xx....", 80));
  oqc_switching_add_lot (switching, "early",
                         &(OqcTally){ .plan = { 'J', 80, 1, 2 }, .inspected = 80 });
  g_assert_cmpint (oqc_switching_get_regime (switching), ==, OQC_REGIME_TIGHTENED);
}

static void
test_limit_numbers_against_the_reference (void)
{
  g_autofree char *path = g_test_build_filename (
      G_TEST_DIST, "../../shared/reference/sampling/mil-std-105e-limit-numbers-UNVERIFIED.csv",
      NULL);
  g_autoptr (OqcSiteTable) limits = oqc_site_table_load (OQC_TABLE_105E_LIMITS, NULL);
  g_autofree char *text = NULL;

  if (!g_file_get_contents (path, &text, NULL, NULL))
    {
      g_test_skip ("the reference tables are not beside this checkout");
      return;
    }

  g_auto (GStrv) lines = g_strsplit (g_strstrip (text), "\n", -1);

  g_assert_cmpuint (g_strv_length (lines), ==, 17);
  for (GStrv line = lines + 1; *line != NULL; line++)
    {
      g_auto (GStrv) cells = g_strsplit (*line, ",", -1);

      for (guint i = 0; i < 4; i++)
        g_assert_cmpint (oqc_site_table_get_limit (limits, i < 2 ? "0.65" : "1.0",
                                                   g_ascii_strtoull (cells[i % 2], NULL, 10)),
                         ==,
                         *cells[2 + i / 2] == '*' ? OQC_LIMIT_TOO_FEW_UNITS
                                                  : g_ascii_strtoll (cells[2 + i / 2], NULL, 10));
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/switching/105e", test_105e);
  g_test_add_func ("/switching/limit-numbers", test_limit_numbers);
  g_test_add_func ("/switching/1916", test_1916);
  g_test_add_func ("/switching/begun-before", test_a_lot_begun_before_tightening_earns_nothing);
  g_test_add_func ("/switching/reference", test_limit_numbers_against_the_reference);
  return g_test_run ();
}
