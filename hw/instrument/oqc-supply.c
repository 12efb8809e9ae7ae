#include "hw/instrument/oqc-supply.h"

#include "hw/config/oqc-quantity.h"

#include <math.h>

#define MOST_CHANNELS 4

typedef struct
{
  double max_v, max_a;
} Channel;

struct _OqcSupply
{
  OqcScpi *scpi;
  Channel channels[MOST_CHANNELS];
  guint n_channels;
  double setting_step[OQC_N_MEASURANDS];
  OqcAccuracy readback[OQC_N_MEASURANDS];
  OqcAccuracy current_limit;
};

static gboolean
read_dialect (OqcSupply *self, GError **error)
{
  OqcConfig *dialect = oqc_scpi_get_dialect (self->scpi);

  self->n_channels = oqc_config_get_uint (dialect, "instrument", "channels", 1, MOST_CHANNELS);
  for (guint i = 0; i < self->n_channels; i++)
    {
      g_autofree char *section = g_strdup_printf ("channel %u", i + 1);

      self->channels[i].max_v = oqc_config_get_quantity (dialect, section, "voltage", "V");
      self->channels[i].max_a = oqc_config_get_quantity (dialect, section, "current", "A");
    }
  self->setting_step[OQC_VOLTAGE] =
      oqc_config_get_quantity (dialect, "accuracy", "voltage-step", "V");
  self->setting_step[OQC_CURRENT] =
      oqc_config_get_quantity (dialect, "accuracy", "current-step", "A");
  self->readback[OQC_VOLTAGE] =
      oqc_dialect_get_accuracy (dialect, "accuracy", "voltage-readback", "V");
  self->readback[OQC_CURRENT] =
      oqc_dialect_get_accuracy (dialect, "accuracy", "current-readback", "A");
  self->current_limit = oqc_dialect_get_accuracy (dialect, "accuracy", "current-limit", "A");
  /* Without {channel}, a command would act on whichever channel happens to be selected. */
  const char *channel = self->n_channels > 1 ? "{channel}" : "";
  g_autofree char *setting = g_strconcat (channel, " {value}", NULL);
  static const char *const plain[] = { "get-voltage", "get-current",  "output-on",
                                       "output-off",  "read-voltage", "read-current" };

  oqc_scpi_require (self->scpi, "set-voltage", setting);
  oqc_scpi_require (self->scpi, "set-current", setting);
  for (gsize i = 0; i < G_N_ELEMENTS (plain); i++)
    oqc_scpi_require (self->scpi, plain[i], channel);
  if (oqc_scpi_has (self->scpi, "protect"))
    oqc_scpi_require (self->scpi, "protect", setting);
  oqc_scpi_require (self->scpi, "is-on", "");
  oqc_scpi_require_replies (self->scpi, "is-on", self->n_channels);
  oqc_scpi_require_replies (self->scpi, "is-limiting",
                            oqc_scpi_has (self->scpi, "is-limiting") ? self->n_channels : 0);
  return oqc_scpi_start (self->scpi, error);
}

OqcSupply *
oqc_supply_open (OqcHost *host, const OqcConnection *connection, GError **error)
{
  g_autoptr (OqcSupply) self = g_new0 (OqcSupply, 1);

  self->scpi = oqc_scpi_open (host, connection, OQC_INSTRUMENT_SUPPLY, error);
  return self->scpi != NULL && read_dialect (self, error) ? g_steal_pointer (&self) : NULL;
}

void
oqc_supply_free (OqcSupply *self)
{
  g_clear_pointer (&self->scpi, oqc_scpi_free);
  g_free (self);
}

const char *
oqc_supply_get_identity (OqcSupply *self)
{
  return oqc_scpi_get_identity (self->scpi);
}

gboolean
oqc_supply_check_channel (OqcSupply *self, guint channel, const OqcSupplySetting *setting,
                          GError **error)
{
  if (channel >= 1 && channel <= self->n_channels
      && setting->voltage_v <= self->channels[channel - 1].max_v
      && setting->current_limit_a <= self->channels[channel - 1].max_a)
    return TRUE;

  g_autofree char *voltage = oqc_quantity_format (setting->voltage_v, "V");
  g_autofree char *current = oqc_quantity_format (setting->current_limit_a, "A");

  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
               "the %s cannot give %s at %s on channel %u; wire the rail to a channel that can",
               oqc_scpi_get_identity (self->scpi), voltage, current, channel);
  return FALSE;
}

double
oqc_supply_get_assured_current (OqcSupply *self, double limit_a)
{
  return limit_a - oqc_accuracy_apply (&self->current_limit, limit_a);
}

double
oqc_supply_get_uncertainty (OqcSupply *self, OqcMeasurand measurand, double value)
{
  return oqc_accuracy_apply (&self->readback[measurand], value);
}

static gboolean
verify (OqcSupply *self, OqcMeasurand measurand, guint channel, double value, GError **error)
{
  gboolean is_voltage = measurand == OQC_VOLTAGE;
  OqcScpiArguments arguments = { channel, value };
  double taken = 0;

  if (!oqc_scpi_query_number (self->scpi, is_voltage ? "get-voltage" : "get-current", arguments,
                              &taken, error))
    return FALSE;
  if (fabs (taken - value) <= self->setting_step[measurand])
    return TRUE;

  g_autofree char *wanted = oqc_quantity_format (value, oqc_measurand_get_unit (measurand));
  g_autofree char *got = oqc_quantity_format (taken, oqc_measurand_get_unit (measurand));

  g_set_error (
      error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
      "%s: channel %u was given a %s of %s but holds %s; switch off tracking and any timer or "
      "list on its panel",
      oqc_scpi_get_label (self->scpi), channel, is_voltage ? "voltage" : "current limit", wanted,
      got);
  return FALSE;
}

