/* The device side of USBTMC and USB488. */
#include "hw/virtual/oqc-virtual-instruments.h"

#include <string.h>

#define PACKET_SIZE 64
#define HEADER_LENGTH 12
#define MAX_MESSAGE_LENGTH 65536
#define MAX_WAITING_COMMANDS 128
#define ENDPOINT_OUT 0x03
#define ENDPOINT_IN 0x82
#define END_OF_MESSAGE 0x01

#define TO_INTERFACE 0xA1
#define TO_ENDPOINT 0xA2

enum
{
  MESSAGE_COMMAND = 1,
  MESSAGE_READ = 2,
  MESSAGE_TRIGGER = 128,
};

enum
{
  REQUEST_ABORT_OUT = 1,
  REQUEST_ABORT_OUT_STATUS,
  REQUEST_ABORT_IN,
  REQUEST_ABORT_IN_STATUS,
  REQUEST_CLEAR,
  REQUEST_CLEAR_STATUS,
  REQUEST_CAPABILITIES,
  REQUEST_STATUS_BYTE = 128,
  REQUEST_REMOTE_ENABLE = 160,
  REQUEST_LOCKOUT = 162,
};

enum
{
  STATUS_SUCCESS = 0x01,
  STATUS_PENDING = 0x02,
  STATUS_FAILED = 0x80,
  STATUS_OTHER_TRANSFER = 0x81,
  STATUS_NO_SPLIT = 0x82,
};

typedef struct
{
  OqcVirtualUsb usb;
  OqcVirtualScpi *scpi;

  GByteArray *out;  /* the OUT transfer so far */
  GString *message; /* payloads so far, until one ends the message */

  gint64 message_ns; /* when the last one came */

  guint8 read_tag; /* of the read request not yet answered, or 0 */
  guint32 read_size;
  gboolean read_missed; /* it came too soon for a device that needs a pause */
  GByteArray *in;       /* what is left of the IN transfer */
  guint8 in_tag;        /* of that transfer, or 0 once its short packet has gone */

  guint8 split; /* the abort or clear request whose status has not been fetched */
  gboolean clear_polled;
} Tmc;

static guint32
get_size_field (const guint8 *header)
{
  guint32 size;

  memcpy (&size, header + 4, sizeof size);
  return GUINT32_FROM_LE (size);
}

/* From here on the reply stays in the pipe, under the request's tag, until it is read or aborted.
 */
static void
answer_read_request (Tmc *self)
{
  static const guint8 padding[3] = { 0 };
  GString *output = self->scpi->output;
  guint32 size = MIN (output->len, self->read_size);
  guint32 size_field = GUINT32_TO_LE (size);
  guint8 header[HEADER_LENGTH] = { MESSAGE_READ, self->read_tag, ~self->read_tag };

  if (self->read_tag == 0 || self->in_tag != 0 || size == 0 || self->read_missed
      || self->scpi->troubles->late || self->scpi->troubles->silent)
    return;

  memcpy (header + 4, &size_field, sizeof size_field);
  header[8] = size == output->len ? END_OF_MESSAGE : 0;
  g_byte_array_append (self->in, header, sizeof header);
  g_byte_array_append (self->in, (const guint8 *) output->str, size);
  g_byte_array_append (self->in, padding, -size % 4);
  g_string_erase (output, 0, size);
  self->in_tag = self->read_tag;
  self->read_tag = 0;
}

static void
tmc_run (OqcVirtualUsb *usb, gint64 time_ns)
{
  Tmc *self = (Tmc *) usb;

  oqc_virtual_scpi_run (self->scpi, time_ns);
  answer_read_request (self);
}

static gint64
tmc_get_due (OqcVirtualUsb *usb)
{
  return ((Tmc *) usb)->scpi->due_ns;
}

/* Returns: the length of the whole transfer, or 0 if its header is wrong. */
static gsize
check_header (Tmc *self)
{
  const guint8 *header = self->out->data;
  guint32 size;

  if (self->out->len < HEADER_LENGTH || header[1] == 0 || (header[1] ^ header[2]) != 0xFF)
    return 0;
  size = get_size_field (header);
  if (header[0] == MESSAGE_TRIGGER || (header[0] == MESSAGE_READ && size > 0))
    return HEADER_LENGTH;
  if (header[0] == MESSAGE_COMMAND && size > 0 && size <= MAX_MESSAGE_LENGTH - self->message->len)
    return HEADER_LENGTH + size + -size % 4;
  return 0;
}

