#include "tests/virtual/rig.h"

#include <string.h>

#define TIMEOUT_MS 5000
#define I2C_BATCH 256

Rig *
rig_new (const OqcVirtualSetup *setup)
{
  g_autoptr (GError) error = NULL;
  Rig *self = g_new0 (Rig, 1);

  self->i2c = g_strcmp0 (setup->module, RB) != 0;
  self->pump = g_strcmp0 (setup->supply, "pump") == 0;
  self->width = self->i2c ? 96 : 128;
  self->height = self->i2c ? 16 : 96;
  self->bench = oqc_virtual_bench_new (setup, &error);
  g_assert_no_error (error);
  self->host = oqc_virtual_bench_new_host (self->bench);
  self->port = self->host->open_ftdi (self->host, ADAPTER_SERIAL, 0, NULL);
  self->supply = self->host->open_tmc (self->host, SUPPLY_SERIAL, NULL);
  self->meter = self->host->open_tmc (self->host, METER_SERIAL, NULL);
  g_assert_true (self->port != NULL && self->supply != NULL && self->meter != NULL);

  g_assert_true (self->port->set_bitmode (self->port, 0, 2, NULL));
  if (self->i2c)
    rig_send (self, BYTES (0x8A, 0x8C, 0x86, 49, 0, 0x9E, 0x07, 0)); /* 400 kHz, open drain */
  else
    rig_send (self, BYTES (0x8A, 0x8D, 0x86, 4, 0)); /* 6 MHz */
  rig_set_d (self, 0);
  rig_set_c (self, 0);
  return self;
}

Rig *
rig_new_running (const char *module, const char *supply, const char *fault)
{
  Rig *self = rig_new (&(OqcVirtualSetup){ .module = module, .supply = supply });

  g_assert_true (oqc_virtual_bench_seat (self->bench, (const char *[]){ fault, NULL }, 1, NULL));
  rig_power_up (self);
  return self;
}

void
rig_free (Rig *self)
{
  g_clear_pointer (&self->port, oqc_ftdi_port_close);
  oqc_tmc_pipe_close (self->supply);
  oqc_tmc_pipe_close (self->meter);
  oqc_host_free (self->host);
  oqc_virtual_bench_free (self->bench);
  g_free (self);
}

void
rig_wait_ms (Rig *self, guint ms)
{
  self->host->sleep_ns (self->host, ms * OQC_MS);
}

void
rig_set_trouble (Rig *self, const char *trouble, gboolean active)
{
  g_assert_true (oqc_virtual_bench_set_trouble (self->bench, trouble, active, NULL));
}

void
rig_assert_violations (Rig *self, const char *kinds)
{
  const GPtrArray *violations = oqc_virtual_bench_get_violations (self->bench);
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint i = 0; i < violations->len; i++)
    {
      const OqcViolation *violation = violations->pdata[i];

      g_test_message ("%s: %s", violation->kind, violation->detail);
      if (g_hash_table_add (seen, (gpointer) violation->kind))
        g_string_append_printf (found, "%s%s", found->len > 0 ? " " : "", violation->kind);
    }
  g_assert_cmpstr (found->str, ==, kinds);
}

void
rig_send (Rig *self, const guint8 *bytes, gsize length)
{
  g_autoptr (GError) error = NULL;

  self->port->write (self->port, bytes, length, &error);
  g_assert_no_error (error);
}

void
rig_receive (Rig *self, guint8 *bytes, gsize length)
{
  gint64 deadline_ns = self->host->now_ns (self->host) + TIMEOUT_MS * OQC_MS;
  gsize got = 0;

  for (gsize at = 0; at < length; at += got)
    {
      g_assert_cmpint (self->host->now_ns (self->host), <, deadline_ns);
      g_assert_true (self->port->read (self->port, bytes + at, length - at, &got, NULL));
    }
}

static void
wait_for_adapter (Rig *self)
{
  guint8 pins;

  rig_send (self, BYTES (0x81, 0x87));
  rig_receive (self, &pins, 1);
}

void
rig_set_d (Rig *self, guint8 pins)
{
  self->d_pins = pins;
  rig_send (self, BYTES (0x80, pins, D_OUTPUTS));
  wait_for_adapter (self);
}

void
rig_set_c (Rig *self, guint8 pins)
{
  self->c_pins = pins;
  rig_send (self, BYTES (0x82, pins, 0x7F));
  wait_for_adapter (self);
}

/* Holds SCL and SDA for at least 1.3 us, even if a pin command takes only 50 ns. */
static void
hold_i2c (Rig *self, guint8 lines)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  for (guint i = 0; i < 26; i++)
    g_byte_array_append (bytes, BYTES (0x80, (self->d_pins & ~0x03) | lines, D_OUTPUTS));
  rig_send (self, bytes->data, bytes->len);
}

