#include "hw/virtual/oqc-bench-child.h"

#include <errno.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/prctl.h>
#include <sys/wait.h>

static atomic_int child_pid;
static atomic_int early_signal; /* one that came before the child's pid was known */

static void
pass_signal_on (int number, siginfo_t *info, void *context)
{
  int saved_errno = errno;
  pid_t pid = child_pid;

  /* The terminal sends Ctrl+C to the child as well, which must not get it twice. */
  if (pid == 0)
    early_signal = number;
  else if (number != SIGINT || info->si_code != SI_KERNEL)
    kill (pid, number);
  errno = saved_errno;
}

/* Always passed to GLib, which without a set-up function does not tell why a spawn failed. */
static void
set_up_child (gpointer obey_permissions)
{
  /* For anyone but root this fails, and is not needed. */
  if (*(gboolean *) obey_permissions)
    prctl (PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0);
}

gboolean
oqc_bench_run_child (char **command, char **environment, gboolean obey_permissions, int *out_status,
                     GError **error)
{
  struct sigaction action = { .sa_sigaction = pass_signal_on, .sa_flags = SA_SIGINFO | SA_RESTART };
  siginfo_t end = { 0 };
  GPid pid;

  sigaction (SIGINT, &action, NULL);
  sigaction (SIGTERM, &action, NULL);
  sigaction (SIGHUP, &action, NULL);
  if (!g_spawn_async (NULL, command, environment,
                      G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_CHILD_INHERITS_STDIN
                          | G_SPAWN_LEAVE_DESCRIPTORS_OPEN,
                      set_up_child, &obey_permissions, &pid, error))
    return FALSE;

  child_pid = pid;
  if (early_signal != 0)
    kill (pid, early_signal);
  /* The child is reaped only once no signal can be sent to its pid, which may then be reused. */
  while (waitid (P_PID, pid, &end, WEXITED | WNOWAIT) < 0 && errno == EINTR)
    continue;
  child_pid = 0;
  waitpid (pid, NULL, 0);

  *out_status = end.si_code == CLD_EXITED ? end.si_status : 128 + end.si_status;
  return TRUE;
}
