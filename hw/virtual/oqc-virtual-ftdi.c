#include "hw/virtual/oqc-virtual-ftdi.h"

#include "hw/virtual/oqc-virtual-mpsse.h"

#define PACKET_SIZE 512
#define STATUS_LENGTH 2
#define MICROFRAME_NS (125 * OQC_US)
#define DEFAULT_LATENCY_MS 16

#define FTDI_VENDOR 0x0403
#define MPSSE_CHANNELS 2
#define MODE_MPSSE 0x02

#define VENDOR_OUT 0x40
#define VENDOR_IN 0xC0

enum
{
  REQUEST_RESET = 0x00,
  REQUEST_MODEM_CONTROL = 0x01,
  REQUEST_LINE_FORMAT = 0x04,
  REQUEST_MODEM_STATUS = 0x05,
  REQUEST_EVENT_CHARACTER = 0x06,
  REQUEST_ERROR_CHARACTER = 0x07,
  REQUEST_SET_LATENCY = 0x09,
  REQUEST_GET_LATENCY = 0x0A,
  REQUEST_SET_BIT_MODE = 0x0B,
  REQUEST_READ_PINS = 0x0C,
  REQUEST_READ_EEPROM = 0x90,
};

enum
{
  RESET_ENGINE,
  RESET_PURGE_COMMANDS,
  RESET_PURGE_REPLIES,
};

typedef struct _Chip Chip;

/* One channel. */
typedef struct
{
  OqcVirtualUsb usb;
  OqcVirtualUsbClass class; /* with this channel's endpoints */
  Chip *chip;
  OqcVirtualMpsse engine;
  guint8 latency_ms;
  gint64 now_ns, last_packet_ns;
} Ftdi;

struct _Chip
{
  OqcUsbIdentity identity;
  char *serial;
  guint n_channels;
  Ftdi channels[];
};

static void
ftdi_run (OqcVirtualUsb *usb, gint64 time_ns)
{
  Ftdi *self = (Ftdi *) usb;

  self->now_ns = time_ns;
  oqc_virtual_mpsse_run (&self->engine, time_ns);
}

static gint64
get_latency_end (Ftdi *self)
{
  return self->last_packet_ns + self->latency_ms * OQC_MS;
}

static gint64
ftdi_get_due (OqcVirtualUsb *usb)
{
  Ftdi *self = (Ftdi *) usb;

  if (oqc_virtual_mpsse_can_work (&self->engine))
    return self->now_ns + MICROFRAME_NS;
  return get_latency_end (self) > self->now_ns ? get_latency_end (self) : OQC_NEVER;
}

static int
put_status (guint8 *packet)
{
  packet[0] = 0x32;
  packet[1] = 0x60;
  return STATUS_LENGTH;
}

static int
reset (Ftdi *self, guint16 what)
{
  if (what > RESET_PURGE_REPLIES)
    return OQC_USB_STALL;
  if (what == RESET_ENGINE)
    oqc_virtual_mpsse_reset (&self->engine);
  if (what != RESET_PURGE_REPLIES)
    self->engine.commands.length = 0;
  if (what != RESET_PURGE_COMMANDS)
    {
      self->engine.replies.length = 0;
      self->engine.send_now = FALSE;
    }
  return 0;
}

/* Requests count channels from 1. For the EEPROM, and on a chip with one, the index is not that. */
static Ftdi *
find_channel (Chip *chip, const OqcUsbSetup *setup)
{
  guint number = setup->index & 0xFF;

  if (number == 0 || chip->n_channels == 1 || setup->request == REQUEST_READ_EEPROM)
    return &chip->channels[0];
  return number <= chip->n_channels ? &chip->channels[number - 1] : NULL;
}

static void
set_bit_mode (Ftdi *self, guint8 mode, guint8 mask)
{
  if (mode == MODE_MPSSE && self->usb.interface >= MPSSE_CHANNELS)
    mode = 0;
  oqc_virtual_mpsse_set_mode (&self->engine, mode, mask);
}

static int
ftdi_control (OqcVirtualUsb *usb, const OqcUsbSetup *setup, guint8 *reply)
{
  Ftdi *self = find_channel (((Ftdi *) usb)->chip, setup);

  if (self == NULL)
    return OQC_USB_STALL;
  switch (setup->type << 8 | setup->request)
    {
    case VENDOR_OUT << 8 | REQUEST_RESET:
      return reset (self, setup->value);
    case (VENDOR_OUT << 8 | REQUEST_MODEM_CONTROL)...(VENDOR_OUT << 8 | REQUEST_LINE_FORMAT):
    case VENDOR_OUT << 8 | REQUEST_EVENT_CHARACTER:
    case VENDOR_OUT << 8 | REQUEST_ERROR_CHARACTER:
      return 0;
    case VENDOR_OUT << 8 | REQUEST_SET_LATENCY:
      self->latency_ms = MAX (setup->value & 0xFF, 1);
      return 0;
    case VENDOR_OUT << 8 | REQUEST_SET_BIT_MODE:
      set_bit_mode (self, setup->value >> 8, setup->value & 0xFF);
      return 0;
    case VENDOR_IN << 8 | REQUEST_MODEM_STATUS:
      return put_status (reply);
    case VENDOR_IN << 8 | REQUEST_GET_LATENCY:
      reply[0] = self->latency_ms;
      return 1;
    case VENDOR_IN << 8 | REQUEST_READ_PINS:
      reply[0] = oqc_virtual_mpsse_sense (&self->engine);
      return 1;
    case VENDOR_IN << 8 | REQUEST_READ_EEPROM:
      reply[0] = reply[1] = 0xFF;
      return 2;
    default:
      return OQC_USB_STALL;
    }
}

