#include "app/sampling/oqc-risk.h"

#include "app/report/oqc-table.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

#define MOST_ROWS 12

OqcRisk
oqc_risk_assess (const char *name, const OqcPlan *plan, const char *aql, guint lot_size,
                 gboolean isolated)
{
  double percent = NAN;

  if (aql == NULL || !oqc_quantity_parse_number (aql, &percent))
    percent = NAN;

  OqcRisk self = { name, oqc_oc_make (plan, percent, lot_size, isolated), percent / 100 };

  self.accept_at_aql = oqc_oc_get_accept (&self.oc, self.aql);
  self.quality_95 = oqc_oc_get_quality (&self.oc, 0.95);
  self.quality_50 = oqc_oc_get_quality (&self.oc, 0.5);
  self.quality_10 = oqc_oc_get_quality (&self.oc, 0.1);
  self.aoql = oqc_oc_get_aoql (&self.oc, &self.aoql_at);
  return self;
}

/* Returns: (transfer full): round qualities, in even steps to where nearly all lots are rejected.
 */
static GArray *
choose_qualities (const OqcRisk *risks, guint n_risks)
{
  static const double factors[] = { 1, 2, 5, 10 };
  GArray *qualities = g_array_new (FALSE, FALSE, sizeof (double));
  double lot = risks[0].oc.lot_size, end = 0, step = 0;
  gboolean in_units = TRUE, in_defects = FALSE;

  for (guint i = 0; i < n_risks; i++)
    {
      end = fmax (end, oqc_oc_get_quality (&risks[i].oc, 0.05));
      in_units &= risks[i].oc.model == OQC_OC_HYPERGEOMETRIC;
      in_defects |= risks[i].oc.model == OQC_OC_POISSON;
    }

  /* One lot has a whole number of defectives, so there the steps are round in units. */
  double scale = in_units ? lot : 1;
  double reach = in_units ? round (end * lot) + 1 : end;
  double least = in_units ? fmax (reach / MOST_ROWS, 1) : reach / MOST_ROWS;

  for (gsize i = 0; i < G_N_ELEMENTS (factors) && step < least; i++)
    step = factors[i] * pow (10, floor (log10 (least)));
  for (int row = 1; row <= MOST_ROWS && (row - 1) * step < reach; row++)
    {
      double quality = in_defects ? row * step : fmin (row * step / scale, 1);

      g_array_append_val (qualities, quality);
    }
  return qualities;
}

void
oqc_risk_add_to_json (const OqcRisk *self, JsonObject *plan)
{
  g_autoptr (GArray) qualities = choose_qualities (self, 1);
  JsonObject *object = json_object_new ();
  JsonArray *curve = json_array_new ();

  json_object_set_string_member (object, "model", oqc_oc_model_to_string (self->oc.model));
  if (isnan (self->aql))
    json_object_set_null_member (object, "pa_at_aql");
  else
    json_object_set_double_member (object, "pa_at_aql", self->accept_at_aql);
  json_object_set_double_member (object, "quality_95", self->quality_95);
  json_object_set_double_member (object, "quality_50", self->quality_50);
  json_object_set_double_member (object, "quality_10", self->quality_10);
  json_object_set_double_member (object, "aoql", self->aoql);
  json_object_set_double_member (object, "aoql_at", self->aoql_at);
  for (guint i = 0; i < qualities->len; i++)
    {
      double quality = g_array_index (qualities, double, i);
      JsonObject *point = json_object_new ();

      json_object_set_double_member (point, "quality", quality);
      json_object_set_double_member (point, "pa", oqc_oc_get_accept (&self->oc, quality));
      json_array_add_object_element (curve, point);
    }
  json_object_set_array_member (object, "curve", curve);
  json_object_set_object_member (plan, "oc", object);
}

static void
add_quality (OqcTable *table, const OqcOc *oc, double quality, gboolean with_units)
{
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  double percent = 100 * quality;

  g_ascii_formatd (number, sizeof number, percent >= 999.5 ? "%.0f" : "%.3g", percent);
  if (oc->model == OQC_OC_POISSON)
    oqc_table_add (table, "%s per 100", number);
  else if (oc->model == OQC_OC_HYPERGEOMETRIC && with_units)
    oqc_table_add (table, "%lld (%s %%)", llround (quality * oc->lot_size), number);
  else
    oqc_table_add (table, "%s %%", number);
}

/* Rounding must not make a chance look like a certainty. */
static void
add_chance (OqcTable *table, double chance)
{
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  if (isnan (chance))
    oqc_table_add_texts (table, "no AQL", NULL);
  else if (chance > 0 && chance < 0.0005)
    oqc_table_add_texts (table, "< 0.1 %", NULL);
  else if (chance >= 0.9995 && chance < 1)
    oqc_table_add_texts (table, "> 99.9 %", NULL);
  else
    oqc_table_add (table, "%s %%", g_ascii_formatd (number, sizeof number, "%.1f", 100 * chance));
}

static OqcTable *
start_table (char first_alignment, guint n_risks)
{
  g_autofree char *alignment = g_strnfill (n_risks + 1, 'r');

  alignment[0] = first_alignment;
  return oqc_table_new (alignment);
}

