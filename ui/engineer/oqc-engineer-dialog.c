#include "ui/engineer/oqc-engineer-dialog.h"

#include "app/model/review/oqc-approval.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

#include <adwaita.h>

#define OQC_TYPE_ENGINEER_DIALOG (oqc_engineer_dialog_get_type ())
G_DECLARE_FINAL_TYPE (OqcEngineerDialog, oqc_engineer_dialog, OQC, ENGINEER_DIALOG, AdwWindow)

struct _OqcEngineerDialog
{
  AdwWindow parent_instance;
  OqcApproval *approval;
  OqcEngineerDoneFunc done;
  gpointer data;
  gboolean opened; /* it is known whether there is an engineer */
  GtkWidget *labels[OQC_N_FIELDS], *entries[OQC_N_FIELDS];

  GtkLabel *heading;
  GtkLabel *effect;
  GtkLabel *detail;
  GtkWidget *first_engineer;
  GtkGrid *fields;
  GtkWidget *problem_pane;
  GtkLabel *problem;
  GtkSpinner *spinner;
  GtkWidget *cancel_button;
  GtkButton *act_button;
};

G_DEFINE_FINAL_TYPE (OqcEngineerDialog, oqc_engineer_dialog, ADW_TYPE_WINDOW)

static const struct
{
  const char *label, *hint;
  gboolean is_secret;
} fields[OQC_N_FIELDS] = {
  [OQC_FIELD_ACCOUNT] = { N_ ("Account name") },
  [OQC_FIELD_BADGE] = { N_ ("Badge"), N_ ("Optional") },
  [OQC_FIELD_NEW_PASSWORD] = { N_ ("New password"), NULL, TRUE },
  [OQC_FIELD_NEW_PASSWORD_AGAIN] = { N_ ("New password again"), NULL, TRUE },
  [OQC_FIELD_DUE] = { N_ ("Due date"), N_ ("YYYY-MM-DD") },
  [OQC_FIELD_NEW_LOT] = { N_ ("New lot name"), N_ ("The old name with -R1") },
  [OQC_FIELD_NEW_SIZE] = { N_ ("New lot size"), N_ ("As before") },
  [OQC_FIELD_PERSON] = { N_ ("Your name or badge") },
  [OQC_FIELD_PASSWORD] = { N_ ("Your password"), NULL, TRUE },
  [OQC_FIELD_PASSWORD_AGAIN] = { N_ ("Your password again"), NULL, TRUE },
  [OQC_FIELD_REASON] = { N_ ("Reason") },
};

static void
on_act (OqcEngineerDialog *self)
{
  const char *answers[OQC_N_FIELDS];

  for (guint i = 0; i < OQC_N_FIELDS; i++)
    answers[i] = gtk_editable_get_text (GTK_EDITABLE (self->entries[i]));
  oqc_approval_submit (self->approval, answers);
}

static gboolean
is_empty (GtkWidget *entry)
{
  return *gtk_editable_get_text (GTK_EDITABLE (entry)) == '\0';
}

/* Returns: FALSE if nothing is left to fill in from @first on. */
static gboolean
focus_empty_field (OqcEngineerDialog *self, guint first)
{
  for (guint i = first; i < OQC_N_FIELDS; i++)
    if (oqc_approval_asks (self->approval, i) && is_empty (self->entries[i]))
      return gtk_widget_grab_focus (self->entries[i]);
  return FALSE;
}

/* A scanner ends a badge with Enter, which therefore leads on while a field is empty. */
static void
on_entry_activated (OqcEngineerDialog *self, GtkWidget *entry)
{
  for (guint i = 0; i < OQC_N_FIELDS; i++)
    if (self->entries[i] == entry && !focus_empty_field (self, i + 1))
      on_act (self);
}

static void
show_problem (OqcEngineerDialog *self)
{
  OqcField field;
  const char *problem = oqc_approval_get_problem (self->approval, &field);

  oqc_label_set_or_hide (self->problem, problem);
  gtk_widget_set_visible (self->problem_pane, problem != NULL);
  if (problem == NULL || field == OQC_N_FIELDS)
    return;
  if (field == OQC_FIELD_PASSWORD_AGAIN || field == OQC_FIELD_NEW_PASSWORD_AGAIN)
    field--;
  for (guint i = field; fields[i].is_secret; i++)
    gtk_editable_set_text (GTK_EDITABLE (self->entries[i]), "");
  gtk_widget_grab_focus (self->entries[field]);
}

static void
finish (OqcEngineerDialog *self)
{
  OqcEngineerDoneFunc done = self->done;
  gpointer data = self->data;

  gtk_window_destroy (GTK_WINDOW (self));
  if (done != NULL)
    done (data);
}

