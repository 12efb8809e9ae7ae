#include "app/cli/oqc-cli.h"
#include "app/trend/oqc-trend-report.h"

static const OqcOwnOption own[] = {
  { "supplier", OQC_OPTION_TEXT, "NAME", "Only this supplier's lots" },
  { "station", OQC_OPTION_TEXT, "NAME", "Only units tested at this station" },
  { "from", OQC_OPTION_TEXT, "DATE", "Only units tested on or after this day, such as 2026-03-01" },
  { "to", OQC_OPTION_TEXT, "DATE", "Only units tested on or before this day" },
  { "step", OQC_OPTION_TEXT, "NAME", "Show this measurement in detail" },
  { "simulated", OQC_OPTION_FLAG, NULL, "The virtual bench's lots instead of the real ones" },
  { NULL },
};

static OqcExit
run_trend (const OqcOptions *options, GError **error)
{
  const OqcTrendFilter filter = {
    .part = options->module,
    .supplier = oqc_options_get_text (options, "supplier"),
    .station = oqc_options_get_text (options, "station"),
    .from = oqc_options_get_text (options, "from"),
    .to = oqc_options_get_text (options, "to"),
    .step = oqc_options_get_text (options, "step"),
    .simulated = oqc_options_get_flag (options, "simulated"),
  };
  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);
  g_autoptr (OqcTrend) trend = records != NULL ? oqc_trend_load (records, &filter, error) : NULL;

  if (trend == NULL)
    return OQC_EXIT_USAGE;
  if (options->json)
    oqc_cli_print_json (oqc_trend_to_json (trend));
  else
    oqc_cli_print (oqc_trend_to_text (trend, &filter));
  return OQC_EXIT_DONE;
}

const OqcCommand oqc_trend_commands[] = {
  { "trend", "", "Show yield, control charts, capability and defects across lots",
    "module supplier station from to step simulated", "", run_trend, own },
  { NULL },
};
