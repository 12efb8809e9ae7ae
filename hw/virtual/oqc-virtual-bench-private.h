/* What the two plug-in points need of the bench: its devices and its clock. */
#pragma once

#include "hw/virtual/oqc-virtual-stream.h"

/* Returns: (transfer none): the USB devices; NULL-terminated. */
OqcVirtualUsb *const *oqc_virtual_bench_get_devices (OqcVirtualBench *self);
/* Returns: (transfer none): those on TCP and serial ports; NULL-terminated. */
OqcVirtualStream *const *oqc_virtual_bench_get_streams (OqcVirtualBench *self);

gint64 oqc_virtual_bench_get_time (OqcVirtualBench *self);
/* Runs every model up to @time_ns. An earlier time does nothing. */
void oqc_virtual_bench_advance (OqcVirtualBench *self, gint64 time_ns);
