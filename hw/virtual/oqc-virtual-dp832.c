/* The Rigol DP832, without its high-resolution option. */
#include "hw/virtual/oqc-virtual-instruments.h"

#include "hw/virtual/oqc-virtual-scpi-syntax.h"

#include <math.h>

#define N_CHANNELS 3
#define DEFAULT_AMPS 3.0
#define SWITCH_MS 118
#define MEASURE_MS 60

typedef enum
{
  VOLTS,
  AMPS,
  WATTS,
  ALL,
} Quantity;

static const char *const channel_names[N_CHANNELS] = { "CH1", "CH2", "CH3" };
static const char *const ratings[N_CHANNELS] = { "30V/3A", "30V/3A", "5V/3A" };
static const char *const units[] = { [VOLTS] = "V", [AMPS] = "A" };
static const double max_settings[N_CHANNELS][2] = { { 32, 3.2 }, { 32, 3.2 }, { 5.3, 3.2 } };
static const double max_protections[N_CHANNELS][2] = { { 33, 3.3 }, { 33, 3.3 }, { 5.5, 3.3 } };

typedef struct
{
  OqcVirtualScpi scpi;
  guint selected;
  double read_errors[N_CHANNELS][2];
} Dp832;

/* The channel that a command is for, and its arguments after any channel name. */
typedef struct
{
  guint channel;
  OqcVirtualOutput *output;
  char **values;
} Target;

static void
dp832_init (OqcVirtualScpi *scpi)
{
  Dp832 *self = (Dp832 *) scpi;

  for (guint i = 0; i < N_CHANNELS; i++)
    {
      OqcVirtualOutput *output = oqc_virtual_circuit_get_output (scpi->circuit, i);

      output->volts_error = g_rand_double_range (scpi->noise, -5e-3, 5e-3);
      output->limit_error = g_rand_double_range (scpi->noise, 0, 4e-3);
      self->read_errors[i][VOLTS] = g_rand_double_range (scpi->noise, -5e-3, 5e-3);
      self->read_errors[i][AMPS] = g_rand_double_range (scpi->noise, -3e-3, 3e-3);
    }
}

static void
dp832_reset (OqcVirtualScpi *scpi)
{
  ((Dp832 *) scpi)->selected = 0;
  for (guint i = 0; i < N_CHANNELS; i++)
    {
      OqcVirtualOutput *output = oqc_virtual_circuit_get_output (scpi->circuit, i);

      output->on = FALSE;
      output->set_volts = 0;
      output->set_amps = DEFAULT_AMPS;
      output->over_voltage = (OqcProtection){ .level = max_protections[i][VOLTS] };
      output->over_current = (OqcProtection){ .level = max_protections[i][AMPS] };
    }
  oqc_virtual_circuit_disturb (scpi->circuit);
}

/* Queues an error if it returns FALSE. */
static gboolean
find_target (OqcVirtualScpi *scpi, const OqcScpiCall *call, guint max_values, Target *target)
{
  *target = (Target){ ((Dp832 *) scpi)->selected, NULL, call->arguments };

  if (call->suffix >= 1 && call->suffix <= N_CHANNELS)
    target->channel = call->suffix - 1;
  for (guint i = 0; i < N_CHANNELS; i++)
    if (oqc_virtual_scpi_is_keyword (call->arguments[0], channel_names[i]))
      *target = (Target){ i, NULL, call->arguments + 1 };
  target->output = oqc_virtual_circuit_get_output (scpi->circuit, target->channel);

  if (call->suffix == 0 || call->suffix > N_CHANNELS)
    return oqc_virtual_scpi_fail (scpi, OQC_SCPI_SUFFIX_OUT_OF_RANGE);
  if (g_strv_length (target->values) > max_values)
    return oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
  return TRUE;
}

static const char *
format_quantity (char *buffer, Quantity quantity, double value)
{
  return g_ascii_formatd (buffer, G_ASCII_DTOSTR_BUF_SIZE, quantity == AMPS ? "%.4f" : "%.3f",
                          value);
}

#define FORMAT(quantity, value)                                                                    \
  format_quantity ((char[G_ASCII_DTOSTR_BUF_SIZE]){ 0 }, quantity, value)

static gboolean
apply_setting (OqcVirtualScpi *scpi, const Target *target, Quantity quantity, const char *text)
{
  double value;

  if (!oqc_virtual_scpi_parse_number (scpi, text, units[quantity], 0,
                                      max_settings[target->channel][quantity], &value))
    return FALSE;
  /* Both are set in steps of a thousandth. */
  value = round (value * 1e3) / 1e3;
  if (quantity == VOLTS)
    target->output->set_volts = value;
  else if (!scpi->troubles->ignores_limit)
    target->output->set_amps = value;
  return TRUE;
}

static void
set_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (find_target (scpi, call, 1, &target)
      && apply_setting (scpi, &target, call->tag, target.values[0]))
    oqc_virtual_circuit_disturb (scpi->circuit);
}

