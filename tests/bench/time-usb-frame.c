/* Under oqc-bench: shows a PNG some times, in turn with its inverse, through libftdi1 and libusb.
 * Prints each frame's USB transfers and seconds. */
#include "hw/fixture/oqc-interlock.h"
#include "hw/host/oqc-system-host.h"
#include "sequences/oqc-profile.h"

#include <dlfcn.h>
#include <libusb.h>

static guint n_transfers;

/* Stands between libftdi1 and libusb, to count what the one asks of the other. */
int LIBUSB_CALL
libusb_bulk_transfer (libusb_device_handle *dev_handle, unsigned char endpoint, unsigned char *data,
                      int length, int *actual_length, unsigned int timeout)
{
  __typeof__ (libusb_bulk_transfer) *real = dlsym (RTLD_NEXT, "libusb_bulk_transfer");

  n_transfers++;
  return real (dev_handle, endpoint, data, length, actual_length, timeout);
}

static gboolean
time_frames (OqcInterlock *interlock, const OqcFrame *picture, guint n_frames, GError **error)
{
  g_autoptr (OqcFrame) inverse = oqc_frame_new_inverse (picture);

  for (guint left = n_frames; left > 0; left--)
    {
      gint64 start_us = g_get_monotonic_time ();

      n_transfers = 0;
      if (!oqc_interlock_show (interlock, left % 2 == 1 ? picture : inverse, error))
        return FALSE;
      g_print ("%u %f\n", n_transfers, (g_get_monotonic_time () - start_us) * 1e-6);
    }
  return TRUE;
}

/* Takes PART BUS SUPPLY PNG N. */
static gboolean
run (char **arguments, GError **error)
{
  g_autoptr (OqcProfile) profile =
      oqc_profile_load (arguments[0], arguments[1], arguments[2], error);
  g_autoptr (OqcFixture) fixture =
      profile != NULL ? oqc_fixture_load (g_getenv ("OQC_FIXTURE"), error) : NULL;
  g_autofree char *png = NULL;
  gsize length = 0;

  if (fixture == NULL || !g_file_get_contents (arguments[3], &png, &length, error))
    return FALSE;

  g_autoptr (OqcHost) host = oqc_system_host_new ();
  g_autoptr (OqcFrame) picture =
      oqc_frame_new_from_png ((guint8 *) png, length, &profile->module.window.format, error);
  g_autoptr (OqcInterlock) interlock =
      picture != NULL ? oqc_interlock_open (host, fixture, &profile->module, 1, error) : NULL;

  return interlock != NULL && oqc_interlock_run (interlock, OQC_SEQUENCE_UP, NULL, error)
         && time_frames (interlock, picture, g_ascii_strtoull (arguments[4], NULL, 10), error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  if (argc == 6 && run (argv + 1, &error))
    return 0;
  g_printerr ("%s\n", error != NULL ? error->message : "give PART BUS SUPPLY PNG N");
  return 1;
}
