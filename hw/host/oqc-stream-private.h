#pragma once

#include "hw/host/oqc-host.h"

OqcStream *oqc_tcp_stream_open (const char *address, guint16 port, GError **error);
OqcStream *oqc_serial_stream_open (const char *port, guint baud, GError **error);

/* Appends an OqcDevice for each serial port on USB. */
void oqc_serial_list (GPtrArray *devices);
