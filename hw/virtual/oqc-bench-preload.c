/* Preloaded into the bench's child, ahead of umockdev, so that a mock serial port resolves to its
 * own name as a real one does. umockdev's realpath() follows the port's link out to /dev/pts and
 * then overruns its buffer, and libserialport calls it since 0.1.2. */
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PORT_PREFIX "/dev/tty"

/* What a fortified caller's realpath() becomes. */
char *checked_realpath (const char *path, char *resolved, size_t size) __asm__("__realpath_chk");

static bool
is_mock_port (const char *path)
{
  const char *root = getenv ("UMOCKDEV_DIR");
  char node[PATH_MAX];

  return root != NULL && path != NULL && strncmp (path, PORT_PREFIX, strlen (PORT_PREFIX)) == 0
         && snprintf (node, sizeof node, "%s%s", root, path) < (int) sizeof node
         && access (node, F_OK) == 0;
}

char *
realpath (const char *name, char *resolved)
{
  char *(*next) (const char *, char *) = dlsym (RTLD_NEXT, "realpath");

  if (!is_mock_port (name))
    return next (name, resolved);
  return resolved != NULL ? memcpy (resolved, name, strlen (name) + 1) : strdup (name);
}

char *
checked_realpath (const char *path, char *resolved, size_t size)
{
  if (size < PATH_MAX)
    abort ();
  return realpath (path, resolved);
}
