#include "ui/oqc-notice-view.h"

#include "ui/oqc-widgets.h"

/* Characters. Beyond this the emblem and the headline give up room to the text. */
#define MOST_BRIEF 160

struct _OqcNoticeView
{
  GtkBox parent_instance;
  GtkWidget *words;
  GtkImage *icon;
  GtkLabel *heading;
  GtkLabel *detail;
  GtkBox *caveats;
  GtkLabel *advice;
};

G_DEFINE_FINAL_TYPE (OqcNoticeView, oqc_notice_view, GTK_TYPE_BOX)

static const struct
{
  const char *style, *icon;
} looks[OQC_N_NOTICE_KINDS] = {
  [OQC_NOTICE_READY] = { "ready", "oqc-module-symbolic" },
  [OQC_NOTICE_WORKING] = { "working", "oqc-meter-symbolic" },
  [OQC_NOTICE_PASS] = { "pass", "oqc-pass-symbolic" },
  [OQC_NOTICE_FAIL] = { "fail", "oqc-fail-symbolic" },
  [OQC_NOTICE_RESEAT] = { "reseat", "oqc-reseat-symbolic" },
  [OQC_NOTICE_STOPPED] = { "stopped", "oqc-stopped-symbolic" },
  [OQC_NOTICE_REFUSED] = { "refused", "oqc-stopped-symbolic" },
  [OQC_NOTICE_TROUBLE] = { "trouble", "oqc-trouble-symbolic" },
};

static void
show_caveats (OqcNoticeView *self, const char *caveats)
{
  g_auto (GStrv) lines = g_strsplit (caveats, "\n", -1);

  for (guint i = 0; lines[i] != NULL; i++)
    {
      GtkLabel *line = oqc_box_ensure_child (self->caveats, i, GTK_TYPE_LABEL);

      g_object_set (line, "xalign", 0.0, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
      oqc_label_set_plain (line, lines[i]);
    }
  oqc_box_truncate (self->caveats, g_strv_length (lines));
  gtk_widget_set_visible (GTK_WIDGET (self->caveats), lines[0] != NULL);
}

void
oqc_notice_view_show (OqcNoticeView *self, const OqcNotice *notice)
{
  gboolean wordy = strlen (notice->detail) + strlen (notice->caveats) > MOST_BRIEF;

  oqc_widget_set_style (self->words, "words", wordy ? "wordy" : NULL);
  oqc_widget_set_style (self, "notice", looks[notice->kind].style);
  oqc_image_set_icon (self->icon, looks[notice->kind].icon);
  oqc_label_set_plain (self->heading, notice->heading);
  oqc_label_set_or_hide (self->detail, notice->detail);
  show_caveats (self, notice->caveats);
  oqc_label_set_or_hide (self->advice, notice->advice);
}

static void
oqc_notice_view_class_init (OqcNoticeViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-notice-view.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcNoticeView, icon);
  gtk_widget_class_bind_template_child (widget_class, OqcNoticeView, heading);
  gtk_widget_class_bind_template_child (widget_class, OqcNoticeView, detail);
  gtk_widget_class_bind_template_child (widget_class, OqcNoticeView, words);
  gtk_widget_class_bind_template_child (widget_class, OqcNoticeView, caveats);
  gtk_widget_class_bind_template_child (widget_class, OqcNoticeView, advice);
}

static void
oqc_notice_view_init (OqcNoticeView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
