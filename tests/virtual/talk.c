#include "tests/virtual/talk.h"

#include <string.h>

#define TIMEOUT_MS 10000

OqcStream *
talk_open (Talk *self, const char *section, guint baud, GError **error)
{
  g_autofree char *text = oqc_virtual_bench_dup_fixture_text (self->bench);
  g_autoptr (GKeyFile) fixture = g_key_file_new ();
  g_autofree char *port = NULL;
  g_autofree char *address = NULL;
  g_auto (GStrv) parts = NULL;

  g_assert_true (g_key_file_load_from_data (fixture, text, -1, G_KEY_FILE_NONE, NULL));
  port = g_key_file_get_string (fixture, section, "port", NULL);
  if (port != NULL)
    return self->host->open_serial (self->host, port, baud, error);
  address = g_key_file_get_string (fixture, section, "address", NULL);
  g_assert_nonnull (address);
  parts = g_strsplit (address, ":", 2);
  return self->host->open_tcp (self->host, parts[0], g_ascii_strtoull (parts[1], NULL, 10), error);
}

Talk *
talk_new (const OqcVirtualSetup *setup, const char *section)
{
  g_autoptr (GError) error = NULL;
  Talk *self = g_new0 (Talk, 1);

  self->bench = oqc_virtual_bench_new (setup, &error);
  g_assert_no_error (error);
  self->host = oqc_virtual_bench_new_host (self->bench);
  self->stream = talk_open (self, section, 9600, &error);
  g_assert_no_error (error);
  return self;
}

Talk *
talk_to_supply (const char *model)
{
  return talk_new (&(OqcVirtualSetup){ .supply_model = model, .supply_transport = "tcp" },
                   "supply");
}

Talk *
talk_to_meter (const char *model)
{
  return talk_new (&(OqcVirtualSetup){ .meter_model = model, .meter_transport = "tcp" }, "meter");
}

void
talk_free (Talk *self)
{
  g_clear_pointer (&self->stream, oqc_stream_close);
  oqc_host_free (self->host);
  oqc_virtual_bench_free (self->bench);
  g_free (self);
}

void
talk_wait_ms (Talk *self, guint ms)
{
  self->host->sleep_ns (self->host, ms * OQC_MS);
}

void
talk_set_trouble (Talk *self, const char *trouble, gboolean active)
{
  g_assert_true (oqc_virtual_bench_set_trouble (self->bench, trouble, active, NULL));
}

void
talk_set_controls (Talk *self, guint8 pins)
{
  g_autoptr (OqcFtdiPort) port = self->host->open_ftdi (self->host, "VIRTUAL-FT232H", 0, NULL);

  g_assert_true (port->set_bitmode (port, 0, 2, NULL));
  g_assert_true (port->write (port, (const guint8[]){ 0x82, pins, 0xFF }, 3, NULL));
  talk_wait_ms (self, 20);
}

void
talk_write (Talk *self, const char *text)
{
  g_assert_true (
      self->stream->write (self->stream, (const guint8 *) text, strlen (text), TIMEOUT_MS, NULL));
}

const char *
talk_listen (Talk *self)
{
  g_autoptr (GError) error = NULL;
  gsize length;

  for (gsize at = 0; at + 1 < sizeof self->reply; at++)
    {
      if (!self->stream->read (self->stream, (guint8 *) self->reply + at, 1, &length, TIMEOUT_MS,
                               &error))
        break;
      self->reply[at + 1] = '\0';
      if (self->reply[at] == '\n')
        return g_strchomp (self->reply);
    }
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT);
  return NULL;
}

const char *
talk_ask (Talk *self, const char *message)
{
  talk_write (self, message);
  talk_write (self, "\n");
  return talk_listen (self);
}

double
talk_ask_number (Talk *self, const char *message)
{
  const char *reply = talk_ask (self, message);

  g_assert_nonnull (reply);
  return g_ascii_strtod (reply, NULL);
}

int
talk_try (Talk *self, const char *message)
{
  talk_write (self, message);
  talk_write (self, "\n");
  return (int) talk_ask_number (self, "SYST:ERR?");
}
