#include "hw/instrument/oqc-usbtmc.h"

#include <string.h>

#define HEADER_BYTES 12
#define MESSAGE_OUT 1
#define MESSAGE_IN 2
#define END_OF_MESSAGE 0x01
#define BYTES_A_REQUEST 1024

#define TO_INTERFACE 0xA1
#define TO_ENDPOINT 0xA2
#define STATUS_SUCCESS 0x01
#define STATUS_PENDING 0x02

/* A reply that trickles in must not keep a module powered for hours. */
#define TIMEOUTS_A_REPLY 4

#define MOST_POLLS 100
#define POLL_PAUSE_NS (10 * OQC_MS)
#define DRAIN_TIMEOUT_MS 200

/* A recovery is one request to begin it, and the next request, polled, to see it end. */
typedef struct
{
  guint8 request_type, request;
  gsize reply_bytes, status_bytes;
} Recovery;

static const Recovery abort_out = { TO_ENDPOINT, 1, 2, 8 };
static const Recovery abort_in = { TO_ENDPOINT, 3, 2, 8 };
static const Recovery clear = { TO_INTERFACE, 5, 1, 2 };

struct _OqcUsbtmc
{
  OqcHost *host;
  OqcTmcPipe *pipe;
  guint8 tag;
  guint8 *buffer;
  gsize buffer_size;
  gint64 reply_due_ns;
};

static void
drain (OqcUsbtmc *self)
{
  gsize length = self->buffer_size;

  for (guint i = 0; i < MOST_POLLS && length == self->buffer_size; i++)
    if (!self->pipe->bulk_in (self->pipe, self->buffer, self->buffer_size, &length,
                              DRAIN_TIMEOUT_MS, NULL))
      return;
}

/* Best effort: if the instrument does not recover, the next transfer says so. */
static void
recover (OqcUsbtmc *self, const Recovery *recovery, guint16 value, guint16 index)
{
  OqcTmcPipe *pipe = self->pipe;
  guint8 reply[8] = { 0 };
  gsize length = 0;

  if (!pipe->control_in (pipe, recovery->request_type, recovery->request, value, index, reply,
                         recovery->reply_bytes, &length, NULL)
      || length == 0 || reply[0] != STATUS_SUCCESS)
    return;
  if (recovery == &abort_in)
    drain (self);

  for (guint i = 0; i < MOST_POLLS; i++)
    {
      if (!pipe->control_in (pipe, recovery->request_type, recovery->request + 1, 0, index, reply,
                             recovery->status_bytes, &length, NULL)
          || length < 2 || reply[0] != STATUS_PENDING)
        break;
      if (recovery != &abort_out && (reply[1] & 1))
        drain (self);
      else
        self->host->sleep_ns (self->host, POLL_PAUSE_NS);
    }
  if (recovery != &abort_in)
    pipe->clear_halt (pipe, pipe->endpoint_out, NULL);
}

static void
abort_and_clear (OqcUsbtmc *self, const Recovery *recovery, guint8 endpoint, const GError *cause)
{
  if (g_error_matches (cause, OQC_HW_ERROR, OQC_HW_ERROR_GONE))
    return;
  if (g_error_matches (cause, OQC_HW_ERROR, OQC_HW_ERROR_STALL))
    self->pipe->clear_halt (self->pipe, endpoint, NULL);
  recover (self, recovery, self->tag, endpoint);
  recover (self, &clear, 0, self->pipe->interface);
}

OqcUsbtmc *
oqc_usbtmc_open (OqcHost *host, const char *serial, GError **error)
{
  OqcTmcPipe *pipe = host->open_tmc (host, serial, error);

  if (pipe == NULL)
    return NULL;

  OqcUsbtmc *self = g_new0 (OqcUsbtmc, 1);

  self->host = host;
  self->pipe = pipe;
  /* Whole packets, and one to spare: a reply that fills its last packet ends in an empty one. */
  self->buffer_size =
      ((HEADER_BYTES + BYTES_A_REQUEST) / pipe->packet_size + 2) * pipe->packet_size;
  self->buffer = g_malloc (self->buffer_size);
  return self;
}

void
oqc_usbtmc_free (OqcUsbtmc *self)
{
  oqc_tmc_pipe_close (self->pipe);
  g_free (self->buffer);
  g_free (self);
}

