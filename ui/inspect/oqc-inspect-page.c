#include "ui/inspect/oqc-inspect-page.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/inspect/oqc-check-view.h"
#include "ui/inspect/oqc-count-view.h"
#include "ui/inspect/oqc-flaw-editor.h"
#include "ui/inspect/oqc-light-bar.h"
#include "ui/inspect/oqc-lot-progress.h"
#include "ui/inspect/oqc-pedal-bar.h"
#include "ui/inspect/oqc-reading-list.h"
#include "ui/inspect/oqc-scan-bar.h"
#include "ui/inspect/oqc-sound.h"
#include "ui/inspect/oqc-stop-key.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-notice-view.h"
#include "ui/oqc-power-sign.h"
#include "ui/oqc-widgets.h"

struct _OqcInspectPage
{
  GtkBox parent_instance;
  OqcUnitModel *unit;
  OqcKeyGuard guard;
  char *before_burst; /* what the focused field held */
  GtkWidget *bar;     /* the one that is shown */

  GtkLabel *unit_title;
  GtkLabel *serial;
  OqcPowerSign *power;
  GtkBox *views;
  OqcNoticeView *notice;
  OqcCheckView *check;
  OqcCountView *count;
  GtkLabel *news;
  GtkBox *bars;
  OqcScanBar *scan_bar;
  OqcLightBar *light_bar;
  OqcPedalBar *pedal_bar;
  GtkWidget *verdict_bar;
  GtkImage *verdict_icon;
  GtkLabel *verdict;
  GtkLabel *verdict_reason;
  GtkBox *sidebars;
  GtkWidget *standing;
  OqcLotProgress *progress;
  OqcReadingList *readings;
  OqcFlawEditor *editor;
};

G_DEFINE_FINAL_TYPE (OqcInspectPage, oqc_inspect_page, GTK_TYPE_BOX)

static void
show_lot_verdict (OqcInspectPage *self, const OqcLot *lot)
{
  const OqcEvent *hold = oqc_unit_model_get_hold (self->unit);
  gboolean accepted = lot->verdict == OQC_VERDICT_ACCEPTED;
  g_autofree char *reason =
      hold != NULL ? g_strdup_printf (_ ("%s put it on hold (%s). An engineer has to lift that."),
                                      hold->person, hold->reason)
                   : oqc_wording_lot_verdict (lot);

  oqc_widget_set_style (self->verdict_bar, "lot-verdict",
                        hold != NULL ? "held" : oqc_verdict_to_string (lot->verdict));
  oqc_image_set_icon (self->verdict_icon, hold != NULL ? "oqc-stopped-symbolic"
                                          : accepted   ? "oqc-pass-symbolic"
                                                       : "oqc-fail-symbolic");
  gtk_label_set_text (self->verdict, hold != NULL ? _ ("LOT ON HOLD")
                                     : accepted   ? _ ("LOT ACCEPTED")
                                                  : _ ("LOT REJECTED"));
  oqc_label_set_plain (self->verdict_reason, reason);
}

static GtkWidget *
choose_bar (OqcInspectPage *self, const OqcLot *lot)
{
  if (oqc_unit_model_wants_light (self->unit))
    return GTK_WIDGET (self->light_bar);
  if (oqc_unit_model_is_running (self->unit))
    return GTK_WIDGET (self->pedal_bar);
  return lot->next_sample != 0 && oqc_unit_model_get_hold (self->unit) == NULL
             ? GTK_WIDGET (self->scan_bar)
             : self->verdict_bar;
}

/* Returns: (transfer full) (nullable) */
static char *
warn_of_withdrawal (OqcInspectPage *self)
{
  g_autofree char *flaws = oqc_unit_model_list_recorded (self->unit);

  return flaws != NULL ? g_strdup_printf (
             _ ("Recorded for this check: %s. Passing now withdraws that."), flaws)
                       : NULL;
}

static void
show_bar (OqcInspectPage *self, const OqcLot *lot)
{
  GtkWidget *bar = choose_bar (self, lot);
  g_autofree char *news =
      bar == GTK_WIDGET (self->scan_bar) ? oqc_wording_lot_news (lot) : warn_of_withdrawal (self);

  oqc_label_set_or_hide (self->news, news);
  if (bar == GTK_WIDGET (self->scan_bar))
    oqc_scan_bar_show (self->scan_bar, lot);
  else if (bar == GTK_WIDGET (self->pedal_bar))
    oqc_pedal_bar_show (self->pedal_bar, self->unit);
  else if (bar == self->verdict_bar)
    show_lot_verdict (self, lot);

  /* Moving the focus again would spoil a scan that is under way. */
  if (bar == self->bar)
    return;
  self->bar = bar;
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_root_set_focus (gtk_widget_get_root (GTK_WIDGET (self)), NULL);
  oqc_box_show_only (self->bars, bar);
  if (bar == GTK_WIDGET (self->scan_bar) && gtk_widget_get_mapped (bar))
    oqc_scan_bar_focus (self->scan_bar);
  if (bar == GTK_WIDGET (self->light_bar))
    oqc_light_bar_ask (self->light_bar, self->unit);
}

