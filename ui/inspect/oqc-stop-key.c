#include "ui/inspect/oqc-stop-key.h"

#include <gtk/gtk.h>

static gboolean
on_event (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  GdkEvent *event = g_value_peek_pointer (&values[1]);
  g_autoptr (OqcStationModel) station = g_weak_ref_get (data);

  if (station != NULL && gdk_event_get_event_type (event) == GDK_KEY_PRESS
      && gdk_key_event_get_keyval (event) == GDK_KEY_Escape)
    {
      oqc_unit_model_stop (oqc_station_model_get_unit (station));
      oqc_bench_model_stop (oqc_station_model_get_bench (station));
    }
  return TRUE;
}

void
oqc_stop_key_install (OqcStationModel *station)
{
  static GWeakRef watched;
  static gulong hook;

  g_weak_ref_set (&watched, station);
  if (hook != 0)
    return;
  /* A controller on the window would miss the keys of a dialog, and of a menu that has a grab. */
  g_type_class_unref (g_type_class_ref (GDK_TYPE_SURFACE));
  hook = g_signal_add_emission_hook (g_signal_lookup ("event", GDK_TYPE_SURFACE), 0, on_event,
                                     &watched, NULL);
}
