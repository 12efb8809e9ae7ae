#include "app/trend/oqc-study-report.h"

#include "app/report/oqc-report-json.h"
#include "app/report/oqc-table.h"
#include "app/trend/oqc-figures.h"

#include <math.h>

#define MOST_SIGNALS 40

static const char *const kinds[][2] = {
  { "imr", "I-MR chart" },        { "xbar-r", "Xbar-R chart" },    { "p", "p chart" },
  { "capability", "Capability" }, { "grr", "Gauge R&R by ANOVA" },
};

static const char *const sources[OQC_GAUGE_N_SOURCES][2] = {
  { "grr", "Gauge R&R" },
  { "repeatability", "  Repeatability" },
  { "reproducibility", "  Reproducibility" },
  { "operator", "    Operator" },
  { "interaction", "    Operator × part" },
  { "part", "Part to part" },
  { "total", "Total" },
};

static guint
count_charts (const OqcStudy *self)
{
  return self->kind == OQC_STUDY_P ? 1 : 2;
}

static gboolean
has_limit (const OqcStudy *self)
{
  return !isnan (self->lsl) || !isnan (self->usl);
}

static void
append_columns (GString *out, const OqcStudy *self)
{
  const char *separator = "";

  g_string_append (out, "Columns: ");
  for (guint i = 0; i < self->value_headings->len; i++, separator = ", ")
    g_string_append_printf (out, "%svalue \"%s\"", separator,
                            (const char *) self->value_headings->pdata[i]);
  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    if (self->headings[use] != NULL)
      {
        g_string_append_printf (out, "%s%s \"%s\"", separator, oqc_study_use_get_name (use),
                                self->headings[use]);
        separator = ", ";
      }
  g_string_append_c (out, '\n');
}

static void
append_points (GString *out, const OqcStudy *self)
{
  guint counts[OQC_POINT_EXCLUDED + 1] = { 0 };

  for (guint i = 0; i < self->roles->len; i++)
    counts[self->roles->data[i]]++;
  g_string_append_printf (out, "Points: %u set the limits", counts[OQC_POINT_BASELINE]);
  if (counts[OQC_POINT_LATER] > 0)
    g_string_append_printf (out, ", %u later ones are judged against them",
                            counts[OQC_POINT_LATER]);
  if (counts[OQC_POINT_EXCLUDED] > 0)
    g_string_append_printf (out, ", %u excluded", counts[OQC_POINT_EXCLUDED]);
  g_string_append (out, "\n\n");
}

static void
append_charts (GString *out, const OqcStudy *self)
{
  const OqcControlChart *const charts[] = { &self->charts[0], &self->charts[1] };
  const char *heading = self->headings[OQC_STUDY_SUBGROUP];
  OqcScale scale =
      self->kind == OQC_STUDY_P
          ? OQC_SCALE_PERCENT
          : oqc_scale_choose (self->capability.mean, self->capability.sigma_overall, 4, self->unit);

  append_points (out, self);
  if (self->kind == OQC_STUDY_CAPABILITY || has_limit (self))
    {
      oqc_figures_append_capability (out, &self->capability, scale);
      g_string_append_c (out, '\n');
    }
  oqc_figures_append_limits (out, charts, count_charts (self), scale);
  oqc_figures_append_signals (out, self->charts, count_charts (self), self->labels,
                              heading != NULL ? heading : "Point", scale, MOST_SIGNALS);
}

static void
add_number (OqcTable *table, const char *format, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  oqc_table_add_texts (
      table, isfinite (value) ? g_ascii_formatd (text, sizeof text, format, value) : "", NULL);
}

static void
add_anova_row (OqcTable *table, const char *title, const OqcAnovaRow *row)
{
  if (row->df == 0)
    return;
  oqc_table_add_texts (table, title, NULL);
  oqc_table_add (table, "%u", row->df);
  add_number (table, "%.6g", row->ss);
  add_number (table, "%.6g", row->ms);
  add_number (table, "%.3f", row->f);
  add_number (table, "%.3f", row->p);
}

/* The usual reading of the gauge's share of the study variation. */
static const char *
judge_gauge (const OqcGaugeStudy *gauge)
{
  double share = gauge->components[OQC_GAUGE_GRR].of_study;

  return !(share > 0)  ? "unknown"
         : share < 10  ? "acceptable"
         : share <= 30 ? "marginal"
                       : "unacceptable";
}

static void
append_components (GString *out, const OqcStudy *self)
{
  gboolean has_tolerance = !isnan (self->usl - self->lsl);
  g_autoptr (OqcTable) table = oqc_table_new (has_tolerance ? "lrrrrr" : "lrrrr");

  oqc_table_add_texts (table, "Source", "Variance", "% of variance", "Sigma", "% of study",
                       has_tolerance ? "% of tolerance" : NULL, NULL);
  for (int i = 0; i < OQC_GAUGE_N_SOURCES; i++)
    {
      const OqcGaugeComponent *component = &self->gauge.components[i];

      if (self->gauge.pooled && (i == OQC_GAUGE_OPERATOR || i == OQC_GAUGE_INTERACTION))
        continue;
      oqc_table_add_texts (table, sources[i][1], NULL);
      add_number (table, "%.6g", component->variance);
      add_number (table, "%.2f", component->contribution);
      add_number (table, "%.6g", component->sigma);
      add_number (table, "%.2f", component->of_study);
      if (has_tolerance)
        add_number (table, "%.2f", component->of_tolerance);
    }
  oqc_table_append_to (table, out, "  ");
}

