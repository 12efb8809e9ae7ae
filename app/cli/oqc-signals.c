#include "app/cli/oqc-signals.h"

#include <signal.h>

static sigset_t caught;
static GCancellable *cancellable;

/* A thread of its own takes the signals, so that none interrupts a USB transfer. */
static gpointer
wait_for_signal (gpointer unused)
{
  int number = 0;

  sigwait (&caught, &number);
  g_cancellable_cancel (cancellable);
  return NULL;
}

GCancellable *
oqc_signals_catch (void)
{
  if (cancellable != NULL)
    return cancellable;
  cancellable = g_cancellable_new ();
  sigemptyset (&caught);
  sigaddset (&caught, SIGINT);
  sigaddset (&caught, SIGTERM);
  sigaddset (&caught, SIGHUP);
  sigaddset (&caught, SIGQUIT);
  pthread_sigmask (SIG_BLOCK, &caught, NULL);
  signal (SIGTSTP, SIG_IGN);
  g_thread_unref (g_thread_new ("signals", wait_for_signal, NULL));
  return cancellable;
}