static int
ftdi_take_packet (OqcVirtualUsb *usb, const guint8 *packet, gsize length)
{
  Ftdi *self = (Ftdi *) usb;

  if (self->engine.commands.length + length > self->engine.model->fifo_size)
    return OQC_USB_NAK;
  oqc_fifo_append (&self->engine.commands, packet, length);
  oqc_virtual_mpsse_run (&self->engine, self->now_ns);
  return length;
}

static int
ftdi_give_packet (OqcVirtualUsb *usb, guint8 *packet)
{
  Ftdi *self = (Ftdi *) usb;
  OqcFifo *replies = &self->engine.replies;
  int length;

  if (replies->length < PACKET_SIZE - STATUS_LENGTH && !self->engine.send_now
      && self->now_ns < get_latency_end (self))
    return OQC_USB_NAK;

  length = put_status (packet);
  while (length < PACKET_SIZE && replies->length > 0)
    packet[length++] = oqc_fifo_pop (replies);
  if (length < PACKET_SIZE)
    self->engine.send_now = FALSE;
  self->last_packet_ns = self->now_ns;
  return length;
}

static void
ftdi_reset (OqcVirtualUsb *usb)
{
  Ftdi *self = (Ftdi *) usb;

  reset (self, RESET_ENGINE);
  oqc_virtual_mpsse_set_mode (&self->engine, 0, 0);
  self->latency_ms = DEFAULT_LATENCY_MS;
}

static void
ftdi_free (OqcVirtualUsb *usb)
{
  Chip *chip = ((Ftdi *) usb)->chip;

  g_free (chip->serial);
  g_free (chip);
}

static const OqcVirtualUsbClass ftdi_class = {
  .interface_class = OQC_USB_CLASS_VENDOR,
  .interface_subclass = 0xFF,
  .interface_protocol = 0xFF,
  .endpoint_out = 0x02,
  .endpoint_in = 0x81,
  .packet_size = PACKET_SIZE,
  .latency_ns = MICROFRAME_NS,
  .run = ftdi_run,
  .get_due = ftdi_get_due,
  .control = ftdi_control,
  .take_packet = ftdi_take_packet,
  .give_packet = ftdi_give_packet,
  .reset = ftdi_reset,
  .free = ftdi_free,
};

OqcVirtualUsb *
oqc_virtual_ftdi_new (const OqcFtdiModel *model, const char *serial, OqcVirtualBoard *board,
                      OqcPort port_a, OqcPort port_b, guint pin_command_ns)
{
  Chip *chip = g_malloc0 (sizeof (Chip) + model->channels * sizeof (Ftdi));

  chip->serial = g_strdup (serial);
  chip->identity = (OqcUsbIdentity){ FTDI_VENDOR, model->product,     model->release,
                                     "FTDI",      model->description, chip->serial };
  chip->n_channels = model->channels;

  for (guint i = 0; i < model->channels; i++)
    {
      Ftdi *self = &chip->channels[i];
      OqcPort port = i == 0 ? port_a : i == 1 ? port_b : OQC_PORT_NONE;

      self->class = ftdi_class;
      self->class.endpoint_out += 2 * i;
      self->class.endpoint_in += 2 * i;
      self->usb.class = &self->class;
      self->usb.identity = &chip->identity;
      self->usb.interface = i;
      self->usb.next_interface = i + 1 < model->channels ? &chip->channels[i + 1].usb : NULL;
      self->chip = chip;
      self->latency_ms = DEFAULT_LATENCY_MS;
      oqc_virtual_mpsse_init (&self->engine, model, board, port, pin_command_ns);
    }
  return &chip->channels[0].usb;
}

void
oqc_virtual_ftdi_restart (OqcVirtualUsb *chip)
{
  for (OqcVirtualUsb *each = chip; each != NULL; each = each->next_interface)
    {
      ((Ftdi *) each)->latency_ms = DEFAULT_LATENCY_MS;
      oqc_virtual_mpsse_restart (&((Ftdi *) each)->engine);
    }
}

gint64
oqc_virtual_ftdi_get_next_work (OqcVirtualUsb *channel)
{
  return oqc_virtual_mpsse_get_next_work (&((Ftdi *) channel)->engine);
}