static void
append_gauge (GString *out, const OqcStudy *self)
{
  const OqcGaugeStudy *gauge = &self->gauge;
  g_autoptr (OqcTable) anova = oqc_table_new ("lrrrrr");
  g_autofree char *threshold = oqc_scale_format (OQC_SCALE_INDEX, OQC_GAUGE_POOLING_P);
  g_autofree char *ndc = oqc_scale_format ((OqcScale){ 1, 0, "", "" }, gauge->ndc);

  g_string_append_printf (out, "Parts: %u, operators: %u, trials: %u\n\n", gauge->n_parts,
                          gauge->n_operators, gauge->n_trials);
  oqc_table_add_texts (anova, "Source", "DF", "SS", "MS", "F", "p", NULL);
  add_anova_row (anova, "Part", &gauge->parts);
  add_anova_row (anova, "Operator", &gauge->operators);
  add_anova_row (anova, "Operator × part", &gauge->interaction);
  add_anova_row (anova, "Repeatability", &gauge->error);
  oqc_table_append_to (anova, out, "  ");
  if (!isnan (gauge->interaction.p))
    g_string_append_printf (out,
                            gauge->pooled ? "\nThe interaction is pooled into repeatability, as "
                                            "its p is %s or more.\n"
                                          : "\nThe interaction is kept, as its p is under %s.\n",
                            threshold);
  g_string_append_c (out, '\n');
  append_components (out, self);
  g_string_append_printf (out,
                          "\nDistinct categories: %s (5 or more are wanted)\n"
                          "The gauge is %s (under 10 %% of the study variation is acceptable, up "
                          "to 30 %% marginal).\n",
                          ndc, judge_gauge (gauge));
}

char *
oqc_study_to_text (const OqcStudy *self)
{
  GString *out = g_string_new (kinds[self->kind][1]);

  g_string_append (out, self->simulated ? " (SIMULATED: no real module was measured)\n" : "\n");
  append_columns (out, self);
  (self->kind == OQC_STUDY_GRR ? append_gauge : append_charts) (out, self);
  for (guint i = 0; i < self->notes->len; i++)
    g_string_append_printf (out, "%s%s\n", i == 0 ? "\n" : "",
                            (const char *) self->notes->pdata[i]);
  return g_string_free (out, FALSE);
}

static void
set_anova_row (JsonObject *anova, const char *name, const OqcAnovaRow *row)
{
  JsonObject *object = json_object_new ();

  json_object_set_int_member (object, "df", row->df);
  oqc_report_json_set_number (object, "ss", row->ss);
  oqc_report_json_set_number (object, "ms", row->ms);
  oqc_report_json_set_number (object, "f", row->f);
  oqc_report_json_set_number (object, "p", row->p);
  json_object_set_object_member (anova, name, object);
}

static void
set_components (JsonObject *result, const char *name, const OqcGaugeStudy *gauge, gsize offset)
{
  JsonObject *object = json_object_new ();

  for (int i = 0; i < OQC_GAUGE_N_SOURCES; i++)
    oqc_report_json_set_number (object, sources[i][0],
                                G_STRUCT_MEMBER (double, &gauge->components[i], offset));
  json_object_set_object_member (result, name, object);
}

static void
set_gauge (JsonObject *result, const OqcGaugeStudy *gauge)
{
  JsonObject *anova = json_object_new ();

  json_object_set_int_member (result, "parts", gauge->n_parts);
  json_object_set_int_member (result, "operators", gauge->n_operators);
  json_object_set_int_member (result, "trials", gauge->n_trials);
  set_anova_row (anova, "part", &gauge->parts);
  set_anova_row (anova, "operator", &gauge->operators);
  set_anova_row (anova, "interaction", &gauge->interaction);
  set_anova_row (anova, "error", &gauge->error);
  json_object_set_object_member (result, "anova", anova);
  json_object_set_boolean_member (result, "pooled", gauge->pooled);
  oqc_report_json_set_number (result, "pooling_p", OQC_GAUGE_POOLING_P);
  set_components (result, "variance", gauge, offsetof (OqcGaugeComponent, variance));
  set_components (result, "sigma", gauge, offsetof (OqcGaugeComponent, sigma));
  set_components (result, "percent_contribution", gauge,
                  offsetof (OqcGaugeComponent, contribution));
  set_components (result, "percent_study", gauge, offsetof (OqcGaugeComponent, of_study));
  set_components (result, "percent_tolerance", gauge, offsetof (OqcGaugeComponent, of_tolerance));
  if (gauge->ndc < 1e18)
    json_object_set_int_member (result, "ndc", (gint64) gauge->ndc);
  else
    json_object_set_null_member (result, "ndc");
  json_object_set_string_member (result, "verdict", judge_gauge (gauge));
}

JsonObject *
oqc_study_to_json (const OqcStudy *self)
{
  JsonObject *result = json_object_new ();
  JsonObject *columns = json_object_new ();

  json_object_set_array_member (columns, "value", oqc_report_json_texts (self->value_headings));
  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    if (self->headings[use] != NULL)
      json_object_set_string_member (columns, oqc_study_use_get_name (use), self->headings[use]);
  json_object_set_string_member (result, "study", kinds[self->kind][0]);
  json_object_set_object_member (result, "columns", columns);
  json_object_set_boolean_member (result, "simulated", self->simulated);
  json_object_set_array_member (result, "notes", oqc_report_json_texts (self->notes));
  if (self->kind == OQC_STUDY_GRR)
    {
      set_gauge (result, &self->gauge);
      return result;
    }
  if (self->kind != OQC_STUDY_P)
    json_object_set_object_member (result, "capability",
                                   oqc_figures_capability_to_json (&self->capability));
  for (guint i = 0; i < count_charts (self); i++)
    json_object_set_object_member (result, oqc_figures_get_chart_key (&self->charts[i]),
                                   oqc_figures_chart_to_json (&self->charts[i], self->labels));
  return result;
}
