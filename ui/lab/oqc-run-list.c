#include "ui/lab/oqc-run-list.h"

#include "app/model/lab/oqc-lab-words.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-review-kit.h"

const char *
oqc_run_list_get_id (GtkListBoxRow *row)
{
  return g_object_get_data (G_OBJECT (row), "run");
}

void
oqc_run_list_add_progress (GtkBox *box, double fraction)
{
  GtkWidget *bar = g_object_new (GTK_TYPE_PROGRESS_BAR, "fraction", CLAMP (fraction, 0, 1),
                                 "valign", GTK_ALIGN_CENTER, "hexpand", TRUE, NULL);

  oqc_widget_set_accessible_name (bar, _ ("Progress"));
  gtk_box_append (box, bar);
}

static void
add_line (GtkBox *box, const char *text, const char *style)
{
  g_object_set (oqc_kit_add_text (box, text, style), "wrap", FALSE, "ellipsize",
                PANGO_ELLIPSIZE_END, NULL);
}

static void
fill_row (GtkListBoxRow *row, const OqcLabSummary *run)
{
  OqcWord state = oqc_lab_words_state (run);
  gboolean has_progress = run->state < OQC_LAB_ENDED && run->planned_s > 0;
  int percent = has_progress ? (int) CLAMP (100 * run->exposure_s / run->planned_s, 0, 100) : 0;
  g_autofree char *share = has_progress ? g_strdup_printf ("%d %%", percent) : NULL;
  g_autofree char *name = g_strjoin (", ", run->name, state.text, share, NULL);

  if (g_strcmp0 (name, g_object_get_data (G_OBJECT (row), "shown")) == 0)
    return;

  GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_VERTICAL, 0));
  GtkBox *head = oqc_kit_add_row (box, NULL);

  add_line (head, run->name, "value");
  oqc_kit_add_word (head, state);
  if (run->title != NULL)
    add_line (box, oqc_translate (run->title), "remark");

  GtkBox *part = oqc_kit_add_row (box, "small");

  add_line (part, run->part, "dim-label");
  if (run->simulated)
    g_object_set (oqc_kit_add_text (part, _ ("Simulated"), "simulated"), "wrap", FALSE, "hexpand",
                  FALSE, NULL);
  if (has_progress)
    {
      GtkBox *foot = oqc_kit_add_row (box, "small");

      oqc_run_list_add_progress (foot, percent / 100.0);
      gtk_box_append (foot, gtk_label_new (share));
    }
  gtk_list_box_row_set_child (row, GTK_WIDGET (box));
  oqc_widget_set_accessible_name (row, name);
  g_object_set_data_full (G_OBJECT (row), "shown", g_steal_pointer (&name), g_free);
}

void
oqc_run_list_update (GtkListBox *list, const GPtrArray *runs)
{
  GtkListBoxRow *row = NULL;
  int first_open = -1;

  for (int i = 0; i < (int) runs->len; i++)
    {
      const OqcLabSummary *run = runs->pdata[i];

      row = gtk_list_box_get_row_at_index (list, i);
      if (row == NULL || !g_str_equal (oqc_run_list_get_id (row), run->id))
        {
          row = GTK_LIST_BOX_ROW (gtk_list_box_row_new ());
          g_object_set_data_full (G_OBJECT (row), "run", g_strdup (run->id), g_free);
          gtk_list_box_insert (list, GTK_WIDGET (row), i);
        }
      fill_row (row, run);
      if (first_open < 0 && run->state < OQC_LAB_ENDED)
        first_open = i;
    }
  while ((row = gtk_list_box_get_row_at_index (list, (int) runs->len)) != NULL)
    gtk_list_box_remove (list, GTK_WIDGET (row));
  if (gtk_list_box_get_selected_row (list) == NULL)
    gtk_list_box_select_row (list, gtk_list_box_get_row_at_index (list, MAX (first_open, 0)));
}
