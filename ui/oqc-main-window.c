#include "ui/oqc-main-window.h"

#include "app/model/oqc-wording.h"
#include "ui/oqc-inspect-page.h"
#include "ui/oqc-lot-page.h"
#include "ui/oqc-problem-page.h"
#include "ui/oqc-widgets.h"

#define LARGE_WIDTH 1700
#define LARGE_HEIGHT 950

struct _OqcMainWindow
{
  AdwApplicationWindow parent_instance;
  OqcStationModel *station;
  OqcKeyGuard keys;
  GtkWidget *page; /* the one that is shown */

  AdwWindowTitle *title;
  GtkWidget *lots_button;
  GtkSpinner *spinner;
  GtkWidget *banner;
  GtkBox *pages;
  GtkWidget *starting_page;
  OqcProblemPage *problem_page;
  OqcLotPage *lot_page;
  OqcInspectPage *inspect_page;
};

G_DEFINE_FINAL_TYPE (OqcMainWindow, oqc_main_window, ADW_TYPE_APPLICATION_WINDOW)

static void
show_title (OqcMainWindow *self)
{
  OqcUnitModel *unit = oqc_station_model_get_unit (self->station);
  const OqcLot *lot = oqc_unit_model_get_lot (unit);
  const char *bench = oqc_station_model_get_bench_name (self->station);
  g_autofree char *title = NULL, *module = NULL, *subtitle = NULL;

  if (lot != NULL)
    {
      module = oqc_wording_module (lot->profile);
      title = g_strdup_printf ("Lot %s", lot->name);
      subtitle = g_strjoin (" · ", module, bench, oqc_unit_model_get_operator (unit), NULL);
    }
  adw_window_title_set_title (self->title, lot != NULL ? title : g_get_application_name ());
  adw_window_title_set_subtitle (self->title, lot != NULL ? subtitle : bench);
}

static GtkWidget *
choose_page (OqcMainWindow *self)
{
  switch (oqc_station_model_get_stage (self->station))
    {
    case OQC_STATION_STARTING:
      return self->starting_page;
    case OQC_STATION_CHOOSING:
      return GTK_WIDGET (self->lot_page);
    case OQC_STATION_INSPECTING:
      return GTK_WIDGET (self->inspect_page);
    case OQC_STATION_NO_FIXTURE:
    case OQC_STATION_BLOCKED:
    case OQC_STATION_LOT_BLOCKED:
      break;
    }
  return GTK_WIDGET (self->problem_page);
}

static void
update_actions (OqcMainWindow *self)
{
  OqcStationStage stage = oqc_station_model_get_stage (self->station);
  gboolean running = oqc_unit_model_is_running (oqc_station_model_get_unit (self->station));

  gtk_widget_set_visible (self->lots_button, stage == OQC_STATION_INSPECTING);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "win.choose-lot",
                                 stage == OQC_STATION_LOT_BLOCKED
                                     || (stage == OQC_STATION_INSPECTING && !running));
}

static void
on_station_changed (OqcMainWindow *self)
{
  GtkWidget *page = choose_page (self);

  show_title (self);
  update_actions (self);
  if (page == self->page)
    return;
  self->page = page;
  gtk_window_set_focus (GTK_WINDOW (self), NULL);
  oqc_box_show_only (self->pages, page);
  gtk_widget_grab_focus (page);
}

static gboolean
on_key_pressed (OqcMainWindow *self, guint keyval, guint keycode, GdkModifierType modifiers,
                GtkEventController *controller)
{
  OqcKey key = oqc_key_from_keyval (keyval, modifiers);
  guint32 time_ms = gtk_event_controller_get_current_event_time (controller);
  gboolean inspecting = oqc_station_model_get_stage (self->station) == OQC_STATION_INSPECTING;
  OqcUnitModel *unit = oqc_station_model_get_unit (self->station);
  gboolean takes_no_text = oqc_unit_model_is_running (unit) && !oqc_unit_model_wants_light (unit);
  gboolean is_repeat = oqc_key_guard_press (&self->keys, keycode);

  if (key == OQC_KEY_OTHER)
    return GDK_EVENT_PROPAGATE;
  if (oqc_key_guard_is_stray (&self->keys, key, time_ms, takes_no_text))
    return GDK_EVENT_STOP;
  if (is_repeat && (key == OQC_KEY_ENTER || (takes_no_text && key != OQC_KEY_STOP)))
    return GDK_EVENT_STOP;
  return inspecting && oqc_inspect_page_handle_key (self->inspect_page, key);
}

