/* The instruments that the bench can model, and their transports. */
#pragma once

#include "hw/virtual/oqc-virtual-meter-commands.h"
#include "hw/virtual/oqc-virtual-stream.h"
#include "hw/virtual/oqc-virtual-supply.h"

extern const OqcVirtualSupplyClass oqc_virtual_dp832, oqc_virtual_e36312a, oqc_virtual_hmc8043,
    oqc_virtual_spd3303x, oqc_virtual_2230;
extern const OqcVirtualMeterClass oqc_virtual_34461a, oqc_virtual_34465a, oqc_virtual_dm3058,
    oqc_virtual_dm3068, oqc_virtual_sdm3055, oqc_virtual_dmm6500;

/* @scpi must outlive these. Returns: (transfer full): the instrument on USBTMC, or on a stream
 * whose address the caller fills in. */
OqcVirtualUsb *oqc_virtual_tmc_new (OqcVirtualScpi *scpi);
OqcVirtualStream *oqc_virtual_scpi_stream_new (OqcVirtualScpi *scpi);
