/* The FT232H, and the troubles of the adapter and the board. */
#include "tests/virtual/rig.h"

#define assert_hw_error(error, code)                                                               \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_assert_error (error, OQC_HW_ERROR, code);                                                    \
    g_clear_error (&(error));                                                                      \
  }                                                                                                \
  G_STMT_END

static void
expect (Rig *rig, const guint8 *expected, gsize length)
{
  g_autofree guint8 *reply = g_malloc (length);

  rig_receive (rig, reply, length);
  g_assert_cmpmem (reply, length, expected, length);
}

static gint64
now_ns (Rig *rig)
{
  return rig->host->now_ns (rig->host);
}

static void
reopen (Rig *rig)
{
  oqc_ftdi_port_close (rig->port);
  rig->port = rig->host->open_ftdi (rig->host, ADAPTER_SERIAL, 0, NULL);
  g_assert_nonnull (rig->port);
}

static void
test_bad_opcodes (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });

  rig_send (rig, BYTES (0xAA, 0xAB, 0x90, 0x00, 0x87));
  expect (rig, BYTES (0xFA, 0xAA, 0xFA, 0xAB, 0xFA, 0x90, 0xFA, 0x00));
}

static void
test_shifts (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });

  /* In loopback: bytes, three bits MSB first, three bits LSB first, then TMS with data high. */
  rig_send (rig, BYTES (0x84, 0x31, 1, 0, 0xA5, 0x3C, 0x33, 2, 0xC0, 0x3B, 2, 0x03, 0x6B, 1, 0x83,
                        0x81, 0x87));
  expect (rig, BYTES (0xA5, 0x3C, 0x06, 0x60, 0xC0, 0x0E));
}

static void
test_pins (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });

  /* Inputs read high, except for the control lines, which the board pulls down. */
  rig_send (rig, BYTES (0x80, 0x01, 0x03, 0x82, 0x04, 0x04, 0x81, 0x83, 0x87));
  expect (rig, BYTES (0x3D, 0x04));
  /* An open-drain output cannot raise one. */
  rig_send (rig, BYTES (0x9E, 0x00, 0x04, 0x83, 0x87));
  expect (rig, BYTES (0x00));
}

static void
test_clock_rates (void)
{
  static const struct
  {
    guint8 base, phases, divisor;
    gint64 period_ns;
  } clocks[] = { { 0x8A, 0x8D, 29, 1000 }, { 0x8A, 0x8C, 49, 2500 }, { 0x8B, 0x8D, 29, 5000 } };
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });

  for (guint i = 0; i < G_N_ELEMENTS (clocks); i++)
    {
      gint64 start_ns = now_ns (rig);

      rig_send (rig, BYTES (clocks[i].base, clocks[i].phases, 0x86, clocks[i].divisor, 0, 0x8F,
                            0xFF, 0xFF));
      rig_set_d (rig, 0);
      g_assert_cmpfloat_with_epsilon ((now_ns (rig) - start_ns) / (8 * 65536.0),
                                      clocks[i].period_ns, 2);
    }
}

static void
test_latency_timer (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });
  gint64 start_ns = now_ns (rig);
  gsize length;
  guint8 byte;

  rig_send (rig, BYTES (0x81));
  rig_receive (rig, &byte, 1);
  g_assert_cmpint (now_ns (rig) - start_ns, ==, 16 * OQC_MS);

  g_assert_true (rig->port->set_latency (rig->port, 2, NULL));
  g_assert_true (rig->port->read (rig->port, &byte, 1, &length, NULL));
  g_assert_cmpuint (length, ==, 0);
  g_assert_cmpint (now_ns (rig) - start_ns, ==, 18 * OQC_MS);
}

static void
test_unread_replies_stall (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });
  g_autoptr (GError) error = NULL;
  guint8 reads[2048], replies[2048];

  memset (reads, 0x83, sizeof reads);
  rig_send (rig, reads, sizeof reads);
  g_assert_false (rig->port->write (rig->port, BYTES (0x83), &error));
  assert_hw_error (error, OQC_HW_ERROR_TIMEOUT);

  /* Reading frees it, and no status byte is among the replies. */
  memset (replies, 0x00, sizeof replies);
  expect (rig, replies, sizeof replies);
}

static void
test_cut_off_command (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });
  guint8 bytes[2];
  gsize length;

  rig_send (rig, BYTES (0x11, 0xFF, 0x00, 0xAA, 0x87));
  g_assert_true (rig->port->flush (rig->port, NULL));
  rig_send (rig, BYTES (0xAA, 0x87));
  g_assert_true (rig->port->read (rig->port, bytes, sizeof bytes, &length, NULL));
  g_assert_cmpuint (length, ==, 0);

  reopen (rig);
  rig_send (rig, BYTES (0xAA, 0x87));
  expect (rig, BYTES (0xFA, 0xAA));
}

