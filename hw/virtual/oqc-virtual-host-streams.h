/* The in-process host's TCP connections and serial ports, with the meaning of OqcHost's calls. */
#pragma once

#include "hw/virtual/oqc-virtual-bench.h"

OqcStream *oqc_virtual_host_open_tcp (OqcVirtualBench *bench, const char *address, guint16 port,
                                      GError **error);
OqcStream *oqc_virtual_host_open_serial (OqcVirtualBench *bench, const char *path, guint baud,
                                         GError **error);
/* Adds an OqcDevice for each to @devices. */
void oqc_virtual_host_list_serial_ports (OqcVirtualBench *bench, GPtrArray *devices);
