#include "ui/review/oqc-listing-view.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-review-kit.h"

/* GTK 4.8 builds its 200 rows of widgets anew whenever a model's rows change, which takes a third
 * of a second. So the table shows blank slots, one for each row of @shown, and only their texts
 * change. */
struct _OqcListingView
{
  GtkBox parent_instance;
  const OqcColumn *columns;
  GListStore *store;
  GtkSortListModel *shown;
  GListStore *blanks;
  GtkSliceListModel *slots; /* the first of the blanks */
  GHashTable *cells;        /* from each bound GtkListItem to its column's index */

  GtkWidget *scroller;
  GtkColumnView *table;
  GtkLabel *empty;
};

G_DEFINE_FINAL_TYPE (OqcListingView, oqc_listing_view, GTK_TYPE_BOX)

static gboolean
on_query_tooltip (GtkInscription *cell, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
  const char *text = gtk_inscription_get_text (cell);
  g_autoptr (PangoLayout) layout = gtk_widget_create_pango_layout (GTK_WIDGET (cell), text);
  int width;

  pango_layout_get_pixel_size (layout, &width, NULL);
  gtk_tooltip_set_text (tooltip, text);
  return width > gtk_widget_get_width (GTK_WIDGET (cell));
}

static void
set_up_cell (const OqcColumn *column, GtkListItem *item)
{
  /* An inscription's size does not follow its text, so scrolling and searching lay nothing out. */
  GtkWidget *cell =
      g_object_new (GTK_TYPE_INSCRIPTION, "min-chars", column->width, "nat-chars", column->width,
                    "text-overflow", GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, "wrap-mode",
                    PANGO_WRAP_CHAR, "valign", GTK_ALIGN_CENTER, NULL);

  gtk_inscription_set_xalign (GTK_INSCRIPTION (cell), column->kind == OQC_COLUMN_TAG ? 0.5F : 0.0F);
  gtk_widget_set_has_tooltip (cell, TRUE);
  g_signal_connect (cell, "query-tooltip", G_CALLBACK (on_query_tooltip), NULL);
  gtk_list_item_set_child (item, cell);
}

static void
fill_cell (gpointer item, gpointer column, gpointer data)
{
  OqcListingView *self = data;
  guint index = GPOINTER_TO_UINT (column);
  GtkWidget *cell = gtk_list_item_get_child (item);
  g_autoptr (OqcListRow) row =
      g_list_model_get_item (G_LIST_MODEL (self->shown), gtk_list_item_get_position (item));

  if (row == NULL)
    return;

  const char *style = oqc_list_row_get_style (row, index);

  gtk_inscription_set_text (GTK_INSCRIPTION (cell), oqc_list_row_get_text (row, index));
  if (style != g_object_get_data (G_OBJECT (cell), "style"))
    oqc_widget_set_style (cell, self->columns[index].kind == OQC_COLUMN_TAG ? "pill-word" : NULL,
                          style);
  g_object_set_data (G_OBJECT (cell), "style", (gpointer) style);
}

static void
bind_cell (GtkListItemFactory *factory, GtkListItem *item, OqcListingView *self)
{
  gpointer index = g_object_get_data (G_OBJECT (factory), "index");

  g_hash_table_insert (self->cells, item, index);
  fill_cell (item, index, self);
}

static void
unbind_cell (GtkListItemFactory *factory, GtkListItem *item, OqcListingView *self)
{
  g_hash_table_remove (self->cells, item);
}

static int
compare_rows (gconstpointer first, gconstpointer second, gpointer index)
{
  return gtk_ordering_from_cmpfunc (
      oqc_list_row_compare ((gpointer) first, (gpointer) second, GPOINTER_TO_UINT (index)));
}

static void
add_column (OqcListingView *self, guint index)
{
  const OqcColumn *spec = &self->columns[index];
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkColumnViewColumn) column = NULL;
  g_autoptr (GtkSorter) sorter =
      GTK_SORTER (gtk_custom_sorter_new (compare_rows, GUINT_TO_POINTER (index), NULL));

  g_object_set_data (G_OBJECT (factory), "index", GUINT_TO_POINTER (index));
  g_signal_connect_swapped (factory, "setup", G_CALLBACK (set_up_cell), (gpointer) spec);
  g_signal_connect (factory, "bind", G_CALLBACK (bind_cell), self);
  g_signal_connect (factory, "unbind", G_CALLBACK (unbind_cell), self);
  column = gtk_column_view_column_new (_ (spec->title), factory);
  gtk_column_view_column_set_sorter (column, sorter);
  gtk_column_view_column_set_expand (column, spec->kind == OQC_COLUMN_WIDE);
  gtk_column_view_column_set_resizable (column, TRUE);
  gtk_column_view_column_set_visible (column, !spec->is_optional);
  gtk_column_view_append_column (self->table, column);
}

