/* What sets each supply apart. */
#include "tests/virtual/talk.h"

#include <string.h>

#define DISPLAY_SWITCH 0x02

static void
short_channel_2 (Talk *talk)
{
  talk_set_trouble (talk, "display-rail-short", TRUE);
  talk_set_controls (talk, DISPLAY_SWITCH);
}

static void
test_e36312a_channel_lists (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("E36312A");

  assert_taken (talk, "VOLT 12,(@2:3);CURR 0.1,(@1,3);:OUTP 1,(@2)");
  assert_reply (talk, "VOLT? (@1,2);OUTP? (@1:3)", "+0.00000E+00,+1.20000E+01;0,1,0");
  assert_reply (talk, "INST P25V;:CURR?;CURR? (@3);VOLT? MAX,(@1)",
                "+1.00000E+00;+1.00000E-01;+6.18000E+00");
  assert_refused (talk, "VOLT 7.25,(@1)", -222);
  assert_refused (talk, "VOLT 1,(@4)", -114);
  assert_refused (talk, "VOLT 1,(@1", -224);
  assert_refused (talk, "INST:NSEL 1,(@1)", -108);
  assert_refused (talk, "OUTP CH1,ON", -108);
  assert_refused (talk, "VOLT:PROT:STAT 1", -113);
  assert_reply (talk, "SYST:ERR?", "+0,\"No error\"");
}

static void
test_e36312a_trip_holds (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("E36312A");

  assert_taken (talk, "VOLT:PROT 4;:VOLT 5;:OUTP ON");
  talk_wait_ms (talk, 100);
  assert_taken (talk, "VOLT 3");
  talk_wait_ms (talk, 500);
  assert_reply (talk, "OUTP ON;OUTP?;VOLT:PROT:TRIP?", "0;1");
  assert_reply (talk, "VOLT:PROT:CLE;TRIP?;:OUTP?", "0;1");
}

static void
test_e36312a_trips_at_its_limit (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("E36312A");

  assert_taken (talk, "APPL CH2,7,0.05;:OUTP ON");
  assert_reply (talk, "STAT:QUES:INST:ISUM2:COND?", "+2");
  short_channel_2 (talk);
  assert_reply (talk, "STAT:QUES:INST:ISUM2:COND?", "+1");
  assert_refused (talk, "CURR:PROT 0.04", -113);
  assert_reply (talk, "CURR:PROT:DEL 1;STAT ON;TRIP?", "0");
  talk_wait_ms (talk, 2000);
  assert_reply (talk, "CURR:PROT:TRIP?;:OUTP?", "1;0");
}

static void
test_hmc8043_master_switch (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("HMC8043");

  assert_taken (talk, "APPL 7,0.1,OUT2;:OUTP:CHAN ON");
  assert_reply (talk, "APPL?;OUTP:CHAN?;MAST?", "7.0000E+00,1.0000E-01;1;0");
  assert_reads (talk, "MEAS:VOLT?", 0, 0.01);

  /* Switching channel 1 on starts the one that waited. */
  assert_taken (talk, "INST OUT1;:OUTP ON;:INST:NSEL 2");
  assert_reads (talk, "MEAS:VOLT?", 7, 0.01);
  assert_reply (talk, "OUTP:MAST OFF;CHAN?;:OUTP?", "1;0");
  assert_reply (talk, "OUTP:MAST ON;:OUTP?;OUTP OFF;OUTP?;OUTP:MAST?", "1;0;1");
}

static void
test_hmc8043_fuse (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("HMC8043");

  assert_refused (talk, "VOLT:PROT 5", -224);
  assert_refused (talk, "FUSE:DEL 1ms", -222);
  assert_taken (talk, "APPL 7,0.05,OUT2;:FUSE ON;:OUTP ON");
  short_channel_2 (talk);
  assert_reply (talk, "FUSE:TRIP?;:OUTP:CHAN?", "1;0");
  talk_set_controls (talk, 0);
  assert_reply (talk, "OUTP ON;FUSE:TRIP?;:OUTP?", "0;1");
}

static void
test_spd3303x_commands (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("SPD3303X");

  assert_reply (talk, "SYST:STAT?", "0x0004");
  assert_taken (talk, "CH2:VOLT 7\nCH2:CURR 0.05\nOUTP CH2,ON");
  assert_reply (talk, "CH2:VOLTage?", "7.000");
  assert_reply (talk, "SYST:STAT?", "0x0024");
  short_channel_2 (talk);
  assert_reply (talk, "SYST:STAT?", "0x0026");

  assert_reply (talk, "*OPC?", NULL);
  assert_reply (talk, "SYST:ERR?", "-113 Undefined header");
  assert_reply (talk, "SYST:ERR?", "0 No Error");
  assert_refused (talk, "CH1:VOLT 1\r", -113);
  assert_refused (talk, "CH1:VOLT 1;CH1:CURR 1", -104);
  assert_refused (talk, "CH3:VOLT 1.8", -224);
  assert_refused (talk, "MEAS:VOLT? CH3", -224);
  assert_refused (talk, "OUTP ON", -109);
}

