#pragma once

#include <gio/gio.h>

/* From now on SIGINT, SIGTERM, SIGHUP and SIGQUIT cancel the work instead of ending the program, so
 * that it powers down and stores the unit first. Ctrl+Z is ignored: it would leave a module lit.
 * Call it before any thread starts.
 * Returns: (transfer none): lasts as long as the program. */
GCancellable *oqc_signals_catch (void);
