#include "app/model/review/oqc-dossier.h"

#include "app/model/oqc-wording.h"
#include "app/model/review/oqc-review-lists.h"
#include "app/model/review/oqc-review-words.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lot-facts.h"
#include "app/sampling/oqc-risk.h"

#include <math.h>

static gboolean
is_disposed_of (const OqcLot *lot)
{
  return oqc_event_list_find (lot->events, OQC_EVENT_RESUBMIT, NULL) != NULL
         || oqc_lot_is_conceded (lot);
}

gboolean
oqc_dossier_offers (const OqcLot *lot, OqcDeed deed)
{
  OqcDisposition disposition = oqc_lot_get_disposition (lot, NULL);

  switch (deed)
    {
    case OQC_DEED_HOLD:
      return disposition != OQC_DISPOSITION_ON_HOLD && disposition != OQC_DISPOSITION_RESUBMITTED;
    case OQC_DEED_LIFT_HOLD:
      return disposition == OQC_DISPOSITION_ON_HOLD;
    case OQC_DEED_CONCEDE:
      return disposition == OQC_DISPOSITION_WITHHELD;
    case OQC_DEED_RESUBMIT:
      return disposition == OQC_DISPOSITION_WITHHELD && !lot->is_foreign;
    case OQC_DEED_WAIVE:
      return lot->next_sample != 0 && !is_disposed_of (lot);
    default:
      return FALSE;
    }
}

gboolean
oqc_dossier_offers_void (const OqcLot *lot, const OqcUnit *unit)
{
  return !lot->is_foreign && !is_disposed_of (lot) && unit->voided == NULL
         && (unit->run->outcome == OQC_OUTCOME_PASS || unit->run->outcome == OQC_OUTCOME_FAIL);
}

char *
oqc_dossier_say_where (const OqcLot *lot)
{
  return g_strdup_printf (_ ("Inspect, retest, void or resubmit it at station %s."),
                          lot->station_name);
}

static GPtrArray *
list_warnings (const OqcLot *lot)
{
  GPtrArray *warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GArray) instruments = oqc_lot_list_instruments (lot);
  g_autoptr (GString) untested = g_string_new (NULL);
  char *doubt = oqc_wording_plan_doubt (lot->tallies);

  if (lot->altered)
    g_ptr_array_add (warnings, g_strdup (_ ("A record of this lot was altered outside the station. "
                                            "Verify the records on the audit trail page.")));
  if (oqc_lot_clashes (lot))
    g_ptr_array_add (
        warnings, g_strdup_printf (_ ("Name clash: another station also has a lot %s. This is the "
                                      "one of station %s; make sure that it is the one you mean."),
                                   lot->given_name, lot->station_name));
  if (lot->discontinued != NULL)
    g_ptr_array_add (warnings, g_strdup (lot->discontinued));
  if (doubt != NULL)
    g_ptr_array_add (warnings, doubt);
  for (guint i = 0; i < lot->profile->steps->len; i++)
    if (oqc_lot_count_untested (lot, i, NULL) > 0)
      g_string_append_printf (untested, "%s%s", untested->len > 0 ? " · " : "",
                              oqc_translate (((OqcStep *) lot->profile->steps->pdata[i])->title));
  if (untested->len > 0)
    g_ptr_array_add (warnings,
                     g_strdup_printf (_ ("Not tested on some or all units: %s"), untested->str));
  for (guint i = 0; i < instruments->len; i++)
    {
      const OqcInstrumentUse *use = g_array_index (instruments, OqcInstrumentTotal, i).use;

      if (use->overdue)
        g_ptr_array_add (warnings, g_strdup_printf (_ ("%s was used after its calibration was due "
                                                       "on %s."),
                                                    use->identity, use->due));
    }
  return warnings;
}

