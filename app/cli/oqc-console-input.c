#include "app/cli/oqc-console-input.h"

#include "app/lab/oqc-console.h"
#include "app/oqc-app-error.h"

#include <errno.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MOMENT_MS 100
#define BYTE_ORDER_MARK "\uFEFF"
/* What is kept of an endless line: enough for the console to refuse it. */
#define MOST_KEPT ((gsize) 2 * OQC_CONSOLE_LONGEST_LINE)
/* And after how much of it the input is given up. */
#define ENDLESS_MIB 16

struct _OqcConsoleInput
{
  GCancellable *cancellable;
  GString *pending;
  gsize n_dropped; /* of the line that is coming */
  gboolean at_end;

  pid_t parent;
  gint cancels_at_end;
  GAsyncQueue *stop;
  GThread *thread;
};

static gboolean
has_hung_up (int fd, short events)
{
  struct pollfd watched = { fd, events };

  return poll (&watched, 1, 0) > 0;
}

gboolean
oqc_console_input_is_closed (void)
{
  return has_hung_up (STDIN_FILENO, POLLRDHUP);
}

static gboolean
is_drained (void)
{
  int n_unread = 0;

  return oqc_console_input_is_closed ()
         && (ioctl (STDIN_FILENO, FIONREAD, &n_unread) != 0 || n_unread == 0);
}

/* The end of input does not tell of the parent's death, since its other children may hold the pipe
 * open. Nor does PR_SET_PDEATHSIG, which fires when merely the thread that started us ends. */
static gpointer
keep_watch (gpointer data)
{
  OqcConsoleInput *self = data;

  while (g_async_queue_timeout_pop (self->stop, MOMENT_MS * G_TIME_SPAN_MILLISECOND) == NULL)
    if (getppid () != self->parent || has_hung_up (STDOUT_FILENO, 0)
        || (g_atomic_int_get (&self->cancels_at_end) && is_drained ()))
      g_cancellable_cancel (self->cancellable);
  return NULL;
}

OqcConsoleInput *
oqc_console_input_new (GCancellable *cancellable)
{
  OqcConsoleInput *self = g_new (OqcConsoleInput, 1);

  *self = (OqcConsoleInput){ cancellable, g_string_new (NULL), .parent = getppid (),
                             .stop = g_async_queue_new () };
  self->thread = g_thread_new ("console-watch", keep_watch, self);
  return self;
}

void
oqc_console_input_free (OqcConsoleInput *self)
{
  g_async_queue_push (self->stop, self);
  g_thread_join (self->thread);
  g_async_queue_unref (self->stop);
  g_string_free (self->pending, TRUE);
  g_free (self);
}

static void
fill (OqcConsoleInput *self)
{
  struct pollfd watched = { STDIN_FILENO, POLLIN };
  char bytes[OQC_CONSOLE_LONGEST_LINE];

  if (poll (&watched, 1, MOMENT_MS) <= 0)
    return;

  gssize count = read (STDIN_FILENO, bytes, sizeof bytes);

  if (count > 0)
    g_string_append_len (self->pending, bytes, count);
  else
    self->at_end = count == 0 || (errno != EINTR && errno != EAGAIN);
}

static const char *
find_line_end (OqcConsoleInput *self)
{
  const GString *pending = self->pending;
  const char *end = memchr (pending->str, '\n', pending->len);

  if (end != NULL || !self->at_end || pending->len == 0)
    return end;
  /* Some editors end each line with a return alone. With a piece missing, none may be run. */
  end = self->n_dropped == 0 ? memchr (pending->str, '\r', pending->len) : NULL;
  return end != NULL ? end : pending->str + pending->len;
}

char *
oqc_console_input_read (OqcConsoleInput *self, GError **error)
{
  GString *pending = self->pending;

  if (find_line_end (self) == NULL && !self->at_end)
    {
      self->n_dropped += MAX (pending->len, MOST_KEPT) - MOST_KEPT;
      g_string_truncate (pending, MOST_KEPT);
      fill (self);
    }
  if (self->n_dropped > (gsize) ENDLESS_MIB << 20)
    {
      self->at_end = TRUE;
      g_string_truncate (pending, 0);
      oqc_app_refuse (error, "a line has not ended after %d MiB; check what standard input is",
                      ENDLESS_MIB);
    }

  const char *end = find_line_end (self);

  if (end == NULL)
    return NULL;

  /* A piped file may start with a byte-order mark. A NUL must not hide the rest of its line. */
  const char *start =
      pending->str
      + (g_str_has_prefix (pending->str, BYTE_ORDER_MARK) ? strlen (BYTE_ORDER_MARK) : 0);
  char *line = g_utf8_make_valid (start, end - start);

  self->n_dropped = 0;
  g_string_erase (pending, 0, MIN (end - pending->str + 1, (gssize) pending->len));
  return line;
}

gboolean
oqc_console_input_has_ended (OqcConsoleInput *self)
{
  return self->at_end && self->pending->len == 0;
}

void
oqc_console_input_cancel_at_end (OqcConsoleInput *self, gboolean on)
{
  g_atomic_int_set (&self->cancels_at_end, on && self->pending->len == 0);
}
