#include "ui/bench/oqc-bench-page.h"

#include "ui/bench/oqc-calibration-pane.h"
#include "ui/bench/oqc-check-pane.h"
#include "ui/bench/oqc-cycle-pane.h"
#include "ui/bench/oqc-fixture-pane.h"
#include "ui/bench/oqc-manual-pane.h"
#include "ui/frame/oqc-callout.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-power-sign.h"
#include "ui/oqc-widgets.h"

struct _OqcBenchPage
{
  GtkBox parent_instance;
  OqcBenchModel *bench;

  GtkListBox *topics;
  GtkLabel *title;
  GtkWidget *stop_button;
  OqcPowerSign *power;
  OqcCallout *problem;
  GtkBox *panes;
  OqcFixturePane *fixture_pane;
  OqcCheckPane *check_pane;
  OqcManualPane *manual_pane;
  OqcCalibrationPane *calibration_pane;
  OqcCyclePane *cycle_pane;
};

G_DEFINE_FINAL_TYPE (OqcBenchPage, oqc_bench_page, GTK_TYPE_BOX)

static void
on_topic_selected (OqcBenchPage *self, GtkListBoxRow *row)
{
  if (row == NULL)
    return;
  gtk_label_set_text (self->title,
                      gtk_label_get_text (GTK_LABEL (gtk_list_box_row_get_child (row))));
  oqc_box_show_only (self->panes,
                     oqc_widget_get_child (self->panes, gtk_list_box_row_get_index (row)));
}

/* Tab would otherwise go to the next topic, and select it. */
static gboolean
on_topics_key (OqcBenchPage *self, guint keyval)
{
  if (keyval != GDK_KEY_Tab && keyval != GDK_KEY_Right)
    return GDK_EVENT_PROPAGATE;
  gtk_widget_child_focus (GTK_WIDGET (self->panes), GTK_DIR_TAB_FORWARD);
  return GDK_EVENT_STOP;
}

static void
on_stop (OqcBenchPage *self)
{
  oqc_bench_model_stop (self->bench);
}

static void
update (OqcBenchPage *self)
{
  oqc_power_sign_show_bench (self->power, self->bench);
  gtk_widget_set_visible (self->stop_button, oqc_bench_model_is_live (self->bench));
  oqc_callout_set_text (self->problem, oqc_bench_model_get_problem (self->bench));
}

void
oqc_bench_page_watch (OqcBenchPage *self, OqcStationModel *station)
{
  self->bench = oqc_station_model_get_bench (station);
  oqc_fixture_pane_watch (self->fixture_pane, station);
  oqc_check_pane_watch (self->check_pane, station);
  oqc_manual_pane_watch (self->manual_pane, station);
  oqc_calibration_pane_watch (self->calibration_pane, station);
  oqc_cycle_pane_watch (self->cycle_pane, station);
  oqc_widget_watch (self, self->bench, "changed", G_CALLBACK (update));
  gtk_list_box_select_row (self->topics, gtk_list_box_get_row_at_index (self->topics, 0));
  update (self);
}

static gboolean
oqc_bench_page_grab_focus (GtkWidget *widget)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row (OQC_BENCH_PAGE (widget)->topics);

  return row != NULL && gtk_widget_grab_focus (GTK_WIDGET (row));
}

static void
oqc_bench_page_class_init (OqcBenchPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_bench_page_grab_focus;
  g_type_ensure (OQC_TYPE_CALIBRATION_PANE);
  g_type_ensure (OQC_TYPE_CALLOUT);
  g_type_ensure (OQC_TYPE_CHECK_PANE);
  g_type_ensure (OQC_TYPE_CYCLE_PANE);
  g_type_ensure (OQC_TYPE_FIXTURE_PANE);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  g_type_ensure (OQC_TYPE_MANUAL_PANE);
  g_type_ensure (OQC_TYPE_POWER_SIGN);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-bench-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, topics);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, title);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, stop_button);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, power);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, panes);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, fixture_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, check_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, manual_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, calibration_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcBenchPage, cycle_pane);
  gtk_widget_class_bind_template_callback (widget_class, on_topic_selected);
  gtk_widget_class_bind_template_callback (widget_class, on_topics_key);
  gtk_widget_class_bind_template_callback (widget_class, on_stop);
}

static void
oqc_bench_page_init (OqcBenchPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
