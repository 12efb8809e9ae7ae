/* Which units of a lot make its sample. */
#pragma once

#include "app/sampling/oqc-pick.h"
#include "app/station/oqc-lot.h"

typedef struct
{
  guint sample;       /* from 1 in the order drawn */
  guint position;     /* in the lot or its list of serials, from 1 */
  const char *serial; /* the lot's; NULL if it has no list, and then @place says where it lies */
  OqcPlace place;
} OqcPick;

/* A lot of the standard "100" is taken as it comes, so its list is empty.
 * Returns: (transfer full) (element-type OqcPick): in the order drawn. */
GArray *oqc_picks_list (const OqcLot *lot);
/* Returns: (transfer full): "box 1, tray 4, pocket 17", or the serial number. */
char *oqc_pick_describe (const OqcPick *pick);
/* Returns: (transfer full) (nullable): the same for the lot's @sample-th unit, if it is picked. */
char *oqc_picks_describe_sample (const OqcLot *lot, guint sample);
