/* The USBTMC and SCPI drivers against a scripted pipe, for replies that no good twin would give. */
#include "hw/instrument/oqc-lines.h"
#include "hw/instrument/oqc-supply.h"
#include "hw/instrument/oqc-usbtmc.h"
#include "tests/fuzz/tape.h"
#include "tests/oqc-test-rig.h"

#include <string.h>

typedef struct
{
  OqcTmcPipe pipe;
  OqcHost host;
  GString *log;
  GQueue transfers; /* of GByteArray; when there is none, a read times out */
  gint64 now_ns, transfer_ns;
} Script;

static Script script;

static gboolean
bulk_out (OqcTmcPipe *pipe, const guint8 *data, gsize length, guint timeout_ms, GError **error)
{
  for (gsize i = 0; i < length; i++)
    g_string_append_printf (script.log, "%02X ", data[i]);
  return TRUE;
}

static gboolean
bulk_in (OqcTmcPipe *pipe, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
         GError **error)
{
  g_autoptr (GByteArray) transfer = g_queue_pop_head (&script.transfers);

  g_assert_cmpuint (size % pipe->packet_size, ==, 0);
  g_string_append (script.log, "in ");
  script.now_ns += script.transfer_ns;
  if (transfer == NULL)
    {
      g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT, "timeout");
      return FALSE;
    }
  for (*out_length = 0; *out_length < transfer->len; ++*out_length)
    data[*out_length] = transfer->data[*out_length];
  return TRUE;
}

static gboolean
control_in (OqcTmcPipe *pipe, guint8 type, guint8 request, guint16 value, guint16 index,
            guint8 *data, gsize size, gsize *out_length, GError **error)
{
  g_string_append_printf (script.log, "control(%02X,%u,%u,%02X) ", type, request, value, index);
  memset (data, 0, size);
  data[0] = 1;
  *out_length = size;
  return TRUE;
}

static gboolean
clear_halt (OqcTmcPipe *pipe, guint8 endpoint, GError **error)
{
  g_string_append_printf (script.log, "unhalt(%02X) ", endpoint);
  return TRUE;
}

static void
close_pipe (OqcTmcPipe *pipe)
{
  g_string_free (script.log, TRUE);
  g_queue_clear_full (&script.transfers, (GDestroyNotify) g_byte_array_unref);
}

static OqcTmcPipe *
open_tmc (OqcHost *host, const char *serial, GError **error)
{
  script.pipe =
      (OqcTmcPipe){ 0, 0x03, 0x82, 64, bulk_out, bulk_in, control_in, clear_halt, close_pipe };
  script.log = g_string_new (NULL);
  return &script.pipe;
}

static gint64
now_ns (OqcHost *host)
{
  return script.now_ns;
}

static OqcUsbtmc *
open_scripted (void)
{
  script = (Script){ .host = { .now_ns = now_ns, .open_tmc = open_tmc } };

  OqcUsbtmc *link = oqc_usbtmc_open (&script.host, "", NULL);

  g_string_truncate (script.log, 0);
  return link;
}

static void
push_raw (const void *bytes, gsize length)
{
  g_queue_push_tail (&script.transfers, g_byte_array_append (g_byte_array_new (), bytes, length));
}

static void
push_reply (guint8 tag, guint16 size, gboolean end, const char *payload)
{
  const guint8 header[12] = { 2, tag, ~tag, 0, size & 0xFF, size >> 8, 0, 0, end };

  push_raw (header, sizeof header);
  g_byte_array_append (g_queue_peek_tail (&script.transfers), (const guint8 *) payload,
                       strlen (payload));
}

static void
test_a_command_and_its_tags (void)
{
  g_autoptr (OqcUsbtmc) link = open_scripted ();

  g_assert_true (oqc_usbtmc_write (link, "*IDN?\n", 100, NULL));
  g_assert_cmpstr (script.log->str, ==,
                   "01 01 FE 00 06 00 00 00 01 00 00 00 2A 49 44 4E 3F 0A 00 00 ");
  for (guint i = 2; i <= 256; i++)
    {
      g_string_truncate (script.log, 0);
      oqc_usbtmc_write (link, "A", 100, NULL);
    }
  test_assert_like (script.log->str, "01 01 FE *");
}

static void
test_a_reply_in_pieces (void)
{
  g_autoptr (OqcUsbtmc) link = open_scripted ();

  push_raw ("", 0);
  push_reply (1, 3, FALSE, "1.2?");
  push_reply (2, 6, TRUE, "34");
  push_raw ("567\n??", 6);

  g_autoptr (GString) reply = oqc_usbtmc_read (link, 100, NULL);

  g_assert_cmpstr (reply->str, ==, "1.234567\n");
}

static void
test_a_timeout_aborts_drains_and_clears (void)
{
  g_autoptr (OqcUsbtmc) link = open_scripted ();
  g_autoptr (GError) error = NULL;

  g_assert_null (oqc_usbtmc_read (link, 100, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT);
  test_assert_like (script.log->str, "02 01 FE * in control(A2,3,1,82) in control(A2,4,0,82) "
                                     "control(A1,5,0,00) control(A1,6,0,00) unhalt(03) ");
}

static void
test_bad_replies_are_refused (void)
{
  for (guint kind = 0; kind < 6; kind++)
    {
      g_autoptr (OqcUsbtmc) link = open_scripted ();
      g_autoptr (GError) error = NULL;
      g_autofree char *filler = g_strnfill (1000, 'x');

      if (kind == 0)
        push_raw ("\x02\x01\xFE", 3);
      else if (kind == 1)
        push_reply (7, 1, TRUE, "1");
      else if (kind == 2)
        push_reply (1, 5000, TRUE, "1");
      else if (kind == 3)
        push_reply (1, 0, FALSE, "");
      else if (kind == 4)
        {
          push_reply (1, 5, TRUE, "1.");
          push_raw ("", 0);
        }
      else
        for (guint8 tag = 1; tag < 9; tag++)
          push_reply (tag, 1000, FALSE, filler);
      g_assert_null (oqc_usbtmc_read (link, 100, &error));
      g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY);
    }
}

