#include "app/report/oqc-report-text.h"

#include "app/report/oqc-table.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

#define NOTICE_COLUMNS 88
#define SIMULATED_NOTICE "SIMULATED: measured on the virtual bench, not on real modules.\n"

/* "2026-01-31T08:00:00.000Z" as "2026-01-31 08:00 UTC" */
static char *
format_time (const char *stored)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_iso8601 (stored, NULL);

  return time != NULL ? g_date_time_format (time, "%Y-%m-%d %H:%M UTC") : g_strdup (stored);
}

static char *
format_value (double value, const char *unit)
{
  return isnan (value) ? g_strdup ("-") : oqc_quantity_format (value, unit);
}

static void
append_section (GString *out, const char *heading, OqcTable *table)
{
  g_string_append_printf (out, "\n%s\n", heading);
  oqc_table_append_to (table, out, "  ");
}

static void
append_classes (GString *out, const GArray *tallies, gboolean with_counts, const char *indent)
{
  g_autoptr (OqcTable) table = oqc_table_new (with_counts ? "llrllrrrrr" : "llrllrrr");

  oqc_table_add_texts (table, "Class", "Level", "AQL", "Severity", "Letter", "Sample", "Ac", "Re",
                       NULL);
  if (with_counts)
    oqc_table_add_texts (table, "Inspected", "Defective", NULL);
  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);

      oqc_table_add_texts (table, tally->name, tally->level, tally->aql != NULL ? tally->aql : "-",
                           oqc_severity_to_string (tally->severity), NULL);
      oqc_table_add (table, "%c", tally->plan.code_letter);
      oqc_table_add (table, "%u", tally->plan.sample_size);
      oqc_table_add (table, "%u", tally->plan.accept);
      oqc_table_add (table, "%u", tally->plan.reject);
      if (with_counts)
        {
          oqc_table_add (table, "%u", tally->inspected);
          oqc_table_add (table, "%u", tally->defectives);
        }
    }
  oqc_table_append_to (table, out, indent);
  if (tallies->len > 0 && g_array_index (tallies, OqcTally, 0).plan.unverified)
    g_string_append_printf (out, "%s%s", indent, OQC_REPORT_UNVERIFIED_NOTICE);
}

char *
oqc_report_text_plan (const GArray *tallies)
{
  GString *out = g_string_new (NULL);

  append_classes (out, tallies, FALSE, "");
  g_string_append_printf (out, "\nDraw %u units at random.%s\n",
                          oqc_tally_list_get_sample_size (tallies),
                          tallies->len > 1 ? " Each class is judged on its own first units." : "");
  return g_string_free (out, FALSE);
}

static void
append_notice (GString *out, const OqcProfile *profile)
{
  g_auto (GStrv) words = g_strsplit (profile->notice != NULL ? profile->notice : "", " ", -1);
  gsize width = 0;

  for (GStrv word = words; *word != NULL; word++)
    {
      gboolean breaks = word == words || width + strlen (*word) > NOTICE_COLUMNS;

      g_string_append_printf (out, "%s%s%s", word == words ? "\nNote on this part" : "",
                              breaks ? "\n  " : " ", *word);
      width = (breaks ? 0 : width + 1) + strlen (*word);
    }
  if (profile->notice != NULL)
    g_string_append_c (out, '\n');
}

static void
append_untested (GString *out, const OqcLot *lot)
{
  g_autoptr (OqcTable) table = oqc_table_new ("ll");
  gboolean any = FALSE;

  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const char *why = NULL;
      guint count = oqc_lot_count_untested (lot, i, &why);

      if (count == 0)
        continue;
      oqc_table_add (table, "%s", ((OqcStep *) lot->profile->steps->pdata[i])->title);
      oqc_table_add (table, "not tested on %u unit%s: %s", count, count == 1 ? "" : "s", why);
      any = TRUE;
    }
  if (any)
    append_section (out, "Not tested", table);
}

char *
oqc_report_text_summary (const OqcLot *lot)
{
  const OqcProfile *profile = lot->profile;
  g_autofree char *verdict = g_ascii_strup (oqc_verdict_to_string (lot->verdict), -1);
  g_autofree char *why = oqc_lot_explain_verdict (lot);
  g_autofree char *opened = format_time (lot->opened_at);
  g_autofree char *standard = g_ascii_strup (profile->standard, -1);
  g_autoptr (OqcTable) facts = oqc_table_new ("ll");
  GString *out = g_string_new (NULL);

  g_string_printf (out, "Lot %s: %s\n%s\n%s\n", lot->name, verdict, why,
                   lot->simulated ? SIMULATED_NOTICE : "");
  oqc_table_add (facts, "Part");
  oqc_table_add (facts, "%s (%s), bus %s, supply %s", profile->part, profile->description,
                 profile->bus, profile->supply);
  oqc_table_add (facts, "Lot size");
  oqc_table_add (facts, "%u", lot->size);
  oqc_table_add (facts, "Plan");
  oqc_table_add (facts, "MIL-STD-%s, single sampling", standard);
  oqc_table_add (facts, "Opened");
  oqc_table_add (facts, "%s by %s", opened, lot->operator_name);
  if (lot->decided_at != NULL)
    {
      oqc_table_add (facts, "Decided");
      oqc_table_take (facts, format_time (lot->decided_at));
    }
  oqc_table_append_to (facts, out, "  ");
  g_string_append_c (out, '\n');
  append_classes (out, lot->tallies, TRUE, "  ");
  append_untested (out, lot);
  append_notice (out, profile);
  return g_string_free (out, FALSE);
}

