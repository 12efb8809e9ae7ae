/* The Rigol DP832, without its high-resolution option. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define SERIAL "VIRTUAL-DP832"
#define SWITCH_MS 118
#define MEASURE_MS 60

static const char *const ratings[OQC_N_OUTPUTS] = { "CH1:30V/3A", "CH2:30V/3A", "CH3:5V/3A" };

static void
query_both (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  g_autofree char *settings = NULL;
  OqcSupplyTarget target;
  guint quantity;

  if (!oqc_virtual_supply_find_target (scpi, call, 1, &target))
    return;
  settings = oqc_virtual_supply_dup_settings (scpi, target.channel);
  if (target.values[0] == NULL)
    oqc_virtual_scpi_reply (scpi, "%s,%s", ratings[target.channel], settings);
  else if (oqc_virtual_scpi_parse_choice (scpi, target.values[0],
                                          OQC_SCPI_KEYWORDS ("VOLTage", "CURRent"), &quantity))
    oqc_virtual_supply_reply_number (scpi, quantity,
                                     quantity == OQC_SUPPLY_VOLTS ? target.output->set_volts
                                                                  : target.output->set_amps);
}

static void
query_name (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s", ratings[((OqcVirtualSupply *) scpi)->selected]);
}

static void
query_mode (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    oqc_virtual_scpi_reply (scpi, "%s",
                            !target.output->on        ? "UR"
                            : target.output->limiting ? "CC"
                                                      : "CV");
}

static void
set_tracking (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  gboolean on;

  if (!oqc_virtual_supply_find_target (scpi, call, 1, &target)
      || !oqc_virtual_scpi_parse_switch (scpi, target.values[0], &on))
    return;
  if (OQC_SUPPLY_FIRST_PAIR >> target.channel & 1)
    oqc_virtual_supply_track (scpi, on ? OQC_SUPPLY_FIRST_PAIR : 0);
  else
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static void
query_tracking (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    oqc_virtual_supply_reply_switch (scpi,
                                     oqc_virtual_supply_get_tracked (scpi) >> target.channel & 1);
}

static const OqcScpiCommand commands[] = {
  { "[:SOURce#]:VOLTage[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce#]:CURRent[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_AMPS },
  { ":APPLy", oqc_virtual_supply_apply, query_both, 3 },
  { ":INSTrument:NSELect", OQC_SUPPLY_NUMBER, 1 },
  { ":INSTrument[:SELect]", oqc_virtual_supply_select_name, query_name, 1 },
  { ":OUTPut[:STATe]", oqc_virtual_supply_set_output, NULL, 2, .time_ms = SWITCH_MS },
  { ":OUTPut[:STATe]", NULL, oqc_virtual_supply_query_output, 1 },
  { ":OUTPut:MODE", NULL, query_mode, 1 },
  { ":OUTPut:CVCC", NULL, query_mode, 1 },
  { ":OUTPut:TRACk", set_tracking, query_tracking, 2 },
  { ":STATus:QUEStionable:INSTrument:ISUMmary#:CONDition", NULL,
    oqc_virtual_supply_query_condition },
  { ":MEASure[:VOLTage][:DC]", OQC_SUPPLY_READING, 1, OQC_SUPPLY_VOLTS, MEASURE_MS },
  { ":MEASure:CURRent[:DC]", OQC_SUPPLY_READING, 1, OQC_SUPPLY_AMPS, MEASURE_MS },
  { ":MEASure:POWEr[:DC]", OQC_SUPPLY_READING, 1, OQC_SUPPLY_WATTS, MEASURE_MS },
  { ":MEASure:ALL[:DC]", OQC_SUPPLY_READING, 1, OQC_SUPPLY_ALL, MEASURE_MS },
  { ":OUTPut:OVP:VALue", OQC_SUPPLY_TRIP_LEVEL, 2, OQC_SUPPLY_VOLTS },
  { ":OUTPut:OCP:VALue", OQC_SUPPLY_TRIP_LEVEL, 2, OQC_SUPPLY_AMPS },
  { ":OUTPut:OVP[:STATe]", OQC_SUPPLY_ARMED, 2, OQC_SUPPLY_VOLTS },
  { ":OUTPut:OCP[:STATe]", OQC_SUPPLY_ARMED, 2, OQC_SUPPLY_AMPS },
  { ":OUTPut:OVP:QUES", OQC_SUPPLY_TRIPPED, 1, OQC_SUPPLY_VOLTS },
  { ":OUTPut:OCP:QUES", OQC_SUPPLY_TRIPPED, 1, OQC_SUPPLY_AMPS },
  { ":OUTPut:OVP:ALAR", OQC_SUPPLY_TRIPPED, 1, OQC_SUPPLY_VOLTS },
  { ":OUTPut:OCP:ALAR", OQC_SUPPLY_TRIPPED, 1, OQC_SUPPLY_AMPS },
  { ":OUTPut:OVP:CLEAR", OQC_SUPPLY_CLEAR, 1, OQC_SUPPLY_VOLTS },
  { ":OUTPut:OCP:CLEAR", OQC_SUPPLY_CLEAR, 1, OQC_SUPPLY_AMPS },
  { "[:SOURce#]:VOLTage:PROTection[:LEVel]", OQC_SUPPLY_TRIP_LEVEL, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce#]:CURRent:PROTection[:LEVel]", OQC_SUPPLY_TRIP_LEVEL, 1, OQC_SUPPLY_AMPS },
  { "[:SOURce#]:VOLTage:PROTection:STATe", OQC_SUPPLY_ARMED, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce#]:CURRent:PROTection:STATe", OQC_SUPPLY_ARMED, 1, OQC_SUPPLY_AMPS },
  { "[:SOURce#]:VOLTage:PROTection:TRIPped", OQC_SUPPLY_TRIPPED, 0, OQC_SUPPLY_VOLTS },
  { "[:SOURce#]:CURRent:PROTection:TRIPped", OQC_SUPPLY_TRIPPED, 0, OQC_SUPPLY_AMPS },
  { "[:SOURce#]:VOLTage:PROTection:CLEar", OQC_SUPPLY_CLEAR, 0, OQC_SUPPLY_VOLTS },
  { "[:SOURce#]:CURRent:PROTection:CLEar", OQC_SUPPLY_CLEAR, 0, OQC_SUPPLY_AMPS },
  { ":SYSTem:REMote", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:LOCal", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { NULL },
};

const OqcVirtualSupplyClass oqc_virtual_dp832 = {
  .scpi = {
    .name = "DP832",
    .identity = { 0x1AB1, 0x0E11, 0x0002, "Rigol Technologies", "DP800 Serials", SERIAL },
    .identification = "RIGOL TECHNOLOGIES,DP832," SERIAL ",00.01.14",
    .size = sizeof (OqcVirtualSupply),
    .command_ms = 10,
    .tables = { commands, oqc_virtual_scpi_common_commands },
    .init = oqc_virtual_supply_init,
    .reset = oqc_virtual_supply_reset,
    .watch = oqc_virtual_supply_watch,
  },
  .channels = {
    { { "CH1" }, { 32, 3.2 }, { 0, 3 }, { 33, 3.3 } },
    { { "CH2" }, { 32, 3.2 }, { 0, 3 }, { 33, 3.3 } },
    { { "CH3" }, { 5.3, 3.2 }, { 0, 3 }, { 5.5, 3.3 } },
  },
  .figures = {
    { .set_step = 1e-3, .set_error = 5e-3,
      .read_step = 10e-3, .read_offset = 5e-3, .read_gain = 2e-4 },
    { .set_step = 1e-3, .set_error = 4e-3,
      .read_step = 1e-3, .read_offset = 3e-3, .read_gain = 8e-4 },
  },
  .formats = { "%.3f", "%.4f", "%.3f" },
  .answers_in_words = TRUE,
};
