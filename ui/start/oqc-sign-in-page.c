#include "ui/start/oqc-sign-in-page.h"

#include "ui/frame/oqc-callout.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"

struct _OqcSignInPage
{
  GtkBox parent_instance;
  OqcStationModel *station;

  GtkEditable *name;
  OqcCallout *problem;
  GtkWidget *keep_button;
};

G_DEFINE_FINAL_TYPE (OqcSignInPage, oqc_sign_in_page, GTK_TYPE_BOX)

static void
on_sign_in (OqcSignInPage *self)
{
  oqc_station_model_sign_in (self->station, gtk_editable_get_text (self->name));
}

static void
on_keep (OqcSignInPage *self)
{
  oqc_station_model_keep_operator (self->station);
}

static void
on_station_changed (OqcSignInPage *self)
{
  const char *refusal = oqc_station_model_get_refusal (self->station);

  if (oqc_station_model_get_stage (self->station) != OQC_STATION_SIGNING_IN)
    gtk_editable_set_text (self->name, "");
  /* So that the next scan replaces what was refused. */
  else if (refusal != NULL)
    gtk_editable_select_region (self->name, 0, -1);
  oqc_callout_set_text (self->problem, refusal);
  gtk_widget_set_visible (self->keep_button,
                          oqc_station_model_get_operator (self->station) != NULL);
}

void
oqc_sign_in_page_watch (OqcSignInPage *self, OqcStationModel *station)
{
  self->station = station;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
}

static gboolean
oqc_sign_in_page_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (OQC_SIGN_IN_PAGE (widget)->name));
}

static void
oqc_sign_in_page_class_init (OqcSignInPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_sign_in_page_grab_focus;
  g_type_ensure (OQC_TYPE_CALLOUT);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-sign-in-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcSignInPage, name);
  gtk_widget_class_bind_template_child (widget_class, OqcSignInPage, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcSignInPage, keep_button);
  gtk_widget_class_bind_template_callback (widget_class, on_sign_in);
  gtk_widget_class_bind_template_callback (widget_class, on_keep);
}

static void
oqc_sign_in_page_init (OqcSignInPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
