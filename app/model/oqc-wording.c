#include "app/model/oqc-wording.h"

#include "app/model/oqc-stored-text.h"
#include "app/model/review/oqc-review-words.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-picks.h"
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
oqc_wording_problem (const GError *error)
{
  g_autofree char *cause = error != NULL ? oqc_stored_text_from_error (error) : NULL;

  return cause != NULL ? oqc_wording_capitalize (cause) : NULL;
}

char *
oqc_wording_plan (const GArray *tallies, guint lot_size)
{
  GString *text = g_string_new (NULL);
  guint sample_size = oqc_tally_list_get_sample_size (tallies);

  if (sample_size == lot_size)
    g_string_printf (text, _ ("Inspect all %u units of the lot."), lot_size);
  else
    g_string_printf (text, _ ("Draw %u of the %u units at random."), sample_size, lot_size);

  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);
      const OqcPlan *plan = &tally->plan;

      g_string_append_c (text, '\n');
      if (plan->sample_size < sample_size)
        g_string_append_printf (
            text,
            oqc_plural ("%u unit with a %s defect among the first %u rejects the lot.",
                        "%u units with a %s defect among the first %u reject the lot.",
                        plan->reject),
            plan->reject, oqc_translate (tally->name), plan->sample_size);
      else
        g_string_append_printf (text,
                                oqc_plural ("%u unit with a %s defect rejects the lot.",
                                            "%u units with a %s defect reject the lot.",
                                            plan->reject),
                                plan->reject, oqc_translate (tally->name));
    }
  return g_string_free (text, FALSE);
}

char *
oqc_wording_plan_doubt (const GArray *tallies)
{
  for (guint i = 0; i < tallies->len; i++)
    if (g_array_index (tallies, OqcTally, i).plan.unverified)
      return g_strdup (
          _ ("Unverified plan: check these sample sizes against the printed standard."));
  return NULL;
}

char *
oqc_wording_tally_plan (const OqcTally *tally)
{
  return g_strdup_printf (
      tally->aql != NULL ? _ ("AQL %s · Ac %u · Re %u") : _ ("Level %s · Ac %u · Re %u"),
      tally->aql != NULL ? tally->aql : tally->level, tally->plan.accept, tally->plan.reject);
}

char *
oqc_wording_module (const OqcProfile *profile)
{
  return g_strdup_printf (_ ("%s · %s · %s supply"), profile->part, profile->bus,
                          oqc_translate (profile->supply));
}

char *
oqc_wording_lot_summary (const OqcLotSummary *lot)
{
  g_autofree char *opened = oqc_review_words_time (lot->opened_at);

  return g_strdup_printf (_ ("%s · %u units · %s · %s"), lot->part, lot->size, lot->operator_name,
                          opened);
}

char *
oqc_wording_reading (const OqcStep *step, const OqcStepResult *result)
{
  OqcStatus status = result != NULL ? result->status : OQC_STATUS_NOT_RUN;
  g_autofree char *value = NULL;
  OqcLineAdvice advice;

  if (status == OQC_STATUS_NOT_TESTED)
    return g_strdup (_ ("not tested"));
  if (step->kind == OQC_STEP_RAM && (status == OQC_STATUS_PASS || status == OQC_STATUS_FAIL))
    return g_strdup (status == OQC_STATUS_PASS ? _ ("right") : _ ("wrong"));
  if (step->kind == OQC_STEP_LINES && oqc_line_advice_load (result, &advice))
    return advice.n_suspects == 0 ? g_strdup (_ ("no suspect")) : g_strdup (_ ("suspect"));
  if (result == NULL || result->unit == NULL || isnan (result->value))
    return g_strdup ("–");

  /* A ratio has a note when the dark glass was below the meter's floor. */
  value = oqc_quantity_format (result->value, result->unit);
  return g_strconcat (step->kind == OQC_STEP_CONTRAST && result->note != NULL ? "≥ " : "", value,
                      NULL);
}

