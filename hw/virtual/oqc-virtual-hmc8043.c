/* The Rohde & Schwarz HMC8043. A channel gives power only while it and the master switch are both
 * on, and an electronic fuse stands for over-current protection. */
#include "hw/virtual/oqc-virtual-instruments.h"

#include <string.h>

#define SERIAL "VIRTUAL-HMC8043"
#define SWITCH_MS 60
#define MEASURE_MS 60
#define MIN_FUSE_SECONDS 0.01
#define MAX_FUSE_SECONDS 10

typedef struct
{
  OqcVirtualSupply supply;
  gboolean master;
  gboolean waiting[OQC_N_OUTPUTS]; /* on, but for the master switch */
} Hmc;

static void
reset (OqcVirtualScpi *scpi)
{
  Hmc *self = (Hmc *) scpi;

  oqc_virtual_supply_reset (scpi);
  self->master = FALSE;
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      self->waiting[i] = FALSE;
      oqc_virtual_supply_get_output (scpi, i)->over_current =
          (OqcProtection){ .at_limit = TRUE, .delay_seconds = MIN_FUSE_SECONDS };
    }
}

/* The bench itself may have switched an output on. */
static void
watch (OqcVirtualScpi *scpi)
{
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    ((Hmc *) scpi)->master |= oqc_virtual_supply_get_output (scpi, i)->on;
  oqc_virtual_supply_watch (scpi);
}

static gboolean
is_channel_on (OqcVirtualScpi *scpi, guint channel)
{
  return ((Hmc *) scpi)->waiting[channel] || oqc_virtual_supply_get_output (scpi, channel)->on;
}

static void
switch_channel (OqcVirtualScpi *scpi, guint channel, gboolean on)
{
  Hmc *self = (Hmc *) scpi;

  /* No command mends the fuse: switching the channel on does. */
  if (on)
    oqc_virtual_supply_get_output (scpi, channel)->over_current.tripped = FALSE;
  self->waiting[channel] = on && !self->master;
  oqc_virtual_supply_switch (scpi, channel, on && self->master);
}

static void
switch_master (OqcVirtualScpi *scpi, gboolean on)
{
  ((Hmc *) scpi)->master = on;
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    switch_channel (scpi, i, is_channel_on (scpi, i));
}

/* With the tag, switching on closes the master switch too, and so starts any channel that waits. */
static void
set_channel (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  gboolean on;

  if (!oqc_virtual_scpi_parse_switch (scpi, call->arguments[0], &on))
    return;
  switch_channel (scpi, ((OqcVirtualSupply *) scpi)->selected, on);
  if (on && call->tag)
    switch_master (scpi, TRUE);
}

static void
query_channel (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_supply_reply_switch (scpi,
                                   is_channel_on (scpi, ((OqcVirtualSupply *) scpi)->selected));
}

static void
set_master (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  gboolean on;

  if (oqc_virtual_scpi_parse_switch (scpi, call->arguments[0], &on))
    switch_master (scpi, on);
}

static void
query_master (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_supply_reply_switch (scpi, ((Hmc *) scpi)->master);
}

/* Here the channel's name comes last. */
static void
set_both (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcScpiCall turned = *call;
  char *arguments[4] = { NULL };

  if (call->n_arguments == 3)
    {
      arguments[0] = call->arguments[2];
      memcpy (arguments + 1, call->arguments, 2 * sizeof *arguments);
      turned.arguments = arguments;
    }
  oqc_virtual_supply_apply (scpi, &turned);
}

static void
query_both (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  g_autofree char *settings =
      oqc_virtual_supply_dup_settings (scpi, ((OqcVirtualSupply *) scpi)->selected);

  oqc_virtual_scpi_reply (scpi, "%s", settings);
}

static void
set_fuse_delay (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 1, &target))
    oqc_virtual_scpi_parse_number (scpi, target.values[0], "S", MIN_FUSE_SECONDS, MAX_FUSE_SECONDS,
                                   &target.output->over_current.delay_seconds);
}