static GtkWidget *
show_view (OqcInspectPage *self)
{
  if (oqc_unit_model_get_phase (self->unit) == OQC_PHASE_COUNTING)
    {
      oqc_count_view_show (self->count, self->unit);
      return GTK_WIDGET (self->count);
    }
  if (oqc_unit_model_get_check (self->unit) != NULL)
    {
      oqc_check_view_show (self->check, self->unit);
      return GTK_WIDGET (self->check);
    }
  oqc_notice_view_show (self->notice, oqc_unit_model_get_notice (self->unit));
  return GTK_WIDGET (self->notice);
}

static void
update (OqcInspectPage *self)
{
  const OqcLot *lot = oqc_unit_model_get_lot (self->unit);
  guint sample = oqc_unit_model_get_sample (self->unit);
  OqcFlawSheet *sheet = oqc_unit_model_get_sheet (self->unit);

  if (lot == NULL)
    return;
  if (sample != 0)
    oqc_label_printf (self->unit_title, _ ("Unit %u of %u"), sample, lot->sample_size);
  else
    gtk_label_set_text (self->unit_title, _ ("Finished"));
  oqc_label_set_or_hide (self->serial, oqc_unit_model_get_serial (self->unit));
  oqc_power_sign_show (self->power, self->unit);
  oqc_lot_progress_show (self->progress, lot);
  oqc_reading_list_show (self->readings, self->unit);
  oqc_box_show_only (self->views, show_view (self));
  oqc_flaw_editor_show (self->editor, sheet,
                        sheet != NULL
                            && oqc_unit_model_get_check (self->unit)->kind == OQC_STEP_COSMETIC);
  oqc_box_show_only (self->sidebars, sheet != NULL ? GTK_WIDGET (self->editor) : self->standing);
  show_bar (self, lot);
}

static void
sound_the_end (OqcInspectPage *self)
{
  OqcNoticeKind kind = oqc_unit_model_get_notice (self->unit)->kind;

  if (oqc_unit_model_get_settings (self->unit)->sound && kind != OQC_NOTICE_STOPPED)
    oqc_sound_play (kind == OQC_NOTICE_PASS   ? OQC_SOUND_PASS
                    : kind == OQC_NOTICE_FAIL ? OQC_SOUND_FAIL
                                              : OQC_SOUND_TROUBLE);
}

static gboolean
handle_key_between_units (OqcInspectPage *self, OqcKey key, guint keyval, gboolean is_repeat)
{
  if (self->bar != GTK_WIDGET (self->scan_bar))
    return FALSE;
  if (key == OQC_KEY_STOP && !is_repeat)
    oqc_scan_bar_clear (self->scan_bar);
  else if (key == OQC_KEY_UP || key == OQC_KEY_DOWN)
    oqc_scan_bar_step_fault (self->scan_bar, key == OQC_KEY_UP ? -1 : 1);
  else if (key != OQC_KEY_PASS || oqc_scan_bar_is_editing (self->scan_bar, keyval))
    return key == OQC_KEY_TAB;
  else if (!is_repeat && oqc_unit_model_takes (self->unit, OQC_PEDAL_PASS))
    oqc_scan_bar_start (self->scan_bar);
  return TRUE;
}

static void
handle_key_in_unit (OqcInspectPage *self, OqcKey key)
{
  OqcDefectList *defects = oqc_check_view_get_defects (self->check);
  OqcFlawSheet *sheet = oqc_unit_model_get_sheet (self->unit);

  if (key == OQC_KEY_PASS || key == OQC_KEY_FAIL || key == OQC_KEY_BACK)
    oqc_unit_model_press (self->unit, key == OQC_KEY_PASS   ? OQC_PEDAL_PASS
                                      : key == OQC_KEY_FAIL ? OQC_PEDAL_FAIL
                                                            : OQC_PEDAL_BACK);
  else if (key == OQC_KEY_ENTER || key == OQC_KEY_TAB)
    oqc_flaw_editor_leave_field (self->editor);
  else if (key == OQC_KEY_UP || key == OQC_KEY_DOWN)
    {
      oqc_defect_list_scroll (defects, key == OQC_KEY_UP ? -1 : 1);
      if (sheet != NULL)
        oqc_flaw_sheet_select_next (sheet, key == OQC_KEY_UP ? -1 : 1);
    }
  else if (key >= OQC_KEY_FIRST_DEFECT && sheet != NULL)
    oqc_defect_list_pick (defects, key - OQC_KEY_FIRST_DEFECT);
  else if (key >= OQC_KEY_FIRST_DEFECT)
    oqc_unit_model_set_count (self->unit, key - OQC_KEY_FIRST_DEFECT + 1);
}

/* A scan is known only by its end, when the field has taken it already.
 * Returns: TRUE if @key ended one, and the field is as it was before. */
