/* The SSD1351: 128 x 128 cells of three colours, six bits each. Its outputs A, B and C are colours
 * 0, 1 and 2. Arguments travel with D/C# high, like pixels. */
#include "hw/virtual/oqc-virtual-chip.h"

#include <string.h>

#define ROWS 128
#define COLOURS 3
#define TOP_LEVEL 63
#define MAX_PULSE_CLOCKS 180
#define IDLE_CLOCKS 10
#define WRITE_RAM 0x5C
#define READ_RAM 0x5D
/* The manual gives no value to the top two bits of a byte read at 262k colours. */
#define UNDEFINED_BITS 0xC0

enum
{
  REMAP_VERTICAL = 0x01,
  REMAP_MIRROR = 0x02,
  REMAP_SWAP_COLOURS = 0x04,
  REMAP_RESERVED = 0x08,
  REMAP_REVERSED = 0x10,
  REMAP_SPLIT = 0x20,
  REMAP_262K = 0x80,
  REMAP_WIDE_BUS = 0xC0,
};

typedef enum
{
  MODE_ALL_OFF = 0xA4,
  MODE_ALL_ON,
  MODE_NORMAL,
  MODE_INVERSE,
} Mode;

typedef struct
{
  OqcVirtualChip chip;
  OqcAddress column, row;
  guint8 remap;
  Mode mode;
  gboolean locked, group_open;
  guint8 contrasts[COLOURS];
  guint master_current;
  guint phase_clocks;
  guint8 pulse_clocks[TOP_LEVEL + 1];
  guint8 pixel[COLOURS]; /* the bytes of the one under way */
  guint pixel_length;
} Ssd1351;

static void
load_linear_greys (Ssd1351 *self)
{
  for (guint level = 1; level <= TOP_LEVEL; level++)
    self->pulse_clocks[level] = 2 * (level - 1);
}

static const char *
load_greys (Ssd1351 *self, const guint8 *widths)
{
  memcpy (self->pulse_clocks + 1, widths, TOP_LEVEL);
  for (guint i = 1; i < TOP_LEVEL; i++)
    if (widths[i] <= widths[i - 1] || widths[i] > MAX_PULSE_CLOCKS)
      return "the 63 pulse widths must rise, up to B4";
  return NULL;
}

static const char *
set_remap (Ssd1351 *self, guint8 value)
{
  self->remap = value;
  self->chip.scan.reversed = (value & REMAP_REVERSED) != 0;
  self->chip.scan.layout.alternating = (value & REMAP_SPLIT) != 0;
  if ((value & REMAP_WIDE_BUS) == REMAP_WIDE_BUS)
    return "that colour depth is for a 16-bit bus";
  return value & REMAP_RESERVED ? "bit 3 is reserved" : NULL;
}

static const char *
set_phases (Ssd1351 *self, guint8 value)
{
  if ((value & 0x0F) < 2 || value >> 4 < 3)
    return "phase 1 starts at 2, and phase 2 at 3";
  self->phase_clocks = 2 * (value & 0x0F) + 1 + (value >> 4);
  return NULL;
}

static const char *
set_lock (Ssd1351 *self, guint8 value)
{
  if (value == 0x12 || value == 0x16)
    self->locked = value == 0x16;
  else if (value == 0xB0 || value == 0xB1)
    self->group_open = self->locked ? self->group_open : value == 0xB1;
  else
    return "the lock setting is 12, 16, B0 or B1";
  return NULL;
}

static void
ssd1351_reset (OqcVirtualChip *chip)
{
  Ssd1351 *self = (Ssd1351 *) chip;

  chip->regulator_on = TRUE;
  chip->scan.offset = 0x60;
  self->column = (OqcAddress){ .last = OQC_CHIP_SEGMENTS - 1 };
  self->row = (OqcAddress){ .last = ROWS - 1 };
  self->mode = MODE_NORMAL;
  self->locked = self->group_open = FALSE;
  self->contrasts[0] = self->contrasts[2] = 0x8A;
  self->contrasts[1] = 0x51;
  self->master_current = 0x0F;
  set_remap (self, REMAP_SPLIT);
  set_phases (self, 0x82);
  load_linear_greys (self);
}

static int
ssd1351_count_arguments (guint8 opcode)
{
  switch (opcode)
    {
    case WRITE_RAM ... READ_RAM:
    case 0x9E ... 0x9F:
    case 0xA4 ... 0xA7:
    case 0xAD ... 0xB0:
    case 0xB9:
    case 0xD1:
    case 0xE3:
      return 0;
    case 0xA0 ... 0xA2:
    case 0xAB:
    case 0xB1:
    case 0xB3:
    case 0xB5 ... 0xB6:
    case 0xBB:
    case 0xBE:
    case 0xC7:
    case 0xCA:
    case 0xFD:
      return 1;
    case 0x15:
    case 0x75:
      return 2;
    case 0xB2:
    case 0xB4:
    case 0xC1:
      return 3;
    case 0x96:
      return 5;
    case 0xB8:
      return TOP_LEVEL;
    default:
      return OQC_CHIP_UNKNOWN_OPCODE;
    }
}

