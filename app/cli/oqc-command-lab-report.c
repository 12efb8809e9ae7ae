#include "app/cli/oqc-command-report.h"

static OqcExit
run_report (const OqcOptions *options, GError **error)
{
  OqcReportFormat format;

  if (!oqc_cli_choose_format (options, &format, NULL) || format == OQC_REPORT_FORMAT_OPENHTF)
    {
      oqc_app_refuse (error, "a run's report has no format '%s'; use text, json, csv, html or pdf",
                      options->format != NULL ? options->format : "openhtf");
      return OQC_EXIT_USAGE;
    }

  g_autoptr (OqcRecords) records = oqc_cli_open_to_read (options, error);
  g_autoptr (OqcLabRun) run = records != NULL ? oqc_lab_run_load (records, options->arguments[0],
                                                                  OQC_REPORT_LAB_FLAGS, error)
                                              : NULL;

  if (run == NULL
      || !(oqc_cli_has_output_file (options)
               ? oqc_report_write_lab (run, format, options->output, error)
               : oqc_cli_print_report (oqc_report_render_lab (run, format, error), format, error)))
    return OQC_EXIT_TROUBLE;
  if (!run->altered)
    return OQC_EXIT_DONE;
  g_printerr ("oqc: records of this run were altered, so do not rely on its report; "
              "'oqc db verify' names them\n");
  return OQC_EXIT_TROUBLE;
}

const OqcCommand oqc_lab_report_commands[] = {
  { "lab report", "RUN", "Write a run's report", "format output", "", run_report },
  { NULL },
};
