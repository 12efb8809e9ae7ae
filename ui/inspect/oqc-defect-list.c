#include "ui/inspect/oqc-defect-list.h"

#include "ui/inspect/oqc-defect-row.h"
#include "ui/inspect/oqc-key-guard.h"

struct _OqcDefectList
{
  GtkBox parent_instance;
  GPtrArray *rows; /* of OqcDefectRow, which the grid owns */
  guint n_columns;
  OqcFlawSheet *sheet; /* weak */

  GtkScrolledWindow *scroller;
  GtkGrid *grid;
};

G_DEFINE_FINAL_TYPE (OqcDefectList, oqc_defect_list, GTK_TYPE_BOX)

void
oqc_defect_list_pick (OqcDefectList *self, guint index)
{
  GtkAllocation place;

  if (self->sheet == NULL || index >= self->rows->len)
    return;
  /* A tick must not be made where it cannot be seen. */
  gtk_widget_get_allocation (self->rows->pdata[index], &place);
  gtk_adjustment_clamp_page (gtk_scrolled_window_get_vadjustment (self->scroller), place.y,
                             place.y + place.height);
  oqc_flaw_sheet_pick (self->sheet, index);
}

static void
on_row_clicked (OqcDefectList *self, OqcDefectRow *row)
{
  guint index = 0;

  if (g_ptr_array_find (self->rows, row, &index))
    oqc_defect_list_pick (self, index);
}

static void
lay_out (OqcDefectList *self, guint n_rows, guint n_columns)
{
  while (self->rows->len > 0)
    gtk_grid_remove (self->grid, g_ptr_array_steal_index_fast (self->rows, 0));
  self->n_columns = n_columns;
  for (guint i = 0; i < n_rows; i++)
    {
      GtkWidget *row = g_object_new (OQC_TYPE_DEFECT_ROW, NULL);

      g_signal_connect_swapped (row, "clicked", G_CALLBACK (on_row_clicked), self);
      gtk_grid_attach (self->grid, row, i % n_columns, i / n_columns, 1, 1);
      g_ptr_array_add (self->rows, row);
    }
}

void
oqc_defect_list_show (OqcDefectList *self, const OqcProfile *profile, OqcStage stage,
                      OqcFlawSheet *sheet)
{
  /* A pattern's defects share the width with its picture. */
  guint n_columns = stage == OQC_STAGE_PATTERN ? 1 : 2;
  g_autoptr (GPtrArray) defects = g_ptr_array_new ();

  g_set_weak_pointer (&self->sheet, sheet);
  for (guint i = 0; i < profile->defects->len; i++)
    if (((const OqcDefect *) profile->defects->pdata[i])->stage == stage)
      g_ptr_array_add (defects, profile->defects->pdata[i]);
  if (defects->len != self->rows->len || n_columns != self->n_columns)
    lay_out (self, defects->len, n_columns);
  for (guint i = 0; i < defects->len; i++)
    {
      g_autofree char *key = sheet != NULL ? oqc_key_name_defect (i) : NULL;

      gtk_widget_set_can_target (self->rows->pdata[i], sheet != NULL);
      /* The cosmetic criteria were on the screen before, and the sheet applies them. */
      oqc_defect_row_show (self->rows->pdata[i], defects->pdata[i], key,
                           sheet != NULL ? oqc_flaw_sheet_count (sheet, defects->pdata[i]) : 0,
                           sheet != NULL && stage == OQC_STAGE_COSMETIC);
    }
}

void
oqc_defect_list_scroll (OqcDefectList *self, int direction)
{
  GtkAdjustment *view = gtk_scrolled_window_get_vadjustment (self->scroller);

  gtk_adjustment_set_value (view, gtk_adjustment_get_value (view)
                                      + direction * gtk_adjustment_get_page_size (view) / 2);
}

static void
oqc_defect_list_finalize (GObject *object)
{
  g_clear_weak_pointer (&OQC_DEFECT_LIST (object)->sheet);
  g_ptr_array_unref (OQC_DEFECT_LIST (object)->rows);
  G_OBJECT_CLASS (oqc_defect_list_parent_class)->finalize (object);
}

static void
oqc_defect_list_class_init (OqcDefectListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_defect_list_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-defect-list.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcDefectList, scroller);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectList, grid);
}

static void
oqc_defect_list_init (OqcDefectList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->rows = g_ptr_array_new ();
}
