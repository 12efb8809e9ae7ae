/* Here a source has its supplier as the records spell it. */
#pragma once

#include "app/station/oqc-history.h"
#include "app/station/oqc-records-private.h"

/* What the replays of a source's classes share. */
typedef struct
{
  OqcStore *store;
  const OqcSource *source;
  GStrv spellings;            /* empty if it has no history */
  const OqcSiteTable *limits; /* NULL under a standard that has no limit numbers */
} OqcHistory;

gboolean oqc_history_open (OqcHistory *self, OqcRecords *records, const OqcSource *source,
                           GError **error);
void oqc_history_clear (OqcHistory *self);
/* Returns: (transfer full): of one class. It lasts until the next history is opened. */
OqcSwitching *oqc_history_replay (const OqcHistory *self, const OqcClassSpec *spec, GError **error);
/* As oqc_history_assess(). */
GPtrArray *oqc_history_assess_spelt (OqcRecords *records, const OqcSource *source, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcHistory, oqc_history_clear)
