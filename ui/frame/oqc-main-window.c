#include "ui/frame/oqc-main-window.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-plain-text.h"
#include "ui/bench/oqc-bench-page.h"
#include "ui/frame/oqc-main-menu.h"
#include "ui/frame/oqc-problem-page.h"
#include "ui/frame/oqc-sync-sign.h"
#include "ui/inspect/oqc-inspect-page.h"
#include "ui/lab/oqc-lab-page.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-review-page.h"
#include "ui/start/oqc-briefing-page.h"
#include "ui/start/oqc-lot-form.h"
#include "ui/start/oqc-lot-page.h"
#include "ui/start/oqc-sign-in-page.h"

#define LARGE_WIDTH 1700
#define LARGE_HEIGHT 950

struct _OqcMainWindow
{
  AdwApplicationWindow parent_instance;
  OqcStationModel *station;
  OqcKeyGuard keys;
  GtkWidget *page; /* the one that is shown */

  AdwHeaderBar *header;
  AdwWindowTitle *title;
  GtkWidget *map_button;
  GtkWidget *lots_button;
  GtkWidget *operator_button;
  GtkLabel *operator_name;
  GtkMenuButton *menu_button;
  GtkSpinner *spinner;
  OqcSyncSign *sync_sign;
  GtkWidget *banner;
  AdwToastOverlay *toasts;
  GtkBox *pages;
  GtkWidget *starting_page;
  OqcProblemPage *problem_page;
  OqcSignInPage *sign_in_page;
  OqcLotPage *lot_page;
  OqcLotForm *lot_form;
  OqcBriefingPage *briefing_page;
  OqcInspectPage *inspect_page;
  OqcReviewPage *review_page;
  OqcBenchPage *bench_page;
  OqcLabPage *lab_page;
};

G_DEFINE_FINAL_TYPE (OqcMainWindow, oqc_main_window, ADW_TYPE_APPLICATION_WINDOW)

static const char *const section_names[] = {
  [OQC_SECTION_INSPECT] = "inspect",
  [OQC_SECTION_REVIEW] = "review",
  [OQC_SECTION_BENCH] = "bench",
  [OQC_SECTION_LAB] = "lab",
};

static gboolean
shows (OqcMainWindow *self, gpointer page)
{
  return self->page == page;
}

static gboolean
is_running (OqcMainWindow *self)
{
  return oqc_unit_model_is_running (oqc_station_model_get_unit (self->station));
}

static void
show_title (OqcMainWindow *self)
{
  gboolean is_inspecting = oqc_station_model_get_section (self->station) == OQC_SECTION_INSPECT;
  const OqcLot *lot = is_inspecting ? oqc_station_model_get_lot (self->station) : NULL;
  const char *bench = oqc_station_model_get_bench_name (self->station);
  const char *operator_name = oqc_station_model_get_operator (self->station);
  g_autofree char *title = NULL, *module = NULL, *subtitle = NULL;

  if (lot != NULL)
    {
      module = oqc_wording_module (lot->profile);
      title = g_strdup_printf (_ ("Lot %s"), lot->name);
      subtitle = g_strjoin (" · ", module, bench, NULL);
    }

  g_autofree char *plain_title =
      oqc_plain_text_dup_line (lot != NULL ? title : g_get_application_name ());
  g_autofree char *plain_subtitle = oqc_plain_text_dup_line (lot != NULL ? subtitle : bench);

  adw_window_title_set_title (self->title, plain_title);
  adw_window_title_set_subtitle (self->title, plain_subtitle);
  oqc_label_set_or_hide (self->operator_name, operator_name);
  gtk_widget_set_visible (self->operator_button, is_inspecting && operator_name != NULL);
}

static gpointer
choose_page (OqcMainWindow *self)
{
  OqcSection section = oqc_station_model_get_section (self->station);

  if (section == OQC_SECTION_LAB)
    return self->lab_page;
  if (section != OQC_SECTION_INSPECT)
    return section == OQC_SECTION_REVIEW ? (gpointer) self->review_page : self->bench_page;
  switch (oqc_station_model_get_stage (self->station))
    {
    case OQC_STATION_STARTING:
      return self->starting_page;
    case OQC_STATION_SIGNING_IN:
      return self->sign_in_page;
    case OQC_STATION_CHOOSING:
      return self->lot_page;
    case OQC_STATION_DRAFTING:
      return self->lot_form;
    case OQC_STATION_BRIEFING:
      return self->briefing_page;
    case OQC_STATION_INSPECTING:
      return self->inspect_page;
    case OQC_STATION_NO_FIXTURE:
    case OQC_STATION_BLOCKED:
    case OQC_STATION_LOT_BLOCKED:
      break;
    }
  return self->problem_page;
}

