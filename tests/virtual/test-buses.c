/* Every module on every bus, and the rules of the 3-wire and parallel buses. */
#include "tests/virtual/rig.h"

#include <string.h>

/* Pin commands, for a module that is out of reset. */
#define D(pins) 0x80, D_TRANSLATOR | D_RES | (pins), D_OUTPUTS | D_DIRECTION
#define D2(pins) D (pins), D (pins)
#define C(byte) 0x82, byte, 0xFF
#define C_INPUT 0x82, 0, 0
#define PIXEL_8080 C (0), D (WRITE | D_DC), D (IDLE | D_DC)
#define I2C_BYTE(byte) 0x11, 0, 0, byte, D (D_DATA), 0x22, 0

enum
{
  IDLE = D_WR | D_RD, /* of an 8080 bus */
  WRITE = D_RD,
  PIXELS = D_DC | D_DIRECTION,
  NO_OP = 0xA4,
};

static const OqcVirtualSetup *const sockets[] = {
  &(const OqcVirtualSetup){ TW, "i2c", "external" },
  &(const OqcVirtualSetup){ TW, "i2c", "pump" },
  &(const OqcVirtualSetup){ N042, "i2c", "external" },
  &(const OqcVirtualSetup){ N042, "i2c", "pump" },
  &(const OqcVirtualSetup){ N042, "spi4", "external" },
  &(const OqcVirtualSetup){ N042, "spi4", "pump" },
  &(const OqcVirtualSetup){ RB, "i2c" },
  &(const OqcVirtualSetup){ RB, "spi4" },
  &(const OqcVirtualSetup){ RB, "8080" },
  &(const OqcVirtualSetup){ RB, "6800" },
  &(const OqcVirtualSetup){ RGS, "i2c" },
  &(const OqcVirtualSetup){ RGS, "spi4" },
  &(const OqcVirtualSetup){ RGS, "8080" },
  &(const OqcVirtualSetup){ RGS, "6800" },
  &(const OqcVirtualSetup){ AOC, "spi3" },
  &(const OqcVirtualSetup){ AOC, "spi4" },
  &(const OqcVirtualSetup){ AOC, "8080" },
  &(const OqcVirtualSetup){ AOC, "6800" },
};

static void
test_picture (gconstpointer setup)
{
  g_autoptr (Rig) rig = rig_new (setup);

  rig_power_up (rig);
  rig_show (rig, picture_scatter);
  g_assert_cmpuint (rig_count_differences (rig, picture_scatter), ==, 0);
  rig_power_down (rig);
  rig_assert_violations (rig, "");
}

/* Returns: how many bits of a full picture read back as 0. */
static guint
count_lost_bits (const OqcVirtualSetup *setup, const char *fault)
{
  g_autoptr (Rig) rig = rig_new_faulty (setup, fault);
  gsize length = rig->width * rig->height * (rig_is (rig, AOC) ? 4 : 1) / 2;
  g_autofree guint8 *bytes = g_malloc (1 + length);
  guint count = 0;

  /* A whole picture brings the pointer back to its start. */
  rig_show (rig, picture_all_on);
  if (rig_is (rig, AOC))
    rig_command (rig, BYTES (0x5D));
  rig_read (rig, bytes, 1 + length);
  rig_assert_violations (rig, "");

  g_assert_cmphex (bytes[0], !=, 0xFF);
  for (gsize i = 1; i <= length; i++)
    for (guint bit = 0; bit < 8; bit++)
      count += !(bytes[i] >> bit & 1);
  return count;
}

static void
test_read_back (gconstpointer setup)
{
  g_assert_cmpuint (count_lost_bits (setup, NULL), ==, 0);
  g_assert_cmpuint (count_lost_bits (setup, "ram-bit"), ==, 1);
}

typedef struct
{
  const char *name;
  OqcVirtualSetup setup;
  const char *kinds, *detail;
  const guint8 *bytes;
  gsize length;
} Case;

#define TIMING "bus-timing"
#define CONTENTION "bus-contention"
#define PINS_AT(ns) .pin_command_ns = (ns)

