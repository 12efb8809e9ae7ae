#include "hw/instrument/oqc-meter.h"

#include "hw/config/oqc-quantity.h"

#include <math.h>

/* Meters read a fifth beyond full scale, and answer 9.9E37 past that. */
#define OVER_RANGE 1.25
/* After this long a range is sent again: someone at the front panel may have changed it. */
#define RANGE_HOLDS_NS (500 * OQC_MS)

struct _OqcMeter
{
  OqcHost *host;
  OqcScpi *scpi;
  GArray *ranges;
  gint64 lag_ns;
  const OqcRange *range; /* NULL while unknown */
  const OqcRange *asked; /* the last that it was sent; NULL after a failure */
  gint64 asked_ns;
};

static void
read_ranges (OqcMeter *self, OqcMeasurand measurand, const char *kind)
{
  OqcConfig *dialect = oqc_scpi_get_dialect (self->scpi);
  g_auto (GStrv) names = oqc_config_list_sections (dialect, kind);
  const char *unit = oqc_measurand_get_unit (measurand);

  for (GStrv name = names; *name != NULL; name++)
    {
      g_autofree char *section = g_strjoin (" ", kind, *name, NULL);
      OqcRange range = {
        .measurand = measurand,
        .accuracy = oqc_dialect_get_accuracy (dialect, section, "error", unit),
      };

      if (!oqc_quantity_parse (*name, unit, &range.full_scale))
        oqc_config_fail (dialect, section, NULL, "names no range; write it like [%s 100m%s]", kind,
                         unit);
      range.setting = oqc_config_has (dialect, section, "index")
                          ? oqc_config_get_uint (dialect, section, "index", 0, 99)
                          : range.full_scale;
      if (measurand == OQC_CURRENT)
        range.resistance_ohm = oqc_config_get_quantity (dialect, section, "resistance", "ohm");
      g_array_append_val (self->ranges, range);
    }
}

OqcMeter *
oqc_meter_open (OqcHost *host, const OqcConnection *connection, GError **error)
{
  g_autoptr (OqcMeter) self = g_new0 (OqcMeter, 1);

  self->host = host;
  self->ranges = g_array_new (FALSE, FALSE, sizeof (OqcRange));
  self->scpi = oqc_scpi_open (host, connection, OQC_INSTRUMENT_METER, error);
  if (self->scpi == NULL)
    return NULL;
  self->lag_ns = oqc_config_get_time_or (oqc_scpi_get_dialect (self->scpi), "instrument", "lag", 0);
  read_ranges (self, OQC_VOLTAGE, "voltage-range");
  read_ranges (self, OQC_CURRENT, "current-range");
  oqc_scpi_require (self->scpi, "set-voltage-range", "{value}");
  oqc_scpi_require (self->scpi, "set-current-range", "{value}");
  oqc_scpi_require (self->scpi, "read-voltage", "");
  oqc_scpi_require (self->scpi, "read-current", "");
  return oqc_scpi_start (self->scpi, error) ? g_steal_pointer (&self) : NULL;
}

void
oqc_meter_free (OqcMeter *self)
{
  g_clear_pointer (&self->scpi, oqc_scpi_free);
  g_array_unref (self->ranges);
  g_free (self);
}

const char *
oqc_meter_get_identity (OqcMeter *self)
{
  return oqc_scpi_get_identity (self->scpi);
}

const OqcRange *
oqc_meter_find_range (OqcMeter *self, OqcMeasurand measurand, double value)
{
  const OqcRange *best = NULL;

  for (guint i = 0; i < self->ranges->len; i++)
    {
      const OqcRange *range = &g_array_index (self->ranges, OqcRange, i);

      if (range->measurand == measurand && range->full_scale >= fabs (value)
          && (best == NULL || range->full_scale < best->full_scale))
        best = range;
    }
  return best;
}

gint64
oqc_meter_get_lag_ns (OqcMeter *self)
{
  return self->lag_ns;
}

static gboolean
ask_for_range (OqcMeter *self, const OqcRange *range, GError **error)
{
  gint64 now_ns = self->host->now_ns (self->host);

  if (range == self->asked && now_ns - self->asked_ns < RANGE_HOLDS_NS)
    return TRUE;

  gboolean sent = oqc_scpi_begin (
      self->scpi, range->measurand == OQC_VOLTAGE ? "set-voltage-range" : "set-current-range",
      (OqcScpiArguments){ .value = range->setting }, error);

  self->range = NULL;
  self->asked = sent ? range : NULL;
  self->asked_ns = now_ns;
  return sent;
}

void
oqc_meter_prepare_range (OqcMeter *self, const OqcRange *range)
{
  ask_for_range (self, range, NULL);
}

gboolean
oqc_meter_set_range (OqcMeter *self, const OqcRange *range, GError **error)
{
  gboolean is_set = ask_for_range (self, range, error)
                    && (self->range == range || oqc_scpi_finish (self->scpi, error));

  self->range = self->asked = is_set ? range : NULL;
  return is_set;
}

gboolean
oqc_meter_read (OqcMeter *self, double *out, GError **error)
{
  g_return_val_if_fail (self->range != NULL, FALSE);

  gboolean answered = oqc_scpi_query_number (
      self->scpi, self->range->measurand == OQC_VOLTAGE ? "read-voltage" : "read-current",
      (OqcScpiArguments){ 0 }, out, error);

  if (answered && fabs (*out) <= self->range->full_scale * OVER_RANGE)
    return TRUE;
  self->asked = NULL;
  if (!answered)
    return FALSE;

  g_autofree char *range = oqc_quantity_format (self->range->full_scale,
                                                oqc_measurand_get_unit (self->range->measurand));

  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_RAIL,
               "%s: overload on its %s range; check its leads and the fixture's relays",
               oqc_scpi_get_label (self->scpi), range);
  return FALSE;
}
