#include "hw/virtual/oqc-virtual-mpsse-private.h"

#define BIT_BANG_BYTE_NS 1000
#define BAD_COMMAND 0xFA

enum
{
  MODE_UART = 0x00,
  MODE_BIT_BANG = 0x01,
  MODE_MPSSE = 0x02,
  MODE_SYNC_BIT_BANG = 0x04,
};

static inline void
put_pins (OqcVirtualMpsse *self, guint levels)
{
  self->levels = levels;
  oqc_virtual_board_drive (self->board, self->port, self->busy_until / THIRDS_PER_NS, levels,
                           self->outputs & ~(self->open_drain & levels));
}

void
oqc_virtual_mpsse_init (OqcVirtualMpsse *self, const OqcFtdiModel *model, OqcVirtualBoard *board,
                        OqcPort port, guint pin_command_ns)
{
  *self = (OqcVirtualMpsse){
    .model = model,
    .board = board,
    .port = port,
    .pin_command_time = pin_command_ns * THIRDS_PER_NS,
  };
  oqc_virtual_mpsse_restart (self);
}

void
oqc_virtual_mpsse_restart (OqcVirtualMpsse *self)
{
  self->commands.length = self->replies.length = 0;
  self->divisor = 0;
  self->send_now = self->fast_base = self->three_phase = self->adaptive = self->loopback = FALSE;
  oqc_virtual_mpsse_set_mode (self, MODE_UART, 0);
}

/* Where nothing is wired, an input follows the chip's own pull-up. */
static guint
get_unloaded_pins (OqcVirtualMpsse *self)
{
  return self->levels | ~self->outputs;
}

guint8
oqc_virtual_mpsse_sense (OqcVirtualMpsse *self)
{
  if (self->port == OQC_PORT_NONE)
    return get_unloaded_pins (self);
  return oqc_virtual_board_sense_d (self->board, self->port);
}

static guint8
sense_c_pins (OqcVirtualMpsse *self)
{
  if (!self->model->has_c_pins)
    return 0;
  if (self->port == OQC_PORT_NONE)
    return get_unloaded_pins (self) >> 8;
  return oqc_virtual_board_sense_c (self->board, self->port, self->busy_until / THIRDS_PER_NS);
}

void
oqc_virtual_mpsse_reset (OqcVirtualMpsse *self)
{
  self->command_length = self->bytes_left = 0;
  self->hung = FALSE;
}

/* The clock settings outlive this, so that a client that sets only some of them is found out. */
void
oqc_virtual_mpsse_set_mode (OqcVirtualMpsse *self, guint8 mode, guint8 mask)
{
  gboolean bit_bang = mode == MODE_BIT_BANG || mode == MODE_SYNC_BIT_BANG;

  oqc_virtual_mpsse_reset (self);
  self->mode = mode;
  self->open_drain = 0;
  self->outputs = mode == MODE_UART ? UART_OUTPUTS : bit_bang ? mask : 0;
  put_pins (self, mode == MODE_UART ? UART_OUTPUTS : 0);
}

static guint
sample (OqcVirtualMpsse *self)
{
  if (self->loopback)
    return (self->levels & PIN_OUT) != 0;
  return (oqc_virtual_mpsse_sense (self) & PIN_IN) != 0;
}

/* Clocks @count bits, with @data on the pins in @out_pin. Returns: the bits read. */
static guint8
shift (OqcVirtualMpsse *self, guint8 flags, guint out_pin, guint8 data, guint count)
{
  gint64 phase = get_phase (self);
  gboolean leading_falls = (self->levels & PIN_CLOCK) != 0;
  /* Data that changes on the trailing edge is there from the start of its bit. */
  gboolean write_early = self->three_phase || ((flags & SHIFT_OUT_FALLING) != 0) != leading_falls;
  gboolean read_leading = ((flags & SHIFT_IN_FALLING) != 0) == leading_falls;
  gboolean lsb_first = (flags & SHIFT_LSB_FIRST) != 0;
  guint8 input = 0;

  for (guint i = 0; i < count; i++)
    {
      guint levels =
          (self->levels & ~out_pin) | (data >> (lsb_first ? i : 7 - i) & 1 ? out_pin : 0);
      guint bit = 0;

      if (write_early && levels != self->levels)
        put_pins (self, levels);
      self->busy_until += phase;
      if ((flags & SHIFT_READ) && read_leading)
        bit = sample (self);
      put_pins (self, levels ^ PIN_CLOCK);
      self->busy_until += phase;
      if ((flags & SHIFT_READ) && !read_leading)
        bit = sample (self);
      put_pins (self, levels);
      if (self->three_phase)
        self->busy_until += phase;
      input = lsb_first ? input >> 1 | bit << 7 : input << 1 | bit;
    }
  return input;
}

