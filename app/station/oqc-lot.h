/* A lot as it stands in the records. Read-only once loaded, and reference counted, so threads may
 * share it. Times are UTC, as ISO 8601 text. */
#pragma once

#include "app/quality/oqc-tally.h"
#include "app/station/oqc-conditions.h"
#include "app/station/oqc-unit.h"

/* What is to become of a lot. People decide that, and it never changes the verdict. */
typedef enum
{
  OQC_DISPOSITION_PENDING,  /* the verdict is open */
  OQC_DISPOSITION_RELEASED, /* accepted */
  OQC_DISPOSITION_WITHHELD, /* rejected */
  OQC_DISPOSITION_ON_HOLD,  /* whatever the verdict */
  OQC_DISPOSITION_CONCESSION,
  OQC_DISPOSITION_RESUBMITTED,
} OqcDisposition;

/* A verdict that the lot has had. It has more than one only if a result was voided. */
typedef struct
{
  OqcVerdict verdict;
  const char *at;
} OqcDecision;

typedef struct
{
  const char *id;
  const char *name; /* NAME@STATION, if another station has a lot of its given name */
  const char *given_name;
  const char *supplier; /* "" if none was named */
  const char *operator_name;
  const char *station_name;
  gboolean is_foreign; /* another station opened it */
  const char *opened_at;
  const char *standard;  /* "105e", "1916" or "100" */
  const char *resubmits; /* nullable: the name of the rejected lot that this is, once more */
  guint resubmits_size;  /* of that lot */
  guint size;
  guint32 seed;        /* of the pick list, and of the virtual bench's modules */
  gboolean in_history; /* it counts for switching */
  gboolean settled;    /* it is known whether it is simulated; else its first try settles that */
  gboolean simulated;
  OqcProfile *profile; /* as it was when the lot was opened */

  GPtrArray *serials; /* of text: all of the lot's, as listed; empty if there is no list */
  GArray *conditions; /* of OqcConditions, oldest first */
  GPtrArray *events;  /* of OqcEvent, oldest first: the lot's audit trail */

  /* Of OqcEvent: holds on the lots that this one resubmits, given at another station meanwhile. */
  GPtrArray *former_holds;

  gboolean plan_is_fixed;   /* by the first verdict; until then it follows the switching rules */
  const char *discontinued; /* nullable, and only until then: why no inspection may start */
  GArray *tallies;          /* of OqcTally, the gravest class first */
  OqcVerdict verdict;
  GArray *decisions;      /* of OqcDecision, oldest first */
  const char *decided_at; /* NULL while open */
  GPtrArray *units;       /* of OqcUnit: every finished try; a unit's are in order */
  guint sample_size;      /* how many units to draw */
  guint next_sample;      /* the unit to inspect next; 0 if there is none left to inspect */

  const char *digest; /* 64 hex digits: of the hash chain, up to the lot's latest record */
  gboolean altered;   /* one of its records does not match the chain */

  /*< private >*/
  const char *stamp;    /* tells when another program has added to it */
  GStringChunk **texts; /* a counted box that owns the texts above; later states share it */
  GHashTable *counted;  /* from a sample to its OqcUnit */
} OqcLot;

/* A line of the list of lots. */
typedef struct
{
  char *name;
  char *part;
  char *supplier;
  char *operator_name;
  char *opened_at;
  char *station_name;
  guint size;
  gboolean simulated, is_foreign, clashes;
  OqcVerdict verdict;
  OqcDisposition disposition;
} OqcLotSummary;

OqcLot *oqc_lot_ref (OqcLot *self);
void oqc_lot_unref (OqcLot *self);

/* @standard may be NULL for the profile's.
 * Returns: (transfer full) (element-type OqcTally): the plan of each class of @profile. */
GArray *oqc_lot_plan_classes (const OqcProfile *profile, const char *standard, guint size,
                              OqcSeverity severity, GError **error);

/* Returns: (transfer none) (nullable): the try whose verdict counts for @sample. */
const OqcUnit *oqc_lot_find_counted (const OqcLot *self, guint sample);
/* Returns: (transfer none) (nullable): the try after which @sample was to be reseated. */
const OqcUnit *oqc_lot_find_reseat (const OqcLot *self, guint sample);
/* Returns: how many units have a verdict that counts. */
guint oqc_lot_count_inspected (const OqcLot *self);
/* @out_why: (optional) (transfer none): the reason that one of them gives.
 * Returns: on how many counted units the profile's step at @position was "not tested". */
guint oqc_lot_count_untested (const OqcLot *self, guint position, const char **out_why);
gboolean oqc_lot_has_waived (const OqcLot *self, const OqcStep *step);
/* An optional step is left out by a bench that cannot do it, so it may test nothing.
 * Returns: (transfer full): "icc, all-on", or "": the steps that are neither that nor waived, nor
 * @except, which is nullable. */
char *oqc_lot_name_steps_left (const OqcLot *self, const OqcStep *except);
/* Returns: (transfer full): one sentence on why the lot has its verdict. */
char *oqc_lot_explain_verdict (const OqcLot *self);

/* @out_cause: (optional) (transfer none): the event that brought it about, or NULL. */
OqcDisposition oqc_lot_get_disposition (const OqcLot *self, const OqcEvent **out_cause);
/* These words are part of the JSON, the CSV and the SQL views. */
const char *oqc_disposition_to_string (OqcDisposition disposition);
OqcDisposition oqc_disposition_from_string (const char *text);
gboolean oqc_disposition_may_ship (OqcDisposition disposition);
/* By its disposition, unless its records were altered. */
gboolean oqc_lot_may_ship (const OqcLot *self);

/* Whether two states of one lot have the same name and records. */
gboolean oqc_lot_is_as (const OqcLot *self, const OqcLot *other);
/* Also if it is on hold. */
gboolean oqc_lot_is_conceded (const OqcLot *self);
/* Whether another station has a lot of the same given name. */
gboolean oqc_lot_clashes (const OqcLot *self);
/* A lot is inspected, voided and resubmitted only where it was opened, so that stations which are
 * apart cannot each give it a verdict. */
gboolean oqc_lot_check_own (const OqcLot *self, GError **error);

/* Returns: (transfer none) (nullable): the latest reading, if it is outside the datasheet's
 * conditions and not waived. */
const OqcConditions *oqc_lot_find_unmet_conditions (const OqcLot *self);

/* Returns: (transfer full) */
OqcLotSummary *oqc_lot_summarize (const OqcLot *self);
void oqc_lot_summary_free (OqcLotSummary *self);

/* The rest is for building a lot. */

OqcLot *oqc_lot_new (void);
/* Returns: (transfer none) (nullable): a copy of @text that lives as long as the lot. */
const char *oqc_lot_keep_text (OqcLot *self, const char *text);
/* Returns: (transfer full): a lot to go on building, which leaves @self as it is. */
OqcLot *oqc_lot_copy (const OqcLot *self);
/* Adds a try, and sets unit->counts. */
void oqc_lot_add_unit (OqcLot *self, OqcUnit *unit);
void oqc_lot_add_decision (OqcLot *self, OqcVerdict verdict, const char *at);
/* Sets the verdict, the sample size and the next sample from the tallies and the units. */
void oqc_lot_update (OqcLot *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcLot, oqc_lot_unref)
