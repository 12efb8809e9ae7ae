#include "app/station/oqc-conditions.h"

#include "hw/config/oqc-quantity.h"

#include <math.h>

gboolean
oqc_conditions_are_met (const OqcConditions *reading, const OqcProfile *profile)
{
  return !(reading->temperature_c < profile->conditions.min_c
           || reading->temperature_c > profile->conditions.max_c
           || reading->humidity_rh < profile->conditions.min_rh
           || reading->humidity_rh > profile->conditions.max_rh);
}

char *
oqc_conditions_describe (const OqcConditions *reading)
{
  g_autofree char *temperature = oqc_quantity_format_number (reading->temperature_c);
  g_autofree char *humidity = oqc_quantity_format_number (reading->humidity_rh);

  return g_strdup_printf ("%s °C, %s %% RH", temperature, humidity);
}

static void
append_range (GString *text, double min, double max, const char *unit)
{
  g_autofree char *low = oqc_quantity_format_number (min);
  g_autofree char *high = oqc_quantity_format_number (max);

  if (isnan (min) && isnan (max))
    return;
  g_string_append (text, text->len > 0 ? ", " : "");
  if (isnan (min) || isnan (max))
    g_string_append_printf (text, "at %s %s %s", isnan (min) ? "most" : "least",
                            isnan (min) ? high : low, unit);
  else
    g_string_append_printf (text, "%s to %s %s", low, high, unit);
}

char *
oqc_conditions_describe_required (const OqcProfile *profile)
{
  GString *text = g_string_new (NULL);

  append_range (text, profile->conditions.min_c, profile->conditions.max_c, "°C");
  append_range (text, profile->conditions.min_rh, profile->conditions.max_rh, "% RH");
  return g_string_free (text, text->len == 0);
}
