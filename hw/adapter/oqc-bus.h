/* A display bus on an MPSSE channel. Writes are queued, so that a frame is one batch. */
#pragma once

#include "hw/adapter/oqc-bus-spec.h"
#include "hw/adapter/oqc-mpsse.h"

typedef struct _OqcBus OqcBus;

/* Pin masks of the lines that the engine does not fix; 0 where the bus has none. */
typedef struct
{
  guint16 chip_select, data_command;
  guint16 write;          /* WR# or R/W# */
  guint16 read;           /* RD# or E */
  guint16 data_direction; /* of the translator: high while the module drives */
} OqcBusPins;

/* @mpsse must outlive the bus. No pin moves yet.
 * Returns: (transfer full) */
OqcBus *oqc_bus_new (OqcMpsse *mpsse, const OqcBusSpec *spec, const OqcBusPins *pins);
void oqc_bus_free (OqcBus *self);

/* Returns: the pins that the bus drives. */
guint16 oqc_bus_get_outputs (OqcBusKind kind, const OqcBusPins *pins);

/* Checks what it can of the wiring on the adapter's side. From parked lines. */
gboolean oqc_bus_check_lines (OqcBus *self, GError **error);
/* Sets the clock and puts the lines at their idle levels. */
void oqc_bus_idle (OqcBus *self);
/* Drives every line low, for a module without power. */
void oqc_bus_park (OqcBus *self);

void oqc_bus_write_commands (OqcBus *self, const guint8 *bytes, gsize length);
void oqc_bus_write_data (OqcBus *self, const guint8 *bytes, gsize length);

/* On a parallel bus: flushes, and reads with D/C# high. Returns: (transfer full): @length bytes. */
GBytes *oqc_bus_read_data (OqcBus *self, gsize length, GError **error);

/* Returns once all is on the wire. Fails with OQC_HW_ERROR_NO_ACK if any byte went unanswered. */
gboolean oqc_bus_flush (OqcBus *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcBus, oqc_bus_free)
