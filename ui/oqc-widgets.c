#include "ui/oqc-widgets.h"

#include "app/report/oqc-plain-text.h"

void
oqc_widget_watch (gpointer widget, gpointer object, const char *signal, GCallback callback)
{
  g_signal_connect_object (object, signal, callback, widget, G_CONNECT_SWAPPED);
}

void
oqc_widget_set_style (gpointer widget, const char *first, const char *second)
{
  const char *classes[] = { first != NULL ? first : second, first != NULL ? second : NULL, NULL };
  g_auto (GStrv) before = gtk_widget_get_css_classes (widget);
  gboolean is_same = g_strv_length (before) == g_strv_length ((GStrv) classes);

  for (guint i = 0; is_same && classes[i] != NULL; i++)
    is_same = gtk_widget_has_css_class (widget, classes[i]);
  if (!is_same)
    gtk_widget_set_css_classes (widget, classes);
}

void
oqc_widget_set_tooltip (gpointer widget, const char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_lines (text);

  if (g_strcmp0 (plain, gtk_widget_get_tooltip_text (widget)) != 0)
    gtk_widget_set_tooltip_text (widget, plain);
}

void
oqc_image_set_icon (GtkImage *image, const char *name)
{
  if (g_strcmp0 (name, gtk_image_get_icon_name (image)) != 0)
    gtk_image_set_from_icon_name (image, name);
}

void
oqc_widget_set_accessible_name (gpointer widget, const char *name)
{
  g_autofree char *plain = oqc_plain_text_dup_lines (name);

  /* A label that names the widget, such as a button's own, would come before @name. */
  gtk_accessible_reset_relation (widget, GTK_ACCESSIBLE_RELATION_LABELLED_BY);
  gtk_accessible_update_property (widget, GTK_ACCESSIBLE_PROPERTY_LABEL, plain, -1);
}

static void
drop_raw_label (GtkAccessible *button)
{
  gtk_accessible_reset_property (button, GTK_ACCESSIBLE_PROPERTY_LABEL);
  /* Unlike a button, it does not take the name of the label within it. */
  if (GTK_IS_CHECK_BUTTON (button))
    oqc_widget_set_accessible_name (
        button, gtk_label_get_text (GTK_LABEL (gtk_widget_get_last_child (GTK_WIDGET (button)))));
}

void
oqc_widget_mend_button_names (GtkWidget *root)
{
  gboolean has_mnemonic = FALSE;

  if (GTK_IS_BUTTON (root) || GTK_IS_CHECK_BUTTON (root))
    g_object_get (root, "use-underline", &has_mnemonic, NULL);
  if (has_mnemonic)
    {
      drop_raw_label (GTK_ACCESSIBLE (root));
      g_signal_connect (root, "notify::label", G_CALLBACK (drop_raw_label), NULL);
    }
  for (GtkWidget *child = gtk_widget_get_first_child (root); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    oqc_widget_mend_button_names (child);
}

GtkWindow *
oqc_widget_get_window (gpointer widget)
{
  return GTK_WINDOW (gtk_widget_get_root (widget));
}

GtkWidget *
oqc_widget_get_child (gpointer widget, guint index)
{
  GtkWidget *child = gtk_widget_get_first_child (widget);

  for (; child != NULL && index > 0; index--)
    child = gtk_widget_get_next_sibling (child);
  return child;
}

guint
oqc_widget_get_index (GtkWidget *widget)
{
  guint index = 0;

  while ((widget = gtk_widget_get_prev_sibling (widget)) != NULL)
    index++;
  return index;
}

GtkWidget *
oqc_widget_get_focus_within (gpointer widget)
{
  GtkRoot *root = gtk_widget_get_root (widget);
  GtkWidget *focus = root != NULL ? gtk_root_get_focus (root) : NULL;

  return focus != NULL && gtk_widget_is_ancestor (focus, widget) ? focus : NULL;
}

static gboolean
offers (GtkDropDown *menu, const char *const *choices)
{
  GListModel *list = gtk_drop_down_get_model (menu);
  guint i = 0;

  for (; list != NULL && choices != NULL && choices[i] != NULL; i++)
    if (g_strcmp0 (gtk_string_list_get_string (GTK_STRING_LIST (list), i), choices[i]) != 0)
      return FALSE;
  return list != NULL && i == g_list_model_get_n_items (list);
}

static char *
dup_plain_choice (GtkStringObject *choice)
{
  return oqc_plain_text_dup_line (gtk_string_object_get_string (choice));
}

void
oqc_drop_down_make_plain (GtkDropDown *menu)
{
  GtkExpression *text = gtk_cclosure_expression_new (G_TYPE_STRING, NULL, 0, NULL,
                                                     G_CALLBACK (dup_plain_choice), NULL, NULL);

  gtk_drop_down_set_expression (menu, text);
  gtk_expression_unref (text);
}

void
oqc_drop_down_offer (GtkDropDown *menu, const char *const *choices, const char *chosen)
{
  g_autofree char *wanted = g_strdup (chosen);

  if (!offers (menu, choices))
    {
      g_autoptr (GtkStringList) list = gtk_string_list_new (choices);

      oqc_drop_down_make_plain (menu);
      gtk_drop_down_set_model (menu, G_LIST_MODEL (list));
    }
  for (guint i = 0; choices != NULL && choices[i] != NULL; i++)
    if (g_strcmp0 (choices[i], wanted) == 0)
      gtk_drop_down_set_selected (menu, i);
}

const char *
oqc_drop_down_get_text (GtkDropDown *menu)
{
  GtkStringObject *item = gtk_drop_down_get_selected_item (menu);

  return item != NULL ? gtk_string_object_get_string (item) : NULL;
}

void
oqc_button_set_plain (GtkButton *button, const char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_line (text);

  gtk_button_set_label (button, plain);
}

void
oqc_label_set_plain (GtkLabel *label, const char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_lines (text);

  gtk_label_set_text (label, plain);
  /* A hyphen at the end of a line would look like a part of the name that is broken there. */
  if (gtk_label_get_attributes (label) == NULL)
    {
      g_autoptr (PangoAttrList) attributes = pango_attr_list_new ();

      pango_attr_list_insert (attributes, pango_attr_insert_hyphens_new (FALSE));
      gtk_label_set_attributes (label, attributes);
    }
}

void
oqc_label_printf (GtkLabel *label, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  oqc_label_set_plain (label, text);
}

void
oqc_label_set_or_hide (GtkLabel *label, const char *text)
{
  oqc_label_set_plain (label, text);
  gtk_widget_set_visible (GTK_WIDGET (label), text != NULL && *text != '\0');
}

gpointer
oqc_box_ensure_child (GtkBox *box, guint index, GType type)
{
  GtkWidget *child = oqc_widget_get_child (box, index);

  if (child == NULL)
    {
      child = g_object_new (type, NULL);
      gtk_box_append (box, child);
    }
  return child;
}

void
oqc_box_truncate (GtkBox *box, guint n_children)
{
  GtkWidget *child;

  while ((child = oqc_widget_get_child (box, n_children)) != NULL)
    gtk_box_remove (box, child);
}

void
oqc_box_show_only (GtkBox *box, GtkWidget *shown)
{
  for (GtkWidget *child = oqc_widget_get_child (box, 0); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    gtk_widget_set_visible (child, child == shown);
}
