#include "ui/inspect/oqc-lot-progress.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/inspect/oqc-tally-row.h"
#include "ui/oqc-widgets.h"

struct _OqcLotProgress
{
  GtkBox parent_instance;
  GtkLabel *title;
  GtkLabel *verdict;
  GtkBox *rows;
};

G_DEFINE_FINAL_TYPE (OqcLotProgress, oqc_lot_progress, GTK_TYPE_BOX)

void
oqc_lot_progress_show (OqcLotProgress *self, const OqcLot *lot)
{
  static const char *const words[] = {
    [OQC_VERDICT_OPEN] = N_ ("Open"),
    [OQC_VERDICT_ACCEPTED] = N_ ("Accepted"),
    [OQC_VERDICT_REJECTED] = N_ ("Rejected"),
  };
  g_autofree char *doubt = oqc_wording_plan_doubt (lot->tallies);

  oqc_label_printf (self->title,
                    doubt != NULL ? _ ("Lot of %u · unverified plan") : _ ("Lot of %u"), lot->size);
  gtk_label_set_text (self->verdict, _ (words[lot->verdict]));
  oqc_widget_set_style (self->verdict, "tag", oqc_verdict_to_string (lot->verdict));
  for (guint i = 0; i < lot->tallies->len; i++)
    oqc_tally_row_show (oqc_box_ensure_child (self->rows, i, OQC_TYPE_TALLY_ROW),
                        &g_array_index (lot->tallies, OqcTally, i));
  oqc_box_truncate (self->rows, lot->tallies->len);
}

static void
oqc_lot_progress_class_init (OqcLotProgressClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_TALLY_ROW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-lot-progress.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLotProgress, title);
  gtk_widget_class_bind_template_child (widget_class, OqcLotProgress, verdict);
  gtk_widget_class_bind_template_child (widget_class, OqcLotProgress, rows);
}

static void
oqc_lot_progress_init (OqcLotProgress *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
