/* The SSD1327: 128 x 128 cells of four bits, written two at a time. */
#include "hw/virtual/oqc-virtual-chip.h"

#define ROWS 128
#define COLUMN_ADDRESSES (OQC_CHIP_SEGMENTS / 2)
#define TOP_LEVEL 15

enum
{
  REMAP_MIRROR = 0x01,
  REMAP_SWAP_NIBBLES = 0x02,
  REMAP_VERTICAL = 0x04,
  REMAP_REVERSED = 0x10,
  REMAP_SPLIT = 0x40,
  REMAP_RESERVED = 0xA8,
};

typedef enum
{
  MODE_NORMAL = 0xA4,
  MODE_ALL_ON,
  MODE_ALL_OFF,
  MODE_INVERSE,
} Mode;

typedef struct
{
  OqcVirtualChip chip;
  OqcAddress column, row;
  guint8 remap;
  Mode mode;
  gboolean locked;
  guint phase_clocks;
  guint8 pulse_clocks[TOP_LEVEL + 1];
} Ssd1327;

static void
load_linear_greys (Ssd1327 *self)
{
  for (guint level = 1; level <= TOP_LEVEL; level++)
    self->pulse_clocks[level] = 2 * (level - 1);
}

static const char *
load_greys (Ssd1327 *self, const guint8 *widths)
{
  for (guint level = 1; level <= TOP_LEVEL; level++)
    self->pulse_clocks[level] = widths[level - 1] & 0x3F;

  for (guint i = 1; i < TOP_LEVEL; i++)
    if (widths[i] <= widths[i - 1] || widths[i] > 0x3F)
      return "the 15 pulse widths must rise, up to 3F";
  if (widths[TOP_LEVEL - 1] <= self->phase_clocks)
    return "the widest pulse must outlast the two phases";
  return NULL;
}

static void
ssd1327_reset (OqcVirtualChip *chip)
{
  Ssd1327 *self = (Ssd1327 *) chip;

  chip->regulator_on = TRUE;
  self->column = (OqcAddress){ .last = COLUMN_ADDRESSES - 1 };
  self->row = (OqcAddress){ .last = ROWS - 1 };
  self->remap = 0;
  self->mode = MODE_NORMAL;
  self->locked = FALSE;
  self->phase_clocks = 7 + 4;
  load_linear_greys (self);
}

static int
ssd1327_count_arguments (guint8 opcode)
{
  switch (opcode)
    {
    case 0x2E ... 0x2F:
    case 0x84 ... 0x86:
    case 0xA4 ... 0xA7:
    case 0xAE ... 0xAF:
    case 0xB2:
    case 0xB9:
    case 0xBB:
      return 0;
    case 0x81:
    case 0xA0 ... 0xA2:
    case 0xA8:
    case 0xAB:
    case 0xB1:
    case 0xB3 ... 0xB6:
    case 0xBC:
    case 0xBE:
    case 0xD5:
    case 0xFD:
      return 1;
    case 0x15:
    case 0x75:
      return 2;
    case 0x26 ... 0x27:
      return 7;
    case 0xB8:
      return TOP_LEVEL;
    default:
      return OQC_CHIP_UNKNOWN_OPCODE;
    }
}

static const char *
set_panel_register (Ssd1327 *self, guint8 opcode, guint8 value)
{
  OqcVirtualChip *chip = &self->chip;

  switch (opcode)
    {
    case 0x81:
      chip->contrast = value;
      return NULL;
    case 0xA0:
      self->remap = value;
      chip->scan.reversed = (value & REMAP_REVERSED) != 0;
      chip->scan.layout.alternating = (value & REMAP_SPLIT) != 0;
      return value & REMAP_RESERVED ? "bits 3, 5 and 7 are reserved" : NULL;
    case 0xA1:
      chip->scan.start_line = value % ROWS;
      return value < ROWS ? NULL : "the start line ends at 7F";
    case 0xA2:
      chip->scan.offset = value % ROWS;
      return value < ROWS ? NULL : "the offset ends at 7F";
    case 0xA8:
      if (value < 0x0F || value >= ROWS)
        return "the multiplex ratio runs from 0F to 7F";
      chip->scan.multiplex = value + 1;
      return NULL;
    case 0xAB:
      return oqc_virtual_chip_set_regulator (chip, value);
    case 0xB1:
      if (value >> 4 == 0 || (value & 0x0F) == 0)
        return "a phase cannot last 0 clocks";
      self->phase_clocks = (value >> 4) + (value & 0x0F);
      return NULL;
    case 0xB4:
      return "some vendors' listings send it, but the manual lacks it";
    case 0xB5:
      return value <= 0x03 ? NULL : "the GPIO setting ends at 03";
    case 0xB6:
      return value >= 0x01 && value <= 0x0F ? NULL : "the second pre-charge runs from 01 to 0F";
    case 0xBC:
      /* The field has four bits, but a module datasheet prescribes 10. */
      return value <= 0x10 ? NULL : "the pre-charge level has four bits";
    case 0xBE:
      return value <= 0x07 ? NULL : "the VCOMH level has three bits";
    case 0xFD:
      self->locked = (value & 0x04) != 0;
      return value == 0x12 || value == 0x16 ? NULL : "the lock setting is 12 or 16";
    default:
      /* Oscillator, VSL, scroll set-up and no-ops: taken, and without effect on the model. */
      return NULL;
    }
}

