#include "app/model/review/oqc-review-lists.h"

#include "app/model/review/oqc-review-words.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lot-facts.h"
#include "db/oqc-store-search.h"

const OqcColumn oqc_lot_columns[] = {
  { N_ ("Lot"), OQC_COLUMN_WIDE, 12 },
  { N_ ("Verdict"), OQC_COLUMN_TAG, 10 },
  { N_ ("Bench"), OQC_COLUMN_TAG, 10 },
  { N_ ("Disposition"), OQC_COLUMN_TAG, 12 },
  { N_ ("Module"), OQC_COLUMN_WIDE, 20 },
  { N_ ("Supplier"), OQC_COLUMN_WIDE, 8 },
  { N_ ("Size"), OQC_COLUMN_NUMBER, 5 },
  { N_ ("Operator"), OQC_COLUMN_WIDE, 7 },
  { N_ ("Opened"), OQC_COLUMN_TEXT, 15 },
  { N_ ("Station"), OQC_COLUMN_WIDE, 7, TRUE },
  { NULL },
};

const OqcColumn oqc_serial_columns[] = {
  { N_ ("Serial number"), OQC_COLUMN_WIDE, 16 },
  { N_ ("Lot"), OQC_COLUMN_WIDE, 12 },
  { N_ ("Unit"), OQC_COLUMN_NUMBER, 4 },
  { N_ ("Result"), OQC_COLUMN_TAG, 14 },
  { N_ ("Bench"), OQC_COLUMN_TAG, 10 },
  { N_ ("Counts"), OQC_COLUMN_TAG, 12 },
  { N_ ("Module"), OQC_COLUMN_WIDE, 20 },
  { N_ ("When"), OQC_COLUMN_TEXT, 15 },
  { NULL },
};

const OqcColumn oqc_event_columns[] = {
  { N_ ("When"), OQC_COLUMN_TEXT, 15 }, { N_ ("Who"), OQC_COLUMN_TEXT, 12 },
  { N_ ("What"), OQC_COLUMN_WIDE, 36 }, { N_ ("Reason"), OQC_COLUMN_WIDE, 20 },
  { N_ ("Lot"), OQC_COLUMN_TEXT, 13 },  { NULL },
};

static const OqcColumn lot_event_columns[] = {
  { N_ ("When"), OQC_COLUMN_TEXT },
  { N_ ("Who"), OQC_COLUMN_TEXT },
  { N_ ("What"), OQC_COLUMN_WIDE },
  { N_ ("Reason"), OQC_COLUMN_WIDE },
  { NULL },
};

const OqcColumn oqc_unit_columns[] = {
  { N_ ("Unit"), OQC_COLUMN_NUMBER, 4 },
  { N_ ("Try"), OQC_COLUMN_NUMBER, 3 },
  { N_ ("Serial number"), OQC_COLUMN_TEXT, 16 },
  { N_ ("Result"), OQC_COLUMN_TAG, 12 },
  { N_ ("Counts"), OQC_COLUMN_TAG, 12 },
  { N_ ("Findings"), OQC_COLUMN_WIDE, 20 },
  { N_ ("Operator"), OQC_COLUMN_TEXT, 10 },
  { N_ ("When"), OQC_COLUMN_TEXT, 15 },
  { NULL },
};

static void
add_word (OqcListing *listing, OqcWord word)
{
  oqc_listing_add (listing, word.text, word.style);
}

static void
offer_lot (OqcListing *listing, const OqcLotSummary *lot, gboolean names_station)
{
  OqcWord verdict = oqc_review_words_verdict (lot->verdict);
  OqcWord bench = oqc_review_words_bench (lot->simulated);
  OqcWord disposition = oqc_review_words_disposition (lot->disposition);
  g_autofree char *size = g_strdup_printf ("%u", lot->size);
  g_autofree char *opened = oqc_review_words_time (lot->opened_at);
  const char *station = names_station ? lot->station_name : NULL;

  if (!oqc_listing_offer (listing,
                          (const char *[]){ lot->name, verdict.text, bench.text, disposition.text,
                                            lot->part, lot->supplier, size, lot->operator_name,
                                            opened, station, NULL }))
    return;
  oqc_listing_begin_row (listing, lot->name, 0);
  oqc_listing_add (listing, lot->name, "value");
  add_word (listing, verdict);
  add_word (listing, bench);
  add_word (listing, disposition);
  oqc_listing_add (listing, lot->part, NULL);
  oqc_listing_add (listing, lot->supplier, NULL);
  oqc_listing_add (listing, size, NULL);
  oqc_listing_add (listing, lot->operator_name, NULL);
  oqc_listing_add_time (listing, lot->opened_at);
  oqc_listing_add (listing, station, NULL);
}

/* The search is not SQL's, as it goes by translated words and local times. It reads on to the end,
 * since the lot of that very name may be the oldest. */
