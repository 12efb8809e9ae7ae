/* Runs the user's command. */
#pragma once

#include <glib.h>

/* Waits for @command, and passes SIGINT, SIGTERM and SIGHUP on to it. From then on those signals no
 * longer end this process. With @obey_permissions, file permissions bind the child even as root.
 * @out_status is as a shell gives it: 128 plus the signal for a child that was killed. */
gboolean oqc_bench_run_child (char **command, char **environment, gboolean obey_permissions,
                              int *out_status, GError **error);
