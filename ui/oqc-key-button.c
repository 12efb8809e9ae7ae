#include "ui/oqc-key-button.h"

struct _OqcKeyButton
{
  GtkButton parent_instance;
  GtkLabel *caption;
  GtkLabel *key;
};

G_DEFINE_FINAL_TYPE (OqcKeyButton, oqc_key_button, GTK_TYPE_BUTTON)

enum
{
  PROP_CAPTION = 1,
  PROP_KEY,
};

static void
oqc_key_button_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  OqcKeyButton *self = OQC_KEY_BUTTON (object);
  const char *text = g_value_get_string (value);

  gtk_label_set_text (id == PROP_CAPTION ? self->caption : self->key, text);
  if (id == PROP_CAPTION)
    gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
}

static void
oqc_key_button_class_init (OqcKeyButtonClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->set_property = oqc_key_button_set_property;
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_CAPTION,
      g_param_spec_string ("caption", NULL, NULL, NULL, G_PARAM_WRITABLE));
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_KEY,
                                   g_param_spec_string ("key", NULL, NULL, NULL, G_PARAM_WRITABLE));

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-key-button.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcKeyButton, caption);
  gtk_widget_class_bind_template_child (widget_class, OqcKeyButton, key);
}

static void
oqc_key_button_init (OqcKeyButton *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
