/* A trend for people and for programs; docs/statistics.md lists the fields. */
#pragma once

#include "app/trend/oqc-trend.h"

#include <json-glib/json-glib.h>

/* Each returns (transfer full). @filter is the one that gave the trend. */
char *oqc_trend_to_text (const OqcTrend *self, const OqcTrendFilter *filter);
JsonObject *oqc_trend_to_json (const OqcTrend *self);
