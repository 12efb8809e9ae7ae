/* Preloaded into the bench's child, ahead of umockdev, to keep it from two of its crashes. */
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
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

/* A mock serial port resolves to its own name, as a real one does. umockdev follows its link out to
 * /dev/pts and then overruns its buffer, and libserialport calls this since 0.1.2. */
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

/* umockdev gives up one of its 50 descriptors for each device that is not there, and then aborts.
 * With no sound card, ALSA tries 64. */
static int
open_if_there (const char *function, const char *path, int flags, mode_t mode)
{
  int (*next) (const char *, int, ...) = dlsym (RTLD_NEXT, function);

  if (path != NULL && strncmp (path, "/dev/", strlen ("/dev/")) == 0 && !(flags & O_CREAT)
      && access (path, F_OK) != 0 && errno == ENOENT)
    return -1;
  return next (path, flags, mode);
}

/* Under names of their own, as the headers turn open() into any of these. */
#define WRAP_OPEN(name)                                                                            \
  int wrapped_##name (const char *path, int flags, ...) __asm__(#name);                            \
  int wrapped_##name (const char *path, int flags, ...)                                            \
  {                                                                                                \
    va_list rest;                                                                                  \
    mode_t mode = 0;                                                                               \
                                                                                                   \
    va_start (rest, flags);                                                                        \
    if ((flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE)                                     \
      mode = va_arg (rest, mode_t);                                                                \
    va_end (rest);                                                                                 \
    return open_if_there (#name, path, flags, mode);                                               \
  }

WRAP_OPEN (open)
WRAP_OPEN (open64)
WRAP_OPEN (__open_2)
WRAP_OPEN (__open64_2)