static OqcListing *
list_plan (const OqcLot *lot)
{
  static const OqcColumn columns[] = {
    { N_ ("Class"), OQC_COLUMN_WIDE },       { N_ ("Severity"), OQC_COLUMN_TAG },
    { N_ ("Level"), OQC_COLUMN_NUMBER },     { N_ ("AQL"), OQC_COLUMN_NUMBER },
    { N_ ("Sample"), OQC_COLUMN_NUMBER },    { N_ ("Ac"), OQC_COLUMN_NUMBER },
    { N_ ("Re"), OQC_COLUMN_NUMBER },        { N_ ("Inspected"), OQC_COLUMN_NUMBER },
    { N_ ("Defective"), OQC_COLUMN_NUMBER }, { NULL },
  };
  OqcListing *listing = oqc_listing_new (columns);

  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);
      OqcWord severity = oqc_review_words_regime ((OqcRegime) tally->severity);

      oqc_listing_begin_row (listing, NULL, 0);
      oqc_listing_add (listing, oqc_translate (tally->name), "value");
      oqc_listing_add (listing, severity.text, severity.style);
      oqc_listing_add (listing, tally->level, NULL);
      oqc_listing_add (listing, tally->aql != NULL ? tally->aql : "–", NULL);
      oqc_listing_add_count (listing, tally->plan.sample_size);
      oqc_listing_add_count (listing, tally->plan.accept);
      oqc_listing_add_count (listing, tally->plan.reject);
      oqc_listing_add_count (listing, tally->inspected);
      oqc_listing_take (listing, g_strdup_printf ("%u", tally->defectives),
                        oqc_tally_get_verdict (tally) == OQC_VERDICT_REJECTED ? "alarming"
                                                                              : "value");
    }
  return listing;
}

static OqcExhibit *
show_defects (const OqcLot *lot)
{
  g_autoptr (GArray) totals = oqc_lot_list_defects (lot);
  g_autoptr (GPtrArray) labels = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GArray) bars = g_array_new (FALSE, FALSE, sizeof (OqcParetoBar));

  for (guint i = 0; i < totals->len; i++)
    {
      const OqcDefectTotal *total = &g_array_index (totals, OqcDefectTotal, i);
      const OqcFinding *defect = total->first;
      OqcParetoBar bar = { oqc_review_words_defect (defect->title, defect->defect_class),
                           total->n_units,
                           oqc_exhibit_is_grave (lot->profile, defect->defect_class) };

      g_ptr_array_add (labels, (gpointer) bar.label);
      g_array_append_val (bars, bar);
    }
  return oqc_exhibit_new_pareto (bars);
}

static OqcExhibit *
show_places (const OqcLot *lot)
{
  g_autoptr (GArray) marks = g_array_new (FALSE, FALSE, sizeof (OqcMapMark));

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      for (guint j = 0; unit->counts && j < unit->run->findings->len; j++)
        {
          const OqcFinding *finding = unit->run->findings->pdata[j];
          const OqcPixel *place = &finding->evidence.place;
          OqcMapMark mark = { place->x, place->y,
                              oqc_exhibit_is_grave (lot->profile, finding->defect_class) };

          if (finding->defect_class != NULL && place->known)
            g_array_append_val (marks, mark);
        }
    }
  return oqc_exhibit_new_map (lot->profile, marks);
}

static OqcExhibit *
show_risk (const OqcLot *lot)
{
  const char *title = _ ("Risks of the plan");
  g_autoptr (GArray) risks = oqc_lot_list_risks (lot, oqc_translate);

  if (risks->len == 0)
    return oqc_exhibit_new (
        title, g_strdup (_ ("The plan tests every unit, so it has no sampling risk.")), NULL);
  return oqc_exhibit_new (
      title,
      g_strdup (_ ("How often this plan accepts lots of each quality. A dot marks the AQL.")),
      oqc_risk_new_chart ((const OqcRisk *) risks->data, risks->len));
}

static OqcExhibit *
show_histogram (const OqcMeasurement *measurement)
{
  const OqcStep *step = measurement->step;
  const OqcCapability *sums = &measurement->capability;
  g_autofree char *mean = oqc_review_words_value (sums->mean, step->unit);
  g_autofree char *cpk = oqc_review_words_index (sums->cpk);
  g_autofree char *limits = oqc_wording_limits (step);
  g_autofree char *figures = g_strdup_printf (_ ("n = %u · mean %s · Cpk %s · out of limits: %u"),
                                              sums->n, mean, cpk, sums->n_below + sums->n_above);
  g_autofree char *source = g_strdup_printf (_ ("Limits: %s"), limits);
  gboolean is_doubtful = isfinite (sums->cpk) && sums->n < OQC_FEW_READINGS;

  if (sums->n == 0)
    return oqc_exhibit_new (oqc_translate (step->title),
                            g_strdup (_ ("No unit that counts has this reading.")), NULL);
  return oqc_exhibit_new (
      oqc_translate (step->title),
      g_strjoin ("\n", figures, source,
                 is_doubtful ? _ ("Too few readings for Cpk to mean much.") : NULL, NULL),
      oqc_chart_new_histogram ((const double *) measurement->values->data, measurement->values->len,
                               step->min, step->max, step->unit));
}

