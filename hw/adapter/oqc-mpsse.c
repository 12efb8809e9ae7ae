#include "hw/adapter/oqc-mpsse.h"

#include <math.h>
#include <string.h>

enum
{
  WRITE_BYTES_FALLING = 0x11,
  WRITE_BITS_FALLING = 0x13,
  READ_BITS_RISING = 0x22,
  SET_LOW_PINS = 0x80,
  READ_LOW_PINS = 0x81,
  SET_HIGH_PINS = 0x82,
  READ_HIGH_PINS = 0x83,
  LOOPBACK_OFF = 0x85,
  SET_DIVISOR = 0x86,
  SEND_IMMEDIATE = 0x87,
  BASE_60_MHZ = 0x8A,
  THREE_PHASE_ON = 0x8C,
  THREE_PHASE_OFF = 0x8D,
  ADAPTIVE_OFF = 0x97,
  SET_OPEN_DRAIN = 0x9E,
  BOGUS_AA = 0xAA,
  BOGUS_AB = 0xAB,
  BAD_OPCODE_REPLY = 0xFA,
};

#define MODE_RESET 0x00
#define MODE_MPSSE 0x02
#define MODE_SETTLE_NS (50 * OQC_MS)
#define BASE_HZ 60e6
#define LATENCY_MS 16
#define REPLY_TIMEOUT_NS (2 * OQC_S)
#define LONGEST_SHIFT 65536

#define STATUS_BYTES 2

struct _OqcMpsse
{
  OqcHost *host;
  const OqcAdapterSpec *spec;
  const OqcChip *chip;
  OqcFtdiPort *port; /* NULL only with a failure */
  char *label;
  gint64 pin_command_ns;

  /* The chip sets eight pins at a time and cannot be asked for their directions. */
  guint16 levels, outputs;

  guint8 *queue;
  gsize n_queued, queue_size;
  guint n_replies_due; /* from the queue */
  GByteArray *replies;
  GError *failure;
};

/* Returns: where the next @length bytes of commands go. A frame is up to 200,000 commands, which
 * makes a GByteArray too slow. */
static inline guint8 *
extend_queue (OqcMpsse *self, gsize length)
{
  self->n_queued += length;
  if (G_UNLIKELY (self->n_queued > self->queue_size))
    {
      self->queue_size = 2 * self->n_queued;
      self->queue = g_realloc (self->queue, self->queue_size);
    }
  return self->queue + self->n_queued - length;
}

static inline void
append (OqcMpsse *self, const guint8 *bytes, gsize length)
{
  memcpy (extend_queue (self, length), bytes, length);
}

#define QUEUE(self, ...)                                                                           \
  append (self, (const guint8[]){ __VA_ARGS__ }, sizeof ((const guint8[]){ __VA_ARGS__ }))

OqcMpsse *
oqc_mpsse_open (OqcHost *host, const OqcAdapterSpec *spec, GError **error)
{
  g_autoptr (OqcMpsse) self = g_new0 (OqcMpsse, 1);

  self->host = host;
  self->spec = spec;
  self->chip = spec->chip;
  self->label = spec->chip->n_channels > 1 ? g_strdup_printf ("FTDI adapter %s, channel %c",
                                                              spec->serial, 'A' + spec->channel)
                                           : g_strdup_printf ("FTDI adapter %s", spec->serial);
  self->pin_command_ns = MAX (spec->pin_command_ns, 1);
  self->replies = g_byte_array_new ();
  self->port = host->open_ftdi (host, spec->serial, spec->channel, error);
  if (self->port == NULL)
    {
      oqc_hw_error_blame (error, self->label);
      return NULL;
    }

  const OqcChip *found = oqc_chip_find (self->port->bcd_device);

  if (found != spec->chip)
    {
      g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
                   "%s is %s%s, not an %s; correct 'chip' or 'serial' in the fixture file",
                   self->label, found != NULL ? "an " : "a chip that the station cannot drive",
                   found != NULL ? found->name : "", spec->chip->name);
      return NULL;
    }
  return g_steal_pointer (&self);
}

void
oqc_mpsse_free (OqcMpsse *self)
{
  g_clear_pointer (&self->port, oqc_ftdi_port_close);
  g_free (self->queue);
  g_byte_array_unref (self->replies);
  g_clear_error (&self->failure);
  g_free (self->label);
  g_free (self);
}

/* A read may come back empty long before the engine is done, so wait by the clock, not by count. */
static gboolean
read_replies (OqcMpsse *self, guint count, GError **error)
{
  gint64 deadline = self->host->now_ns (self->host) + REPLY_TIMEOUT_NS;
  guint filled = self->replies->len;

  g_byte_array_set_size (self->replies, filled + count);
  while (filled < self->replies->len)
    {
      gsize length = 0;

      if (!self->port->read (self->port, self->replies->data + filled, self->replies->len - filled,
                             &length, error))
        return FALSE;
      filled += length;
      if (length == 0 && self->host->now_ns (self->host) > deadline)
        {
          g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT,
                       "%u of %u reply bytes did not come", self->replies->len - filled, count);
          return FALSE;
        }
    }
  return TRUE;
}

