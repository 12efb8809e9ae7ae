#include "app/report/oqc-report.h"

#include "app/oqc-app-error.h"
#include "app/report/oqc-lab-content.h"
#include "app/report/oqc-lab-csv.h"
#include "app/report/oqc-lab-json.h"
#include "app/report/oqc-lot-json.h"
#include "app/report/oqc-report-content.h"
#include "app/report/oqc-report-csv.h"
#include "app/report/oqc-report-openhtf.h"

#include <gio/gio.h>
#include <string.h>

static const struct
{
  const char *name, *other_ending;
} formats[OQC_N_REPORT_FORMATS] = {
  [OQC_REPORT_FORMAT_TEXT] = { "text" }, [OQC_REPORT_FORMAT_JSON] = { "json" },
  [OQC_REPORT_FORMAT_CSV] = { "csv" },   [OQC_REPORT_FORMAT_HTML] = { "html", "htm" },
  [OQC_REPORT_FORMAT_PDF] = { "pdf" },   [OQC_REPORT_FORMAT_OPENHTF] = { "openhtf", "jsonl" },
};

gboolean
oqc_report_format_from_string (const char *text, OqcReportFormat *out, GError **error)
{
  for (OqcReportFormat format = 0; format < OQC_N_REPORT_FORMATS; format++)
    if (g_ascii_strcasecmp (text, formats[format].name) == 0)
      {
        *out = format;
        return TRUE;
      }
  return oqc_app_refuse (
      error, "there is no report format '%s'; use text, json, csv, html, pdf or openhtf", text);
}

OqcReportFormat
oqc_report_format_from_path (const char *path)
{
  const char *dot = path != NULL ? strrchr (path, '.') : NULL;

  for (OqcReportFormat format = 0; dot != NULL && format < OQC_N_REPORT_FORMATS; format++)
    if (g_ascii_strcasecmp (dot + 1, formats[format].name) == 0
        || (formats[format].other_ending != NULL
            && g_ascii_strcasecmp (dot + 1, formats[format].other_ending) == 0))
      return format;
  return OQC_REPORT_FORMAT_TEXT;
}

static GBytes *
take_text (char *text)
{
  return g_bytes_new_take (text, strlen (text));
}

static GBytes *
render_json_lines (const OqcLot *lot)
{
  g_autoptr (GArray) records = oqc_report_openhtf_lot (lot);
  GString *lines = g_string_new (NULL);

  for (guint i = 0; i < records->len; i++)
    g_string_append (lines, g_array_index (records, OqcHtfRecord, i).json);
  return g_string_free_to_bytes (lines);
}

static GBytes *
render_document (const OqcDocument *document, OqcReportFormat format, GError **error)
{
  if (format == OQC_REPORT_FORMAT_PDF)
    return oqc_document_to_pdf (document, error);
  return take_text (format == OQC_REPORT_FORMAT_HTML ? oqc_document_to_html (document)
                                                     : oqc_document_to_text (document));
}

GBytes *
oqc_report_render (const OqcLot *lot, OqcReportFormat format, GError **error)
{
  if (format == OQC_REPORT_FORMAT_JSON)
    return take_text (oqc_report_json_to_text (oqc_lot_json_lot (lot)));
  if (format == OQC_REPORT_FORMAT_CSV)
    return take_text (oqc_report_csv_lot (lot));
  if (format == OQC_REPORT_FORMAT_OPENHTF)
    return render_json_lines (lot);

  g_autoptr (OqcDocument) document = oqc_report_compose (lot, OQC_REPORT_FULL);

  return render_document (document, format, error);
}

GBytes *
oqc_report_render_lab (const OqcLabRun *run, OqcReportFormat format, GError **error)
{
  if (format == OQC_REPORT_FORMAT_JSON)
    return take_text (oqc_report_json_to_text (oqc_lab_json_run (run, TRUE)));
  if (format == OQC_REPORT_FORMAT_CSV)
    return take_text (oqc_lab_csv_run (run));

  g_autoptr (OqcDocument) document = oqc_lab_compose (run);

  return render_document (document, format, error);
}

static gboolean
is_database (const char *path)
{
  g_autoptr (GMappedFile) file =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new (path, FALSE, NULL) : NULL;
  static const char magic[] = "SQLite format 3";

  return file != NULL && g_mapped_file_get_length (file) >= sizeof magic
         && memcmp (g_mapped_file_get_contents (file), magic, sizeof magic) == 0;
}

static gboolean
fail_to_write (const GError *cause, GError **error)
{
  g_set_error (error, cause->domain, cause->code,
               "cannot write the report: %s; choose a file that you may write", cause->message);
  return FALSE;
}

/* A link or a device is written through. */
static gboolean
write_file (const char *path, const char *data, gsize size, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GError) cause = NULL;

  if (is_database (path))
    return oqc_app_refuse (
        error, "%s is a database, and the report would overwrite it; choose another file", path);
  return g_file_replace_contents (file, size > 0 ? data : "", size, NULL, FALSE, G_FILE_CREATE_NONE,
                                  NULL, NULL, &cause)
         || fail_to_write (cause, error);
}

static gboolean
write_records (const OqcLot *lot, const char *path, GError **error)
{
  g_autoptr (GArray) records = oqc_report_openhtf_lot (lot);
  g_autoptr (GFile) folder = g_file_new_for_path (path);
  g_autoptr (GError) cause = NULL;

  if (!g_file_test (path, G_FILE_TEST_IS_DIR)
      && !g_file_make_directory_with_parents (folder, NULL, &cause))
    return fail_to_write (cause, error);
  for (guint i = 0; i < records->len; i++)
    {
      const OqcHtfRecord *record = &g_array_index (records, OqcHtfRecord, i);
      g_autofree char *file = g_build_filename (path, record->file_name, NULL);

      if (!write_file (file, record->json, strlen (record->json), error))
        return FALSE;
    }
  return TRUE;
}

static gboolean
is_folder (const char *path)
{
  return g_str_has_suffix (path, "/") || g_file_test (path, G_FILE_TEST_IS_DIR);
}

gboolean
oqc_report_write (const OqcLot *lot, OqcReportFormat format, const char *path, GError **error)
{
  if (is_folder (path))
    return format == OQC_REPORT_FORMAT_OPENHTF
               ? write_records (lot, path, error)
               : oqc_app_refuse (
                   error,
                   "%s is a folder, and only the format openhtf fills one; name a file in it",
                   path);

  g_autoptr (GBytes) report = oqc_report_render (lot, format, error);

  return report != NULL
         && write_file (path, g_bytes_get_data (report, NULL), g_bytes_get_size (report), error);
}

gboolean
oqc_report_write_lab (const OqcLabRun *run, OqcReportFormat format, const char *path,
                      GError **error)
{
  if (is_folder (path))
    return oqc_app_refuse (error, "%s is a folder; name a file in it", path);

  g_autoptr (GBytes) report = oqc_report_render_lab (run, format, error);

  return report != NULL
         && write_file (path, g_bytes_get_data (report, NULL), g_bytes_get_size (report), error);
}