static char *
name_unit (const OqcUnit *unit)
{
  GString *name = g_string_new ("Unit");

  if (unit->sample > 0)
    g_string_append_printf (name, " %u", unit->sample);
  if (unit->serial != NULL)
    g_string_append_printf (name, " (%s)", unit->serial);
  if (unit->try_number > 1)
    g_string_append_printf (name, ", try %u", unit->try_number);
  return g_string_free (name, FALSE);
}

static gboolean
is_beyond_sample (const OqcLot *lot, const OqcUnit *unit, const char *defect_class)
{
  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);

      if (g_strcmp0 (tally->name, defect_class) == 0)
        return unit->sample > tally->plan.sample_size;
    }
  return FALSE;
}

static void
append_findings (GString *out, const OqcLot *lot)
{
  g_autoptr (OqcTable) table = oqc_table_new ("ll");
  guint n_findings = 0;

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      for (guint j = 0; unit->counts && j < unit->run->findings->len; j++, n_findings++)
        {
          const OqcFinding *finding = unit->run->findings->pdata[j];
          g_autofree char *description = oqc_finding_describe (finding);

          oqc_table_take (table, name_unit (unit));
          oqc_table_add (table, "%s%s", description,
                         is_beyond_sample (lot, unit, finding->defect_class)
                             ? " [beyond this class's sample: not counted]"
                             : "");
        }
    }
  append_section (out, n_findings > 0 ? "Findings" : "Findings: none", table);
}

static void
append_uncounted (GString *out, const OqcLot *lot)
{
  g_autoptr (OqcTable) table = oqc_table_new ("lll");
  gboolean any = FALSE;

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      if (unit->counts)
        continue;
      oqc_table_take (table, name_unit (unit));
      oqc_table_add_texts (table, oqc_outcome_to_string (unit->run->outcome), unit->run->reason,
                           NULL);
      any = TRUE;
    }
  if (any)
    append_section (out, "Retests, and tries without a verdict (not counted)", table);
}

static void
add_measurement (OqcTable *table, const OqcLot *lot, guint position, GPtrArray *instruments)
{
  const OqcStep *step = lot->profile->steps->pdata[position];
  double least = NAN, most = NAN, sum = 0;
  guint count = 0, n_out = 0;

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];
      const OqcStepResult *result = unit->counts && position < unit->run->steps->len
                                        ? unit->run->steps->pdata[position]
                                        : NULL;

      if (result == NULL || isnan (result->value))
        continue;
      least = fmin (least, result->value);
      most = fmax (most, result->value);
      sum += result->value;
      count++;
      n_out += result->status == OQC_STATUS_FAIL;
      if (result->instrument != NULL
          && !g_ptr_array_find_with_equal_func (instruments, result->instrument, g_str_equal, NULL))
        g_ptr_array_add (instruments, result->instrument);
    }
  oqc_table_add (table, "%s", step->title);
  oqc_table_add (table, "%u", count);
  oqc_table_take (table, format_value (least, step->unit));
  oqc_table_take (table, format_value (count > 0 ? sum / count : NAN, step->unit));
  oqc_table_take (table, format_value (most, step->unit));
  oqc_table_add (table, "%u", n_out);
  oqc_table_take (table, oqc_quantity_format_limits (step->min, step->max, step->unit));
}

static void
append_measurements (GString *out, const OqcLot *lot)
{
  g_autoptr (OqcTable) table = oqc_table_new ("lrrrrrl");
  g_autoptr (OqcTable) sources = oqc_table_new ("ll");
  g_autoptr (GPtrArray) instruments = g_ptr_array_new ();

  oqc_table_add_texts (table, "", "Units", "Least", "Mean", "Most", "Out", "Limits", NULL);
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];

      if (step->unit == NULL)
        continue;
      add_measurement (table, lot, i, instruments);
      oqc_table_add_texts (sources, step->title, step->source, NULL);
    }
  append_section (out, "Measurements", table);
  for (guint i = 0; i < instruments->len; i++)
    g_string_append_printf (out, "  Measured with %s\n", (const char *) instruments->pdata[i]);
  append_section (out, "Where the limits come from (sections are the datasheet's)", sources);
}

char *
oqc_report_text_lot (const OqcLot *lot)
{
  g_autofree char *summary = oqc_report_text_summary (lot);
  GString *out = g_string_new (summary);

  append_findings (out, lot);
  append_uncounted (out, lot);
  append_measurements (out, lot);
  return g_string_free (out, FALSE);
}

char *
oqc_report_text_lots (const GPtrArray *lots)
{
  g_autoptr (OqcTable) table = oqc_table_new ("llrlll");

  if (lots->len == 0)
    return g_strdup ("No lots yet. Open one with 'oqc lot open', or try 'oqc demo'.\n");

  oqc_table_add_texts (table, "Lot", "Part", "Size", "Verdict", "Opened", "Operator", NULL);
  for (guint i = 0; i < lots->len; i++)
    {
      const OqcLotSummary *lot = lots->pdata[i];

      oqc_table_add_texts (table, lot->name, lot->part, NULL);
      oqc_table_add (table, "%u", lot->size);
      oqc_table_add (table, "%s%s", oqc_verdict_to_string (lot->verdict),
                     lot->simulated ? " (simulated)" : "");
      oqc_table_take (table, format_time (lot->opened_at));
      oqc_table_add (table, "%s", lot->operator_name);
    }
  return oqc_table_dup_text (table);
}

char *
oqc_report_text_unit_line (const OqcUnit *unit)
{
  g_autofree char *name = name_unit (unit);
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
      oqc_table_take (table,
                      g_strdelimit (g_strdup (oqc_status_to_string (step->status)), "-", ' '));
      oqc_table_take (table, measures ? format_value (step->value, step->unit) : g_strdup (""));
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
