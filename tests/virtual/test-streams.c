/* TCP and serial ports in-process, and the troubles on them. */
#include "tests/virtual/talk.h"

#include <string.h>

static Talk *
talk_over (gconstpointer transport)
{
  return talk_new (&(OqcVirtualSetup){ .meter_transport = transport }, "meter");
}

static void
test_replies_queue_up (gconstpointer transport)
{
  g_autoptr (Talk) talk = talk_over (transport);

  talk_write (talk, "*OPC?\r\nFU");
  talk_write (talk, "NC?\n");
  g_assert_cmpstr (talk_listen (talk), ==, "1");
  g_assert_cmpstr (talk_listen (talk), ==, "\"VOLT\"");
  assert_taken (talk, "");
}

static void
test_late_reply_stays (gconstpointer transport)
{
  g_autoptr (Talk) talk = talk_over (transport);
  gint64 start_ns = talk->host->now_ns (talk->host);

  talk_set_trouble (talk, "meter-late", TRUE);
  assert_reply (talk, "*OPC?", NULL);
  g_assert_cmpint ((talk->host->now_ns (talk->host) - start_ns) / OQC_S, ==, 10);
  assert_reply (talk, "FUNC?", "1");
  g_assert_cmpstr (talk_listen (talk), ==, "\"VOLT\"");
}

static void
test_troubles (gconstpointer transport)
{
  g_autoptr (Talk) talk = talk_over (transport);
  g_autoptr (GError) error = NULL;

  g_assert_null (talk_open (talk, "meter", 9600, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BUSY);
  g_clear_error (&error);

  talk_set_trouble (talk, "meter-garbled", TRUE);
  assert_reply (talk, "*OPC?", "\277");
  talk_set_trouble (talk, "meter-silent", TRUE);
  assert_reply (talk, "*OPC?", NULL);

  talk_set_trouble (talk, "meter-unplugged", TRUE);
  g_assert_null (talk_open (talk, "meter", 9600, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND);
  g_clear_error (&error);
  talk_set_trouble (talk, "meter-unplugged", FALSE);
  g_assert_false (talk->stream->write (talk->stream, (const guint8 *) "\n", 1, 100, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_GONE);
  oqc_stream_close (talk_open (talk, "meter", 9600, NULL));
}

static void
test_wrong_baud (void)
{
  g_autoptr (Talk) talk = talk_over ("serial");

  oqc_stream_close (talk->stream);
  talk->stream = talk_open (talk, "meter", 115200, NULL);
  assert_reply (talk, "*IDN?", NULL);
}

static void
test_overrun (void)
{
  g_autoptr (Talk) talk = talk_over ("tcp");
  g_autofree char *endless = g_strnfill (100000, 'A');

  assert_refused (talk, endless, -363);
}

static void
test_ports_are_listed (void)
{
  g_autoptr (Talk) talk = talk_over ("serial");
  g_autoptr (GPtrArray) devices = talk->host->list_devices (talk->host);
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint i = 0; i < devices->len; i++)
    {
      const OqcDevice *device = devices->pdata[i];

      if (device->kind == OQC_DEVICE_SERIAL_PORT)
        g_string_append_printf (found, "%s %s;", device->port, device->description);
      else
        g_assert_null (strstr (device->serial, "34461A"));
    }
  g_assert_cmpstr (found->str, ==,
                   "/dev/ttyUSB91 USB-Serial Controller;/dev/ttyACM90 PR-670 SpectraScan;");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/tcp/replies", "tcp", test_replies_queue_up);
  g_test_add_data_func ("/tcp/late", "tcp", test_late_reply_stays);
  g_test_add_data_func ("/tcp/troubles", "tcp", test_troubles);
  g_test_add_func ("/tcp/overrun", test_overrun);
  g_test_add_data_func ("/serial/replies", "serial", test_replies_queue_up);
  g_test_add_data_func ("/serial/late", "serial", test_late_reply_stays);
  g_test_add_data_func ("/serial/troubles", "serial", test_troubles);
  g_test_add_func ("/serial/baud", test_wrong_baud);
  g_test_add_func ("/serial/list", test_ports_are_listed);
  return g_test_run ();
}