static void
on_approval_changed (OqcEngineerDialog *self)
{
  OqcApprovalStage stage = oqc_approval_get_stage (self->approval);

  if (stage == OQC_APPROVAL_DONE)
    {
      finish (self);
      return;
    }
  for (guint i = 0; i < OQC_N_FIELDS; i++)
    {
      gtk_widget_set_visible (self->labels[i], oqc_approval_asks (self->approval, i));
      gtk_widget_set_visible (self->entries[i], oqc_approval_asks (self->approval, i));
    }
  gtk_widget_set_visible (self->first_engineer,
                          oqc_approval_asks (self->approval, OQC_FIELD_PASSWORD_AGAIN));
  gtk_spinner_set_spinning (self->spinner, stage == OQC_APPROVAL_WORKING);
  gtk_widget_set_sensitive (self->cancel_button, stage != OQC_APPROVAL_WORKING);
  /* Shown only now, so that it has its size and fields from the first moment. */
  if (!self->opened)
    {
      self->opened = TRUE;
      focus_empty_field (self, 0);
      gtk_window_present (GTK_WINDOW (self));
    }
  show_problem (self);
}

/* What has been handed to the worker will be stored, and the caller has to hear of it. */
static gboolean
oqc_engineer_dialog_close_request (GtkWindow *window)
{
  return oqc_approval_get_stage (OQC_ENGINEER_DIALOG (window)->approval) == OQC_APPROVAL_WORKING;
}

void
oqc_engineer_dialog_present (GtkWindow *parent, const char *db_path,
                             const OqcEngineerAction *action, OqcEngineerDoneFunc done,
                             gpointer data)
{
  static GtkWindow *open_dialog;

  /* A double click comes before the first dialog is up. */
  if (open_dialog != NULL)
    return;

  g_autofree char *title = oqc_engineer_action_get_title (action);
  OqcEngineerDialog *self = g_object_new (OQC_TYPE_ENGINEER_DIALOG, "transient-for", parent, NULL);

  g_set_weak_pointer (&open_dialog, GTK_WINDOW (self));
  self->done = done;
  self->data = data;
  self->approval = oqc_approval_new (db_path, action);
  if (gtk_widget_has_css_class (GTK_WIDGET (parent), "large"))
    gtk_widget_add_css_class (GTK_WIDGET (self), "large");
  oqc_label_set_plain (self->heading, title);
  gtk_window_set_title (GTK_WINDOW (self), gtk_label_get_text (self->heading));
  oqc_label_set_plain (self->effect, oqc_engineer_action_get_effect (action));
  oqc_label_set_or_hide (self->detail, action->detail);
  gtk_button_set_label (self->act_button, oqc_engineer_action_get_verb (action));
  oqc_widget_watch (self, self->approval, "changed", G_CALLBACK (on_approval_changed));
}

static void
oqc_engineer_dialog_dispose (GObject *object)
{
  OqcEngineerDialog *self = OQC_ENGINEER_DIALOG (object);

  if (self->approval != NULL)
    g_signal_handlers_disconnect_by_data (self->approval, self);
  g_clear_object (&self->approval);
  G_OBJECT_CLASS (oqc_engineer_dialog_parent_class)->dispose (object);
}

static void
oqc_engineer_dialog_class_init (OqcEngineerDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oqc_engineer_dialog_dispose;
  GTK_WINDOW_CLASS (klass)->close_request = oqc_engineer_dialog_close_request;
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/oqc/engineer/oqc-engineer-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, heading);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, effect);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, detail);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, first_engineer);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, fields);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, problem_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, spinner);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, cancel_button);
  gtk_widget_class_bind_template_child (widget_class, OqcEngineerDialog, act_button);
  gtk_widget_class_bind_template_callback (widget_class, on_act);
}

static void
add_field (OqcEngineerDialog *self, OqcField field)
{
  GtkWidget *label = self->labels[field] = gtk_label_new (_ (fields[field].label));
  GtkWidget *entry = self->entries[field] =
      fields[field].is_secret ? gtk_password_entry_new () : gtk_entry_new ();

  g_object_set (label, "xalign", 1.0, "mnemonic-widget", entry, NULL);
  g_object_set (entry, "hexpand", TRUE, "placeholder-text", oqc_translate (fields[field].hint),
                NULL);
  oqc_widget_set_accessible_name (entry, _ (fields[field].label));
  g_signal_connect_swapped (entry, "activate", G_CALLBACK (on_entry_activated), self);
  gtk_grid_attach (self->fields, label, 0, field, 1, 1);
  gtk_grid_attach (self->fields, entry, 1, field, 1, 1);
}

static void
oqc_engineer_dialog_init (OqcEngineerDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (OqcField field = 0; field < OQC_N_FIELDS; field++)
    add_field (self, field);
}
