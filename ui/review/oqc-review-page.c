#include "ui/review/oqc-review-page.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-review-view.h"

enum
{
  LOTS,
  N_SECTIONS = 7,
  LOT = N_SECTIONS,
  UNIT,
  N_SCREENS,
};

static const OqcScreen *const screens[N_SCREENS] = {
  &oqc_lots_screen,     &oqc_serials_screen,     &oqc_trends_screen,
  &oqc_severity_screen, &oqc_audit_screen,       &oqc_tables_screen,
  &oqc_accounts_screen, [LOT] = &oqc_lot_screen, [UNIT] = &oqc_unit_screen,
};

struct _OqcReviewPage
{
  AdwBin parent_instance;
  char *db_path;
  OqcReviewView *views[N_SCREENS]; /* each from its first use on */
  GtkToggleButton *buttons[N_SECTIONS];
  guint section, shown;
  char *lot_name;   /* on the lot's screen */
  gboolean via_lot; /* the unit was reached from its lot's screen */

  GtkBox *side_bar;
  GtkBox *screens;
};

G_DEFINE_FINAL_TYPE (OqcReviewPage, oqc_review_page, ADW_TYPE_BIN)

static OqcReviewView *
get_view (OqcReviewPage *self, guint index)
{
  if (self->views[index] == NULL)
    {
      self->views[index] = oqc_review_view_new (screens[index], self->db_path);
      gtk_widget_set_visible (GTK_WIDGET (self->views[index]), FALSE);
      gtk_box_append (self->screens, GTK_WIDGET (self->views[index]));
    }
  return self->views[index];
}

/* Takes the focus to the search entry of the screen, or else to its first control. */
static gboolean
oqc_review_page_grab_focus (GtkWidget *widget)
{
  OqcReviewPage *self = OQC_REVIEW_PAGE (widget);
  GtkWidget *view = GTK_WIDGET (self->views[self->shown]);

  if (view == NULL || gtk_widget_get_root (widget) == NULL)
    return FALSE;
  gtk_root_set_focus (gtk_widget_get_root (widget), NULL);
  return gtk_widget_child_focus (view, GTK_DIR_TAB_FORWARD)
         || gtk_widget_grab_focus (GTK_WIDGET (self->buttons[self->section]));
}

static void
show_screen (OqcReviewPage *self, guint index)
{
  gboolean is_other = index != self->shown;

  self->shown = index;
  if (index < N_SECTIONS)
    self->section = index;
  gtk_toggle_button_set_active (self->buttons[self->section], TRUE);
  oqc_box_show_only (self->screens, GTK_WIDGET (get_view (self, index)));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "review.back", index >= N_SECTIONS);
  if (is_other && gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_widget_grab_focus (GTK_WIDGET (self));
}

static void
open_lot (OqcReviewPage *self, const char *name)
{
  char *copy = g_strdup (name);

  oqc_review_view_ask (get_view (self, LOT), (const char *[]){ name, NULL },
                       g_strcmp0 (name, self->lot_name) != 0);
  g_free (self->lot_name);
  self->lot_name = copy;
  show_screen (self, LOT);
}

static void
on_open (GtkWidget *widget, const char *action, GVariant *target)
{
  OqcReviewPage *self = OQC_REVIEW_PAGE (widget);
  const char *name;
  guint sample;

  g_variant_get (target, "(&su)", &name, &sample);
  if (sample == 0)
    {
      open_lot (self, name);
      return;
    }

  g_autofree char *number = g_strdup_printf ("%u", sample);

  /* Stepping from unit to unit keeps the screen, and with it the focus. */
  if (self->shown != UNIT)
    self->via_lot = self->shown == LOT;
  oqc_review_view_ask (get_view (self, UNIT), (const char *[]){ name, number, NULL },
                       self->shown != UNIT);
  show_screen (self, UNIT);
}

static void
on_back (GtkWidget *widget, const char *action, GVariant *parameter)
{
  OqcReviewPage *self = OQC_REVIEW_PAGE (widget);

  show_screen (self, self->shown == UNIT && self->via_lot ? LOT : self->section);
}

static void
on_refresh (GtkWidget *widget, const char *action, GVariant *parameter)
{
  OqcReviewPage *self = OQC_REVIEW_PAGE (widget);

  oqc_review_view_refresh (self->views[self->shown]);
}

static void
on_find (GtkWidget *widget, const char *action, GVariant *parameter)
{
  gtk_widget_grab_focus (widget);
}

static void
on_section_clicked (OqcReviewPage *self, GtkToggleButton *button)
{
  for (guint i = 0; i < N_SECTIONS; i++)
    if (self->buttons[i] == button)
      show_screen (self, i);
}

void
oqc_review_page_start (OqcReviewPage *self, const char *db_path)
{
  self->db_path = g_strdup (db_path);
  show_screen (self, LOTS);
}

void
oqc_review_page_catch_up (OqcReviewPage *self)
{
  oqc_review_view_catch_up (self->views[self->shown]);
}

static void
oqc_review_page_finalize (GObject *object)
{
  g_free (OQC_REVIEW_PAGE (object)->db_path);
  g_free (OQC_REVIEW_PAGE (object)->lot_name);
  G_OBJECT_CLASS (oqc_review_page_parent_class)->finalize (object);
}

static void
oqc_review_page_class_init (OqcReviewPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_review_page_finalize;
  widget_class->grab_focus = oqc_review_page_grab_focus;
  gtk_widget_class_install_action (widget_class, "review.open", "(su)", on_open);
  gtk_widget_class_install_action (widget_class, "review.back", NULL, on_back);
  gtk_widget_class_install_action (widget_class, "review.refresh", NULL, on_refresh);
  gtk_widget_class_install_action (widget_class, "review.find", NULL, on_find);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Left, GDK_ALT_MASK, "review.back",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_F5, 0, "review.refresh", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_f, GDK_CONTROL_MASK, "review.find",
                                       NULL);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/review/oqc-review-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcReviewPage, side_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewPage, screens);
}

static void
oqc_review_page_init (OqcReviewPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint i = 0; i < N_SECTIONS; i++)
    {
      GtkWidget *content = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 10);

      gtk_box_append (GTK_BOX (content),
                      g_object_new (GTK_TYPE_IMAGE, "icon-name", screens[i]->icon,
                                    "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
      gtk_box_append (GTK_BOX (content), gtk_label_new (_ (screens[i]->title)));
      self->buttons[i] = g_object_new (GTK_TYPE_TOGGLE_BUTTON, "child", content, "has-frame", FALSE,
                                       "group", i > 0 ? self->buttons[0] : NULL, NULL);
      oqc_widget_set_accessible_name (self->buttons[i], _ (screens[i]->title));
      g_signal_connect_swapped (self->buttons[i], "clicked", G_CALLBACK (on_section_clicked), self);
      gtk_box_append (self->side_bar, GTK_WIDGET (self->buttons[i]));
    }
}
