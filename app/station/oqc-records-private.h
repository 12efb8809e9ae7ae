/* What the files of app/station/ share. */
#pragma once

#include "app/oqc-app-error.h"
#include "app/station/oqc-label.h"
#include "app/station/oqc-records.h"
#include "app/station/oqc-row-forms.h"
#include "db/oqc-store.h"

struct _OqcRecords
{
  OqcStore *store;
  OqcSiteTable *limits; /* nullable: as last read, since each unit needs them */
};

/* An OqcEventFunc for a list of OqcEvent. */
void oqc_records_collect_event (gpointer events, const OqcEventRow *row);
/* @subject is nullable. Returns: (transfer full) (element-type OqcEvent): oldest first. */
GPtrArray *oqc_records_find_events (OqcRecords *self, OqcEventKind kind, const char *subject,
                                    GError **error);
/* Adds @row to the audit trail as an event of @kind. Its reason, unless NULL, is checked. */
gboolean oqc_records_log (OqcRecords *self, OqcEventKind kind, const OqcEventRow *row,
                          GError **error);

/* Replaces *@lot if another program has added to it, or if its plan may have changed; its profile
 * stays the same object. A lot that is not settled is planned as @simulated says. */
gboolean oqc_records_refresh_lot (OqcRecords *self, OqcLot **lot, gboolean simulated,
                                  GError **error);
/* Gives @lot, which is being built, its digest and stamp as the records now stand. */
gboolean oqc_records_note_links (OqcRecords *self, OqcLot *lot, GError **error);
/* Stores the verdict of @after, a lot being built, if it is not that of @before. */
gboolean oqc_records_store_verdict (OqcRecords *self, const OqcLot *before, OqcLot *after,
                                    const char *attempt_id, GError **error);

/* Stores the @verdict of a lot that had one before a void. That rewrites the history, but only an
 * engineer ends a discontinuation, so one that this would lift is put on record. */
gboolean oqc_history_store_later_verdict (OqcRecords *records, const OqcLot *lot,
                                          const OqcVerdictRow *verdict, GError **error);

/* Keeps other programs from inspecting @lot, until it is released or this one ends. */
gboolean oqc_records_claim_lot (OqcRecords *self, const OqcLot *lot, GError **error);
void oqc_records_release_lot (OqcRecords *self, const OqcLot *lot);

/* What the begun @unit has found so far. It gets them if it is closed as aborted after a crash. */
gboolean oqc_records_keep_findings (OqcRecords *self, const OqcUnit *unit,
                                    const GPtrArray *findings, GError **error);

/* Each of these two replaces *@lot, which is NULL outside a lot, with the lot as it then stands. */

/* Stores that a try has begun, and sets its id, number and start.
 * If a transaction round it fails, the try has to be released. */
gboolean oqc_records_begin_unit (OqcRecords *self, OqcLot **lot, const OqcProfile *profile,
                                 OqcUnit *unit, GError **error);
/* Durably stores unit->run, whole or not at all, and with it the lot's plan if this is its first
 * verdict, and the lot's verdict if this unit decided it. */
gboolean oqc_records_finish_unit (OqcRecords *self, OqcLot **lot, OqcUnit *unit, GError **error);
