#include "hw/adapter/oqc-chip.h"

const OqcChip oqc_chips[] = {
  { "FT232H", 0x0900, 1, 0xFFFF, 1024, .has_open_drain = TRUE },
  { "FT2232H", 0x0700, 2, 0xFFFF, 4096 },
  { "FT4232H", 0x0800, 2, 0x00FF, 2048 },
};

const char *const oqc_chip_names[] = { "FT232H", "FT2232H", "FT4232H", NULL };

G_STATIC_ASSERT (G_N_ELEMENTS (oqc_chip_names) == G_N_ELEMENTS (oqc_chips) + 1);

const OqcChip *
oqc_chip_find (guint16 bcd_device)
{
  for (gsize i = 0; i < G_N_ELEMENTS (oqc_chips); i++)
    if (oqc_chips[i].bcd_device == bcd_device)
      return &oqc_chips[i];
  return NULL;
}
