#include "ui/start/oqc-pick-map.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"
#include "ui/start/oqc-pick-tile.h"

#define MOST_TRAYS_ABREAST 3
#define MOST_UNITS_ABREAST 4

struct _OqcPickMap
{
  GtkBox parent_instance;
  OqcLot *lot;
  GPtrArray *groups; /* of OqcPickGroup, one for each item of the grid */
  guint wanted;      /* the item to bring into view once the grid has a size; 0 for none */

  GtkLabel *help;
  GtkLabel *next;
  GtkWidget *legend;
  GtkScrolledWindow *scroller;
  GtkGridView *grid;
};

G_DEFINE_FINAL_TYPE (OqcPickMap, oqc_pick_map, GTK_TYPE_BOX)

static void
on_setup (OqcPickMap *self, GtkListItem *item)
{
  gtk_list_item_set_activatable (item, FALSE);
  gtk_list_item_set_child (item, g_object_new (OQC_TYPE_PICK_TILE, NULL));
}

static void
on_bind (OqcPickMap *self, GtkListItem *item)
{
  oqc_pick_tile_show (OQC_PICK_TILE (gtk_list_item_get_child (item)), self->lot,
                      self->groups->pdata[gtk_list_item_get_position (item)]);
}

static gboolean
scroll_to_wanted (GtkWidget *grid, GdkFrameClock *clock, gpointer data)
{
  OqcPickMap *self = data;

  if (gtk_widget_get_height (grid) == 0)
    return G_SOURCE_CONTINUE;
  if (self->wanted != 0)
    gtk_widget_activate_action (grid, "list.scroll-to-item", "u", self->wanted);
  self->wanted = 0;
  return G_SOURCE_REMOVE;
}

static void
point_at_next (OqcPickMap *self)
{
  g_autofree char *words = NULL;
  guint next = self->lot->next_sample;

  for (guint i = 0; i < self->groups->len; i++)
    {
      const OqcPickGroup *group = self->groups->pdata[i];

      for (guint j = 0; j < group->picks->len; j++)
        {
          const OqcPick *pick = &g_array_index (group->picks, OqcPick, j);

          if (pick->sample != next || words != NULL)
            continue;
          words = group->n_pockets > 0
                      ? g_strdup_printf (_ ("Next is unit %u: %s, pocket %u"), next, group->title,
                                         pick->place.pocket)
                      : g_strdup_printf (_ ("Next is unit %u: %s"), next, group->title);
          self->wanted = next > 1 ? i : 0;
        }
    }
  oqc_label_set_or_hide (self->next, words);
  gtk_widget_add_tick_callback (GTK_WIDGET (self->grid), scroll_to_wanted, self, NULL);
}

static const char *
choose_help (const OqcLot *lot, const OqcPickGroup *first)
{
  if (first == NULL)
    return _ ("Every unit is tested. Take the modules as they come.");
  if (lot->serials->len > 0)
    return _ ("Find these serial numbers, and test them in this order.");
  if (first->n_pockets == 0)
    return _ ("Count through the lot as it is packed. Draw these modules, and test them in the "
              "order of their unit numbers.");
  if (lot->profile->packing.tray_columns == 0)
    return _ ("Draw the marked pockets, and test them in the order of their unit numbers. Count "
              "pockets row by row: your tray may have another shape.");
  return _ ("Draw the marked pockets, and test them in the order of their unit numbers.");
}

void
oqc_pick_map_show (OqcPickMap *self, const OqcLot *lot)
{
  GtkStringList *items;
  g_autoptr (GtkNoSelection) selection = NULL;
  const OqcPickGroup *first;
  gboolean has_trays;

  if (lot == self->lot)
    return;
  gtk_grid_view_set_model (self->grid, NULL);
  g_clear_pointer (&self->groups, g_ptr_array_unref);
  g_clear_pointer (&self->lot, oqc_lot_unref);
  self->lot = oqc_lot_ref ((OqcLot *) lot);
  self->groups = oqc_briefing_group_picks (lot);
  point_at_next (self);

  first = self->groups->len > 0 ? self->groups->pdata[0] : NULL;
  has_trays = first != NULL && first->n_pockets > 0;
  gtk_label_set_text (self->help, choose_help (lot, first));
  gtk_widget_set_visible (self->legend, has_trays);
  gtk_grid_view_set_max_columns (self->grid, has_trays ? MOST_TRAYS_ABREAST : MOST_UNITS_ABREAST);

  items = gtk_string_list_new (NULL);
  for (guint i = 0; i < self->groups->len; i++)
    gtk_string_list_append (items, "");
  selection = gtk_no_selection_new (G_LIST_MODEL (items));
  gtk_grid_view_set_model (self->grid, GTK_SELECTION_MODEL (selection));
}

void
oqc_pick_map_scroll (OqcPickMap *self, int pages)
{
  GtkAdjustment *adjustment = gtk_scrolled_window_get_vadjustment (self->scroller);

  gtk_adjustment_set_value (adjustment,
                            gtk_adjustment_get_value (adjustment)
                                + pages * gtk_adjustment_get_page_increment (adjustment));
}

static void
oqc_pick_map_finalize (GObject *object)
{
  OqcPickMap *self = OQC_PICK_MAP (object);

  g_clear_pointer (&self->groups, g_ptr_array_unref);
  g_clear_pointer (&self->lot, oqc_lot_unref);
  G_OBJECT_CLASS (oqc_pick_map_parent_class)->finalize (object);
}

static void
oqc_pick_map_class_init (OqcPickMapClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_pick_map_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-pick-map.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcPickMap, next);
  gtk_widget_class_bind_template_child (widget_class, OqcPickMap, help);
  gtk_widget_class_bind_template_child (widget_class, OqcPickMap, scroller);
  gtk_widget_class_bind_template_child (widget_class, OqcPickMap, grid);
  gtk_widget_class_bind_template_child (widget_class, OqcPickMap, legend);
  gtk_widget_class_bind_template_callback (widget_class, on_setup);
  gtk_widget_class_bind_template_callback (widget_class, on_bind);
}

static void
oqc_pick_map_init (OqcPickMap *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
