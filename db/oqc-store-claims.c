/* Which program is working on a lot, a try, a lab run or the sync. */

#include "db/oqc-store-private.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* A claim is the kernel's lock on one byte of an empty file, so it ends with its process. */
static struct flock
describe_lock (const char *id, short type)
{
  g_autofree char *digest = g_compute_checksum_for_string (G_CHECKSUM_SHA256, id, -1);

  digest[sizeof (off_t) * 2 - 1] = '\0';
  return (struct flock){
    .l_type = type,
    .l_whence = SEEK_SET,
    .l_start = g_ascii_strtoll (digest, NULL, 16),
    .l_len = 1,
  };
}

static int
set_lock (OqcStore *self, const char *id, short type)
{
  struct flock lock = describe_lock (id, type);

  return fcntl (self->claims_fd, F_OFD_SETLK, &lock);
}

gboolean
oqc_store_is_claimed (OqcStore *self, const char *id)
{
  struct flock lock = describe_lock (id, F_WRLCK);
  int file = open (self->claims_path, O_RDONLY | O_CLOEXEC);
  gboolean claimed = file >= 0 && fcntl (file, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;

  if (file >= 0)
    close (file);
  return claimed;
}

gboolean
oqc_store_claim (OqcStore *self, const char *id, GError **error)
{
  if (self->claims_fd < 0)
    self->claims_fd = open (self->claims_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (self->claims_fd >= 0 && set_lock (self, id, F_WRLCK) == 0)
    return TRUE;

  int cause = errno;

  if (self->claims_fd >= 0 && (cause == EAGAIN || cause == EACCES))
    g_set_error_literal (error, OQC_DB_ERROR, OQC_DB_ERROR_CLAIMED,
                         "another program is inspecting it; close that one first");
  else
    g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_FAILED,
                 "cannot write %s beside the database: %s; make that folder writable, or choose "
                 "another file with --db",
                 self->claims_path, g_strerror (cause));
  return FALSE;
}

void
oqc_store_release (OqcStore *self, const char *id)
{
  set_lock (self, id, F_UNLCK);
}