static void
transfer (OqcMpsse *self)
{
  QUEUE (self, SEND_IMMEDIATE);
  if (self->failure == NULL && self->port != NULL
      && self->port->write (self->port, self->queue, self->n_queued, &self->failure))
    read_replies (self, self->n_replies_due, &self->failure);
  self->n_queued = 0;
  self->n_replies_due = 0;
}

/* Call it before queueing the command that makes them. Unread replies beyond the FIFO would stall
 * the engine, and with it our blocking write. */
static void
expect_replies (OqcMpsse *self, guint count)
{
  if (self->n_replies_due + count > self->chip->fifo_bytes - STATUS_BYTES)
    transfer (self);
  self->n_replies_due += count;
}

/* The echo of a bogus opcode proves that the engine has come this far, and that commands and
 * replies are still in step. A finished write proves only that the FIFO took the bytes. */
static void
synchronise (OqcMpsse *self, guint8 bogus)
{
  expect_replies (self, 2);
  QUEUE (self, bogus);
  transfer (self);
  if (self->failure != NULL)
    return;

  const guint8 *echo = self->replies->data + self->replies->len - 2;

  if (echo[0] != BAD_OPCODE_REPLY || echo[1] != bogus)
    g_set_error (&self->failure, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY,
                 "its engine is out of step (it answered %02X with %02X %02X)", bogus, echo[0],
                 echo[1]);
  g_byte_array_set_size (self->replies, self->replies->len - 2);
}

gboolean
oqc_mpsse_flush (OqcMpsse *self, GBytes **out_replies, GError **error)
{
  synchronise (self, BOGUS_AB);
  if (self->failure == NULL && out_replies != NULL)
    *out_replies = g_bytes_new (self->replies->data, self->replies->len);
  g_byte_array_set_size (self->replies, 0);
  if (self->failure == NULL)
    return TRUE;
  g_propagate_error (error, g_error_copy (self->failure));
  return oqc_hw_error_blame (error, self->label);
}

static inline void
queue_pins (OqcMpsse *self, guint16 pins)
{
  if (pins & 0x00FF)
    QUEUE (self, SET_LOW_PINS, self->levels & 0xFF, self->outputs & 0xFF);
  if (pins & OQC_MPSSE_HIGH_BYTE & self->chip->pins)
    QUEUE (self, SET_HIGH_PINS, self->levels >> 8, self->outputs >> 8);
}

/* Opening resets the engine, which drops a shift command that was cut off and would swallow what
 * follows. It leaves the pins alone. */
static OqcFtdiPort *
reopen_if_failed (OqcMpsse *self)
{
  self->n_queued = 0;
  self->n_replies_due = 0;
  if (self->failure != NULL)
    {
      g_clear_error (&self->failure);
      g_clear_pointer (&self->port, oqc_ftdi_port_close);
      self->port = self->host->open_ftdi (self->host, self->spec->serial, self->spec->channel,
                                          &self->failure);
    }
  return self->port;
}

gboolean
oqc_mpsse_start (OqcMpsse *self, guint16 levels, guint16 outputs, GError **error)
{
  OqcFtdiPort *port = reopen_if_failed (self);

  if (port != NULL && port->set_latency (port, LATENCY_MS, &self->failure)
      && port->set_bitmode (port, 0, MODE_RESET, &self->failure)
      && port->flush (port, &self->failure)
      && port->set_bitmode (port, 0, MODE_MPSSE, &self->failure))
    self->host->sleep_ns (self->host, MODE_SETTLE_NS);
  synchronise (self, BOGUS_AA);

  /* No setting can be read back, and the last program's may linger: set them all. */
  QUEUE (self, BASE_60_MHZ, ADAPTIVE_OFF, LOOPBACK_OFF);
  oqc_mpsse_set_clock (self, 100e3, FALSE);
  oqc_mpsse_set_open_drain (self, 0);
  self->levels = levels;
  self->outputs = outputs;
  queue_pins (self, 0xFFFF);
  return oqc_mpsse_flush (self, NULL, error);
}

gboolean
oqc_mpsse_adopt (OqcMpsse *self, guint16 outputs, GError **error)
{
  g_autoptr (GBytes) replies = NULL;

  if (reopen_if_failed (self) != NULL)
    self->port->flush (self->port, &self->failure);
  synchronise (self, BOGUS_AA);
  oqc_mpsse_read_low_byte (self);
  if (self->chip->pins & OQC_MPSSE_HIGH_BYTE)
    oqc_mpsse_read_high_byte (self);
  if (!oqc_mpsse_flush (self, &replies, error))
    return FALSE;

  const guint8 *pins = g_bytes_get_data (replies, NULL);

  self->levels = pins[0] | (g_bytes_get_size (replies) > 1 ? pins[1] << 8 : 0);
  self->outputs = outputs;
  return TRUE;
}

