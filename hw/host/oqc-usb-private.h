#pragma once

#include "hw/host/oqc-host.h"

#include <libusb.h>

#define OQC_USB_CONTROL_TIMEOUT_MS 2000

typedef gboolean (*OqcUsbFilter) (libusb_device *device);

/* Turns a libusb result into a GError. Returns: TRUE unless @result is negative. */
gboolean oqc_usb_check (int result, GError **error);

/* Returns: (transfer full): the device that passes @filter and has the serial number. */
libusb_device *oqc_usb_find (libusb_context *context, OqcUsbFilter filter, const char *serial,
                             GError **error);

/* Appends an OqcDevice of @kind for each USB device that passes @filter. */
void oqc_usb_list (OqcUsbFilter filter, OqcDeviceKind kind, GPtrArray *devices);
gboolean oqc_usb_is_ftdi (libusb_device *device);
gboolean oqc_usb_is_usbtmc (libusb_device *device);

OqcFtdiPort *oqc_libftdi_port_open (const char *serial, guint channel, GError **error);
OqcTmcPipe *oqc_libusb_pipe_open (const char *serial, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (libusb_device, libusb_unref_device)
