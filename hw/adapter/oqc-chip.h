/* The FTDI chips that have an MPSSE, and what each can do. */
#pragma once

#include <glib.h>

typedef struct
{
  const char *name;
  guint16 bcd_device; /* the product id alone does not tell an FT2232H from an FT2232D */
  guint n_channels;   /* with an MPSSE */
  guint16 pins;       /* of one channel */
  guint fifo_bytes;
  gboolean has_open_drain;
} OqcChip;

extern const OqcChip oqc_chips[];
/* In the same order; NULL-terminated. */
extern const char *const oqc_chip_names[];

/* Returns: (nullable) */
const OqcChip *oqc_chip_find (guint16 bcd_device);
