#include "app/cli/oqc-cli.h"
#include "app/report/oqc-report-csv.h"
#include "app/report/oqc-report-text.h"

#include <string.h>

static char *
format_json (const OqcLot *lot)
{
  return oqc_report_json_to_text (oqc_report_json_lot (lot));
}

static const struct
{
  const char *name;
  char *(*format) (const OqcLot *lot);
} formats[] = {
  { "text", oqc_report_text_lot },
  { "json", format_json },
  { "csv", oqc_report_csv_lot },
};

static gboolean
is_database (const char *path)
{
  g_autoptr (GMappedFile) file =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new (path, FALSE, NULL) : NULL;
  static const char magic[] = "SQLite format 3";

  return file != NULL && g_mapped_file_get_length (file) >= sizeof magic
         && memcmp (g_mapped_file_get_contents (file), magic, sizeof magic) == 0;
}

/* A regular file is replaced whole or not at all; a link or a device is written through. */
static gboolean
write_report (const char *path, const char *text, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GError) cause = NULL;

  if (is_database (path))
    return oqc_app_refuse (error,
                           "%s is a database, and the report would overwrite it; give -o "
                           "another file",
                           path);
  if (g_file_replace_contents (file, text, strlen (text), NULL, FALSE, G_FILE_CREATE_NONE, NULL,
                               NULL, &cause))
    return TRUE;
  g_set_error (error, cause->domain, cause->code,
               "cannot write the report: %s; give -o a file that you may write", cause->message);
  return FALSE;
}

static const char *
choose_format (const OqcOptions *options)
{
  const char *ending = options->output != NULL ? strrchr (options->output, '.') : NULL;

  if (options->format != NULL || options->json)
    return options->format != NULL ? options->format : "json";
  for (gsize i = 0; ending != NULL && i < G_N_ELEMENTS (formats); i++)
    if (g_ascii_strcasecmp (ending + 1, formats[i].name) == 0)
      return formats[i].name;
  return "text";
}

static OqcExit
run_report (const OqcOptions *options, GError **error)
{
  const char *name = choose_format (options);
  gsize chosen = 0;

  while (chosen < G_N_ELEMENTS (formats) && g_ascii_strcasecmp (formats[chosen].name, name) != 0)
    chosen++;
  if (chosen == G_N_ELEMENTS (formats))
    {
      oqc_app_refuse (error, "there is no report format '%s'; use text, json or csv", name);
      return OQC_EXIT_USAGE;
    }

  g_autoptr (OqcLot) lot = oqc_cli_load_lot (options, error);
  g_autofree char *text = lot != NULL ? formats[chosen].format (lot) : NULL;

  if (text == NULL)
    return OQC_EXIT_TROUBLE;
  if (options->output == NULL || g_str_equal (options->output, "-"))
    oqc_cli_print (g_steal_pointer (&text));
  else if (!write_report (options->output, text, error))
    return OQC_EXIT_TROUBLE;
  return OQC_EXIT_DONE;
}

const OqcCommand oqc_report_commands[] = {
  { "report", "LOT", "Write a lot's report", "format output", "", run_report },
  { NULL },
};
