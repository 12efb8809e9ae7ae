/* The sections that list records: instruments, the room, retests, the audit trail and the units. */

#include "app/report/oqc-report-content.h"

#include "sequences/oqc-line-advice.h"

#include <math.h>

#define N_MAIN_READINGS 3

void
oqc_report_add_instruments (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GArray) totals = oqc_lot_list_instruments (lot);

  oqc_document_add_heading (document, "Instruments and calibration");
  if (totals->len == 0)
    {
      oqc_document_add_note (document, "None is on record.");
      return;
    }

  OqcBlock *table = oqc_document_add_table (document, "llrll", "Role", "Instrument", "Tries",
                                            "Calibration due", "When used", NULL);

  for (guint i = 0; i < totals->len; i++)
    {
      const OqcInstrumentTotal *total = &g_array_index (totals, OqcInstrumentTotal, i);
      const OqcInstrumentUse *use = total->use;
      gboolean waived =
          oqc_event_list_find (lot->events, OQC_EVENT_WAIVE_CALIBRATION, use->serial) != NULL;

      oqc_block_add (table, use->role);
      oqc_block_add (table, use->identity);
      oqc_block_printf (table, "%u", total->n_tries);
      oqc_block_add (table, use->due != NULL ? use->due : "not on record");
      oqc_block_add (table, use->overdue       ? (waived ? "OVERDUE, waived" : "OVERDUE")
                            : use->due != NULL ? "in date"
                                               : "unknown");
      oqc_block_set_strong (table, use->overdue);
    }
}

void
oqc_report_add_room (OqcDocument *document, const OqcLot *lot)
{
  if (lot->conditions->len == 0)
    return;
  oqc_document_add_heading (document, "Room conditions");

  OqcBlock *table = oqc_document_add_table (document, "llll", "Time", "Recorded by", "Reading",
                                            "Datasheet's conditions", NULL);

  for (guint i = 0; i < lot->conditions->len; i++)
    {
      const OqcConditions *reading = &g_array_index (lot->conditions, OqcConditions, i);
      gboolean met = oqc_conditions_are_met (reading, lot->profile);

      oqc_block_take (table, oqc_report_format_time (reading->at));
      oqc_block_add (table, reading->operator_name);
      oqc_block_take (table, oqc_conditions_describe (reading));
      oqc_block_add (table, met ? "met" : "NOT MET");
      oqc_block_set_strong (table, !met);
    }
}

void
oqc_report_add_line_advice (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GPtrArray) tries = oqc_lot_list_tries (lot);
  OqcBlock *table = NULL;

  for (guint i = 0; i < tries->len; i++)
    {
      const OqcUnit *unit = tries->pdata[i];

      for (guint j = 0; j < unit->run->steps->len; j++)
        {
          OqcLineAdvice advice;

          if (!oqc_line_advice_is_warning (unit->run->steps->pdata[j])
              || !oqc_line_advice_load (unit->run->steps->pdata[j], &advice))
            continue;
          if (table == NULL)
            {
              oqc_document_add_heading (document, "Suspect lines");
              table = oqc_document_add_table (document, "lll", "Unit", "Outcome", "By its current",
                                              NULL);
            }
          oqc_block_take (table, oqc_unit_describe (unit));
          oqc_block_add (table, oqc_outcome_to_string (unit->run->outcome));
          oqc_block_take (table, oqc_line_advice_describe (&advice));
        }
    }
  if (table != NULL)
    oqc_document_add_note (document, "This is advice, and has changed no outcome. Lines count from "
                                     "0 at the top left.");
}

static char *
explain_standing (const OqcUnit *unit)
{
  OqcOutcome outcome = unit->run->outcome;

  if (unit->voided != NULL)
    return g_strdup_printf ("VOIDED by %s: %s", unit->voided->person, unit->voided->reason);
  return g_strdup (unit->counts ? "counts"
                   : outcome == OQC_OUTCOME_PASS || outcome == OQC_OUTCOME_FAIL
                       ? "retest: the first verdict counts"
                       : "no verdict");
}

