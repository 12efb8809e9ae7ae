#include "app/model/review/oqc-trend-board.h"

#include "app/model/oqc-wording.h"
#include "app/model/review/oqc-review-words.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "db/oqc-store-trend.h"
#include "hw/config/oqc-quantity.h"

#define MOST_SIGNALS 12

static void
free_board (gpointer data)
{
  OqcTrendBoard *self = data;

  for (gsize i = 0; i < G_N_ELEMENTS (self->choices); i++)
    g_ptr_array_unref (self->choices[i]);
  g_free (self->part);
  g_clear_pointer (&self->fractions, oqc_exhibit_unref);
  g_clear_pointer (&self->pareto, oqc_exhibit_unref);
  g_clear_pointer (&self->map, oqc_exhibit_unref);
  g_clear_pointer (&self->suppliers, oqc_listing_free);
  g_clear_pointer (&self->capability, oqc_listing_free);
  g_clear_pointer (&self->signals, oqc_listing_free);
  g_clear_pointer (&self->means, g_ptr_array_unref);
  g_clear_pointer (&self->ranges, g_ptr_array_unref);
  g_clear_pointer (&self->readings, g_ptr_array_unref);
  g_clear_pointer (&self->moving_ranges, g_ptr_array_unref);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcTrendBoard, free_board)

static void
add_choice (GPtrArray *choices, const char *text)
{
  for (guint i = 0; i < choices->len; i++)
    if (g_ascii_strcasecmp (choices->pdata[i], text) == 0)
      return;
  if (*text != '\0')
    g_ptr_array_add (choices, g_strdup (text));
}

static void
add_origin (gpointer data, const OqcOriginRow *row)
{
  OqcTrendBoard *self = data;

  if (self->part == NULL)
    {
      self->part = g_strdup (row->part);
      self->simulated = row->simulated;
    }
  add_choice (self->choices[OQC_TREND_PART], row->part);
  add_choice (self->choices[OQC_TREND_SUPPLIER], row->supplier);
  add_choice (self->choices[OQC_TREND_STATION], row->station);
}

static int
compare_choices (gconstpointer first, gconstpointer second)
{
  return g_utf8_collate (*(char *const *) first, *(char *const *) second);
}

static OqcListing *
list_suppliers (const OqcTrendPart *part)
{
  static const OqcColumn columns[] = {
    { N_ ("Supplier"), OQC_COLUMN_WIDE },
    { N_ ("Lots"), OQC_COLUMN_NUMBER },
    { N_ ("Rejected"), OQC_COLUMN_NUMBER },
    { N_ ("Units"), OQC_COLUMN_NUMBER },
    { N_ ("First-pass yield"), OQC_COLUMN_NUMBER },
    { N_ ("Final yield"), OQC_COLUMN_NUMBER },
    { NULL },
  };
  OqcListing *listing = oqc_listing_new (columns);

  for (guint i = 0; i < part->suppliers->len; i++)
    {
      const OqcTrendSupplier *supplier = part->suppliers->pdata[i];
      const OqcYield *yield = &supplier->yield;

      oqc_listing_begin_row (listing, NULL, 0);
      oqc_listing_add (listing, *supplier->name != '\0' ? supplier->name : _ ("No supplier named"),
                       NULL);
      oqc_listing_add_count (listing, yield->lots);
      oqc_listing_add_count (listing, yield->rejected);
      oqc_listing_add_count (listing, yield->units);
      oqc_listing_take (listing, oqc_review_words_percent (oqc_yield_get_first_pass (yield)), NULL);
      oqc_listing_take (listing, oqc_review_words_percent (oqc_yield_get_final (yield)), NULL);
    }
  return listing;
}

/* One step has a row for each supply mode and each pair of limits. */
static char *
name_measurement (const OqcTrendPart *part, const OqcTrendMeasurement *measurement)
{
  g_autofree char *limits = oqc_wording_range (measurement->capability.lsl,
                                               measurement->capability.usl, measurement->unit);

  for (guint i = 0; i < part->measurements->len; i++)
    {
      const OqcTrendMeasurement *other = part->measurements->pdata[i];

      if (other != measurement && g_str_equal (other->step, measurement->step))
        return g_strjoin (" · ", oqc_translate (measurement->title),
                          oqc_translate (measurement->supply), limits, NULL);
    }
  return g_strdup (oqc_translate (measurement->title));
}

