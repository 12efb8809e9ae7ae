#include "tests/virtual/rig.h"

#include <string.h>

#define TIMEOUT_MS 5000
#define I2C_BATCH 256

static void
describe_socket (Rig *self, const OqcVirtualSetup *setup)
{
  static const char *const buses[] = { "i2c", "spi4", "spi3", "8080", "6800" };
  static const struct
  {
    const char *name;
    guint width, height;
    double volts;
    Bus bus;
  } modules[] = { { TW, 96, 16, 7.25, BUS_I2C },
                  { N042, 72, 40, 9, BUS_I2C },
                  { RB, 128, 96, 15, BUS_SPI4 },
                  { RGS, 128, 128, 15, BUS_SPI4 },
                  { AOC, 128, 96, 12, BUS_SPI4 } };

  self->module = setup->module != NULL ? setup->module : TW;
  self->pump = g_strcmp0 (setup->supply, "pump") == 0;
  for (guint i = 0; i < G_N_ELEMENTS (modules); i++)
    if (rig_is (self, modules[i].name))
      {
        self->width = modules[i].width;
        self->height = modules[i].height;
        self->display_volts = self->pump ? 3.8 : modules[i].volts;
        self->bus = modules[i].bus;
      }
  for (guint i = 0; i < G_N_ELEMENTS (buses); i++)
    if (g_strcmp0 (setup->bus, buses[i]) == 0)
      self->bus = i;
  self->i2c = self->bus == BUS_I2C;
  self->has_c_pins = g_strcmp0 (setup->adapter, "FT4232H") != 0;
  self->second_channel = self->bus >= BUS_8080 || !self->has_c_pins;
  self->io_rail = rig_is (self, AOC) && self->has_c_pins && !setup->io_tied;
}

static void
open_adapter (Rig *self, const char *chip)
{
  const char *usual = self->second_channel ? "FT2232H" : "FT232H";
  g_autofree char *serial = g_strconcat ("VIRTUAL-", chip != NULL ? chip : usual, NULL);

  self->port = self->control = self->host->open_ftdi (self->host, serial, 0, NULL);
  if (self->second_channel && g_str_equal (serial, ADAPTER_SERIAL))
    self->control = self->host->open_ftdi (self->host, ADAPTER_SERIAL "-2", 0, NULL);
  else if (self->second_channel)
    self->control = self->host->open_ftdi (self->host, serial, 1, NULL);
  g_assert_true (self->control != NULL && self->control->set_bitmode (self->control, 0, 2, NULL));
}

Rig *
rig_new (const OqcVirtualSetup *setup)
{
  g_autoptr (GError) error = NULL;
  Rig *self = g_new0 (Rig, 1);

  describe_socket (self, setup);
  self->bench = oqc_virtual_bench_new (setup, &error);
  g_assert_no_error (error);
  self->host = oqc_virtual_bench_new_host (self->bench);
  open_adapter (self, setup->adapter);
  self->supply = self->host->open_tmc (self->host, SUPPLY_SERIAL, NULL);
  self->meter = self->host->open_tmc (self->host, METER_SERIAL, NULL);
  g_assert_true (self->port != NULL && self->supply != NULL && self->meter != NULL);

  g_assert_true (self->port->set_bitmode (self->port, 0, 2, NULL));
  if (self->i2c)
    rig_send (self, BYTES (0x8A, 0x8C, 0x86, 49, 0, 0x9E, 0x07, 0)); /* 400 kHz, open drain */
  else
    rig_send (self, BYTES (0x8A, 0x8D, 0x86, 8, 0)); /* 3.3 MHz */
  rig_set_d (self, 0);
  rig_set_c (self, 0);
  return self;
}

Rig *
rig_new_running (const char *module, const char *supply, const char *fault)
{
  return rig_new_faulty (&(OqcVirtualSetup){ .module = module, .supply = supply }, fault);
}

Rig *
rig_new_faulty (const OqcVirtualSetup *setup, const char *fault)
{
  Rig *self = rig_new (setup);

  rig_seat (self, fault);
  rig_power_up (self);
  return self;
}

