/* A host that passes everything on to another, and writes down each transfer. */
#pragma once

#include "hw/host/oqc-host.h"

#include <stdio.h>

/* Takes @inner. @log must outlive the host, and is flushed line by line, so a crash loses nothing.
 * Returns: (transfer full) */
OqcHost *oqc_trace_host_new (OqcHost *inner, FILE *log);
