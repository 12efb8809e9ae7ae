#pragma once

#include "hw/adapter/oqc-bus.h"

typedef struct
{
  void (*idle) (OqcBus *self);
  void (*write) (OqcBus *self, gboolean data, const guint8 *bytes, gsize length);
  /* Nullable. Judges the replies to all that was written since the last flush. */
  gboolean (*check) (OqcBus *self, const guint8 *replies, gsize length, GError **error);
  /* Nullable. Queues the reads, with one reply each. */
  void (*read) (OqcBus *self, gsize length);
  /* Nullable. */
  gboolean (*check_lines) (OqcBus *self, GError **error);
} OqcBusProtocol;

struct _OqcBus
{
  const OqcBusProtocol *protocol;
  OqcMpsse *mpsse;
  OqcBusSpec spec;
  OqcBusPins pins;
  gboolean open_drain;
};

extern const OqcBusProtocol oqc_bus_i2c, oqc_bus_spi4, oqc_bus_spi3, oqc_bus_parallel;
