/* Asking an engineer to clear what stops a lot: a hold first, then a suspension, then the rest. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <gtk/gtk.h>

typedef struct
{
  const OqcLot *lot;
  const char *suspended_class; /* nullable */
  const GPtrArray *obstacles;  /* nullable; of OqcObstacle */
} OqcClearance;

/* Returns: (transfer full): all of it, one to a line. */
char *oqc_clearance_describe (const OqcClearance *self);
/* Returns: (transfer none): the label of the button that asks, with a mnemonic. */
const char *oqc_clearance_get_verb (const OqcClearance *self);
/* Once the engineer has signed, @station looks again. */
void oqc_clearance_ask (const OqcClearance *self, GtkWidget *parent, OqcStationModel *station);