gboolean
rig_i2c (Rig *self, const guint8 *bytes, gsize length)
{
  guint8 released = (self->d_pins & ~D_CLOCK) | D_DATA;
  guint8 nacks = 0;

  hold_i2c (self, D_CLOCK);
  hold_i2c (self, 0);
  for (gsize at = 0; at < length; at += I2C_BATCH)
    {
      g_autoptr (GByteArray) batch = g_byte_array_new ();
      gsize count = MIN (length - at, I2C_BATCH);
      guint8 acks[I2C_BATCH] = { 0 };

      for (gsize i = 0; i < count; i++)
        g_byte_array_append (batch,
                             BYTES (0x11, 0, 0, bytes[at + i], 0x80, released, D_OUTPUTS, 0x22, 0));
      g_byte_array_append (batch, BYTES (0x87));
      rig_send (self, batch->data, batch->len);
      rig_receive (self, acks, count);
      for (gsize i = 0; i < count; i++)
        nacks |= acks[i] & 1;
    }
  hold_i2c (self, 0);
  hold_i2c (self, D_CLOCK);
  hold_i2c (self, D_CLOCK | D_DATA);
  wait_for_adapter (self);
  return nacks == 0;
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
  g_byte_array_append (all, BYTES (0x80, (self->d_pins & ~D_CS) | (is_data ? D_DC : 0), D_OUTPUTS,
                                   0x11, (length - 1) & 0xFF, (length - 1) >> 8));
  g_byte_array_append (all, bytes, length);
  rig_send (self, all->data, all->len);
  rig_set_d (self, self->d_pins);
}

void
rig_command (Rig *self, const guint8 *bytes, gsize length)
{
  write_to_module (self, FALSE, bytes, length);
}

void
rig_data (Rig *self, const guint8 *bytes, gsize length)
{
  write_to_module (self, TRUE, bytes, length);
}

static void
show_on_ssd1306 (Rig *self, Picture picture)
{
  for (guint page = 0; page < 2; page++)
    {
      guint8 columns[96] = { 0 };

      for (guint x = 0; x < 96; x++)
        for (guint bit = 0; bit < 8; bit++)
          columns[x] |= (picture (x, 8 * page + bit) > 0) << bit;
      rig_command (self, BYTES (0xB0 + page, 0x00, 0x10));
      rig_data (self, columns, sizeof columns);
    }
}

static void
show_on_ssd1327 (Rig *self, Picture picture)
{
  guint8 pairs[96 * 64];

  for (guint i = 0; i < sizeof pairs; i++)
    pairs[i] = picture (i % 64 * 2, i / 64) << 4 | picture (i % 64 * 2 + 1, i / 64);
  rig_command (self, BYTES (0x15, 0x00, 0x3F, 0x75, 0x00, 0x5F));
  rig_data (self, pairs, sizeof pairs);
}

void
rig_show (Rig *self, Picture picture)
{
  if (self->i2c)
    show_on_ssd1306 (self, picture);
  else
    show_on_ssd1327 (self, picture);
  rig_wait_ms (self, 20);
}

static guint8
next_tag (Rig *self)
{
  self->tag = self->tag % 255 + 1;
  return self->tag;
}

void
rig_tell (Rig *self, OqcTmcPipe *pipe, const char *message)
{
  guint8 tag = next_tag (self);
  guint8 length = strlen (message) + 1;
  guint8 transfer[12 + 256] = { 1, tag, ~tag, 0, length, 0, 0, 0, 1 };

  g_snprintf ((char *) transfer + 12, 256, "%s\n", message);
  g_assert_true (pipe->bulk_out (pipe, transfer, 12 + (length + 3) / 4 * 4, TIMEOUT_MS, NULL));
}

void
rig_request_reply (Rig *self, OqcTmcPipe *pipe, guint8 size)
{
  guint8 tag = next_tag (self);
  guint8 request[12] = { 2, tag, ~tag, 0, size };

  g_assert_true (pipe->bulk_out (pipe, request, sizeof request, TIMEOUT_MS, NULL));
}

const char *
rig_ask (Rig *self, OqcTmcPipe *pipe, const char *message)
{
  g_autoptr (GError) error = NULL;
  guint8 transfer[320] = { 0 };
  gsize length = 0;

  rig_tell (self, pipe, message);
  rig_request_reply (self, pipe, 255);
  pipe->bulk_in (pipe, transfer, sizeof transfer, &length, TIMEOUT_MS, &error);
  g_assert_no_error (error);
  g_assert_cmpmem (transfer, 3, ((guint8[]){ 2, self->tag, ~self->tag }), 3);
  g_assert_cmpuint (transfer[8], ==, 1);
  g_assert_cmpuint (transfer[11 + transfer[4]], ==, '\n');
  g_strlcpy (self->reply, (char *) transfer + 12, transfer[4]);
  return self->reply;
}

double
rig_ask_number (Rig *self, OqcTmcPipe *pipe, const char *message)
{
  return g_ascii_strtod (rig_ask (self, pipe, message), NULL);
}

