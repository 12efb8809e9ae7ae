#include "ui/oqc-reading-row.h"

#include "app/model/oqc-wording.h"
#include "ui/oqc-limit-bar.h"
#include "ui/oqc-widgets.h"

#include <math.h>

struct _OqcReadingRow
{
  GtkBox parent_instance;
  GtkLabel *title;
  GtkLabel *value;
  GtkLabel *inline_limits;
  GtkWidget *second_line;
  GtkLabel *limits;
  GtkImage *icon;
  OqcLimitBar *bar;
};

G_DEFINE_FINAL_TYPE (OqcReadingRow, oqc_reading_row, GTK_TYPE_BOX)

static const struct
{
  const char *style, *icon, *words;
} looks[] = {
  [OQC_STATUS_NOT_RUN] = { "pending", NULL, "not measured" },
  [OQC_STATUS_NOT_TESTED] = { "untested", NULL, "not tested" },
  [OQC_STATUS_PASS] = { "pass", "oqc-pass-symbolic", "within limits" },
  [OQC_STATUS_FAIL] = { "fail", "oqc-fail-symbolic", "out of limits" },
  [OQC_STATUS_ERROR] = { "trouble", "oqc-trouble-symbolic", "equipment error" },
};

void
oqc_reading_row_show (OqcReadingRow *self, const OqcStep *step, const OqcStepResult *result,
                      gboolean one_line)
{
  OqcStatus status = result != NULL ? result->status : OQC_STATUS_NOT_RUN;
  g_autofree char *value = oqc_wording_reading (step, result);
  g_autofree char *limits = oqc_wording_limits (step);
  g_autofree char *summary = g_strdup_printf ("%s: %s", step->title, looks[status].words);

  gtk_label_set_text (self->title, step->title);
  gtk_label_set_text (self->value, value);
  gtk_label_set_text (self->limits, limits);
  oqc_label_set_or_hide (self->inline_limits, one_line ? limits : NULL);
  gtk_widget_set_visible (self->second_line, !one_line);
  gtk_widget_set_opacity (GTK_WIDGET (self->bar), step->unit != NULL ? 1 : 0);
  gtk_image_set_from_icon_name (self->icon, looks[status].icon);
  oqc_limit_bar_set (self->bar, result != NULL ? result->value : NAN, step->min, step->max);
  oqc_widget_set_style (self, "reading", looks[status].style);
  oqc_widget_set_accessible_name (self->icon, summary);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self), step->source);
}

static void
oqc_reading_row_class_init (OqcReadingRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_LIMIT_BAR);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-reading-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, value);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, inline_limits);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, second_line);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, limits);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, icon);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, bar);
}

static void
oqc_reading_row_init (OqcReadingRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
