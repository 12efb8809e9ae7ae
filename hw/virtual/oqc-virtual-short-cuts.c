/* How the MPSSE engine spares the board single edges. A test shows that this changes nothing. */
#include "hw/virtual/oqc-virtual-mpsse-private.h"

/* After so many bytes that were taken whole, the rest of a run may be poured. */
#define STEADY_BYTES 2
/* The bytes of the shortest strobe: data, pulse and rest. */
#define SHORTEST_ROUND 9

/* Returns: how many bytes of a run can be done by @until. */
static guint
count_due (const OqcVirtualMpsse *self, gint64 period, gint64 until)
{
  return CLAMP ((until - self->busy_until) / MAX (period, 1), 0, OQC_LONGEST_RUN);
}

/* For @length bytes that each take @period, and have all arrived and are due. The last is left.
 * Returns: how many the board took. */
static guint
pour (OqcVirtualMpsse *self, const guint8 *bytes, guint length, gint64 period)
{
  OqcVirtualRun run = { self->busy_until / THIRDS_PER_NS, period / THIRDS_PER_NS + 1, bytes,
                        length - 1 };
  guint n_taken = length > 1 ? oqc_virtual_board_pour (self->board, &run) : 0;

  self->busy_until += n_taken * period;
  return n_taken;
}

static void
pour_bursts (OqcVirtualMpsse *self, gint64 period, gint64 until)
{
  OqcFifo *fifo = &self->commands;
  guint n_here = MIN (MIN (self->bytes_left, fifo->length), OQC_FIFO_SIZE - fifo->first);
  guint n_taken =
      pour (self, fifo->bytes + fifo->first, MIN (n_here, count_due (self, period, until)), period);

  fifo->first += n_taken;
  fifo->length -= n_taken;
  self->bytes_left -= n_taken;
}

gboolean
oqc_virtual_mpsse_take_bursts (OqcVirtualMpsse *self, gint64 until)
{
  gint64 length = 16 * get_phase (self);
  guint bytes_left = self->bytes_left;

  if (self->command[0] != (SHIFT_WRITE | SHIFT_OUT_FALLING) || self->three_phase
      || (~(self->outputs & ~self->open_drain) & (PIN_CLOCK | PIN_OUT)))
    return FALSE;
  while (self->bytes_left > 0 && self->commands.length > 0 && self->busy_until <= until)
    {
      gint64 end = self->busy_until + length;
      OqcVirtualBurst burst = { self->busy_until / THIRDS_PER_NS, end / THIRDS_PER_NS,
                                self->commands.bytes[self->commands.first] };

      if (!oqc_virtual_board_burst (self->board, self->port, &burst))
        break;
      self->levels = (self->levels & ~PIN_OUT) | (oqc_fifo_pop (&self->commands) & 1 ? PIN_OUT : 0);
      self->busy_until = end;
      if (--self->bytes_left == bytes_left - STEADY_BYTES)
        pour_bursts (self, length, until);
    }
  return self->bytes_left < bytes_left;
}

guint
oqc_virtual_mpsse_take_lead_in (OqcVirtualMpsse *self, guint8 data)
{
  gint64 end = self->busy_until + get_phase (self) * 3 * OQC_LEAD_IN_BITS;
  OqcVirtualBurst burst = { self->busy_until / THIRDS_PER_NS, end / THIRDS_PER_NS, data };

  if (self->command[0] != (SHIFT_WRITE | SHIFT_OUT_FALLING) || !self->three_phase
      || (~self->outputs & (PIN_CLOCK | PIN_OUT))
      || !oqc_virtual_board_lead_in (self->board, self->port, &burst))
    return 0;
  self->busy_until = end;
  return OQC_LEAD_IN_BITS;
}

