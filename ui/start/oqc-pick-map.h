/* Which modules to draw: trays with the units' numbers in their pockets, or else a list. */
#pragma once

#include "app/station/oqc-lot.h"

#include <adwaita.h>

#define OQC_TYPE_PICK_MAP (oqc_pick_map_get_type ())
G_DECLARE_FINAL_TYPE (OqcPickMap, oqc_pick_map, OQC, PICK_MAP, GtkBox)

/* Also scrolls to the unit that is next, unless that is the first. */
void oqc_pick_map_show (OqcPickMap *self, const OqcLot *lot);
/* @pages is negative for up. */
void oqc_pick_map_scroll (OqcPickMap *self, int pages);
