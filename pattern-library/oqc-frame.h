/* A picture: a grid of levels, with the origin at the top left as the operator sees it. */
#pragma once

#include <glib.h>

#define OQC_FRAME_MAX_SIDE 1024

typedef struct
{
  guint width;    /* 1 to OQC_FRAME_MAX_SIDE */
  guint height;   /* likewise */
  guint depth;    /* bits a channel, 1 to 8 */
  guint channels; /* 1 grey, or 3 for red, green and blue */
} OqcFormat;

/* In pixels. */
typedef struct
{
  guint x, y, width, height;
} OqcRectangle;

/* Reference counted. Fill it, then share it between threads without changing it again. */
typedef struct _OqcFrame OqcFrame;

/* Returns: (transfer full): a dark frame. */
OqcFrame *oqc_frame_new (const OqcFormat *format);
/* Returns: (transfer full): @other with every bit turned over. */
OqcFrame *oqc_frame_new_inverse (const OqcFrame *other);
/* Returns: (transfer full): what @other has in @part, which lies within it. */
OqcFrame *oqc_frame_new_part (const OqcFrame *other, const OqcRectangle *part);
/* The picture must have the size of @format. It is laid on black, and rounded to the nearest
 * levels. Errors are in OQC_PATTERN_ERROR. Returns: (transfer full) */
OqcFrame *oqc_frame_new_from_png (const guint8 *png, gsize length, const OqcFormat *format,
                                  GError **error);
OqcFrame *oqc_frame_ref (OqcFrame *self);
void oqc_frame_unref (OqcFrame *self);

const OqcFormat *oqc_frame_get_format (const OqcFrame *self);
guint8 oqc_frame_get_full_level (const OqcFrame *self);

guint8 oqc_frame_get (const OqcFrame *self, guint x, guint y, guint channel);
void oqc_frame_set (OqcFrame *self, guint x, guint y, guint channel, guint8 level);
/* For loops over all pixels. Return: (transfer none): row after row, each pixel's channels
 * together. */
const guint8 *oqc_frame_get_levels (const OqcFrame *self);
guint8 *oqc_frame_edit_levels (OqcFrame *self);
/* Sets every channel of every pixel in @part. */
void oqc_frame_fill (OqcFrame *self, const OqcRectangle *part, guint8 level);

/* Returns: the pixel as 0xRRGGBB, with the full level scaled to 255. */
guint32 oqc_frame_get_rgb (const OqcFrame *self, guint x, guint y);
/* Returns: how many pixels have any light. */
guint oqc_frame_count_lit (const OqcFrame *self);

/* Writes one PNG pixel per pixel. The file is replaced whole or not at all. */
gboolean oqc_frame_save_png (const OqcFrame *self, const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcFrame, oqc_frame_unref)