void
oqc_report_add_retests (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GPtrArray) tries = oqc_lot_list_tries (lot);
  OqcBlock *table = NULL;

  oqc_document_add_heading (document, "Retests and voids");
  for (guint i = 0; i < tries->len; i++)
    {
      const OqcUnit *unit = tries->pdata[i];
      gboolean has_more =
          i + 1 < tries->len && ((const OqcUnit *) tries->pdata[i + 1])->sample == unit->sample;

      if (unit->counts && unit->try_number == 1 && !has_more)
        continue;
      if (table == NULL)
        table = oqc_document_add_table (document, "llll", "Unit", "Outcome", "Standing",
                                        "Why it did not pass", NULL);
      oqc_block_take (table, oqc_unit_describe (unit));
      oqc_block_add (table, oqc_outcome_to_string (unit->run->outcome));
      oqc_block_set_strong (table, unit->counts);
      oqc_block_take (table, explain_standing (unit));
      oqc_block_add (table, unit->run->reason);
    }
  if (table == NULL)
    oqc_document_add_note (document, "None.");
}

typedef struct
{
  const char *at, *person, *reason;
  char *what;
  gboolean signed_in;
} Entry;

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (((const Entry *) a)->at, ((const Entry *) b)->at);
}

void
oqc_report_add_audit_trail (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GArray) entries = g_array_new (FALSE, FALSE, sizeof (Entry));

  g_array_append_vals (
      entries, &(Entry){ lot->opened_at, lot->operator_name, "", g_strdup ("Opened the lot") }, 1);
  for (guint i = 0; i < lot->events->len; i++)
    {
      const OqcEvent *event = lot->events->pdata[i];
      Entry entry = { event->at, event->person, event->reason, oqc_event_describe (event),
                      event->signed_in };

      g_array_append_val (entries, entry);
    }
  for (guint i = 0; i < lot->decisions->len; i++)
    {
      const OqcDecision *decision = &g_array_index (lot->decisions, OqcDecision, i);
      Entry entry = { decision->at, "the station", "",
                      g_strconcat ("Verdict: ", oqc_verdict_to_string (decision->verdict), NULL) };

      g_array_append_val (entries, entry);
    }
  g_array_sort (entries, compare_entries);
  oqc_document_add_heading (document, "Audit trail");

  OqcBlock *table = oqc_document_add_table (document, "llll", "Time", "Who", "What", "Why", NULL);

  for (guint i = 0; i < entries->len; i++)
    {
      const Entry *entry = &g_array_index (entries, Entry, i);

      oqc_block_take (table, oqc_report_format_time (entry->at));
      oqc_block_printf (table, "%s%s", entry->person, entry->signed_in ? " (signed in)" : "");
      oqc_block_take (table, entry->what);
      oqc_block_add (table, entry->reason);
    }
}

/* Only a few readings fit beside a unit: the display's current, awake and asleep, and its light.
 * Returns: the column that @step may take, or -1. */
static int
choose_column (const OqcStep *step)
{
  if (step->kind == OQC_STEP_CURRENT && step->rail == OQC_RAIL_DISPLAY)
    return step->asleep ? 1 : 0;
  return step->kind == OQC_STEP_LUMINANCE ? 2 : -1;
}

/* Returns: (transfer full) (element-type OqcMeasurement): borrowed from @measurements. */
static GPtrArray *
choose_main_readings (const GArray *measurements)
{
  GPtrArray *chosen = g_ptr_array_new ();

  g_ptr_array_set_size (chosen, N_MAIN_READINGS);
  for (guint i = 0; i < measurements->len; i++)
    {
      OqcMeasurement *measurement = &g_array_index (measurements, OqcMeasurement, i);
      int column = choose_column (measurement->step);
      const OqcMeasurement *rival = column >= 0 ? chosen->pdata[column] : NULL;

      /* Of several currents, the highest limit is that with all pixels on. */
      if (column >= 0 && measurement->values->len > 0
          && (rival == NULL || measurement->step->max > rival->step->max))
        chosen->pdata[column] = measurement;
    }
  while (g_ptr_array_remove (chosen, NULL))
    continue;
  return chosen;
}

