/* The computer's own clock and ports, through libftdi1, libusb, libserialport and GIO. */
#pragma once

#include "hw/host/oqc-host.h"

/* Returns: (transfer full) */
OqcHost *oqc_system_host_new (void);
