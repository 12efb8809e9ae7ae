#include "hw/virtual/oqc-bench-testbed.h"

#include "hw/virtual/oqc-bench-streams.h"
#include "hw/virtual/oqc-virtual-bench-private.h"

#include <glib/gstdio.h>

#define USB_MAJOR 189
#define ACM_MAJOR 166
#define PRELOAD "liboqc-bench-preload.so"

#define LINGER_US (30 * G_TIME_SPAN_SECOND)

struct _OqcBenchTestbed
{
  UMockdevTestbed *umockdev;
  OqcBenchUsbfs *usbfs;
  OqcBenchStreams *streams;
  char *root, *fixture_path;
  gboolean denies_access;
};

/* Returns: (transfer full): the device in the format of umockdev-record. */
static char *
describe_device (OqcVirtualUsb *device, guint port, guint address, const char *node)
{
  const OqcUsbIdentity *identity = device->identity;
  g_autoptr (GByteArray) descriptors = oqc_virtual_usb_dup_descriptors (device);
  g_autoptr (GString) hex = g_string_new (NULL);

  for (guint i = 0; i < descriptors->len; i++)
    g_string_append_printf (hex, "%02X", descriptors->data[i]);

  return g_strdup_printf (
      "P: /devices/usb1/1-%u\nN: %s=%s\n"
      "E: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\nE: DEVNAME=/dev/%s\n"
      "E: BUSNUM=001\nE: DEVNUM=%03u\n"
      "A: busnum=1\\n\nA: devnum=%u\\n\nA: dev=%d:%u\nA: speed=%d\\n\n"
      "A: bConfigurationValue=1\\n\nA: idVendor=%04x\\n\nA: idProduct=%04x\\n\n"
      "A: manufacturer=%s\\n\nA: product=%s\\n\nA: serial=%s\\n\n"
      "H: descriptors=%s\n",
      port, node + strlen ("/dev/"), hex->str, node + strlen ("/dev/"), address, address, USB_MAJOR,
      address - 1, device->class->packet_size == OQC_USB_MAX_PACKET ? 480 : 12, identity->vendor,
      identity->product, identity->manufacturer, identity->name, identity->serial, hex->str);
}

static gboolean
plug_in (OqcBenchTestbed *self, OqcVirtualUsb *device, guint port, GError **error)
{
  /* Address 1 is the root hub's. */
  guint address = port + 1;
  g_autofree char *node = g_strdup_printf ("/dev/bus/usb/001/%03u", address);
  g_autofree char *mock_node = g_build_filename (self->root, node, NULL);
  g_autofree char *description = describe_device (device, port, address, node);
  g_autoptr (UMockdevIoctlBase) handler = oqc_bench_usbfs_new_handler (self->usbfs, device);

  if (!umockdev_testbed_add_from_string (self->umockdev, description, error))
    return FALSE;
  if (device->denied)
    {
      g_chmod (mock_node, 0444);
      self->denies_access = TRUE;
    }
  return umockdev_testbed_attach_ioctl (self->umockdev, node, handler, error);
}

/* Returns: (transfer full): the port, its interface and its USB device, as sysfs has them for a
 * modem-class port. */
static char *
describe_serial_port (OqcVirtualStream *device, guint port)
{
  const OqcUsbIdentity *identity = device->identity;
  const char *name = device->path + strlen ("/dev/");
  g_autofree char *parent = g_strdup_printf ("/devices/usb2/2-%u", port);

  return g_strdup_printf (
      "P: %s/2-%u:1.0/tty/%s\nN: %s\nE: SUBSYSTEM=tty\nE: DEVNAME=%s\nA: dev=%d:%u\n"
      "L: device=../../../2-%u:1.0\n\n"
      "P: %s/2-%u:1.0\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_interface\n\n"
      "P: %s\nE: SUBSYSTEM=usb\nA: busnum=2\\n\nA: devnum=%u\\n\nA: bNumInterfaces=1\\n\n"
      "A: idVendor=%04x\\n\nA: idProduct=%04x\\n\n"
      "A: manufacturer=%s\\n\nA: product=%s\\n\nA: serial=%s\\n\n",
      parent, port, name, name, device->path, ACM_MAJOR, port, port, parent, port, parent, port + 1,
      identity->vendor, identity->product, identity->manufacturer, identity->name,
      identity->serial);
}

static gboolean
plug_in_stream (OqcBenchTestbed *self, OqcVirtualStream *device, guint port, GError **error)
{
  g_autofree char *description = NULL;
  g_autoptr (UMockdevIoctlBase) handler = NULL;

  if (device->path == NULL)
    return oqc_bench_streams_add_tcp (self->streams, device, error);
  if (device->unplugged)
    return TRUE;

  /* umockdev makes a pseudo-terminal of a node with such a name. */
  description = describe_serial_port (device, port);
  if (!umockdev_testbed_add_from_string (self->umockdev, description, error))
    return FALSE;
  handler = oqc_bench_streams_add_serial (
      self->streams, device, umockdev_testbed_get_dev_fd (self->umockdev, device->path), error);
  return handler != NULL
         && umockdev_testbed_attach_ioctl (self->umockdev, device->path, handler, error);
}