static void
show_rows (OqcListingView *self)
{
  guint shown = g_list_model_get_n_items (G_LIST_MODEL (self->shown));

  for (guint i = g_list_model_get_n_items (G_LIST_MODEL (self->blanks)); i < shown; i++)
    {
      g_autoptr (GObject) blank = g_object_new (G_TYPE_OBJECT, NULL);

      g_list_store_append (self->blanks, blank);
    }
  gtk_slice_list_model_set_size (self->slots, shown);
  g_hash_table_foreach (self->cells, fill_cell, self);
  gtk_widget_set_visible (self->scroller, shown > 0);
}

static void
on_activate (OqcListingView *self, guint position)
{
  g_autoptr (OqcListRow) row = g_list_model_get_item (G_LIST_MODEL (self->shown), position);
  guint sample;
  const char *lot_name = oqc_list_row_get_target (row, &sample);

  if (lot_name != NULL)
    gtk_widget_activate_action (GTK_WIDGET (self), "review.open", "(su)", lot_name, sample);
}

void
oqc_listing_view_scroll_to_top (OqcListingView *self)
{
  gtk_adjustment_set_value (gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->table)), 0);
}

static void
on_sorted (OqcListingView *self)
{
  oqc_listing_view_scroll_to_top (self);
  show_rows (self);
}

void
oqc_listing_view_open_named (OqcListingView *self, const char *name)
{
  guint n_rows = g_list_model_get_n_items (G_LIST_MODEL (self->shown));

  for (guint i = 0; i < n_rows; i++)
    {
      g_autoptr (OqcListRow) row = g_list_model_get_item (G_LIST_MODEL (self->shown), i);

      if (n_rows == 1 || g_ascii_strcasecmp (oqc_list_row_get_text (row, 0), name) == 0)
        {
          on_activate (self, i);
          return;
        }
    }
}

static gboolean
is_ascending (OqcListingView *self, guint column)
{
  GListModel *rows = G_LIST_MODEL (self->shown);

  for (guint i = 1; i < g_list_model_get_n_items (rows); i++)
    {
      g_autoptr (OqcListRow) above = g_list_model_get_item (rows, i - 1);
      g_autoptr (OqcListRow) row = g_list_model_get_item (rows, i);

      if (oqc_list_row_compare (above, row, column) > 0)
        return FALSE;
    }
  return TRUE;
}

/* GTK 4.8 does not tell which way it sorts, so the rows are asked. */
static void
on_sort_chosen (OqcReviewView *view, GtkWidget *button)
{
  OqcListingView *self = g_object_get_data (G_OBJECT (button), "list");
  guint index = GPOINTER_TO_UINT (g_object_get_data (G_OBJECT (button), "index"));
  g_autoptr (GtkColumnViewColumn) column =
      g_list_model_get_item (gtk_column_view_get_columns (self->table), index);
  GtkSortType order = is_ascending (self, index) ? GTK_SORT_DESCENDING : GTK_SORT_ASCENDING;

  /* Else the column that sorted before would keep its arrow. */
  gtk_column_view_sort_by_column (self->table, NULL, order);
  gtk_column_view_sort_by_column (self->table, column, order);
}

void
oqc_listing_view_add_sort_menu (OqcListingView *self, GtkBox *box)
{
  GtkBox *menu = oqc_kit_add_menu (box, _ ("Sort"), _ ("Sort"));
  GtkWidget *opener = gtk_widget_get_last_child (GTK_WIDGET (box));
  GtkEventController *keys = gtk_shortcut_controller_new ();

  for (guint i = 0; self->columns[i].title != NULL; i++)
    {
      GObject *button =
          G_OBJECT (oqc_kit_add_button (menu, _ (self->columns[i].title), on_sort_chosen));
      g_autoptr (GObject) column =
          g_list_model_get_item (gtk_column_view_get_columns (self->table), i);

      g_object_bind_property (column, "visible", button, "visible", G_BINDING_SYNC_CREATE);
      g_object_set_data (button, "list", self);
      g_object_set_data (button, "index", GUINT_TO_POINTER (i));
    }
  gtk_widget_set_tooltip_text (opener, _ ("The same column again reverses the order (Ctrl+S)"));
  gtk_shortcut_controller_set_scope (GTK_SHORTCUT_CONTROLLER (keys), GTK_SHORTCUT_SCOPE_GLOBAL);
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (keys),
      gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_s, GDK_CONTROL_MASK),
                        g_object_ref (gtk_activate_action_get ())));
  gtk_widget_add_controller (opener, keys);
}