gboolean
oqc_supply_verify (OqcSupply *self, guint channel, const OqcSupplySetting *setting, GError **error)
{
  return verify (self, OQC_CURRENT, channel, setting->current_limit_a, error)
         && verify (self, OQC_VOLTAGE, channel, setting->voltage_v, error);
}

gboolean
oqc_supply_set_voltage (OqcSupply *self, guint channel, double volts, GError **error)
{
  return oqc_scpi_command (self->scpi, "set-voltage", (OqcScpiArguments){ channel, volts }, error);
}

gboolean
oqc_supply_configure (OqcSupply *self, guint channel, const OqcSupplySetting *setting,
                      GError **error)
{
  return oqc_supply_check_channel (self, channel, setting, error)
         && oqc_scpi_command (self->scpi, "set-current",
                              (OqcScpiArguments){ channel, setting->current_limit_a }, error)
         && oqc_supply_set_voltage (self, channel, setting->voltage_v, error)
         && oqc_supply_protect (self, channel, setting, error);
}

gboolean
oqc_supply_protect (OqcSupply *self, guint channel, const OqcSupplySetting *setting, GError **error)
{
  return !oqc_scpi_has (self->scpi, "protect")
         || oqc_scpi_command (self->scpi, "protect", (OqcScpiArguments){ channel, setting->trip_v },
                              error);
}

static gboolean
confirm_switching (OqcSupply *self, guint channel, gboolean on, GError **error)
{
  gboolean is_on = !on;

  if (!oqc_scpi_fetch_flag (self->scpi, "is-on", (OqcScpiArguments){ channel }, &is_on, error)
      || !oqc_scpi_finish (self->scpi, error))
    return FALSE;
  if (is_on == on)
    return TRUE;
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT, "channel %u did not switch %s",
               channel, on ? "on" : "off");
  return oqc_hw_error_blame (error, oqc_scpi_get_label (self->scpi));
}

gboolean
oqc_supply_set_output (OqcSupply *self, guint channel, gboolean on, GError **error)
{
  return oqc_scpi_begin (self->scpi, on ? "output-on" : "output-off", (OqcScpiArguments){ channel },
                         error)
         && confirm_switching (self, channel, on, error);
}

gboolean
oqc_supply_begin_falling (OqcSupply *self, guint channel, GError **error)
{
  return oqc_scpi_begin (self->scpi, "output-off", (OqcScpiArguments){ channel }, error)
         && oqc_scpi_ask (self->scpi, "is-on", (OqcScpiArguments){ channel }, error);
}

gboolean
oqc_supply_finish_falling (OqcSupply *self, guint channel, GError **error)
{
  return confirm_switching (self, channel, FALSE, error);
}

gboolean
oqc_supply_begin_rising (OqcSupply *self, guint channel, GError **error)
{
  return oqc_scpi_begin (self->scpi, "output-on", (OqcScpiArguments){ channel }, error)
         && oqc_scpi_ask (self->scpi, "read-voltage", (OqcScpiArguments){ channel }, error);
}

gboolean
oqc_supply_finish_rising (OqcSupply *self, guint channel, double *out_volts, GError **error)
{
  return oqc_scpi_fetch_number (self->scpi, "read-voltage", (OqcScpiArguments){ channel },
                                out_volts, error)
         && confirm_switching (self, channel, TRUE, error);
}

gboolean
oqc_supply_get_output (OqcSupply *self, guint channel, gboolean *out_on, GError **error)
{
  return oqc_scpi_query_flag (self->scpi, "is-on", (OqcScpiArguments){ channel }, out_on, error);
}

/* For a supply that cannot be asked: its terminals sag while it gives about its limit. */
static gboolean
infer_limiting (OqcSupply *self, guint channel, gboolean *out_limiting, GError **error)
{
  OqcScpiArguments arguments = { channel };
  double set_v = 0, limit_a = 0, volts = 0, amperes = 0;

  if (!oqc_scpi_query_number (self->scpi, "get-voltage", arguments, &set_v, error)
      || !oqc_scpi_query_number (self->scpi, "get-current", arguments, &limit_a, error)
      || !oqc_supply_read (self, channel, OQC_VOLTAGE, &volts, error)
      || !oqc_supply_read (self, channel, OQC_CURRENT, &amperes, error))
    return FALSE;
  *out_limiting = volts < set_v - 4 * oqc_supply_get_uncertainty (self, OQC_VOLTAGE, set_v)
                  && amperes > oqc_supply_get_assured_current (self, limit_a)
                                   - oqc_supply_get_uncertainty (self, OQC_CURRENT, limit_a);
  return TRUE;
}

gboolean
oqc_supply_get_limiting (OqcSupply *self, guint channel, gboolean *out_limiting, GError **error)
{
  if (!oqc_scpi_has (self->scpi, "is-limiting"))
    return infer_limiting (self, channel, out_limiting, error);
  return oqc_scpi_query_flag (self->scpi, "is-limiting", (OqcScpiArguments){ channel },
                              out_limiting, error);
}

gboolean
oqc_supply_read (OqcSupply *self, guint channel, OqcMeasurand measurand, double *out,
                 GError **error)
{
  return oqc_scpi_query_number (self->scpi,
                                measurand == OQC_VOLTAGE ? "read-voltage" : "read-current",
                                (OqcScpiArguments){ channel }, out, error);
}
