#include "hw/host/oqc-system-host.h"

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

static void
host_free (OqcHost *self)
{
  g_free (self);
}

OqcHost *
oqc_system_host_new (void)
{
  OqcHost *self = g_new (OqcHost, 1);

  *self = (OqcHost){ host_now_ns, host_sleep_ns, host_open_ftdi, host_open_tmc, host_free };
  return self;
}
