#include "hw/host/oqc-usb-private.h"

#include <ftdi.h>

#define FTDI_VENDOR 0x0403
#define TRANSFER_TIMEOUT_MS 5000
#define WRITE_CHUNK_BYTES 65536

typedef struct
{
  OqcFtdiPort port;
  struct ftdi_context *ftdi;
} Port;

static struct ftdi_context *
ftdi_of (OqcFtdiPort *port)
{
  return ((Port *) port)->ftdi;
}

/* Most libftdi calls drop libusb's reason, so an unplugged chip and a stalled one look alike. */
static gboolean
check (OqcFtdiPort *port, int result, GError **error)
{
  if (result < 0)
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_IO,
                         ftdi_get_error_string (ftdi_of (port)));
  return result >= 0;
}

static gboolean
port_set_latency (OqcFtdiPort *port, guint8 latency_ms, GError **error)
{
  return check (port, ftdi_set_latency_timer (ftdi_of (port), latency_ms), error);
}

static gboolean
port_set_bitmode (OqcFtdiPort *port, guint8 mask, guint8 mode, GError **error)
{
  return check (port, ftdi_set_bitmode (ftdi_of (port), mask, mode), error);
}

static gboolean
port_flush (OqcFtdiPort *port, GError **error)
{
  return check (port, ftdi_tcioflush (ftdi_of (port)), error);
}

static gboolean
port_write (OqcFtdiPort *port, const guint8 *data, gsize length, GError **error)
{
  return check (port, ftdi_write_data (ftdi_of (port), data, length), error);
}

static gboolean
port_read (OqcFtdiPort *port, guint8 *data, gsize size, gsize *out_length, GError **error)
{
  int result = ftdi_read_data (ftdi_of (port), data, size);

  *out_length = MAX (result, 0);
  return check (port, result, error);
}

static void
port_close (OqcFtdiPort *port)
{
  if (ftdi_of (port) != NULL)
    {
      ftdi_usb_close (ftdi_of (port));
      ftdi_free (ftdi_of (port));
    }
  g_free (port);
}

gboolean
oqc_usb_is_ftdi (libusb_device *device)
{
  struct libusb_device_descriptor descriptor;

  return libusb_get_device_descriptor (device, &descriptor) == 0
         && descriptor.idVendor == FTDI_VENDOR;
}

static gboolean
open_device (OqcFtdiPort *port, libusb_device *device, GError **error)
{
  struct libusb_device_descriptor descriptor;
  libusb_device_handle *handle = NULL;

  /* libftdi reports a missing permission as "open failed", so ask libusb first. */
  if (!oqc_usb_check (libusb_get_device_descriptor (device, &descriptor), error)
      || !oqc_usb_check (libusb_open (device, &handle), error))
    return FALSE;
  libusb_close (handle);
  port->bcd_device = descriptor.bcdDevice;

  int result = ftdi_usb_open_dev (ftdi_of (port), device);

  if (result == -5)
    return oqc_usb_check (LIBUSB_ERROR_BUSY, error);
  if (result == -8)
    return oqc_usb_check (LIBUSB_ERROR_ACCESS, error);
  return check (port, result, error);
}

OqcFtdiPort *
oqc_libftdi_port_open (const char *serial, guint channel, GError **error)
{
  Port *self = g_new0 (Port, 1);
  g_autoptr (OqcFtdiPort) port = &self->port;

  self->port = (OqcFtdiPort){
    .set_latency = port_set_latency,
    .set_bitmode = port_set_bitmode,
    .flush = port_flush,
    .write = port_write,
    .read = port_read,
    .close = port_close,
  };
  self->ftdi = ftdi_new ();
  if (self->ftdi == NULL)
    {
      g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND,
                           "not found, as this computer offers no USB");
      return NULL;
    }

  /* The kernel's serial driver stays detached: whoever opened its tty would move our pins. */
  self->ftdi->module_detach_mode = AUTO_DETACH_SIO_MODULE;
  self->ftdi->usb_read_timeout = TRANSFER_TIMEOUT_MS;
  self->ftdi->usb_write_timeout = TRANSFER_TIMEOUT_MS;

  g_autoptr (libusb_device) device =
      oqc_usb_find (self->ftdi->usb_ctx, oqc_usb_is_ftdi, serial, error);

  if (device == NULL || !check (port, ftdi_set_interface (self->ftdi, INTERFACE_A + channel), error)
      || !open_device (port, device, error)
      || !check (port, ftdi_write_data_set_chunksize (self->ftdi, WRITE_CHUNK_BYTES), error))
    return NULL;
  return g_steal_pointer (&port);
}
