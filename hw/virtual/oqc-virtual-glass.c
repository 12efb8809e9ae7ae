#include "hw/virtual/oqc-virtual-glass.h"

#include <math.h>
#include <string.h>

#define RATED_LEVEL 240
#define UNIT_SPREAD 0.015
#define PIXEL_SPREAD 0.012
#define COLOUR_SPREAD 0.006
/* Of a line's current: its own, from one edge to the other, and between odd and even lines. */
#define LINE_SPREAD 0.03
#define LINE_SLOPE 0.03
#define LINE_ALTERNATION 0.01
/* In cd/m2: what a dark room's stray light makes of a dark glass. */
#define DARK_LUMINANCE 0.003
#define PATCH_SHARE 0.55F
#define DIM_SHARE 0.5
#define TINT_SHIFT 0.08
#define WRONG_SHIFT_X 5
#define WRONG_SHIFT_Y 3

/* What one colour's drive was last worked out from. Few rows change from one time to the next. */
typedef struct
{
  float drive_of_level[OQC_CHIP_MAX_LEVELS];
  guint8 cells[OQC_CHIP_MAX_ROWS][OQC_CHIP_SEGMENTS];
  gboolean follows_cells[OQC_CHIP_MAX_ROWS];
  gboolean is_summed[OQC_CHIP_MAX_ROWS];
  double sums[OQC_CHIP_MAX_ROWS];
} Memory;

struct _OqcVirtualGlass
{
  const OqcVirtualPart *part;
  const OqcVirtualFaults *faults;
  guint n_pixels, n_colours;
  float *efficiency;                  /* light for each pixel's drive; 1 is typical */
  float *drive[OQC_CHIP_MAX_COLOURS]; /* 1 is a full pixel under the datasheet's init */
  double x_shift, y_shift;            /* of the colour coordinates */
  OqcArea bright_line, shorted;
  Memory memories[OQC_CHIP_MAX_COLOURS];
  /* The current for each line's drive; the mean is 1. */
  float row_weights[OQC_CHIP_MAX_ROWS], column_weights[OQC_CHIP_SEGMENTS];
};

static guint
get_spot_diameter (const OqcVirtualPart *part)
{
  return MIN (part->width / 3, part->height);
}

static OqcArea
place_area (const OqcVirtualPart *part, guint width, guint height, GRand *spread)
{
  guint x = g_rand_int_range (spread, 0, part->width - width + 1);
  guint y = g_rand_int_range (spread, 0, part->height - height + 1);

  return (OqcArea){ x, y, width, height };
}

/* The patch and the line keep out of the meter's spot, so that neither passes for bad optics. */
static OqcArea
place_patch (const OqcVirtualPart *part, GRand *spread)
{
  OqcArea patch = place_area (part, part->width / 3, part->height / 2, spread);

  patch.x = patch.x < patch.width ? 0 : part->width - patch.width;
  return patch;
}

static OqcArea
place_line (const OqcVirtualPart *part, GRand *spread)
{
  OqcArea line = place_area (part, part->width, 1, spread);
  guint margin = (part->height - get_spot_diameter (part)) / 2;

  if (margin > 0)
    line.y = line.y < part->height / 2 ? line.y % margin : part->height - 1 - line.y % margin;
  return line;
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
  double unit = 1 + g_rand_double_range (spread, -UNIT_SPREAD, UNIT_SPREAD);
  double tint = faults->tint ? TINT_SHIFT : 0;
  OqcArea patch = place_patch (part, spread);

  self->part = part;
  self->faults = faults;
  self->n_pixels = part->width * part->height;
  self->n_colours = part->chip->colours;
  for (guint colour = 0; colour < self->n_colours; colour++)
    self->drive[colour] = g_new0 (float, self->n_pixels);
  self->efficiency = g_new0 (float, self->n_pixels);
  self->bright_line = place_line (part, spread);
  self->shorted = place_area (part, 2, 2, spread);
  self->x_shift = g_rand_double_range (spread, -COLOUR_SPREAD, COLOUR_SPREAD) + tint;
  self->y_shift = g_rand_double_range (spread, -COLOUR_SPREAD, COLOUR_SPREAD) - tint;

  for (guint i = 0; i < OQC_CHIP_MAX_ROWS; i++)
    self->row_weights[i] = 1;
  for (guint i = 0; i < OQC_CHIP_SEGMENTS; i++)
    self->column_weights[i] = 1;
  unit *= faults->dim ? DIM_SHARE : 1;
  for (guint i = 0; i < self->n_pixels; i++)
    self->efficiency[i] = unit * (1 + g_rand_double_range (spread, -PIXEL_SPREAD, PIXEL_SPREAD));
  if (faults->non_uniform)
    map_area (self, self->efficiency, &patch, PATCH_SHARE, 0);
  return self;
}

