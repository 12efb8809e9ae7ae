/* The display controllers: their limits, their commands and how a frame lies in their RAM. */
#pragma once

#include "hw/adapter/oqc-bus-spec.h"
#include "pattern-library/oqc-frame.h"

/* The same on every controller that has them. */
#define OQC_OPCODE_PUMP 0x8D
#define OQC_OPCODE_REMAP 0xA0
#define OQC_OPCODE_REGULATOR 0xAB
#define OQC_OPCODE_DISPLAY_OFF 0xAE
#define OQC_OPCODE_DISPLAY_ON 0xAF
#define OQC_OPCODE_LOCK 0xFD

typedef struct _OqcBus OqcBus;

/* The part of the RAM that the glass shows, or a part of that. */
typedef struct
{
  OqcFormat format;
  guint first_column, first_row; /* in pixels */
} OqcWindow;

typedef struct
{
  guint8 first, last;
  guint8 n_arguments;
} OqcOpcodeRange;

typedef struct
{
  guint8 opcode;
  guint8 n_arguments;
  const guint8 *arguments; /* borrowed from the stream that was split */
} OqcCommandBytes;

/* The settings that decide which commands a controller can take next. */
typedef struct
{
  guint8 contrast;
  guint8 phases; /* the argument of B1 */
  gboolean regulator_off, scrolling;
  gboolean windowed; /* an SSD1306 or SSD1315 that is not in page mode */
} OqcRegisters;

/* Figures from the controller's manual. They hold whatever a profile says. */
typedef struct
{
  const char *name;
  OqcFormat ram;
  guint column_step, row_step;          /* pixels that share an address */
  double max_clock_hz[OQC_N_BUS_KINDS]; /* 0 for a bus that the station does not drive it on */

  double logic_absolute_max_v, vcc_absolute_max_v;
  double vbat_absolute_max_v; /* 0 without a charge pump */
  gboolean has_io_rail;
  gint64 logic_to_reset_ns, reset_pulse_ns, logic_to_command_ns;
  gint64 regulator_to_command_ns;
  gint64 display_rail_to_light_ns; /* section 4.2 of its modules' datasheets */

  const OqcOpcodeRange *opcodes;
  gsize n_opcodes;
  gboolean arguments_are_data; /* they are sent with D/C# high */

  OqcRegisters after_reset;
  guint8 contrast_opcode, min_contrast, max_contrast;
  guint8 stop_scrolling; /* the next opcode starts it */
  /* Whether the manual defines a whole command, with these arguments and in this state. */
  gboolean (*defines) (const OqcCommandBytes *command, const OqcRegisters *registers);

  /* Both take @remap, the last argument of A0, on which the order of pixels may depend. */

  /* Queues the frame on the bus; the caller flushes. */
  void (*write_frame) (OqcBus *bus, const OqcWindow *window, guint8 remap, const OqcFrame *frame);
  /* On a parallel bus: reads the RAM, and counts the bytes that differ from @frame. */
  gboolean (*compare_ram) (OqcBus *bus, const OqcWindow *window, guint8 remap,
                           const OqcFrame *frame, guint *out_n_wrong, GError **error);
} OqcController;

extern const OqcController oqc_ssd1306, oqc_ssd1315, oqc_ssd1327, oqc_ssd1351;

/* Returns: (transfer none) (nullable) */
const OqcController *oqc_controller_find (const char *name);
/* Returns: (transfer full): "SSD1306, SSD1327", for messages. */
char *oqc_controller_dup_names (void);

/* Splits a command stream, in which an argument may look like an opcode (81 AF).
 * Returns: (transfer full) (element-type OqcCommandBytes): NULL if an opcode is undefined or lacks
 *   arguments. */
GArray *oqc_controller_split (const OqcController *self, GBytes *commands, GError **error);
/* Returns: (transfer full): the opcode and its arguments. */
GBytes *oqc_command_bytes_dup (const OqcCommandBytes *self);
/* Moves @registers on by a command that the controller has taken. */
void oqc_controller_track (const OqcController *self, const OqcCommandBytes *command,
                           OqcRegisters *registers);
/* For defines(): whether the arguments rise strictly, to at most @most. */
gboolean oqc_controller_arguments_rise (const OqcCommandBytes *command, guint8 most);
/* Queues a stream that splits; the caller flushes. */
void oqc_controller_write_commands (const OqcController *self, OqcBus *bus, GBytes *commands);

/* Queues at least these @parts of @frame, or all of it if that is no longer; the caller flushes. */
void oqc_controller_write_parts (const OqcController *self, OqcBus *bus, const OqcWindow *window,
                                 guint8 remap, const OqcFrame *frame, const GArray *parts);

/* For compare_ram: reads as many bytes as @expected has, after the dummy that every read starts
 * with, and counts those that differ within @mask. */
gboolean oqc_controller_compare_bytes (OqcBus *bus, const GByteArray *expected, guint8 mask,
                                       guint *out_n_wrong, GError **error);
