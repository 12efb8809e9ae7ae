#include "ui/start/oqc-lot-row.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcLotRow
{
  GtkButton parent_instance;
  char *lot_name; /* as it is stored, which is not always as it is shown */

  GtkLabel *name;
  GtkLabel *summary;
  GtkWidget *simulated;
};

G_DEFINE_FINAL_TYPE (OqcLotRow, oqc_lot_row, GTK_TYPE_BUTTON)

void
oqc_lot_row_show (OqcLotRow *self, const OqcLotSummary *lot)
{
  g_autofree char *summary = oqc_wording_lot_summary (lot);
  g_autofree char *action = g_strdup_printf (_ ("Resume %s"), lot->name);

  g_free (self->lot_name);
  self->lot_name = g_strdup (lot->name);
  oqc_label_set_plain (self->name, lot->name);
  oqc_label_set_plain (self->summary, summary);
  gtk_widget_set_visible (self->simulated, lot->simulated);
  oqc_widget_set_accessible_name (self, action);
}

const char *
oqc_lot_row_get_lot_name (OqcLotRow *self)
{
  return self->lot_name;
}

static void
oqc_lot_row_finalize (GObject *object)
{
  g_free (OQC_LOT_ROW (object)->lot_name);
  G_OBJECT_CLASS (oqc_lot_row_parent_class)->finalize (object);
}

static void
oqc_lot_row_class_init (OqcLotRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_lot_row_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-lot-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLotRow, name);
  gtk_widget_class_bind_template_child (widget_class, OqcLotRow, summary);
  gtk_widget_class_bind_template_child (widget_class, OqcLotRow, simulated);
}

static void
oqc_lot_row_init (OqcLotRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
