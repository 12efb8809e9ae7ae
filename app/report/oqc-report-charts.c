/* The sections that have charts: defects, measurements, and the plan's risks. */

#include "app/report/oqc-report-content.h"
#include "app/sampling/oqc-risk.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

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
add_pareto (OqcDocument *document, const OqcLot *lot)
{
  const char *gravest = ((const OqcClassSpec *) lot->profile->classes->pdata[0])->name;
  g_autoptr (GArray) totals = oqc_lot_list_defects (lot);
  g_autoptr (GPtrArray) labels = g_ptr_array_new_with_free_func (g_free);
  g_autofree OqcParetoBar *bars = g_new (OqcParetoBar, totals->len);

  for (guint i = 0; i < totals->len; i++)
    {
      const OqcDefectTotal *total = &g_array_index (totals, OqcDefectTotal, i);
      const OqcFinding *defect = total->first;

      g_ptr_array_add (labels, g_strdup_printf ("%s (%s)", defect->title, defect->defect_class));
      bars[i] = (OqcParetoBar){ labels->pdata[i], total->n_units,
                                g_str_equal (defect->defect_class, gravest) };
    }
  if (labels->len > 0)
    oqc_document_add_figure (
        document, oqc_chart_new_pareto (bars, labels->len),
        26 + 16 * MIN (labels->len, OQC_PARETO_MOST_BARS), "Units with each defect",
        "A unit with several kinds of defect is in several bars. The line is the running total.");
}

void
oqc_report_add_defects (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GPtrArray) tries = oqc_lot_list_tries (lot);
  OqcBlock *table = NULL;

  oqc_document_add_heading (document, "Defects");
  add_pareto (document, lot);
  for (guint i = 0; i < tries->len; i++)
    {
      const OqcUnit *unit = tries->pdata[i];

      for (guint j = 0; unit->counts && j < unit->run->findings->len; j++)
        {
          const OqcFinding *finding = unit->run->findings->pdata[j];

          if (table == NULL)
            table = oqc_document_add_table (document, "llll", "Unit", "Finding", "Class", "Detail",
                                            NULL);
          oqc_block_take (table, oqc_unit_describe (unit));
          oqc_block_add (table, finding->title);
          oqc_block_printf (table, "%s%s", oqc_finding_get_standing (finding),
                            is_beyond_sample (lot, unit, finding->defect_class)
                                ? "; beyond its sample, not counted"
                                : "");
          oqc_block_add (table, finding->detail);
        }
    }
  if (table == NULL)
    oqc_document_add_note (document, "%s",
                           oqc_lot_count_inspected (lot) > 0
                               ? "None was found in the tries that count."
                               : "No unit has a verdict yet.");
}

static void
add_statistics (OqcBlock *table, const OqcMeasurement *measurement)
{
  const OqcStep *step = measurement->step;
  const OqcCapability *sums = &measurement->capability;
  g_autofree char *cpk = oqc_report_format_index (sums->cpk),
                  *ppk = oqc_report_format_index (sums->ppk);
  const char *flag = isfinite (sums->cpk) && sums->n < OQC_FEW_READINGS ? "*" : "";

  oqc_block_add (table, step->title);
  oqc_block_take (table, oqc_quantity_format_limits (step->min, step->max, step->unit));
  oqc_block_printf (table, "%u", sums->n);
  oqc_block_take (table, oqc_report_format_value (sums->min, step->unit));
  oqc_block_take (table, oqc_report_format_value (sums->mean, step->unit));
  oqc_block_take (table, oqc_report_format_value (sums->max, step->unit));
  oqc_block_printf (table, "%u", sums->n_below + sums->n_above);
  oqc_block_set_strong (table, sums->n_below + sums->n_above > 0);
  oqc_block_printf (table, "%s%s", cpk, flag);
  oqc_block_printf (table, "%s%s", ppk, flag);
}

