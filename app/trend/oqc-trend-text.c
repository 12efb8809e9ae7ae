#include "app/report/oqc-table.h"
#include "app/trend/oqc-figures.h"
#include "app/trend/oqc-trend-report.h"
#include "hw/config/oqc-quantity.h"

#define MOST_SIGNALS 10
#define MOST_DEFECTS 10

static void
append_day (GString *out, const char *lead, const char *time)
{
  g_autoptr (GDateTime) utc = time != NULL ? g_date_time_new_from_iso8601 (time, NULL) : NULL;
  g_autoptr (GDateTime) local = utc != NULL ? g_date_time_to_local (utc) : NULL;
  g_autofree char *day = local != NULL ? g_date_time_format (local, "%F") : NULL;

  if (day != NULL)
    g_string_append_printf (out, "%s%s", lead, day);
}

static void
add_yield (OqcTable *table, const char *part, const char *supplier, const OqcYield *yield)
{
  oqc_table_add_texts (table, part, supplier, NULL);
  oqc_table_add (table, "%u", yield->lots);
  oqc_table_add (table, "%u", yield->rejected);
  oqc_table_add (table, "%u", yield->lots - yield->accepted - yield->rejected);
  oqc_table_take (table,
                  oqc_scale_format (OQC_SCALE_PERCENT, oqc_yield_get_lot_acceptance (yield)));
  oqc_table_add (table, "%u", yield->units);
  oqc_table_take (table, oqc_scale_format (OQC_SCALE_PERCENT, oqc_yield_get_first_pass (yield)));
  oqc_table_take (table, oqc_scale_format (OQC_SCALE_PERCENT, oqc_yield_get_final (yield)));
}

static void
append_yields (GString *out, const OqcTrend *self)
{
  g_autoptr (OqcTable) table = oqc_table_new ("llrrrrrrr");
  guint n_rows = 0;

  oqc_table_add_texts (table, "Part", "Supplier", "Lots", "Rejected", "Open", "Acceptance", "Units",
                       "First pass", "Final", NULL);
  for (guint i = 0; i < self->parts->len; i++)
    {
      const OqcTrendPart *part = self->parts->pdata[i];

      for (guint j = 0; j < part->suppliers->len; j++, n_rows++)
        {
          const OqcTrendSupplier *supplier = part->suppliers->pdata[j];

          add_yield (table, j == 0 ? part->name : "",
                     *supplier->name != '\0' ? supplier->name : "-", &supplier->yield);
        }
    }
  if (n_rows > 1)
    add_yield (table, "All", "", &self->yield);
  g_string_append (out, "\nYield\n");
  oqc_table_append_to (table, out, "  ");
  if (self->yield.resubmissions > 0)
    g_string_append_printf (out, "  Resubmissions, left out of all figures: %u (%u accepted)\n",
                            self->yield.resubmissions, self->yield.resubmissions_accepted);
}

static void
append_defects (GString *out, const OqcTrendPart *part)
{
  g_autoptr (OqcTable) table = oqc_table_new ("llrrr");

  if (part->defects->len == 0)
    return;
  oqc_table_add_texts (table, "Defect", "Class", "Units", "Share", "Cumulative", NULL);
  for (guint i = 0; i < MIN (part->defects->len, MOST_DEFECTS); i++)
    {
      const OqcTrendDefect *defect = part->defects->pdata[i];

      oqc_table_add_texts (table, defect->title, defect->defect_class, NULL);
      oqc_table_add (table, "%u", defect->units);
      oqc_table_take (table, oqc_scale_format (OQC_SCALE_PERCENT, defect->share));
      oqc_table_take (table, oqc_scale_format (OQC_SCALE_PERCENT, defect->cumulative));
    }
  g_string_append_printf (out, "\n%s: defects\n", part->name);
  oqc_table_append_to (table, out, "  ");
  if (part->defects->len > MOST_DEFECTS)
    g_string_append_printf (out, "  and %u more, which --json lists\n",
                            part->defects->len - MOST_DEFECTS);
}

static OqcScale
choose_scale (const OqcTrendMeasurement *measurement, int digits)
{
  return oqc_scale_choose (measurement->capability.mean, measurement->capability.sigma_overall,
                           digits, measurement->unit);
}

static gboolean
has_several_supplies (const OqcTrendPart *part)
{
  const OqcTrendMeasurement *const *all = (const OqcTrendMeasurement **) part->measurements->pdata;

  for (guint i = 1; i < part->measurements->len; i++)
    if (!g_str_equal (all[i]->supply, all[0]->supply))
      return TRUE;
  return FALSE;
}