gboolean
oqc_virtual_mpsse_take_i2c_bytes (OqcVirtualMpsse *self, gint64 until)
{
  const guint both = PIN_CLOCK | PIN_OUT;
  /* Those that follow the byte: let go of the data line, and read one bit. */
  const guint8 ending[] = { 0x80, self->levels, self->outputs, SHIFT_READ | SHIFT_BITS, 0 };
  const guint8 beginning[] = { SHIFT_WRITE | SHIFT_OUT_FALLING, 0, 0 };
  const guint size = sizeof beginning + 1 + sizeof ending;
  OqcFifo *fifo = &self->commands;
  guint n_before = fifo->length;
  gint64 phase = get_phase (self);

  if (!self->three_phase || self->adaptive || self->loopback || (self->levels & both) != PIN_OUT
      || (self->outputs & self->open_drain & both) != both)
    return FALSE;
  while (MIN (fifo->length, OQC_FIFO_SIZE - fifo->first) >= size
         && self->replies.length + 2 <= self->model->fifo_size)
    {
      const guint8 *round = fifo->bytes + fifo->first;
      gint64 end = self->busy_until + 8 * 3 * phase, ack = end + self->pin_command_time;
      OqcI2cByte byte = {
        { self->busy_until / THIRDS_PER_NS, end / THIRDS_PER_NS, round[sizeof beginning] },
        (end - phase) / THIRDS_PER_NS,
        (ack + phase) / THIRDS_PER_NS,
        (ack + 2 * phase) / THIRDS_PER_NS,
      };

      if (ack > until || memcmp (round, beginning, sizeof beginning) != 0
          || memcmp (round + size - sizeof ending, ending, sizeof ending) != 0
          || !oqc_virtual_board_i2c_byte (self->board, self->port, &byte))
        break;
      oqc_fifo_push (&self->replies, 0);
      fifo->first = (fifo->first + size) % OQC_FIFO_SIZE;
      fifo->length -= size;
      self->busy_until = ack + 3 * phase;
    }
  return fifo->length < n_before;
}

/* Returns: how many of the commands at @bytes set D0 to D7 to @levels, and change no direction. */
static guint
count_repeats (const OqcVirtualMpsse *self, const guint8 *bytes, guint length, guint8 levels)
{
  guint at = 0;

  while (at + 3 <= length && bytes[at] == 0x80 && bytes[at + 1] == levels
         && bytes[at + 2] == (self->outputs & 0xFF))
    at += 3;
  return at / 3;
}

/* TRUE if the @size bytes at @round are the commands at @first, but for the data. */
static inline gboolean
is_same_round (const guint8 *round, const guint8 *first, guint size)
{
  /* A comparison of a known length is many times as fast. */
  return round[0] == 0x82
         && (size == SHORTEST_ROUND ? memcmp (round + 2, first + 2, SHORTEST_ROUND - 2)
                                    : memcmp (round + 2, first + 2, size - 2))
                == 0;
}

/* For the rounds of @size bytes that follow the one at @last. Returns: how many the board took. */
static guint
pour_strobes (OqcVirtualMpsse *self, const guint8 *last, guint length, guint size, gint64 until)
{
  gint64 period = size / 3 * self->pin_command_time;
  guint most = count_due (self, period, until), count = 0;
  guint8 data[OQC_LONGEST_RUN];

  for (guint at = size;
       count < most && at + size <= length && is_same_round (last + at, last, size); at += size)
    data[count++] = last[at + 1];
  return pour (self, data, count, period);
}

guint
oqc_virtual_mpsse_take_strobes (OqcVirtualMpsse *self, const guint8 *bytes, guint length,
                                gint64 until)
{
  guint8 rest = self->levels;
  guint begin = 1 + count_repeats (self, bytes + 3, length - 3, rest);
  guint8 pulse = 3 * begin + 3 <= length ? bytes[3 * begin + 1] : rest;
  guint end = begin + count_repeats (self, bytes + 3 * begin, length - 3 * begin, pulse);
  guint count = end + count_repeats (self, bytes + 3 * end, length - 3 * end, rest);
  gint64 command_ns = self->pin_command_time / THIRDS_PER_NS;
  guint used = 0, size = 3 * count;

  if (end == begin || count == end || bytes[2] != 0xFF || self->open_drain != 0
      || (~self->outputs & (0xFF00 | (pulse ^ rest))) != 0)
    return 0;
  for (; used + size <= length && self->busy_until + (count - 1) * self->pin_command_time <= until
         && is_same_round (bytes + used, bytes, size);
       used += size)
    {
      gint64 start_ns = self->busy_until / THIRDS_PER_NS;
      OqcStrobe strobe = { start_ns, start_ns + begin * command_ns, start_ns + end * command_ns,
                           bytes[used + 1], pulse ^ rest };

      if (!oqc_virtual_board_strobe (self->board, self->port, &strobe))
        break;
      self->levels = rest | strobe.byte << 8;
      self->busy_until += count * self->pin_command_time;
      if (used == (STEADY_BYTES - 1) * size)
        used += size * pour_strobes (self, bytes + used, length - used, size, until);
    }
  return used;
}
