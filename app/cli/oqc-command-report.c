#include "app/cli/oqc-cli.h"
#include "app/report/oqc-report.h"

#include <stdio.h>
#include <unistd.h>

static gboolean
print_report (const OqcLot *lot, OqcReportFormat format, GError **error)
{
  if (format == OQC_REPORT_FORMAT_PDF && isatty (STDOUT_FILENO))
    return oqc_app_refuse (error, "a terminal cannot show a PDF; give -o FILE.pdf");

  g_autoptr (GBytes) report = oqc_report_render (lot, format, error);

  /* A write that fails is reported when the program ends. */
  if (report != NULL && g_bytes_get_size (report) > 0)
    fwrite (g_bytes_get_data (report, NULL), 1, g_bytes_get_size (report), stdout);
  return report != NULL;
}

static OqcExit
run_report (const OqcOptions *options, GError **error)
{
  OqcReportFormat format =
      options->json ? OQC_REPORT_FORMAT_JSON : oqc_report_format_from_path (options->output);

  if (options->format != NULL && !oqc_report_format_from_string (options->format, &format, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcLot) lot = oqc_cli_load_lot (options, error);

  if (lot == NULL)
    return OQC_EXIT_TROUBLE;
  if (options->output == NULL || g_str_equal (options->output, "-"))
    return print_report (lot, format, error) ? OQC_EXIT_DONE : OQC_EXIT_TROUBLE;
  return oqc_report_write (lot, format, options->output, error) ? OQC_EXIT_DONE : OQC_EXIT_TROUBLE;
}

const OqcCommand oqc_report_commands[] = {
  { "report", "LOT", "Write a lot's report", "format output", "", run_report },
  { NULL },
};