static void
append_summary (GString *out, const OqcTrendPart *part)
{
  g_autoptr (OqcTable) table = oqc_table_new ("llrrrrrrr");
  gboolean names_supply = has_several_supplies (part);

  if (part->measurements->len == 0)
    return;
  oqc_table_add_texts (table, "Step", "Limits", "n", "Mean", "Cp", "Cpk", "Ppk", "Xbar/R", "I/MR",
                       NULL);
  for (guint i = 0; i < part->measurements->len; i++)
    {
      const OqcTrendMeasurement *m = part->measurements->pdata[i];
      const OqcCapability *c = &m->capability;

      oqc_table_add (table, names_supply ? "%s (%s)" : "%s", m->step, m->supply);
      oqc_table_take (table, oqc_quantity_format_limits (c->lsl, c->usl, m->unit));
      oqc_table_add (table, "%u", c->n);
      oqc_table_take (table, oqc_scale_format (choose_scale (m, 2), c->mean));
      oqc_table_take (table, oqc_scale_format (OQC_SCALE_INDEX, c->cp));
      oqc_table_take (table, oqc_scale_format (OQC_SCALE_INDEX, c->cpk));
      oqc_table_take (table, oqc_scale_format (OQC_SCALE_INDEX, c->ppk));
      oqc_table_add (table, "%u/%u", m->by_lot[0].n_signalling, m->by_lot[1].n_signalling);
      oqc_table_add (table, "%u/%u", m->by_unit[0].n_signalling, m->by_unit[1].n_signalling);
    }
  g_string_append_printf (
      out, "\n%s: measurements, with the lots (Xbar/R) and units (I/MR) that signal\n", part->name);
  oqc_table_append_to (table, out, "  ");
}

static void
append_detail (GString *out, const OqcTrendPart *part, const OqcTrendMeasurement *m)
{
  const OqcControlChart *const charts[] = { &m->by_lot[0], &m->by_lot[1], &m->by_unit[0],
                                            &m->by_unit[1] };
  OqcScale scale = choose_scale (m, 3);

  g_string_append_printf (out, "\n%s: %s (%s, %s supply)\n", part->name, m->title, m->step,
                          m->supply);
  oqc_figures_append_capability (out, &m->capability, scale);
  g_string_append_c (out, '\n');
  oqc_figures_append_limits (out, charts, G_N_ELEMENTS (charts), scale);
  oqc_figures_append_signals (out, m->by_lot, 2, m->lots, "Lot", scale, 2 * MOST_SIGNALS);
  oqc_figures_append_signals (out, m->by_unit, 2, m->units, "Unit", scale, 2 * MOST_SIGNALS);
}

static void
append_part (GString *out, const OqcTrendPart *part)
{
  const OqcControlChart *chart = &part->p;

  if (part->lots->len == 0)
    return;
  g_string_append_printf (out, "\n%s: units that failed, lot by lot\n", part->name);
  oqc_figures_append_limits (out, &chart, 1, OQC_SCALE_PERCENT);
  oqc_figures_append_signals (out, chart, 1, part->lots, "Lot", OQC_SCALE_PERCENT, MOST_SIGNALS);
  if (part->lots->len < OQC_CONTROL_ENOUGH_POINTS)
    g_string_append_printf (out, "  With under %d lots, control limits are provisional.\n",
                            OQC_CONTROL_ENOUGH_POINTS);
  append_defects (out, part);
  append_summary (out, part);
}

static char *
explain_nothing (const OqcTrend *self, const OqcTrendFilter *filter)
{
  gboolean is_filtered = filter->part != NULL || filter->supplier != NULL || filter->station != NULL
                         || filter->from != NULL || filter->to != NULL;

  if (self->other_lots > 0)
    return g_strdup (self->simulated
                         ? "There are only real lots; leave out --simulated to see them.\n"
                         : "There are only simulated lots; give --simulated to see them.\n");
  return g_strdup (is_filtered ? "No inspected lot matches; 'oqc lot list' shows what there is.\n"
                               : "No lot has been inspected yet.\n");
}

char *
oqc_trend_to_text (const OqcTrend *self, const OqcTrendFilter *filter)
{
  if (self->parts->len == 0)
    return explain_nothing (self, filter);

  GString *out = g_string_new (self->simulated ? "Trend of SIMULATED lots" : "Trend");

  append_day (out, " from ", self->first_at);
  append_day (out, " to ", self->last_at);
  if (filter->station != NULL)
    g_string_append_printf (out, " at the station %s", filter->station);
  g_string_append_c (out, '\n');
  append_yields (out, self);
  for (guint i = 0; i < self->parts->len; i++)
    {
      const OqcTrendPart *part = self->parts->pdata[i];

      if (filter->step == NULL)
        append_part (out, part);
      for (guint j = 0; filter->step != NULL && j < part->measurements->len; j++)
        append_detail (out, part, part->measurements->pdata[j]);
    }
  if (filter->step == NULL)
    g_string_append (out, "\n--step NAME shows a measurement's control limits and signals.\n");
  return g_string_free (out, FALSE);
}