static gboolean
fails_later (const GPtrArray *tries, guint index)
{
  guint sample = ((const OqcUnit *) tries->pdata[index])->sample;

  for (guint i = index + 1; i < tries->len; i++)
    {
      const OqcUnit *unit = tries->pdata[i];

      if (unit->sample != sample)
        break;
      if (unit->voided == NULL && unit->run->outcome == OQC_OUTCOME_FAIL)
        return TRUE;
    }
  return FALSE;
}

static void
add_outcome (OqcBlock *table, const OqcUnit *unit, gboolean failed_retest)
{
  g_autoptr (GString) text =
      g_string_new (unit->run->outcome == OQC_OUTCOME_PASS ? "pass" : "FAIL");
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < unit->run->findings->len; i++)
    {
      const OqcFinding *finding = unit->run->findings->pdata[i];

      if (finding->defect_class != NULL && g_hash_table_add (seen, finding->title))
        g_string_append_printf (text, "%s %s", g_hash_table_size (seen) == 1 ? ":" : ";",
                                finding->title);
    }
  if (failed_retest && unit->run->outcome == OQC_OUTCOME_PASS)
    g_string_append (text, ", but FAILED a retest");
  oqc_block_add (table, text->str);
  oqc_block_set_strong (table, failed_retest || unit->run->outcome != OQC_OUTCOME_PASS);
}

static void
add_readings (OqcBlock *table, const OqcUnit *unit, const GPtrArray *chosen)
{
  for (guint i = 0; i < chosen->len; i++)
    {
      const OqcMeasurement *measurement = chosen->pdata[i];
      const OqcStepResult *result = oqc_unit_get_step (unit, measurement->position);

      oqc_block_take (table, oqc_report_format_value (result != NULL ? result->value : NAN,
                                                      measurement->step->unit));
      oqc_block_set_strong (table, result != NULL && result->status == OQC_STATUS_FAIL);
    }
}

void
oqc_report_add_units (OqcDocument *document, const OqcLot *lot)
{
  g_autoptr (GPtrArray) tries = oqc_lot_list_tries (lot);
  g_autoptr (GPtrArray) places = oqc_lot_list_places (lot);
  g_autoptr (GArray) measurements = oqc_lot_list_measurements (lot);
  g_autoptr (GPtrArray) chosen = choose_main_readings (measurements);
  gboolean has_serials = FALSE,
           has_places = places->len > 1 && *(const char *) places->pdata[1] != '\0';

  if (oqc_lot_count_inspected (lot) == 0)
    return;
  for (guint i = 0; i < tries->len; i++)
    has_serials |= ((const OqcUnit *) tries->pdata[i])->serial != NULL;
  oqc_document_add_heading (document, "Units");

  g_autofree char *alignment = g_strdup_printf ("r%s%sl%.*s", has_serials ? "l" : "",
                                                has_places ? "l" : "", chosen->len, "rrr");
  OqcBlock *table =
      oqc_document_add_table (document, alignment, "Unit", has_serials ? "Serial" : NULL, NULL);

  if (has_places)
    oqc_block_add (table, "Picked from");
  oqc_block_add (table, "Outcome");
  for (guint i = 0; i < chosen->len; i++)
    oqc_block_add (table, ((const OqcMeasurement *) chosen->pdata[i])->step->title);
  for (guint i = 0; i < tries->len; i++)
    {
      const OqcUnit *unit = tries->pdata[i];

      if (!unit->counts)
        continue;
      oqc_block_printf (table, "%u", unit->sample);
      if (has_serials)
        oqc_block_add (table, unit->serial);
      if (has_places)
        oqc_block_add (table, places->pdata[unit->sample]);
      add_outcome (table, unit, fails_later (tries, i));
      add_readings (table, unit, chosen);
    }
  if (has_places)
    oqc_document_add_note (document, "The units were picked at random, from the seed %u.",
                           lot->seed);
  oqc_document_add_note (document,
                         "The CSV and JSON forms of this report have every reading of every try.");
}
