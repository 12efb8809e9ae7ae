/* USBTMC: messages to and from an instrument. Errors give the cause alone. */
#pragma once

#include "hw/host/oqc-host.h"

#define OQC_USBTMC_LONGEST_REPLY 4096

typedef struct _OqcUsbtmc OqcUsbtmc;

/* Claims the instrument. It is not cleared, as some hang on a clear that they do not need.
 * Returns: (transfer full) */
OqcUsbtmc *oqc_usbtmc_open (OqcHost *host, const char *serial, GError **error);
void oqc_usbtmc_free (OqcUsbtmc *self);

/* When these fail they abort the transfer and clear the instrument, so that a late reply cannot be
 * taken for the next one. */
gboolean oqc_usbtmc_write (OqcUsbtmc *self, const char *message, guint timeout_ms, GError **error);
/* Returns: (transfer full): one whole message, which may hold any bytes. */
GString *oqc_usbtmc_read (OqcUsbtmc *self, guint timeout_ms, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcUsbtmc, oqc_usbtmc_free)
