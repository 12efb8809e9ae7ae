#include "hw/virtual/oqc-bench-streams.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define MAX_ENDS 4
#define CHUNK 4096
#define MAX_NAP_MS 60000

typedef struct
{
  OqcBenchStreams *streams;
  OqcVirtualStream *device;
  GSocket *listener, *connection; /* TCP */
  int terminal, far_side;         /* serial; -1 otherwise */
} End;

/* Reference counted, since umockdev's thread may outlive the bench. */
struct _OqcBenchStreams
{
  GMutex lock;          /* taken before the bench's */
  OqcBenchUsbfs *usbfs; /* NULL once stopped */
  End ends[MAX_ENDS];
  guint n_ends;
  int alarm; /* wakes the thread */
  GThread *thread;
};

static void
streams_clear (gpointer data)
{
  g_mutex_clear (&((OqcBenchStreams *) data)->lock);
}

static void
wake (OqcBenchStreams *self)
{
  eventfd_write (self->alarm, 1);
}

/* Returns: the rate that the program has set, or 0 if no instrument uses it. */
static guint
get_baud (End *end)
{
  struct termios settings;

  return tcgetattr (end->terminal, &settings) == 0 && cfgetospeed (&settings) == B9600 ? 9600 : 0;
}

static void
deliver (End *end, const guint8 *data, gsize length)
{
  if (end->terminal < 0 || oqc_virtual_stream_understands (end->device, get_baud (end)))
    end->device->class->take (end->device, data, length);
}

static int
get_descriptor (End *end)
{
  return end->connection != NULL ? g_socket_get_fd (end->connection) : end->terminal;
}

static void
receive (End *end)
{
  guint8 chunk[CHUNK];
  gssize length = get_descriptor (end) >= 0 ? read (get_descriptor (end), chunk, sizeof chunk) : 0;

  if (length > 0)
    deliver (end, chunk, length);
  else if (end->connection != NULL && (length == 0 || errno != EAGAIN))
    {
      g_clear_object (&end->connection);
      oqc_virtual_stream_abandon_read (end->device);
    }
}

/* Like most instruments, it serves one connection and leaves the next waiting. */
static void
accept_connection (End *end)
{
  if (end->listener == NULL || end->connection != NULL || end->device->unplugged)
    return;
  g_string_truncate (end->device->output, 0);
  end->connection = g_socket_accept (end->listener, NULL, NULL);
  if (end->connection == NULL)
    return;
  g_socket_set_blocking (end->connection, FALSE);
  g_socket_set_option (end->connection, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
}

/* What finds no room is lost, as when a program does not read its serial port. */
static void
transmit (End *end)
{
  GString *output = end->device->output;

  if (output->len == 0)
    return;
  if (end->connection != NULL)
    g_socket_send (end->connection, output->str, output->len, NULL, NULL);
  else if (end->terminal >= 0 && write (end->terminal, output->str, output->len) < 0)
    g_debug ("%s is full", end->device->path);
  g_string_truncate (output, 0);
}

/* Fills in what to wait for, one for each end. Returns: for how long, in ms. */
static int
move_bytes (OqcBenchStreams *self, struct pollfd *watched)
{
  gint64 now_ns = oqc_bench_usbfs_lock_bench (self->usbfs);
  gint64 nap_ns = MAX_NAP_MS * OQC_MS;

  for (guint i = 0; i < self->n_ends; i++)
    {
      End *end = &self->ends[i];
      gint64 due_ns;

      receive (end);
      accept_connection (end);
      transmit (end);
      due_ns = end->device->class->get_due (end->device);
      nap_ns = MIN (nap_ns, due_ns - now_ns);
      watched[i] = (struct pollfd){ get_descriptor (end), POLLIN };
      if (watched[i].fd < 0 && !end->device->unplugged)
        watched[i].fd = g_socket_get_fd (end->listener);
    }
  oqc_bench_usbfs_unlock_bench (self->usbfs);
  return (MAX (nap_ns, 0) + OQC_MS - 1) / OQC_MS;
}

static gpointer
serve (gpointer data)
{
  OqcBenchStreams *self = data;

  g_mutex_lock (&self->lock);
  while (self->usbfs != NULL)
    {
      struct pollfd watched[1 + MAX_ENDS] = { { self->alarm, POLLIN } };
      int nap_ms = move_bytes (self, watched + 1);
      eventfd_t count;

      g_mutex_unlock (&self->lock);
      poll (watched, 1 + self->n_ends, nap_ms);
      eventfd_read (self->alarm, &count);
      g_mutex_lock (&self->lock);
    }
  g_mutex_unlock (&self->lock);
  return NULL;
}

static End *
add_end (OqcBenchStreams *self, OqcVirtualStream *device)
{
  End *end = &self->ends[self->n_ends++];

  *end = (End){ self, device, .terminal = -1, .far_side = -1 };
  return end;
}

gboolean
oqc_bench_streams_add_tcp (OqcBenchStreams *self, OqcVirtualStream *device, GError **error)
{
  g_autoptr (GSocketAddress) any = g_inet_socket_address_new_from_string (OQC_VIRTUAL_LOOPBACK, 0);
  g_autoptr (GSocketAddress) bound = NULL;
  End *end = add_end (self, device);

  end->listener =
      g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);
  if (end->listener != NULL && g_socket_bind (end->listener, any, FALSE, error))
    bound = g_socket_get_local_address (end->listener, error);
  /* An unplugged device keeps its port, so that no other program answers there. */
  if (bound == NULL || (!device->unplugged && !g_socket_listen (end->listener, error)))
    {
      g_prefix_error (error, "listening on " OQC_VIRTUAL_LOOPBACK ": ");
      return FALSE;
    }
  g_socket_set_blocking (end->listener, FALSE);
  device->tcp_port = g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (bound));
  return TRUE;
}

