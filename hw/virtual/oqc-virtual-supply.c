#include "hw/virtual/oqc-virtual-supply.h"

#include <math.h>

#define MIN_TRIP_LEVEL 1e-3
#define DROPPING_CHANNEL 1

static const char *const units[] = { [OQC_SUPPLY_VOLTS] = "V", [OQC_SUPPLY_AMPS] = "A" };

static const OqcVirtualSupplyClass *
get_class (OqcVirtualScpi *scpi)
{
  return (const OqcVirtualSupplyClass *) scpi->class;
}

OqcVirtualOutput *
oqc_virtual_supply_get_output (OqcVirtualScpi *scpi, guint channel)
{
  return oqc_virtual_circuit_get_output (scpi->circuit, channel);
}

void
oqc_virtual_supply_init (OqcVirtualScpi *scpi)
{
  OqcVirtualSupply *self = (OqcVirtualSupply *) scpi;
  const OqcSupplyFigures *figures = get_class (scpi)->figures;

  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      OqcVirtualOutput *output = oqc_virtual_supply_get_output (scpi, i);

      output->rise_seconds = get_class (scpi)->rise_seconds;
      output->volts_error =
          figures[OQC_SUPPLY_VOLTS].set_error * g_rand_double_range (scpi->noise, -1, 1);
      output->limit_error = figures[OQC_SUPPLY_AMPS].set_error * g_rand_double (scpi->noise);
      self->read_offsets[i][OQC_SUPPLY_VOLTS] = g_rand_double_range (scpi->noise, -1, 1);
      self->read_offsets[i][OQC_SUPPLY_AMPS] = g_rand_double_range (scpi->noise, -1, 1);
    }
  for (guint i = 0; i < 2 * OQC_N_OUTPUTS; i++)
    self->read_gains[i / 2][i % 2] = g_rand_double_range (scpi->noise, -1, 1);
}

void
oqc_virtual_supply_reset (OqcVirtualScpi *scpi)
{
  OqcVirtualSupply *self = (OqcVirtualSupply *) scpi;

  self->selected = self->tracked = 0;
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      const OqcSupplyChannel *channel = &get_class (scpi)->channels[i];
      OqcVirtualOutput *output = oqc_virtual_supply_get_output (scpi, i);

      self->max_volts[i] = channel->max[OQC_SUPPLY_VOLTS];
      output->on = self->switched_on[i] = FALSE;
      output->set_volts = channel->initial[OQC_SUPPLY_VOLTS];
      output->set_amps = channel->initial[OQC_SUPPLY_AMPS];
      output->over_voltage = (OqcProtection){ channel->max_protection[OQC_SUPPLY_VOLTS] };
      output->over_current = (OqcProtection){ channel->max_protection[OQC_SUPPLY_AMPS] };
    }
  oqc_virtual_circuit_disturb (scpi->circuit);
}

void
oqc_virtual_supply_watch (OqcVirtualScpi *scpi)
{
  /* The bench itself may have switched an output on. */
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    ((OqcVirtualSupply *) scpi)->switched_on[i] |= oqc_virtual_supply_get_output (scpi, i)->on;

  if (!scpi->troubles->output_drops || !oqc_virtual_supply_get_output (scpi, DROPPING_CHANNEL)->on)
    return;
  scpi->troubles->output_drops = FALSE;
  oqc_virtual_supply_switch (scpi, DROPPING_CHANNEL, FALSE);
}

gboolean
oqc_virtual_supply_find_target (OqcVirtualScpi *scpi, const OqcScpiCall *call, guint max_values,
                                OqcSupplyTarget *target)
{
  *target = (OqcSupplyTarget){ ((OqcVirtualSupply *) scpi)->selected, NULL, call->arguments };

  if (call->suffix >= 1 && call->suffix <= OQC_N_OUTPUTS)
    target->channel = call->suffix - 1;
  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      const OqcSupplyChannel *channel = &get_class (scpi)->channels[i];

      for (guint j = 0; j < G_N_ELEMENTS (channel->names) && channel->names[j] != NULL; j++)
        if (oqc_virtual_scpi_is_keyword (call->arguments[0], channel->names[j]))
          *target = (OqcSupplyTarget){ i, NULL, call->arguments + 1 };
    }
  target->output = oqc_virtual_supply_get_output (scpi, target->channel);

  if (call->suffix == 0 || call->suffix > OQC_N_OUTPUTS)
    return oqc_virtual_scpi_fail (scpi, OQC_SCPI_SUFFIX_OUT_OF_RANGE);
  if (g_strv_length (target->values) > max_values)
    return oqc_virtual_scpi_fail (scpi, OQC_SCPI_ILLEGAL_VALUE);
  return TRUE;
}

