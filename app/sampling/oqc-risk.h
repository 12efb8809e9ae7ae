/* The figures that sum up a plan's operating characteristic, as text and as JSON. */
#pragma once

#include "app/chart/oqc-chart.h"
#include "app/sampling/oqc-oc.h"

#include <json-glib/json-glib.h>

/* Qualities are fractions, or defects a unit. */
typedef struct
{
  const char *name; /* borrowed */
  OqcOc oc;
  double aql, accept_at_aql; /* NAN without an AQL */
  double quality_95, quality_50, quality_10;
  double aoql, aoql_at;
} OqcRisk;

/* @name is the class's, or "". @aql is in percent, as in a profile, or NULL. */
OqcRisk oqc_risk_assess (const char *name, const OqcPlan *plan, const char *aql, guint lot_size,
                         gboolean isolated);

/* Sets the member "oc" of @plan. */
void oqc_risk_add_to_json (const OqcRisk *self, JsonObject *plan);
/* Returns: (transfer full): whole lines, with the classes of one lot side by side. */
char *oqc_risk_dup_text (const OqcRisk *risks, guint n_risks);
/* Returns: (transfer full): their operating characteristics. */
OqcChart *oqc_risk_new_chart (const OqcRisk *risks, guint n_risks);
