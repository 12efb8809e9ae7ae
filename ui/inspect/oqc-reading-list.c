#include "ui/inspect/oqc-reading-list.h"

#include "app/model/oqc-wording.h"
#include "ui/oqc-reading-row.h"
#include "ui/oqc-widgets.h"

/* How many readings the smallest screen has room for. */
#define MOST_ROOMY 7
#define MOST_ON_TWO_LINES 11

struct _OqcReadingList
{
  GtkBox parent_instance;
  GtkScrolledWindow *scroller;
  GtkBox *rows;
};

G_DEFINE_FINAL_TYPE (OqcReadingList, oqc_reading_list, GTK_TYPE_BOX)

static guint
count_readings (const GPtrArray *steps)
{
  guint count = 0;

  for (guint i = 0; i < steps->len; i++)
    count += !oqc_unit_model_is_visual (g_ptr_array_index (steps, i));
  return count;
}

/* Shows the @bad readings, or the others, from @row on. Returns: the row after them. */
static guint
show_rows (OqcReadingList *self, OqcUnitModel *unit, gboolean bad, guint row)
{
  const GPtrArray *steps = oqc_unit_model_get_lot (unit)->profile->steps;
  gboolean one_line = count_readings (steps) > MOST_ON_TWO_LINES;

  for (guint i = 0; i < steps->len; i++)
    {
      const OqcStep *step = g_ptr_array_index (steps, i);
      const OqcStepResult *result = oqc_unit_model_get_result (unit, i);
      gboolean waived = oqc_wording_find_waiver (oqc_unit_model_get_lot (unit), step->name) != NULL
                        && (result == NULL || result->status == OQC_STATUS_NOT_TESTED);
      gboolean is_bad =
          result != NULL
          && (result->status == OQC_STATUS_FAIL || result->status == OQC_STATUS_ERROR);

      if (!oqc_unit_model_is_visual (step) && is_bad == bad)
        oqc_reading_row_show (oqc_box_ensure_child (self->rows, row++, OQC_TYPE_READING_ROW), step,
                              result, waived, one_line);
    }
  return row;
}

void
oqc_reading_list_show (OqcReadingList *self, OqcUnitModel *unit)
{
  /* The bad ones come first, so that no list is long enough to hide them. */
  guint n_bad = show_rows (self, unit, TRUE, 0);
  guint n_rows = show_rows (self, unit, FALSE, n_bad);

  oqc_box_truncate (self->rows, n_rows);
  oqc_widget_set_style (self->rows, n_rows > MOST_ROOMY ? "snug" : NULL,
                        n_rows > MOST_ON_TWO_LINES ? "one-line" : NULL);
  if (n_bad > 0)
    gtk_adjustment_set_value (gtk_scrolled_window_get_vadjustment (self->scroller), 0);
}

static void
oqc_reading_list_class_init (OqcReadingListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_READING_ROW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-reading-list.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcReadingList, scroller);
  gtk_widget_class_bind_template_child (widget_class, OqcReadingList, rows);
}

static void
oqc_reading_list_init (OqcReadingList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
