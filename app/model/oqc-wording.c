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
oqc_wording_plan_doubt (const GArray *tallies)
{
  for (guint i = 0; i < tallies->len; i++)
    if (g_array_index (tallies, OqcTally, i).plan.unverified)
      return g_strdup ("Unverified plan: check these sample sizes against the printed standard.");
  return NULL;
}

char *
oqc_wording_tally_plan (const OqcTally *tally)
{
  return g_strdup_printf ("%s %s · Ac %u · Re %u", tally->aql != NULL ? "AQL" : "Level",
                          tally->aql != NULL ? tally->aql : tally->level, tally->plan.accept,
                          tally->plan.reject);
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
oqc_wording_reading (const OqcStep *step, const OqcStepResult *result)
{
  OqcStatus status = result != NULL ? result->status : OQC_STATUS_NOT_RUN;
  g_autofree char *value = NULL;

  if (status == OQC_STATUS_NOT_TESTED)
    return g_strdup ("not tested");
  if (step->kind == OQC_STEP_RAM && (status == OQC_STATUS_PASS || status == OQC_STATUS_FAIL))
    return g_strdup (status == OQC_STATUS_PASS ? "right" : "wrong");
  if (result == NULL || result->unit == NULL || isnan (result->value))
    return g_strdup ("–");

  /* A ratio has a note when the dark glass was below the meter's floor. */
  value = oqc_quantity_format (result->value, result->unit);
  return g_strconcat (step->kind == OQC_STEP_CONTRAST && result->note != NULL ? "≥ " : "", value,
                      NULL);
}

char *
oqc_wording_limits (const OqcStep *step)
{
  if (step->kind == OQC_STEP_RAM)
    return g_strdup ("as written");
  return oqc_quantity_format_limits (step->min, step->max, step->unit);
}

char *
oqc_wording_untested (const OqcRun *run)
{
  g_autoptr (GString) titles = g_string_new (NULL);

  for (guint i = 0; i < run->steps->len; i++)
    {
      const OqcStepResult *result = g_ptr_array_index (run->steps, i);

      if (result->status == OQC_STATUS_NOT_TESTED)
        g_string_append_printf (titles, "%s%s", titles->len > 0 ? "; " : "", result->title);
    }
  return titles->len > 0 ? g_strdup_printf ("Not tested: %s.", titles->str) : NULL;
}

/* Returns: how many of the findings from @start on are the same defect as @finding. */
static guint
count_alike (const GPtrArray *findings, guint start, const OqcFinding *finding)
{
  guint count = 0;

  for (guint i = start; i < findings->len; i++)
    {
      const OqcFinding *other = g_ptr_array_index (findings, i);

      count += other->defect_class != NULL && g_str_equal (other->defect, finding->defect);
    }
  return count;
}

char *
oqc_wording_defects (const OqcRun *run)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = g_ptr_array_index (run->findings, i);
      guint count = count_alike (run->findings, 0, finding);
      g_autofree char *line = NULL;

      /* A wrong colour can fail eight readings, which would crowd out the other defects. */
      if (finding->defect_class == NULL || count_alike (run->findings, i, finding) < count)
        continue;
      line = oqc_finding_describe (finding);
      g_string_append_printf (text, "%s%s", text->len > 0 ? "\n" : "", line);
      if (count > 1)
        g_string_append_printf (text, " (and %u more)", count - 1);
    }
  return g_string_free (text, FALSE);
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
