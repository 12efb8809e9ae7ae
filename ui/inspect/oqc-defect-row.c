#include "ui/inspect/oqc-defect-row.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcDefectRow
{
  GtkButton parent_instance;
  GtkLabel *key;
  GtkImage *drawing;
  GtkLabel *title;
  GtkLabel *grade;
  GtkLabel *criteria;
  GtkLabel *tick;
};

G_DEFINE_FINAL_TYPE (OqcDefectRow, oqc_defect_row, GTK_TYPE_BUTTON)

static void
show_name (OqcDefectRow *self, const OqcDefect *defect, const char *style)
{
  GtkIconTheme *icons = gtk_icon_theme_get_for_display (gtk_widget_get_display (GTK_WIDGET (self)));
  g_autofree char *own = g_strconcat ("oqc-defect-", defect->name, NULL);

  oqc_image_set_icon (self->drawing,
                      gtk_icon_theme_has_icon (icons, own) ? own : "oqc-defect-other");
  oqc_label_set_plain (self->title, oqc_translate (defect->title));
  oqc_widget_set_accessible_name (self, oqc_translate (defect->title));
  oqc_widget_set_style (self, "defect", style);
  gtk_accessible_update_state (
      GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_STATE_PRESSED,
      style != NULL ? GTK_ACCESSIBLE_TRISTATE_TRUE : GTK_ACCESSIBLE_TRISTATE_FALSE, -1);
}

void
oqc_defect_row_show (OqcDefectRow *self, const OqcDefect *defect, const char *key, guint count,
                     gboolean brief)
{
  g_autofree char *tick =
      count > 1 ? g_strdup_printf ("×%u", count) : g_strdup (count > 0 ? "✓" : NULL);

  show_name (self, defect, count > 0 ? "selected" : NULL);
  oqc_label_set_or_hide (self->key, key);
  oqc_label_set_plain (self->grade, defect->defect_class != NULL
                                        ? oqc_translate (defect->defect_class)
                                        : _ ("acceptable"));
  oqc_label_set_or_hide (self->criteria, brief ? NULL : oqc_translate (defect->criteria));
  oqc_label_set_or_hide (self->tick, tick);
}

void
oqc_defect_row_show_flaw (OqcDefectRow *self, const OqcFlaw *flaw, gboolean selected)
{
  g_autofree char *ruling = flaw->finding != NULL ? oqc_wording_ruling (flaw->finding) : NULL;

  show_name (self, flaw->defect, selected ? "selected" : NULL);
  g_object_set (self->title, "wrap", FALSE, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 10,
                NULL);
  g_object_set (self->criteria, "wrap", FALSE, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars",
                10, NULL);
  oqc_label_set_or_hide (self->key, NULL);
  oqc_label_set_or_hide (self->criteria, ruling != NULL ? ruling : _ ("Not graded yet"));
}

static void
oqc_defect_row_class_init (OqcDefectRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-defect-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, key);
  gtk_widget_class_bind_template_child (widget_class, OqcDefectRow, drawing);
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
