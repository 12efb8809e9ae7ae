#include "ui/frame/oqc-exit-guard.h"

#include <stdlib.h>
#include <unistd.h>

static struct
{
  OqcExitFunc func;
  gpointer data;
  pid_t process;
  GThread *thread;
} guard;

void
oqc_exit_guard_set (OqcExitFunc func, gpointer data)
{
  guard.func = func;
  guard.data = data;
  guard.process = getpid ();
  guard.thread = g_thread_self ();
}

/* GDK answers a lost display with _exit(), which skips atexit() handlers. Xlib has a hook before
 * that, but Wayland has none; so the program's own _exit() takes the place of the C library's. */
__attribute__ ((visibility ("default"))) void
_exit (int status)
{
  /* A forked child that cannot exec also ends here, and has no worker to wait for. */
  if (guard.func != NULL && getpid () == guard.process && g_thread_self () == guard.thread)
    {
      OqcExitFunc func = guard.func;

      guard.func = NULL;
      status = func (guard.data);
    }
  _Exit (status);
}