static void
take_message (Tmc *self)
{
  /* A device that needs a pause also loses a message while it is busy with another. */
  if (self->scpi->class->pause_ms == 0 || g_queue_is_empty (&self->scpi->waiting))
    oqc_virtual_scpi_receive (self->scpi, self->message->str);
  g_string_truncate (self->message, 0);
  self->message_ns = self->scpi->now_ns;
}

static void
take_transfer (Tmc *self)
{
  const guint8 *header = self->out->data;

  if (header[0] == MESSAGE_READ)
    {
      self->read_tag = header[1];
      self->read_size = get_size_field (header);
      self->read_missed =
          self->scpi->now_ns - self->message_ns < self->scpi->class->pause_ms * OQC_MS;
      answer_read_request (self);
    }
  else if (header[0] == MESSAGE_COMMAND)
    {
      g_string_append_len (self->message, (const char *) header + HEADER_LENGTH,
                           get_size_field (header));
      if (header[8] & END_OF_MESSAGE)
        take_message (self);
    }
}

static int
tmc_take_packet (OqcVirtualUsb *usb, const guint8 *packet, gsize length)
{
  Tmc *self = (Tmc *) usb;
  gsize expected;
  gboolean whole;

  if (self->scpi->waiting.length >= MAX_WAITING_COMMANDS)
    return OQC_USB_NAK;
  g_byte_array_append (self->out, packet, length);
  expected = check_header (self);
  if (self->out->len < expected && length == PACKET_SIZE)
    return length;

  whole = self->out->len == expected;
  if (whole)
    take_transfer (self);
  g_byte_array_set_size (self->out, 0);
  return whole ? (int) length : OQC_USB_STALL;
}

static int
tmc_give_packet (OqcVirtualUsb *usb, guint8 *packet)
{
  Tmc *self = (Tmc *) usb;
  guint length;

  answer_read_request (self);
  if (self->in_tag == 0)
    return OQC_USB_NAK;

  length = MIN (self->in->len, PACKET_SIZE);
  if (length > 0)
    {
      memcpy (packet, self->in->data, length);
      g_byte_array_remove_range (self->in, 0, length);
    }
  if (length < PACKET_SIZE)
    self->in_tag = 0;
  return length;
}

static void
tmc_abandon_read (OqcVirtualUsb *usb)
{
  Tmc *self = (Tmc *) usb;

  if (self->scpi->output->len > 0)
    self->scpi->troubles->late = FALSE;
  answer_read_request (self);
}

static int
abort_out (Tmc *self, guint8 tag, guint8 *reply)
{
  reply[1] = self->out->len > 0 ? self->out->data[1] : 0;
  reply[0] = reply[1] == 0     ? STATUS_FAILED
             : reply[1] == tag ? STATUS_SUCCESS
                               : STATUS_OTHER_TRANSFER;
  if (reply[0] == STATUS_SUCCESS)
    {
      g_byte_array_set_size (self->out, 0);
      self->usb.out_halted = TRUE;
      self->split = REQUEST_ABORT_OUT;
    }
  return 2;
}

static int
abort_in (Tmc *self, guint8 tag, guint8 *reply)
{
  reply[1] = self->in_tag != 0 ? self->in_tag : self->read_tag;
  reply[0] = reply[1] == 0     ? STATUS_FAILED
             : reply[1] == tag ? STATUS_SUCCESS
                               : STATUS_OTHER_TRANSFER;
  if (reply[0] == STATUS_SUCCESS)
    {
      /* What is in the pipe stays, and at least an empty packet ends it: the host must drain it. */
      self->in_tag = tag;
      self->read_tag = 0;
      self->split = REQUEST_ABORT_IN;
    }
  return 2;
}

static void
tmc_reset (OqcVirtualUsb *usb)
{
  Tmc *self = (Tmc *) usb;

  g_byte_array_set_size (self->out, 0);
  g_byte_array_set_size (self->in, 0);
  g_string_truncate (self->message, 0);
  self->read_tag = self->in_tag = self->split = 0;
  usb->out_halted = FALSE;
}

static int
clear (Tmc *self, guint8 *reply)
{
  oqc_virtual_scpi_clear (self->scpi);
  tmc_reset (&self->usb);
  self->usb.out_halted = TRUE;
  self->split = REQUEST_CLEAR;
  self->clear_polled = FALSE;
  reply[0] = STATUS_SUCCESS;
  return 1;
}

