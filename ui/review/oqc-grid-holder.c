#include "ui/review/oqc-grid-holder.h"

#include <adwaita.h>

/* In pixels: so wide that nothing wraps. */
#define ENDLESS_WIDTH 100000

static GtkSizeRequestMode
get_request_mode (GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum, int *natural,
         int *minimum_baseline, int *natural_baseline)
{
  int width = for_size >= 0 ? for_size : ENDLESS_WIDTH;

  /* A grid's width does not depend on its height. */
  gtk_widget_measure (gtk_widget_get_first_child (widget), orientation,
                      orientation == GTK_ORIENTATION_VERTICAL ? width : -1, minimum, natural, NULL,
                      NULL);
}

static void
allocate (GtkWidget *widget, int width, int height, int baseline)
{
  gtk_widget_allocate (gtk_widget_get_first_child (widget), width, height, -1, NULL);
}

GtkWidget *
oqc_grid_holder_new (GtkWidget *grid)
{
  GtkWidget *holder = g_object_new (ADW_TYPE_BIN, "child", grid, NULL);

  gtk_widget_set_layout_manager (holder,
                                 gtk_custom_layout_new (get_request_mode, measure, allocate));
  return holder;
}
