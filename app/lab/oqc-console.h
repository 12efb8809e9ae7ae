/* Drives a module by one-line commands, each answered by a JSON object. docs/console.md lists them.
 */
#pragma once

#include "app/station/oqc-equipment.h"

#include <json-glib/json-glib.h>

/* A longer line is refused. */
#define OQC_CONSOLE_LONGEST_LINE 4096

typedef struct _OqcConsole OqcConsole;

/* Connects, and makes the bench safe. @equipment must outlive the console. @database and
 * @operator_name may be NULL for the usual ones; only 'run' opens the database.
 * Returns: (transfer full) */
OqcConsole *oqc_console_new (OqcEquipment *equipment, OqcProfile *profile, const char *database,
                             const char *operator_name, GError **error);
/* Power down first, to learn whether that worked. */
void oqc_console_free (OqcConsole *self);

/* TRUE for a blank line or a comment, which gets no answer. */
gboolean oqc_console_is_blank (const char *line);
/* TRUE for a line that only lets time pass. */
gboolean oqc_console_is_wait (const char *line);

/* Tries a script's lines in turn without doing anything. The error names the first bad ones as
 * @file_name:NUMBER. */
gboolean oqc_console_rehearse (OqcConsole *self, const char *file_name, const char *const *lines,
                               GError **error);
/* After any error but a refusal, the module has been powered down.
 * Returns: (transfer full): the answer, with "ok" false if @error is set. */
JsonObject *oqc_console_run (OqcConsole *self, const char *line, GCancellable *cancellable,
                             GError **error);

gboolean oqc_console_is_powered (OqcConsole *self);
gboolean oqc_console_has_failed_step (OqcConsole *self);
/* Call it often while no command comes. It fails, having powered the module down,
 * if that has been left alone for too long, has shorted, or has bad air. */
gboolean oqc_console_idle (OqcConsole *self, GError **error);
gboolean oqc_console_power_down (OqcConsole *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcConsole, oqc_console_free)
