#include "ui/start/oqc-pick-tile.h"

#include "ui/oqc-widgets.h"
#include "ui/start/oqc-tray-view.h"

struct _OqcPickTile
{
  GtkBox parent_instance;
  GtkLabel *number;
  GtkLabel *title;
  OqcTrayView *tray;
};

G_DEFINE_FINAL_TYPE (OqcPickTile, oqc_pick_tile, GTK_TYPE_BOX)

void
oqc_pick_tile_show (OqcPickTile *self, const OqcLot *lot, const OqcPickGroup *group)
{
  guint sample = g_array_index (group->picks, OqcPick, 0).sample;
  gboolean is_done = oqc_lot_find_counted (lot, sample) != NULL;
  const char *styles[] = { "pocket", is_done ? "done" : "drawn",
                           sample == lot->next_sample ? "next" : NULL, NULL };

  oqc_label_set_plain (self->title, group->title);
  oqc_label_printf (self->number, "%u", sample);
  gtk_widget_set_css_classes (GTK_WIDGET (self->number), styles);
  gtk_widget_set_visible (GTK_WIDGET (self->number), group->n_pockets == 0);
  gtk_widget_set_visible (GTK_WIDGET (self->tray), group->n_pockets > 0);
  oqc_tray_view_show (self->tray, lot, group);
  oqc_widget_set_accessible_name (self, group->summary);
}

static void
oqc_pick_tile_class_init (OqcPickTileClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_TRAY_VIEW);
  /* From GTK 4.12 on a plain box has no name for a screen reader. */
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-pick-tile.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcPickTile, number);
  gtk_widget_class_bind_template_child (widget_class, OqcPickTile, title);
  gtk_widget_class_bind_template_child (widget_class, OqcPickTile, tray);
}

static void
oqc_pick_tile_init (OqcPickTile *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