static void
add_histogram (OqcDocument *document, const OqcMeasurement *measurement)
{
  const OqcStep *step = measurement->step;
  const OqcCapability *sums = &measurement->capability;
  g_autofree char *cpk = oqc_report_format_index (sums->cpk);
  g_autofree char *limits = oqc_quantity_format_limits (step->min, step->max, step->unit);
  g_autoptr (GString) caption = g_string_new (NULL);

  g_string_printf (caption, "n = %u, ", sums->n);
  if (isfinite (sums->cpk))
    g_string_append_printf (caption, "Cpk %s", cpk);
  else
    g_string_append (caption, sums->n < 2 ? "no Cpk" : "all alike, no Cpk");
  g_string_append_printf (caption, ". Limits: %s (%s).%s", limits, step->source,
                          isfinite (sums->cpk) && sums->n < OQC_FEW_READINGS
                              ? " Too few readings for Cpk to mean much."
                              : "");
  oqc_document_add_figure (document,
                           oqc_chart_new_histogram ((const double *) measurement->values->data,
                                                    measurement->values->len, step->min, step->max,
                                                    step->unit),
                           92, step->title, caption->str)
      ->narrow = TRUE;
}

void
oqc_report_add_measurements (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GArray) list = oqc_lot_list_measurements (lot);
  const OqcMeasurement *measurements = (const OqcMeasurement *) list->data;
  gboolean any_cpk = FALSE, any_few = FALSE;

  if (list->len == 0)
    return;
  oqc_document_add_heading (document, "Measurements");

  OqcBlock *table = oqc_document_add_table (document, "llrrrrrrr", "Measurement", "Limits", "n",
                                            "Least", "Mean", "Most", "Out", "Cpk", "Ppk", NULL);

  for (guint i = 0; i < list->len; i++)
    {
      const OqcCapability *sums = &measurements[i].capability;

      add_statistics (table, &measurements[i]);
      any_cpk |= isfinite (sums->cpk);
      any_few |= isfinite (sums->cpk) && sums->n < OQC_FEW_READINGS;
    }
  if (any_cpk)
    oqc_document_add_note (
        document,
        "These are the readings of the tries that count. Cpk takes its spread from the moving "
        "range, in the order tested, and Ppk from all readings; both are one-sided where there is "
        "one limit.%s",
        any_few ? " * Under " G_STRINGIFY (OQC_FEW_READINGS) " readings: too few to mean much."
                : "");
  for (guint i = 0; i < list->len; i++)
    if (measurements[i].values->len > 0)
      add_histogram (document, &measurements[i]);
}

static void
add_oc_curves (OqcDocument *document, const OqcRisk *risks, guint n_risks)
{
  gboolean any_aql = FALSE;

  for (guint i = 0; i < n_risks; i++)
    any_aql |= isfinite (risks[i].aql);

  g_autofree char *caption =
      g_strdup_printf ("For a run of lots (%s).%s", oqc_oc_model_to_string (risks[0].oc.model),
                       any_aql ? " A dot marks the AQL." : "");

  oqc_document_add_figure (document, oqc_risk_new_chart (risks, n_risks), 150,
                           "Operating characteristic", caption);
}

void
oqc_report_add_risks (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GArray) list = oqc_lot_list_risks (lot, NULL);
  const OqcRisk *risks = (const OqcRisk *) list->data;
  guint n_risks = list->len;

  oqc_document_add_heading (document, "Risks of the plan");
  if (n_risks == 0)
    {
      oqc_document_add_note (document,
                             "The plan tests every unit of the lot, so it has no sampling risk.");
      return;
    }
  add_oc_curves (document, risks, n_risks);

  OqcBlock *table = oqc_document_add_table (document, "lrrrr", "Class", "Accepted at the AQL",
                                            "95 % accepted at", "10 % accepted at", "AOQL", NULL);

  for (guint i = 0; i < n_risks; i++)
    {
      oqc_block_add (table, risks[i].name);
      oqc_block_take (table, oqc_report_format_number ("%.1f", 100 * risks[i].accept_at_aql, " %"));
      oqc_block_take (table,
                      oqc_report_format_number ("%.2f", 100 * risks[i].quality_95, " % defective"));
      oqc_block_take (table,
                      oqc_report_format_number ("%.2f", 100 * risks[i].quality_10, " % defective"));
      oqc_block_take (table, oqc_report_format_number ("%.2f", 100 * risks[i].aoql, " %"));
    }
  oqc_document_add_note (
      document,
      "The AOQL is the worst average outgoing quality, if every rejected lot is screened.%s",
      n_risks < lot->tallies->len ? " A class that is not listed is tested on every unit." : "");
}
