#include "ui/bench/oqc-calibration-pane.h"

#include "app/oqc-i18n.h"
#include "ui/bench/oqc-fact-row.h"
#include "ui/engineer/oqc-engineer-dialog.h"
#include "ui/oqc-widgets.h"

#define SERIAL_KEY "oqc-serial"

struct _OqcCalibrationPane
{
  GtkBox parent_instance;
  OqcStationModel *station;
  OqcBenchModel *bench;

  GtkWidget *no_instruments;
  GtkBox *instruments;
};

G_DEFINE_FINAL_TYPE (OqcCalibrationPane, oqc_calibration_pane, GTK_TYPE_BOX)

static void
on_date_set (gpointer station)
{
  oqc_station_model_retry (station);
}

static void
on_set_date (OqcCalibrationPane *self, GObject *button)
{
  OqcEngineerAction action = { OQC_DEED_CALIBRATE,
                               .subject = g_object_get_data (button, SERIAL_KEY) };

  oqc_engineer_dialog_present (oqc_widget_get_window (self),
                               oqc_station_model_get_options (self->station)->db_path, &action,
                               on_date_set, self->station);
}

static void
list_instrument (OqcCalibrationPane *self, const OqcInstrumentUse *use)
{
  g_autofree char *due = use->due != NULL ? g_strdup_printf (_ ("Due on %s"), use->due) : NULL;
  g_autofree char *name = g_strdup_printf (_ ("Set the due date of %s"), use->serial);
  OqcFactKind kind = use->overdue ? OQC_FACT_BAD : due != NULL ? OQC_FACT_GOOD : OQC_FACT_PLAIN;
  const char *status = use->overdue  ? _ ("Overdue")
                       : due != NULL ? _ ("Calibrated")
                                     : _ ("No date");
  OqcFactRow *row = oqc_fact_row_append (
      self->instruments, kind, use->identity != NULL ? use->identity : use->serial, due, status);
  GtkWidget *button = gtk_button_new ();

  /* With a label of its own the button would be named after that. */
  gtk_button_set_child (GTK_BUTTON (button), gtk_label_new (_ ("Set the date…")));
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  oqc_widget_set_accessible_name (button, name);
  g_object_set_data_full (G_OBJECT (button), SERIAL_KEY, g_strdup (use->serial), g_free);
  oqc_widget_watch (self, button, "clicked", G_CALLBACK (on_set_date));
  gtk_box_append (GTK_BOX (row), button);
}

static void
on_surveyed (OqcCalibrationPane *self)
{
  const GPtrArray *instruments = oqc_bench_model_get_survey (self->bench)->instruments;
  guint count = instruments != NULL ? instruments->len : 0;

  oqc_box_truncate (self->instruments, 0);
  for (guint i = 0; i < count; i++)
    list_instrument (self, instruments->pdata[i]);
  gtk_widget_set_visible (self->no_instruments, count == 0);
}

/* A dialog would cover the sign of a powered module. */
static void
on_bench_changed (OqcCalibrationPane *self)
{
  gtk_widget_set_sensitive (GTK_WIDGET (self->instruments), !oqc_bench_model_is_live (self->bench));
}

void
oqc_calibration_pane_watch (OqcCalibrationPane *self, OqcStationModel *station)
{
  self->station = station;
  self->bench = oqc_station_model_get_bench (station);
  oqc_widget_watch (self, self->bench, "surveyed", G_CALLBACK (on_surveyed));
  oqc_widget_watch (self, self->bench, "changed", G_CALLBACK (on_bench_changed));
}

static void
oqc_calibration_pane_class_init (OqcCalibrationPaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-calibration-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCalibrationPane, no_instruments);
  gtk_widget_class_bind_template_child (widget_class, OqcCalibrationPane, instruments);
}

static void
oqc_calibration_pane_init (OqcCalibrationPane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
