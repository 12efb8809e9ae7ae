/* How the sync stands, in plain words. Each text is (transfer full). */
#pragma once

#include "app/model/oqc-sync-model.h"

typedef enum
{
  OQC_SYNC_UNKNOWN, /* nothing waits, and no sync has ended yet */
  OQC_SYNC_IN_STEP,
  OQC_SYNC_WAITING,
  OQC_SYNC_OFFLINE,
  OQC_SYNC_NEEDS_ATTENTION,
} OqcSyncState;

OqcSyncState oqc_sync_words_find_state (const OqcSyncNews *news);
/* Short enough for the header bar. */
char *oqc_sync_words_state (const OqcSyncNews *news);
/* The server, the time and the counts, one a line. */
char *oqc_sync_words_facts (const OqcSyncNews *news);
/* These two return NULL if there are none. */
char *oqc_sync_words_troubles (const OqcSyncNews *news);
char *oqc_sync_words_clashes (const OqcSyncNews *news);
