/* What an operator is told of a lot before its first unit. Texts are plain and (transfer full). */
#pragma once

#include "app/station/oqc-picks.h"
#include "app/station/oqc-records.h"

/* TRUE if the datasheet sets conditions for the room, and none have been recorded for @lot. */
gboolean oqc_briefing_wants_conditions (const OqcLot *lot);

/* Returns: a line on each class's severity, and why it has it; one line if all are alike. */
char *oqc_briefing_describe_severity (const OqcLot *lot);
/* On the worker. Returns: (nullable): a class that is discontinued for the part and supplier of
 *   @lot. */
char *oqc_briefing_find_suspended_class (OqcRecords *records, const OqcLot *lot,
                                         gboolean simulated);
/* @suspended_class is nullable. Returns: (nullable): why only an engineer can let @lot go on. */
char *oqc_briefing_describe_stop (const OqcLot *lot, const char *suspended_class);
/* Returns: (nullable): what its verdicts will not cover, one to a line. @untested is nullable. */
char *oqc_briefing_describe_caveats (const OqcLot *lot, const char *untested);
/* Returns: what the datasheet asks of the room. */
char *oqc_briefing_describe_room (const OqcProfile *profile);
/* Returns: (nullable): the latest reading of the room, with who took it and when. */
char *oqc_briefing_describe_reading (const OqcLot *lot);

/* One stop on the way through a lot's packing: a tray, or where there are none a single unit. */
typedef struct
{
  char *title;     /* "Box 1, tray 4", "No. 871" or a serial number */
  char *summary;   /* all of it in words */
  guint n_pockets; /* that hold a module; 0 if it is no tray */
  GArray *picks;   /* of OqcPick, by pocket; at least one. Their serials are @lot's */
} OqcPickGroup;

/* Returns: (transfer full) (element-type OqcPickGroup): in the order packed, so that each tray is
 *   opened once; serial numbers in the order drawn. Empty if units are taken as they come. */
GPtrArray *oqc_briefing_group_picks (const OqcLot *lot);
