/* Drives a module by one-line commands, each answered by a JSON object. docs/console.md lists them.
 */
#pragma once

#include "app/station/oqc-equipment.h"

#include <json-glib/json-glib.h>

typedef struct _OqcConsole OqcConsole;

/* Connects, and makes the bench safe. @equipment must outlive the console.
 * Returns: (transfer full) */
OqcConsole *oqc_console_new (OqcEquipment *equipment, OqcProfile *profile, GError **error);
/* Power down first, to learn whether that worked. */
void oqc_console_free (OqcConsole *self);

/* TRUE for a blank line or a comment, which gets no answer. */
gboolean oqc_console_is_blank (const char *line);
/* Finds what is wrong with @line as written, and does nothing. */
gboolean oqc_console_check (OqcConsole *self, const char *line, GError **error);
/* After an error of the module or the bench, the module has been powered down.
 * Returns: (transfer full): the answer, with "ok" false if @error is set. */
JsonObject *oqc_console_run (OqcConsole *self, const char *line, GCancellable *cancellable,
                             GError **error);

/* Returns: how long it may now wait for a command, in ns; 0 for as long as it takes. */
gint64 oqc_console_get_patience (OqcConsole *self);
/* @unattended makes the next command that needs power say why there is none. */
gboolean oqc_console_power_down (OqcConsole *self, gboolean unattended, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcConsole, oqc_console_free)
