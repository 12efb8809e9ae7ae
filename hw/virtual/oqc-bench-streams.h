/* The bench's TCP and serial devices on real sockets and pseudo-terminals, on the real clock. A
 * thread of its own moves their bytes. */
#pragma once

#include "hw/virtual/oqc-bench-usbfs.h"
#include "hw/virtual/oqc-virtual-stream.h"

typedef struct _OqcBenchStreams OqcBenchStreams;

/* @usbfs keeps the bench's clock: stop it after this. */
OqcBenchStreams *oqc_bench_streams_new (OqcBenchUsbfs *usbfs);
/* Takes a free port of the loopback address, and writes it into @device. */
gboolean oqc_bench_streams_add_tcp (OqcBenchStreams *self, OqcVirtualStream *device,
                                    GError **error);
/* @terminal is the master side of a pseudo-terminal, and stays the caller's.
 * Returns: (transfer full): what answers for the port's node. */
UMockdevIoctlBase *oqc_bench_streams_add_serial (OqcBenchStreams *self, OqcVirtualStream *device,
                                                 int terminal, GError **error);
/* Call it once all are added. */
void oqc_bench_streams_start (OqcBenchStreams *self);
/* Hands the devices what was still on its way, and lets go of them and of @self. */
void oqc_bench_streams_stop (OqcBenchStreams *self);
