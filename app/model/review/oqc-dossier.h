/* All that is shown of one lot, or of one of its units. */
#pragma once

#include "app/model/review/oqc-engineer-action.h"
#include "app/model/review/oqc-exhibit.h"
#include "app/model/review/oqc-listing.h"
#include "app/model/review/oqc-query.h"

typedef struct
{
  OqcLot *lot;
  GPtrArray *warnings; /* of text: what a reader must not miss */
  OqcListing *plan, *units, *events;
  OqcExhibit *pareto, *map, *risk;
  GPtrArray *histograms; /* of OqcExhibit */
} OqcLotDossier;

/* Takes the lot's name or id. */
extern const OqcQueryKind oqc_lot_dossier_query;

typedef struct
{
  OqcLot *lot; /* NULL outside any */
  OqcProfile *profile;
  guint sample;
  guint previous, next; /* the nearest units that were tried, or 0 */
  GPtrArray *tries;     /* of OqcUnit: the one that counts, and then the others in order */
  GHashTable *photos;   /* from an OqcFinding to the GBytes of its JPEG */
} OqcUnitDossier;

/* Takes the lot's name and the unit's number, or a try's id and OQC_OUTSIDE_ANY_LOT. */
extern const OqcQueryKind oqc_unit_dossier_query;

/* Whether @deed suits the state of @lot. The records have the last word when it is signed. */
gboolean oqc_dossier_offers (const OqcLot *lot, OqcDeed deed);
gboolean oqc_dossier_offers_void (const OqcLot *lot, const OqcUnit *unit);
/* Returns: (transfer full): what only the station of a foreign @lot can do. */
char *oqc_dossier_say_where (const OqcLot *lot);