static void
add_measurement (OqcTrendBoard *self, const char *name, const OqcTrendMeasurement *measurement)
{
  const OqcCapability *sums = &measurement->capability;
  const char *unit = measurement->unit;
  guint n_out = sums->n_below + sums->n_above;
  g_autofree char *means = g_strdup_printf (_ ("%s: mean of each lot"), name);
  g_autofree char *ranges = g_strdup_printf (_ ("%s: range within each lot"), name);
  g_autofree char *readings = g_strdup_printf (_ ("%s: each reading"), name);
  g_autofree char *changes = g_strdup_printf (_ ("%s: moving range"), name);

  oqc_listing_begin_row (self->capability, NULL, 0);
  oqc_listing_add (self->capability, name, NULL);
  oqc_listing_take (self->capability, oqc_wording_range (sums->lsl, sums->usl, unit), NULL);
  oqc_listing_add_count (self->capability, sums->n);
  oqc_listing_take (self->capability, oqc_review_words_value (sums->mean, unit), NULL);
  oqc_listing_take (self->capability, oqc_review_words_index (sums->cpk), "value");
  oqc_listing_take (self->capability, oqc_review_words_index (sums->ppk), NULL);
  oqc_listing_take (self->capability, g_strdup_printf ("%u", n_out), n_out > 0 ? "alarming" : NULL);
  g_ptr_array_add (self->means, oqc_exhibit_new_control (means, &measurement->by_lot[0],
                                                         measurement->lots, unit));
  g_ptr_array_add (self->ranges, oqc_exhibit_new_control (ranges, &measurement->by_lot[1],
                                                          measurement->lots, unit));
  g_ptr_array_add (self->readings, oqc_exhibit_new_control (readings, &measurement->by_unit[0],
                                                            measurement->units, unit));
  g_ptr_array_add (self->moving_ranges, oqc_exhibit_new_control (changes, &measurement->by_unit[1],
                                                                 measurement->units, unit));
}

/* Adds to @found, which maps a lot's name to a GString, a line for each point that signals. */
static void
find_signals (GHashTable *found, const OqcExhibit *exhibit, const OqcControlChart *chart,
              const GPtrArray *lots)
{
  static const char *const wordings[OQC_N_SIGNALS] = {
    [OQC_SIGNAL_BEYOND_LIMITS] = N_ ("beyond the control limits"),
    [OQC_SIGNAL_SHIFT] = N_ ("nine in a row on one side"),
    [OQC_SIGNAL_TREND] = N_ ("six in a row rising or falling"),
    [OQC_SIGNAL_TWO_OF_THREE] = N_ ("two of three beyond two sigma"),
    [OQC_SIGNAL_FOUR_OF_FIVE] = N_ ("four of five beyond one sigma"),
  };

  for (guint i = 0; chart->points != NULL && i < chart->points->len; i++)
    {
      int first = g_bit_nth_lsf (oqc_control_chart_get_point (chart, i)->signals, -1);
      const char *earlier = g_hash_table_lookup (found, lots->pdata[i]);

      if (first >= 0)
        g_hash_table_insert (found, lots->pdata[i],
                             g_strdup_printf ("%s%s%s — %s", earlier != NULL ? earlier : "",
                                              earlier != NULL ? "\n" : "", exhibit->title,
                                              _ (wordings[first])));
    }
}

static OqcListing *
list_signals (const OqcTrendBoard *self, const OqcTrendPart *part)
{
  static const OqcColumn columns[] = { { N_ ("Lot"), OQC_COLUMN_TEXT },
                                       { N_ ("Signal"), OQC_COLUMN_WIDE },
                                       { NULL } };
  g_autoptr (GHashTable) found = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free);
  OqcListing *listing = oqc_listing_new (columns);

  find_signals (found, self->fractions, &part->p, part->lots);
  for (guint i = 0; i < part->measurements->len; i++)
    {
      const OqcTrendMeasurement *measurement = part->measurements->pdata[i];

      find_signals (found, self->means->pdata[i], &measurement->by_lot[0], measurement->lots);
      find_signals (found, self->ranges->pdata[i], &measurement->by_lot[1], measurement->lots);
    }
  for (guint i = part->lots->len; i-- > 0 && listing->rows->len < MOST_SIGNALS;)
    if (g_hash_table_contains (found, part->lots->pdata[i]))
      {
        oqc_listing_begin_row (listing, part->lots->pdata[i], 0);
        oqc_listing_add (listing, part->lots->pdata[i], NULL);
        oqc_listing_add (listing, g_hash_table_lookup (found, part->lots->pdata[i]), NULL);
      }
  return listing;
}

static OqcExhibit *
show_defects (const OqcTrendPart *part, const OqcProfile *profile)
{
  g_autoptr (GPtrArray) labels = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GArray) bars = g_array_new (FALSE, FALSE, sizeof (OqcParetoBar));

  for (guint i = 0; i < part->defects->len; i++)
    {
      const OqcTrendDefect *defect = part->defects->pdata[i];
      OqcParetoBar bar = { oqc_review_words_defect (defect->title, defect->defect_class),
                           defect->units, oqc_exhibit_is_grave (profile, defect->defect_class) };

      g_ptr_array_add (labels, (gpointer) bar.label);
      g_array_append_val (bars, bar);
    }
  return oqc_exhibit_new_pareto (bars);
}