char *
oqc_wording_range (double lowest, double highest, const char *unit)
{
  g_autofree char *min = isnan (lowest) ? NULL : oqc_quantity_format (lowest, unit);
  g_autofree char *max = isnan (highest) ? NULL : oqc_quantity_format (highest, unit);

  if (min != NULL && max != NULL)
    return g_strdup_printf (_ ("%s to %s"), min, max);
  return min != NULL ? g_strdup_printf (_ ("at least %s"), min)
                     : g_strdup_printf (_ ("at most %s"), max != NULL ? max : "∞");
}

char *
oqc_wording_limits (const OqcStep *step)
{
  if (step->kind == OQC_STEP_LINES)
    return g_strdup (step->only_advises ? _ ("advice only") : _ ("no suspect line"));
  return step->kind == OQC_STEP_RAM ? g_strdup (_ ("as written"))
                                    : oqc_wording_range (step->min, step->max, step->unit);
}

char *
oqc_wording_suspects (const OqcLineAdvice *advice)
{
  if (advice->n_suspects == 0)
    return NULL;

  g_autofree char *english = oqc_line_advice_describe (advice);
  g_autofree char *lines = oqc_stored_text_translate (english);

  /* Translators: a list such as "row 5 is dark or stuck on". */
  return g_strdup_printf (_ ("Look between the arrows: by its current, %s."), lines);
}

const OqcEvent *
oqc_wording_find_waiver (const OqcLot *lot, const char *step)
{
  return oqc_event_list_find (lot->events, OQC_EVENT_WAIVE_STEP, step);
}

char *
oqc_wording_untested (const OqcLot *lot, const OqcRun *run, gboolean waived)
{
  g_autoptr (GString) titles = g_string_new (NULL);

  for (guint i = 0; i < run->steps->len; i++)
    {
      const OqcStepResult *result = g_ptr_array_index (run->steps, i);

      if (result->status == OQC_STATUS_NOT_TESTED
          && (oqc_wording_find_waiver (lot, result->name) != NULL) == waived)
        g_string_append_printf (titles, "%s%s", titles->len > 0 ? "; " : "",
                                oqc_translate (result->title));
    }
  if (titles->len == 0)
    return NULL;
  return g_strdup_printf (waived ? _ ("Waived by an engineer, and not tested: %s.")
                                 : _ ("Not tested: %s."),
                          titles->str);
}

char *
oqc_wording_let_go (const OqcRun *run, gboolean withdrawn)
{
  g_autoptr (GString) titles = g_string_new (NULL);

  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = g_ptr_array_index (run->findings, i);

      if (finding->defect_class == NULL && oqc_finding_is_withdrawn (finding) == withdrawn)
        g_string_append_printf (titles, "%s%s", titles->len > 0 ? "; " : "",
                                oqc_translate (finding->title));
    }
  if (titles->len == 0)
    return NULL;
  return g_strdup_printf (withdrawn ? _ ("Recorded, then withdrawn: %s.")
                                    : _ ("Seen, and within the rules: %s."),
                          titles->str);
}

char *
oqc_wording_ruling (const OqcFinding *finding)
{
  switch (finding->ruling)
    {
    case OQC_RULING_IGNORED:
      return g_strdup (_ ("No defect: the rule ignores it"));
    case OQC_RULING_ALLOWED:
      return g_strdup (_ ("No defect: within the number allowed"));
    case OQC_RULING_TOO_MANY:
      return g_strdup_printf (_ ("Defect (%s): more than the number allowed"),
                              oqc_translate (finding->defect_class));
    case OQC_RULING_DEFECT:
      break;
    }
  return g_strdup_printf (_ ("Defect (%s)"), oqc_translate (finding->defect_class));
}

static char *
describe_pick (const OqcPick *pick)
{
  const OqcPlace *place = &pick->place;

  if (pick->serial != NULL)
    return g_strdup (pick->serial);
  if (place->box != 0)
    return g_strdup_printf (_ ("box %u, tray %u, pocket %u"), place->box, place->tray,
                            place->pocket);
  if (place->tray != 0)
    return g_strdup_printf (_ ("tray %u, pocket %u"), place->tray, place->pocket);
  return g_strdup_printf (_ ("number %u of the lot"), place->unit);
}

