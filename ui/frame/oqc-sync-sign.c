#include "ui/frame/oqc-sync-sign.h"

#include "app/model/oqc-sync-words.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcSyncSign
{
  AdwBin parent_instance;
  OqcSyncModel *sync;

  GtkMenuButton *button;
  GtkImage *icon;
  GtkLabel *state;
  GtkLabel *facts;
  GtkLabel *troubles;
  GtkLabel *clashes;
  GtkButton *sync_button;
};

G_DEFINE_FINAL_TYPE (OqcSyncSign, oqc_sync_sign, ADW_TYPE_BIN)

/* Takes @text. Most looks find nothing new, and must not lay the window out again. */
static gboolean
take_text (GtkLabel *label, char *text)
{
  g_autofree char *taken = text;

  if (g_strcmp0 (taken, g_object_get_data (G_OBJECT (label), "text")) == 0)
    return FALSE;
  oqc_label_set_or_hide (label, taken);
  g_object_set_data_full (G_OBJECT (label), "text", g_steal_pointer (&taken), g_free);
  return TRUE;
}

static void
show_state (OqcSyncSign *self, OqcSyncState state)
{
  static const char *const icons[] = {
    [OQC_SYNC_UNKNOWN] = "oqc-sync-symbolic",
    [OQC_SYNC_IN_STEP] = "oqc-sync-symbolic",
    [OQC_SYNC_WAITING] = "oqc-sync-symbolic",
    [OQC_SYNC_OFFLINE] = "oqc-offline-symbolic",
    [OQC_SYNC_NEEDS_ATTENTION] = "oqc-trouble-symbolic",
  };
  g_autofree char *name = g_strdup_printf (_ ("Sync: %s"), gtk_label_get_text (self->state));

  oqc_image_set_icon (self->icon, icons[state]);
  oqc_widget_set_style (self, "sync-sign", state >= OQC_SYNC_OFFLINE ? "wary" : NULL);
  oqc_widget_set_accessible_name (self->button, name);
  oqc_widget_set_accessible_name (gtk_widget_get_first_child (GTK_WIDGET (self->button)), name);
}

static void
on_sync_changed (OqcSyncSign *self)
{
  const OqcSyncNews *news = oqc_sync_model_get_news (self->sync);

  gtk_widget_set_visible (GTK_WIDGET (self), news->status.service != NULL);
  if (news->status.service == NULL)
    {
      oqc_sync_sign_hide_details (self);
      return;
    }
  if (take_text (self->state, oqc_sync_words_state (news)))
    show_state (self, oqc_sync_words_find_state (news));
  take_text (self->facts, oqc_sync_words_facts (news));
  take_text (self->troubles, oqc_sync_words_troubles (news));
  take_text (self->clashes, oqc_sync_words_clashes (news));
  gtk_widget_set_visible (GTK_WIDGET (self->sync_button), !news->status.is_backup);
  if (news->is_running == gtk_widget_get_sensitive (GTK_WIDGET (self->sync_button)))
    gtk_button_set_label (self->sync_button, news->is_running ? _ ("Syncing…") : _ ("Sync now"));
  gtk_widget_set_sensitive (GTK_WIDGET (self->sync_button), !news->is_running);
}

static void
on_sync_clicked (OqcSyncSign *self)
{
  oqc_sync_model_sync_now (self->sync);
}

/* A popover that closes by itself would grab the keyboard. */
static void
on_window_pressed (OqcSyncSign *self, int n_presses, double x, double y, GtkEventController *click)
{
  GtkWidget *window = gtk_event_controller_get_widget (click);
  GtkWidget *target = gtk_widget_pick (window, x, y, GTK_PICK_DEFAULT);

  if (gdk_event_get_surface (gtk_event_controller_get_current_event (click))
          == gtk_native_get_surface (GTK_NATIVE (window))
      && (target == NULL || !gtk_widget_is_ancestor (target, GTK_WIDGET (self))))
    oqc_sync_sign_hide_details (self);
}

void
oqc_sync_sign_hide_details (OqcSyncSign *self)
{
  if (gtk_widget_get_visible (GTK_WIDGET (gtk_menu_button_get_popover (self->button))))
    gtk_menu_button_popdown (self->button);
}

void
oqc_sync_sign_watch (OqcSyncSign *self, OqcSyncModel *sync)
{
  GtkEventController *click = GTK_EVENT_CONTROLLER (gtk_gesture_click_new ());

  self->sync = sync;
  gtk_event_controller_set_propagation_phase (click, GTK_PHASE_CAPTURE);
  oqc_widget_watch (self, click, "pressed", G_CALLBACK (on_window_pressed));
  gtk_widget_add_controller (GTK_WIDGET (oqc_widget_get_window (self)), click);
  oqc_widget_watch (self, sync, "changed", G_CALLBACK (on_sync_changed));
  on_sync_changed (self);
}

static void
oqc_sync_sign_class_init (OqcSyncSignClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/frame/oqc-sync-sign.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, button);
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, icon);
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, state);
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, facts);
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, troubles);
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, clashes);
  gtk_widget_class_bind_template_child (widget_class, OqcSyncSign, sync_button);
  gtk_widget_class_bind_template_callback (widget_class, on_sync_clicked);
}

static void
oqc_sync_sign_init (OqcSyncSign *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
