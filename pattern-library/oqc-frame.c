#include "pattern-library/oqc-frame.h"

#include <string.h>

struct _OqcFrame
{
  OqcFormat format;
  guint8 levels[];
};

OqcFrame *
oqc_frame_new (const OqcFormat *format)
{
  g_return_val_if_fail (format->width >= 1 && format->width <= OQC_FRAME_MAX_SIDE, NULL);
  g_return_val_if_fail (format->height >= 1 && format->height <= OQC_FRAME_MAX_SIDE, NULL);
  g_return_val_if_fail (format->depth >= 1 && format->depth <= 8, NULL);
  g_return_val_if_fail (format->channels == 1 || format->channels == 3, NULL);

  gsize size = (gsize) format->width * format->height * format->channels;
  OqcFrame *self = g_atomic_rc_box_alloc0 (sizeof (OqcFrame) + size);

  self->format = *format;
  return self;
}

OqcFrame *
oqc_frame_ref (OqcFrame *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
oqc_frame_unref (OqcFrame *self)
{
  g_atomic_rc_box_release (self);
}

const OqcFormat *
oqc_frame_get_format (const OqcFrame *self)
{
  return &self->format;
}

guint8
oqc_frame_get_full_level (const OqcFrame *self)
{
  return (1U << self->format.depth) - 1;
}

static gboolean
contains (const OqcFrame *self, guint x, guint y, guint channel)
{
  return x < self->format.width && y < self->format.height && channel < self->format.channels;
}

static gsize
offset_of (const OqcFrame *self, guint x, guint y, guint channel)
{
  return ((gsize) y * self->format.width + x) * self->format.channels + channel;
}

OqcFrame *
oqc_frame_new_inverse (const OqcFrame *other)
{
  OqcFrame *self = oqc_frame_new (&other->format);

  for (gsize i = 0; i < offset_of (self, 0, self->format.height, 0); i++)
    self->levels[i] = oqc_frame_get_full_level (self) - other->levels[i];
  return self;
}

static gboolean
contains_part (const OqcFrame *self, const OqcRectangle *part)
{
  return part->width > 0 && part->height > 0
         && contains (self, part->x + part->width - 1, part->y + part->height - 1, 0);
}

OqcFrame *
oqc_frame_new_part (const OqcFrame *other, const OqcRectangle *part)
{
  g_return_val_if_fail (contains_part (other, part), NULL);

  OqcFrame *self = oqc_frame_new (
      &(OqcFormat){ part->width, part->height, other->format.depth, other->format.channels });

  for (guint y = 0; y < part->height; y++)
    memcpy (self->levels + offset_of (self, 0, y, 0),
            other->levels + offset_of (other, part->x, part->y + y, 0), offset_of (self, 0, 1, 0));
  return self;
}

void
oqc_frame_fill (OqcFrame *self, const OqcRectangle *part, guint8 level)
{
  g_return_if_fail (contains_part (self, part));
  g_return_if_fail (level <= oqc_frame_get_full_level (self));
  for (guint y = part->y; y < part->y + part->height; y++)
    memset (self->levels + offset_of (self, part->x, y, 0), level,
            offset_of (self, part->width, 0, 0));
}

const guint8 *
oqc_frame_get_levels (const OqcFrame *self)
{
  return self->levels;
}

guint8 *
oqc_frame_edit_levels (OqcFrame *self)
{
  return self->levels;
}

guint8
oqc_frame_get (const OqcFrame *self, guint x, guint y, guint channel)
{
  g_return_val_if_fail (contains (self, x, y, channel), 0);
  return self->levels[offset_of (self, x, y, channel)];
}

void
oqc_frame_set (OqcFrame *self, guint x, guint y, guint channel, guint8 level)
{
  g_return_if_fail (contains (self, x, y, channel));
  g_return_if_fail (level <= oqc_frame_get_full_level (self));
  self->levels[offset_of (self, x, y, channel)] = level;
}

guint32
oqc_frame_get_rgb (const OqcFrame *self, guint x, guint y)
{
  guint32 rgb = 0;

  for (guint colour = 0; colour < 3; colour++)
    {
      guint level = oqc_frame_get (self, x, y, self->format.channels == 3 ? colour : 0);

      rgb = rgb << 8 | level * 255 / oqc_frame_get_full_level (self);
    }
  return rgb;
}

guint
oqc_frame_count_lit (const OqcFrame *self)
{
  guint lit = 0;

  for (gsize i = 0; i < offset_of (self, 0, self->format.height, 0); i += self->format.channels)
    lit +=
        self->levels[i] != 0
        || (self->format.channels == 3 && (self->levels[i + 1] != 0 || self->levels[i + 2] != 0));
  return lit;
}
