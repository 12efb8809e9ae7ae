/* SCPI as lines of text. Nothing ties a reply to its query, and nothing takes one back. */
#include "hw/virtual/oqc-virtual-instruments.h"

#define MAX_MESSAGE_LENGTH 65536
#define MAX_WAITING_COMMANDS 128

typedef struct
{
  OqcVirtualStream stream;
  OqcVirtualScpi *scpi;
  GString *message; /* so far */
} Link;

static void
send_replies (Link *self)
{
  if (self->scpi->troubles->late || self->scpi->troubles->silent)
    return;
  g_string_append (self->stream.output, self->scpi->output->str);
  g_string_truncate (self->scpi->output, 0);
}

static void
link_run (OqcVirtualStream *stream, gint64 time_ns)
{
  oqc_virtual_scpi_run (((Link *) stream)->scpi, time_ns);
  send_replies ((Link *) stream);
}

static gint64
link_get_due (OqcVirtualStream *stream)
{
  return ((Link *) stream)->scpi->due_ns;
}

static void
link_abandon_read (OqcVirtualStream *stream)
{
  Link *self = (Link *) stream;

  if (oqc_virtual_scpi_owes_reply (self->scpi))
    self->scpi->troubles->late = FALSE;
  send_replies (self);
}

static void
link_take (OqcVirtualStream *stream, const guint8 *data, gsize length)
{
  Link *self = (Link *) stream;

  for (gsize i = 0; i < length; i++)
    {
      gboolean full = self->message->len == MAX_MESSAGE_LENGTH;

      if (data[i] != '\n')
        {
          if (!full)
            g_string_append_c (self->message, data[i]);
          continue;
        }
      /* A real socket does not tell when the host gave up, but the host has if it talks again. */
      link_abandon_read (stream);
      if (full || self->scpi->waiting.length >= MAX_WAITING_COMMANDS)
        oqc_virtual_scpi_fail (self->scpi, OQC_SCPI_INPUT_OVERRUN);
      else
        oqc_virtual_scpi_receive (self->scpi, self->message->str);
      g_string_truncate (self->message, 0);
    }
}

static void
link_free (OqcVirtualStream *stream)
{
  g_string_free (stream->output, TRUE);
  g_string_free (((Link *) stream)->message, TRUE);
  g_free (stream);
}

static const OqcVirtualStreamClass link_class = {
  .run = link_run,
  .get_due = link_get_due,
  .take = link_take,
  .abandon_read = link_abandon_read,
  .free = link_free,
};

OqcVirtualStream *
oqc_virtual_scpi_stream_new (OqcVirtualScpi *scpi)
{
  Link *self = g_new0 (Link, 1);

  self->stream.class = &link_class;
  self->stream.output = g_string_new (NULL);
  self->scpi = scpi;
  self->message = g_string_new (NULL);
  scpi->streams = TRUE;
  return &self->stream;
}
