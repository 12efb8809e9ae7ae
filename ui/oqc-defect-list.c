#include "ui/oqc-defect-list.h"

#include "ui/oqc-defect-row.h"
#include "ui/oqc-key-guard.h"

struct _OqcDefectList
{
  GtkBox parent_instance;
  GPtrArray *rows; /* of OqcDefectRow, which the grid owns */

  GtkScrolledWindow *scroller;
  GtkGrid *grid;
};

G_DEFINE_FINAL_TYPE (OqcDefectList, oqc_defect_list, GTK_TYPE_BOX)

static guint changed_signal;

static void
toggle_row (OqcDefectList *self, OqcDefectRow *row)
{
  GtkAllocation place;

  /* A tick must not be made where it cannot be seen. */
  gtk_widget_get_allocation (GTK_WIDGET (row), &place);
  gtk_adjustment_clamp_page (gtk_scrolled_window_get_vadjustment (self->scroller), place.y,
                             place.y + place.height);
  oqc_defect_row_toggle (row);
  g_signal_emit (self, changed_signal, 0);
}

static guint
count_defects (const OqcProfile *profile, OqcStage stage)
{
  guint count = 0;

  for (guint i = 0; i < profile->defects->len; i++)
    count += ((const OqcDefect *) g_ptr_array_index (profile->defects, i))->stage == stage;
  return count;
}

void
oqc_defect_list_show (OqcDefectList *self, const OqcProfile *profile, OqcStage stage,
                      gboolean tickable)
{
  /* A pattern's defects share the width with its picture. */
  guint n_columns = stage == OQC_STAGE_PATTERN ? 1 : 2;
  guint n_defects = count_defects (profile, stage);

  while (self->rows->len > 0)
    gtk_grid_remove (self->grid, g_ptr_array_steal_index_fast (self->rows, 0));

  for (guint i = 0; i < profile->defects->len; i++)
    {
      const OqcDefect *defect = g_ptr_array_index (profile->defects, i);
      guint index = self->rows->len;
      g_autofree char *key = tickable ? oqc_key_name_defect (index) : NULL;
      GtkWidget *row;

      if (defect->stage != stage)
        continue;
      row = g_object_new (OQC_TYPE_DEFECT_ROW, "can-target", tickable, NULL);
      oqc_defect_row_show (OQC_DEFECT_ROW (row), defect, key);
      g_signal_connect_swapped (row, "clicked", G_CALLBACK (toggle_row), self);
      /* The last one takes what is left of its line. */
      gtk_grid_attach (self->grid, row, index % n_columns, index / n_columns,
                       index + 1 == n_defects ? n_columns - index % n_columns : 1, 1);
      g_ptr_array_add (self->rows, row);
    }
}

void
oqc_defect_list_toggle (OqcDefectList *self, guint index)
{
  if (index < self->rows->len)
    toggle_row (self, g_ptr_array_index (self->rows, index));
}

void
oqc_defect_list_scroll (OqcDefectList *self, int direction)
{
  GtkAdjustment *view = gtk_scrolled_window_get_vadjustment (self->scroller);

  gtk_adjustment_set_value (view, gtk_adjustment_get_value (view)
                                      + direction * gtk_adjustment_get_page_size (view) / 2);
}

GStrv
oqc_defect_list_dup_ticked (OqcDefectList *self)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  for (guint i = 0; i < self->rows->len; i++)
    {
      const char *name = oqc_defect_row_get_ticked (g_ptr_array_index (self->rows, i));

      if (name != NULL)
        g_strv_builder_add (names, name);
    }
  return g_strv_builder_end (names);
}

static void
oqc_defect_list_finalize (GObject *object)
{
  g_ptr_array_unref (OQC_DEFECT_LIST (object)->rows);
  G_OBJECT_CLASS (oqc_defect_list_parent_class)->finalize (object);
}

static void
oqc_defect_list_class_init (OqcDefectListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_defect_list_finalize;
  changed_signal = g_signal_new ("changed", OQC_TYPE_DEFECT_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-defect-list.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcDefectList, scroller);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectList, grid);
}

static void
oqc_defect_list_init (OqcDefectList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->rows = g_ptr_array_new ();
}