static GSimpleAction *
get_section_action (OqcMainWindow *self)
{
  return G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self), "section"));
}

static void
update_actions (OqcMainWindow *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  gboolean is_idle = !is_running (self);
  gboolean is_safe =
      is_idle && !oqc_bench_model_is_live (oqc_station_model_get_bench (self->station));
  gboolean in_lot = shows (self, self->inspect_page) || shows (self, self->briefing_page);
  gboolean is_at_lot = in_lot || shows (self, self->lot_form);

  g_simple_action_set_enabled (get_section_action (self), is_idle);
  gtk_widget_set_sensitive (GTK_WIDGET (self->menu_button), is_safe);
  oqc_main_menu_set_enabled (self, is_safe);

  gtk_widget_set_visible (self->lots_button, in_lot);
  gtk_widget_set_visible (self->map_button, shows (self, self->inspect_page));
  gtk_widget_action_set_enabled (widget, "win.choose-lot",
                                 is_idle && (is_at_lot || shows (self, self->problem_page)));
  gtk_widget_action_set_enabled (widget, "win.briefing",
                                 is_idle && shows (self, self->inspect_page));
  gtk_widget_action_set_enabled (widget, "win.change-operator",
                                 is_idle && (is_at_lot || shows (self, self->lot_page)));
  gtk_widget_action_set_enabled (widget, "win.back",
                                 shows (self, self->lot_form) || shows (self, self->sign_in_page));
}

static void
focus_page (OqcMainWindow *self)
{
  gtk_window_set_focus (GTK_WINDOW (self), NULL);
  gtk_widget_grab_focus (self->page);
}

static void
on_station_changed (OqcMainWindow *self)
{
  GtkWidget *page = choose_page (self);
  gboolean has_problem = oqc_station_model_get_problem (self->station) != NULL;

  show_title (self);
  g_simple_action_set_state (
      get_section_action (self),
      g_variant_new_string (section_names[oqc_station_model_get_section (self->station)]));
  if (page != self->page)
    {
      self->page = page;
      gtk_window_set_focus (GTK_WINDOW (self), NULL);
      oqc_box_show_only (self->pages, page);
      focus_page (self);
    }
  else if (has_problem && shows (self, self->problem_page))
    focus_page (self);
  update_actions (self);
}

static gboolean
is_menu_open (OqcMainWindow *self)
{
  return gtk_widget_get_visible (GTK_WIDGET (gtk_menu_button_get_popover (self->menu_button)));
}

/* Else a scanner's Enter would open the menu again. */
static void
on_menu_closed (OqcMainWindow *self)
{
  if (self->page != NULL)
    focus_page (self);
}

static gboolean
on_key_pressed (OqcMainWindow *self, guint keyval, guint keycode, GdkModifierType modifiers,
                GtkEventController *controller)
{
  OqcKey key = oqc_key_from_keyval (keyval, modifiers);
  OqcBenchModel *bench = oqc_station_model_get_bench (self->station);
  gboolean is_repeat = oqc_key_guard_press (&self->keys, keycode);

  oqc_sync_sign_hide_details (self->sync_sign);
  if (is_menu_open (self))
    return GDK_EVENT_PROPAGATE;
  if (key == OQC_KEY_STOP && oqc_bench_model_is_live (bench))
    {
      oqc_bench_model_stop (bench);
      return GDK_EVENT_STOP;
    }
  if (shows (self, self->inspect_page))
    return oqc_inspect_page_handle_key (self->inspect_page, keyval, modifiers,
                                        gtk_event_controller_get_current_event_time (controller),
                                        is_repeat);
  /* A held Enter must not run through the pages, or switch a module on and off. */
  return is_repeat && key == OQC_KEY_ENTER && !shows (self, self->review_page);
}

static void
on_key_released (OqcMainWindow *self, guint keyval, guint keycode)
{
  oqc_key_guard_release (&self->keys, keycode);
}

