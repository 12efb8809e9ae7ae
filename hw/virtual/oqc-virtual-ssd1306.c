/* The SSD1306 and its successor, the SSD1315: 128 x 64 cells of one bit, written eight rows at a
 * time. */
#include "hw/virtual/oqc-virtual-chip.h"

#define PAGES 8
#define SSD1306_DRIVE_CLOCKS 50
#define SSD1315_DRIVE_CLOCKS 99
#define IREF_INTERNAL 0x10
#define IREF_HIGH 0x20
/* The one module with an SSD1315 has no IREF pin, and barely glows on that setting. */
#define OPEN_IREF_SHARE 0.03

typedef enum
{
  ADDRESSING_HORIZONTAL,
  ADDRESSING_VERTICAL,
  ADDRESSING_PAGE,
} Addressing;

typedef struct
{
  OqcVirtualChip chip;
  Addressing addressing;
  OqcAddress column, page;
  gboolean mirrored, all_on, inverse;
  guint phase_clocks;
  guint8 iref; /* SSD1315 only */
} Ssd1306;

static void
ssd1306_reset (OqcVirtualChip *chip)
{
  Ssd1306 *self = (Ssd1306 *) chip;

  chip->scan.layout.alternating = TRUE;
  self->addressing = ADDRESSING_PAGE;
  self->column = (OqcAddress){ .last = OQC_CHIP_SEGMENTS - 1 };
  self->page = (OqcAddress){ .last = PAGES - 1 };
  self->mirrored = self->all_on = self->inverse = FALSE;
  self->phase_clocks = 4;
  self->iref = 0;
}

static int
ssd1306_count_arguments (guint8 opcode)
{
  switch (opcode)
    {
    case 0x00 ... 0x1F:
    case 0x2E ... 0x2F:
    case 0x40 ... 0x7F:
    case 0xA0 ... 0xA1:
    case 0xA4 ... 0xA7:
    case 0xAE ... 0xB7:
    case 0xC0:
    case 0xC8:
    case 0xE3:
      return 0;
    case 0x20:
    case 0x23:
    case 0x81:
    case 0x8D:
    case 0xA8:
    case 0xD3:
    case 0xD5 ... 0xD6:
    case 0xD9 ... 0xDB:
      return 1;
    case 0x21 ... 0x22:
    case 0xA3:
      return 2;
    case 0x29 ... 0x2A:
      return 5;
    case 0x26 ... 0x27:
      return 6;
    default:
      return OQC_CHIP_UNKNOWN_OPCODE;
    }
}

/* Parts differ in whether they obey the other mode's addressing commands, so both are reported. */
static const char *
set_page_mode_address (Ssd1306 *self, guint8 opcode)
{
  if (opcode >= 0xB0)
    self->page.at = opcode & 0x07;
  else if (opcode >= 0x10)
    self->column.at = (opcode & 0x07) << 4 | (self->column.at & 0x0F);
  else
    self->column.at = (self->column.at & 0x70) | opcode;

  if (opcode >= 0x18 && opcode <= 0x1F)
    return "the column is outside RAM";
  return self->addressing == ADDRESSING_PAGE ? NULL : "it is for page addressing only";
}

static const char *
set_window (Ssd1306 *self, OqcAddress *address, const guint8 *arguments, guint count)
{
  const char *reason = oqc_address_set_range (address, arguments, count);

  return self->addressing == ADDRESSING_PAGE ? "it is not for page addressing" : reason;
}

static const char *
set_panel_register (Ssd1306 *self, guint8 opcode, guint8 value)
{
  OqcVirtualChip *chip = &self->chip;

  switch (opcode)
    {
    case 0x81:
      chip->contrast = value;
      return NULL;
    case 0x8D:
      chip->pump_enabled = (value & 0x04) != 0;
      return value == 0x10 || value == 0x14 ? NULL : "the pump setting is 10 or 14";
    case 0xA8:
      if (value < 0x0F || value > 0x3F)
        return "the multiplex ratio runs from 0F to 3F";
      chip->scan.multiplex = value + 1;
      return NULL;
    case 0xD3:
      chip->scan.offset = value & 0x3F;
      return value <= 0x3F ? NULL : "the offset ends at 3F";
    case 0xD9:
      if (value >> 4 == 0 || (value & 0x0F) == 0)
        return "a phase cannot last 0 clocks";
      self->phase_clocks = (value >> 4) + (value & 0x0F);
      return NULL;
    case 0xDA:
      chip->scan.layout = (OqcComLayout){ (value & 0x10) != 0, (value & 0x20) != 0 };
      return (value & ~0x30) == 0x02 ? NULL : "the COM layout is 02, 12, 22 or 32";
    case 0xDB:
      /* The manual lacks 40, but module datasheets prescribe it. */
      return value == 0x00 || value == 0x20 || value == 0x30 || value == 0x40
                 ? NULL
                 : "the VCOMH level is 00, 20, 30 or 40";
    default:
      /* Oscillator, fade, zoom and scroll set-up: taken, and without effect on the model. */
      return NULL;
    }
}

