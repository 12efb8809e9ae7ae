/* The SSD1306, and the SSD1315, which has the same RAM and nearly the same commands. */
#include "hw/adapter/oqc-bus.h"
#include "hw/controller/oqc-controller.h"

#define RAM_COLUMNS 128
#define ROWS_A_PAGE 8

static const OqcOpcodeRange ssd1306_opcodes[] = {
  { 0x00, 0x1F, 0 }, { 0x20, 0x20, 1 }, { 0x21, 0x22, 2 }, { 0x23, 0x23, 1 }, { 0x26, 0x27, 6 },
  { 0x29, 0x2A, 5 }, { 0x2E, 0x2F, 0 }, { 0x40, 0x7F, 0 }, { 0x81, 0x81, 1 }, { 0x8D, 0x8D, 1 },
  { 0xA0, 0xA1, 0 }, { 0xA3, 0xA3, 2 }, { 0xA4, 0xA7, 0 }, { 0xA8, 0xA8, 1 }, { 0xAE, 0xB7, 0 },
  { 0xC0, 0xC0, 0 }, { 0xC8, 0xC8, 0 }, { 0xD3, 0xD3, 1 }, { 0xD5, 0xD6, 1 }, { 0xD9, 0xDB, 1 },
  { 0xE3, 0xE3, 0 },
};

static const OqcOpcodeRange ssd1315_opcodes[] = {
  { 0x00, 0x17, 0 }, { 0x20, 0x20, 1 }, { 0x21, 0x22, 2 }, { 0x23, 0x23, 1 }, { 0x26, 0x27, 6 },
  { 0x29, 0x2A, 7 }, { 0x2C, 0x2D, 6 }, { 0x2E, 0x2F, 0 }, { 0x40, 0x7F, 0 }, { 0x81, 0x81, 1 },
  { 0x8D, 0x8D, 1 }, { 0xA0, 0xA1, 0 }, { 0xA3, 0xA3, 2 }, { 0xA4, 0xA7, 0 }, { 0xA8, 0xA8, 1 },
  { 0xAD, 0xAD, 1 }, { 0xAE, 0xB7, 0 }, { 0xC0, 0xC0, 0 }, { 0xC8, 0xC8, 0 }, { 0xD3, 0xD3, 1 },
  { 0xD5, 0xD6, 1 }, { 0xD9, 0xDB, 1 }, { 0xE3, 0xE3, 0 },
};

/* Of the first page, the interval and the last page, which every kind of scrolling takes. */
static gboolean
defines_scroll (const guint8 *values, const OqcRegisters *registers)
{
  return !registers->scrolling && values[1] <= values[3] && values[2] <= 7 && values[3] <= 7;
}

static gboolean
defines_columns (const guint8 *values)
{
  return values[0] <= values[1] && values[1] < RAM_COLUMNS;
}

static gboolean
ssd1306_defines (const OqcCommandBytes *command, const OqcRegisters *registers)
{
  const guint8 *values = command->arguments;

  switch (command->opcode)
    {
    case 0x00 ... 0x17:
    case 0xB0 ... 0xB7:
      return !registers->windowed;
    case 0x18 ... 0x1F:
      return FALSE;
    case 0x20:
      return values[0] <= 2;
    case 0x21:
      return registers->windowed && defines_columns (values);
    case 0x22:
      return registers->windowed && values[0] <= values[1] && values[1] <= 7;
    case 0x23:
      return values[0] <= 0x3F && values[0] >> 4 != 1;
    case 0x26 ... 0x27:
      return values[0] == 0 && defines_scroll (values, registers) && values[4] == 0
             && values[5] == 0xFF;
    case 0x29 ... 0x2A:
      return values[0] == 0 && defines_scroll (values, registers) && values[4] <= 0x3F;
    case 0x8D:
      return values[0] == 0x10 || values[0] == 0x14;
    case 0xA3:
      return values[0] + values[1] <= 64;
    case 0xA8:
      return values[0] >= 0x0F && values[0] <= 0x3F;
    case 0xD3:
      return values[0] <= 0x3F;
    case 0xD6:
      return values[0] <= 1;
    case 0xD9:
      return (values[0] & 0xF0) != 0 && (values[0] & 0x0F) != 0;
    case 0xDA:
      return (values[0] & 0xCF) == 0x02;
    case 0xDB:
      /* 40 is from the modules' datasheets. */
      return values[0] == 0x00 || values[0] == 0x20 || values[0] == 0x30 || values[0] == 0x40;
    default:
      return TRUE;
    }
}