static void
reply_setting (OqcVirtualScpi *scpi, const Target *target, Quantity quantity)
{
  double value = quantity == VOLTS ? target->output->set_volts : target->output->set_amps;

  oqc_virtual_scpi_reply (scpi, "%s", FORMAT (quantity, value));
}

static void
query_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  /* The channel goes in the header here, and never in an argument. */
  if (call->n_arguments > 0)
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_PARAMETER_NOT_ALLOWED);
  else if (find_target (scpi, call, 0, &target))
    reply_setting (scpi, &target, call->tag);
}

static void
set_both (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (!find_target (scpi, call, 2, &target))
    return;
  ((Dp832 *) scpi)->selected = target.channel;
  if (target.values[0] != NULL && apply_setting (scpi, &target, VOLTS, target.values[0])
      && target.values[1] != NULL)
    apply_setting (scpi, &target, AMPS, target.values[1]);
  oqc_virtual_circuit_disturb (scpi->circuit);
}

static void
query_both (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (!find_target (scpi, call, 1, &target))
    return;
  if (target.values[0] == NULL)
    oqc_virtual_scpi_reply (scpi, "%s:%s,%s,%s", channel_names[target.channel],
                            ratings[target.channel], FORMAT (VOLTS, target.output->set_volts),
                            FORMAT (AMPS, target.output->set_amps));
  else if (oqc_virtual_scpi_is_keyword (target.values[0], "VOLTage"))
    reply_setting (scpi, &target, VOLTS);
  else if (oqc_virtual_scpi_is_keyword (target.values[0], "CURRent"))
    reply_setting (scpi, &target, AMPS);
  else
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
}

static void
select_number (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  double number;

  if (oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "", 1, N_CHANNELS, &number))
    ((Dp832 *) scpi)->selected = lround (number) - 1;
}

static void
query_number (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%u", ((Dp832 *) scpi)->selected + 1);
}

static void
select_name (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (find_target (scpi, call, 0, &target))
    ((Dp832 *) scpi)->selected = target.channel;
}

static void
query_name (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint channel = ((Dp832 *) scpi)->selected;

  oqc_virtual_scpi_reply (scpi, "%s:%s", channel_names[channel], ratings[channel]);
}

static void
set_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (find_target (scpi, call, 1, &target)
      && oqc_virtual_scpi_parse_switch (scpi, target.values[0], &target.output->on))
    oqc_virtual_circuit_disturb (scpi->circuit);
}

static void
query_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (find_target (scpi, call, 0, &target))
    oqc_virtual_scpi_reply (scpi, "%s", target.output->on ? "ON" : "OFF");
}

static void
query_mode (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;

  if (find_target (scpi, call, 0, &target))
    oqc_virtual_scpi_reply (scpi, "%s",
                            !target.output->on        ? "UR"
                            : target.output->limiting ? "CC"
                                                      : "CV");
}

static double
read_back (Dp832 *self, const Target *target, Quantity quantity)
{
  double step = quantity == VOLTS ? 10e-3 : 1e-3;
  double value = quantity == VOLTS ? target->output->volts : target->output->amps;

  value += self->read_errors[target->channel][quantity]
           + g_rand_double_range (self->scpi.noise, -0.3, 0.3) * step;
  return MAX (round (value / step) * step, 0);
}

static void
measure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  double values[ALL];

  if (!find_target (scpi, call, 0, &target))
    return;
  values[VOLTS] = read_back ((Dp832 *) scpi, &target, VOLTS);
  values[AMPS] = read_back ((Dp832 *) scpi, &target, AMPS);
  values[WATTS] = values[VOLTS] * values[AMPS];
  if (call->tag == ALL)
    oqc_virtual_scpi_reply (scpi, "%s,%s,%s", FORMAT (VOLTS, values[VOLTS]),
                            FORMAT (AMPS, values[AMPS]), FORMAT (WATTS, values[WATTS]));
  else
    oqc_virtual_scpi_reply (scpi, "%s", FORMAT (call->tag, values[call->tag]));
}

/* Returns: NULL with an error queued, or the protection that @call is for. */
static OqcProtection *
find_protection (OqcVirtualScpi *scpi, const OqcScpiCall *call, guint max_values, Target *target)
{
  if (!find_target (scpi, call, max_values, target))
    return NULL;
  return call->tag == VOLTS ? &target->output->over_voltage : &target->output->over_current;
}

static void
set_trip_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  OqcProtection *protection = find_protection (scpi, call, 1, &target);

  if (protection != NULL
      && oqc_virtual_scpi_parse_number (scpi, target.values[0], units[call->tag], 1e-3,
                                        max_protections[target.channel][call->tag],
                                        &protection->level))
    oqc_virtual_circuit_disturb (scpi->circuit);
}

static void
query_trip_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  const OqcProtection *protection = find_protection (scpi, call, 0, &target);

  if (protection != NULL)
    oqc_virtual_scpi_reply (scpi, "%s", FORMAT (call->tag, protection->level));
}