guint16
oqc_mpsse_get_levels (OqcMpsse *self)
{
  return self->levels;
}

void
oqc_mpsse_set_clock (OqcMpsse *self, double max_hz, gboolean three_phase)
{
  double fastest_hz = BASE_HZ / (three_phase ? 3 : 2);
  guint divisor = CLAMP (ceil (fastest_hz / max_hz), 1, 65536) - 1;

  QUEUE (self, three_phase ? THREE_PHASE_ON : THREE_PHASE_OFF);
  QUEUE (self, SET_DIVISOR, divisor & 0xFF, divisor >> 8);
}

gboolean
oqc_mpsse_set_open_drain (OqcMpsse *self, guint16 pins)
{
  /* Another chip would reject the opcode, and then run its two masks as commands. */
  if (self->chip->has_open_drain)
    QUEUE (self, SET_OPEN_DRAIN, pins & 0xFF, pins >> 8);
  return self->chip->has_open_drain;
}

void
oqc_mpsse_drive (OqcMpsse *self, guint16 pins, guint16 levels)
{
  self->levels = (self->levels & ~pins) | (levels & pins);
  self->outputs |= pins;
  queue_pins (self, pins);
}

void
oqc_mpsse_release (OqcMpsse *self, guint16 pins)
{
  /* With a low value bit the pin could dip as its direction changes. */
  self->levels |= pins;
  self->outputs &= ~pins;
  queue_pins (self, pins);
}

gint64
oqc_mpsse_get_pin_command_ns (OqcMpsse *self)
{
  return self->pin_command_ns;
}

void
oqc_mpsse_drive_for (OqcMpsse *self, guint16 pins, guint16 levels, gint64 duration_ns)
{
  oqc_mpsse_drive (self, pins, levels);
  oqc_mpsse_hold (self, duration_ns - (pins != 0 ? self->pin_command_ns : 0));
}

void
oqc_mpsse_hold (OqcMpsse *self, gint64 duration_ns)
{
  const guint8 command[] = { SET_LOW_PINS, self->levels & 0xFF, self->outputs & 0xFF };

  for (gint64 held_ns = 0; held_ns < duration_ns; held_ns += self->pin_command_ns)
    append (self, command, sizeof command);
}

gsize
oqc_mpsse_get_mark (OqcMpsse *self)
{
  return self->n_queued;
}

void
oqc_mpsse_repeat (OqcMpsse *self, gsize mark, const guint8 *bytes, gsize length)
{
  gsize size = self->n_queued - mark;

  g_return_if_fail (mark < self->n_queued && self->queue[mark] == SET_HIGH_PINS);

  gsize total = size * (1 + length);
  guint8 *first = extend_queue (self, size * length) - size;

  /* By doubling, as a short copy for each byte takes several times as long. */
  for (gsize done = size; done < total; done *= 2)
    memcpy (first + done, first, MIN (done, total - done));
  for (gsize i = 0; i < length; i++)
    first[size * (1 + i) + 1] = bytes[i];
  if (length > 0)
    self->levels = (self->levels & ~OQC_MPSSE_HIGH_BYTE) | bytes[length - 1] << 8;
}

/* The engine leaves the last bit on the pin; the next pin command must not move it. */
static void
note_last_bit (OqcMpsse *self, guint bit)
{
  self->levels = (self->levels & ~OQC_MPSSE_DATA_OUT) | (bit & 1 ? OQC_MPSSE_DATA_OUT : 0);
}

void
oqc_mpsse_write_bytes (OqcMpsse *self, const guint8 *data, gsize length)
{
  for (gsize done = 0; done < length; done += LONGEST_SHIFT)
    {
      guint count = MIN (length - done, LONGEST_SHIFT);

      QUEUE (self, WRITE_BYTES_FALLING, (count - 1) & 0xFF, (count - 1) >> 8);
      append (self, data + done, count);
    }
  if (length > 0)
    note_last_bit (self, data[length - 1]);
}

void
oqc_mpsse_write_bits (OqcMpsse *self, guint8 byte, guint n_bits)
{
  if (n_bits == 0)
    return;
  QUEUE (self, WRITE_BITS_FALLING, n_bits - 1, byte);
  note_last_bit (self, byte >> (8 - n_bits));
}

void
oqc_mpsse_read_bit (OqcMpsse *self)
{
  expect_replies (self, 1);
  QUEUE (self, READ_BITS_RISING, 0);
}

void
oqc_mpsse_read_low_byte (OqcMpsse *self)
{
  expect_replies (self, 1);
  QUEUE (self, READ_LOW_PINS);
}

void
oqc_mpsse_read_high_byte (OqcMpsse *self)
{
  expect_replies (self, 1);
  QUEUE (self, READ_HIGH_PINS);
}
