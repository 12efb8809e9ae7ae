/* Each rule is broken once, in a sequence that is otherwise right, and must be all that is
 * reported. That right sequences raise nothing is shown in test-module.c. */
#include "tests/virtual/rig.h"

/* How far the datasheet's power-up has gone when a case begins. */
typedef enum
{
  COLD,
  SUPPLIED,
  LOGIC_UP,
  INITIALISED,
  RUNNING,
} Stage;

typedef struct
{
  const char *name;
  OqcVirtualSetup setup;
  Stage stage;
  void (*act) (Rig *rig);
  const char *kinds;
  const char *detail; /* a part of the first violation's */
} Case;

static void
display_on_early (Rig *rig)
{
  rig_set_c (rig, C_LOGIC | C_DISPLAY);
  rig_wait_ms (rig, 98);
  rig_display_on (rig);
}

static void
display_on_at_low_vcc (Rig *rig)
{
  rig_set (rig, rig->supply, ":SOUR2:VOLT 12");
  rig_wait_ms (rig, 1000);
  rig_vcc_on (rig);
  rig_display_on (rig);
}

static void
open_display_switch (Rig *rig)
{
  rig_set_c (rig, C_LOGIC);
}

static void
display_output_off (Rig *rig)
{
  rig_set (rig, rig->supply, ":OUTP CH2,OFF");
}

static void
hold_in_reset (Rig *rig)
{
  rig_set_d (rig, 0);
}

static void
reset_then_output_off (Rig *rig)
{
  hold_in_reset (rig);
  display_output_off (rig);
}

static void
logic_off_with_vcc_floating (Rig *rig)
{
  hold_in_reset (rig);
  open_display_switch (rig);
  rig_wait_ms (rig, 150);
  rig_set_c (rig, 0);
}

static void
logic_off_with_pump_charged (Rig *rig)
{
  hold_in_reset (rig);
  open_display_switch (rig);
  rig_discharge (rig, C_DISPLAY_VOLTS);
  rig_set_c (rig, 0);
}

static void
logic_off_with_vcc_fed (Rig *rig)
{
  hold_in_reset (rig);
  rig_set_c (rig, C_DISPLAY);
}

/* 22 kohm takes 5 uF from 7.25 V to 2.8 V in about 105 ms. */
static void
logic_off_early (Rig *rig)
{
  hold_in_reset (rig);
  rig_set_c (rig, C_LOGIC | C_DISPLAY_VOLTS);
  rig_wait_ms (rig, 190);
  rig_set_c (rig, 0);
}

static void
command_early (Rig *rig)
{
  rig_set_d (rig, D_TRANSLATOR | D_CS | D_RES);
  rig_wait_ms (rig, 290);
  rig_init (rig);
}

static void
short_reset (Rig *rig)
{
  rig_send (rig, BYTES (0x80, rig->d_pins & ~D_RES, D_OUTPUTS, 0x80, rig->d_pins, D_OUTPUTS));
}

static void
reset_ends_early (Rig *rig)
{
  rig_set_c (rig, C_LOGIC);
  rig_wait_ms (rig, 1);
  rig_set_d (rig, D_TRANSLATOR | D_CS | D_RES);
}

static void
never_reset (Rig *rig)
{
  rig_set_d (rig, D_TRANSLATOR | D_CLOCK | D_DATA | D_RES);
  rig_logic_on (rig);
  rig_init (rig);
}

static void
logic_at_5_volts (Rig *rig)
{
  rig_set (rig, rig->supply, ":SOUR1:VOLT 5");
}

static void
display_at_7_volts (Rig *rig)
{
  rig_set (rig, rig->supply, ":SOUR2:VOLT 7.25");
}

static void
default_limit (Rig *rig)
{
  rig_set (rig, rig->supply, ":SOUR1:VOLT 2.8;:OUTP CH1,ON");
  rig_logic_on (rig);
}

static void
display_at_0_volts (Rig *rig)
{
  hold_in_reset (rig);
  rig_set (rig, rig->supply, ":SOUR2:VOLT 0");
}

static void
enable_pump (Rig *rig)
{
  rig_command (rig, BYTES (0x8D, 0x14));
}

static void
range_change_in_logic_rail (Rig *rig)
{
  rig_set (rig, rig->meter, "CONF:CURR 0.1");
  rig_set_c (rig, rig->c_pins | C_LOGIC_AMPS);
  rig_wait_ms (rig, 5);
  rig_set (rig, rig->meter, "CONF:CURR 1e-3");
}

