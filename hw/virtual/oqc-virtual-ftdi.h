/* The USB side of an FT232H, FT2232H or FT4232H. Each channel is one interface. */
#pragma once

#include "hw/virtual/oqc-virtual-board.h"
#include "hw/virtual/oqc-virtual-usb.h"

/* Channels A and B plug into @port_a and @port_b of @board, which must outlive the chip.
 * Returns: (transfer full): channel A, which owns the others. */
OqcVirtualUsb *oqc_virtual_ftdi_new (const OqcFtdiModel *model, const char *serial,
                                     OqcVirtualBoard *board, OqcPort port_a, OqcPort port_b,
                                     guint pin_command_ns);
/* Puts every channel as it is at power-on: a UART that remembers nothing. */
void oqc_virtual_ftdi_restart (OqcVirtualUsb *chip);
/* Returns: when the channel begins its next command, or OQC_NEVER. */
gint64 oqc_virtual_ftdi_get_next_work (OqcVirtualUsb *channel);
