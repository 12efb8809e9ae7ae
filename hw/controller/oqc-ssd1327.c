#include "hw/adapter/oqc-bus.h"
#include "hw/controller/oqc-controller.h"

static const OqcOpcodeRange opcodes[] = {
  { 0x15, 0x15, 2 }, { 0x26, 0x27, 7 }, { 0x2E, 0x2F, 0 },  { 0x75, 0x75, 2 }, { 0x81, 0x81, 1 },
  { 0x84, 0x86, 0 }, { 0xA0, 0xA2, 1 }, { 0xA4, 0xA7, 0 },  { 0xA8, 0xA8, 1 }, { 0xAB, 0xAB, 1 },
  { 0xAE, 0xAF, 0 }, { 0xB1, 0xB1, 1 }, { 0xB2, 0xB2, 0 },  { 0xB3, 0xB3, 1 }, { 0xB5, 0xB6, 1 },
  { 0xB9, 0xB9, 0 }, { 0xBB, 0xBB, 0 }, { 0xB8, 0xB8, 15 }, { 0xBC, 0xBC, 1 }, { 0xBE, 0xBE, 1 },
  { 0xD5, 0xD5, 1 }, { 0xFD, 0xFD, 1 },
};

/* A byte is two pixels of a row. The left one is in the high nibble under both remap settings
 * that give a whole picture, A0 51 and A0 42. */
static void
write_frame (OqcBus *bus, const OqcWindow *window, const OqcFrame *frame)
{
  guint pairs = window->format.width / 2;
  guint first = window->first_column / 2;
  gsize length = (gsize) pairs * window->format.height;
  const guint8 address[] = { 0x15, first, first + pairs - 1, 0x75, 0, window->format.height - 1 };
  g_autofree guint8 *pixels = g_malloc (length);

  for (guint y = 0; y < window->format.height; y++)
    for (guint pair = 0; pair < pairs; pair++)
      pixels[y * pairs + pair] =
          oqc_frame_get (frame, 2 * pair, y, 0) << 4 | oqc_frame_get (frame, 2 * pair + 1, y, 0);
  oqc_bus_write_commands (bus, address, sizeof address);
  oqc_bus_write_pixels (bus, pixels, length);
}

const OqcController oqc_ssd1327 = {
  .name = "SSD1327",
  .ram = { .width = 128, .height = 128, .depth = 4, .channels = 1 },
  .column_step = 2,
  .row_step = 1,
  .max_clock_hz = { [OQC_BUS_I2C] = 400e3, [OQC_BUS_SPI4] = 6.25e6 },
  .logic_absolute_max_v = 4,
  .vcc_absolute_max_v = 19,
  .logic_to_reset_ns = 1 * OQC_MS,
  .reset_pulse_ns = 100 * OQC_US,
  .logic_to_command_ns = 300 * OQC_MS,
  .opcodes = opcodes,
  .n_opcodes = G_N_ELEMENTS (opcodes),
  .write_frame = write_frame,
};