void
oqc_virtual_supply_switch (OqcVirtualScpi *scpi, guint channel, gboolean on)
{
  OqcVirtualOutput *output = oqc_virtual_supply_get_output (scpi, channel);
  gboolean tripped = output->over_voltage.tripped || output->over_current.tripped;

  ((OqcVirtualSupply *) scpi)->switched_on[channel] = on;
  output->on = on && !(tripped && get_class (scpi)->trip_holds);
  oqc_virtual_circuit_disturb (scpi->circuit);
}

guint
oqc_virtual_supply_get_tracked (OqcVirtualScpi *scpi)
{
  return scpi->troubles->tracking ? OQC_SUPPLY_FIRST_PAIR : ((OqcVirtualSupply *) scpi)->tracked;
}

void
oqc_virtual_supply_set_volts (OqcVirtualScpi *scpi, guint channel, double volts)
{
  guint tracked = oqc_virtual_supply_get_tracked (scpi);
  guint moving = tracked >> channel & 1 ? tracked : 1U << channel;

  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    if (moving >> i & 1)
      oqc_virtual_supply_get_output (scpi, i)->set_volts =
          MIN (volts, ((OqcVirtualSupply *) scpi)->max_volts[i]);
  oqc_virtual_circuit_disturb (scpi->circuit);
}

void
oqc_virtual_supply_track (OqcVirtualScpi *scpi, guint mask)
{
  guint leader = MAX (g_bit_nth_lsf (mask, -1), 0);

  ((OqcVirtualSupply *) scpi)->tracked = mask;
  if (mask != 0)
    oqc_virtual_supply_set_volts (scpi, leader,
                                  oqc_virtual_supply_get_output (scpi, leader)->set_volts);
}

#define FORMAT(scpi, quantity, value) OQC_DECIMAL (get_class (scpi)->formats[quantity], value)

void
oqc_virtual_supply_reply_number (OqcVirtualScpi *scpi, OqcSupplyQuantity quantity, double value)
{
  const char *format = get_class (scpi)->formats[quantity];

  oqc_virtual_scpi_reply (scpi, "%s", OQC_DECIMAL (format, value));
}

void
oqc_virtual_supply_reply_switch (OqcVirtualScpi *scpi, gboolean on)
{
  static const char *const words[2][2] = { { "0", "1" }, { "OFF", "ON" } };

  oqc_virtual_scpi_reply (scpi, "%s", words[get_class (scpi)->answers_in_words][on]);
}

char *
oqc_virtual_supply_dup_settings (OqcVirtualScpi *scpi, guint channel)
{
  const OqcVirtualOutput *output = oqc_virtual_supply_get_output (scpi, channel);

  return g_strconcat (FORMAT (scpi, OQC_SUPPLY_VOLTS, output->set_volts), ",",
                      FORMAT (scpi, OQC_SUPPLY_AMPS, output->set_amps), NULL);
}

static double
get_max_setting (OqcVirtualScpi *scpi, guint channel, OqcSupplyQuantity quantity)
{
  return quantity == OQC_SUPPLY_VOLTS ? ((OqcVirtualSupply *) scpi)->max_volts[channel]
                                      : get_class (scpi)->channels[channel].max[quantity];
}

