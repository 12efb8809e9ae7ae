#include "ui/inspect/oqc-check-view.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/inspect/oqc-check-strip.h"
#include "ui/inspect/oqc-even-layout.h"
#include "ui/oqc-frame-view.h"
#include "ui/oqc-widgets.h"

struct _OqcCheckView
{
  GtkBox parent_instance;
  OqcCheckStrip *strip;
  GtkLabel *title;
  GtkLabel *look_for;
  GtkLabel *suspects;
  OqcDefectList *defects;
  GtkWidget *stage;
  GtkWidget *pictures;
  GtkWidget *intended_pane;
  OqcFrameView *intended;
  GtkWidget *glass_pane;
  OqcFrameView *glass;
  GtkWidget *flaws_pane;
  GtkLabel *flaws;
};

G_DEFINE_FINAL_TYPE (OqcCheckView, oqc_check_view, GTK_TYPE_BOX)

static void
show_pictures (OqcCheckView *self, const OqcFrame *intended, const OqcFrame *glass,
               OqcFlawSheet *sheet)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  gboolean is_strip = format->width > 2 * format->height;

  oqc_frame_view_set_frame (self->intended, intended);
  oqc_frame_view_set_frame (self->glass, glass);
  oqc_frame_view_set_sheet (self->intended, sheet);
  oqc_frame_view_set_sheet (self->glass, sheet);
  /* Beside the defects there is room for one picture, and the one with the defect matters. */
  gtk_widget_set_visible (self->intended_pane, sheet == NULL || glass == NULL);
  gtk_widget_set_visible (self->glass_pane, glass != NULL);
  gtk_orientable_set_orientation (GTK_ORIENTABLE (self->pictures),
                                  is_strip ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
}

static void
show_suspects (OqcCheckView *self, OqcUnitModel *unit)
{
  OqcLineAdvice advice = oqc_unit_model_wants_light (unit) ? (OqcLineAdvice){ 0 }
                                                           : oqc_unit_model_get_line_advice (unit);
  g_autofree char *sentence = oqc_wording_suspects (&advice);

  oqc_label_set_or_hide (self->suspects, sentence);
  oqc_frame_view_set_suspects (self->intended, &advice);
  oqc_frame_view_set_suspects (self->glass, &advice);
}

static void
show_light_question (OqcCheckView *self, OqcUnitModel *unit)
{
  const OqcStep *step = oqc_unit_model_get_check (unit);
  gboolean dark = oqc_unit_model_get_question (unit) == OQC_QUESTION_DARK;
  g_autoptr (OqcFrame) black = oqc_frame_new (oqc_frame_get_format (step->frame));

  /* One reading serves every step on the same picture, so the picture names it. */
  oqc_label_printf (self->title, _ ("Read the light meter: %s"),
                    dark ? _ ("dark glass") : step->pattern);
  oqc_label_set_or_hide (
      self->look_for,
      dark ? _ ("Keep the room dark. Type the luminance in cd/m², or 0 if it is too dark to read.")
           : _ ("Aim at the middle of the glass. Type the luminance in cd/m², then x and y, with "
                "spaces between."));
  gtk_widget_set_visible (GTK_WIDGET (self->defects), FALSE);
  gtk_widget_set_visible (self->flaws_pane, FALSE);
  gtk_widget_set_visible (self->stage, TRUE);
  show_pictures (self, dark ? black : step->frame, oqc_unit_model_get_glass (unit), NULL);
}

void
oqc_check_view_show (OqcCheckView *self, OqcUnitModel *unit)
{
  OqcFlawSheet *sheet = oqc_unit_model_get_sheet (unit);
  gboolean picking = sheet != NULL;
  const OqcStep *check = oqc_unit_model_get_check (unit);
  const char *flaws = oqc_unit_model_get_flaws (unit);
  gboolean is_cosmetic = check->kind == OQC_STEP_COSMETIC;

  show_suspects (self, unit);
  gtk_widget_set_visible (GTK_WIDGET (self->strip), !oqc_unit_model_wants_light (unit));
  if (oqc_unit_model_wants_light (unit))
    {
      show_light_question (self, unit);
      return;
    }
  oqc_check_strip_show (self->strip, unit);
  oqc_label_printf (self->title, picking ? _ ("%s: what is wrong?") : "%s",
                    oqc_translate (check->title));
  oqc_label_set_or_hide (self->look_for, picking ? NULL : oqc_translate (check->look_for));

  /* With the display off there is no picture, and the criteria are what the operator needs. */
  gtk_widget_set_visible (GTK_WIDGET (self->defects), picking || is_cosmetic);
  if (picking || is_cosmetic)
    oqc_defect_list_show (self->defects, oqc_unit_model_get_lot (unit)->profile,
                          oqc_step_get_stage (check), sheet);

  gtk_widget_set_visible (self->stage, !is_cosmetic);
  if (!is_cosmetic)
    show_pictures (self, check->frame, oqc_unit_model_get_glass (unit), sheet);
  gtk_widget_set_visible (self->flaws_pane, is_cosmetic && flaws != NULL);
  oqc_label_set_or_hide (self->flaws, flaws);
}

OqcDefectList *
oqc_check_view_get_defects (OqcCheckView *self)
{
  return self->defects;
}

static void
oqc_check_view_class_init (OqcCheckViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_CHECK_STRIP);
  g_type_ensure (OQC_TYPE_DEFECT_LIST);
  g_type_ensure (OQC_TYPE_FRAME_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-check-view.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, strip);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, title);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, look_for);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, suspects);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, defects);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, stage);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, pictures);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, intended_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, intended);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, glass_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, glass);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, flaws_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckView, flaws);
}

static void
oqc_check_view_init (OqcCheckView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_set_layout_manager (self->stage, oqc_even_layout_new ());
}