static void
on_key_released (OqcMainWindow *self, guint keyval, guint keycode)
{
  oqc_key_guard_release (&self->keys, keycode);
}

static void
choose_lot (GtkWidget *widget, const char *action, GVariant *parameter)
{
  oqc_station_model_choose_lot (OQC_MAIN_WINDOW (widget)->station);
}

static gboolean
oqc_main_window_close_request (GtkWindow *window)
{
  oqc_station_model_close (OQC_MAIN_WINDOW (window)->station, FALSE);
  return GDK_EVENT_STOP;
}

/* The style sheet measures in em, so one larger font scales the whole window. */
static void
on_surface_resized (OqcMainWindow *self, GParamSpec *pspec, GdkSurface *surface)
{
  if (gdk_surface_get_width (surface) >= LARGE_WIDTH
      && gdk_surface_get_height (surface) >= LARGE_HEIGHT)
    gtk_widget_add_css_class (GTK_WIDGET (self), "large");
  else
    gtk_widget_remove_css_class (GTK_WIDGET (self), "large");
}

static void
oqc_main_window_realize (GtkWidget *widget)
{
  GdkSurface *surface;

  GTK_WIDGET_CLASS (oqc_main_window_parent_class)->realize (widget);
  surface = gtk_native_get_surface (GTK_NATIVE (widget));
  oqc_widget_watch (widget, surface, "notify::width", G_CALLBACK (on_surface_resized));
  oqc_widget_watch (widget, surface, "notify::height", G_CALLBACK (on_surface_resized));
}

GtkWindow *
oqc_main_window_new (GtkApplication *application, OqcStationModel *station)
{
  OqcMainWindow *self = g_object_new (OQC_TYPE_MAIN_WINDOW, "application", application, NULL);

  self->station = station;
  oqc_problem_page_watch (self->problem_page, station);
  oqc_lot_page_watch (self->lot_page, station);
  oqc_inspect_page_watch (self->inspect_page, station);
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, station, "closed", G_CALLBACK (gtk_window_destroy));
  oqc_widget_watch (self, oqc_station_model_get_unit (station), "changed",
                    G_CALLBACK (update_actions));
  g_object_bind_property (station, "simulated", self->banner, "visible", G_BINDING_SYNC_CREATE);
  g_object_bind_property (station, "busy", self->spinner, "spinning", G_BINDING_SYNC_CREATE);
  on_station_changed (self);
  return GTK_WINDOW (self);
}

static void
oqc_main_window_class_init (OqcMainWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->realize = oqc_main_window_realize;
  GTK_WINDOW_CLASS (klass)->close_request = oqc_main_window_close_request;
  gtk_widget_class_install_action (widget_class, "win.choose-lot", NULL, choose_lot);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_l, GDK_CONTROL_MASK, "win.choose-lot",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_q, GDK_CONTROL_MASK, "window.close",
                                       NULL);

  g_type_ensure (OQC_TYPE_INSPECT_PAGE);
  g_type_ensure (OQC_TYPE_LOT_PAGE);
  g_type_ensure (OQC_TYPE_PROBLEM_PAGE);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-main-window.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, lots_button);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, spinner);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, banner);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, starting_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, problem_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, lot_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, inspect_page);
  gtk_widget_class_bind_template_callback (widget_class, on_key_pressed);
  gtk_widget_class_bind_template_callback (widget_class, on_key_released);
}

static void
oqc_main_window_init (OqcMainWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
