#include "hw/adapter/oqc-bus-private.h"

const char *const oqc_bus_names[] = {
  [OQC_BUS_I2C] = "i2c",   [OQC_BUS_SPI4] = "spi4", [OQC_BUS_SPI3] = "spi3",
  [OQC_BUS_8080] = "8080", [OQC_BUS_6800] = "6800", NULL,
};

static const OqcBusProtocol *const protocols[] = {
  [OQC_BUS_I2C] = &oqc_bus_i2c,       [OQC_BUS_SPI4] = &oqc_bus_spi4,
  [OQC_BUS_SPI3] = &oqc_bus_spi3,     [OQC_BUS_8080] = &oqc_bus_parallel,
  [OQC_BUS_6800] = &oqc_bus_parallel,
};

OqcBus *
oqc_bus_new (OqcMpsse *mpsse, const OqcBusSpec *spec, const OqcBusPins *pins)
{
  OqcBus *self = g_new (OqcBus, 1);

  *self = (OqcBus){ protocols[spec->kind], mpsse, *spec, *pins };
  return self;
}

void
oqc_bus_free (OqcBus *self)
{
  g_free (self);
}

guint16
oqc_bus_get_outputs (OqcBusKind kind, const OqcBusPins *pins)
{
  guint16 data =
      oqc_bus_kind_is_parallel (kind) ? OQC_MPSSE_HIGH_BYTE : OQC_MPSSE_CLOCK | OQC_MPSSE_DATA_OUT;

  return data | pins->chip_select | pins->data_command | pins->write | pins->read
         | pins->data_direction;
}

gboolean
oqc_bus_check_lines (OqcBus *self, GError **error)
{
  return self->protocol->check_lines == NULL || self->protocol->check_lines (self, error);
}

void
oqc_bus_idle (OqcBus *self)
{
  self->protocol->idle (self);
}

void
oqc_bus_park (OqcBus *self)
{
  oqc_mpsse_drive (self->mpsse, oqc_bus_get_outputs (self->spec.kind, &self->pins), 0);
}

void
oqc_bus_write_commands (OqcBus *self, const guint8 *bytes, gsize length)
{
  self->protocol->write (self, FALSE, bytes, length);
}

void
oqc_bus_write_data (OqcBus *self, const guint8 *bytes, gsize length)
{
  self->protocol->write (self, TRUE, bytes, length);
}

GBytes *
oqc_bus_read_data (OqcBus *self, gsize length, GError **error)
{
  GBytes *replies = NULL;

  g_return_val_if_fail (self->protocol->read != NULL, NULL);
  self->protocol->read (self, length);
  oqc_mpsse_flush (self->mpsse, &replies, error);
  return replies;
}

gboolean
oqc_bus_flush (OqcBus *self, GError **error)
{
  g_autoptr (GBytes) replies = NULL;

  if (!oqc_mpsse_flush (self->mpsse, &replies, error))
    return FALSE;
  return self->protocol->check == NULL
         || self->protocol->check (self, g_bytes_get_data (replies, NULL),
                                   g_bytes_get_size (replies), error);
}
