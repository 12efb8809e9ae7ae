/* An inspector for the virtual bench. It is told nothing of the faults: it compares the light of
 * the modelled glass with the intended picture, as a person would. */
#pragma once

#include "app/station/oqc-equipment.h"

/* @equipment is the in-process virtual bench, and must outlive the inspector. */
OqcInspector oqc_virtual_inspector_new (OqcEquipment *equipment);

/* @light is 8 bits deep.
 * Returns: (transfer none) (nullable): the name of the defect that it shows, or NULL for none. */
const char *oqc_virtual_inspector_compare (const OqcFrame *intended, const OqcFrame *light);
