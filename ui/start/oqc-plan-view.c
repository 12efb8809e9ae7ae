#include "ui/start/oqc-plan-view.h"

#include "app/model/oqc-briefing.h"
#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcPlanView
{
  GtkBox parent_instance;
  GtkLabel *sample;
  GtkLabel *rules;
  GtkLabel *severity;
};

G_DEFINE_FINAL_TYPE (OqcPlanView, oqc_plan_view, GTK_TYPE_BOX)

void
oqc_plan_view_show (OqcPlanView *self, const OqcLot *lot)
{
  g_autofree char *plan = lot != NULL ? oqc_wording_plan (lot->tallies, lot->size) : NULL;
  g_autofree char *severity = lot != NULL ? oqc_briefing_describe_severity (lot) : NULL;
  g_auto (GStrv) lines = plan != NULL ? g_strsplit (plan, "\n", 2) : NULL;

  oqc_label_set_or_hide (self->sample, lines != NULL ? lines[0] : NULL);
  oqc_label_set_or_hide (self->rules, lines != NULL ? lines[1] : NULL);
  oqc_label_set_or_hide (
      self->severity, lot != NULL ? severity : _ ("Give the lot size to see the sampling plan."));
}

static void
oqc_plan_view_class_init (OqcPlanViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-plan-view.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcPlanView, sample);
  gtk_widget_class_bind_template_child (widget_class, OqcPlanView, rules);
  gtk_widget_class_bind_template_child (widget_class, OqcPlanView, severity);
}

static void
oqc_plan_view_init (OqcPlanView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
