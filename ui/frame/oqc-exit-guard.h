/* A last word before GTK ends the program because the display server has gone. */
#pragma once

#include <glib.h>

/* Neither GTK nor the main context may be used in it. Returns: the exit status. */
typedef int (*OqcExitFunc) (gpointer data);

/* Call it on the thread that runs GTK. A NULL @func takes the guard away. */
void oqc_exit_guard_set (OqcExitFunc func, gpointer data);
