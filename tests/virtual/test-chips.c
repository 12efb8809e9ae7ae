/* The controllers' RAM and registers, byte by byte and without a bus. */
#include "hw/virtual/oqc-virtual-chip.h"
#include "tests/virtual/rig.h"

typedef struct
{
  OqcVirtualMonitor *monitor;
  OqcVirtualChip *chip;
} Fixture;

static void
set_up (Fixture *self, gconstpointer class)
{
  self->monitor = oqc_virtual_monitor_new ();
  self->chip = oqc_virtual_chip_new (class, self->monitor);
}

static void
tear_down (Fixture *self, gconstpointer class)
{
  g_free (self->chip);
  oqc_virtual_monitor_free (self->monitor);
}

static void
send (Fixture *self, const guint8 *bytes, gsize length)
{
  for (gsize i = 0; i < length; i++)
    oqc_virtual_chip_write (self->chip, 0, i > 0 && self->chip->class->arguments_are_data,
                            bytes[i]);
}

static guint
count_violations (Fixture *self)
{
  return oqc_virtual_monitor_get_violations (self->monitor)->len;
}

/* Differs between the nibbles of a byte, and between the bytes that the maps could confuse. */
static guint8
get_byte (guint index)
{
  return (index * 2654435761U >> 13) % 15 * 0x11 + 1;
}

