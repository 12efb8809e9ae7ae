/* The bench's instruments, each on the transport that the set-up asks for. */
#pragma once

#include "hw/virtual/oqc-virtual-scpi.h"
#include "hw/virtual/oqc-virtual-stream.h"

typedef enum
{
  OQC_RACK_SUPPLY,
  OQC_RACK_METER,
  OQC_RACK_LIGHT_METER,
  OQC_RACK_N_PLACES
} OqcRackPlace;

typedef struct _OqcVirtualRack OqcVirtualRack;

/* Returns: (transfer full): a rack that is empty until it is connected. */
OqcVirtualRack *oqc_virtual_rack_new (const OqcVirtualSetup *setup, GError **error);
void oqc_virtual_rack_free (OqcVirtualRack *self);

/* Whether the supply's third channel can be set, and so feed VDDIO. */
gboolean oqc_virtual_rack_can_feed_io (OqcVirtualRack *self);
/* Adds the instruments that are on USB to @usb_devices. The first two must outlive the rack. */
void oqc_virtual_rack_connect (OqcVirtualRack *self, OqcVirtualBench *bench,
                               OqcVirtualCircuit *circuit, GPtrArray *usb_devices);
/* Returns: (transfer none): the others; NULL-terminated. */
OqcVirtualStream *const *oqc_virtual_rack_get_streams (OqcVirtualRack *self);

gint64 oqc_virtual_rack_get_due (OqcVirtualRack *self);
void oqc_virtual_rack_run (OqcVirtualRack *self, gint64 time_ns);

/* Returns: (transfer none): after a change, call oqc_virtual_rack_apply_troubles(). */
OqcInstrumentTroubles *oqc_virtual_rack_get_troubles (OqcVirtualRack *self, OqcRackPlace place);
void oqc_virtual_rack_apply_troubles (OqcVirtualRack *self, gint64 time_ns);

/* Appends the instruments' sections of a fixture file. */
void oqc_virtual_rack_describe (OqcVirtualRack *self, GString *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcVirtualRack, oqc_virtual_rack_free)