static void
weigh_lines (float *weights, guint count, GRand *spread)
{
  double slope = g_rand_double_range (spread, -LINE_SLOPE, LINE_SLOPE);
  double alternation = g_rand_double_range (spread, -LINE_ALTERNATION, LINE_ALTERNATION);
  double sum = 0;

  for (guint i = 0; i < count; i++)
    {
      weights[i] = 1 + g_rand_double_range (spread, -LINE_SPREAD, LINE_SPREAD) + slope * i / count
                   + alternation * (i % 2);
      sum += weights[i];
    }
  for (guint i = 0; i < count; i++)
    weights[i] *= count / sum;
}

void
oqc_virtual_glass_spread_lines (OqcVirtualGlass *self, GRand *spread)
{
  weigh_lines (self->row_weights, self->part->height, spread);
  weigh_lines (self->column_weights, self->part->width, spread);
}

void
oqc_virtual_glass_free (OqcVirtualGlass *self)
{
  for (guint colour = 0; colour < self->n_colours; colour++)
    g_free (self->drive[colour]);
  g_free (self->efficiency);
  g_free (self);
}

/* Follows each pixel's SEG and COM wires back to the RAM cell that the controller puts on them. */
static void
follow_wiring (OqcVirtualGlass *self, const OqcVirtualChip *chip, guint colour)
{
  const OqcVirtualPart *part = self->part;
  const OqcScan *scan = &chip->scan;
  gboolean wrong = self->faults->wrong_display;
  int row_on_pin[OQC_CHIP_MAX_ROWS] = { 0 };
  guint8 segment_of_x[OQC_CHIP_SEGMENTS] = { 0 };
  Memory *memory = &self->memories[colour];

  for (guint level = 0; level < chip->class->levels; level++)
    {
      float drive =
          oqc_virtual_chip_get_drive (chip, colour, level) / part->emitters[colour].rated_drive;

      if (drive != memory->drive_of_level[level])
        memset (memory->follows_cells, 0, sizeof memory->follows_cells);
      memory->drive_of_level[level] = drive;
    }
  for (guint line = 0; line < scan->rows; line++)
    row_on_pin[oqc_com_layout_get_pin (scan->layout, scan->rows, line)] =
        oqc_scan_get_row (scan, line);
  for (guint x = 0; x < part->width; x++)
    {
      int wired_x = wrong ? (part->width - 1 - x + WRONG_SHIFT_X) % part->width : x;

      segment_of_x[x] = part->first_segment + part->segment_step * wired_x;
    }

  for (guint y = 0; y < part->height; y++)
    {
      int wired_y = wrong ? (y + WRONG_SHIFT_Y) % part->height : y;
      guint line = part->first_line + part->line_step * wired_y;
      int row = row_on_pin[oqc_com_layout_get_pin (part->com_layout, scan->rows, line)];
      float *drive = self->drive[colour] + y * part->width;
      const guint8 *cells = row != OQC_CHIP_DARK ? chip->ram[colour][row] : NULL;

      if (cells != NULL && memory->follows_cells[y]
          && memcmp (cells, memory->cells[y], OQC_CHIP_SEGMENTS) == 0)
        continue;
      memory->follows_cells[y] = cells != NULL;
      memory->is_summed[y] = FALSE;
      if (cells == NULL)
        {
          memset (drive, 0, part->width * sizeof *drive);
          continue;
        }
      memcpy (memory->cells[y], cells, OQC_CHIP_SEGMENTS);
      for (guint x = 0; x < part->width; x++)
        drive[x] = memory->drive_of_level[cells[segment_of_x[x]]];
    }
}