static void
lit_on_microamp_range (Rig *rig)
{
  rig_show (rig, picture_all_on);
  rig_measure (rig, C_DISPLAY_AMPS, "CURR 1e-4");
}

static void
translator_on (Rig *rig)
{
  rig_set_d (rig, D_TRANSLATOR | D_CS);
}

static void
logic_off_under_signals (Rig *rig)
{
  rig_set_c (rig, 0);
}

static void
spi_at_7_5_mhz (Rig *rig)
{
  rig_send (rig, BYTES (0x86, 3, 0));
  rig_command (rig, BYTES (0xAE));
}

static void
spi_on_the_wrong_edge (Rig *rig)
{
  rig_send (rig, BYTES (0x80, rig->d_pins & ~D_CS, D_OUTPUTS, 0x12, 3, 0xA0));
}

static void
i2c_at_408_khz (Rig *rig)
{
  rig_send (rig, BYTES (0x86, 48, 0));
  rig_i2c (rig, BYTES (0x78));
}

static void
i2c_without_three_phase (Rig *rig)
{
  rig_send (rig, BYTES (0x8D, 0x86, 99, 0));
  rig_i2c (rig, BYTES (0x78));
}

static void
i2c_hasty_start (Rig *rig)
{
  rig_send (rig, BYTES (0x80, rig->d_pins & ~D_DATA, D_OUTPUTS, 0x80,
                        rig->d_pins & ~(D_DATA | D_CLOCK), D_OUTPUTS));
}

static void
i2c_push_pull (Rig *rig)
{
  rig_send (rig, BYTES (0x9E, 0, 0));
  rig_i2c (rig, BYTES (0x78));
}

static void
unknown_opcode (Rig *rig)
{
  rig_command (rig, BYTES (0xF1));
}

static void
multiplex_too_low (Rig *rig)
{
  rig_command (rig, BYTES (0xA8, 0x05));
}

static void
window_in_page_mode (Rig *rig)
{
  rig_command (rig, BYTES (0x21, 0, 95));
}

static void
short_grey_table (Rig *rig)
{
  rig_command (rig, BYTES (0xB8, 1, 2, 3, 4, 5, 6, 7, 8));
  rig_data (rig, BYTES (0));
}

static void
bad_control_byte (Rig *rig)
{
  rig_i2c (rig, BYTES (0x78, 0x01));
}

static void
swap_relays_at_once (Rig *rig)
{
  rig_set_c (rig, C_LOGIC_VOLTS);
  rig_wait_ms (rig, 5);
  rig_set_c (rig, C_DISPLAY_VOLTS);
}

static void
opcodes_in_bit_bang_mode (Rig *rig)
{
  g_assert_true (rig->port->set_bitmode (rig->port, D_OUTPUTS, 1, NULL));
  rig_send (rig, BYTES (0x80, D_TRANSLATOR));
}

static void
opcodes_to_the_uart (Rig *rig)
{
  g_assert_true (rig->port->set_bitmode (rig->port, 0, 0, NULL));
  rig_send (rig, BYTES (0x80, D_TRANSLATOR));
}

static void
swap_module (Rig *rig)
{
  g_assert_true (oqc_virtual_bench_seat (rig->bench, NULL, 2, NULL));
}

static void
swap_module_while_charged (Rig *rig)
{
  rig_set_c (rig, 0);
  swap_module (rig);
}

static void
io_first (Rig *rig)
{
  rig_set_c (rig, C_IO);
}

static void
io_at_3_volts (Rig *rig)
{
  rig_set (rig, rig->supply, ":SOUR3:VOLT 3");
}

static void
logic_off_with_io_charged (Rig *rig)
{
  rig_set_c (rig, C_LOGIC_VOLTS);
  rig_wait_ms (rig, 100);
}

static void
vcc_without_io (Rig *rig)
{
  rig_set_c (rig, C_LOGIC);
  rig_wait_ms (rig, 5);
  rig_vcc_on (rig);
}

static void
signals_without_io (Rig *rig)
{
  rig_set_c (rig, C_LOGIC);
  rig_wait_ms (rig, 5);
  rig_reset (rig);
}

static void
io_off_with_vcc_fed (Rig *rig)
{
  hold_in_reset (rig);
  rig_set_c (rig, C_LOGIC | C_DISPLAY);
}

static void
display_on_after_190_ms (Rig *rig)
{
  rig_set_c (rig, rig->c_pins | C_DISPLAY);
  rig_wait_ms (rig, 190);
  rig_display_on (rig);
}

