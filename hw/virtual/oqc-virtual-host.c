/* The in-process plug-in point: it does for the modelled devices what libftdi1 and libusb do for
 * real ones, and moves the modelled clock wherever they would wait. */
#include "hw/virtual/oqc-virtual-bench-private.h"
#include "hw/virtual/oqc-virtual-host-streams.h"

#include <string.h>

/* libftdi1's defaults. */
#define FTDI_TIMEOUT_MS 5000
#define FTDI_CHUNK 4096
#define FTDI_STATUS_LENGTH 2

typedef struct
{
  OqcHost host;
  OqcVirtualBench *bench;
} Host;

typedef struct
{
  OqcVirtualBench *bench;
  OqcVirtualUsb *device;
} Claim;

typedef struct
{
  OqcFtdiPort port;
  Claim claim;
  GByteArray *unread; /* received, but more than the caller asked for */
} Port;

typedef struct
{
  OqcTmcPipe pipe;
  Claim claim;
} Pipe;

static gboolean
fail (GError **error, OqcHwError code, const char *cause)
{
  g_set_error_literal (error, OQC_HW_ERROR, code, cause);
  return FALSE;
}

static void
pass_time (OqcVirtualBench *bench, gint64 duration_ns)
{
  oqc_virtual_bench_advance (bench, oqc_virtual_bench_get_time (bench) + duration_ns);
}

static gboolean
claim_take (Claim *self, OqcVirtualBench *bench, const char *serial, guint8 interface_class,
            guint interface, GError **error)
{
  OqcVirtualUsb *device = NULL;

  for (OqcVirtualUsb *const *each = oqc_virtual_bench_get_devices (bench); *each != NULL; each++)
    if (g_strcmp0 ((*each)->identity->serial, serial) == 0 && !(*each)->unplugged
        && (*each)->class->interface_class == interface_class)
      device = *each;

  if (device == NULL)
    return fail (error, OQC_HW_ERROR_NOT_FOUND, "it is not plugged in");
  if (device->denied)
    return fail (error, OQC_HW_ERROR_PERMISSION, "permission denied");
  device = oqc_virtual_usb_get_interface (device, interface);
  if (device == NULL)
    return fail (error, OQC_HW_ERROR_NOT_FOUND, "it has no such channel");
  if (device->owner != NULL)
    return fail (error, OQC_HW_ERROR_BUSY, "another program is using it");
  *self = (Claim){ bench, device };
  device->owner = self;
  return TRUE;
}

static void
claim_release (Claim *self)
{
  if (self->device->owner == self)
    self->device->owner = NULL;
}

static gboolean
claim_begin_transfer (Claim *self, GError **error)
{
  if (self->device->owner != self)
    return fail (error, OQC_HW_ERROR_GONE, "it was unplugged");
  self->device->transfers++;
  pass_time (self->bench, self->device->class->latency_ns);
  return TRUE;
}

static gboolean
claim_control (Claim *self, const OqcUsbSetup *setup, guint8 *data, gsize size, gsize *out_length,
               GError **error)
{
  int length;

  if (!claim_begin_transfer (self, error))
    return FALSE;
  length = oqc_virtual_usb_control (self->device, setup, data, size);
  if (length < 0)
    return fail (error, OQC_HW_ERROR_STALL, "it refused a USB request");
  if (out_length != NULL)
    *out_length = length;
  return TRUE;
}

/* Writes @out, or if that is NULL reads into @in. */
static gboolean
claim_bulk (Claim *self, const guint8 *out, guint8 *in, gsize size, gsize *done, guint timeout_ms,
            GError **error)
{
  OqcVirtualUsb *device = self->device;
  /* To libusb 0 means no limit, but a model that hangs helps nobody. */
  gint64 deadline_ns = oqc_virtual_bench_get_time (self->bench)
                       + (timeout_ms != 0 ? timeout_ms * OQC_MS : 3600 * OQC_S);

  *done = 0;
  if (!claim_begin_transfer (self, error))
    return FALSE;
  for (;;)
    {
      OqcTransferState state = out != NULL ? oqc_virtual_usb_bulk_out (device, out, size, done)
                                           : oqc_virtual_usb_bulk_in (device, in, size, done);
      gint64 due_ns = device->class->get_due (device);

      if (state == OQC_TRANSFER_DONE)
        return TRUE;
      if (state == OQC_TRANSFER_STALLED)
        return fail (error, OQC_HW_ERROR_STALL, "its USB endpoint is halted");
      if (state == OQC_TRANSFER_OVERFLOWED)
        return fail (error, OQC_HW_ERROR_IO, "it sent more than was asked for");
      if (oqc_virtual_bench_get_time (self->bench) >= deadline_ns)
        break;
      oqc_virtual_bench_advance (self->bench, MIN (due_ns, deadline_ns));
    }
  if (out == NULL)
    oqc_virtual_usb_abandon_read (device);
  return fail (error, OQC_HW_ERROR_TIMEOUT, "it did not answer in time");
}

