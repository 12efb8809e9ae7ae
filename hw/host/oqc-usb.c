#include "hw/host/oqc-usb-private.h"

gboolean
oqc_usb_check (int result, GError **error)
{
  static const struct
  {
    int result;
    OqcHwError code;
    const char *cause;
  } causes[] = {
    { LIBUSB_ERROR_ACCESS, OQC_HW_ERROR_PERMISSION, "permission denied" },
    { LIBUSB_ERROR_BUSY, OQC_HW_ERROR_BUSY, "another program is using it" },
    { LIBUSB_ERROR_NO_DEVICE, OQC_HW_ERROR_GONE, "it has left the USB bus" },
    { LIBUSB_ERROR_TIMEOUT, OQC_HW_ERROR_TIMEOUT, "it did not answer in time" },
    { LIBUSB_ERROR_PIPE, OQC_HW_ERROR_STALL, "it refused a USB transfer" },
  };

  if (result >= 0)
    return TRUE;
  for (gsize i = 0; i < G_N_ELEMENTS (causes); i++)
    if (causes[i].result == result)
      {
        g_set_error_literal (error, OQC_HW_ERROR, causes[i].code, causes[i].cause);
        return FALSE;
      }
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_IO, "USB error %s", libusb_error_name (result));
  return FALSE;
}

/* From sysfs, which needs no permission and does not disturb a device that is in use. */
static char *
read_from_sysfs (libusb_device *device, const char *attribute)
{
  guint8 ports[8];
  int n_ports = libusb_get_port_numbers (device, ports, sizeof ports);
  g_autoptr (GString) path = g_string_new (NULL);
  char *text = NULL;

  g_string_printf (path, "/sys/bus/usb/devices/%u", libusb_get_bus_number (device));
  for (int i = 0; i < n_ports; i++)
    g_string_append_printf (path, "%c%u", i == 0 ? '-' : '.', ports[i]);
  g_string_append_printf (path, "/%s", attribute);
  return g_file_get_contents (path->str, &text, NULL, NULL) ? g_strstrip (text) : NULL;
}

/* Some instruments pad their serial number with NULs or spaces; both are dropped. */
static char *
read_serial (libusb_device *device, gboolean *out_denied)
{
  char *serial = read_from_sysfs (device, "serial");
  struct libusb_device_descriptor descriptor;
  libusb_device_handle *handle = NULL;
  guchar text[256] = { 0 };

  if (serial != NULL || libusb_get_device_descriptor (device, &descriptor) < 0)
    return serial;

  int result = libusb_open (device, &handle);

  *out_denied |= result == LIBUSB_ERROR_ACCESS;
  if (result < 0)
    return NULL;
  result =
      libusb_get_string_descriptor_ascii (handle, descriptor.iSerialNumber, text, sizeof text - 1);
  libusb_close (handle);
  return result > 0 ? g_strstrip (g_strdup ((const char *) text)) : NULL;
}

libusb_device *
oqc_usb_find (libusb_context *context, OqcUsbFilter filter, const char *serial, GError **error)
{
  libusb_device **devices = NULL;
  libusb_device *found = NULL;
  g_autoptr (GString) others = g_string_new (NULL);
  gboolean denied = FALSE;
  ssize_t n_devices = libusb_get_device_list (context, &devices);

  if (!oqc_usb_check (n_devices, error))
    return NULL;
  for (ssize_t i = 0; i < n_devices && found == NULL; i++)
    {
      g_autofree char *its_serial = filter (devices[i]) ? read_serial (devices[i], &denied) : NULL;

      if (g_strcmp0 (its_serial, serial) == 0)
        found = libusb_ref_device (devices[i]);
      else if (its_serial != NULL)
        g_string_append_printf (others, "%s%s", others->len > 0 ? ", " : "", its_serial);
    }
  libusb_free_device_list (devices, TRUE);

  if (found != NULL)
    return found;
  if (denied)
    oqc_usb_check (LIBUSB_ERROR_ACCESS, error);
  else if (others->len > 0)
    g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND,
                 "not found on USB (of its kind there is %s)", others->str);
  else
    g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND, "not found on USB");
  return NULL;
}

void
oqc_usb_list (OqcUsbFilter filter, OqcDeviceKind kind, GPtrArray *devices)
{
  libusb_context *context = NULL;
  libusb_device **all = NULL;

  if (libusb_init (&context) < 0)
    return;

  ssize_t n_devices = libusb_get_device_list (context, &all);

  for (ssize_t i = 0; i < n_devices; i++)
    {
      struct libusb_device_descriptor descriptor;

      if (!filter (all[i]) || libusb_get_device_descriptor (all[i], &descriptor) < 0)
        continue;

      OqcDevice *device = g_new (OqcDevice, 1);

      *device = (OqcDevice){ kind,
                             descriptor.idVendor,
                             descriptor.idProduct,
                             descriptor.bcdDevice,
                             read_serial (all[i], &(gboolean){ FALSE }),
                             NULL,
                             read_from_sysfs (all[i], "product") };
      g_ptr_array_add (devices, device);
    }
  libusb_free_device_list (all, TRUE);
  libusb_exit (context);
}
