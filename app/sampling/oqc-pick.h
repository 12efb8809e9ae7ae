/* Which units of a lot to draw, and where they lie in its packing.
 *
 * Lots store only the seed, so the method must never change. It is a Fisher-Yates shuffle of the
 * list 0 .. N - 1. For i = 0, 1, ...:
 *
 *   h = SHA-256 of the ASCII text "oqc-pick:SEED:I", both in decimal, as a big-endian number
 *   swap the entries i and i + h mod (N - i); entry i is then the position drawn */
#pragma once

#include "sequences/oqc-profile.h"

/* All from 1, and 0 where the packing does not say. */
typedef struct
{
  guint box, tray, pocket;
  guint row, column; /* of that pocket in its tray */
  guint unit;        /* counted through the whole lot; always known */
} OqcPlace;

/* Draws @count units, or the whole lot if that is fewer. A larger @count only extends the list.
 * Returns: (transfer full): guint positions from 0, in the order drawn. */
GArray *oqc_pick_draw (guint32 seed, guint lot_size, guint count);

/* Positions fill a tray row by row, then a box tray by tray. */
OqcPlace oqc_pick_locate (const OqcPacking *packing, guint position);

/* Returns: (transfer full): "box 2, tray 7, pocket 31", or "unit 871" without a packing. */
char *oqc_place_describe (const OqcPlace *place);
