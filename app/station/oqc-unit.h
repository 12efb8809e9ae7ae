/* One try at one unit. Read-only once stored, and reference counted, so threads may share it. Times
 * are UTC, as ISO 8601 text. */
#pragma once

#include "app/station/oqc-event.h"
#include "sequences/oqc-run.h"

/* An instrument on the bench, as it stood when the try began. */
typedef struct
{
  char *role;     /* "supply", "meter" or "light-meter" */
  char *identity; /* maker, model and serial number, as a reading names it */
  char *serial;   /* or the name of a meter whose readings are typed in */
  char *due;      /* the last day of its calibration, "2027-03-31"; NULL if none is on record */
  gboolean overdue;
} OqcInstrumentUse;

typedef struct
{
  char *id;
  guint sample;     /* from 1 in the order drawn; 0 outside a lot */
  guint try_number; /* from 1 */
  char *serial;     /* nullable */
  char *operator_name;
  char *fixture; /* its name */
  char *started_at, *finished_at;
  gboolean simulated;
  gboolean counts;        /* it is the unit's first pass or fail that is not voided */
  OqcEvent *voided;       /* nullable */
  GPtrArray *instruments; /* of OqcInstrumentUse */
  OqcRun *run;
} OqcUnit;

OqcUnit *oqc_unit_new (void);
OqcUnit *oqc_unit_ref (OqcUnit *self);
void oqc_unit_unref (OqcUnit *self);

/* Appends to a list of OqcInstrumentUse. Returns: (transfer none): with no due date. */
OqcInstrumentUse *oqc_instrument_list_add (GPtrArray *list, const char *role, const char *identity,
                                           const char *serial);
/* Returns: (transfer full): an empty list that owns its OqcInstrumentUse. */
GPtrArray *oqc_instrument_list_new (void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcUnit, oqc_unit_unref)