static const char *
ssd1327_execute (OqcVirtualChip *chip, guint8 opcode, const guint8 *arguments)
{
  Ssd1327 *self = (Ssd1327 *) chip;

  if (self->locked && opcode != 0xFD)
    return NULL;

  switch (opcode)
    {
    case 0x15:
      return oqc_address_set_range (&self->column, arguments, COLUMN_ADDRESSES);
    case 0x75:
      return oqc_address_set_range (&self->row, arguments, ROWS);
    case 0x2E ... 0x2F:
      chip->scrolling = opcode & 1;
      return NULL;
    case MODE_NORMAL ... MODE_INVERSE:
      self->mode = opcode;
      return NULL;
    case 0xAE ... 0xAF:
      return oqc_virtual_chip_set_display_on (chip, opcode & 1);
    case 0xB8:
      return load_greys (self, arguments);
    case 0xB9:
      load_linear_greys (self);
      return NULL;
    default:
      return set_panel_register (self, opcode, arguments[0]);
    }
}

/* Returns: the cell that the byte at the pointer keeps in its low (0) or high (1) nibble. */
static guint8 *
get_cell (Ssd1327 *self, guint nibble)
{
  guint pair =
      self->remap & REMAP_MIRROR ? COLUMN_ADDRESSES - 1 - self->column.at : self->column.at;
  guint swap = self->remap & REMAP_SWAP_NIBBLES ? 1 : 0;

  return &self->chip.ram[0][self->row.at][2 * pair + (nibble ^ swap)];
}

static void
advance (Ssd1327 *self)
{
  if (self->remap & REMAP_VERTICAL)
    oqc_address_advance (&self->row, &self->column);
  else
    oqc_address_advance (&self->column, &self->row);
}

static const char *
ssd1327_write_ram (OqcVirtualChip *chip, guint8 byte)
{
  Ssd1327 *self = (Ssd1327 *) chip;

  if (self->locked)
    return NULL;
  *get_cell (self, 0) = byte & 0x0F;
  *get_cell (self, 1) = byte >> 4;
  advance (self);
  return NULL;
}

static const char *
ssd1327_read_ram (OqcVirtualChip *chip, guint8 *out_byte)
{
  Ssd1327 *self = (Ssd1327 *) chip;

  if (self->locked)
    return "it is locked; send FD 12 first";
  *out_byte = *get_cell (self, 1) << 4 | *get_cell (self, 0);
  advance (self);
  return NULL;
}

static double
ssd1327_get_duty (const OqcVirtualChip *chip, guint level)
{
  const Ssd1327 *self = (const Ssd1327 *) chip;
  guint row_clocks = self->phase_clocks + 2 + self->pulse_clocks[TOP_LEVEL];

  if (self->mode == MODE_ALL_ON)
    level = TOP_LEVEL;
  else if (self->mode == MODE_ALL_OFF)
    level = 0;
  else if (self->mode == MODE_INVERSE)
    level = TOP_LEVEL - level;
  return (double) self->pulse_clocks[level] / row_clocks;
}

const OqcVirtualChipClass oqc_virtual_ssd1327 = {
  .name = "SSD1327",
  .size = sizeof (Ssd1327),
  .rows = ROWS,
  .colours = 1,
  .levels = TOP_LEVEL + 1,
  .logic_to_reset_ns = 1 * OQC_MS,
  .reset_low_ns = 100 * OQC_US,
  .logic_to_command_ns = 300 * OQC_MS,
  .on_to_light_ns = 200 * OQC_MS,
  .spi = { .period = 160,
           .clock_level = 20,
           .data_setup = 15,
           .data_hold = 15,
           .dc_setup = 15,
           .dc_hold = 15,
           .cs_setup = 20,
           .cs_hold = 10 },
  .bus_8080 = { .read_cycle = 300,
                .address_setup = 18,
                .data_hold = 20,
                .read_pulse = 150,
                .cs_hold = 20,
                .output_disable = 70 },
  .bus_6800 = { .read_cycle = 300,
                .address_setup = 10,
                .data_hold = 20,
                .read_pulse = 120,
                .output_disable = 70 },
  .reset = ssd1327_reset,
  .count_arguments = ssd1327_count_arguments,
  .execute = ssd1327_execute,
  .write_ram = ssd1327_write_ram,
  .read_ram = ssd1327_read_ram,
  .get_duty = ssd1327_get_duty,
};