static const OqcScpiCommand commands[] = {
  { "[:SOURce]:VOLTage[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:CURRent[:LEVel][:IMMediate][:AMPLitude]", OQC_SUPPLY_LEVEL, 1, OQC_SUPPLY_AMPS },
  { ":APPLy", set_both, query_both, 3 },
  { ":INSTrument:NSELect", OQC_SUPPLY_NUMBER, 1 },
  { ":INSTrument[:SELect]", oqc_virtual_supply_select_name, oqc_virtual_supply_query_number, 1 },
  { ":OUTPut[:STATe]", set_channel, NULL, 1, TRUE, SWITCH_MS },
  { ":OUTPut[:STATe]", NULL, oqc_virtual_supply_query_output },
  { ":OUTPut:CHANnel[:STATe]", set_channel, query_channel, 1, FALSE },
  { ":OUTPut:MASTer[:STATe]", set_master, query_master, 1 },
  { ":MEASure[:SCALar][:VOLTage][:DC]", OQC_SUPPLY_READING, 0, OQC_SUPPLY_VOLTS, MEASURE_MS },
  { ":MEASure[:SCALar]:CURRent[:DC]", OQC_SUPPLY_READING, 0, OQC_SUPPLY_AMPS, MEASURE_MS },
  { ":MEASure[:SCALar]:POWer", OQC_SUPPLY_READING, 0, OQC_SUPPLY_WATTS, MEASURE_MS },
  { "[:SOURce]:VOLTage:PROTection[:STATe]", OQC_SUPPLY_ARMED, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:VOLTage:PROTection:LEVel", OQC_SUPPLY_TRIP_LEVEL, 1, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:VOLTage:PROTection:TRIPped", OQC_SUPPLY_TRIPPED, 0, OQC_SUPPLY_VOLTS },
  { "[:SOURce]:VOLTage:PROTection:CLEar", OQC_SUPPLY_CLEAR, 0, OQC_SUPPLY_VOLTS },
  { ":FUSE[:STATe]", OQC_SUPPLY_ARMED, 1, OQC_SUPPLY_AMPS },
  { ":FUSE:DELay", set_fuse_delay, oqc_virtual_supply_query_trip_delay, 1 },
  { ":FUSE:TRIPed", OQC_SUPPLY_TRIPPED, 0, OQC_SUPPLY_AMPS },
  { ":STATus:QUEStionable:INSTrument:ISUMmary#:CONDition", NULL,
    oqc_virtual_supply_query_condition },
  { ":SYSTem:BEEPer:STATe", OQC_SCPI_OPTION (0 | OQC_SCPI_ON_BY_DEFAULT) },
  { ":SYSTem:REMote", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:RWLock", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:MIX", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":SYSTem:LOCal", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { NULL },
};

const OqcVirtualSupplyClass oqc_virtual_hmc8043 = {
  .scpi = {
    .name = "HMC8043",
    .identity = { 0x0AAD, 0x0135, 0x0100, "Rohde&Schwarz", "HMC8043", SERIAL },
    .identification = "Rohde&Schwarz,HMC8043," SERIAL ",HW42000000,SW01.400",
    .size = sizeof (Hmc),
    .command_ms = 30,
    .tables = { commands, oqc_virtual_scpi_common_commands },
    .init = oqc_virtual_supply_init,
    .reset = reset,
    .watch = watch,
  },
  .channels = {
    { { "OUT1", "OUTP1", "OUTPUT1" }, { 32.05, 3 }, { 0, 1 }, { 32.05 } },
    { { "OUT2", "OUTP2", "OUTPUT2" }, { 32.05, 3 }, { 0, 1 }, { 32.05 } },
    { { "OUT3", "OUTP3", "OUTPUT3" }, { 32.05, 3 }, { 0, 1 }, { 32.05 } },
  },
  .figures = {
    { .set_step = 1e-3, .set_error = 2e-3,
      .read_step = 1e-3, .read_offset = 1e-3, .read_gain = 3e-4 },
    { .min = 5e-4, .set_step = 1e-4, .set_error = 2e-3,
      .read_step = 1e-4, .read_offset = 1.2e-3, .read_gain = 3e-4 },
  },
  .formats = { "%.4E", "%.4E", "%.4E" },
};
