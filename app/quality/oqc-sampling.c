#include "app/quality/oqc-sampling-private.h"

#include "app/oqc-app-error.h"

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

gboolean
oqc_sampling_find_plan (const char *standard, const char *level, const char *aql, guint lot_size,
                        OqcSeverity severity, OqcPlan *out, GError **error)
{
  gboolean by_aql = g_ascii_strcasecmp (standard, "105e") == 0;

  *out = (OqcPlan){ 0 };
  if (!by_aql && !g_str_equal (standard, "1916"))
    return oqc_app_refuse (error, "there is no sampling standard '%s'; use 105e or 1916", standard);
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
