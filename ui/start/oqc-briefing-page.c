#include "ui/start/oqc-briefing-page.h"

#include "app/model/oqc-briefing.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-obstacles.h"
#include "ui/frame/oqc-callout.h"
#include "ui/oqc-widgets.h"
#include "ui/start/oqc-clearance.h"
#include "ui/start/oqc-pick-map.h"
#include "ui/start/oqc-plan-view.h"

struct _OqcBriefingPage
{
  GtkBox parent_instance;
  OqcStationModel *station;

  GtkWidget *obstacle_pane;
  OqcCallout *obstacles;
  GtkButton *engineer_button;
  OqcPlanView *plan;
  GtkWidget *all_measured;
  OqcCallout *caveats;
  GtkLabel *required;
  GtkLabel *other_conditions;
  GtkLabel *reading;
  GtkEditable *temperature;
  GtkEditable *humidity;
  OqcCallout *problem;
  OqcPickMap *map;
  GtkButton *start_button;
};

G_DEFINE_FINAL_TYPE (OqcBriefingPage, oqc_briefing_page, GTK_TYPE_BOX)

static void
on_start (OqcBriefingPage *self)
{
  oqc_station_model_confirm_briefing (self->station, gtk_editable_get_text (self->temperature),
                                      gtk_editable_get_text (self->humidity));
}

static void
on_temperature_entered (OqcBriefingPage *self)
{
  if (*gtk_editable_get_text (self->temperature) == '\0')
    on_start (self);
  else
    gtk_widget_grab_focus (GTK_WIDGET (self->humidity));
}

static OqcClearance
get_clearance (OqcBriefingPage *self)
{
  return (OqcClearance){ oqc_station_model_get_lot (self->station),
                         oqc_station_model_get_suspended_class (self->station),
                         oqc_station_model_get_obstacles (self->station) };
}

static void
on_engineer (OqcBriefingPage *self)
{
  OqcClearance clearance = get_clearance (self);

  oqc_clearance_ask (&clearance, GTK_WIDGET (self), self->station);
}

static gboolean
on_key_pressed (OqcBriefingPage *self, guint keyval)
{
  if (keyval != GDK_KEY_Page_Up && keyval != GDK_KEY_Page_Down)
    return GDK_EVENT_PROPAGATE;
  oqc_pick_map_scroll (self->map, keyval == GDK_KEY_Page_Up ? -1 : 1);
  return GDK_EVENT_STOP;
}

static gboolean
oqc_briefing_page_grab_focus (GtkWidget *widget)
{
  OqcBriefingPage *self = OQC_BRIEFING_PAGE (widget);
  const OqcLot *lot = oqc_station_model_get_lot (self->station);
  gboolean wants_reading = oqc_briefing_wants_conditions (lot)
                           || oqc_lot_find_unmet_conditions (lot) != NULL
                           || oqc_station_model_get_refusal (self->station) != NULL;

  return gtk_widget_grab_focus (wants_reading ? GTK_WIDGET (self->temperature)
                                              : GTK_WIDGET (self->start_button));
}

static void
show_obstacles (OqcBriefingPage *self)
{
  OqcClearance clearance = get_clearance (self);
  const GPtrArray *obstacles = clearance.obstacles;
  g_autofree char *text = obstacles != NULL ? oqc_clearance_describe (&clearance) : NULL;

  gtk_widget_set_visible (self->obstacle_pane, obstacles != NULL);
  oqc_callout_set_text (self->obstacles, text);
  gtk_button_set_label (self->engineer_button, oqc_clearance_get_verb (&clearance));
  gtk_button_set_label (self->start_button,
                        obstacles != NULL ? _ ("Check again") : _ ("Start inspecting"));
}

static void
on_station_changed (OqcBriefingPage *self)
{
  const OqcLot *lot = oqc_station_model_get_lot (self->station);
  const char *refusal = oqc_station_model_get_refusal (self->station);

  if (refusal == NULL)
    {
      gtk_editable_set_text (self->temperature, "");
      gtk_editable_set_text (self->humidity, "");
    }
  if (oqc_station_model_get_stage (self->station) != OQC_STATION_BRIEFING)
    return;

  g_autofree char *caveats =
      oqc_briefing_describe_caveats (lot, oqc_station_model_get_untested (self->station));
  g_autofree char *required = oqc_briefing_describe_room (lot->profile);
  g_autofree char *reading = oqc_briefing_describe_reading (lot);

  show_obstacles (self);
  oqc_plan_view_show (self->plan, lot);
  gtk_widget_set_visible (self->all_measured,
                          caveats == NULL
                              && oqc_station_model_get_obstacles (self->station) == NULL);
  oqc_callout_set_text (self->caveats, caveats);
  gtk_label_set_text (self->required, required);
  oqc_label_set_or_hide (self->other_conditions, oqc_translate (lot->profile->conditions.other));
  oqc_label_set_or_hide (self->reading, reading);
  oqc_callout_set_text (self->problem, refusal);
  oqc_pick_map_show (self->map, lot);
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_widget_grab_focus (GTK_WIDGET (self));
}

void
oqc_briefing_page_watch (OqcBriefingPage *self, OqcStationModel *station)
{
  self->station = station;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
}

static void
oqc_briefing_page_class_init (OqcBriefingPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_briefing_page_grab_focus;
  g_type_ensure (OQC_TYPE_CALLOUT);
  g_type_ensure (OQC_TYPE_PICK_MAP);
  g_type_ensure (OQC_TYPE_PLAN_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-briefing-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, obstacle_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, obstacles);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, engineer_button);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, plan);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, all_measured);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, caveats);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, required);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, other_conditions);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, temperature);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, humidity);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, reading);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, start_button);
  gtk_widget_class_bind_template_child (widget_class, OqcBriefingPage, map);
  gtk_widget_class_bind_template_callback (widget_class, on_engineer);
  gtk_widget_class_bind_template_callback (widget_class, on_temperature_entered);
  gtk_widget_class_bind_template_callback (widget_class, on_start);
  gtk_widget_class_bind_template_callback (widget_class, on_key_pressed);
}

static void
oqc_briefing_page_init (OqcBriefingPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
