#include "sequences/oqc-attention.h"

#define COLUMNS 4
#define ROWS 3

/* Returns: where a dot of @side begins in the @index-th of @n_cells, clear of that cell's end. */
static guint
place_in_cell (GRand *dice, guint length, guint n_cells, guint index, guint side)
{
  guint cell = length / n_cells;

  return index * cell + (cell > 2 * side ? g_rand_int_range (dice, 0, cell - 2 * side + 1) : 0);
}

OqcFrame *
oqc_attention_draw_dots (const OqcFormat *format, GRand *dice, guint *out_count)
{
  OqcFrame *frame = oqc_frame_new (format);
  /* Larger than a stuck pixel, and than a missing line could hide. */
  guint side = MAX (3, MIN (format->width, format->height) / 16);
  guint taken = 0;

  *out_count = g_rand_int_range (dice, 1, OQC_MOST_DOTS + 1);
  for (guint drawn = 0; drawn < *out_count;)
    {
      guint cell = g_rand_int_range (dice, 0, COLUMNS * ROWS);
      guint left = place_in_cell (dice, format->width, COLUMNS, cell % COLUMNS, side);
      guint top = place_in_cell (dice, format->height, ROWS, cell / COLUMNS, side);

      if ((taken & 1U << cell) != 0)
        continue;
      taken |= 1U << cell;
      drawn++;

      OqcRectangle dot = { left, top, MIN (side, format->width - left),
                           MIN (side, format->height - top) };

      oqc_frame_fill (frame, &dot, oqc_frame_get_full_level (frame));
    }
  return frame;
}
