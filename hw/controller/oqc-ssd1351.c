#include "hw/adapter/oqc-bus.h"
#include "hw/controller/oqc-controller.h"

#define REMAP_RED_FIRST 0x04
#define REMAP_262K 0x80
#define WRITE_RAM 0x5C
#define READ_RAM 0x5D

static const OqcOpcodeRange opcodes[] = {
  { 0x15, 0x15, 2 }, { 0x5C, 0x5D, 0 }, { 0x75, 0x75, 2 }, { 0x96, 0x96, 5 }, { 0x9E, 0x9F, 0 },
  { 0xA0, 0xA2, 1 }, { 0xA4, 0xA7, 0 }, { 0xAB, 0xAB, 1 }, { 0xAD, 0xB0, 0 }, { 0xB1, 0xB1, 1 },
  { 0xB2, 0xB2, 3 }, { 0xB3, 0xB3, 1 }, { 0xB4, 0xB4, 3 }, { 0xB5, 0xB6, 1 }, { 0xB8, 0xB8, 63 },
  { 0xB9, 0xB9, 0 }, { 0xBB, 0xBB, 1 }, { 0xBE, 0xBE, 1 }, { 0xC1, 0xC1, 3 }, { 0xC7, 0xC7, 1 },
  { 0xCA, 0xCA, 1 }, { 0xD1, 0xD1, 0 }, { 0xE3, 0xE3, 0 }, { 0xFD, 0xFD, 1 },
};

static gboolean
defines (const OqcCommandBytes *command, const OqcRegisters *registers)
{
  const guint8 *values = command->arguments;

  switch (command->opcode)
    {
    case 0x15:
    case 0x75:
      return values[0] <= values[1] && values[1] <= 0x7F;
    case 0x96:
      return !registers->scrolling && values[1] <= 0x7F && values[1] + values[2] <= 128
             && values[3] == 0 && values[4] <= 3;
    /* The values of A0 and AB that are left out are for wider buses than the modules have. */
    case 0xA0:
      return (values[0] & 0x08) == 0 && values[0] >> 6 != 3;
    case 0xAB:
      return values[0] <= 1;
    case 0xA1 ... 0xA2:
      return values[0] <= 0x7F;
    case 0xB1:
      return (values[0] & 0x0F) >= 2 && values[0] >> 4 >= 3;
    case 0xB2:
      return (values[0] == 0 || values[0] == 0xA4) && values[1] == 0 && values[2] == 0;
    case 0xB3:
      return (values[0] & 0x0F) <= 10;
    case 0xB4:
      return values[0] == 0xA0 && values[1] == 0xB5 && values[2] == 0x55;
    case 0xB5:
    case 0xC7:
      return values[0] <= 0x0F;
    case 0xB6:
      return values[0] >= 1 && values[0] <= 0x0F;
    case 0xB8:
      return oqc_controller_arguments_rise (command, 180);
    case 0xBB:
      return values[0] <= 0x1F;
    case 0xBE:
      return values[0] <= 7;
    case 0xCA:
      return values[0] >= 0x0F && values[0] <= 0x7F;
    case 0xFD:
      return values[0] == 0x12 || values[0] == 0x16 || values[0] == 0xB0 || values[0] == 0xB1;
    default:
      return TRUE;
    }
}

/* Three bytes of six bits with 262k colours; else five, six and five bits in two bytes. */
static GByteArray *
pack (const OqcWindow *window, guint8 remap, const OqcFrame *frame)
{
  guint n_pixels = window->format.width * window->format.height;
  GByteArray *bytes =
      g_byte_array_set_size (g_byte_array_new (), n_pixels * (remap & REMAP_262K ? 3 : 2));
  const guint8 *pixel = oqc_frame_get_levels (frame);
  guint8 *out = bytes->data;
  guint first = remap & REMAP_RED_FIRST ? 0 : 2;

  for (guint i = 0; i < n_pixels; i++, pixel += 3)
    if (remap & REMAP_262K)
      {
        *out++ = pixel[first];
        *out++ = pixel[1];
        *out++ = pixel[2 - first];
      }
    else
      {
        guint word = (pixel[first] >> 1) << 11 | pixel[1] << 5 | pixel[2 - first] >> 1;

        *out++ = word >> 8;
        *out++ = word & 0xFF;
      }
  return bytes;
}

static void
address_window (OqcBus *bus, const OqcWindow *window, guint8 access)
{
  const guint8 bytes[] = {
    0x15,   window->first_column, window->first_column + window->format.width - 1,
    0x75,   window->first_row,    window->first_row + window->format.height - 1,
    access,
  };
  g_autoptr (GBytes) commands = g_bytes_new_static (bytes, sizeof bytes);

  oqc_controller_write_commands (&oqc_ssd1351, bus, commands);
}

static void
write_frame (OqcBus *bus, const OqcWindow *window, guint8 remap, const OqcFrame *frame)
{
  g_autoptr (GByteArray) bytes = pack (window, remap, frame);

  address_window (bus, window, WRITE_RAM);
  oqc_bus_write_data (bus, bytes->data, bytes->len);
}

static gboolean
compare_ram (OqcBus *bus, const OqcWindow *window, guint8 remap, const OqcFrame *frame,
             guint *out_n_wrong, GError **error)
{
  g_autoptr (GByteArray) bytes = pack (window, remap, frame);

  address_window (bus, window, READ_RAM);
  return oqc_controller_compare_bytes (bus, bytes, remap & REMAP_262K ? 0x3F : 0xFF, out_n_wrong,
                                       error);
}

const OqcController oqc_ssd1351 = {
  .name = "SSD1351",
  .ram = { .width = 128, .height = 128, .depth = 6, .channels = 3 },
  .column_step = 1,
  .row_step = 1,
  .max_clock_hz = { [OQC_BUS_SPI4] = 1 / 220e-9,
                    [OQC_BUS_SPI3] = 1 / 220e-9,
                    [OQC_BUS_8080] = 1 / 300e-9,
                    [OQC_BUS_6800] = 1 / 300e-9 },
  .logic_absolute_max_v = 4,
  .vcc_absolute_max_v = 19,
  .has_io_rail = TRUE,
  .logic_to_reset_ns = 1 * OQC_MS,
  .reset_pulse_ns = 2 * OQC_US,
  .logic_to_command_ns = 300 * OQC_MS,
  .regulator_to_command_ns = 1 * OQC_MS,
  .display_rail_to_light_ns = 200 * OQC_MS,
  .opcodes = opcodes,
  .n_opcodes = G_N_ELEMENTS (opcodes),
  .arguments_are_data = TRUE,
  .after_reset = { .contrast = 0x0F, .phases = 0x82 },
  .contrast_opcode = 0xC7, /* the master current, which leaves the balance of colours alone */
  .max_contrast = 0x0F,
  .stop_scrolling = 0x9E,
  .defines = defines,
  .write_frame = write_frame,
  .compare_ram = compare_ram,
};
