/* The USB side of an FT232H. */
#pragma once

#include "hw/virtual/oqc-virtual-board.h"
#include "hw/virtual/oqc-virtual-usb.h"

/* @board must outlive it. Returns: (transfer full) */
OqcVirtualUsb *oqc_virtual_ft232h_new (OqcVirtualBoard *board, guint pin_command_ns);
