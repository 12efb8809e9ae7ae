/* The Rigol DM3058E and DM3068. CMDSET chooses among command sets that exclude each other, and
 * outlasts *RST. In Rigol's own a range is an index, not a number of amps. */
#include "hw/virtual/oqc-virtual-instruments.h"

#include <math.h>

#define DEFAULT_RANGE_INDEX 2
#define SLOW_NPLC 20

enum
{
  RIGOL,
  AGILENT,
  FLUKE,
};

static const char *const set_names[] = { "RIGOL", "AGILENT", "FLUKE", NULL };
static const char *const rate_names[] = { "F", "M", "S", NULL };
/* 123, 20 and 2.5 readings a second. */
static const double rate_nplcs[] = { 0.4, 2.5, SLOW_NPLC };

typedef struct
{
  OqcVirtualMeter meter;
  guint set;
} Rigol;

static OqcMeterSettings *
get_settings (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  return &((OqcVirtualMeter *) scpi)->settings[function];
}

static void
set_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_meter_switch (scpi, call->tag, get_settings (scpi, call->tag)->range,
                            oqc_virtual_scpi_accept);
}

static void
query_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s",
                          ((OqcVirtualMeter *) scpi)->function == OQC_METER_AMPS ? "DCI" : "DCV");
}

static void
set_range (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  double index = DEFAULT_RANGE_INDEX;

  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "DEFault")
      && !oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "", 0,
                                         oqc_virtual_meter_count_ranges (scpi, call->tag) - 1,
                                         &index))
    return;
  if (index != round (index))
    {
      oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
      return;
    }
  get_settings (scpi, call->tag)->autorange = FALSE;
  if (call->tag == (int) ((OqcVirtualMeter *) scpi)->function)
    oqc_virtual_meter_switch (scpi, call->tag, lround (index), oqc_virtual_scpi_accept);
  else
    get_settings (scpi, call->tag)->range = lround (index);
}

static void
query_range (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (scpi, get_settings (scpi, call->tag)->range);
}

static void
set_ranging (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint automatic;

  if (oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], OQC_SCPI_KEYWORDS ("MANU", "AUTO"),
                                     &automatic))
    get_settings (scpi, ((OqcVirtualMeter *) scpi)->function)->autorange = automatic;
}

static void
query_finished (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "TRUE");
}

static gboolean
check_selected (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  return function == ((OqcVirtualMeter *) scpi)->function
         || oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static void
set_rate (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint rate;

  if (check_selected (scpi, call->tag)
      && oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], rate_names, &rate))
    get_settings (scpi, call->tag)->nplc = rate_nplcs[rate];
}

static void
query_rate (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint rate = 0;

  while (rate + 1 < G_N_ELEMENTS (rate_nplcs)
         && rate_nplcs[rate] < get_settings (scpi, call->tag)->nplc)
    rate++;
  if (check_selected (scpi, call->tag))
    oqc_virtual_scpi_reply (scpi, "%s", rate_names[rate]);
}

/* Only the default is modelled: readings follow each other untriggered. */
static void
set_trigger (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "AUTO"))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static void
query_trigger (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "AUTO");
}

/* Likewise: no arithmetic on the readings. */
static void
set_arithmetic (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "NONE"))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static const OqcScpiCommand rigol_commands[] = {
  { ":FUNCtion", NULL, query_function },
  { ":FUNCtion:VOLTage:DC", set_function, .tag = OQC_METER_VOLTS },
  { ":FUNCtion:CURRent:DC", set_function, .tag = OQC_METER_AMPS },
  { ":MEASure", set_ranging, query_finished, 1 },
  { ":MEASure:VOLTage:DC", set_range, oqc_virtual_meter_select_and_read, 1, OQC_METER_VOLTS },
  { ":MEASure:CURRent:DC", set_range, oqc_virtual_meter_select_and_read, 1, OQC_METER_AMPS },
  { ":MEASure:VOLTage:DC:RANGe", NULL, query_range, 0, OQC_METER_VOLTS },
  { ":MEASure:CURRent:DC:RANGe", NULL, query_range, 0, OQC_METER_AMPS },
  { ":MEASure:VOLTage:DC:IMPEdance", OQC_METER_IMPEDANCE, 1 },
  { ":MEASure:VOLTage:DC:FILTer[:STATe]", OQC_SCPI_OPTION (0) },
  { ":MEASure:CURRent:DC:FILTer[:STATe]", OQC_SCPI_OPTION (1) },
  { ":RATE:VOLTage:DC", set_rate, query_rate, 1, OQC_METER_VOLTS },
  { ":RATE:CURRent:DC", set_rate, query_rate, 1, OQC_METER_AMPS },
  { ":TRIGger:SOURce", set_trigger, query_trigger, 1 },
  { ":CALCulate:FUNCtion", set_arithmetic, NULL, 1 },
  { NULL },
};