static void
test_pins_outlive_the_program (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);

  rig_show (rig, picture_scatter);
  reopen (rig);
  rig_wait_ms (rig, 1000);
  rig_assert_rails_on (rig, "logic vcc");
  g_assert_cmpuint (rig_count_differences (rig, picture_scatter), ==, 0);
  rig_assert_violations (rig, "");

  /* Leaving MPSSE mode drops every control line at once. */
  g_assert_true (rig->port->set_bitmode (rig->port, 0, 0, NULL));
  rig_assert_rails_on (rig, "");
  rig_assert_violations (rig, "logic-off-before-vcc");
}

static void
test_open_errors (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ RB });
  g_autoptr (GError) error = NULL;

  g_assert_null (rig->host->open_ftdi (rig->host, ADAPTER_SERIAL, 0, &error));
  assert_hw_error (error, OQC_HW_ERROR_BUSY);
  g_assert_null (rig->host->open_ftdi (rig->host, METER_SERIAL, 0, &error));
  assert_hw_error (error, OQC_HW_ERROR_NOT_FOUND);

  g_clear_pointer (&rig->port, oqc_ftdi_port_close);
  g_assert_null (rig->host->open_ftdi (rig->host, ADAPTER_SERIAL, 1, &error));
  assert_hw_error (error, OQC_HW_ERROR_NOT_FOUND);
  rig_set_trouble (rig, "adapter-denied", TRUE);
  g_assert_null (rig->host->open_ftdi (rig->host, ADAPTER_SERIAL, 0, &error));
  assert_hw_error (error, OQC_HW_ERROR_PERMISSION);
}

static void
test_hung (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, NULL, NULL);
  g_autoptr (GError) error = NULL;

  rig_set_trouble (rig, "adapter-hung", TRUE);
  g_assert_false (rig->port->write (rig->port, BYTES (0x82, 0, 0x7F), &error));
  assert_hw_error (error, OQC_HW_ERROR_GONE);
  g_assert_null (rig->host->open_ftdi (rig->host, ADAPTER_SERIAL, 0, &error));
  assert_hw_error (error, OQC_HW_ERROR_NOT_FOUND);
  rig_assert_rails_on (rig, "logic vcc");

  /* Plugging it in again does not revive the old handle. */
  rig_set_trouble (rig, "adapter-hung", FALSE);
  g_assert_false (rig->port->write (rig->port, BYTES (0x87), &error));
  assert_hw_error (error, OQC_HW_ERROR_GONE);
  reopen (rig);
  rig_power_down (rig);
  rig_assert_violations (rig, "");
}

static void
test_acknowledge (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, NULL, NULL);

  g_assert_true (rig_i2c (rig, BYTES (0x78, 0x80, 0xE3, 0x80, 0xA5)));
  g_assert_cmpuint (rig_count_differences (rig, picture_all_on), ==, 0);
  g_assert_false (rig_i2c (rig, BYTES (0x7A)));
  rig_set_trouble (rig, "module-nack", TRUE);
  g_assert_false (rig_i2c (rig, BYTES (0x78)));
  rig_set_trouble (rig, "module-nack", FALSE);
  rig_set_d (rig, rig->d_pins & ~D_RES);
  g_assert_false (rig_i2c (rig, BYTES (0x78)));
}

static void
test_stuck_switch (void)
{
  g_autoptr (Rig) rig = rig_new (&(OqcVirtualSetup){ TW });

  rig_set_supply (rig);
  rig_logic_on (rig);
  rig_reset (rig);
  rig_set_trouble (rig, "display-switch-stuck-open", TRUE);
  rig_vcc_on (rig);
  g_assert_cmpfloat (rig_measure (rig, C_DISPLAY_VOLTS, "VOLT 10"), <, 2.8);

  rig_set_trouble (rig, "display-switch-stuck-open", FALSE);
  rig_set_trouble (rig, "display-switch-stuck-closed", TRUE);
  rig_set_c (rig, C_LOGIC);
  g_assert_cmpfloat (rig_measure (rig, C_DISPLAY_VOLTS, "VOLT 10"), >, 7.2);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/mpsse/bad-opcodes", test_bad_opcodes);
  g_test_add_func ("/mpsse/shifts", test_shifts);
  g_test_add_func ("/mpsse/pins", test_pins);
  g_test_add_func ("/mpsse/clock-rates", test_clock_rates);
  g_test_add_func ("/mpsse/cut-off-command", test_cut_off_command);
  g_test_add_func ("/usb/latency-timer", test_latency_timer);
  g_test_add_func ("/usb/fifo-stall", test_unread_replies_stall);
  g_test_add_func ("/usb/pins-outlive-the-program", test_pins_outlive_the_program);
  g_test_add_func ("/usb/open-errors", test_open_errors);
  g_test_add_func ("/usb/hung", test_hung);
  g_test_add_func ("/board/acknowledge", test_acknowledge);
  g_test_add_func ("/board/stuck-switch", test_stuck_switch);
  return g_test_run ();
}
