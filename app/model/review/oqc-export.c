#include "app/model/review/oqc-export.h"

#include "app/report/oqc-report.h"

#include <glib/gstdio.h>
#include <string.h>

/* Of UTF-8: 80 Chinese letters and an ending would pass what a file system takes. */
#define LONGEST_STEM_CHARS 60

static gpointer
export_lot (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcLot) lot = oqc_records_load_lot (records, arguments[0], error);
  OqcReportFormat format;

  return lot != NULL && oqc_report_format_from_string (arguments[1], &format, error)
                 && oqc_report_write (lot, format, arguments[2], error)
             ? g_strdup (arguments[2])
             : NULL;
}

static gpointer
export_run (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcLabRun) run = oqc_lab_run_load (records, arguments[0], OQC_REPORT_LAB_FLAGS, error);
  OqcReportFormat format;

  return run != NULL && oqc_report_format_from_string (arguments[1], &format, error)
                 && oqc_report_write_lab (run, format, arguments[2], error)
             ? g_strdup (arguments[2])
             : NULL;
}

static void
remove_printout (gpointer path)
{
  g_unlink (path);
  g_free (path);
}

static gpointer
write_printout (const OqcReportSource *source, OqcRecords *records, const char *name,
                GError **error)
{
  g_autofree char *path = NULL;
  int file = g_file_open_tmp ("oqc-report-XXXXXX.pdf", &path, error);

  if (file < 0)
    return NULL;
  g_close (file, NULL);

  char *written = source->export.load (records, (const char *[]){ name, "pdf", path }, error);

  if (written == NULL)
    g_unlink (path);
  return written;
}

static gpointer
print_lot (OqcRecords *records, const char *const *arguments, GError **error)
{
  return write_printout (&oqc_lot_reports, records, arguments[0], error);
}

static gpointer
print_run (OqcRecords *records, const char *const *arguments, GError **error)
{
  return write_printout (&oqc_lab_reports, records, arguments[0], error);
}

const OqcReportSource oqc_lot_reports = { { export_lot, g_free },
                                          { print_lot, remove_printout },
                                          TRUE };
const OqcReportSource oqc_lab_reports = { { export_run, g_free }, { print_run, remove_printout } };

char *
oqc_export_suggest_name (const char *lot_name, const char *ending)
{
  g_autofree char *stem =
      g_utf8_substring (lot_name, 0, MIN (g_utf8_strlen (lot_name, -1), LONGEST_STEM_CHARS));

  /* A memory stick takes fewer characters than Linux does. */
  g_strdelimit (stem, "/\\:*?\"<>|", '_');
  if (*stem != '\0' && strchr (".~-", *stem) != NULL)
    *stem = '_';
  return g_strconcat (stem, ".", ending, NULL);
}
