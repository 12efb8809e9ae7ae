/* What the two plug-in points need of the bench: its USB devices and its clock. */
#pragma once

#include "hw/virtual/oqc-virtual-usb.h"

/* Returns: (transfer none): the devices; NULL-terminated. */
OqcVirtualUsb *const *oqc_virtual_bench_get_devices (OqcVirtualBench *self);

gint64 oqc_virtual_bench_get_time (OqcVirtualBench *self);
/* Runs every model up to @time_ns. An earlier time does nothing. */
void oqc_virtual_bench_advance (OqcVirtualBench *self, gint64 time_ns);
