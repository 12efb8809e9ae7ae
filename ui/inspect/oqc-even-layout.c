#include "ui/inspect/oqc-even-layout.h"

/* Upwards, so that the child never gets less than its minimum. */
static int
round_to_even (int width)
{
  return width > 0 ? width + width % 2 : width;
}

static GtkSizeRequestMode
get_request_mode (GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum, int *natural,
         int *minimum_baseline, int *natural_baseline)
{
  gtk_widget_measure (gtk_widget_get_first_child (widget), orientation,
                      orientation == GTK_ORIENTATION_VERTICAL ? round_to_even (for_size) : for_size,
                      minimum, natural, NULL, NULL);
}

static void
allocate (GtkWidget *widget, int width, int height, int baseline)
{
  gtk_widget_allocate (gtk_widget_get_first_child (widget), round_to_even (width), height, -1,
                       NULL);
}

GtkLayoutManager *
oqc_even_layout_new (void)
{
  return gtk_custom_layout_new (get_request_mode, measure, allocate);
}
