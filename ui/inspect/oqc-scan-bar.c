#include "ui/inspect/oqc-scan-bar.h"

#include "app/model/oqc-fault-menu.h"
#include "app/model/oqc-wording.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"

struct _OqcScanBar
{
  GtkBox parent_instance;
  OqcStationModel *station;

  GtkLabel *next;
  GtkEditable *serial;
  GtkWidget *fault_pane;
  GtkDropDown *fault;
};

G_DEFINE_FINAL_TYPE (OqcScanBar, oqc_scan_bar, GTK_TYPE_BOX)

void
oqc_scan_bar_start (OqcScanBar *self)
{
  OqcUnitModel *unit = oqc_station_model_get_unit (self->station);
  const OqcLot *lot = oqc_unit_model_get_lot (unit);
  g_autofree char *fault = NULL;

  if (lot == NULL)
    return;
  fault = oqc_fault_menu_dup_fault (gtk_drop_down_get_selected (self->fault), lot->profile);
  oqc_unit_model_start (unit, gtk_editable_get_text (self->serial), fault);
  gtk_drop_down_set_selected (self->fault, OQC_FAULT_MENU_NONE);
}

/* A unit without a verdict is tried again, under the same serial number. */
static void
on_unit_ended (OqcScanBar *self, OqcUnitModel *unit)
{
  OqcNoticeKind kind = oqc_unit_model_get_notice (unit)->kind;

  if (kind == OQC_NOTICE_PASS || kind == OQC_NOTICE_FAIL)
    oqc_scan_bar_clear (self);
}

static void
on_station_changed (OqcScanBar *self)
{
  const OqcLot *lot = oqc_unit_model_get_lot (oqc_station_model_get_unit (self->station));
  g_autoptr (GtkStringList) titles = gtk_string_list_new (NULL);

  if (lot == NULL)
    return;
  for (guint i = 0; oqc_fault_menu_get_title (i, lot->profile) != NULL; i++)
    gtk_string_list_append (titles, oqc_fault_menu_get_title (i, lot->profile));
  gtk_drop_down_set_model (self->fault, G_LIST_MODEL (titles));
  gtk_widget_set_visible (self->fault_pane, oqc_station_model_is_virtual (self->station));
  oqc_scan_bar_clear (self);
}

void
oqc_scan_bar_watch (OqcScanBar *self, OqcStationModel *station)
{
  self->station = station;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, oqc_station_model_get_unit (station), "ended",
                    G_CALLBACK (on_unit_ended));
}

void
oqc_scan_bar_show (OqcScanBar *self, const OqcLot *lot)
{
  g_autofree char *next = oqc_wording_next_unit (lot);

  oqc_label_set_or_hide (self->next, next);
}

gboolean
oqc_scan_bar_is_editing (OqcScanBar *self, guint keyval)
{
  int length = g_utf8_strlen (gtk_editable_get_text (self->serial), -1);

  return length > 0 && !gtk_editable_get_selection_bounds (self->serial, NULL, NULL)
         && (keyval == GDK_KEY_BackSpace || gtk_editable_get_position (self->serial) < length);
}

void
oqc_scan_bar_focus (OqcScanBar *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->serial));
  gtk_editable_select_region (self->serial, 0, -1);
}

void
oqc_scan_bar_clear (OqcScanBar *self)
{
  gtk_editable_set_text (self->serial, "");
  gtk_drop_down_set_selected (self->fault, OQC_FAULT_MENU_NONE);
}

void
oqc_scan_bar_step_fault (OqcScanBar *self, int step)
{
  int n_faults = g_list_model_get_n_items (gtk_drop_down_get_model (self->fault));
  int chosen = gtk_drop_down_get_selected (self->fault);

  if (gtk_widget_get_visible (self->fault_pane))
    gtk_drop_down_set_selected (self->fault, (chosen + step + n_faults) % n_faults);
}

static void
oqc_scan_bar_class_init (OqcScanBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-scan-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcScanBar, serial);
  gtk_widget_class_bind_template_child (widget_class, OqcScanBar, next);
  gtk_widget_class_bind_template_child (widget_class, OqcScanBar, fault_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcScanBar, fault);
  gtk_widget_class_bind_template_callback (widget_class, oqc_scan_bar_start);
}

static void
oqc_scan_bar_init (OqcScanBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  oqc_drop_down_make_plain (self->fault);
}
