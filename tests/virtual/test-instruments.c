/* USBTMC, SCPI, the DP832 and the 34461A, and their troubles. */
#include "tests/virtual/rig.h"

#define assert_answer(pipe, message, expected)                                                     \
  g_assert_cmpstr (rig_ask (rig, pipe, message), ==, expected)

static void
assert_read_times_out (OqcTmcPipe *pipe)
{
  g_autoptr (GError) error = NULL;
  guint8 transfer[128];
  gsize length;

  g_assert_false (pipe->bulk_in (pipe, transfer, sizeof transfer, &length, 2000, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT);
}

static void
assert_no_reply (Rig *rig, OqcTmcPipe *pipe, const char *message)
{
  rig_tell (rig, pipe, message);
  rig_request_reply (rig, pipe, 64);
  assert_read_times_out (pipe);
}

static void
assert_write_stalls (OqcTmcPipe *pipe, const guint8 *bytes, gsize length)
{
  g_autoptr (GError) error = NULL;

  g_assert_false (pipe->bulk_out (pipe, bytes, length, 100, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_STALL);
}

/* Returns: the first two bytes of the reply, the status above. */
static guint
request (OqcTmcPipe *pipe, guint8 type, guint8 number, guint16 value, guint16 index)
{
  guint8 reply[8] = { 0 };
  gsize length;

  g_assert_true (pipe->control_in (pipe, type, number, value, index, reply, 8, &length, NULL));
  return reply[0] << 8 | reply[1];
}

static int
get_error_after (Rig *rig, OqcTmcPipe *pipe, const char *message)
{
  rig_tell (rig, pipe, message);
  return (int) rig_ask_number (rig, pipe, "SYST:ERR?");
}

static void
test_identity (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  assert_answer (rig->supply, "*IDN?", "RIGOL TECHNOLOGIES,DP832,VIRTUAL-DP832,00.01.14");
  assert_answer (rig->meter, "*idn?",
                 "Keysight Technologies,34461A,VIRTUAL-34461A,A.03.03-03.15-03.03-00.52-04-03");
}

static void
test_reply_in_parts (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });
  OqcTmcPipe *pipe = rig->meter;
  guint8 transfer[128];
  gsize length;

  rig_tell (rig, pipe, "*IDN?");
  assert_read_times_out (pipe);

  /* This part fills one packet exactly, so an empty one has to end it. */
  rig_request_reply (rig, pipe, 52);
  g_assert_true (pipe->bulk_in (pipe, transfer, 64, &length, 100, NULL));
  g_assert_cmpmem (transfer + 4, 5, "\x34\0\0\0\0", 5);
  g_assert_true (pipe->bulk_in (pipe, transfer, 64, &length, 100, NULL));
  g_assert_cmpuint (length, ==, 0);

  rig_request_reply (rig, pipe, 52);
  g_assert_true (pipe->bulk_in (pipe, transfer, 128, &length, 100, NULL));
  g_assert_cmpmem (transfer + 4, 5, "\x18\0\0\0\1", 5);
}

static void
test_bad_transfers_halt (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });
  OqcTmcPipe *pipe = rig->meter;

  /* A wrong complement; then a good request, while halted; tag 0; no padding. */
  assert_write_stalls (pipe, BYTES (2, 1, 0xFF, 0, 64, 0, 0, 0, 0, 0, 0, 0));
  assert_write_stalls (pipe, BYTES (2, 1, 0xFE, 0, 64, 0, 0, 0, 0, 0, 0, 0));
  g_assert_true (pipe->clear_halt (pipe, pipe->endpoint_out, NULL));
  assert_write_stalls (pipe, BYTES (2, 0, 0xFF, 0, 64, 0, 0, 0, 0, 0, 0, 0));
  g_assert_true (pipe->clear_halt (pipe, pipe->endpoint_out, NULL));
  assert_write_stalls (pipe, BYTES (1, 1, 0xFE, 0, 1, 0, 0, 0, 1, 0, 0, 0, '\n'));
  g_assert_true (pipe->clear_halt (pipe, pipe->endpoint_out, NULL));
  assert_answer (pipe, "*OPC?", "1");
}

static void
test_late_reply_goes_stale (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });
  guint8 transfer[128], old_tag;
  gsize length;

  rig_set_trouble (rig, "meter-late", TRUE);
  assert_no_reply (rig, rig->meter, "*OPC?");
  old_tag = rig->tag;
  rig_tell (rig, rig->meter, "*IDN?");
  rig_request_reply (rig, rig->meter, 100);
  g_assert_true (rig->meter->bulk_in (rig->meter, transfer, sizeof transfer, &length, 100, NULL));
  g_assert_cmpuint (transfer[1], ==, old_tag);
  g_assert_cmpmem (transfer + 12, transfer[4], "1\n", 2);
}

