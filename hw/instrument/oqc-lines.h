/* Lines of text over TCP or a serial port. Errors give the cause alone. */
#pragma once

#include "hw/host/oqc-host.h"
#include "hw/instrument/oqc-connection.h"

#define OQC_LINES_LONGEST 4096

typedef struct _OqcLines OqcLines;

/* Returns: (transfer full) */
OqcLines *oqc_lines_open (OqcHost *host, const OqcConnection *connection, GError **error);
void oqc_lines_free (OqcLines *self);

/* @text has its own line end. */
gboolean oqc_lines_write (OqcLines *self, const char *text, guint timeout_ms, GError **error);
/* After a timeout, what has come of the line is kept for the next call.
 * Returns: (transfer full): up to and including LF; it may hold any bytes. */
GString *oqc_lines_read (OqcLines *self, guint timeout_ms, GError **error);

/* Takes @reply. Returns: (transfer full): trimmed, with ? for any byte that is not printable ASCII.
 */
char *oqc_lines_clean (GString *reply);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcLines, oqc_lines_free)
