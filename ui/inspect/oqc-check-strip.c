#include "ui/inspect/oqc-check-strip.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcCheckStrip
{
  GtkBox parent_instance;
  GtkBox *segments;
  GtkLabel *count;
};

G_DEFINE_FINAL_TYPE (OqcCheckStrip, oqc_check_strip, GTK_TYPE_BOX)

void
oqc_check_strip_show (OqcCheckStrip *self, OqcUnitModel *unit)
{
  const GPtrArray *steps = oqc_unit_model_get_lot (unit)->profile->steps;
  const OqcStep *check = oqc_unit_model_get_check (unit);
  guint n_checks = 0, current = 0;

  for (guint i = 0; i < steps->len; i++)
    {
      const OqcStep *step = g_ptr_array_index (steps, i);
      const OqcStepResult *result = oqc_unit_model_get_result (unit, i);
      const char *style = result != NULL ? oqc_status_to_string (result->status) : NULL;

      if (!oqc_unit_model_is_visual (step))
        continue;
      if (oqc_wording_find_waiver (oqc_unit_model_get_lot (unit), step->name) != NULL)
        style = oqc_status_to_string (OQC_STATUS_NOT_TESTED);
      if (g_str_equal (step->name, check->name))
        {
          current = n_checks + 1;
          style = "current";
        }
      oqc_widget_set_style (oqc_box_ensure_child (self->segments, n_checks++, ADW_TYPE_BIN),
                            "segment", style);
    }
  oqc_box_truncate (self->segments, n_checks);
  oqc_label_printf (self->count, _ ("Check %u of %u"), current, n_checks);
}

static void
oqc_check_strip_class_init (OqcCheckStripClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-check-strip.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCheckStrip, segments);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckStrip, count);
}

static void
oqc_check_strip_init (OqcCheckStrip *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