static gboolean
apply_setting (OqcVirtualScpi *scpi, const OqcSupplyTarget *target, OqcSupplyQuantity quantity,
               const char *text)
{
  const OqcSupplyFigures *figures = &get_class (scpi)->figures[quantity];
  double value;

  if (!oqc_virtual_scpi_parse_number (scpi, text, units[quantity], figures->min,
                                      get_max_setting (scpi, target->channel, quantity), &value))
    return FALSE;
  value = round (value / figures->set_step) / round (1 / figures->set_step);
  if (quantity == OQC_SUPPLY_VOLTS)
    oqc_virtual_supply_set_volts (scpi, target->channel, value);
  else if (!scpi->troubles->ignores_limit)
    {
      target->output->set_amps = value;
      oqc_virtual_circuit_disturb (scpi->circuit);
    }
  return TRUE;
}

void
oqc_virtual_supply_set_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 1, &target))
    apply_setting (scpi, &target, call->tag, target.values[0]);
}

void
oqc_virtual_supply_query_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 1, &target))
    oqc_virtual_supply_reply_number (
        scpi, call->tag,
        oqc_virtual_scpi_choose_bound (target.values[0], get_class (scpi)->figures[call->tag].min,
                                       get_max_setting (scpi, target.channel, call->tag),
                                       call->tag == OQC_SUPPLY_VOLTS ? target.output->set_volts
                                                                     : target.output->set_amps));
}

void
oqc_virtual_supply_apply (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (!oqc_virtual_supply_find_target (scpi, call, 2, &target))
    return;
  ((OqcVirtualSupply *) scpi)->selected = target.channel;
  if (target.values[0] != NULL && apply_setting (scpi, &target, OQC_SUPPLY_VOLTS, target.values[0])
      && target.values[1] != NULL)
    apply_setting (scpi, &target, OQC_SUPPLY_AMPS, target.values[1]);
}

void
oqc_virtual_supply_select_number (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  double number;

  if (oqc_virtual_scpi_parse_number (scpi, call->arguments[0], "", 1, OQC_N_OUTPUTS, &number))
    ((OqcVirtualSupply *) scpi)->selected = lround (number) - 1;
}

void
oqc_virtual_supply_query_number (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (scpi, ((OqcVirtualSupply *) scpi)->selected + 1);
}

void
oqc_virtual_supply_select_name (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (call->n_arguments == 0)
    oqc_virtual_scpi_fail (scpi, OQC_SCPI_MISSING_PARAMETER);
  else if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    ((OqcVirtualSupply *) scpi)->selected = target.channel;
}

void
oqc_virtual_supply_query_name (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (
      scpi, "%s", get_class (scpi)->channels[((OqcVirtualSupply *) scpi)->selected].names[0]);
}

void
oqc_virtual_supply_set_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  gboolean on;

  if (oqc_virtual_supply_find_target (scpi, call, 1, &target)
      && oqc_virtual_scpi_parse_switch (scpi, target.values[0], &on))
    oqc_virtual_supply_switch (scpi, target.channel, on);
}

void
oqc_virtual_supply_query_output (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    oqc_virtual_supply_reply_switch (scpi, target.output->on);
}

static double
read_back (OqcVirtualScpi *scpi, const OqcSupplyTarget *target, OqcSupplyQuantity quantity)
{
  const OqcVirtualSupply *self = (OqcVirtualSupply *) scpi;
  const OqcVirtualSupplyClass *class = get_class (scpi);
  double value = quantity == OQC_SUPPLY_VOLTS ? target->output->volts : target->output->amps;
  gboolean low = quantity == OQC_SUPPLY_AMPS && fabs (value) < class->low_range_amps;
  const OqcSupplyFigures *figures = low ? &class->low_range : &class->figures[quantity];

  value += value * figures->read_gain * self->read_gains[target->channel][quantity]
           + figures->read_offset * self->read_offsets[target->channel][quantity]
           + figures->read_step * g_rand_double_range (scpi->noise, -0.3, 0.3);
  return MAX (round (value / figures->read_step) * figures->read_step, 0);
}