static void
test_abort (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });
  OqcTmcPipe *pipe = rig->meter;
  guint8 transfer[128];
  gsize length;

  g_assert_cmphex (request (pipe, 0xA2, 3, 1, pipe->endpoint_in) >> 8, ==, 0x80);
  rig_set_trouble (rig, "meter-late", TRUE);
  assert_no_reply (rig, pipe, "READ?");
  g_assert_cmphex (request (pipe, 0xA2, 3, rig->tag + 1, pipe->endpoint_in) >> 8, ==, 0x81);
  g_assert_cmphex (request (pipe, 0xA2, 3, rig->tag, pipe->endpoint_in) >> 8, ==, 0x01);
  g_assert_cmphex (request (pipe, 0xA2, 4, 0, pipe->endpoint_in), ==, 0x0201);
  g_assert_true (pipe->bulk_in (pipe, transfer, sizeof transfer, &length, 100, NULL));
  g_assert_cmphex (request (pipe, 0xA2, 4, 0, pipe->endpoint_in), ==, 0x0100);
  assert_answer (pipe, "*OPC?", "1");
}

static void
test_clear (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });
  OqcTmcPipe *pipe = rig->meter;

  assert_no_reply (rig, pipe, "VOLT:NPLC 100;:READ?");
  g_assert_cmphex (request (pipe, 0xA1, 5, 0, 0), ==, 0x0100);
  g_assert_cmphex (request (pipe, 0xA1, 6, 0, 0), ==, 0x0200);
  g_assert_cmphex (request (pipe, 0xA1, 6, 0, 0), ==, 0x0100);
  assert_write_stalls (pipe, BYTES (2, 1, 0xFE, 0, 64, 0, 0, 0, 0, 0, 0, 0));
  g_assert_true (pipe->clear_halt (pipe, pipe->endpoint_out, NULL));
  assert_answer (pipe, "SYST:ERR?", "+0,\"No error\"");
}

static void
test_spelling (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_set (rig, rig->supply, "source2:voltage:level:immediate:amplitude 1500 mV");
  rig_set (rig, rig->supply, ":INST:NSEL 2;*CLS;:SOUR:CURR 0.25;VOLT:PROT MAX;PROT:STAT 1");
  assert_answer (rig->supply, "VOLT?;CURR?;:SOUR1:CURR?", "1.500;0.2500;3.0000");
  assert_answer (rig->supply, ":OUTP:OVP? CH2;OVP:VAL? CH2", "ON;33.000");
  assert_answer (rig->supply, ":APPL? CH2", "CH2:30V/3A,1.500,0.2500");
}

static void
test_error_queue (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  g_assert_cmpint (get_error_after (rig, rig->supply, "VOLTA 1"), ==, -113);
  g_assert_cmpint (get_error_after (rig, rig->supply, ":INST:NSEL 1;VOLT 1"), ==, -113);
  g_assert_cmpint (get_error_after (rig, rig->supply, "VOLT"), ==, -109);
  g_assert_cmpint (get_error_after (rig, rig->supply, "VOLT 2,8"), ==, -108);
  g_assert_cmpint (get_error_after (rig, rig->supply, "VOLT high"), ==, -104);
  g_assert_cmpint (get_error_after (rig, rig->supply, ":SOUR3:VOLT 15"), ==, -222);
  g_assert_cmpint (get_error_after (rig, rig->supply, ":SOUR4:VOLT 1"), ==, -114);
  g_assert_cmpint (get_error_after (rig, rig->supply, ":OUTP CH4,ON"), ==, -224);
  g_assert_cmpint (get_error_after (rig, rig->supply, "*IDN?"), ==, -410);
  g_assert_cmpint (get_error_after (rig, rig->meter, "FETC?"), ==, -230);
  assert_answer (rig->supply, "VOLT?;:OUTP?;:SYST:ERR?", "0.000;OFF;0,\"No error\"");

  assert_no_reply (rig, rig->meter, "CURR:SWIT:MODE?");
  rig_tell (rig, rig->meter, "");
  assert_answer (rig->meter, "SYST:ERR?", "-113,\"Undefined header\"");
}

static void
test_supply_falls_slowly (void)
{
  g_autoptr (Rig) bleeding = rig_new (&(OqcVirtualSetup){ RB });
  g_autoptr (Rig) sinking = rig_new (&(OqcVirtualSetup){ RB, .supply_pulls_down = TRUE });

  rig_set_supply (bleeding);
  rig_set_supply (sinking);
  g_assert_cmpfloat_with_epsilon (rig_ask_number (bleeding, bleeding->supply, ":MEAS? CH2"), 15,
                                  0.02);
  /* 60 ms of a 90 ms time constant. */
  g_assert_cmpfloat_with_epsilon (
      rig_ask_number (bleeding, bleeding->supply, ":OUTP CH2,OFF;:MEAS? CH2"), 7.7, 0.3);
  g_assert_cmpfloat (rig_ask_number (sinking, sinking->supply, ":OUTP CH2,OFF;:MEAS? CH2"), <, 0.1);
}

