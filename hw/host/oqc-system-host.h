/* The computer's own clock and USB ports, through libftdi1 and libusb. */
#pragma once

#include "hw/host/oqc-host.h"

/* Returns: (transfer full) */
OqcHost *oqc_system_host_new (void);
