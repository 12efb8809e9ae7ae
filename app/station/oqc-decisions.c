#include "app/station/oqc-decisions.h"

#include "app/oqc-i18n.h"
#include "app/station/oqc-calibration.h"
#include "app/station/oqc-records-private.h"
#include "hw/config/oqc-quantity.h"

/* What is being decided, besides the lot. */
typedef struct
{
  OqcEventRow event; /* has the person, the reason and the lot */
  guint sample, try_number;
  OqcConditionsRow conditions;
} Request;

typedef gboolean (*DecideFunc) (OqcRecords *records, const OqcLot *lot, Request *request,
                                GError **error);

/* The lot is read under the write lock, so that it is still so when the decision is stored. */
static gboolean
decide (OqcRecords *records, const char *lot_name, DecideFunc func, Request request, GError **error)
{
  if (!oqc_store_begin (records->store, error))
    return FALSE;

  g_autoptr (OqcLot) lot = oqc_records_load_lot (records, lot_name, error);

  request.event.lot_id = lot != NULL ? lot->id : NULL;
  return oqc_store_end (records->store, lot != NULL && func (records, lot, &request, error), error);
}

static OqcEventRow
signed_by (const OqcEngineer *engineer, const char *reason)
{
  return (OqcEventRow){ NULL, oqc_engineer_get_name (engineer), TRUE,
                        reason != NULL ? reason : "" };
}

static gboolean
check_not_disposed (const OqcLot *lot, const char *action, GError **error)
{
  const OqcEvent *resubmission = oqc_event_list_find (lot->events, OQC_EVENT_RESUBMIT, NULL);

  if (resubmission != NULL)
    return oqc_app_refuse (error,
                           "lot %s was resubmitted as %s, and cannot be %s; go on with that lot",
                           lot->name, resubmission->subject, action);
  return !oqc_lot_is_conceded (lot)
         || oqc_app_refuse (
             error,
             "lot %s was released by concession, and cannot be %s; to stop it, put it on hold",
             lot->name, action);
}

gboolean
oqc_decisions_check_withheld (const OqcLot *lot, const char *action, GError **error)
{
  if (lot->verdict != OQC_VERDICT_REJECTED)
    return oqc_app_refuse (error, "lot %s is %s, and only a rejected lot can be %s", lot->name,
                           oqc_translate (oqc_verdict_to_string (lot->verdict)), action);
  return check_not_disposed (lot, action, error)
         && (oqc_lot_get_disposition (lot, NULL) != OQC_DISPOSITION_ON_HOLD
             || oqc_app_refuse (error, "lot %s is on hold; an engineer has to lift that first",
                                lot->name));
}

static const OqcUnit *
find_try (const OqcLot *lot, guint sample, guint try_number)
{
  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      if (unit->sample == sample
          && (try_number > 0 ? unit->try_number == try_number : unit->counts))
        return unit;
    }
  return NULL;
}

static gboolean
void_try (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  const OqcUnit *unit = find_try (lot, request->sample, request->try_number);

  if (!oqc_lot_check_own (lot, error) || !check_not_disposed (lot, _ ("changed"), error))
    return FALSE;
  if (unit == NULL || unit->voided != NULL
      || (unit->run->outcome != OQC_OUTCOME_PASS && !oqc_run_has_defect (unit->run, NULL)))
    return oqc_app_refuse (
        error, "unit %u of lot %s has no such result to void; its report lists the tries",
        request->sample, lot->name);

  g_autofree char *subject =
      g_strdup_printf ("unit %u, try %u (%s)", unit->sample, unit->try_number,
                       oqc_outcome_to_string (unit->run->outcome));

  request->event.subject = subject;
  request->event.attempt_id = unit->id;
  if (!oqc_records_log (records, OQC_EVENT_VOID, &request->event, error))
    return FALSE;

  g_autoptr (OqcLot) after = oqc_records_load_lot (records, lot->name, error);

  return after != NULL && oqc_records_store_verdict (records, lot, after, unit->id, error);
}

gboolean
oqc_decisions_void (OqcRecords *records, const OqcEngineer *engineer, const char *lot_name,
                    guint sample, guint try_number, const char *reason, GError **error)
{
  return decide (records, lot_name, void_try,
                 (Request){ signed_by (engineer, reason), sample, try_number }, error);
}

static gboolean
check_unfinished (const OqcLot *lot, GError **error)
{
  return lot->next_sample != 0
         || oqc_app_refuse (error,
                            "lot %s is %s, and a waiver is only for units still to be inspected",
                            lot->name, oqc_translate (oqc_verdict_to_string (lot->verdict)));
}

static gboolean
waive_step (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  const OqcStep *chosen = NULL;

  if (!check_unfinished (lot, error))
    return FALSE;
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];

      if (g_ascii_strcasecmp (step->name, request->event.subject) == 0
          && !oqc_lot_has_waived (lot, step))
        chosen = step;
    }

  g_autofree char *left = oqc_lot_name_steps_left (lot, chosen);

  if (chosen == NULL)
    return oqc_app_refuse (error,
                           "lot %s has no step '%s' that is not waived; its steps include %s",
                           lot->name, request->event.subject, left);
  if (*left == '\0')
    return oqc_app_refuse (error,
                           "without %s the units of lot %s would pass untested; keep that step",
                           chosen->name, lot->name);
  request->event.subject = chosen->name;
  request->event.value = chosen->title;
  return oqc_records_log (records, OQC_EVENT_WAIVE_STEP, &request->event, error);
}

