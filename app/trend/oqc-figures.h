/* Control charts and capability as text and JSON, alike for studies and trends. */
#pragma once

#include "app/statistics/oqc-capability.h"
#include "app/statistics/oqc-control-chart.h"

#include <json-glib/json-glib.h>

/* How the numbers of one quantity are shown: all with one prefix and as many decimals. */
typedef struct
{
  double factor;
  int decimals; /* negative: with an exponent */
  const char *prefix, *unit;
} OqcScale;

#define OQC_SCALE_PERCENT ((OqcScale){ 100, 2, "", "%" })
#define OQC_SCALE_INDEX ((OqcScale){ 1, 2, "", "" })

/* Shows @sigma to @digits digits. @unit (nullable) must outlive the result. */
OqcScale oqc_scale_choose (double typical, double sigma, int digits, const char *unit);
/* Returns: (transfer full): "12.35 mA", or "-" for NAN. */
char *oqc_scale_format (OqcScale self, double value);

/* In all of these, @labels names the points, and @charts are those that have them. */

void oqc_figures_append_limits (GString *out, const OqcControlChart *const *charts, guint n_charts,
                                OqcScale scale);
/* Lists the latest @most points that signal. @heading says what the labels are. */
void oqc_figures_append_signals (GString *out, const OqcControlChart *charts, guint n_charts,
                                 const GPtrArray *labels, const char *heading, OqcScale scale,
                                 guint most);
void oqc_figures_append_capability (GString *out, const OqcCapability *capability, OqcScale scale);

/* Each returns (transfer full). Without @labels, the points and signals are only counted. */
JsonObject *oqc_figures_chart_to_json (const OqcControlChart *chart, const GPtrArray *labels);
JsonObject *oqc_figures_capability_to_json (const OqcCapability *capability);

/* Returns: "moving_range" */
const char *oqc_figures_get_chart_key (const OqcControlChart *chart);
