/* Works the virtual bench with raw MPSSE and USBTMC bytes, so that its tests need no driver.
 * Any transfer that fails ends the test. */
#pragma once

#include "hw/virtual/oqc-virtual-bench.h"

#define TW "TW-OL069S1"
#define N042 "N042-7240TSWPG01-H16"
#define RB "RB132-2896GSWHG01"
#define RGS "RGS15128128WR000"
#define AOC "AOC12896A0-1.27W"

#define ADAPTER_SERIAL "VIRTUAL-FT232H"
#define SUPPLY_SERIAL "VIRTUAL-DP832"
#define METER_SERIAL "VIRTUAL-34461A"

/* An array and its length, as two arguments. */
#define BYTES(...) (const guint8[]){ __VA_ARGS__ }, sizeof ((const guint8[]){ __VA_ARGS__ })

#define assert_near(value, expected, share)                                                        \
  g_assert_cmpfloat_with_epsilon (value, expected, (expected) * (share))

typedef enum
{
  BUS_I2C,
  BUS_SPI4,
  BUS_SPI3,
  BUS_8080,
  BUS_6800,
} Bus;

enum
{
  D_CLOCK = 0x01,
  D_DATA = 0x02,
  D_WR = 0x01,
  D_RD = 0x02,
  D_CS = 0x08,
  D_DC = 0x10,
  D_RES = 0x20,
  D_TRANSLATOR = 0x40,
  D_LOADS = 0x80,
  D_DIRECTION = 0x80,
  D_OUTPUTS = 0x7B,
};

enum
{
  C_LOGIC = 0x01,
  C_DISPLAY = 0x02,
  C_LOGIC_VOLTS = 0x04,
  C_DISPLAY_VOLTS = 0x08,
  C_PUMP_VOLTS = 0x10,
  C_LOGIC_AMPS = 0x20,
  C_DISPLAY_AMPS = 0x40,
  C_IO = 0x80,
  C_IO_VOLTS = C_PUMP_VOLTS,
};

typedef struct
{
  OqcVirtualBench *bench;
  OqcHost *host;
  OqcFtdiPort *port, *control; /* the same, unless the control lines have their own channel */
  OqcTmcPipe *supply, *meter;
  const char *module;
  Bus bus;
  gboolean i2c, pump, io_rail, has_c_pins, second_channel;
  double display_volts;
  guint width, height;
  guint8 d_pins, c_pins, tag;
  char reply[256];
} Rig;

/* Returns: how far from 0 to 15 the pixel is lit. A one-bit glass lights any level above 0. */
typedef guint (*Picture) (guint x, guint y);

/* With the adapter in MPSSE mode, all pins low, and the supply untouched. */
Rig *rig_new (const OqcVirtualSetup *setup);
/* The same, with a unit that has @fault, unless that is NULL, powered up and dark. */
Rig *rig_new_running (const char *module, const char *supply, const char *fault);
Rig *rig_new_faulty (const OqcVirtualSetup *setup, const char *fault);
void rig_free (Rig *self);

gboolean rig_is (Rig *self, const char *module);
/* Returns: the bus's lines at rest. */
guint8 rig_get_idle_pins (Rig *self);

void rig_wait_ms (Rig *self, guint ms);
void rig_seat (Rig *self, const char *fault);
void rig_set_trouble (Rig *self, const char *trouble, gboolean active);
/* @kinds: the distinct kinds of violation so far, in order, with spaces between. */
void rig_assert_violations (Rig *self, const char *kinds);
void rig_assert_first_detail (Rig *self, const char *part);
/* @expected has spaces between their names. */
void rig_assert_rails_on (Rig *self, const char *expected);

void rig_send (Rig *self, const guint8 *bytes, gsize length);
void rig_receive (Rig *self, guint8 *bytes, gsize length);
/* These return once the adapter has done it. */
void rig_set_d (Rig *self, guint8 pins);
void rig_set_c (Rig *self, guint8 pins);
/* Returns: whether every byte, from the address on, was acknowledged. */
gboolean rig_i2c (Rig *self, const guint8 *bytes, gsize length);
/* An SSD1351 takes one command at a time. */
void rig_command (Rig *self, const guint8 *bytes, gsize length);
void rig_data (Rig *self, const guint8 *bytes, gsize length);
/* From RAM, on a parallel bus. */
void rig_read (Rig *self, guint8 *bytes, gsize length);
void rig_show (Rig *self, Picture picture);
void rig_show_colour (Rig *self, Picture picture, guint16 rgb565);
void rig_sleep (Rig *self);

void rig_tell (Rig *self, OqcTmcPipe *pipe, const char *message);
void rig_request_reply (Rig *self, OqcTmcPipe *pipe, guint8 size);
/* Returns: the reply without its line feed, valid until the next one. */
const char *rig_ask (Rig *self, OqcTmcPipe *pipe, const char *message);
double rig_ask_number (Rig *self, OqcTmcPipe *pipe, const char *message);
/* Returns once the instrument has done it without an error. */
void rig_set (Rig *self, OqcTmcPipe *pipe, const char *message);
/* @configuration is what follows CONF, such as "CURR 0.1". */
double rig_measure (Rig *self, guint8 relay, const char *configuration);
/* Returns: the current of the display rail. */
double rig_measure_display (Rig *self);
double rig_get_luminance (Rig *self);

/* The datasheets' power-up, step by step and as a whole. Each step ends with its delay. */
void rig_set_supply (Rig *self);
void rig_logic_on (Rig *self);
void rig_reset (Rig *self);
void rig_init (Rig *self);
void rig_vcc_on (Rig *self);
void rig_display_on (Rig *self);
void rig_power_up (Rig *self);
/* Closes @relay until its load has drained the pin. */
void rig_discharge (Rig *self, guint8 relay);
void rig_power_down (Rig *self);

guint picture_all_on (guint x, guint y);
guint picture_all_off (guint x, guint y);
guint picture_checkerboard (guint x, guint y);
/* Unlike itself under any mirroring or shift. */
guint picture_scatter (guint x, guint y);
/* Returns: how many pixels are lit on the glass and dark in @picture, or the reverse. */
guint rig_count_differences (Rig *self, Picture picture);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)
