#include "hw/host/oqc-stream-private.h"

#include <errno.h>
#include <libserialport.h>
#include <sys/file.h>

typedef struct
{
  OqcStream stream;
  struct sp_port *port;
  gboolean open;
} Stream;

static gboolean
check (enum sp_return result, GError **error)
{
  int cause = result == SP_ERR_FAIL ? sp_last_error_code () : EINVAL;

  if (result >= 0)
    return TRUE;
  if (cause == EACCES)
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_PERMISSION, "permission denied");
  else if (cause == EBUSY || cause == EWOULDBLOCK)
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_BUSY, "another program is using it");
  else
    g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_IO, "its serial port failed (%s)",
                 g_strerror (cause));
  return FALSE;
}

static gboolean
check_count (enum sp_return count, gsize least, GError **error)
{
  if (!check (count, error))
    return FALSE;
  if ((gsize) count < least)
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT, "it did not answer in time");
  return (gsize) count >= least;
}

/* To libserialport a timeout of 0 is none. */

static gboolean
stream_write (OqcStream *stream, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  return check_count (
      sp_blocking_write (((Stream *) stream)->port, data, length, MAX (timeout_ms, 1)), length,
      error);
}

static gboolean
stream_read (OqcStream *stream, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
             GError **error)
{
  enum sp_return count =
      sp_blocking_read_next (((Stream *) stream)->port, data, size, MAX (timeout_ms, 1));

  *out_length = MAX (count, 0);
  return check_count (count, 1, error);
}

static void
stream_close (OqcStream *stream)
{
  Stream *self = (Stream *) stream;

  if (self->open)
    sp_close (self->port);
  g_clear_pointer (&self->port, sp_free_port);
  g_free (self);
}

static gboolean
configure (struct sp_port *port, guint baud, GError **error)
{
  int descriptor = -1;

  /* Not every libserialport keeps a second program out. */
  return check (sp_get_port_handle (port, &descriptor), error)
         && check (flock (descriptor, LOCK_EX | LOCK_NB) == 0 ? SP_OK : SP_ERR_FAIL, error)
         && check (sp_set_baudrate (port, baud), error) && check (sp_set_bits (port, 8), error)
         && check (sp_set_parity (port, SP_PARITY_NONE), error)
         && check (sp_set_stopbits (port, 1), error)
         && check (sp_set_flowcontrol (port, SP_FLOWCONTROL_NONE), error)
         && check (sp_flush (port, SP_BUF_BOTH), error);
}

OqcStream *
oqc_serial_stream_open (const char *port, guint baud, GError **error)
{
  Stream *self = g_new0 (Stream, 1);
  g_autoptr (OqcStream) stream = &self->stream;

  self->stream = (OqcStream){ stream_write, stream_read, stream_close };
  if (sp_get_port_by_name (port, &self->port) != SP_OK)
    {
      g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND, "there is no serial port %s", port);
      return NULL;
    }
  self->open = check (sp_open (self->port, SP_MODE_READ_WRITE), error);
  return self->open && configure (self->port, baud, error) ? g_steal_pointer (&stream) : NULL;
}

void
oqc_serial_list (GPtrArray *devices)
{
  struct sp_port **ports = NULL;

  if (sp_list_ports (&ports) != SP_OK)
    return;
  for (struct sp_port **port = ports; *port != NULL; port++)
    {
      int vendor = 0, product = 0;

      if (sp_get_port_usb_vid_pid (*port, &vendor, &product) != SP_OK)
        continue;

      OqcDevice *device = g_new (OqcDevice, 1);

      *device = (OqcDevice){
        .kind = OQC_DEVICE_SERIAL_PORT,
        .vendor = vendor,
        .product = product,
        .serial = g_strdup (sp_get_port_usb_serial (*port)),
        .port = g_strdup (sp_get_port_name (*port)),
        .description = g_strdup (sp_get_port_usb_product (*port)),
      };
      g_ptr_array_add (devices, device);
    }
  sp_free_port_list (ports);
}
