/* The Keysight E36312A. Its channel 1 ends at 6 V, its over-voltage protection is always armed, and
 * its over-current protection has no level of its own. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define SERIAL "VIRTUAL-E36312A"
#define SWITCH_MS 30
#define MEASURE_MS 50
#define TRACKING_PAIR 0x6U
#define DEFAULT_TRIP_SECONDS 0.05
#define MAX_TRIP_SECONDS 3600

static void
reset (OqcVirtualScpi *scpi)
{
  oqc_virtual_supply_reset (scpi);
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      OqcVirtualOutput *output = oqc_virtual_supply_get_output (scpi, i);

      output->over_voltage.armed = TRUE;
      output->over_current.at_limit = TRUE;
      output->over_current.delay_seconds = DEFAULT_TRIP_SECONDS;
    }
}

static void
query_both (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    oqc_virtual_scpi_reply (scpi, "\"%s,%s\"", OQC_DECIMAL ("%.6f", target.output->set_volts),
                            OQC_DECIMAL ("%.6f", target.output->set_amps));
}

static void
set_trip_delay (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 1, &target))
    oqc_virtual_scpi_parse_number (scpi, target.values[0], "S", 0, MAX_TRIP_SECONDS,
                                   &target.output->over_current.delay_seconds);
}

static void
set_tracking (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  gboolean on;

  if (oqc_virtual_scpi_parse_switch (scpi, call->arguments[0], &on))
    oqc_virtual_supply_track (scpi, on ? TRACKING_PAIR : 0);
}

static void
query_tracking (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_supply_reply_switch (scpi, oqc_virtual_supply_get_tracked (scpi) != 0);
}

/* Series and parallel operation are not modelled. */
static void
set_pairing (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "OFF"))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static void
query_pairing (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "OFF");
}

static const OqcScpiCommand listed_commands[] = {
  { "[:SOURce]:VOLTage[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:CURRent[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_AMPS },
  { ":OUTPut[:STATe]", oqc_virtual_supply_set_output, NULL, 1, .time_ms = SWITCH_MS },
  { ":OUTPut[:STATe]", NULL, oqc_virtual_supply_query_output },
  { ":MEASure[:SCALar][:VOLTage][:DC]", OQC_SUPPLY_READING, 1, OQC_SUPPLY_VOLTS, MEASURE_MS },
  { ":MEASure[:SCALar]:CURRent[:DC]", OQC_SUPPLY_READING, 1, OQC_SUPPLY_AMPS, MEASURE_MS },
  { "[:SOURce]:VOLTage:PROTection[:LEVel][:AMPLitude]", OQC_SUPPLY_TRIP_LEVEL, 1,
    OQC_SUPPLY_VOLTS },
  { "[:SOURce]:CURRent:PROTection:STATe", OQC_SUPPLY_ARMED, 1, OQC_SUPPLY_AMPS },
  { "[:SOURce]:CURRent:PROTection:DELay[:TIME]", set_trip_delay,
    oqc_virtual_supply_query_trip_delay, 1 },
  { "[:SOURce]:VOLTage:PROTection:TRIPped", OQC_SUPPLY_TRIPPED, 0, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:CURRent:PROTection:TRIPped", OQC_SUPPLY_TRIPPED, 0, OQC_SUPPLY_AMPS },
  { "[:SOURce]:VOLTage:PROTection:CLEar", OQC_SUPPLY_CLEAR, 0, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:CURRent:PROTection:CLEar", OQC_SUPPLY_CLEAR, 0, OQC_SUPPLY_AMPS },
  { ":OUTPut:PROTection:CLEar", OQC_SUPPLY_CLEAR, 0, OQC_SUPPLY_ALL },
  { NULL },
};

static const OqcScpiCommand commands[] = {
  { ":APPLy", oqc_virtual_supply_apply, query_both, 3 },
  { ":INSTrument:NSELect", OQC_SUPPLY_NUMBER, 1 },
  { ":INSTrument[:SELect]", OQC_SUPPLY_NAME, 1 },
  { ":OUTPut:TRACk[:STATe]", set_tracking, query_tracking, 1 },
  { ":OUTPut:PAIR", set_pairing, query_pairing, 1 },
  { ":STATus:QUEStionable:INSTrument:ISUMmary#:CONDition", NULL,
    oqc_virtual_supply_query_condition },
  { ":DISPlay[:WINDow][:STATe]", OQC_SCPI_OPTION (0 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":SYSTem:BEEPer:STATe", OQC_SCPI_OPTION (1 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":SYSTem:REMote", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:RWLock", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:LOCal", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { NULL },
};

const OqcVirtualSupplyClass oqc_virtual_e36312a = {
  .scpi = {
    .name = "E36312A",
    .identity = { 0x2A8D, 0x1102, 0x0100, "Keysight Technologies", "E36312A", SERIAL },
    .identification = "Keysight Technologies,E36312A," SERIAL ",2.1.3-1.0.4-1.14",
    .size = sizeof (OqcVirtualSupply),
    .command_ms = 10,
    .tables = { commands, oqc_virtual_scpi_common_commands },
    .listed_commands = listed_commands,
    .signed_integers = TRUE,
    .init = oqc_virtual_supply_init,
    .reset = reset,
    .watch = oqc_virtual_supply_watch,
  },
  .channels = {
    { { "CH1", "P6V" }, { 6.18, 5.15 }, { 0, 5 }, { 6.6 } },
    { { "CH2", "P25V" }, { 25.75, 1.03 }, { 0, 1 }, { 27.5 } },
    { { "CH3", "N25V" }, { 25.75, 1.03 }, { 0, 1 }, { 27.5 } },
  },
  .figures = {
    { .set_step = 1e-3, .set_error = 2e-3,
      .read_step = 1e-3, .read_offset = 1e-3, .read_gain = 2e-4 },
    { .min = 1e-3, .set_step = 1e-3, .set_error = 2e-3,
      .read_step = 1e-4, .read_offset = 2e-3, .read_gain = 2e-4 },
  },
  .low_range_amps = 10e-3,
  .low_range = { .read_step = 1e-6, .read_offset = 50e-6, .read_gain = 15e-4 },
  .formats = { "%+.5E", "%+.5E", "%+.5E" },
  .trip_holds = TRUE,
};
