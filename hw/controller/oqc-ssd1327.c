#include "hw/adapter/oqc-bus.h"
#include "hw/controller/oqc-controller.h"

static const OqcOpcodeRange opcodes[] = {
  { 0x15, 0x15, 2 }, { 0x26, 0x27, 7 }, { 0x2E, 0x2F, 0 },  { 0x75, 0x75, 2 }, { 0x81, 0x81, 1 },
  { 0x84, 0x86, 0 }, { 0xA0, 0xA2, 1 }, { 0xA4, 0xA7, 0 },  { 0xA8, 0xA8, 1 }, { 0xAB, 0xAB, 1 },
  { 0xAE, 0xAF, 0 }, { 0xB1, 0xB1, 1 }, { 0xB2, 0xB2, 0 },  { 0xB3, 0xB3, 1 }, { 0xB5, 0xB6, 1 },
  { 0xB9, 0xB9, 0 }, { 0xBB, 0xBB, 0 }, { 0xB8, 0xB8, 15 }, { 0xBC, 0xBC, 1 }, { 0xBE, 0xBE, 1 },
  { 0xD5, 0xD5, 1 }, { 0xFD, 0xFD, 1 },
};

static gboolean
defines (const OqcCommandBytes *command, const OqcRegisters *registers)
{
  const guint8 *values = command->arguments;

  switch (command->opcode)
    {
    case 0x15:
      return values[0] <= values[1] && values[1] <= 0x3F;
    case 0x75:
      return values[0] <= values[1] && values[1] <= 0x7F;
    case 0x26 ... 0x27:
      return !registers->scrolling && values[0] == 0 && values[1] <= values[3] && values[2] <= 7
             && values[3] <= 0x7F && values[4] <= values[5] && values[5] <= 0x3F && values[6] == 0;
    case 0xA0:
      return (values[0] & ~0x57) == 0;
    case 0xA1 ... 0xA2:
      return values[0] <= 0x7F;
    case 0xA8:
      return values[0] >= 0x0F && values[0] <= 0x7F;
    case 0xAB:
      return values[0] <= 1;
    case 0xB1:
      return (values[0] & 0xF0) != 0 && (values[0] & 0x0F) != 0;
    case 0xB5:
      return values[0] <= 3;
    case 0xB6:
      return values[0] >= 1 && values[0] <= 0x0F;
    case 0xB8:
      return oqc_controller_arguments_rise (command, 0x3F)
             && values[14] > (registers->phases >> 4) + (registers->phases & 0x0F);
    case 0xBC:
      /* 10 is from a module's datasheet. */
      return values[0] <= 0x10;
    case 0xBE:
      return values[0] <= 7;
    case 0xD5:
      return (values[0] & ~0x03) == 0x60;
    case 0xFD:
      return values[0] == 0x12 || values[0] == 0x16;
    default:
      return TRUE;
    }
}

#define REMAP_MIRROR 0x01
#define REMAP_SWAP_NIBBLES 0x02

/* A byte is two pixels of a row. The first is in the high nibble if either the columns are mirrored
 * or the nibbles swapped, and in the low one with both or neither. */
static GByteArray *
pack (const OqcWindow *window, guint8 remap, const OqcFrame *frame)
{
  guint length = window->format.width / 2 * window->format.height;
  GByteArray *bytes = g_byte_array_set_size (g_byte_array_new (), length);
  const guint8 *pair = oqc_frame_get_levels (frame);
  guint high = !(remap & REMAP_MIRROR) == !(remap & REMAP_SWAP_NIBBLES) ? 1 : 0;

  for (guint i = 0; i < length; i++, pair += 2)
    bytes->data[i] = pair[high] << 4 | pair[1 - high];
  return bytes;
}

static void
address_window (OqcBus *bus, const OqcWindow *window)
{
  guint first = window->first_column / 2;
  const guint8 bytes[] = { 0x15,
                           first,
                           first + window->format.width / 2 - 1,
                           0x75,
                           window->first_row,
                           window->first_row + window->format.height - 1 };

  oqc_bus_write_commands (bus, bytes, sizeof bytes);
}

static void
write_frame (OqcBus *bus, const OqcWindow *window, guint8 remap, const OqcFrame *frame)
{
  g_autoptr (GByteArray) bytes = pack (window, remap, frame);

  address_window (bus, window);
  oqc_bus_write_data (bus, bytes->data, bytes->len);
}

static gboolean
compare_ram (OqcBus *bus, const OqcWindow *window, guint8 remap, const OqcFrame *frame,
             guint *out_n_wrong, GError **error)
{
  g_autoptr (GByteArray) bytes = pack (window, remap, frame);

  address_window (bus, window);
  return oqc_controller_compare_bytes (bus, bytes, 0xFF, out_n_wrong, error);
}

const OqcController oqc_ssd1327 = {
  .name = "SSD1327",
  .ram = { .width = 128, .height = 128, .depth = 4, .channels = 1 },
  .column_step = 2,
  .row_step = 1,
  .max_clock_hz = { [OQC_BUS_I2C] = 400e3,
                    [OQC_BUS_SPI4] = 6.25e6,
                    [OQC_BUS_8080] = 1 / 300e-9,
                    [OQC_BUS_6800] = 1 / 300e-9 },
  .logic_absolute_max_v = 4,
  .vcc_absolute_max_v = 19,
  .logic_to_reset_ns = 1 * OQC_MS,
  .reset_pulse_ns = 100 * OQC_US,
  .logic_to_command_ns = 300 * OQC_MS,
  .display_rail_to_light_ns = 100 * OQC_MS,
  .opcodes = opcodes,
  .n_opcodes = G_N_ELEMENTS (opcodes),
  .after_reset = { .contrast = 0x7F, .phases = 0x74 },
  .contrast_opcode = 0x81,
  .max_contrast = 0xFF,
  .stop_scrolling = 0x2E,
  .defines = defines,
  .write_frame = write_frame,
  .compare_ram = compare_ram,
};
