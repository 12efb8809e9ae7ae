/* The rig's side of the module: the bytes of each bus, and each part's init and RAM format. */
#include "tests/virtual/rig.h"

#define PAGE_HEIGHT 8

static void
append_spi3 (Rig *self, GByteArray *all, gboolean is_data, const guint8 *bytes, gsize length)
{
  g_byte_array_append (all, BYTES (0x80, self->d_pins & ~D_CS, D_OUTPUTS));
  for (gsize i = 0; i < length; i++)
    g_byte_array_append (all, BYTES (0x13, 0, is_data ? 0x80 : 0x00, 0x11, 0, 0, bytes[i]));
}

static void
append_spi4 (Rig *self, GByteArray *all, gboolean is_data, const guint8 *bytes, gsize length)
{
  g_byte_array_append (all, BYTES (0x80, (self->d_pins & ~D_CS) | (is_data ? D_DC : 0), D_OUTPUTS,
                                   0x11, (length - 1) & 0xFF, (length - 1) >> 8));
  g_byte_array_append (all, bytes, length);
}

/* Each pin command takes 150 ns, so a write is 450 ns. */
static void
append_parallel (Rig *self, GByteArray *all, gboolean is_data, const guint8 *bytes, gsize length)
{
  guint8 selected = (self->d_pins & ~D_CS) | (is_data ? D_DC : 0);
  guint8 strobe = selected ^ (self->bus == BUS_8080 ? D_WR : D_RD);

  g_byte_array_append (all, BYTES (0x80, selected, D_OUTPUTS));
  for (gsize i = 0; i < length; i++)
    g_byte_array_append (
        all, BYTES (0x82, bytes[i], 0xFF, 0x80, strobe, D_OUTPUTS, 0x80, selected, D_OUTPUTS));
}

static void
write_to_module (Rig *self, gboolean is_data, const guint8 *bytes, gsize length)
{
  g_autoptr (GByteArray) all = g_byte_array_new ();

  if (self->i2c)
    {
      g_byte_array_append (all, BYTES (0x78, is_data ? 0x40 : 0x00));
      g_byte_array_append (all, bytes, length);
      g_assert_true (rig_i2c (self, all->data, all->len));
      return;
    }
  if (self->bus == BUS_SPI4)
    append_spi4 (self, all, is_data, bytes, length);
  else if (self->bus == BUS_SPI3)
    append_spi3 (self, all, is_data, bytes, length);
  else
    append_parallel (self, all, is_data, bytes, length);
  rig_send (self, all->data, all->len);
  rig_set_d (self, self->d_pins);
}

void
rig_command (Rig *self, const guint8 *bytes, gsize length)
{
  gsize low = rig_is (self, AOC) ? 1 : length;

  write_to_module (self, FALSE, bytes, low);
  if (length > low)
    write_to_module (self, TRUE, bytes + low, length - low);
}

void
rig_data (Rig *self, const guint8 *bytes, gsize length)
{
  write_to_module (self, TRUE, bytes, length);
}

void
rig_read (Rig *self, guint8 *bytes, gsize length)
{
  const guint8 outputs = D_OUTPUTS | D_DIRECTION;
  guint8 selected = (self->d_pins & ~D_CS) | D_DC | D_WR | D_DIRECTION;

  rig_send (self, BYTES (0x82, 0, 0, 0x80, selected, outputs));
  for (gsize i = 0; i < length; i++)
    {
      rig_send (self, BYTES (0x80, selected ^ D_RD, outputs, 0x83, 0x80, selected, outputs, 0x87));
      rig_receive (self, bytes + i, 1);
    }
  rig_set_d (self, self->d_pins);
}

static void
show_in_pages (Rig *self, Picture picture)
{
  guint first_column = rig_is (self, N042) ? 28 : 0;

  for (guint page = 0; page < self->height / PAGE_HEIGHT; page++)
    {
      guint8 columns[128] = { 0 };

      for (guint x = 0; x < self->width; x++)
        for (guint bit = 0; bit < PAGE_HEIGHT; bit++)
          columns[x] |= (picture (x, PAGE_HEIGHT * page + bit) > 0) << bit;
      rig_command (self, BYTES (0xB0 + page, first_column & 0x0F, 0x10 | first_column >> 4));
      rig_data (self, columns, self->width);
    }
}

static void
show_in_nibbles (Rig *self, Picture picture)
{
  guint8 pairs[128 * 64];

  for (guint i = 0; i < self->height * 64; i++)
    pairs[i] = picture (i % 64 * 2, i / 64) << 4 | picture (i % 64 * 2 + 1, i / 64);
  rig_command (self, BYTES (0x15, 0x00, 0x3F, 0x75, 0x00, self->height - 1));
  rig_data (self, pairs, self->height * 64);
}

