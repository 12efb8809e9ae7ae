/* Drawn, since a label for each pocket of some hundred trays would be slow. The legend's pockets in
 * start.css look the same. */
#include "ui/start/oqc-tray-view.h"

/* Where the tray's shape is not known, rows of ten are the easiest to count. */
#define USUAL_COLUMNS 10
#define MOST_COLUMNS 20
/* In units of the font's size. */
#define CELL_WIDTH 2.2F
#define CELL_HEIGHT 1.9F
#define GAP 1.5F
#define CORNER 4

typedef struct
{
  guint sample; /* 0 if it is not drawn */
  gboolean is_next, is_done;
} Pocket;

struct _OqcTrayView
{
  GtkWidget parent_instance;
  GArray *pockets;
  guint n_columns;
};

G_DEFINE_FINAL_TYPE (OqcTrayView, oqc_tray_view, GTK_TYPE_WIDGET)

void
oqc_tray_view_show (OqcTrayView *self, const OqcLot *lot, const OqcPickGroup *tray)
{
  guint n_columns = lot->profile->packing.tray_columns;

  self->n_columns = n_columns > 0 && n_columns <= MOST_COLUMNS ? n_columns : USUAL_COLUMNS;
  g_array_set_size (self->pockets, 0);
  g_array_set_size (self->pockets, tray->n_pockets);
  for (guint i = 0; tray->n_pockets > 0 && i < tray->picks->len; i++)
    {
      const OqcPick *pick = &g_array_index (tray->picks, OqcPick, i);

      g_array_index (self->pockets, Pocket, pick->place.pocket - 1) =
          (Pocket){ pick->sample, pick->sample == lot->next_sample,
                    oqc_lot_find_counted (lot, pick->sample) != NULL };
    }
  gtk_widget_queue_resize (GTK_WIDGET (self));
}

static float
get_font_size (GtkWidget *widget)
{
  PangoContext *context = gtk_widget_get_pango_context (widget);

  return (float) pango_font_description_get_size (pango_context_get_font_description (context))
         / PANGO_SCALE;
}

static void
oqc_tray_view_measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                       int *natural, int *minimum_baseline, int *natural_baseline)
{
  OqcTrayView *self = OQC_TRAY_VIEW (widget);
  guint n_rows = (self->pockets->len + self->n_columns - 1) / self->n_columns;
  float ems = orientation == GTK_ORIENTATION_HORIZONTAL ? (float) self->n_columns * CELL_WIDTH
                                                        : (float) n_rows * CELL_HEIGHT;

  *minimum = *natural = (int) (ems * get_font_size (widget));
}

static void
draw_number (GtkSnapshot *snapshot, PangoLayout *layout, const graphene_rect_t *box,
             const Pocket *pocket, guint number, const GdkRGBA *colour)
{
  g_autofree char *text = g_strdup_printf ("%u", pocket->sample != 0 ? pocket->sample : number);
  g_autoptr (PangoAttrList) style = pango_attr_list_new ();
  gboolean is_wanted = pocket->sample != 0 && !pocket->is_done;
  int width, height;

  pango_attr_list_insert (
      style, pango_attr_weight_new (is_wanted ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL));
  pango_attr_list_insert (
      style, pango_attr_scale_new (pocket->sample == 0 || strlen (text) > 3 ? 0.7 : 0.88));
  pango_attr_list_insert (style, pango_attr_strikethrough_new (pocket->is_done));
  pango_layout_set_attributes (layout, style);
  pango_layout_set_text (layout, text, -1);
  pango_layout_get_pixel_size (layout, &width, &height);

  gtk_snapshot_save (snapshot);
  gtk_snapshot_translate (
      snapshot,
      &GRAPHENE_POINT_INIT ((int) (box->origin.x + (box->size.width - (float) width) / 2),
                            (int) (box->origin.y + (box->size.height - (float) height) / 2)));
  gtk_snapshot_append_layout (snapshot, layout, colour);
  gtk_snapshot_restore (snapshot);
}

static void
oqc_tray_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  OqcTrayView *self = OQC_TRAY_VIEW (widget);
  GtkStyleContext *style = gtk_widget_get_style_context (widget);
  g_autoptr (PangoLayout) layout = gtk_widget_create_pango_layout (widget, NULL);
  float height = CELL_HEIGHT * get_font_size (widget);
  float width = MIN ((float) gtk_widget_get_width (widget) / (float) self->n_columns, 2 * height);
  GdkRGBA ink, accent = { 0, 0, 1, 1 }, white = { 1, 1, 1, 1 };

  gtk_style_context_get_color (style, &ink);
  gtk_style_context_lookup_color (style, "pick_fill", &accent);
  for (guint i = 0; i < self->pockets->len; i++)
    {
      const Pocket *pocket = &g_array_index (self->pockets, Pocket, i);
      guint row = i / self->n_columns, column = i % self->n_columns;
      gboolean is_wanted = pocket->sample != 0 && !pocket->is_done;
      GdkRGBA fill = { ink.red, ink.green, ink.blue, pocket->is_done ? 0.22F : 0.06F };
      GdkRGBA words = { ink.red, ink.green, ink.blue, pocket->is_done ? ink.alpha : 0.5F };
      graphene_rect_t box =
          GRAPHENE_RECT_INIT ((float) column * width + GAP, (float) row * height + GAP,
                              width - 2 * GAP, height - 2 * GAP);
      GskRoundedRect outline;

      graphene_rect_round_extents (&box, &box);
      gsk_rounded_rect_init_from_rect (&outline, &box, CORNER);
      gtk_snapshot_push_rounded_clip (snapshot, &outline);
      gtk_snapshot_append_color (snapshot, is_wanted ? &accent : &fill, &box);
      gtk_snapshot_pop (snapshot);
      if (pocket->is_next)
        {
          graphene_rect_inset (&outline.bounds, -GAP, -GAP);
          gtk_snapshot_append_border (snapshot, &outline, (float[]){ 4, 4, 4, 4 },
                                      (GdkRGBA[]){ ink, ink, ink, ink });
        }
      draw_number (snapshot, layout, &box, pocket, i + 1, is_wanted ? &white : &words);
    }
}

static void
oqc_tray_view_finalize (GObject *object)
{
  g_array_unref (OQC_TRAY_VIEW (object)->pockets);
  G_OBJECT_CLASS (oqc_tray_view_parent_class)->finalize (object);
}

static void
oqc_tray_view_class_init (OqcTrayViewClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_tray_view_finalize;
  GTK_WIDGET_CLASS (klass)->measure = oqc_tray_view_measure;
  GTK_WIDGET_CLASS (klass)->snapshot = oqc_tray_view_snapshot;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_PRESENTATION);
}

static void
oqc_tray_view_init (OqcTrayView *self)
{
  self->pockets = g_array_new (FALSE, TRUE, sizeof (Pocket));
  self->n_columns = USUAL_COLUMNS;
}
