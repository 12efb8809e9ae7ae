#include "ui/oqc-inspect-page.h"

#include "ui/oqc-check-view.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-light-bar.h"
#include "ui/oqc-lot-progress.h"
#include "ui/oqc-notice-view.h"
#include "ui/oqc-power-sign.h"
#include "ui/oqc-reading-list.h"
#include "ui/oqc-scan-bar.h"
#include "ui/oqc-widgets.h"

struct _OqcInspectPage
{
  GtkBox parent_instance;
  OqcUnitModel *unit;
  gboolean picking; /* the check was failed, and its defects are being ticked */

  GtkLabel *unit_title;
  GtkLabel *serial;
  OqcPowerSign *power;
  GtkBox *views;
  OqcNoticeView *notice;
  OqcCheckView *check;
  GtkBox *bars;
  OqcScanBar *scan_bar;
  OqcLightBar *light_bar;
  GtkWidget *judge_bar;
  GtkWidget *pass_button;
  GtkWidget *fail_button;
  GtkWidget *pick_bar;
  GtkWidget *record_button;
  GtkWidget *verdict_bar;
  GtkImage *verdict_icon;
  GtkLabel *verdict;
  GtkLabel *verdict_reason;
  OqcLotProgress *progress;
  OqcReadingList *readings;
};

G_DEFINE_FINAL_TYPE (OqcInspectPage, oqc_inspect_page, GTK_TYPE_BOX)

static void
show_lot_verdict (OqcInspectPage *self, const OqcLot *lot)
{
  gboolean accepted = lot->verdict == OQC_VERDICT_ACCEPTED;
  g_autofree char *reason = oqc_lot_explain_verdict (lot);

  oqc_widget_set_style (self->verdict_bar, "lot-verdict", oqc_verdict_to_string (lot->verdict));
  gtk_image_set_from_icon_name (self->verdict_icon,
                                accepted ? "oqc-pass-symbolic" : "oqc-fail-symbolic");
  gtk_label_set_text (self->verdict, accepted ? "LOT ACCEPTED" : "LOT REJECTED");
  gtk_label_set_text (self->verdict_reason, reason);
}

static GtkWidget *
choose_bar (OqcInspectPage *self, const OqcLot *lot)
{
  if (oqc_unit_model_wants_light (self->unit))
    return GTK_WIDGET (self->light_bar);
  if (oqc_unit_model_is_running (self->unit))
    return self->picking ? self->pick_bar : self->judge_bar;
  return lot->verdict == OQC_VERDICT_OPEN ? GTK_WIDGET (self->scan_bar) : self->verdict_bar;
}

static void
show_bar (OqcInspectPage *self, const OqcLot *lot)
{
  GtkWidget *bar = choose_bar (self, lot);
  gboolean can_judge = oqc_unit_model_can_judge (self->unit);

  gtk_widget_set_sensitive (self->pass_button, can_judge);
  gtk_widget_set_sensitive (self->fail_button, can_judge);
  if (lot->verdict != OQC_VERDICT_OPEN)
    show_lot_verdict (self, lot);

  if (bar != GTK_WIDGET (self->scan_bar))
    gtk_root_set_focus (gtk_widget_get_root (GTK_WIDGET (self)), NULL);
  oqc_box_show_only (self->bars, bar);
  if (bar == GTK_WIDGET (self->scan_bar) && gtk_widget_get_mapped (bar))
    oqc_scan_bar_focus (self->scan_bar);
  if (bar == GTK_WIDGET (self->light_bar))
    oqc_light_bar_ask (self->light_bar, self->unit);
}

static void
update (OqcInspectPage *self)
{
  const OqcLot *lot = oqc_unit_model_get_lot (self->unit);
  guint sample = oqc_unit_model_get_sample (self->unit);

  if (lot == NULL)
    return;
  self->picking &= oqc_unit_model_can_judge (self->unit);

  if (sample != 0)
    oqc_label_printf (self->unit_title, "Unit %u of %u", sample, lot->sample_size);
  else
    gtk_label_set_text (self->unit_title, "Finished");
  oqc_label_set_or_hide (self->serial, oqc_unit_model_get_serial (self->unit));
  oqc_power_sign_show (self->power, self->unit);
  oqc_lot_progress_show (self->progress, lot);
  oqc_reading_list_show (self->readings, self->unit);

  oqc_notice_view_show (self->notice, oqc_unit_model_get_notice (self->unit));
  if (oqc_unit_model_get_check (self->unit) != NULL)
    {
      oqc_check_view_show (self->check, self->unit, self->picking);
      gtk_widget_set_sensitive (self->record_button, FALSE);
      oqc_box_show_only (self->views, GTK_WIDGET (self->check));
    }
  else
    oqc_box_show_only (self->views, GTK_WIDGET (self->notice));
  show_bar (self, lot);
}

