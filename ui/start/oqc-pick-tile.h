/* One tray of the pick list, or one unit of it. */
#pragma once

#include "app/model/oqc-briefing.h"

#include <adwaita.h>

#define OQC_TYPE_PICK_TILE (oqc_pick_tile_get_type ())
G_DECLARE_FINAL_TYPE (OqcPickTile, oqc_pick_tile, OQC, PICK_TILE, GtkBox)

void oqc_pick_tile_show (OqcPickTile *self, const OqcLot *lot, const OqcPickGroup *group);
