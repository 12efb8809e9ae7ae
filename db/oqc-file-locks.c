/* Takes each of SQLite's locks as a lock of an open file description, which other programs see just
 * the same. SQLite counts on one owner for the whole process, so one descriptor holds all the locks
 * of a file. */
#include "db/oqc-file-locks.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct
{
  dev_t device;
  ino_t inode;
  int fd;
} Holder;

static GMutex mutex;
static GArray *holders;

/* Returns: the index of the holder for the file of @fd, which is @fd if it had none; or -1. */
static int
find_holder (int fd)
{
  struct stat file;

  if (fstat (fd, &file) != 0)
    return -1;
  for (guint i = 0; i < holders->len; i++)
    if (g_array_index (holders, Holder, i).device == file.st_dev
        && g_array_index (holders, Holder, i).inode == file.st_ino)
      return (int) i;
  g_array_append_vals (holders, &(Holder){ file.st_dev, file.st_ino, fd }, 1);
  return (int) holders->len - 1;
}

static int
lock_through_holder (int fd, int command, struct flock *lock)
{
  g_mutex_lock (&mutex);

  int index = find_holder (fd);

  lock->l_pid = 0;

  int result = index < 0 ? -1 : fcntl (g_array_index (holders, Holder, index).fd, command, lock);
  int cause = errno;

  g_mutex_unlock (&mutex);
  errno = cause;
  return result;
}

/* On Linux, SQLite passes a third argument with every command. */
static int
control_file (int fd, int command, ...)
{
  va_list arguments;

  va_start (arguments, command);

  void *argument = va_arg (arguments, void *);

  va_end (arguments);
  if (command == F_SETLK || command == F_GETLK)
    return lock_through_holder (fd, command == F_SETLK ? F_OFD_SETLK : F_OFD_GETLK, argument);
  return fcntl (fd, command, argument);
}

/* As under POSIX, closing any descriptor of a file ends all the locks on it. */
static int
close_file (int fd)
{
  g_mutex_lock (&mutex);

  int index = find_holder (fd);

  if (index >= 0)
    {
      fcntl (g_array_index (holders, Holder, index).fd, F_OFD_SETLK,
             &(struct flock){ .l_type = F_UNLCK, .l_whence = SEEK_SET });
      g_array_remove_index_fast (holders, index);
    }
  g_mutex_unlock (&mutex);
  return close (fd);
}

static gpointer
install (gpointer unused)
{
  sqlite3_vfs *system = sqlite3_vfs_find ("unix");

  holders = g_array_new (FALSE, FALSE, sizeof (Holder));
  if (system != NULL && system->iVersion >= 3 && system->xSetSystemCall != NULL
      && system->xSetSystemCall (system, "close", (sqlite3_syscall_ptr) close_file) == SQLITE_OK)
    system->xSetSystemCall (system, "fcntl", (sqlite3_syscall_ptr) control_file);
  return NULL;
}

void
oqc_file_locks_secure (void)
{
  static GOnce once = G_ONCE_INIT;

  g_once (&once, install, NULL);
}
