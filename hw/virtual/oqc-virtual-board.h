/* The fixture's board, seen from the adapter's pins: pull resistors, the translator, the socket,
 * and the control lines of the circuit. In a mask of pins, D0 is bit 0 and C0 bit 8. */
#pragma once

#include "hw/virtual/oqc-virtual-circuit.h"

typedef struct _OqcVirtualBoard OqcVirtualBoard;

/* @socket must outlive it. Seat a module before anything else. */
OqcVirtualBoard *oqc_virtual_board_new (const OqcVirtualSocket *socket, OqcVirtualMonitor *monitor);
void oqc_virtual_board_free (OqcVirtualBoard *self);

/* Returns: (transfer none) */
OqcVirtualCircuit *oqc_virtual_board_get_circuit (OqcVirtualBoard *self);
/* Returns: (transfer none): valid until the next one is seated. */
OqcVirtualModule *oqc_virtual_board_get_module (OqcVirtualBoard *self);
/* @module: (transfer full) */
void oqc_virtual_board_seat (OqcVirtualBoard *self, gint64 time_ns, OqcVirtualModule *module);

/* From @time_ns on, the adapter drives the pins in @driven to @levels and leaves the rest alone. */
void oqc_virtual_board_drive (OqcVirtualBoard *self, gint64 time_ns, guint levels, guint driven);
/* Returns: the levels that the adapter reads. */
guint oqc_virtual_board_sense (OqcVirtualBoard *self);
/* The adapter got bytes in a mode in which they are not MPSSE commands. */
void oqc_virtual_board_note_stray_bytes (OqcVirtualBoard *self, gint64 time_ns);

/* Returns: (transfer full): the signals' names, in the order of the bits that @func gets. */
GStrv oqc_virtual_board_trace (OqcVirtualBoard *self, OqcVirtualTraceFunc func, gpointer user_data);
/* Appends the sections of a fixture file that describe the board's wiring. */
void oqc_virtual_board_describe (OqcVirtualBoard *self, GString *text);