static gpointer
load_lot (OqcRecords *records, const char *const *arguments, GError **error)
{
  OqcLot *lot = oqc_records_load_lot (records, arguments[0], error);

  if (lot == NULL)
    return NULL;

  g_autoptr (GArray) measurements = oqc_lot_list_measurements (lot);
  OqcLotDossier *self = g_new (OqcLotDossier, 1);

  *self = (OqcLotDossier){
    .lot = lot,
    .warnings = list_warnings (lot),
    .plan = list_plan (lot),
    .units = oqc_review_list_units (lot),
    .events = oqc_review_list_lot_events (lot),
    .pareto = show_defects (lot),
    .map = show_places (lot),
    .risk = show_risk (lot),
    .histograms = g_ptr_array_new_with_free_func (oqc_exhibit_unref),
  };
  for (guint i = 0; i < measurements->len; i++)
    g_ptr_array_add (self->histograms,
                     show_histogram (&g_array_index (measurements, OqcMeasurement, i)));
  return self;
}

static void
free_lot (gpointer data)
{
  OqcLotDossier *self = data;

  oqc_lot_unref (self->lot);
  g_ptr_array_unref (self->warnings);
  oqc_listing_free (self->plan);
  oqc_listing_free (self->units);
  oqc_listing_free (self->events);
  oqc_exhibit_unref (self->pareto);
  oqc_exhibit_unref (self->map);
  oqc_exhibit_unref (self->risk);
  g_ptr_array_unref (self->histograms);
  g_free (self);
}

const OqcQueryKind oqc_lot_dossier_query = { load_lot, free_lot };

static void
free_unit (gpointer data)
{
  OqcUnitDossier *self = data;

  g_clear_pointer (&self->lot, oqc_lot_unref);
  g_clear_pointer (&self->profile, oqc_profile_unref);
  g_ptr_array_unref (self->tries);
  g_hash_table_unref (self->photos);
  g_free (self);
}

static gboolean
add_try (OqcUnitDossier *self, OqcRecords *records, OqcUnit *unit, GError **error)
{
  g_ptr_array_insert (self->tries, unit->counts ? 0 : -1, oqc_unit_ref (unit));
  for (guint i = 0; i < unit->run->findings->len; i++)
    {
      OqcFinding *finding = unit->run->findings->pdata[i];

      if (!finding->evidence.has_photo)
        continue;

      GBytes *jpeg = oqc_records_load_photo (records, unit->id, i, error);

      if (jpeg == NULL)
        return FALSE;
      g_hash_table_insert (self->photos, finding, jpeg);
    }
  return TRUE;
}

static gboolean
find_tries (OqcUnitDossier *self, OqcRecords *records, GError **error)
{
  for (guint i = 0; i < self->lot->units->len; i++)
    {
      OqcUnit *unit = self->lot->units->pdata[i];

      if (unit->sample < self->sample)
        self->previous = MAX (self->previous, unit->sample);
      else if (unit->sample > self->sample)
        self->next = self->next == 0 ? unit->sample : MIN (self->next, unit->sample);
      else if (!add_try (self, records, unit, error))
        return FALSE;
    }
  return self->tries->len > 0
         || oqc_app_refuse (error, "Unit %u of lot %s has not been inspected.", self->sample,
                            self->lot->name);
}

static gboolean
load_from_lot (OqcUnitDossier *self, OqcRecords *records, const char *lot_name, GError **error)
{
  self->lot = oqc_records_load_lot (records, lot_name, error);
  if (self->lot == NULL)
    return FALSE;
  self->profile = oqc_profile_ref (self->lot->profile);
  return find_tries (self, records, error);
}

static gboolean
load_lone_try (OqcUnitDossier *self, OqcRecords *records, const char *id, GError **error)
{
  g_autoptr (OqcUnit) unit = oqc_records_load_lone_unit (records, id, &self->profile, error);

  return unit != NULL && add_try (self, records, unit, error);
}

static gpointer
load_unit (OqcRecords *records, const char *const *arguments, GError **error)
{
  OqcUnitDossier *self = g_new (OqcUnitDossier, 1);

  *self = (OqcUnitDossier){
    .sample = (guint) g_ascii_strtoull (arguments[1], NULL, 10),
    .tries = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref),
    .photos = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_bytes_unref),
  };
  if (self->sample == OQC_OUTSIDE_ANY_LOT ? load_lone_try (self, records, arguments[0], error)
                                          : load_from_lot (self, records, arguments[0], error))
    return self;
  free_unit (self);
  return NULL;
}

const OqcQueryKind oqc_unit_dossier_query = { load_unit, free_unit };
