/* One socket's board, seen from the adapter's pins: pull resistors, the translator, the socket,
 * and the control lines of the circuit. In a mask of a port's pins, D0 is bit 0 and C0 bit 8. */
#pragma once

#include "hw/virtual/oqc-virtual-wiring.h"

typedef struct _OqcVirtualBoard OqcVirtualBoard;

typedef struct
{
  gboolean sda_stuck_low, sda_loop_open;
  gboolean module_deaf;
} OqcBusTroubles;

/* Adds a branch to @circuit. All three must outlive it. Seat a module before anything else. */
OqcVirtualBoard *oqc_virtual_board_new (const OqcVirtualWiring *wiring, OqcVirtualCircuit *circuit,
                                        OqcVirtualMonitor *monitor);
void oqc_virtual_board_free (OqcVirtualBoard *self);

/* Returns: (transfer none) */
OqcVirtualBranch *oqc_virtual_board_get_branch (OqcVirtualBoard *self);
/* Returns: (transfer none): valid until the next one is seated. */
OqcVirtualModule *oqc_virtual_board_get_module (OqcVirtualBoard *self);
/* @module: (transfer full) */
void oqc_virtual_board_seat (OqcVirtualBoard *self, gint64 time_ns, OqcVirtualModule *module);
/* Returns: what a luminance meter aimed at the middle of the glass sees now. */
OqcVirtualLight oqc_virtual_board_measure_light (OqcVirtualBoard *self);

/* From @time_ns on, the adapter drives the pins in @driven to @levels and leaves the rest alone. */
void oqc_virtual_board_drive (OqcVirtualBoard *self, OqcPort port, gint64 time_ns, guint levels,
                              guint driven);
/* A short cut for a burst on D0 and D1, which the adapter must be driving both ways.
 * Returns: FALSE, with nothing done, if the burst has to come edge by edge. */
gboolean oqc_virtual_board_burst (OqcVirtualBoard *self, OqcPort port,
                                  const OqcVirtualBurst *burst);
/* The same for the lead-in of a byte, with D0 and D1 as outputs of either kind. */
gboolean oqc_virtual_board_lead_in (OqcVirtualBoard *self, OqcPort port,
                                    const OqcVirtualBurst *burst);
/* The same for a byte and its acknowledge, with D0 and D1 as open drains, and D1 let go. */
gboolean oqc_virtual_board_i2c_byte (OqcVirtualBoard *self, OqcPort port, const OqcI2cByte *byte);
/* The same for a strobe, with its pins and C0 to C7 driven both ways. */
gboolean oqc_virtual_board_strobe (OqcVirtualBoard *self, OqcPort port, const OqcStrobe *strobe);
/* The same for as much of @run as is pixels that nothing disturbs. Returns: how many bytes. */
guint oqc_virtual_board_pour (OqcVirtualBoard *self, const OqcVirtualRun *run);
/* Return the levels that the adapter reads on D0 to D7, and on C0 to C7. */
guint8 oqc_virtual_board_sense_d (OqcVirtualBoard *self, OqcPort port);
guint8 oqc_virtual_board_sense_c (OqcVirtualBoard *self, OqcPort port, gint64 time_ns);
/* The adapter got bytes in a mode in which they are not MPSSE commands. */
void oqc_virtual_board_note_stray_bytes (OqcVirtualBoard *self, OqcPort port, gint64 time_ns);

/* Without the adapter's 5 V every pin is let go, and the guard acts. */
void oqc_virtual_board_set_usb_power (OqcVirtualBoard *self, gint64 time_ns, gboolean on);
void oqc_virtual_board_set_troubles (OqcVirtualBoard *self, gint64 time_ns,
                                     const OqcBusTroubles *troubles);
/* From now on the control lines ask for @controls, whatever the adapter does. The translator is
 * enabled and RES# high if @running, and neither otherwise. */
void oqc_virtual_board_hold (OqcVirtualBoard *self, gint64 time_ns, guint controls,
                             gboolean running);

/* Returns: (transfer full): the signals' names, in the order of the bits that @func gets. */
GStrv oqc_virtual_board_trace (OqcVirtualBoard *self, OqcVirtualTraceFunc func, gpointer user_data);
