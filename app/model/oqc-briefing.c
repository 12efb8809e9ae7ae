#include "app/model/oqc-briefing.h"

#include "app/model/oqc-stored-text.h"
#include "app/model/oqc-wording.h"
#include "app/model/review/oqc-review-words.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-history.h"

#include <math.h>

gboolean
oqc_briefing_wants_conditions (const OqcLot *lot)
{
  g_autofree char *required = oqc_conditions_describe_required (lot->profile);

  return required != NULL && lot->conditions->len == 0 && lot->next_sample != 0;
}

/* @line is nullable. */
static void
add_line (GString *text, const char *line)
{
  if (line != NULL)
    g_string_append_printf (text, "%s%s", text->len > 0 ? "\n" : "", line);
}

static char *
describe_tally (const OqcTally *tally)
{
  static const char *const sentences[] = {
    [OQC_SEVERITY_NORMAL] = N_ ("Normal inspection."),
    [OQC_SEVERITY_TIGHTENED] = N_ ("Tightened inspection."),
    [OQC_SEVERITY_REDUCED] = N_ ("Reduced inspection."),
  };

  return tally->why != NULL ? oqc_stored_text_translate (tally->why)
                            : g_strdup (_ (sentences[tally->severity]));
}

char *
oqc_briefing_describe_severity (const OqcLot *lot)
{
  g_autoptr (GString) lines = g_string_new (NULL);
  g_autofree char *first = describe_tally (&g_array_index (lot->tallies, OqcTally, 0));
  gboolean all_alike = TRUE;

  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);
      g_autofree char *words = describe_tally (tally);
      /* Translators: a class of defect, such as "major", and a sentence on its severity. */
      g_autofree char *line =
          g_strdup_printf (_ ("For %s defects: %s"), oqc_translate (tally->name), words);

      all_alike &= g_str_equal (words, first);
      add_line (lines, line);
    }
  return g_strdup (all_alike ? first : lines->str);
}

char *
oqc_briefing_find_suspended_class (OqcRecords *records, const OqcLot *lot, gboolean simulated)
{
  g_autoptr (GPtrArray) standings =
      oqc_history_assess (records, &(OqcSource){ lot->profile, lot->supplier, simulated }, NULL);

  for (guint i = 0; standings != NULL && i < standings->len; i++)
    {
      const OqcStanding *standing = standings->pdata[i];

      if (standing->regime == OQC_REGIME_DISCONTINUED)
        return g_strdup (standing->defect_class);
    }
  return NULL;
}

char *
oqc_briefing_describe_stop (const OqcLot *lot, const char *suspended_class)
{
  const OqcEvent *cause = NULL;

  if (oqc_lot_get_disposition (lot, &cause) == OQC_DISPOSITION_ON_HOLD)
    return g_strdup_printf (_ ("%s put this lot on hold (%s). An engineer has to lift the hold."),
                            cause->person, cause->reason);
  if (suspended_class != NULL)
    return g_strdup_printf (
        _ ("Acceptance of this module from this supplier is suspended for %s defects. Once the "
           "cause is corrected, an engineer resumes it on tightened inspection."),
        oqc_translate (suspended_class));
  return NULL;
}

char *
oqc_briefing_describe_caveats (const OqcLot *lot, const char *untested)
{
  GString *text = g_string_new (NULL);
  g_autofree char *doubt = oqc_wording_plan_doubt (lot->tallies);

  add_line (text, untested);
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];
      const OqcEvent *waiver = oqc_wording_find_waiver (lot, step->name);
      g_autofree char *line = waiver != NULL
                                  ? g_strdup_printf (_ ("Not tested, as %s waived it: %s."),
                                                     waiver->person, oqc_translate (step->title))
                                  : NULL;

      add_line (text, line);
    }
  add_line (text, oqc_translate (lot->profile->notice));
  add_line (text, doubt);
  return g_string_free (text, text->len == 0);
}

