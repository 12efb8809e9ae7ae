#include "app/station/oqc-obstacles.h"

#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-calibration.h"
#include "app/station/oqc-history.h"
#include "app/station/oqc-label.h"
#include "hw/oqc-hw-error.h"

static void
obstacle_free (gpointer data)
{
  g_free (((OqcObstacle *) data)->subject);
  g_free (((OqcObstacle *) data)->text);
  g_free (data);
}

/* Takes @text. */
static void
add_obstacle (GPtrArray *obstacles, OqcWaiverKind kind, const char *subject, char *text)
{
  OqcObstacle *obstacle = g_new (OqcObstacle, 1);

  *obstacle = (OqcObstacle){ kind, g_strdup (subject), text };
  g_ptr_array_add (obstacles, obstacle);
}

static void
add_steps (GPtrArray *obstacles, OqcEquipment *equipment, const OqcLot *lot)
{
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];
      g_autofree char *why =
          oqc_step_is_optional (step) ? NULL : oqc_equipment_find_obstacle (equipment, step);

      if (why != NULL && !oqc_lot_has_waived (lot, step))
        add_obstacle (obstacles, OQC_WAIVER_STEP, step->name,
                      g_strdup_printf (_ ("%s is not measurable: %s"), oqc_translate (step->title),
                                       oqc_translate (why)));
    }
}

static void
add_instruments (GPtrArray *obstacles, const GPtrArray *instruments, const OqcLot *lot)
{
  for (guint i = 0; i < instruments->len; i++)
    {
      const OqcInstrumentUse *use = instruments->pdata[i];
      const OqcEvent *waiver =
          oqc_event_list_find (lot->events, OQC_EVENT_WAIVE_CALIBRATION, use->serial);

      if (use->overdue && (waiver == NULL || g_strcmp0 (waiver->value, use->due) != 0))
        add_obstacle (
            obstacles, OQC_WAIVER_CALIBRATION, use->serial,
            g_strdup_printf (_ ("The calibration of %s was due on %s; have it calibrated"),
                             use->identity, use->due));
    }
}

static void
add_conditions (GPtrArray *obstacles, const OqcLot *lot)
{
  const OqcConditions *reading = oqc_lot_find_unmet_conditions (lot);

  if (reading == NULL)
    return;

  g_autofree char *found = oqc_conditions_describe (reading);
  g_autofree char *required = oqc_conditions_describe_required (lot->profile);

  add_obstacle (obstacles, OQC_WAIVER_CONDITIONS, NULL,
                g_strdup_printf (_ ("The room was at %s, and the datasheet asks for %s; record it "
                                    "again once it is within that"),
                                 found, required));
}

static GPtrArray *
list_obstacles (OqcEquipment *equipment, const GPtrArray *instruments, const OqcLot *lot)
{
  GPtrArray *obstacles = g_ptr_array_new_with_free_func (obstacle_free);

  add_steps (obstacles, equipment, lot);
  add_instruments (obstacles, instruments, lot);
  add_conditions (obstacles, lot);
  return obstacles;
}

gboolean
oqc_obstacles_list_instruments (OqcRecords *records, OqcEquipment *equipment,
                                GPtrArray *instruments, GError **error)
{
  oqc_equipment_list_instruments (equipment, instruments);
  return oqc_calibration_look_up (records, instruments, error);
}

GPtrArray *
oqc_obstacles_list (OqcRecords *records, OqcEquipment *equipment, const OqcLot *lot, GError **error)
{
  g_autoptr (GPtrArray) instruments = oqc_instrument_list_new ();

  return oqc_obstacles_list_instruments (records, equipment, instruments, error)
             ? list_obstacles (equipment, instruments, lot)
             : NULL;
}

/* No one station lets it come to that, but two that were apart may each waive some. */
static gboolean
is_all_waived (const OqcLot *lot)
{
  g_autofree char *left = oqc_lot_name_steps_left (lot, NULL);

  return *left == '\0' && oqc_event_list_find (lot->events, OQC_EVENT_WAIVE_STEP, NULL) != NULL;
}

static gboolean
check_lot (const OqcLot *lot, GError **error)
{
  const OqcEvent *cause = NULL;

  if (lot->altered)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                 "the records of lot %s were altered outside the station; run 'oqc db verify', and "
                 "inspect it afresh as a new lot",
                 lot->name);
  else if (oqc_lot_get_disposition (lot, &cause) == OQC_DISPOSITION_ON_HOLD)
    g_set_error (error, OQC_APP_ERROR, OQC_APP_ERROR_NEEDS_ENGINEER,
                 "lot %s was put on hold by %s (%s); an engineer has to lift the hold", lot->name,
                 cause->person, cause->reason);
  else if (is_all_waived (lot))
    oqc_app_refuse (
        error, "waivers from two stations leave no step of lot %s to test; open it as a new lot",
        lot->name);
  else
    return TRUE;
  return FALSE;
}

gboolean
oqc_obstacles_check (OqcRecords *records, OqcEquipment *equipment, const GPtrArray *instruments,
                     const OqcLot *lot, GError **error)
{
  static const char *const options[] = { "--step ", "--instrument ", "--conditions" };
  g_autoptr (GPtrArray) obstacles =
      check_lot (lot, error)
              && (lot->next_sample == 0
                  || oqc_history_check_continued (records, lot,
                                                  oqc_equipment_is_simulated (equipment), error))
          ? list_obstacles (equipment, instruments, lot)
          : NULL;
  g_autoptr (GString) lines = g_string_new (NULL);
  g_autoptr (GString) waivers = g_string_new (NULL);

  if (obstacles == NULL || obstacles->len == 0)
    return obstacles != NULL;
  for (guint i = 0; i < obstacles->len; i++)
    {
      const OqcObstacle *obstacle = obstacles->pdata[i];
      g_autofree char *word =
          obstacle->subject != NULL ? oqc_label_quote (obstacle->subject) : NULL;

      g_string_append_printf (lines, "\n%s", obstacle->text);
      g_string_append_printf (waivers, " %s%s", options[obstacle->kind], word != NULL ? word : "");
    }
  g_set_error (
      error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
      "no %s can pass on fixture '%s'.%s\nOr an engineer waives that for this lot: oqc waive LOT%s",
      lot->profile->part, oqc_equipment_get_name (equipment), lines->str, waivers->str);
  return FALSE;
}

GHashTable *
oqc_obstacles_map_waived_steps (const OqcLot *lot)
{
  GHashTable *notes = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);

  for (guint i = 0; i < lot->events->len; i++)
    {
      const OqcEvent *event = lot->events->pdata[i];

      if (event->kind == OQC_EVENT_WAIVE_STEP && event->subject != NULL)
        g_hash_table_insert (notes, g_strdup (event->subject),
                             g_strdup_printf ("waived by %s (%s)", event->person, event->reason));
    }
  return notes;
}