void
oqc_virtual_supply_measure (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  double volts, amps;

  if (!oqc_virtual_supply_find_target (scpi, call, 0, &target))
    return;
  volts = read_back (scpi, &target, OQC_SUPPLY_VOLTS);
  amps = read_back (scpi, &target, OQC_SUPPLY_AMPS);
  if (call->tag == OQC_SUPPLY_ALL)
    oqc_virtual_scpi_reply (scpi, "%s,%s,%s", FORMAT (scpi, OQC_SUPPLY_VOLTS, volts),
                            FORMAT (scpi, OQC_SUPPLY_AMPS, amps),
                            FORMAT (scpi, OQC_SUPPLY_WATTS, volts * amps));
  else
    oqc_virtual_supply_reply_number (scpi, call->tag,
                                     (double[]){ volts, amps, volts * amps }[call->tag]);
}

void
oqc_virtual_supply_query_condition (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    oqc_virtual_scpi_reply_integer (scpi, !target.output->on ? 0 : target.output->limiting ? 1 : 2);
}

/* Returns: NULL with an error queued, or the protection that @call is for. */
static OqcProtection *
find_protection (OqcVirtualScpi *scpi, const OqcScpiCall *call, guint max_values,
                 OqcSupplyTarget *target)
{
  if (!oqc_virtual_supply_find_target (scpi, call, max_values, target))
    return NULL;
  return call->tag == OQC_SUPPLY_VOLTS ? &target->output->over_voltage
                                       : &target->output->over_current;
}

void
oqc_virtual_supply_set_trip_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  OqcProtection *protection = find_protection (scpi, call, 1, &target);

  if (protection != NULL
      && oqc_virtual_scpi_parse_number (
          scpi, target.values[0], units[call->tag], MIN_TRIP_LEVEL,
          get_class (scpi)->channels[target.channel].max_protection[call->tag], &protection->level))
    oqc_virtual_circuit_disturb (scpi->circuit);
}

void
oqc_virtual_supply_query_trip_level (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  const OqcProtection *protection = find_protection (scpi, call, 1, &target);
  const OqcSupplyChannel *channel = &get_class (scpi)->channels[target.channel];

  if (protection != NULL)
    oqc_virtual_supply_reply_number (
        scpi, call->tag,
        oqc_virtual_scpi_choose_bound (target.values[0], MIN_TRIP_LEVEL,
                                       channel->max_protection[call->tag], protection->level));
}

void
oqc_virtual_supply_set_armed (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  OqcProtection *protection = find_protection (scpi, call, 1, &target);

  if (protection != NULL
      && oqc_virtual_scpi_parse_switch (scpi, target.values[0], &protection->armed))
    oqc_virtual_circuit_disturb (scpi->circuit);
}

void
oqc_virtual_supply_query_armed (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;
  const OqcProtection *protection = find_protection (scpi, call, 0, &target);

  if (protection != NULL)
    oqc_virtual_supply_reply_switch (scpi, protection->armed);
}

void
oqc_virtual_supply_query_trip_delay (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (oqc_virtual_supply_find_target (scpi, call, 0, &target))
    oqc_virtual_supply_reply_number (scpi, OQC_SUPPLY_VOLTS,
                                     target.output->over_current.delay_seconds);
}

void
oqc_virtual_supply_query_tripped (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  static const char *const words[2][2] = { { "0", "1" }, { "NO", "YES" } };
  OqcSupplyTarget target;
  const OqcProtection *protection = find_protection (scpi, call, 0, &target);

  if (protection != NULL)
    oqc_virtual_scpi_reply (scpi, "%s",
                            words[get_class (scpi)->answers_in_words][protection->tripped]);
}

void
oqc_virtual_supply_clear_trip (OqcVirtualScpi *scpi, const OqcScpiCall *call)
{
  OqcSupplyTarget target;

  if (!oqc_virtual_supply_find_target (scpi, call, 0, &target))
    return;
  if (call->tag != OQC_SUPPLY_AMPS)
    target.output->over_voltage.tripped = FALSE;
  if (call->tag != OQC_SUPPLY_VOLTS)
    target.output->over_current.tripped = FALSE;
  if (get_class (scpi)->trip_holds)
    oqc_virtual_supply_switch (scpi, target.channel,
                               ((OqcVirtualSupply *) scpi)->switched_on[target.channel]);
}