static const OqcScpiCommand agilent_commands[] = {
  { "[:SENSe]:ZERO:AUTO", OQC_SCPI_OPTION (2) },
  { ":INPut:IMPedance:AUTO", OQC_SCPI_OPTION (3) },
  { ":SYSTem:REMote", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:LOCal", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { NULL },
};

/* Fluke's commands are not modelled: that set only refuses the other two. */
static const OqcScpiCommand *const command_sets[][OQC_SCPI_MAX_TABLES] = {
  [RIGOL] = { rigol_commands },
  [AGILENT] = { agilent_commands, oqc_virtual_meter_sense_commands,
                oqc_virtual_meter_34401a_commands },
  [FLUKE] = { NULL },
};

static void
init (OqcVirtualScpi *scpi)
{
  oqc_virtual_meter_init (scpi);
  scpi->command_set = command_sets[RIGOL];
}

static void
set_command_set (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Rigol *self = (Rigol *) scpi;

  if (oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], set_names, &self->set))
    scpi->command_set = command_sets[self->set];
}

static void
query_command_set (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s", set_names[((Rigol *) scpi)->set]);
}

static const OqcScpiCommand commands[] = {
  { ":CMDSET", set_command_set, query_command_set, 1 },
  { ":SYSTem:BEEPer:STATe", OQC_SCPI_OPTION (4 | OQC_SCPI_ON_BY_DEFAULT) },
  { NULL },
};

const OqcVirtualMeterClass oqc_virtual_dm3058 = {
  .scpi = {
    .name = "DM3058",
    .identity = { 0x1AB1, 0x09C4, 0x0100, "Rigol Technologies", "DM3000 SERIES", "VIRTUAL-DM3058" },
    .identification = "Rigol Technologies,DM3058E,VIRTUAL-DM3058,01.01.00.02.03.01",
    .size = sizeof (Rigol),
    .command_ms = 10,
    .tables = { commands, oqc_virtual_scpi_common_commands },
    .init = init,
    .reset = oqc_virtual_meter_reset,
  },
  .figures = {
    { 75e-6, { { 0.2, 20e-6 }, { 2, 15e-6 }, { 20, 20e-6 }, { 200, 15e-6 }, { 1000, 15e-6 } } },
    { 28e-5, { { 200e-6, 25e-6, 40 }, { 2e-3, 25e-6, 40 }, { 20e-3, 100e-6, 2.5 },
               { 0.2, 40e-6, 2.5 }, { 2, 100e-6, 0.05 }, { 10, 50e-6, 0.03 } } },
  },
  .noise = 1e-5,
  .resolution = 5e-6,
  .switching_ms = 100,
  .nplcs = { 0.02, 0.2, 1, 10, SLOW_NPLC, 100 },
  .default_nplc = SLOW_NPLC,
  .format = "%.6e",
};

const OqcVirtualMeterClass oqc_virtual_dm3068 = {
  .scpi = {
    .name = "DM3068",
    .identity = { 0x1AB1, 0x0C94, 0x0100, "Rigol Technologies", "DM3000 SERIES", "VIRTUAL-DM3068" },
    .identification = "Rigol Technologies,DM3068,VIRTUAL-DM3068,01.01.00.01.11.00",
    .size = sizeof (Rigol),
    .command_ms = 10,
    .tables = { commands, oqc_virtual_scpi_common_commands },
    .init = init,
    .reset = oqc_virtual_meter_reset,
  },
  .figures = {
    { 2e-5, { { 0.2, 12e-6 }, { 2, 3e-6 }, { 20, 3e-6 }, { 200, 3e-6 }, { 1000, 5e-6 } } },
    { 25e-5, { { 200e-6, 75e-6, 150 }, { 2e-3, 15e-6, 125 }, { 20e-3, 75e-6, 3.5 },
               { 0.2, 15e-6, 3.5 }, { 2, 100e-6, 0.06 }, { 10, 50e-6, 0.06 } } },
  },
  .noise = 5e-6,
  .resolution = 5e-7,
  .switching_ms = 100,
  .nplcs = { 0.006, 0.02, 0.06, 0.2, 1, 2, 10, 100 },
  .default_nplc = 10,
  .format = "%.6e",
};