static void
show_optional_columns (OqcListingView *self, const GPtrArray *rows)
{
  for (guint i = 0; self->columns[i].title != NULL; i++)
    {
      g_autoptr (GtkColumnViewColumn) column =
          g_list_model_get_item (gtk_column_view_get_columns (self->table), i);

      gtk_column_view_column_set_visible (
          column, !self->columns[i].is_optional
                      || (rows->len > 0 && *oqc_list_row_get_text (rows->pdata[0], i) != '\0'));
    }
}

/* Returns: the position of the row that begins as @row does and leads to the same lot, or else
 * @old. */
static guint
find_again (OqcListingView *self, OqcListRow *row, guint old)
{
  guint sample;

  for (guint i = old; i < g_list_model_get_n_items (G_LIST_MODEL (self->shown)); i++)
    {
      g_autoptr (OqcListRow) other = g_list_model_get_item (G_LIST_MODEL (self->shown), i);

      if (oqc_list_row_compare (row, other, 0) == 0
          && g_strcmp0 (oqc_list_row_get_target (row, &sample),
                        oqc_list_row_get_target (other, &sample))
                 == 0)
        return i;
    }
  return old;
}

void
oqc_listing_view_show (OqcListingView *self, const OqcListing *listing, const char *if_empty)
{
  GtkAdjustment *scroll = gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->table));
  guint n_rows = g_list_model_get_n_items (G_LIST_MODEL (self->shown));
  double offset = gtk_adjustment_get_value (scroll),
         row_height = gtk_adjustment_get_upper (scroll) / MAX (n_rows, 1);
  guint top = offset > 0 ? (guint) (offset / row_height) : G_MAXUINT;
  g_autoptr (OqcListRow) top_row = g_list_model_get_item (G_LIST_MODEL (self->shown), top);

  oqc_label_set_or_hide (self->empty, listing->rows->len == 0 ? if_empty : NULL);
  oqc_listing_update_store (listing, self->store);
  show_optional_columns (self, listing->rows);
  show_rows (self);
  /* New rows above must not push away those that somebody has scrolled to. */
  if (top_row != NULL)
    gtk_adjustment_set_value (scroll,
                              offset + row_height * (find_again (self, top_row, top) - top));
}

OqcListingView *
oqc_listing_view_new (const OqcColumn *columns, const char *name)
{
  OqcListingView *self = g_object_new (OQC_TYPE_LISTING_VIEW, NULL);

  self->columns = columns;
  for (guint i = 0; columns[i].title != NULL; i++)
    add_column (self, i);
  oqc_widget_set_accessible_name (self->table, name);
  return self;
}

/* A newer GTK changes the sorter once more as it takes the table apart. */
static void
oqc_listing_view_dispose (GObject *object)
{
  OqcListingView *self = OQC_LISTING_VIEW (object);

  if (self->table != NULL)
    g_signal_handlers_disconnect_by_data (gtk_column_view_get_sorter (self->table), self);
  G_OBJECT_CLASS (oqc_listing_view_parent_class)->dispose (object);
}

static void
oqc_listing_view_finalize (GObject *object)
{
  OqcListingView *self = OQC_LISTING_VIEW (object);

  g_object_unref (self->shown);
  g_hash_table_unref (self->cells);
  G_OBJECT_CLASS (oqc_listing_view_parent_class)->finalize (object);
}

static void
oqc_listing_view_class_init (OqcListingViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oqc_listing_view_dispose;
  G_OBJECT_CLASS (klass)->finalize = oqc_listing_view_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/review/oqc-listing-view.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcListingView, scroller);
  gtk_widget_class_bind_template_child (widget_class, OqcListingView, table);
  gtk_widget_class_bind_template_child (widget_class, OqcListingView, empty);
  gtk_widget_class_bind_template_callback (widget_class, on_activate);
}

static void
oqc_listing_view_init (OqcListingView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->store = g_list_store_new (OQC_TYPE_LIST_ROW);

  GtkSorter *sorter = gtk_column_view_get_sorter (self->table);

  self->shown = gtk_sort_list_model_new (G_LIST_MODEL (self->store), g_object_ref (sorter));
  self->cells = g_hash_table_new (NULL, NULL);
  self->blanks = g_list_store_new (G_TYPE_OBJECT);
  self->slots = gtk_slice_list_model_new (G_LIST_MODEL (self->blanks), 0, 0);

  g_autoptr (GtkNoSelection) selection = gtk_no_selection_new (G_LIST_MODEL (self->slots));

  gtk_column_view_set_model (self->table, GTK_SELECTION_MODEL (selection));
  g_signal_connect_object (sorter, "changed", G_CALLBACK (on_sorted), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}
