#include "ui/oqc-frame-view.h"

/* Pixels. It sets the outermost rows off against the window, lit or dark. */
#define BEZEL 8
#define MARK_RADIUS 13
#define ARROW_LENGTH 22
#define ARROW_WIDTH 20

struct _OqcFrameView
{
  GtkWidget parent_instance;
  OqcFrame *frame;
  cairo_surface_t *picture; /* of the frame */
  gboolean any_scale;
  OqcLineAdvice advice;
  OqcFlawSheet *sheet;   /* weak */
  graphene_rect_t glass; /* where the picture was last drawn */
};

G_DEFINE_FINAL_TYPE (OqcFrameView, oqc_frame_view, GTK_TYPE_WIDGET)

static cairo_surface_t *
paint_frame (const OqcFrame *frame)
{
  const OqcFormat *format = oqc_frame_get_format (frame);
  cairo_surface_t *picture =
      cairo_image_surface_create (CAIRO_FORMAT_RGB24, format->width, format->height);
  guint32 *pixels = (guint32 *) (void *) cairo_image_surface_get_data (picture);
  gsize stride = cairo_image_surface_get_stride (picture) / sizeof *pixels;

  for (guint y = 0; y < format->height; y++)
    for (guint x = 0; x < format->width; x++)
      pixels[y * stride + x] = oqc_frame_get_rgb (frame, x, y);
  cairo_surface_mark_dirty (picture);
  return picture;
}

void
oqc_frame_view_set_frame (OqcFrameView *self, const OqcFrame *frame)
{
  if (frame == self->frame)
    return;
  g_clear_pointer (&self->frame, oqc_frame_unref);
  g_clear_pointer (&self->picture, cairo_surface_destroy);
  if (frame != NULL)
    {
      self->frame = oqc_frame_ref ((OqcFrame *) frame);
      self->picture = paint_frame (frame);
    }
  gtk_widget_queue_resize (GTK_WIDGET (self));
}

void
oqc_frame_view_set_sheet (OqcFrameView *self, OqcFlawSheet *sheet)
{
  g_set_weak_pointer (&self->sheet, sheet);
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), sheet != NULL ? "crosshair" : NULL);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

