/* A Photo Research PR-655 or PR-670 on its serial port. Errors name it and the remedy. */
#pragma once

#include "hw/host/oqc-host.h"
#include "hw/instrument/oqc-connection.h"
#include "hw/instrument/oqc-light.h"

typedef struct _OqcPr670 OqcPr670;

/* Returns: (transfer full): in remote mode, and set to cd/m². */
OqcPr670 *oqc_pr670_open (OqcHost *host, const OqcConnection *connection, GError **error);
void oqc_pr670_free (OqcPr670 *self);

const char *oqc_pr670_get_identity (OqcPr670 *self);
OqcLightAccuracy oqc_pr670_get_accuracy (OqcPr670 *self);

/* A dark target takes up to half a minute. */
gboolean oqc_pr670_measure (OqcPr670 *self, OqcLight *out, GCancellable *cancellable,
                            GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcPr670, oqc_pr670_free)
