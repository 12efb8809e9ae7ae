#include "app/report/oqc-days.h"

#include "app/oqc-app-error.h"

/* Sets @out to the UTC time at which the local day @days_later after @text begins. */
static gboolean
parse_day (const char *text, const char *option, int days_later, char **out, GError **error)
{
  if (text == NULL)
    return TRUE;

  g_autoptr (GTimeZone) local = g_time_zone_new_local ();
  g_autofree char *midnight = g_strconcat (text, "T00:00:00", NULL);
  g_autoptr (GDateTime) day = g_date_time_new_from_iso8601 (midnight, local);
  g_autoptr (GDateTime) start = day != NULL ? g_date_time_add_days (day, days_later) : NULL;
  g_autoptr (GDateTime) utc = start != NULL ? g_date_time_to_utc (start) : NULL;

  if (utc == NULL || g_date_time_get_year (utc) < 1000)
    return oqc_app_refuse (error, "%s %s is not a date; write it like 2026-03-31", option, text);
  *out = g_date_time_format (utc, "%Y-%m-%dT%H:%M:%S");
  return TRUE;
}

gboolean
oqc_days_parse (const char *from, const char *to, char **out_since, char **out_before,
                GError **error)
{
  return parse_day (from, "--from", 0, out_since, error)
         && parse_day (to, "--to", 1, out_before, error)
         && (from == NULL || to == NULL || g_strcmp0 (*out_since, *out_before) < 0
             || oqc_app_refuse (error, "--from is after --to; swap them"));
}
