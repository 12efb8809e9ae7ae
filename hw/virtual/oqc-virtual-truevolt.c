/* The Keysight 34461A and 34465A, with the fixture on their 3 A terminal. */
#include "hw/virtual/oqc-virtual-instruments.h"

static void
set_terminal (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  double amps;

  if (!oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "A", 3, 10, &amps))
    return;
  if (amps == 3 || amps == 10)
    ((OqcVirtualMeter *) scpi)->ten_amp_terminal = amps == 10;
  else
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
}

static void
query_terminal (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (scpi, ((OqcVirtualMeter *) scpi)->ten_amp_terminal ? 10 : 3);
}

static void
set_switching (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint continuous;

  if (oqc_virtual_scpi_parse_choice (scpi, call->arguments[0],
                                     OQC_SCPI_KEYWORDS ("FAST", "CONTinuous"), &continuous))
    ((OqcVirtualMeter *) scpi)->continuous = continuous;
}

static void
query_switching (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s", ((OqcVirtualMeter *) scpi)->continuous ? "CONT" : "FAST");
}

static const OqcScpiCommand commands[] = {
  { "[:SENSe]:VOLTage[:DC]:ZERO:AUTO", OQC_METER_AUTOZERO, 1, OQC_METER_VOLTS },
  { "[:SENSe]:CURRent[:DC]:ZERO:AUTO", OQC_METER_AUTOZERO, 1, OQC_METER_AMPS },
  { "[:SENSe]:CURRent[:DC]:TERMinals", set_terminal, query_terminal, 1 },
  { "[:SENSe]:VOLTage[:DC]:IMPedance:AUTO", OQC_SCPI_OPTION (0) },
  { ":TRIGger:DELay:AUTO", OQC_SCPI_OPTION (1 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":DISPlay[:STATe]", OQC_SCPI_OPTION (2 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":SYSTem:BEEPer:STATe", OQC_SCPI_OPTION (3 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":SYSTem:LOCal", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { NULL },
};

static const OqcScpiCommand commands_34465a[] = {
  { "[:SENSe]:CURRent:SWITch:MODE", set_switching, query_switching, 1 },
  { NULL },
};

static void
reset_34465a (OqcVirtualScpi *scpi)
{
  static const OqcScpiCommand *const more[] = { commands_34465a, NULL };

  oqc_virtual_meter_reset (scpi);
  ((OqcVirtualMeter *) scpi)->continuous = TRUE;
  scpi->command_set = more;
}

const OqcVirtualMeterClass oqc_virtual_34461a = {
  .scpi = {
    .name = "34461A",
    .identity = { 0x2A8D, 0x1301, 0x0100, "Keysight Technologies", "34461A Digital Multimeter",
                  "VIRTUAL-34461A" },
    .identification = "Keysight Technologies,34461A,VIRTUAL-34461A,A.03.03-03.15-03.03-00.52-04-03",
    .size = sizeof (OqcVirtualMeter),
    .command_ms = 2,
    .tables = { commands, oqc_virtual_meter_sense_commands, oqc_virtual_meter_34401a_commands,
                oqc_virtual_scpi_common_commands },
    .signed_integers = TRUE,
    .init = oqc_virtual_meter_init,
    .reset = oqc_virtual_meter_reset,
  },
  .figures = {
    { 2e-5, { { 0.1, 18e-6 }, { 1, 4e-6 }, { 10, 3e-6 }, { 100, 3e-6 }, { 1000, 5e-6 } } },
    { 25e-5, { { 100e-6, 125e-6, 110 }, { 1e-3, 30e-6, 110 }, { 10e-3, 100e-6, 5 },
               { 100e-3, 25e-6, 5 }, { 1, 50e-6, 0.7 }, { 3, 100e-6, 0.7 } } },
  },
  .noise = 5e-6,
  .switching_ms = 40,
  .nplcs = { 0.02, 0.2, 1, 10, 100 },
  .default_nplc = 10,
  .autozero = TRUE,
  .format = "%+.8E",
};

const OqcVirtualMeterClass oqc_virtual_34465a = {
  .scpi = {
    .name = "34465A",
    .identity = { 0x2A8D, 0x0101, 0x0100, "Keysight Technologies", "34465A Digital Multimeter",
                  "VIRTUAL-34465A" },
    .identification = "Keysight Technologies,34465A,VIRTUAL-34465A,A.03.00-02.40-03.00-00.52-02-01",
    .size = sizeof (OqcVirtualMeter),
    .command_ms = 2,
    .tables = { commands, oqc_virtual_meter_sense_commands, oqc_virtual_meter_34401a_commands,
                oqc_virtual_scpi_common_commands },
    .signed_integers = TRUE,
    .init = oqc_virtual_meter_init,
    .reset = reset_34465a,
  },
  .figures = {
    { 15e-6, { { 0.1, 18e-6 }, { 1, 2e-6 }, { 10, 2e-6 }, { 100, 3e-6 }, { 1000, 3e-6 } } },
    { 25e-5, { { 1e-6, 25e-6, 1100 }, { 10e-6, 10e-6, 1100 }, { 100e-6, 5e-6, 1100 },
               { 1e-3, 25e-6, 110 }, { 10e-3, 100e-6, 2.7 }, { 100e-3, 25e-6, 2.7 },
               { 1, 50e-6, 0.7 }, { 3, 100e-6, 0.7 } } },
  },
  .noise = 3e-6,
  .switching_ms = 40,
  .nplcs = { 0.02, 0.06, 0.2, 1, 10, 100 },
  .default_nplc = 10,
  .autozero = TRUE,
  .format = "%+.8E",
};