static gboolean
port_request (OqcFtdiPort *port, guint8 request, guint16 value, GError **error)
{
  Claim *claim = &((Port *) port)->claim;
  OqcUsbSetup setup = { 0x40, request, value, claim->device->interface + 1 };

  return claim_control (claim, &setup, NULL, 0, NULL, error);
}

static gboolean
port_set_latency (OqcFtdiPort *port, guint8 latency_ms, GError **error)
{
  if (latency_ms == 0)
    return fail (error, OQC_HW_ERROR_IO, "the latency must be from 1 to 255 ms");
  return port_request (port, 0x09, latency_ms, error);
}

static gboolean
port_set_bitmode (OqcFtdiPort *port, guint8 mask, guint8 mode, GError **error)
{
  return port_request (port, 0x0B, mode << 8 | mask, error);
}

static gboolean
port_flush (OqcFtdiPort *port, GError **error)
{
  g_byte_array_set_size (((Port *) port)->unread, 0);
  return port_request (port, 0x00, 1, error) && port_request (port, 0x00, 2, error);
}

static gboolean
port_write (OqcFtdiPort *port, const guint8 *data, gsize length, GError **error)
{
  gsize done;

  return length == 0
         || claim_bulk (&((Port *) port)->claim, data, NULL, length, &done, FTDI_TIMEOUT_MS, error);
}

static gboolean
port_read (OqcFtdiPort *port, guint8 *data, gsize size, gsize *out_length, GError **error)
{
  Port *self = (Port *) port;
  gsize packet_size = self->claim.device->class->packet_size;

  while (self->unread->len < size)
    {
      guint8 chunk[FTDI_CHUNK];
      gsize length;

      if (!claim_bulk (&self->claim, NULL, chunk, sizeof chunk, &length, FTDI_TIMEOUT_MS, error))
        return FALSE;
      if (length <= FTDI_STATUS_LENGTH)
        break;
      for (gsize at = 0; at < length; at += packet_size)
        g_byte_array_append (self->unread, chunk + at + FTDI_STATUS_LENGTH,
                             MIN (length - at, packet_size) - FTDI_STATUS_LENGTH);
    }

  *out_length = MIN (size, self->unread->len);
  if (*out_length > 0)
    {
      memcpy (data, self->unread->data, *out_length);
      g_byte_array_remove_range (self->unread, 0, *out_length);
    }
  return TRUE;
}

static void
port_close (OqcFtdiPort *port)
{
  Port *self = (Port *) port;

  claim_release (&self->claim);
  g_byte_array_unref (self->unread);
  g_free (self);
}

static OqcFtdiPort *
host_open_ftdi (OqcHost *host, const char *serial, guint channel, GError **error)
{
  g_autofree Port *self = g_new0 (Port, 1);

  if (!claim_take (&self->claim, ((Host *) host)->bench, serial, OQC_USB_CLASS_VENDOR, channel,
                   error))
    return NULL;

  self->port = (OqcFtdiPort){
    .bcd_device = self->claim.device->identity->release,
    .set_latency = port_set_latency,
    .set_bitmode = port_set_bitmode,
    .flush = port_flush,
    .write = port_write,
    .read = port_read,
    .close = port_close,
  };
  self->unread = g_byte_array_new ();
  port_request (&self->port, 0x00, 0, NULL);
  return (OqcFtdiPort *) g_steal_pointer (&self);
}

static gboolean
pipe_bulk_out (OqcTmcPipe *pipe, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  gsize done;

  return claim_bulk (&((Pipe *) pipe)->claim, data, NULL, length, &done, timeout_ms, error);
}