/* clang-format off */
static const Case cases[] = {
  { "8080-at-its-limits", { RB, "8080", PINS_AT (100) }, "", NULL,
    BYTES (C (NO_OP), D (WRITE), D2 (IDLE), D (WRITE), D (IDLE), D (IDLE | D_CS)) },
  { "8080-cycle", { RB, "8080", PINS_AT (99) }, TIMING, "cycle time",
    BYTES (C (NO_OP), D (WRITE), D2 (IDLE), D (WRITE), D (IDLE)) },
  { "8080-write-pulse", { RB, "8080", PINS_AT (59) }, TIMING, "write pulse",
    BYTES (C (NO_OP), D (WRITE), D (IDLE)) },
  { "8080-pause", { RB, "8080", PINS_AT (59) }, TIMING, "pause",
    BYTES (C (NO_OP), D2 (WRITE), D2 (WRITE), D2 (WRITE), D (IDLE), D (WRITE)) },
  { "8080-address-set-up", { RB, "8080" }, TIMING, "needs at least 18 ns",
    BYTES (D (WRITE | D_DC), D (IDLE | D_DC)) },
  { "8080-address-moves", { RB, "8080" }, TIMING, "during a strobe",
    BYTES (D (WRITE), D (WRITE | D_DC), D (IDLE | D_DC)) },
  { "8080-data-set-up", { RB, "8080", PINS_AT (39) }, TIMING, "data set-up",
    BYTES (D (WRITE), C (NO_OP), D (IDLE)) },
  { "8080-data-hold", { RB, "8080", PINS_AT (19) }, TIMING, "data hold",
    BYTES (C (NO_OP), D2 (WRITE), D2 (WRITE), D (IDLE), C (0)) },
  { "8080-cs-hold", { RB, "8080" }, TIMING, "CS# hold",
    BYTES (C (NO_OP), D (WRITE), D (IDLE | D_CS)) },
  { "8080-read-pulse", { RB, "8080", PINS_AT (149) }, TIMING, "read pulse",
    BYTES (C_INPUT, D (IDLE | PIXELS), D (D_WR | PIXELS), D (IDLE | PIXELS)) },
  { "8080-read-early", { RB, "8080", PINS_AT (139) }, TIMING, "read data",
    BYTES (C_INPUT, D (IDLE | PIXELS), D (D_WR | PIXELS), 0x83) },
  { "8080-both-strobes", { RB, "8080" }, CONTENTION, "together",
    BYTES (C_INPUT, D (IDLE | D_DIRECTION), D (D_DIRECTION)) },
  { "read-against-translator", { RB, "8080" }, CONTENTION, "translator drove",
    BYTES (C_INPUT, D (D_WR)) },
  { "turn-round-early", { RB, "8080" }, CONTENTION, "70 ns",
    BYTES (C_INPUT, D (IDLE | PIXELS), D (D_WR | PIXELS), D (IDLE | D_DC)) },
  { "adapter-against-translator", { RB, "8080" }, CONTENTION, "inputs first",
    BYTES (C (0), D (IDLE | D_DIRECTION)) },
  { "6800-address-set-up", { AOC, "6800" }, TIMING, "needs at least 24 ns",
    BYTES (C_INPUT, D (D_DIRECTION), D (D_DIRECTION | D_WR | D_RD)) },
  { "6800-read-cycle", { AOC, "6800" }, TIMING, "needs at least 320 ns",
    BYTES (C_INPUT, D (D_DIRECTION | D_WR), D (D_DIRECTION | D_WR | D_RD), D (D_DIRECTION | D_WR),
           D (D_DIRECTION | D_WR | D_RD)) },
  { "spi3-period", { AOC, "spi3" }, TIMING, "needs at least 220 ns",
    BYTES (0x86, 5, 0, D (0), 0x11, 0, 0, 0) },
  { "spi3-drops-eight-bits", { AOC, "spi3" }, "", NULL,
    BYTES (D (0), 0x11, 0, 0, 0, D (D_CS), D (0), 0x11, 0, 0, NO_OP >> 1, 0x13, 0, 0) },
  { "spi3-packed", { AOC, "spi3" }, "undefined-command", "command F1:",
    BYTES (D (0), 0x11, 2, 0, NO_OP >> 1, 0xF1 >> 2, 0x40) },
  /* These three are for the bench's short cuts to miss. */
  { "8080-hasty-pixels", { AOC, "8080", PINS_AT (99) }, TIMING, "cycle time",
    BYTES (C (0x5C), D (WRITE), D2 (IDLE), D2 (IDLE | D_DC), PIXEL_8080, PIXEL_8080, PIXEL_8080,
           PIXEL_8080, PIXEL_8080) },
  { "spi4-run-of-commands", { AOC, "spi4" }, "undefined-command", "command F1:",
    BYTES (D (0), 0x11, 7, 0, NO_OP, NO_OP, NO_OP, NO_OP, NO_OP, 0xF1, NO_OP, NO_OP) },
  { "i2c-hasty-pixels", { TW, "i2c", PINS_AT (1000) }, TIMING, "clock period",
    BYTES (D (D_CLOCK), D2 (0), I2C_BYTE (0x78), I2C_BYTE (0x40), 0x86, 48, 0, D (D_DATA),
           I2C_BYTE (0)) },
  { "ssd1315-period", { N042, "spi4" }, TIMING, "needs at least 300 ns",
    BYTES (0x86, 7, 0, D (0), 0x11, 0, 0, NO_OP) },
};
/* clang-format on */

