#include "ui/bench/oqc-check-pane.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/bench/oqc-fact-row.h"
#include "ui/oqc-widgets.h"

struct _OqcCheckPane
{
  GtkBox parent_instance;
  OqcStationModel *station;
  OqcBenchModel *bench;

  GtkDropDown *part;
  GtkWidget *check_button;
  GtkLabel *summary;
  GtkBox *checks;
};

G_DEFINE_FINAL_TYPE (OqcCheckPane, oqc_check_pane, GTK_TYPE_BOX)

static void
on_check (OqcCheckPane *self)
{
  oqc_bench_model_check (self->bench, oqc_drop_down_get_text (self->part));
}

/* Returns: how many of @checks have @status. */
static guint
list_checks (OqcCheckPane *self, const GPtrArray *checks, OqcCheckStatus status, OqcFactKind kind,
             const char *word)
{
  guint count = 0;

  for (guint i = 0; checks != NULL && i < checks->len; i++)
    {
      const OqcCheck *check = checks->pdata[i];
      g_autofree char *detail = oqc_wording_capitalize (oqc_translate (check->detail));

      if (check->status != status)
        continue;
      oqc_fact_row_append (self->checks, kind, oqc_translate (check->title), detail, word);
      count++;
    }
  return count;
}

static void
update (OqcCheckPane *self)
{
  const GPtrArray *checks = oqc_bench_model_get_checks (self->bench);
  gboolean can_start =
      !oqc_bench_model_is_live (self->bench) && oqc_drop_down_get_text (self->part) != NULL;
  const char *summary = NULL;
  guint n_failed;

  gtk_widget_set_sensitive (GTK_WIDGET (self->part), can_start);
  gtk_widget_set_sensitive (self->check_button, can_start);
  oqc_box_truncate (self->checks, 0);
  n_failed = list_checks (self, checks, OQC_CHECK_FAILED, OQC_FACT_BAD, _ ("To mend"));
  list_checks (self, checks, OQC_CHECK_NOT_DONE, OQC_FACT_PLAIN, _ ("Not done"));
  list_checks (self, checks, OQC_CHECK_PASSED, OQC_FACT_GOOD, _ ("Good"));

  if (oqc_bench_model_get_activity (self->bench) == OQC_BENCH_CHECKING)
    summary = _ ("Checking, wire by wire…");
  else if (checks != NULL)
    summary = n_failed == 0 ? _ ("The fixture is ready.")
                            : _ ("The fixture is NOT ready: mend that, and check again.");
  else if (oqc_drop_down_get_text (self->part) == NULL)
    summary = _ ("Choose a fixture first.");
  oqc_label_set_or_hide (self->summary, summary);
}

static void
on_station_changed (OqcCheckPane *self)
{
  oqc_drop_down_offer (self->part, oqc_station_model_get_parts (self->station), NULL);
  update (self);
}

void
oqc_check_pane_watch (OqcCheckPane *self, OqcStationModel *station)
{
  self->station = station;
  self->bench = oqc_station_model_get_bench (station);
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, self->bench, "changed", G_CALLBACK (update));
}

static void
oqc_check_pane_class_init (OqcCheckPaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-check-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCheckPane, part);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckPane, check_button);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckPane, summary);
  gtk_widget_class_bind_template_child (widget_class, OqcCheckPane, checks);
  gtk_widget_class_bind_template_callback (widget_class, on_check);
}

static void
oqc_check_pane_init (OqcCheckPane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
