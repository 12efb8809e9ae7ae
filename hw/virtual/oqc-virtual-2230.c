/* The Keithley 2230G-30-1. It takes no setting before SYST:REM, its plain OUTP switches all three
 * channels, and its voltage limit only caps the setting. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define SERIAL "VIRTUAL-2230"
#define SWITCH_MS 100
#define MEASURE_MS 100

static const char *const combinations[] = { "NONE", "Track", "Series", "Parallel" };

typedef struct
{
  OqcVirtualSupply supply;
  gboolean disabled[OQC_N_OUTPUTS], capped[OQC_N_OUTPUTS];
  double cap_volts[OQC_N_OUTPUTS];
  guint combination;
} Keithley;

static double
get_rated_volts (guint channel)
{
  return oqc_virtual_2230.channels[channel].max[OQC_SUPPLY_VOLTS];
}

static void
reset (OqcVirtualScpi *scpi)
{
  Keithley *self = (Keithley *) scpi;

  oqc_virtual_supply_reset (scpi);
  self->combination = 0;
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      self->disabled[i] = self->capped[i] = FALSE;
      self->cap_volts[i] = get_rated_volts (i);
    }
}

static void
set_all_outputs (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  gboolean on;

  if (oqc_virtual_scpi_parse_switch (scpi, call->arguments[0], &on))
    for (guint i = 0; i < OQC_N_OUTPUTS; i++)
      oqc_virtual_supply_switch (scpi, i, on && !((Keithley *) scpi)->disabled[i]);
}

static void
query_any_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  gboolean on = FALSE;

  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    on |= oqc_virtual_supply_get_output (scpi, i)->on;
  oqc_virtual_supply_reply_switch (scpi, on);
}

static void
set_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;
  gboolean on;

  if (oqc_virtual_scpi_parse_switch (scpi, call->arguments[0], &on))
    oqc_virtual_supply_switch (scpi, self->supply.selected,
                               on && !self->disabled[self->supply.selected]);
}

static void
set_enabled (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;
  gboolean enabled;

  if (!oqc_virtual_scpi_parse_switch (scpi, call->arguments[0], &enabled))
    return;
  self->disabled[self->supply.selected] = !enabled;
  if (!enabled)
    oqc_virtual_supply_switch (scpi, self->supply.selected, FALSE);
}

static void
query_enabled (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;

  oqc_virtual_supply_reply_switch (scpi, !self->disabled[self->supply.selected]);
}

static void
apply_cap (OqcVirtualScpi *scpi, guint channel)
{
  Keithley *self = (Keithley *) scpi;

  self->supply.max_volts[channel] =
      self->capped[channel] ? self->cap_volts[channel] : get_rated_volts (channel);
  oqc_virtual_supply_set_volts (scpi, channel,
                                oqc_virtual_supply_get_output (scpi, channel)->set_volts);
}

static void
set_cap (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;
  guint channel = self->supply.selected;

  if (oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "V", 0, get_rated_volts (channel),
                                     &self->cap_volts[channel]))
    apply_cap (scpi, channel);
}

static void
query_cap (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;

  oqc_virtual_supply_reply_number (scpi, OQC_SUPPLY_VOLTS, self->cap_volts[self->supply.selected]);
}

static void
set_capped (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;

  if (oqc_virtual_scpi_parse_switch (scpi, call->arguments[0],
                                     &self->capped[self->supply.selected]))
    apply_cap (scpi, self->supply.selected);
}

static void
query_capped (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Keithley *self = (Keithley *) scpi;

  oqc_virtual_supply_reply_switch (scpi, self->capped[self->supply.selected]);
}

static void
combine (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  ((Keithley *) scpi)->combination = call->tag;
  oqc_virtual_supply_track (scpi, call->tag != 0 ? OQC_SUPPLY_FIRST_PAIR : 0);
}

static void
query_combination (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (
      scpi, "%s", combinations[scpi->troubles->tracking ? 1 : ((Keithley *) scpi)->combination]);
}

static void
measure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  char *none[] = { NULL };

  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "ALL"))
    {
      oqc_virtual_supply_measure (scpi, call);
      return;
    }
  for (int number = 1; number <= OQC_N_OUTPUTS; number++)
    {
      oqc_virtual_supply_measure (scpi, &(OqcScpiCall){ none, 0, number, call->tag });
      scpi->separator = number < OQC_N_OUTPUTS ? ',' : ';';
    }
}

static const OqcScpiCommand commands[] = {
  { "[:SOURce]:VOLTage[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:CURRent[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_AMPS },
  { "[:SOURce]:APPLy", oqc_virtual_supply_apply, NULL, 3 },
  { "[:SOURce]:VOLTage:LIMit[:LEVel]", set_cap, query_cap, 1 },
  { "[:SOURce]:VOLTage:LIMit:STATe", set_capped, query_capped, 1 },
  { "[:SOURce]:OUTPut[:STATe][:ALL]", set_all_outputs, query_any_output, 1, .time_ms = SWITCH_MS },
  { "[:SOURce]:OUTPut:ENABle", set_enabled, query_enabled, 1 },
  { "[:SOURce]:CHANnel:OUTPut[:STATe]", set_output, NULL, 1, .time_ms = SWITCH_MS },
  { "[:SOURce]:CHANnel:OUTPut[:STATe]", NULL, oqc_virtual_supply_query_output },
  { ":INSTrument:NSELect", OQC_SUPPLY_NUMBER, 1 },
  { ":INSTrument[:SELect]", OQC_SUPPLY_NAME, 1 },
  { ":INSTrument:COMBine", NULL, query_combination },
  { ":INSTrument:COMBine:OFF", combine, .tag = 0 },
  { ":INSTrument:COMBine:TRACk", combine, .tag = 1 },
  { ":INSTrument:COMBine:SERies", combine, .tag = 2 },
  { ":INSTrument:COMBine:PARAllel", combine, .tag = 3 },
  { ":MEASure[:SCALar][:VOLTage][:DC]", NULL, measure, 1, OQC_SUPPLY_VOLTS, MEASURE_MS },
  { ":MEASure[:SCALar]:CURRent[:DC]", NULL, measure, 1, OQC_SUPPLY_AMPS, MEASURE_MS },
  { ":MEASure[:SCALar]:POWer[:DC]", NULL, measure, 1, OQC_SUPPLY_WATTS, MEASURE_MS },
  { ":FETCh[:SCALar]:VOLTage[:DC]", NULL, measure, 1, OQC_SUPPLY_VOLTS },
  { ":FETCh[:SCALar]:CURRent[:DC]", NULL, measure, 1, OQC_SUPPLY_AMPS },
  { ":SYSTem:REMote", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:RWLock", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:LOCal", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { NULL },
};

const OqcVirtualSupplyClass oqc_virtual_2230 = {
  .scpi = {
    .name = "2230",
    .identity = { 0x05E6, 0x2230, 0x0100, "Keithley instruments", "2230G-30-1", SERIAL },
    .identification = "Keithley instruments, 2230G-30-1, " SERIAL ", 1.16-1.04",
    .size = sizeof (Keithley),
    .command_ms = 30,
    .tables = { commands, oqc_virtual_scpi_common_commands },
    .needs_remote = TRUE,
    .init = oqc_virtual_supply_init,
    .reset = reset,
    .watch = oqc_virtual_supply_watch,
  },
  .channels = {
    { { "CH1" }, { 30, 1.5 }, { 1, 0.1 } },
    { { "CH2" }, { 30, 1.5 }, { 1, 0.1 } },
    { { "CH3" }, { 6, 5 }, { 1, 0.1 } },
  },
  .figures = {
    { .set_step = 1e-3, .set_error = 6e-3,
      .read_step = 1e-3, .read_offset = 6e-3, .read_gain = 2e-4 },
    { .set_step = 1e-3, .set_error = 3e-3,
      .read_step = 1e-3, .read_offset = 3e-3, .read_gain = 6e-4 },
  },
  .rise_seconds = 0.03,
  .formats = { "%.6g", "%.6g", "%.6g" },
};
