/* A limit on how long a powered module waits for a person or a script. It runs on the real clock.
 */
#pragma once

#include <gio/gio.h>

typedef struct _OqcWatchdog OqcWatchdog;

/* @parent may be NULL, and @limit_ns 0 for no limit. Returns: (transfer full) */
OqcWatchdog *oqc_watchdog_new (GCancellable *parent, gint64 limit_ns);
void oqc_watchdog_free (OqcWatchdog *self);

/* Returns: (transfer none): cancelled with the parent, and when the time is up. */
GCancellable *oqc_watchdog_get_cancellable (OqcWatchdog *self);
gboolean oqc_watchdog_has_expired (OqcWatchdog *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcWatchdog, oqc_watchdog_free)
