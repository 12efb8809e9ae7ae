#include "hw/virtual/oqc-virtual-meter.h"

#include <math.h>

#define MAINS_PERIOD_NS (20 * OQC_MS)
#define OVERLOAD 9.9e37
/* A meter that has just been switched on has larger errors, by this share of them. */
#define COLD_SHARE 0.5
#define WARMING_NS (600.0 * OQC_S)

static void begin_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call);

const OqcVirtualMeterClass *
oqc_virtual_meter_get_class (OqcVirtualScpi *scpi)
{
  return (const OqcVirtualMeterClass *) scpi->class;
}

static const OqcMeterRange *
get_ranges (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  return oqc_virtual_meter_get_class (scpi)->figures[function].ranges;
}

guint
oqc_virtual_meter_count_ranges (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  guint count = 1;

  while (count < OQC_METER_MAX_RANGES && get_ranges (scpi, function)[count].full_scale > 0)
    count++;
  return count;
}

double
oqc_virtual_meter_get_full_scale (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  guint range = ((OqcVirtualMeter *) scpi)->settings[function].range;

  return get_ranges (scpi, function)[range].full_scale;
}

void
oqc_virtual_meter_reply_number (OqcVirtualScpi *scpi, double value)
{
  const char *format = oqc_virtual_meter_get_class (scpi)->format;

  oqc_virtual_scpi_reply (scpi, "%s", OQC_DECIMAL (format, value));
}

/* Returns: how long the relays take. */
static gint64
move_relays (OqcVirtualScpi *scpi, OqcMeterFunction function, guint range)
{
  OqcVirtualMeter *self = (OqcVirtualMeter *) scpi;
  gint64 switching_ns = oqc_virtual_meter_get_class (scpi)->switching_ms * OQC_MS;
  gboolean same_function = function == self->function;
  gboolean moves = !same_function || range != self->settings[function].range;
  guint shunt = function == OQC_METER_AMPS
                    ? range
                    : oqc_virtual_meter_count_ranges (scpi, OQC_METER_AMPS) - 1;

  self->function = function;
  self->settings[function].range = range;
  self->input->shunt_ohms = get_ranges (scpi, OQC_METER_AMPS)[shunt].shunt_ohms;
  if (!moves)
    return 0;
  if (!(same_function && self->continuous))
    self->input->open_until_ns = scpi->now_ns + switching_ns;
  oqc_virtual_circuit_disturb_meter (scpi->circuit);
  return switching_ns;
}

void
oqc_virtual_meter_switch (OqcVirtualScpi *scpi, OqcMeterFunction function, guint range,
                          OqcScpiFunc next)
{
  oqc_virtual_scpi_continue (scpi, move_relays (scpi, function, range), next);
}

void
oqc_virtual_meter_init (OqcVirtualScpi *scpi)
{
  OqcVirtualMeter *self = (OqcVirtualMeter *) scpi;

  self->input = oqc_virtual_circuit_get_meter_input (scpi->circuit);
  for (OqcMeterFunction function = 0; function < OQC_METER_N_FUNCTIONS; function++)
    {
      const OqcMeterFigures *figures = &oqc_virtual_meter_get_class (scpi)->figures[function];
      OqcMeterSettings *settings = &self->settings[function];

      settings->range = oqc_virtual_meter_count_ranges (scpi, function) - 1;
      settings->gain = 1 + figures->gain_error * g_rand_double_range (scpi->noise, -1, 1);
      for (guint i = 0; i <= settings->range; i++)
        settings->offsets[i] = figures->ranges[i].offset * g_rand_double_range (scpi->noise, -1, 1);
    }
}

void
oqc_virtual_meter_restore_defaults (OqcVirtualScpi *scpi, OqcMeterFunction function)
{
  OqcVirtualMeter *self = (OqcVirtualMeter *) scpi;

  self->settings[function].autorange = TRUE;
  self->settings[function].autozero = oqc_virtual_meter_get_class (scpi)->autozero;
  self->settings[function].nplc = oqc_virtual_meter_get_class (scpi)->default_nplc;
  self->reading = NAN;
  if (function == OQC_METER_AMPS)
    self->ten_amp_terminal = FALSE;
  else
    self->high_impedance = FALSE;
}