static void
test_over_voltage_trips (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_set (rig, rig->supply, ":OUTP:OVP:VAL CH1,3.5;:OUTP:OVP CH1,ON;:VOLT 3.4;:OUTP CH1,ON");
  rig_wait_ms (rig, 100);
  assert_answer (rig->supply, ":OUTP? CH1;:OUTP:OVP:QUES? CH1", "ON;NO");
  rig_set (rig, rig->supply, ":VOLT 5");
  assert_answer (rig->supply, ":OUTP? CH1;:OUTP:OVP:QUES? CH1", "OFF;YES");
  assert_answer (rig->supply, ":OUTP:OVP:CLEAR CH1;QUES? CH1", "NO");
}

static void
test_meter_settings (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_set (rig, rig->meter, "CURR:NPLC 0.5;ZERO:AUTO OFF");
  assert_answer (rig->meter, "SENS:CURR:DC:NPLC?;ZERO:AUTO?", "+1.00000000E+00;0");
  rig_set (rig, rig->meter, "CONF:CURR:DC 0.03");
  assert_answer (rig->meter, "FUNC?;CURR:RANG?;NPLC?;ZERO:AUTO?",
                 "\"CURR\";+1.00000000E-01;+1.00000000E+01;1");
}

static void
test_reading_takes_its_aperture (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });
  gint64 start_ns;

  rig_set (rig, rig->meter, "CONF:VOLT:DC 10");
  start_ns = rig->host->now_ns (rig->host);
  rig_ask (rig, rig->meter, "READ?");
  g_assert_cmpint ((rig->host->now_ns (rig->host) - start_ns) / (10 * OQC_MS), ==, 40);
}

static void
test_ranges (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);

  rig_show (rig, picture_all_on);
  g_assert_cmpfloat (rig_measure (rig, C_DISPLAY_VOLTS, "VOLT 10"), ==, 9.9e37);
  g_assert_cmpfloat (rig_measure (rig, C_DISPLAY_AMPS, "CURR 0.01"), ==, 9.9e37);
  g_assert_cmpfloat_with_epsilon (rig_measure (rig, C_DISPLAY_VOLTS, "VOLT AUTO"), 15, 0.02);
  g_assert_cmpfloat_with_epsilon (rig_measure (rig, C_DISPLAY_AMPS, "CURR 1;:CURR:TERM 10"), 0,
                                  1e-4);
}

static void
test_noise_follows_the_seed (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW, .seed = 7 });
  g_autoptr (Rig) twin = rig_new (&(OqcVirtualSetup){ TW, .seed = 7 });
  g_autoptr (Rig) other = rig_new (&(OqcVirtualSetup){ TW, .seed = 8 });
  double first = rig_measure (rig, 0, "VOLT 10");

  g_assert_cmpfloat (rig_measure (twin, 0, "VOLT 10"), ==, first);
  g_assert_cmpfloat (rig_measure (other, 0, "VOLT 10"), !=, first);
  g_assert_cmpfloat (rig_measure (rig, 0, "VOLT 10"), !=, first);
}

static void
test_troubles (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_set_trouble (rig, "supply-ignores-limit", TRUE);
  rig_set (rig, rig->supply, "CURR 0.1");
  assert_answer (rig->supply, "CURR?", "3.0000");
  rig_set_trouble (rig, "meter-overload", TRUE);
  assert_answer (rig->meter, "READ?", "+9.90000000E+37");

  rig_set_trouble (rig, "supply-garbled", TRUE);
  assert_answer (rig->supply, "OUTP?", "O\277F");
  assert_answer (rig->meter, "*OPC?", "1");
  rig_set_trouble (rig, "meter-garbled", TRUE);
  assert_answer (rig->meter, "*OPC?", "\277");

  rig_set_trouble (rig, "supply-silent", TRUE);
  rig_set_trouble (rig, "meter-silent", TRUE);
  assert_no_reply (rig, rig->supply, "*IDN?");
  assert_no_reply (rig, rig->meter, "*IDN?");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/usbtmc/identity", test_identity);
  g_test_add_func ("/usbtmc/reply-in-parts", test_reply_in_parts);
  g_test_add_func ("/usbtmc/bad-transfers", test_bad_transfers_halt);
  g_test_add_func ("/usbtmc/stale-reply", test_late_reply_goes_stale);
  g_test_add_func ("/usbtmc/abort", test_abort);
  g_test_add_func ("/usbtmc/clear", test_clear);
  g_test_add_func ("/scpi/spelling", test_spelling);
  g_test_add_func ("/scpi/error-queue", test_error_queue);
  g_test_add_func ("/supply/fall", test_supply_falls_slowly);
  g_test_add_func ("/supply/over-voltage", test_over_voltage_trips);
  g_test_add_func ("/meter/settings", test_meter_settings);
  g_test_add_func ("/meter/aperture", test_reading_takes_its_aperture);
  g_test_add_func ("/meter/ranges", test_ranges);
  g_test_add_func ("/meter/noise", test_noise_follows_the_seed);
  g_test_add_func ("/troubles", test_troubles);
  return g_test_run ();
}