/* Section 8.4 of the RGS15128128WR000 datasheet: where D0 to D8191 are shown. */
static void
test_ram_maps (Fixture *self, gconstpointer class)
{
  static const struct
  {
    guint8 remap, start_line, border;
    struct
    {
      guint index, com, seg_of_low, seg_of_high;
    } cells[4];
  } maps[] = {
    { 0x00,
      0,
      0,
      { { 0, 0, 0, 1 }, { 63, 0, 126, 127 }, { 65, 1, 2, 3 }, { 8191, 127, 126, 127 } } },
    { 0x04, 0, 0, { { 0, 0, 0, 1 }, { 1, 1, 0, 1 }, { 128, 0, 2, 3 }, { 8064, 0, 126, 127 } } },
    { 0x03,
      0,
      0,
      { { 0, 0, 127, 126 }, { 63, 0, 1, 0 }, { 64, 1, 127, 126 }, { 8191, 127, 1, 0 } } },
    { 0x10,
      0x78,
      0,
      { { 0, 119, 0, 1 }, { 64, 118, 0, 1 }, { 8064, 121, 0, 1 }, { 8191, 120, 126, 127 } } },
    { 0x00,
      0,
      1,
      { { 0, 1, 2, 3 }, { 61, 1, 124, 125 }, { 62, 2, 2, 3 }, { 7811, 126, 124, 125 } } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (maps); i++)
    {
      guint8 border = maps[i].border;

      send (self, BYTES (0xA0, maps[i].remap, 0xA1, maps[i].start_line, 0x15, border, 0x3F - border,
                         0x75, border, 0x7F - border));
      for (guint index = 0; index < (border ? 7812 : 8192); index++)
        oqc_virtual_chip_write (self->chip, 0, TRUE, get_byte (index));

      for (guint j = 0; j < G_N_ELEMENTS (maps[i].cells); j++)
        {
          const guint8 *row =
              self->chip->ram[0][oqc_scan_get_row (&self->chip->scan, maps[i].cells[j].com)];

          g_assert_cmphex (row[maps[i].cells[j].seg_of_high] << 4
                               | row[maps[i].cells[j].seg_of_low],
                           ==, get_byte (maps[i].cells[j].index));
        }
    }
  g_assert_cmpuint (count_violations (self), ==, 0);
}

static void
assert_pixel (Fixture *self, guint row, guint segment, guint a, guint b, guint c)
{
  g_assert_cmpuint (self->chip->ram[0][row][segment], ==, a);
  g_assert_cmpuint (self->chip->ram[1][row][segment], ==, b);
  g_assert_cmpuint (self->chip->ram[2][row][segment], ==, c);
}

static void
assert_read (Fixture *self, const guint8 *expected, gsize length)
{
  oqc_virtual_chip_read (self->chip, 0, TRUE);
  for (gsize i = 0; i < length; i++)
    g_assert_cmphex (oqc_virtual_chip_read (self->chip, 0, TRUE), ==, expected[i]);
}

static void
test_colour_formats (Fixture *self, gconstpointer class)
{
  /* The fields are 10001, 101010 and 00011. The odd byte is dropped. */
  send (self, BYTES (0x5C, 0x8D, 0x43, 0xFF));
  assert_pixel (self, 0, 0, 0x06, 0x2A, 0x23);
  send (self, BYTES (0xA0, 0x74));
  send (self, BYTES (0x5C, 0x8D, 0x43));
  assert_pixel (self, 0, 1, 0x23, 0x2A, 0x06);
  send (self, BYTES (0x15, 1, 1));
  send (self, BYTES (0x5D));
  assert_read (self, BYTES (0x8D, 0x43));

  /* 262k, mirrored and downwards. */
  send (self, BYTES (0xA0, 0xB7));
  send (self, BYTES (0x75, 4, 9));
  send (self, BYTES (0x5C, 1, 2, 3, 4, 5, 6));
  assert_pixel (self, 4, 126, 1, 2, 3);
  assert_pixel (self, 5, 126, 4, 5, 6);
  send (self, BYTES (0x75, 5, 9));
  send (self, BYTES (0x5D));
  assert_read (self, BYTES (0xC4, 0xC5, 0xC6));
  g_assert_cmpuint (count_violations (self), ==, 0);
}

static void
test_locks (Fixture *self, gconstpointer class)
{
  send (self, BYTES (0xA2, 0x00));
  g_assert_cmpuint (self->chip->scan.offset, ==, 0x60);
  send (self, BYTES (0xFD, 0xB1));
  send (self, BYTES (0xA2, 0x01));
  g_assert_cmpuint (self->chip->scan.offset, ==, 1);

  send (self, BYTES (0xFD, 0x16));
  send (self, BYTES (0xAF));
  send (self, BYTES (0x5C, 0xFF, 0xFF));
  g_assert_false (self->chip->display_on);
  assert_pixel (self, 0, 0, 0, 0, 0);
  send (self, BYTES (0xFD, 0x12));
  send (self, BYTES (0xAF));
  g_assert_true (self->chip->display_on);
}

static void
test_ssd1351_mistakes (Fixture *self, gconstpointer class)
{
  send (self, BYTES (0xA6, 0xFF));
  g_assert_cmpuint (count_violations (self), ==, 1);
  assert_read (self, BYTES (0x5A));
  g_assert_cmpuint (count_violations (self), ==, 2);

  /* An argument with D/C# low is taken for an opcode. */
  send (self, BYTES (0xA1));
  send (self, BYTES (0xAF));
  g_assert_true (self->chip->display_on);
  g_assert_cmpuint (self->chip->scan.start_line, ==, 0);
  g_assert_cmpuint (count_violations (self), ==, 3);
}

static void
test_ssd1315_differences (Fixture *self, gconstpointer class)
{
  send (self, BYTES (0xAD, 0x30, 0x8D, 0x94, 0xDB, 0x10, 0x29, 0, 0, 0, 7, 1, 0, 0xAF));
  g_assert_false (self->chip->display_on);
  g_assert_cmpuint (count_violations (self), ==, 0);
  send (self, BYTES (0x81, 0x00, 0x18, 0xDB, 0x40, 0x8D, 0x15));
  g_assert_cmpuint (count_violations (self), ==, 4);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/ssd1327/ram-maps", Fixture, &oqc_virtual_ssd1327, set_up, test_ram_maps, tear_down);
  g_test_add ("/ssd1351/formats", Fixture, &oqc_virtual_ssd1351, set_up, test_colour_formats,
              tear_down);
  g_test_add ("/ssd1351/locks", Fixture, &oqc_virtual_ssd1351, set_up, test_locks, tear_down);
  g_test_add ("/ssd1351/mistakes", Fixture, &oqc_virtual_ssd1351, set_up, test_ssd1351_mistakes,
              tear_down);
  g_test_add ("/ssd1315/differences", Fixture, &oqc_virtual_ssd1315, set_up,
              test_ssd1315_differences, tear_down);
  return g_test_run ();
}
