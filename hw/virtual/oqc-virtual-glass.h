/* One unit's glass: how it is wired to the controller, and how it turns drive into light. */
#pragma once

#include "hw/virtual/oqc-virtual-faults.h"

typedef struct _OqcVirtualGlass OqcVirtualGlass;

/* @part and @faults must outlive it. @spread places the faults and sets the unevenness. */
OqcVirtualGlass *oqc_virtual_glass_new (const OqcVirtualPart *part, const OqcVirtualFaults *faults,
                                        GRand *spread);
/* Gives each row and column a current of its own. */
void oqc_virtual_glass_spread_lines (OqcVirtualGlass *self, GRand *spread);
void oqc_virtual_glass_free (OqcVirtualGlass *self);

/* Returns: the pixels' current, where 1 is a good glass all on under the datasheet's init. */
double oqc_virtual_glass_get_load (OqcVirtualGlass *self, const OqcVirtualChip *chip);
/* Returns: a full pixel's drive, where 1 is that under the datasheet's init. */
double oqc_virtual_glass_get_full_drive (OqcVirtualGlass *self, const OqcVirtualChip *chip);
/* @supply: 1 for a new unit whose drivers are well fed. Returns: (transfer full): the light. */
OqcFrame *oqc_virtual_glass_render (OqcVirtualGlass *self, const OqcVirtualChip *chip,
                                    double supply);
/* Returns: the mean light in a round spot at the middle of the glass. */
OqcVirtualLight oqc_virtual_glass_measure (OqcVirtualGlass *self, const OqcVirtualChip *chip,
                                           double supply);
