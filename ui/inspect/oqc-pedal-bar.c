#include "ui/inspect/oqc-pedal-bar.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"

struct _OqcPedalBar
{
  GtkBox parent_instance;
  OqcUnitModel *unit;
  guint tick;

  GtkWidget *back, *fail, *pass;
  GtkProgressBar *wait;
};

G_DEFINE_FINAL_TYPE (OqcPedalBar, oqc_pedal_bar, GTK_TYPE_BOX)

static gboolean
on_tick (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  OqcPedalBar *self = OQC_PEDAL_BAR (widget);

  gtk_progress_bar_set_fraction (self->wait, oqc_unit_model_get_waited (self->unit));
  if (gtk_widget_get_mapped (GTK_WIDGET (self->wait)))
    return G_SOURCE_CONTINUE;
  self->tick = 0;
  return G_SOURCE_REMOVE;
}

/* @style is nullable. */
static void
show_button (OqcPedalBar *self, GtkWidget *button, OqcPedal pedal, const char *caption,
             const char *style)
{
  guint key = oqc_unit_model_get_settings (self->unit)->pedal_keys[pedal];

  g_object_set (button, "caption", caption, "key", oqc_pedal_key_get_label (key), "sensitive",
                oqc_unit_model_takes (self->unit, pedal), NULL);
  oqc_widget_set_style (button, "key-button", style);
}

void
oqc_pedal_bar_show (OqcPedalBar *self, OqcUnitModel *unit)
{
  OqcPhase phase = oqc_unit_model_get_phase (unit);
  OqcFlawSheet *sheet = oqc_unit_model_get_sheet (unit);
  const OqcStep *check = oqc_unit_model_get_check (unit);
  gboolean waiting = oqc_unit_model_get_waited (unit) < 1;

  self->unit = unit;
  if (phase == OQC_PHASE_PICKING)
    {
      gboolean let_go = oqc_flaw_sheet_is_complete (sheet) && !oqc_flaw_sheet_has_defect (sheet);

      show_button (self, self->back, OQC_PEDAL_BACK, _ ("Back"), NULL);
      show_button (self, self->fail, OQC_PEDAL_FAIL,
                   let_go ? _ ("Record and go on") : _ ("Record defects"),
                   let_go ? "suggested-action" : "fail");
      show_button (self, self->pass, OQC_PEDAL_PASS, _ ("Look again"), NULL);
    }
  else if (phase == OQC_PHASE_COUNTING)
    {
      show_button (self, self->back, OQC_PEDAL_BACK, _ ("One fewer"), NULL);
      show_button (self, self->fail, OQC_PEDAL_FAIL, _ ("One more"), NULL);
      show_button (self, self->pass, OQC_PEDAL_PASS, _ ("Confirm"), "suggested-action");
    }
  else if (phase == OQC_PHASE_LAST_CALL)
    {
      show_button (self, self->back, OQC_PEDAL_BACK, _ ("Step back"), "suggested-action");
      show_button (self, self->pass, OQC_PEDAL_PASS, _ ("Finishing"), NULL);
    }
  else
    {
      show_button (self, self->back, OQC_PEDAL_BACK, _ ("Back"), NULL);
      show_button (self, self->fail, OQC_PEDAL_FAIL,
                   check != NULL && check->kind == OQC_STEP_COSMETIC ? _ ("Flaw") : _ ("Fail"),
                   "fail");
      show_button (self, self->pass, OQC_PEDAL_PASS, waiting ? _ ("Keep looking") : _ ("Pass"),
                   waiting ? NULL : "pass");
    }
  gtk_widget_set_visible (self->fail, phase != OQC_PHASE_LAST_CALL);
  gtk_widget_set_visible (GTK_WIDGET (self->wait), waiting);
  gtk_progress_bar_set_fraction (self->wait, oqc_unit_model_get_waited (unit));
  if (waiting && self->tick == 0)
    self->tick = gtk_widget_add_tick_callback (GTK_WIDGET (self), on_tick, NULL, NULL);
}

static void
on_stop (OqcPedalBar *self)
{
  oqc_unit_model_stop (self->unit);
}

static void
on_pedal (OqcPedalBar *self, GtkWidget *button)
{
  oqc_unit_model_press (self->unit, button == self->pass   ? OQC_PEDAL_PASS
                                    : button == self->fail ? OQC_PEDAL_FAIL
                                                           : OQC_PEDAL_BACK);
}

static void
oqc_pedal_bar_class_init (OqcPedalBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-pedal-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcPedalBar, back);
  gtk_widget_class_bind_template_child (widget_class, OqcPedalBar, fail);
  gtk_widget_class_bind_template_child (widget_class, OqcPedalBar, pass);
  gtk_widget_class_bind_template_child (widget_class, OqcPedalBar, wait);
  gtk_widget_class_bind_template_callback (widget_class, on_stop);
  gtk_widget_class_bind_template_callback (widget_class, on_pedal);
}

static void
oqc_pedal_bar_init (OqcPedalBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
