#include "hw/host/oqc-system-host.h"

#include "hw/host/oqc-stream-private.h"
#include "hw/host/oqc-usb-private.h"

static gint64
host_now_ns (OqcHost *self)
{
  return g_get_monotonic_time () * OQC_US;
}

static void
host_sleep_ns (OqcHost *self, gint64 duration_ns)
{
  if (duration_ns > 0)
    g_usleep ((duration_ns + OQC_US - 1) / OQC_US);
}

static OqcFtdiPort *
host_open_ftdi (OqcHost *self, const char *serial, guint channel, GError **error)
{
  return oqc_libftdi_port_open (serial, channel, error);
}

static OqcTmcPipe *
host_open_tmc (OqcHost *self, const char *serial, GError **error)
{
  return oqc_libusb_pipe_open (serial, error);
}

static OqcStream *
host_open_tcp (OqcHost *self, const char *address, guint16 port, GError **error)
{
  return oqc_tcp_stream_open (address, port, error);
}

static OqcStream *
host_open_serial (OqcHost *self, const char *port, guint baud, GError **error)
{
  return oqc_serial_stream_open (port, baud, error);
}

static GPtrArray *
host_list_devices (OqcHost *self)
{
  GPtrArray *devices = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_device_free);

  oqc_usb_list (oqc_usb_is_ftdi, OQC_DEVICE_FTDI, devices);
  oqc_usb_list (oqc_usb_is_usbtmc, OQC_DEVICE_USBTMC, devices);
  oqc_serial_list (devices);
  return devices;
}

static void
host_free (OqcHost *self)
{
  g_free (self);
}

OqcHost *
oqc_system_host_new (void)
{
  OqcHost *self = g_new (OqcHost, 1);

  *self = (OqcHost){
    .now_ns = host_now_ns,
    .sleep_ns = host_sleep_ns,
    .open_ftdi = host_open_ftdi,
    .open_tmc = host_open_tmc,
    .open_tcp = host_open_tcp,
    .open_serial = host_open_serial,
    .list_devices = host_list_devices,
    .free = host_free,
  };
  return self;
}