static void
on_ticks_changed (OqcInspectPage *self, OqcDefectList *defects)
{
  g_auto (GStrv) ticked = oqc_defect_list_dup_ticked (defects);

  gtk_widget_set_sensitive (self->record_button, ticked[0] != NULL);
}

static void
on_pass (OqcInspectPage *self)
{
  if (!self->picking)
    oqc_unit_model_judge (self->unit, NULL);
}

static void
on_fail (OqcInspectPage *self)
{
  self->picking = TRUE;
  update (self);
}

static void
on_back (OqcInspectPage *self)
{
  self->picking = FALSE;
  update (self);
}

static void
on_record (OqcInspectPage *self)
{
  g_auto (GStrv) ticked = oqc_defect_list_dup_ticked (oqc_check_view_get_defects (self->check));

  if (ticked[0] != NULL)
    oqc_unit_model_judge (self->unit, (const char *const *) ticked);
}

static void
on_stop (OqcInspectPage *self)
{
  oqc_unit_model_stop (self->unit);
}

static gboolean
handle_key_between_units (OqcInspectPage *self, OqcKey key)
{
  if (key == OQC_KEY_STOP)
    oqc_scan_bar_clear (self->scan_bar);
  else if (key == OQC_KEY_UP || key == OQC_KEY_DOWN)
    oqc_scan_bar_step_fault (self->scan_bar, key == OQC_KEY_UP ? -1 : 1);
  else
    return key == OQC_KEY_TAB;
  return TRUE;
}

gboolean
oqc_inspect_page_handle_key (OqcInspectPage *self, OqcKey key)
{
  if (!oqc_unit_model_is_running (self->unit))
    return handle_key_between_units (self, key);

  if (key == OQC_KEY_STOP)
    on_stop (self);
  else if (oqc_unit_model_wants_light (self->unit))
    return key == OQC_KEY_TAB || key == OQC_KEY_UP || key == OQC_KEY_DOWN;
  else if (key == OQC_KEY_UP || key == OQC_KEY_DOWN)
    oqc_defect_list_scroll (oqc_check_view_get_defects (self->check), key == OQC_KEY_UP ? -1 : 1);
  else if (key == OQC_KEY_PASS)
    on_pass (self);
  else if (key == OQC_KEY_FAIL && !self->picking)
    on_fail (self);
  else if (key == OQC_KEY_FAIL)
    on_record (self);
  else if (key == OQC_KEY_BACK && self->picking)
    on_back (self);
  else if (key >= OQC_KEY_FIRST_DEFECT && self->picking)
    oqc_defect_list_toggle (oqc_check_view_get_defects (self->check), key - OQC_KEY_FIRST_DEFECT);
  return TRUE;
}

void
oqc_inspect_page_watch (OqcInspectPage *self, OqcStationModel *station)
{
  self->unit = oqc_station_model_get_unit (station);
  oqc_scan_bar_watch (self->scan_bar, station);
  oqc_widget_watch (self, self->unit, "changed", G_CALLBACK (update));
  oqc_widget_watch (self, oqc_check_view_get_defects (self->check), "changed",
                    G_CALLBACK (on_ticks_changed));
}

static gboolean
oqc_inspect_page_grab_focus (GtkWidget *widget)
{
  update (OQC_INSPECT_PAGE (widget));
  return TRUE;
}

static void
oqc_inspect_page_class_init (OqcInspectPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_inspect_page_grab_focus;
  g_type_ensure (OQC_TYPE_CHECK_VIEW);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  g_type_ensure (OQC_TYPE_LIGHT_BAR);
  g_type_ensure (OQC_TYPE_LOT_PROGRESS);
  g_type_ensure (OQC_TYPE_NOTICE_VIEW);
  g_type_ensure (OQC_TYPE_POWER_SIGN);
  g_type_ensure (OQC_TYPE_READING_LIST);
  g_type_ensure (OQC_TYPE_SCAN_BAR);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-inspect-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, unit_title);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, serial);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, power);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, views);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, notice);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, check);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, bars);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, scan_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, light_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, judge_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, pass_button);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, fail_button);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, pick_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, record_button);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict_icon);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict_reason);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, progress);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, readings);
  gtk_widget_class_bind_template_callback (widget_class, on_pass);
  gtk_widget_class_bind_template_callback (widget_class, on_fail);
  gtk_widget_class_bind_template_callback (widget_class, on_back);
  gtk_widget_class_bind_template_callback (widget_class, on_record);
  gtk_widget_class_bind_template_callback (widget_class, on_stop);
}

static void
oqc_inspect_page_init (OqcInspectPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