static void
test_case (gconstpointer data)
{
  const Case *each = data;
  g_autoptr (Rig) rig = rig_new (&each->setup);

  rig_set_supply (rig);
  rig_logic_on (rig);
  rig_reset (rig);
  rig_send (rig, each->bytes, each->length);
  rig_wait_ms (rig, 1);
  rig_assert_violations (rig, each->kinds);
  if (each->detail != NULL)
    rig_assert_first_detail (rig, each->detail);
}

/* One shift, of pixels with a display-off at each place among eight words in turn. */
static void
test_command_amid_pixels (void)
{
  for (guint place = 24; place < 32; place++)
    {
      g_autoptr (Rig) rig = rig_new_faulty (&(OqcVirtualSetup){ AOC, "spi3" }, NULL);
      guint8 packed[54] = { 0 };

      for (guint bit = 0; bit < 8 * sizeof packed; bit++)
        {
          guint word = bit / 9 < place ? 0x1FF : bit / 9 == place ? 0x0AE : 0x0E3;

          packed[bit / 8] |= (word >> (8 - bit % 9) & 1) << (7 - bit % 8);
        }
      rig_show (rig, picture_all_on);
      g_assert_cmpuint (rig_count_differences (rig, picture_all_on), ==, 0);
      rig_send (rig, BYTES (0x80, rig->d_pins & ~D_CS, D_OUTPUTS, 0x11, sizeof packed - 1, 0));
      rig_send (rig, packed, sizeof packed);
      rig_set_d (rig, rig->d_pins);
      g_assert_cmpuint (rig_count_differences (rig, picture_all_off), ==, 0);
      rig_assert_violations (rig, "");
    }
}

/* After it, AAAA arrives as 5555, so the glass has that colour throughout. */
static void
test_stray_clock (void)
{
  g_autoptr (Rig) rig = rig_new_faulty (&(OqcVirtualSetup){ AOC, "spi4" }, NULL);
  guint8 pixels[128 * 96 * 2];

  rig_show_colour (rig, picture_all_on, 0x5555);

  double expected = rig_get_luminance (rig);

  rig_show (rig, picture_all_off);
  memset (pixels, 0xAA, sizeof pixels);
  rig_send (rig, BYTES (0x80, (rig->d_pins & ~D_CS) | D_DC, D_OUTPUTS, 0x13, 0, 0, 0x11,
                        (sizeof pixels - 1) & 0xFF, (sizeof pixels - 1) >> 8));
  rig_send (rig, pixels, sizeof pixels);
  rig_set_d (rig, rig->d_pins);
  assert_near (rig_get_luminance (rig), expected, 0.001);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      const OqcVirtualSetup *each = sockets[i];
      g_autofree char *picture =
          g_strjoin ("/", "/picture", each->module, each->bus, each->supply, NULL);
      g_autofree char *read_back = g_strjoin ("/", "/read-back", each->module, each->bus, NULL);

      g_test_add_data_func (picture, each, test_picture);
      if (g_ascii_isdigit (each->bus[0]))
        g_test_add_data_func (read_back, each, test_read_back);
    }
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_strconcat ("/rule/", cases[i].name, NULL);

      g_test_add_data_func (path, &cases[i], test_case);
    }
  g_test_add_func ("/spi3/command-amid-pixels", test_command_amid_pixels);
  g_test_add_func ("/spi4/stray-clock", test_stray_clock);
  return g_test_run ();
}
