#include "hw/virtual/oqc-virtual-host-streams.h"

#include "hw/virtual/oqc-virtual-bench-private.h"

#include <string.h>

#define LATENCY_NS (1 * OQC_MS)
#define BITS_PER_BYTE 10

typedef struct
{
  OqcStream stream;
  OqcVirtualBench *bench;
  OqcVirtualStream *device;
  guint baud;
} Connection;

static gboolean
check_plugged_in (Connection *self, GError **error)
{
  if (self->device->owner != self)
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_GONE, "it was unplugged");
  return self->device->owner == self;
}

static void
carry (Connection *self, gsize length)
{
  gint64 wire_ns = self->device->baud != 0 ? BITS_PER_BYTE * OQC_S / self->device->baud : 0;

  oqc_virtual_bench_advance (self->bench, oqc_virtual_bench_get_time (self->bench) + LATENCY_NS
                                              + wire_ns * (gint64) length);
}

static gboolean
connection_write (OqcStream *stream, const guint8 *data, gsize length, guint timeout_ms,
                  GError **error)
{
  Connection *self = (Connection *) stream;

  if (!check_plugged_in (self, error))
    return FALSE;
  carry (self, length);
  if (oqc_virtual_stream_understands (self->device, self->baud))
    self->device->class->take (self->device, data, length);
  return TRUE;
}

static gboolean
connection_read (OqcStream *stream, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
                 GError **error)
{
  Connection *self = (Connection *) stream;
  OqcVirtualStream *device = self->device;
  gint64 deadline_ns = oqc_virtual_bench_get_time (self->bench) + timeout_ms * OQC_MS;

  *out_length = 0;
  if (!check_plugged_in (self, error))
    return FALSE;
  while (device->output->len == 0 && oqc_virtual_bench_get_time (self->bench) < deadline_ns)
    {
      gint64 due_ns = device->class->get_due (device);

      oqc_virtual_bench_advance (self->bench, MIN (due_ns, deadline_ns));
    }
  if (device->output->len == 0)
    {
      oqc_virtual_stream_abandon_read (device);
      g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT, "it did not answer in time");
      return FALSE;
    }

  /* A reply comes in two pieces, so that a host which reads only once is found out. */
  *out_length = MIN (size, MAX (device->output->len - 1, 1));
  memcpy (data, device->output->str, *out_length);
  g_string_erase (device->output, 0, *out_length);
  carry (self, *out_length);
  return TRUE;
}

static void
connection_close (OqcStream *stream)
{
  Connection *self = (Connection *) stream;

  if (self->device->owner == self)
    {
      self->device->owner = NULL;
      oqc_virtual_stream_abandon_read (self->device);
    }
  g_free (self);
}

static OqcStream *
connect_to (OqcVirtualBench *bench, OqcVirtualStream *device, guint baud, GError **error)
{
  Connection *self;

  if (device->owner != NULL)
    {
      g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_BUSY, "another program is using it");
      return NULL;
    }
  self = g_new (Connection, 1);
  *self =
      (Connection){ { connection_write, connection_read, connection_close }, bench, device, baud };
  device->owner = self;
  /* What was sent to nobody is lost. What the device has yet to send is not. */
  g_string_truncate (device->output, 0);
  return &self->stream;
}

OqcStream *
oqc_virtual_host_open_tcp (OqcVirtualBench *bench, const char *address, guint16 port,
                           GError **error)
{
  for (OqcVirtualStream *const *each = oqc_virtual_bench_get_streams (bench); *each != NULL; each++)
    if ((*each)->path == NULL && (*each)->tcp_port == port && !(*each)->unplugged
        && g_str_equal (address, OQC_VIRTUAL_LOOPBACK))
      return connect_to (bench, *each, 0, error);
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND, "nothing answers at %s:%u", address,
               port);
  return NULL;
}

OqcStream *
oqc_virtual_host_open_serial (OqcVirtualBench *bench, const char *path, guint baud, GError **error)
{
  for (OqcVirtualStream *const *each = oqc_virtual_bench_get_streams (bench); *each != NULL; each++)
    if (g_strcmp0 ((*each)->path, path) == 0 && !(*each)->unplugged)
      return connect_to (bench, *each, baud, error);
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND, "there is no serial port %s", path);
  return NULL;
}

void
oqc_virtual_host_list_serial_ports (OqcVirtualBench *bench, GPtrArray *devices)
{
  for (OqcVirtualStream *const *each = oqc_virtual_bench_get_streams (bench); *each != NULL; each++)
    if ((*each)->path != NULL && !(*each)->unplugged)
      {
        const OqcUsbIdentity *identity = (*each)->identity;
        OqcDevice *device = g_new (OqcDevice, 1);

        *device = (OqcDevice){
          .kind = OQC_DEVICE_SERIAL_PORT,
          .vendor = identity->vendor,
          .product = identity->product,
          .serial = g_strdup (identity->serial),
          .port = g_strdup ((*each)->path),
          .description = g_strdup (identity->name),
        };
        g_ptr_array_add (devices, device);
      }
}
