/* The switching rules, applied to the records. Real and simulated lots have histories of their own.
 */
#pragma once

#include "app/quality/oqc-switching.h"
#include "app/station/oqc-people.h"

typedef struct
{
  const OqcProfile *profile;
  const char *supplier; /* "" for none named */
  gboolean simulated;
} OqcSource;

/* How one class of one part from one supplier stands. */
typedef struct
{
  char *part, *supplier, *defect_class;
  gboolean simulated;
  OqcRegime regime;
  char *why;
  char *offer; /* nullable: the grounds on which an engineer may consent to @offered */
  OqcRegime offered;
} OqcStanding;

/* Returns: (transfer full) (element-type OqcStanding): one for each class of the profile. */
GPtrArray *oqc_history_assess (OqcRecords *records, const OqcSource *source, GError **error);
/* The same for every part and supplier that has a lot or an order. */
GPtrArray *oqc_history_assess_all (OqcRecords *records, GError **error);

/* Orders @regime for @defect_class, or with NULL for every class that does not have it. */
gboolean oqc_history_order (OqcRecords *records, const OqcEngineer *engineer,
                            const OqcSource *source, const char *defect_class, OqcRegime regime,
                            const char *reason, GError **error);

/* Sets the tallies of @lot, which is being built, to the plan that it would get now, and sets
 * lot->discontinued. */
gboolean oqc_history_plan_lot (OqcRecords *records, OqcLot *lot, gboolean simulated,
                               GError **error);
/* Fails with OQC_APP_ERROR_NEEDS_ENGINEER while a class of the lot's source is discontinued. */
gboolean oqc_history_check_continued (OqcRecords *records, const OqcLot *lot, gboolean simulated,
                                      GError **error);
/* Fails if @source names no supplier, while one of its part is tightened or discontinued. */
gboolean oqc_history_check_named (OqcRecords *records, const OqcSource *source, GError **error);

/* A desk may lack the file of a part that the line inspects; its latest lot's profile then serves.
 * So it does while the file has a mistake: open lots go on by their stored profile, and an engineer
 * must still be able to stop them. Returns: (transfer full) */
OqcProfile *oqc_history_load_profile (OqcRecords *records, const char *part, GError **error);
