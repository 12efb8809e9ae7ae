/* Small things that many widgets do. No text that passes through here is taken as markup. */
#pragma once

#include <gtk/gtk.h>

/* Calls @callback with @widget first, and @object last, for as long as both exist. */
void oqc_widget_watch (gpointer widget, gpointer object, const char *signal, GCallback callback);

/* A page is shown afresh many times for each unit, and GTK would do all the work of a change for a
 * value that stays the same. These three spare it that. The classes replace the widget's; they and
 * the icon are nullable. */
void oqc_widget_set_style (gpointer widget, const char *first, const char *second);
void oqc_widget_set_tooltip (gpointer widget, const char *text);
void oqc_image_set_icon (GtkImage *image, const char *name);

void oqc_widget_set_accessible_name (gpointer widget, const char *name);
/* GTK 4.8 would name a button with a mnemonic "_Save Save". This mends all those within @root. */
void oqc_widget_mend_button_names (GtkWidget *root);
/* Returns: (transfer none) */
GtkWindow *oqc_widget_get_window (gpointer widget);
/* Returns: (transfer none) (nullable) */
GtkWidget *oqc_widget_get_child (gpointer widget, guint index);
/* Returns: which child of its parent it is. */
guint oqc_widget_get_index (GtkWidget *widget);
/* Returns: (transfer none) (nullable): the descendant that has the focus. */
GtkWidget *oqc_widget_get_focus_within (gpointer widget);

/* It then shows its strings as oqc_label_set_plain() would; they themselves stay as they are. */
void oqc_drop_down_make_plain (GtkDropDown *menu);
/* Makes @menu offer @choices, and selects @chosen if it is among them. Both are nullable.
 * Otherwise the selection stays, unless the choices have changed. */
void oqc_drop_down_offer (GtkDropDown *menu, const char *const *choices, const char *chosen);
/* Returns: (transfer none) (nullable): the one that is selected. */
const char *oqc_drop_down_get_text (GtkDropDown *menu);

/* These four are for a @text that may quote a user; nullable. */
void oqc_button_set_plain (GtkButton *button, const char *text);
void oqc_label_set_plain (GtkLabel *label, const char *text);
void oqc_label_printf (GtkLabel *label, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Hides @label if @text is NULL or empty. */
void oqc_label_set_or_hide (GtkLabel *label, const char *text);

/* Returns: (transfer none): the @index-th child, made of @type if @box ends just before it. */
gpointer oqc_box_ensure_child (GtkBox *box, guint index, GType type);
/* Removes all but the first @n_children. */
void oqc_box_truncate (GtkBox *box, guint n_children);
/* Hides every other child. A GtkStack would leave them for a screen reader to find, and with them
 * the verdict of an earlier unit. */
void oqc_box_show_only (GtkBox *box, GtkWidget *shown);