static inline gboolean
is_shift (guint8 opcode)
{
  if (opcode & NOT_A_SHIFT)
    return FALSE;
  if (opcode & SHIFT_TMS)
    return (opcode & (SHIFT_BITS | SHIFT_WRITE)) == SHIFT_BITS;
  return (opcode & (SHIFT_WRITE | SHIFT_READ)) != 0;
}

static gboolean
takes_data (guint8 opcode)
{
  return is_shift (opcode) && (opcode & (SHIFT_WRITE | SHIFT_TMS)) != 0;
}

/* Returns: the length of a command without the data that it shifts out. */
static guint
get_header_length (const OqcVirtualMpsse *self, guint8 opcode)
{
  if (is_shift (opcode))
    return opcode & SHIFT_BITS ? 2 : 3;
  switch (opcode)
    {
    case 0x8E:
      return 2;
    case 0x80:
    case 0x82:
    case 0x86:
    case 0x8F:
    case 0x9C ... 0x9D:
      return 3;
    case 0x9E:
      return self->model->has_open_drain ? 3 : 1;
    default:
      return 1;
    }
}

/* Does one byte of a shift or of a run of idle clocks. */
static void
continue_command (OqcVirtualMpsse *self)
{
  guint8 opcode = self->command[0];
  guint8 flags = is_shift (opcode) ? opcode : 0;
  guint8 data = takes_data (opcode) ? oqc_fifo_pop (&self->commands) : 0;
  guint count = (flags & SHIFT_BITS) || opcode == 0x8E ? (self->command[1] & 7) + 1 : 8;
  guint out_pin = flags & SHIFT_TMS ? PIN_TMS : flags & SHIFT_WRITE ? PIN_OUT : 0;
  guint n_taken = oqc_virtual_mpsse_take_lead_in (self, data);
  guint8 input;

  self->bytes_left--;
  if (flags & SHIFT_TMS)
    put_pins (self, (self->levels & ~PIN_OUT) | (data & 0x80 ? PIN_OUT : 0));
  input = shift (self, flags, out_pin, data << n_taken, count - n_taken);
  if (flags & SHIFT_READ)
    oqc_fifo_push (&self->replies, input);
}

static void
begin_clocking (OqcVirtualMpsse *self, guint bytes)
{
  self->bytes_left = bytes;
  /* Adaptive clocking waits for an echo on D7, which the fixture does not connect. */
  self->hung = self->adaptive;
}

static inline void
set_pin_byte (OqcVirtualMpsse *self, guint8 opcode, guint8 value, guint8 direction)
{
  guint first_pin = opcode == 0x80 ? 0 : 8;
  guint others = ~(0xFFU << first_pin);
  guint levels = (self->levels & others) | value << first_pin;
  guint outputs = (self->outputs & others) | direction << first_pin;

  /* Clients repeat these commands to pass time. */
  if (levels != self->levels || outputs != self->outputs)
    {
      self->outputs = outputs;
      put_pins (self, levels);
    }
  self->busy_until += self->pin_command_time;
}

static gboolean
is_wait_over (OqcVirtualMpsse *self, guint8 opcode)
{
  gboolean waits_for_low = opcode & 1;

  return ((oqc_virtual_mpsse_sense (self) & PIN_WAIT) == 0) == waits_for_low;
}

static void
reject (OqcVirtualMpsse *self)
{
  oqc_fifo_push (&self->replies, BAD_COMMAND);
  oqc_fifo_push (&self->replies, self->command[0]);
}

static void
set_open_drain (OqcVirtualMpsse *self, guint pins)
{
  if (!self->model->has_open_drain)
    {
      reject (self);
      return;
    }
  self->open_drain = pins;
  put_pins (self, self->levels);
}

static void
begin_command (OqcVirtualMpsse *self)
{
  guint8 opcode = self->command[0];
  guint word = self->command[1] | self->command[2] << 8;

  switch (opcode)
    {
    case 0x80:
    case 0x82:
      set_pin_byte (self, opcode, self->command[1], self->command[2]);
      break;
    case 0x81:
    case 0x83:
      oqc_fifo_push (&self->replies,
                     opcode == 0x81 ? oqc_virtual_mpsse_sense (self) : sense_c_pins (self));
      break;
    case 0x84 ... 0x85:
      self->loopback = opcode == 0x84;
      break;
    case 0x86:
      self->divisor = word;
      break;
    case 0x87:
      self->send_now = self->replies.length > 0;
      break;
    case 0x88 ... 0x89:
    case 0x94 ... 0x95:
      self->hung = !is_wait_over (self, opcode);
      break;
    case 0x8A ... 0x8B:
      self->fast_base = opcode == 0x8A;
      break;
    case 0x8C ... 0x8D:
      self->three_phase = opcode == 0x8C;
      break;
    case 0x8E ... 0x8F:
      begin_clocking (self, opcode == 0x8E ? 1 : word + 1);
      break;
    case 0x96 ... 0x97:
      self->adaptive = opcode == 0x96;
      break;
    case 0x9C ... 0x9D:
      if (!is_wait_over (self, opcode))
        begin_clocking (self, word + 1);
      break;
    case 0x9E:
      set_open_drain (self, word);
      break;
    default:
      if (is_shift (opcode))
        begin_clocking (self, opcode & SHIFT_BITS ? 1 : word + 1);
      else
        reject (self);
    }
}