/* Returns: (transfer full) (nullable): "18–28 °C", which needs no translation. */
static char *
describe_range (double min, double max, const char *unit)
{
  char low[G_ASCII_DTOSTR_BUF_SIZE], high[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd (low, sizeof low, "%g", min);
  g_ascii_formatd (high, sizeof high, "%g", max);
  if (isnan (min))
    return isnan (max) ? NULL : g_strdup_printf ("≤ %s %s", high, unit);
  return isnan (max) ? g_strdup_printf ("≥ %s %s", low, unit)
                     : g_strdup_printf ("%s–%s %s", low, high, unit);
}

char *
oqc_briefing_describe_room (const OqcProfile *profile)
{
  g_autofree char *warmth =
      describe_range (profile->conditions.min_c, profile->conditions.max_c, "°C");
  g_autofree char *damp =
      describe_range (profile->conditions.min_rh, profile->conditions.max_rh, "% RH");

  if (warmth != NULL && damp != NULL)
    return g_strdup_printf (_ ("The datasheet asks for %s and %s."), warmth, damp);
  if (warmth != NULL || damp != NULL)
    return g_strdup_printf (_ ("The datasheet asks for %s."), warmth != NULL ? warmth : damp);
  return g_strdup (_ ("The datasheet sets no temperature or humidity."));
}

char *
oqc_briefing_describe_reading (const OqcLot *lot)
{
  if (lot->conditions->len == 0)
    return NULL;

  const OqcConditions *reading =
      &g_array_index (lot->conditions, OqcConditions, lot->conditions->len - 1);
  g_autofree char *values = oqc_conditions_describe (reading);
  g_autofree char *when = oqc_review_words_time (reading->at);

  /* Translators: "23 °C, 55 % RH", a person, and a date with its time. */
  return g_strdup_printf (_ ("Recorded: %s (%s, %s)"), values, reading->operator_name, when);
}

static void
group_free (gpointer data)
{
  OqcPickGroup *group = data;

  g_free (group->title);
  g_free (group->summary);
  g_array_unref (group->picks);
  g_free (group);
}

static OqcPickGroup *
group_new (const OqcLot *lot, const OqcPick *pick)
{
  OqcPickGroup *group = g_new0 (OqcPickGroup, 1);
  const OqcPlace *place = &pick->place;

  group->picks = g_array_new (FALSE, FALSE, sizeof (OqcPick));
  if (pick->serial != NULL)
    group->title = g_strdup (pick->serial);
  else if (place->tray == 0)
    /* Translators: a module's place, counting through the whole lot. */
    group->title = g_strdup_printf (_ ("No. %u"), place->unit);
  else
    {
      group->title = place->box > 0
                         ? g_strdup_printf (_ ("Box %u, tray %u"), place->box, place->tray)
                         : g_strdup_printf (_ ("Tray %u"), place->tray);
      group->n_pockets =
          MIN (lot->profile->packing.per_tray, lot->size - (place->unit - place->pocket));
    }
  return group;
}

static char *
summarize (const OqcPickGroup *group)
{
  const OqcPick *picks = &g_array_index (group->picks, OqcPick, 0);

  if (group->n_pockets == 0)
    return g_strdup_printf (_ ("Unit %u: %s"), picks->sample, group->title);

  GString *text = g_string_new (group->title);

  for (guint i = 0; i < group->picks->len; i++)
    {
      g_string_append_c (text, '\n');
      g_string_append_printf (text, _ ("Pocket %u: unit %u"), picks[i].place.pocket,
                              picks[i].sample);
    }
  return g_string_free (text, FALSE);
}

static int
compare_positions (gconstpointer a, gconstpointer b)
{
  guint first = ((const OqcPick *) a)->position, second = ((const OqcPick *) b)->position;

  return (first > second) - (first < second);
}

GPtrArray *
oqc_briefing_group_picks (const OqcLot *lot)
{
  g_autoptr (GArray) picks = oqc_picks_list (lot);
  GPtrArray *groups = g_ptr_array_new_with_free_func (group_free);
  OqcPickGroup *group = NULL;

  if (lot->serials->len == 0)
    g_array_sort (picks, compare_positions);
  for (guint i = 0; i < picks->len; i++)
    {
      const OqcPick *pick = &g_array_index (picks, OqcPick, i);

      if (group == NULL || group->n_pockets == 0 || pick[-1].place.box != pick->place.box
          || pick[-1].place.tray != pick->place.tray)
        {
          group = group_new (lot, pick);
          g_ptr_array_add (groups, group);
        }
      g_array_append_vals (group->picks, pick, 1);
    }
  for (guint i = 0; i < groups->len; i++)
    {
      group = groups->pdata[i];
      group->summary = summarize (group);
    }
  return groups;
}
