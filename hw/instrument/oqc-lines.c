#include "hw/instrument/oqc-lines.h"

#include <string.h>

struct _OqcLines
{
  OqcHost *host;
  OqcStream *stream;
  GString *received;
};

OqcLines *
oqc_lines_open (OqcHost *host, const OqcConnection *connection, GError **error)
{
  OqcStream *stream = oqc_connection_open (connection, host, error);

  if (stream == NULL)
    return NULL;

  OqcLines *self = g_new (OqcLines, 1);

  *self = (OqcLines){ host, stream, g_string_new (NULL) };
  return self;
}

void
oqc_lines_free (OqcLines *self)
{
  oqc_stream_close (self->stream);
  g_string_free (self->received, TRUE);
  g_free (self);
}

gboolean
oqc_lines_write (OqcLines *self, const char *text, guint timeout_ms, GError **error)
{
  return self->stream->write (self->stream, (const guint8 *) text, strlen (text), timeout_ms,
                              error);
}

GString *
oqc_lines_read (OqcLines *self, guint timeout_ms, GError **error)
{
  gint64 deadline_ns = self->host->now_ns (self->host) + timeout_ms * OQC_MS;
  const char *end = NULL;

  while ((end = memchr (self->received->str, '\n', MIN (self->received->len, OQC_LINES_LONGEST)))
         == NULL)
    {
      gint64 left_ms = (deadline_ns - self->host->now_ns (self->host)) / OQC_MS;
      guint8 bytes[256];
      gsize length = 0;

      if (self->received->len >= OQC_LINES_LONGEST)
        {
          g_string_truncate (self->received, 0);
          g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY,
                       "its reply does not end within %d bytes", OQC_LINES_LONGEST);
          return NULL;
        }
      if (!self->stream->read (self->stream, bytes, sizeof bytes, &length, MAX (left_ms, 1), error))
        return NULL;
      g_string_append_len (self->received, (const char *) bytes, length);
    }

  GString *line = g_string_new_len (self->received->str, end + 1 - self->received->str);

  g_string_erase (self->received, 0, line->len);
  return line;
}

char *
oqc_lines_clean (GString *reply)
{
  while (reply->len > 0 && strchr ("\r\n ", reply->str[reply->len - 1]) != NULL)
    g_string_truncate (reply, reply->len - 1);
  for (gsize i = 0; i < reply->len; i++)
    if (!g_ascii_isprint (reply->str[i]))
      reply->str[i] = '?';
  return g_strchug (g_string_free (reply, FALSE));
}
