/* What the Solomon Systech controllers have in common: a command parser, RAM and the row scan.
 * A family embeds the struct as its first member and fills in a class. */
#pragma once

#include "hw/virtual/oqc-virtual-monitor.h"

#define OQC_CHIP_SEGMENTS 128
#define OQC_CHIP_MAX_ROWS 128
#define OQC_CHIP_MAX_COLOURS 3
#define OQC_CHIP_MAX_LEVELS 64
#define OQC_CHIP_MAX_ARGUMENTS 63
#define OQC_CHIP_DARK (-1)
#define OQC_CHIP_UNKNOWN_OPCODE (-1)

/* The order in which scan lines reach the COM pins. */
typedef struct
{
  gboolean alternating; /* even lines on one half of the pins, odd lines on the other */
  gboolean halves_swapped;
} OqcComLayout;

typedef struct
{
  guint rows; /* of RAM */
  guint multiplex;
  guint offset;
  guint start_line;
  gboolean reversed;
  OqcComLayout layout;
} OqcScan;

/* A RAM address that runs from first to last and starts again. */
typedef struct
{
  guint first, last, at;
} OqcAddress;

/* Least times in ns: the stricter of the controller's manual and its modules' datasheets. */
typedef struct
{
  int period, clock_level, data_setup, data_hold, dc_setup, dc_hold;
  int cs_setup, cs_hold, three_wire_cs_hold;
} OqcSpiTimes;

typedef struct
{
  int read_cycle, address_setup, data_hold, read_pulse, cs_hold;
  int output_disable; /* the longest that the chip drives on after a read */
} OqcParallelTimes;

typedef struct _OqcVirtualChip OqcVirtualChip;

typedef struct
{
  const char *name;
  gsize size;
  guint rows;
  guint colours, levels;
  gboolean arguments_are_data; /* they travel with D/C# high */
  gint64 logic_to_reset_ns;
  gint64 reset_low_ns;
  gint64 logic_to_command_ns;
  gint64 regulator_to_command_ns;
  gint64 on_to_light_ns;
  OqcSpiTimes spi;
  OqcParallelTimes bus_8080, bus_6800;

  void (*reset) (OqcVirtualChip *self);
  /* Returns: how many bytes follow @opcode, or OQC_CHIP_UNKNOWN_OPCODE. */
  int (*count_arguments) (guint8 opcode);
  /* These three return NULL, or why the manual does not define what was asked. */
  const char *(*execute) (OqcVirtualChip *self, guint8 opcode, const guint8 *arguments);
  const char *(*write_ram) (OqcVirtualChip *self, guint8 byte);
  const char *(*read_ram) (OqcVirtualChip *self, guint8 *out_byte); /* with a parallel bus only */
  /* Optional, and only for speed: write_ram() for each byte, after one that it took. */
  void (*pour_ram) (OqcVirtualChip *self, const guint8 *bytes, gsize length);
  /* Returns: the share of a row's time for which a cell holding @level is driven. */
  double (*get_duty) (const OqcVirtualChip *self, guint level);
  /* Optional. Returns: the share of the full segment current, if contrast alone does not set it. */
  double (*get_current) (const OqcVirtualChip *self, guint colour);
} OqcVirtualChipClass;

struct _OqcVirtualChip
{
  const OqcVirtualChipClass *class;
  OqcVirtualMonitor *monitor;

  gboolean display_on;
  gboolean pump_enabled;
  double pump_share;     /* of its highest voltage */
  gboolean regulator_on; /* of the core's supply, on chips that have one */
  gboolean core_stopped; /* because that regulator is off */
  gboolean scrolling;
  guint contrast;
  OqcScan scan;
  /* One level for each row and SEG pin. */
  guint8 ram[OQC_CHIP_MAX_COLOURS][OQC_CHIP_MAX_ROWS][OQC_CHIP_SEGMENTS];
  guint8 *stuck_cell; /* NULL, or a cell whose top bit stays 0 */

  guint8 command[1 + OQC_CHIP_MAX_ARGUMENTS]; /* the last, or the one under way */
  guint command_length;                       /* 0 once it is complete */
  gboolean reading;                           /* the dummy byte has been read */
  gboolean writing;                           /* the last byte was a pixel, and broke no rule */
};

extern const OqcVirtualChipClass oqc_virtual_ssd1306;
extern const OqcVirtualChipClass oqc_virtual_ssd1315;
extern const OqcVirtualChipClass oqc_virtual_ssd1327;
extern const OqcVirtualChipClass oqc_virtual_ssd1351;

/* Returns: (transfer full): free it with g_free(). */
OqcVirtualChip *oqc_virtual_chip_new (const OqcVirtualChipClass *class, OqcVirtualMonitor *monitor);
/* Resets the registers and fills RAM with noise. */
void oqc_virtual_chip_power_on (OqcVirtualChip *self, GRand *noise);
/* Resets the registers and keeps RAM. */
void oqc_virtual_chip_reset (OqcVirtualChip *self);
void oqc_virtual_chip_write (OqcVirtualChip *self, gint64 time_ns, gboolean is_data, guint8 byte);
/* The same for a data byte that comes between commands. It changes no register. */
void oqc_virtual_chip_write_pixels (OqcVirtualChip *self, gint64 time_ns, guint8 byte);
/* The same for many, if the last byte was a pixel and they can be taken at once. */
gboolean oqc_virtual_chip_can_pour (const OqcVirtualChip *self);
void oqc_virtual_chip_pour (OqcVirtualChip *self, const guint8 *bytes, gsize length);
guint8 oqc_virtual_chip_read (OqcVirtualChip *self, gint64 time_ns, gboolean is_data);

/* Opcodes AB, and AE or AF, of the chips with a regulator. They return NULL, or what is wrong. */
const char *oqc_virtual_chip_set_regulator (OqcVirtualChip *self, guint8 value);
const char *oqc_virtual_chip_set_display_on (OqcVirtualChip *self, gboolean on);

/* Returns: the mean current of a cell holding @level, as a share of the full segment current. */
double oqc_virtual_chip_get_drive (const OqcVirtualChip *self, guint colour, guint level);

/* Returns: the RAM row that scan line @line shows, or OQC_CHIP_DARK. */
int oqc_scan_get_row (const OqcScan *self, guint line);
/* Returns: the COM pin of scan line @line, on a chip with @rows of them. */
guint oqc_com_layout_get_pin (OqcComLayout self, guint rows, guint line);

/* Returns: NULL, or why the range is undefined. */
const char *oqc_address_set_range (OqcAddress *self, const guint8 *first_and_last, guint count);

static inline gboolean
oqc_address_step_wraps (OqcAddress *self)
{
  gboolean wraps = self->at >= self->last;

  self->at = wraps ? self->first : self->at + 1;
  return wraps;
}

/* Moves @fast on by one, and @slow too when @fast starts again. */
static inline void
oqc_address_advance (OqcAddress *fast, OqcAddress *slow)
{
  if (oqc_address_step_wraps (fast))
    oqc_address_step_wraps (slow);
}
