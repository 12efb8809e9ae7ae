#include "app/model/oqc-wording.h"

#include "hw/config/oqc-quantity.h"

#include <math.h>

char *
oqc_wording_capitalize (const char *text)
{
  char *copy = g_utf8_make_valid (text, -1);
  gsize first_word = strcspn (copy, " ");

  /* A message may begin with a file's name, which has to stay as it is. */
  if (strcspn (copy, "./_") >= first_word)
    copy[0] = g_ascii_toupper (copy[0]);
  return copy;
}

char *
oqc_wording_plan (const GArray *tallies, guint lot_size)
{
  GString *text = g_string_new (NULL);
  guint sample_size = oqc_tally_list_get_sample_size (tallies);

  if (sample_size == lot_size)
    g_string_printf (text, "Inspect all %u units of the lot.", lot_size);
  else
    g_string_printf (text, "Draw %u of the %u units at random.", sample_size, lot_size);

  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);
      const OqcPlan *plan = &tally->plan;

      g_string_append_printf (text, "\n%u %s with a %s defect", plan->reject,
                              plan->reject == 1 ? "unit" : "units", tally->name);
      if (plan->sample_size < sample_size)
        g_string_append_printf (text, " among the first %u", plan->sample_size);
      g_string_append (text, plan->reject == 1 ? " rejects the lot." : " reject the lot.");
    }
  return g_string_free (text, FALSE);
}

char *
oqc_wording_module (const OqcProfile *profile)
{
  return g_strdup_printf ("%s · %s · %s supply", profile->part, profile->bus, profile->supply);
}

char *
oqc_wording_lot_summary (const OqcLotSummary *lot)
{
  g_autoptr (GDateTime) utc = g_date_time_new_from_iso8601 (lot->opened_at, NULL);
  g_autoptr (GDateTime) local = utc != NULL ? g_date_time_to_local (utc) : NULL;
  g_autofree char *opened = local != NULL ? g_date_time_format (local, "%F %R") : NULL;

  return g_strdup_printf ("%s · %u units · %s · %s", lot->part, lot->size, lot->operator_name,
                          opened != NULL ? opened : lot->opened_at);
}

char *
oqc_wording_reading (const OqcStepResult *result)
{
  if (result == NULL || result->unit == NULL || isnan (result->value))
    return g_strdup ("–");
  return oqc_quantity_format (result->value, result->unit);
}

char *
oqc_wording_limits (const OqcStep *step)
{
  return oqc_quantity_format_limits (step->min, step->max, step->unit);
}

static const char *
name_size (const char *symbol)
{
  if (g_str_equal (symbol, "w"))
    return "width";
  if (g_str_equal (symbol, "l"))
    return "length";
  return symbol;
}

static void
append_flaw (GString *text, const OqcProfile *profile, const char *flaw)
{
  g_auto (GStrv) words = g_strsplit_set (flaw, ":,", -1);
  const OqcDefect *defect;

  if (words[0] == NULL)
    return;
  defect = oqc_defect_find (profile->defects, words[0]);
  g_string_append (text, defect != NULL ? defect->title : words[0]);
  for (guint i = 1; words[i] != NULL; i++)
    {
      char *equals = strchr (words[i], '=');

      if (equals == NULL)
        continue;
      *equals = '\0';
      g_string_append_printf (text, "%s %s %s mm", i == 1 ? ":" : ",", name_size (words[i]),
                              equals + 1);
    }
}

char *
oqc_wording_flaws (const OqcProfile *profile, const char *const *flaws)
{
  GString *text = g_string_new (flaws[0] == NULL ? "No marks or damage" : NULL);

  for (guint i = 0; flaws[i] != NULL; i++)
    {
      if (i > 0)
        g_string_append_c (text, '\n');
      append_flaw (text, profile, flaws[i]);
    }
  return g_string_free (text, FALSE);
}