static gboolean
ssd1315_defines (const OqcCommandBytes *command, const OqcRegisters *registers)
{
  const guint8 *values = command->arguments;

  switch (command->opcode)
    {
    case 0x26 ... 0x27:
    case 0x2C ... 0x2D:
      return values[0] == 0 && defines_scroll (values, registers) && defines_columns (values + 4)
             && (command->opcode < 0x2C || values[2] == 1);
    case 0x29 ... 0x2A:
      return values[0] <= 1 && defines_scroll (values, registers) && values[4] <= 0x3F
             && defines_columns (values + 5);
    case 0x81:
      return values[0] != 0;
    case 0x8D:
      return values[0] == 0x94 || values[0] == 0x95 || ssd1306_defines (command, registers);
    case 0xAD:
    case 0xDB:
      return (values[0] & 0xCF) == 0;
    default:
      return ssd1306_defines (command, registers);
    }
}

/* In page mode, which the datasheets' inits leave in force: a byte is eight rows of one column,
 * the top one in bit 0, and each page needs its own address. */
static void
write_frame (OqcBus *bus, const OqcWindow *window, guint8 remap, const OqcFrame *frame)
{
  const guint8 page_mode[] = { 0x20, 0x02 };

  oqc_bus_write_commands (bus, page_mode, sizeof page_mode);
  for (guint page = 0; page < window->format.height / ROWS_A_PAGE; page++)
    {
      const guint8 address[] = { 0xB0 | (window->first_row / ROWS_A_PAGE + page),
                                 window->first_column & 0x0F, 0x10 | window->first_column >> 4 };
      guint8 columns[RAM_COLUMNS] = { 0 };

      for (guint x = 0; x < window->format.width; x++)
        for (guint bit = 0; bit < ROWS_A_PAGE; bit++)
          columns[x] |= oqc_frame_get (frame, x, page * ROWS_A_PAGE + bit, 0) << bit;
      oqc_bus_write_commands (bus, address, sizeof address);
      oqc_bus_write_data (bus, columns, window->format.width);
    }
}

const OqcController oqc_ssd1306 = {
  .name = "SSD1306",
  .ram = { .width = RAM_COLUMNS, .height = 64, .depth = 1, .channels = 1 },
  .column_step = 1,
  .row_step = ROWS_A_PAGE,
  .max_clock_hz = { [OQC_BUS_I2C] = 400e3, [OQC_BUS_SPI4] = 10e6 },
  .logic_absolute_max_v = 4,
  .vcc_absolute_max_v = 16,
  .vbat_absolute_max_v = 4.3,
  /* Its manual gives no time from power to reset; this is its successor's, the SSD1315's. */
  .logic_to_reset_ns = 20 * OQC_MS,
  .reset_pulse_ns = 3 * OQC_US,
  .display_rail_to_light_ns = 100 * OQC_MS,
  .opcodes = ssd1306_opcodes,
  .n_opcodes = G_N_ELEMENTS (ssd1306_opcodes),
  .after_reset = { .contrast = 0x7F },
  .contrast_opcode = 0x81,
  .max_contrast = 0xFF,
  .stop_scrolling = 0x2E,
  .defines = ssd1306_defines,
  .write_frame = write_frame,
};

const OqcController oqc_ssd1315 = {
  .name = "SSD1315",
  .ram = { .width = RAM_COLUMNS, .height = 64, .depth = 1, .channels = 1 },
  .column_step = 1,
  .row_step = ROWS_A_PAGE,
  .max_clock_hz = { [OQC_BUS_I2C] = 400e3, [OQC_BUS_SPI4] = 10e6 },
  .logic_absolute_max_v = 4,
  .vcc_absolute_max_v = 16,
  .vbat_absolute_max_v = 5,
  .logic_to_reset_ns = 20 * OQC_MS,
  .reset_pulse_ns = 3 * OQC_US,
  .display_rail_to_light_ns = 100 * OQC_MS,
  .opcodes = ssd1315_opcodes,
  .n_opcodes = G_N_ELEMENTS (ssd1315_opcodes),
  .after_reset = { .contrast = 0x7F },
  .contrast_opcode = 0x81,
  .min_contrast = 1,
  .max_contrast = 0xFF,
  .stop_scrolling = 0x2E,
  .defines = ssd1315_defines,
  .write_frame = write_frame,
};
