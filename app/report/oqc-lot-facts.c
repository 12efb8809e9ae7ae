#include "app/report/oqc-lot-facts.h"

#include "app/sampling/oqc-risk.h"
#include "app/station/oqc-picks.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

static int
compare_times (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 ((*(OqcUnit *const *) a)->started_at, (*(OqcUnit *const *) b)->started_at);
}

static int
compare_samples (gconstpointer a, gconstpointer b)
{
  guint first = (*(OqcUnit *const *) a)->sample, second = (*(OqcUnit *const *) b)->sample;

  return (first > second) - (first < second);
}

/* The sort is stable. */
static GPtrArray *
sort_tries (const OqcLot *lot, GCompareFunc compare)
{
  GPtrArray *tries = g_ptr_array_new ();

  g_ptr_array_extend (tries, lot->units, NULL, NULL);
  g_ptr_array_sort (tries, compare);
  return tries;
}

GPtrArray *
oqc_lot_list_tries (const OqcLot *lot)
{
  return sort_tries (lot, compare_samples);
}

static void
measurement_clear (gpointer data)
{
  g_array_unref (((OqcMeasurement *) data)->values);
}

GArray *
oqc_lot_list_measurements (const OqcLot *lot)
{
  g_autoptr (GPtrArray) tries = sort_tries (lot, compare_times);
  GArray *list = g_array_new (FALSE, FALSE, sizeof (OqcMeasurement));

  g_array_set_clear_func (list, measurement_clear);
  for (guint position = 0; position < lot->profile->steps->len; position++)
    {
      OqcMeasurement entry = { lot->profile->steps->pdata[position], position };

      if (entry.step->unit == NULL)
        continue;
      entry.values = g_array_new (FALSE, FALSE, sizeof (double));
      for (guint i = 0; i < tries->len; i++)
        {
          const OqcUnit *unit = tries->pdata[i];
          const OqcStepResult *result = oqc_unit_get_step (unit, position);

          if (unit->counts && result != NULL && isfinite (result->value))
            g_array_append_vals (entry.values, &result->value, 1);
        }
      entry.capability = oqc_capability_from_individuals (
          (const double *) entry.values->data, entry.values->len, entry.step->min, entry.step->max);
      g_array_append_val (list, entry);
    }
  return list;
}

static void
count_use (GArray *totals, const OqcInstrumentUse *use)
{
  for (guint i = 0; i < totals->len; i++)
    {
      OqcInstrumentTotal *total = &g_array_index (totals, OqcInstrumentTotal, i);

      if (g_strcmp0 (total->use->role, use->role) == 0
          && g_strcmp0 (total->use->identity, use->identity) == 0
          && g_strcmp0 (total->use->due, use->due) == 0 && total->use->overdue == use->overdue)
        {
          total->n_tries++;
          return;
        }
    }
  g_array_append_vals (totals, &(OqcInstrumentTotal){ use, 1 }, 1);
}

GArray *
oqc_lot_list_instruments (const OqcLot *lot)
{
  GArray *totals = g_array_new (FALSE, FALSE, sizeof (OqcInstrumentTotal));

  for (guint i = 0; i < lot->units->len; i++)
    {
      const GPtrArray *uses = ((const OqcUnit *) lot->units->pdata[i])->instruments;

      for (guint j = 0; j < uses->len; j++)
        count_use (totals, uses->pdata[j]);
    }
  return totals;
}

static gboolean
is_same_defect (const OqcFinding *one, const OqcFinding *other)
{
  return g_str_equal (one->defect, other->defect)
         && g_strcmp0 (one->defect_class, other->defect_class) == 0;
}

static void
count_defect (GArray *totals, const OqcFinding *finding)
{
  for (guint i = 0; i < totals->len; i++)
    {
      OqcDefectTotal *total = &g_array_index (totals, OqcDefectTotal, i);

      if (is_same_defect (total->first, finding))
        {
          total->n_units++;
          return;
        }
    }
  g_array_append_vals (totals, &(OqcDefectTotal){ finding, 1 }, 1);
}

