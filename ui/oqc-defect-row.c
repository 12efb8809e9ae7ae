#include "ui/oqc-defect-row.h"

#include "ui/oqc-widgets.h"

struct _OqcDefectRow
{
  GtkButton parent_instance;
  char *name;
  gboolean ticked;

  GtkLabel *key;
  GtkLabel *title;
  GtkLabel *grade;
  GtkLabel *criteria;
  GtkWidget *tick;
};

G_DEFINE_FINAL_TYPE (OqcDefectRow, oqc_defect_row, GTK_TYPE_BUTTON)

static void
set_ticked (OqcDefectRow *self, gboolean ticked)
{
  self->ticked = ticked;
  gtk_widget_set_opacity (self->tick, ticked ? 1 : 0);
  oqc_widget_set_style (self, "defect", ticked ? "ticked" : NULL);
  gtk_accessible_update_state (
      GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_STATE_PRESSED,
      ticked ? GTK_ACCESSIBLE_TRISTATE_TRUE : GTK_ACCESSIBLE_TRISTATE_FALSE, -1);
}

void
oqc_defect_row_show (OqcDefectRow *self, const OqcDefect *defect, const char *key)
{
  g_free (self->name);
  self->name = g_strdup (defect->name);
  oqc_label_set_or_hide (self->key, key);
  gtk_label_set_text (self->title, defect->title);
  gtk_label_set_text (self->grade,
                      defect->defect_class != NULL ? defect->defect_class : "acceptable");
  oqc_label_set_or_hide (self->criteria, defect->criteria);
  oqc_widget_set_accessible_name (self, defect->title);
  set_ticked (self, FALSE);
}

void
oqc_defect_row_toggle (OqcDefectRow *self)
{
  set_ticked (self, !self->ticked);
}

const char *
oqc_defect_row_get_ticked (OqcDefectRow *self)
{
  return self->ticked ? self->name : NULL;
}

static void
oqc_defect_row_finalize (GObject *object)
{
  g_free (OQC_DEFECT_ROW (object)->name);
  G_OBJECT_CLASS (oqc_defect_row_parent_class)->finalize (object);
}

static void
oqc_defect_row_class_init (OqcDefectRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_defect_row_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-defect-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, key);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, grade);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, criteria);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, tick);
}

static void
oqc_defect_row_init (OqcDefectRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
