#include "ui/oqc-limit-bar.h"

#include <math.h>

#define MARGIN 0.15  /* of the width, beyond each limit */
#define MARK_SIZE 12 /* pixels */

struct _OqcLimitBar
{
  GtkWidget parent_instance;
  GtkWidget *band, *mark;
  double band_start, band_end, position; /* as shares of the width */
};

G_DEFINE_FINAL_TYPE (OqcLimitBar, oqc_limit_bar, GTK_TYPE_WIDGET)

void
oqc_limit_bar_set (OqcLimitBar *self, double value, double min, double max)
{
  double low = isnan (min) ? 0 : min;
  /* With no upper limit the band runs to the end, which stands for three times the lower. */
  double high = isnan (max) ? 3 * min : max;
  double position;

  self->band_start = isnan (min) ? 0 : MARGIN;
  self->band_end = isnan (max) ? 1 : 1 - MARGIN;
  position = self->band_start + (value - low) / (high - low) * (self->band_end - self->band_start);
  self->position = isnan (position) ? 0 : CLAMP (position, 0, 1);
  gtk_widget_set_visible (self->mark, !isnan (position));
  gtk_widget_queue_allocate (GTK_WIDGET (self));
}

static void
place (GtkWidget *part, int x, int y, int width, int height)
{
  /* GTK insists that a widget is measured before it is placed. */
  gtk_widget_measure (part, GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
  gtk_widget_size_allocate (part, &(GtkAllocation){ x, y, width, height }, -1);
}

static void
oqc_limit_bar_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  OqcLimitBar *self = OQC_LIMIT_BAR (widget);

  place (self->band, width * self->band_start, 0, width * (self->band_end - self->band_start),
         height);
  place (self->mark, (width - MARK_SIZE) * self->position, (height - MARK_SIZE) / 2, MARK_SIZE,
         MARK_SIZE);
}

static void
oqc_limit_bar_dispose (GObject *object)
{
  OqcLimitBar *self = OQC_LIMIT_BAR (object);

  g_clear_pointer (&self->band, gtk_widget_unparent);
  g_clear_pointer (&self->mark, gtk_widget_unparent);
  G_OBJECT_CLASS (oqc_limit_bar_parent_class)->dispose (object);
}

static GtkWidget *
add_part (OqcLimitBar *self, const char *css_name)
{
  GtkWidget *part = g_object_new (ADW_TYPE_BIN, "css-name", css_name, NULL);

  gtk_widget_set_parent (part, GTK_WIDGET (self));
  return part;
}

static void
oqc_limit_bar_class_init (OqcLimitBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oqc_limit_bar_dispose;
  widget_class->size_allocate = oqc_limit_bar_size_allocate;
  gtk_widget_class_set_css_name (widget_class, "limitbar");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_PRESENTATION);
}

static void
oqc_limit_bar_init (OqcLimitBar *self)
{
  self->band = add_part (self, "band");
  self->mark = add_part (self, "mark");
}
