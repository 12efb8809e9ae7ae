#include "ui/bench/oqc-manual-pane.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-frame-view.h"
#include "ui/oqc-widgets.h"

struct _OqcManualPane
{
  GtkBox parent_instance;
  OqcStationModel *station;
  OqcBenchModel *bench;
  GtkLabel *values[OQC_N_GAUGES];

  GtkDropDown *part;
  GtkButton *power_button;
  GtkBox *patterns;
  GtkBox *gauges;
  GtkLabel *caption;
  OqcFrameView *picture;
};

G_DEFINE_FINAL_TYPE (OqcManualPane, oqc_manual_pane, GTK_TYPE_BOX)

static const char *const gauge_titles[OQC_N_GAUGES] = {
  [OQC_GAUGE_LOGIC_VOLTAGE] = N_ ("Logic voltage"),
  [OQC_GAUGE_LOGIC_CURRENT] = N_ ("Logic current"),
  [OQC_GAUGE_DISPLAY_VOLTAGE] = N_ ("Display voltage"),
  [OQC_GAUGE_DISPLAY_CURRENT] = N_ ("Display current"),
};

static void
on_power (OqcManualPane *self)
{
  if (oqc_bench_model_is_live (self->bench))
    oqc_bench_model_stop (self->bench);
  else
    oqc_bench_model_power_up (self->bench, oqc_drop_down_get_text (self->part));
}

static void
on_pattern (OqcManualPane *self, GtkWidget *button)
{
  oqc_bench_model_show (self->bench, oqc_widget_get_index (button));
}

static void
show_patterns (OqcManualPane *self)
{
  const GPtrArray *patterns = oqc_bench_model_get_patterns (self->bench);

  oqc_box_truncate (self->patterns, patterns->len);
  for (guint i = 0; i < patterns->len; i++)
    {
      const OqcStep *step = patterns->pdata[i];
      GtkButton *button = oqc_box_ensure_child (self->patterns, i, GTK_TYPE_BUTTON);

      if (gtk_button_get_label (button) == NULL)
        oqc_widget_watch (self, button, "clicked", G_CALLBACK (on_pattern));
      oqc_button_set_plain (button, oqc_translate (step->title));
      oqc_widget_set_style (button, "text-button",
                            step == oqc_bench_model_get_shown (self->bench) ? "suggested-action"
                                                                            : NULL);
    }
}

static void
show_readings (OqcManualPane *self)
{
  const OqcGauges *gauges = oqc_bench_model_get_gauges (self->bench);
  const OqcStep *shown = oqc_bench_model_get_shown (self->bench);
  const OqcFrame *intended = shown != NULL ? shown->frame : NULL;

  for (OqcGauge i = 0; i < OQC_N_GAUGES; i++)
    gtk_label_set_text (self->values[i], gauges->values[i] != NULL ? gauges->values[i] : "–");
  oqc_frame_view_set_frame (self->picture, gauges->glass != NULL ? gauges->glass : intended);
  if (shown != NULL)
    oqc_label_printf (self->caption,
                      gauges->glass != NULL ? _ ("The virtual module shows: %s")
                                            : _ ("Sent to the module: %s"),
                      oqc_translate (shown->title));
  else if (oqc_bench_model_get_activity (self->bench) == OQC_BENCH_MANUAL)
    gtk_label_set_text (self->caption, _ ("Choose a pattern."));
  else
    gtk_label_set_text (self->caption,
                        oqc_drop_down_get_text (self->part) != NULL
                            ? _ ("Seat a module, then power it up. Nothing is recorded here.")
                            : _ ("Choose a fixture first."));
}

static void
update (OqcManualPane *self)
{
  gboolean is_live = oqc_bench_model_is_live (self->bench);

  gtk_widget_set_sensitive (GTK_WIDGET (self->part), !is_live);
  gtk_widget_set_sensitive (GTK_WIDGET (self->power_button),
                            oqc_drop_down_get_text (self->part) != NULL);
  gtk_button_set_label (self->power_button, is_live ? _ ("_Power down") : _ ("_Power up"));
  show_patterns (self);
  show_readings (self);
}

static void
on_station_changed (OqcManualPane *self)
{
  oqc_drop_down_offer (self->part, oqc_station_model_get_parts (self->station), NULL);
  update (self);
}

static GtkLabel *
add_gauge (OqcManualPane *self, const char *title)
{
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
  GtkWidget *name = gtk_label_new (title), *value = gtk_label_new (NULL);

  oqc_widget_set_style (box, "gauge", NULL);
  oqc_widget_set_style (name, "section", NULL);
  oqc_widget_set_style (value, "unit-title", "numeric");
  gtk_box_append (box, name);
  gtk_box_append (box, value);
  gtk_box_append (self->gauges, GTK_WIDGET (box));
  return GTK_LABEL (value);
}

void
oqc_manual_pane_watch (OqcManualPane *self, OqcStationModel *station)
{
  self->station = station;
  self->bench = oqc_station_model_get_bench (station);
  for (OqcGauge i = 0; i < OQC_N_GAUGES; i++)
    self->values[i] = add_gauge (self, _ (gauge_titles[i]));
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, self->bench, "changed", G_CALLBACK (update));
  oqc_widget_watch (self, self->bench, "measured", G_CALLBACK (show_readings));
}

static void
oqc_manual_pane_class_init (OqcManualPaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_FRAME_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-manual-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcManualPane, part);
  gtk_widget_class_bind_template_child (widget_class, OqcManualPane, power_button);
  gtk_widget_class_bind_template_child (widget_class, OqcManualPane, patterns);
  gtk_widget_class_bind_template_child (widget_class, OqcManualPane, gauges);
  gtk_widget_class_bind_template_child (widget_class, OqcManualPane, caption);
  gtk_widget_class_bind_template_child (widget_class, OqcManualPane, picture);
  gtk_widget_class_bind_template_callback (widget_class, on_power);
}

static void
oqc_manual_pane_init (OqcManualPane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
