/* Putting a severity on record. */
#include "app/station/oqc-history-private.h"

#include "app/station/oqc-suppliers.h"

/* An order for a mistyped supplier, or for the wrong bench, would leave the right one as it is. */
static gboolean
check_known (const OqcHistory *history, GError **error)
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
  g_auto (OqcHistory) history = { NULL };
  guint n_ordered = 0;

  if (!oqc_history_open (&history, records, source, error) || !check_known (&history, error))
    return FALSE;
  for (guint i = 0; i < source->profile->classes->len; i++)
    {
      const OqcClassSpec *spec = source->profile->classes->pdata[i];

      if (defect_class != NULL && g_ascii_strcasecmp (defect_class, spec->name) != 0)
        continue;

      g_autoptr (OqcSwitching) switching = oqc_history_replay (&history, spec, error);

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
  g_autoptr (GPtrArray) before = oqc_history_assess_spelt (records, &source, error);
  g_autoptr (GPtrArray) after =
      before != NULL && oqc_store_add_verdict (records->store, verdict, error)
          ? oqc_history_assess_spelt (records, &source, error)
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
