#include "ui/frame/oqc-problem-page.h"

#include "ui/oqc-notice-view.h"
#include "ui/oqc-widgets.h"

struct _OqcProblemPage
{
  GtkBox parent_instance;
  OqcStationModel *station;

  OqcNoticeView *notice;
  GtkWidget *retry_button;
  GtkWidget *setup_button;
  GtkWidget *virtual_button;
  GtkWidget *lots_button;
};

G_DEFINE_FINAL_TYPE (OqcProblemPage, oqc_problem_page, GTK_TYPE_BOX)

static void
on_retry (OqcProblemPage *self)
{
  oqc_station_model_retry (self->station);
}

static void
on_use_virtual (OqcProblemPage *self)
{
  oqc_station_model_try_virtual_bench (self->station);
}

static void
on_station_changed (OqcProblemPage *self)
{
  OqcStationStage stage = oqc_station_model_get_stage (self->station);
  const OqcNotice *problem = oqc_station_model_get_problem (self->station);

  if (problem != NULL)
    oqc_notice_view_show (self->notice, problem);
  gtk_widget_set_visible (self->retry_button, stage != OQC_STATION_NO_FIXTURE);
  oqc_widget_set_style (self->setup_button, "key-button",
                        stage == OQC_STATION_NO_FIXTURE ? "suggested-action" : NULL);
  gtk_widget_set_visible (self->virtual_button, stage == OQC_STATION_NO_FIXTURE);
  gtk_widget_set_visible (self->lots_button, stage == OQC_STATION_LOT_BLOCKED);
}

void
oqc_problem_page_watch (OqcProblemPage *self, OqcStationModel *station)
{
  self->station = station;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
}

/* Never the virtual bench, which a scanner's Enter would then choose. */
static gboolean
oqc_problem_page_grab_focus (GtkWidget *widget)
{
  OqcProblemPage *self = OQC_PROBLEM_PAGE (widget);

  return gtk_widget_grab_focus (gtk_widget_get_visible (self->retry_button) ? self->retry_button
                                                                            : self->setup_button);
}

static void
oqc_problem_page_class_init (OqcProblemPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_problem_page_grab_focus;
  g_type_ensure (OQC_TYPE_NOTICE_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/frame/oqc-problem-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcProblemPage, notice);
  gtk_widget_class_bind_template_child (widget_class, OqcProblemPage, retry_button);
  gtk_widget_class_bind_template_child (widget_class, OqcProblemPage, setup_button);
  gtk_widget_class_bind_template_child (widget_class, OqcProblemPage, virtual_button);
  gtk_widget_class_bind_template_child (widget_class, OqcProblemPage, lots_button);
  gtk_widget_class_bind_template_callback (widget_class, on_retry);
  gtk_widget_class_bind_template_callback (widget_class, on_use_virtual);
}

static void
oqc_problem_page_init (OqcProblemPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
