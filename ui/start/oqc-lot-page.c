#include "ui/start/oqc-lot-page.h"

#include "app/oqc-i18n.h"
#include "ui/frame/oqc-callout.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"
#include "ui/start/oqc-lot-row.h"

/* The older ones are a scan away. */
#define MOST_LISTED 40

struct _OqcLotPage
{
  GtkBox parent_instance;
  OqcStationModel *station;

  GtkEditable *name;
  OqcCallout *problem;
  GtkBox *lots;
  GtkLabel *remark;
};

G_DEFINE_FINAL_TYPE (OqcLotPage, oqc_lot_page, GTK_TYPE_BOX)

static void
on_lot_clicked (OqcLotPage *self, OqcLotRow *row)
{
  oqc_station_model_enter_lot (self->station, oqc_lot_row_get_lot_name (row));
}

static void
on_enter (OqcLotPage *self)
{
  oqc_station_model_enter_lot (self->station, gtk_editable_get_text (self->name));
}

static void
list_lots (OqcLotPage *self, const GPtrArray *lots)
{
  g_autofree char *more = g_strdup_printf (
      _ ("These are the newest %u of %u. Scan or type an older one."), MOST_LISTED, lots->len);

  oqc_box_truncate (self->lots, 0);
  for (guint i = 0; i < MIN (lots->len, MOST_LISTED); i++)
    {
      OqcLotRow *row = g_object_new (OQC_TYPE_LOT_ROW, NULL);

      oqc_lot_row_show (row, g_ptr_array_index (lots, i));
      oqc_widget_watch (self, row, "clicked", G_CALLBACK (on_lot_clicked));
      gtk_box_append (self->lots, GTK_WIDGET (row));
    }
  oqc_label_set_or_hide (self->remark, lots->len == 0 ? _ ("No lot is waiting to be finished.")
                                       : lots->len > MOST_LISTED ? more
                                                                 : NULL);
}

static void
on_station_changed (OqcLotPage *self)
{
  const char *refusal = oqc_station_model_get_refusal (self->station);

  if (oqc_station_model_get_stage (self->station) != OQC_STATION_CHOOSING)
    {
      gtk_editable_set_text (self->name, "");
      return;
    }
  if (refusal != NULL)
    gtk_editable_select_region (self->name, 0, -1);
  oqc_callout_set_text (self->problem, refusal);
  list_lots (self, oqc_station_model_get_open_lots (self->station));
}

void
oqc_lot_page_watch (OqcLotPage *self, OqcStationModel *station)
{
  self->station = station;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
}

static gboolean
oqc_lot_page_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (OQC_LOT_PAGE (widget)->name));
}

static void
oqc_lot_page_class_init (OqcLotPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_lot_page_grab_focus;
  g_type_ensure (OQC_TYPE_CALLOUT);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-lot-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, name);
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, remark);
  gtk_widget_class_bind_template_child (widget_class, OqcLotPage, lots);
  gtk_widget_class_bind_template_callback (widget_class, on_enter);
}

static void
oqc_lot_page_init (OqcLotPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
