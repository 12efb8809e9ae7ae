/* The display controllers: their limits, their commands and how a frame lies in their RAM. */
#pragma once

#include "hw/adapter/oqc-bus-spec.h"
#include "pattern-library/oqc-frame.h"

/* The same on every controller. */
#define OQC_OPCODE_DISPLAY_OFF 0xAE
#define OQC_OPCODE_DISPLAY_ON 0xAF

typedef struct _OqcBus OqcBus;

/* The part of the RAM that the glass shows. */
typedef struct
{
  OqcFormat format;
  guint first_column; /* in pixels */
} OqcWindow;

typedef struct
{
  guint8 first, last;
  guint8 n_arguments;
} OqcOpcodeRange;

/* Figures from the controller's manual. They hold whatever a profile says. */
typedef struct
{
  const char *name;
  OqcFormat ram;
  guint column_step, row_step; /* pixels that share an address */
  double max_clock_hz[OQC_N_BUS_KINDS];

  double logic_absolute_max_v, vcc_absolute_max_v;
  double vbat_absolute_max_v; /* 0 without a charge pump */
  gint64 logic_to_reset_ns, reset_pulse_ns, logic_to_command_ns;

  const OqcOpcodeRange *opcodes;
  gsize n_opcodes;

  /* Queues the frame on the bus; the caller flushes. */
  void (*write_frame) (OqcBus *bus, const OqcWindow *window, const OqcFrame *frame);
} OqcController;

extern const OqcController oqc_ssd1306, oqc_ssd1327;

/* Returns: (transfer none) (nullable) */
const OqcController *oqc_controller_find (const char *name);
/* Returns: (transfer full): "SSD1306, SSD1327", for messages. */
char *oqc_controller_dup_names (void);

/* Splits a command stream, in which an argument may look like an opcode (81 AF).
 * Returns: (transfer full): its opcodes alone; NULL if one is undefined or lacks arguments. */
GByteArray *oqc_controller_list_opcodes (const OqcController *self, GBytes *commands,
                                         GError **error);
