/* A try that is cut short has no verdict, but what it had found is not forgotten: otherwise
 * stopping would be a way to take back a defect without an engineer. */
#pragma once

#include "app/station/oqc-lot.h"

/* Returns: (transfer none) (nullable): the latest try of @sample that has a defect to carry over.
 */
const OqcUnit *oqc_carry_over_find (const OqcLot *lot, guint sample);
/* If @unit is about to be its sample's first verdict, adds those defects to it, and so fails it. */
void oqc_carry_over_apply (const OqcLot *lot, OqcUnit *unit);
