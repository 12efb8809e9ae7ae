#include "ui/oqc-reading-list.h"

#include "ui/oqc-reading-row.h"
#include "ui/oqc-widgets.h"

struct _OqcReadingList
{
  GtkBox parent_instance;
  GtkBox *rows;
};

G_DEFINE_FINAL_TYPE (OqcReadingList, oqc_reading_list, GTK_TYPE_BOX)

void
oqc_reading_list_show (OqcReadingList *self, OqcUnitModel *unit)
{
  const GPtrArray *steps = oqc_unit_model_get_lot (unit)->profile->steps;
  guint n_rows = 0;

  for (guint i = 0; i < steps->len; i++)
    {
      const OqcStep *step = g_ptr_array_index (steps, i);

      if (step->unit != NULL)
        oqc_reading_row_show (oqc_box_ensure_child (self->rows, n_rows++, OQC_TYPE_READING_ROW),
                              step, oqc_unit_model_get_result (unit, i));
    }
  oqc_box_truncate (self->rows, n_rows);
}

static void
oqc_reading_list_class_init (OqcReadingListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_READING_ROW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-reading-list.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcReadingList, rows);
}

static void
oqc_reading_list_init (OqcReadingList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
