/* The Keysight 34461A, for DC volts and amps, with the fixture on its 3 A terminal. */
#include "hw/virtual/oqc-virtual-instruments.h"

#include "hw/virtual/oqc-virtual-scpi-syntax.h"

#include <math.h>

#define MAINS_PERIOD_NS (20 * OQC_MS)
#define SWITCHING_NS (40 * OQC_MS)
#define DEFAULT_NPLC 10
#define OVERLOAD 9.9e37
#define MAX_RANGES 7

typedef enum
{
  VOLTS,
  AMPS,
  N_FUNCTIONS
} Function;

typedef struct
{
  double full_scale;
  double offset; /* the most zero error, as a share of full scale; half the one-year figure */
  double shunt_ohms;
} Range;

static const struct
{
  const char *name, *pattern, *unit;
  guint n_ranges;
  double gain_error;
  Range ranges[MAX_RANGES];
} functions[N_FUNCTIONS] = {
  [VOLTS] = { "VOLT",
              ":VOLTage[:DC]",
              "V",
              5,
              2e-5,
              { { 0.1, 18e-6 }, { 1, 4e-6 }, { 10, 3e-6 }, { 100, 3e-6 }, { 1000, 5e-6 } } },
  [AMPS] = { "CURR",
             ":CURRent[:DC]",
             "A",
             6,
             25e-5,
             { { 100e-6, 125e-6, 110 },
               { 1e-3, 30e-6, 110 },
               { 10e-3, 100e-6, 5 },
               { 100e-3, 25e-6, 5 },
               { 1, 50e-6, 0.7 },
               { 3, 100e-6, 0.7 } } },
};

typedef struct
{
  guint range;
  gboolean autorange, autozero;
  double nplc;
  double gain, offsets[MAX_RANGES];
} Settings;

typedef struct
{
  OqcVirtualScpi scpi;
  OqcMeterInput *input;
  Function function;
  Settings settings[N_FUNCTIONS];
  gboolean ten_amp_terminal; /* to which nothing is wired */
  gboolean replies;          /* to the reading under way */
  guint ranging_steps;
  double reading; /* NAN if there is none */
} Meter;

static void begin_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call);

static void
reply_number (OqcVirtualScpi *scpi, double value)
{
  oqc_virtual_scpi_reply (scpi, "%s", OQC_DECIMAL ("%+.8E", value));
}

static const Range *
get_range (Meter *self, Function function)
{
  return &functions[function].ranges[self->settings[function].range];
}

/* Returns: how long the relays take, during which the current path is open. */
static gint64
switch_to (Meter *self, Function function, guint range)
{
  gboolean moves = function != self->function || range != self->settings[function].range;
  const Range *top = &functions[AMPS].ranges[functions[AMPS].n_ranges - 1];

  self->function = function;
  self->settings[function].range = range;
  self->input->shunt_ohms = (function == AMPS ? get_range (self, AMPS) : top)->shunt_ohms;
  if (!moves)
    return 0;
  self->input->open_until_ns = self->scpi.now_ns + SWITCHING_NS;
  oqc_virtual_circuit_disturb (self->scpi.circuit);
  return SWITCHING_NS;
}

static void
switch_and_wait (Meter *self, Function function, guint range)
{
  oqc_virtual_scpi_continue (&self->scpi, switch_to (self, function, range),
                             oqc_virtual_scpi_accept);
}

static void
meter_init (OqcVirtualScpi *scpi)
{
  Meter *self = (Meter *) scpi;

  self->input = oqc_virtual_circuit_get_meter_input (scpi->circuit);
  for (Function function = 0; function < N_FUNCTIONS; function++)
    {
      Settings *settings = &self->settings[function];

      settings->range = functions[function].n_ranges - 1;
      settings->gain =
          1 + functions[function].gain_error * g_rand_double_range (scpi->noise, -1, 1);
      for (guint i = 0; i < functions[function].n_ranges; i++)
        settings->offsets[i] =
            functions[function].ranges[i].offset * g_rand_double_range (scpi->noise, -1, 1);
    }
}

static void
restore_defaults (Meter *self, Function function)
{
  self->settings[function].autorange = self->settings[function].autozero = TRUE;
  self->settings[function].nplc = DEFAULT_NPLC;
  self->reading = NAN;
}

static void
meter_reset (OqcVirtualScpi *scpi)
{
  Meter *self = (Meter *) scpi;

  restore_defaults (self, VOLTS);
  restore_defaults (self, AMPS);
  self->ten_amp_terminal = FALSE;
  switch_to (self, VOLTS, functions[VOLTS].n_ranges - 1);
}

/* Finds the lowest range that holds the value in @text. */
static gboolean
parse_range (OqcVirtualScpi *scpi, Function function, const char *text, guint *out)
{
  const Range *ranges = functions[function].ranges;
  double value;

  if (!oqc_virtual_scpi_parse_number (scpi, text, functions[function].unit, 0,
                                      ranges[functions[function].n_ranges - 1].full_scale, &value))
    return FALSE;
  *out = 0;
  while (ranges[*out].full_scale * (1 + 1e-9) < value)
    ++*out;
  return TRUE;
}