/* Returns: whether the supply answers a read request that follows the query by @pause_ms. */
static gboolean
answers_after (const char *model, guint pause_ms)
{
  static const guint8 query[] = "\1\1\xFE\0\6\0\0\0\1\0\0\0*IDN?\n\0";
  static const guint8 request[12] = { 2, 2, 0xFD, 0, 200 };
  g_autoptr (OqcVirtualBench) bench =
      oqc_virtual_bench_new (&(OqcVirtualSetup){ .supply_model = model }, NULL);
  g_autoptr (OqcHost) host = oqc_virtual_bench_new_host (bench);
  g_autofree char *serial = g_strconcat ("VIRTUAL-", model, NULL);
  g_autoptr (OqcTmcPipe) pipe = host->open_tmc (host, serial, NULL);
  guint8 reply[256];
  gsize length;

  g_assert_true (pipe->bulk_out (pipe, query, sizeof query, 100, NULL));
  host->sleep_ns (host, pause_ms * OQC_MS);
  g_assert_true (pipe->bulk_out (pipe, request, sizeof request, 100, NULL));
  return pipe->bulk_in (pipe, reply, sizeof reply, &length, 5000, NULL);
}

static void
test_spd3303x_needs_a_pause (void)
{
  g_assert_false (answers_after ("SPD3303X", 0));
  g_assert_true (answers_after ("SPD3303X", 10));
  g_assert_true (answers_after ("DP832", 0));
}

static void
test_spd3303x_ties_vddio (void)
{
  g_autoptr (OqcVirtualBench) bench = oqc_virtual_bench_new (
      &(OqcVirtualSetup){ "AOC12896A0-1.27W", .supply_model = "SPD3303X" }, NULL);
  g_autofree char *fixture = oqc_virtual_bench_dup_fixture_text (bench);

  g_assert_nonnull (strstr (fixture, "tied-to-logic = yes"));
}

static void
test_2230_needs_remote (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("2230");

  assert_refused (talk, "VOLT 2.8", -201);
  assert_reply (talk, "*CLS;VOLT?", "1");
  assert_reply (talk, "SYST:REM;:VOLT 2.8;VOLT?", "2.8");
  assert_refused (talk, "SYST:LOC;:CHAN:OUTP ON", -201);
}

static void
test_2230_outputs (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("2230");

  assert_taken (talk, "SYST:REM;:CHAN:OUTP ON");
  assert_reply (talk, "INST CH3;:CHAN:OUTP?;:OUTP?", "0;1");
  assert_reply (talk, "OUTP ON;CHAN:OUTP?", "1");
  assert_reply (talk, "OUTP OFF;INST CH1;:CHAN:OUTP?", "0");
  assert_reply (talk, "OUTP:ENAB 0;:OUTP ON;CHAN:OUTP?", "0");
  assert_refused (talk, "CHAN:OUTP? CH1", -108);

  assert_taken (talk, "VOLT:LIM 4;:VOLT 5");
  assert_reply (talk, "VOLT:LIM:STAT 1;:VOLT?", "4");
  assert_refused (talk, "VOLT 4.1", -222);
  assert_refused (talk, "VOLT:PROT 4", -113);
}

static void
test_tracking (void)
{
  g_autoptr (Talk) rigol = talk_to_supply ("DP832");
  g_autoptr (Talk) siglent = talk_to_supply ("SPD3303X");

  assert_reply (rigol, "OUTP:TRAC CH1,ON;:SOUR1:VOLT 3;:SOUR2:VOLT?", "3.000");
  assert_reply (rigol, "OUTP:TRAC CH1,OFF;:SOUR1:VOLT 2;:SOUR2:VOLT?", "3.000");
  talk_set_trouble (rigol, "supply-tracking", TRUE);
  assert_reply (rigol, "SOUR2:VOLT 15;:SOUR1:VOLT?;:SOUR3:VOLT?;:OUTP:TRAC? CH1",
                "15.000;0.000;ON");
  talk_set_trouble (siglent, "supply-tracking", TRUE);
  assert_reply (siglent, "SYST:STAT?", "0x000c");
}

static void
test_output_drops_once (void)
{
  g_autoptr (Talk) talk = talk_to_supply ("E36312A");

  assert_taken (talk, "OUTP 1,(@1:3)");
  talk_set_trouble (talk, "supply-output-drops", TRUE);
  assert_reply (talk, "OUTP? (@1:3);SYST:ERR?", "1,0,1;+0,\"No error\"");
  assert_reply (talk, "OUTP:PROT:CLE (@2);:OUTP? (@2);OUTP 1,(@2);OUTP? (@2)", "0;1");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/e36312a/channel-lists", test_e36312a_channel_lists);
  g_test_add_func ("/e36312a/trip-holds", test_e36312a_trip_holds);
  g_test_add_func ("/e36312a/over-current", test_e36312a_trips_at_its_limit);
  g_test_add_func ("/hmc8043/master-switch", test_hmc8043_master_switch);
  g_test_add_func ("/hmc8043/fuse", test_hmc8043_fuse);
  g_test_add_func ("/spd3303x/commands", test_spd3303x_commands);
  g_test_add_func ("/spd3303x/pause", test_spd3303x_needs_a_pause);
  g_test_add_func ("/spd3303x/vddio", test_spd3303x_ties_vddio);
  g_test_add_func ("/2230/remote", test_2230_needs_remote);
  g_test_add_func ("/2230/outputs", test_2230_outputs);
  g_test_add_func ("/troubles/tracking", test_tracking);
  g_test_add_func ("/troubles/output-drops", test_output_drops_once);
  return g_test_run ();
}
