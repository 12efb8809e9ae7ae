#include "app/report/oqc-report-text.h"

#include "app/report/oqc-report-content.h"
#include "app/report/oqc-table.h"
#include "hw/config/oqc-quantity.h"
#include "sequences/oqc-line-advice.h"

#define SIMULATED_NOTICE "SIMULATED: " OQC_SIMULATED_WORDS "\n"

char *
oqc_report_text_plan (const GArray *tallies)
{
  g_autoptr (OqcDocument) document = oqc_document_new (NULL, NULL, NULL, NULL);

  oqc_report_add_classes (document, tallies, FALSE);
  oqc_document_add_note (document, "Draw %u units at random.%s",
                         oqc_tally_list_get_sample_size (tallies),
                         tallies->len > 1 ? " Each class is judged on its own first units." : "");
  return oqc_document_to_text (document);
}

static void
append_notice (GString *out, const OqcProfile *profile)
{
  if (profile->notice == NULL)
    return;

  g_autoptr (OqcDocument) document = oqc_document_new (NULL, NULL, NULL, NULL);

  oqc_document_add_heading (document, "Note on this part");
  oqc_document_add_note (document, "%s", profile->notice);

  g_autofree char *text = oqc_document_to_text (document);

  g_string_append_printf (out, "\n%s", text);
}

char *
oqc_report_text_summary (const OqcLot *lot)
{
  g_autoptr (OqcDocument) document = oqc_report_compose (lot, OQC_REPORT_SUMMARY);

  return oqc_document_to_text (document);
}

char *
oqc_report_text_lot (const OqcLot *lot)
{
  g_autoptr (OqcDocument) document = oqc_report_compose (lot, OQC_REPORT_BRIEF);

  return oqc_document_to_text (document);
}

static gboolean
has_several_stations (const GPtrArray *lots)
{
  for (guint i = 1; i < lots->len; i++)
    if (g_strcmp0 (((const OqcLotSummary *) lots->pdata[i])->station_name,
                   ((const OqcLotSummary *) lots->pdata[0])->station_name)
        != 0)
      return TRUE;
  return FALSE;
}

char *
oqc_report_text_lots (const GPtrArray *lots)
{
  gboolean has_several = has_several_stations (lots);
  g_autoptr (OqcTable) table = oqc_table_new (has_several ? "lllrlllll" : "lllrllll");

  if (lots->len == 0)
    return g_strdup ("No lots yet. Open one with 'oqc lot open', or try 'oqc demo'.\n");

  oqc_table_add_texts (table, "Lot", "Part", "Supplier", "Size", "Verdict", "Disposition", "Opened",
                       "Operator", has_several ? "Station" : NULL, NULL);
  for (guint i = 0; i < lots->len; i++)
    {
      const OqcLotSummary *lot = lots->pdata[i];

      oqc_table_add_texts (table, lot->name, lot->part, lot->supplier, NULL);
      oqc_table_add (table, "%u", lot->size);
      oqc_table_add (table, "%s%s", oqc_verdict_to_string (lot->verdict),
                     lot->simulated ? " (simulated)" : "");
      oqc_table_add (table, "%s", oqc_disposition_to_string (lot->disposition));
      oqc_table_take (table, oqc_report_format_time (lot->opened_at));
      oqc_table_add (table, "%s", lot->operator_name);
      if (has_several)
        oqc_table_add (table, "%s", lot->station_name);
    }
  return oqc_table_dup_text (table);
}

char *
oqc_report_text_unit_line (const OqcUnit *unit)
{
  g_autofree char *name = oqc_unit_describe (unit);
  g_autofree char *outcome = g_ascii_strup (oqc_outcome_to_string (unit->run->outcome), -1);

  GString *line = g_string_new (NULL);
  guint n_untested = 0;

  g_string_printf (line, "%s: %s%s%s%s", name, outcome, unit->simulated ? " (simulated)" : "",
                   *unit->run->reason != '\0' ? ". " : "", unit->run->reason);
  for (guint i = 0; unit->run->outcome == OQC_OUTCOME_PASS && i < unit->run->steps->len; i++)
    {
      const OqcStepResult *step = unit->run->steps->pdata[i];

      if (step->status == OQC_STATUS_NOT_TESTED)
        g_string_append_printf (line, "%s%s", n_untested++ == 0 ? ". Not tested: " : ", ",
                                step->name);
    }
  for (guint i = 0; unit->run->outcome == OQC_OUTCOME_PASS && i < unit->run->steps->len; i++)
    {
      const OqcStepResult *step = unit->run->steps->pdata[i];

      if (oqc_line_advice_is_warning (step))
        g_string_append_printf (line, ". %s's %s", step->title, step->note);
    }
  return g_string_free (g_string_append_c (line, '\n'), FALSE);
}

char *
oqc_report_text_unit (const OqcUnit *unit, const OqcProfile *profile)
{
  g_autofree char *line = oqc_report_text_unit_line (unit);
  g_autoptr (OqcTable) table = oqc_table_new ("llrll");
  GString *out = g_string_new (NULL);

  g_string_printf (out, "%s, bus %s, supply %s, on %s\n%s\n", profile->part, profile->bus,
                   profile->supply, unit->fixture, unit->simulated ? SIMULATED_NOTICE : "");
  for (guint i = 0; i < unit->run->steps->len; i++)
    {
      const OqcStepResult *step = unit->run->steps->pdata[i];
      gboolean measures = step->unit != NULL;

      oqc_table_add (table, "%s", step->title);
      oqc_table_take (
          table, oqc_line_advice_is_warning (step)
                     ? g_strdup ("suspect")
                     : g_strdelimit (g_strdup (oqc_status_to_string (step->status)), "-", ' '));
      oqc_table_take (table,
                      measures ? oqc_report_format_value (step->value, step->unit) : g_strdup (""));
      oqc_table_take (table, measures
                                 ? oqc_quantity_format_limits (step->min, step->max, step->unit)
                                 : g_strdup (""));
      oqc_table_add (table, "%s",
                     step->status != OQC_STATUS_FAIL && step->status != OQC_STATUS_ERROR
                             && step->note != NULL
                         ? step->note
                         : "");
    }
  oqc_table_append_to (table, out, "  ");
  append_notice (out, profile);
  g_string_append_printf (out, "\n%s", line);
  return g_string_free (out, FALSE);
}
