/* The Keithley DMM6500 in its SCPI command set, with the fixture on its front terminals. It has no
 * CONFigure, and its MEASure keeps the function's settings. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define SERIAL "VIRTUAL-DMM6500"
#define MAINS_HERTZ 50

static const char *const languages[] = { "SCPI", "TSP", "SCPI2000", "SCPI34401", NULL };

typedef struct
{
  OqcVirtualMeter meter;
  guint language; /* after the next restart, which never comes */
} Dmm;

static void
set_language (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], languages, &((Dmm *) scpi)->language);
}

static void
query_language (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s", languages[((Dmm *) scpi)->language]);
}

static void
query_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (
      scpi, "%s", ((OqcVirtualMeter *) scpi)->function == OQC_METER_AMPS ? "CURR:DC" : "VOLT:DC");
}

static void
set_impedance (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint high;

  if (oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], OQC_SCPI_KEYWORDS ("MOHM10", "AUTO"),
                                     &high))
    ((OqcVirtualMeter *) scpi)->high_impedance = high;
}

static void
query_impedance (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s",
                          ((OqcVirtualMeter *) scpi)->high_impedance ? "AUTO" : "MOHM10");
}

static void
query_terminals (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "FRON");
}

/* The text goes on with the kind of event, and its time. */
static void
query_error (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const char *text;
  int error = oqc_virtual_scpi_take_error (scpi, &text);

  oqc_virtual_scpi_reply (scpi, "%d,\"%s;%s\"", error, text,
                          error == 0 ? "0;0 0" : "1;2020/01/01 00:00:00.000");
}

static void
count_errors (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (scpi, scpi->errors.length);
}

static void
clear_errors (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  g_queue_clear (&scpi->errors);
}

static const OqcScpiCommand commands[] = {
  { ":*LANG", set_language, query_language, 1 },
  { ":READ", NULL, oqc_virtual_meter_read },
  { ":MEASure", NULL, oqc_virtual_meter_read },
  { ":MEASure:VOLTage[:DC]", NULL, oqc_virtual_meter_select_and_read, 0, OQC_METER_VOLTS },
  { ":MEASure:CURRent[:DC]", NULL, oqc_virtual_meter_select_and_read, 0, OQC_METER_AMPS },
  { ":FETCh", NULL, oqc_virtual_meter_fetch },
  { ":ABORt", oqc_virtual_scpi_accept },
  { "[:SENSe]:FUNCtion[:ON]", NULL, query_function },
  { "[:SENSe]:VOLTage[:DC]:AZERo[:STATe]", OQC_METER_AUTOZERO, 1, OQC_METER_VOLTS },
  { "[:SENSe]:CURRent[:DC]:AZERo[:STATe]", OQC_METER_AUTOZERO, 1, OQC_METER_AMPS },
  { "[:SENSe]:AZERo:ONCE", oqc_virtual_scpi_accept },
  { "[:SENSe]:VOLTage[:DC]:INPutimpedance", set_impedance, query_impedance, 1 },
  { "[:SENSe]:VOLTage[:DC]:AVERage[:STATe]", OQC_SCPI_OPTION (0) },
  { "[:SENSe]:CURRent[:DC]:AVERage[:STATe]", OQC_SCPI_OPTION (1) },
  { "[:SENSe]:VOLTage[:DC]:RELative:STATe", OQC_SCPI_OPTION (2) },
  { "[:SENSe]:CURRent[:DC]:RELative:STATe", OQC_SCPI_OPTION (3) },
  { "[:SENSe]:COUNt", OQC_METER_COUNT },
  { ":ROUTe:TERMinals", NULL, query_terminals },
  { ":SYSTem:LFRequency", NULL, oqc_virtual_scpi_query_constant, 0, MAINS_HERTZ },
  { ":SYSTem:ERRor[:NEXT]", NULL, query_error },
  { ":SYSTem:ERRor:COUNt", NULL, count_errors },
  { ":SYSTem:CLEar", clear_errors },
  { NULL },
};

const OqcVirtualMeterClass oqc_virtual_dmm6500 = {
  .scpi = {
    .name = "DMM6500",
    .identity = { 0x05E6, 0x6500, 0x0100, "Keithley Instruments", "DMM6500", SERIAL },
    .identification = "KEITHLEY INSTRUMENTS,MODEL DMM6500," SERIAL ",1.7.12b",
    .size = sizeof (Dmm),
    .command_ms = 2,
    .tables = { commands, oqc_virtual_meter_sense_commands, oqc_virtual_scpi_common_commands },
    .init = oqc_virtual_meter_init,
    .reset = oqc_virtual_meter_reset,
  },
  .figures = {
    { 15e-6, { { 0.1, 18e-6 }, { 1, 3e-6 }, { 10, 3e-6 }, { 100, 3e-6 }, { 1000, 3e-6 } } },
    { 15e-5, { { 10e-6, 25e-6, 10e3 }, { 100e-6, 25e-6, 1e3 }, { 1e-3, 25e-6, 130 },
               { 10e-3, 25e-6, 12.5 }, { 100e-3, 25e-6, 2 }, { 1, 25e-6, 0.55 },
               { 3, 20e-6, 0.55 } } },
  },
  .noise = 3e-6,
  .switching_ms = 30,
  .nplcs = { 0.0005, 12 },
  .any_nplc = TRUE,
  .default_nplc = 1,
  .autozero = TRUE,
  .format = "%.6E",
};
