#include "hw/host/oqc-usb-private.h"

#define USBTMC_SUBCLASS 0x03

typedef struct
{
  OqcTmcPipe pipe;
  libusb_context *context;
  libusb_device_handle *handle;
  gboolean claimed;
} Pipe;

static libusb_device_handle *
handle_of (OqcTmcPipe *pipe)
{
  return ((Pipe *) pipe)->handle;
}

static gboolean
pipe_bulk_out (OqcTmcPipe *pipe, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  int sent = 0;
  int result = libusb_bulk_transfer (handle_of (pipe), pipe->endpoint_out, (guchar *) data, length,
                                     &sent, timeout_ms);

  return oqc_usb_check (result == 0 && (gsize) sent < length ? LIBUSB_ERROR_TIMEOUT : result,
                        error);
}

static gboolean
pipe_bulk_in (OqcTmcPipe *pipe, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
              GError **error)
{
  int received = 0;
  int result =
      libusb_bulk_transfer (handle_of (pipe), pipe->endpoint_in, data, size, &received, timeout_ms);

  *out_length = received;
  return oqc_usb_check (result, error);
}

static gboolean
pipe_control_in (OqcTmcPipe *pipe, guint8 request_type, guint8 request, guint16 value,
                 guint16 index, guint8 *data, gsize size, gsize *out_length, GError **error)
{
  int result = libusb_control_transfer (handle_of (pipe), request_type, request, value, index, data,
                                        size, OQC_USB_CONTROL_TIMEOUT_MS);

  *out_length = MAX (result, 0);
  return oqc_usb_check (result, error);
}

static gboolean
pipe_clear_halt (OqcTmcPipe *pipe, guint8 endpoint, GError **error)
{
  return oqc_usb_check (libusb_clear_halt (handle_of (pipe), endpoint), error);
}

static void
pipe_close (OqcTmcPipe *pipe)
{
  Pipe *self = (Pipe *) pipe;

  /* Releasing also gives the interface back to the kernel's driver. */
  if (self->claimed)
    libusb_release_interface (self->handle, pipe->interface);
  g_clear_pointer (&self->handle, libusb_close);
  g_clear_pointer (&self->context, libusb_exit);
  g_free (self);
}

static gboolean
read_endpoints (const struct libusb_interface_descriptor *interface, OqcTmcPipe *pipe)
{
  if (interface->bInterfaceClass != LIBUSB_CLASS_APPLICATION
      || interface->bInterfaceSubClass != USBTMC_SUBCLASS)
    return FALSE;

  pipe->interface = interface->bInterfaceNumber;
  for (guint i = 0; i < interface->bNumEndpoints; i++)
    {
      const struct libusb_endpoint_descriptor *endpoint = &interface->endpoint[i];

      if ((endpoint->bmAttributes & LIBUSB_TRANSFER_TYPE_MASK) != LIBUSB_TRANSFER_TYPE_BULK)
        continue;
      if (endpoint->bEndpointAddress & LIBUSB_ENDPOINT_IN)
        {
          pipe->endpoint_in = endpoint->bEndpointAddress;
          pipe->packet_size = endpoint->wMaxPacketSize;
        }
      else
        pipe->endpoint_out = endpoint->bEndpointAddress;
    }
  return pipe->endpoint_in != 0 && pipe->endpoint_out != 0 && pipe->packet_size != 0;
}

/* Returns: the value of the configuration that has a USBTMC interface, or 0. */
static int
find_interface (libusb_device *device, OqcTmcPipe *pipe)
{
  struct libusb_config_descriptor *config = NULL;
  int found = 0;

  for (guint8 i = 0; found == 0 && libusb_get_config_descriptor (device, i, &config) == 0; i++)
    {
      for (guint j = 0; found == 0 && j < config->bNumInterfaces; j++)
        if (config->interface[j].num_altsetting > 0
            && read_endpoints (config->interface[j].altsetting, pipe))
          found = config->bConfigurationValue;
      libusb_free_config_descriptor (config);
    }
  return found;
}

gboolean
oqc_usb_is_usbtmc (libusb_device *device)
{
  return find_interface (device, &(OqcTmcPipe){ 0 }) != 0;
}

static gboolean
claim (Pipe *self, libusb_device *device, GError **error)
{
  int wanted = find_interface (device, &self->pipe);
  int current = 0;

  if (!oqc_usb_check (libusb_open (device, &self->handle), error)
      || !oqc_usb_check (libusb_get_configuration (self->handle, &current), error))
    return FALSE;

  /* Setting the configuration it already has resets the data toggles of some instruments, which
   * then hang until they are replugged. */
  if (current != wanted && !oqc_usb_check (libusb_set_configuration (self->handle, wanted), error))
    return FALSE;
  libusb_set_auto_detach_kernel_driver (self->handle, TRUE);
  self->claimed =
      oqc_usb_check (libusb_claim_interface (self->handle, self->pipe.interface), error);
  return self->claimed;
}

OqcTmcPipe *
oqc_libusb_pipe_open (const char *serial, GError **error)
{
  Pipe *self = g_new0 (Pipe, 1);
  g_autoptr (OqcTmcPipe) pipe = &self->pipe;

  self->pipe = (OqcTmcPipe){
    .bulk_out = pipe_bulk_out,
    .bulk_in = pipe_bulk_in,
    .control_in = pipe_control_in,
    .clear_halt = pipe_clear_halt,
    .close = pipe_close,
  };
  if (libusb_init (&self->context) < 0)
    {
      g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND,
                           "not found, as this computer offers no USB");
      return NULL;
    }

  g_autoptr (libusb_device) device = oqc_usb_find (self->context, oqc_usb_is_usbtmc, serial, error);

  return device != NULL && claim (self, device, error) ? g_steal_pointer (&pipe) : NULL;
}
