/* One channel of an FTDI chip behind its FIFOs: it turns command bytes into timed pin edges. */
#pragma once

#include "hw/virtual/oqc-virtual-board.h"

#include <string.h>

/* The largest of any chip; the model's own size bounds what is put in. */
#define OQC_FIFO_SIZE 4096

typedef struct
{
  guint8 bytes[OQC_FIFO_SIZE];
  guint first, length;
} OqcFifo;

typedef struct
{
  /* The USB side fills and empties these. */
  OqcFifo commands, replies;
  gboolean send_now; /* opcode 87 asked for it */

  const OqcFtdiModel *model;
  OqcVirtualBoard *board;
  OqcPort port;
  guint8 mode;
  guint levels, outputs, open_drain;
  guint divisor;
  gboolean fast_base, three_phase, adaptive, loopback;

  /* Times are in thirds of a nanosecond, in which a period of 60 MHz is a whole number. */
  gint64 busy_until, pin_command_time;

  guint8 command[3];
  guint command_length;
  guint bytes_left; /* of the command under way */
  gboolean hung;    /* on a pin that nothing will move */
} OqcVirtualMpsse;

/* @board must outlive it. The channel starts as a UART. */
void oqc_virtual_mpsse_init (OqcVirtualMpsse *self, const OqcFtdiModel *model,
                             OqcVirtualBoard *board, OqcPort port, guint pin_command_ns);
/* Forgets everything, as without power. */
void oqc_virtual_mpsse_restart (OqcVirtualMpsse *self);

/* Drops a cut-off command, and keeps mode and pins. */
void oqc_virtual_mpsse_reset (OqcVirtualMpsse *self);
void oqc_virtual_mpsse_set_mode (OqcVirtualMpsse *self, guint8 mode, guint8 mask);
/* Does all that can begin by @time_ns. */
void oqc_virtual_mpsse_run (OqcVirtualMpsse *self, gint64 time_ns);
/* Returns: whether it has work, and is not stalled. */
gboolean oqc_virtual_mpsse_can_work (const OqcVirtualMpsse *self);
/* Returns: when it begins its next command, or OQC_NEVER if it cannot work. */
gint64 oqc_virtual_mpsse_get_next_work (const OqcVirtualMpsse *self);
/* Returns: the levels of D0 to D7. */
guint8 oqc_virtual_mpsse_sense (OqcVirtualMpsse *self);

static inline void
oqc_fifo_push (OqcFifo *self, guint8 byte)
{
  self->bytes[(self->first + self->length++) % OQC_FIFO_SIZE] = byte;
}

static inline void
oqc_fifo_append (OqcFifo *self, const guint8 *bytes, gsize length)
{
  guint at = (self->first + self->length) % OQC_FIFO_SIZE;
  gsize before_wrap = MIN (length, OQC_FIFO_SIZE - at);

  memcpy (self->bytes + at, bytes, before_wrap);
  memcpy (self->bytes, bytes + before_wrap, length - before_wrap);
  self->length += length;
}

static inline guint8
oqc_fifo_pop (OqcFifo *self)
{
  guint8 byte = self->bytes[self->first];

  self->first = (self->first + 1) % OQC_FIFO_SIZE;
  self->length--;
  return byte;
}
