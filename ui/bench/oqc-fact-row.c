#include "ui/bench/oqc-fact-row.h"

#include "ui/oqc-widgets.h"

struct _OqcFactRow
{
  GtkBox parent_instance;
  GtkImage *icon;
  GtkLabel *title;
  GtkLabel *detail;
  GtkLabel *status;
};

G_DEFINE_FINAL_TYPE (OqcFactRow, oqc_fact_row, GTK_TYPE_BOX)

OqcFactRow *
oqc_fact_row_append (GtkBox *list, OqcFactKind kind, const char *title, const char *detail,
                     const char *status)
{
  static const char *const icons[] = { "oqc-meter-symbolic", "object-select-symbolic",
                                       "oqc-trouble-symbolic" };
  static const char *const styles[] = { "plain", "good", "bad" };
  OqcFactRow *self = g_object_new (OQC_TYPE_FACT_ROW, NULL);

  gtk_widget_add_css_class (GTK_WIDGET (self), styles[kind]);
  oqc_image_set_icon (self->icon, icons[kind]);
  oqc_label_set_plain (self->title, title);
  oqc_label_set_or_hide (self->detail, detail);
  oqc_label_set_plain (self->status, status);
  gtk_box_append (list, GTK_WIDGET (self));
  return self;
}

static void
oqc_fact_row_class_init (OqcFactRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-fact-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcFactRow, icon);
  gtk_widget_class_bind_template_child (widget_class, OqcFactRow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcFactRow, detail);
  gtk_widget_class_bind_template_child (widget_class, OqcFactRow, status);
}

static void
oqc_fact_row_init (OqcFactRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