static void
append_curves (GString *out, const OqcRisk *risks, guint n_risks)
{
  g_autoptr (GArray) qualities = choose_qualities (risks, n_risks);
  g_autoptr (OqcTable) table = start_table ('r', n_risks);
  const OqcOc *axis = &risks[0].oc;

  for (guint i = 0; i < n_risks; i++)
    if (risks[i].oc.model == OQC_OC_POISSON)
      axis = &risks[i].oc;
  oqc_table_add_texts (table, axis->model == OQC_OC_POISSON ? "Defects" : "Defective", NULL);
  for (guint i = 0; i < n_risks; i++)
    oqc_table_add (table, "Accepted%s%s", *risks[i].name != '\0' ? ", " : "", risks[i].name);
  for (guint row = 0; row < qualities->len; row++)
    {
      double quality = g_array_index (qualities, double, row);

      add_quality (table, axis, quality, TRUE);
      for (guint i = 0; i < n_risks; i++)
        add_chance (table, oqc_oc_get_accept (&risks[i].oc, quality));
    }
  oqc_table_append_to (table, out, "  ");
}

static void
append_figures (GString *out, const OqcRisk *risks, guint n_risks)
{
  static const struct
  {
    const char *label;
    glong offset;
    gboolean with_units;
  } rows[] = {
    { "Quality accepted 95 % of the time", G_STRUCT_OFFSET (OqcRisk, quality_95), TRUE },
    { "Quality accepted 50 % of the time", G_STRUCT_OFFSET (OqcRisk, quality_50), TRUE },
    { "Quality accepted 10 % of the time", G_STRUCT_OFFSET (OqcRisk, quality_10), TRUE },
    { "AOQL, if rejected lots are screened", G_STRUCT_OFFSET (OqcRisk, aoql), FALSE },
  };
  g_autoptr (OqcTable) table = start_table ('l', n_risks);

  if (*risks[0].name != '\0')
    for (guint i = 0; i <= n_risks; i++)
      oqc_table_add_texts (table, i > 0 ? risks[i - 1].name : "", NULL);
  oqc_table_add_texts (table, "Lots accepted at the AQL", NULL);
  for (guint i = 0; i < n_risks; i++)
    add_chance (table, risks[i].accept_at_aql);
  for (gsize row = 0; row < G_N_ELEMENTS (rows); row++)
    {
      oqc_table_add_texts (table, rows[row].label, NULL);
      for (guint i = 0; i < n_risks; i++)
        add_quality (table, &risks[i].oc, G_STRUCT_MEMBER (double, &risks[i], rows[row].offset),
                     rows[row].with_units);
    }
  oqc_table_append_to (table, out, "  ");
}

char *
oqc_risk_dup_text (const OqcRisk *risks, guint n_risks)
{
  static const char *const scopes[] = {
    [OQC_OC_BINOMIAL] = "for a run of lots (binomial)",
    [OQC_OC_HYPERGEOMETRIC] = "for this lot alone, in defective units (hypergeometric)",
    [OQC_OC_POISSON] = "in defects per 100 units (Poisson)",
  };
  GString *out = g_string_new ("\nOperating characteristic");
  guint named = 0;

  for (guint i = 0; i < n_risks; i++)
    {
      if ((named & 1U << risks[i].oc.model) == 0)
        g_string_append_printf (out, "%s %s", i > 0 ? ", and" : "", scopes[risks[i].oc.model]);
      named |= 1U << risks[i].oc.model;
    }
  g_string_append (out, "\n\n");
  append_curves (out, risks, n_risks);
  g_string_append_c (out, '\n');
  append_figures (out, risks, n_risks);
  if ((named & 1U << OQC_OC_HYPERGEOMETRIC) != 0)
    g_string_append (out, "\nEach quality is the worst lot that is accepted at least so often.\n"
                          "The AQL is rounded to a whole number of units.\n");
  return g_string_free (out, FALSE);
}

OqcChart *
oqc_risk_new_chart (const OqcRisk *risks, guint n_risks)
{
  g_autofree OqcOcCurve *curves = g_new (OqcOcCurve, n_risks);
  g_autoptr (GPtrArray) labels = g_ptr_array_new_with_free_func (g_free);
  double worst = 0;

  for (guint i = 0; i < n_risks; i++)
    worst = fmax (worst, oqc_oc_get_quality (&risks[i].oc, 0.01));
  for (guint i = 0; i < n_risks; i++)
    {
      const OqcOc *oc = &risks[i].oc;

      g_ptr_array_add (labels, g_strdup_printf ("%s: n = %u, Re = %u", risks[i].name,
                                                oc->sample_size, oc->reject));
      curves[i].label = labels->pdata[i];
      curves[i].aql = risks[i].aql;
      for (guint j = 0; j < OQC_OC_CURVE_POINTS; j++)
        curves[i].accept[j] = oqc_oc_get_accept (oc, worst * j / (OQC_OC_CURVE_POINTS - 1));
    }
  return oqc_chart_new_oc (curves, n_risks, worst);
}