void
rig_show_colour (Rig *self, Picture picture, guint16 rgb565)
{
  guint8 bytes[128 * 96 * 2];

  for (guint i = 0; i < sizeof bytes; i++)
    bytes[i] = picture (i / 2 % 128, i / 2 / 128) > 0 ? rgb565 >> (i % 2 == 0 ? 8 : 0) : 0;
  rig_command (self, BYTES (0x15, 0x00, 0x7F));
  rig_command (self, BYTES (0x75, 0x00, 0x5F));
  rig_command (self, BYTES (0x5C));
  rig_data (self, bytes, sizeof bytes);
  rig_wait_ms (self, 20);
}

void
rig_show (Rig *self, Picture picture)
{
  if (rig_is (self, AOC))
    rig_show_colour (self, picture, 0xFFFF);
  else if (rig_is (self, TW) || rig_is (self, N042))
    show_in_pages (self, picture);
  else
    show_in_nibbles (self, picture);
  rig_wait_ms (self, 20);
}

static void
init_ssd1351 (Rig *self)
{
  static const guint8 settings[][2] = {
    { 0xFD, 0x12 }, { 0xFD, 0xB1 }, { 0xB3, 0xF1 }, { 0xCA, 0x5F }, { 0xA2, 0x00 },
    { 0xA1, 0x00 }, { 0xA0, 0x74 }, { 0xB5, 0x00 }, { 0xAB, 0x01 }, { 0xC7, 0x0F },
    { 0xB1, 0x32 }, { 0xBB, 0x17 }, { 0xB6, 0x01 }, { 0xBE, 0x05 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (settings); i++)
    rig_command (self, settings[i], 2);
  rig_command (self, BYTES (0xB4, 0xA0, 0xB5, 0x55));
  rig_command (self, BYTES (0xC1, 0xC8, 0x80, 0x8A));
  rig_command (self, BYTES (0xB2, 0xA4, 0x00, 0x00));
}

void
rig_init (Rig *self)
{
  if (rig_is (self, TW))
    rig_command (self, BYTES (0xAE, 0x00, 0x10, 0x40, 0xB0, 0x81, 0xAF, 0xA1, 0xA6, 0xA8, 0x0F,
                              0xC8, 0xD3, 0x00, 0xD5, 0x80, 0xD9, 0x22, 0xDA, 0x02, 0xDB, 0x40,
                              0x8D, self->pump ? 0x14 : 0x10));
  else if (rig_is (self, N042))
    rig_command (self, BYTES (0xAE, 0xD5, 0xF0, 0xA8, 0x27, 0xD3, 0x00, 0x40, 0x8D,
                              self->pump ? 0x95 : 0x10, 0x20, 0x02, 0xA1, 0xC8, 0xDA, 0x12, 0xAD,
                              0x30, 0x81, 0xAF, 0xD9, 0x1F, 0xDB, 0x20, 0xA4, 0xA6, 0x0C, 0x11));
  else if (rig_is (self, RB))
    rig_command (self, BYTES (0xFD, 0x12, 0xAE, 0xB3, 0x50, 0xA8, 0x5F, 0x15, 0x00, 0x3F, 0x75,
                              0x00, 0x5F, 0x81, 0xDF, 0xA0, 0x51, 0xA1, 0x00, 0xA2, 0x20, 0xA4,
                              0xAB, 0x01, 0xB1, 0x22, 0xD5, 0x62, 0xB6, 0x0A, 0xB8, 0x02, 0x04,
                              0x07, 0x0B, 0x0F, 0x13, 0x17, 0x1C, 0x20, 0x25, 0x2A, 0x2F, 0x35,
                              0x3A, 0x3F, 0xBC, 0x10, 0xBE, 0x05));
  else if (rig_is (self, RGS))
    rig_command (self, BYTES (0xFD, 0x12, 0xAE, 0xA0, 0x42, 0xA1, 0x00, 0xA2, 0x00, 0xA4, 0xA8,
                              0x7F, 0xAB, 0x01, 0x81, 0x77, 0xB1, 0x31, 0xB3, 0xB1, 0xB6, 0x0D,
                              0xBC, 0x07, 0xBE, 0x07, 0xD5, 0x62, 0xB9));
  else
    init_ssd1351 (self);
}

void
rig_sleep (Rig *self)
{
  rig_command (self, BYTES (0xAE));
  if (rig_is (self, TW) || rig_is (self, N042))
    rig_command (self, BYTES (0x8D, 0x10));
  else
    rig_command (self, BYTES (0xAB, 0x00));
}