/* Outside MPSSE mode a byte is a pin pattern, or goes to the UART, whose framing is not modelled.
 */
static void
take_stray_byte (OqcVirtualMpsse *self, guint8 byte)
{
  if (self->mode == MODE_SYNC_BIT_BANG)
    oqc_fifo_push (&self->replies, oqc_virtual_mpsse_sense (self));
  if (self->mode == MODE_BIT_BANG || self->mode == MODE_SYNC_BIT_BANG)
    put_pins (self, byte);
  oqc_virtual_board_note_stray_bytes (self->board, self->port, self->busy_until / THIRDS_PER_NS);
  self->busy_until += BIT_BANG_BYTE_NS * THIRDS_PER_NS;
}

/* Returns: how many reply bytes the next step makes. */
static guint
count_replies (const OqcVirtualMpsse *self)
{
  guint8 opcode = self->commands.bytes[self->commands.first];

  if (self->mode != MODE_MPSSE)
    return self->mode == MODE_SYNC_BIT_BANG;
  if (self->bytes_left > 0)
    return is_shift (self->command[0]) && (self->command[0] & SHIFT_READ);
  if (self->command_length > 0 || is_shift (opcode))
    return 0;
  switch (opcode)
    {
    case 0x81:
    case 0x83:
      return 1;
    case 0x80:
    case 0x82:
    case 0x84 ... 0x8F:
    case 0x94 ... 0x97:
    case 0x9C ... 0x9D:
      return 0;
    case 0x9E:
      return self->model->has_open_drain ? 0 : 2;
    default:
      return 2;
    }
}

static inline gboolean
can_work (const OqcVirtualMpsse *self)
{
  gboolean needs_byte = self->bytes_left == 0 || takes_data (self->command[0]);

  if (self->hung || (needs_byte && self->commands.length == 0))
    return FALSE;
  /* No step makes more than two. */
  return self->replies.length + 2 <= self->model->fifo_size
         || self->replies.length + count_replies (self) <= self->model->fifo_size;
}

gboolean
oqc_virtual_mpsse_can_work (const OqcVirtualMpsse *self)
{
  return can_work (self);
}

gint64
oqc_virtual_mpsse_get_next_work (const OqcVirtualMpsse *self)
{
  if (!oqc_virtual_mpsse_can_work (self))
    return OQC_NEVER;
  return (self->busy_until + THIRDS_PER_NS - 1) / THIRDS_PER_NS;
}

/* A parallel bus is nearly all pin commands, so those that have arrived whole skip the parser.
 * Returns: whether there were any. */
static gboolean
run_pin_commands (OqcVirtualMpsse *self, gint64 until)
{
  OqcFifo *fifo = &self->commands;
  guint at = fifo->first;
  guint end = MIN (at + fifo->length, OQC_FIFO_SIZE);
  guint used;

  while (at + 3 <= end && (fifo->bytes[at] | 0x02) == 0x82 && self->busy_until <= until)
    {
      used = fifo->bytes[at] == 0x82
                 ? oqc_virtual_mpsse_take_strobes (self, fifo->bytes + at, end - at, until)
                 : 0;
      if (used == 0)
        set_pin_byte (self, fifo->bytes[at], fifo->bytes[at + 1], fifo->bytes[at + 2]);
      at += MAX (used, 3);
    }
  used = at - fifo->first;
  fifo->first = at % OQC_FIFO_SIZE;
  fifo->length -= used;
  return used > 0;
}

static void
take_header (OqcVirtualMpsse *self)
{
  self->command[self->command_length++] = oqc_fifo_pop (&self->commands);

  guint length = get_header_length (self, self->command[0]);

  while (self->command_length < length && self->commands.length > 0)
    self->command[self->command_length++] = oqc_fifo_pop (&self->commands);
  if (self->command_length < length)
    return;
  self->command_length = 0;
  begin_command (self);
}

void
oqc_virtual_mpsse_run (OqcVirtualMpsse *self, gint64 time_ns)
{
  gint64 until = time_ns * THIRDS_PER_NS;

  while (self->busy_until <= until && can_work (self))
    {
      if (self->mode != MODE_MPSSE)
        take_stray_byte (self, oqc_fifo_pop (&self->commands));
      else if (self->bytes_left > 0)
        {
          if (!oqc_virtual_mpsse_take_bursts (self, until))
            continue_command (self);
        }
      else if (self->command_length > 0
               || !(run_pin_commands (self, until)
                    || oqc_virtual_mpsse_take_i2c_bytes (self, until)))
        take_header (self);
    }
  self->busy_until = MAX (self->busy_until, until);
}