GArray *
oqc_lot_list_defects (const OqcLot *lot)
{
  GArray *totals = g_array_new (FALSE, FALSE, sizeof (OqcDefectTotal));

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      for (guint j = 0; unit->counts && j < unit->run->findings->len; j++)
        {
          const OqcFinding *finding = unit->run->findings->pdata[j];
          guint first = 0;

          while (!is_same_defect (unit->run->findings->pdata[first], finding))
            first++;
          if (finding->defect_class != NULL && first == j)
            count_defect (totals, finding);
        }
    }
  return totals;
}

GArray *
oqc_lot_list_risks (const OqcLot *lot, const char *(*translate) (const char *text))
{
  GArray *risks = g_array_new (FALSE, FALSE, sizeof (OqcRisk));

  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);

      if (tally->plan.sample_size >= lot->size)
        continue;

      OqcRisk risk = oqc_risk_assess (translate != NULL ? translate (tally->name) : tally->name,
                                      &tally->plan, tally->aql, lot->size, FALSE);

      g_array_append_val (risks, risk);
    }
  return risks;
}

GPtrArray *
oqc_lot_list_places (const OqcLot *lot)
{
  g_autoptr (GArray) picks = oqc_picks_list (lot);
  GPtrArray *places = g_ptr_array_new_with_free_func (g_free);
  guint last = 0;

  for (guint i = 0; i < lot->units->len; i++)
    last = MAX (last, ((const OqcUnit *) lot->units->pdata[i])->sample);
  for (guint sample = 0; sample <= last; sample++)
    {
      const OqcPick *pick =
          sample > 0 && sample <= picks->len ? &g_array_index (picks, OqcPick, sample - 1) : NULL;

      g_ptr_array_add (places, pick == NULL ? g_strdup ("")
                               : pick->serial != NULL
                                   ? g_strdup_printf ("no. %u of the list", pick->position)
                                   : oqc_pick_describe (pick));
    }
  return places;
}

const OqcStepResult *
oqc_unit_get_step (const OqcUnit *unit, guint position)
{
  return position < unit->run->steps->len ? unit->run->steps->pdata[position] : NULL;
}

char *
oqc_unit_describe (const OqcUnit *unit)
{
  GString *name = g_string_new ("Unit");

  if (unit->sample > 0)
    g_string_append_printf (name, " %u", unit->sample);
  if (unit->serial != NULL)
    g_string_append_printf (name, " (%s)", unit->serial);
  if (unit->try_number > 1)
    g_string_append_printf (name, ", try %u", unit->try_number);
  return g_string_free (name, FALSE);
}

char *
oqc_report_format_time (const char *stored)
{
  g_autoptr (GDateTime) time = stored != NULL ? g_date_time_new_from_iso8601 (stored, NULL) : NULL;

  return time != NULL ? g_date_time_format (time, "%Y-%m-%d %H:%M UTC")
                      : g_strdup (stored != NULL ? stored : "-");
}

char *
oqc_report_format_value (double value, const char *unit)
{
  return isnan (value) ? g_strdup ("-") : oqc_quantity_format (value, unit);
}

char *
oqc_report_format_number (const char *format, double value, const char *suffix)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  return isfinite (value)
             ? g_strconcat (g_ascii_formatd (text, sizeof text, format, value), suffix, NULL)
             : g_strdup ("-");
}

char *
oqc_report_format_index (double index)
{
  return index > 99    ? g_strdup ("> 99")
         : index < -99 ? g_strdup ("< -99")
                       : oqc_report_format_number ("%.2f", index, "");
}

gboolean
oqc_event_is_waiver (const OqcEvent *event)
{
  return event->kind == OQC_EVENT_WAIVE_STEP || event->kind == OQC_EVENT_WAIVE_CALIBRATION
         || event->kind == OQC_EVENT_WAIVE_CONDITIONS;
}
