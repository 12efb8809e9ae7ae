#include "ui/inspect/oqc-count-view.h"

#include "app/oqc-i18n.h"
#include "ui/inspect/oqc-key-guard.h"
#include "ui/oqc-frame-view.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"

struct _OqcCountView
{
  GtkBox parent_instance;
  OqcUnitModel *unit;
  GtkWidget *buttons[OQC_MOST_DOTS];

  GtkLabel *count;
  GtkBox *choices;
  GtkWidget *glass_pane;
  OqcFrameView *glass;
};

G_DEFINE_FINAL_TYPE (OqcCountView, oqc_count_view, GTK_TYPE_BOX)

void
oqc_count_view_show (OqcCountView *self, OqcUnitModel *unit)
{
  guint count = oqc_unit_model_get_count (unit);

  self->unit = unit;
  oqc_label_printf (self->count, _ ("Counted: %u"), count);
  for (guint i = 0; i < OQC_MOST_DOTS; i++)
    oqc_widget_set_style (self->buttons[i], "key-button",
                          i + 1 == count ? "suggested-action" : NULL);
  oqc_frame_view_set_frame (self->glass, oqc_unit_model_get_glass (unit));
  gtk_widget_set_visible (self->glass_pane, oqc_unit_model_get_glass (unit) != NULL);
}

static void
on_chosen (OqcCountView *self, GtkWidget *button)
{
  for (guint i = 0; i < OQC_MOST_DOTS; i++)
    if (self->buttons[i] == button)
      oqc_unit_model_set_count (self->unit, i + 1);
}

static void
oqc_count_view_class_init (OqcCountViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_FRAME_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-count-view.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCountView, count);
  gtk_widget_class_bind_template_child (widget_class, OqcCountView, choices);
  gtk_widget_class_bind_template_child (widget_class, OqcCountView, glass_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcCountView, glass);
}

static void
oqc_count_view_init (OqcCountView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint i = 0; i < OQC_MOST_DOTS; i++)
    {
      g_autofree char *number = g_strdup_printf ("%u", i + 1);
      g_autofree char *key = oqc_key_name_defect (i);

      self->buttons[i] = g_object_new (OQC_TYPE_KEY_BUTTON, "caption", number, "key", key, NULL);
      g_signal_connect_swapped (self->buttons[i], "clicked", G_CALLBACK (on_chosen), self);
      gtk_box_append (self->choices, self->buttons[i]);
    }
}
