/* The limits of a photo. */
#include "ui/inspect/oqc-photo.h"

#include <unistd.h>

/* A BMP's header has no checksum, so it can claim any size. Only a black pixel follows it.
 * Returns: (transfer full) (nullable): the error. */
static char *
load_bmp (guint32 width, guint32 height, off_t file_size)
{
  const guint32 fields[] = { 58, 0, 54, 40, width, height, 1 | 24 << 16, 0, 0, 0, 0, 0, 0, 0 };
  g_autofree char *path = NULL;
  g_autoptr (GError) error = NULL;
  int fd = g_file_open_tmp (NULL, &path, NULL);

  g_assert_cmpint (write (fd, "BM", 2), ==, 2);
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    g_assert_cmpint (write (fd, &(guint32){ GUINT32_TO_LE (fields[i]) }, 4), ==, 4);
  g_assert_cmpint (ftruncate (fd, file_size), ==, 0);
  close (fd);

  g_autoptr (GBytes) jpeg = oqc_photo_load (path, &error);

  unlink (path);
  return jpeg == NULL ? g_strdup (error->message) : NULL;
}

static void
test_limits (void)
{
  g_autofree char *too_wide = load_bmp (20001, 10000, 58);
  g_autofree char *too_long = load_bmp (1, 1, (128 << 20) + 1);

  g_assert_null (load_bmp (1, 1, 58));
  g_assert_nonnull (strstr (too_wide, "is over 128 MiB or 200 megapixels"));
  g_assert_nonnull (strstr (too_long, "is over 128 MiB or 200 megapixels"));
}

static void
test_a_device (void)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (oqc_photo_load ("/dev/zero", &error));
  g_assert_nonnull (strstr (error->message, "cannot be read as a photo"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/photo/limits", test_limits);
  g_test_add_func ("/photo/device", test_a_device);
  return g_test_run ();
}
