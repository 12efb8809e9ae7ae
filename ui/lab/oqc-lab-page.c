#include "ui/lab/oqc-lab-page.h"

#include "app/model/lab/oqc-lab-board.h"
#include "ui/lab/oqc-run-list.h"
#include "ui/lab/oqc-run-screen.h"
#include "ui/oqc-widgets.h"

#define POLL_MS 1000

struct _OqcLabPage
{
  AdwBin parent_instance;
  OqcStationModel *station;
  OqcQuery *runs;
  OqcReviewView *screen; /* from the first run on */
  guint timer;

  GtkBox *parts;
  GtkBox *board;
  GtkListBox *list;
  GtkWidget *empty;
  GtkLabel *problem;
};

G_DEFINE_FINAL_TYPE (OqcLabPage, oqc_lab_page, ADW_TYPE_BIN)

static void
on_row_selected (OqcLabPage *self, GtkListBoxRow *row)
{
  if (row == NULL)
    return;

  gboolean is_first = self->screen == NULL;

  if (is_first)
    self->screen = oqc_run_screen_new (self->station);
  oqc_run_screen_choose (self->screen, oqc_run_list_get_id (row));
  if (is_first)
    gtk_box_append (self->board, GTK_WIDGET (self->screen));
}

static gboolean
oqc_lab_page_grab_focus (GtkWidget *widget)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row (OQC_LAB_PAGE (widget)->list);

  return row != NULL && gtk_widget_grab_focus (GTK_WIDGET (row));
}

static void
on_runs_changed (OqcLabPage *self)
{
  const GPtrArray *runs = oqc_query_get_answer (self->runs);
  gboolean was_shown = gtk_widget_get_visible (GTK_WIDGET (self->board));

  if (oqc_query_is_busy (self->runs))
    return;
  if (runs == NULL)
    oqc_label_set_plain (self->problem, oqc_query_get_problem (self->runs));
  else
    oqc_run_list_update (self->list, runs);
  oqc_box_show_only (self->parts, runs == NULL     ? GTK_WIDGET (self->problem)
                                  : runs->len == 0 ? self->empty
                                                   : GTK_WIDGET (self->board));
  if (!was_shown && gtk_widget_get_mapped (GTK_WIDGET (self->board)))
    gtk_widget_grab_focus (GTK_WIDGET (self));
}

static gboolean
poll_records (gpointer data)
{
  OqcLabPage *self = data;

  if (!oqc_query_is_busy (self->runs))
    oqc_query_run (self->runs, NULL);
  if (self->screen != NULL)
    oqc_run_screen_poll (self->screen);
  return G_SOURCE_CONTINUE;
}

void
oqc_lab_page_watch (OqcLabPage *self, OqcStationModel *station)
{
  self->station = station;
  self->runs =
      oqc_query_new (oqc_station_model_get_options (station)->db_path, &oqc_lab_runs_query);
  oqc_widget_watch (self, self->runs, "changed", G_CALLBACK (on_runs_changed));
}

static void
oqc_lab_page_map (GtkWidget *widget)
{
  OqcLabPage *self = OQC_LAB_PAGE (widget);

  GTK_WIDGET_CLASS (oqc_lab_page_parent_class)->map (widget);
  poll_records (self);
  self->timer = g_timeout_add (POLL_MS, poll_records, self);
}

static void
oqc_lab_page_unmap (GtkWidget *widget)
{
  g_clear_handle_id (&OQC_LAB_PAGE (widget)->timer, g_source_remove);
  GTK_WIDGET_CLASS (oqc_lab_page_parent_class)->unmap (widget);
}

static void
oqc_lab_page_dispose (GObject *object)
{
  OqcLabPage *self = OQC_LAB_PAGE (object);

  /* A query that is still running outlives the page. */
  if (self->runs != NULL)
    g_signal_handlers_disconnect_by_data (self->runs, self);
  g_clear_object (&self->runs);
  G_OBJECT_CLASS (oqc_lab_page_parent_class)->dispose (object);
}

static void
oqc_lab_page_class_init (OqcLabPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oqc_lab_page_dispose;
  widget_class->map = oqc_lab_page_map;
  widget_class->unmap = oqc_lab_page_unmap;
  widget_class->grab_focus = oqc_lab_page_grab_focus;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/lab/oqc-lab-page.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLabPage, parts);
  gtk_widget_class_bind_template_child (widget_class, OqcLabPage, board);
  gtk_widget_class_bind_template_child (widget_class, OqcLabPage, list);
  gtk_widget_class_bind_template_child (widget_class, OqcLabPage, empty);
  gtk_widget_class_bind_template_child (widget_class, OqcLabPage, problem);
  gtk_widget_class_bind_template_callback (widget_class, on_row_selected);
}

static void
oqc_lab_page_init (OqcLabPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
