#include "hw/virtual/oqc-virtual-usb.h"

#include <string.h>

#define TYPE_MASK 0x60
#define TYPE_STANDARD 0x00
#define DEVICE_DESCRIPTOR_LENGTH 18
#define INTERFACE_LENGTH (9 + 7 + 7)

enum
{
  GET_STATUS = 0,
  CLEAR_FEATURE = 1,
  GET_DESCRIPTOR = 6,
  GET_CONFIGURATION = 8,
  SET_CONFIGURATION = 9,
  SET_INTERFACE = 11,
};

enum
{
  DESCRIPTOR_DEVICE = 1,
  DESCRIPTOR_CONFIGURATION,
  DESCRIPTOR_STRING,
  DESCRIPTOR_INTERFACE,
  DESCRIPTOR_ENDPOINT,
};

#define LE16(value) (value) & 0xFF, (value) >> 8

OqcVirtualUsb *
oqc_virtual_usb_get_interface (OqcVirtualUsb *self, guint number)
{
  while (self != NULL && self->interface != number)
    self = self->next_interface;
  return self;
}

OqcVirtualUsb *
oqc_virtual_usb_find_endpoint (OqcVirtualUsb *self, guint endpoint)
{
  while (self != NULL && self->class->endpoint_in != endpoint
         && self->class->endpoint_out != endpoint)
    self = self->next_interface;
  return self;
}

OqcTransferState
oqc_virtual_usb_bulk_out (OqcVirtualUsb *self, const guint8 *data, gsize length, gsize *done)
{
  while (*done < length)
    {
      gsize size = MIN (length - *done, self->class->packet_size);
      int answer =
          self->out_halted ? OQC_USB_STALL : self->class->take_packet (self, data + *done, size);

      if (answer == OQC_USB_NAK)
        return OQC_TRANSFER_PENDING;
      if (answer == OQC_USB_STALL)
        {
          self->out_halted = TRUE;
          return OQC_TRANSFER_STALLED;
        }
      *done += size;
    }
  return OQC_TRANSFER_DONE;
}

OqcTransferState
oqc_virtual_usb_bulk_in (OqcVirtualUsb *self, guint8 *data, gsize size, gsize *done)
{
  while (*done < size)
    {
      guint8 packet[OQC_USB_MAX_PACKET];
      int length = self->class->give_packet (self, packet);

      if (length < 0)
        return length == OQC_USB_NAK ? OQC_TRANSFER_PENDING : OQC_TRANSFER_STALLED;
      if ((gsize) length > size - *done)
        return OQC_TRANSFER_OVERFLOWED;
      memcpy (data + *done, packet, length);
      *done += length;
      if (length < self->class->packet_size)
        break;
    }
  return OQC_TRANSFER_DONE;
}

static void
describe_interface (OqcVirtualUsb *self, GByteArray *descriptors)
{
  const OqcVirtualUsbClass *class = self->class;
  /* clang-format off */
  const guint8 bytes[INTERFACE_LENGTH] = {
    9, DESCRIPTOR_INTERFACE, self->interface, 0, 2,
    class->interface_class, class->interface_subclass, class->interface_protocol, 0,
    7, DESCRIPTOR_ENDPOINT, class->endpoint_in, 2, LE16 (class->packet_size), 0,
    7, DESCRIPTOR_ENDPOINT, class->endpoint_out, 2, LE16 (class->packet_size), 0,
  };
  /* clang-format on */

  g_byte_array_append (descriptors, bytes, sizeof bytes);
}

GByteArray *
oqc_virtual_usb_dup_descriptors (OqcVirtualUsb *self)
{
  const OqcUsbIdentity *identity = self->identity;
  GByteArray *descriptors = g_byte_array_new ();
  guint count = 0;

  for (OqcVirtualUsb *each = self; each != NULL; each = each->next_interface, count++)
    describe_interface (each, descriptors);

  /* clang-format off */
  const guint8 bytes[] = {
    DEVICE_DESCRIPTOR_LENGTH, DESCRIPTOR_DEVICE, LE16 (0x0200), 0, 0, 0, 64,
    LE16 (identity->vendor), LE16 (identity->product), LE16 (identity->release), 1, 2, 3, 1,
    9, DESCRIPTOR_CONFIGURATION, LE16 (9 + descriptors->len), count, 1, 0, 0x80, 50,
  };
  /* clang-format on */

  return g_byte_array_prepend (descriptors, bytes, sizeof bytes);
}

static int
get_string (OqcVirtualUsb *self, guint index, guint8 *reply)
{
  const OqcUsbIdentity *identity = self->identity;
  const char *texts[] = { NULL, identity->manufacturer, identity->name, identity->serial };
  int length = 2;

  if (index >= G_N_ELEMENTS (texts))
    return OQC_USB_STALL;
  if (index == 0)
    {
      /* The one language: US English. */
      reply[length++] = 0x09;
      reply[length++] = 0x04;
    }
  for (const char *text = texts[index]; text != NULL && *text != '\0'; text++)
    {
      reply[length++] = *text;
      reply[length++] = 0;
    }
  reply[0] = length;
  reply[1] = DESCRIPTOR_STRING;
  return length;
}

static int
get_descriptor (OqcVirtualUsb *self, guint16 value, guint8 *reply)
{
  g_autoptr (GByteArray) all = oqc_virtual_usb_dup_descriptors (self);

  switch (value >> 8)
    {
    case DESCRIPTOR_DEVICE:
      memcpy (reply, all->data, DEVICE_DESCRIPTOR_LENGTH);
      return DEVICE_DESCRIPTOR_LENGTH;
    case DESCRIPTOR_CONFIGURATION:
      memcpy (reply, all->data + DEVICE_DESCRIPTOR_LENGTH, all->len - DEVICE_DESCRIPTOR_LENGTH);
      return all->len - DEVICE_DESCRIPTOR_LENGTH;
    case DESCRIPTOR_STRING:
      return get_string (self, value & 0xFF, reply);
    default:
      return OQC_USB_STALL;
    }
}

static int
standard_request (OqcVirtualUsb *self, const OqcUsbSetup *setup, guint8 *reply)
{
  switch (setup->request)
    {
    case GET_STATUS:
      reply[0] = setup->index == self->class->endpoint_out && self->out_halted;
      return 2;
    case CLEAR_FEATURE:
      oqc_virtual_usb_clear_halt (self, setup->index);
      return 0;
    case GET_DESCRIPTOR:
      return get_descriptor (self, setup->value, reply);
    case GET_CONFIGURATION:
      reply[0] = 1;
      return 1;
    case SET_CONFIGURATION:
    case SET_INTERFACE:
      return 0;
    default:
      return OQC_USB_STALL;
    }
}

int
oqc_virtual_usb_control (OqcVirtualUsb *self, const OqcUsbSetup *setup, guint8 *data, gsize size)
{
  guint8 reply[OQC_USB_MAX_CONTROL_REPLY] = { 0 };
  int length = (setup->type & TYPE_MASK) == TYPE_STANDARD
                   ? standard_request (self, setup, reply)
                   : self->class->control (self, setup, reply);

  if (length < 0)
    return OQC_USB_STALL;
  length = MIN ((gsize) length, size);
  if (length > 0)
    memcpy (data, reply, length);
  return length;
}

void
oqc_virtual_usb_clear_halt (OqcVirtualUsb *self, guint8 endpoint)
{
  if (endpoint == self->class->endpoint_out)
    self->out_halted = FALSE;
}

void
oqc_virtual_usb_abandon_read (OqcVirtualUsb *self)
{
  if (self->class->abandon_read != NULL)
    self->class->abandon_read (self);
}
