/* One MPSSE channel of an FTDI chip: its pins, its clock and its shift engine.
 *
 * Commands are queued, and go out at oqc_mpsse_flush(), or earlier when their replies would
 * overfill the chip's FIFO. After a failed transfer the engine's state is unknown, so every later
 * flush fails too, until the engine is started or adopted. */
#pragma once

#include "hw/adapter/oqc-chip.h"
#include "hw/host/oqc-host.h"

/* Pin masks: bits 0 to 7 are D0 to D7, bits 8 to 15 are C0 to C7. */
#define OQC_MPSSE_CLOCK 0x0001
#define OQC_MPSSE_DATA_OUT 0x0002
#define OQC_MPSSE_DATA_IN 0x0004
#define OQC_MPSSE_HIGH_BYTE 0xFF00

typedef struct _OqcMpsse OqcMpsse;

typedef struct
{
  const OqcChip *chip;
  char *serial;
  guint channel;         /* 0 for A */
  gint64 pin_command_ns; /* the least that setting the pins takes */
} OqcAdapterSpec;

/* Claims the channel and leaves its pins alone. @spec must outlive it. Follow with start, or with
 * adopt. Returns: (transfer full) */
OqcMpsse *oqc_mpsse_open (OqcHost *host, const OqcAdapterSpec *spec, GError **error);
/* The pins keep their levels, and so stay safe. */
void oqc_mpsse_free (OqcMpsse *self);

/* Resets the chip into MPSSE mode, checks that it is in step, and sets every pin at once. On the
 * way the pins float for a moment, so nothing may be powered. */
gboolean oqc_mpsse_start (OqcMpsse *self, guint16 levels, guint16 outputs, GError **error);
/* Takes over an engine that another program, or a failed transfer, left running, without moving a
 * pin. @outputs are the pins that it is known to drive. Fails if the chip is not in MPSSE mode. */
gboolean oqc_mpsse_adopt (OqcMpsse *self, guint16 outputs, GError **error);
/* Returns: the levels that the pins were last given, or found at. */
guint16 oqc_mpsse_get_levels (OqcMpsse *self);

/* Picks the fastest clock that is not above @max_hz. */
void oqc_mpsse_set_clock (OqcMpsse *self, double max_hz, gboolean three_phase);
/* On these pins a high level floats. Returns: FALSE, and does nothing, if the chip cannot do it. */
gboolean oqc_mpsse_set_open_drain (OqcMpsse *self, guint16 pins);

/* Drives @pins to their bits of @levels. The other pins stay as they are. */
void oqc_mpsse_drive (OqcMpsse *self, guint16 pins, guint16 levels);
/* Makes @pins inputs. */
void oqc_mpsse_release (OqcMpsse *self, guint16 pins);

/* Returns: the least time that each command for the pins takes. */
gint64 oqc_mpsse_get_pin_command_ns (OqcMpsse *self);

/* These two are for microseconds, not milliseconds. */

/* Moves no pin for at least that long. */
void oqc_mpsse_hold (OqcMpsse *self, gint64 duration_ns);
/* Drives @pins, and lets at least that long pass before the next command takes effect. */
void oqc_mpsse_drive_for (OqcMpsse *self, guint16 pins, guint16 levels, gint64 duration_ns);

/* Returns: the place of the next command in the queue, until that is sent. */
gsize oqc_mpsse_get_mark (OqcMpsse *self);
/* Queues what has been queued since @mark again for each of @bytes, with that byte on C0 to C7.
 * Those commands must begin by driving these pins, read nothing, and leave the rest as they were.
 */
void oqc_mpsse_repeat (OqcMpsse *self, gsize mark, const guint8 *bytes, gsize length);

/* Shift out, most significant bit first, changing on the falling edge. */
void oqc_mpsse_write_bytes (OqcMpsse *self, const guint8 *data, gsize length);
/* The top @n_bits of @byte: 0 to 8. */
void oqc_mpsse_write_bits (OqcMpsse *self, guint8 byte, guint n_bits);

/* Samples one bit on the rising edge. Its reply byte has it in bit 0. */
void oqc_mpsse_read_bit (OqcMpsse *self);
/* Their reply bytes have D0 to D7, and C0 to C7. */
void oqc_mpsse_read_low_byte (OqcMpsse *self);
void oqc_mpsse_read_high_byte (OqcMpsse *self);

/* Sends what is queued and waits until the chip has executed all of it.
 * @out_replies: (optional) (transfer full): the reply bytes since the last flush. */
gboolean oqc_mpsse_flush (OqcMpsse *self, GBytes **out_replies, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcMpsse, oqc_mpsse_free)