static guint8
poll_split (Tmc *self, guint8 request, gboolean pending)
{
  if (self->split != request)
    return STATUS_NO_SPLIT;
  if (pending)
    return STATUS_PENDING;
  self->split = 0;
  return STATUS_SUCCESS;
}

static int
endpoint_request (Tmc *self, const OqcUsbSetup *setup, guint8 *reply)
{
  if (setup->index != (setup->request < REQUEST_ABORT_IN ? ENDPOINT_OUT : ENDPOINT_IN))
    return OQC_USB_STALL;

  switch (setup->request)
    {
    case REQUEST_ABORT_OUT:
      return abort_out (self, setup->value, reply);
    case REQUEST_ABORT_OUT_STATUS:
      reply[0] = poll_split (self, REQUEST_ABORT_OUT, FALSE);
      return 8;
    case REQUEST_ABORT_IN:
      return abort_in (self, setup->value, reply);
    case REQUEST_ABORT_IN_STATUS:
      reply[1] = self->in_tag != 0;
      reply[0] = poll_split (self, REQUEST_ABORT_IN, reply[1]);
      return 8;
    default:
      return OQC_USB_STALL;
    }
}

static int
interface_request (Tmc *self, const OqcUsbSetup *setup, guint8 *reply)
{
  /* USBTMC and USB488 1.00; trigger, remote and local, 488.2; DT1, RL1 and SCPI. */
  static const guint8 capabilities[24] = { STATUS_SUCCESS, [3] = 1, [13] = 1, 0x07, 0x0B };

  switch (setup->request)
    {
    case REQUEST_CLEAR:
      return clear (self, reply);
    case REQUEST_CLEAR_STATUS:
      /* The first poll finds it unfinished, so that a host which asks only once is found out. */
      reply[0] = poll_split (self, REQUEST_CLEAR, !self->clear_polled);
      self->clear_polled = TRUE;
      return 2;
    case REQUEST_CAPABILITIES:
      memcpy (reply, capabilities, sizeof capabilities);
      return sizeof capabilities;
    case REQUEST_STATUS_BYTE:
      reply[0] = STATUS_SUCCESS;
      reply[1] = setup->value;
      reply[2] = oqc_virtual_scpi_get_status_byte (self->scpi);
      return 3;
    case REQUEST_REMOTE_ENABLE ... REQUEST_LOCKOUT:
      reply[0] = STATUS_SUCCESS;
      return 1;
    default:
      return OQC_USB_STALL;
    }
}

static int
tmc_control (OqcVirtualUsb *usb, const OqcUsbSetup *setup, guint8 *reply)
{
  if (setup->type == TO_ENDPOINT)
    return endpoint_request ((Tmc *) usb, setup, reply);
  if (setup->type == TO_INTERFACE && setup->index == 0)
    return interface_request ((Tmc *) usb, setup, reply);
  return OQC_USB_STALL;
}

static void
tmc_free (OqcVirtualUsb *usb)
{
  Tmc *self = (Tmc *) usb;

  g_byte_array_unref (self->out);
  g_byte_array_unref (self->in);
  g_string_free (self->message, TRUE);
  g_free (self);
}

static const OqcVirtualUsbClass tmc_class = {
  .interface_class = OQC_USB_CLASS_APPLICATION,
  .interface_subclass = 0x03,
  .interface_protocol = 0x01,
  .endpoint_out = ENDPOINT_OUT,
  .endpoint_in = ENDPOINT_IN,
  .packet_size = PACKET_SIZE,
  .latency_ns = 1 * OQC_MS,
  .run = tmc_run,
  .get_due = tmc_get_due,
  .control = tmc_control,
  .take_packet = tmc_take_packet,
  .give_packet = tmc_give_packet,
  .reset = tmc_reset,
  .abandon_read = tmc_abandon_read,
  .free = tmc_free,
};

OqcVirtualUsb *
oqc_virtual_tmc_new (OqcVirtualScpi *scpi)
{
  Tmc *self = g_new0 (Tmc, 1);

  self->usb.class = &tmc_class;
  self->usb.identity = &scpi->class->identity;
  self->scpi = scpi;
  self->out = g_byte_array_new ();
  self->in = g_byte_array_new ();
  self->message = g_string_new (NULL);
  return &self->usb;
}
