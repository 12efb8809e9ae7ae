#include "app/station/oqc-inspection.h"

#include "app/oqc-i18n.h"
#include "app/station/oqc-carry-over.h"
#include "app/station/oqc-obstacles.h"
#include "app/station/oqc-picks.h"
#include "app/station/oqc-records-private.h"

struct _OqcInspection
{
  OqcRecords *records;
  OqcEquipment *equipment;
  OqcLot *lot;
  OqcRefusal refusal;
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
  g_autoptr (GPtrArray) instruments = oqc_instrument_list_new ();

  *self = (OqcInspection){ records, equipment, oqc_lot_ref (unclaimed) };

  /* Until the claim, another program may have added to it. */
  if (!oqc_inspection_refresh (self, error) || !check_bench_suits_lot (self->lot, equipment, error)
      || !oqc_equipment_connect (equipment, self->lot->profile, error)
      || (self->lot->next_sample != 0
          && !(oqc_obstacles_list_instruments (records, equipment, instruments, error)
               && oqc_obstacles_check (records, equipment, instruments, self->lot, error))))
    return NULL;
  return g_steal_pointer (&self);
}

gboolean
oqc_inspection_refresh (OqcInspection *self, GError **error)
{
  return oqc_records_refresh_lot (self->records, &self->lot,
                                  oqc_equipment_is_simulated (self->equipment), error);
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
new_unit (OqcRecords *records, OqcEquipment *equipment, const OqcUnitRequest *request,
          const char *usual_operator, GError **error)
{
  g_autoptr (OqcUnit) unit = oqc_unit_new ();
  g_autofree char *serial = g_strstrip (g_strdup (request->serial != NULL ? request->serial : ""));

  unit->simulated = oqc_equipment_is_simulated (equipment);
  unit->fixture = g_strdup (oqc_equipment_get_name (equipment));
  unit->operator_name = oqc_people_identify (
      records, request->operator_name != NULL ? request->operator_name : usual_operator, error);
  if (unit->operator_name == NULL
      || !oqc_obstacles_list_instruments (records, equipment, unit->instruments, error))
    return NULL;
  if (*serial == '\0')
    return g_steal_pointer (&unit);
  unit->serial = oqc_label_clean (serial, "the serial number", error);
  return unit->serial != NULL ? g_steal_pointer (&unit) : NULL;
}

static gboolean G_GNUC_PRINTF (4, 5)
    refuse_module (OqcRefusal *out, OqcRefusal why, GError **error, const char *format, ...)
{
  va_list arguments;

  *out = why;
  va_start (arguments, format);
  g_propagate_error (error,
                     g_error_new_valist (OQC_APP_ERROR, OQC_APP_ERROR_INVALID, format, arguments));
  va_end (arguments);
  return FALSE;
}

/* Having no serial number is no mistake, and a lot's own list overrules the station's pattern. */
static gboolean
check_form (const OqcLot *lot, const char *serial, const char *pattern, OqcRefusal *why,
            GError **error)
{
  if (serial == NULL || pattern == NULL || *pattern == '\0' || lot->serials->len > 0)
    return TRUE;

  g_autofree char *whole = g_strdup_printf ("\\A(?:%s)\\z", pattern);
  g_autoptr (GRegex) regex = g_regex_new (whole, G_REGEX_CASELESS, 0, NULL);

  if (regex == NULL)
    return oqc_app_refuse (
        error,
        "the pattern for serial numbers, %s, is no regular expression; correct it in the settings",
        pattern);
  return g_regex_match (regex, serial, 0, NULL)
         || refuse_module (why, OQC_REFUSAL_MALFORMED, error,
                           "%s is not of the form %s; scan the module's own label", serial,
                           pattern);
}

/* A module is one unit of the sample, and once a unit has a result it stays that module. Letter
 * case does not count, as Caps Lock turns what a scanner types. */
static gboolean
check_serial (const OqcLot *lot, OqcUnit *unit, OqcRefusal *why, GError **error)
{
  const OqcUnit *earlier = oqc_lot_find_counted (lot, unit->sample);

  if (earlier == NULL)
    earlier = oqc_lot_find_reseat (lot, unit->sample);
  if (earlier == NULL)
    earlier = oqc_carry_over_find (lot, unit->sample);
  if (earlier != NULL && unit->serial == NULL)
    unit->serial = g_strdup (earlier->serial);
  if (earlier != NULL && earlier->serial != NULL
      && g_ascii_strcasecmp (earlier->serial, unit->serial) != 0)
    return refuse_module (why, OQC_REFUSAL_OTHER_UNIT, error,
                          "unit %u is %s, not %s; put that module in the socket", unit->sample,
                          earlier->serial, unit->serial);

  for (guint i = 0; unit->serial != NULL && i < lot->units->len; i++)
    {
      const OqcUnit *other = lot->units->pdata[i];

      if (other->counts && other->sample != unit->sample && other->serial != NULL
          && g_ascii_strcasecmp (other->serial, unit->serial) == 0)
        return refuse_module (why, OQC_REFUSAL_DUPLICATE, error,
                              "%s was already inspected, as unit %u; take the next module",
                              unit->serial, other->sample);
    }
  return TRUE;
}

/* Where the lot has a list of serials, the unit is the one that was drawn from it. */
static gboolean
check_listed (const OqcLot *lot, OqcUnit *unit, OqcRefusal *why, GError **error)
{
  g_autofree char *drawn = oqc_picks_describe_sample (lot, unit->sample);
  guint position = 0;

  if (unit->serial == NULL)
    unit->serial = g_strdup (drawn);
  if (unit->serial == NULL)
    return oqc_app_refuse (error, "lot %s has a list of serial numbers; scan the module",
                           lot->name);
  while (position < lot->serials->len
         && g_ascii_strcasecmp (lot->serials->pdata[position], unit->serial) != 0)
    position++;
  if (position == lot->serials->len)
    return refuse_module (
        why, OQC_REFUSAL_NOT_IN_LOT, error,
        "%s is not on the list of lot %s; set that module aside, and check the lot", unit->serial,
        lot->name);
  return drawn == NULL || g_ascii_strcasecmp (drawn, unit->serial) == 0
         || refuse_module (why, OQC_REFUSAL_OTHER_UNIT, error,
                           "unit %u of the sample is %s, not %s; put that module in the socket",
                           unit->sample, drawn, unit->serial);
}

static gboolean
choose_sample (const OqcLot *lot, const OqcUnitRequest *request, OqcUnit *unit, OqcRefusal *why,
               GError **error)
{
  unit->sample = request->retest_sample != 0 ? request->retest_sample : lot->next_sample;
  if (unit->sample == 0)
    return oqc_app_refuse (error, "lot %s is %s and takes no more units; open the next lot",
                           lot->name, oqc_translate (oqc_verdict_to_string (lot->verdict)));
  if (request->retest_sample != 0 && oqc_lot_find_counted (lot, unit->sample) == NULL)
    return oqc_app_refuse (error, "unit %u of lot %s has no verdict to retest; inspect it first",
                           unit->sample, lot->name);
  if (request->expected_sample != 0 && request->expected_sample != unit->sample)
    return refuse_module (why, OQC_REFUSAL_OTHER_UNIT, error,
                          "a result was voided meanwhile, so unit %u is next, not unit %u; put "
                          "that module in the socket",
                          unit->sample, request->expected_sample);
  if (unit->serial != NULL && lot->serials->len == 0
      && (g_ascii_strcasecmp (unit->serial, lot->name) == 0
          || g_ascii_strcasecmp (unit->serial, lot->given_name) == 0))
    return refuse_module (why, OQC_REFUSAL_MALFORMED, error,
                          "%s is the lot's label; scan the module", unit->serial);
  return check_form (lot, unit->serial, request->serial_pattern, why, error)
         && check_serial (lot, unit, why, error)
         && (lot->serials->len == 0 || check_listed (lot, unit, why, error));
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

/* Under the write lock, so that the try begins on the lot as it was checked. */
static OqcUnit *
begin_unit (OqcInspection *self, const OqcUnitRequest *request, GError **error)
{
  OqcStore *store = self->records->store;

  if (!oqc_store_begin (store, error))
    return NULL;

  g_autoptr (OqcUnit) unit =
      oqc_inspection_refresh (self, error)
          ? new_unit (self->records, self->equipment, request, self->lot->operator_name, error)
          : NULL;
  g_autoptr (OqcLot) next = oqc_lot_ref (self->lot);
  gboolean ok =
      unit != NULL && choose_sample (next, request, unit, &self->refusal, error)
      && oqc_obstacles_check (self->records, self->equipment, unit->instruments, next, error)
      && oqc_records_begin_unit (self->records, &next, next->profile, unit, error);

  if (!oqc_store_end (store, ok, error))
    {
      if (ok)
        oqc_store_release (store, unit->id);
      return NULL;
    }
  oqc_lot_unref (self->lot);
  self->lot = g_steal_pointer (&next);
  return g_steal_pointer (&unit);
}

static gboolean
was_attention_missed (const OqcLot *lot, guint sample)
{
  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      if (unit->sample == sample && oqc_run_missed_attention (unit->run))
        return TRUE;
    }
  return FALSE;
}

OqcRefusal
oqc_inspection_get_refusal (OqcInspection *self)
{
  return self->refusal;
}

typedef struct
{
  OqcRecords *records;
  const OqcUnit *unit;
} Keeper;

static gboolean
keep_findings (gpointer keeper, const GPtrArray *findings, GError **error)
{
  return oqc_records_keep_findings (((Keeper *) keeper)->records, ((Keeper *) keeper)->unit,
                                    findings, error);
}

OqcUnit *
oqc_inspection_run_unit (OqcInspection *self, const OqcUnitRequest *request,
                         const OqcInspector *inspector, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (inspector->judge != NULL, NULL);
  self->refusal = OQC_REFUSAL_NONE;

  g_autoptr (OqcUnit) unit = oqc_equipment_connect (self->equipment, self->lot->profile, error)
                                 ? begin_unit (self, request, error)
                                 : NULL;

  if (unit == NULL)
    return NULL;

  g_autoptr (GHashTable) waived = oqc_obstacles_map_waived_steps (self->lot);
  OqcInspector watched = *inspector;
  Keeper keeper = { self->records, unit };

  watched.keep_findings = keep_findings;
  watched.keeper = &keeper;
  if (was_attention_missed (self->lot, unit->sample))
    watched.attention = OQC_ATTENTION_LAST;
  unit->run = oqc_equipment_run_unit (self->equipment, unit->sample, self->lot->seed, waived,
                                      &watched, cancellable);
  offer_reseat (self->lot, unit);
  oqc_carry_over_apply (self->lot, unit);
  return finish (self->records, &self->lot, unit, error) ? g_steal_pointer (&unit) : NULL;
}

OqcUnit *
oqc_inspection_run_alone (OqcRecords *records, OqcEquipment *equipment, OqcProfile *profile,
                          const OqcUnitRequest *request, const OqcInspector *inspector,
                          GCancellable *cancellable, GError **error)
{
  g_autoptr (OqcUnit) unit = oqc_equipment_connect (equipment, profile, error)
                                 ? new_unit (records, equipment, request, g_get_user_name (), error)
                                 : NULL;
  OqcLot *no_lot = NULL;

  if (unit == NULL || !oqc_records_begin_unit (records, &no_lot, profile, unit, error))
    return NULL;

  unit->run = oqc_equipment_run_unit (equipment, 1, 1, NULL, inspector, cancellable);
  return finish (records, &no_lot, unit, error) ? g_steal_pointer (&unit) : NULL;
}
