#include "ui/inspect/oqc-tally-row.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"

#include <adwaita.h>

#define MOST_PIPS 11

struct _OqcTallyRow
{
  GtkBox parent_instance;
  GtkLabel *title;
  GtkLabel *defectives;
  GtkLabel *inspected;
  GtkLabel *plan;
  GtkBox *pips;
  GtkProgressBar *bar;
};

G_DEFINE_FINAL_TYPE (OqcTallyRow, oqc_tally_row, GTK_TYPE_BOX)

void
oqc_tally_row_show (OqcTallyRow *self, const OqcTally *tally)
{
  const OqcPlan *plan = &tally->plan;
  guint n_pips = plan->reject > 1 && plan->reject <= MOST_PIPS ? plan->reject : 0;
  g_autofree char *title = oqc_wording_capitalize (oqc_translate (tally->name));
  g_autofree char *terms = oqc_wording_tally_plan (tally);
  g_autofree char *bar_name =
      g_strdup_printf (_ ("Progress of the %s sample"), oqc_translate (tally->name));

  oqc_label_set_plain (self->title, title);
  oqc_label_printf (self->defectives, _ ("%u defective"), tally->defectives);
  oqc_label_printf (self->inspected, _ ("%u of %u inspected"), tally->inspected, plan->sample_size);
  oqc_label_set_plain (self->plan, terms);
  for (guint i = 0; i < n_pips; i++)
    oqc_widget_set_style (oqc_box_ensure_child (self->pips, i, ADW_TYPE_BIN), "pip",
                          i < tally->defectives ? "used" : NULL);
  oqc_box_truncate (self->pips, n_pips);
  gtk_progress_bar_set_fraction (self->bar, (double) tally->inspected / MAX (plan->sample_size, 1));
  oqc_widget_set_accessible_name (self->bar, bar_name);
  oqc_widget_set_style (self, oqc_verdict_to_string (oqc_tally_get_verdict (tally)),
                        tally->defectives > 0 ? "has-defects" : NULL);
}

static void
oqc_tally_row_class_init (OqcTallyRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-tally-row.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcTallyRow, title);
  gtk_widget_class_bind_template_child (widget_class, OqcTallyRow, defectives);
  gtk_widget_class_bind_template_child (widget_class, OqcTallyRow, inspected);
  gtk_widget_class_bind_template_child (widget_class, OqcTallyRow, plan);
  gtk_widget_class_bind_template_child (widget_class, OqcTallyRow, pips);
  gtk_widget_class_bind_template_child (widget_class, OqcTallyRow, bar);
}

static void
oqc_tally_row_init (OqcTallyRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
