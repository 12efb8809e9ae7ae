/* What its history means for a lot: its plan, and whether it may be inspected. */
#include "app/station/oqc-history-private.h"

#include "app/station/oqc-suppliers.h"

/* Returns: (transfer full) (nullable): why no lot may be inspected, if a class is discontinued. */
static char *
describe_stop (const GPtrArray *standings)
{
  g_autoptr (GString) text = g_string_new (NULL);
  const OqcStanding *stopped = NULL;
  guint n_stopped = 0;

  for (guint i = 0; i < standings->len; i++)
    if (((OqcStanding *) standings->pdata[i])->regime == OQC_REGIME_DISCONTINUED)
      {
        stopped = standings->pdata[i];
        n_stopped++;
        g_string_append_printf (text, " Class %s: %s", stopped->defect_class, stopped->why);
      }
  if (stopped == NULL)
    return NULL;

  gboolean named = *stopped->supplier != '\0';
  g_autofree char *quoted = named ? oqc_label_quote (stopped->supplier) : g_strdup ("");
  g_autofree char *part = oqc_label_quote (stopped->part);
  g_autofree char *class = oqc_label_quote (stopped->defect_class);

  return g_strdup_printf (
      "Acceptance of %s%s%s is suspended.%s Once the cause is corrected, an engineer resumes it: "
      "oqc severity set tightened --module %s%s%s%s%s%s",
      stopped->part, named ? " from " : "", stopped->supplier, text->str, part,
      named ? " --supplier " : "", quoted, n_stopped == 1 ? " --class " : "",
      n_stopped == 1 ? class : "", stopped->simulated ? " --simulated" : "");
}

static gboolean
follows_history (const OqcLot *lot)
{
  return !g_str_equal (lot->standard, OQC_STANDARD_ALL)
         && (lot->in_history || lot->resubmits != NULL);
}

gboolean
oqc_history_check_continued (OqcRecords *records, const OqcLot *lot, gboolean simulated,
                             GError **error)
{
  if (!follows_history (lot))
    return TRUE;

  g_autoptr (GPtrArray) standings = oqc_history_assess_spelt (
      records, &(OqcSource){ lot->profile, lot->supplier, simulated }, error);
  g_autofree char *stop = standings != NULL ? describe_stop (standings) : NULL;

  if (stop != NULL)
    g_set_error_literal (error, OQC_APP_ERROR, OQC_APP_ERROR_NEEDS_ENGINEER, stop);
  return standings != NULL && stop == NULL;
}

/* @out: (transfer full): like "Acme is tightened", or NULL if no other supplier is that or worse.
 */
static gboolean
find_stricter_supplier (OqcRecords *records, const OqcSource *source, char **out, GError **error)
{
  g_auto (GStrv) suppliers =
      oqc_suppliers_list (records, source->profile->part, source->simulated, error);

  for (GStrv name = suppliers; *out == NULL && name != NULL && *name != NULL; name++)
    {
      if (**name == '\0' || g_str_equal (*name, source->supplier))
        continue;

      g_autoptr (GPtrArray) standings = oqc_history_assess_spelt (
          records, &(OqcSource){ source->profile, *name, source->simulated }, error);

      if (standings == NULL)
        return FALSE;
      for (guint i = 0; *out == NULL && i < standings->len; i++)
        {
          OqcRegime regime = ((OqcStanding *) standings->pdata[i])->regime;

          if (regime == OQC_REGIME_TIGHTENED || regime == OQC_REGIME_DISCONTINUED)
            *out = g_strdup_printf ("%s is %s", *name, oqc_regime_to_string (regime));
        }
    }
  return suppliers != NULL;
}

gboolean
oqc_history_check_named (OqcRecords *records, const OqcSource *source, GError **error)
{
  g_autofree char *stricter = NULL;

  return *source->supplier != '\0'
         || (find_stricter_supplier (records, source, &stricter, error)
             && (stricter == NULL
                 || oqc_app_refuse (
                     error, "for %s, %s, so it matters who made this lot; name its supplier",
                     source->profile->part, stricter)));
}

/* Gives @tally, which has the plan for normal, that of @standing. */
static gboolean
apply_standing (OqcLot *lot, OqcTally *tally, const OqcStanding *standing, GError **error)
{
  tally->why = g_strjoin (" ", standing->why, standing->offer, NULL);
  tally->severity = standing->regime == OQC_REGIME_DISCONTINUED ? OQC_SEVERITY_TIGHTENED
                                                                : (OqcSeverity) standing->regime;
  if (lot->resubmits != NULL && tally->severity == OQC_SEVERITY_REDUCED)
    {
      tally->severity = OQC_SEVERITY_NORMAL;
      g_free (tally->why);
      tally->why = g_strdup ("Normal, as a resubmitted lot is never on reduced.");
    }
  if (!oqc_sampling_find_plan (lot->standard, tally->level, tally->aql, lot->size, tally->severity,
                               &tally->plan, error))
    return FALSE;
  if (tally->severity != OQC_SEVERITY_REDUCED || tally->plan.table.name != NULL)
    return TRUE;

  /* The limit numbers are what allowed the smaller sample. */
  g_autoptr (OqcSiteTable) limits = oqc_site_table_load (OQC_TABLE_105E_LIMITS, error);

  if (limits != NULL)
    tally->plan.table = oqc_site_table_get_id (limits);
  return limits != NULL;
}

gboolean
oqc_history_plan_lot (OqcRecords *records, OqcLot *lot, gboolean simulated, GError **error)
{
  gboolean tests_all = g_str_equal (lot->standard, OQC_STANDARD_ALL);
  gboolean switches = follows_history (lot);
  g_autoptr (GArray) tallies =
      oqc_lot_plan_classes (lot->profile, lot->standard, lot->size, OQC_SEVERITY_NORMAL, error);
  g_autoptr (GPtrArray) standings =
      tallies != NULL && switches ? oqc_history_assess_spelt (
          records, &(OqcSource){ lot->profile, lot->supplier, simulated }, error)
                                  : NULL;

  if (tallies == NULL || (switches && standings == NULL))
    return FALSE;
  for (guint i = 0; i < tallies->len; i++)
    {
      OqcTally *tally = &g_array_index (tallies, OqcTally, i);

      if (!switches)
        tally->why = g_strdup (tests_all ? "Every unit is tested, so no switching rule applies."
                                         : "Normal, as this lot stands outside any history.");
      else if (!apply_standing (lot, tally, standings->pdata[i], error))
        return FALSE;
    }
  g_autofree char *stop = switches ? describe_stop (standings) : NULL;

  lot->discontinued = oqc_lot_keep_text (lot, stop);
  g_array_unref (lot->tallies);
  lot->tallies = g_steal_pointer (&tallies);
  return TRUE;
}
