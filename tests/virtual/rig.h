/* Works the virtual bench with raw MPSSE and USBTMC bytes, so that its tests need no driver.
 * Any transfer that fails ends the test. */
#pragma once

#include "hw/virtual/oqc-virtual-bench.h"

#define TW "TW-OL069S1"
#define RB "RB132-2896GSWHG01"

#define ADAPTER_SERIAL "VIRTUAL-FT232H"
#define SUPPLY_SERIAL "VIRTUAL-DP832"
#define METER_SERIAL "VIRTUAL-34461A"

/* An array and its length, as two arguments. */
#define BYTES(...) (const guint8[]){ __VA_ARGS__ }, sizeof ((const guint8[]){ __VA_ARGS__ })

enum
{
  D_CLOCK = 0x01,
  D_DATA = 0x02,
  D_CS = 0x08,
  D_DC = 0x10,
  D_RES = 0x20,
  D_TRANSLATOR = 0x40,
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
};

typedef struct
{
  OqcVirtualBench *bench;
  OqcHost *host;
  OqcFtdiPort *port;
  OqcTmcPipe *supply, *meter;
  gboolean i2c, pump;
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
void rig_free (Rig *self);

void rig_wait_ms (Rig *self, guint ms);
void rig_set_trouble (Rig *self, const char *trouble, gboolean active);
/* @kinds: the distinct kinds of violation so far, in order, with spaces between. */
void rig_assert_violations (Rig *self, const char *kinds);

void rig_send (Rig *self, const guint8 *bytes, gsize length);
void rig_receive (Rig *self, guint8 *bytes, gsize length);
/* These return once the adapter has done it. */
void rig_set_d (Rig *self, guint8 pins);
void rig_set_c (Rig *self, guint8 pins);
/* Returns: whether every byte, from the address on, was acknowledged. */
gboolean rig_i2c (Rig *self, const guint8 *bytes, gsize length);
void rig_command (Rig *self, const guint8 *bytes, gsize length);
void rig_data (Rig *self, const guint8 *bytes, gsize length);
void rig_show (Rig *self, Picture picture);

void rig_tell (Rig *self, OqcTmcPipe *pipe, const char *message);
void rig_request_reply (Rig *self, OqcTmcPipe *pipe, guint8 size);
/* Returns: the reply without its line feed, valid until the next one. */
const char *rig_ask (Rig *self, OqcTmcPipe *pipe, const char *message);
double rig_ask_number (Rig *self, OqcTmcPipe *pipe, const char *message);
/* Returns once the instrument has done it without an error. */
void rig_set (Rig *self, OqcTmcPipe *pipe, const char *message);
/* @configuration is what follows CONF, such as "CURR 0.1". */
double rig_measure (Rig *self, guint8 relay, const char *configuration);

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
