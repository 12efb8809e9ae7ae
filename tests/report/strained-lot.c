/* Writes reports of a lot that strains them, faster than a bench could make it.
 *
 *   strained-lot N_UNITS TEXT FILE...
 *
 * TEXT goes into every field that a user can fill. */

#include "app/report/oqc-report.h"

#include <math.h>
#include <stdlib.h>

#define TIME "2027-01-05T08:00:00.000Z"

static OqcEvent *
add_event (OqcLot *lot, OqcEventKind kind, const char *text, guint n_repeats)
{
  OqcEvent *event = oqc_event_new ();
  GString *reason = g_string_new (NULL);

  for (guint i = 0; i < n_repeats; i++)
    g_string_append_printf (reason, "%s ", text);
  *event = (OqcEvent){ kind,
                       g_strdup (TIME),
                       g_strdup (text),
                       TRUE,
                       g_string_free (g_string_append (reason, "FINIS"), FALSE),
                       g_strdup (text),
                       g_strdup (text) };
  g_ptr_array_add (lot->events, event);
  return event;
}

static void
add_try (OqcLot *lot, guint sample, guint try_number, gboolean fails, OqcEvent *voided)
{
  g_autoptr (OqcUnit) unit = oqc_unit_new ();
  const char *text = lot->name;

  unit->id = g_uuid_string_random ();
  unit->sample = sample;
  unit->try_number = try_number;
  unit->serial = sample < 4 ? g_strdup (text) : g_strdup_printf ("SN%06u", sample);
  unit->operator_name = g_strdup (text);
  unit->fixture = g_strdup (text);
  unit->started_at = g_strdup (TIME);
  unit->finished_at = g_strdup (TIME);
  unit->simulated = TRUE;
  unit->voided = voided != NULL ? oqc_event_ref (voided) : NULL;

  OqcInstrumentUse *meter = oqc_instrument_list_add (unit->instruments, "meter", text, text);

  meter->due = g_strdup ("2026-12-31");
  meter->overdue = TRUE;
  unit->run = oqc_run_new ();
  oqc_run_set_outcome (unit->run, fails ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS, fails ? text : "");
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];
      OqcStepResult *result = oqc_step_result_new (step->name, step->title);

      result->status = step->kind == OQC_STEP_CIE_X ? OQC_STATUS_NOT_TESTED : OQC_STATUS_PASS;
      result->note = g_strdup (text);
      result->unit = g_strdup (step->unit);
      if (step->unit != NULL && result->status == OQC_STATUS_PASS)
        result->value = fmin (step->max, step->min * 1.2) * (0.97 + 0.02 * sin (sample));
      g_ptr_array_add (unit->run->steps, result);
    }
  if (fails)
    g_ptr_array_add (
        unit->run->findings,
        oqc_finding_new (lot->profile->defects->pdata[sample % lot->profile->defects->len],
                         "all-on", text));
  oqc_lot_add_unit (lot, unit);
}

static OqcLot *
make_lot (guint n_units, const char *text)
{
  OqcLot *lot = oqc_lot_new ();

  lot->id = lot->name = lot->supplier = lot->operator_name = lot->station_name = text;
  lot->resubmits = lot->discontinued = text;
  lot->opened_at = TIME;
  lot->standard = OQC_STANDARD_105E;
  lot->size = 600000;
  lot->simulated = lot->altered = TRUE;
  lot->digest = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";
  lot->profile = oqc_profile_load ("TW-OL069S1", NULL, NULL, NULL);
  g_clear_pointer (&lot->tallies, g_array_unref);
  lot->tallies = oqc_lot_plan_classes (lot->profile, NULL, lot->size, OQC_SEVERITY_NORMAL, NULL);
  g_array_index (lot->tallies, OqcTally, 0).why = g_strdup (text);
  g_array_append_vals (lot->conditions, &(OqcConditions){ "c", text, TIME, 35, 90 }, 1);
  g_array_append_vals (lot->decisions, &(OqcDecision){ OQC_VERDICT_ACCEPTED, TIME }, 1);
  g_array_append_vals (lot->decisions, &(OqcDecision){ OQC_VERDICT_OPEN, TIME }, 1);
  for (guint i = 0; i < 8; i++)
    add_event (lot, OQC_EVENT_WAIVE_STEP + i % 3, text, 4);
  add_event (lot, OQC_EVENT_HOLD, text, 60)->stands = TRUE;
  add_try (lot, 1, 1, TRUE, add_event (lot, OQC_EVENT_VOID, text, 2));
  for (guint sample = 1; sample <= n_units; sample++)
    add_try (lot, sample, sample == 1 ? 2 : 1, sample % 23 == 2, NULL);
  return lot;
}

int
main (int argc, char **argv)
{
  g_autoptr (OqcLot) lot = make_lot (strtoul (argv[1], NULL, 10), argv[2]);
  g_autoptr (GError) error = NULL;

  for (int i = 3; i < argc; i++)
    {
      oqc_report_write (lot, oqc_report_format_from_path (argv[i]), argv[i], &error);
      g_assert_no_error (error);
    }
  return 0;
}
