#include "app/report/oqc-report-json.h"
#include "app/trend/oqc-figures.h"
#include "app/trend/oqc-trend-report.h"

static JsonObject *
yield_to_json (const OqcYield *yield)
{
  JsonObject *object = json_object_new ();

  json_object_set_int_member (object, "lots", yield->lots);
  json_object_set_int_member (object, "accepted", yield->accepted);
  json_object_set_int_member (object, "rejected", yield->rejected);
  oqc_report_json_set_number (object, "lot_acceptance", oqc_yield_get_lot_acceptance (yield));
  json_object_set_int_member (object, "resubmissions", yield->resubmissions);
  json_object_set_int_member (object, "resubmissions_accepted", yield->resubmissions_accepted);
  json_object_set_int_member (object, "units", yield->units);
  json_object_set_int_member (object, "passed_first", yield->passed_first);
  json_object_set_int_member (object, "passed_last", yield->passed_last);
  oqc_report_json_set_number (object, "first_pass_yield", oqc_yield_get_first_pass (yield));
  oqc_report_json_set_number (object, "final_yield", oqc_yield_get_final (yield));
  return object;
}

static void
set_list (JsonObject *object, const char *name, const GPtrArray *items,
          JsonObject *(*to_json) (gconstpointer item))
{
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < items->len; i++)
    json_array_add_object_element (array, to_json (items->pdata[i]));
  json_object_set_array_member (object, name, array);
}

static JsonObject *
supplier_to_json (gconstpointer item)
{
  const OqcTrendSupplier *supplier = item;
  JsonObject *object = yield_to_json (&supplier->yield);

  oqc_report_json_set_text (object, "supplier", *supplier->name != '\0' ? supplier->name : NULL);
  return object;
}

static JsonObject *
defect_to_json (gconstpointer item)
{
  const OqcTrendDefect *defect = item;
  JsonObject *object = json_object_new ();

  json_object_set_string_member (object, "defect", defect->name);
  json_object_set_string_member (object, "title", defect->title);
  json_object_set_string_member (object, "class", defect->defect_class);
  json_object_set_int_member (object, "units", defect->units);
  oqc_report_json_set_number (object, "share", defect->share);
  oqc_report_json_set_number (object, "cumulative", defect->cumulative);
  return object;
}

static void
set_chart (JsonObject *object, const OqcControlChart *chart, const GPtrArray *labels)
{
  json_object_set_object_member (object, oqc_figures_get_chart_key (chart),
                                 oqc_figures_chart_to_json (chart, labels));
}

static JsonObject *
measurement_to_json (gconstpointer item)
{
  const OqcTrendMeasurement *measurement = item;
  JsonObject *object = json_object_new ();

  json_object_set_string_member (object, "step", measurement->step);
  json_object_set_string_member (object, "title", measurement->title);
  json_object_set_string_member (object, "unit", measurement->unit);
  json_object_set_string_member (object, "supply", measurement->supply);
  json_object_set_object_member (object, "capability",
                                 oqc_figures_capability_to_json (&measurement->capability));
  for (int i = 0; i < 2; i++)
    set_chart (object, &measurement->by_lot[i], measurement->lots);
  for (int i = 0; i < 2; i++)
    set_chart (object, &measurement->by_unit[i], measurement->units);
  return object;
}

static JsonObject *
part_to_json (gconstpointer item)
{
  const OqcTrendPart *part = item;
  JsonObject *object = yield_to_json (&part->yield);

  json_object_set_string_member (object, "module", part->name);
  set_list (object, "suppliers", part->suppliers, supplier_to_json);
  set_list (object, "pareto", part->defects, defect_to_json);
  set_chart (object, &part->p, part->lots);
  set_list (object, "measurements", part->measurements, measurement_to_json);
  return object;
}

JsonObject *
oqc_trend_to_json (const OqcTrend *self)
{
  JsonObject *object = yield_to_json (&self->yield);

  json_object_set_boolean_member (object, "simulated", self->simulated);
  json_object_set_int_member (object, "other_lots", self->other_lots);
  oqc_report_json_set_text (object, "first_at", self->first_at);
  oqc_report_json_set_text (object, "last_at", self->last_at);
  set_list (object, "modules", self->parts, part_to_json);
  return object;
}