void
rig_free (Rig *self)
{
  if (self->second_channel)
    oqc_ftdi_port_close (self->control);
  g_clear_pointer (&self->port, oqc_ftdi_port_close);
  oqc_tmc_pipe_close (self->supply);
  oqc_tmc_pipe_close (self->meter);
  oqc_host_free (self->host);
  oqc_virtual_bench_free (self->bench);
  g_free (self);
}

gboolean
rig_is (Rig *self, const char *module)
{
  return g_str_equal (self->module, module);
}

guint8
rig_get_idle_pins (Rig *self)
{
  return self->i2c ? D_CLOCK | D_DATA : self->bus == BUS_8080 ? D_CS | D_WR | D_RD : D_CS;
}

void
rig_wait_ms (Rig *self, guint ms)
{
  self->host->sleep_ns (self->host, ms * OQC_MS);
}

void
rig_seat (Rig *self, const char *fault)
{
  g_assert_true (oqc_virtual_bench_seat (self->bench, (const char *[]){ fault, NULL }, 1, NULL));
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
rig_assert_first_detail (Rig *self, const char *part)
{
  const OqcViolation *first = oqc_virtual_bench_get_violations (self->bench)->pdata[0];

  g_assert_nonnull (strstr (first->detail, part));
}

void
rig_assert_rails_on (Rig *self, const char *expected)
{
  g_auto (GStrv) rails = oqc_virtual_bench_dup_rails_on (self->bench);
  g_autofree char *names = g_strjoinv (" ", rails);

  g_assert_cmpstr (names, ==, expected);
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
  /* Where C0 to C6 are on an FT4232H, whose D2 and D4 are active low. */
  static const guint8 d_pin_of_c[] = { 0x02, 0x08, 0x20, 0x40, 0x80, 0x04, 0x10 };
  OqcFtdiPort *port = self->second_channel ? self->control : self->port;
  guint8 levels = 0x14;

  self->c_pins = pins;
  for (guint i = 0; i < G_N_ELEMENTS (d_pin_of_c); i++)
    levels ^= pins >> i & 1 ? d_pin_of_c[i] : 0;
  if (self->has_c_pins)
    g_assert_true (port->write (port, BYTES (0x82, pins, 0xFF), NULL));
  else
    g_assert_true (port->write (port, BYTES (0x80, levels, 0xFE), NULL));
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

double
rig_measure_display (Rig *self)
{
  return rig_measure (self, C_DISPLAY_AMPS, "CURR 0.1");
}

double
rig_get_luminance (Rig *self)
{
  return oqc_virtual_bench_measure_light (self->bench).luminance;
}

void
rig_set_supply (Rig *self)
{
  g_autofree char *display =
      g_strdup_printf (":APPL CH2,%de-3,0.1", (int) (self->display_volts * 1000 + 0.5));

  if (self->io_rail)
    rig_set (self, self->supply, ":APPL CH3,1.8,0.02;:OUTP CH3,ON");
  rig_set (self, self->supply, ":APPL CH1,2.8,0.02;:OUTP CH1,ON");
  rig_set (self, self->supply, display);
  rig_set (self, self->supply, ":OUTP CH2,ON");
  rig_wait_ms (self, 100);
}

void
rig_logic_on (Rig *self)
{
  rig_set_c (self, self->c_pins | C_LOGIC | (self->io_rail ? C_IO : 0));
  rig_wait_ms (self, rig_is (self, N042) ? 25 : 5);
}

void
rig_reset (Rig *self)
{
  guint8 idle = D_TRANSLATOR | rig_get_idle_pins (self);

  rig_set_d (self, idle);
  rig_set_d (self, idle | D_RES);
  rig_wait_ms (self, self->width < 128 ? 1 : 300);
}

void
rig_vcc_on (Rig *self)
{
  rig_set_c (self, self->c_pins | C_DISPLAY);
  rig_wait_ms (self, rig_is (self, AOC) ? 205 : 105);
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
  rig_set_c (self, self->c_pins & ~C_DISPLAY);
  rig_discharge (self, C_DISPLAY_VOLTS);
  if (self->pump)
    rig_discharge (self, C_PUMP_VOLTS);
  rig_set_d (self, 0);
  rig_set_c (self, C_LOGIC);
  if (self->io_rail)
    rig_discharge (self, C_IO_VOLTS);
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