void
oqc_frame_view_set_suspects (OqcFrameView *self, const OqcLineAdvice *advice)
{
  self->advice = *advice;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

void
oqc_frame_view_allow_any_scale (OqcFrameView *self)
{
  self->any_scale = TRUE;
}

static double
get_pixel_size (OqcFrameView *self)
{
  return self->glass.size.width / cairo_image_surface_get_width (self->picture);
}

static void
on_dragged (OqcFrameView *self, double unused_x, double unused_y, GtkGesture *drag)
{
  double x, y;

  if (self->sheet != NULL && self->picture != NULL && self->glass.size.width > 0
      && gtk_gesture_get_point (
          drag, gtk_gesture_single_get_current_sequence (GTK_GESTURE_SINGLE (drag)), &x, &y))
    oqc_flaw_sheet_mark (self->sheet, (x - self->glass.origin.x) / get_pixel_size (self),
                         (y - self->glass.origin.y) / get_pixel_size (self));
}

/* A ring leaves the pixel itself in view. It has two colours, to show on lit and dark alike. */
static void
draw_marks (OqcFrameView *self, cairo_t *cr)
{
  const GPtrArray *flaws = oqc_flaw_sheet_get_flaws (self->sheet);

  for (guint i = 0; i < flaws->len; i++)
    {
      const OqcFlaw *flaw = flaws->pdata[i];
      gboolean selected = flaw == oqc_flaw_sheet_get_selected (self->sheet);
      double x = self->glass.origin.x + (flaw->evidence.place.x + 0.5) * get_pixel_size (self);
      double y = self->glass.origin.y + (flaw->evidence.place.y + 0.5) * get_pixel_size (self);

      if (!flaw->evidence.place.known)
        continue;
      cairo_arc (cr, x, y, selected ? MARK_RADIUS : MARK_RADIUS / 2.0, 0, 2 * G_PI);
      cairo_set_source_rgb (cr, 0, 0, 0);
      cairo_set_line_width (cr, 6);
      cairo_stroke_preserve (cr);
      cairo_set_source_rgb (cr, 1, 0.62, 0.24);
      cairo_set_line_width (cr, 3);
      cairo_stroke (cr);
    }
}

/* It stands on the bezel at this point of the glass's edge. An @angle of 0 points to the right. */
static void
add_arrow (cairo_t *cr, double x, double y, double angle)
{
  cairo_save (cr);
  cairo_translate (cr, x, y);
  cairo_rotate (cr, angle);
  cairo_move_to (cr, -BEZEL, -ARROW_WIDTH / 2.0);
  cairo_line_to (cr, ARROW_LENGTH - BEZEL, 0);
  cairo_line_to (cr, -BEZEL, ARROW_WIDTH / 2.0);
  cairo_close_path (cr);
  cairo_restore (cr);
}

/* Only the ends are marked, as a line across the picture would look like the defect itself. */
static void
draw_suspects (OqcFrameView *self, cairo_t *cr)
{
  const graphene_rect_t *glass = &self->glass;

  for (guint i = 0; i < self->advice.n_suspects; i++)
    {
      double offset = (self->advice.suspects[i].index + 0.5) * get_pixel_size (self);
      double x = glass->origin.x, y = glass->origin.y;

      if (self->advice.suspects[i].axis == OQC_AXIS_ROWS)
        {
          add_arrow (cr, x, y + offset, 0);
          add_arrow (cr, x + glass->size.width, y + offset, G_PI);
        }
      else
        {
          add_arrow (cr, x + offset, y, G_PI_2);
          add_arrow (cr, x + offset, y + glass->size.height, -G_PI_2);
        }
    }
  cairo_set_source_rgb (cr, 0, 0, 0);
  cairo_set_line_width (cr, 3);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke_preserve (cr);
  cairo_set_source_rgb (cr, 1, 0.62, 0.24);
  cairo_fill (cr);
}

/* Whole numbers only: any other scale would make some rows look wider, as a defect does. */
static double
find_scale (OqcFrameView *self, double room_x, double room_y, int columns, int rows)
{
  double scale = MIN ((room_x - 2 * BEZEL) / columns, (room_y - 2 * BEZEL) / rows);

  return scale >= 1 && !self->any_scale ? (int) scale : scale;
}

static GtkSizeRequestMode
oqc_frame_view_get_request_mode (GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
oqc_frame_view_measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                        int *natural, int *minimum_baseline, int *natural_baseline)
{
  cairo_surface_t *picture = OQC_FRAME_VIEW (widget)->picture;

  *minimum = *natural = 4 * BEZEL;
  if (picture != NULL && orientation == GTK_ORIENTATION_VERTICAL && for_size > *minimum)
    {
      int rows = cairo_image_surface_get_height (picture);
      double scale = find_scale (OQC_FRAME_VIEW (widget), for_size, G_MAXINT,
                                 cairo_image_surface_get_width (picture), rows);

      *natural = MAX (*minimum, (int) (rows * scale) + 2 * BEZEL);
    }
}

static void
oqc_frame_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  static const GdkRGBA bezel_colour = { 0.27F, 0.3F, 0.36F, 1 };
  OqcFrameView *self = OQC_FRAME_VIEW (widget);
  cairo_surface_t *picture = self->picture;
  int width = gtk_widget_get_width (widget), height = gtk_widget_get_height (widget);
  int columns, rows, left, top;
  graphene_rect_t glass;
  GskRoundedRect bezel;
  double scale;
  cairo_t *cr;

  if (picture == NULL)
    return;
  columns = cairo_image_surface_get_width (picture);
  rows = cairo_image_surface_get_height (picture);
  scale = find_scale (self, width, height, columns, rows);
  left = (width - (int) (columns * scale)) / 2;
  top = (height - (int) (rows * scale)) / 2;
  graphene_rect_init (&glass, left, top, columns * scale, rows * scale);

  gsk_rounded_rect_init_from_rect (&bezel, &glass, 0);
  gsk_rounded_rect_shrink (&bezel, -BEZEL, -BEZEL, -BEZEL, -BEZEL);
  for (guint i = 0; i < G_N_ELEMENTS (bezel.corner); i++)
    graphene_size_init (&bezel.corner[i], BEZEL, BEZEL);
  gtk_snapshot_push_rounded_clip (snapshot, &bezel);
  gtk_snapshot_append_color (snapshot, &bezel_colour, &bezel.bounds);
  gtk_snapshot_pop (snapshot);

  /* GTK 4.8 can only scale a texture smoothly. */
  cr = gtk_snapshot_append_cairo (snapshot, &bezel.bounds);
  cairo_save (cr);
  cairo_translate (cr, left, top);
  cairo_scale (cr, scale, scale);
  cairo_set_source_surface (cr, picture, 0, 0);
  cairo_pattern_set_filter (cairo_get_source (cr), CAIRO_FILTER_NEAREST);
  cairo_paint (cr);
  cairo_restore (cr);
  self->glass = glass;
  draw_suspects (self, cr);
  if (self->sheet != NULL)
    draw_marks (self, cr);
  cairo_destroy (cr);
}

static void
oqc_frame_view_finalize (GObject *object)
{
  g_clear_weak_pointer (&OQC_FRAME_VIEW (object)->sheet);
  g_clear_pointer (&OQC_FRAME_VIEW (object)->frame, oqc_frame_unref);
  g_clear_pointer (&OQC_FRAME_VIEW (object)->picture, cairo_surface_destroy);
  G_OBJECT_CLASS (oqc_frame_view_parent_class)->finalize (object);
}

static void
oqc_frame_view_class_init (OqcFrameViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_frame_view_finalize;
  widget_class->get_request_mode = oqc_frame_view_get_request_mode;
  widget_class->measure = oqc_frame_view_measure;
  widget_class->snapshot = oqc_frame_view_snapshot;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
oqc_frame_view_init (OqcFrameView *self)
{
  GtkGesture *drag = gtk_gesture_drag_new ();

  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (on_dragged), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (on_dragged), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drag));
}