/* umockdev calls it critical when a client is killed inside an ioctl, which is no fault here. */
static void
log_all_but_dead_clients (const char *domain, GLogLevelFlags level, const char *message,
                          gpointer user_data)
{
  if (strstr (message, "Destroying IoctlClient with open stream") == NULL)
    g_log_default_handler (domain, level, message, user_data);
}

OqcBenchTestbed *
oqc_bench_testbed_new (OqcVirtualBench *bench, GError **error)
{
  g_autoptr (OqcBenchTestbed) self = g_new0 (OqcBenchTestbed, 1);
  g_autofree char *fixture = NULL;
  OqcVirtualStream *const *streams = oqc_virtual_bench_get_streams (bench);
  OqcVirtualUsb *const *devices = oqc_virtual_bench_get_devices (bench);
  g_autofree char *probe = g_dir_make_tmp (NULL, error);

  /* umockdev aborts if it cannot make its folder. */
  if (probe == NULL)
    return NULL;
  g_rmdir (probe);
  g_log_set_always_fatal (G_LOG_LEVEL_ERROR);
  g_log_set_default_handler (log_all_but_dead_clients, NULL);

  self->umockdev = umockdev_testbed_new ();
  self->usbfs = oqc_bench_usbfs_new (bench);
  self->root = umockdev_testbed_get_root_dir (self->umockdev);
  self->streams = oqc_bench_streams_new (self->usbfs);
  for (guint i = 0; devices[i] != NULL; i++)
    if (!devices[i]->unplugged && !plug_in (self, devices[i], i + 1, error))
      return NULL;
  for (guint i = 0; streams[i] != NULL; i++)
    if (!plug_in_stream (self, streams[i], i + 1, error))
      return NULL;

  /* Only now are the TCP ports known. */
  fixture = oqc_virtual_bench_dup_fixture_text (bench);
  self->fixture_path = g_build_filename (self->root, "fixture.ini", NULL);
  if (!g_file_set_contents (self->fixture_path, fixture, -1, error))
    return NULL;
  oqc_bench_streams_start (self->streams);
  return g_steal_pointer (&self);
}

void
oqc_bench_testbed_free (OqcBenchTestbed *self)
{
  g_clear_pointer (&self->streams, oqc_bench_streams_stop);
  g_clear_pointer (&self->usbfs, oqc_bench_usbfs_stop);
  g_clear_object (&self->umockdev);
  g_free (self->fixture_path);
  g_free (self->root);
  g_free (self);
}

/* Takes @environment, and returns it with @item added to the list in the variable @name. */
static GStrv
add_to_list (GStrv environment, const char *name, const char *item)
{
  const char *list = g_environ_getenv (environment, name);
  g_autofree char *longer = g_strjoin (":", item, list, NULL);

  return g_environ_setenv (environment, name, longer, TRUE);
}

/* Returns: (transfer full): the program's own folder in a build tree, else the installed one,
 * also if the whole prefix has been moved. */
static char *
dup_preload_folder (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname (program != NULL ? program : OQC_PRELOAD_DIR);
  g_autofree char *beside = g_build_filename (folder, PRELOAD, NULL);
  g_autofree char *installed = g_build_filename (folder, "..", OQC_PRELOAD_SUBDIR, NULL);

  if (g_file_test (beside, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&folder);
  return g_strdup (g_file_test (installed, G_FILE_TEST_IS_DIR) ? installed : OQC_PRELOAD_DIR);
}

GStrv
oqc_bench_testbed_dup_environment (OqcBenchTestbed *self)
{
  g_autofree char *preload_folder = dup_preload_folder ();
  GStrv environment = g_get_environ ();

  environment = g_environ_setenv (environment, "OQC_FIXTURE", self->fixture_path, TRUE);
  environment = g_environ_setenv (environment, "UMOCKDEV_DIR", self->root, TRUE);
  /* By name, since LD_PRELOAD cannot hold a path with a space. */
  environment = add_to_list (environment, "LD_LIBRARY_PATH", preload_folder);
  environment = add_to_list (environment, "LD_PRELOAD", PRELOAD ":libumockdev-preload.so.0");
  /* A child built with AddressSanitizer otherwise insists that its runtime is loaded first. */
  return add_to_list (environment, "ASAN_OPTIONS", "verify_asan_link_order=0");
}

void
oqc_bench_testbed_wait_for_clients (OqcBenchTestbed *self)
{
  oqc_bench_usbfs_wait_for_clients (self->usbfs, LINGER_US);
}

gboolean
oqc_bench_testbed_denies_access (OqcBenchTestbed *self)
{
  return self->denies_access;
}
