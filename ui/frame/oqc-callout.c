#include "ui/frame/oqc-callout.h"

#include "ui/oqc-widgets.h"

struct _OqcCallout
{
  GtkBox parent_instance;
  GtkLabel *words;
};

G_DEFINE_FINAL_TYPE (OqcCallout, oqc_callout, GTK_TYPE_BOX)

void
oqc_callout_set_text (OqcCallout *self, const char *text)
{
  oqc_label_set_or_hide (self->words, text);
  gtk_widget_set_visible (GTK_WIDGET (self), text != NULL);
}

static void
oqc_callout_class_init (OqcCalloutClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/frame/oqc-callout.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCallout, words);
}

static void
oqc_callout_init (OqcCallout *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
