/* Loaded into a window's program with LD_PRELOAD. It tells the pipe $OQC_PROBE what happens:
 *
 *   painted   the first frame is on the screen
 *   ready     so is the first in which a text field has the focus
 *   250       a wait of so many milliseconds is over
 *
 * It ends at once each wait of under half a second: the pedals' bounce, and the time to look. */
#include <dlfcn.h>
#include <fcntl.h>
#include <gtk/gtk.h>
#include <unistd.h>

#define LONGEST_CUT_MS 500

typedef struct
{
  GSourceOnceFunc func;
  gpointer data;
  guint interval_ms;
} Wait;

static void
tell (const char *news)
{
  static int pipe_fd = -1;
  g_autofree char *line = g_strconcat (news, "\n", NULL);

  if (pipe_fd < 0)
    pipe_fd = open (g_getenv ("OQC_PROBE"), O_WRONLY | O_CLOEXEC);
  if (write (pipe_fd, line, strlen (line)) < 0)
    g_error ("cannot write to $OQC_PROBE");
}

static gboolean
end_wait (gpointer data)
{
  const Wait *wait = data;
  g_autofree char *news = g_strdup_printf ("%u", wait->interval_ms);

  wait->func (wait->data);
  if (wait->interval_ms < LONGEST_CUT_MS)
    tell (news);
  return G_SOURCE_REMOVE;
}

guint
g_timeout_add_once (guint interval, GSourceOnceFunc function, gpointer data)
{
  return g_timeout_add_full (G_PRIORITY_DEFAULT, interval < LONGEST_CUT_MS ? 0 : interval, end_wait,
                             g_memdup2 (&(Wait){ function, data, interval }, sizeof (Wait)),
                             g_free);
}

static void
on_painted (GdkFrameClock *clock, GtkWindow *window)
{
  static guint n_frames;

  if (n_frames++ == 0)
    tell ("painted");
  if (GTK_IS_EDITABLE (gtk_window_get_focus (window)))
    {
      tell ("ready");
      g_signal_handlers_disconnect_by_func (clock, on_painted, window);
    }
}

void
gtk_window_present (GtkWindow *window)
{
  void (*present) (GtkWindow * window);

  *(gpointer *) &present = dlsym (RTLD_NEXT, "gtk_window_present");
  present (window);
  g_signal_connect_after (gtk_widget_get_frame_clock (GTK_WIDGET (window)), "after-paint",
                          G_CALLBACK (on_painted), window);
}
