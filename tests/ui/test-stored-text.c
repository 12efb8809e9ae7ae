#include "app/model/oqc-language.h"
#include "app/model/oqc-stored-text.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/quality/oqc-switching.h"
#include "db/sync/oqc-sync.h"
#include "hw/oqc-hw-error.h"
#include "tests/oqc-test-rig.h"

static void
expect (const char *english, const char *chinese)
{
  oqc_language_use ("en");

  g_autofree char *unchanged = oqc_stored_text_translate (english);

  oqc_language_use ("zh_CN");

  g_autofree char *translated = oqc_stored_text_translate (english);

  g_assert_cmpstr (unchanged, ==, english);
  g_assert_cmpstr (translated, ==, chinese);
}

static void
expect_standing (const OqcSwitching *switching, const char *chinese)
{
  OqcRegime offered;
  g_autofree char *why = oqc_switching_explain (switching);
  g_autofree char *offer = oqc_switching_find_offer (switching, &offered);
  g_autofree char *both = g_strjoin (" ", why, offer, NULL);

  expect (both, chinese);
}

static void
add_lot (OqcSwitching *switching, const char *name, guint defectives)
{
  OqcTally tally = { .severity = (OqcSeverity) oqc_switching_get_regime (switching),
                     .plan = { .sample_size = 8, .reject = 1 },
                     .inspected = 8,
                     .defectives = defectives };

  oqc_switching_add_lot (switching, name, &tally);
}

/* From the rules themselves, so that rewording one of their sentences fails here. */
static void
test_severity (void)
{
  g_autoptr (OqcSwitching) switching = oqc_switching_new (NULL, NULL);

  expect_standing (switching, "正常检验，因为该供应商的此模组还没有可计入的批次。");
  add_lot (switching, "Red", 1);
  expect_standing (switching, "正常检验，因为未触发转移规则。 此前批次：允收 0 批，拒收 1 批。");
  add_lot (switching, "%s", 1);
  for (guint i = 0; i < 5; i++)
    add_lot (switching, "L", 0);
  expect_standing (switching, "加严检验，因为正常检验时连续 2 批中有 2 批拒收（Red 和 %s）。 "
                              "此后批次：允收 5 批，拒收 0 批。 "
                              "若原因已纠正，工程师可同意恢复正常检验："
                              "加严检验已连续允收 5 批，恢复正常需 5 批。");
  oqc_switching_add_order (switching, OQC_REGIME_DISCONTINUED, "on 2026-03-31 QA ordered",
                           "Dim: Red; Any");
  expect_standing (switching, "暂停检验，因为 2026-03-31 QA 的指令（Dim: Red; Any）。");
}

static void
test_clauses (void)
{
  expect ("w=0.2,l=1.5 mm; number 2, but only 1 allowed with l <= 2",
          "w=0.2,l=1.5 mm；第 2 处，但 l <= 2 的只允许 1 处");
  expect ("ICC, all on is 70 mA, and should be 10 mA to 30 mA",
          "ICC（全亮）为 70 mA，应为 10 mA 至 30 mA");
  expect ("ICI, logic: FTDI adapter A1: it hums; check its cable and power, then try again",
          "ICI（逻辑）：FTDI 适配器 A1：it hums；请检查其线缆和电源后重试");
}

static void
expect_error (GError *error, const char *chinese)
{
  g_autofree char *translated = oqc_stored_text_from_error (error);

  g_assert_cmpstr (translated, ==, chinese);
  g_error_free (error);
}

/* From the drivers' own remedies, so that rewording one fails here. */
static void
test_errors (void)
{
  static const OqcHwError codes[] = { OQC_HW_ERROR_NOT_FOUND, OQC_HW_ERROR_PERMISSION,
                                      OQC_HW_ERROR_BUSY, OQC_HW_ERROR_GONE,
                                      OQC_HW_ERROR_INSTRUMENT };

  oqc_language_use ("zh_CN");
  for (gsize i = 0; i < G_N_ELEMENTS (codes); i++)
    {
      g_autoptr (GError) error = g_error_new_literal (OQC_HW_ERROR, codes[i], "permission denied");

      oqc_hw_error_blame (&error, "supply DP8");

      g_autofree char *translated = oqc_stored_text_from_error (error);

      g_assert_true (g_str_has_prefix (translated, "电源 DP8：没有权限；"));
      g_assert_false (g_regex_match_simple ("[a-z]+ [a-z]+", translated, 0, 0));
    }
  expect_error (
      g_error_new_literal (OQC_HW_ERROR, 0,
                           "it was unplugged.\nPowering down: the supply is out of reach"),
      "连接已断开。\n正在断电：无法连接电源");
  expect_error (g_error_new_literal (OQC_APP_ERROR, OQC_APP_ERROR_INVALID, "A: Red"), "A: Red");
}

/* Likewise from a unit on a fixture whose parts have worn out. */
static void
test_worn_fixture (void)
{
  static const char *const troubles[] = { "logic-switch-stuck-closed", "logic-switch-stuck-open",
                                          "logic-voltage-relay-welded", "meter-fuse-blown" };

  oqc_language_use ("zh_CN");
  for (gsize i = 0; i < G_N_ELEMENTS (troubles); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&(OqcVirtualSetup){ TW });

      test_rig_set_trouble (rig, troubles[i], TRUE);

      g_autoptr (OqcRun) run = test_rig_run (rig, NULL, NULL);
      g_autofree char *translated = oqc_stored_text_translate (run->reason);

      g_assert_cmpint (run->outcome, ==, OQC_OUTCOME_ERROR);
      if (g_regex_match_simple ("[a-z]+ [a-z]+", translated, 0, 0))
        g_test_fail_printf ("%s: %s", troubles[i], translated);
    }
}

/* Likewise from the sync's own words. libpq gives up on an unknown service before it connects. */
static void
test_server (void)
{
  g_autoptr (GError) error = NULL;

  oqc_language_use ("zh_CN");
  g_assert_false (oqc_sync_init_server ("no-such-service", NULL, &error));

  g_autofree char *translated = oqc_stored_text_from_error (error);

  g_assert_true (g_str_has_prefix (translated, "无法使用服务“no-such-service”的服务器："));
  g_assert_true (g_str_has_suffix (translated, "；请检查网络、~/.pg_service.conf 和 ~/.pgpass"));
}

static void
test_unknown (void)
{
  expect (NULL, NULL);
  expect ("", "");
  expect ("Normal, as", "Normal, as");
  expect ("100 %n \xff", "100 %n \xff");
}

int
main (int argc, char **argv)
{
  g_autofree char *built = g_build_filename (g_getenv ("OQC_BUILD_DIR"), "ui", "po", NULL);

  test_init (&argc, &argv);
  oqc_language_init ();
  bindtextdomain (GETTEXT_PACKAGE, built);
  g_test_add_func ("/stored-text/severity", test_severity);
  g_test_add_func ("/stored-text/clauses", test_clauses);
  g_test_add_func ("/stored-text/errors", test_errors);
  g_test_add_func ("/stored-text/worn-fixture", test_worn_fixture);
  g_test_add_func ("/stored-text/server", test_server);
  g_test_add_func ("/stored-text/unknown", test_unknown);
  return g_test_run ();
}
