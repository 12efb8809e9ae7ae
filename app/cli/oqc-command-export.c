/* Many lots as one table, written as it is read, so that its length costs no memory. */
#include "app/cli/oqc-cli.h"
#include "app/report/oqc-csv.h"
#include "app/report/oqc-days.h"
#include "db/oqc-store-export.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

typedef struct
{
  gboolean json, to_terminal, has_begun;
  GString *line;
} Writer;

static void
append_json (GString *line, const OqcExportCell *cells, guint n_cells)
{
  g_autoptr (JsonObject) object = json_object_new ();

  for (const OqcExportCell *cell = cells; cell < cells + n_cells; cell++)
    if (!isfinite (cell->number))
      oqc_report_json_set_text (object, cell->column, cell->text);
    else if (cell->number == trunc (cell->number) && fabs (cell->number) <= G_MAXUINT32)
      json_object_set_int_member (object, cell->column, (gint64) cell->number);
    else
      json_object_set_double_member (object, cell->column, cell->number);

  g_autoptr (JsonNode) node = json_node_init_object (json_node_alloc (), object);
  g_autofree char *text = oqc_report_json_write (node, FALSE);

  g_string_append_c (g_string_append (line, text), '\n');
}

static void
append_csv (GString *line, const OqcExportCell *cells, guint n_cells, gboolean is_heading)
{
  for (const OqcExportCell *cell = cells; cell < cells + n_cells; cell++)
    if (isnan (cell->number))
      oqc_csv_add_text (line, is_heading ? cell->column : cell->text);
    else
      oqc_csv_add_exact_number (line, cell->number);
  oqc_csv_end_row (line);
}

static gboolean
write_row (gpointer data, const OqcExportCell *cells, guint n_cells)
{
  Writer *self = data;

  if (!self->json)
    append_csv (self->line, cells, n_cells, !self->has_begun);
  else if (self->has_begun)
    append_json (self->line, cells, n_cells);
  self->has_begun = TRUE;
  if (self->to_terminal)
    oqc_cli_print (g_strdup (self->line->str));
  else
    fputs (self->line->str, stdout);
  g_string_truncate (self->line, 0);
  return !ferror (stdout);
}

static const char *
find_view (const char *name, GError **error)
{
  static const char *const views[][2] = {
    { "lots", "qa_lots" },         { "classes", "qa_lot_classes" }, { "units", "qa_units" },
    { "readings", "qa_readings" }, { "defects", "qa_defects" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (views); i++)
    if (g_str_equal (views[i][0], name))
      return views[i][1];
  oqc_app_refuse (error, "there is no table '%s'; use lots, classes, units, readings or defects",
                  name);
  return NULL;
}

static OqcExit
run_export (const OqcOptions *options, GError **error)
{
  g_autofree char *since = NULL;
  g_autofree char *before = NULL;
  const char *view = find_view (options->arguments[0], error);

  if (view == NULL
      || !oqc_days_parse (oqc_options_get_text (options, "from"),
                          oqc_options_get_text (options, "to"), &since, &before, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcRecords) records = oqc_records_open_existing (options->db, error);
  g_autoptr (GString) line = options->json ? g_string_new (NULL) : oqc_csv_new ();
  OqcExportSelection selection = {
    view,  options->module, options->supplier,
    since, before,          oqc_options_get_flag (options, "simulated")
  };

  /* A failed write sets no error here, and is reported when the program ends. */
  if (records != NULL)
    oqc_store_export (oqc_records_get_store (records), &selection, write_row,
                      &(Writer){ options->json, isatty (STDOUT_FILENO), FALSE, line }, error);
  return OQC_EXIT_DONE;
}

static const OqcOwnOption own[] = {
  { "from", OQC_OPTION_TEXT, "DATE", "Only lots opened on or after this day, such as 2026-03-01" },
  { "to", OQC_OPTION_TEXT, "DATE", "Only lots opened on or before this day" },
  { "simulated", OQC_OPTION_FLAG, NULL, "The virtual bench's lots instead of the real ones" },
  { NULL },
};

const OqcCommand oqc_export_commands[] = {
  { "export", "TABLE", "Write all lots, classes, units, readings or defects as CSV",
    "module supplier from to simulated", "", run_export, own },
  { NULL },
};
