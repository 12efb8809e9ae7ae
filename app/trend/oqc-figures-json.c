#include "app/trend/oqc-figures.h"

#include "app/report/oqc-report-json.h"

const char *
oqc_figures_get_chart_key (const OqcControlChart *chart)
{
  static const char *const keys[] = { "individuals", "moving_range", "xbar", "range", "p" };

  return keys[chart->kind];
}

static JsonObject *
point_to_json (const OqcControlPoint *point, const char *label)
{
  static const char *const roles[] = { "baseline", "later", "excluded" };
  JsonObject *object = json_object_new ();
  JsonArray *signals = json_array_new ();

  for (int signal = 0; signal < OQC_N_SIGNALS; signal++)
    if (point->signals & 1U << signal)
      json_array_add_string_element (signals, oqc_signal_get_name (signal));
  json_object_set_string_member (object, "label", label);
  json_object_set_string_member (object, "role", roles[point->role]);
  json_object_set_int_member (object, "size", point->size);
  oqc_report_json_set_number (object, "value", point->value);
  oqc_report_json_set_number (object, "center", point->center);
  oqc_report_json_set_number (object, "lcl", point->lcl);
  oqc_report_json_set_number (object, "ucl", point->ucl);
  json_object_set_array_member (object, "signals", signals);
  return object;
}

JsonObject *
oqc_figures_chart_to_json (const OqcControlChart *chart, const GPtrArray *labels)
{
  JsonObject *object = json_object_new ();

  oqc_report_json_set_number (object, "center", chart->center);
  oqc_report_json_set_number (object, "lcl", chart->lcl);
  oqc_report_json_set_number (object, "ucl", chart->ucl);
  oqc_report_json_set_number (object, "sigma", chart->sigma);
  json_object_set_int_member (object, "beyond", chart->n_beyond);
  json_object_set_int_member (object, "signalling", chart->n_signalling);
  if (labels != NULL)
    {
      JsonArray *points = json_array_new ();

      for (guint i = 0; i < labels->len; i++)
        json_array_add_object_element (
            points, point_to_json (oqc_control_chart_get_point (chart, i), labels->pdata[i]));
      json_object_set_array_member (object, "points", points);
    }
  return object;
}

JsonObject *
oqc_figures_capability_to_json (const OqcCapability *c)
{
  const struct
  {
    const char *name;
    double value;
  } numbers[] = {
    { "mean", c->mean },
    { "min", c->min },
    { "max", c->max },
    { "sigma_within", c->sigma_within },
    { "sigma_overall", c->sigma_overall },
    { "lsl", c->lsl },
    { "usl", c->usl },
    { "cp", c->cp },
    { "cpl", c->cpl },
    { "cpu", c->cpu },
    { "cpk", c->cpk },
    { "pp", c->pp },
    { "ppl", c->ppl },
    { "ppu", c->ppu },
    { "ppk", c->ppk },
    { "expected_ppm", c->expected_ppm },
  };
  JsonObject *object = json_object_new ();

  json_object_set_int_member (object, "n", c->n);
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    oqc_report_json_set_number (object, numbers[i].name, numbers[i].value);
  json_object_set_int_member (object, "below", c->n_below);
  json_object_set_int_member (object, "above", c->n_above);
  return object;
}
