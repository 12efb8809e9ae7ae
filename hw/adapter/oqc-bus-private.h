#pragma once

#include "hw/adapter/oqc-bus.h"

typedef struct
{
  void (*idle) (OqcBus *self);
  void (*write) (OqcBus *self, gboolean pixels, const guint8 *bytes, gsize length);
  /* Nullable. Judges the replies to all that was written since the last flush. */
  gboolean (*check) (OqcBus *self, const guint8 *replies, gsize length, GError **error);
} OqcBusProtocol;

struct _OqcBus
{
  const OqcBusProtocol *protocol;
  OqcMpsse *mpsse;
  OqcBusSpec spec;
  OqcBusPins pins;
};

extern const OqcBusProtocol oqc_bus_i2c, oqc_bus_spi4;