static void
add_part (OqcTrendBoard *self, const OqcTrendPart *part, const OqcProfile *profile)
{
  static const OqcColumn columns[] = {
    { N_ ("Measurement"), OQC_COLUMN_WIDE },     { N_ ("Limits"), OQC_COLUMN_TEXT },
    { N_ ("Readings"), OQC_COLUMN_NUMBER },      { N_ ("Mean"), OQC_COLUMN_NUMBER },
    { N_ ("Cpk"), OQC_COLUMN_NUMBER },           { N_ ("Ppk"), OQC_COLUMN_NUMBER },
    { N_ ("Out of limits"), OQC_COLUMN_NUMBER }, { NULL },
  };

  self->fractions =
      oqc_exhibit_new_control (_ ("Units that failed at first, by lot"), &part->p, part->lots, "%");
  self->pareto = show_defects (part, profile);
  self->suppliers = list_suppliers (part);
  self->capability = oqc_listing_new (columns);
  self->means = g_ptr_array_new_with_free_func (oqc_exhibit_unref);
  self->ranges = g_ptr_array_new_with_free_func (oqc_exhibit_unref);
  self->readings = g_ptr_array_new_with_free_func (oqc_exhibit_unref);
  self->moving_ranges = g_ptr_array_new_with_free_func (oqc_exhibit_unref);
  for (guint i = 0; i < part->measurements->len; i++)
    {
      g_autofree char *name = name_measurement (part, part->measurements->pdata[i]);

      add_measurement (self, name, part->measurements->pdata[i]);
    }
  self->signals = list_signals (self, part);
}

typedef struct
{
  const OqcProfile *profile;
  GArray *marks;
} Marking;

static void
add_mark (gpointer data, const OqcPlaceRow *row)
{
  Marking *marking = data;
  OqcMapMark mark = { row->x, row->y, oqc_exhibit_is_grave (marking->profile, row->defect_class) };

  g_array_append_val (marking->marks, mark);
}

static gboolean
add_trend (OqcTrendBoard *self, OqcRecords *records, const OqcTrendFilter *filter, GError **error)
{
  g_autoptr (OqcTrend) trend = oqc_trend_load (records, filter, error);

  if (trend == NULL)
    return FALSE;
  self->yield = trend->yield;
  self->other_lots = trend->other_lots;
  if (trend->yield.units == 0)
    return TRUE;

  g_autoptr (OqcProfile) profile = oqc_profile_load (filter->part, NULL, NULL, NULL);
  g_autoptr (GArray) marks = g_array_new (FALSE, FALSE, sizeof (OqcMapMark));
  OqcPlaceSelection selection = { filter->part,    filter->supplier, filter->station,
                                  trend->first_at, trend->last_at,   filter->simulated };

  add_part (self, trend->parts->pdata[0], profile);
  if (!oqc_store_read_places (oqc_records_get_store (records), &selection, add_mark,
                              &(Marking){ profile, marks }, error))
    return FALSE;
  self->map = oqc_exhibit_new_map (profile, marks);
  return TRUE;
}

static const char *
unless_empty (const char *text)
{
  return *text != '\0' ? text : NULL;
}

static gboolean
check_day (const char *text, GError **error)
{
  g_autoptr (GTimeZone) utc = g_time_zone_new_utc ();
  g_autofree char *midnight = g_strconcat (text, "T00:00:00", NULL);
  g_autoptr (GDateTime) day = g_date_time_new_from_iso8601 (midnight, utc);

  return *text == '\0' || day != NULL
         || oqc_app_refuse (error, "“%s” is not a date. Write it like 2026-03-31.", text);
}

static gpointer
load_board (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcTrendBoard) self = g_new0 (OqcTrendBoard, 1);
  const char *from = arguments[OQC_TREND_FROM], *to = arguments[OQC_TREND_TO];

  for (gsize i = 0; i < G_N_ELEMENTS (self->choices); i++)
    self->choices[i] = g_ptr_array_new_with_free_func (g_free);
  if (!check_day (from, error) || !check_day (to, error))
    return NULL;
  if (*to != '\0' && g_strcmp0 (from, to) > 0)
    {
      oqc_app_refuse (error, "The first day is after the last. Swap them.");
      return NULL;
    }
  if (!oqc_store_read_origins (oqc_records_get_store (records), add_origin, self, error))
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (self->choices); i++)
    g_ptr_array_sort (self->choices[i], compare_choices);
  if (*arguments[OQC_TREND_PART] != '\0')
    {
      g_free (self->part);
      self->part = g_strdup (arguments[OQC_TREND_PART]);
    }
  if (*arguments[OQC_TREND_BENCH] != '\0')
    self->simulated = g_str_equal (arguments[OQC_TREND_BENCH], OQC_BENCH_SIMULATED);

  OqcTrendFilter filter = {
    .part = self->part,
    .supplier = unless_empty (arguments[OQC_TREND_SUPPLIER]),
    .station = unless_empty (arguments[OQC_TREND_STATION]),
    .from = unless_empty (from),
    .to = unless_empty (to),
    .simulated = self->simulated,
    .latest_readings = OQC_EXHIBIT_MOST_POINTS,
  };

  return self->part == NULL || add_trend (self, records, &filter, error) ? g_steal_pointer (&self)
                                                                         : NULL;
}

const OqcQueryKind oqc_trend_board_query = { load_board, free_board };
