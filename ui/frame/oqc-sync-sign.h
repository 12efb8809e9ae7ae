/* How the sync stands, for the header bar; hidden while the database has no server. Neither it nor
 * its details ever take the keyboard. */
#pragma once

#include "app/model/oqc-sync-model.h"

#include <adwaita.h>

#define OQC_TYPE_SYNC_SIGN (oqc_sync_sign_get_type ())
G_DECLARE_FINAL_TYPE (OqcSyncSign, oqc_sync_sign, OQC, SYNC_SIGN, AdwBin)

/* Once, when it is in its window. */
void oqc_sync_sign_watch (OqcSyncSign *self, OqcSyncModel *sync);
void oqc_sync_sign_hide_details (OqcSyncSign *self);
