#include "hw/virtual/oqc-virtual-meter-commands.h"

static const struct
{
  const char *name, *pattern, *unit;
} functions[OQC_METER_N_FUNCTIONS] = {
  [OQC_METER_VOLTS] = { "VOLT", ":VOLTage[:DC]", "V" },
  [OQC_METER_AMPS] = { "CURR", ":CURRent[:DC]", "A" },
};

static OqcMeterSettings *
get_settings (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  return &((OqcVirtualMeter *) scpi)->settings[function];
}

static double
get_top_scale (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  const OqcMeterRange *ranges = oqc_virtual_meter_get_class (scpi)->figures[function].ranges;

  return ranges[oqc_virtual_meter_count_ranges (scpi, function) - 1].full_scale;
}

/* Finds the lowest range that holds the value in @text. */
static gboolean
parse_range (OqcVirtualScpi *scpi, OqcMeterFunction function, const char *text, guint *out)
{
  const OqcMeterRange *ranges = oqc_virtual_meter_get_class (scpi)->figures[function].ranges;
  double value;

  if (!oqc_virtual_scpi_parse_number (scpi, text, functions[function].unit, 0,
                                      get_top_scale (scpi, function), &value))
    return FALSE;
  *out = 0;
  while (ranges[*out].full_scale * (1 + 1e-9) < value)
    ++*out;
  return TRUE;
}

static void
configure_then (OqcVirtualScpi *scpi, const OqcScpiCall *call, OqcScpiFunc next)
{
  const char *text = call->arguments[0];
  guint range = get_settings (scpi, call->tag)->range;
  gboolean autorange = text == NULL || oqc_virtual_scpi_is_keyword (text, "AUTO")
                       || oqc_virtual_scpi_is_keyword (text, "DEFault");

  if (!autorange && !parse_range (scpi, call->tag, text, &range))
    return;
  oqc_virtual_meter_restore_defaults (scpi, call->tag);
  get_settings (scpi, call->tag)->autorange = autorange;
  oqc_virtual_meter_switch (scpi, call->tag, range, next);
}

static void
configure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  configure_then (scpi, call, oqc_virtual_scpi_accept);
}

static void
measure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  configure_then (scpi, call, oqc_virtual_meter_read);
}

static void
query_configuration (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const OqcVirtualMeterClass *class = oqc_virtual_meter_get_class (scpi);
  OqcMeterFunction function = ((OqcVirtualMeter *) scpi)->function;
  double full_scale = oqc_virtual_meter_get_full_scale (scpi, function);

  oqc_virtual_scpi_reply (scpi, "\"%s %s,%s\"", functions[function].name,
                          OQC_DECIMAL (class->format, full_scale),
                          OQC_DECIMAL (class->format, full_scale * MAX (class->resolution, 1e-6)));
}

static void
set_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  g_auto (GStrv) quoted =
      g_strsplit_set (call->n_arguments > 0 ? call->arguments[0] : "", "\"'", 3);
  g_autofree char *name = g_strconcat (":", g_strv_length (quoted) == 3 ? quoted[1] : "", NULL);
  int suffix = OQC_SCPI_NO_SUFFIX;

  for (OqcMeterFunction function = 0; function < OQC_METER_N_FUNCTIONS; function++)
    if (oqc_virtual_scpi_match_header (functions[function].pattern, name, &suffix))
      {
        oqc_virtual_meter_switch (scpi, function, get_settings (scpi, function)->range,
                                  oqc_virtual_scpi_accept);
        return;
      }
  oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
}

static void
query_function (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "\"%s\"", functions[((OqcVirtualMeter *) scpi)->function].name);
}

static void
set_range (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint range;

  if (!parse_range (scpi, call->tag, call->arguments[0], &range))
    return;
  get_settings (scpi, call->tag)->autorange = FALSE;
  if (call->tag == (int) ((OqcVirtualMeter *) scpi)->function)
    oqc_virtual_meter_switch (scpi, call->tag, range, oqc_virtual_scpi_accept);
  else
    get_settings (scpi, call->tag)->range = range;
}

static void
query_range (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  double lowest = oqc_virtual_meter_get_class (scpi)->figures[call->tag].ranges[0].full_scale;

  oqc_virtual_meter_reply_number (
      scpi,
      oqc_virtual_scpi_choose_bound (call->arguments[0], lowest, get_top_scale (scpi, call->tag),
                                     oqc_virtual_meter_get_full_scale (scpi, call->tag)));
}

static void
set_autorange (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_parse_switch (scpi, call->arguments[0],
                                 &get_settings (scpi, call->tag)->autorange);
}