static void
set_armed (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  OqcProtection *protection = find_protection (scpi, call, 1, &target);

  if (protection != NULL
      && oqc_virtual_scpi_parse_switch (scpi, target.values[0], &protection->armed))
    oqc_virtual_circuit_disturb (scpi->circuit);
}

static void
query_armed (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  const OqcProtection *protection = find_protection (scpi, call, 0, &target);

  if (protection != NULL)
    oqc_virtual_scpi_reply (scpi, "%s", protection->armed ? "ON" : "OFF");
}

static void
query_tripped (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  const OqcProtection *protection = find_protection (scpi, call, 0, &target);

  if (protection != NULL)
    oqc_virtual_scpi_reply (scpi, "%s", protection->tripped ? "YES" : "NO");
}

static void
clear_trip (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Target target;
  OqcProtection *protection = find_protection (scpi, call, 0, &target);

  if (protection != NULL)
    protection->tripped = FALSE;
}

static const OqcScpiCommand commands[] = {
  { "[:SOURce#]:VOLTage[:LEVel][:IMMediate][:AMPLitude]", set_level, query_level, 1, VOLTS },
  { "[:SOURce#]:CURRent[:LEVel][:IMMediate][:AMPLitude]", set_level, query_level, 1, AMPS },
  { ":APPLy", set_both, query_both, 3 },
  { ":INSTrument:NSELect", select_number, query_number, 1 },
  { ":INSTrument[:SELect]", select_name, query_name, 1 },
  { ":OUTPut[:STATe]", set_output, NULL, 2, .time_ms = SWITCH_MS },
  { ":OUTPut[:STATe]", NULL, query_output, 1 },
  { ":OUTPut:MODE", NULL, query_mode, 1 },
  { ":OUTPut:CVCC", NULL, query_mode, 1 },
  { ":MEASure[:VOLTage][:DC]", NULL, measure, 1, VOLTS, MEASURE_MS },
  { ":MEASure:CURRent[:DC]", NULL, measure, 1, AMPS, MEASURE_MS },
  { ":MEASure:POWEr[:DC]", NULL, measure, 1, WATTS, MEASURE_MS },
  { ":MEASure:ALL[:DC]", NULL, measure, 1, ALL, MEASURE_MS },
  { ":OUTPut:OVP:VALue", set_trip_level, query_trip_level, 2, VOLTS },
  { ":OUTPut:OCP:VALue", set_trip_level, query_trip_level, 2, AMPS },
  { ":OUTPut:OVP[:STATe]", set_armed, query_armed, 2, VOLTS },
  { ":OUTPut:OCP[:STATe]", set_armed, query_armed, 2, AMPS },
  { ":OUTPut:OVP:QUES", NULL, query_tripped, 1, VOLTS },
  { ":OUTPut:OCP:QUES", NULL, query_tripped, 1, AMPS },
  { ":OUTPut:OVP:ALAR", NULL, query_tripped, 1, VOLTS },
  { ":OUTPut:OCP:ALAR", NULL, query_tripped, 1, AMPS },
  { ":OUTPut:OVP:CLEAR", clear_trip, NULL, 1, VOLTS },
  { ":OUTPut:OCP:CLEAR", clear_trip, NULL, 1, AMPS },
  { "[:SOURce#]:VOLTage:PROTection[:LEVel]", set_trip_level, query_trip_level, 1, VOLTS },
  { "[:SOURce#]:CURRent:PROTection[:LEVel]", set_trip_level, query_trip_level, 1, AMPS },
  { "[:SOURce#]:VOLTage:PROTection:STATe", set_armed, query_armed, 1, VOLTS },
  { "[:SOURce#]:CURRent:PROTection:STATe", set_armed, query_armed, 1, AMPS },
  { "[:SOURce#]:VOLTage:PROTection:TRIPped", NULL, query_tripped, 0, VOLTS },
  { "[:SOURce#]:CURRent:PROTection:TRIPped", NULL, query_tripped, 0, AMPS },
  { "[:SOURce#]:VOLTage:PROTection:CLEar", clear_trip, NULL, 0, VOLTS },
  { "[:SOURce#]:CURRent:PROTection:CLEar", clear_trip, NULL, 0, AMPS },
  { ":SYSTem:REMote", oqc_virtual_scpi_accept },
  { ":SYSTem:LOCal", oqc_virtual_scpi_accept },
  { NULL },
};

const OqcVirtualScpiClass oqc_virtual_dp832 = {
  .identity = { 0x1AB1, 0x0E11, 0x0002, "Rigol Technologies", "DP800 Serials", "VIRTUAL-DP832" },
  .maker = "RIGOL TECHNOLOGIES",
  .model = "DP832",
  .firmware = "00.01.14",
  .size = sizeof (Dp832),
  .command_ms = 10,
  .commands = commands,
  .init = dp832_init,
  .reset = dp832_reset,
};