/* Returns: (transfer full) (nullable): the error of a reply of @length bytes, in @part at a time.
 */
static char *
read_in_parts (guint length, guint part, gint64 transfer_ns)
{
  g_autoptr (OqcUsbtmc) link = open_scripted ();
  g_autoptr (GError) error = NULL;

  script.transfer_ns = transfer_ns;
  for (guint sent = 0, tag = 1; sent < length; sent += part, tag++)
    {
      g_autofree char *filler = g_strnfill (MIN (part, length - sent), 'x');

      push_reply (tag, strlen (filler), sent + part >= length, filler);
    }

  g_autoptr (GString) reply = oqc_usbtmc_read (link, 100, &error);

  g_assert_true (reply == NULL || reply->len == length);
  return reply == NULL ? g_strdup (error->message) : NULL;
}

static void
test_a_reply_has_a_length_and_a_time (void)
{
  g_autofree char *too_long = read_in_parts (4097, 1000, 0);
  g_autofree char *too_slow = read_in_parts (6, 1, 99 * OQC_MS);

  g_assert_null (read_in_parts (4096, 1000, 0));
  test_assert_like (too_long, "*does not end within 4096 bytes");
  g_assert_null (read_in_parts (4, 1, 99 * OQC_MS));
  test_assert_like (too_slow, "*does not end within 4 times its time-out");
}

static void
test_a_line_has_a_length (void)
{
  for (guint length = 4096; length <= 4097; length++)
    {
      /* After a short line, so that it does not start where a read does. */
      g_autofree char *tape = g_strdup_printf ("1\n%*s", length, "\n");
      g_autoptr (OqcHost) host = tape_new_player (tape, strlen (tape), TRUE);
      g_autoptr (OqcLines) lines = oqc_lines_open (host, &(OqcConnection){ .port = "tape" }, NULL);
      g_autoptr (GError) error = NULL;
      g_autoptr (GString) first = oqc_lines_read (lines, 100, NULL);
      g_autoptr (GString) line = oqc_lines_read (lines, 100, &error);

      g_assert_cmpstr (first->str, ==, "1\n");
      if (length == 4096)
        g_assert_cmpuint (line->len, ==, length);
      else
        g_assert_cmpstr (error->message, ==, "its reply does not end within 4096 bytes");
    }
}

static void
test_the_error_queue_is_checked (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  g_autoptr (OqcScpi) supply =
      oqc_scpi_open (rig->host, &rig->fixture->supply, OQC_INSTRUMENT_SUPPLY, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_false (oqc_scpi_command (supply, "set-voltage", (OqcScpiArguments){ 3, 15 }, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT);
  test_assert_like (error->message, "supply VIRTUAL*: after :SOUR:VOLT 15 it reports -*");
  g_assert_true (oqc_scpi_command (supply, "set-voltage", (OqcScpiArguments){ 3, 5 }, NULL));
}

static void
test_a_late_reply_is_not_taken_for_the_next (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  g_autoptr (OqcUsbtmc) link = oqc_usbtmc_open (rig->host, rig->fixture->meter.serial, NULL);

  test_rig_set_trouble (rig, "meter-late", TRUE);
  g_assert_true (oqc_usbtmc_write (link, "READ?\n", 2000, NULL));
  g_assert_null (oqc_usbtmc_read (link, 2000, NULL));
  rig->host->sleep_ns (rig->host, 60 * OQC_S);
  g_assert_true (oqc_usbtmc_write (link, "*IDN?\n", 2000, NULL));

  g_autoptr (GString) reply = oqc_usbtmc_read (link, 2000, NULL);

  test_assert_like (reply->str, "Keysight*");
}

static void
test_a_meter_is_no_supply (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  g_autoptr (GError) error = NULL;

  g_assert_null (oqc_supply_open (rig->host, &rig->fixture->meter, &error));
  test_assert_like (error->message, "*34461A, which the station does not know as a supply; *");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/usbtmc/command", test_a_command_and_its_tags);
  g_test_add_func ("/usbtmc/pieces", test_a_reply_in_pieces);
  g_test_add_func ("/usbtmc/timeout", test_a_timeout_aborts_drains_and_clears);
  g_test_add_func ("/usbtmc/bad-replies", test_bad_replies_are_refused);
  g_test_add_func ("/usbtmc/late-reply", test_a_late_reply_is_not_taken_for_the_next);
  g_test_add_func ("/usbtmc/limits", test_a_reply_has_a_length_and_a_time);
  g_test_add_func ("/scpi/longest-line", test_a_line_has_a_length);
  g_test_add_func ("/scpi/error-queue", test_the_error_queue_is_checked);
  g_test_add_func ("/scpi/wrong-kind", test_a_meter_is_no_supply);
  return g_test_run ();
}
