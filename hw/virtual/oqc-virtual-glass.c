#include "hw/virtual/oqc-virtual-glass.h"

#include <math.h>

#define RATED_LIGHT 240
#define UNIT_SPREAD 0.015
#define PIXEL_SPREAD 0.012
#define DIM_SHARE 0.55F
#define WRONG_SHIFT_X 5
#define WRONG_SHIFT_Y 3

struct _OqcVirtualGlass
{
  const OqcVirtualPart *part;
  const OqcVirtualFaults *faults;
  guint n_pixels;
  float *efficiency; /* light for each pixel's drive */
  float *drive;      /* 1 is a full pixel under the datasheet's init */
  OqcArea bright_line, shorted;
};

static OqcArea
place_area (const OqcVirtualPart *part, guint width, guint height, GRand *spread)
{
  guint x = g_rand_int_range (spread, 0, part->width - width + 1);
  guint y = g_rand_int_range (spread, 0, part->height - height + 1);

  return (OqcArea){ x, y, width, height };
}

/* Sets each value in @area to value x @factor + @term. */
static void
map_area (OqcVirtualGlass *self, float *values, const OqcArea *area, float factor, float term)
{
  for (guint y = area->y; y < area->y + area->height; y++)
    for (guint x = area->x; x < area->x + area->width; x++)
      values[y * self->part->width + x] = values[y * self->part->width + x] * factor + term;
}

OqcVirtualGlass *
oqc_virtual_glass_new (const OqcVirtualPart *part, const OqcVirtualFaults *faults, GRand *spread)
{
  OqcVirtualGlass *self = g_new0 (OqcVirtualGlass, 1);
  double unit = RATED_LIGHT * (1 + g_rand_double_range (spread, -UNIT_SPREAD, UNIT_SPREAD));
  OqcArea dim = place_area (part, part->width / 3, part->height / 2, spread);

  self->part = part;
  self->faults = faults;
  self->n_pixels = part->width * part->height;
  self->drive = g_new0 (float, self->n_pixels);
  self->efficiency = g_new0 (float, self->n_pixels);
  self->bright_line = place_area (part, part->width, 1, spread);
  self->shorted = place_area (part, 2, 2, spread);

  for (guint i = 0; i < self->n_pixels; i++)
    self->efficiency[i] = unit * (1 + g_rand_double_range (spread, -PIXEL_SPREAD, PIXEL_SPREAD));
  if (faults->non_uniform)
    map_area (self, self->efficiency, &dim, DIM_SHARE, 0);
  return self;
}

void
oqc_virtual_glass_free (OqcVirtualGlass *self)
{
  g_free (self->efficiency);
  g_free (self->drive);
  g_free (self);
}

/* Follows each pixel's SEG and COM wires back to the RAM cell that the controller puts on them. */
static void
follow_wiring (OqcVirtualGlass *self, const OqcVirtualChip *chip)
{
  const OqcVirtualPart *part = self->part;
  const OqcScan *scan = &chip->scan;
  gboolean wrong = self->faults->wrong_display;
  float drive_of_level[OQC_CHIP_MAX_LEVELS] = { 0 };
  int row_on_pin[OQC_CHIP_MAX_ROWS] = { 0 };

  for (guint level = 0; level < chip->class->levels; level++)
    drive_of_level[level] = oqc_virtual_chip_get_drive (chip, level) / part->rated_drive;
  for (guint line = 0; line < scan->rows; line++)
    row_on_pin[oqc_com_layout_get_pin (scan->layout, scan->rows, line)] =
        oqc_scan_get_row (scan, line);

  for (guint y = 0; y < part->height; y++)
    {
      int wired_y = wrong ? (y + WRONG_SHIFT_Y) % part->height : y;
      guint line = part->first_line + part->line_step * wired_y;
      int row = row_on_pin[oqc_com_layout_get_pin (part->com_layout, scan->rows, line)];

      for (guint x = 0; x < part->width; x++)
        {
          int wired_x = wrong ? (part->width - 1 - x + WRONG_SHIFT_X) % part->width : x;
          guint segment = part->first_segment + part->segment_step * wired_x;

          self->drive[y * part->width + x] =
              row == OQC_CHIP_DARK ? 0 : drive_of_level[chip->ram[row][segment]];
        }
    }
}

static void
apply_faults (OqcVirtualGlass *self)
{
  const OqcVirtualFaults *faults = self->faults;
  guint width = self->part->width;

  if (faults->pixel_short)
    {
      const float *corner = self->drive + self->shorted.y * width + self->shorted.x;
      float most = fmaxf (fmaxf (corner[0], corner[1]), fmaxf (corner[width], corner[width + 1]));

      map_area (self, self->drive, &self->shorted, 0, most);
    }
  if (faults->bright_line)
    map_area (self, self->drive, &self->bright_line, 0, 1);
  for (guint i = 0; i < faults->dead_areas->len; i++)
    map_area (self, self->drive, &g_array_index (faults->dead_areas, OqcArea, i), 0, 0);
  if (faults->no_display)
    map_area (self, self->drive, &(OqcArea){ 0, 0, width, self->part->height }, 0, 0);
}

double
oqc_virtual_glass_get_load (OqcVirtualGlass *self, const OqcVirtualChip *chip)
{
  double sum = 0;

  follow_wiring (self, chip);
  /* A stated all-on current holds whatever else is wrong with the unit. */
  if (self->faults->all_on_amps < 0)
    apply_faults (self);
  for (guint i = 0; i < self->n_pixels; i++)
    sum += self->drive[i];
  return sum / self->n_pixels;
}

OqcFrame *
oqc_virtual_glass_render (OqcVirtualGlass *self, const OqcVirtualChip *chip, double supply)
{
  const OqcVirtualPart *part = self->part;
  OqcFrame *frame = oqc_frame_new (&(OqcFormat){ part->width, part->height, 8, 1 });

  follow_wiring (self, chip);
  apply_faults (self);
  for (guint y = 0, i = 0; y < part->height; y++)
    for (guint x = 0; x < part->width; x++, i++)
      {
        double light = self->drive[i] * self->efficiency[i] * supply + 0.5;

        oqc_frame_set (frame, x, y, 0, (guint8) MIN (light, G_MAXUINT8));
      }
  return frame;
}