void
rig_set (Rig *self, OqcTmcPipe *pipe, const char *message)
{
  rig_tell (self, pipe, message);
  g_assert_cmpstr (strchr (rig_ask (self, pipe, "SYST:ERR?"), ','), ==, ",\"No error\"");
}

double
rig_measure (Rig *self, guint8 relay, const char *configuration)
{
  g_autofree char *message = g_strconcat ("CONF:", configuration, NULL);
  double value;

  rig_set (self, self->meter, message);
  rig_set_c (self, self->c_pins | relay);
  rig_wait_ms (self, 20);
  value = rig_ask_number (self, self->meter, "READ?");
  rig_set_c (self, self->c_pins & ~relay);
  rig_wait_ms (self, 5);
  return value;
}

void
rig_set_supply (Rig *self)
{
  rig_set (self, self->supply, ":APPL CH1,2.8,0.02;:OUTP CH1,ON");
  rig_set (self, self->supply,
           self->pump  ? ":APPL CH2,3.8,0.1"
           : self->i2c ? ":APPL CH2,7.25,0.1"
                       : ":APPL CH2,15,0.1");
  rig_set (self, self->supply, ":OUTP CH2,ON");
  rig_wait_ms (self, 100);
}

void
rig_logic_on (Rig *self)
{
  rig_set_c (self, self->c_pins | C_LOGIC);
  rig_wait_ms (self, 5);
}

void
rig_reset (Rig *self)
{
  guint8 idle = D_TRANSLATOR | (self->i2c ? D_CLOCK | D_DATA : D_CS);

  rig_set_d (self, idle);
  rig_set_d (self, idle | D_RES);
  rig_wait_ms (self, self->i2c ? 1 : 300);
}

void
rig_init (Rig *self)
{
  if (self->i2c)
    rig_command (self, BYTES (0xAE, 0x00, 0x10, 0x40, 0xB0, 0x81, 0xAF, 0xA1, 0xA6, 0xA8, 0x0F,
                              0xC8, 0xD3, 0x00, 0xD5, 0x80, 0xD9, 0x22, 0xDA, 0x02, 0xDB, 0x40,
                              0x8D, self->pump ? 0x14 : 0x10));
  else
    rig_command (self, BYTES (0xFD, 0x12, 0xAE, 0xB3, 0x50, 0xA8, 0x5F, 0x15, 0x00, 0x3F, 0x75,
                              0x00, 0x5F, 0x81, 0xDF, 0xA0, 0x51, 0xA1, 0x00, 0xA2, 0x20, 0xA4,
                              0xAB, 0x01, 0xB1, 0x22, 0xD5, 0x62, 0xB6, 0x0A, 0xB8, 0x02, 0x04,
                              0x07, 0x0B, 0x0F, 0x13, 0x17, 0x1C, 0x20, 0x25, 0x2A, 0x2F, 0x35,
                              0x3A, 0x3F, 0xBC, 0x10, 0xBE, 0x05));
}

void
rig_vcc_on (Rig *self)
{
  rig_set_c (self, self->c_pins | C_DISPLAY);
  rig_wait_ms (self, 105);
}

void
rig_display_on (Rig *self)
{
  rig_command (self, BYTES (0xAF));
  rig_wait_ms (self, 210);
}

void
rig_power_up (Rig *self)
{
  rig_set_supply (self);
  rig_logic_on (self);
  rig_reset (self);
  rig_init (self);
  rig_show (self, picture_all_off);
  rig_vcc_on (self);
  rig_display_on (self);
}

void
rig_discharge (Rig *self, guint8 relay)
{
  rig_set_c (self, self->c_pins | relay);
  rig_wait_ms (self, 500);
  rig_set_c (self, self->c_pins & ~relay);
  rig_wait_ms (self, 5);
}

void
rig_power_down (Rig *self)
{
  rig_command (self, BYTES (0xAE));
  rig_set_c (self, C_LOGIC);
  rig_discharge (self, C_DISPLAY_VOLTS);
  if (self->pump)
    rig_discharge (self, C_PUMP_VOLTS);
  rig_set_d (self, 0);
  rig_set_c (self, 0);
  rig_discharge (self, C_LOGIC_VOLTS);
}

guint
picture_all_on (guint x, guint y)
{
  return 15;
}

guint
picture_all_off (guint x, guint y)
{
  return 0;
}

guint
picture_checkerboard (guint x, guint y)
{
  return (x + y) % 2 * 15;
}

guint
picture_scatter (guint x, guint y)
{
  return (x * x * 7 + y * y * 13 + x * y + x) % 131 < 50 ? 15 : 0;
}

guint
rig_count_differences (Rig *self, Picture picture)
{
  g_autoptr (OqcFrame) light = oqc_virtual_bench_look (self->bench);
  guint count = 0;

  for (guint y = 0; y < self->height; y++)
    for (guint x = 0; x < self->width; x++)
      count += (oqc_frame_get (light, x, y, 0) > 0) != (picture (x, y) > 0);
  return count;
}
