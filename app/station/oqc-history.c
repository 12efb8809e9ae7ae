#include "app/station/oqc-history.h"

#include "app/station/oqc-records-private.h"
#include "app/station/oqc-suppliers.h"

static void
replay_lot (gpointer switching, const char *name, const OqcClassRow *plan,
            const OqcCountRow *counts)
{
  OqcTally tally = {
    .plan = { .sample_size = plan->sample_size, .accept = plan->accept, .reject = plan->reject },
    .inspected = counts->inspected,
    .defectives = counts->defectives,
  };

  oqc_severity_from_string (plan->severity, &tally.severity, NULL);
  oqc_switching_add_lot (switching, name, &tally);
}

static void
replay_order (gpointer switching, const OqcEventRow *row)
{
  g_autofree char *by = g_strdup_printf ("on %.10s %s ordered", row->at, row->person);
  OqcRegime regime = OQC_REGIME_NORMAL;

  if (row->value != NULL && oqc_regime_from_string (row->value, &regime, NULL)
      && (!row->is_blind || oqc_switching_takes_blind_order (switching, regime)))
    oqc_switching_add_order (switching, regime, by, row->reason);
}

static GBytes *
save_state (gpointer switching)
{
  return oqc_switching_save (switching);
}

static gboolean
resume_state (gpointer switching, GBytes *state)
{
  return oqc_switching_resume (switching, state);
}

/* What the replays of a source's classes share. */
typedef struct
{
  OqcStore *store;
  const OqcSource *source;
  GStrv spellings;            /* empty if it has no history */
  const OqcSiteTable *limits; /* NULL under a standard that has no limit numbers */
} History;