static void
display_at_16_volts (Rig *rig)
{
  rig_set (rig, rig->supply, ":SOUR2:VOLT 16");
}

static void
wake_in_haste (Rig *rig)
{
  rig_sleep (rig);
  rig_command (rig, BYTES (0xAB, 0x01));
  rig_display_on (rig);
}

static void
vcc_with_the_end_of_reset (Rig *rig)
{
  rig_send (rig,
            BYTES (0x80, D_TRANSLATOR | D_CS | D_RES, D_OUTPUTS, 0x82, C_LOGIC | C_DISPLAY, 0xFF));
}

static void
reset_after_15_ms (Rig *rig)
{
  rig_set_c (rig, C_LOGIC);
  rig_wait_ms (rig, 15);
  rig_reset (rig);
}

/* clang-format off */
static const Case cases[] = {
  { "vcc-first", { TW }, SUPPLIED, rig_vcc_on, "vcc-without-logic" },
  { "vcc-in-reset", { RB }, LOGIC_UP, rig_vcc_on, "vcc-before-reset" },
  { "on-without-vcc", { TW }, INITIALISED, rig_display_on, "display-on-before-vcc" },
  { "on-at-low-vcc", { RB }, INITIALISED, display_on_at_low_vcc, "display-on-before-vcc" },
  { "on-early", { RB }, INITIALISED, display_on_early, "display-on-delay" },
  { "switch-off-lit", { TW }, RUNNING, open_display_switch, "vcc-off-while-display-on" },
  { "output-off-lit", { RB }, RUNNING, display_output_off, "vcc-off-while-display-on" },
  { "output-off-in-reset", { RB }, RUNNING, reset_then_output_off, "" },
  { "vcc-floating", { RB }, RUNNING, logic_off_with_vcc_floating, "logic-off-before-vcc" },
  { "vcc-fed", { TW }, RUNNING, logic_off_with_vcc_fed, "logic-off-before-vcc" },
  { "pump-charged", { TW, NULL, "pump" }, RUNNING, logic_off_with_pump_charged,
    "logic-off-before-vcc", "pump" },
  { "logic-off-early", { TW }, RUNNING, logic_off_early, "logic-off-delay" },
  { "command-early", { RB }, LOGIC_UP, command_early, "first-command-delay" },
  { "short-reset", { TW }, INITIALISED, short_reset, "reset-width" },
  { "reset-ends-early", { RB }, SUPPLIED, reset_ends_early, "reset-timing" },
  { "never-reset", { TW }, SUPPLIED, never_reset, "signal-into-unpowered reset-timing" },
  { "logic-too-high", { TW }, LOGIC_UP, logic_at_5_volts, "absolute-maximum", "VDD" },
  { "vbat-too-high", { TW, NULL, "pump" }, RUNNING, display_at_7_volts, "absolute-maximum",
    "4.30 V" },
  { "default-limit", { TW }, COLD, default_limit, "current-limit", "3.000 A" },
  { "pulled-down", { RB, .supply_pulls_down = TRUE }, RUNNING, reset_then_output_off,
    "power-pin-grounded" },
  { "set-to-zero", { TW }, RUNNING, display_at_0_volts, "power-pin-grounded" },
  { "pump-on-external", { TW }, RUNNING, enable_pump, "pump-with-external-vcc" },
  { "range-change", { TW }, RUNNING, range_change_in_logic_rail,
    "brown-out vcc-without-logic signal-into-unpowered", "VDD" },
  { "low-range", { RB }, RUNNING, lit_on_microamp_range, "brown-out", "VCC" },
  { "signals-first", { RB }, SUPPLIED, translator_on, "signal-into-unpowered" },
  { "signals-last", { RB }, INITIALISED, logic_off_under_signals, "signal-into-unpowered" },
  { "spi-fast", { RB }, INITIALISED, spi_at_7_5_mhz, "bus-timing", "clock period" },
  { "spi-edge", { RB }, INITIALISED, spi_on_the_wrong_edge, "bus-timing", "data set-up" },
  { "i2c-fast", { TW }, INITIALISED, i2c_at_408_khz, "bus-timing", "clock period" },
  { "i2c-two-phase", { TW }, INITIALISED, i2c_without_three_phase, "bus-timing", "data hold" },
  { "i2c-start", { TW }, INITIALISED, i2c_hasty_start, "bus-timing", "START hold" },
  { "i2c-start-slow-pins", { TW, .pin_command_ns = 600 }, INITIALISED, i2c_hasty_start, "" },
  { "i2c-push-pull", { TW }, INITIALISED, i2c_push_pull, "bus-contention" },
  { "ssd1306-opcode", { TW }, INITIALISED, unknown_opcode, "undefined-command", "F1" },
  { "ssd1327-opcode", { RB }, INITIALISED, unknown_opcode, "undefined-command", "F1" },
  { "argument", { RB }, INITIALISED, multiplex_too_low, "undefined-command", "A8 05" },
  { "addressing", { TW }, INITIALISED, window_in_page_mode, "undefined-command" },
  { "short-table", { RB }, INITIALISED, short_grey_table, "undefined-command" },
  { "control-byte", { TW }, INITIALISED, bad_control_byte, "undefined-command" },
  { "relays-overlap", { TW }, COLD, swap_relays_at_once, "two-relays",
    "logic voltage and display voltage" },
  { "bit-bang", { RB }, COLD, opcodes_in_bit_bang_mode, "not-in-mpsse-mode" },
  { "uart", { RB }, COLD, opcodes_to_the_uart, "" },
  { "hot-swap", { TW }, LOGIC_UP, swap_module, "swapped-while-powered" },
  { "charged-swap", { TW }, LOGIC_UP, swap_module_while_charged, "swapped-while-powered" },
  { "io-first", { AOC }, SUPPLIED, io_first, "io-above-logic" },
  { "io-too-high", { AOC }, LOGIC_UP, io_at_3_volts, "io-above-logic" },
  { "io-left-charged", { AOC }, LOGIC_UP, logic_off_with_io_charged, "io-above-logic" },
  { "vcc-without-io", { AOC }, SUPPLIED, vcc_without_io, "vcc-without-logic", "VDDIO" },
  { "signals-without-io", { AOC }, SUPPLIED, signals_without_io, "signal-into-unpowered" },
  { "io-off-first", { AOC }, RUNNING, io_off_with_vcc_fed, "logic-off-before-vcc", "VDDIO" },
  { "colour-on-early", { AOC }, INITIALISED, display_on_after_190_ms, "display-on-delay" },
  { "colour-vcc-too-high", { AOC }, RUNNING, display_at_16_volts, "absolute-maximum", "15.00 V" },
  { "regulator-not-ready", { AOC }, RUNNING, wake_in_haste, "first-command-delay", "AB 01" },
  { "vcc-just-after-reset", { RGS }, LOGIC_UP, vcc_with_the_end_of_reset, "vcc-before-reset",
    "wait 100 us" },
  { "ssd1315-reset-early", { N042 }, SUPPLIED, reset_after_15_ms, "reset-timing" },
};
/* clang-format on */

