/* What keeps a lot from being inspected on a bench, and what an engineer could waive of it. */
#pragma once

#include "app/station/oqc-decisions.h"
#include "app/station/oqc-equipment.h"

typedef struct
{
  OqcWaiverKind kind;
  char *subject; /* as oqc_decisions_waive() takes it */
  char *text;    /* a sentence */
} OqcObstacle;

/* @equipment is connected for the lot's profile.
 * Returns: (transfer full) (element-type OqcObstacle): those that have no waiver yet. */
GPtrArray *oqc_obstacles_list (OqcRecords *records, OqcEquipment *equipment, const OqcLot *lot,
                               GError **error);

/* Adds the bench's to @instruments, a list of OqcInstrumentUse, with their due dates. */
gboolean oqc_obstacles_list_instruments (OqcRecords *records, OqcEquipment *equipment,
                                         GPtrArray *instruments, GError **error);
/* Fails if there is an obstacle, or if the lot is on hold, discontinued or altered. */
gboolean oqc_obstacles_check (OqcRecords *records, OqcEquipment *equipment,
                              const GPtrArray *instruments, const OqcLot *lot, GError **error);

/* Returns: (transfer full): from each waived step's name to a note on who waived it and why. */
GHashTable *oqc_obstacles_map_waived_steps (const OqcLot *lot);