static void
configure_then (OqcVirtualScpi *scpi, const OqcScpiCall *call, OqcScpiFunc next)
{
  Meter *self = (Meter *) scpi;
  const char *text = call->arguments[0];
  guint range = self->settings[call->tag].range;
  gboolean autorange = text == NULL || oqc_virtual_scpi_is_keyword (text, "AUTO")
                       || oqc_virtual_scpi_is_keyword (text, "DEFault");

  if (!autorange && !parse_range (scpi, call->tag, text, &range))
    return;
  restore_defaults (self, call->tag);
  self->settings[call->tag].autorange = autorange;
  if (call->tag == AMPS)
    self->ten_amp_terminal = FALSE;
  oqc_virtual_scpi_continue (scpi, switch_to (self, call->tag, range), next);
}

static void
configure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  configure_then (scpi, call, oqc_virtual_scpi_accept);
}

static void
query_configuration (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Meter *self = (Meter *) scpi;
  double full_scale = get_range (self, self->function)->full_scale;

  oqc_virtual_scpi_reply (scpi, "\"%s %s,%s\"", functions[self->function].name,
                          OQC_DECIMAL ("%+.8E", full_scale),
                          OQC_DECIMAL ("%+.8E", full_scale * 1e-6));
}

static void
set_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Meter *self = (Meter *) scpi;
  g_auto (GStrv) quoted =
      g_strsplit_set (call->n_arguments > 0 ? call->arguments[0] : "", "\"'", 3);
  g_autofree char *name = g_strconcat (":", g_strv_length (quoted) == 3 ? quoted[1] : "", NULL);
  int suffix = OQC_SCPI_NO_SUFFIX;

  for (Function function = 0; function < N_FUNCTIONS; function++)
    if (oqc_virtual_scpi_match_header (functions[function].pattern, name, &suffix))
      {
        switch_and_wait (self, function, self->settings[function].range);
        return;
      }
  oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
}

static void
query_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "\"%s\"", functions[((Meter *) scpi)->function].name);
}

static void
set_range (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Meter *self = (Meter *) scpi;
  guint range;

  if (!parse_range (scpi, call->tag, call->arguments[0], &range))
    return;
  self->settings[call->tag].autorange = FALSE;
  if (call->tag == (int) self->function)
    switch_and_wait (self, call->tag, range);
  else
    self->settings[call->tag].range = range;
}

static void
query_range (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  reply_number (scpi, get_range ((Meter *) scpi, call->tag)->full_scale);
}

static void
set_autorange (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_parse_switch (scpi, call->arguments[0],
                                 &((Meter *) scpi)->settings[call->tag].autorange);
}

static void
query_autorange (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%d", ((Meter *) scpi)->settings[call->tag].autorange);
}

static void
set_autozero (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const char *text =
      oqc_virtual_scpi_is_keyword (call->arguments[0], "ONCE") ? "OFF" : call->arguments[0];

  oqc_virtual_scpi_parse_switch (scpi, text, &((Meter *) scpi)->settings[call->tag].autozero);
}

static void
query_autozero (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%d", ((Meter *) scpi)->settings[call->tag].autozero);
}

static void
set_nplc (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  static const double choices[] = { 100, 10, 1, 0.2, 0.02 };
  double nplc = DEFAULT_NPLC;

  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "DEFault")
      && !oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "", 0.02, 100, &nplc))
    return;
  for (guint i = 0; i < G_N_ELEMENTS (choices) && choices[i] >= nplc; i++)
    ((Meter *) scpi)->settings[call->tag].nplc = choices[i];
}

static void
query_nplc (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  reply_number (scpi, ((Meter *) scpi)->settings[call->tag].nplc);
}

static void
set_terminal (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  double amps;

  if (!oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "A", 3, 10, &amps))
    return;
  if (amps == 3 || amps == 10)
    ((Meter *) scpi)->ten_amp_terminal = amps == 10;
  else
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
}

static void
query_terminal (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%+d", ((Meter *) scpi)->ten_amp_terminal ? 10 : 3);
}

static void
fetch (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (isnan (((Meter *) scpi)->reading))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_DATA_STALE);
  else
    reply_number (scpi, ((Meter *) scpi)->reading);
}

static gint64
get_aperture_ns (Meter *self)
{
  return llround (self->settings[self->function].nplc * MAINS_PERIOD_NS);
}

/* Returns: the range that autoranging moves to after @value; the same one if it stays. */
static guint
choose_range (Meter *self, double value)
{
  const Settings *settings = &self->settings[self->function];
  double share = fabs (value) / get_range (self, self->function)->full_scale;

  /* The bound ends a hunt, in which each move disturbs the rail enough to cause the next. */
  if (!settings->autorange || self->ranging_steps++ >= 2 * MAX_RANGES)
    return settings->range;
  if (share > 1.2 && settings->range + 1 < functions[self->function].n_ranges)
    return settings->range + 1;
  return share < 0.1 && settings->range > 0 ? settings->range - 1 : settings->range;
}

