/* SCPI messages over any transport, with replies kept in step. Errors give the cause alone. */
#pragma once

#include "hw/host/oqc-host.h"
#include "hw/instrument/oqc-connection.h"

typedef struct _OqcLink OqcLink;

typedef struct
{
  char *maker, *model, *serial;
} OqcIdentity;

/* Connects, and asks *IDN?. Over TCP or a serial port, where nothing else says who is there, the
 * answer must have the connection's serial number.
 * Returns: (transfer full) */
OqcLink *oqc_link_open (OqcHost *host, const OqcConnection *connection, GError **error);
void oqc_link_free (OqcLink *self);

/* Returns: (transfer none) */
const OqcIdentity *oqc_link_get_identity (OqcLink *self);
/* @pause_ns follows each message, for instruments that lose what comes too soon. */
void oqc_link_set_timing (OqcLink *self, gint64 timeout_ns, gint64 pause_ns);
/* TRUE if its last transfer worked. */
gboolean oqc_link_is_answering (OqcLink *self);

gboolean oqc_link_send (OqcLink *self, const char *message, GError **error);
/* @query is the message that asked, for the error. Returns: (transfer full): printable ASCII. */
char *oqc_link_receive (OqcLink *self, const char *query, GError **error);

/* Sets OQC_HW_ERROR_BAD_REPLY. Returns: FALSE */
gboolean oqc_link_refuse_reply (OqcLink *self, const char *query, const char *reply,
                                GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcLink, oqc_link_free)
