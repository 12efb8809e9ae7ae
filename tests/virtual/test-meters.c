/* What sets each multimeter apart. */
#include "tests/virtual/talk.h"

#include <math.h>

#define RAILS_ON 0x03
#define LOGIC_AMPS 0x20
#define DISPLAY_VOLTS 0x08

/* Returns: (transfer full): a bench whose module is powered and asleep, with @relay closed. */
static Talk *
talk_with_rails_up (const char *model, guint8 relay)
{
  Talk *talk = talk_new (&(OqcVirtualSetup){ .meter_model = model,
                                             .meter_transport = "tcp",
                                             .supply_transport = "tcp" },
                         "supply");

  assert_taken (talk, "APPL CH1,2.8,0.02;:APPL CH2,7,0.05;:OUTP CH1,ON;:OUTP CH2,ON");
  oqc_stream_close (talk->stream);
  talk->stream = talk_open (talk, "meter", 0, NULL);
  talk_set_controls (talk, RAILS_ON | relay);
  return talk;
}

static void
test_readings (void)
{
  static const struct
  {
    const char *model, *query, *shape;
  } cases[] = {
    { "34461A", "MEAS:VOLT:DC? 10", "^\\+\\d\\.\\d{8}E\\+00$" },
    { "34465A", "MEAS:VOLT:DC? 10", "^\\+\\d\\.\\d{8}E\\+00$" },
    { "SDM3055", "MEAS:VOLT:DC? 20", "^\\+\\d\\.\\d{8}E\\+00$" },
    { "DM3058", ":MEAS:VOLT:DC 2;DC?", "^\\d\\.\\d{4}00e\\+00$" },
    { "DM3068", ":MEAS:VOLT:DC?", "^\\d\\.\\d{6}e\\+00$" },
    { "DMM6500", ":MEAS:VOLT?", "^\\d\\.\\d{6}E\\+00$" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (Talk) talk = talk_with_rails_up (cases[i].model, DISPLAY_VOLTS);

      g_test_message ("%s", cases[i].model);
      assert_reads (talk, cases[i].query, 7, 0.01);
      g_assert_true (g_regex_match_simple (cases[i].shape, talk->reply, 0, 0));
      talk_set_trouble (talk, "meter-overload", TRUE);
      g_assert_cmpfloat (talk_ask_number (talk, cases[i].query), ==, 9.9e37);
    }
}

/* Returns: whether @change, sent while the meter carries the logic rail, cuts the rail. */
static gboolean
browns_out (const char *model, const char *first, const char *change)
{
  g_autoptr (Talk) talk = talk_with_rails_up (model, 0);
  const GPtrArray *violations = oqc_virtual_bench_get_violations (talk->bench);

  /* The display rail's short draws the logic rail through the ESD diode. */
  g_assert_true (
      oqc_virtual_bench_seat (talk->bench, (const char *[]){ "vcc-short", NULL }, 1, NULL));
  assert_taken (talk, first);
  talk_set_controls (talk, RAILS_ON | LOGIC_AMPS);
  assert_taken (talk, change);
  for (guint i = 0; i < violations->len; i++)
    if (g_str_equal (((OqcViolation *) violations->pdata[i])->kind, "brown-out"))
      return TRUE;
  return FALSE;
}

static void
test_range_changes_open_the_circuit (void)
{
  g_assert_false (browns_out ("34461A", "CONF:CURR 0.1", "CURR:RANG 0.1"));
  g_assert_true (browns_out ("34461A", "CONF:CURR 0.1", "CURR:RANG 0.01"));
  g_assert_false (browns_out ("34465A", "CONF:CURR 0.1", "CURR:RANG 0.01"));
  g_assert_true (browns_out ("34465A", "CONF:CURR 0.1", "CURR:SWIT:MODE FAST;:CURR:RANG 0.01"));
  g_assert_true (browns_out ("SDM3055", "CONF:CURR 0.2", "CURR:RANG 0.02"));
  g_assert_true (browns_out ("DM3058", ":FUNC:CURR:DC;:MEAS:CURR:DC 3", ":MEAS:CURR:DC 2"));
  g_assert_true (browns_out ("DMM6500", "FUNC 'CURR';CURR:RANG 0.1", "CURR:RANG 0.01"));
}

static void
test_burden (void)
{
  g_assert_false (browns_out ("DMM6500", "FUNC 'CURR';CURR:RANG 0.01", "*CLS"));
  g_assert_true (browns_out ("DMM6500", "FUNC 'CURR';CURR:RANG 1e-5", "*CLS"));
}

static void
test_dm3000_range_indexes (void)
{
  g_autoptr (Talk) talk = talk_to_meter ("DM3058");

  assert_refused (talk, ":RATE:CURR:DC M", -221);
  assert_taken (talk, ":FUNCtion:CURRent:DC;:MEASure:CURRent:DC 3;:RATE:CURR:DC M");
  assert_reply (talk, ":FUNC?;:MEAS:CURR:DC:RANG?;:RATE:CURR:DC?", "DCI;3;M");
  assert_refused (talk, ":MEAS:CURR:DC 0.2", -224);
  assert_refused (talk, ":MEAS:CURR:DC 6", -222);
  assert_refused (talk, ":MEAS:CURR:DC? 3", -108);
}

static void
test_dm3000_command_sets (void)
{
  g_autoptr (Talk) talk = talk_to_meter ("DM3068");

  assert_refused (talk, "CONF:CURR:DC 0.2", -113);
  assert_taken (talk, "CMDSET AGILENT\nCONF:CURR:DC 0.2");
  assert_reply (talk, "CURR:DC:RANG?", "2.000000e-01");
  assert_reply (talk, "*RST;CMDSET?", "AGILENT");
  assert_refused (talk, ":FUNC:CURR:DC", -113);
  assert_taken (talk, "CMDSET RIGOL;:FUNC:CURR:DC");
}

static void
test_sdm3055 (void)
{
  g_autoptr (Talk) talk = talk_to_meter ("SDM3055");

  assert_reply (talk, "CONF:CURR:DC 0.1;:CURR:RANG?;NPLC 0.5;NPLC?",
                "+2.00000000E-01;+1.00000000E+00");
  assert_refused (talk, "CURR:NPLC 0.02", -222);
  assert_refused (talk, "CURR:ZERO:AUTO OFF", -113);
  assert_reply (talk, "CURR:FILT?;FILT ON;FILT?;*RST;FILT?;:TRIG:DEL:AUTO?", "0;1;0;1");
}

static void
test_dmm6500 (void)
{
  g_autoptr (Talk) talk = talk_to_meter ("DMM6500");

  assert_reply (talk, "*LANG?;:SYST:ERR?", "SCPI;0,\"No error;0;0 0\"");
  assert_refused (talk, "CONF:CURR:DC 0.1", -113);
  assert_refused (talk, ":SENS:CURR:NPLC 15", -222);
  assert_taken (talk, ":SENS:CURR:RANG 1e-5;NPLC 0.5");
  g_assert_cmpfloat (fabs (talk_ask_number (talk, ":MEAS:CURR?")), <, 1e-9);
  assert_reply (talk, ":SENS:FUNC?;CURR:RANG?;NPLC?", "CURR:DC;1.000000E-05;5.000000E-01");
  assert_reply (talk, "*LANG TSP;*LANG?;*OPC?", "TSP;1");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/meters/readings", test_readings);
  g_test_add_func ("/meters/range-change", test_range_changes_open_the_circuit);
  g_test_add_func ("/meters/burden", test_burden);
  g_test_add_func ("/dm3000/range-indexes", test_dm3000_range_indexes);
  g_test_add_func ("/dm3000/command-sets", test_dm3000_command_sets);
  g_test_add_func ("/sdm3055", test_sdm3055);
  g_test_add_func ("/dmm6500", test_dmm6500);
  return g_test_run ();
}
