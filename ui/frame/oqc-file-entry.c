#include "ui/frame/oqc-file-entry.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcFileEntry
{
  GtkBox parent_instance;
  GtkFileChooserNative *chooser; /* while it is open */

  GtkLabel *title;
  GtkEditable *path;
};

G_DEFINE_FINAL_TYPE (OqcFileEntry, oqc_file_entry, GTK_TYPE_BOX)

static guint changed_signal, chosen_signal;

const char *
oqc_file_entry_get_path (OqcFileEntry *self)
{
  return gtk_editable_get_text (self->path);
}

void
oqc_file_entry_set_path (OqcFileEntry *self, const char *path)
{
  g_autofree char *text = g_filename_display_name (path);

  gtk_editable_set_text (self->path, text);
}

static void
on_changed (OqcFileEntry *self)
{
  g_signal_emit (self, changed_signal, 0);
}

static void
on_activate (OqcFileEntry *self)
{
  g_signal_emit (self, chosen_signal, 0);
}

static void
on_response (OqcFileEntry *self, int response)
{
  g_autoptr (GFile) file = response == GTK_RESPONSE_ACCEPT
                               ? gtk_file_chooser_get_file (GTK_FILE_CHOOSER (self->chooser))
                               : NULL;

  g_clear_object (&self->chooser);
  if (file == NULL || g_file_peek_path (file) == NULL)
    return;
  oqc_file_entry_set_path (self, g_file_peek_path (file));
  gtk_editable_set_position (self->path, -1);
  on_activate (self);
}

static void
on_browse (OqcFileEntry *self)
{
  if (self->chooser != NULL)
    return;
  self->chooser =
      gtk_file_chooser_native_new (gtk_label_get_text (self->title), oqc_widget_get_window (self),
                                   GTK_FILE_CHOOSER_ACTION_OPEN, _ ("_Choose"), _ ("_Cancel"));
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (self->chooser), TRUE);
  oqc_widget_watch (self, self->chooser, "response", G_CALLBACK (on_response));
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (self->chooser));
}

static void
oqc_file_entry_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gtk_label_set_label (OQC_FILE_ENTRY (object)->title, g_value_get_string (value));
}

static gboolean
oqc_file_entry_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (OQC_FILE_ENTRY (widget)->path));
}

static void
oqc_file_entry_finalize (GObject *object)
{
  g_clear_object (&OQC_FILE_ENTRY (object)->chooser);
  G_OBJECT_CLASS (oqc_file_entry_parent_class)->finalize (object);
}

static void
oqc_file_entry_class_init (OqcFileEntryClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->set_property = oqc_file_entry_set_property;
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), 1, g_param_spec_string ("title", NULL, NULL, NULL, G_PARAM_WRITABLE));
  changed_signal = g_signal_new ("changed", OQC_TYPE_FILE_ENTRY, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  chosen_signal = g_signal_new ("chosen", OQC_TYPE_FILE_ENTRY, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);

  widget_class->grab_focus = oqc_file_entry_grab_focus;
  G_OBJECT_CLASS (klass)->finalize = oqc_file_entry_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/frame/oqc-file-entry.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcFileEntry, title);
  gtk_widget_class_bind_template_child (widget_class, OqcFileEntry, path);
  gtk_widget_class_bind_template_callback (widget_class, on_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_activate);
  gtk_widget_class_bind_template_callback (widget_class, on_browse);
}

static void
oqc_file_entry_init (OqcFileEntry *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
