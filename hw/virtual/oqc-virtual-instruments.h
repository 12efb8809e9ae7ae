/* The instruments that the bench can model, and their transport. */
#pragma once

#include "hw/virtual/oqc-virtual-scpi.h"

extern const OqcVirtualScpiClass oqc_virtual_dp832;
extern const OqcVirtualScpiClass oqc_virtual_34461a;

/* @circuit and @troubles must outlive it. Returns: (transfer full): the instrument on USBTMC. */
OqcVirtualUsb *oqc_virtual_tmc_new (const OqcVirtualScpiClass *model, OqcVirtualCircuit *circuit,
                                    OqcInstrumentTroubles *troubles, guint32 seed);