static gboolean
waive_calibration (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  g_autoptr (GPtrArray) list = oqc_instrument_list_new ();
  const OqcInstrumentUse *use = oqc_instrument_list_add (list, NULL, NULL, request->event.subject);

  if (!check_unfinished (lot, error) || !oqc_calibration_look_up (records, list, error))
    return FALSE;
  if (!use->overdue)
    return oqc_app_refuse (
        error, "no instrument '%s' is overdue; 'oqc calibration list' shows them", use->serial);
  request->event.value = use->due;
  return oqc_records_log (records, OQC_EVENT_WAIVE_CALIBRATION, &request->event, error);
}

static gboolean
waive_conditions (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  const OqcConditions *reading = oqc_lot_find_unmet_conditions (lot);

  if (!check_unfinished (lot, error))
    return FALSE;
  if (reading == NULL)
    return oqc_app_refuse (error, "the room conditions of lot %s need no waiver", lot->name);

  g_autofree char *subject = oqc_conditions_describe (reading);

  request->event.subject = subject;
  request->event.value = reading->id;
  return oqc_records_log (records, OQC_EVENT_WAIVE_CONDITIONS, &request->event, error);
}

gboolean
oqc_decisions_waive (OqcRecords *records, const OqcEngineer *engineer, const char *lot_name,
                     const GArray *waivers, const char *reason, GError **error)
{
  static const DecideFunc funcs[] = { waive_step, waive_calibration, waive_conditions };
  Request request = { signed_by (engineer, reason) };
  gboolean ok = TRUE;

  if (!oqc_store_begin (records->store, error))
    return FALSE;
  for (guint i = 0; ok && i < waivers->len; i++)
    {
      request.event.subject = g_array_index (waivers, OqcWaiver, i).subject;
      ok = decide (records, lot_name, funcs[g_array_index (waivers, OqcWaiver, i).kind], request,
                   error);
    }
  return oqc_store_end (records->store, ok, error);
}

static gboolean
hold (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  if (oqc_lot_get_disposition (lot, NULL) == OQC_DISPOSITION_ON_HOLD)
    return oqc_app_refuse (error, "lot %s is on hold already", lot->name);
  /* Its units are those of the new lot now, and a hold here would not stop them. */
  return (oqc_lot_get_disposition (lot, NULL) != OQC_DISPOSITION_RESUBMITTED
          || check_not_disposed (lot, _ ("held"), error))
         && oqc_records_log (records, OQC_EVENT_HOLD, &request->event, error);
}

gboolean
oqc_decisions_hold (OqcRecords *records, const char *operator_name, const char *lot_name,
                    const char *reason, GError **error)
{
  g_autofree char *person = oqc_people_identify (records, operator_name, error);

  return person != NULL
         && decide (records, lot_name, hold,
                    (Request){ { NULL, person, FALSE, reason != NULL ? reason : "" } }, error);
}

static gboolean
lift_hold (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  const OqcEvent *cause = NULL;

  if (oqc_lot_get_disposition (lot, &cause) != OQC_DISPOSITION_ON_HOLD)
    return oqc_app_refuse (error, "lot %s is not on hold", lot->name);
  if (g_ptr_array_find (lot->former_holds, cause, NULL))
    return oqc_app_refuse (error, "the hold is on lot %s, whose units these are; lift it there",
                           cause->lot_name);
  return oqc_records_log (records, OQC_EVENT_LIFT_HOLD, &request->event, error);
}

gboolean
oqc_decisions_lift_hold (OqcRecords *records, const OqcEngineer *engineer, const char *lot_name,
                         const char *reason, GError **error)
{
  return decide (records, lot_name, lift_hold, (Request){ signed_by (engineer, reason) }, error);
}

static gboolean
concede (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  return oqc_decisions_check_withheld (lot, _ ("conceded"), error)
         && oqc_records_log (records, OQC_EVENT_CONCESSION, &request->event, error);
}

gboolean
oqc_decisions_concede (OqcRecords *records, const OqcEngineer *engineer, const char *lot_name,
                       const char *reason, GError **error)
{
  return decide (records, lot_name, concede, (Request){ signed_by (engineer, reason) }, error);
}

static gboolean
parse_reading (const char *text, const char *what, int min, int max, double *out, GError **error)
{
  g_autofree char *plain =
      g_strdelimit (g_strstrip (g_strdup (text != NULL ? text : "")), ",", '.');

  return (oqc_quantity_parse_number (plain, out) && *out >= min && *out <= max)
         || oqc_app_refuse (error, "give the room's %s as a number from %d to %d, without its unit",
                            what, min, max);
}

static gboolean
add_conditions (OqcRecords *records, const OqcLot *lot, Request *request, GError **error)
{
  return oqc_lot_check_own (lot, error)
         && oqc_store_add_conditions (records->store, lot->id, &request->conditions, error);
}

gboolean
oqc_decisions_record_conditions (OqcRecords *records, const char *lot_name,
                                 const char *operator_name, const char *temperature,
                                 const char *humidity, GError **error)
{
  g_autofree char *person = oqc_people_identify (records, operator_name, error);
  OqcConditionsRow row = { person };

  return person != NULL
         && parse_reading (temperature, "temperature in °C", -20, 60, &row.temperature_c, error)
         && parse_reading (humidity, "relative humidity in %", 0, 100, &row.humidity_rh, error)
         && decide (records, lot_name, add_conditions, (Request){ .conditions = row }, error);
}

gboolean
oqc_decisions_record_setting (OqcRecords *records, const OqcEngineer *engineer, const char *key,
                              const char *change, const char *reason, GError **error)
{
  OqcEventRow row = { NULL, oqc_engineer_get_name (engineer), TRUE, reason, key, change };

  return oqc_records_log (records, OQC_EVENT_SETTING, &row, error);
}
