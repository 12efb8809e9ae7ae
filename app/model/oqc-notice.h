/* What the station has to tell the operator: what happened, why, and what to do next. */
#pragma once

#include "app/station/oqc-inspection.h"

typedef enum
{
  OQC_NOTICE_READY,
  OQC_NOTICE_WORKING,
  OQC_NOTICE_PASS,
  OQC_NOTICE_FAIL,
  OQC_NOTICE_RESEAT,
  OQC_NOTICE_STOPPED,
  OQC_NOTICE_REFUSED, /* the unit was not started, or its answers were not taken */
  OQC_NOTICE_TROUBLE, /* with the bench or the records; never with the module */
  OQC_N_NOTICE_KINDS,
} OqcNoticeKind;

/* Plain text, never markup. */
typedef struct
{
  OqcNoticeKind kind;
  char *heading;
  char *detail;  /* may be "" */
  char *advice;  /* may be "" */
  char *caveats; /* may be ""; what a verdict does not cover, one to a line */
} OqcNotice;

/* Each returns (transfer full). */
OqcNotice *oqc_notice_new (OqcNoticeKind kind, const char *heading, const char *detail,
                           const char *advice);
/* Before the first unit that this station takes from @lot. @untested is nullable: what the bench
 * leaves out. */
OqcNotice *oqc_notice_new_for_lot (const OqcLot *lot, const char *untested);
/* For a committed @unit; @lot includes it. It is @unattended if a question timed out. */
OqcNotice *oqc_notice_new_for_unit (const OqcLot *lot, const OqcUnit *unit, gboolean unattended);
/* For a unit that left no verdict. */
OqcNotice *oqc_notice_new_for_unit_error (const GError *error, OqcRefusal refusal);

/* @flaws is nullable: the titles of those that were ticked when the unit was stopped. */
void oqc_notice_add_unrecorded (OqcNotice *self, const char *flaws);

void oqc_notice_free (OqcNotice *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcNotice, oqc_notice_free)