/* A pseudo-terminal has no modem lines, and libserialport opens no port without them. */
static gboolean
on_ioctl (UMockdevIoctlBase *handler, UMockdevIoctlClient *client, gpointer user_data)
{
  gulong request = (guint32) umockdev_ioctl_client_get_request (client);
  g_autoptr (UMockdevIoctlData) lines = NULL;

  if (request == TIOCMGET)
    {
      lines = umockdev_ioctl_data_resolve (umockdev_ioctl_client_get_arg (client), 0, sizeof (int),
                                           NULL);
      if (lines != NULL)
        *(int *) lines->data = TIOCM_DTR | TIOCM_RTS | TIOCM_DSR | TIOCM_CTS;
    }
  else if (request != TIOCMSET && request != TIOCMBIS && request != TIOCMBIC)
    return FALSE;
  umockdev_ioctl_client_complete (client, 0, 0);
  return TRUE;
}

/* The terminal would run writes together, and the light meter cares where each ends. */
static gboolean
on_write (UMockdevIoctlBase *handler, UMockdevIoctlClient *client, gpointer user_data)
{
  End *end = user_data;
  OqcBenchStreams *self = end->streams;
  const UMockdevIoctlData *bytes = umockdev_ioctl_client_get_arg (client);

  g_mutex_lock (&self->lock);
  if (self->usbfs != NULL && bytes->data_len > 0)
    {
      oqc_bench_usbfs_lock_bench (self->usbfs);
      deliver (end, bytes->data, bytes->data_len);
      oqc_bench_usbfs_unlock_bench (self->usbfs);
      wake (self);
    }
  g_mutex_unlock (&self->lock);
  umockdev_ioctl_client_complete (client, bytes->data_len, 0);
  return TRUE;
}

static void
release_end (gpointer data, GClosure *closure)
{
  g_atomic_rc_box_release_full (((End *) data)->streams, streams_clear);
}

UMockdevIoctlBase *
oqc_bench_streams_add_serial (OqcBenchStreams *self, OqcVirtualStream *device, int terminal,
                              GError **error)
{
  /* While nobody holds the far side open, the terminal reports a hang-up without end. */
  int far_side = ioctl (terminal, TIOCGPTPEER, O_RDWR | O_NOCTTY | O_CLOEXEC);
  UMockdevIoctlBase *handler;
  struct termios settings;
  End *end;

  if (far_side < 0)
    {
      g_set_error (error, G_IO_ERROR, g_io_error_from_errno (errno),
                   "opening a pseudo-terminal for %s: %s", device->path, g_strerror (errno));
      return NULL;
    }
  if (tcgetattr (far_side, &settings) == 0)
    {
      cfmakeraw (&settings);
      cfsetspeed (&settings, B9600);
      tcsetattr (far_side, TCSANOW, &settings);
    }
  fcntl (terminal, F_SETFL, O_NONBLOCK);
  fcntl (terminal, F_SETFD, FD_CLOEXEC);

  end = add_end (g_atomic_rc_box_acquire (self), device);
  end->terminal = terminal;
  end->far_side = far_side;
  handler = umockdev_ioctl_base_new ();
  g_signal_connect (handler, "handle-ioctl", G_CALLBACK (on_ioctl), NULL);
  g_signal_connect_data (handler, "handle-write", G_CALLBACK (on_write), end, release_end,
                         G_CONNECT_DEFAULT);
  return handler;
}

OqcBenchStreams *
oqc_bench_streams_new (OqcBenchUsbfs *usbfs)
{
  OqcBenchStreams *self = g_atomic_rc_box_new0 (OqcBenchStreams);

  g_mutex_init (&self->lock);
  self->usbfs = usbfs;
  self->alarm = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  return self;
}

void
oqc_bench_streams_start (OqcBenchStreams *self)
{
  self->thread = g_thread_new ("streams", serve, self);
}

void
oqc_bench_streams_stop (OqcBenchStreams *self)
{
  struct pollfd watched[MAX_ENDS];

  g_mutex_lock (&self->lock);
  /* Twice, for a connection that has been made and written to but not yet accepted. */
  for (guint i = 0; self->thread != NULL && i < 2; i++)
    move_bytes (self, watched);
  self->usbfs = NULL;
  wake (self);
  g_mutex_unlock (&self->lock);
  if (self->thread != NULL)
    g_thread_join (self->thread);

  for (guint i = 0; i < self->n_ends; i++)
    {
      g_clear_object (&self->ends[i].connection);
      g_clear_object (&self->ends[i].listener);
      if (self->ends[i].far_side >= 0)
        close (self->ends[i].far_side);
    }
  close (self->alarm);
  g_atomic_rc_box_release_full (self, streams_clear);
}
