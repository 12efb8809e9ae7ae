/* The console's standard input, and the watch on whoever is behind it. */
#pragma once

#include <gio/gio.h>

typedef struct _OqcConsoleInput OqcConsoleInput;

/* From now on @cancellable is cancelled if the parent process dies, or if nobody is left to read
 * standard output. Returns: (transfer full) */
OqcConsoleInput *oqc_console_input_new (GCancellable *cancellable);
void oqc_console_input_free (OqcConsoleInput *self);

/* Waits a moment for a line. An endless one is an error, and ends the input.
 * Returns: (transfer full) (nullable): NULL if none came. */
char *oqc_console_input_read (OqcConsoleInput *self, GError **error);
/* TRUE once every line has been read. */
gboolean oqc_console_input_has_ended (OqcConsoleInput *self);

/* TRUE if the writer has closed its end, whether or not lines are left. */
gboolean oqc_console_input_is_closed (void);
/* While @on, it also cancels when the writer has closed its end and no line is left. */
void oqc_console_input_cancel_at_end (OqcConsoleInput *self, gboolean on);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcConsoleInput, oqc_console_input_free)