static void
end_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Meter *self = (Meter *) scpi;
  const Settings *settings = &self->settings[self->function];
  double full_scale = get_range (self, self->function)->full_scale;
  double integral = self->function == VOLTS  ? self->input->volt_seconds
                    : self->ten_amp_terminal ? 0
                                             : self->input->amp_seconds;
  double value = integral / (get_aperture_ns (self) * 1e-9);
  double noise = g_rand_double_range (scpi->noise, -5e-6, 5e-6) / sqrt (settings->nplc);
  guint range = choose_range (self, value);

  if (range != settings->range)
    {
      oqc_virtual_scpi_continue (scpi, switch_to (self, self->function, range), begin_reading);
      return;
    }

  self->reading = value * settings->gain + (settings->offsets[range] + noise) * full_scale;
  if (fabs (value) > 1.2 * full_scale || scpi->troubles->overload)
    self->reading = copysign (OVERLOAD, value);
  oqc_virtual_scpi_continue (scpi, settings->autozero ? get_aperture_ns (self) : 0,
                             self->replies ? fetch : oqc_virtual_scpi_accept);
}

static void
begin_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  Meter *self = (Meter *) scpi;

  self->input->volt_seconds = self->input->amp_seconds = 0;
  oqc_virtual_scpi_continue (scpi, get_aperture_ns (self), end_reading);
}

static void
initiate (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  ((Meter *) scpi)->replies = FALSE;
  ((Meter *) scpi)->ranging_steps = 0;
  begin_reading (scpi, call);
}

static void
take_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  initiate (scpi, call);
  ((Meter *) scpi)->replies = TRUE;
}

static void
measure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  configure_then (scpi, call, take_reading);
}

/* Only the default is modelled: one reading, triggered at once. */
static void
set_trigger (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], call->tag ? "IMMediate" : "1"))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static const OqcScpiCommand commands[] = {
  { ":READ", NULL, take_reading },
  { ":INITiate[:IMMediate]", initiate },
  { ":FETCh", NULL, fetch },
  { ":ABORt", oqc_virtual_scpi_accept },
  { ":CONFigure", NULL, query_configuration },
  { ":CONFigure[:SCALar][:VOLTage][:DC]", configure, NULL, 2, VOLTS },
  { ":CONFigure[:SCALar]:CURRent[:DC]", configure, NULL, 2, AMPS },
  { ":MEASure[:SCALar][:VOLTage][:DC]", NULL, measure, 2, VOLTS },
  { ":MEASure[:SCALar]:CURRent[:DC]", NULL, measure, 2, AMPS },
  { "[:SENSe]:FUNCtion[:ON]", set_function, query_function, 1 },
  { "[:SENSe]:VOLTage[:DC]:RANGe", set_range, query_range, 1, VOLTS },
  { "[:SENSe]:CURRent[:DC]:RANGe", set_range, query_range, 1, AMPS },
  { "[:SENSe]:VOLTage[:DC]:RANGe:AUTO", set_autorange, query_autorange, 1, VOLTS },
  { "[:SENSe]:CURRent[:DC]:RANGe:AUTO", set_autorange, query_autorange, 1, AMPS },
  { "[:SENSe]:VOLTage[:DC]:NPLCycles", set_nplc, query_nplc, 1, VOLTS },
  { "[:SENSe]:CURRent[:DC]:NPLCycles", set_nplc, query_nplc, 1, AMPS },
  { "[:SENSe]:VOLTage[:DC]:ZERO:AUTO", set_autozero, query_autozero, 1, VOLTS },
  { "[:SENSe]:CURRent[:DC]:ZERO:AUTO", set_autozero, query_autozero, 1, AMPS },
  { "[:SENSe]:CURRent[:DC]:TERMinals", set_terminal, query_terminal, 1 },
  { "[:SENSe]:VOLTage[:DC]:IMPedance:AUTO", oqc_virtual_scpi_accept, NULL, 1 },
  { ":TRIGger:SOURce", set_trigger, NULL, 1, TRUE },
  { ":TRIGger:COUNt", set_trigger, NULL, 1 },
  { ":SAMPle:COUNt", set_trigger, NULL, 1 },
  { ":SYSTem:LOCal", oqc_virtual_scpi_accept },
  { NULL },
};

const OqcVirtualScpiClass oqc_virtual_34461a = {
  .identity = { 0x2A8D, 0x1301, 0x0100, "Keysight Technologies", "34461A Digital Multimeter",
                "VIRTUAL-34461A" },
  .maker = "Keysight Technologies",
  .model = "34461A",
  .firmware = "A.03.03-03.15-03.03-00.52-04-03",
  .signed_integers = TRUE,
  .size = sizeof (Meter),
  .command_ms = 2,
  .commands = commands,
  .init = meter_init,
  .reset = meter_reset,
};