char *
oqc_wording_next_unit (const OqcLot *lot)
{
  g_autoptr (GArray) picks = oqc_picks_list (lot);

  if (lot->next_sample == 0)
    return NULL;
  if (lot->next_sample > picks->len)
    return g_strdup_printf (_ ("Next is unit %u: take any that is not inspected yet"),
                            lot->next_sample);

  g_autofree char *where = describe_pick (&g_array_index (picks, OqcPick, lot->next_sample - 1));

  return g_strdup_printf (_ ("Next is unit %u: %s"), lot->next_sample, where);
}

char *
oqc_wording_lot_verdict (const OqcLot *lot)
{
  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);

      if (oqc_tally_get_verdict (tally) == OQC_VERDICT_REJECTED)
        return g_strdup_printf (
            oqc_plural ("%u unit has a %s defect, of %u inspected, and the plan rejects at %u.",
                        "%u units have a %s defect, of %u inspected, and the plan rejects at %u.",
                        tally->defectives),
            tally->defectives, oqc_translate (tally->name), tally->inspected, tally->plan.reject);
    }
  return g_strdup_printf (
      _ ("All %u units of the sample are inspected, and no class reached its rejection number."),
      lot->sample_size);
}

char *
oqc_wording_lot_news (const OqcLot *lot)
{
  for (guint i = lot->units->len; i-- > 0;)
    {
      const OqcUnit *unit = g_ptr_array_index (lot->units, i);

      if (unit->sample == lot->next_sample && unit->voided != NULL)
        return g_strdup_printf (
            _ ("%s voided the result of unit %u (%s). Inspect that module again."),
            unit->voided->person, unit->sample, unit->voided->reason);
    }
  if (lot->verdict == OQC_VERDICT_REJECTED && lot->next_sample != 0)
    return g_strdup (_ ("The lot is rejected. Go on, as every unit of it is to be tested."));
  return NULL;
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

      /* A wrong colour can fail eight readings, which would crowd out the other defects. */
      if (finding->defect_class == NULL || count_alike (run->findings, i, finding) < count)
        continue;

      g_autofree char *detail = oqc_stored_text_translate (finding->detail);

      g_string_append (text, text->len > 0 ? "\n" : "");
      g_string_append_printf (text, _ ("%s (%s)"), oqc_translate (finding->title),
                              oqc_translate (finding->defect_class));
      if (count > 1)
        g_string_append_printf (text, " × %u", count);
      if (*finding->detail != '\0')
        g_string_append_printf (text, ": %s", detail);
    }
  return g_string_free (text, FALSE);
}

const char *
oqc_wording_get_size_name (const char *symbol)
{
  static const char *const names[][2] = {
    { "w", N_ ("width") },      { "l", N_ ("length") },         { "a", N_ ("long side") },
    { "b", N_ ("short side") }, { "x", N_ ("along the edge") }, { "y", N_ ("into the glass") },
  };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    if (g_str_equal (symbol, names[i][0]))
      return _ (names[i][1]);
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
  g_string_append (text, defect != NULL ? oqc_translate (defect->title) : words[0]);
  for (guint i = 1; words[i] != NULL; i++)
    {
      char *equals = strchr (words[i], '=');

      if (equals == NULL)
        continue;
      *equals = '\0';
      g_string_append_printf (text, "%s %s %s mm", i == 1 ? ":" : ",",
                              oqc_wording_get_size_name (words[i]), equals + 1);
    }
}

char *
oqc_wording_flaws (const OqcProfile *profile, const char *const *flaws)
{
  GString *text = g_string_new (flaws[0] == NULL ? _ ("No marks or damage") : NULL);

  for (guint i = 0; flaws[i] != NULL; i++)
    {
      if (i > 0)
        g_string_append_c (text, '\n');
      append_flaw (text, profile, flaws[i]);
    }
  return g_string_free (text, FALSE);
}
