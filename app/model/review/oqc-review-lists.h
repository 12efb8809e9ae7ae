/* The long lists of the review. Each query's answer is an OqcListing. */
#pragma once

#include "app/model/review/oqc-listing.h"
#include "app/model/review/oqc-query.h"

extern const OqcColumn oqc_lot_columns[], oqc_serial_columns[], oqc_event_columns[],
    oqc_unit_columns[];

/* Newest first. They take the arguments of oqc_listing_new_page(). */
extern const OqcQueryKind oqc_lots_query;
extern const OqcQueryKind oqc_events_query;

#define OQC_MOST_SERIAL_HITS 100
/* Takes a serial number or a part of one; with none, the list is empty. */
extern const OqcQueryKind oqc_serials_query;

/* Each returns (transfer full). */
OqcListing *oqc_review_list_units (const OqcLot *lot);
OqcListing *oqc_review_list_lot_events (const OqcLot *lot);
