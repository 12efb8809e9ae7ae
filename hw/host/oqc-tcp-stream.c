#include "hw/host/oqc-stream-private.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#define CONNECT_TIMEOUT_S 5

typedef struct
{
  OqcStream stream;
  GSocketConnection *connection;
} Stream;

static GSocket *
socket_of (OqcStream *stream)
{
  return g_socket_connection_get_socket (((Stream *) stream)->connection);
}

static gboolean
fail (GError *cause, GError **error)
{
  if (g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT, "it did not answer in time");
  else
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_GONE,
                         cause != NULL ? cause->message : "it closed the connection");
  return FALSE;
}

static gboolean
stream_write (OqcStream *stream, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  g_autoptr (GError) cause = NULL;

  for (gssize sent = 0; length > 0; data += sent, length -= sent)
    {
      if (!g_socket_condition_timed_wait (socket_of (stream), G_IO_OUT, timeout_ms * 1000L, NULL,
                                          &cause))
        return fail (cause, error);
      sent = g_socket_send (socket_of (stream), (const char *) data, length, NULL, &cause);
      if (sent < 0)
        return fail (cause, error);
    }
  return TRUE;
}

static gboolean
stream_read (OqcStream *stream, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
             GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (!g_socket_condition_timed_wait (socket_of (stream), G_IO_IN, timeout_ms * 1000L, NULL,
                                      &cause))
    return fail (cause, error);

  gssize received = g_socket_receive (socket_of (stream), (char *) data, size, NULL, &cause);

  *out_length = MAX (received, 0);
  return received > 0 || fail (cause, error);
}

static void
stream_close (OqcStream *stream)
{
  g_object_unref (((Stream *) stream)->connection);
  g_free (stream);
}

OqcStream *
oqc_tcp_stream_open (const char *address, guint16 port, GError **error)
{
  g_autoptr (GSocketClient) client = g_socket_client_new ();
  g_autoptr (GSocketConnectable) peer = g_network_address_new (address, port);
  g_autoptr (GError) cause = NULL;

  /* The desktop's web proxy is no way to an instrument. */
  g_socket_client_set_enable_proxy (client, FALSE);
  g_socket_client_set_timeout (client, CONNECT_TIMEOUT_S);

  GSocketConnection *connection = g_socket_client_connect (client, peer, NULL, &cause);

  if (connection == NULL)
    {
      g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND, "not found at %s:%u (%s)", address,
                   port, cause->message);
      return NULL;
    }

  Stream *self = g_new (Stream, 1);

  *self = (Stream){ { stream_write, stream_read, stream_close }, connection };
  g_socket_set_timeout (socket_of (&self->stream), 0);
  g_socket_set_option (socket_of (&self->stream), IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  return &self->stream;
}
