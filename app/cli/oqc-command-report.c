#include "app/cli/oqc-command-report.h"

#include <stdio.h>
#include <unistd.h>

gboolean
oqc_cli_choose_format (const OqcOptions *options, OqcReportFormat *out, GError **error)
{
  *out = options->json ? OQC_REPORT_FORMAT_JSON : oqc_report_format_from_path (options->output);
  return options->format == NULL || oqc_report_format_from_string (options->format, out, error);
}

gboolean
oqc_cli_has_output_file (const OqcOptions *options)
{
  return options->output != NULL && !g_str_equal (options->output, "-");
}

gboolean
oqc_cli_print_report (GBytes *rendered, OqcReportFormat format, GError **error)
{
  g_autoptr (GBytes) report = rendered;

  if (report == NULL)
    return FALSE;
  if (format == OQC_REPORT_FORMAT_PDF && isatty (STDOUT_FILENO))
    return oqc_app_refuse (error, "a terminal cannot show a PDF; give -o FILE.pdf");

  gsize size = 0;
  const char *data = g_bytes_get_data (report, &size);

  /* A CSV keeps every character for a program. A write that fails is reported when ours ends. */
  if (size > 0 && isatty (STDOUT_FILENO))
    oqc_cli_print (g_strndup (data, size));
  else if (size > 0)
    fwrite (data, 1, size, stdout);
  return TRUE;
}

static OqcExit
run_report (const OqcOptions *options, GError **error)
{
  OqcReportFormat format;

  if (!oqc_cli_choose_format (options, &format, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcLot) lot = oqc_cli_load_lot (options, error);

  return lot != NULL
                 && (oqc_cli_has_output_file (options)
                         ? oqc_report_write (lot, format, options->output, error)
                         : oqc_cli_print_report (oqc_report_render (lot, format, error), format,
                                                 error))
             ? OQC_EXIT_DONE
             : OQC_EXIT_TROUBLE;
}

const OqcCommand oqc_report_commands[] = {
  { "report", "LOT", "Write a lot's report", "format output", "", run_report },
  { NULL },
};
