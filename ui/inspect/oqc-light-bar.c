#include "ui/inspect/oqc-light-bar.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"

struct _OqcLightBar
{
  GtkBox parent_instance;
  OqcUnitModel *unit;

  GtkLabel *mistake;
  GtkEntry *reading;
};

G_DEFINE_FINAL_TYPE (OqcLightBar, oqc_light_bar, GTK_TYPE_BOX)

void
oqc_light_bar_ask (OqcLightBar *self, OqcUnitModel *unit)
{
  gboolean dark = oqc_unit_model_get_question (unit) == OQC_QUESTION_DARK;

  self->unit = unit;
  oqc_label_set_or_hide (self->mistake, NULL);
  gtk_editable_set_text (GTK_EDITABLE (self->reading), "");
  gtk_entry_set_placeholder_text (self->reading,
                                  dark ? _ ("Luminance, like 0.02")
                                       : _ ("Luminance, x and y, like 152 0.31 0.34"));
  gtk_widget_grab_focus (GTK_WIDGET (self->reading));
}

static void
on_entered (OqcLightBar *self)
{
  g_autofree char *mistake =
      oqc_unit_model_enter_light (self->unit, gtk_editable_get_text (GTK_EDITABLE (self->reading)));

  oqc_label_set_or_hide (self->mistake, mistake);
  /* Typing replaces it, and an arrow key keeps it to be corrected. */
  if (mistake != NULL)
    gtk_editable_select_region (GTK_EDITABLE (self->reading), 0, -1);
}

static void
on_stop (OqcLightBar *self)
{
  oqc_unit_model_stop (self->unit);
}

static void
oqc_light_bar_class_init (OqcLightBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-light-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLightBar, mistake);
  gtk_widget_class_bind_template_child (widget_class, OqcLightBar, reading);
  gtk_widget_class_bind_template_callback (widget_class, on_entered);
  gtk_widget_class_bind_template_callback (widget_class, on_stop);
}

static void
oqc_light_bar_init (OqcLightBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
