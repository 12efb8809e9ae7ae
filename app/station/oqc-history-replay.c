/* How each class stands, from the lots and orders on record. */
#include "app/station/oqc-history-private.h"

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

void
oqc_history_clear (OqcHistory *self)
{
  g_strfreev (self->spellings);
}

gboolean
oqc_history_open (OqcHistory *self, OqcRecords *records, const OqcSource *source, GError **error)
{
  gboolean has_limits = g_ascii_strcasecmp (source->profile->standard, OQC_STANDARD_105E) == 0;

  if (has_limits && !oqc_site_table_reload (&records->limits, OQC_TABLE_105E_LIMITS, error))
    return FALSE;
  *self = (OqcHistory){ records->store, source,
                        oqc_suppliers_list_spellings (records, source->profile->part,
                                                      source->simulated, source->supplier, error),
                        has_limits ? records->limits : NULL };
  return self->spellings != NULL;
}

OqcSwitching *
oqc_history_replay (const OqcHistory *self, const OqcClassSpec *spec, GError **error)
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

GPtrArray *
oqc_history_assess_spelt (OqcRecords *records, const OqcSource *source, GError **error)
{
  g_autoptr (GPtrArray) standings = g_ptr_array_new_with_free_func (standing_free);
  g_auto (OqcHistory) history = { NULL };

  if (!oqc_history_open (&history, records, source, error))
    return NULL;
  for (guint i = 0; i < source->profile->classes->len; i++)
    {
      const OqcClassSpec *spec = source->profile->classes->pdata[i];
      g_autoptr (OqcSwitching) switching = oqc_history_replay (&history, spec, error);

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

  return supplier != NULL ? oqc_history_assess_spelt (
             records, &(OqcSource){ source->profile, supplier, source->simulated }, error)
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

      GPtrArray *standings = oqc_history_assess_spelt (
          records, &(OqcSource){ profile, key->supplier, key->simulated }, error);

      if (standings == NULL)
        return NULL;
      g_ptr_array_extend_and_steal (all, standings);
    }
  return g_steal_pointer (&all);
}