void
oqc_virtual_meter_reset (OqcVirtualScpi *scpi)
{
  oqc_virtual_meter_restore_defaults (scpi, OQC_METER_VOLTS);
  oqc_virtual_meter_restore_defaults (scpi, OQC_METER_AMPS);
  move_relays (scpi, OQC_METER_VOLTS, oqc_virtual_meter_count_ranges (scpi, OQC_METER_VOLTS) - 1);
}

void
oqc_virtual_meter_fetch (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  if (isnan (((OqcVirtualMeter *) scpi)->reading))
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_DATA_STALE);
  else
    oqc_virtual_meter_reply_number (scpi, ((OqcVirtualMeter *) scpi)->reading);
}

static gint64
get_aperture_ns (OqcVirtualMeter *self)
{
  return llround (self->settings[self->function].nplc * MAINS_PERIOD_NS);
}

/* Returns: the range that autoranging moves to after @value; the same one if it stays. */
static guint
choose_range (OqcVirtualMeter *self, double value)
{
  const OqcMeterSettings *settings = &self->settings[self->function];
  double share = fabs (value) / oqc_virtual_meter_get_full_scale (&self->scpi, self->function);
  guint n_ranges = oqc_virtual_meter_count_ranges (&self->scpi, self->function);

  /* The bound ends a hunt, in which each move disturbs the rail enough to cause the next. */
  if (!settings->autorange || self->ranging_steps++ >= 2 * OQC_METER_MAX_RANGES)
    return settings->range;
  if (share > 1.2 && settings->range + 1 < n_ranges)
    return settings->range + 1;
  return share < 0.1 && settings->range > 0 ? settings->range - 1 : settings->range;
}

static double
draw_ripple (OqcVirtualMeter *self)
{
  return self->input->ripple_amp_seconds * g_rand_double_range (self->scpi.noise, -1, 1)
         / sqrt (self->settings[OQC_METER_AMPS].nplc);
}

static void
end_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcVirtualMeter *self = (OqcVirtualMeter *) scpi;
  const OqcVirtualMeterClass *class = oqc_virtual_meter_get_class (scpi);
  const OqcMeterSettings *settings = &self->settings[self->function];
  double full_scale = oqc_virtual_meter_get_full_scale (scpi, self->function);
  double integral = self->function == OQC_METER_VOLTS ? self->input->volt_seconds
                    : self->ten_amp_terminal          ? 0
                                             : self->input->amp_seconds + draw_ripple (self);
  double value = integral / (get_aperture_ns (self) * 1e-9);
  double noise = class->noise * g_rand_double_range (scpi->noise, -1, 1) / sqrt (settings->nplc);
  double cold = 1 + COLD_SHARE * exp (-scpi->now_ns / WARMING_NS);
  double step = class->resolution * full_scale;
  guint range = choose_range (self, value);

  if (range != settings->range)
    {
      oqc_virtual_meter_switch (scpi, self->function, range, begin_reading);
      return;
    }

  self->reading = value * (1 + (settings->gain - 1) * cold)
                  + (settings->offsets[range] * cold + noise) * full_scale;
  if (step > 0)
    self->reading = round (self->reading / step) * step;
  if (fabs (value) > 1.2 * full_scale || scpi->troubles->overload)
    self->reading = copysign (OVERLOAD, value);
  oqc_virtual_scpi_continue (scpi, settings->autozero ? get_aperture_ns (self) : 0,
                             self->replies ? oqc_virtual_meter_fetch : oqc_virtual_scpi_accept);
}

static void
begin_reading (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcVirtualMeter *self = (OqcVirtualMeter *) scpi;

  self->input->volt_seconds = self->input->amp_seconds = self->input->ripple_amp_seconds = 0;
  oqc_virtual_scpi_continue (scpi, get_aperture_ns (self), end_reading);
}

void
oqc_virtual_meter_initiate (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  ((OqcVirtualMeter *) scpi)->replies = FALSE;
  ((OqcVirtualMeter *) scpi)->ranging_steps = 0;
  begin_reading (scpi, call);
}

void
oqc_virtual_meter_read (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_meter_initiate (scpi, call);
  ((OqcVirtualMeter *) scpi)->replies = TRUE;
}

void
oqc_virtual_meter_select_and_read (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_meter_switch (scpi, call->tag, ((OqcVirtualMeter *) scpi)->settings[call->tag].range,
                            oqc_virtual_meter_read);
}