static void
query_autorange (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%d", get_settings (scpi, call->tag)->autorange);
}

void
oqc_virtual_meter_set_autozero (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const char *text =
      oqc_virtual_scpi_is_keyword (call->arguments[0], "ONCE") ? "OFF" : call->arguments[0];

  oqc_virtual_scpi_parse_switch (scpi, text, &get_settings (scpi, call->tag)->autozero);
}

void
oqc_virtual_meter_query_autozero (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%d", get_settings (scpi, call->tag)->autozero);
}

static double
get_longest_nplc (const OqcVirtualMeterClass *class)
{
  double longest = 0;

  for (guint i = 0; i < G_N_ELEMENTS (class->nplcs); i++)
    longest = MAX (longest, class->nplcs[i]);
  return longest;
}

static void
set_nplc (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const OqcVirtualMeterClass *class = oqc_virtual_meter_get_class (scpi);
  const double *choice = class->nplcs;
  double nplc = class->default_nplc;

  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "DEFault")
      && !oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "", class->nplcs[0],
                                         get_longest_nplc (class), &nplc))
    return;
  while (*choice < nplc)
    choice++;
  get_settings (scpi, call->tag)->nplc = class->any_nplc ? nplc : *choice;
}

static void
query_nplc (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  const OqcVirtualMeterClass *class = oqc_virtual_meter_get_class (scpi);

  oqc_virtual_meter_reply_number (
      scpi,
      oqc_virtual_scpi_choose_bound (call->arguments[0], class->nplcs[0], get_longest_nplc (class),
                                     get_settings (scpi, call->tag)->nplc));
}

void
oqc_virtual_meter_set_impedance (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  guint high;

  if (oqc_virtual_scpi_parse_choice (scpi, call->arguments[0], OQC_SCPI_KEYWORDS ("10M", "10G"),
                                     &high))
    ((OqcVirtualMeter *) scpi)->high_impedance = high;
}

void
oqc_virtual_meter_query_impedance (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "%s", ((OqcVirtualMeter *) scpi)->high_impedance ? "10G" : "10M");
}

void
oqc_virtual_meter_set_count (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "1"))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

/* Only the default is modelled: a reading is triggered at once. */
static void
set_trigger (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (!oqc_virtual_scpi_is_keyword (call->arguments[0], "IMMediate"))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_SETTINGS_CONFLICT);
}

static void
query_trigger (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (scpi, "IMM");
}

const OqcScpiCommand oqc_virtual_meter_sense_commands[] = {
  { "[:SENSe]:FUNCtion[:ON]", set_function, query_function, 1 },
  { "[:SENSe]:VOLTage[:DC]:RANGe[:UPPer]", set_range, query_range, 1, OQC_METER_VOLTS },
  { "[:SENSe]:CURRent[:DC]:RANGe[:UPPer]", set_range, query_range, 1, OQC_METER_AMPS },
  { "[:SENSe]:VOLTage[:DC]:RANGe:AUTO", set_autorange, query_autorange, 1, OQC_METER_VOLTS },
  { "[:SENSe]:CURRent[:DC]:RANGe:AUTO", set_autorange, query_autorange, 1, OQC_METER_AMPS },
  { "[:SENSe]:VOLTage[:DC]:NPLCycles", set_nplc, query_nplc, 1, OQC_METER_VOLTS },
  { "[:SENSe]:CURRent[:DC]:NPLCycles", set_nplc, query_nplc, 1, OQC_METER_AMPS },
  { NULL },
};

const OqcScpiCommand oqc_virtual_meter_34401a_commands[] = {
  { ":READ", NULL, oqc_virtual_meter_read },
  { ":INITiate[:IMMediate]", oqc_virtual_meter_initiate },
  { ":FETCh", NULL, oqc_virtual_meter_fetch },
  { ":ABORt", oqc_virtual_scpi_accept },
  { ":CONFigure", NULL, query_configuration },
  { ":CONFigure[:SCALar][:VOLTage][:DC]", configure, NULL, 2, OQC_METER_VOLTS },
  { ":CONFigure[:SCALar]:CURRent[:DC]", configure, NULL, 2, OQC_METER_AMPS },
  { ":MEASure[:SCALar][:VOLTage][:DC]", NULL, measure, 2, OQC_METER_VOLTS },
  { ":MEASure[:SCALar]:CURRent[:DC]", NULL, measure, 2, OQC_METER_AMPS },
  { ":TRIGger:SOURce", set_trigger, query_trigger, 1 },
  { ":TRIGger:COUNt", OQC_METER_COUNT },
  { ":SAMPle:COUNt", OQC_METER_COUNT },
  { NULL },
};