static void
apply_line_fault (OqcVirtualGlass *self, const OqcLineFault *fault, float *drive)
{
  guint width = self->part->width;
  gsize along = fault->is_row ? 1 : width, across = fault->is_row ? width : 1;

  for (guint i = 0; i < (fault->is_row ? width : self->part->height); i++)
    {
      float *pixel = drive + fault->index * across + i * along;

      if (fault->kind == OQC_LINE_FAULT_BRIGHT)
        *pixel = 1;
      else
        *pixel = pixel[across] = fault->kind == OQC_LINE_FAULT_SHORTED
                                     ? fmaxf (*pixel, pixel[across])
                                     : (*pixel + pixel[across]) / 2;
    }
}

static void
apply_faults (OqcVirtualGlass *self, guint colour)
{
  const OqcVirtualFaults *faults = self->faults;
  guint width = self->part->width;
  float *drive = self->drive[colour];
  Memory *memory = &self->memories[colour];

  if (!faults->pixel_short && faults->lines->len == 0 && !faults->bright_line
      && faults->dead_areas->len == 0 && !faults->no_display)
    return;
  memset (memory->follows_cells, 0, sizeof memory->follows_cells);
  memset (memory->is_summed, 0, sizeof memory->is_summed);

  if (faults->pixel_short)
    {
      const float *corner = drive + self->shorted.y * width + self->shorted.x;
      float most = fmaxf (fmaxf (corner[0], corner[1]), fmaxf (corner[width], corner[width + 1]));

      map_area (self, drive, &self->shorted, 0, most);
    }
  for (guint i = 0; i < faults->lines->len; i++)
    apply_line_fault (self, &g_array_index (faults->lines, OqcLineFault, i), drive);
  if (faults->bright_line)
    map_area (self, drive, &self->bright_line, 0, 1);
  for (guint i = 0; i < faults->dead_areas->len; i++)
    map_area (self, drive, &g_array_index (faults->dead_areas, OqcArea, i), 0, 0);
  if (faults->no_display)
    map_area (self, drive, &(OqcArea){ 0, 0, width, self->part->height }, 0, 0);
}

/* In four lanes, so that no addition waits for the one before it. */
static double
sum_row (OqcVirtualGlass *self, const float *drive)
{
  float lanes[4] = { 0 };
  guint x = 0;

  for (; x + 4 <= self->part->width; x += 4)
    for (gsize lane = 0; lane < 4; lane++)
      lanes[lane] += drive[x + lane] * self->column_weights[x + lane];
  for (; x < self->part->width; x++)
    lanes[0] += drive[x] * self->column_weights[x];
  return (double) lanes[0] + lanes[1] + lanes[2] + lanes[3];
}

static double
sum_drive (OqcVirtualGlass *self, guint colour)
{
  Memory *memory = &self->memories[colour];
  double sum = 0;

  for (guint y = 0; y < self->part->height; y++)
    {
      if (!memory->is_summed[y])
        memory->sums[y] = sum_row (self, self->drive[colour] + y * self->part->width);
      memory->is_summed[y] = TRUE;
      sum += memory->sums[y] * self->row_weights[y];
    }
  return sum;
}

double
oqc_virtual_glass_get_load (OqcVirtualGlass *self, const OqcVirtualChip *chip)
{
  double load = 0, rated_load = 0;

  for (guint colour = 0; colour < self->n_colours; colour++)
    {
      double rated_drive = self->part->emitters[colour].rated_drive;

      follow_wiring (self, chip, colour);
      /* A stated all-on current holds whatever else is wrong with the unit. */
      if (self->faults->all_on_amps < 0)
        apply_faults (self, colour);
      load += sum_drive (self, colour) * rated_drive;
      rated_load += self->n_pixels * rated_drive;
    }
  return load / rated_load;
}

