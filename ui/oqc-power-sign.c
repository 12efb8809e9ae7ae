#include "ui/oqc-power-sign.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

struct _OqcPowerSign
{
  GtkBox parent_instance;
  GtkImage *icon;
  GtkLabel *words;
};

G_DEFINE_FINAL_TYPE (OqcPowerSign, oqc_power_sign, GTK_TYPE_BOX)

static void
set_sign (OqcPowerSign *self, const char *style, const char *icon, const char *words)
{
  oqc_widget_set_style (self, "power-sign", style);
  oqc_image_set_icon (self->icon, icon);
  gtk_label_set_text (self->words, words);
}

static void
show_state (OqcPowerSign *self, OqcPowerState power, gboolean is_running)
{
  if (power == OQC_POWER_ON)
    set_sign (self, "on", "oqc-power-symbolic", _ ("POWERED: DO NOT REMOVE"));
  else if (power == OQC_POWER_UNKNOWN)
    set_sign (self, "unknown", "oqc-trouble-symbolic", _ ("MAY BE POWERED: SWITCH THE SUPPLY OFF"));
  else if (is_running)
    set_sign (self, "off", "oqc-module-symbolic", _ ("Power off: test in progress"));
  else
    set_sign (self, "safe", "oqc-remove-symbolic", _ ("Power off: safe to remove"));
}

void
oqc_power_sign_show (OqcPowerSign *self, OqcUnitModel *unit)
{
  show_state (self, oqc_unit_model_get_power (unit), oqc_unit_model_is_running (unit));
}

void
oqc_power_sign_show_bench (OqcPowerSign *self, OqcBenchModel *bench)
{
  OqcPowerState power = oqc_bench_model_get_power (bench);

  if (power == OQC_POWER_UNKNOWN && !oqc_bench_model_is_unsafe (bench))
    set_sign (self, "off", "oqc-trouble-symbolic", _ ("Power unknown: bench not reached"));
  else
    show_state (self, power, FALSE);
}

static void
oqc_power_sign_class_init (OqcPowerSignClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-power-sign.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcPowerSign, icon);
  gtk_widget_class_bind_template_child (widget_class, OqcPowerSign, words);
}

static void
oqc_power_sign_init (OqcPowerSign *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
