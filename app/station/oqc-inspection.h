/* The flow of a lot's inspection, unit by unit. Every call blocks on hardware or the database, so a
 * window makes them on a worker thread; one thread at a time. */
#pragma once

#include "app/station/oqc-equipment.h"
#include "app/station/oqc-records.h"

typedef struct _OqcInspection OqcInspection;

typedef struct
{
  const char *serial;         /* NULL or empty for a module without one */
  const char *operator_name;  /* or a badge; NULL for whoever opened the lot */
  guint retest_sample;        /* 0 for the next unit; else a judged unit, whose verdict stands */
  guint expected_sample;      /* unless 0, the unit that the operator was told to seat */
  const char *serial_pattern; /* NULL or empty for any; else a regular expression for all of it */
} OqcUnitRequest;

/* What was wrong with the module that was offered. */
typedef enum
{
  OQC_REFUSAL_NONE,
  OQC_REFUSAL_MALFORMED,
  OQC_REFUSAL_DUPLICATE,
  OQC_REFUSAL_NOT_IN_LOT,
  OQC_REFUSAL_OTHER_UNIT, /* it may be of the lot, but another one is next */
} OqcRefusal;

/* Starts or resumes the lot called @lot_name: claims it, connects the bench, makes it safe and
 * checks for what oqc-obstacles.h names. @records and @equipment must outlive the inspection.
 * Returns: (transfer full) */
OqcInspection *oqc_inspection_new (OqcRecords *records, OqcEquipment *equipment,
                                   const char *lot_name, GError **error);
void oqc_inspection_free (OqcInspection *self);

/* Returns: (transfer none): the lot as last committed; replaced by each unit. */
OqcLot *oqc_inspection_get_lot (OqcInspection *self);
/* Takes in what was decided about the lot meanwhile, as each unit does before it begins. */
gboolean oqc_inspection_refresh (OqcInspection *self, GError **error);

/* Takes a unit from the cosmetic check to its committed record; the module is powered down on every
 * way out. Cancelling aborts the unit. A unit that ends as neither pass nor fail is the next unit
 * again: an incomplete one with run->seems_absent is to be reseated. One whose attention check was
 * missed gets another, if @inspector can count dots.
 * Returns: (transfer full): the stored unit, whatever its outcome. NULL means that there is no
 *   verdict to show: the request was refused, the bench cannot be reached or saving failed. */
OqcUnit *oqc_inspection_run_unit (OqcInspection *self, const OqcUnitRequest *request,
                                  const OqcInspector *inspector, GCancellable *cancellable,
                                  GError **error);

/* The same for a unit outside any lot. */
OqcUnit *oqc_inspection_run_alone (OqcRecords *records, OqcEquipment *equipment,
                                   OqcProfile *profile, const OqcUnitRequest *request,
                                   const OqcInspector *inspector, GCancellable *cancellable,
                                   GError **error);

/* Returns: why the last oqc_inspection_run_unit() refused the module, if it did. */
OqcRefusal oqc_inspection_get_refusal (OqcInspection *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcInspection, oqc_inspection_free)
