#include "hw/adapter/oqc-bus.h"
#include "tests/oqc-test-rig.h"

static OqcMpsse *
start (TestRig *rig)
{
  OqcMpsse *mpsse = oqc_mpsse_open (rig->host, &rig->fixture->adapters[0].spec, NULL);

  g_assert_true (oqc_mpsse_start (mpsse, rig->fixture->adapters[0].idle_levels,
                                  rig->fixture->adapters[0].outputs, NULL));
  return mpsse;
}

/* By how long the modelled chip takes to shift, and not by the driver's own arithmetic. */
static void
test_the_clock_is_the_fastest_allowed (void)
{
  const struct
  {
    double max_hz;
    gboolean three_phase;
    double hz;
  } cases[] = {
    { 400e3, TRUE, 400e3 }, { 100e3, TRUE, 100e3 }, { 6.25e6, FALSE, 6e6 }, { 4e6, FALSE, 3.75e6 }
  };
  static const guint8 data[20000];
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ RB });
  g_autoptr (OqcMpsse) mpsse = start (rig);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      gint64 before_ns = rig->host->now_ns (rig->host);

      oqc_mpsse_set_clock (mpsse, cases[i].max_hz, cases[i].three_phase);
      oqc_mpsse_write_bytes (mpsse, data, sizeof data);
      g_assert_true (oqc_mpsse_flush (mpsse, NULL, NULL));

      double hz = sizeof data * 8 * 1e9 / (rig->host->now_ns (rig->host) - before_ns);

      g_assert_cmpfloat (hz, <=, cases[i].hz);
      g_assert_cmpfloat (hz, >, cases[i].hz * 0.95);
    }
}

static void
test_replies_beyond_the_fifo_do_not_deadlock (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  g_autoptr (OqcMpsse) mpsse = start (rig);
  g_autoptr (GBytes) replies = NULL;

  for (guint i = 0; i < 5000; i++)
    oqc_mpsse_read_bit (mpsse);
  g_assert_true (oqc_mpsse_flush (mpsse, &replies, NULL));
  g_assert_cmpuint (g_bytes_get_size (replies), ==, 5000);
}

/* A port that loses or spoils replies, in front of the bench's. */
static OqcFtdiPort *(*open_port) (OqcHost *, const char *, guint, GError **);
static gboolean (*read_port) (OqcFtdiPort *, guint8 *, gsize, gsize *, GError **);
static gssize bytes_until_spoilt;

static gboolean
read_and_spoil (OqcFtdiPort *port, guint8 *data, gsize size, gsize *out_length, GError **error)
{
  gboolean done = read_port (port, data, size, out_length, error);

  for (gsize i = 0; done && i < *out_length; i++)
    data[i] ^= bytes_until_spoilt-- == 0;
  return done;
}

static OqcFtdiPort *
open_spoiling_port (OqcHost *host, const char *serial, guint channel, GError **error)
{
  OqcFtdiPort *port = open_port (host, serial, channel, error);

  read_port = port->read;
  port->read = read_and_spoil;
  return port;
}

static TestRig *
open_spoiling_rig (void)
{
  TestRig *rig = test_rig_new (&(OqcVirtualSetup){ TW });

  bytes_until_spoilt = -1;
  open_port = rig->host->open_ftdi;
  rig->host->open_ftdi = open_spoiling_port;
  return rig;
}

static void
test_every_ack_is_checked (void)
{
  g_autoptr (TestRig) rig = open_spoiling_rig ();
  g_autoptr (OqcFrame) frame = oqc_frame_new (&rig->profile->module.window.format);
  /* The mode, then for each of two pages its address and its 96 columns; each after two bytes. */
  const gssize n_acks = 4 + 2 * (5 + 98);

  test_rig_connect (rig);
  for (gssize spoilt = 0; spoilt < n_acks; spoilt++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
      bytes_until_spoilt = spoilt;
      g_assert_false (oqc_interlock_show (rig->interlock, frame, &error));
      g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NO_ACK);
      g_assert_true (oqc_interlock_power_down (rig->interlock, NULL));
    }
  test_rig_assert_safe (rig);
}

static void
test_a_wrong_echo_ends_the_channel (void)
{
  g_autoptr (TestRig) rig = open_spoiling_rig ();
  g_autoptr (OqcMpsse) mpsse = oqc_mpsse_open (rig->host, &rig->fixture->adapters[0].spec, NULL);
  g_autoptr (GError) error = NULL;

  bytes_until_spoilt = 1;
  g_assert_false (oqc_mpsse_start (mpsse, 0, 0, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY);
  g_assert_false (oqc_mpsse_flush (mpsse, NULL, NULL));
}

static void
test_a_silent_engine_times_out (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&(OqcVirtualSetup){ TW });
  g_autoptr (OqcMpsse) mpsse = oqc_mpsse_open (rig->host, &rig->fixture->adapters[0].spec, NULL);
  g_autoptr (GError) error = NULL;

  /* A chip that was never started is a UART, and echoes nothing. */
  g_assert_false (oqc_mpsse_adopt (mpsse, 0, &error));
  g_assert_error (error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/mpsse/clock", test_the_clock_is_the_fastest_allowed);
  g_test_add_func ("/mpsse/fifo", test_replies_beyond_the_fifo_do_not_deadlock);
  g_test_add_func ("/mpsse/every-ack", test_every_ack_is_checked);
  g_test_add_func ("/mpsse/wrong-echo", test_a_wrong_echo_ends_the_channel);
  g_test_add_func ("/mpsse/silent", test_a_silent_engine_times_out);
  return g_test_run ();
}
