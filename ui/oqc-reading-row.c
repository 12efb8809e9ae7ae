#include "ui/oqc-reading-row.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-limit-bar.h"
#include "ui/oqc-widgets.h"

#include <math.h>

struct _OqcReadingRow
{
  GtkBox parent_instance;
  GtkLabel *title;
  GtkLabel *value;
  OqcLimitBar *inline_bar;
  GtkWidget *second_line;
  GtkLabel *limits;
  GtkImage *icon;
  OqcLimitBar *bar;
};

G_DEFINE_FINAL_TYPE (OqcReadingRow, oqc_reading_row, GTK_TYPE_BOX)

typedef struct
{
  const char *style, *icon, *words;
} Look;

static const Look warning = { "trouble", "oqc-trouble-symbolic", N_ ("suspect") };
static const Look looks[] = {
  [OQC_STATUS_NOT_RUN] = { "pending", NULL, N_ ("not measured") },
  [OQC_STATUS_NOT_TESTED] = { "untested", NULL, N_ ("not tested") },
  [OQC_STATUS_PASS] = { "pass", "oqc-pass-symbolic", N_ ("within limits") },
  [OQC_STATUS_FAIL] = { "fail", "oqc-fail-symbolic", N_ ("out of limits") },
  [OQC_STATUS_ERROR] = { "trouble", "oqc-trouble-symbolic", N_ ("equipment error") },
};

void
oqc_reading_row_show (OqcReadingRow *self, const OqcStep *step, const OqcStepResult *result,
                      gboolean waived, gboolean one_line)
{
  OqcStatus status = waived           ? OQC_STATUS_NOT_TESTED
                     : result != NULL ? result->status
                                      : OQC_STATUS_NOT_RUN;
  const Look *look = oqc_line_advice_is_warning (result) ? &warning : &looks[status];
  g_autofree char *value = waived ? g_strdup (_ ("waived")) : oqc_wording_reading (step, result);
  g_autofree char *limits = oqc_wording_limits (step);
  g_autofree char *summary =
      g_strdup_printf ("%s: %s", oqc_translate (step->title), waived ? value : _ (look->words));
  g_autofree char *tip = g_strjoin ("\n", limits, step->source, NULL);

  oqc_label_set_plain (self->title, oqc_translate (step->title));
  oqc_label_set_plain (self->value, value);
  oqc_label_set_plain (self->limits, limits);
  one_line &= status != OQC_STATUS_FAIL;
  gtk_widget_set_visible (GTK_WIDGET (self->inline_bar), one_line && step->unit != NULL);
  oqc_limit_bar_set (self->inline_bar, result != NULL ? result->value : NAN, step->min, step->max);
  gtk_widget_set_visible (self->second_line, !one_line);
  gtk_widget_set_opacity (GTK_WIDGET (self->bar), step->unit != NULL ? 1 : 0);
  oqc_image_set_icon (self->icon, look->icon);
  oqc_limit_bar_set (self->bar, result != NULL ? result->value : NAN, step->min, step->max);
  oqc_widget_set_style (self, "reading", look->style);
  oqc_widget_set_accessible_name (self->icon, summary);
  oqc_widget_set_tooltip (self, tip);
}

static void
oqc_reading_row_class_init (OqcReadingRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_LIMIT_BAR);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-reading-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, value);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingRow, inline_bar);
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