static const char *
set_panel_register (Ssd1351 *self, guint8 opcode, guint8 value)
{
  OqcVirtualChip *chip = &self->chip;

  switch (opcode)
    {
    case 0xA0:
      return set_remap (self, value);
    case 0xA1:
      chip->scan.start_line = value % ROWS;
      return value < ROWS ? NULL : "the start line ends at 7F";
    case 0xA2:
      chip->scan.offset = value % ROWS;
      return value < ROWS ? NULL : "the offset ends at 7F";
    case 0xAB:
      return oqc_virtual_chip_set_regulator (chip, value);
    case 0xB1:
      return set_phases (self, value);
    case 0xB3:
      return (value & 0x0F) <= 10 ? NULL : "the divider ends at A";
    case 0xB5:
      return value <= 0x0F ? NULL : "the GPIO setting ends at 0F";
    case 0xB6:
      return value >= 0x01 && value <= 0x0F ? NULL : "the second pre-charge runs from 01 to 0F";
    case 0xBB:
      return value <= 0x1F ? NULL : "the pre-charge level has five bits";
    case 0xBE:
      return value <= 0x07 ? NULL : "the VCOMH level has three bits";
    case 0xC7:
      self->master_current = value & 0x0F;
      return value <= 0x0F ? NULL : "the master current ends at 0F";
    case 0xCA:
      if (value < 0x0F || value >= ROWS)
        return "the multiplex ratio runs from 0F to 7F";
      chip->scan.multiplex = value + 1;
      return NULL;
    case 0xFD:
      return set_lock (self, value);
    default:
      /* Scroll set-up and no-ops: taken, and without effect on the model. */
      return NULL;
    }
}

static gboolean
is_in_locked_group (guint8 opcode)
{
  return opcode == 0xA2 || opcode == 0xB1 || opcode == 0xB3 || opcode == 0xBB || opcode == 0xBE
         || opcode == 0xC1;
}

static const char *
ssd1351_execute (OqcVirtualChip *chip, guint8 opcode, const guint8 *arguments)
{
  Ssd1351 *self = (Ssd1351 *) chip;

  self->pixel_length = 0;
  if ((self->locked && opcode != 0xFD) || (!self->group_open && is_in_locked_group (opcode)))
    return NULL;

  switch (opcode)
    {
    case 0x15:
      return oqc_address_set_range (&self->column, arguments, OQC_CHIP_SEGMENTS);
    case 0x75:
      return oqc_address_set_range (&self->row, arguments, ROWS);
    case 0x9E ... 0x9F:
      chip->scrolling = opcode & 1;
      return NULL;
    case MODE_ALL_OFF ... MODE_INVERSE:
      self->mode = opcode;
      return NULL;
    case 0xAE ... 0xAF:
      return oqc_virtual_chip_set_display_on (chip, opcode & 1);
    case 0xB2:
      return (arguments[0] == 0x00 || arguments[0] == 0xA4) && arguments[1] == 0
                     && arguments[2] == 0
                 ? NULL
                 : "it takes 00 00 00 or A4 00 00";
    case 0xB4:
      return memcmp (arguments, "\xA0\xB5\x55", 3) == 0 ? NULL : "it takes A0 B5 55";
    case 0xB8:
      return load_greys (self, arguments);
    case 0xB9:
      load_linear_greys (self);
      return NULL;
    case 0xC1:
      memcpy (self->contrasts, arguments, COLOURS);
      return NULL;
    default:
      return set_panel_register (self, opcode, arguments[0]);
    }
}

/* Returns: where the pixel at the pointer keeps its @field, counted in the order of the bus. */
static inline guint8 *
get_cell (Ssd1351 *self, guint field)
{
  guint colour = self->remap & REMAP_SWAP_COLOURS ? field : COLOURS - 1 - field;
  guint segment =
      self->remap & REMAP_MIRROR ? OQC_CHIP_SEGMENTS - 1 - self->column.at : self->column.at;

  return &self->chip.ram[colour][self->row.at][segment];
}

static guint
get_pixel_size (const Ssd1351 *self)
{
  return self->remap & REMAP_262K ? 3 : 2;
}

/* Counts one more byte of the pixel. Returns: whether it was the last. */
static gboolean
completes_pixel (Ssd1351 *self)
{
  if (++self->pixel_length < get_pixel_size (self))
    return FALSE;
  self->pixel_length = 0;
  return TRUE;
}

static inline void
advance (Ssd1351 *self)
{
  if (self->remap & REMAP_VERTICAL)
    oqc_address_advance (&self->row, &self->column);
  else
    oqc_address_advance (&self->column, &self->row);
}

static guint8
widen_to_six_bits (guint five_bits)
{
  return five_bits << 1 | five_bits >> 4;
}

