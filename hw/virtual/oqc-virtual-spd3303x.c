/* The Siglent SPD3303X. It has none of IEEE 488.2 but *IDN?, and no protection. Channel 3 has its
 * voltage from a switch on the panel, and can only be turned on and off. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define SERIAL "VIRTUAL-SPD3303X"
#define FIXED_CHANNEL 2

enum
{
  INDEPENDENT,
  SERIES,
  PARALLEL,
};

typedef struct
{
  OqcVirtualSupply supply;
  guint mode;
} Spd;

static gboolean
is_for_adjustable_channel (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  return oqc_virtual_supply_find_target (scpi, call, 1, &target)
         && (target.channel != FIXED_CHANNEL
             || oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE));
}

static void
set_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (is_for_adjustable_channel (scpi, call))
    oqc_virtual_supply_set_level (scpi, call);
}

static void
query_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (is_for_adjustable_channel (scpi, call))
    oqc_virtual_supply_query_level (scpi, call);
}

static void
select_name (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (is_for_adjustable_channel (scpi, call))
    oqc_virtual_supply_select_name (scpi, call);
}

static void
measure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (is_for_adjustable_channel (scpi, call))
    oqc_virtual_supply_measure (scpi, call);
}

static void
set_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint on;

  /* It wants the channel's name, and takes no 0 or 1. */
  if (oqc_virtual_scpi_parse_choice (scpi, call->n_arguments == 2 ? call->arguments[1] : NULL,
                                     OQC_SCPI_KEYWORDS ("OFF", "ON"), &on))
    oqc_virtual_supply_set_output (scpi, call);
}

static void
set_mode (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Spd *self = (Spd *) scpi;

  if (oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], OQC_SCPI_KEYWORDS ("0", "1", "2"),
                                     &self->mode))
    oqc_virtual_supply_track (scpi, self->mode == INDEPENDENT ? 0 : OQC_SUPPLY_FIRST_PAIR);
}

static void
query_status (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  static const guint mode_bits[] = { [INDEPENDENT] = 0x04, [SERIES] = 0x0C, [PARALLEL] = 0x08 };
  guint status = mode_bits[scpi->troubles->tracking ? SERIES : ((Spd *) scpi)->mode];

  for (guint i = 0; i < FIXED_CHANNEL; i++)
    {
      const OqcVirtualOutput *output = oqc_virtual_supply_get_output (scpi, i);

      if (output->on)
        status |= (output->limiting ? 0x11U : 0x10U) << i;
    }
  oqc_virtual_scpi_reply (scpi, "0x%04x", status);
}

static void
query_error (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const char *text;
  int error = oqc_virtual_scpi_take_error (scpi, &text);

  oqc_virtual_scpi_reply (scpi, "%d %s", error, error == 0 ? "No Error" : text);
}

static void
query_version (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "1.01.01.02.07R2");
}

static const OqcScpiCommand commands[] = {
  { ":*IDN", NULL, oqc_virtual_scpi_identify },
  { ":*LOCK", oqc_virtual_scpi_set_remote, .tag = TRUE },
  { ":*UNLOCK", oqc_virtual_scpi_set_remote, .tag = FALSE },
  { "[:CH#]:VOLTage", set_level, query_level, 1, OQC_SUPPLY_VOLTS },
  { "[:CH#]:CURRent", set_level, query_level, 1, OQC_SUPPLY_AMPS },
  { ":INSTrument", select_name, oqc_virtual_supply_query_name, 1 },
  { ":OUTPut", set_output, NULL, 2 },
  { ":OUTPut:TRACK", set_mode, NULL, 1 },
  { ":MEASure:VOLTage", NULL, measure, 1, OQC_SUPPLY_VOLTS },
  { ":MEASure:CURRent", NULL, measure, 1, OQC_SUPPLY_AMPS },
  { ":MEASure:POWEr", NULL, measure, 1, OQC_SUPPLY_WATTS },
  { ":SYSTem:STATus", NULL, query_status },
  { ":SYSTem:ERRor", NULL, query_error },
  { ":SYSTem:VERSion", NULL, query_version },
  { NULL },
};

const OqcVirtualSupplyClass oqc_virtual_spd3303x = {
  .scpi = {
    .name = "SPD3303X",
    .identity = { 0xF4EC, 0x1430, 0x0100, "Siglent Technologies", "SPD3303X", SERIAL },
    .identification = "Siglent Technologies,SPD3303X," SERIAL ",1.01.01.02.07R2,V3.0",
    .size = sizeof (Spd),
    .command_ms = 50,
    .tables = { commands },
    .plain_parser = TRUE,
    .pause_ms = 10,
    .init = oqc_virtual_supply_init,
    .reset = oqc_virtual_supply_reset,
    .watch = oqc_virtual_supply_watch,
  },
  .channels = {
    { { "CH1" }, { 32, 3.2 }, { 0, 3.2 } },
    { { "CH2" }, { 32, 3.2 }, { 0, 3.2 } },
    { { "CH3" }, { 5, 3.2 }, { 5, 3.2 } },
  },
  .figures = {
    { .set_step = 1e-3, .set_error = 6e-3,
      .read_step = 1e-3, .read_offset = 6e-3, .read_gain = 2e-4 },
    { .set_step = 1e-3, .set_error = 6e-3,
      .read_step = 1e-3, .read_offset = 6e-3, .read_gain = 2e-3 },
  },
  .formats = { "%.3f", "%.3f", "%.3f" },
};
