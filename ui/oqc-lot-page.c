#include "ui/oqc-lot-page.h"

#include "ui/oqc-lot-form.h"
#include "ui/oqc-lot-row.h"
#include "ui/oqc-widgets.h"

struct _OqcLotPage
{
  GtkBox parent_instance;
  OqcStationModel *station;

  GtkEditable *operator_name;
  OqcLotForm *form;
  GtkBox *lots;
  GtkWidget *no_lots;
};

G_DEFINE_FINAL_TYPE (OqcLotPage, oqc_lot_page, GTK_TYPE_BOX)

static void
on_lot_clicked (OqcLotPage *self, OqcLotRow *row)
{
  oqc_station_model_resume_lot (self->station, oqc_lot_row_get_lot_name (row),
                                gtk_editable_get_text (self->operator_name));
}

static void
on_operator_entered (OqcLotPage *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->form));
}

static void
on_station_changed (OqcLotPage *self)
{
  const GPtrArray *lots = oqc_station_model_get_open_lots (self->station);

  if (oqc_station_model_get_stage (self->station) != OQC_STATION_CHOOSING)
    return;
  oqc_box_truncate (self->lots, 0);
  for (guint i = 0; i < lots->len; i++)
    {
      OqcLotRow *row = g_object_new (OQC_TYPE_LOT_ROW, NULL);

      oqc_lot_row_show (row, g_ptr_array_index (lots, i));
      oqc_widget_watch (self, row, "clicked", G_CALLBACK (on_lot_clicked));
      gtk_box_append (self->lots, GTK_WIDGET (row));
    }
  gtk_widget_set_visible (self->no_lots, lots->len == 0);
}

void
oqc_lot_page_watch (OqcLotPage *self, OqcStationModel *station)
{
  self->station = station;
  oqc_lot_form_watch (self->form, station, self->operator_name);
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
}

static gboolean
oqc_lot_page_grab_focus (GtkWidget *widget)
{
  OqcLotPage *self = OQC_LOT_PAGE (widget);
  gboolean is_known = *gtk_editable_get_text (self->operator_name) != '\0';

  return gtk_widget_grab_focus (is_known ? GTK_WIDGET (self->form)
                                         : GTK_WIDGET (self->operator_name));
}

static void
oqc_lot_page_class_init (OqcLotPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_lot_page_grab_focus;
  g_type_ensure (OQC_TYPE_LOT_FORM);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-lot-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, operator_name);
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, form);
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, lots);
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, no_lots);
  gtk_widget_class_bind_template_callback (widget_class, on_operator_entered);
}

static void
oqc_lot_page_init (OqcLotPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