static gpointer
load_lots (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcListing) listing = oqc_listing_new_page (oqc_lot_columns, arguments);
  g_autofree char *last = NULL;
  gboolean has_others;

  if (!oqc_store_has_foreign_lots (oqc_records_get_store (records), &has_others, error))
    return NULL;
  while (!listing->has_more || *listing->search != '\0')
    {
      OqcLotSelection page = { .most = OQC_LISTING_PAGE + 1, .after = last };
      g_autoptr (GPtrArray) lots = oqc_records_list_lots (records, &page, error);

      if (lots == NULL)
        return NULL;
      for (guint i = 0; i < lots->len; i++)
        offer_lot (listing, lots->pdata[i], has_others);
      if (lots->len < page.most)
        break;
      g_free (last);
      last = g_strdup (((const OqcLotSummary *) lots->pdata[lots->len - 1])->name);
    }
  return g_steal_pointer (&listing);
}

const OqcQueryKind oqc_lots_query = { load_lots, oqc_listing_free };

static void
add_event (OqcListing *listing, const OqcEvent *event)
{
  oqc_listing_begin_row (listing, event->lot_name, 0);
  oqc_listing_add_time (listing, event->at);
  oqc_listing_add (listing, event->person, NULL);
  oqc_listing_take (listing, oqc_review_words_event (event), NULL);
  oqc_listing_add (listing, event->reason, NULL);
}

/* Returns: whether the page wants more. */
static gboolean
offer_event (gpointer data, const OqcEvent *event)
{
  OqcListing *listing = data;
  g_autofree char *when = oqc_review_words_time (event->at);
  g_autofree char *what = oqc_review_words_event (event);

  if (oqc_listing_offer (listing, (const char *[]){ when, event->person, what, event->reason,
                                                    event->lot_name, NULL }))
    {
      add_event (listing, event);
      oqc_listing_add (listing, event->lot_name, "value");
    }
  return !listing->has_more;
}

static gpointer
load_events (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcListing) listing = oqc_listing_new_page (oqc_event_columns, arguments);

  return oqc_records_visit_events (records, offer_event, listing, error)
             ? g_steal_pointer (&listing)
             : NULL;
}

const OqcQueryKind oqc_events_query = { load_events, oqc_listing_free };

OqcListing *
oqc_review_list_lot_events (const OqcLot *lot)
{
  OqcListing *listing = oqc_listing_new (lot_event_columns);

  for (guint i = lot->events->len; i-- > 0;)
    add_event (listing, lot->events->pdata[i]);
  return listing;
}

static void
add_hit (gpointer listing, const OqcSerialHitRow *hit)
{
  gboolean was_tried = hit->outcome != NULL;

  if (hit->lot_name != NULL)
    oqc_listing_begin_row (listing, hit->lot_name, hit->sample);
  else
    oqc_listing_begin_row (listing, hit->try_id, OQC_OUTSIDE_ANY_LOT);
  oqc_listing_add (listing, hit->serial, "value");
  oqc_listing_add (listing, hit->lot_name != NULL ? hit->lot_name : _ ("Outside any lot"),
                   hit->lot_name != NULL ? NULL : "dim-label");
  oqc_listing_take (listing, hit->sample > 0 ? g_strdup_printf ("%u", hit->sample) : NULL, NULL);
  add_word (listing, was_tried ? oqc_review_words_outcome (oqc_outcome_from_string (hit->outcome))
                               : (OqcWord){ _ ("Not inspected"), "plain" });
  add_word (listing, oqc_review_words_bench (hit->simulated));
  add_word (listing, hit->sample > 0 ? oqc_review_words_weight (hit->counts, hit->voided)
                                     : (OqcWord){ "", "faint" });
  oqc_listing_add (listing, hit->part, NULL);
  oqc_listing_add_time (listing, hit->at);
}

static gpointer
load_serials (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcListing) listing = oqc_listing_new (oqc_serial_columns);
  /* Stored serials are trimmed and composed. */
  g_autofree char *text =
      arguments[0] != NULL ? g_utf8_normalize (arguments[0], -1, G_NORMALIZE_NFC) : NULL;

  if (text != NULL && *g_strstrip (text) != '\0'
      && !oqc_store_find_serials (oqc_records_get_store (records), text, OQC_MOST_SERIAL_HITS,
                                  add_hit, listing, error))
    return NULL;
  return g_steal_pointer (&listing);
}

/* A failure only leaves the search slower, and the next one tries again. */
static gboolean
index_serials (OqcRecords *records)
{
  gboolean more = FALSE;

  return oqc_store_index_serials (oqc_records_get_store (records), &more, NULL) && more;
}

const OqcQueryKind oqc_serials_query = { load_serials, oqc_listing_free, index_serials };

OqcListing *
oqc_review_list_units (const OqcLot *lot)
{
  g_autoptr (GPtrArray) tries = oqc_lot_list_tries (lot);
  OqcListing *listing = oqc_listing_new (oqc_unit_columns);

  for (guint i = 0; i < tries->len; i++)
    {
      const OqcUnit *unit = tries->pdata[i];

      oqc_listing_begin_row (listing, lot->name, unit->sample);
      oqc_listing_add_count (listing, unit->sample);
      oqc_listing_add_count (listing, unit->try_number);
      oqc_listing_add (listing, unit->serial, NULL);
      add_word (listing, oqc_review_words_outcome (unit->run->outcome));
      add_word (listing, oqc_review_words_weight (unit->counts, unit->voided != NULL));
      oqc_listing_take (listing, oqc_review_words_findings (unit->run), NULL);
      oqc_listing_add (listing, unit->operator_name, NULL);
      oqc_listing_add_time (listing, unit->started_at);
    }
  return listing;
}