/* @payload is NULL for a read request, whose @size is the most that it asks for. */
static gboolean
send_transfer (OqcUsbtmc *self, const char *payload, guint32 size, guint timeout_ms, GError **error)
{
  gsize length = HEADER_BYTES + (payload != NULL ? (size + 3) / 4 * 4 : 0);
  g_autofree guint8 *transfer = g_malloc0 (length);
  guint32 little_endian_size = GUINT32_TO_LE (size);
  g_autoptr (GError) cause = NULL;

  self->tag = self->tag % 255 + 1;
  transfer[0] = payload != NULL ? MESSAGE_OUT : MESSAGE_IN;
  transfer[1] = self->tag;
  transfer[2] = ~self->tag;
  memcpy (transfer + 4, &little_endian_size, sizeof little_endian_size);
  if (payload != NULL)
    {
      transfer[8] = END_OF_MESSAGE;
      memcpy (transfer + HEADER_BYTES, payload, size);
    }

  if (self->pipe->bulk_out (self->pipe, transfer, length, timeout_ms, &cause))
    return TRUE;
  abort_and_clear (self, &abort_out, self->pipe->endpoint_out, cause);
  g_propagate_error (error, g_steal_pointer (&cause));
  return FALSE;
}

gboolean
oqc_usbtmc_write (OqcUsbtmc *self, const char *message, guint timeout_ms, GError **error)
{
  return send_transfer (self, message, strlen (message), timeout_ms, error);
}

static gboolean
refuse_reply (GError **error, const char *fault)
{
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY, "its USBTMC reply %s", fault);
  return FALSE;
}

static gboolean
receive (OqcUsbtmc *self, gsize *out_length, guint timeout_ms, GError **error)
{
  if (self->host->now_ns (self->host) > self->reply_due_ns)
    return refuse_reply (
        error, "does not end within " G_STRINGIFY (TIMEOUTS_A_REPLY) " times its time-out");
  return self->pipe->bulk_in (self->pipe, self->buffer, self->buffer_size, out_length, timeout_ms,
                              error);
}

/* Appends the answer to one read request. */
static gboolean
receive_part (OqcUsbtmc *self, GString *message, gboolean *out_end, guint timeout_ms,
              GError **error)
{
  const guint8 *header = self->buffer;
  gsize length = 0;
  guint32 size = 0;

  /* Some instruments put an empty packet before the header. */
  if (!receive (self, &length, timeout_ms, error)
      || (length == 0 && !receive (self, &length, timeout_ms, error)))
    return FALSE;
  if (length < HEADER_BYTES)
    return refuse_reply (error, "has no header");
  if (header[0] != MESSAGE_IN || header[1] != self->tag || header[2] != 0xFF - self->tag)
    return refuse_reply (error, "answers another request");
  memcpy (&size, header + 4, sizeof size);
  size = GUINT32_FROM_LE (size);
  if (size > BYTES_A_REQUEST)
    return refuse_reply (error, "is longer than was asked for");
  *out_end = header[8] & END_OF_MESSAGE;
  if (size == 0 && !*out_end)
    return refuse_reply (error, "is empty");

  /* The end flag holds only once the stated length is here; what follows that is padding. */
  gsize goal = message->len + size;

  g_string_append_len (message, (const char *) header + HEADER_BYTES,
                       MIN (length - HEADER_BYTES, size));
  while (message->len < goal)
    {
      if (!receive (self, &length, timeout_ms, error))
        return FALSE;
      if (length == 0)
        return refuse_reply (error, "is cut short");
      g_string_append_len (message, (const char *) self->buffer, MIN (length, goal - message->len));
    }
  return message->len <= OQC_USBTMC_LONGEST_REPLY
         || refuse_reply (error,
                          "does not end within " G_STRINGIFY (OQC_USBTMC_LONGEST_REPLY) " bytes");
}

GString *
oqc_usbtmc_read (OqcUsbtmc *self, guint timeout_ms, GError **error)
{
  g_autoptr (GString) message = g_string_new (NULL);
  g_autoptr (GError) cause = NULL;

  self->reply_due_ns = self->host->now_ns (self->host) + timeout_ms * OQC_MS * TIMEOUTS_A_REPLY;
  for (gboolean end = FALSE; !end;)
    {
      if (!send_transfer (self, NULL, BYTES_A_REQUEST, timeout_ms, error))
        return NULL;
      if (!receive_part (self, message, &end, timeout_ms, &cause))
        {
          abort_and_clear (self, &abort_in, self->pipe->endpoint_in, cause);
          g_propagate_error (error, g_steal_pointer (&cause));
          return NULL;
        }
    }
  return g_steal_pointer (&message);
}
