#include "app/quality/oqc-sampling-private.h"

#include "app/oqc-app-error.h"
#include "hw/config/oqc-quantity.h"

static const char *const severity_names[] = { "normal", "tightened", "reduced", NULL };

int
oqc_sampling_find_name (const char *const *names, const char *text)
{
  for (int i = 0; names[i] != NULL; i++)
    if (g_ascii_strcasecmp (names[i], text) == 0)
      return i;
  return -1;
}

const char *
oqc_severity_to_string (OqcSeverity severity)
{
  return severity_names[severity];
}

gboolean
oqc_severity_from_string (const char *text, OqcSeverity *out, GError **error)
{
  int index = oqc_sampling_find_name (severity_names, text);

  if (index < 0)
    return oqc_app_refuse (error, "there is no severity '%s'; use normal, tightened or reduced",
                           text);
  *out = index;
  return TRUE;
}

const char *
oqc_standard_from_string (const char *text, GError **error)
{
  static const char *const names[] = { OQC_STANDARD_105E, OQC_STANDARD_1916, OQC_STANDARD_ALL,
                                       NULL };
  int index = oqc_sampling_find_name (names, g_str_equal (text, "100%") ? OQC_STANDARD_ALL : text);

  if (index < 0)
    oqc_app_refuse (error,
                    "there is no sampling standard '%s'; use 105e, 1916, or 100 to test every unit",
                    text);
  return index >= 0 ? names[index] : NULL;
}

const char *
oqc_standard_describe (const char *standard)
{
  return g_str_equal (standard, OQC_STANDARD_ALL)    ? "100 % inspection"
         : g_str_equal (standard, OQC_STANDARD_1916) ? "MIL-STD-1916, single sampling"
                                                     : "MIL-STD-105E, single sampling";
}

const char *
oqc_plan_get_doubt (const OqcPlan *plan)
{
  if (!plan->unverified)
    return NULL;
  return g_strcmp0 (plan->table.name, OQC_TABLE_105E_LIMITS) == 0
             ? "UNVERIFIED: the limit numbers that allowed reduced inspection have not been "
               "checked against the printed standard."
             : "UNVERIFIED: these sample sizes have not been checked against the printed standard.";
}

static gboolean
plan_for_all (const char *aql, guint lot_size, OqcPlan *out, GError **error)
{
  double percent = 0;

  if (aql != NULL && (!oqc_quantity_parse_number (aql, &percent) || percent < 0 || percent >= 100))
    return oqc_app_refuse (error, "the AQL is '%s'; give a percentage under 100, such as 0.65",
                           aql);
  if (lot_size == 0)
    return oqc_app_refuse (error, "the lot is empty; give its size");

  /* In whole millionths, so that 0.65 % of 2,000 is exactly 13. */
  guint accept = (guint64) (percent * 1e4 + 1e-3) * lot_size / 1000000;

  *out = (OqcPlan){ '-', lot_size, accept, accept + 1 };
  return TRUE;
}

gboolean
oqc_sampling_find_plan (const char *standard, const char *level, const char *aql, guint lot_size,
                        OqcSeverity severity, OqcPlan *out, GError **error)
{
  const char *known = oqc_standard_from_string (standard, error);
  gboolean by_aql = g_strcmp0 (known, OQC_STANDARD_105E) == 0;

  *out = (OqcPlan){ 0 };
  if (known == NULL || g_str_equal (known, OQC_STANDARD_ALL))
    return known != NULL && plan_for_all (aql, lot_size, out, error);
  if (by_aql != (aql != NULL))
    return oqc_app_refuse (error, by_aql ? "MIL-STD-105E needs an AQL; give one"
                                         : "MIL-STD-1916 has no AQL; leave it out");
  if (lot_size < 2)
    return oqc_app_refuse (error,
                           "sampling starts at lots of 2; test a single unit with 'oqc test'");
  if (!(by_aql ? oqc_sampling_105e (level, aql, lot_size, severity, out, error)
               : oqc_sampling_1916 (level, lot_size, severity, out, error)))
    return FALSE;
  out->sample_size = MIN (out->sample_size, lot_size);
  return TRUE;
}