/* The key that opened a dialog is released there. */
static void
on_active_changed (OqcMainWindow *self)
{
  if (self->station != NULL && !is_running (self))
    self->keys = (OqcKeyGuard){ 0 };
}

static void
on_section (GSimpleAction *action, GVariant *name, gpointer data)
{
  OqcMainWindow *self = data;
  GtkWidget *before = self->page;

  for (OqcSection section = 0; section < G_N_ELEMENTS (section_names); section++)
    if (g_str_equal (section_names[section], g_variant_get_string (name, NULL)))
      oqc_station_model_set_section (self->station, section);
  /* The key of the section that is shown goes back to its beginning. */
  if (self->page == before)
    focus_page (self);
}

static void
choose_lot (GtkWidget *widget, const char *action, GVariant *parameter)
{
  oqc_station_model_choose_lot (OQC_MAIN_WINDOW (widget)->station);
}

static void
show_briefing (GtkWidget *widget, const char *action, GVariant *parameter)
{
  oqc_station_model_show_briefing (OQC_MAIN_WINDOW (widget)->station);
}

static void
change_operator (GtkWidget *widget, const char *action, GVariant *parameter)
{
  oqc_station_model_change_operator (OQC_MAIN_WINDOW (widget)->station);
}

static void
go_back (GtkWidget *widget, const char *action, GVariant *parameter)
{
  OqcMainWindow *self = OQC_MAIN_WINDOW (widget);

  if (shows (self, self->sign_in_page))
    oqc_station_model_keep_operator (self->station);
  else
    oqc_station_model_choose_lot (self->station);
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

void
oqc_main_window_tell (OqcMainWindow *self, const char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_line (text);
  g_autofree char *markup = g_markup_escape_text (plain, -1);
  AdwToast *toast = adw_toast_new (markup);

  adw_toast_set_timeout (toast, 0);
  adw_toast_overlay_add_toast (self->toasts, toast);
}

static void
on_held_open (OqcMainWindow *self)
{
  oqc_main_window_tell (
      self, _ ("The module may still be powered. Switch the supply off, then close again."));
}

static void
watch_pages (OqcMainWindow *self, OqcStationModel *station)
{
  oqc_problem_page_watch (self->problem_page, station);
  oqc_sign_in_page_watch (self->sign_in_page, station);
  oqc_lot_page_watch (self->lot_page, station);
  oqc_lot_form_watch (self->lot_form, station);
  oqc_briefing_page_watch (self->briefing_page, station);
  oqc_inspect_page_watch (self->inspect_page, station);
  oqc_review_page_start (self->review_page, oqc_station_model_get_options (station)->db_path);
  oqc_bench_page_watch (self->bench_page, station);
  oqc_lab_page_watch (self->lab_page, station);
  oqc_sync_sign_watch (self->sync_sign, oqc_station_model_get_sync (station));
  oqc_widget_watch (self->review_page, oqc_station_model_get_sync (station), "received",
                    G_CALLBACK (oqc_review_page_catch_up));
}

GtkWindow *
oqc_main_window_new (GtkApplication *application, OqcStationModel *station)
{
  static const GActionEntry section = { "section", NULL, "s", "'inspect'", on_section };
  OqcMainWindow *self = g_object_new (OQC_TYPE_MAIN_WINDOW, "application", application, NULL);
  gboolean kiosk = oqc_station_model_get_options (station)->kiosk;

  self->station = station;
  g_action_map_add_action_entries (G_ACTION_MAP (self), &section, 1, self);
  oqc_main_menu_install (self, self->menu_button, kiosk);
  adw_header_bar_set_show_start_title_buttons (self->header, !kiosk);
  adw_header_bar_set_show_end_title_buttons (self->header, !kiosk);
  watch_pages (self, station);
  oqc_widget_mend_button_names (GTK_WIDGET (self->lot_form));
  oqc_widget_mend_button_names (GTK_WIDGET (self->briefing_page));
  oqc_widget_mend_button_names (GTK_WIDGET (self->bench_page));

  oqc_widget_watch (self, gtk_menu_button_get_popover (self->menu_button), "closed",
                    G_CALLBACK (on_menu_closed));
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, station, "held-open", G_CALLBACK (on_held_open));
  oqc_widget_watch (self, station, "closed", G_CALLBACK (gtk_window_destroy));
  /* A sync may rename the lot. */
  oqc_widget_watch (self, oqc_station_model_get_unit (station), "changed", G_CALLBACK (show_title));
  oqc_widget_watch (self, oqc_station_model_get_unit (station), "changed",
                    G_CALLBACK (update_actions));
  oqc_widget_watch (self, oqc_station_model_get_bench (station), "changed",
                    G_CALLBACK (update_actions));
  g_object_bind_property (station, "simulated", self->banner, "visible", G_BINDING_SYNC_CREATE);
  g_object_bind_property (station, "busy", self->spinner, "spinning", G_BINDING_SYNC_CREATE);
  on_station_changed (self);
  return GTK_WINDOW (self);
}