double
oqc_virtual_glass_get_full_drive (OqcVirtualGlass *self, const OqcVirtualChip *chip)
{
  double drive = 0, rated_drive = 0;

  for (guint colour = 0; colour < self->n_colours; colour++)
    {
      drive += oqc_virtual_chip_get_drive (chip, colour, chip->class->levels - 1);
      rated_drive += self->part->emitters[colour].rated_drive;
    }
  return drive / rated_drive;
}

/* Returns: the light for each unit of current at this contrast, which is 1 at the rated one. */
static double
get_efficacy (const OqcVirtualPart *part, guint contrast)
{
  const OqcContrastPoint *upper = part->contrast_curve;
  OqcContrastPoint lower = { 0, 0 };
  double luminance;

  if (upper == NULL || contrast == 0)
    return 1;
  while (upper->contrast < contrast)
    lower = *upper++;
  luminance = lower.luminance
              + (upper->luminance - lower.luminance) * (contrast - lower.contrast)
                    / (upper->contrast - lower.contrast);
  return luminance / part->luminance * part->rated_contrast / contrast;
}

OqcFrame *
oqc_virtual_glass_render (OqcVirtualGlass *self, const OqcVirtualChip *chip, double supply)
{
  const OqcVirtualPart *part = self->part;
  OqcFrame *frame = oqc_frame_new (&(OqcFormat){ part->width, part->height, 8, self->n_colours });
  double scale = RATED_LEVEL * supply * get_efficacy (part, chip->contrast);

  for (guint colour = 0; colour < self->n_colours && supply > 0; colour++)
    {
      follow_wiring (self, chip, colour);
      apply_faults (self, colour);

      const float *drive = self->drive[colour], *efficiency = self->efficiency;
      guint8 *levels = oqc_frame_edit_levels (frame) + colour;

      for (gsize i = 0, end = self->n_pixels, step = self->n_colours; i < end; i++)
        {
          int light = (int) (drive[i] * efficiency[i] * scale + 0.5);

          levels[i * step] = MIN (light, G_MAXUINT8);
        }
    }
  return frame;
}

static double
average_spot (OqcVirtualGlass *self, const float *drive)
{
  const OqcVirtualPart *part = self->part;
  double radius = get_spot_diameter (part) / 2.0;
  double sum = 0;
  guint count = 0;

  for (guint y = 0, i = 0; y < part->height; y++)
    for (guint x = 0; x < part->width; x++, i++)
      {
        double across = x + 0.5 - part->width / 2.0, down = y + 0.5 - part->height / 2.0;

        if (across * across + down * down > radius * radius)
          continue;
        sum += drive[i] * self->efficiency[i];
        count++;
      }
  return sum / count;
}

OqcVirtualLight
oqc_virtual_glass_measure (OqcVirtualGlass *self, const OqcVirtualChip *chip, double supply)
{
  const OqcVirtualPart *part = self->part;
  double scale = part->luminance * supply * get_efficacy (part, chip->contrast);
  /* Lights add as tristimulus values; these are X, Y and X + Y + Z. The stray light is white. */
  double sum_x = DARK_LUMINANCE, sum_y = DARK_LUMINANCE, total = 3 * DARK_LUMINANCE;

  for (guint colour = 0; colour < self->n_colours; colour++)
    {
      const OqcEmitter *emitter = &part->emitters[colour];
      double luminance;

      follow_wiring (self, chip, colour);
      apply_faults (self, colour);
      luminance = scale * emitter->share * average_spot (self, self->drive[colour]);
      sum_x += luminance * emitter->x / emitter->y;
      sum_y += luminance;
      total += luminance / emitter->y;
    }
  return (OqcVirtualLight){ sum_y, sum_x / total + self->x_shift, sum_y / total + self->y_shift };
}
