#include "app/station/oqc-inspection.h"

#include "app/oqc-app-error.h"
#include "app/station/oqc-label.h"

struct _OqcInspection
{
  OqcRecords *records;
  OqcEquipment *equipment;
  OqcLot *lot;
};

static gboolean
check_bench_suits_lot (const OqcLot *lot, OqcEquipment *equipment, GError **error)
{
  if (!lot->settled || lot->simulated == oqc_equipment_is_simulated (equipment))
    return TRUE;
  return oqc_app_refuse (error,
                         lot->simulated ? "lot %s is simulated and cannot take real units; open "
                                          "a new lot, or use the virtual bench"
                                        : "lot %s is real and cannot take simulated units; use a "
                                          "real fixture, or open a new lot",
                         lot->name);
}

OqcInspection *
oqc_inspection_new (OqcRecords *records, OqcEquipment *equipment, const char *lot_name,
                    GError **error)
{
  g_autoptr (OqcLot) unclaimed = oqc_records_load_lot (records, lot_name, error);

  if (unclaimed == NULL || !oqc_records_claim_lot (records, unclaimed, error))
    return NULL;

  g_autoptr (OqcInspection) self = g_new (OqcInspection, 1);

  *self = (OqcInspection){ records, equipment, oqc_lot_ref (unclaimed) };

  /* Until the claim, another program may have added to it. */
  OqcLot *lot = oqc_records_load_lot (records, lot_name, error);

  if (lot == NULL)
    return NULL;
  oqc_lot_unref (self->lot);
  self->lot = lot;

  if (!check_bench_suits_lot (lot, equipment, error)
      || !oqc_equipment_connect (equipment, lot->profile, error)
      || !oqc_equipment_check_measurable (equipment, error))
    return NULL;
  return g_steal_pointer (&self);
}

void
oqc_inspection_free (OqcInspection *self)
{
  oqc_records_release_lot (self->records, self->lot);
  oqc_lot_unref (self->lot);
  g_free (self);
}

OqcLot *
oqc_inspection_get_lot (OqcInspection *self)
{
  return self->lot;
}

static OqcUnit *
new_unit (OqcEquipment *equipment, const OqcUnitRequest *request, const char *usual_operator,
          GError **error)
{
  g_autoptr (OqcUnit) unit = oqc_unit_new ();
  g_autofree char *serial = g_strstrip (g_strdup (request->serial != NULL ? request->serial : ""));

  unit->simulated = oqc_equipment_is_simulated (equipment);
  unit->fixture = g_strdup (oqc_equipment_get_name (equipment));
  unit->operator_name =
      oqc_label_clean (request->operator_name != NULL ? request->operator_name : usual_operator,
                       "the operator's name", error);
  if (unit->operator_name == NULL)
    return NULL;
  if (*serial == '\0')
    return g_steal_pointer (&unit);
  unit->serial = oqc_label_clean (serial, "the serial number", error);
  return unit->serial != NULL ? g_steal_pointer (&unit) : NULL;
}

/* A module is one unit of the sample, and once a unit has a result it stays that module. Letter
 * case does not count, as Caps Lock turns what a scanner types. */
static gboolean
check_serial (const OqcLot *lot, OqcUnit *unit, GError **error)
{
  const OqcUnit *earlier = oqc_lot_find_counted (lot, unit->sample);

  if (earlier == NULL)
    earlier = oqc_lot_find_reseat (lot, unit->sample);
  if (earlier != NULL && unit->serial == NULL)
    unit->serial = g_strdup (earlier->serial);
  if (earlier != NULL && earlier->serial != NULL
      && g_ascii_strcasecmp (earlier->serial, unit->serial) != 0)
    return oqc_app_refuse (error, "unit %u is %s, not %s; put that module in the socket",
                           unit->sample, earlier->serial, unit->serial);

  for (guint i = 0; unit->serial != NULL && i < lot->units->len; i++)
    {
      const OqcUnit *other = lot->units->pdata[i];

      if (other->counts && other->sample != unit->sample && other->serial != NULL
          && g_ascii_strcasecmp (other->serial, unit->serial) == 0)
        return oqc_app_refuse (error, "%s was already inspected, as unit %u; take the next module",
                               unit->serial, other->sample);
    }
  return TRUE;
}

static gboolean
choose_sample (const OqcLot *lot, const OqcUnitRequest *request, OqcUnit *unit, GError **error)
{
  unit->sample = request->retest_sample != 0 ? request->retest_sample : lot->next_sample;
  if (unit->sample == 0)
    return oqc_app_refuse (error, "lot %s is %s and takes no more units; open the next lot",
                           lot->name, oqc_verdict_to_string (lot->verdict));
  if (request->retest_sample != 0 && oqc_lot_find_counted (lot, unit->sample) == NULL)
    return oqc_app_refuse (error, "unit %u of lot %s has no verdict to retest; inspect it first",
                           unit->sample, lot->name);
  return check_serial (lot, unit, error);
}

static void
offer_reseat (const OqcLot *lot, OqcUnit *unit)
{
  if (!unit->run->seems_absent || oqc_lot_find_reseat (lot, unit->sample) != NULL
      || oqc_lot_find_counted (lot, unit->sample) != NULL)
    return;

  const OqcFinding *sign = unit->run->findings->pdata[unit->run->findings->len - 1];
  g_autofree char *reason = g_strdup_printf (
      "The socket seems empty (%s). Reseat the module and try once more", sign->detail);

  oqc_run_set_outcome (unit->run, OQC_OUTCOME_INCOMPLETE, reason);
}

static gboolean
finish (OqcRecords *records, OqcLot **lot, OqcUnit *unit, GError **error)
{
  if (oqc_records_finish_unit (records, lot, unit, error))
    return TRUE;
  g_prefix_error (error, "the unit's result could not be saved, so it has none: ");
  return FALSE;
}

OqcUnit *
oqc_inspection_run_unit (OqcInspection *self, const OqcUnitRequest *request,
                         const OqcInspector *inspector, GCancellable *cancellable, GError **error)
{
  const OqcLot *lot = self->lot;
  g_autoptr (OqcUnit) unit = new_unit (self->equipment, request, lot->operator_name, error);

  g_return_val_if_fail (inspector->judge != NULL, NULL);

  if (unit == NULL || !choose_sample (lot, request, unit, error)
      || !oqc_equipment_connect (self->equipment, lot->profile, error)
      || !oqc_equipment_check_measurable (self->equipment, error)
      || !oqc_records_begin_unit (self->records, lot, lot->profile, unit, error))
    return NULL;

  unit->run =
      oqc_equipment_run_unit (self->equipment, unit->sample, lot->seed, inspector, cancellable);
  offer_reseat (lot, unit);
  return finish (self->records, &self->lot, unit, error) ? g_steal_pointer (&unit) : NULL;
}

OqcUnit *
oqc_inspection_run_alone (OqcRecords *records, OqcEquipment *equipment, OqcProfile *profile,
                          const OqcUnitRequest *request, const OqcInspector *inspector,
                          GCancellable *cancellable, GError **error)
{
  g_autoptr (OqcUnit) unit = new_unit (equipment, request, g_get_user_name (), error);
  OqcLot *no_lot = NULL;

  if (unit == NULL || !oqc_equipment_connect (equipment, profile, error)
      || !oqc_records_begin_unit (records, NULL, profile, unit, error))
    return NULL;

  unit->run = oqc_equipment_run_unit (equipment, 1, 1, inspector, cancellable);
  return finish (records, &no_lot, unit, error) ? g_steal_pointer (&unit) : NULL;
}