static gboolean
undo_scan (OqcInspectPage *self, OqcKey key, guint32 time_ms)
{
  GtkWidget *field = gtk_root_get_focus (gtk_widget_get_root (GTK_WIDGET (self)));
  OqcBurst burst = oqc_key_guard_follow_burst (&self->guard, key, time_ms);

  if (!GTK_IS_EDITABLE (field))
    return FALSE;
  if (burst == OQC_BURST_BEGINS)
    {
      g_free (self->before_burst);
      self->before_burst = g_strdup (gtk_editable_get_text (GTK_EDITABLE (field)));
    }
  else if (burst == OQC_BURST_WAS_SCAN)
    {
      gtk_editable_set_text (GTK_EDITABLE (field),
                             self->before_burst != NULL ? self->before_burst : "");
      gtk_editable_set_position (GTK_EDITABLE (field), -1);
    }
  return burst == OQC_BURST_WAS_SCAN;
}

/* For these keys a second press undoes or adds to the first; the model guards the others. */
static gboolean
is_bounce (OqcInspectPage *self, OqcKey key, guint32 time_ms)
{
  return oqc_key_guard_is_bounce (&self->guard, key, time_ms)
         && (key >= OQC_KEY_FIRST_DEFECT
             || oqc_unit_model_get_phase (self->unit) == OQC_PHASE_COUNTING);
}

gboolean
oqc_inspect_page_handle_key (OqcInspectPage *self, guint keyval, GdkModifierType modifiers,
                             guint32 time_ms, gboolean is_repeat)
{
  OqcKey key =
      oqc_key_from_pedal_or_keyval (oqc_unit_model_get_settings (self->unit), keyval, modifiers);
  gboolean running = oqc_unit_model_is_running (self->unit);
  gboolean reading = oqc_unit_model_wants_light (self->unit);
  const char *typed = oqc_flaw_editor_get_typing (self->editor);

  if (key == OQC_KEY_OTHER)
    return (modifiers & GDK_CONTROL_MASK) != 0
           && oqc_flaw_editor_handle_shortcut (self->editor, keyval,
                                               (modifiers & GDK_SHIFT_MASK) != 0, is_repeat);
  if (oqc_key_guard_is_stray (&self->guard, key, time_ms, running && !reading && typed == NULL)
      || (is_repeat && key == OQC_KEY_ENTER))
    return TRUE;
  if (!running)
    return handle_key_between_units (self, key, keyval, is_repeat);
  if ((reading || typed != NULL) && undo_scan (self, key, time_ms))
    return TRUE;
  if (reading)
    return key == OQC_KEY_TAB || key == OQC_KEY_UP || key == OQC_KEY_DOWN;
  /* In a field the pedals' keys edit. */
  if (typed != NULL
      && (key == OQC_KEY_TEXT || key == OQC_KEY_PASS || key == OQC_KEY_BACK
          || (key == OQC_KEY_FAIL && *typed != '\0')))
    return FALSE;
  if (!is_repeat && !is_bounce (self, key, time_ms))
    handle_key_in_unit (self, key);
  return TRUE;
}

void
oqc_inspect_page_watch (OqcInspectPage *self, OqcStationModel *station)
{
  self->unit = oqc_station_model_get_unit (station);
  oqc_stop_key_install (station);
  oqc_scan_bar_watch (self->scan_bar, station);
  oqc_widget_watch (self, self->unit, "changed", G_CALLBACK (update));
  oqc_widget_watch (self, self->unit, "ended", G_CALLBACK (sound_the_end));
}

static gboolean
oqc_inspect_page_grab_focus (GtkWidget *widget)
{
  OQC_INSPECT_PAGE (widget)->bar = NULL;
  update (OQC_INSPECT_PAGE (widget));
  return TRUE;
}

static void
oqc_inspect_page_finalize (GObject *object)
{
  g_free (OQC_INSPECT_PAGE (object)->before_burst);
  G_OBJECT_CLASS (oqc_inspect_page_parent_class)->finalize (object);
}

static void
oqc_inspect_page_class_init (OqcInspectPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = oqc_inspect_page_finalize;
  widget_class->grab_focus = oqc_inspect_page_grab_focus;
  g_type_ensure (OQC_TYPE_CHECK_VIEW);
  g_type_ensure (OQC_TYPE_COUNT_VIEW);
  g_type_ensure (OQC_TYPE_FLAW_EDITOR);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  g_type_ensure (OQC_TYPE_LIGHT_BAR);
  g_type_ensure (OQC_TYPE_LOT_PROGRESS);
  g_type_ensure (OQC_TYPE_NOTICE_VIEW);
  g_type_ensure (OQC_TYPE_PEDAL_BAR);
  g_type_ensure (OQC_TYPE_POWER_SIGN);
  g_type_ensure (OQC_TYPE_READING_LIST);
  g_type_ensure (OQC_TYPE_SCAN_BAR);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-inspect-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, unit_title);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, serial);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, power);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, views);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, notice);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, check);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, count);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, news);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, bars);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, scan_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, light_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, pedal_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict_bar);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict_icon);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, verdict_reason);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, sidebars);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, standing);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, progress);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, readings);
  gtk_widget_class_bind_template_child (widget_class, OqcInspectPage, editor);
}

static void
oqc_inspect_page_init (OqcInspectPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