static void
test_case (gconstpointer data)
{
  const Case *each = data;
  g_autoptr (Rig) rig = rig_new (&each->setup);

  if (each->stage >= SUPPLIED)
    rig_set_supply (rig);
  if (each->stage >= LOGIC_UP)
    rig_logic_on (rig);
  if (each->stage >= INITIALISED)
    {
      rig_reset (rig);
      rig_init (rig);
    }
  if (each->stage >= RUNNING)
    {
      rig_vcc_on (rig);
      rig_display_on (rig);
    }
  rig_assert_violations (rig, "");

  each->act (rig);
  rig_wait_ms (rig, 50);
  rig_assert_violations (rig, each->kinds);
  if (each->detail != NULL)
    rig_assert_first_detail (rig, each->detail);
}

static void
test_brown_out_loses_the_state (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);

  rig_show (rig, picture_all_on);
  range_change_in_logic_rail (rig);
  rig_wait_ms (rig, 1000);
  g_assert_cmpuint (rig_count_differences (rig, picture_all_off), ==, 0);
}

static void
test_a_flood_hides_nothing (void)
{
  g_autoptr (Rig) rig = rig_new_running (RB, NULL, NULL);

  rig_send (rig, BYTES (0x86, 3, 0));
  rig_show (rig, picture_all_on);
  open_display_switch (rig);
  g_assert_cmpuint (oqc_virtual_bench_get_violations (rig->bench)->len, <, 20);
  rig_assert_violations (rig, "bus-timing vcc-off-while-display-on");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_strconcat ("/violation/", cases[i].name, NULL);

      g_test_add_data_func (path, &cases[i], test_case);
    }
  g_test_add_func ("/brown-out-loses-state", test_brown_out_loses_the_state);
  g_test_add_func ("/flood", test_a_flood_hides_nothing);
  return g_test_run ();
}