static gboolean
pipe_bulk_in (OqcTmcPipe *pipe, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
              GError **error)
{
  return claim_bulk (&((Pipe *) pipe)->claim, NULL, data, size, out_length, timeout_ms, error);
}

static gboolean
pipe_control_in (OqcTmcPipe *pipe, guint8 request_type, guint8 request, guint16 value,
                 guint16 index, guint8 *data, gsize size, gsize *out_length, GError **error)
{
  return claim_control (&((Pipe *) pipe)->claim,
                        &(OqcUsbSetup){ request_type, request, value, index }, data, size,
                        out_length, error);
}

static gboolean
pipe_clear_halt (OqcTmcPipe *pipe, guint8 endpoint, GError **error)
{
  Pipe *self = (Pipe *) pipe;

  if (!claim_begin_transfer (&self->claim, error))
    return FALSE;
  oqc_virtual_usb_clear_halt (self->claim.device, endpoint);
  return TRUE;
}

static void
pipe_close (OqcTmcPipe *pipe)
{
  claim_release (&((Pipe *) pipe)->claim);
  g_free (pipe);
}

static OqcTmcPipe *
host_open_tmc (OqcHost *host, const char *serial, GError **error)
{
  g_autofree Pipe *self = g_new0 (Pipe, 1);

  if (!claim_take (&self->claim, ((Host *) host)->bench, serial, OQC_USB_CLASS_APPLICATION, 0,
                   error))
    return NULL;
  self->pipe = (OqcTmcPipe){
    .endpoint_out = self->claim.device->class->endpoint_out,
    .endpoint_in = self->claim.device->class->endpoint_in,
    .packet_size = self->claim.device->class->packet_size,
    .bulk_out = pipe_bulk_out,
    .bulk_in = pipe_bulk_in,
    .control_in = pipe_control_in,
    .clear_halt = pipe_clear_halt,
    .close = pipe_close,
  };
  return (OqcTmcPipe *) g_steal_pointer (&self);
}

static GPtrArray *
host_list_devices (OqcHost *host)
{
  GPtrArray *found = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_device_free);

  for (OqcVirtualUsb *const *each = oqc_virtual_bench_get_devices (((Host *) host)->bench);
       *each != NULL; each++)
    {
      const OqcUsbIdentity *identity = (*each)->identity;
      gboolean is_ftdi = (*each)->class->interface_class == OQC_USB_CLASS_VENDOR;
      OqcDevice *device;

      if ((*each)->unplugged)
        continue;
      device = g_new0 (OqcDevice, 1);
      device->kind = is_ftdi ? OQC_DEVICE_FTDI : OQC_DEVICE_USBTMC;
      device->vendor = identity->vendor;
      device->product = identity->product;
      device->bcd_device = is_ftdi ? identity->release : 0;
      device->serial = g_strdup (identity->serial);
      device->description = g_strjoin (" ", identity->manufacturer, identity->name, NULL);
      g_ptr_array_add (found, device);
    }
  oqc_virtual_host_list_serial_ports (((Host *) host)->bench, found);
  return found;
}

static OqcStream *
host_open_tcp (OqcHost *host, const char *address, guint16 port, GError **error)
{
  return oqc_virtual_host_open_tcp (((Host *) host)->bench, address, port, error);
}

static OqcStream *
host_open_serial (OqcHost *host, const char *port, guint baud, GError **error)
{
  return oqc_virtual_host_open_serial (((Host *) host)->bench, port, baud, error);
}

static gint64
host_now_ns (OqcHost *host)
{
  return oqc_virtual_bench_get_time (((Host *) host)->bench);
}

static void
host_sleep_ns (OqcHost *host, gint64 duration_ns)
{
  pass_time (((Host *) host)->bench, duration_ns);
}

static void
host_free (OqcHost *host)
{
  g_free (host);
}

OqcHost *
oqc_virtual_bench_new_host (OqcVirtualBench *self)
{
  Host *host = g_new0 (Host, 1);

  host->host = (OqcHost){
    .now_ns = host_now_ns,
    .sleep_ns = host_sleep_ns,
    .open_ftdi = host_open_ftdi,
    .open_tmc = host_open_tmc,
    .open_tcp = host_open_tcp,
    .open_serial = host_open_serial,
    .list_devices = host_list_devices,
    .free = host_free,
  };
  host->bench = self;
  return &host->host;
}
