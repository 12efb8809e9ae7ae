/* The Siglent SDM3055. It follows Keysight's commands, but has three speeds and no autozero. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define SERIAL "VIRTUAL-SDM3055"

static const OqcScpiCommand commands[] = {
  { "[:SENSe]:VOLTage[:DC]:IMPedance", OQC_METER_IMPEDANCE, 1 },
  { "[:SENSe]:VOLTage[:DC]:FILTer[:STATe]", OQC_SCPI_OPTION (0) },
  { "[:SENSe]:CURRent[:DC]:FILTer[:STATe]", OQC_SCPI_OPTION (1) },
  { ":TRIGger:DELay:AUTO", OQC_SCPI_OPTION (2 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":SYSTem:BEEPer:STATe", OQC_SCPI_OPTION (3 | OQC_SCPI_ON_BY_DEFAULT) },
  { NULL },
};

const OqcVirtualMeterClass oqc_virtual_sdm3055 = {
  .scpi = {
    .name = "SDM3055",
    .identity = { 0xF4EC, 0xEE38, 0x0100, "Siglent Technologies", "SDM3055", SERIAL },
    .identification = "Siglent Technologies,SDM3055," SERIAL ",1.01.01.22R1",
    .size = sizeof (OqcVirtualMeter),
    .command_ms = 10,
    .tables = { commands, oqc_virtual_meter_sense_commands, oqc_virtual_meter_34401a_commands,
                oqc_virtual_scpi_common_commands },
    .signed_integers = TRUE,
    .init = oqc_virtual_meter_init,
    .reset = oqc_virtual_meter_reset,
  },
  .figures = {
    { 75e-6, { { 0.2, 20e-6 }, { 2, 15e-6 }, { 20, 20e-6 }, { 200, 15e-6 }, { 1000, 15e-6 } } },
    { 28e-5, { { 200e-6, 25e-6, 40 }, { 2e-3, 25e-6, 4 }, { 20e-3, 100e-6, 1 },
               { 0.2, 40e-6, 1 }, { 2, 100e-6, 0.05 }, { 10, 50e-6, 0.03 } } },
  },
  .noise = 1e-5,
  .switching_ms = 100,
  .nplcs = { 0.3, 1, 10 },
  .default_nplc = 10,
  .format = "%+.8E",
};