static const char *
ssd1306_execute (OqcVirtualChip *chip, guint8 opcode, const guint8 *arguments)
{
  Ssd1306 *self = (Ssd1306 *) chip;

  switch (opcode)
    {
    case 0x00 ... 0x1F:
    case 0xB0 ... 0xB7:
      return set_page_mode_address (self, opcode);
    case 0x20:
      if ((arguments[0] & 0x03) > ADDRESSING_PAGE)
        return "the addressing mode is 0, 1 or 2";
      self->addressing = arguments[0] & 0x03;
      return NULL;
    case 0x21:
      return set_window (self, &self->column, arguments, OQC_CHIP_SEGMENTS);
    case 0x22:
      return set_window (self, &self->page, arguments, PAGES);
    case 0x2E ... 0x2F:
      chip->scrolling = opcode & 1;
      return NULL;
    case 0x40 ... 0x7F:
      chip->scan.start_line = opcode & 0x3F;
      return NULL;
    case 0xA0 ... 0xA1:
      self->mirrored = opcode & 1;
      return NULL;
    case 0xA4 ... 0xA5:
      self->all_on = opcode & 1;
      return NULL;
    case 0xA6 ... 0xA7:
      self->inverse = opcode & 1;
      return NULL;
    case 0xAE ... 0xAF:
      chip->display_on = opcode & 1;
      return NULL;
    case 0xC0:
    case 0xC8:
      chip->scan.reversed = opcode == 0xC8;
      return NULL;
    default:
      return set_panel_register (self, opcode, arguments[0]);
    }
}

static const char *
ssd1306_write_ram (OqcVirtualChip *chip, guint8 byte)
{
  Ssd1306 *self = (Ssd1306 *) chip;
  guint segment = self->mirrored ? OQC_CHIP_SEGMENTS - 1 - self->column.at : self->column.at;

  for (guint bit = 0; bit < 8; bit++)
    chip->ram[0][8 * self->page.at + bit][segment] = byte >> bit & 1;

  if (self->addressing == ADDRESSING_HORIZONTAL)
    oqc_address_advance (&self->column, &self->page);
  else if (self->addressing == ADDRESSING_VERTICAL)
    oqc_address_advance (&self->page, &self->column);
  else
    self->column.at = (self->column.at + 1) % OQC_CHIP_SEGMENTS;
  return NULL;
}

static double
get_duty (const OqcVirtualChip *chip, guint level, double drive_clocks)
{
  const Ssd1306 *self = (const Ssd1306 *) chip;
  gboolean lit = self->all_on || (level != 0) != self->inverse;

  return lit ? drive_clocks / (drive_clocks + self->phase_clocks) : 0;
}

static double
ssd1306_get_duty (const OqcVirtualChip *chip, guint level)
{
  return get_duty (chip, level, SSD1306_DRIVE_CLOCKS);
}

const OqcVirtualChipClass oqc_virtual_ssd1306 = {
  .name = "SSD1306",
  .size = sizeof (Ssd1306),
  .rows = 8 * PAGES,
  .colours = 1,
  .levels = 2,
  .reset_low_ns = 3 * OQC_US,
  .on_to_light_ns = 100 * OQC_MS,
  .reset = ssd1306_reset,
  .count_arguments = ssd1306_count_arguments,
  .execute = ssd1306_execute,
  .write_ram = ssd1306_write_ram,
  .get_duty = ssd1306_get_duty,
};

static int
ssd1315_count_arguments (guint8 opcode)
{
  switch (opcode)
    {
    case 0x18 ... 0x1F:
      return OQC_CHIP_UNKNOWN_OPCODE;
    case 0xAD:
      return 1;
    case 0x2C ... 0x2D:
      return 6;
    case 0x29 ... 0x2A:
      return 7;
    default:
      return ssd1306_count_arguments (opcode);
    }
}

static const char *
ssd1315_execute (OqcVirtualChip *chip, guint8 opcode, const guint8 *arguments)
{
  guint8 value = arguments[0];

  switch (opcode)
    {
    case 0x81:
      chip->contrast = value;
      return value != 0 ? NULL : "the contrast starts at 01";
    case 0x8D:
      chip->pump_enabled = (value & 0x04) != 0;
      chip->pump_share = (value == 0x95 ? 9.0 : value == 0x94 ? 8.5 : 7.5) / 9.0;
      return value == 0x10 || value == 0x14 || value == 0x94 || value == 0x95
                 ? NULL
                 : "the pump setting is 10, 14, 94 or 95";
    case 0xAD:
      ((Ssd1306 *) chip)->iref = value;
      return value & ~(IREF_INTERNAL | IREF_HIGH) ? "only bits 4 and 5 have a meaning" : NULL;
    case 0xDB:
      return value & ~0x30 ? "the VCOMH level is 00, 10, 20 or 30" : NULL;
    default:
      return ssd1306_execute (chip, opcode, arguments);
    }
}

static double
ssd1315_get_duty (const OqcVirtualChip *chip, guint level)
{
  return get_duty (chip, level, SSD1315_DRIVE_CLOCKS);
}

static double
ssd1315_get_current (const OqcVirtualChip *chip, guint colour)
{
  guint8 iref = ((const Ssd1306 *) chip)->iref;
  double internal_share = iref & IREF_HIGH ? 1 : 150.0 / 240;

  return chip->contrast / 256.0 * (iref & IREF_INTERNAL ? internal_share : OPEN_IREF_SHARE);
}

const OqcVirtualChipClass oqc_virtual_ssd1315 = {
  .name = "SSD1315",
  .size = sizeof (Ssd1306),
  .rows = 8 * PAGES,
  .colours = 1,
  .levels = 2,
  .logic_to_reset_ns = 20 * OQC_MS,
  .reset_low_ns = 3 * OQC_US,
  .on_to_light_ns = 100 * OQC_MS,
  /* The period and the data set-up time are the module datasheet's. */
  .spi = { .period = 300,
           .clock_level = 30,
           .data_setup = 40,
           .data_hold = 25,
           .dc_setup = 15,
           .dc_hold = 15,
           .cs_setup = 20,
           .cs_hold = 20 },
  .reset = ssd1306_reset,
  .count_arguments = ssd1315_count_arguments,
  .execute = ssd1315_execute,
  .write_ram = ssd1306_write_ram,
  .get_duty = ssd1315_get_duty,
  .get_current = ssd1315_get_current,
};
