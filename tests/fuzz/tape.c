#include "tests/fuzz/tape.h"

#include <string.h>

#define PACKET_BYTES 64
#define BYTE_NS OQC_MS

typedef struct
{
  OqcHost host;
  gint64 now_ns;
  const char *start, *at, *end;
  gboolean endless;

  OqcHost *inner; /* these two only while recording */
  GString *recorded;
} Tape;

typedef struct
{
  OqcStream stream;
  Tape *tape;
  OqcStream *inner;
} Stream;

typedef struct
{
  OqcTmcPipe pipe;
  Tape *tape;
  guint8 tag;
} Pipe;

static gboolean
time_out (Tape *self, guint timeout_ms, GError **error)
{
  self->now_ns += timeout_ms * OQC_MS;
  g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT, "it does not answer");
  return FALSE;
}

/* What does not fit is left for the next read. Returns: FALSE at the end. */
static gboolean
play (Tape *self, guint8 *data, gsize size, gsize *out_length)
{
  if (self->at == self->end && self->endless)
    self->at = self->start;
  if (self->at == self->end)
    return FALSE;

  const char *mark = memmem (self->at, self->end - self->at, TAPE_MARK, strlen (TAPE_MARK));

  *out_length = MIN (size, (gsize) ((mark != NULL ? mark : self->end) - self->at));
  memcpy (data, self->at, *out_length);
  self->at += *out_length;
  if (self->at == mark)
    self->at += strlen (TAPE_MARK);
  self->now_ns += (gint64) *out_length * BYTE_NS;
  return TRUE;
}

static gboolean
stream_write (OqcStream *stream, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  OqcStream *inner = ((Stream *) stream)->inner;

  return inner == NULL || inner->write (inner, data, length, timeout_ms, error);
}

static gboolean
stream_read (OqcStream *stream, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
             GError **error)
{
  Stream *self = (Stream *) stream;

  if (self->inner == NULL)
    return (play (self->tape, data, size, out_length) && *out_length > 0)
           || time_out (self->tape, timeout_ms, error);

  gboolean came = self->inner->read (self->inner, data, size, out_length, timeout_ms, error);

  g_string_append_len (self->tape->recorded, (const char *) data, came ? *out_length : 0);
  g_string_append (self->tape->recorded, TAPE_MARK);
  return came;
}

static void
stream_close (OqcStream *stream)
{
  g_clear_pointer (&((Stream *) stream)->inner, oqc_stream_close);
  g_free (stream);
}

static OqcStream *
new_stream (Tape *tape, OqcStream *inner)
{
  g_assert_true ((inner != NULL) == (tape->inner != NULL));
  return g_memdup2 (&(Stream){ { stream_write, stream_read, stream_close }, tape, inner },
                    sizeof (Stream));
}

static OqcStream *
open_tcp (OqcHost *host, const char *address, guint16 port, GError **error)
{
  OqcHost *inner = ((Tape *) host)->inner;

  return new_stream ((Tape *) host,
                     inner != NULL ? inner->open_tcp (inner, address, port, error) : NULL);
}

static OqcStream *
open_serial (OqcHost *host, const char *port, guint baud, GError **error)
{
  OqcHost *inner = ((Tape *) host)->inner;

  return new_stream ((Tape *) host,
                     inner != NULL ? inner->open_serial (inner, port, baud, error) : NULL);
}

static gboolean
bulk_out (OqcTmcPipe *pipe, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  ((Pipe *) pipe)->tag = data[1];
  return TRUE;
}

/* A header with the tag 0, which no request has, gets the right one. */
static gboolean
bulk_in (OqcTmcPipe *pipe, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
         GError **error)
{
  Pipe *self = (Pipe *) pipe;

  if (!play (self->tape, data, size, out_length))
    return time_out (self->tape, timeout_ms, error);
  if (*out_length > 2 && data[1] == 0)
    {
      data[1] = self->tag;
      data[2] = ~self->tag;
    }
  return TRUE;
}

static gboolean
control_in (OqcTmcPipe *pipe, guint8 request_type, guint8 request, guint16 value, guint16 index,
            guint8 *data, gsize size, gsize *out_length, GError **error)
{
  Tape *tape = ((Pipe *) pipe)->tape;

  return play (tape, data, size, out_length) || time_out (tape, 1000, error);
}

static gboolean
clear_halt (OqcTmcPipe *pipe, guint8 endpoint, GError **error)
{
  return TRUE;
}

static void
pipe_close (OqcTmcPipe *pipe)
{
  g_free (pipe);
}

static OqcTmcPipe *
open_tmc (OqcHost *host, const char *serial, GError **error)
{
  Pipe pipe = {
    { 0, 0x01, 0x82, PACKET_BYTES, bulk_out, bulk_in, control_in, clear_halt, pipe_close },
    (Tape *) host,
  };

  return g_memdup2 (&pipe, sizeof pipe);
}

static gint64
now_ns (OqcHost *host)
{
  Tape *self = (Tape *) host;

  return self->inner != NULL ? self->inner->now_ns (self->inner) : self->now_ns;
}

static void
sleep_ns (OqcHost *host, gint64 duration_ns)
{
  Tape *self = (Tape *) host;

  self->now_ns += duration_ns;
  if (self->inner != NULL)
    self->inner->sleep_ns (self->inner, duration_ns);
}

static void
tape_free (OqcHost *host)
{
  g_clear_pointer (&((Tape *) host)->inner, oqc_host_free);
  g_free (host);
}

static OqcHost *
new_tape (Tape tape)
{
  tape.host = (OqcHost){ now_ns, sleep_ns, NULL, open_tmc, open_tcp, open_serial, NULL, tape_free };
  return g_memdup2 (&tape, sizeof tape);
}

OqcHost *
tape_new_player (const char *bytes, gsize length, gboolean endless)
{
  return new_tape (
      (Tape){ .start = bytes, .at = bytes, .end = bytes + length, .endless = endless });
}

OqcHost *
tape_new_recorder (OqcHost *inner, GString *tape)
{
  return new_tape ((Tape){ .inner = inner, .recorded = tape });
}