static void
history_clear (History *self)
{
  g_strfreev (self->spellings);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (History, history_clear)

static gboolean
open_history (History *self, OqcRecords *records, const OqcSource *source, GError **error)
{
  gboolean has_limits = g_ascii_strcasecmp (source->profile->standard, OQC_STANDARD_105E) == 0;

  if (has_limits && !oqc_site_table_reload (&records->limits, OQC_TABLE_105E_LIMITS, error))
    return FALSE;
  *self = (History){ records->store, source,
                     oqc_suppliers_list_spellings (records, source->profile->part,
                                                   source->simulated, source->supplier, error),
                     has_limits ? records->limits : NULL };
  return self->spellings != NULL;
}

static OqcSwitching *
replay (const History *self, const OqcClassSpec *spec, GError **error)
{
  static const OqcHistoryVisitor visitor = { replay_lot, replay_order, save_state, resume_state };
  g_autoptr (OqcSwitching) switching =
      oqc_switching_new (spec->aql != NULL ? spec->aql : "", self->limits);
  g_autofree char *rules = oqc_switching_name_rules (switching);
  OqcHistoryKey key = { self->source->profile->part,
                        self->source->supplier,
                        self->source->simulated,
                        spec->name,
                        (const char *const *) self->spellings,
                        rules };

  return oqc_store_read_history (self->store, &key, &visitor, switching, error)
             ? g_steal_pointer (&switching)
             : NULL;
}

static void
standing_free (gpointer data)
{
  OqcStanding *standing = data;

  g_free (standing->part);
  g_free (standing->supplier);
  g_free (standing->defect_class);
  g_free (standing->why);
  g_free (standing->offer);
  g_free (standing);
}

/* @source has its supplier as the records spell it. */
static GPtrArray *
assess (OqcRecords *records, const OqcSource *source, GError **error)
{
  g_autoptr (GPtrArray) standings = g_ptr_array_new_with_free_func (standing_free);
  g_auto (History) history = { NULL };

  if (!open_history (&history, records, source, error))
    return NULL;
  for (guint i = 0; i < source->profile->classes->len; i++)
    {
      const OqcClassSpec *spec = source->profile->classes->pdata[i];
      g_autoptr (OqcSwitching) switching = replay (&history, spec, error);

      if (switching == NULL)
        return NULL;

      OqcStanding *standing = g_new (OqcStanding, 1);

      *standing = (OqcStanding){ g_strdup (source->profile->part),
                                 g_strdup (source->supplier),
                                 g_strdup (spec->name),
                                 source->simulated,
                                 oqc_switching_get_regime (switching),
                                 oqc_switching_explain (switching) };
      standing->offer = oqc_switching_find_offer (switching, &standing->offered);
      g_ptr_array_add (standings, standing);
    }
  return g_steal_pointer (&standings);
}

GPtrArray *
oqc_history_assess (OqcRecords *records, const OqcSource *source, GError **error)
{
  g_autofree char *supplier = oqc_suppliers_spell (records, source->supplier, error);

  return supplier != NULL
             ? assess (records, &(OqcSource){ source->profile, supplier, source->simulated }, error)
             : NULL;
}

OqcProfile *
oqc_history_load_profile (OqcRecords *records, const char *part, GError **error)
{
  g_autoptr (GError) cause = NULL;
  OqcProfile *profile = oqc_profile_load (part, NULL, NULL, &cause);
  g_autofree char *text = NULL;

  if (profile != NULL || !oqc_store_read_latest_profile (records->store, part, &text, error))
    return profile;
  if (text != NULL)
    return oqc_profile_new_from_text (text, NULL, NULL, error);
  g_propagate_error (error, g_steal_pointer (&cause));
  return NULL;
}

static void
clear_source_key (gpointer data)
{
  g_free ((char *) ((OqcHistoryKey *) data)->part);
  g_free ((char *) ((OqcHistoryKey *) data)->supplier);
}

/* A supplier with several spellings is listed once. */
static void
collect_source (gpointer data, const OqcHistoryKey *key)
{
  GArray *keys = data;

  for (guint i = 0; i < keys->len; i++)
    {
      const OqcHistoryKey *known = &g_array_index (keys, OqcHistoryKey, i);

      if (known->simulated == key->simulated && g_ascii_strcasecmp (known->part, key->part) == 0
          && oqc_suppliers_equal (known->supplier, key->supplier))
        return;
    }
  g_array_append_vals (
      keys, &(OqcHistoryKey){ g_strdup (key->part), g_strdup (key->supplier), key->simulated }, 1);
}

GPtrArray *
oqc_history_assess_all (OqcRecords *records, GError **error)
{
  g_autoptr (GPtrArray) all = g_ptr_array_new_with_free_func (standing_free);
  g_autoptr (GArray) keys = g_array_new (FALSE, FALSE, sizeof (OqcHistoryKey));

  g_array_set_clear_func (keys, clear_source_key);
  if (!oqc_store_read_sources (records->store, collect_source, keys, error))
    return NULL;
  for (guint i = 0; i < keys->len; i++)
    {
      const OqcHistoryKey *key = &g_array_index (keys, OqcHistoryKey, i);
      g_autoptr (OqcProfile) profile = oqc_history_load_profile (records, key->part, NULL);

      if (profile == NULL)
        continue;

      GPtrArray *standings =
          assess (records, &(OqcSource){ profile, key->supplier, key->simulated }, error);

      if (standings == NULL)
        return NULL;
      g_ptr_array_extend_and_steal (all, standings);
    }
  return g_steal_pointer (&all);
}

/* An order for a mistyped supplier, or for the wrong bench, would leave the right one as it is. */
static gboolean
check_known (const History *history, GError **error)
{
  const OqcSource *source = history->source;

  return history->spellings[0] != NULL
         || oqc_app_refuse (
             error,
             "there is no %s lot of %s %s%s; 'oqc severity show' lists the histories, "
             "and a new one begins when a lot is opened",
             source->simulated ? "simulated" : "real", source->profile->part,
             *source->supplier != '\0' ? "from " : "without a supplier", source->supplier);
}

/* @order lacks only its class. */
static gboolean
order_classes (OqcRecords *records, const OqcSource *source, const char *defect_class,
               OqcRegime regime, OqcEventRow *order, GError **error)
{
  g_auto (History) history = { NULL };
  guint n_ordered = 0;

  if (!open_history (&history, records, source, error) || !check_known (&history, error))
    return FALSE;
  for (guint i = 0; i < source->profile->classes->len; i++)
    {
      const OqcClassSpec *spec = source->profile->classes->pdata[i];

      if (defect_class != NULL && g_ascii_strcasecmp (defect_class, spec->name) != 0)
        continue;

      g_autoptr (OqcSwitching) switching = replay (&history, spec, error);

      if (switching == NULL)
        return FALSE;
      if (defect_class == NULL && oqc_switching_get_regime (switching) == regime)
        continue;
      order->subject = spec->name;
      if (!oqc_switching_check_order (switching, regime, error))
        {
          g_prefix_error (error, "nothing was changed, because of class %s: ", spec->name);
          return FALSE;
        }
      if (!oqc_records_log (records, OQC_EVENT_SEVERITY, order, error))
        return FALSE;
      n_ordered++;
    }
  if (n_ordered > 0)
    return TRUE;
  return defect_class != NULL
             ? oqc_app_refuse (error, "%s has no class '%s'; 'oqc severity show' lists them",
                               source->profile->part, defect_class)
             : oqc_app_refuse (error, "every class is %s already", order->value);
}

gboolean
oqc_history_order (OqcRecords *records, const OqcEngineer *engineer, const OqcSource *source,
                   const char *defect_class, OqcRegime regime, const char *reason, GError **error)
{
  g_autofree char *supplier = oqc_suppliers_spell (records, source->supplier, error);
  OqcSource spelt = { source->profile, supplier, source->simulated };
  OqcEventRow order = {
    .person = oqc_engineer_get_name (engineer),
    .signed_in = TRUE,
    .reason = reason != NULL ? reason : "",
    .value = oqc_regime_to_string (regime),
    .part = source->profile->part,
    .supplier = supplier,
    .simulated = source->simulated,
  };

  return supplier != NULL && oqc_store_begin (records->store, error)
         && oqc_store_end (records->store,
                           order_classes (records, &spelt, defect_class, regime, &order, error),
                           error);
}

gboolean
oqc_history_store_later_verdict (OqcRecords *records, const OqcLot *lot,
                                 const OqcVerdictRow *verdict, GError **error)
{
  OqcSource source = { lot->profile, lot->supplier, lot->simulated };
  g_autoptr (GPtrArray) before = assess (records, &source, error);
  g_autoptr (GPtrArray) after =
      before != NULL && oqc_store_add_verdict (records->store, verdict, error)
          ? assess (records, &source, error)
          : NULL;
  g_autofree char *reason = g_strdup_printf (
      "it stays so after the void in lot %s, until an engineer resumes it", lot->name);
  gboolean ok = after != NULL;

  for (guint i = 0; ok && i < after->len; i++)
    {
      const OqcStanding *was = before->pdata[i], *now = after->pdata[i];

      if (was->regime == OQC_REGIME_DISCONTINUED && now->regime != was->regime)
        ok = oqc_records_log (records, OQC_EVENT_SEVERITY,
                              &(OqcEventRow){ NULL, "the station", FALSE, reason, was->defect_class,
                                              oqc_regime_to_string (was->regime), .part = was->part,
                                              .supplier = was->supplier,
                                              .simulated = was->simulated },
                              error);
    }
  return ok;
}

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

  g_autoptr (GPtrArray) standings =
      assess (records, &(OqcSource){ lot->profile, lot->supplier, simulated }, error);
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

      g_autoptr (GPtrArray) standings =
          assess (records, &(OqcSource){ source->profile, *name, source->simulated }, error);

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
      tallies != NULL && switches
          ? assess (records, &(OqcSource){ lot->profile, lot->supplier, simulated }, error)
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