static gboolean
destroy_window (gpointer window)
{
  gtk_window_destroy (window);
  return G_SOURCE_REMOVE;
}

OqcMainWindow *
oqc_main_window_rebuild (OqcMainWindow *self)
{
  GtkWindow *window;

  /* The model's own words are in the old language too. */
  oqc_station_model_start_over (self->station);
  window = oqc_main_window_new (gtk_window_get_application (GTK_WINDOW (self)), self->station);
  gtk_window_present (window);
  /* Not at once, as its menu is still at work. */
  g_idle_add_full (G_PRIORITY_HIGH, destroy_window, g_object_ref (self), g_object_unref);
  return OQC_MAIN_WINDOW (window);
}

static void
install_keys (GtkWidgetClass *widget_class)
{
  static const struct
  {
    const char *action;
    GtkWidgetActionActivateFunc func; /* NULL if it is installed elsewhere */
    guint keyval;
    GdkModifierType modifiers;
  } keys[] = {
    { "win.choose-lot", choose_lot, GDK_KEY_l, GDK_CONTROL_MASK },
    { "win.briefing", show_briefing, GDK_KEY_m, GDK_CONTROL_MASK },
    { "win.change-operator", change_operator, GDK_KEY_o, GDK_CONTROL_MASK },
    { "win.back", go_back, GDK_KEY_Escape },
    { "win.fullscreen", NULL, GDK_KEY_F11 },
    { "win.shortcuts", NULL, GDK_KEY_question, GDK_CONTROL_MASK },
    { "window.close", NULL, GDK_KEY_q, GDK_CONTROL_MASK },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    {
      if (keys[i].func != NULL)
        gtk_widget_class_install_action (widget_class, keys[i].action, NULL, keys[i].func);
      gtk_widget_class_add_binding_action (widget_class, keys[i].keyval, keys[i].modifiers,
                                           keys[i].action, NULL);
    }
  for (guint i = 0; i < G_N_ELEMENTS (section_names); i++)
    gtk_widget_class_add_binding_action (widget_class, GDK_KEY_1 + i, GDK_CONTROL_MASK,
                                         "win.section", "s", section_names[i]);
}

static void
oqc_main_window_class_init (OqcMainWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->realize = oqc_main_window_realize;
  GTK_WINDOW_CLASS (klass)->close_request = oqc_main_window_close_request;
  install_keys (widget_class);

  g_type_ensure (OQC_TYPE_BENCH_PAGE);
  g_type_ensure (OQC_TYPE_BRIEFING_PAGE);
  g_type_ensure (OQC_TYPE_INSPECT_PAGE);
  g_type_ensure (OQC_TYPE_LAB_PAGE);
  g_type_ensure (OQC_TYPE_LOT_FORM);
  g_type_ensure (OQC_TYPE_LOT_PAGE);
  g_type_ensure (OQC_TYPE_PROBLEM_PAGE);
  g_type_ensure (OQC_TYPE_REVIEW_PAGE);
  g_type_ensure (OQC_TYPE_SIGN_IN_PAGE);
  g_type_ensure (OQC_TYPE_SYNC_SIGN);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/frame/oqc-main-window.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, header);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, map_button);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, lots_button);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, operator_button);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, operator_name);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, menu_button);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, spinner);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, sync_sign);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, banner);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, toasts);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, starting_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, problem_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, sign_in_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, lot_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, lot_form);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, briefing_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, inspect_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, review_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, bench_page);
  gtk_widget_class_bind_template_child (widget_class, OqcMainWindow, lab_page);
  gtk_widget_class_bind_template_callback (widget_class, on_active_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_key_pressed);
  gtk_widget_class_bind_template_callback (widget_class, on_key_released);
}

static void
oqc_main_window_init (OqcMainWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
