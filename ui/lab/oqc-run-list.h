/* The rows of the list of runs. */
#pragma once

#include <gtk/gtk.h>

/* @runs is a list of OqcLabSummary. A run keeps its row, and with it the selection and the focus.
 * With none selected, it selects the newest that has not ended, or else the newest. */
void oqc_run_list_update (GtkListBox *list, const GPtrArray *runs);
/* Returns: (transfer none): the id of the row's run. */
const char *oqc_run_list_get_id (GtkListBoxRow *row);

/* @fraction is from 0 to 1. */
void oqc_run_list_add_progress (GtkBox *box, double fraction);