static inline void
store_pixel (Ssd1351 *self, const guint8 *bytes)
{
  guint8 *cells[COLOURS] = { get_cell (self, 0), get_cell (self, 1), get_cell (self, 2) };
  guint first = bytes[0], second = bytes[1];

  if (self->remap & REMAP_262K)
    {
      *cells[0] = first & TOP_LEVEL;
      *cells[1] = second & TOP_LEVEL;
      *cells[2] = bytes[2] & TOP_LEVEL;
    }
  else
    {
      *cells[0] = widen_to_six_bits (first >> 3);
      *cells[1] = (first & 0x07) << 3 | second >> 5;
      *cells[2] = widen_to_six_bits (second & 0x1F);
    }
  advance (self);
}

static const char *
ssd1351_write_ram (OqcVirtualChip *chip, guint8 byte)
{
  Ssd1351 *self = (Ssd1351 *) chip;

  if (self->locked)
    return NULL;
  if (chip->command[0] != WRITE_RAM)
    return "the last command was not 5C";

  self->pixel[self->pixel_length] = byte;
  if (completes_pixel (self))
    store_pixel (self, self->pixel);
  return NULL;
}

static void
ssd1351_pour_ram (OqcVirtualChip *chip, const guint8 *bytes, gsize length)
{
  Ssd1351 *self = (Ssd1351 *) chip;
  const guint8 *end = bytes + length;
  guint size = get_pixel_size (self);

  if (self->locked)
    return;
  while (bytes < end && self->pixel_length > 0)
    ssd1351_write_ram (chip, *bytes++);
  for (; end - bytes >= size; bytes += size)
    store_pixel (self, bytes);
  while (bytes < end)
    ssd1351_write_ram (chip, *bytes++);
}

static const char *
ssd1351_read_ram (OqcVirtualChip *chip, guint8 *out_byte)
{
  Ssd1351 *self = (Ssd1351 *) chip;

  if (self->locked)
    return "it is locked; send FD 12 first";
  if (chip->command[0] != READ_RAM)
    return "the last command was not 5D";

  if (self->remap & REMAP_262K)
    *out_byte = *get_cell (self, self->pixel_length) | UNDEFINED_BITS;
  else if (self->pixel_length == 0)
    *out_byte = *get_cell (self, 0) >> 1 << 3 | *get_cell (self, 1) >> 3;
  else
    *out_byte = *get_cell (self, 1) << 5 | *get_cell (self, 2) >> 1;
  if (completes_pixel (self))
    advance (self);
  return NULL;
}

static double
ssd1351_get_duty (const OqcVirtualChip *chip, guint level)
{
  const Ssd1351 *self = (const Ssd1351 *) chip;
  guint row_clocks = self->phase_clocks + IDLE_CLOCKS + self->pulse_clocks[TOP_LEVEL];

  if (self->mode == MODE_ALL_ON)
    level = TOP_LEVEL;
  else if (self->mode == MODE_ALL_OFF)
    level = 0;
  else if (self->mode == MODE_INVERSE)
    level = TOP_LEVEL - level;
  return (double) self->pulse_clocks[level] / row_clocks;
}

static double
ssd1351_get_current (const OqcVirtualChip *chip, guint colour)
{
  const Ssd1351 *self = (const Ssd1351 *) chip;

  return self->contrasts[colour] / 256.0 * (self->master_current + 1) / 16;
}

const OqcVirtualChipClass oqc_virtual_ssd1351 = {
  .name = "SSD1351",
  .size = sizeof (Ssd1351),
  .rows = ROWS,
  .colours = COLOURS,
  .levels = TOP_LEVEL + 1,
  .arguments_are_data = TRUE,
  .logic_to_reset_ns = 1 * OQC_MS,
  .reset_low_ns = 2 * OQC_US,
  .logic_to_command_ns = 300 * OQC_MS,
  .regulator_to_command_ns = 1 * OQC_MS,
  .on_to_light_ns = 200 * OQC_MS,
  .spi = { .period = 220,
           .clock_level = 20,
           .data_setup = 15,
           .data_hold = 20,
           .dc_setup = 15,
           .dc_hold = 42,
           .cs_setup = 20,
           .cs_hold = 10,
           .three_wire_cs_hold = 44 },
  .bus_8080 = { .read_cycle = 300,
                .address_setup = 10,
                .data_hold = 7,
                .read_pulse = 150,
                .cs_hold = 20,
                .output_disable = 46 },
  .bus_6800 = { .read_cycle = 320,
                .address_setup = 24,
                .data_hold = 7,
                .read_pulse = 120,
                .output_disable = 70 },
  .reset = ssd1351_reset,
  .count_arguments = ssd1351_count_arguments,
  .execute = ssd1351_execute,
  .write_ram = ssd1351_write_ram,
  .pour_ram = ssd1351_pour_ram,
  .read_ram = ssd1351_read_ram,
  .get_duty = ssd1351_get_duty,
  .get_current = ssd1351_get_current,
};
