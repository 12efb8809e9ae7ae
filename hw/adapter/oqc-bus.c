#include "hw/adapter/oqc-bus-private.h"

const char *const oqc_bus_names[] = { [OQC_BUS_I2C] = "i2c", [OQC_BUS_SPI4] = "spi4", NULL };

static const OqcBusProtocol *const protocols[] = {
  [OQC_BUS_I2C] = &oqc_bus_i2c,
  [OQC_BUS_SPI4] = &oqc_bus_spi4,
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
oqc_bus_get_outputs (const OqcBusPins *pins)
{
  return OQC_MPSSE_CLOCK | OQC_MPSSE_DATA_OUT | pins->chip_select | pins->data_command;
}

void
oqc_bus_idle (OqcBus *self)
{
  self->protocol->idle (self);
}

void
oqc_bus_park (OqcBus *self)
{
  oqc_mpsse_drive (self->mpsse, oqc_bus_get_outputs (&self->pins), 0);
}

void
oqc_bus_write_commands (OqcBus *self, const guint8 *bytes, gsize length)
{
  self->protocol->write (self, FALSE, bytes, length);
}

void
oqc_bus_write_pixels (OqcBus *self, const guint8 *bytes, gsize length)
{
  self->protocol->write (self, TRUE, bytes, length);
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
